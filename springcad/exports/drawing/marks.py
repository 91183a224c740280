"""What is put on paper. The DXF and the PDF are both written from these marks, so they cannot differ.

A point is a complex number in mm of paper.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from springcad.calc.numerics import Points, points_of, xy
from springcad.calc.outline import Contour
from springcad.exports.drawing.lettering import ASCENT, DESCENT, NORMAL, width

ARROW = 3.0
"""The length of an arrowhead, in mm of paper."""
HATCH_SPACING = 2.0
"""The distance between section lines, in mm of paper."""


class Pen(NamedTuple):
    """A layer's line: weight in mm, DXF colour number, and the name of its dashes."""

    weight: float
    colour: int = 7
    linetype: str = "Continuous"


RED = 1
"""The DXF number of the colour red."""
DASHES = {"HIDDEN": (3.0, 1.0), "CENTER": (8.0, 1.0, 0.5, 1.0), "PHANTOM": (8.0, 1.0, 0.5, 1.0, 0.5, 1.0)}
LAYERS = {
    "BORDER": Pen(0.35),
    "FRAME": Pen(0.7),
    "TITLE": Pen(0.35),
    "VISIBLE": Pen(0.5),
    "THIN": Pen(0.25),
    "HIDDEN": Pen(0.25, 8, "HIDDEN"),
    "CENTRE": Pen(0.25, 8, "CENTER"),
    "PHANTOM": Pen(0.25, 8, "PHANTOM"),
    "HATCH": Pen(0.18, 8),
    "DIMENSIONS": Pen(0.25),
    "CALLOUTS": Pen(0.25),
    "TEXT": Pen(0.25),
    "TABLES": Pen(0.25),
    "DIAGRAM": Pen(0.35),
    "STAMP": Pen(0.7, RED),
}


class Box(NamedTuple):
    """An upright rectangle on paper."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: ArrayLike) -> Box:
        """The least box that holds the points."""
        spots = np.asarray(points)
        return cls(float(spots.real.min()), float(spots.imag.min()), float(spots.real.max()), float(spots.imag.max()))

    @property
    def width(self) -> float:
        """The size from left to right."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """The size from bottom to top."""
        return self.top - self.bottom

    @property
    def corner(self) -> complex:
        """The lower left corner."""
        return complex(self.left, self.bottom)

    @property
    def centre(self) -> complex:
        """The middle of the box."""
        return complex(self.left + self.right, self.bottom + self.top) / 2

    @property
    def corners(self) -> Points:
        """The four corners, anticlockwise from the lower left."""
        return self.corner + np.array([0, self.width, complex(self.width, self.height), 1j * self.height])

    def holds(self, point: complex) -> bool:
        """Whether a point is in the box or on its edge."""
        return self.left <= point.real <= self.right and self.bottom <= point.imag <= self.top

    def grown(self, margin: float) -> Box:
        """The box with a margin added on every side."""
        return Box(self.left - margin, self.bottom - margin, self.right + margin, self.top + margin)


@dataclass(frozen=True, eq=False)
class Stroke:
    """A polyline, with arcs where it has bulges."""

    points: Points
    layer: str
    closed: bool = False
    bulges: NDArray[np.float64] | None = None

    def flattened(self, tolerance: float = 0.01) -> Points:
        """Its corners with the arcs cut into chords. A closed stroke ends on its first point."""
        points = self.points
        if self.bulges is not None and self.bulges.any():
            contour = Contour(xy(points), self.bulges)
            points = points_of(contour.points(tolerance))
        return np.append(points, points[0]) if self.closed else points


def line(layer: str, *points: complex) -> Stroke:
    """An open polyline through the points."""
    return Stroke(np.array(points, dtype=complex), layer)


def rectangle(layer: str, box: Box) -> Stroke:
    """The outline of a box."""
    return Stroke(box.corners, layer, closed=True)


def circle(layer: str, centre: complex, radius: float) -> Stroke:
    """A circle, as two half arcs."""
    return Stroke(np.array([centre + radius, centre - radius], dtype=complex), layer, True, np.ones(2))


def arc(layer: str, centre: complex, radius: float, start: float, sweep: float) -> Stroke:
    """An arc that runs anticlockwise from ``start`` through ``sweep``, in radians."""
    bulge = np.tan(sweep / 8)
    points = centre + radius * np.exp(1j * (start + sweep * np.array([0, 0.5, 1])))
    return Stroke(points, layer, bulges=np.array([bulge, bulge, 0]))


@dataclass(frozen=True, eq=False)
class Fill:
    """A solid triangle or quadrilateral."""

    points: Points
    layer: str


def arrow(layer: str, tip: complex, heading: complex, length: float = ARROW) -> Fill:
    """An arrowhead that points along the unit vector ``heading``."""
    return Fill(tip - heading * length * np.array([0, 1 + 0.15j, 1 - 0.15j]), layer)


def dot(layer: str, centre: complex) -> Stroke:
    """A ring so small that its line fills it."""
    return circle(layer, centre, 0.25)


@dataclass(frozen=True, eq=False)
class Hatch:
    """Section lines at ``angle`` degrees, inside the first ring and outside the others."""

    rings: tuple[Points, ...]
    angle: float
    layer: str = "HATCH"


@dataclass(frozen=True)
class Label:
    """One line of text. ``at`` is on its baseline, the share ``align`` of the way along."""

    text: str
    at: complex
    height: float = NORMAL
    align: float = 0.0
    heading: complex = 1
    layer: str = "TEXT"

    @property
    def width(self) -> float:
        """The length of the text along its baseline."""
        return width(self.text, self.height)

    @property
    def start(self) -> complex:
        """Where the baseline starts."""
        return self.at - self.heading * self.align * self.width

    @property
    def middle(self) -> complex:
        """The middle of the text's capitals."""
        return self.start + self.heading * complex(self.width, self.height) / 2

    @property
    def corners(self) -> Points:
        """The four corners round the text, with its ascenders and descenders."""
        return self.start + self.heading * Box(0, -DESCENT * self.height, self.width, ASCENT * self.height).corners


@dataclass(frozen=True, eq=False)
class Dimension:
    """A dimension as it is drawn, with what a CAD program needs to draw it again.

    ``points`` are the two measured points and one on the dimension line (linear); the centre and a point on the arc
    (radius); two opposite points (diameter); or the ends of each ray and a point on the dimension arc (angle).
    """

    kind: Literal["linear", "radius", "diameter", "angle"]
    points: tuple[complex, ...]
    value: float
    """The true size, in mm or degrees."""
    template: str
    """The text with <> for the number, or nothing where a CAD program would print it otherwise."""
    name: str
    label: Label
    lines: tuple[Stroke | Fill, ...]
    heading: complex = 1
    layer: str = "DIMENSIONS"


Mark = Stroke | Fill | Hatch | Label | Dimension


def simple_marks(marks: Iterable[Mark]) -> Iterator[Stroke | Fill | Hatch | Label]:
    """The marks with each dimension taken apart."""
    for mark in marks:
        if isinstance(mark, Dimension):
            yield from (*mark.lines, mark.label)
        else:
            yield mark


def bounds(marks: Iterable[Mark]) -> Box:
    """The box round the marks."""
    spots = []
    for mark in simple_marks(marks):
        if isinstance(mark, Label):
            spots.append(mark.corners)
        elif not isinstance(mark, Hatch):
            spots.append(mark.flattened(0.1) if isinstance(mark, Stroke) else mark.points)
    return Box.around(np.concatenate(spots))


@dataclass(frozen=True, eq=False)
class Block:
    """Groups of marks, each with its shift, that move about the sheet as one and stay inside ``box``."""

    groups: tuple[tuple[complex, Sequence[Mark]], ...]
    box: Box

    @classmethod
    def of(cls, marks: Sequence[Mark], box: Box | None = None) -> Block:
        """A block of one group of marks, in ``box`` or else in their bounds."""
        return cls(((0j, marks),), box or bounds(marks))

    @classmethod
    def joined(cls, blocks: Sequence[Block]) -> Block:
        """One block of several, each where it lies."""
        box = Box.around([block.box.corners for block in blocks])
        return cls(tuple(group for block in blocks for group in block.groups), box)

    def moved(self, shift: complex) -> Block:
        """The block shifted on the sheet."""
        return Block(tuple((at + shift, marks) for at, marks in self.groups), Box.around(self.box.corners + shift))
