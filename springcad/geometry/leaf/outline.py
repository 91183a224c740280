"""One leaf's outlines: from the side, with its rolled eyes, and as the flat bar that it is made from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import atan2, ceil, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.leaf.shape.eye import RolledEye
from springcad.calc.leaf.shape.leaf import FRONT, REAR, SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Points, xy
from springcad.calc.outline import Contour, Outline
from springcad.geometry.arcs import arc_bulge, fitted_arcs

Curve = Callable[[ArrayLike], tuple[Points, Array]]
"""The points and headings of a centre line at given stations."""

CHORD_TOLERANCE = 0.009
"""How far a side of a leaf's polygon may lie from the face that it follows, in mm."""
FINE = 8
"""How many times closer than a polygon's corners the points are to which a solid's arcs are fitted."""
_PIECE_STRIDE = FINE // 2
"""A spline along the body passes through one in this many of the fine points."""
_BEND_STEPS = 24
"""The steps between the points that a spline passes through round one bend of an eye."""
_EXACT = 1e-7
"""Neighbouring pieces of a face that lie this near to one arc are that arc, in mm: round-off only."""
_TRIAL = 32
"""The trial chords between two breaks, whose sag tells how many chords are needed. Our own choice."""
_BAR_STEPS = 64
"""The steps between two breaks in which a tapered leaf's volume is summed. Our own choice."""
_TRIM_STEPS = 8
"""The chords that stand for the edge of a trimmed end where the leaf is tapered too. Our own choice."""


def fit_tolerance(leaf: Leaf) -> float:
    """How far a solid's arcs may lie from the true faces, in mm."""
    return min(leaf.thickness_at([-leaf.front.length, leaf.rear.length]).min(), 10.0) / 2500


@dataclass(frozen=True)
class PlacedEye:
    """A rolled eye that leaves the body at ``start``, where the centre line runs along the unit ``outwards``."""

    made: RolledEye
    thickness: float
    start: complex
    outwards: complex
    upwards: complex
    centre: complex

    @property
    def bore(self) -> float:
        """The diameter of the eye's hole."""
        return self.made.bore

    def moved(self, step: complex) -> PlacedEye:
        """The same eye, shifted by ``step``."""
        return replace(self, start=self.start + step, centre=self.centre + step)

    @property
    def radius(self) -> float:
        """The radius of the eye's outside."""
        return self.bore / 2 + self.thickness

    @property
    def bends(self) -> tuple[tuple[float, float], ...]:
        """The length and the angle of each arc of the eye's centre line.

        They are as made, but a Berlin eye's neck bends a little more or less, to land on the centre line.
        """
        if len(self.made.bends) == 1:
            return self.made.bends
        radius = (self.bore + self.thickness) / 2
        along, up = (((self.centre - self.start) / axis).real for axis in (self.outwards, self.upwards))
        neck = (along**2 + up**2 - radius**2) / (2 * (radius - up))
        dip = atan2(along, up + neck)
        wrap = sum(length for length, _ in self.made.bends) - neck * dip
        return (neck * dip, -dip), (wrap, wrap / radius)

    def faces(self, steps: Sequence[int], relief: float = 0.0) -> tuple[Points, Points]:
        """Sample the face that was uppermost and the other, after the eye's start, with ``steps`` to each arc."""
        point, heading, points, headings = 0j, 0.0, [], []
        for (length, angle), count in zip(self.bends, steps, strict=True):
            turned = heading + angle * np.arange(1, count + 1) / count
            points.append(point - 1j * length / angle * (np.exp(1j * turned) - np.exp(1j * heading)))
            headings.append(turned)
            point, heading = points[-1][-1], turned[-1]
        middle, half = np.concatenate(points), 0.5j * self.thickness * np.exp(1j * np.concatenate(headings))
        faces = middle + half * (1 - 2 * relief / self.thickness), middle - half
        upper, lower = (self.start + face.real * self.outwards + face.imag * self.upwards for face in faces)
        return upper, lower

    def polygon_faces(self) -> tuple[Points, Points]:
        """Sample both faces within the chord tolerance, with the same number of points at every load."""
        radii = [(abs(length / angle) + self.thickness / 2, abs(angle)) for length, angle in self.made.bends]
        return self.faces([ceil(angle * sqrt(radius / (8 * CHORD_TOLERANCE))) for radius, angle in radii])


def eye_of(pack: Pack, index: int, side: int, curve: Curve) -> PlacedEye | None:
    """A leaf's eye or wrap on one side, if it has one, for a centre line that follows ``curve``."""
    made, leaf, sign = pack.eye(side, index), pack.leaves[index], SIGNS[side]
    if made is None:
        return None
    length = leaf.arms[side].length
    (start, end), headings = curve([sign * (length - made.setback), sign * length])
    along, at_end = np.exp(1j * headings)
    return PlacedEye(made, leaf.eye_thickness, start, sign * along, 1j * along, end + 1j * at_end * made.rise)


def body_breaks(pack: Pack, index: int) -> Array:
    """The leaf's breaks, from where one eye begins to where the other does."""
    leaf = pack.leaves[index]
    front, rear = (eye.setback if (eye := pack.eye(side, index)) else 0.0 for side in (FRONT, REAR))
    first, last = front - leaf.front.length, leaf.rear.length - rear
    inner = np.array([station for station in leaf.breaks if first + 0.05 < station < last - 0.05])
    return np.r_[first, inner[np.diff(np.r_[-np.inf, inner]) > 0.05], last]


@dataclass(frozen=True, eq=False)
class Sampling:
    """Where a leaf's faces are sampled: ``counts`` equal steps between each two ``breaks``."""

    breaks: Array
    counts: np.ndarray

    @classmethod
    def along(cls, pack: Pack, index: int, curves: Sequence[Curve]) -> Sampling:
        """Choose steps that keep the chord tolerance on each of the curves."""
        breaks = body_breaks(pack, index)
        trial = cls(breaks, np.full(len(breaks) - 1, 2 * _TRIAL)).stations
        sag = np.zeros(len(breaks) - 1)
        for curve in curves:
            for face in pack.leaves[index].faces_along(trial, curve(trial)):
                chords = face[2::2] - face[:-2:2]
                off = np.abs(((face[1::2] - face[:-2:2]) / chords).imag * np.abs(chords))
                sag = np.maximum(sag, off.reshape(-1, _TRIAL).max(axis=1))
        return cls(breaks, np.maximum(np.ceil(_TRIAL * np.sqrt(sag / CHORD_TOLERANCE)), 2).astype(int))

    @cached_property
    def marks(self) -> np.ndarray:
        """The place of each break among the stations."""
        return np.r_[0, np.cumsum(self.counts)]

    @cached_property
    def stations(self) -> Array:
        """The station of every sample, from the front to the rear."""
        return np.interp(np.arange(self.marks[-1] + 1), self.marks, self.breaks)

    def refined(self) -> Sampling:
        """The sampling with ``FINE`` times as many steps."""
        return Sampling(self.breaks, self.counts * FINE)


class CentreLinePoint(NamedTuple):
    """One point of a leaf's centre line."""

    point: complex
    heading: float
    """The direction of the line there, in radians."""


class _FaceRun(NamedTuple):
    """One face of a leaf from tip to tip, in lines and arcs."""

    vertices: Points
    bulges: Array


@dataclass(frozen=True, eq=False)
class LeafOutline:
    """A leaf's side outline, about a centre line sampled from its front to its rear."""

    leaf: Leaf
    sampling: Sampling
    points: Points
    headings: Array
    eyes: tuple[PlacedEye | None, PlacedEye | None] = (None, None)

    @classmethod
    def along(cls, pack: Pack, index: int, sampling: Sampling, curve: Curve) -> LeafOutline:
        """Outline a leaf whose centre line follows ``curve``."""
        eyes = eye_of(pack, index, FRONT, curve), eye_of(pack, index, REAR, curve)
        return cls(pack.leaves[index], sampling, *curve(sampling.stations), eyes)

    @classmethod
    def as_made(cls, pack: Pack, index: int) -> LeafOutline:
        """Outline the loose leaf, with its seat level and its centre line through the origin."""
        curve = pack.leaves[index].free_centre_line
        return cls.along(pack, index, Sampling.along(pack, index, [curve]).refined(), curve)

    def thinned(self) -> LeafOutline:
        """The same outline on the sampling that this one's was refined from."""
        sampling = Sampling(self.sampling.breaks, self.sampling.counts // FINE)
        return LeafOutline(self.leaf, sampling, self.points[::FINE], self.headings[::FINE], self.eyes)

    @cached_property
    def faces(self) -> tuple[Points, Points]:
        """The body's upper and lower face."""
        return self.leaf.faces_along(self.sampling.stations, (self.points, self.headings))

    def at(self, station: float) -> CentreLinePoint:
        """The centre line's point and heading at a station."""
        stations = self.sampling.stations
        point = complex(np.interp(station, stations, self.points))
        return CentreLinePoint(point, float(np.interp(station, stations, self.headings)))

    @cached_property
    def polygon(self) -> Points:
        """The outline's corners, anticlockwise."""
        none = (np.empty(0), np.empty(0))
        front, rear = (eye.polygon_faces() if eye else none for eye in self.eyes)
        upper, lower = (
            np.r_[before[::-1], body, after] for before, body, after in zip(front, self.faces, rear, strict=True)
        )
        return np.r_[lower, upper[::-1]]

    def _relieved(self, relief: float) -> tuple[Points, Points]:
        """The body's upper and lower face, with ``relief`` taken off the upper."""
        return self.faces[0] - 1j * relief * np.exp(1j * self.headings), self.faces[1]

    def pieces(self, relief: float = 0.0) -> list[tuple[Points, Points]]:
        """Cut both faces of a refined outline into pieces: between each two breaks, and along each bend of an eye."""
        faces = np.array(self._relieved(relief))
        marks = self.sampling.marks.tolist()
        pieces = [faces[:, start : end + 1 : _PIECE_STRIDE] for start, end in pairwise(marks)]
        for side, eye in enumerate(self.eyes):
            if eye:
                chain = np.c_[faces[:, -side], np.array(eye.faces([_BEND_STEPS] * len(eye.bends), relief))]
                bends = [chain[:, at : at + _BEND_STEPS + 1] for at in range(0, chain.shape[1] - 1, _BEND_STEPS)]
                pieces = [*pieces, *bends] if side == REAR else [*(bend[:, ::-1] for bend in bends[::-1]), *pieces]
        return [(upper, lower) for upper, lower in pieces]

    def contour(self, relief: float = 0.0) -> Contour:
        """The outline in lines and arcs, from a refined sampling, with ``relief`` taken off the upper face."""
        runs = (self._run(face, which, relief) for which, face in enumerate(self._relieved(relief)))
        (upper, upper_bulges), (lower, lower_bulges) = runs
        return Contour(xy(np.r_[lower, upper[::-1]]), np.r_[lower_bulges, 0, -upper_bulges[::-1], 0])

    def _run(self, face: Points, which: int, relief: float) -> _FaceRun:
        """The vertices and bulges of one face from tip to tip, round the eyes."""
        marks = [0]
        for mark, following in pairwise(self.sampling.marks[1:].tolist()):
            if arc_bulge(face[marks[-1] : following + 1], _EXACT) is None:
                marks.append(mark)
        tolerance = fit_tolerance(self.leaf)
        pieces = [face[start : end + 1] for start, end in pairwise([*marks, len(face) - 1])]
        arcs = [arc for piece in pieces for arc in fitted_arcs(piece, tolerance)]
        front, rear = (eye.faces([2] * len(eye.bends), relief)[which] if eye else np.empty(0) for eye in self.eyes)
        front, rear = np.r_[front[::-1], face[0]], np.r_[face[-1], rear]
        vertices = np.r_[front[:-1:2], [arc.start for arc in arcs], rear[::2]]
        return _FaceRun(vertices, np.r_[_bulges(front), [arc.bulge for arc in arcs], _bulges(rear)])


def _bulges(chain: Points) -> Array:
    """The bulges of the arcs that end at a chain's even points and pass through its odd ones."""
    steps = np.diff(chain)
    return np.tan(np.angle(steps[1::2] / steps[::2]) / 2)


@dataclass(frozen=True)
class FlatLeaf:
    """One leaf of a pack laid flat along x, with the centre bolt at the origin."""

    pack: Pack
    index: int

    @property
    def developed_ends(self) -> tuple[float, float]:
        """The stations of the tips once the eyes are unrolled."""
        leaf, (front, rear) = self.pack.leaves[self.index], self.pack.allowances(self.index)
        return -leaf.front.length - front, leaf.rear.length + rear

    def on_bar(self, stations: ArrayLike) -> Array:
        """Where the metal of each station lies on the bar. Rolling keeps the width and the volume."""
        leaf = self.pack.leaves[self.index]
        breaks = np.unique([*self.developed_ends, *leaf.breaks])
        fine = np.interp(np.arange(_BAR_STEPS * (len(breaks) - 1) + 1) / _BAR_STEPS, np.arange(len(breaks)), breaks)
        share = leaf.thickness_at((fine[1:] + fine[:-1]) / 2) / leaf.thickness
        bar = np.r_[0, np.cumsum(share * np.diff(fine))]
        return np.interp(np.asarray(stations, dtype=float), fine, bar) - np.interp(0, fine, bar)

    @property
    def developed_contour(self) -> Contour:
        """The finished leaf's plan, unrolled."""
        leaf = self.pack.leaves[self.index]
        stations = set(self.developed_ends)
        for sign, arm in zip(SIGNS, leaf.arms, strict=True):
            if arm.end == "trimmed":
                even = np.ptp(leaf.thickness_at([sign * arm.length, sign * (arm.length - arm.run)])) == 0
                stations |= set(sign * np.linspace(arm.length, arm.length - arm.run, 2 if even else _TRIM_STEPS + 1))
        along = sorted(stations)
        edge = np.column_stack([along, -leaf.width_at(along) / 2])
        return Contour.polygon(np.vstack([edge, edge[::-1] * (1, -1)]))

    @property
    def outline(self) -> Outline:
        """The blank, at the leaf's full thickness."""
        stations, edges = self.developed_contour.vertices.T
        hole = Contour.circle((0, 0), self.pack.hole_diameter)
        return Outline(Contour.polygon(np.column_stack([self.on_bar(stations), edges])), (hole,))
