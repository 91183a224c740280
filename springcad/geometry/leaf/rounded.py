"""The body of a leaf with round edges, sewn from one tube of faces for each piece of its length."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import asin, cos, isclose, tan
from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Vec
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal, TColStd_Array2OfReal

from springcad.calc.leaf.shape.leaf import Leaf
from springcad.calc.numerics import Array, Points

_EXACT = 1e-6
"""Points this near to a true line or arc lie on it, in mm."""
_SEWN = 1e-4
"""Edges this near to each other are sewn into one, in mm."""
_DEGREE = 3
"""The degree of a spline along the leaf."""

Side = Sequence[tuple[float, float, float]]
"""The poles of one side of the section: the share of the way from the lower face to the upper, z, and the weight."""


def _sides(leaf: Leaf) -> list[Side]:
    """The four sides of a leaf's cross-section.

    Two straight faces, and two edges of two rational quadratic arcs each, which a taper squeezes too.
    """
    ratio, crest = leaf.edge.radius_ratio or 0.0, leaf.width / 2
    half_turn, flat = asin(0.5 / ratio) / 2, crest - leaf.edge.depth(leaf.thickness)
    reach, weight = ratio * tan(half_turn), cos(half_turn)
    edge = [
        (0.0, flat, 1.0),
        (0.5 - reach, crest, weight),
        (0.5, crest, 1.0),
        (0.5 + reach, crest, weight),
        (1, flat, 1),
    ]
    faces = [[(share, -flat, 1.0), (share, flat, 1.0)] for share in (0.0, 1.0)]
    return [*faces, edge, [(share, -z, weight) for share, z, weight in edge]]


class _Knots(NamedTuple):
    """A knot vector in OCCT's form."""

    distinct: TColStd_Array1OfReal
    multiplicities: TColStd_Array1OfInteger


def _knots(values: Sequence[float]) -> _Knots:
    """Convert a knot vector to OCCT's form: its distinct knots and their multiplicities."""
    distinct, counts = np.unique(values, return_counts=True)
    knots, multiplicities = TColStd_Array1OfReal(1, len(distinct)), TColStd_Array1OfInteger(1, len(distinct))
    for index, (knot, count) in enumerate(zip(distinct.tolist(), counts.tolist(), strict=True), 1):
        knots.SetValue(index, knot)
        multiplicities.SetValue(index, count)
    return _Knots(knots, multiplicities)


class _SplineBasis(NamedTuple):
    """The B-splines of a spline through evenly spaced points."""

    knots: list[float]
    values: Array
    """Each B-spline's value at each point, as ``[point, spline]``."""


@cache
def _interpolation(count: int) -> _SplineBasis:
    """The basis of the not-a-knot spline through that many evenly spaced points.

    The values follow de Boor's recurrence. scipy.interpolate takes longer to import than a pack's solids take to make.
    """
    places = np.linspace(0, 1, count)
    knots = np.r_[np.zeros(_DEGREE + 1), places[2:-2], np.ones(_DEGREE + 1)]
    spans = np.minimum(np.searchsorted(knots, places, side="right"), count) - 1
    values = np.eye(len(knots) - 1)[spans]
    for degree in range(1, _DEGREE + 1):
        widths = knots[degree:] - knots[:-degree]
        shares = (places[:, None] - knots[:-degree]) / np.where(widths > 0, widths, 1)
        values = (shares * values)[:, :-1] + ((1 - shares) * values)[:, 1:]
    return _SplineBasis(knots.tolist(), values)


def _surface(side: Side, upper: Points, lower: Points) -> Geom_BSplineSurface:
    """Make the spline surface through one side of every cross-section of a piece."""
    knots, values = _interpolation(len(upper))
    poles, weights = TColgp_Array2OfPnt(1, len(upper), 1, len(side)), TColStd_Array2OfReal(1, len(upper), 1, len(side))
    for row, (top, bottom) in enumerate(np.linalg.solve(values, np.c_[upper, lower]).tolist(), 1):
        for column, (share, z, weight) in enumerate(side, 1):
            point = bottom + share * (top - bottom)
            poles.SetValue(row, column, gp_Pnt(point.real, point.imag, z))
            weights.SetValue(row, column, weight)
    is_straight = len(side) == 2
    along, across = _knots(knots), _knots([0, 0, 1, 1] if is_straight else [0, 0, 0, 0.5, 0.5, 1, 1, 1])
    degree_across = 1 if is_straight else 2
    return Geom_BSplineSurface(
        poles,
        weights,
        along.distinct,
        across.distinct,
        along.multiplicities,
        across.multiplicities,
        _DEGREE,
        degree_across,
    )


def _section(leaf: Leaf, upper: Points, lower: Points, at_end: bool = False) -> list[cq.Edge]:
    """Make the edges of the cross-section at a piece's start or end.

    They are lines, and arcs of circles where the leaf has its full thickness.
    """
    top, bottom, edges = upper[-at_end], lower[-at_end], []
    for side in _sides(leaf):
        places = [(bottom + share * (top - bottom), z) for share, z, _ in side[:: len(side) // 2]]
        points = [cq.Vector(point.real, point.imag, z) for point, z in places]
        if len(side) == 2:
            edges.append(cq.Edge.makeLine(*points))
        elif isclose(abs(top - bottom), leaf.thickness, abs_tol=_EXACT):
            edges.append(cq.Edge.makeThreePointArc(*points))
        else:
            edges.append(cq.Edge(BRepBuilderAPI_MakeEdge(_surface(side, upper, lower).UIso(float(at_end))).Edge()))
    return edges


def _tube(leaf: Leaf, upper: Points, lower: Points) -> Iterator[cq.Shape]:
    """Make the four faces round one piece of the leaf.

    A piece of one section that is straight or one arc is drawn or revolved, which gives exact faces.
    """
    across = upper - lower
    turns, run = across / across[0], complex(lower[-1] - lower[0])
    is_even, angle = np.ptp(np.abs(across)) < _EXACT, float(np.unwrap(np.angle(turns))[-1])
    if (
        is_even
        and np.abs(across - across[0]).max() < _EXACT
        and np.abs(((lower - lower[0]) / run).imag * run).max() < _EXACT
    ):
        step = gp_Vec(run.real, run.imag, 0)
        return (
            cq.Shape.cast(BRepPrimAPI_MakePrism(edge.wrapped, step).Shape()) for edge in _section(leaf, upper, lower)
        )
    centre = complex(lower[0] - run / (turns[-1] - 1)) if abs(angle) > _EXACT else 0j
    if is_even and np.abs(centre + (lower[0] - centre) * turns - lower).max() < _EXACT:
        axis = gp_Ax1(gp_Pnt(centre.real, centre.imag, 0), gp_Dir(0, 0, np.sign(angle)))
        edges = _section(leaf, upper, lower)
        return (cq.Shape.cast(BRepPrimAPI_MakeRevol(edge.wrapped, axis, abs(angle)).Shape()) for edge in edges)
    return (cq.Face(BRepBuilderAPI_MakeFace(_surface(side, upper, lower), _EXACT).Face()) for side in _sides(leaf))


def rounded_body(leaf: Leaf, pieces: Sequence[tuple[Points, Points]]) -> cq.Solid:
    """Make the solid of a leaf with round edges.

    ``pieces`` are evenly spaced points of the upper and the lower face, from the front to the rear.
    """
    sewing = BRepBuilderAPI_Sewing(_SEWN)
    ends = _section(leaf, *pieces[0]), _section(leaf, *pieces[-1], at_end=True)
    caps = [cq.Face.makeFromWires(cq.Wire.assembleEdges(edges)) for edges in ends]
    for face in (*caps, *(face for piece in pieces for face in _tube(leaf, *piece))):
        sewing.Add(face.wrapped)
    sewing.Perform()
    return cq.Solid.makeSolid(cq.Shape.cast(sewing.SewedShape()).Shells()[0])
