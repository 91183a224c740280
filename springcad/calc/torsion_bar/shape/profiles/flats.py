"""A hexagon or a square, with its corners turned down."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array, Points
from springcad.calc.torsion_bar.shape.profiles.base import Groove, HeadProfile, Row, iso_286
from springcad.spec.heads import SIDES

_CORNERS = {6: 8 / 7, 4: 1.3}  # Over the flats. The hexagon's is KISSsoft's for DIN 2091; the square's is our own.
_TORSION_CONSTANTS = {6: 0.1154, 4: 0.1406}  # J over the flats to the fourth, after Saint-Venant.
_SHEARED_DEPTH = 0.15  # Over the flats. It gives the twist that finite elements find.
_HUB_CLEARANCE = 0.05  # Across the flats; our own choice.


@dataclass(frozen=True, kw_only=True)
class Flats(HeadProfile):
    """``teeth`` counts the flats, and ``root_diameter`` is across them."""

    power = 30.0  # Twisting stresses the middle of a flat and pressure its edge, so the greater all but stands alone.

    @property
    def groove(self) -> Groove:
        return Groove((complex(self.root_diameter, sqrt(self.tip_diameter**2 - self.root_diameter**2)) / 2,), (0.0,))

    @property
    def hub(self) -> Groove:
        flat = self.hub_minor / 2
        return Groove((complex(flat, sqrt((self.tip_diameter + _HUB_CLEARANCE) ** 2 / 4 - flat**2)),), (0.0,))

    @property
    def core_diameter(self) -> float:
        return self.root_diameter * (32 * _TORSION_CONSTANTS[self.teeth] / pi) ** 0.25

    @property
    def sheared_depth(self) -> float:
        return _SHEARED_DEPTH * self.root_diameter

    def flank(self, tolerance: float) -> Points:
        return np.array([self.root_diameter / 2, self.groove.side[0]])

    def pressure_at(self, points: Points) -> Array:
        """It rises evenly from the middle of a flat to its leading edge."""
        return np.asarray(np.imag(points) / self.groove.side[0].imag, dtype=float)

    def bearing_modulus(self, tip_diameter: float) -> float:
        """n·w²/3 for n flats of half width w. With whole corners that is s²/6 for a hexagon and s²/3 for a square."""
        return self.teeth * (tip_diameter**2 - self.root_diameter**2) / 12

    def _rows(self, flats: float, corners: float, fit: str) -> tuple[Row, ...]:
        return (
            ("Form", self.form.capitalize(), ()),
            ("Across flats", f"{{}} {fit}", (flats,)),
            ("Over corners Ø", f"{{}} {fit}", (corners,)),
        )

    def rows(self) -> tuple[Row, ...]:
        return self._rows(self.root_diameter, self.tip_diameter, "h11")

    def hub_rows(self) -> tuple[Row, ...]:
        return self._rows(self.hub_minor, self.tip_diameter + _HUB_CLEARANCE, "H11")


def flats(form: str, size: float) -> Flats:
    """``size`` is across the flats."""
    corners = int(10 * _CORNERS[SIDES[form]] * size * (1 + ROUND_OFF)) / 10
    return Flats(
        form=form,
        designation=f"{form} {size:.10g}",
        teeth=SIDES[form],
        root_diameter=size,
        tip_diameter=corners,
        fillet=0.0,
        hub_minor=size + _HUB_CLEARANCE,
        root_tolerance=iso_286("IT11", size),
        tip_tolerance=iso_286("IT11", corners),
    )
