"""A view as a family describes it. Coordinates are the part's own, in mm; angles are in degrees."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import radians
from typing import Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Points, points_of
from springcad.calc.outline import Contour, Outline
from springcad.exports.drawing.annotations import (
    Angular,
    Annotation,
    Callout,
    Characteristic,
    DetailMark,
    Linear,
    Radial,
    SectionLine,
    ToleranceFrame,
    Wording,
)
from springcad.exports.drawing.marks import Stroke, arc

Style = Literal["visible", "thin", "hidden", "centre", "phantom"]
Side = Literal["left", "right", "above", "below"]
SIDES: dict[str, complex] = {"left": -1, "right": 1, "above": 1j, "below": -1j}
_NOTHING = 1e-6
"""A dimension smaller than this is left out, in mm or radians."""


def _point(pair: ArrayLike) -> complex:
    """Convert a pair (x, y) to x + iy."""
    return complex(points_of(pair))


def _points(pairs: ArrayLike) -> Points:
    """Convert one pair (x, y) or several to an array of x + iy."""
    return np.atleast_1d(points_of(pairs))


def _sweep(start: float, end: float) -> float:
    """The angle anticlockwise from one direction to another, in radians. Equal ones give a whole turn."""
    return radians((end - start) % 360 or 360)


class ViewCircle(NamedTuple):
    """A circle in a view, such as that round a detail."""

    centre: ArrayLike
    radius: float


@dataclass(frozen=True, eq=False)
class Region:
    """Material, which labels keep off. ``hatch`` is the angle of its section lines."""

    rings: tuple[Stroke, ...]
    hatch: float | None


@dataclass(eq=False)
class View:
    """Lines, dimensions and callouts. The first view of a sheet is its front view."""

    title: str = ""
    _: KW_ONLY
    seen_from: Side | None = None
    """Makes this a projection of the front view, with which it shares x (above, below) or y (left, right)."""
    size: float | None = None
    """Gives the view a standard scale of its own, at which it is at most this large on paper."""
    breaks: Sequence[tuple[float, float]] = ()
    """Ranges of x to leave out."""
    crop: tuple[ArrayLike, float] | None = None
    """The centre and radius of the only part to show."""
    strokes: list[Stroke] = field(default_factory=list, init=False)
    regions: list[Region] = field(default_factory=list, init=False)
    centre_lines: list[tuple[complex, complex]] = field(default_factory=list, init=False)
    annotations: list[Annotation] = field(default_factory=list, init=False)

    def outline(self, shape: Outline | Contour, style: Style = "visible", hatch: float | None = None) -> None:
        """Draw a closed shape. A visible one is material."""
        contours = shape.contours if isinstance(shape, Outline) else (shape,)
        rings = tuple(Stroke(_points(ring.vertices), style.upper(), True, ring.bulges) for ring in contours)
        self.strokes += rings
        if style == "visible" or hatch is not None:
            self.regions.append(Region(rings, hatch))

    def line(self, points: ArrayLike, style: Style = "visible", bulges: ArrayLike | None = None) -> None:
        """Draw an open polyline, with a bulge for each segment if it has arcs."""
        corners = _points(points)
        bent = None if bulges is None else np.append(np.asarray(bulges, dtype=float)[: len(corners) - 1], 0.0)
        self.strokes.append(Stroke(corners, style.upper(), bulges=bent))

    def arc(self, centre: ArrayLike, radius: float, start: float, end: float, style: Style = "visible") -> None:
        """Draw an arc anticlockwise from ``start`` to ``end``."""
        self.strokes.append(arc(style.upper(), _point(centre), radius, radians(start), _sweep(start, end)))

    def centre_line(self, start: ArrayLike, end: ArrayLike) -> None:
        """Draw a centre line, which runs a little past both points."""
        self.centre_lines.append((_point(start), _point(end)))

    def centre_mark(self, centre: ArrayLike, diameter: float) -> None:
        """Draw the crossed centre lines of a circle."""
        middle = _point(centre)
        self.centre_lines += [(middle - reach, middle + reach) for reach in (diameter / 2, 0.5j * diameter)]

    def section_line(self, start: ArrayLike, end: ArrayLike, letter: str) -> None:
        """A cutting plane, whose arrows look to the left of the way from ``start`` to ``end``."""
        self.annotations.append(SectionLine(_point(start), _point(end), letter))

    def detail_mark(self, centre: ArrayLike, radius: float, letter: str) -> None:
        """The circle round what another view enlarges."""
        self.annotations.append(DetailMark(_point(centre), radius, letter))

    def _linear(self, start: ArrayLike, end: ArrayLike, side: complex, near: bool, wording: Wording) -> None:
        """Ask for a linear dimension, unless it measures nothing."""
        dimension = Linear(_point(start), _point(end), side, near, wording)
        if dimension.value > _NOTHING:
            self.annotations.append(dimension)

    def horizontal(
        self,
        start: ArrayLike,
        end: ArrayLike,
        side: Literal["above", "below"] = "below",
        near: bool = False,
        **wording: Unpack[Wording],
    ) -> None:
        """Dimension the distance along x. It stands outside the whole view, or with ``near`` beside its points."""
        self._linear(start, end, SIDES[side], near, wording)

    def vertical(
        self,
        start: ArrayLike,
        end: ArrayLike,
        side: Literal["left", "right"] = "left",
        near: bool = False,
        **wording: Unpack[Wording],
    ) -> None:
        """Dimension the distance along y. It stands outside the whole view, or with ``near`` beside its points."""
        self._linear(start, end, SIDES[side], near, wording)

    def aligned(self, start: ArrayLike, end: ArrayLike, **wording: Unpack[Wording]) -> None:
        """Dimension the straight distance. It stands to the left of the way from ``start`` to ``end``."""
        if step := _point(end) - _point(start):
            self._linear(start, end, 1j * step / abs(step), True, wording)

    def radius(self, centre: ArrayLike, radius: float, start: float, end: float, **wording: Unpack[Wording]) -> None:
        """Dimension a radius. Its arrow lands on the arc that runs anticlockwise from ``start`` to ``end``."""
        sweep = 0.0 if start == end else _sweep(start, end)
        if radius > _NOTHING:
            self.annotations.append(Radial(_point(centre), radius, radians(start), sweep, False, wording))

    def diameter(self, centre: ArrayLike, diameter: float, **wording: Unpack[Wording]) -> None:
        """Dimension a circle's diameter."""
        if diameter > _NOTHING:
            self.annotations.append(Radial(_point(centre), diameter / 2, 0.0, 2 * np.pi, True, wording))

    def angle(self, vertex: ArrayLike, start: ArrayLike, end: ArrayLike, **wording: Unpack[Wording]) -> None:
        """Dimension the angle anticlockwise from the ray through ``start`` to that through ``end``.

        Its arc lies beyond both points.
        """
        angle = Angular(_point(vertex), _point(start), _point(end), wording)
        if abs(np.angle((angle.end - angle.vertex) / (angle.start - angle.vertex))) > _NOTHING:
            self.annotations.append(angle)

    def leader(self, point: ArrayLike, text: str) -> None:
        """Put a text on a leader. ``point`` may be several points, of which the clearest is taken."""
        self.annotations.append(Callout(_points(point), "text", text))

    def balloon(self, point: ArrayLike, item: int | str) -> None:
        """Put an item's number in a balloon, on a leader from the clearest of the points."""
        self.annotations.append(Callout(_points(point), "balloon", str(item)))

    def datum(self, point: ArrayLike, letter: str) -> None:
        """Mark a datum with its letter, at the clearest of the points."""
        self.annotations.append(Callout(_points(point), "datum", letter))

    def tolerance_frame(
        self, point: ArrayLike, characteristic: Characteristic, tolerance: float, datum: str = ""
    ) -> None:
        """State a geometrical tolerance of ISO 1101, at the clearest of the points."""
        self.annotations.append(ToleranceFrame(_points(point), characteristic, tolerance, datum))
