"""What has been drawn of a view so far, so that the next label can be put where nothing is."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from springcad.calc.numerics import Points, xy
from springcad.exports.drawing.marks import Box, Fill, Label, Mark, Stroke, simple_marks

CLEARANCE = 0.5
"""The room kept free round every label, in mm of paper."""
FORBIDDEN = 1e4
"""The cost of a line through a label. Other costs are in mm of leader."""
_CHORD_ERROR = 0.1
"""How far the chords that stand for an arc on the board may lie from it, in mm of paper."""


def polygons(corners: ArrayLike) -> Any:
    """A polygon for each row of corners."""
    return shapely.polygons(xy(corners))


def paths(*points: ArrayLike) -> NDArray:
    """A polyline for each set of corners."""
    return shapely.linestrings(xy(np.stack(np.broadcast_arrays(*points), axis=-1)))


def hits(candidates: NDArray, obstacles: Sequence[shapely.Geometry]) -> NDArray[np.int64]:
    """How many obstacles each candidate touches."""
    touched = shapely.STRtree(candidates).query(np.array(obstacles, dtype=object), predicate="intersects")[1]
    return np.bincount(touched, minlength=len(candidates))


class Board:
    """Marks, and the room that they take. No label is ever put on another, on a line or on material."""

    def __init__(
        self, marks: Iterable[Mark], material: Sequence[shapely.Polygon] = (), reserved: Sequence = ()
    ) -> None:
        self.marks: list[Mark] = []
        self.material = [shapely.union_all(material)]
        self.reserved = list(reserved)
        self._texts: list[shapely.Geometry] = []
        self.lines: list[shapely.Geometry] = []
        self.labels: list[shapely.Geometry] = []
        self.add(*marks)
        # One prepared obstacle is much quicker to test against than the many long lines of a leaf pack.
        self._geometry = shapely.multilinestrings(self.lines)
        self._merged = len(self.lines)
        shapely.prepare([self._geometry, *self.material])

    def add(self, *marks: Mark) -> None:
        """Draw marks, and record the room that they take."""
        self.marks += marks
        for mark in simple_marks(marks):
            if isinstance(mark, Label):
                self._texts.append(polygons(mark.corners))
                self.labels.append(self._texts[-1])
            elif isinstance(mark, Stroke):
                self.lines.append(shapely.linestrings(xy(mark.flattened(_CHORD_ERROR))))
            elif isinstance(mark, Fill):
                self.lines.append(polygons(mark.points).exterior)

    @property
    def box(self) -> Box:
        """The box round all that is drawn."""
        return Box(*shapely.total_bounds(self.lines + self.labels).tolist())

    def is_free(self, corners: Points, reserved: Sequence[shapely.Geometry] = ()) -> NDArray[np.bool_]:
        """For each row of four corners, whether a label may go there."""
        drawn = [self._geometry, *self.lines[self._merged :], *self.labels]
        return hits(polygons(corners), [*drawn, *self.material, *self.reserved, *reserved]) == 0

    def lines_through_labels(self) -> list[shapely.Geometry]:
        """Lines that found no way round the labels which were there before them."""
        lines = np.array(self.lines)
        return list(lines[hits(lines, self._texts) > 0])

    def on_geometry(self, points: Points) -> NDArray[np.bool_]:
        """For each point, whether it lies on a line of the part."""
        return shapely.dwithin(self._geometry, shapely.points(xy(points)), 1.5 * _CHORD_ERROR)

    def in_material(self, points: Points) -> NDArray[np.bool_]:
        """For each point, whether it lies in material."""
        return hits(shapely.points(xy(points)), self.material) > 0

    def crossing_cost(self, lines: NDArray, per_line: float) -> NDArray[np.float64]:
        """The cost of each line: ``FORBIDDEN`` for every label that it crosses, and ``per_line`` for every line."""
        return FORBIDDEN * hits(lines, self.labels) + per_line * hits(lines, self.lines)
