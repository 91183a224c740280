"""Placing linear and angular dimensions. Each takes the cheapest of many places at which its label is free."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from springcad.exports.drawing.annotations import Angular, Linear, worded
from springcad.exports.drawing.board import CLEARANCE, FORBIDDEN, Board, hits, paths, polygons
from springcad.exports.drawing.figure import Figure
from springcad.exports.drawing.lettering import ASCENT, DESCENT, NORMAL, width
from springcad.exports.drawing.marks import ARROW, Box, Dimension, Fill, Label, Stroke, arc, arrow, line
from springcad.exports.drawing.units import Units

LAYER = "DIMENSIONS"
FIRST_TIER = 9.0
"""The distance from the part to the nearest dimension line, in mm of paper."""
TIER = 7.0
"""The distance between neighbouring dimension lines, in mm of paper."""
GAP = 0.8
"""How far from the part an extension line starts, in mm of paper."""
BEYOND = 1.5
"""How far past the dimension line an extension line ends, in mm of paper."""
LIFT = 1.4
"""The height of a text's baseline above its dimension line or shoulder, in mm of paper."""
_TAIL = ARROW + 2
"""How far a dimension line runs past an end whose arrow is outside, in mm of paper."""
_TIERS_AT_ONCE = 5
"""The tiers that each round of the search for a free place adds. Our own choice."""


def text_box(text: str) -> Box:
    """The room for a text that is centred on the origin of its baseline."""
    half = width(text) / 2
    return Box(-half, -DESCENT * NORMAL, half, ASCENT * NORMAL).grown(CLEARANCE)


def _extension(point: complex, foot: complex) -> list[Stroke]:
    """The extension line from a point of the part to its foot on the dimension line, if there is room for one."""
    if abs(foot - point) <= GAP:
        return []
    outward = (foot - point) / abs(foot - point)
    return [line(LAYER, point + GAP * outward, foot + BEYOND * outward)]


class _LabelPlaces(NamedTuple):
    """Places along a dimension line for the middle of its label."""

    along: NDArray
    costs: NDArray
    """The cost of each, in tiers."""


@dataclass(frozen=True)
class _Run:
    """A linear dimension on paper, in axes along its text (which reads from below or from the right) and above it."""

    asked: Linear
    heading: complex
    start: complex
    end: complex
    outward: float
    base: float

    @classmethod
    def of(cls, asked: Linear, figure: Figure, box: Box) -> "_Run":
        """Put a dimension on paper. ``box`` is that of the view, which it stands outside unless it is ``near``."""
        heading = asked.side * 1j
        if heading.real < -1e-9 or (heading.real < 1e-9 and heading.imag < 0):
            heading = -heading
        start, end = sorted((figure.point(point) / heading for point in (asked.start, asked.end)), key=np.real)
        outward = float(np.sign((asked.side / heading).imag))
        beside = [start, end] if asked.near else [start, end, *(box.corners / heading)]
        return cls(asked, heading, start, end, outward, max(outward * point.imag for point in beside))

    @property
    def length(self) -> float:
        """The length of the dimension on paper."""
        return self.end.real - self.start.real

    @property
    def tail(self) -> float:
        """How far the line runs past its ends: the arrows go outside where there is no room between."""
        return _TAIL if self.length < 2 * ARROW + 1.5 else 0.0

    def level(self, tier: NDArray | float) -> NDArray:
        """The height of the dimension line on each tier."""
        return self.outward * (self.base + FIRST_TIER + TIER * np.asarray(tier))

    def reserved(self, tiers: int) -> list[shapely.Geometry]:
        """Where the extension lines may come to run."""
        ends = np.array([self.start, self.end])
        far = ends.real + 1j * self.level(0.3 if self.asked.near else tiers)
        return list(paths(ends * self.heading, far * self.heading))

    def spots(self, half: float, reach: int) -> _LabelPlaces:
        """Places along the line for the middle of a label, and their costs in tiers."""
        middle, slack = self.start.real + self.length / 2, self.length / 2 - half - 0.3
        shares = np.array([0, -0.3, 0.3, -0.6, 0.6, -0.9, 0.9] if slack > 0 and not self.tail else [])
        steps = np.repeat(np.arange(4 * reach), 2)
        beyond = (self.length / 2 + half + (ARROW if self.tail else 1) + 4 * steps) * np.resize([1, -1], len(steps))
        # LibreCAD pushes a label that does not fit further along its line, so the near end is the safer one.
        costs = [0.6 * np.abs(shares), (1.5 if len(shares) else 0) + 0.35 * steps + 0.01 * (beyond > 0)]
        return _LabelPlaces(middle + np.concatenate([shares * slack, beyond]), np.concatenate(costs))


class _LinearPlace(NamedTuple):
    """Where a linear dimension stands, in the axes of its text."""

    label: complex
    """The label's place on the dimension line."""
    first: float
    """Where that line starts."""
    last: float
    """Where it ends."""


def _best_place(run: _Run, room: Box, board: Board, bands: list, reserved: list) -> _LinearPlace:
    """Find the cheapest free place for a linear dimension."""
    for reach in count(1):
        spots, costs = run.spots(room.right, reach)
        tiers = np.repeat(np.arange(_TIERS_AT_ONCE * reach), len(spots))
        spots, costs = np.resize(spots, len(tiers)), np.resize(costs, len(tiers)) + tiers
        level = 1j * run.level(tiers)
        first = np.minimum(run.start.real - run.tail, spots - room.right + CLEARANCE)
        last = np.maximum(run.end.real + run.tail, spots + room.right - CLEARANCE)
        lines = paths((first + 0.1 + level) * run.heading, (last - 0.1 + level) * run.heading)
        free = board.is_free(((spots + level + 1j * LIFT)[:, None] + room.corners) * run.heading, reserved)
        free &= hits(lines, bands + board.labels) == 0
        if free.any():
            for point in (run.start, run.end):
                extensions = paths(point * run.heading, (point.real + level) * run.heading)
                costs = costs + FORBIDDEN * hits(extensions, board.labels)
            best = np.argmin(np.where(free, costs + 0.3 * hits(lines, board.material), np.inf))
            return _LinearPlace(spots[best] + level[best], first[best], last[best])
    raise AssertionError


def _draw_linear(run: _Run, board: Board, units: Units, bands: list, reserved: list) -> None:
    """Draw one linear dimension, and add the band that its line takes to ``bands``."""
    text, template = worded(run.asked.value, "", run.asked.wording, units)
    spot, first, last = _best_place(run, text_box(text), board, bands, reserved)
    level, heading = 1j * spot.imag, run.heading
    start, end = run.start * heading, run.end * heading
    feet = (run.start.real + level) * heading, (run.end.real + level) * heading
    pointing = heading if run.tail else -heading
    lines: list[Stroke | Fill] = [
        *_extension(start, feet[0]),
        *_extension(end, feet[1]),
        line(LAYER, (first + level) * heading, (last + level) * heading),
        arrow(LAYER, feet[0], pointing),
        arrow(LAYER, feet[1], -pointing),
    ]
    label = Label(text, (spot + 1j * LIFT) * heading, NORMAL, 0.5, heading, LAYER)
    name = run.asked.wording.get("name", "")
    board.add(Dimension("linear", (start, end, feet[1]), run.asked.value, template, name, label, tuple(lines), heading))
    bands.append(polygons(Box(first + 0.1, spot.imag - 3, last - 0.1, spot.imag + 3).corners * heading))


def place_linear(asked: Sequence[Linear], figure: Figure, board: Board, units: Units) -> None:
    """Draw a view's linear dimensions.

    Short dimensions go innermost, and no label goes where a later one's extension lines may run.
    """
    box = board.box
    runs = sorted((_Run.of(one, figure, box) for one in asked), key=lambda run: (not run.asked.near, run.length))
    reserved = [run.reserved(len(runs) + _TIERS_AT_ONCE) for run in runs]
    bands: dict[complex, list] = {}
    for index, run in enumerate(runs):
        later = [path for both in reserved[index + 1 :] for path in both]
        _draw_linear(run, board, units, bands.setdefault(run.heading, []), later)


class _AngularPlace(NamedTuple):
    """Where an angular dimension stands."""

    radius: float
    """The radius of its arc."""
    label: complex
    """The middle of its label."""


def _best_arc(vertex: complex, least: float, start: float, sweep: float, room: Box, board: Board) -> _AngularPlace:
    """Find the cheapest free place for an angular dimension."""
    shares = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.0, 1.0])
    for reach in count(1):
        radii = np.repeat(least + 5.0 * np.arange(8 * reach), len(shares))
        share = np.resize(shares, len(radii))
        rays = np.exp(1j * (start + sweep * share))
        standoff = 0.8 + np.abs(rays.real) * room.width / 2 + np.abs(rays.imag) * room.height / 2
        middles = vertex + rays * (radii + standoff + BEYOND * (radii * sweep < room.width + 2))
        free = board.is_free(middles[:, None] + room.corners - room.centre)
        if free.any():
            rim = [vertex + radii * np.exp(1j * angle) for angle in start + np.linspace(0, sweep, 9)]
            legs = vertex + (least - FIRST_TIER) * np.exp(1j * (start + np.array([0, sweep])))
            costs = radii + 30 * np.abs(share - 0.5) + board.crossing_cost(paths(legs[0], *rim, legs[1]), 2.0)
            best = np.argmin(np.where(free, costs, np.inf))
            return _AngularPlace(radii[best], middles[best])
    raise AssertionError


def place_angular(asked: Angular, figure: Figure, board: Board, units: Units) -> None:
    """Draw an angular dimension where its label is free."""
    rays = asked.start - asked.vertex, asked.end - asked.vertex
    start, sweep = float(np.angle(rays[0])), float(np.angle(rays[1] / rays[0]) % (2 * np.pi))
    vertex = figure.point(asked.vertex)
    points = [vertex + ray * figure.scale for ray in rays]
    text, template = worded(np.degrees(sweep), "°", asked.wording, units)
    room = text_box(text)
    radius, middle = _best_arc(vertex, max(map(abs, rays)) * figure.scale + FIRST_TIER, start, sweep, room, board)
    tail = _TAIL / radius if radius * sweep < 2 * ARROW + 1.5 else 0.0
    lines: list[Stroke | Fill] = [arc(LAYER, vertex, radius, start - tail, sweep + 2 * tail)]
    for point, turn in zip(points, (1, -1) if tail else (-1, 1), strict=True):
        ray = (point - vertex) / abs(point - vertex)
        heading = ray * 1j * turn * np.exp(-0.5j * turn * ARROW / radius)
        lines += [*_extension(point, vertex + radius * ray), arrow(LAYER, vertex + radius * ray, heading)]
    label = Label(text, middle - room.centre, NORMAL, 0.5, layer=LAYER)
    defining = (vertex, points[0], vertex, points[1], vertex + radius * np.exp(1j * (start + sweep / 2)))
    name = asked.wording.get("name", "")
    board.add(Dimension("angle", defining, float(np.degrees(sweep)), template, name, label, tuple(lines)))
