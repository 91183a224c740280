"""The table of limits of a leaf spring. Each is stated here once, with how the true mechanics measures it.

On the worst-case basis each limit is judged at its own worst corner. The rates are targets, and stay nominal.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from springcad.calc.cases import EMPTY, FULL, STATIC, Corner, LoadCase, Service, load_cases
from springcad.calc.checks import Check
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.driving import end_force, eye_stress
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.limits import STRESS, Limit, Measurement, Relation
from springcad.calc.materials import allowable_key
from springcad.calc.pins import PIN_ADVICE, PIN_STRENGTH, PIN_STRESS, pin_stress
from springcad.calc.stress import StressKind
from springcad.calc.verdict import judge

LeafLimit = Limit[LeafAssessment]

_LEAST_BORE_RATIO = 1.25
"""The least bore that can be rolled, in thicknesses of the leaf's end. Our own choice: half of what sizing gives."""

_GREATEST_BUSH_PRESSURE = 40.0
"""The most mean pressure on a bush under the greatest force, in MPa. Our own choice: four times what sizing gives."""

_WIDEN_THE_BAND = "Widen the band, or make the rate rise more with the load."


def _full_stress(assessment: LeafAssessment) -> Measurement:
    """The greatest stress of any leaf, under the full load or only bolted up."""
    governing = assessment.mechanics(assessment.cases.full, assessment.governing(Corner.MOST_STRESSED))
    peaks = governing.peak_stresses(governing.max_load)
    worst = governing.pack.names[int(peaks.argmax())]
    advice = f"The leaves are overstressed and may set or break; {worst} is worst. Use more or wider leaves"
    advice += ", or lengthen the short ones." if len(peaks) > 1 else "."
    return Measurement(max(float(peaks.max()), governing.assembly_stress, assessment.nominal.assembly_stress), advice)


def _case_stress(case: LoadCase, assessment: LeafAssessment) -> float:
    """The greatest stress of any leaf in a case other than the full load."""
    return assessment.result(case, assessment.governing(Corner.MOST_STRESSED)).max_stress


def _shear(assessment: LeafAssessment) -> float:
    """The greatest shear under the full load."""
    governing = assessment.mechanics(assessment.cases.full, assessment.governing(Corner.SOFTEST))
    return governing.peak_shear(governing.max_load)


def _rate(load: float, wanted: float, assessment: LeafAssessment) -> Measurement:
    """The tangent rate at a load, with the cure for the side on which it misses."""
    rate = assessment.as_rated.rate(load)
    if rate < wanted:
        return Measurement(rate, "The spring is too soft. Use thicker or more leaves, or a shorter span.")
    return Measurement(rate, "The spring is too stiff. Use thinner or fewer leaves, or a longer span.")


def _eye_stress(cases: Sequence[LoadCase], assessment: LeafAssessment) -> Measurement:
    """The stress in the front eye, in the case that is worst for it."""
    corner = assessment.governing(Corner.SOFTEST)
    found = [Measurement(eye_stress(assessment.mechanics(case, corner)), case=case.name) for case in cases]
    return max(found, key=lambda one: one.value)


def _windup(cases: Sequence[LoadCase], assessment: LeafAssessment) -> Measurement:
    """How far the seat turns, in the case that turns it most."""
    corner = assessment.governing(Corner.SOFTEST)
    found = [Measurement(assessment.windup(case, corner), case=case.name) for case in cases]
    return max(found, key=lambda one: one.value)


def stress_limit(duty: LeafDuty, case: LoadCase) -> LeafLimit:
    """The allowable stress, along one path of loading."""
    advice = f"The leaves are overstressed in {case.name}. Use more or wider leaves"
    advice += ", or let a link take the torque." if case.longitudinal_force else "."
    return Limit(
        STRESS,
        Relation.AT_MOST,
        duty.steel.allowable_stress,
        "MPa",
        key=allowable_key(duty.spec.material, StressKind.NORMAL),
        stress_kind=StressKind.NORMAL,
        case=case.name,
        prefix=case.prefix,
        advice=advice,
        measure=_full_stress if case.name == FULL else partial(_case_stress, case),
    )


def _shear_limit(duty: LeafDuty) -> LeafLimit:
    """The allowable shear, which binds only in a very short leaf."""
    return Limit(
        "shear",
        Relation.AT_MOST,
        duty.steel.allowable_shear,
        "MPa",
        key=allowable_key(duty.spec.material, StressKind.SHEAR),
        stress_kind=StressKind.SHEAR,
        case=FULL,
        advice="Use a larger section.",
        measure=_shear,
    )


def _rate_limits(duty: LeafDuty) -> Iterator[LeafLimit]:
    """The rates that the spec asks for. Where it gives no load for one, that rate is taken at no load."""
    load = duty.load
    rates = (("rate", load.rate, STATIC, load.static), ("empty_rate", load.empty_rate, EMPTY, load.empty))
    for quantity, wanted, case, weight in rates:
        if wanted:
            yield Limit(
                quantity,
                Relation.NEAR,
                wanted,
                "N/mm",
                key=f"load.{quantity}",
                case=case if weight else None,
                tolerance=duty.spec.limits.rate_tolerance,
                measure=partial(_rate, weight or 0.0, wanted),
            )


def _ride_limits(duty: LeafDuty) -> Iterator[LeafLimit]:
    """The two ends of the band of ride frequencies. With an empty load they hold at every load up to the laden one."""
    if not duty.load.frequency:
        return
    lowest, highest = duty.load.frequency
    case = None if duty.load.empty else STATIC
    yield Limit(
        "lowest_frequency",
        Relation.AT_LEAST,
        lowest,
        "Hz",
        key="load.frequency",
        case=case,
        advice=f"The ride is too soft. {_WIDEN_THE_BAND}",
        measure=lambda assessment: assessment.governing_frequencies[0],
    )
    yield Limit(
        "highest_frequency",
        Relation.AT_MOST,
        highest,
        "Hz",
        key="load.frequency",
        case=case,
        advice=f"The ride is too harsh. {_WIDEN_THE_BAND}",
        measure=lambda assessment: assessment.governing_frequencies[1],
    )


def _axle_limits(duty: LeafDuty, cases: Sequence[LoadCase]) -> Iterator[LeafLimit]:
    """What a longitudinal force may do to the front eye and to the seat, in any of the cases that have one."""
    axle = duty.spec.axle
    cases = [case for case in cases if case.longitudinal_force]
    if not (axle and cases):
        return
    yield Limit(
        "eye_stress",
        Relation.AT_MOST,
        axle.allowable_eye_stress,
        "MPa",
        key="axle.allowable_eye_stress",
        stress_kind=StressKind.NORMAL,
        advice="The front eye may open. Use a thicker or wider main leaf, or a smaller bore.",
        measure=partial(_eye_stress, cases),
    )
    yield Limit(
        "windup",
        Relation.AT_MOST,
        axle.allowable_windup,
        "deg",
        key="axle.allowable_windup",
        advice="The axle winds up too far. Use a longer or stiffer spring, or let a link take the torque.",
        measure=partial(_windup, cases),
    )


def _pin_force(sides: Sequence[int], assessment: LeafAssessment) -> Measurement:
    """The greatest force on the pin of any eye on those sides, with its load case."""
    found = (
        Measurement(end_force(assessment.mechanics(case), side, case.load), case=case.name)
        for case in assessment.cases.paths
        for side in sides
        if assessment.nominal.pack.eye(side)
    )
    return max(found, key=lambda one: one.value)


def eye_limits(duty: LeafDuty, bore: float, *, is_rear: bool = False) -> Iterator[LeafLimit]:
    """What the eyes of one bore must bear: being rolled, and the force on their pins and bushes. All at nominal size.

    ``is_rear`` is for a rear eye that has a bore of its own.
    """
    prefix = "rear_" if is_rear else ""
    sides = (REAR,) if is_rear else (FRONT,) if duty.geometry.rear_eye_bore else (FRONT, REAR)
    at_most = partial(Limit[LeafAssessment], relation=Relation.AT_MOST, key=f"geometry.{prefix}eye_bore", prefix=prefix)

    def in_pin(assessment: LeafAssessment) -> Measurement:
        """The stress in the pin."""
        force = _pin_force(sides, assessment)
        return force._replace(value=pin_stress(force.value, bore, assessment.nominal.pack.main.width))

    def on_bush(assessment: LeafAssessment) -> Measurement:
        """The mean pressure on the bush, F/(b·d)."""
        force = _pin_force(sides, assessment)
        return force._replace(value=force.value / (bore * assessment.nominal.pack.main.width))

    yield at_most(
        "eye_thickness",
        bound=bore / _LEAST_BORE_RATIO,
        unit="mm",
        advice="The main leaf is too thick to be rolled round this bore. Use a larger bore, or a thinner main leaf.",
        measure=lambda assessment: assessment.nominal.pack.main.eye_thickness,
    )
    yield at_most(PIN_STRESS, bound=PIN_STRENGTH, unit="MPa", advice=PIN_ADVICE, measure=in_pin)
    advice = "The bush would be crushed. Use a larger bore, or wider leaves."
    yield at_most("eye_bush_pressure", bound=_GREATEST_BUSH_PRESSURE, unit="MPa", advice=advice, measure=on_bush)


def _given_eye_limits(duty: LeafDuty) -> Iterator[LeafLimit]:
    """The limits of the bores that the spec gives. A sized bore is checked on the finished pack."""
    if duty.geometry.eye_bore:
        yield from eye_limits(duty, duty.geometry.eye_bore)
    if duty.geometry.rear_eye_bore:
        yield from eye_limits(duty, duty.geometry.rear_eye_bore, is_rear=True)


def limits_of(duty: LeafDuty) -> tuple[LeafLimit, ...]:
    """Every limit of the family that the duty states. It takes no pack, so sizing knows them before its first trial."""
    cases = load_cases(Service(duty.spec, duty.load.static, duty.load.max))
    return (
        stress_limit(duty, cases.full),
        _shear_limit(duty),
        *_rate_limits(duty),
        *_ride_limits(duty),
        *(stress_limit(duty, case) for case in cases.others),
        *_axle_limits(duty, cases.others),
        *_given_eye_limits(duty),
    )


def checks_of(assessment: LeafAssessment) -> tuple[Check, ...]:
    """A pack against every limit of its duty."""
    return judge(limits_of(assessment.duty), assessment)
