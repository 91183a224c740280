"""One plate as it is made, in mm: its sizes, and the outline that the analysis, solid, cut file and drawing all read.

All of this package works on the left half of the plate, with points as x + iy from the centre of its eye: x runs
towards mid-span and y towards the web. The half is a straight run, a quarter-circle bend and half the web; a curved
shelf is all bend. A point's *station* is its distance along them, measured on the centre line of the root section,
and its *offset* is its distance from the bend's centre, or from the lines that continue that centre along the runs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from numpy.typing import ArrayLike

from springcad.calc.cures import BoundError
from springcad.calc.numerics import ROUND_OFF, Array, Points, xy
from springcad.calc.outline import Contour, Outline, bulge_through

# Every proportion and count below is our own choice.

SHORTEST_WEB = 0.05
"""The least length of half the web, in mm. A shorter edge would be a sliver in the solid."""

_LEAST_EYE = 1.05
"""The least diameter of an eye over the tip's height, so that a fillet has a rim to meet."""

_THINNEST_WALL = 0.5
"""The thinnest wall, in mm, that counts as an eye at all."""

_SHORTEST_SHELF = 0.8
"""The shortest shelf, in diameters of the eye: room for the eye and a fillet."""

_PROFILE_DEGREE = 5
"""The degree of the polynomial that is fitted to a shelf's heights. It is ample for a smooth curve."""

_BLEND_SAMPLES = 65
"""Angles at which a profile is sampled to find where its rounding lies. Ample for a smooth curve."""

_PROFILE_ANGLES = np.radians(range(0, 91, 15))
"""The angles of the entries of geometry.shelf_profile, with both ends of the shelf added."""

_SHARE_DECIMALS = 4
"""Decimals that are kept of an entry of geometry.shelf_profile, so that the as-built spec can state it exactly."""

_LEAST_SHARE = 0.01
"""The least height in a fitted profile, over the root's. It keeps the polynomial's square root real."""

_ARC_POWER = 6
"""The arcs of a curved shelf's inner edge are equally long in φ^(1/6). All then miss a height √φ by the same share."""

_ARC_STEP = 0.055
"""The length of those arcs in φ^(1/6), at which they miss the height by 0.02 % of it."""

_SHORTEST_ARC = 0.15
"""The shortest arc of an edge, over the tip's height. A shorter one would be a sliver in the solid."""

_FILLET_SHARES = (1.0, 0.7, 0.5, 0.35, 0.25, 0.12)
"""Radii to try for a fillet that is not given, in diameters of the eye. The first that fits is taken."""

_FILLET_ROOM = 0.9
"""The greatest share of the shelf that any fillet may take."""

_USUAL_FILLET_ROOM = 0.6
"""The greatest share of a curved shelf that a sized fillet takes, unless even the smallest needs more."""

_FILLET_REACH = 1.5
"""A fillet's end is sought this many times as far from the eye's centre as the fillet's circle reaches."""

_FILLET_SAMPLES = 81
"""Points of the edge in each of the two passes, coarse and then fine, that find a fillet's end."""

_QUARTER = float(np.tan(pi / 8))
"""The bulge of a quarter circle."""


class PlateCoordinates(NamedTuple):
    """Points of the half plate, by their stations and offsets."""

    stations: Array
    offsets: Array


class EdgeSamples(NamedTuple):
    """Points along an edge, with one row for each segment."""

    points: Points
    headings: Array
    """The edge's direction at each point, in radians."""


def too_small(field: str, size: float, fault: str, otherwise: str) -> BoundError:
    """The refusal of a size that must grow to make a plate. ``otherwise`` is a second cure."""
    return BoundError(field, f"{size:.5g} mm {fault}.", low=True, otherwise=otherwise, value=size)


def too_large(field: str, size: float, fault: str, otherwise: str) -> BoundError:
    """The refusal of a size that must shrink to make a plate. ``otherwise`` is a second cure."""
    return BoundError(field, f"{size:.5g} mm {fault}.", low=False, otherwise=otherwise, value=size)


@dataclass(frozen=True, kw_only=True)
class PlateShape:
    """The sizes of one plate.

    ``arm`` reaches the web's centre line at its ends. A curved shelf has no ``corner_radius``.
    """

    span: float
    thickness: float
    height: float
    mid_height: float
    arm: float
    corner_radius: float | None
    tip_height: float
    eye_bore: float
    eye_diameter: float
    fillet_radius: float | None = None

    @property
    def is_curved(self) -> bool:
        """Whether the shelf is a quarter circle, and not a straight run with a corner."""
        return self.corner_radius is None

    @property
    def eye_wall(self) -> float:
        """The radial thickness of an eye's ring."""
        return (self.eye_diameter - self.eye_bore) / 2

    @property
    def bend_radius(self) -> float:
        """The radius of the bend at the root section's centre line."""
        return self.arm if self.corner_radius is None else self.corner_radius + self.height / 2

    @property
    def outer_radius(self) -> float:
        """The radius of the bend's outer edge."""
        return self.bend_radius + self.height / 2

    @property
    def shelf_length(self) -> float:
        """The length of the straight run, from the load line to the bend."""
        return self.arm - self.bend_radius

    @property
    def bend_centre(self) -> complex:
        """The centre of the bend's arcs."""
        if self.corner_radius is None:
            return complex(self.outer_radius - self.tip_height / 2)
        return complex(self.eye_diameter / 2 + self.corner_radius, self.shelf_length)

    @property
    def half_web(self) -> float:
        """The length of the web from the bend to mid-span."""
        return self.span / 2 - self.bend_centre.real

    @property
    def web_start(self) -> float:
        """The station where the bend ends."""
        return self.shelf_length + self.bend_radius * pi / 2

    @property
    def shelf_end(self) -> float:
        """The station of the shelf's root."""
        return self.web_start if self.is_curved else self.shelf_length

    @property
    def web_leeway(self) -> float:
        """The most by which the web's height at mid-span may differ from that at its ends.

        It is min(h/2, L/4, (l − h/2)/2): our own bound, which keeps the web's arc shallow.
        """
        return min(self.height / 2, self.half_web / 4, (self.arm - self.height / 2) / 2)

    def point(self, station: ArrayLike, offset: ArrayLike) -> Points:
        """The points at these stations and offsets."""
        along = np.asarray(station) - self.shelf_length
        angle = np.minimum(np.maximum(along / self.bend_radius, 0), pi / 2)
        beyond = along - angle * self.bend_radius
        return self.bend_centre + (1j * beyond - np.asarray(offset)) * np.exp(-1j * angle)

    def coordinates(self, points: Points) -> PlateCoordinates:
        """The stations and offsets of points of the half plate."""
        relative = points - self.bend_centre
        angle = np.arctan2(np.maximum(relative.imag, 0), np.maximum(-relative.real, 0) + 0.0)
        local = relative * np.exp(1j * angle)
        return PlateCoordinates(self.shelf_length + angle * self.bend_radius + local.imag, -local.real)

    def require_sound(self, arm_key: str) -> None:
        """Refuse sizes that make no plate. ``arm_key`` is the spec key that sets the arm."""
        eye = self.eye_diameter
        if self.tip_height > self.height:
            raise too_large("geometry.tip_height", self.tip_height, "is above the shelf's root", "remove it")
        if self.eye_wall < _THINNEST_WALL:
            raise too_small("geometry.eye_diameter", eye, "leaves no wall round the bore", "use a smaller bore")
        if eye < _LEAST_EYE * self.tip_height:
            raise too_small("geometry.eye_diameter", eye, "is no wider than the shelf's tip", "lower the tip")
        free_shelf = self.arm - self.height / 2 if self.is_curved else self.shelf_length
        if free_shelf < _SHORTEST_SHELF * eye:
            arm = self.outer_radius if arm_key.endswith("outer_radius") else self.arm
            raise too_small(arm_key, arm, "leaves no shelf between the web and the eye", "use a smaller eye")
        if self.half_web < SHORTEST_WEB:
            other = f"use a smaller {arm_key if self.is_curved else 'eye or corner'}"
            raise too_small("geometry.span", self.span, "is too short for the shelves", other)
        if abs(self.mid_height - self.height) > self.web_leeway:
            refusal = too_small if self.mid_height < self.height else too_large
            problem = "is too far from the height at the web's ends"
            raise refusal("geometry.mid_height", self.mid_height, problem, "remove it")


@dataclass(frozen=True)
class ShelfProfile:
    """A curved shelf's height from φ = 0 at the eye to π/2: equal stress in a straight, free beam (Sukach 2020)."""

    shape: PlateShape
    blend_share: ClassVar[float] = 0.06
    """The share of the tip's height over which the profile's corner is rounded. Our own choice."""

    def stressed(self, angle: ArrayLike) -> Array:
        """The height of equal stress: the root of h_φ² = h²·(R_H − h_φ/2)·sin φ/R, which is h at the web."""
        shape = self.shape
        factor = shape.height**2 / shape.arm * np.sin(angle)
        return np.sqrt(factor**2 / 16 + factor * shape.outer_radius) - factor / 4

    def nominal(self, angle: ArrayLike) -> Array:
        """The published height: that of equal stress, and never less than the tip's."""
        return np.maximum(self.stressed(angle), self.shape.tip_height)

    @property
    def blend(self) -> float:
        """How far above and below the tip's height the rounding reaches."""
        tip = self.shape.tip_height
        return max(min(self.blend_share * tip, self.shape.height - tip), ROUND_OFF)

    def height(self, angle: ArrayLike) -> Array:
        """The height as it is cut: the nominal one with its corner rounded, since a notch would start a crack."""
        stressed = self.stressed(angle)
        tip = self.shape.tip_height
        rounding = np.maximum(self.blend - np.abs(stressed - tip), 0) ** 2 / (4 * self.blend)
        return np.maximum(stressed, tip) + rounding

    def blend_angles(self) -> Array:
        """The angles of the start, the middle and the end of the rounding."""
        angles = pi / 2 * np.linspace(0, 1, _BLEND_SAMPLES) ** 2
        heights = self.shape.tip_height + self.blend * np.array([-1, 0, 1])
        return np.interp(heights, np.maximum.accumulate(self.stressed(angles)), angles)


@dataclass(frozen=True)
class FittedProfile(ShelfProfile):
    """Any smooth profile: the polynomial for (h_φ/h)² from 0 to 1 through ``shares``, as in geometry.shelf_profile."""

    shares: tuple[float, ...]
    blend_share: ClassVar[float] = 0.4
    """Wider than the published profile's, which also eases the stress at the fillets. Our own choice."""

    @classmethod
    def through(cls, shape: PlateShape, angles: Array, heights: Array) -> Self:
        """The profile that fits these heights by least squares, made to rise steadily to the root's."""
        fit = polyfit(np.append(0, angles), np.append(0, heights) ** 2, _PROFILE_DEGREE)
        squares = polyval(_PROFILE_ANGLES[1:], fit)
        shares = np.maximum.accumulate(np.sqrt(np.clip(squares[:-1] / squares[-1], _LEAST_SHARE**2, 1)))
        return cls(shape, tuple(shares.round(_SHARE_DECIMALS).tolist()))

    @cached_property
    def coefficients(self) -> Array:
        """The coefficients of the polynomial for (h_φ/h)², from the constant up."""
        return polyfit(_PROFILE_ANGLES, np.square([0, *self.shares, 1]), len(self.shares) + 1).astype(float)

    def stressed(self, angle: ArrayLike) -> Array:
        """The polynomial's height, before the tip's is taken as the least."""
        return self.shape.height * np.sqrt(np.clip(polyval(np.asarray(angle), self.coefficients), 0, 1))


@dataclass(frozen=True, eq=False)
class PlateEdge:
    """An open run of lines and arcs, with one bulge fewer than it has vertices."""

    vertices: Points
    bulges: Array

    @classmethod
    def of(cls, vertices: ArrayLike, bulges: ArrayLike) -> Self:
        """An edge from sequences of vertices and bulges."""
        return cls(np.array(vertices), np.array(bulges, dtype=float))

    def sampled(self, count: int) -> EdgeSamples:
        """A row of ``count`` points from end to end of each segment, and the edge's heading at them."""
        half_angle = 2 * np.arctan(self.bulges)[:, None]
        chords = np.diff(self.vertices)[:, None]
        along = np.linspace(0, 1, count)
        scale = along * np.sinc(half_angle * along / pi) / np.sinc(half_angle / pi)
        points = self.vertices[:-1, None] + chords * scale * np.exp(1j * half_angle * (along - 1))
        return EdgeSamples(points, np.angle(chords) + half_angle * (2 * along - 1))


@dataclass(frozen=True)
class Fillet:
    """An arc that touches the eye at ``start`` and the shelf's edge at ``end``, which lies at ``station``."""

    centre: complex
    start: complex
    end: complex
    station: float

    @property
    def bulge(self) -> float:
        """The arc's bulge from ``start`` to ``end``: the tangent of a quarter of its angle."""
        return float(np.tan(np.angle((self.end - self.centre) / (self.start - self.centre)) / 4))


def _fillet(shape: PlateShape, radius: float, edge: Callable[[Array], Points], side: int) -> Fillet | None:
    """Roll a circle round the eye until it meets the edge, on the outer (1) or the inner (−1) ``side``.

    For each point of the edge, the cosine rule gives the turn at which the circle touches it. The circle meets first
    the point of the greatest turn. None if that lies at an end of the edge, where the circle would not be tangent.
    """
    eye = shape.eye_diameter / 2
    centre_distance = eye + radius
    stations = np.linspace(
        0, min(_FILLET_ROOM * shape.shelf_end, _FILLET_REACH * (centre_distance + radius)), _FILLET_SAMPLES
    )
    for is_coarse in (True, False):
        points = edge(stations)
        distance = np.maximum(np.abs(points), ROUND_OFF)
        cosine = (distance**2 + centre_distance**2 - radius**2) / (2 * distance * centre_distance)
        turns = np.where(cosine <= 1, side * np.angle(points) + np.arccos(np.minimum(cosine, 1)), -np.inf)
        best = int(np.argmax(turns))
        if is_coarse:
            if not 0 < best < len(stations) - 1:
                return None
            stations = np.linspace(stations[best - 1], stations[best + 1], _FILLET_SAMPLES)
    direction = complex(np.exp(1j * side * turns[best]))
    return Fillet(centre_distance * direction, eye * direction, complex(points[best]), float(stations[best]))


def _inner_angles(profile: ShelfProfile, first: float) -> Array:
    """The angles at which the arcs of a curved shelf's inner edge meet, from the fillet to the web."""
    shortest = _SHORTEST_ARC * profile.shape.tip_height / profile.shape.arm
    angles = [first]
    for angle in profile.blend_angles():
        if angles[-1] + shortest < angle < pi / 2 - shortest:
            angles.append(angle)
    low = angles[-1] ** (1 / _ARC_POWER)
    high = (pi / 2) ** (1 / _ARC_POWER)
    return np.append(angles[:-1], np.linspace(low, high, ceil((high - low) / _ARC_STEP) + 1) ** _ARC_POWER)


@dataclass(frozen=True, eq=False)
class Plate:
    """One plate as it is cut.

    ``outer`` and ``inner`` run from the eye to mid-span. A straight shelf has no profile and one fillet.
    """

    shape: PlateShape
    profile: ShelfProfile | None
    fillet_radius: float
    fillets: tuple[Fillet, ...]
    outer: PlateEdge
    inner: PlateEdge

    @property
    def eye_bulge(self) -> float:
        """The bulge of the eye's rim, from the outer edge round to the inner one."""
        return float(np.tan(np.angle(self.inner.vertices[0] / self.outer.vertices[0]) % (2 * pi) / 4))

    def bored(self, outer: PlateEdge, inner: PlateEdge, span: float) -> Outline:
        """The outline of two such edges and their mirror images, in the spring's frame, the eyes ``span`` apart."""
        left = -self.shape.span / 2
        half = np.concatenate([outer.vertices[-2::-1], inner.vertices[:-1]])
        vertices = np.concatenate([half, span - half[::-1].conj()]) + left
        bulges = np.concatenate([-outer.bulges[-2::-1], [self.eye_bulge], inner.bulges[:-1]])
        # Each edge's last segment and its image are one line or arc.
        top, bottom = (np.tan(2 * np.arctan(edge.bulges[-1])) for edge in (outer, inner))
        contour = Contour(xy(vertices), np.concatenate([bulges, [bottom], bulges[::-1], [-top]]))
        return Outline(contour, tuple(Contour.circle((x, 0), self.shape.eye_bore) for x in (left, left + span)))

    @cached_property
    def outline(self) -> Outline:
        """The free plate in the spring's frame."""
        return self.bored(self.outer, self.inner, self.shape.span)


def _shelf_edges(shape: PlateShape, profile: ShelfProfile | None) -> list[Callable[[Array], Points]]:
    """The edges that need a fillet, as functions of the station: the outer one, and the inner one if it is curved."""
    if profile:
        return [
            lambda station: shape.point(station, shape.outer_radius),
            lambda station: shape.point(station, shape.outer_radius - profile.height(station / shape.arm)),
        ]
    taper = shape.height - shape.tip_height
    return [lambda station: shape.point(station, shape.outer_radius - taper * (1 - station / shape.shelf_length))]


def _fillets(shape: PlateShape, edges: list[Callable[[Array], Points]]) -> tuple[float, tuple[Fillet, ...]]:
    """Fit a fillet to each of the ``edges``, and return their radius with them.

    The radius is the given one, or the largest usual one that fits.
    """
    usual = [round(share * shape.eye_diameter, 1) for share in _FILLET_SHARES]
    for radius in [shape.fillet_radius] if shape.fillet_radius else usual:
        found = [_fillet(shape, radius, edge, side) for edge, side in zip(edges, (1, -1), strict=False)]
        fillets = tuple(fillet for fillet in found if fillet)
        is_last = radius == usual[-1] or shape.fillet_radius
        room = shape.shelf_end * (_USUAL_FILLET_ROOM if shape.is_curved and not is_last else 1)
        if len(fillets) == len(edges) and max(fillet.station for fillet in fillets) < room:
            return radius, fillets
    if shape.fillet_radius:
        problem = "does not fit between the eye and the web"
        raise too_large("geometry.fillet_radius", shape.fillet_radius, problem, "remove it")
    problem = "cannot be blended into so short a shelf"
    raise too_large("geometry.eye_diameter", shape.eye_diameter, problem, "lengthen the arm")


def draw_plate(shape: PlateShape, profile: ShelfProfile | None) -> Plate:
    """Draw the edges of a sound shape, from the eye to mid-span. A curved shelf needs its ``profile``."""
    edges = _shelf_edges(shape, profile)
    radius, fillets = _fillets(shape, edges)
    outside = shape.outer_radius
    inside = shape.outer_radius - shape.height
    root = shape.shelf_length
    web = shape.web_start
    middle = shape.web_start + shape.half_web
    first = fillets[0]
    last = fillets[-1]
    if profile:
        angles = _inner_angles(profile, last.station / shape.arm)
        ends, middles = (edges[1](at * shape.arm) for at in (angles, (angles[1:] + angles[:-1]) / 2))
        inner = [last.start, *ends]
        inner_bulges = [last.bulge, *bulge_through(xy(ends[:-1]), xy(middles), xy(ends[1:]))]
        outer = [first.start, first.end, *shape.point([web, middle], outside)]
        outer_bulges = [first.bulge, -np.tan((pi / 2 - first.station / shape.arm) / 4), 0]
    else:
        inner = list(shape.point([0, root, web], inside))
        inner_bulges = [0, -_QUARTER]
        outer = [first.start, first.end, *shape.point([root, web, middle], outside)]
        outer_bulges = [first.bulge, 0, -_QUARTER, 0]
    # The web's inner edge is one shallow arc, to its height at mid-span.
    inner.append(shape.point(middle, outside - shape.mid_height))
    inner_bulges.append(np.tan(np.arctan((shape.mid_height - shape.height) / shape.half_web) / 2))
    return Plate(shape, profile, radius, fillets, PlateEdge.of(outer, outer_bulges), PlateEdge.of(inner, inner_bulges))
