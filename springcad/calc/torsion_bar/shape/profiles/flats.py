"""A hexagon or a square, with its corners turned down."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array, Points
from springcad.calc.torsion_bar.shape.profiles.base import Groove, HeadProfile, Row, iso_286
from springcad.spec.heads import SIDES

_CORNERS = {6: 8 / 7, 4: 1.3}
"""The diameter over the corners, over the size across the flats, by the number of flats. The hexagon's is KISSsoft's
for DIN 2091; the square's is our own."""
_TORSION_CONSTANTS = {6: 0.1154, 4: 0.1406}
"""Saint-Venant's torsion constant over the fourth power of the size across the flats, by the number of flats."""
_SHEARED_DEPTH = 0.15
"""The depth of steel that gives under the pressure, over the size across the flats. It gives the twist that finite
elements find."""

_HUB_CLEARANCE = 0.05
"""How much larger the hub is across the flats, in mm. Our own choice."""


@dataclass(frozen=True, kw_only=True)
class Flats(HeadProfile):
    """A hexagonal or square head. ``teeth`` counts the flats, and ``root_diameter`` is across them."""

    power = 30.0
    """Twisting stresses the middle of a flat and pressure its edge, so the greater all but stands alone."""

    @property
    def groove(self) -> Groove:
        """One flat, as a groove that is all floor."""
        return Groove((complex(self.root_diameter, sqrt(self.tip_diameter**2 - self.root_diameter**2)) / 2,), (0.0,))

    @property
    def hub(self) -> Groove:
        """One flat of the mating bore."""
        flat = self.hub_minor / 2
        return Groove((complex(flat, sqrt((self.tip_diameter + _HUB_CLEARANCE) ** 2 / 4 - flat**2)),), (0.0,))

    @property
    def core_diameter(self) -> float:
        """The diameter of the round section with the same torsion constant."""
        return self.root_diameter * (32 * _TORSION_CONSTANTS[self.teeth] / pi) ** 0.25

    @property
    def sheared_depth(self) -> float:
        """The depth of the steel that gives under the pressure on a flat."""
        return _SHEARED_DEPTH * self.root_diameter

    def flank(self, tolerance: float) -> Points:
        """The half of a flat that is loaded, from its middle to its leading edge."""
        return np.array([self.root_diameter / 2, self.groove.side[0]])

    def pressure_at(self, points: Points) -> Array:
        """The pressure over the greatest. It rises evenly from the middle of a flat to its leading edge."""
        return np.asarray(np.imag(points) / self.groove.side[0].imag, dtype=float)

    def bearing_modulus(self, tip_diameter: float) -> float:
        """Torque per unit of the greatest pressure and of length.

        n·w²/3 for n flats of half width w. With whole corners that is s²/6 for a hexagon and s²/3 for a square.
        """
        return self.teeth * (tip_diameter**2 - self.root_diameter**2) / 12

    def _rows(self, flats: float, corners: float, fit: str) -> tuple[Row, ...]:
        """The data table for these sizes, of the shaft or of the hub."""
        return (
            ("Form", self.form.capitalize(), ()),
            ("Across flats", f"{{}} {fit}", (flats,)),
            ("Over corners Ø", f"{{}} {fit}", (corners,)),
        )

    def rows(self) -> tuple[Row, ...]:
        """The shaft's data table."""
        return self._rows(self.root_diameter, self.tip_diameter, "h11")

    def hub_rows(self) -> tuple[Row, ...]:
        """The hub's data table."""
        return self._rows(self.hub_minor, self.tip_diameter + _HUB_CLEARANCE, "H11")


def flats(form: str, size: float) -> Flats:
    """A hexagon or a square of that ``size`` across the flats. Its corners are rounded down to a tenth of a mm."""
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
