"""How near one moving part comes to one obstacle; where a clash begins, and how deep it is.

Layers and faces are taken nearest first, and a face whose bounding box is further than the best so far is never
meshed. Surfaces that are apart prove nothing about what is inside what, so each layer is also placed inside or
outside every solid that could hold it. Everything is in the spring's frame.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.fit.distance import Nearest, approach, box_gaps
from springcad.fit.obstacles.bodies import Body
from springcad.fit.sweep import SWEEP_ERROR, Layer, layers
from springcad.fit.tracks import Track

_TOUCHING = 1.01 * SWEEP_ERROR
"""A search that asks only whether there is a clash looks no further than this, in mm."""
_ONSET_HALVINGS = 10
"""The halvings that find the load at which a clash begins, to a thousandth of the full load."""
_FIRST_MOVE = 2.0
"""The first move that is tried in the search for a clash's depth, in mm. It is doubled until it clears."""
_DEPTH_ERROR = 0.05
"""The depth of a shallow clash is found to within this, in mm."""
_DEPTH_SHARE = 0.002
"""The depth of a deep clash is found to within this share of itself."""
_NO_SHIFT = np.zeros(3)


@dataclass(frozen=True)
class ClosestApproach:
    """The load, the part and the travel at which the mechanism comes nearest to an obstacle."""

    load: float
    part: str
    case: str


class ClashOnset(NamedTuple):
    """Where and when a clash begins."""

    contact: Nearest
    when: ClosestApproach


class ClashDepth(NamedTuple):
    """The shortest move that ends a clash."""

    depth: float
    """Its length, in mm."""
    direction: Array


def _clashes(found: Nearest) -> bool:
    """Whether a distance is within the sweep's error, so that it cannot be told from a clash."""
    return found.distance <= SWEEP_ERROR


def _holders(box: Array, bodies: Sequence[Body]) -> list[Body]:
    """The solids whose boxes hold a whole box, and which so may hold what is in it."""
    return [body for body in bodies if body.is_solid and all(body.box[:3] <= box[:3]) and all(box[3:] <= body.box[3:])]


def _to_surface(layer: Layer, body: Body, found: Nearest) -> None:
    """Lower ``found`` to the distance from a layer to a body's surface, if that is less."""
    gaps = box_gaps(body.face_boxes, np.array(layer.box))
    near = np.flatnonzero(np.linalg.norm(gaps, axis=1) < found.distance)
    plans = shapely.convex_hull(shapely.box(*body.face_boxes[near][:, [0, 1, 3, 4]].T))
    bounds = np.hypot(shapely.length(shapely.shortest_line(layer.region, plans)), gaps[near, 2])
    for bound, face in sorted(zip(bounds.tolist(), near.tolist(), strict=True)):
        if bound >= found.distance or _clashes(found):
            return
        facets = body.facets(face)
        while len(coarse := approach(facets, layer, found)) and not _clashes(found):
            facets = facets.refined(coarse)


def _to_bodies(layer: Layer, bodies: Sequence[Body], within: float) -> Nearest:
    """Measure from a layer to the bodies, as far as ``within``. A layer on their wrong side is at no distance."""
    found = Nearest(within)
    for body in bodies:
        _to_surface(layer, body, found)
    if not _clashes(found):
        spot = np.array([*layer.region.representative_point().coords[0], (layer.z_min + layer.z_max) / 2])
        if any(body.holds(spot) for body in _holders(np.array(layer.box), bodies)) != bodies[0].is_room:
            return Nearest(0.0, layer, spot, spot)
    return found


def _shifted(layer: Layer, shift: Array) -> Layer:
    """The layer moved by ``shift``."""
    if not shift.any():
        return layer
    return Layer(shapely.transform(layer.region, shift[:2].__add__), layer.z_min + shift[2], layer.z_max + shift[2])


def nearest(swept: Iterable[Layer], bodies: Sequence[Body], within: float = inf, shift: Array = _NO_SHIFT) -> Nearest:
    """Find the least distance from layers, moved by ``shift``, to one body to avoid or to the pieces of one room.

    The search looks no further than ``within``, and ends at a clash.
    """
    best, order = Nearest(within), count()
    queue: list[tuple[float, int, Layer]] = []

    def enqueue(layer: Layer, bound: float) -> None:
        """Queue a layer by the least that its distance can be."""
        box = np.add(layer.box, np.tile(shift, 2))
        if not (bodies[0].is_room or _holders(box, bodies)):
            bound = max(bound, float(np.linalg.norm(box_gaps(bodies[0].face_boxes, box), axis=1).min()))
        else:
            bound = 0.0  # It may be on the wrong side, however far from the surface.
        heapq.heappush(queue, (bound, -next(order), layer))

    for layer in swept:
        enqueue(layer, 0.0)
    while queue and queue[0][0] < best.distance and not _clashes(best):
        layer = heapq.heappop(queue)[2]
        found = _to_bodies(_shifted(layer, shift), bodies, best.distance)
        if found.layer is None:
            continue
        finer = layer.tracks[0].finer(found.on_sweep - shift)
        best = found if finer is None else best
        for piece in layers(finer or []):
            enqueue(piece, 0.0 if _clashes(found) else found.distance)
    return best


def touches(swept: Iterable[Layer], bodies: Sequence[Body], shift: Array = _NO_SHIFT) -> bool:
    """Whether layers, moved by ``shift``, clash with one body to avoid or with the pieces of one room."""
    return _clashes(nearest(swept, bodies, _TOUCHING, shift))


def closest_approach(found: Nearest) -> ClosestApproach:
    """The least load at which a track of the nearest layer passes the nearest point."""
    assert found.layer is not None
    spot, passes = shapely.points(found.on_obstacle[:2]), []
    for track in found.layer.tracks:
        fine = track.finely()
        misses = shapely.distance(shapely.polygons(fine.polygon), spot)
        first = int(np.argmax(misses <= misses.min() + 1e-6))
        passes.append((round(float(misses[first]), 5), bool(track.case), float(fine.loads[first]), track))
    *_, load, track = min(passes, key=lambda entry: entry[:3])
    return ClosestApproach(load, track.part, track.case)


def onset(tracks: list[Track], bodies: Sequence[Body], clash: Nearest) -> ClashOnset:
    """The first clash on the way from the free state. Each halving sweeps all its loads, so it passes none by."""
    if not bodies[0].is_room:
        tracks = [track for track in tracks if box_gaps(track.box, bodies[0].box).max() <= 3 * SWEEP_ERROR]
    clear, load = 0.0, max(float(track.loads[-1]) for track in tracks)
    for halving in range(_ONSET_HALVINGS + 1):
        trial = (clear + load) / 2 if halving else 0.0
        found = nearest(layers([track.between(clear, trial) for track in tracks]), bodies, _TOUCHING)
        if _clashes(found):
            load, clash = trial, found
        else:
            clear = trial
        if load == 0:
            break
    first = closest_approach(clash)
    return ClashOnset(clash, ClosestApproach(load, first.part, first.case))


def depth(swept: list[Layer], bodies: Sequence[Body], directions: list[Array]) -> ClashDepth | None:
    """Find the shortest move of the part, along one of the ``directions``, that ends a clash. None if none does."""

    def clearing(move: float, among: list[Array]) -> list[Array]:
        """Those of the directions in which a move of that length ends the clash."""
        return [way for way in among if not touches(swept, bodies, move * way)]

    boxes = np.array([*(layer.box for layer in swept), *(body.box for body in bodies)])
    longest = float(np.linalg.norm(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)))
    low, high = 0.0, _FIRST_MOVE
    while not (ways := clearing(high, directions)):
        if high > longest:
            return None  # A room is too small, wherever the part lies.
        low, high = high, 2 * high
    while high - low > max(_DEPTH_ERROR, _DEPTH_SHARE * high):
        middle = (low + high) / 2
        if left := clearing(middle, ways):
            high, ways = middle, left
        else:
            low = middle
    return ClashDepth(max(high - SWEEP_ERROR, 0.0), ways[0])


def contact_normal(tracks: list[Track], bodies: Sequence[Body], load: float) -> list[Array]:
    """The direction out of a clash that begins at ``load``, as it is shortly before.

    The list is empty if the clash is there on the free spring.
    """
    before = nearest(layers([track.at(0.98 * load) for track in tracks]), bodies)
    away = before.on_sweep - before.on_obstacle
    return [] if _clashes(before) or not away.any() else [away / np.linalg.norm(away)]
