"""Every limit that a plate must meet, at its nominal size or at the corners of its tolerances."""

from collections.abc import Iterator

from springcad.calc.checks import Check, at_least, at_most, near
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.tolerances import checked, stiffness

SHEAR = "shear"  # the one check of its own that the search is steered by
_ADVICE = {
    "stress": "The plate is overstressed at the greatest load and would take a set or crack. "
    "Use a higher or thicker section, a shorter arm or a stronger steel.",
    "buckling": "The plate would twist and buckle sideways, or has too little margin against that. "
    "Use a thicker plate, a shorter span or arm, or clamped eyes.",
    "eye_stress": "The ring of the eye is overstressed. Use a larger eye diameter or a thicker plate.",
    SHEAR: "The shelf would shear next to the eye. Use a higher tip or a thicker plate.",
    "eye_gap": "The eyes meet before the greatest load, and the spring goes solid. Use a longer span or a higher rate.",
    "rate": "The spring is not as stiff as asked, or not as soft. "
    "A longer arm or span softens it, and a higher or thicker section stiffens it.",
    "dynamic_deflection": "The travel from the static load to the greatest is too short. "
    "Use a softer spring or a higher greatest load.",
    "min_span": "The eyes come closer than the least span. Use a longer span or a higher rate.",
}


def limit_checks(mechanics: StapleMechanics, stress: float, eye_stress: float, buckling_load: float) -> list[Check]:
    """The limits of strength and stability, on these values."""
    allowable = mechanics.duty.steel.allowable_stress
    least_buckling = mechanics.duty.spec.limits.buckling_safety * mechanics.max_load
    return [
        at_most("stress", stress, allowable, "MPa", _ADVICE["stress"]),
        at_least("buckling", buckling_load, least_buckling, "N", _ADVICE["buckling"]),
        at_most("eye_stress", eye_stress, allowable, "MPa", _ADVICE["eye_stress"]),
    ]


def checks_of(mechanics: StapleMechanics) -> Iterator[Check]:
    duty, corners = mechanics.duty, checked(mechanics)
    soft, stiff = corners.softest, corners.stiffest
    load, tolerance = duty.spec.load, duty.spec.limits.rate_tolerance
    yield from limit_checks(soft, soft.max_stress, soft.eye_stress, soft.buckling_load)
    yield at_most(SHEAR, soft.max_shear, duty.steel.allowable_shear, "MPa", _ADVICE[SHEAR])
    if closing := soft.closing_load:
        yield at_least("eye_gap", closing, soft.max_load, "N", _ADVICE["eye_gap"])
    elif duty.sign > 0:
        yield at_most("eye_gap", soft.travel[1], stiff.shape.span - stiff.shape.eye_diameter, "mm", _ADVICE["eye_gap"])
    if wanted := load.rate or load.static_deflection:
        name, unit = ("rate", "N/mm") if load.rate else ("static_deflection", "mm")
        yield near(name, stiffness(mechanics), wanted, tolerance, unit, _ADVICE["rate"])
    if load.max and (least := load.dynamic_deflection):
        travel = min(each.travel[1] - each.travel[0] for each in (soft, stiff))
        yield at_least("dynamic_deflection", travel, least, "mm", _ADVICE["dynamic_deflection"])
    if duty.given.min_span:
        yield at_least("min_span", corners.least_span, duty.given.min_span, "mm", _ADVICE["min_span"])
