"""The distance from triangles to a layer of the sweep, by branch and bound.

From a point to a prism it is hypot(distance in the plane, gap along z). A slice of a triangle between two heights has
an exact distance in the plane and a range of gaps, and so a lower and an upper bound. Slices that may hold the least
distance are halved until the two meet.
"""

from dataclasses import dataclass, field
from math import inf

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.fit.obstacles.facets import Facets
from springcad.fit.sweep import Layer

SLACK = 0.02
"""How far below the true distance the answer may lie, in mm."""


@dataclass
class Nearest:
    """The least distance so far, which is never above the true one, with its layer and its two points."""

    distance: float = inf
    layer: Layer | None = None
    on_sweep: Array = field(default_factory=lambda: np.zeros(3))
    on_obstacle: Array = field(default_factory=lambda: np.zeros(3))


def box_gaps(first: Array, second: Array) -> Array:
    """The gaps along x, y and z between boxes, each given as its lowest corner followed by its highest."""
    return np.maximum(np.maximum(first[..., :3] - second[..., 3:], second[..., :3] - first[..., 3:]), 0)


def between_heights(triangles: Array, low: Array, high: Array) -> Array:
    """Six points around the part of each triangle between two heights. Some of them repeat."""
    runs = np.roll(triangles, -1, axis=1) - triangles
    heights, rises = triangles[..., 2:], runs[..., 2:]
    window = np.stack([low, high], axis=1)[:, None]
    level = np.abs(rises) < 1e-12
    shares = np.where(level, (0.0, 1.0), np.sort((window - heights) / np.where(level, 1, rises)).clip(0, 1))
    points = (triangles[:, :, None] + shares[..., None] * runs[:, :, None]).reshape(-1, 6, 3)
    strays = np.maximum(low[:, None] - points[..., 2], points[..., 2] - high[:, None])
    inside = points[np.arange(len(points)), strays.argmin(axis=1)]
    return np.where(strays[..., None] > 1e-7, inside[:, None], points)


def _height(outline: Array, spot: Array) -> float:
    """The height of a slice's outline where, seen from above, it passes nearest to a spot."""
    starts, ends = (outline[index] for index in np.triu_indices(len(outline), 1))
    runs = ends - starts
    shares = np.sum((spot - starts[:, :2]) * runs[:, :2], axis=1) / (np.sum(runs[:, :2] ** 2, axis=1) + 1e-30)
    points = starts + shares.clip(0, 1)[:, None] * runs
    return float(points[np.linalg.norm(points[:, :2] - spot, axis=1).argmin(), 2])


def _record(nearest: Nearest, distance: float, layer: Layer, line: shapely.LineString, outline: Array) -> None:
    """Keep a new least distance in ``nearest``, with the two points between which it lies."""
    on_sweep, on_obstacle = shapely.get_coordinates(line)
    height = _height(outline, on_obstacle)
    nearest.distance, nearest.layer = distance, layer
    nearest.on_sweep = np.append(on_sweep, np.clip(height, layer.z_min, layer.z_max))
    nearest.on_obstacle = np.append(on_obstacle, height)


def approach(facets: Facets, layer: Layer, nearest: Nearest) -> np.ndarray:
    """Lower ``nearest`` to the distance from a layer to the surface that the facets stand for.

    Returns the indices of the triangles that are too coarse to settle it.
    """
    triangles, errors, allowance = facets.triangles, facets.errors, facets.allowance
    near = np.flatnonzero(np.linalg.norm(box_gaps(facets.boxes, np.array(layer.box)), axis=1) < nearest.distance)
    index = np.repeat(near, 3)
    low = np.maximum(triangles[index, :, 2].min(axis=1), np.tile([-inf, layer.z_min, layer.z_max], len(near)))
    high = np.minimum(triangles[index, :, 2].max(axis=1), np.tile([layer.z_min, layer.z_max, inf], len(near)))
    index, low, high = index[low <= high], low[low <= high], high[low <= high]
    bounds = np.full(len(triangles), inf)
    while len(index):
        outlines = between_heights(triangles[index], low, high)
        lines = shapely.shortest_line(layer.region, shapely.convex_hull(shapely.linestrings(outlines[..., :2])))
        across, error = shapely.length(lines), errors[index]
        if not np.isfinite(across).all():
            raise ArithmeticError("a distance came out as no number")
        lower = np.hypot(across, np.maximum(layer.z_min - high, low - layer.z_max).clip(0)) - error - allowance
        upper = np.hypot(across, np.maximum(layer.z_min - low, high - layer.z_max).clip(0)) + error - allowance
        settled = np.maximum(lower, upper - SLACK)
        best = int(settled.argmin())
        if settled[best] < nearest.distance:
            _record(nearest, float(settled[best]), layer, lines[best], outlines[best])
        open_ = lower < nearest.distance
        coarse = open_ & (upper - lower <= 4 * error)
        np.minimum.at(bounds, index[coarse], lower[coarse])
        index, low, high = (values[open_ & ~coarse] for values in (index, low, high))
        middle = (low + high) / 2
        index, low, high = np.tile(index, 2), np.concatenate([low, middle]), np.concatenate([middle, high])
    return np.flatnonzero(bounds < nearest.distance)
