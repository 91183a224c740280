"""Triangle meshes of an assembly, for viewers and printers."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.Message import Message_ProgressRange
from OCP.RWGltf import RWGltf_CafWriter
from OCP.RWMesh import RWMesh_NameFormat
from OCP.StlAPI import StlAPI_Writer
from OCP.TCollection import TCollection_AsciiString
from OCP.TColStd import TColStd_IndexedDataMapOfStringString
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from springcad.calc.numerics import Array
from springcad.exports.cad.document import Document, session
from springcad.exports.output import replacing
from springcad.geometry.model import ColouredTriangles, Model

CHORD_ERROR = 0.05
"""How far a triangle may lie from the surface, in mm."""
_PICTURE_ERROR = 0.1
"""How far a triangle of the report's picture may lie from the surface, in mm. Our own choice."""
_GREATEST_TURN = 0.3
"""The greatest angle between neighbouring triangles, in radians. Our own choice."""
_STL_HEADER = 80
"""The bytes of free text at the start of a binary STL file."""


def meshed(shape: cq.Shape, chord_error: float = CHORD_ERROR) -> cq.Shape:
    """Mesh a copy of a shape. A mesh on the shape itself would swell its bounding box from then on."""
    copy = shape.copy()
    BRepMesh_IncrementalMesh(copy.wrapped, chord_error, False, _GREATEST_TURN, isInParallel=True)
    return copy


def triangles_of(shape: cq.Shape, chord_error: float) -> Array:
    """The corners of each triangle, anticlockwise from outside. cadquery's ``tessellate`` takes five times as long."""
    triangles = [np.empty((0, 3, 3))]
    for face in meshed(shape, chord_error).Faces():
        location = TopLoc_Location()
        if (mesh := BRep_Tool.Triangulation_s(face.wrapped, location)) is None:
            continue
        nodes = [mesh.Node(number + 1) for number in range(mesh.NbNodes())]
        if not location.IsIdentity():
            move = location.Transformation()
            nodes = [node.Transformed(move) for node in nodes]
        corners = np.array([mesh.Triangle(number + 1).Get() for number in range(mesh.NbTriangles())]) - 1
        is_reversed = face.wrapped.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
        triangles.append(np.array([node.Coord() for node in nodes])[corners[:, [0, 2, 1]] if is_reversed else corners])
    return np.concatenate(triangles)


def scene_of(model: Model) -> ColouredTriangles:
    """Mesh a model for a picture. Envelopes would hide the spring, and are left out."""
    mesh_of = cache(triangles_of)  # Two hands of a bar share one solid.
    meshes = {part: mesh_of(part.solid, _PICTURE_ERROR) for part in model.parts if part.role != "envelope"}
    corners, colours = [], []
    for instance in model.instances:
        if instance.part in meshes:
            transform = instance.location.wrapped.Transformation()
            matrix = np.array([[transform.Value(row, column) for column in range(1, 5)] for row in range(1, 4)])
            corners.append(matrix[:, :3] @ meshes[instance.part].reshape(-1, 3).T + matrix[:, 3:])
            colours.append(np.tile(instance.part.colour, (len(meshes[instance.part]), 1)))
    return ColouredTriangles(np.hstack(corners), np.concatenate(colours))


def _write(path: str | Path, write: Callable[[Path], bool]) -> None:
    """Run one of OCCT's writers on a scratch file, which replaces ``path`` only if it wrote something."""
    with session(), replacing(Path(path)) as draft:
        if not write(draft) or not draft.stat().st_size:
            raise OSError("OCCT wrote nothing")


def write_glb(assembly: cq.Assembly, path: str | Path) -> None:
    """Write binary glTF with names, colours and instances, in metres and with +y up as that format demands.

    The assembly's own up axis is its ``metadata["up"]``, or z.
    """
    upright = None if assembly.metadata.get("up") == "y" else cq.Location((0, 0, 0), (1, 0, 0), -90)

    def write(draft: Path) -> bool:
        """Write the scratch file, and tell whether that worked."""
        document = Document(assembly, prepare=meshed, location=upright).wrapped
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
        writer = RWGltf_CafWriter(TCollection_AsciiString(str(draft)), True)
        writer.ChangeCoordinateSystemConverter().SetInputLengthUnit(0.001)
        writer.SetNodeNameFormat(RWMesh_NameFormat.RWMesh_NameFormat_InstanceOrProduct)
        writer.SetMergeFaces(True)
        return writer.Perform(document, TColStd_IndexedDataMapOfStringString(), Message_ProgressRange())

    _write(path, write)


def write_stl(assembly: cq.Assembly, path: str | Path) -> None:
    """Write binary STL in millimetres and in the assembly's own axes, with one closed shell for each solid.

    The format has no names. The assembly's ``metadata["notice"]``, if any, takes the place of the header's text.
    """
    writer = StlAPI_Writer()
    writer.ASCIIMode = False

    def write(draft: Path) -> bool:
        """Write the scratch file, and tell whether that worked."""
        is_written = writer.Write(meshed(assembly.toCompound()).wrapped, str(draft))
        if is_written and (notice := assembly.metadata.get("notice")):
            with draft.open("r+b") as file:
                file.write(str(notice).encode("ascii", "replace")[:_STL_HEADER].ljust(_STL_HEADER))
        return is_written

    _write(path, write)
