"""A torsion bar by finite elements, teeth and all.

Every tooth of a head bears alike, so half a tooth's sector of the solid stands for the whole, and can be meshed finely
at the root. The pressure on one flank of each tooth is the sum of two cases: half of it on both flanks, which is
symmetric about the sector's two cut planes, and half pushing on one and pulling on the other, which is antisymmetric.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import cos, degrees, hypot, isclose, pi, sin
from typing import NamedTuple

import cadquery as cq
import numpy as np
import shapely

from springcad.calc.checks import Check
from springcad.calc.materials import VON_MISES, Steel
from springcad.calc.numerics import Array, Indices, points_of, xy
from springcad.calc.outline import Contour, Outline
from springcad.calc.torsion_bar.checks import ShaftStresses, shaft_limits
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.calc.verdict import judge
from springcad.geometry.solids import extrude
from springcad.geometry.torsion_bar.solids import shaft_solid
from springcad.verify.calculix import Solver, SolverError
from springcad.verify.deck import Deck, forces
from springcad.verify.mesh import Mesh
from springcad.verify.meshing import mesh_solid
from springcad.verify.results import StepResult
from springcad.verify.verdict import DEFLECTION_TOLERANCE, Solution, compare, compare_stress

_PLANE_TOLERANCE = 1e-5
"""A node this near to a plane lies on it, in mm."""
_CHORD = 0.01
"""The chord that gives a flank's direction reaches this share of the flank's length either side of a node."""
_TEETH_TRIED = 4
"""The most teeth that are tried until OCCT cuts a sound sector. Our own choice."""
_VOLUME_TOLERANCE = 0.005
"""A sector whose volume is off by more than this share is unsound. Our own choice; a lost piece is far further off."""
_NOTES = (
    "Each half of each shaft is a sector of half a tooth, cut from the exported solid; the two decks add up.",
    "Shear is von Mises stress over √3. The steel is elastic, so presetting's residual stress is left out.",
    "Buckling is checked by formula only.",
)


class _NodalForces(NamedTuple):
    """Forces on some nodes of a mesh."""

    nodes: Indices
    vectors: Array


@dataclass(frozen=True, eq=False)
class _Sector:
    """The mesh of half a tooth of half a shaft.

    From a shaft's end, at z = 0, to the middle of its body; from a groove's centre, at y = 0, to a tooth's.
    """

    shaft: Shaft
    head: Head
    mesh: Mesh

    def flank_loads(self, torque: float) -> _NodalForces:
        """Half the pressure on the flank that carries ``torque``, as nodes and their forces."""
        profile, points = self.head.profile, self.mesh.points
        flank, plan = shapely.LineString(xy(profile.flank(_PLANE_TOLERANCE))), shapely.points(points[:, :2])
        nodes = np.flatnonzero(
            shapely.dwithin(flank, plan, 2 * _PLANE_TOLERANCE) & (points[:, 2] < self.head.length + _PLANE_TOLERANCE)
        )
        along = np.clip(flank.project(plan[nodes]), _CHORD * flank.length, (1 - _CHORD) * flank.length)
        behind, ahead = (
            points_of(shapely.get_coordinates(flank.interpolate(along + step * flank.length)))
            for step in (-_CHORD, _CHORD)
        )
        share = self.mesh.traction_shares(nodes) * profile.pressure_at(points_of(points[nodes, :2]))
        vectors = np.pad(xy(share * 1j * (ahead - behind) / np.abs(ahead - behind)), ((0, 0), (0, 1)))
        moment = np.cross(self.mesh.points[nodes], vectors)[:, 2].sum()
        return _NodalForces(nodes, vectors * torque / (2 * profile.teeth * moment))

    def support(self, deck: Deck, numbers: Indices, is_symmetric: bool) -> None:
        """Hold the cut through the body, and constrain the two cut planes. ``numbers`` are the nodes' in the deck."""
        (x, y, z), angle = self.mesh.points.T, pi / self.head.profile.teeth
        held = z > z.max() - _PLANE_TOLERANCE
        groove, tooth = (
            (np.abs(y) < _PLANE_TOLERANCE) & ~held,
            (np.abs(y * cos(angle) - x * sin(angle)) < _PLANE_TOLERANCE) & ~held,
        )
        deck.fix(numbers[held], (1, 2, 3))
        if (axis := groove & tooth).any():
            deck.fix(numbers[axis], (1, 2))
        deck.fix(numbers[groove & ~axis], (2,) if is_symmetric else (1,))
        if not is_symmetric:
            deck.fix(numbers[groove | tooth], (3,))
        for node in numbers[tooth & ~axis].tolist():
            across = [(node, 2, cos(angle)), (node, 1, -sin(angle))]
            along = [(node, 1, cos(angle)), (node, 2, sin(angle))]
            deck.equation(across if is_symmetric else along)


def _element_size(head: Head) -> Callable[[float, float, float], float]:
    """The size of an element as a function of its place.

    Fine in the root where the teeth end, and at the waist; growing away from both. Flats are fine all across.
    """
    profile, waist, section = head.profile, head.waist, head.body
    root, finest = profile.root_diameter / 2, 0.25 * (profile.fillet or profile.root_diameter / 18)
    foot = profile.flank(_PLANE_TOLERANCE)[0 if profile.fillet else -1]
    floor = profile.groove.side[0].imag if profile.groove.bulges[0] > 0 else 0.0
    grooves_end, coarsest = head.to_waist - head.grooves_start, min(section.diameter / 4, waist.diameter - waist.bore)

    def size(x: float, y: float, z: float) -> float:
        """The size of an element at a point."""
        from_root = hypot(max(z - grooves_end, 0), max(root - x, x - foot.real, 0), max(y - foot.imag, floor - y, 0))
        in_root = min(finest + 0.08 * abs(z - head.length), 12 * finest)
        from_waist = hypot(z - head.to_waist, hypot(x, y) - waist.diameter / 2)
        return min(in_root + 0.5 * from_root, 0.5 * waist.notch_depth + 0.25 * from_waist, coarsest)

    return size


def _piece(shaft: Shaft, head: Head) -> cq.Shape:
    """Cut the sector of half a tooth from the shaft's solid.

    It is split where the teeth end, so that the load ends at the edge of an element.

    OCCT can lose the solid in a cut, so other teeth and tolerances are tried until the volume is right.
    """
    solid, teeth = shaft_solid(shaft), head.profile.teeth
    if head is not shaft.end_a:
        solid = solid.translate((0, 0, -shaft.overall_length)).rotate((0, 0, 0), (1, 0, 0), 180)
    angle, far = pi / teeth, max(head.tip_diameter, head.body.diameter)
    outline = Outline(Contour.polygon([(0, 0), (far, 0), (far * cos(angle), far * sin(angle))]))
    wedge = extrude(outline, -1, head.reach + shaft.body_length / 2)
    volume = (head.volume + shaft.section.area * shaft.body_length / 2) / (2 * teeth)
    for tooth in range(1, _TEETH_TRIED + 1):
        piece = solid.rotate((0, 0, 0), (0, 0, 1), -360 * tooth / teeth).intersect(
            wedge, tol=tooth * _PLANE_TOLERANCE / 2
        )
        piece = piece.split(cq.Face.makePlane(2 * far, 2 * far, (0, 0, head.length))) if piece.Solids() else piece
        if isclose(sum(part.Volume() for part in piece.Solids()), volume, rel_tol=_VOLUME_TOLERANCE):
            return piece
    raise SolverError(f"OCCT could not cut a tooth from the {shaft.name}.")


def _sector(shaft: Shaft, head: Head, fineness: float) -> _Sector:
    """Cut and mesh the sector of one head."""
    size, options = _element_size(head), {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MinimumCirclePoints": 12}
    mesh = mesh_solid(_piece(shaft, head), lambda x, y, z: size(x, y, z) / fineness, per_turn=0, options=options)
    return _Sector(shaft, head, mesh)


def _shear(symmetric: StepResult, antisymmetric: StepResult) -> Array:
    """The shear stress at each node: the greater of the loaded side of the tooth and the other."""
    sides = (replace(symmetric, stress=symmetric.stress + sign * antisymmetric.stress) for sign in (1, -1))
    return np.maximum(*(side.von_mises for side in sides)) / VON_MISES


@dataclass(frozen=True)
class EndResult:
    """Half a shaft, per unit of torque: its twist in radians, and its greatest shear outside the teeth and in them."""

    twist: float
    fillet_stress: float
    tooth_stress: float


def solve_ends(ends: Sequence[tuple[Shaft, Head]], steel: Steel, torque: float, solver: Solver) -> list[EndResult]:
    """Solve half a shaft for each of the heads, in two decks.

    The twist is the work of the flank loads over the torque.
    """
    steel = replace(steel, elastic_modulus=2 * steel.shear_modulus * (1 + steel.poisson_ratio))
    sectors = [_sector(shaft, head, solver.fineness) for shaft, head in ends]
    mesh, numbering = Mesh.joined([sector.mesh for sector in sectors])
    loads = [sector.flank_loads(torque) for sector in sectors]
    loads = [_NodalForces(numbers[nodes], vectors) for numbers, (nodes, vectors) in zip(numbering, loads, strict=True)]
    states = []
    for case in ("symmetric", "antisymmetric"):
        deck = Deck(f"Torsion bar, half a tooth of each end, {case} part of the load", mesh, steel)
        for sector, numbers in zip(sectors, numbering, strict=True):
            sector.support(deck, numbers, case == "symmetric")
        deck.static([term for nodes, vectors in loads for term in forces(nodes, vectors)])
        states.append(solver.run(case, deck).states[0])

    moved, shear = states[0].displacement + states[1].displacement, _shear(*states)
    results = []
    for sector, numbers, (nodes, vectors) in zip(sectors, numbering, loads, strict=True):
        work = 2 * sector.head.profile.teeth * float(np.sum(moved[nodes] * vectors))
        is_toothed = sector.mesh.points[:, 2] < sector.head.to_waist - 0.9 * sector.head.grooves_start
        stresses = (float(shear[numbers[region]].max()) / torque for region in (~is_toothed, is_toothed))
        results.append(EndResult(work / torque**2, *stresses))
    return results


def solve(design: BarDesign, solver: Solver) -> Solution:
    """Twist and shear of the nominal solid. The run is linear, so it serves every path of loading."""
    assessment = design.assessment
    spring = design.mechanics.spring
    torque = design.mechanics.max_torque
    ends = solve_ends([(shaft, head) for shaft in spring.shafts for head in shaft.heads], design.steel, torque, solver)
    twist = degrees(torque * sum(end.twist for end in ends))
    rows = [compare("twist", degrees(design.mechanics.loading.max_twist), twist, "deg", DEFLECTION_TOLERANCE)]
    checks: list[Check] = []
    for case in assessment.cases.paths:
        torque = assessment.mechanics(case).max_torque
        peak = 0.0
        for shaft, end_a, end_b in zip(spring.shafts, ends[::2], ends[1::2], strict=True):
            stresses = ShaftStresses(
                fillet=torque * max(end_a.fillet_stress, end_b.fillet_stress),
                tooth=torque * max(end_a.tooth_stress, end_b.tooth_stress),
            )
            checks += judge(shaft_limits(design.spec, shaft, case), stresses)
            peak = max(peak, *stresses)
        rows.append(compare_stress(case, assessment.result(case).max_stress, peak))
    return Solution(rows=tuple(rows), checks=tuple(checks), notes=_NOTES)
