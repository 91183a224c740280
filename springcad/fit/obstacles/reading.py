"""A user's STEP or STL file as named bodies in millimetres."""

from __future__ import annotations

from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeSolid, BRepBuilderAPI_MakeVertex, BRepBuilderAPI_Sewing
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from springcad.calc.numerics import Array
from springcad.calc.warnings import Notice, WarningCode
from springcad.fit.obstacles.assembly import Occurrence, parts, plain
from springcad.fit.obstacles.bodies import BodiesRead, Body, overall_size
from springcad.fit.obstacles.exact import FACE, SHELL, SOLID, Exact, members
from springcad.fit.obstacles.facets import carried
from springcad.fit.obstacles.files import REPAIR, ObstacleFile, contents, is_step
from springcad.fit.obstacles.mesh import SEWING_GAP, TriangleMesh, sample_points
from springcad.fit.obstacles.rooms import rooms
from springcad.fit.obstacles.stl import read_stl, size_in_words
from springcad.fit.obstacles.tessellation import lift_meshes
from springcad.fit.obstacles.transfer import parsed, translated

if TYPE_CHECKING:
    from springcad.fit.obstacles.pieces import Piece

_LOOSE = "loose surface"
_SAME_SURFACE = 0.05
"""How far the corners of a tessellation may lie from its solid, in mm: half of the accuracy promised."""
_SAME_AREA = 0.85, 1.02
"""The least and greatest area of a tessellation over that of its solid. Chords cut 14 % off a sphere with 7 sides."""


@dataclass
class _Contents:
    """What a file holds. A body has no ``name`` yet, and the first of its ``names`` is empty if it has none to show."""

    solids: list[Body] = field(default_factory=list)
    sheets: list[Body] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def _pieces(named: list[tuple[str, Array]]) -> list[Piece]:
    """Sort named sets of triangles into bodies."""
    # Imported here, so that a file of exact solids does not wait for scipy.
    from springcad.fit.obstacles.pieces import pieces

    return pieces(named) if named else []


def _stl(file: ObstacleFile) -> _Contents:
    """Read the bodies of an STL file. Its unit is mm unless the user gives another."""
    pieces = _pieces([(plain(name), triangles) for name, triangles in read_stl(file, contents(file))])
    found = _Contents([Body(file, "", (piece.name,), piece.mesh) for piece in pieces])
    if pieces and file.mesh_unit is None:
        text = (
            f"{file.name} is an STL file, which has no unit. It is taken as mm, and measures "
            f"{size_in_words(overall_size(found.solids))}. State its unit in envelope.mesh_unit."
        )
        found.warnings.append(Notice(WarningCode.MESH_UNIT_ASSUMED, text))
    return found


def _sheets(faces: list[TopoDS_Shape]) -> Iterator[TopoDS_Shape]:
    """Loose faces sewn together. Those that close up become solids, as the spring could be buried in them."""
    sewing = BRepBuilderAPI_Sewing(SEWING_GAP)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    for shell in members(sewing.SewedShape(), SHELL):
        yield BRepBuilderAPI_MakeSolid(TopoDS.Shell(shell)).Solid() if BRep_Tool.IsClosed_s(shell) else shell
    yield from members(sewing.SewedShape(), FACE, SHELL)


def _loose(file: ObstacleFile, instances: list[Occurrence]) -> list[Body]:
    """Each part's loose surfaces, and any solid that those of several close up to."""
    bodies, open_parts = [], []
    for part in (part for part in instances if part.faces):
        names = (*((_LOOSE,) if part.is_root or not part.names else ()), *part.names, *part.parents)
        sheets = list(_sheets(part.faces))
        bodies += [Body(file, "", names, Exact(sheet)) for sheet in sheets]
        if faces := [face for sheet in sheets for face in members(sheet, FACE, SOLID)]:
            open_parts.append(faces)
    if len(open_parts) > 1:
        joined = map(Exact, _sheets([face for faces in open_parts for face in faces]))
        bodies += [Body(file, "", (_LOOSE,), form) for form in joined if form.is_solid]
    return bodies


def _repeats(mesh: TriangleMesh, matrix: Array, solid: TopoDS_Shape) -> bool:
    """Whether a mesh is a tessellation of a solid: it has its area, and its corners lie on it."""
    overhangs = (Exact(solid).box(None) - mesh.box(matrix)) * np.repeat([1, -1], 3)
    if overhangs.max() > _SAME_SURFACE:
        return False
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(solid, properties)
    if not _SAME_AREA[0] * properties.Mass() <= mesh.area <= _SAME_AREA[1] * properties.Mass():
        return False

    def lies_on(point: Array) -> bool:
        """Whether a point lies on the solid's surface."""
        vertex = BRepBuilderAPI_MakeVertex(gp_Pnt(*point.tolist())).Vertex()
        gaps = (BRepExtrema_DistShapeShape(vertex, shell) for shell in members(solid, SHELL))
        return any(gap.IsDone() and gap.Value() <= _SAME_SURFACE for gap in gaps)

    return all(map(lies_on, carried(sample_points(mesh.triangles.reshape(-1, 3), 64), matrix)))


class _PlacedPiece(NamedTuple):
    """One piece of a part's meshes, in mm."""

    piece: Piece
    matrix: Array
    """The rigid 4 × 4 matrix that places it."""


@dataclass
class _Meshes:
    """A STEP file's meshes by number. Instances of a part share their pieces."""

    triangles: dict[int, Array]
    has_repeats: bool = False
    _known: dict[tuple, list[Piece]] = field(default_factory=dict)

    def of(self, part: Occurrence) -> Iterator[_PlacedPiece]:
        """A part's pieces in mm, each with its rigid matrix, without those that repeat its exact solids."""
        places: dict[bytes, tuple[Array, dict[int, str]]] = {}
        for name, number, matrix in part.meshes:
            places.setdefault(matrix.round(9).tobytes(), (matrix, {}))[1][number] = name
        for matrix, names in places.values():
            scale = float(f"{np.cbrt(np.linalg.det(matrix)):.9g}")
            solids = tuple(hash(solid.Located(TopLoc_Location())) for _, solid in part.solids)
            rigid, key = matrix / (scale, scale, scale, 1), (scale, solids, *names)
            if key not in self._known:
                found = _pieces([(name, self.triangles[number] * scale) for number, name in names.items()])
                own = [piece for piece in found if not any(_repeats(piece.mesh, rigid, s) for _, s in part.solids)]
                self._known[key] = own
                self.has_repeats |= len(own) < len(found)
            yield from (_PlacedPiece(piece, rigid) for piece in self._known[key])


def _names(own: str, part: Occurrence, count: int) -> tuple[str, ...]:
    """The names by which a solid can be found, the one to show first.

    A part's only solid goes by the part's name: its own is mostly that of a feature, such as Cut-Extrude1.
    """
    if not part.names or (own and count > 1 and part.is_root):
        return own, *part.names, *part.parents
    if own and count > 1:
        return f"{part.names[0]}/{own}", *part.names, *part.parents, own
    return *part.names, *part.parents


def _step(file: ObstacleFile) -> _Contents:
    """Read the solids, meshes and loose surfaces of a STEP file."""
    text, triangles = lift_meshes(file, contents(file).removeprefix(BOM_UTF8))
    reader = parsed(file, text)
    del text  # Memory peaks in the translation.
    instances, empty = parts(file, translated(file, reader))
    if triangles.keys() - {number for part in instances for _, number, _ in part.meshes}:
        raise file.refusal(f"has a mesh that belongs to no part, so that its place is unknown. {REPAIR}")
    found, meshes = _Contents(sheets=_loose(file, instances)), _Meshes(triangles)
    for part in instances:
        own = [Body(file, "", (name,), Exact(solid)) for name, solid in part.solids]
        own += [Body(file, "", (piece.name,), piece.mesh, matrix=matrix) for piece, matrix in meshes.of(part)]
        found.solids += [replace(body, names=_names(body.names[0], part, len(own))) for body in own]
    if found.sheets:
        found.warnings.append(
            Notice(
                WarningCode.LOOSE_SURFACES,
                f"{file.name} has surfaces that belong to no solid. They are avoided as sheets of no thickness.",
            )
        )
    if meshes.has_repeats:
        found.warnings.append(
            Notice(
                WarningCode.REPEATED_MESH,
                f"{file.name} has meshes that repeat its exact solids. The solids are measured instead.",
            )
        )
    if empty:
        found.warnings.append(
            Notice(
                WarningCode.EMPTY_PARTS,
                f"{file.name} has parts with no geometry, which are not checked: {', '.join(empty)}.",
            )
        )
    return found


def _named(body: Body, shown: str | None) -> Body:
    """The body under the name to show. With None, it goes by the name of its file."""
    names = tuple(dict.fromkeys(filter(None, (shown or body.file.path.stem, *body.names))))
    return replace(body, name=f"{body.file.name}: {shown}" if shown else body.file.name, names=names)


def read_bodies(file: ObstacleFile) -> BodiesRead:
    """Read a file's bodies, in its own frame and in mm. Curves, points and annotations are not bodies."""
    found = _step(file) if is_step(file) else _stl(file)
    if not found.solids:
        raise file.refusal("holds no solid or mesh that can be read. Export it again with its solid bodies.")
    bodies = [
        _named(body, (body.names[0] or f"solid {number}") if len(found.solids) > 1 else None)
        for number, body in enumerate(found.solids, start=1)
    ]
    if any(isinstance(body.form, TriangleMesh) and not body.form.is_closed for body in bodies):
        text = (
            f"{file.name} has a mesh that is open or has holes. Its triangles are avoided, and so is the space that "
            "they nearly enclose, but nothing is known of what the mesh leaves out."
        )
        found.warnings.append(Notice(WarningCode.OPEN_MESH, text))
    if file.keep_in:
        bodies, warnings = rooms(file, bodies)
        found.warnings += warnings
    return BodiesRead(bodies + [_named(sheet, sheet.names[0]) for sheet in found.sheets], found.warnings)
