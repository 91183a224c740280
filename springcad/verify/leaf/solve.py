"""A leaf spring in CalculiX: the exported leaves in frictionless contact, assembled and then loaded."""

from springcad.calc.checks import Check, at_most
from springcad.calc.leaf.checks import Assessment
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.driving import windup_angle
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.tolerances.corners import greatest_stress
from springcad.verify.calculix import Solver
from springcad.verify.leaf.run import run_pack
from springcad.verify.verdict import DEFLECTION_TOLERANCE, STRESS_TOLERANCE, Agreement, Solution, compare

_NOTES = (
    "Stress is the mean across the width of the net section. The local peaks at the clamp's edge, at a bare bolt hole "
    "and under the tips are not in it.",
    "The clamped length and the rolled eyes are rigid in the deck, so the eyes' own strength is not verified. "
    "There is no friction, and no clips.",
)


def _short_leaf_note(design: LeafDesign) -> list[str]:
    pack, stresses = design.mechanics.pack, design.mechanics.peak_stresses(design.mechanics.max_load)
    worst = int(stresses.argmax())
    if max(arm.length for arm in pack.leaves[worst].arms) - pack.clamp_length / 2 >= pack.main.width:
        return []
    return [
        f"The predicted peak is in {pack.names[worst]}, whose arms are shorter than its width. Taken as a beam, such a "
        "leaf comes out too stiff and its stress too high; the solver's figure is the better one."
    ]


def _stress_check(design: LeafDesign, name: str, row: Agreement) -> Check:
    advice = "By the solver's numbers the leaves are overstressed. Use more or wider leaves."
    return at_most(name, row.solver, design.steel.allowable_stress, "MPa", advice)


def solve(design: LeafDesign, solver: Solver) -> Solution:
    """Deflection and peak stress at the greatest load, and for a rising rate or an axle also at the static load.

    Braking, driving and, on the worst-case basis, the most stressed corner of the tolerances are runs of their own.
    """
    mechanics, predicted, geometry = design.mechanics, design.performance, design.spec.geometry
    assessed = Assessment(LeafDuty(design.spec, greatest_load=mechanics.max_load), mechanics)
    static = mechanics.static_load if geometry.auxiliary_springs or geometry.has_slipper or design.spec.axle else None
    loads = sorted({static or mechanics.max_load, mechanics.max_load})
    *before, full = readings = run_pack(mechanics, loads, solver)
    rows = [
        compare("deflection", predicted.deflection, full.deflection, "mm", DEFLECTION_TOLERANCE),
        judged := compare("max_stress", predicted.max_stress, max(full.stresses), "MPa", STRESS_TOLERANCE),
    ]
    rows += [
        compare("static_deflection", mechanics.deflection(load), reading.deflection, "mm", DEFLECTION_TOLERANCE)
        for load, reading in zip(loads, before, strict=False)
    ]
    if (corner := assessed.judged) is not mechanics:
        (reading,) = run_pack(corner, [corner.max_load], solver, "worst-case")
        judged = compare("worst_case_stress", greatest_stress(corner), max(reading.stresses), "MPa", STRESS_TOLERANCE)
        rows.append(judged)
    checks = [_stress_check(design, "stress", judged)]
    for name, case in assessed.axle_cases.items():
        (reading,) = run_pack(case, [case.max_load], solver, name)
        rows.append(compare(f"{name}_stress", greatest_stress(case), max(reading.stresses), "MPa", STRESS_TOLERANCE))
        checks.append(_stress_check(design, f"{name}_stress", rows[-1]))
        if mechanics.pack.seat_pitches:
            turn = abs(reading.pitch - readings[0].pitch)
            rows.append(compare(f"{name}_windup", windup_angle(case, mechanics), turn, "deg", DEFLECTION_TOLERANCE))
    return Solution(rows=tuple(rows), checks=tuple(checks), notes=(*_NOTES, *_short_leaf_note(design)))
