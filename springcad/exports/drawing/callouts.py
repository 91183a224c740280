"""Placing what hangs on a leader: radii, diameters, texts, balloons, tolerance frames, and the letters of views."""

from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Points
from springcad.exports.drawing.annotations import Callout, DetailMark, Radial, SectionLine, ToleranceFrame, worded
from springcad.exports.drawing.board import Board, polygons
from springcad.exports.drawing.dimensions import LAYER as DIMENSIONS
from springcad.exports.drawing.dimensions import LIFT
from springcad.exports.drawing.figure import Figure
from springcad.exports.drawing.leaders import SLANTS, Flag, Route, route
from springcad.exports.drawing.lettering import ASCENT, LARGE, NORMAL, PITCH, width, wrap
from springcad.exports.drawing.marks import (
    ARROW,
    Box,
    Dimension,
    Fill,
    Label,
    Mark,
    Stroke,
    arrow,
    circle,
    dot,
    line,
    rectangle,
)
from springcad.exports.drawing.units import Units

LAYER = "CALLOUTS"
_MARGIN = 1.0
"""The room at each end of a text on its shoulder, in mm of paper."""
_TEXT_ROOM = 80.0
"""The width at which a leader's text is wrapped, in mm of paper."""
_CELL = 6.0
"""The side of a datum's box, and of a tolerance frame's cell, in mm of paper."""
_SHOULDER = 3.0
"""The length of the level line into a tolerance frame, in mm of paper."""
_MOST_TIPS = 8
"""The most points that are tried as the tip of one leader. Our own choice."""
_OFF_THE_ARC = 500.0
"""The cost of an arrow that lands where its arc is not drawn, in mm of leader. Our own choice."""
_FORESHORTENED = 12.0
"""The length given to a radius whose centre is off the view, or a CAD program would draw it off the sheet."""
# The symbols of ISO 1101 as polylines about the middle of their cell.
_SYMBOLS: dict[str, list[list[complex]]] = {
    "straightness": [[-2, 2]],
    "flatness": [[-2.2 - 1j, 1 - 1j, 2.2 + 1j, -1 + 1j, -2.2 - 1j]],
    "parallelism": [[-1.7 - 1.7j, 0.1 + 1.7j], [-0.1 - 1.7j, 1.7 + 1.7j]],
    "perpendicularity": [[-2 - 1.7j, 2 - 1.7j], [-1.7j, 1.7j]],
    "runout": [[-1.2 - 1.9j, 1.2 + 1.9j], [-0.2 + 0.7j, 1.2 + 1.9j, 0.7 + 0.1j, -0.2 + 0.7j]],
}


def _shoulder_flag(lines: list[str]) -> Flag:
    """The room that lines of text take on a leader's shoulder."""
    return Flag(max(map(width, lines)) + 2 * _MARGIN, LIFT + NORMAL * (ASCENT + PITCH * (len(lines) - 1)), 0.0)


def _shoulder(layer: str, way: Route, start: complex) -> Stroke:
    """A leader from ``start``, with the level shoulder under its text."""
    return line(layer, start, way.knee, way.knee + np.copysign(way.box.width, way.direction.real))


def _centred(text: str, middle: complex, height: float = NORMAL) -> Label:
    """A label centred on a point."""
    return Label(text, middle - 0.5j * height, height, 0.5, layer=LAYER)


def _tips(points: Points, figure: Figure) -> Points:
    """A few of the points that the view shows, on paper, for a leader to start from."""
    shown = points[figure.shown(points)]
    return figure.on_paper(shown[:: -(-len(shown) // _MOST_TIPS)])


def _terminator(way: Route, board: Board) -> Stroke | Fill:
    """A dot within an outline, or an arrow on one."""
    if board.in_material(way.tip + 0.05 * np.array([1, 1j, -1, -1j])).all():
        return dot(LAYER, way.tip)
    return arrow(LAYER, way.tip, -way.direction)


class _RadialRoute(NamedTuple):
    """The leader of a radius or a diameter."""

    leader: Route
    ray: complex
    """The unit vector from the centre to its tip."""


def _radial_route(asked: Radial, text: str, figure: Figure, board: Board) -> _RadialRoute:
    """Route the leader of a radius or a diameter. Its tip lies where the arc is drawn."""
    shares = np.linspace(0.1, 0.9, 9)
    rays = SLANTS if asked.across else np.exp(1j * (asked.start + asked.sweep * shares))
    points = asked.centre + asked.radius * rays
    tips = figure.on_paper(points)
    undrawn = _OFF_THE_ARC * ~(board.on_geometry(tips) & figure.shown(points))
    if asked.across:
        undrawn = undrawn + np.roll(undrawn, len(rays) // 2) / 2
        way = route(board, tips, rays, _shoulder_flag([text]), undrawn)
    else:
        way = route(board, tips, [rays, -rays], _shoulder_flag([text]), undrawn + 6 * np.abs(shares - 0.5))
    return _RadialRoute(way, rays[np.argmin(np.abs(tips - way.tip))])


def place_radial(asked: Radial, figure: Figure, board: Board, units: Units) -> None:
    """Draw a radius or a diameter where its label is free."""
    value = 2 * asked.radius if asked.across else asked.radius
    radius = asked.radius * figure.scale
    text, template = worded(value, "Ø" if asked.across else "R", asked.wording, units)
    way, ray = _radial_route(asked, text, figure, board)
    start = way.tip - value * figure.scale * ray
    lines: tuple[Stroke | Fill, ...]
    if asked.across and radius > 1.5 * ARROW and board.on_geometry(np.array([start])).all():
        lines = _shoulder(DIMENSIONS, way, start), arrow(DIMENSIONS, way.tip, ray), arrow(DIMENSIONS, start, -ray)
    else:
        lines = _shoulder(DIMENSIONS, way, way.tip), arrow(DIMENSIONS, way.tip, -way.direction)
    if not figure.box.grown(_FORESHORTENED).holds(start):
        start = way.tip - _FORESHORTENED * ray
    label = Label(text, way.box.corner + complex(_MARGIN, LIFT), layer=DIMENSIONS)
    name = asked.wording.get("name", "")
    board.add(
        Dimension("diameter" if asked.across else "radius", (start, way.tip), value, template, name, label, lines)
    )


def place_text(text: str, tips: Points, board: Board) -> None:
    """Draw a text on a leader from the best of ``tips``."""
    lines = wrap(text, _TEXT_ROOM)
    way = route(board, tips[:, None], SLANTS, _shoulder_flag(lines))
    board.add(_shoulder(LAYER, way, way.tip), _terminator(way, board))
    for row, words in enumerate(reversed(lines)):
        board.add(Label(words, way.box.corner + complex(_MARGIN, LIFT + row * PITCH * NORMAL), layer=LAYER))


def _add_boxed(board: Board, way: Route, *marks: Mark) -> None:
    """Draw a leader's marks, and keep the whole box of its flag free from then on."""
    board.add(*marks)
    board.labels.append(polygons(way.box.corners))


def _place_balloon(text: str, tips: Points, board: Board) -> None:
    """Draw an item's balloon on a leader from the best of ``tips``."""
    diameter = max(8.0, width(text) + 3.5)
    way = route(board, tips[:, None], SLANTS, Flag(diameter, diameter))
    ring, leader = circle(LAYER, way.box.centre, diameter / 2), line(LAYER, way.tip, way.knee)
    _add_boxed(board, way, ring, leader, _terminator(way, board), _centred(text, way.box.centre))


def _place_datum(letter: str, tips: Points, board: Board) -> None:
    """Draw a datum's boxed letter and its foot at the best of ``tips``."""
    way = route(board, tips[:, None], np.array([1, 1j, -1, -1j]), Flag(_CELL, _CELL))
    foot = Fill(way.tip + way.direction * np.array([1.5j, -1.5j, 2.6]), LAYER)
    leader = line(LAYER, way.tip, way.knee)
    _add_boxed(board, way, foot, leader, rectangle(LAYER, way.box), _centred(letter, way.box.centre))


def place_callout(asked: Callout, figure: Figure, board: Board) -> None:
    """Draw a text, a balloon or a datum letter where it is free."""
    place = {"text": place_text, "balloon": _place_balloon, "datum": _place_datum}[asked.kind]
    place(asked.text, _tips(asked.points, figure), board)


def place_frame(asked: ToleranceFrame, figure: Figure, board: Board, units: Units) -> None:
    """Draw a tolerance frame, in lines and text because many viewers show nothing for a TOLERANCE entity."""
    texts = [units.length(asked.tolerance), *filter(None, [asked.datum])]
    edges = np.cumsum([0, _CELL, *(max(_CELL, width(text) + 3) for text in texts)])
    tips = _tips(asked.points, figure)[:, None]
    directions = np.concatenate([[1j, -1j, 1, -1], SLANTS])
    flag = Flag(edges[-1] + _SHOULDER, _CELL, _CELL / 2)
    way = route(board, tips, directions, flag, np.where(np.arange(len(directions)) < 4, 0, 40))
    side = -1 if way.direction.real < 0 else 1
    left = way.box.corner + _SHOULDER * (side > 0)
    middles = left + (edges[:-1] + edges[1:] + 1j * _CELL) / 2
    _add_boxed(
        board,
        way,
        line(LAYER, way.tip, way.knee, way.knee + side * _SHOULDER),
        arrow(LAYER, way.tip, -way.direction),
        rectangle(LAYER, Box.around([left, left + complex(edges[-1], _CELL)])),
        *(line(LAYER, left + edge, left + complex(edge, _CELL)) for edge in edges[1:-1]),
        *(line(LAYER, *(middles[0] + point for point in stroke)) for stroke in _SYMBOLS[asked.characteristic]),
        *(_centred(text, middle) for text, middle in zip(texts, middles[1:], strict=True)),
    )


def _letter_flag(letter: str) -> Flag:
    """The room that the letter of a section or a detail takes."""
    return Flag(max(width(letter, LARGE), 1.4 * LARGE), 1.7 * LARGE)


class _CuttingPlane(NamedTuple):
    """A cutting plane on paper."""

    ends: Points
    outwards: Points
    """The way out of the part at each end."""
    sight: complex
    """The direction in which the section is seen."""


def _section_ends(asked: SectionLine, figure: Figure) -> _CuttingPlane:
    """Put a cutting plane on paper."""
    ends = figure.on_paper([asked.start, asked.end])
    along = (ends[1] - ends[0]) / abs(ends[1] - ends[0])
    return _CuttingPlane(ends, along * np.array([-1, 1]), 1j * along)


def draw_section_line(asked: SectionLine, figure: Figure, board: Board) -> None:
    """Draw a cutting plane with its thick ends and its arrows."""
    ends, outwards, sight = _section_ends(asked, figure)
    board.add(line("CENTRE", *(ends + 2 * outwards)))
    for point, outward in zip(ends, outwards, strict=True):
        tip, thick = point + 5 * outward, line("VISIBLE", point + 2 * outward, point + 7 * outward)
        board.add(thick, line(LAYER, tip, tip - 7 * sight), arrow(LAYER, tip, sight))


def letter_section_line(asked: SectionLine, figure: Figure, board: Board) -> None:
    """Put a section's letter beside each end of its cutting plane."""
    ends, outwards, sight = _section_ends(asked, figure)
    for point, outward in zip(ends, outwards, strict=True):
        starts = point + 5 * outward - sight * np.array([5, 6, 0, 0])
        directions = [outward, -sight, sight, outward]
        way = route(board, starts, directions, _letter_flag(asked.letter), [0, 1, 2, 2], shortest=2.0)
        board.add(_centred(asked.letter, way.box.centre, LARGE))


def draw_detail_mark(asked: DetailMark, figure: Figure, board: Board) -> None:
    """Draw the circle round a detail."""
    board.add(circle("THIN", figure.point(asked.centre), asked.radius * figure.scale))


def letter_detail_mark(asked: DetailMark, figure: Figure, board: Board) -> None:
    """Put a detail's letter on a leader from its circle."""
    rim = figure.point(asked.centre) + asked.radius * figure.scale * SLANTS
    way = route(board, rim, SLANTS, _letter_flag(asked.letter), shortest=4.0)
    board.add(line(LAYER, way.tip, way.knee), _centred(asked.letter, way.box.centre, LARGE))
