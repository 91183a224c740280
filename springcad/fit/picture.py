"""The motion as it is seen along two of the vehicle's axes, for a picture. Loads no CAD library."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.fit.motion import Mechanism, tracks
from springcad.fit.sweep import Layer, layers, polygons
from springcad.geometry.placement import spring_frame
from springcad.spec.common import Placement

_DETAIL = 0.1
"""The least detail that a silhouette keeps, in mm. Our own choice."""
_SLIT = 5.0
"""A hole in a silhouette that is narrower than this on average is filled, in mm. Our own choice."""
_CHORD_ERROR = 0.5
"""How far a corner may stray from its straight steps in a picture, in mm. Our own choice."""


@dataclass(frozen=True, eq=False)
class SweptView:
    """Silhouettes in the plane of two of the vehicle's ``axes``, as closed rings. Only a hole runs clockwise."""

    axes: tuple[int, int]
    swept: list[Array]
    free: list[Array]
    full: list[Array]


def _shadow(layer: Layer, view: Array, shift: Array) -> list[shapely.Geometry]:
    """Project a layer on to the plane of a view.

    The region seen at one end of its prism, and what its rim passes over on the way to the other.
    """
    start, run = shift + layer.z_min * view[2], (layer.z_max - layer.z_min) * view[2]
    if abs(np.linalg.det(view[:2])) < 1e-6:
        points = shapely.get_coordinates(layer.region) @ view[:2] + start
        along = points @ (run[1], -run[0])
        ends = points[[along.argmin(), along.argmax()]]
        return [shapely.polygons(np.vstack([ends, ends[::-1] + run]))]
    end = shapely.transform(layer.region, lambda points: points @ view[:2] + start).simplify(_DETAIL)
    if np.hypot(*run) < _DETAIL:
        return [end]
    rings = map(shapely.get_coordinates, shapely.get_rings(end))
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    return [end, *shapely.convex_hull(shapely.linestrings(np.hstack([sides, sides + run])))]


def _shows(ring: shapely.LinearRing) -> bool:
    """Whether a ring is worth drawing. A mere slit, as between two leaves, is not."""
    return ring.is_ccw or shapely.Polygon(ring).area > _SLIT * ring.length / 2


def _silhouette(pieces: list[Layer], placement: Placement, axes: tuple[int, int]) -> list[Array]:
    """The rings that bound the layers, as seen in the plane of two of the vehicle's axes."""
    view, shift = spring_frame(placement).rotation[list(axes)].T, np.take(placement.origin, axes)
    shadows = polygons(shapely.make_valid([shadow for layer in pieces for shadow in _shadow(layer, view, shift)]))
    whole = shapely.orient_polygons(shapely.union_all(shadows).buffer(_DETAIL / 2, quad_segs=1).simplify(_DETAIL))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons(whole)) if _shows(ring)]


def swept_outline(mechanism: Mechanism) -> tuple[SweptView, SweptView]:
    """The view that comes nearest to the plane of the motion, and the one beside it with the same upward axis."""
    placement, motion = mechanism.placement, [replace(track, slice=None) for track in tracks(mechanism, _CHORD_ERROR)]
    states = [
        motion,
        *([track.at(load) for track in motion if not track.case] for load in (0.0, mechanism.cases[0].max_load)),
    ]
    solids = [layers(state) for state in states]
    depth = int(np.abs(spring_frame(placement).rotation[:, 2]).argmax())
    across, up = (axis for axis in range(3) if axis != depth)
    main, side = (
        SweptView(axes, *(_silhouette(pieces, placement, axes) for pieces in solids))
        for axes in ((across, up), (depth, up))
    )
    return main, side
