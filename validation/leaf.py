"""The leaves are solved as they are made, in frictionless contact and large deflection.

**Mesh.** Half the width is modelled. gmsh meshes each leaf's plan, and the mesh is laid between the faces of the
exported solid, which are found by casting rays through it. That gives twenty-node bricks, one through the thickness
and one across the half width. They are about a thickness long at the clamp and the tips, and at most a twelfth of the
longer arm. Elements meet wherever a neighbour's tip bears. A round edge is a parabola fitted to the solid's. One layer
of bricks integrates that too coarsely, so it is deepened to make up for it; a finer mesh has more layers instead.

**Supports.** The clamped length is one rigid body and is not meshed. With no clamp, the bolt hole is meshed and only
the line along which the bolt touches each leaf is held. Each rolled eye is a rigid body about the centre of the solid's
bore. The front eye is pinned. A shackle is a pinned link, a slipper or a helper's pad a fixed cam in contact, and a
rubber stop, or a level plate over a tip, a spring with a gap. On the bench the eyes run on rollers. Braking and driving
are a force and a moment on the seat. The deck takes from the design only the parts and their places on the chassis.

**Steps.** Nipped leaves start overlapping, and contact pushes them apart before any load comes on. Deflection counts
from there. Contact is face to face, by penalty. CalculiX pairs the faces only once an increment, which leaves an error
of several per cent after a large slide. So every load is held for four more steps, in which the penalty stiffness
rises from E/(10t) to E/t, both times the fineness. A run is refused if the last step changes the deflection by 0.2 %.

**Stress.** The edge of a rigid clamp and the line under a tip are singular, so no nodal peak there converges. The
stress compared is the nominal one: along the leaf, on each face, averaged across the width, at every section up to the
clamp's edge. With no clamp it is carried straight on to the bolt from the second element and referred to the net width.

**One miss.** In `leaf_textbook` the peak lies in the bottom leaf, whose arms are under three thicknesses long and a
third as long as they are wide. springcad takes it for a slender beam. The solid also gives in shear and across its
width, so it takes less load, and springcad's stress is too high. The same shows, within the tolerance, in
`leaf_rhombus`. Expect it wherever the peak is in an arm shorter than the leaf's width.

**Not verified.** Clips, the give of a real clamp, the strength of the rolled eyes, and the notch stress at a bare bolt
hole. Friction has a closed form only.
"""

from pathlib import Path

from springcad.calc.leaf.mechanics.bench import on_bench
from springcad.verify.calculix import Solver
from springcad.verify.leaf.run import run_pack
from springcad.verify.verdict import DEFLECTION_TOLERANCE, Solution, compare
from tests.support import design_of
from validation.cases import SolverCase

_RATE_SPAN = 0.25
"""A rate is measured over this share of the static load, either side of it. That is wide, since each deflection settles
only to 0.2 %."""


class BenchCase(SolverCase):
    """The pack on rollers, unclamped and clamped. The solver's rate is the secant about the static load."""

    def run(self, deck_dir: Path, fineness: float = 1.0) -> Solution:
        design, rows = design_of(self.spec, dict(self.changes)), []
        deck_dir.mkdir(parents=True, exist_ok=True)
        loads = [design.spec.load.static * (1 + sign * _RATE_SPAN) for sign in (-1, 1)]
        for name in ("bench_rate", "clamped_rate"):
            bench = on_bench(design.mechanics, clamped=name == "clamped_rate")
            low, high = run_pack(bench, loads, Solver(deck_dir, self.name, fineness), name)
            rate = (loads[1] - loads[0]) / (high.deflection - low.deflection)
            rows.append(compare(name, getattr(design.performance, name), rate, "N/mm", DEFLECTION_TOLERANCE))
        return Solution(rows=tuple(rows), checks=())


def _small(geometry: dict[str, object], **others: object) -> dict[str, object]:
    """Two cambered leaves with unequal arms, which is the least that shows contact."""
    pack = [{"front": 480, "rear": 560, "thickness": 10}, {"front": 300, "rear": 350, "thickness": 9}]
    given = {"width": 50, "clamp_length": 80, "camber": 70, "pack": pack}
    return {"load": {"max": 4000, "static": 2400}, "geometry": given | geometry, **others}


_AXLE = {"seat_height": 350, "braking": "0.8 g", "driving": "0.5 g"}
_WRAPPED = {"front_end": "military", "rear_end": "downturned", "eye_bore": 32, "rear_eye_bore": 24} | {
    "pack": [{"front": 480, "rear": 560, "thickness": 10}, {"front": 480, "rear": 400, "thickness": 9}]
}
_TOGETHER = {
    "stages": [{"gap": 20, "pack": [{"front": 180, "rear": 200, "thickness": 11}]}],
    "helper": {"gap": 35, "thickness": 7, "leaves": 1},
    "stop": {"gap": 45, "rate": 60},
}
_NIPPED = {
    "load.max": "12 kN",
    "load.rate": None,
    "geometry.front_length": 580,
    "geometry.thickness": 11,
    "geometry.leaves": 5,
    "geometry.full_length_leaves": 1,
    "geometry.nipped": True,
    "geometry.seat": "level",
    "geometry.shackle.angle": -80,
}
_STUBBY = {
    "load": {"max": "120 kN"},
    "geometry": {"width": 120, "thickness": 18, "clamp_length": 180, "camber": 25}
    | {"leaf_lengths": [1200, 994, 810, 651, 518, 414, 341, 309]},
}
_OVERHANGING = {
    "load.max": "4 kN",
    "geometry.camber": 60,
    "geometry.pack": [
        {"front": 500, "rear": 600, "thickness": 9},
        {"front": 250, "rear": 500, "thickness": 6},
        {"front": 420, "rear": 200, "thickness": 10},
    ],
}

CASES = (
    SolverCase("leaf_pickup", "sized pack, square ends", "leaf_pickup", must_pass=True),
    SolverCase("leaf_measured", "flat, unequal arms and thicknesses", "leaf_measured"),
    SolverCase("leaf_rhombus", "10 leaves, no clamp", "leaf_rhombus"),
    SolverCase("leaf_textbook", "18 leaves, nipped, no clamp", "leaf_textbook", known_high=("max_stress", 0.17)),
    SolverCase("leaf_nipped", "nipped, level seat, shackle in tension", "leaf_pickup", _NIPPED),
    SolverCase("leaf_stubby", "120 kN, the shortest arm 3.6 thicknesses long", "leaf_pickup", _STUBBY),
    SolverCase("leaf_overhanging", "a leaf longer than the one above it", "leaf_measured", _OVERHANGING),
    SolverCase("leaf_wide", "25 to 33 thicknesses wide", "leaf_measured", {"geometry.width": 200, "load.max": "20 kN"}),
    SolverCase("leaf_tapered", "tapered ends, leaning shackle", "leaf_tapered", must_pass=True),
    SolverCase("cab_quarter_elliptic", "quarter-elliptic", "cab_quarter_elliptic", must_pass=True, finer=2),
    SolverCase("leaf_cantilever", "cantilever, trimmed ends", "leaf_cantilever", must_pass=True, finer=2),
    SolverCase("leaf_monoleaf", "one parabolic leaf", "leaf_monoleaf", must_pass=True, finer=3),
    SolverCase("leaf_parabolic", "three parabolic leaves, Berlin eyes", "leaf_parabolic", must_pass=True),
    SolverCase("leaf_two_stage", "a second stage", "leaf_two_stage", must_pass=True),
    SolverCase("leaf_helper", "a helper spring", "leaf_helper", must_pass=True),
    SolverCase("leaf_rubber_stop", "a rubber stop", "leaf_rubber_stop", must_pass=True),
    SolverCase("leaf_slipper", "a slipper", "leaf_slipper", must_pass=True),
    SolverCase(
        "leaf_round_edges", "round edges, 5 thicknesses wide", "leaf_measured", _small({"edge": "round"}), finer=2
    ),
    BenchCase("leaf_bench", "on rollers, unclamped and clamped", "leaf_measured", _small({})),
    SolverCase("leaf_windup", "braking at 0.8 g and driving at 0.5 g", "leaf_measured", _small({}, axle=_AXLE)),
    SolverCase("leaf_wrapped", "a military wrap, a downturned eye, two bores", "leaf_measured", _small(_WRAPPED)),
    SolverCase("leaf_flat_slipper", "a tip on a level plate", "leaf_measured", _small({"slipper": {"face": "flat"}})),
    SolverCase("leaf_together", "a listed stage, a helper and a stop", "leaf_measured", _small(_TOGETHER)),
    SolverCase("leaf_worst_case", "the worst corner", "leaf_measured", _small({}, limits={"basis": "worst_case"})),
)
