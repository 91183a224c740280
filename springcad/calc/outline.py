"""Plane outlines of lines and arcs. One outline feeds a part's analysis, solid, cut file and drawing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array, points_of, xy

STRAIGHT = 1e-9
"""A segment whose bulge is below this is a line: the rest is round-off."""
_DRAWN_TOLERANCE = 0.01
"""How far a polygon may stray from the contour that it stands for, in mm: finer than any shop cuts."""
_SLIGHT_ARC = 1e-3
"""An arc's angle, in radians, below which its area is the first term of a series: the closed form loses its digits."""


def _cross(first: Array, second: Array) -> Array:
    """The cross product of plane vectors, which is positive if the second lies anticlockwise of the first."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def bulge_through(start: ArrayLike, middle: ArrayLike, end: ArrayLike) -> Array:
    """The bulge of the arc through three points, or of many such arcs.

    >>> float(bulge_through((1, 0), (0, 1), (-1, 0)).round(12))
    1.0
    """
    before = np.subtract(middle, start)
    after = np.subtract(end, middle)
    return np.tan(np.arctan2(_cross(before, after), np.sum(before * after, axis=-1)) / 2)


@dataclass(frozen=True, eq=False)
class Contour:
    """A closed curve, as a DXF polyline holds it.

    Segment i runs from vertex i to the next, and the last returns to the first. Its bulge is the tangent of a
    quarter of the arc's angle: positive anticlockwise, zero for a line.
    """

    vertices: Array
    bulges: Array

    @classmethod
    def polygon(cls, points: ArrayLike) -> Contour:
        """A contour of straight lines through these corners."""
        vertices = np.asarray(points, dtype=float)
        return cls(vertices, np.zeros(len(vertices)))

    @classmethod
    def rectangle(cls, left: float, bottom: float, right: float, top: float) -> Contour:
        """An anticlockwise rectangle with its sides along the axes."""
        return cls.polygon([(left, bottom), (right, bottom), (right, top), (left, top)])

    @classmethod
    def circle(cls, centre: ArrayLike, diameter: float) -> Contour:
        """A circle, as two anticlockwise half circles."""
        return cls(np.asarray(centre, dtype=float) + np.array([[diameter / 2, 0], [-diameter / 2, 0]]), np.ones(2))

    @property
    def chords(self) -> Array:
        """The vector from each vertex to the next."""
        return np.roll(self.vertices, -1, axis=0) - self.vertices

    @property
    def midpoints(self) -> Array:
        """The point half way along each segment."""
        return self._along(np.arange(len(self.bulges)), np.full(len(self.bulges), 0.5))

    def _along(self, segments: ArrayLike, fractions: Array) -> Array:
        """The points at these fractions of the way along these segments."""
        index = np.asarray(segments)
        half_angle = 2 * np.arctan(self.bulges[index])
        # The chord to such a point is the segment's own, scaled and turned.
        scale = fractions * np.sinc(half_angle * fractions / np.pi) / np.sinc(half_angle / np.pi)
        step = points_of(self.chords[index]) * scale * np.exp(1j * half_angle * (fractions - 1))
        return self.vertices[index] + xy(step)

    def divisions(self, tolerance: float) -> np.ndarray:
        """The number of equal chords that each segment needs to keep within ``tolerance``.

        It is n = √(l·θ/(8e)), for the tolerance e and an arc of length l and angle θ.
        """
        half_angle = 2 * np.arctan(np.abs(self.bulges))
        length = np.hypot(*self.chords.T) / np.sinc(half_angle / np.pi)
        return np.maximum(1, np.ceil(np.sqrt(length * half_angle / (4 * tolerance)))).astype(int)

    def divided(self, divisions: np.ndarray) -> Array:
        """The corners of the polygon that cuts each segment into that many equal chords."""
        segments = np.repeat(np.arange(len(divisions)), divisions)
        steps = np.arange(len(segments)) - np.repeat(np.cumsum(divisions) - divisions, divisions)
        return self._along(segments, steps / divisions[segments])

    def points(self, tolerance: float = _DRAWN_TOLERANCE) -> Array:
        """The corners of a polygon that lies within ``tolerance`` of the contour."""
        return self.divided(self.divisions(tolerance))

    @property
    def signed_area(self) -> float:
        """The area: the shoelace sum, plus c²(θ − sin θ)/(8·sin²(θ/2)) for each arc of chord c and angle θ.

        It is positive for an anticlockwise contour.

        >>> round(Contour.circle((3, 4), 2).signed_area, 9)
        3.141592654
        """
        angle = 4 * np.arctan(self.bulges)
        slight = np.abs(angle) < _SLIGHT_ARC
        safe = np.where(slight, 1.0, angle)
        share = np.where(slight, angle / 12, (safe - np.sin(safe)) / (8 * np.sin(safe / 2) ** 2))
        chords = self.chords
        return float(np.sum(_cross(self.vertices, chords)) / 2 + share @ np.sum(chords**2, axis=1))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The exact bounding box: least x, least y, greatest x and greatest y."""
        half_angle = 2 * np.arctan(self.bulges)
        arcs = np.flatnonzero(np.abs(self.bulges) > STRAIGHT)
        chords = self.chords[arcs]
        # An arc has its extremes at its ends, or where it has turned to run along an axis.
        heading = np.arctan2(chords[:, 1], chords[:, 0]) - half_angle[arcs]
        turn = (np.sign(half_angle[arcs, None]) * (np.arange(4) * np.pi / 2 - heading[:, None])) % (2 * np.pi)
        fractions = np.minimum(turn / np.abs(2 * half_angle[arcs, None]), 1.0)
        points = np.vstack([self.vertices, self._along(np.repeat(arcs, 4), fractions.ravel())])
        left, bottom = points.min(axis=0).tolist()
        right, top = points.max(axis=0).tolist()
        return left, bottom, right, top

    def moved(self, shift: ArrayLike = (0, 0), turn: float = 0.0) -> Contour:
        """The contour turned about the origin by ``turn`` radians, then shifted."""
        cos = np.cos(turn)
        sin = np.sin(turn)
        return Contour(self.vertices @ np.array([[cos, sin], [-sin, cos]]) + np.asarray(shift), self.bulges)


@dataclass(frozen=True, eq=False)
class Outline:
    """A plane region: an outer contour and its holes."""

    outer: Contour
    holes: tuple[Contour, ...] = ()

    @property
    def contours(self) -> tuple[Contour, ...]:
        """The outer contour, and then the holes."""
        return (self.outer, *self.holes)

    @property
    def area(self) -> float:
        """The area inside the outer contour, less the holes."""
        return abs(self.outer.signed_area) - sum(abs(hole.signed_area) for hole in self.holes)

    def moved(self, shift: ArrayLike = (0, 0), turn: float = 0.0) -> Outline:
        """The outline turned about the origin by ``turn`` radians, then shifted."""
        return Outline(self.outer.moved(shift, turn), tuple(hole.moved(shift, turn) for hole in self.holes))
