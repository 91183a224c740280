"""The plane regions that the prisms sweep.

A point that a prism does not cover when free can only be reached by an edge that moves outwards. So the sweep is the
free polygon together with the strips that such edges pass over, and no load in between is left out.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry, Polygon

from springcad.calc.numerics import Array
from springcad.calc.outline import Contour
from springcad.fit.motion import TRACK_ERROR
from springcad.fit.tracks import Track

_SIMPLIFYING_ERROR = 0.002
"""How far a swept region's outline may move when it is simplified, in mm. Our own choice."""
SWEEP_ERROR = TRACK_ERROR + _SIMPLIFYING_ERROR
"""No point of a solid, at any load, lies further than this outside the layers."""
_LEAST_MOVE = 1e-7
"""A move shorter than this is round-off, in mm."""
_GREATEST_EDGE_TURN = 0.02
"""An edge that turns by this many mm in a step passes over the hull of its ends, less a quarter of that."""
_HULL_EXCESS = 0.025
"""How far a hull that stands for several cells may reach beyond their sweep, in mm."""
_CRACK = 0.01
"""A hole of less area than this, in mm², is round-off between two strips."""


@dataclass(frozen=True, eq=False)
class Layer:
    """One connected region, filled from ``z_min`` to ``z_max``."""

    region: Polygon
    z_min: float
    z_max: float
    tracks: tuple[Track, ...] = ()

    @cached_property
    def box(self) -> tuple[float, ...]:
        """The box round the layer: its lowest corner, then its highest."""
        left, bottom, right, top = self.region.bounds
        return left, bottom, self.z_min, right, top, self.z_max


def _advances(cells: Array) -> Array:
    """How far each end of an edge moves to its right, seen from the edge before the step and after it.

    A cell is ``[before or after, start or end, x or y]``.
    """
    edges, moves = cells[..., 1, :] - cells[..., 0, :], cells[..., 1, :, :] - cells[..., 0, :, :]
    normals = edges[..., ::-1] * (1, -1) / np.maximum(np.linalg.norm(edges, axis=-1, keepdims=True), _LEAST_MOVE)
    return np.einsum("...ik,...jk->...ij", normals, moves).reshape(*cells.shape[:-3], 4)


def _hulls(cells: Array) -> Iterator[Geometry]:
    """Cover what edges pass over with convex hulls, halving the edges that swing out at one end and in at the other."""
    while len(cells):
        advances = _advances(cells)
        outward = advances.max(axis=1) > _LEAST_MOVE
        tight = (advances.min(axis=1) >= -_LEAST_MOVE) | (
            np.abs(advances[:, 0] - advances[:, 1]) <= _GREATEST_EDGE_TURN
        )
        yield from shapely.convex_hull(shapely.linestrings(cells[outward & tight].reshape(-1, 4, 2)))
        starts, ends = cells[outward & ~tight].transpose(2, 0, 1, 3)
        middles = (starts + ends) / 2
        cells = np.concatenate([np.stack([starts, middles], axis=2), np.stack([middles, ends], axis=2)])


def _blocks(mask: np.ndarray) -> Iterator[tuple[int, int, int, int]]:
    """Cover the true cells of a mask with rectangles.

    Each is its first row, the row after its last, its first column and the column after its last.
    """
    began: dict[tuple[int, int], int] = {}
    for row, changes in enumerate(np.diff(np.pad(mask, ((0, 1), (1, 1))), axis=1)):
        runs = [(left, right) for left, right in np.flatnonzero(changes).reshape(-1, 2).tolist()]
        yield from ((first, row, *run) for run, first in began.items() if run not in runs)
        began = {run: began.get(run, row) for run in runs}


def _strips(points: Array, free: Geometry) -> Iterator[Geometry]:
    """What the outward edges of an anticlockwise polygon pass over. Neighbours that move alike share one strip."""
    ring = np.concatenate([points, points[:, :1]], axis=1)
    edges = np.stack([ring[:, :-1], ring[:, 1:]], axis=2)
    cells = np.stack([edges[:-1], edges[1:]], axis=2)
    advances = _advances(cells)
    outward = advances.max(axis=2) > _LEAST_MOVE
    wholly = outward & (advances.min(axis=2) >= -_LEAST_MOVE)
    singly = outward & ~wholly
    for first, last, left, right in _blocks(wholly):
        grid = ring[first : last + 1, left : right + 1]
        strip = shapely.polygons(np.concatenate([grid[0], grid[1:, -1], grid[-1, -2::-1], grid[-2::-1, 0]]))
        if strip.is_valid:
            yield strip
        else:
            singly[first:last, left:right] = True
    # The edges of a boss that spins in place swing out and in at every step, and never leave it.
    in_place = free.buffer(_HULL_EXCESS)
    for edge in np.flatnonzero(singly.any(axis=0)):
        hull = shapely.linestrings(cells[singly[:, edge], edge].reshape(-1, 2)).convex_hull
        if in_place.covers(hull):
            singly[:, edge] = False
            yield hull
    yield from _hulls(cells[singly])


def polygons(geometry: Geometry | Iterable[Geometry]) -> list[Polygon]:
    """The pieces of a geometry that have an area."""
    pieces = shapely.get_parts(shapely.get_parts(geometry))
    return list(pieces[shapely.area(pieces) > 0])


def _without_cracks(region: Polygon) -> Polygon:
    """The region with the holes filled that are mere round-off."""
    return Polygon(region.exterior, [hole for hole in region.interiors if Polygon(hole).area > _CRACK])


def _convex_sweep(points: Array, free: Polygon) -> list[Geometry] | None:
    """Sweep a convex prism that spins in place, or whose edges turn little in a step, in fewer and larger pieces.

    None for any other prism.
    """
    if free.convex_hull.area > free.area * (1 + 1e-9):
        return None
    whole = shapely.linestrings(points.reshape(-1, 2)).convex_hull
    if free.buffer(_HULL_EXCESS).covers(whole):
        return [whole]
    if np.linalg.norm(np.diff(points - np.roll(points, 1, axis=1), axis=0), axis=2).max() > 4 * _HULL_EXCESS:
        return None
    return list(shapely.convex_hull(shapely.linestrings(np.concatenate([points[:-1], points[1:]], axis=1))))


def _swept(points: Array) -> Geometry:
    """The region that a polygon sweeps, given its corners as ``[load, corner]``."""
    if not shapely.linearrings(points[0]).is_ccw:
        points = points[:, ::-1]
    free, full = shapely.make_valid(shapely.polygons(points[[0, -1]]), method="structure")
    if len(points) == 1:
        return free
    union = shapely.union_all(polygons(_convex_sweep(points, free) or [free, full, *_strips(points, free)]))
    return shapely.multipolygons([_without_cracks(piece) for piece in polygons(union)])


def regions(tracks: Iterable[Track]) -> Iterator[Geometry]:
    """The region that each track sweeps. Copies of one motion, such as a vehicle's wheels, are worked out once."""
    known: dict[tuple[tuple[int, ...], bytes], Geometry] = {}
    for track in tracks:
        origin = track.polygon[0, 0]
        points = track.polygon - origin
        key = points.shape, np.rint(points * 1e4).astype(np.int64).tobytes()
        if key not in known:
            known[key] = _swept(points)
        region = shapely.make_valid(shapely.transform(known[key], origin.__add__), method="structure")
        for x, y, diameter in track.bores:
            region -= Polygon(Contour.circle((x, y), diameter).points(_SIMPLIFYING_ERROR))
        yield region


def layers(tracks: list[Track]) -> list[Layer]:
    """The whole sweep, with the prisms of one range of z joined. Fittings stay apart, and so does each slice."""
    groups = defaultdict(list)
    for track, region in zip(tracks, regions(tracks), strict=True):
        groups[track.z_min, track.z_max, track.is_fitting, track.slice and track].append((track, region))
    result = []
    for (low, high, *_), group in groups.items():
        owners, swept = zip(*group, strict=True)
        pieces = polygons(shapely.union_all(swept) if len(swept) > 1 else swept)
        for piece in pieces:
            within = owners if len(pieces) == 1 else compress(owners, shapely.dwithin(swept, piece, _LEAST_MOVE))
            result.append(Layer(_without_cracks(piece).simplify(_SIMPLIFYING_ERROR), low, high, tuple(within)))
    shapely.prepare([layer.region for layer in result])
    return result
