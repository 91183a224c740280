"""Triangles that are a body's whole geometry, in compact chunks that stand in for its faces."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.fit.obstacles.facets import Facets

SEWING_GAP = 0.01
"""Open edges this near to each other are one, in mm: well above the rounding of a file's numbers."""
SMALL_HOLES = 0.15
"""A mesh is a solid with holes if their net area is below this share of its own. A cube without its lid has 0.2."""
_CHUNK = 256
"""The most triangles in a chunk: few enough to measure at once, and enough that half a million make only 2,048
boxes."""
_FAR = 4.0
"""Beyond this many radii, a chunk's solid angle is taken from its net area, which is then ample to tell 0 from 4π."""
_LEAST_BACK_SHARE = 0.75
"""How much of the view an open mesh must fill to hold a point that sees its back."""
_LEAST_FRONT_SHARE = 0.9
"""How much of the view an open mesh must fill to hold a point that sees its front. A scan faces the free space that it
was taken from, so a wheel arch may nearly surround the spring and not hold it."""
_HEIGHTS = np.linspace(-0.99, 0.99, 100)
"""The z of each ray's direction. Even steps in z cut a sphere into equal areas."""
_TURNS = np.pi * (3 - 5**0.5) * (np.arange(100) + 0.5)
"""The angle about z of each ray's direction, in radians. It steps by the golden angle."""
_RAYS = np.column_stack([*(np.sqrt(1 - _HEIGHTS**2) * (np.cos(_TURNS), np.sin(_TURNS))), _HEIGHTS])
"""The directions of the rays that are cast from a point, spread evenly over the sphere."""
_SECTIONS = (0.013, 0.257, 0.503, 0.749, 0.987)
"""Where a picture cuts the mesh, as shares of its size. They are not round, so as to miss its flat faces."""
_LINES = 8
"""The most polylines that are kept of one section: the longest."""


def area_vectors(triangles: Array) -> Array:
    """Each triangle's normal, with its area for a length."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def sample_points(points: Array, count: int = 16) -> Array:
    """A few of the points: the outermost along each axis, and others evenly through the list."""
    even = np.linspace(0, len(points) - 1, count).astype(int)
    return points[np.unique(np.concatenate([even, points.argmin(axis=0), points.argmax(axis=0)]))]


def _solid_angle(triangles: Array) -> float:
    """The solid angle Ω that triangles fill, seen from the origin, in steradians.

    For the corners a, b and c, tan(Ω/2) = a·(b×c) / (abc + (a·b)c + (b·c)a + (c·a)b). Van Oosterom and Strackee, 1983.
    """
    lengths = np.linalg.norm(triangles, axis=2)
    dots = np.sum(triangles * np.roll(triangles, -1, axis=1), axis=2)
    above = np.sum(triangles[:, 0] * np.cross(triangles[:, 1], triangles[:, 2]), axis=1)
    below = lengths.prod(axis=1) + np.sum(dots * np.roll(lengths, 1, axis=1), axis=1)
    return 2 * float(np.arctan2(above, below).sum())


def _meets_a_back(triangles: Array, ray: Array) -> bool:
    """Whether the first triangle on a ray from the origin faces away. It passes all three sides in one sense."""
    senses = np.cross(triangles, np.roll(triangles, -1, axis=1)) @ ray
    met = np.all(senses > 0, axis=1) | np.all(senses < 0, axis=1)
    facings = senses[met].sum(axis=1)
    distances = np.linalg.det(triangles[met]) / facings
    return bool(np.any(distances > 0) and facings[np.where(distances > 0, distances, np.inf).argmin()] > 0)


def _halved(centres: Array, index: np.ndarray) -> list[np.ndarray]:
    """Sort triangles into chunks, by halving them across the longest side of their box."""
    if len(index) <= _CHUNK:
        return [index]
    own, half = centres.take(index, axis=1), len(index) // 2
    index = index[np.argpartition(own[np.ptp(own, axis=1).argmax()], half)]
    return _halved(centres, index[:half]) + _halved(centres, index[half:])


def _section(triangles: Array, axis: int, level: float, size: float) -> list[Array]:
    """The longest polylines in which a plane across an axis cuts the triangles."""
    above = triangles[:, :, axis] > level
    cut = above.any(axis=1) & ~above.all(axis=1)
    starts, ends = triangles[cut], np.roll(triangles[cut], -1, axis=1)
    crossing = above[cut] != np.roll(above[cut], -1, axis=1)
    # From the lower end, so that both triangles of an edge find the very same point.
    falls = above[cut][crossing, None]
    low, high = np.where(falls, ends[crossing], starts[crossing]), np.where(falls, starts[crossing], ends[crossing])
    points = low + (high - low) * ((level - low[:, axis]) / (high[:, axis] - low[:, axis]))[:, None]
    if not len(points):
        return []
    segments = shapely.multilinestrings(np.delete(points, axis, axis=1).reshape(-1, 2, 2))
    lines = shapely.get_parts(shapely.line_merge(segments))
    longest = shapely.simplify(lines[np.argsort(-shapely.length(lines))[:_LINES]], size / 1000)
    return [np.insert(shapely.get_coordinates(line), axis, level, axis=1) for line in longest]


class _Chunks(NamedTuple):
    """A mesh's triangles in the order of their chunks."""

    triangles: Array
    limits: np.ndarray
    """Where each chunk starts, and where the last one ends."""


class _FarField(NamedTuple):
    """Each chunk of a mesh as it is seen from afar."""

    middles: Array
    radii: Array
    areas: Array
    """The net area vectors."""


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """Triangles whose neighbours face the same way. Even an open mesh may hold a point, so all count as solid."""

    triangles: Array
    is_closed: bool
    is_solid = True

    @cached_property
    def area(self) -> float:
        """The area of all the triangles, in mm²."""
        return float(np.linalg.norm(area_vectors(self.triangles), axis=1).sum())

    @cached_property
    def _chunks(self) -> _Chunks:
        """The triangles, sorted into compact chunks."""
        chunks = _halved(np.ascontiguousarray(self.triangles.sum(axis=1).T), np.arange(len(self.triangles)))
        return _Chunks(self.triangles[np.concatenate(chunks)], np.cumsum([0, *map(len, chunks)]))

    def box(self, matrix: Array | None) -> Array:
        """The box round the mesh under a matrix."""
        return _boxes(self.triangles, np.zeros(1, int), matrix)[0]

    def face_boxes(self, matrix: Array | None) -> Array:
        """The box round each chunk under a matrix."""
        triangles, limits = self._chunks
        return _boxes(triangles, limits[:-1], matrix)

    def facets(self, face: int) -> Facets:
        """The triangles of one chunk."""
        triangles, limits = self._chunks
        return Facets(triangles[limits[face] : limits[face + 1]], 0.0)

    @cached_property
    def _far_field(self) -> _FarField:
        """Each chunk's middle, radius and net area."""
        triangles, limits = self._chunks
        boxes = self.face_boxes(None)
        low, high = boxes[:, :3], boxes[:, 3:]
        areas = np.add.reduceat(area_vectors(triangles), limits[:-1])
        return _FarField((low + high) / 2, np.linalg.norm(high - low, axis=1) / 2, areas)

    def holds(self, point: Array) -> bool:
        """Whether a point is inside the mesh, by its winding number.

        That is the share of the view that the backs of triangles fill, less that of their fronts. It is whole for a
        closed mesh, and a hole changes it only by the hole's share (Jacobson, Kavan and Sorkine-Hornung, 2013).
        """
        triangles, limits = self._chunks
        middles, radii, areas = self._far_field
        distances = np.linalg.norm(middles - point, axis=1)
        far = distances > _FAR * radii
        angle = np.sum((middles - point)[far] * areas[far] / distances[far, None] ** 3)
        winding = float(angle + _solid_angle(triangles[np.repeat(~far, np.diff(limits))] - point)) / (4 * np.pi)
        if self.is_closed:
            return abs(winding) > 0.5
        if winding < -_LEAST_FRONT_SHARE or (
            winding > 0.5 and np.linalg.norm(areas.sum(axis=0)) < SMALL_HOLES * self.area
        ):
            return True
        # The floor around a scanned hump takes up to a half off the winding number within it.
        return winding > _LEAST_BACK_SHARE - 0.5 and self._is_behind(point)

    def _is_behind(self, point: Array) -> bool:
        """Whether most rays from a point meet the back of a triangle before any front."""
        triangles, limits = self._chunks
        middles, radii, _ = self._far_field
        along = _RAYS @ (middles - point).T
        passes = (np.sum((middles - point) ** 2, axis=1) - along**2 <= radii**2) & (along >= -radii)
        spare = (1 - _LEAST_BACK_SHARE) * len(_RAYS)
        for ray, passed in zip(_RAYS, passes, strict=True):
            runs = [triangles[limits[chunk] : limits[chunk + 1]] for chunk in np.flatnonzero(passed)]
            spare -= not (runs and _meets_a_back(np.concatenate(runs) - point, ray))
            if spare < 0:
                return False
        return True

    @cached_property
    def edges(self) -> list[Array]:
        """Polylines for a picture: a few sections along each axis, as the edges of a scan would fill it."""
        low, high = self.box(None).reshape(2, 3)
        size = float(np.linalg.norm(high - low))
        return [
            line
            for axis in range(3)
            for share in _SECTIONS
            for line in _section(self.triangles, axis, low[axis] + share * (high[axis] - low[axis]), size)
        ]


def _boxes(triangles: Array, starts: np.ndarray, matrix: Array | None) -> Array:
    """The box round each run of triangles, under a matrix."""
    matrix = np.eye(4) if matrix is None else matrix
    turned = matrix[:3, :3] @ triangles.reshape(-1, 3).T
    return np.hstack([end.reduceat(turned, 3 * starts, axis=1).T + matrix[:3, 3] for end in (np.minimum, np.maximum)])
