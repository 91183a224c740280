"""The leaves of the bolted pack at one load, in the frame of its seat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.leaf.mechanics.loaded import CentreLine, LoadedPack
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Points
from springcad.geometry.fittings import Fitting, Mounted
from springcad.geometry.frame import Frame
from springcad.geometry.leaf.outline import FINE, Curve, LeafOutline, Sampling


def _hermite(line: CentreLine, stations: ArrayLike) -> tuple[Points, Array]:
    """Interpolate a centre line at stations, by the cubic through its points that follows its headings."""
    along = np.asarray(stations, dtype=float)
    index = np.clip(np.searchsorted(line.stations, along) - 1, 0, len(line.stations) - 2)
    step = line.stations[index + 1] - line.stations[index]
    share = (along - line.stations[index]) / step
    chord = line.points[index + 1] - line.points[index]
    turn = line.headings[index + 1] - line.headings[index]
    # With tangents of this length the cubic follows a circular arc to the sixth order.
    tangent = np.abs(chord) / np.cos(turn / 4) ** 2 * np.exp(1j * line.headings[index])
    start, end = tangent - chord, tangent * np.exp(1j * turn) - chord
    points = line.points[index] + share * chord + share * (1 - share) * (start * (1 - share) - end * share)
    slopes = chord + start * (1 - share) * (1 - 3 * share) - end * share * (2 - 3 * share)
    return points, line.headings[index] + np.angle(slopes / tangent)


def curves_of(shape: LoadedPack) -> list[Curve]:
    """Each leaf's centre line in the frame of the seat."""
    return [partial(_hermite, shape.on_seat(index)) for index in range(len(shape.centre_lines))]


def _overlap(outline: LeafOutline, above: LeafOutline) -> Array:
    """How far a leaf's upper face stands into a leaf above it. Past that leaf's tips the last value holds."""
    stations, face = above.sampling.stations, outline.faces[0]
    along = outline.sampling.stations
    for _ in range(3):
        near = np.clip(along, stations[0], stations[-1])
        points, headings = (np.interp(near, stations, values) for values in (above.points, above.headings))
        local = (face - points) * np.exp(-1j * headings)
        along = near + local.real
    under = np.abs(local.real) <= np.gradient(outline.sampling.stations)
    depth = local.imag - above.leaf.faces_at(near)[1]
    return np.interp(outline.sampling.stations, outline.sampling.stations[under], depth[under])


def _lowered(outline: LeafOutline, above: Sequence[LeafOutline]) -> LeafOutline:
    """The leaf lowered just out of those above it. The mechanics keep leaves apart only at their own stations."""
    drop = np.zeros(len(outline.points))
    for other in reversed(above):
        drop = np.maximum(drop, _overlap(outline, other))
        if all(its.length >= own.length for its, own in zip(other.leaf.arms, outline.leaf.arms, strict=True)):
            break
    if any(outline.eyes):  # Under a wrapped eye's tip the drop has a step, which the thinned outline must see too.
        widest = np.lib.stride_tricks.sliding_window_view(np.pad(drop, FINE), 2 * FINE + 1)[::FINE].max(axis=1)
        drop = np.interp(np.arange(len(drop)) / FINE, np.arange(len(widest)), widest)
    steps = -1j * drop * np.exp(1j * outline.headings)
    front, rear = (eye and eye.moved(complex(steps[-side])) for side, eye in enumerate(outline.eyes))
    return replace(outline, points=outline.points + steps, eyes=(front, rear))


@dataclass(frozen=True, eq=False)
class PackPose:
    """The leaves' outlines, with the seat level and the origin where the bolt crosses the main leaf's centre line."""

    pack: Pack
    shape: LoadedPack
    outlines: tuple[LeafOutline, ...]

    @classmethod
    def of(cls, pack: Pack, shape: LoadedPack, samplings: Sequence[Sampling]) -> Self:
        """Pose a loaded pack on refined samplings, with no leaf standing into another."""
        groups: dict[bool, list[LeafOutline]] = {False: [], True: []}
        for index, (sampling, curve) in enumerate(zip(samplings, curves_of(shape), strict=True)):
            above = groups[pack.leaves[index].helper]
            above.append(_lowered(LeafOutline.along(pack, index, sampling, curve), above))
        return cls(pack, shape, (*groups[False], *groups[True]))

    def thinned(self) -> Self:
        """The same pose with only the points that polygons need."""
        return replace(self, outlines=tuple(outline.thinned() for outline in self.outlines))

    def placed(self, points: ArrayLike) -> Points:
        """Take points of the seat's frame into the spring's."""
        return self.shape.seat + np.asarray(points) * np.exp(1j * self.shape.pitch)

    def frame_at(self, point: complex, turn: float = 0.0, z: float = 0.0) -> Frame:
        """The frame at a point of the seat's frame, turned from the seat by ``turn`` radians, in the spring's frame."""
        origin = complex(self.placed(point))
        return Frame.in_plane(origin.real, origin.imag, z, self.shape.pitch + turn)

    def mount(self, fitting: Fitting, name: str, point: complex, turn: float = 0.0, z: float = 0.0) -> Mounted:
        """Mount a fitting at a point of the seat's frame."""
        return Mounted(name, fitting, self.frame_at(point, turn, z))


def extent(
    outlines: Sequence[LeafOutline], half: float, origin: complex = 0j, turn: float = 0.0
) -> tuple[float, float]:
    """The least and greatest height of the leaves' bodies within ``half`` either side of a frame's y axis.

    With no leaf there, the least is infinite and the greatest its negative.
    """
    low, high = np.inf, -np.inf
    for outline in outlines:
        for face in outline.faces:
            local = (face - origin) * np.exp(-1j * turn)
            first, last = max(-half, local.real.min()), min(half, local.real.max())
            if first <= last:
                inside = local.imag[np.abs(local.real) <= half]
                heights = np.r_[inside, np.interp([first, last], np.maximum.accumulate(local.real), local.imag)]
                low, high = min(low, heights.min()), max(high, heights.max())
    return float(low), float(high)
