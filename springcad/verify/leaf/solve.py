"""A leaf spring in CalculiX: the exported leaves in frictionless contact, assembled and then loaded."""

from springcad.calc.cases import STATIC, Corner, LoadCase
from springcad.calc.checks import Check
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.checks import stress_limit
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.limits import Measurement
from springcad.calc.verdict import check
from springcad.verify.calculix import Solver
from springcad.verify.leaf.run import run_pack
from springcad.verify.verdict import (
    DEFLECTION_TOLERANCE,
    STRESS_TOLERANCE,
    Agreement,
    Solution,
    compare,
    compare_stress,
)

_NOTES = (
    "Stress is the mean across the width of the net section. The local peaks at the clamp's edge, at a bare bolt hole "
    "and under the tips are not in it.",
    "The clamped length and the rolled eyes are rigid in the deck, so the eyes' own strength is not verified. "
    "There is no friction, and no clips.",
)


def _short_leaf_note(design: LeafDesign) -> list[str]:
    """A note where the predicted peak is in a leaf that is too short to be a beam."""
    pack, stresses = design.mechanics.pack, design.mechanics.peak_stresses(design.mechanics.max_load)
    worst = int(stresses.argmax())
    if max(arm.length for arm in pack.leaves[worst].arms) - pack.clamp_length / 2 >= pack.main.width:
        return []
    return [
        f"The predicted peak is in {pack.names[worst]}, whose arms are shorter than its width. Taken as a beam, such a "
        "leaf comes out too stiff and its stress too high; the solver's figure is the better one."
    ]


def _stress_check(assessment: LeafAssessment, case: LoadCase, row: Agreement) -> Check:
    """The solver's stress in a load case, against the design's own limit."""
    advice = "By the solver's numbers the leaves are overstressed. Use more or wider leaves."
    return check(stress_limit(assessment.duty, case), Measurement(row.solver, advice))


def solve(design: LeafDesign, solver: Solver) -> Solution:
    """Deflection and peak stress at the full load, and for a rising rate or an axle also at the static load.

    Each other path of loading is a run of its own. So is the most stressed corner, on the worst-case basis.
    """
    assessment = design.assessment
    assert isinstance(assessment, LeafAssessment)
    mechanics = assessment.nominal
    geometry = design.spec.geometry
    full = assessment.cases.full
    static = mechanics.static_load if geometry.auxiliary_springs or geometry.has_slipper or design.spec.axle else None
    # Wind-up counts from the pitch under the same load with no ground force.
    wound_up = {case.load for case in assessment.cases.others if case.longitudinal_force}
    loads = sorted({static or full.load, full.load, *wound_up})
    readings = dict(zip(loads, run_pack(mechanics, loads, solver), strict=True))

    predicted = assessment.results[full.name]
    governing = compare_stress(full, predicted.max_stress, max(readings[full.load].stresses))
    rows = [compare("deflection", predicted.deflection, readings[full.load].deflection, "mm", DEFLECTION_TOLERANCE)]
    rows.append(governing)
    if static and static < full.load:
        sag = assessment.results[STATIC].deflection
        rows.append(compare("static_deflection", sag, readings[static].deflection, "mm", DEFLECTION_TOLERANCE))
    if assessment.is_worst_case:
        corner = assessment.mechanics(full, Corner.MOST_STRESSED)
        (reading,) = run_pack(corner, [full.load], solver, "worst-case")
        stress = corner.peak_stress(full.load)
        governing = compare("worst_case_stress", stress, max(reading.stresses), "MPa", STRESS_TOLERANCE)
        rows.append(governing)
    checks = [_stress_check(assessment, full, governing)]

    for case in assessment.cases.others:
        (reading,) = run_pack(assessment.mechanics(case), [case.load], solver, case.name)
        rows.append(compare_stress(case, assessment.results[case.name].max_stress, max(reading.stresses)))
        checks.append(_stress_check(assessment, case, rows[-1]))
        if case.longitudinal_force and mechanics.pack.seat_pitches:
            turn = abs(reading.pitch - readings[case.load].pitch)
            rows.append(compare(f"{case.prefix}windup", assessment.windup(case), turn, "deg", DEFLECTION_TOLERANCE))
    return Solution(rows=tuple(rows), checks=tuple(checks), notes=(*_NOTES, *_short_leaf_note(design)))
