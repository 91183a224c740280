"""Finding the way for a leader: short, slanted, across few lines and no label, to a free place for its flag."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from springcad.calc.numerics import Points
from springcad.exports.drawing.board import CLEARANCE, FORBIDDEN, Board, paths
from springcad.exports.drawing.marks import Box

SLANTS = np.exp(1j * np.radians([angle for angle in range(15, 360, 15) if angle % 90]))
_LENGTHS = np.array([8.0, 12, 17, 23, 30])
"""The lengths of leader that are tried first, in mm of paper. Our own choice."""
_PER_LINE = 7.0
"""The cost of each line that a leader crosses, in mm of leader. Our own choice."""
_THROUGH_MATERIAL = 14.0
"""The cost of a leader that sets out through material, in mm of leader. Our own choice."""
_ROUNDS = 3
"""The most rounds of longer leaders that find a free place, before one that crosses a label is taken. Our own
choice."""


@dataclass(frozen=True)
class Flag:
    """The room at a leader's end: on a shoulder that starts ``drop`` above its foot, or else centred on the leader."""

    width: float
    height: float
    drop: float | None = None

    def corners(self, knees: Points, directions: Points) -> Points:
        """The lower left corner of the flag on each leader."""
        if self.drop is None:
            return knees + directions * self.width / 2 - complex(self.width, self.height) / 2
        return knees - self.width * (directions.real < 0) - 1j * self.drop


class Route(NamedTuple):
    """A leader from ``tip`` along the unit vector ``direction`` to ``knee``, and the box of its flag."""

    tip: complex
    direction: complex
    knee: complex
    box: Box


def _costs(board: Board, tips: Points, directions: Points, knees: Points) -> NDArray:
    """The cost of each leader: its length, its slant, and what it crosses."""
    slant = 4 * np.abs(np.abs(np.angle(directions**2)) / 2 - np.radians(52))
    crossings = board.crossing_cost(paths(tips + 0.7 * directions, knees), _PER_LINE)
    return np.abs(knees - tips) + slant + crossings + _THROUGH_MATERIAL * board.in_material(tips + 0.7 * directions)


def route(
    board: Board, tips: ArrayLike, directions: ArrayLike, flag: Flag, bias: ArrayLike = 0.0, shortest: float = 0.0
) -> Route:
    """The best of the leaders that leave each tip in its direction. ``bias`` is added to the cost of each.

    Longer ones are tried until one is free, as it must be once it has left the view.
    """
    starts, headings, extra = (array.ravel() for array in np.broadcast_arrays(tips, directions, bias))
    room = Box(0, 0, flag.width, flag.height)
    lengths = _LENGTHS - (_LENGTHS[0] - shortest if shortest else 0)
    found: list[tuple[float, Route]] = []
    while len(found) < _ROUNDS and not (found and found[-1][0] < FORBIDDEN):
        ways = np.repeat(np.arange(len(starts)), len(lengths))
        knees = starts[ways] + headings[ways] * np.resize(lengths, len(ways))
        corners = flag.corners(knees, headings[ways])
        free = board.is_free(corners[:, None] + room.grown(2 * CLEARANCE).corners)
        if free.any():
            ways, knees, corners = ways[free], knees[free], corners[free]
            costs = _costs(board, starts[ways], headings[ways], knees) + extra[ways]
            best = np.argmin(costs)
            box = Box.around(corners[best] + room.corners)
            found.append((costs[best], Route(starts[ways[best]], headings[ways[best]], knees[best], box)))
        lengths = lengths[-1] + (lengths - lengths[0] + 5) * 1.6
    return min(found, key=lambda option: option[0])[1]
