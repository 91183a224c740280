"""Triangles on a face of a user's solid, each with a bound on its error, that can be refined where it matters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.GProp import GProp_GProps
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from springcad.calc.numerics import Array

_EDGE_ERROR = 0.005
"""The chord error that the mesher is asked for along a face's rim, in mm."""
_FREE_FORM_ERROR = 0.5
"""The error that the mesher is asked for inside a free-form face, in mm. Its triangles are credited with no better."""
_ANALYTIC_ERROR = 20.0
"""The error that the mesher is asked for inside an analytic face, in mm. There the true error is measured, and the mesh
refined only where it matters."""
_ANALYTIC = {
    getattr(GeomAbs_SurfaceType, f"GeomAbs_{name}") for name in ("Plane", "Cylinder", "Cone", "Sphere", "Torus")
}
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
"""A triangle's four children, from its three corners followed by the middles of its three sides."""


class MeshError(Exception):
    """A face that the mesher did not cover."""


def _middles(corners: Array) -> Array:
    """The middles of the three sides of each triangle."""
    return (corners + np.roll(corners, -1, axis=1)) / 2


def carried(points: Array, matrix: Array | None) -> Array:
    """Move points by a 4 × 4 matrix. None leaves them where they are."""
    if matrix is None:
        return points
    return (points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]).reshape(points.shape)


def _quartered(corners: Array, middles: Array) -> Array:
    """Cut each triangle into four, through the middles of its sides."""
    children = np.concatenate([corners, middles], axis=1)[:, _QUARTERS]
    return np.ascontiguousarray(children.reshape(-1, 3, corners.shape[2]))


@dataclass(frozen=True, eq=False)
class Facets:
    """Triangles that are the surface itself. ``allowance`` is how far the face's rim may lie beyond them."""

    triangles: Array
    allowance: float

    @cached_property
    def errors(self) -> Array:
        """How far the surface may lie from each triangle."""
        return np.zeros(len(self.triangles))

    @cached_property
    def boxes(self) -> Array:
        """The box round each triangle's patch of the surface: its lowest corner, then its highest."""
        margins = self.errors[:, None] + self.allowance
        return np.hstack([self.triangles.min(axis=1) - margins, self.triangles.max(axis=1) + margins])

    def refined(self, chosen: np.ndarray) -> Facets:
        """The chosen triangles, each cut into four with their corners on the surface."""
        return Facets(_quartered(self.triangles[chosen], _middles(self.triangles[chosen])), self.allowance)

    def moved(self, matrix: Array | None) -> Facets:
        """The facets under a 4 × 4 matrix. None leaves them where they are."""
        return self if matrix is None else Facets(carried(self.triangles, matrix), self.allowance)


@dataclass(frozen=True, eq=False)
class CurvedFacets(Facets):
    """Triangles in space and in the parameters of a true surface, which ``matrix`` carries to where they are."""

    surface: BRepAdaptor_Surface
    parameters: Array
    least_error: float
    matrix: Array | None = None

    @cached_property
    def _true_middles(self) -> Array:
        """The points of the true surface at the middles of each triangle's sides."""
        if self.surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane:
            return _middles(self.triangles)
        places, inverse = np.unique(_middles(self.parameters).view(complex).ravel(), return_inverse=True)
        points = np.array([self.surface.Value(place.real, place.imag).Coord() for place in places.tolist()])
        return carried(points, self.matrix)[inverse].reshape(-1, 3, 3)

    @cached_property
    def errors(self) -> Array:
        """How far the surface may lie from each triangle.

        A quadratic patch strays from its triangle by at most 4/3 of the most that the middle of a side does.
        """
        strays = np.linalg.norm(self._true_middles - _middles(self.triangles), axis=2).max(axis=1)
        if not np.isfinite(strays).all():
            raise MeshError
        return np.maximum(4 / 3 * strays, self.least_error)

    def refined(self, chosen: np.ndarray) -> Facets:
        """The chosen triangles, each cut into four with their corners on the true surface."""
        triangles = _quartered(self.triangles[chosen], self._true_middles[chosen])
        parameters = _quartered(self.parameters[chosen], _middles(self.parameters[chosen]))
        return replace(self, triangles=triangles, parameters=parameters, least_error=self.least_error / 4)

    def moved(self, matrix: Array | None) -> Facets:
        """The facets under a further 4 × 4 matrix. None leaves them where they are."""
        if matrix is None:
            return self
        whole = matrix if self.matrix is None else matrix @ self.matrix
        copy = replace(self, triangles=carried(self.triangles, matrix), matrix=whole)
        # Filling the copy's cache spares it the surface's points, which are slow to find.
        vars(copy).update(errors=self.errors, _true_middles=carried(self._true_middles, matrix))
        return copy


def _covers(triangles: Array, face: TopoDS_Shape) -> bool:
    """Whether the triangles have the face's area, but for what chords cut off. The mesher can leave holes unasked."""
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    sides = triangles[:, 1:] - triangles[:, :1]
    area = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2
    return bool(area >= 0.95 * abs(properties.Mass()) - 0.01)


def facets(shape: TopoDS_Shape) -> CurvedFacets:
    """Mesh a face with its first triangles: fine along its rim and coarse inside."""
    face = TopoDS.Face(shape)
    surface = BRepAdaptor_Surface(face)
    analytic = surface.GetType() in _ANALYTIC
    options = IMeshTools_Parameters()
    options.Deflection, options.DeflectionInterior = _EDGE_ERROR, _ANALYTIC_ERROR if analytic else _FREE_FORM_ERROR
    options.Angle, options.AngleInterior, options.MinSize = 0.35, 0.7 if analytic else 1.2, 4 * _EDGE_ERROR
    BRepTools.Clean_s(face)
    BRepMesh_IncrementalMesh(face, options)
    location = TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(face, location)
    if mesh is None or not mesh.NbTriangles() or not mesh.HasUVNodes():
        raise MeshError
    nodes, move = range(1, mesh.NbNodes() + 1), location.Transformation()
    corners = np.array([mesh.Triangle(number + 1).Get() for number in range(mesh.NbTriangles())]) - 1
    triangles = np.array([mesh.Node(node).Transformed(move).Coord() for node in nodes])[corners]
    if not _covers(triangles, face):
        raise MeshError
    parameters = np.array([mesh.UVNode(node).Coord() for node in nodes])[corners]
    allowance = _EDGE_ERROR + BRep_Tool.MaxTolerance_s(face, TopAbs_ShapeEnum.TopAbs_EDGE)
    return CurvedFacets(triangles, allowance, surface, parameters, 0.0 if analytic else _FREE_FORM_ERROR)
