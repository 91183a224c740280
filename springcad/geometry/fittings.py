"""Bushes, pins and other fittings, described once for both their bounding prisms and their solids.

A fitting stands in for the user's own part. This module loads no CAD library.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from springcad.calc.materials import DENSITY
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.outline import Contour, Outline
from springcad.errors import SpringcadError
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import PRISM_TOLERANCE, BoundingPrism

Colour = tuple[float, float, float]
DataTable = tuple[str, tuple[tuple[str, str, tuple[float, ...]], ...]]
"""A title and its lines, for a sheet. A line has a name, and a text with a {} for each of the lengths that follow."""
SPRING_COLOURS: tuple[Colour, Colour] = ((0.16, 0.36, 0.62), (0.30, 0.52, 0.76))
"""For the spring's own parts. Neighbours, such as the leaves of a pack, take them in turn."""


@dataclass(frozen=True)
class Finish:
    """What a fitting is made of, with its density in kg/mm³, and how it looks."""

    material: str
    density: float
    colour: Colour


STEEL = Finish("Steel", DENSITY, (0.55, 0.57, 0.60))
FASTENER = Finish("Steel", DENSITY, (0.80, 0.80, 0.78))
BRONZE = Finish("Bronze", 8.8e-6, (0.80, 0.58, 0.26))
RUBBER = Finish("Rubber", 1.2e-6, (0.18, 0.18, 0.18))
ENVELOPE = Finish("", 0.0, (0.33, 0.33, 0.33))
"""Room that is kept free, such as a wheel's. It has no material and no mass."""


@dataclass(frozen=True, eq=False)
class Prism:
    """An outline extruded from ``start`` to ``end`` along an axis.

    The outline's two coordinates are (x, y) for the axis z, (z, y) for the axis x and (x, z) for the axis y.
    """

    outline: Outline
    start: float
    end: float
    axis: Literal["x", "y", "z"] = "z"

    def cover(self) -> list[BoundingPrism]:
        """The bounding prisms along z that cover this prism, holes included."""
        points = self.outline.outer.points(PRISM_TOLERANCE)
        if self.axis == "z":
            return [BoundingPrism("", points, self.start, self.end)]
        prisms = []
        for sides, low, high in _trapezoids(points[:, ::-1] if self.axis == "x" else points):
            least, greatest, ends = sides.min(), sides.max(), np.tile([0.0, 0.0, 1.0, 1.0], (2, 1))
            box, across = [self.start, self.start, self.end, self.end], int(self.axis == "x")
            box[across::2], ends[:, across::2] = (least, greatest), (sides - least) / (greatest - least)
            slopes = np.ptp(sides, axis=0).max() > ROUND_OFF
            prisms.append(BoundingPrism("", Contour.rectangle(*box).vertices, low, high, ends=ends if slopes else None))
        return prisms


class _Trapezoid(NamedTuple):
    """A polygon's part between two heights."""

    sides: Array
    """Where its two sides lie, as ``[below or above, left or right]``."""
    low: float
    high: float


def _trapezoids(points: Array) -> Iterator[_Trapezoid]:
    """Cut a polygon into trapezoids, between each two heights of its corners."""
    starts, ends = points.round(9), np.roll(points.round(9), -1, axis=0)
    for low, high in pairwise(np.unique(starts[:, 1]).tolist()):
        crossing = (starts[:, 1] > low) != (ends[:, 1] > low)
        start, run = starts[crossing], (ends - starts)[crossing]
        sides = start[:, :1] + run[:, :1] * (np.array([low, high]) - start[:, 1:]) / run[:, 1:]
        yield from (_Trapezoid(pair.T, low, high) for pair in sides[np.argsort(sides.sum(axis=1))].reshape(-1, 2, 2))


class FittingCover(NamedTuple):
    """A fitting's bounding prisms, laid out so that all their corners can be moved at once."""

    corners: Array
    pieces: list[tuple[slice, BoundingPrism]]
    """Each prism, after its rows of ``corners``."""


@dataclass(frozen=True, eq=False)
class Fitting:
    """One solid made of prisms that touch or overlap."""

    name: str
    description: str
    prisms: tuple[Prism, ...]
    finish: Finish = STEEL
    sizes: tuple[tuple[str, float], ...] = ()
    data: tuple[DataTable, ...] = ()

    def at(
        self, name: str, centre: Iterable[float] = (0, 0), turn: float = 0.0, z: float = 0.0, flip: bool = False
    ) -> Mounted:
        """Mount the fitting at ``centre`` and ``z``, turned and flipped as by ``Frame.in_plane``."""
        x, y = centre
        return Mounted(name, self, Frame.in_plane(x, y, z, turn, flip))

    @cached_property
    def cover(self) -> FittingCover:
        """The bounding prisms that cover the fitting, in its own frame."""
        pieces = [piece for prism in self.prisms for piece in prism.cover()]
        ends = accumulate((len(piece.points) for piece in pieces), initial=0)
        spans = [(slice(*rows), piece) for rows, piece in zip(pairwise(ends), pieces, strict=True)]
        return FittingCover(np.concatenate([piece.points for piece in pieces]), spans)


@dataclass(frozen=True, eq=False)
class Mounted:
    """A fitting at one place in the spring's frame."""

    name: str
    fitting: Fitting
    frame: Frame

    def prisms(self) -> Iterator[BoundingPrism]:
        """The fitting's bounding prisms in the spring's frame. They run along z, so a tilted fitting is refused."""
        if self.frame.is_tilted:
            raise SpringcadError(f"{self.name} is tilted out of the spring's plane, so its room cannot be swept.")
        corners, pieces = self.fitting.cover
        points = corners @ self.frame.rotation[:2, :2].T + self.frame.origin[:2]
        z = float(self.frame.origin[2])
        is_flipped = self.frame.is_flipped
        for span, own in pieces:
            low, high = (z - own.z_max, z - own.z_min) if is_flipped else (z + own.z_min, z + own.z_max)
            ends = own.ends[::-1] if is_flipped and own.ends is not None else own.ends
            yield BoundingPrism(self.name, points[span], low, high, is_fitting=True, ends=ends)


def prisms_of(mounted: Iterable[Mounted]) -> list[BoundingPrism]:
    """The bounding prisms of all the mounted fittings."""
    return [prism for item in mounted for prism in item.prisms()]


def ring(diameter: float, bore: float = 0.0, centre: tuple[float, float] = (0, 0)) -> Outline:
    """The outline of a disc, bored if ``bore`` is given."""
    return Outline(Contour.circle(centre, diameter), (Contour.circle(centre, bore),) if bore else ())


def plate(name: str, description: str, outline: Outline, thickness: float, finish: Finish = STEEL) -> Fitting:
    """A fitting that is an outline extruded along z and centred on z = 0."""
    return Fitting(name, description, (Prism(outline, -thickness / 2, thickness / 2),), finish)


def bush(diameter: float, bore: float, length: float, name: str = "bush", finish: Finish = BRONZE) -> Fitting:
    """A plain bush along z, centred on z = 0."""
    return plate(name, "Plain bush", ring(diameter, bore), length, finish)


def pin(diameter: float, length: float, name: str = "pin") -> Fitting:
    """A headed pin along z. Its shank of ``length`` is centred on z = 0, and its head lies beyond on the +z side.

    The head is 1.5 diameters across and 0.3 of a diameter high.
    """
    head_diameter, head_height = 1.5 * diameter, 0.3 * diameter
    head = Prism(ring(head_diameter), length / 2, length / 2 + head_height)
    shank = Prism(ring(diameter), -length / 2, length / 2)
    sizes = (("shank diameter", diameter), ("shank length", length), ("head height", head_height))
    return Fitting(name, "Headed pin", (head, shank), FASTENER, sizes)
