"""From described views to finished blocks, at standard scales and in the places that the projection gives them."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from springcad.exports.drawing import annotations, callouts
from springcad.exports.drawing.board import Board
from springcad.exports.drawing.dimensions import place_angular, place_linear
from springcad.exports.drawing.figure import Figure
from springcad.exports.drawing.lettering import LARGE, printable
from springcad.exports.drawing.marks import Block, Label
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import SIDES, View

SCALES = (50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100, 1 / 200, 1 / 500)
"""The series of ISO 5455, largest first."""
_BETWEEN_VIEWS = 12.0
"""The gap between a view and its projection, in mm of paper."""
_ATTEMPTS = 20
"""The most times that a view is annotated afresh to keep lines off its labels. Our own choice."""
_Kind = TypeVar("_Kind")


def scale_text(scale: float) -> str:
    """Write a scale as a ratio.

    >>> scale_text(0.2), scale_text(1), scale_text(5)
    ('1:5', '1:1', '5:1')
    """
    return f"{scale:.0f}:1" if scale >= 1 else f"1:{1 / scale:.0f}"


def own_scale(view: View, size: float) -> float:
    """The largest standard scale at which the view is no larger than ``size``."""
    box = Figure(view, 1.0).box
    return next((scale for scale in SCALES if scale * max(box.width, box.height) <= size), SCALES[-1])


def _annotate(figure: Figure, board: Board, units: Units) -> None:
    """Draw every annotation of a view. What has least freedom goes first."""

    def each(kind: type[_Kind]) -> list[_Kind]:
        """The view's annotations of one kind."""
        return [asked for asked in figure.view.annotations if isinstance(asked, kind)]

    for detail in each(annotations.DetailMark):
        callouts.draw_detail_mark(detail, figure, board)
    for section in each(annotations.SectionLine):
        callouts.draw_section_line(section, figure, board)
    place_linear(each(annotations.Linear), figure, board, units)
    for section in each(annotations.SectionLine):
        callouts.letter_section_line(section, figure, board)
    for angle in each(annotations.Angular):
        place_angular(angle, figure, board, units)
    for radial in sorted(each(annotations.Radial), key=lambda radial: radial.sweep):
        callouts.place_radial(radial, figure, board, units)
    for frame in each(annotations.ToleranceFrame):
        callouts.place_frame(frame, figure, board, units)
    for callout in sorted(each(annotations.Callout), key=lambda callout: np.ptp(callout.points.real)):
        callouts.place_callout(callout, figure, board)
    for detail in each(annotations.DetailMark):
        callouts.letter_detail_mark(detail, figure, board)


def _annotated(figure: Figure, units: Units) -> Board:
    """Draw a view with its annotations.

    If a line has to cross a label, start again with that line's way kept free of labels.
    """
    geometry, material = figure.marks(), [piece for piece, _ in figure.material]
    reserved: list = []
    for _ in range(_ATTEMPTS):
        board = Board(geometry, material, reserved)
        _annotate(figure, board, units)
        if not (crossing := board.lines_through_labels()):
            break
        reserved += crossing
    return board


def drafted(figure: Figure, units: Units, sheet_scale: float) -> Block:
    """The view with its dimensions, callouts and title."""
    board = _annotated(figure, units)
    title = figure.view.title
    if figure.scale != sheet_scale:
        title = f"{title} ({scale_text(figure.scale)})"
    if title:
        board.add(Label(printable(title), complex(figure.box.centre.real, board.box.top + 4), LARGE, 0.5))
    return Block.of(board.marks, board.box)


def projected(views: Sequence[View], blocks: Sequence[Block], third_angle: bool) -> Block:
    """The front view with its projections round it. In first angle, each lies opposite the side it is seen from."""
    group = blocks[0]
    for view, block in zip(views[1:], blocks[1:], strict=True):
        side = SIDES[view.seen_from or ""] * (1 if third_angle else -1)
        clear = (group.box.corners / side).real.max() - (block.box.corners / side).real.min()
        group = Block.joined([group, block.moved(side * (clear + _BETWEEN_VIEWS))])
    return group
