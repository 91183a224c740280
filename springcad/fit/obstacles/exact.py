"""An exact solid or loose surface, on bare OCCT: the child process does not wait for cadquery."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepLib import BRepLib
from OCP.GCPnts import GCPnts_TangentialDeflection
from OCP.gp import gp_Dir, gp_Lin, gp_Pnt, gp_Trsf
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from OCP.TopAbs import TopAbs_ShapeEnum, TopAbs_State
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape
from OCP.TopTools import TopTools_IndexedMapOfShape

from springcad.calc.numerics import Array
from springcad.fit.obstacles.facets import CurvedFacets, facets

SOLID = TopAbs_ShapeEnum.TopAbs_SOLID
"""OCCT's sort of shape for a solid."""
SHELL = TopAbs_ShapeEnum.TopAbs_SHELL
"""OCCT's sort of shape for faces that are joined at their edges."""
FACE = TopAbs_ShapeEnum.TopAbs_FACE
"""OCCT's sort of shape for one face."""
_TOUCH = 1e-7
"""OCCT's tolerance when a point or a ray is tested against a solid, in mm."""
ASKEW = (0.3711, 0.5377, 0.7571), (-0.8123, 0.2939, -0.5039), (0.1973, -0.9029, 0.3821)
"""Directions that no designer lays an edge along."""


def members(
    shape: TopoDS_Shape, sort: TopAbs_ShapeEnum, outside: TopAbs_ShapeEnum = TopAbs_ShapeEnum.TopAbs_SHAPE
) -> Iterator[TopoDS_Shape]:
    """The sub-shapes of one sort, without those that belong to one of the sort ``outside``."""
    explorer = TopExp_Explorer(shape, sort, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def bounding_box(shape: TopoDS_Shape) -> tuple[float, ...]:
    """A box that holds the exact shape, and may be loose: its lowest corner, then its highest."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box, False)
    return box.Get()


def right_way_out(solid: TopoDS_Shape) -> TopoDS_Shape:
    """The solid, reversed if it claimed everything but its inside."""
    oriented = TopoDS.Solid(solid.Located(solid.Location()))
    BRepLib.OrientClosedSolid_s(oriented)
    return oriented


class _Probes(NamedTuple):
    """OCCT's two means to tell whether a point is in a solid."""

    classifier: BRepClass3d_SolidClassifier
    rays: IntCurvesFace_ShapeIntersector


@dataclass(frozen=True, eq=False)
class Exact:
    """A solid or an open sheet with true surfaces."""

    shape: TopoDS_Shape
    _facets: dict[int, CurvedFacets] = field(default_factory=dict, init=False)

    @property
    def is_solid(self) -> bool:
        """Whether the shape has an inside."""
        return self.shape.ShapeType() == SOLID

    def _moved(self, matrix: Array | None) -> TopoDS_Shape:
        """The shape under a 4 × 4 matrix. None leaves it where it is."""
        if matrix is None:
            return self.shape
        move = gp_Trsf()
        move.SetValues(*matrix[:3].ravel().tolist())
        return self.shape.Moved(TopLoc_Location(move), False)

    def box(self, matrix: Array | None) -> Array:
        """The box round the shape under a matrix."""
        return np.array(bounding_box(self._moved(matrix)))

    def face_boxes(self, matrix: Array | None) -> Array:
        """The box round each face under a matrix."""
        return np.array([bounding_box(face) for face in members(self._moved(matrix), FACE)])

    @cached_property
    def _faces(self) -> list[TopoDS_Shape]:
        """The shape's faces, in the order that numbers them."""
        return list(members(self.shape, FACE))

    def facets(self, face: int) -> CurvedFacets:
        """The triangles of one face, which is meshed on first use."""
        if face not in self._facets:
            self._facets[face] = facets(self._faces[face])
        return self._facets[face]

    @cached_property
    def _probes(self) -> _Probes:
        """OCCT's classifier of points and its intersector of rays, set up once for this solid."""
        rays = IntCurvesFace_ShapeIntersector()
        rays.Load(self.shape, _TOUCH)
        return _Probes(BRepClass3d_SolidClassifier(right_way_out(self.shape)), rays)

    def holds(self, point: Array) -> bool | None:
        """Whether a point is in the solid, or None if that is in doubt.

        OCCT goes by which way the first face on a ray is turned, which misleads where a solid crosses itself. So
        the crossings of another ray must agree, or, as a ray now and then misses a face, those of two more.
        """
        classifier, rays = self._probes
        start = gp_Pnt(*point.tolist())
        classifier.Perform(start, _TOUCH)
        inside = {TopAbs_State.TopAbs_IN: True, TopAbs_State.TopAbs_OUT: False}.get(classifier.State())

        def agrees(direction: tuple[float, float, float]) -> bool:
            """Whether the count of faces that a ray crosses says the same as the classifier."""
            rays.Perform(gp_Lin(start, gp_Dir(*direction)), 0.0, 1e9)
            return (rays.NbPnt() % 2 == 1) is inside

        return inside if agrees(ASKEW[0]) or all(map(agrees, ASKEW[1:])) else None

    @cached_property
    def edges(self) -> list[Array]:
        """Polylines along the edges."""
        found = TopTools_IndexedMapOfShape()
        TopExp.MapShapes_s(self.shape, TopAbs_ShapeEnum.TopAbs_EDGE, found)
        lines = []
        for edge in (TopoDS.Edge(found.FindKey(number + 1)) for number in range(found.Extent())):
            if not BRep_Tool.Degenerated_s(edge):
                points = GCPnts_TangentialDeflection(BRepAdaptor_Curve(edge), 0.2, 0.5)
                lines.append(np.array([points.Value(number + 1).Coord() for number in range(points.NbPoints())]))
        return lines
