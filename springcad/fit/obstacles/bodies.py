"""A body of a user's file, exact or a mesh, with its names and its place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from springcad.calc.numerics import Array
from springcad.calc.warnings import Notice
from springcad.fit.obstacles.facets import Facets, MeshError, carried
from springcad.fit.obstacles.files import REPAIR, ObstacleFile


class Form(Protocol):
    """A body's geometry, where it was read. Moved copies of the body share it, and all that it has worked out."""

    @property
    def is_solid(self) -> bool:
        """Whether the geometry has an inside."""

    @property
    def edges(self) -> list[Array]:
        """Polylines for a picture."""

    def box(self, matrix: Array | None) -> Array:
        """The box round the geometry under a 4 × 4 matrix: its lowest corner, then its highest."""

    def face_boxes(self, matrix: Array | None) -> Array:
        """The box round each face under a 4 × 4 matrix."""

    def facets(self, face: int) -> Facets:
        """The triangles of one face."""

    def holds(self, point: Array) -> bool | None:
        """Whether a point is inside, or None if that is in doubt."""


@dataclass(frozen=True, eq=False)
class Body:
    """A solid or an open sheet, in mm. A room is a solid to stay inside; all else is to be avoided.

    ``name`` is what results call it, and ``names`` are the bare names by which a user's pattern may find it. A box is
    its lowest corner followed by its highest, and may be loose.
    """

    file: ObstacleFile
    name: str
    names: tuple[str, ...]
    form: Form
    is_room: bool = False
    matrix: Array | None = None
    _facets: dict[int, Facets] = field(default_factory=dict, init=False)

    def moved(self, matrix: Array) -> Body:
        """A copy under a rigid 4 x 4 matrix, which acts after any earlier move."""
        return replace(self, matrix=np.array(matrix, float) if self.matrix is None else matrix @ self.matrix)

    @property
    def is_solid(self) -> bool:
        """Whether the body has an inside."""
        return self.form.is_solid

    @cached_property
    def box(self) -> Array:
        """The box round the body where it now lies."""
        return self.form.box(self.matrix)

    @cached_property
    def face_boxes(self) -> Array:
        """The box round each face where it now lies."""
        return self.form.face_boxes(self.matrix)

    def facets(self, face: int) -> Facets:
        """The triangles of one face where it now lies. Refuses the file if the face cannot be meshed."""
        if face not in self._facets:
            try:
                self._facets[face] = self.form.facets(face).moved(self.matrix)
            except MeshError:
                raise self.file.refusal(
                    f"has a face near the spring that cannot be measured ({self.name}). {REPAIR}"
                ) from None
        return self._facets[face]

    def holds(self, point: Array) -> bool:
        """Whether a point is in the solid. A doubtful one is inside an obstacle and outside a room."""
        if self.matrix is not None:
            point = (point - self.matrix[:3, 3]) @ self.matrix[:3, :3]
        inside = self.form.holds(point)
        return not self.is_room if inside is None else inside

    def edges(self) -> list[Array]:
        """Polylines for a picture."""
        return [carried(line, self.matrix) for line in self.form.edges]


def overall_size(bodies: Iterable[Body]) -> Array:
    """The sizes along x, y and z of the box round some bodies."""
    return np.ptp(np.array([body.box for body in bodies]).reshape(-1, 3), axis=0)


class BodiesRead(NamedTuple):
    """The bodies of one file, and what the user should know about how they were read."""

    bodies: list[Body]
    warnings: list[Notice]
