"""The edges of a leaf's bar: square, or rolled convex as on SAE flats. In mm.

Each round edge is one arc of radius R = q·t through the corners of the flat faces, and b is the overall width. Rolling
a taper squeezes the section in thickness alone, so the widths below hold all along a leaf, with t at its seat.
"""

from dataclasses import dataclass
from functools import cached_property
from math import asin, sqrt
from typing import NamedTuple

from springcad.calc.numerics import RealT

USUAL_RADIUS_RATIO = 0.75
"""A round edge's radius over the thickness: the middle of SAE J510's 0.65 to 0.85, as tnlab.org quotes it."""


class _EdgeLosses(NamedTuple):
    """What two round edges take from a rectangle of unit thickness, with c = √(q² − ¼) and θ = asin(1/(2q))."""

    depth: float
    """The arc's height, q − c."""
    area: float
    """j = 2q − c − 2q²θ."""
    second_moment: float
    """k = q/6 − q⁴θ/2 + c(2q² − 1)/8."""


@dataclass(frozen=True)
class Edge:
    """The shape of a bar's edges. By integration, they leave it A = b·t − j·t² and I = b·t³/12 − k·t⁴.

    >>> edge = Edge(0.75)
    >>> round(edge.area_width(70, 10), 3), round(edge.bending_width(70, 10), 3), round(edge.depth(10), 3)
    (68.8, 67.805, 1.91)
    """

    radius_ratio: float | None = None
    """The edge's radius over the thickness, q, from 0.5 for a half round; None for square edges."""

    @cached_property
    def _losses(self) -> _EdgeLosses:
        """What the edges take from the rectangle round the section."""
        q = self.radius_ratio
        if q is None:
            return _EdgeLosses(0.0, 0.0, 0.0)
        c = sqrt(q**2 - 0.25)
        angle = asin(0.5 / q)
        return _EdgeLosses(
            depth=q - c,
            area=2 * q - c - 2 * q**2 * angle,
            second_moment=q / 6 - q**4 * angle / 2 + c * (2 * q**2 - 1) / 8,
        )

    def depth(self, thickness: float) -> float:
        """How far each edge stands out beyond the flat faces."""
        return self._losses.depth * thickness

    def area_width(self, width: RealT, thickness: RealT) -> RealT:
        """The width of the rectangle with the same thickness and area."""
        return width - self._losses.area * thickness

    def bending_width(self, width: RealT, thickness: RealT) -> RealT:
        """The width of the rectangle with the same thickness, second moment and section modulus."""
        return width - 12 * self._losses.second_moment * thickness


SQUARE = Edge()
"""Square edges, which leave the section a rectangle."""
