"""What every form of head has."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, tan
from typing import ClassVar

import numpy as np

from springcad.calc.data.tables import table
from springcad.calc.numerics import Array, Points, points_of, xy
from springcad.calc.outline import Contour

Row = tuple[str, str, tuple[float, ...]]
"""A line of a drawing's data table: its name, and its text with a {} for each of the lengths that follow."""
UNCONFIRMED = " *"
"""Ends the name of a line that could not be confirmed as the standard's."""
_AREA_TOLERANCE = 1e-4
"""How far the chords that stand for a groove's arcs may stray, over its depth, when its area is found."""

_POINTS_PER_CHORD = 32
"""Points on each of those chords. A straight flank is one chord, and its angle is not linear in the radius."""


def iso_286(name: str, size: float) -> float:
    """A figure of ISO 286 for that size, in mm: the tolerance "IT11", or the upper deviation "a" without its sign.

    >>> iso_286("IT11", 119.4), iso_286("a", 30)
    (0.22, 0.3)
    """
    data = table("heads")["iso_286"]
    return data[name][min(bisect_left(data["up_to"], size), len(data[name]) - 1)] / 1000


def across(radius: float, teeth: int) -> float:
    """The distance between the centres of two opposite pins at that radius: 2r, times cos(90°/z) for an odd z."""
    return 2 * radius * cos(pi / 2 / teeth) if teeth % 2 else 2 * radius


@dataclass(frozen=True)
class Groove:
    """The upper side of the groove on the +x axis, as points x + iy from its floor to the tip.

    ``bulges`` has the floor's, from the mirror image of the first point, and then one for each step of the side.
    """

    side: tuple[complex, ...]
    bulges: tuple[float, ...]

    def contour(self, teeth: int) -> Contour:
        """The whole section. It starts with the floor of this groove, and repeats for each tooth."""
        side = np.array(self.side)
        turns = np.exp(2j * pi * np.arange(teeth) / teeth)
        corners = [side[0].conjugate(), *side, *(side[:0:-1].conj() * turns[1])]
        land = tan((2 * pi / teeth - 2 * np.angle(side[-1])) / 4)
        bulges = [*self.bulges, land, *self.bulges[:0:-1]]
        return Contour(xy(np.outer(turns, corners).ravel()), np.tile(bulges, teeth))

    def points(self, tolerance: float, first: int = 0) -> Points:
        """Points along the side, from its ``first`` corner to the tip, within ``tolerance`` of it."""
        path = Contour(xy(self.side[first:]), np.array([*self.bulges[first + 1 :], 0.0]))
        return points_of(path.points(tolerance))


@dataclass(frozen=True, kw_only=True)
class HeadProfile(ABC):
    """The cross-section of a head, of any form.

    ``fillet`` is the radius in a groove's root. The hub bears on the flanks from its ``hub_minor`` diameter up.
    """

    form: str
    designation: str
    teeth: int
    root_diameter: float
    tip_diameter: float
    fillet: float
    hub_minor: float
    root_tolerance: float
    tip_tolerance: float
    """How far below its nominal size each diameter may be made."""
    tip_fit: str = "h11"
    unconfirmed: str = ""
    """What of the data could not be confirmed."""
    power: ClassVar[float] = 1.5
    """The exponent of the norm in which the stresses of twisting and of flank pressure add up, as finite elements
    show."""

    @property
    @abstractmethod
    def groove(self) -> Groove:
        """One groove of the shaft."""

    @property
    @abstractmethod
    def hub(self) -> Groove:
        """One groove of the mating bore, which is like a section with thicker teeth. Its roots are drawn sharp."""

    @abstractmethod
    def rows(self) -> tuple[Row, ...]:
        """The shaft's data table."""

    @abstractmethod
    def hub_rows(self) -> tuple[Row, ...]:
        """The hub's data table."""

    @property
    def depth(self) -> float:
        """The radial depth of a groove."""
        return (self.tip_diameter - self.root_diameter) / 2

    @property
    def sheared_depth(self) -> float:
        """The depth of the steel that gives under the flank pressure."""
        return self.depth

    @property
    def pitch(self) -> float:
        """The distance from tooth to tooth, along the root circle."""
        return pi * self.root_diameter / self.teeth

    @property
    def core_diameter(self) -> float:
        """The diameter of the round section that is as stiff. Shear dies out in a tooth within p/2π of its root."""
        return self.root_diameter + self.pitch / pi

    def contour(self) -> Contour:
        """The shaft's whole section."""
        return self.groove.contour(self.teeth)

    def hub_contour(self) -> Contour:
        """The whole section of the mating bore."""
        return self.hub.contour(self.teeth)

    def flank(self, tolerance: float) -> Points:
        """The face that is loaded, from the root's fillet to the tip."""
        bulges = self.groove.bulges
        starts_with_fillet = len(bulges) > 1 and bulges[1] < 0
        return self.groove.points(tolerance, first=1 if starts_with_fillet else 0)

    def pressure_at(self, points: Points) -> Array:
        """The pressure on those points of the flank, over the greatest."""
        return (np.abs(points) >= self.hub_minor / 2).astype(float)

    def bearing_modulus(self, tip_diameter: float) -> float:
        """Torque per unit of pressure and of length, with every tooth bearing evenly: z·(d_tip² − d_minor²)/8."""
        return self.teeth * (tip_diameter**2 - self.hub_minor**2) / 8

    def groove_angle(self, radius: Array) -> Array:
        """The angle that one groove takes of the circle of that radius."""
        return 2 * np.interp(radius, np.abs(self._half_groove), np.angle(self._half_groove))

    @cached_property
    def _half_groove(self) -> Points:
        """Closely spaced points along half a groove, from the middle of its floor to the tip."""
        groove = self.groove
        floor = tan(np.arctan(groove.bulges[0]) / 2)
        whole = Groove((self.root_diameter / 2, *groove.side), (0.0, floor, *groove.bulges[1:]))
        path = whole.points(_AREA_TOLERANCE * self.depth)
        return np.linspace(path[:-1], path[1:], _POINTS_PER_CHORD).T.ravel()
