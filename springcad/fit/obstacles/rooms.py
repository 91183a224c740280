"""The solids of a keep-in file as rooms."""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_ListOfShape

from springcad.calc.warnings import Notice, WarningCode
from springcad.fit.obstacles.bodies import BodiesRead, Body
from springcad.fit.obstacles.exact import FACE, SOLID, Exact, members, right_way_out
from springcad.fit.obstacles.files import ObstacleFile
from springcad.fit.obstacles.mesh import SEWING_GAP, TriangleMesh, sample_points


def _volume(shape: TopoDS_Shape) -> float:
    """The volume of a shape, in mm³."""
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return properties.Mass()


class _JoinedSolids(NamedTuple):
    """The solids of a keep-in file, once they are fused."""

    rooms: list[TopoDS_Shape]
    swallowed: list[TopoDS_Shape]
    """Those that lay wholly inside the others."""


def _joined(file: ObstacleFile, solids: list[TopoDS_Shape]) -> _JoinedSolids:
    """Join solids that touch or overlap into one room."""
    if len(solids) < 2:
        return _JoinedSolids(solids, [])
    solids = [right_way_out(solid) for solid in solids]
    first, others, fusion = TopTools_ListOfShape(), TopTools_ListOfShape(), BRepAlgoAPI_Fuse()
    for number, solid in enumerate(solids):
        (others if number else first).Append(solid)
    fusion.SetArguments(first)
    fusion.SetTools(others)
    fusion.SetNonDestructive(True)
    fusion.Build()
    volumes = [_volume(solid) for solid in solids]
    sound = fusion.IsDone() and all(BRepCheck_Analyzer(shape).IsValid() for shape in (*solids, fusion.Shape()))
    if not sound or not 0.999 * max(volumes) <= _volume(fusion.Shape()) <= 1.001 * sum(volumes):
        raise file.refusal("holds solids that cannot be joined into one room. Join them, and export one solid.")
    swallowed = [solid for solid in solids if all(fusion.IsDeleted(face) for face in members(solid, FACE))]
    return _JoinedSolids(list(members(fusion.Shape(), SOLID)), swallowed)


def _is_within(inner: Body, outer: Body) -> bool:
    """Whether one body lies inside another, by a few of its points.

    A body taken wrongly for an inner one is avoided, which errs on the safe side.
    """
    if not (np.all(outer.box[:3] < inner.box[:3]) and np.all(inner.box[3:] < outer.box[3:])):
        return False
    return all(map(outer.holds, sample_points(np.concatenate(inner.edges() or [inner.box.reshape(2, 3)]))))


def _may_meet(first: Body, second: Body) -> bool:
    """Whether the boxes of two bodies touch."""
    return bool(max(*(first.box[:3] - second.box[3:]), *(second.box[:3] - first.box[3:])) <= SEWING_GAP)


def rooms(file: ObstacleFile, solids: list[Body]) -> BodiesRead:
    """Turn the solids of a keep-in file into rooms, followed by what is to be avoided in them."""
    meshes = [body for body in solids if isinstance(body.form, TriangleMesh) and body.form.is_closed]
    surfaces = [body for body in solids if isinstance(body.form, TriangleMesh) and not body.form.is_closed]
    joined, swallowed = _joined(file, [body.form.shape for body in solids if isinstance(body.form, Exact)])
    if not joined and not meshes:
        raise file.refusal("holds no closed mesh, and an open one has no inside to stay in. Close it, or avoid it.")
    names = (file.path.stem, *(solids[0].names if len(solids) == 1 else ()))
    names = tuple(dict.fromkeys(names))
    found = [Body(file, file.name, names, Exact(room), is_room=True) for room in joined]
    found += [replace(body, name=file.name, names=names, is_room=True) for body in meshes]
    inner = [Body(file, "", (), Exact(solid)) for solid in swallowed]
    warnings = []
    if meshes:
        inner += [body for body in found if any(_is_within(body, other) for other in found)]
        found = [body for body in found if body not in inner]
        pairs = (pair for pair in combinations(found, 2) if any(isinstance(body.form, TriangleMesh) for body in pair))
        if any(_may_meet(*pair) for pair in pairs):
            warnings.append(
                Notice(
                    WarningCode.ROOMS_NOT_JOINED,
                    f"{file.name} has a mesh that may meet another solid. They are not joined: each wall counts.",
                )
            )
    if inner:
        warnings.append(
            Notice(
                WarningCode.CAVITY,
                f"{file.name} has a solid wholly inside another. It is taken as a cavity, to be avoided.",
            )
        )
    inner = [replace(body, name=f"{file.name}: inner solid", names=("inner solid",), is_room=False) for body in inner]
    return BodiesRead(found + inner + surfaces, warnings)
