"""A user's solid that rides on a frame, as tracks. Its surface is split into convex pieces where it comes nearest."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.fit.box import Extreme, SweptBox
from springcad.fit.carriers import CARRIER_REACH, TrackedCarrier
from springcad.fit.distance import between_heights
from springcad.fit.motion import TRACK_ERROR
from springcad.fit.obstacles.bodies import Body
from springcad.fit.obstacles.facets import Facets
from springcad.fit.tracks import EXCESS, Track
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import PRISM_TOLERANCE

Patch = tuple[Facets, np.ndarray]
"""A face's facets, and the indices of some of them."""

_LEVEL = 1e-6
"""Heights nearer to each other than this are one, in mm."""
_FINEST = 0.01
"""The error of a thin piece's triangles, and of its outline, in mm. It is within what any prism is allowed."""
_ERROR_SHARE = 0.1
"""The error of a thick piece's triangles, as a share of its thickness."""
_COARSEST = 1.0
"""The greatest error of any piece's triangles, in mm."""


def _within(patch: Patch, low: float, high: float) -> Patch:
    """The triangles of a patch that reach in between two heights.

    A face that only ends on a slice is not in it, and a level face belongs to the slice of its own level.
    """
    facets, index = patch
    levels, pad = facets.triangles[index, :, 2], np.maximum(facets.errors[index] - _FINEST, 0)
    if low == high:
        return facets, index[np.abs(levels - low).max(axis=1, initial=0) <= _LEVEL]
    return facets, index[(levels.max(axis=1) + pad > low + _LEVEL) & (levels.min(axis=1) - pad < high - _LEVEL)]


class SurfacePiece:
    """Some of a body's triangles between two heights, or on one level, in their convex hull."""

    def __init__(self, patches: list[Patch], low: float, high: float) -> None:
        self._patches: list[Patch] = []
        allowed, pending = np.clip(_ERROR_SHARE * (high - low), _FINEST, _COARSEST), list(patches)
        while pending:
            facets, index = _within(pending.pop(), low, high)
            is_fine = facets.errors[index] <= allowed
            self._patches += [(facets, index[is_fine])] if is_fine.any() else []
            if not is_fine.all():
                finer = facets.refined(index[~is_fine])
                pending.append((finer, np.arange(len(finer.triangles))))
        self._triangles = np.concatenate([np.empty((0, 3, 3)), *(its.triangles[at] for its, at in self._patches)])
        self._pad = max((float(its.errors[at].max()) - _FINEST for its, at in self._patches), default=0.0)
        self._pad, levels = max(self._pad, 0.0), self._triangles[..., 2]
        self._range = low, high
        self.heights = max(low, levels.min(initial=high) - self._pad), min(high, levels.max(initial=low) + self._pad)

    def _shadows(self, low: float, high: float) -> Array:
        """Six points round each triangle's part between two heights, seen along z."""
        levels, low, high = self._triangles[..., 2], low - self._pad - _LEVEL, high + self._pad + _LEVEL
        triangles = self._triangles[(levels.max(axis=1) >= low) & (levels.min(axis=1) <= high)]
        return between_heights(triangles, np.full(len(triangles), low), np.full(len(triangles), high))[..., :2]

    @cached_property
    def outline(self) -> Array:
        """A convex polygon that covers the piece, seen along z, in shares of the sides of the carrier's square."""
        points = self._shadows(*self.heights).reshape(-1, 2)
        # Past the square that carries it, a point's path is less sure in proportion.
        unsure = (TRACK_ERROR - PRISM_TOLERANCE) * max(np.abs(points).max() / CARRIER_REACH - 1, 0)
        growth = self._pad + unsure + max(_LEVEL, *(facets.allowance for facets, _ in self._patches))
        hull = (
            shapely.linestrings(points)
            .convex_hull.simplify(_FINEST)
            .buffer(growth, cap_style="square", join_style="mitre")
        )
        return shapely.get_coordinates(hull.convex_hull)[:-1] / (2 * CARRIER_REACH) + 0.5

    def finer(self, path: Array, z: float) -> list[SurfacePiece] | None:
        """Split the piece into pieces that cover less. None if the body itself comes near the path at that height."""
        line = shapely.linestrings((path - 0.5) * 2 * CARRIER_REACH)

        def meets(low: float, high: float) -> bool:
            """Whether the triangles between two heights come within ``EXCESS`` of the path."""
            shadows = shapely.convex_hull(shapely.linestrings(self._shadows(low, high)))
            return bool(shapely.dwithin(shadows, line, EXCESS + 2 * self._pad).any())

        is_thin = self._range[1] - self._range[0] <= EXCESS
        if len(self._triangles) > 1 and not meets(*self.heights):
            return self._sides
        return None if is_thin or (self._pad <= _FINEST and meets(z - _FINEST, z + _FINEST)) else self._halves

    @cached_property
    def _sides(self) -> list[SurfacePiece]:
        """Split the piece into two with half of the triangles each, across the direction in which they spread most."""
        centres = self._shadows(*self.heights).mean(axis=1)
        is_first = np.zeros(len(centres), dtype=bool)
        is_first[np.argsort(centres[:, np.ptp(centres, axis=0).argmax()], kind="stable")[: len(centres) // 2]] = True
        masks = np.split(is_first, np.cumsum([len(at) for _, at in self._patches])[:-1])
        sides = (
            [(its, at[mask == side]) for (its, at), mask in zip(self._patches, masks, strict=True)] for side in (1, 0)
        )
        return [piece for patches in sides if (piece := SurfacePiece(patches, *self._range))._patches]

    @cached_property
    def _halves(self) -> list[SurfacePiece]:
        """Split the piece along z: at the level face that is nearest to the middle, or else at the middle."""
        (low, high), levels = self._range, self._triangles[..., 2]
        flats = levels[np.ptp(levels, axis=1) <= _LEVEL, 0].tolist()
        low, high = max(low, self.heights[0] - _FINEST), min(high, self.heights[1] + _FINEST)
        cut = min(flats, key=lambda level: abs(2 * level - low - high), default=(low + high) / 2)
        pieces = (SurfacePiece(self._patches, *heights) for heights in ((low, cut), (cut, cut), (cut, high)))
        return [piece for piece in pieces if piece._patches]


class Rider(NamedTuple):
    """A user's solid on its carrier, in the spring's frame."""

    tracks: list[Track]
    """The motion of its surface in each travel."""
    free: Body
    """The solid where it stands on the free spring."""


def ride(body: Body, tracked: TrackedCarrier) -> Rider:
    """Put a body on its carrier. The body is given in the spring's frame, where its file has it."""
    body = body.moved(tracked.carrier.drawn_square.inverse().matrix)
    faces = map(body.facets, range(len(body.face_boxes)))
    patches = [(facets, np.arange(len(facets.triangles))) for facets in faces]
    whole = SurfacePiece(patches, body.box[2] - _FINEST, body.box[5] + _FINEST)
    tracks = [replace(track.carrying(whole), part=body.names[0]) for track in tracked.tracks]
    return Rider(tracks, body.moved(tracked.free_square.matrix))


class _Furthest(NamedTuple):
    """The point of a body that reaches furthest along any of several ways."""

    reach: float
    """In mm, and never less than the true one."""
    way: int
    point: Array


def _furthest(body: Body, ways: Array, starts: Array) -> _Furthest:
    """Find how far a body reaches along several unit vectors, the ``ways``, each with one of the ``starts`` added.

    Faces are taken furthest first, and refined while they may reach further.
    """
    boxes = body.face_boxes
    bounds = (boxes[:, :3] @ np.minimum(ways, 0).T + boxes[:, 3:] @ np.maximum(ways, 0).T + starts).max(axis=1)
    best = _Furthest(-inf, 0, boxes[0, :3])
    for face in np.argsort(-bounds).tolist():
        if bounds[face] <= best.reach:
            break
        facets = body.facets(face)
        while True:
            reaches = facets.triangles @ ways.T + starts
            triangle, corner, way = np.unravel_index(reaches.argmax(), reaches.shape)
            reach = float(reaches.max()) + facets.allowance + _FINEST
            if reach > best.reach:
                best = _Furthest(reach, int(way), facets.triangles[triangle, corner])
            may_pass = reaches.max(axis=(1, 2)) + facets.errors + facets.allowance > best.reach
            coarse = np.flatnonzero(may_pass & (facets.errors > _FINEST))
            if not len(coarse):
                break
            facets = facets.refined(coarse)
    return best


def ridden_box(body: Body, tracked: TrackedCarrier, to_vehicle: Frame) -> SweptBox:
    """The box that a body sweeps on its carrier. The body is given in the spring's frame, where its file has it.

    A track has straight steps, so the body reaches furthest at one of its loads.
    """
    stops = [(track, float(load)) for track in tracked.tracks for load in track.loads]
    places = [
        to_vehicle @ Frame.in_plane(0.0, 0.0, track.slice_offset) @ tracked.motion(track.case, load)
        for track, load in stops
    ]
    rotations, origins = np.array([place.rotation for place in places]), np.array([place.origin for place in places])
    extremes = []
    for direction in np.vstack([-np.eye(3), np.eye(3)]):
        reach, stop, spot = _furthest(body, direction @ rotations, origins @ direction)
        placed, (track, load) = places[stop].place(spot), stops[stop]
        extremes.append(Extreme(placed + (reach - placed @ direction) * direction, load, body.names[0], track.case))
    return SweptBox(tuple(extremes))
