"""One leaf: its arms, its ends and its section along them. In mm and radians."""

from dataclasses import dataclass
from math import pi
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.leaf.shape.edge import SQUARE, Edge
from springcad.calc.numerics import ROUND_OFF, Array, Points

End = Literal["square", "trimmed", "tapered", "upturned", "downturned", "berlin", "wrap", "slipper", "tail"]
"""How an arm ends.

A wrap is the second leaf's loose curl round an eye. A tail is the flat rear end of a quarter-elliptic leaf.
"""

FRONT = 0
"""The index of the front side, in anything that is listed by side."""

REAR = 1
"""The index of the rear side, in anything that is listed by side."""

SIGNS = (-1, 1)
"""The sign of the stations on each side."""

SIDE_NAMES = ("front", "rear")
"""Each side's name, as keys and messages spell it."""

TIP_SHARE = 0.4
"""The share of the width that a trimmed tip keeps, and of the thickness that a tapered one keeps. Our own choice."""

_GAUSS_RULE = np.polynomial.legendre.leggauss(6)
"""The points and weights of Gauss-Legendre quadrature. Six are ample for a section that follows one smooth law."""


@dataclass(frozen=True)
class Arm:
    """One side of a leaf. ``length`` runs from the centre bolt to the tip, or to the point level with an eye."""

    length: float
    end: End = "square"
    run: float = 0.0
    """The length of a trim or a taper, or how far a slipper end or a wrap runs past where the unloaded spring bears."""
    parabola: float | None = None
    """The length of a parabolic leaf's thinning, from the bearing inwards. None runs it to the seat."""

    @property
    def reach(self) -> float:
        """The distance from the centre bolt to where the arm bears."""
        return self.length - self.run if self.end in ("slipper", "wrap") else self.length


@dataclass(frozen=True, kw_only=True)
class Leaf:
    """One leaf before assembly: flat over ``seat_length``, and one arc of ``curvature`` (1/mm) on each arm."""

    front: Arm
    rear: Arm
    thickness: float
    width: float
    seat_length: float
    curvature: float = 0.0
    end_thickness: float | None = None
    """Makes the leaf parabolic: it thins as the root of the distance from its bearing, down to this."""
    stage: int = 0
    """0 for a leaf that always works; 1, 2, ... for those that engage in turn."""
    helper: bool = False
    edge: Edge = SQUARE

    @property
    def arms(self) -> tuple[Arm, Arm]:
        """The front and the rear arm, to be indexed by side."""
        return self.front, self.rear

    @property
    def length(self) -> float:
        """The length along the centre line, without the eyes' allowance."""
        return self.front.length + self.rear.length

    @property
    def free_radius(self) -> float | None:
        """The loose leaf's radius at its centre line; negative if the arms curve down, and None if flat."""
        return 1 / self.curvature if self.curvature else None

    @property
    def free_camber(self) -> float:
        """The depth of the seat below the chord between the bearings, or below a lone arm's end."""
        return self.camber_between(*self.free_centre_line(self.bearing_stations)[0])

    @property
    def bearing_stations(self) -> tuple[float, float]:
        """The stations at which the front and the rear arm bear."""
        return -self.front.reach, self.rear.reach

    def camber_between(self, front: complex, rear: complex) -> float:
        """The camber with the seat level at the origin and the bearings at these points."""
        # Adding zero turns -0.0 into 0.0.
        if self.rear.end == "tail":
            return float(front.imag) + 0.0
        return float((front.conjugate() * rear).imag / -abs(rear - front)) + 0.0

    def free_centre_line(self, stations: ArrayLike) -> tuple[Points, Array]:
        """Points and headings (radians) of the loose leaf, with its own seat level at the origin."""
        along = np.asarray(stations, dtype=float)
        flat_to = np.inf if self.rear.end == "tail" else self.seat_length / 2
        flat = np.clip(along, -self.seat_length / 2, flat_to)
        arc = along - flat
        turn = self.curvature * arc
        chord = arc * np.sinc(turn / (2 * pi))
        return flat + chord * np.exp(0.5j * turn), turn

    def _cut_share(self, stations: Array, end: End) -> Array:
        """The share of the width or thickness that tips of the kind ``end`` leave at each station."""
        share = np.ones_like(stations)
        for sign, arm in zip(SIGNS, self.arms, strict=True):
            if arm.end == end and arm.run > 0:
                share -= (1 - TIP_SHARE) * np.clip((sign * stations - arm.length) / arm.run + 1, 0, 1)
        return share

    def parabola(self, arm: Arm) -> float:
        """The length over which that arm of a parabolic leaf thins."""
        return max(arm.reach - self.seat_length / 2 if arm.parabola is None else arm.parabola, ROUND_OFF)

    def _body_thickness(self, stations: Array) -> Array:
        """The thickness at each station before any tip is tapered: constant, or parabolic."""
        if self.end_thickness is None:
            return np.full_like(stations, self.thickness)
        front, rear = ((arm.reach - np.abs(stations)) / self.parabola(arm) for arm in self.arms)
        # The distance from the bearing, as a share of the parabola's length. A tail does not thin.
        share = np.clip(np.where(stations < 0, front, 1.0 if self.rear.end == "tail" else rear), 0, 1)
        return np.maximum(self.thickness * np.sqrt(share), self.end_thickness)

    def thickness_at(self, stations: ArrayLike) -> Array:
        """The thickness at each station."""
        along = np.asarray(stations, dtype=float)
        return self._body_thickness(along) * self._cut_share(along, "tapered")

    def width_at(self, stations: ArrayLike) -> Array:
        """The overall width at each station."""
        return self.width * self._cut_share(np.asarray(stations, dtype=float), "trimmed")

    def area_width_at(self, stations: ArrayLike) -> Array:
        """The width of the rectangle with the same area, at each station. A trim shears round edges off."""
        return np.minimum(self.width_at(stations), self.edge.area_width(self.width, self.thickness))

    def bending_width_at(self, stations: ArrayLike) -> Array:
        """The width of the rectangle that is as stiff and as strong, at each station."""
        return np.minimum(self.width_at(stations), self.edge.bending_width(self.width, self.thickness))

    @property
    def eye_thickness(self) -> float:
        """The thickness of the end that an eye is rolled from."""
        return self.end_thickness or self.thickness

    def faces_at(self, stations: ArrayLike) -> tuple[Array, Array]:
        """Heights of the upper and the lower face above the centre line. A taper is rolled into the lower one alone."""
        upper = self._body_thickness(np.asarray(stations, dtype=float)) / 2
        return upper, upper - self.thickness_at(stations)

    def faces_along(self, stations: ArrayLike, curve: tuple[Points, Array] | None = None) -> tuple[Points, Points]:
        """The upper and the lower face, about a centre line's points and headings or else the loose leaf's."""
        points, headings = curve or self.free_centre_line(stations)
        normals = 1j * np.exp(1j * headings)
        upper, lower = self.faces_at(stations)
        return points + upper * normals, points + lower * normals

    @property
    def breaks(self) -> tuple[float, ...]:
        """The stations, ends included, between which curvature, width and thickness each follow one law."""
        stations = set()
        for sign, arm in zip(SIGNS, self.arms, strict=True):
            seat_edge = min(self.seat_length / 2, arm.length)
            stations |= {sign * seat_edge + 0.0, sign * arm.length}
            if arm.end in ("trimmed", "tapered"):
                stations.add(sign * (arm.length - arm.run))
            if self.end_thickness is not None and arm.end != "tail":
                stations.add(sign * (arm.reach - self.parabola(arm) * (self.end_thickness / self.thickness) ** 2))
                stations.add(sign * (seat_edge if arm.parabola is None else arm.reach - arm.parabola))
        return tuple(sorted(stations))

    @property
    def body_volume(self) -> float:
        """The volume without the eyes and the hole, by Gauss quadrature between the breaks."""
        points, weights = _GAUSS_RULE
        breaks = np.array(self.breaks)
        lengths = np.diff(breaks)
        stations = breaks[:-1, None] + lengths[:, None] * (points + 1) / 2
        areas = self.thickness_at(stations) * self.area_width_at(stations)
        return float(lengths @ areas @ weights / 2)
