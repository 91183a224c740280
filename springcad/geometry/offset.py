"""Parallel contours, in lines and arcs."""

from itertools import pairwise

import numpy as np
import shapely

from springcad.calc.numerics import Array, points_of
from springcad.calc.outline import Contour
from springcad.geometry.arcs import contour_of, fitted_arcs

_SAMPLING = 0.0005
"""The chord error of the polygon that shapely offsets, in mm."""
_FIT = 0.004
"""How far a fitted arc may lie from the offset polygon, in mm."""


def _in_arcs(corners: Array) -> Contour:
    """Fit a few lines and arcs to a polygon. A side far longer than those near it is a true line, and stays one."""
    points = points_of(corners)
    sides = np.abs(np.roll(points, -1) - points)
    first = int(np.argmax(sides))
    points, sides = np.roll(points, -first), np.roll(sides, -first)
    lines = np.flatnonzero(sides > 4 * np.max([np.roll(sides, step) for step in (-2, -1, 1, 2)], axis=0))
    chain = np.r_[np.column_stack([points, (points + np.roll(points, -1)) / 2]).ravel(), points[0]]
    breaks = sorted({0, 1, *lines, *(lines + 1), len(points)})
    arcs = [arc for start, end in pairwise(breaks) for arc in fitted_arcs(chain[2 * start : 2 * end + 1], _FIT)]
    return contour_of(arcs)


def offset(contour: Contour, distance: float) -> list[Contour]:
    """The contour moved outwards by ``distance``, or inwards if that is negative, to within 0.01 mm.

    Outwards there is one result, with rounded corners. Inwards there may be none, or several.

    >>> [piece.bounds for piece in offset(Contour.rectangle(0, 0, 40, 10), -2)]
    [(2.0, 2.0, 38.0, 8.0)]
    """
    if len(contour.bulges) == 2 and np.allclose(np.abs(contour.bulges), 1):
        diameter = float(np.hypot(*contour.chords[0])) + 2 * distance
        return [Contour.circle(contour.vertices.mean(axis=0), diameter)] if diameter > 0 else []
    steps = int(np.ceil(np.pi / 2 * np.sqrt(abs(distance) / (8 * _SAMPLING)))) + 1
    region = shapely.Polygon(contour.points(_SAMPLING)).buffer(distance, quad_segs=steps)
    pieces = [piece for piece in shapely.get_parts(region) if not piece.is_empty]
    return [_in_arcs(shapely.get_coordinates(piece.exterior)[:-1]) for piece in pieces]
