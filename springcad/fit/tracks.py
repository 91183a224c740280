"""A prism in motion. One that covers more than its part can be split into prisms that cover less."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import hypot
from typing import Protocol

import numpy as np

from springcad.calc.numerics import Array
from springcad.calc.outline import Contour
from springcad.geometry.prisms import BoundingPrism

EXCESS = 0.03
"""How far the nearest prism may stand out of its part, in mm. With the other errors that is under 0.1."""
_FINE_LOADS = 257
"""The evenly spaced loads at which a track is searched for the load that passes a point. Our own choice."""


class Slice(Protocol):
    """What a rigid part has between two heights, in shares of the sides of a rectangle that moves with it."""

    @property
    def heights(self) -> tuple[float, float]:
        """The least and the greatest z of the slice."""

    @property
    def outline(self) -> Array:
        """A convex polygon that covers it, seen along z."""

    def finer(self, path: Array, z: float) -> Sequence[Slice] | None:
        """Slices that cover the same with less. None if the part comes within ``EXCESS`` of a path at that height."""


@dataclass(frozen=True, eq=False)
class Frustum:
    """A slice between two rectangles, as ``BoundingPrism.ends`` gives them. ``slope`` is its sides' run over rise."""

    heights: tuple[float, float]
    ends: Array
    slope: float

    @classmethod
    def of(cls, prism: BoundingPrism) -> Frustum | None:
        """The frustum that a prism covers, or None if the prism's sides do not slope."""
        if prism.ends is None:
            return None
        sides = np.linalg.norm(prism.points[[1, 3, 1, 3]] - prism.points[0], axis=1)
        run = float((np.ptp(prism.ends, axis=0) * sides).max())
        return cls((prism.z_min, prism.z_max), prism.ends, run / (prism.z_max - prism.z_min))

    @property
    def outline(self) -> Array:
        """The rectangle that covers both ends, seen along z."""
        return Contour.rectangle(*self.ends[:, :2].min(axis=0), *self.ends[:, 2:].max(axis=0)).vertices

    def finer(self, path: Array, z: float) -> list[Frustum] | None:
        """Halve the frustum along z. None once its prism stands out of it by no more than ``EXCESS``.

        A side that leans by the angle θ is at most h·sin θ from the corner of a prism of height h.
        """
        return self._halves if np.ptp(self.heights) * self.slope / hypot(1, self.slope) > EXCESS else None

    @cached_property
    def _halves(self) -> list[Frustum]:
        """The lower and the upper half of the frustum."""
        (low, high), (first, last), middle = self.heights, self.ends, self.ends.mean(axis=0)
        return [
            Frustum((low, (low + high) / 2), np.array([first, middle]), self.slope),
            Frustum(((low + high) / 2, high), np.array([middle, last]), self.slope),
        ]


@dataclass(frozen=True, eq=False)
class Track:
    """One prism at rising loads, with straight steps between them: ``points[load, corner]``.

    With a ``slice``, the points are the corners of the rectangle that carries it.
    """

    part: str
    z_min: float
    z_max: float
    loads: Array
    points: Array
    case: str = ""
    is_fitting: bool = False
    bores: tuple[tuple[float, float, float], ...] = ()
    """The holes that stay in their place at every load, as ``BoundingPrism.bores`` gives them."""
    slice: Slice | None = None
    slice_offset: float = 0.0
    """How far along z the slice is carried from its own heights, in mm."""

    @cached_property
    def polygon(self) -> Array:
        """The corners of the polygon that moves, as ``[load, corner]``: the slice's outline, or else the prism's."""
        origin = self.points[:, :1]
        return origin + self.slice.outline @ (self.points[:, [1, 3]] - origin) if self.slice else self.points

    @cached_property
    def box(self) -> Array:
        """The box round the whole track: its lowest corner, then its highest."""
        return np.array([*self.polygon.min(axis=(0, 1)), self.z_min, *self.polygon.max(axis=(0, 1)), self.z_max])

    def finely(self) -> Track:
        """The same track through many more loads."""
        return self.at(*np.union1d(self.loads, np.linspace(self.loads[0], self.loads[-1], _FINE_LOADS)))

    def finer(self, spot: Array) -> list[Track] | None:
        """Tracks that cover the same with less. None if the part itself passes that point of its sweep."""
        if self.slice is None:
            return None
        corners = self.finely().points
        sides = np.swapaxes(corners[:, [1, 3]] - corners[:, :1], 1, 2)
        path = np.linalg.solve(sides, (spot[:2] - corners[:, 0])[..., None])[..., 0]
        slices = self.slice.finer(np.vstack([path, path[-1:]]), float(spot[2]) - self.slice_offset)
        return None if slices is None else list(map(self.carrying, slices))

    def carrying(self, piece: Slice) -> Track:
        """The same motion, with ``piece`` as the slice that it carries."""
        low, high = piece.heights
        return replace(self, z_min=low + self.slice_offset, z_max=high + self.slice_offset, slice=piece)

    def at(self, *loads: float) -> Track:
        """The track through just these loads."""
        index = np.interp(loads, self.loads, np.arange(len(self.loads)))
        before = index.astype(int)
        after = np.minimum(before + 1, len(self.loads) - 1)
        points = self.points[before] + (index - before)[:, None, None] * (self.points[after] - self.points[before])
        return replace(self, loads=np.array(loads), points=points)

    def between(self, low: float, high: float) -> Track:
        """The part of the track from one load to another."""
        return self.at(*np.unique(self.loads.clip(low, high)))
