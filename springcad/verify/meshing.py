"""From CAD shapes to meshes, with gmsh."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import ModuleType
from typing import NamedTuple

import cadquery as cq
import numpy as np

from springcad.exports.scratch import work_folder
from springcad.verify.calculix import SolverError
from springcad.verify.mesh import QUADRANGLE, TETRAHEDRON, TRIANGLE, Mesh
from springcad.verify.tools import load_gmsh

Size = float | Callable[[float, float, float], float]
"""The length of an element's edge: one for all, or a function of x, y and z."""

# gmsh's element types, each with the CalculiX type and where gmsh holds that type's nodes.
_TYPES = {
    9: (TRIANGLE, list(range(6))),
    16: (QUADRANGLE, list(range(8))),
    11: (TETRAHEDRON, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
}
_TURNED_OVER = {TRIANGLE: [0, 2, 1, 5, 4, 3], QUADRANGLE: [0, 3, 2, 1, 7, 6, 5, 4]}
_OPTIONS = {"General.Terminal": 0, "General.NumThreads": 1, "Mesh.ElementOrder": 2, "Mesh.SecondOrderIncomplete": 1}


def _restore_sigpipe() -> None:
    """Undo gmsh's reset of SIGPIPE, after which a write to a child that has died would kill this process.

    Python still remembers its own handler, and lets only the main thread set one.
    """
    if hasattr(signal, "SIGPIPE") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGPIPE, signal.getsignal(signal.SIGPIPE))


@contextmanager
def gmsh_session(options: Mapping[str, float]) -> Iterator[ModuleType]:
    """A silent gmsh that makes second-order elements. Its errors become ``SolverError``."""
    gmsh = load_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    _restore_sigpipe()
    try:
        for name, value in {**_OPTIONS, **options}.items():
            gmsh.option.setNumber(name, value)
        yield gmsh
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises the base class and nothing else
            raise
        raise SolverError(f"gmsh could not mesh the solid: {error}") from error
    finally:
        gmsh.finalize()


def generated(gmsh: ModuleType, dimension: int) -> Mesh:
    """Mesh the session's model. Plane elements come out anticlockwise, and none is folded."""
    gmsh.model.mesh.generate(dimension)
    types, numbers, rows = gmsh.model.mesh.getElements(dimension)
    if not len(types):
        raise SolverError("gmsh could not mesh the solid: it made no elements.")
    if gmsh.model.mesh.getElementQualities(np.concatenate(numbers), "minSJ").min() <= 0:
        gmsh.model.mesh.optimize("HighOrder")
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    elements = {}
    for gmsh_type, nodes in zip(types, rows, strict=True):
        kind, order = _TYPES[gmsh_type]
        block = nodes.astype(np.intp).reshape(-1, len(order))[:, order]
        if kind in _TURNED_OVER:
            corners = points[block[:, : len(order) // 2]]
            clockwise = np.cross(corners, np.roll(corners, -1, axis=1))[..., 2].sum(axis=1) < 0
            block[clockwise] = block[clockwise][:, _TURNED_OVER[kind]]
        elements[kind] = block
    return Mesh(points, elements).compacted()


def _mesh(shape: cq.Shape, dimension: int, size: Size, options: Mapping[str, float]) -> Mesh:
    """Mesh a CAD shape in two or three dimensions."""
    with work_folder() as folder, gmsh_session(options) as gmsh:
        path = str(folder / "shape.brep")
        shape.exportBrep(path)
        gmsh.model.occ.importShapes(path)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.setSizeCallback(
            lambda _dimension, _tag, x, y, z, default: min(default, size(x, y, z) if callable(size) else size)
        )
        return generated(gmsh, dimension)


def mesh_solid(solid: cq.Shape, size: Size, *, per_turn: int = 12, options: Mapping[str, float] | None = None) -> Mesh:
    """Ten-node tetrahedra in any solid, with ``per_turn`` or more to a full circle. ``options`` go to gmsh."""
    return _mesh(solid, 3, size, {"Mesh.MeshSizeFromCurvature": per_turn, **(options or {})})


def mesh_face(
    face: cq.Shape,
    size: Size,
    *,
    per_turn: int = 16,
    quadrangles: bool = True,
    options: Mapping[str, float] | None = None,
) -> Mesh:
    """Plane-stress elements in a face that is square to z, moved to z = 0. ``Mesh.swept`` makes a prism of them."""
    settings = {"Mesh.MeshSizeFromCurvature": per_turn, "Mesh.RecombineAll": int(quadrangles)}
    mesh = _mesh(face, 2, size, {**settings, **(options or {})})
    return Mesh(mesh.points * (1, 1, 0), mesh.elements)


class PrismBase(NamedTuple):
    """The lowest face of a prism along z, and the prism's range of z."""

    face: cq.Face
    z_min: float
    z_max: float


def prism_base(solid: cq.Shape) -> PrismBase:
    """The base of a solid that is a prism along z. Raises ValueError for any other solid."""
    levels = [vertex.Z for vertex in solid.Vertices()]
    low, high = min(levels), max(levels)
    face = min(solid.Faces(), key=lambda candidate: candidate.Center().z)
    if not np.isclose(face.Area() * (high - low), solid.Volume(), rtol=1e-4):
        raise ValueError("the solid is not a prism along z")
    return PrismBase(face, low, high)
