"""Meshes of second-order elements, in CalculiX's node order. Nodes count from zero; only a deck counts from one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array, Indices

TETRAHEDRON = "C3D10"
"""CalculiX's tetrahedron of 10 nodes."""
WEDGE = "C3D15"
"""CalculiX's wedge of 15 nodes."""
BRICK = "C3D20R"
"""CalculiX's brick of 20 nodes, with reduced integration."""
TRIANGLE = "CPS6"
"""CalculiX's plane-stress triangle of 6 nodes."""
QUADRANGLE = "CPS8"
"""CalculiX's plane-stress quadrangle of 8 nodes."""

# Each face's corners, then its mid-side nodes; faces in the order of CalculiX's S1, S2, ...
_FACES = {
    TETRAHEDRON: ((0, 1, 2, 4, 5, 6), (0, 3, 1, 7, 8, 4), (1, 3, 2, 8, 9, 5), (2, 3, 0, 9, 7, 6)),
    WEDGE: (
        (0, 1, 2, 6, 7, 8),
        (3, 4, 5, 9, 10, 11),
        (0, 1, 4, 3, 6, 13, 9, 12),
        (1, 2, 5, 4, 7, 14, 10, 13),
        (2, 0, 3, 5, 8, 12, 11, 14),
    ),
    BRICK: (
        (0, 1, 2, 3, 8, 9, 10, 11),
        (4, 7, 6, 5, 15, 14, 13, 12),
        (0, 4, 5, 1, 16, 12, 17, 8),
        (1, 5, 6, 2, 17, 13, 18, 9),
        (2, 6, 7, 3, 18, 14, 19, 10),
        (3, 7, 4, 0, 19, 15, 16, 11),
    ),
    TRIANGLE: ((0, 1, 3), (1, 2, 4), (2, 0, 5)),
    QUADRANGLE: ((0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7)),
}
# The share of a uniform traction that each node of an edge, a triangle and a quadrangle takes.
_SHARES = {3: [1 / 6, 1 / 6, 2 / 3], 6: [0.0] * 3 + [1 / 3] * 3, 8: [-1 / 12] * 4 + [1 / 3] * 4}
_SWEPT = {TRIANGLE: WEDGE, QUADRANGLE: BRICK}


def _sizes(faces: Array) -> Array:
    """The length of each edge, or the area of each face, through its corners."""
    if faces.shape[1] == 3:
        return np.linalg.norm(faces[:, 1] - faces[:, 0], axis=1)
    last = faces.shape[1] // 2 - 1
    return np.linalg.norm(np.cross(faces[:, 2] - faces[:, 0], faces[:, last] - faces[:, 1]), axis=1) / 2


class FaceGroup(NamedTuple):
    """Faces that have the same number in elements of one type."""

    number: int
    """As in CalculiX's S1, S2 and so on."""
    elements: Indices
    nodes: Indices
    """A row for each face."""


class JoinedMesh(NamedTuple):
    """Separate bodies in one mesh."""

    mesh: Mesh
    numbers: list[Indices]
    """The numbers that each body's nodes have there."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """The nodes and the elements of one body or several.

    ``points`` has a row a node. ``elements`` maps a CalculiX element type to a row of nodes an element.
    """

    points: Array
    elements: Mapping[str, Indices]

    @classmethod
    def joined(cls, meshes: Sequence[Mesh]) -> JoinedMesh:
        """Join separate bodies into one mesh."""
        starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
        blocks: dict[str, list[Indices]] = {}
        for mesh, start in zip(meshes, starts, strict=False):
            for kind, elements in mesh.elements.items():
                blocks.setdefault(kind, []).append(elements + start)
        whole = cls(np.vstack([mesh.points for mesh in meshes]), {kind: np.vstack(blocks[kind]) for kind in blocks})
        return JoinedMesh(whole, np.split(np.arange(starts[-1]), starts[1:-1]))

    def nearest(self, point: ArrayLike) -> int:
        """The node nearest to a point."""
        return int(np.argmin(np.linalg.norm(self.points - np.asarray(point), axis=1)))

    def faces(self, nodes: ArrayLike) -> Iterator[FaceGroup]:
        """The faces that have only these nodes, in one group for each type of element and number of face."""
        chosen = np.zeros(len(self.points), dtype=bool)
        chosen[np.asarray(nodes)] = True
        first = 0
        for kind, elements in self.elements.items():
            for number, face in enumerate(_FACES[kind], start=1):
                found = np.flatnonzero(chosen[elements[:, face]].all(axis=1))
                if len(found):
                    yield FaceGroup(number, first + found, elements[found][:, face])
            first += len(elements)

    def traction_shares(self, nodes: Indices) -> Array:
        """Each node's share of a uniform traction on the faces that these nodes cover. The shares add up to one."""
        shares = np.zeros(len(self.points))
        for _, _, faces in self.faces(nodes):
            np.add.at(shares, faces, np.outer(_sizes(self.points[faces]), _SHARES[faces.shape[1]]))
        if not shares.any():
            raise ValueError("the nodes cover no whole face")
        return shares[nodes] / shares.sum()

    def swept(self, levels: ArrayLike) -> Mesh:
        """A plane mesh swept along z into wedges and bricks, one layer between each two of the rising ``levels``."""
        bounds = np.asarray(levels, dtype=float)
        heights = np.interp(np.arange(2 * len(bounds) - 1) / 2, np.arange(len(bounds)), bounds)
        count = len(self.points)
        points = np.column_stack([np.tile(self.points[:, :2], (len(heights), 1)), np.repeat(heights, count)])
        floors = 2 * count * np.arange(len(bounds) - 1)[:, None, None]
        elements = {}
        for kind, plane in self.elements.items():
            corners, sides = np.hsplit(plane, 2)
            layer = np.hstack([corners, corners + 2 * count, sides, sides + 2 * count, corners + count])
            elements[_SWEPT[kind]] = (layer + floors).reshape(-1, layer.shape[1])
        return Mesh(points, elements).compacted()

    def compacted(self) -> Mesh:
        """The mesh without the nodes that no element uses."""
        used = np.unique(np.concatenate([elements.ravel() for elements in self.elements.values()]))
        return Mesh(self.points[used], {kind: np.searchsorted(used, rows) for kind, rows in self.elements.items()})
