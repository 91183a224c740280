"""What is seen of each part of an assembly, worked out from its prisms."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from springcad.calc.outline import Contour, Outline
from springcad.geometry.prisms import PRISM_TOLERANCE, BoundingPrism

Plane = Literal["xy", "zy", "xz"]
"""The axes that run to the right and upwards. The eye is at +z, at -x and at -y."""
SLIVER = 4 * PRISM_TOLERANCE
"""A polygon whose area over its perimeter is less than this is a sliver between prisms, in mm."""


def pieces(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """A shape's polygons, without the slivers that prisms leave between parts that touch."""
    return [piece for piece in shapely.get_parts(shape) if piece.area > SLIVER * piece.length]


def outline_of(polygon: shapely.Polygon) -> Outline:
    """Convert a polygon to an outline."""
    outer, *holes = (Contour.polygon(shapely.get_coordinates(ring)[:-1]) for ring in shapely.get_rings(polygon))
    return Outline(outer, tuple(holes))


def _shadow(prism: BoundingPrism, face: shapely.Polygon, plane: Plane) -> shapely.Polygon:
    """Project a prism on to a plane."""
    left, bottom, right, top = face.bounds
    if plane == "xy":
        return face
    if plane == "zy":
        return shapely.box(prism.z_min, bottom, prism.z_max, top)
    return shapely.box(left, prism.z_min, right, prism.z_max)


def _distances(faces: np.ndarray, others: np.ndarray, depth: int) -> np.ndarray:
    """The least coordinate ``depth`` of each face, half way across the range that it shares with the other."""
    own, other, across = shapely.bounds(faces), shapely.bounds(others), 1 - depth
    middle = (np.maximum(own, other)[:, across] + np.minimum(own, other)[:, across + 2]) / 2
    ends = own.reshape(-1, 2, 2).copy()
    ends[:, :, across] = middle[:, None]
    return shapely.bounds(shapely.intersection(faces, shapely.linestrings(ends)))[:, depth]


def _hides(
    prisms: Sequence[BoundingPrism], faces: np.ndarray, near: np.ndarray, far: np.ndarray, plane: Plane
) -> np.ndarray:
    """For pairs of prisms that overlap in the view, whether the first is in front."""
    if plane == "xy":
        # Holes are filled in prisms, so of two that end in one plane the smaller lies in the other's hole.
        rank = np.argsort(np.lexsort((-shapely.area(faces), np.round([prism.z_max for prism in prisms], 6))))
        return rank[near] > rank[far]
    depth = int(plane == "xz")
    return _distances(faces[near], faces[far], depth) < _distances(faces[far], faces[near], depth)


def _uncovered(shadow: shapely.Geometry, covers: np.ndarray) -> shapely.Geometry:
    """What is left of a shadow once the covers are taken from it."""
    for cover in covers[np.argsort(-shapely.area(covers))]:
        if shadow.is_empty:
            break
        shadow -= cover
    return shadow


class Silhouette(NamedTuple):
    """What one instance covers in a view."""

    whole: shapely.Geometry
    visible: shapely.Geometry
    """The share of it that no other instance hides."""


def silhouettes(prisms: Sequence[BoundingPrism], plane: Plane) -> dict[str, Silhouette]:
    """For each instance, its whole shadow and the share of it that no other hides."""
    faces = shapely.make_valid([shapely.Polygon(prism.points) for prism in prisms], method="structure")
    shadows = np.array([_shadow(prism, face, plane) for prism, face in zip(prisms, faces, strict=True)])
    names = np.array([prism.part for prism in prisms])
    near, far = shapely.STRtree(shadows).query(shadows, predicate="intersects")
    near, far = near[names[near] != names[far]], far[names[near] != names[far]]
    hides = _hides(prisms, faces, near, far, plane)
    seen = np.array([_uncovered(own, shadows[near[hides & (far == at)]]) for at, own in enumerate(shadows)])

    def merged(shapes: np.ndarray) -> shapely.Geometry:
        """Join one instance's shapes, closing the cracks between them."""
        if len(shapes) > 1:
            shapes = shapely.buffer(shapes, PRISM_TOLERANCE / 10, join_style="mitre")
        return shapely.union_all(shapes).simplify(PRISM_TOLERANCE / 2)

    return {
        name: Silhouette(merged(shadows[names == name]), merged(seen[names == name])) for name in dict.fromkeys(names)
    }
