"""The table of limits of a staple spring. Each is stated here once, with how the true mechanics measures it."""

from collections.abc import Iterable, Iterator
from functools import partial

from springcad.calc.cases import FULL, STATIC, Corner, LoadCase
from springcad.calc.checks import Check
from springcad.calc.limits import STRESS, Limit, Relation
from springcad.calc.materials import allowable_key
from springcad.calc.pins import PIN_ADVICE, PIN_STRENGTH, PIN_STRESS, pin_stress
from springcad.calc.staple.assessment import StapleAssessment
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.tolerances import Corners, stiffness
from springcad.calc.stress import StressKind
from springcad.calc.verdict import judge

# The quantities that sizing and the solver know by name.
BUCKLING = "buckling"
EYE_STRESS = "eye_stress"
SHEAR = "shear"
EYE_GAP = "eye_gap"
MIN_SPAN = "min_span"

_STIFFNESS_ADVICE = (
    "The spring is not as stiff as asked, or not as soft. "
    "A longer arm or span softens it, and a higher or thicker section stiffens it."
)


def governing_plates(assessment: StapleAssessment, case: LoadCase) -> Corners:
    """The two plates that are held to the limits in a case. On the nominal basis both are the nominal one."""
    return Corners(
        softest=assessment.mechanics(case, assessment.governing(Corner.SOFTEST)),
        stiffest=assessment.mechanics(case, assessment.governing(Corner.STIFFEST)),
    )


def _pin_stress(mechanics: StapleMechanics, case: LoadCase) -> float:
    """The stress in the pin that passes through all the plates."""
    shape = mechanics.shape
    return pin_stress(case.load, shape.eye_bore, mechanics.plates * shape.thickness)


def strength_limits(duty: StapleDuty, case: LoadCase) -> Iterator[Limit[Corners]]:
    """The limits of strength and stability, along one path of loading."""
    in_case = partial(Limit[Corners], case=case.name, prefix=case.prefix)
    stress_key = allowable_key(duty.spec.material, StressKind.NORMAL)
    yield in_case(
        STRESS,
        Relation.AT_MOST,
        duty.steel.allowable_stress,
        "MPa",
        key=stress_key,
        stress_kind=StressKind.NORMAL,
        advice="The plate is overstressed at the greatest load and would take a set or crack. "
        "Use a higher or thicker section, a shorter arm or a stronger steel.",
        measure=lambda plates: plates.softest.max_stress,
    )
    yield in_case(
        BUCKLING,
        Relation.AT_LEAST,
        duty.spec.limits.buckling_safety * case.load,
        "N",
        key="limits.buckling_safety",
        advice="The plate would twist and buckle sideways, or has too little margin against that. "
        "Use a thicker plate, a shorter span or arm, or clamped eyes.",
        measure=lambda plates: plates.softest.buckling_load,
    )
    yield in_case(
        EYE_STRESS,
        Relation.AT_MOST,
        duty.steel.allowable_stress,
        "MPa",
        key=stress_key,
        stress_kind=StressKind.NORMAL,
        advice="The ring of the eye is overstressed. Use a larger eye diameter or a thicker plate.",
        measure=lambda plates: plates.softest.eye_stress,
    )
    yield in_case(
        SHEAR,
        Relation.AT_MOST,
        duty.steel.allowable_shear,
        "MPa",
        key=allowable_key(duty.spec.material, StressKind.SHEAR),
        stress_kind=StressKind.SHEAR,
        advice="The shelf would shear next to the eye. Use a higher tip or a thicker plate.",
        measure=lambda plates: plates.softest.max_shear,
    )
    yield in_case(
        PIN_STRESS,
        Relation.AT_MOST,
        PIN_STRENGTH,
        "MPa",
        key="geometry.eye_bore",
        advice=PIN_ADVICE,
        measure=lambda plates: _pin_stress(plates.stiffest, case),
    )


def _eye_gap_limits(duty: StapleDuty, case: LoadCase, plates: Corners) -> Iterator[Limit[Corners]]:
    """In compression the eyes must not meet. Once they do the travel stops, so then the load is judged in its place."""
    advice = "The eyes meet before the greatest load, and the spring goes solid. Use a longer span or a higher rate."
    eye_gap = partial(Limit[Corners], EYE_GAP, key="geometry.span", case=case.name, prefix=case.prefix, advice=advice)
    if closing_load := plates.softest.closing_load:
        yield eye_gap(Relation.AT_LEAST, case.load, "N", measure=lambda plates: closing_load)
    elif duty.sign > 0:
        gap = plates.stiffest.shape.span - plates.stiffest.shape.eye_diameter
        yield eye_gap(Relation.AT_MOST, gap, "mm", measure=lambda plates: plates.softest.deflection(case.load))


def _dynamic_deflection(assessment: StapleAssessment) -> float:
    """The least travel from the static load to the full one."""
    plates = governing_plates(assessment, assessment.cases.full)
    return min(plate.travel[1] - plate.travel[0] for plate in (plates.softest, plates.stiffest))


def _least_span(case: LoadCase, assessment: StapleAssessment) -> float:
    """The least distance between the eyes' centres along one path of loading."""
    return governing_plates(assessment, case).least_span


def _travel_limits(duty: StapleDuty, paths: Iterable[LoadCase]) -> Iterator[Limit[StapleAssessment]]:
    """The stiffness and the travel that the spec asks for. The stiffness is a target, and stays nominal."""
    load = duty.spec.load
    if wanted := load.rate or load.static_deflection:
        quantity = "rate" if load.rate else "static_deflection"
        yield Limit(
            quantity,
            Relation.NEAR,
            wanted,
            "N/mm" if load.rate else "mm",
            key=f"load.{quantity}",
            case=STATIC if load.static else None,
            tolerance=duty.spec.limits.rate_tolerance,
            advice=_STIFFNESS_ADVICE,
            measure=lambda assessment: stiffness(assessment.nominal),
        )
    # Without load.max, the dynamic deflection is not a limit but what sets the full load.
    if load.max and load.dynamic_deflection:
        yield Limit(
            "dynamic_deflection",
            Relation.AT_LEAST,
            load.dynamic_deflection,
            "mm",
            key="load.dynamic_deflection",
            case=FULL,
            advice="The travel from the static load to the greatest is too short. "
            "Use a softer spring or a higher greatest load.",
            measure=_dynamic_deflection,
        )
    if duty.given.min_span:
        for case in paths:
            yield Limit(
                MIN_SPAN,
                Relation.AT_LEAST,
                duty.given.min_span,
                "mm",
                key="geometry.min_span",
                case=case.name,
                prefix=case.prefix,
                advice="The eyes come closer than the least span. Use a longer span or a higher rate.",
                measure=partial(_least_span, case),
            )


def checks_of(assessment: StapleAssessment) -> tuple[Check, ...]:
    """A plate against every limit of its duty."""
    duty = assessment.nominal.duty
    checks: list[Check] = []
    for case in assessment.cases.paths:
        plates = governing_plates(assessment, case)
        checks += judge((*strength_limits(duty, case), *_eye_gap_limits(duty, case, plates)), plates)
    return (*checks, *judge(_travel_limits(duty, assessment.cases.paths), assessment))
