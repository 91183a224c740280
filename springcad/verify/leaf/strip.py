"""The mesh of one leaf: gmsh meshes half of its plan, which is then laid between the faces of the exported solid."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import ceil
from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector

from springcad.calc.leaf.shape.leaf import SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Indices, xy
from springcad.geometry.leaf.outline import body_breaks
from springcad.verify.calculix import SolverError
from springcad.verify.mesh import Mesh
from springcad.verify.meshing import generated, gmsh_session

UPPER = 1
"""The height of a strip's upper face, in half thicknesses."""
LOWER = -1
"""The height of a strip's lower face, in half thicknesses."""
_SAME = 1e-3
"""Stations, in mm, or heights that differ by less than this are one."""
_INSET = 2e-3
"""How far inside a tip its section is measured, in mm."""
ELEMENTS_AN_ARM = 12
"""The longest element is the main leaf's longer arm divided by this."""
_EDGE_HEIGHT = (5 / 7) ** 0.5
"""A parabola that meets a round edge at this share of the half thickness is as stiff as that edge."""
_ONE_LAYER = 9 / 5
"""The factor on a parabolic edge's depth in a mesh of one layer. Two Gauss points find only 5/9 of what that edge takes
from the second moment."""
_GROWTH = 0.7
"""How much longer an element is for each unit of distance from the clamp or the tip."""


@dataclass(frozen=True, eq=False)
class Strip:
    """The half of a leaf at z ≤ 0, outside the clamp. It is one element thick, but for round edges on a fine mesh."""

    mesh: Mesh
    sections: dict[int, Array]
    """For each side, the stations at which the elements meet, from the clamp outwards."""
    stations: Array
    """Of each node, like the two below."""
    across: Array
    """From 0 on the plane of symmetry to 1 at the edge."""
    heights: Array
    """From LOWER to UPPER."""
    layers: int

    def section(self, station: float, height: float | None = None) -> Indices:
        """The nodes at a station, or only those at one height, from the middle of the leaf to its edge."""
        is_level = height is None or np.abs(self.heights - height) < _SAME
        nodes = np.flatnonzero((np.abs(self.stations - station) < _SAME) & is_level)
        return nodes[np.argsort(self.across[nodes], kind="stable")]

    def face(self, face: int, side: int) -> Indices:
        """The nodes of the upper or the lower face, on one side of the centre bolt."""
        return np.flatnonzero((self.heights == face) & (SIGNS[side] * self.stations > -_SAME))


class NeighbouringLeaves(NamedTuple):
    """Two leaves, by their indices, that can touch on one side of the centre bolt."""

    above: int
    below: int
    side: int


def neighbours(pack: Pack) -> Iterator[NeighbouringLeaves]:
    """Each leaf with those below it that can touch it: the next, and any that reach past all those between."""
    for side in pack.sides:
        lengths = [pack.leaves[index].arms[side].length for index in pack.stack]
        for upper, lower in combinations(range(len(lengths)), 2):
            if max(lengths[upper + 1 : lower], default=0.0) < min(lengths[upper], lengths[lower]):
                yield NeighbouringLeaves(pack.stack[upper], pack.stack[lower], side)


def _neighbours_tips(pack: Pack, index: int, side: int) -> Iterator[float]:
    """Where the tips of the leaves above and below meet this one. The bending moment has a corner there."""
    curvature, flat = pack.leaves[index].curvature, pack.clamp_length / 2
    for above, below, on_side in neighbours(pack):
        if on_side == side and index in (above, below):
            other = below if index == above else above
            rise = pack.levels[index] - pack.levels[other]
            yield flat + (pack.leaves[other].arms[side].length - flat) / (1 + curvature * rise)


def arm_stations(pack: Pack, index: int, side: int, fineness: float) -> Array:
    """The element boundaries along one arm, as distances from the centre bolt.

    They rise from the clamp's edge to the tip, or to the start of the eye.
    """
    leaf, breaks = pack.leaves[index], SIGNS[side] * body_breaks(pack, index)
    root, tip = pack.clamp_length / 2, breaks.max()
    around_hole = 0.0 if root else min(1.5 * pack.hole_diameter, tip / 3)
    marks = [root, tip, around_hole] if around_hole else [root, tip]
    for mark in (*_neighbours_tips(pack, index, side), *breaks):
        if max(root, around_hole) < mark < tip and np.abs(np.subtract(marks, mark)).min() > leaf.thickness / 2:
            marks.append(mark)
    longest = max(arm.length for arm in pack.main.arms) / ELEMENTS_AN_ARM
    shortest = min(max(leaf.thickness, leaf.width / 8), longest, (tip - root) / 4)
    stations = [root]
    for start, end in pairwise(sorted(marks)):
        along = np.linspace(start, end, 50)
        sizes = np.minimum(longest, shortest + _GROWTH * np.minimum(along - root, tip - along + shortest)) / fineness
        counts = np.r_[0, np.cumsum(np.diff(along) * 2 / (sizes[1:] + sizes[:-1]))]
        fewest = 2 if (start, end) == (around_hole, tip) else 1
        count = 1 if end == around_hole else max(ceil(counts[-1] - 0.25), fewest)
        stations += np.interp(np.linspace(0, counts[-1], count + 1)[1:], counts, along).tolist()
    return np.array(stations)


def _plan(runs: list[Array], half_width: float, hole_radius: float, columns: int) -> Mesh:
    """Quadrangles between the rising stations of each run, in the plane of station and distance from the middle."""
    with gmsh_session({"Mesh.RecombineAll": 1, "Mesh.MeshSizeExtendFromBoundary": 0}) as gmsh:
        geo = gmsh.model.geo

        def divided(curve: int, count: int) -> int:
            """Give a curve that many elements, and return it."""
            geo.mesh.setTransfiniteCurve(curve, count + 1)
            return curve

        for run in runs:
            inner = [geo.addPoint(station, 0 if station else hole_radius, 0) for station in run]
            outer = [geo.addPoint(station, half_width, 0) for station in run]
            cuts = [divided(geo.addLine(*ends), columns) for ends in zip(inner, outer, strict=True)]
            for first, (start, end) in enumerate(pairwise(run)):
                at_hole = hole_radius > 0 and 0 in (start, end)
                if at_hole:
                    rim, centre = geo.addPoint(np.sign(start + end) * hole_radius, 0, 0), geo.addPoint(0, 0, 0)
                    middle = [
                        divided(geo.addLine(*ends) if station else geo.addCircleArc(ends[0], centre, ends[1]), columns)
                        for station, ends in ((start, (inner[first], rim)), (end, (rim, inner[first + 1])))
                    ]
                else:
                    middle = [divided(geo.addLine(inner[first], inner[first + 1]), 1)]
                edge = divided(geo.addLine(outer[first + 1], outer[first]), 1)
                bay = geo.addPlaneSurface([geo.addCurveLoop([*middle, cuts[first + 1], edge, -cuts[first]])])
                if not at_hole:
                    geo.mesh.setTransfiniteSurface(bay)
        geo.synchronize()
        return generated(gmsh, 2)


class _MeasuredSections(NamedTuple):
    """A leaf's solid at each of some stations."""

    lower: np.ndarray
    """The point of the lower face, as x + iy."""
    upper: np.ndarray
    """The point of the upper face, as x + iy."""
    half_width: Array
    loss: Array
    """What a parabolic edge takes from the half width at the faces."""


def _measured(solid: cq.Solid, leaf: Leaf, stations: Array, hole_radius: float) -> _MeasuredSections:
    """Measure the solid's section at each station, by casting rays through it."""
    rays = IntCurvesFace_ShapeIntersector()
    rays.Load(solid.wrapped, 1e-7)

    def crossings(point: complex, z: float, direction: gp_Dir, reach: float) -> tuple[float, float]:
        """How far along a ray it first and last meets the solid."""
        rays.Perform(gp_Lin(gp_Pnt(point.real, point.imag, z), direction), -reach, reach)
        found = [rays.WParameter(number) for number in range(1, rays.NbPnt() + 1)]
        if len(found) < 2:
            raise SolverError(f"A leaf's solid has no section at x = {point.real:.1f} mm, so it cannot be meshed.")
        return min(found), max(found)

    points, headings = leaf.free_centre_line(np.clip(stations, stations[0] + _INSET, stations[-1] - _INSET))
    normals, thicknesses, sizes = 1j * np.exp(1j * headings), 2 * leaf.faces_at(stations)[0], []
    for station, point, normal, thickness in zip(stations, points, normals, thicknesses, strict=True):
        z = (hole_radius + leaf.width / 2) / 2 if abs(station) < 1.01 * hole_radius else 0.0
        low, high = crossings(point, z, gp_Dir(normal.real, normal.imag, 0), 0.55 * thickness)
        heights = (low + high) / 2 + np.array([0, -_EDGE_HEIGHT, _EDGE_HEIGHT]) * (high - low) / 2
        sizes.append(
            (low, high, *(crossings(point + normal * at, 0, gp_Dir(0, 0, 1), leaf.width)[1] for at in heights))
        )
    lows, highs, half_widths, below, above = np.transpose(sizes)
    points, headings = leaf.free_centre_line(stations)
    normals = 1j * np.exp(1j * headings)
    return _MeasuredSections(
        points + lows * normals,
        points + highs * normals,
        half_widths,
        (half_widths - (below + above) / 2) / _EDGE_HEIGHT**2,
    )


def mesh_leaf(pack: Pack, index: int, solid: cq.Solid, fineness: float) -> Strip:
    """Mesh half of a leaf, at its level in the pack. ``solid`` is the leaf as it is made."""
    leaf, radius = pack.leaves[index], pack.hole_diameter / 2
    sections = {side: SIGNS[side] * arm_stations(pack, index, side, fineness) for side in pack.sides}
    runs = [np.sort(stations) for stations in sections.values()]
    if not pack.clamp_length:
        runs = [np.unique(np.concatenate(runs))]
    plan = _plan(runs, leaf.width / 2, 0.0 if pack.clamp_length else radius, ceil(fineness))
    layers = ceil(fineness) if leaf.edge.radius_ratio else 1
    flat = plan.swept(np.linspace(LOWER, UPPER, layers + 1))
    stations, across, heights = flat.points.T / np.array([[1], [leaf.width / 2], [1]])
    distinct, of_node = np.unique(stations.round(6), return_inverse=True)
    lower, upper, half_width, loss = (values[of_node] for values in _measured(solid, leaf, distinct, radius))
    side_view = lower + (upper - lower) * (heights + 1) / 2 + 1j * pack.levels[index]
    points = np.column_stack(
        [xy(side_view), -across * (half_width - (_ONE_LAYER if layers == 1 else 1) * loss * heights**2) + 0.0]
    )
    return Strip(Mesh(points, flat.elements), sections, stations, across, heights, layers)


def eye_centre(solid: cq.Solid, bore: float, side: int) -> complex:
    """The centre of the bore at one end of the main leaf's solid."""
    arcs = (edge for edge in solid.Edges() if edge.geomType() == "CIRCLE")
    centres = [arc.arcCenter() for arc in arcs if abs(2 * arc.radius() - bore) < 0.01 * bore]
    centre = max(centres, key=lambda point: SIGNS[side] * point.x)
    return complex(centre.x, centre.y)
