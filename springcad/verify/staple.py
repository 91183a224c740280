"""The finite-element check of a staple spring: one plate under its share of the load."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from springcad.calc.cases import Corner
from springcad.calc.limits import STRESS
from springcad.calc.numerics import Array, Indices, Points, points_of, xy
from springcad.calc.staple.checks import BUCKLING, EYE_STRESS, strength_limits
from springcad.calc.staple.results import StapleDesign
from springcad.calc.verdict import check
from springcad.geometry.staple.solids import plate_part
from springcad.verify.calculix import Solver, SolverError
from springcad.verify.deck import Deck, Term, forces
from springcad.verify.mesh import Mesh
from springcad.verify.meshing import mesh_face, prism_base
from springcad.verify.verdict import (
    BUCKLING_TOLERANCE,
    DEFLECTION_TOLERANCE,
    Solution,
    compare,
    compare_stress,
)

_ACROSS = 3.0
"""The elements across the shelf and the web."""
_ROUND_THE_BORE = 24
"""The elements round an eye's bore."""
_REFERENCE_SHARE = 0.25
"""The load of the buckling step, as a share of the predicted buckling load. CalculiX finds the factors nearest above
1."""


@dataclass(frozen=True, eq=False)
class _Bore:
    """The nodes of a bore, each one's share of its surface, and the direction from its centre as x + iy."""

    nodes: Indices
    shares: Array
    directions: Points

    def mean(self, axis: int, weights: Array | float = 1.0) -> list[Term]:
        """The terms of the mean displacement along an axis, the greatest first."""
        terms = zip(self.nodes.tolist(), (self.shares * weights).tolist(), strict=True)
        return sorted(((node, axis, share) for node, share in terms if abs(share) > 1e-12), key=lambda t: -abs(t[2]))

    def pressed(self, force: float, turn: float) -> list[Term]:
        """A pin's cosine pressure that adds up to ``force`` along x once the eye has turned by ``turn``."""
        normals = self.directions * np.exp(1j * turn)
        pressure = self.shares * np.maximum(np.sign(force) * normals.real, 0) * normals
        vectors = force * pressure / pressure.sum()
        return forces(self.nodes, xy(vectors))


def _bores(design: StapleDesign, mesh: Mesh) -> list[_Bore]:
    """Find the fixed eye's bore in a mesh, and then the moving one's."""
    bores = []
    for centre in (-design.mechanics.shape.span / 2, design.mechanics.shape.span / 2):
        relative = points_of(mesh.points[:, :2]) - centre
        nodes = np.flatnonzero(np.abs(relative) < design.mechanics.shape.eye_bore / 2 * (1 + 1e-4))
        bores.append(_Bore(nodes, mesh.traction_shares(nodes), relative[nodes] / np.abs(relative[nodes])))
    return bores


def _plane_mesh(design: StapleDesign, fineness: float) -> Mesh:
    """Mesh the face of the exported solid, with elements in proportion to the nearest section."""
    shape, sections = design.mechanics.shape, design.mechanics.sections
    centres = np.append(0, sections.centre)
    # Round a tight corner the stress falls off fastest.
    narrowing = 1 - np.clip(sections.depth_ratio, 0, 0.7)
    sizes = np.append(shape.eye_wall * 1.5, sections.height * narrowing) / (_ACROSS * fineness)

    def size(x: float, y: float, _z: float) -> float:
        """The size of an element at a point."""
        return float(sizes[np.argmin(np.abs(centres - complex(shape.span / 2 - abs(x), y)))])

    face = prism_base(plate_part(design).solid).face
    options = {"Mesh.MeshSizeExtendFromBoundary": 0}
    return mesh_face(face, size, per_turn=round(_ROUND_THE_BORE * fineness), options=options)


class _PinnedPlate(NamedTuple):
    """A plate's deck, with the bores of its fixed and its moving eye."""

    deck: Deck
    bores: list[_Bore]


def _pinned(design: StapleDesign, title: str, mesh: Mesh) -> _PinnedPlate:
    """A deck whose eyes turn freely: the first one's centre stays put, and the other's stays on the load line."""
    deck, bores = Deck(title, mesh, design.steel), _bores(design, mesh)
    for bore, axis in ((bores[0], 1), (bores[0], 2), (bores[1], 2)):
        deck.equation(bore.mean(axis))
    return _PinnedPlate(deck, bores)


class _StaticRun(NamedTuple):
    """The solver's deflection, and its greatest von Mises stress outside the eyes and in them."""

    deflection: float
    stress: float
    eye_stress: float


def _static(design: StapleDesign, solver: Solver, plane: Mesh, name: str) -> _StaticRun:
    """Load the plate to the end of its path, or until its eyes meet. Half the thickness is meshed."""
    mechanics = design.mechanics
    shape = mechanics.shape
    load = mechanics.closing_load or mechanics.max_load
    layers = max(2, round(solver.fineness * min(1.5 * shape.thickness / shape.height + 0.5, 4)))
    mesh = plane.swept(np.linspace(0, shape.thickness / 2, layers + 1))
    deck, (fixed, moving) = _pinned(design, "Staple plate, large deflection", mesh)
    deck.fix(np.flatnonzero(mesh.points[:, 2] == 0), (3,))
    force, turn = mechanics.duty.sign * load / mechanics.plates / 2, float(mechanics.state(load).rotation[0])
    loads = fixed.pressed(force, turn) + moving.pressed(-force, -turn)
    deck.static(loads, large=True, increments=1 + int(abs(turn) / 0.15))
    (solved,) = solver.run(name, deck).states
    deflection = abs(float(moving.shares @ solved.displacement[moving.nodes, 0]))
    stress = solved.von_mises[: len(mesh.points)]
    in_eye = np.hypot(shape.span / 2 - np.abs(mesh.points[:, 0]), mesh.points[:, 1]) < shape.eye_diameter / 2 * 1.001
    return _StaticRun(deflection, float(stress[~in_eye].max()), float(stress[in_eye].max()))


def _buckling(design: StapleDesign, solver: Solver, plane: Mesh) -> float:
    """The linear buckling load of the whole plate. A clamped eye has its bore held in the plate's plane."""
    mechanics = design.mechanics
    half = mechanics.shape.thickness / 2
    mesh = plane.swept(np.linspace(-half, half, 3))
    deck, bores = _pinned(design, "Staple plate, buckling", mesh)
    if design.spec.geometry.ends == "clamped":
        deck.fix(np.concatenate([bore.nodes[mesh.points[bore.nodes, 2] == 0] for bore in bores]), (3,))
    else:
        for bore in bores:
            deck.equation(bore.mean(3))
        # The swing about the load line takes no force, so holding one point against it changes no other mode.
        deck.fix(mesh.nearest((0, mechanics.shape.arm, 0)), (3,))
    reference = _REFERENCE_SHARE * mechanics.buckling_load
    force = mechanics.duty.sign * reference / mechanics.plates
    pairs = zip(bores, (force, -force), strict=True)
    deck.buckle([term for bore, push in pairs for term in forces(bore.nodes, np.outer(bore.shares, (push, 0)))])
    factors = [factor for factor in solver.run("buckling", deck).buckling_factors if factor > 0]
    if not factors:
        raise SolverError("CalculiX found no buckling load in the direction of the load.")
    return reference * min(factors)


def solve(design: StapleDesign, solver: Solver) -> Solution:
    """The governing plate's buckling load, and its deflection and stresses in each path of loading."""
    assessment = design.assessment
    corner = assessment.governing(Corner.SOFTEST)
    mechanics = assessment.mechanics(assessment.cases.full, corner)
    design = replace(design, mechanics=mechanics)
    plane = _plane_mesh(design, solver.fineness)
    runs = {
        case: _static(
            replace(design, mechanics=assessment.mechanics(case, corner)), solver, plane, f"{case.prefix}static"
        )
        for case in assessment.cases.paths
    }
    buckling_load = _buckling(design, solver, plane)
    rows = []
    checks = []
    for case, run in runs.items():
        predicted = assessment.result(case, corner)
        rows.append(
            compare(f"{case.prefix}deflection", predicted.deflection, run.deflection, "mm", DEFLECTION_TOLERANCE)
        )
        rows.append(compare_stress(case, predicted.max_stress, run.stress))
        found = {STRESS: run.stress, BUCKLING: buckling_load, EYE_STRESS: run.eye_stress}
        limits = strength_limits(mechanics.duty, case)
        checks += [check(limit, found[limit.quantity]) for limit in limits if limit.quantity in found]
    rows.append(compare("buckling_load", mechanics.buckling_load, buckling_load, "N", BUCKLING_TOLERANCE))
    notes = ["The peak stress is that of the shelves and the web. The eyes have a check of their own."]
    if mechanics.duty.is_worst_case:
        notes.append("The plate solved is the softest that the drawing's tolerances allow.")
    if mechanics.plates > 1:
        notes.append("One plate is solved under its share of the load. The buckling load is that of all the plates.")
    if mechanics.closing_load:
        notes.append("The plate is loaded only until its eyes meet.")
    return Solution(rows=tuple(rows), checks=tuple(checks), notes=tuple(notes))
