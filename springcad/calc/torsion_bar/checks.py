"""The table of limits of a torsion bar. Each is stated here once, with how the true mechanics measures it."""

from collections.abc import Iterator
from functools import partial
from math import degrees, radians
from operator import attrgetter
from typing import NamedTuple

from springcad.calc.cases import STATIC, LoadCase
from springcad.calc.checks import Check
from springcad.calc.limits import STRESS, Limit, Relation
from springcad.calc.materials import allowable_key
from springcad.calc.stress import StressKind
from springcad.calc.torsion_bar.assessment import BarAssessment
from springcad.calc.torsion_bar.duty import BarDuty, TorqueDuty, WheelDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, TorqueLoading, WheelLoading
from springcad.calc.torsion_bar.shape.shaft import Shaft, running_gear, stagger
from springcad.calc.verdict import judge, worst_of_each
from springcad.spec.torsion_bar import TorsionBarSpec

LENGTH_IN_HULL = "length_in_hull"

_RATE_ADVICE = "The bar is too stiff or too soft. Leave out its length or diameter, or widen limits.rate_tolerance."


class ShaftStresses(NamedTuple):
    """The peaks of shear in one shaft, in MPa, whether springcad or a solver found them."""

    fillet: float
    tooth: float


def shaft_limits(spec: TorsionBarSpec, shaft: Shaft, case: LoadCase) -> Iterator[Limit[ShaftStresses]]:
    """One shaft's allowable shear, at its transitions and at its teeth, along one path of loading."""
    part = "tube_" if shaft.name == "tube" else ""
    allowable = partial(
        Limit[ShaftStresses],
        relation=Relation.AT_MOST,
        bound=shaft.allowable_shear,
        unit="MPa",
        key=allowable_key(spec.material, StressKind.SHEAR),
        case=case.name,
        prefix=case.prefix,
    )
    if any(head.is_necked for head in shaft.heads):
        cure = " at the neck beside a head that is smaller than its body. Use larger heads."
    else:
        cure = ". Use a thicker and longer one, or lessen the travel or the torque."
    yield allowable(f"{part}{STRESS}", advice=f"The {shaft.name} would take a set{cure}", measure=attrgetter("fillet"))
    advice = "The teeth would yield at their roots. Use larger or longer heads, or a thicker body."
    yield allowable(f"{part}tooth_stress", advice=advice, measure=attrgetter("tooth"))


def _strength_checks(spec: TorsionBarSpec, mechanics: BarMechanics, case: LoadCase) -> Iterator[Check]:
    """One spring's stresses and its buckling, at the end of one path of loading."""
    torque = mechanics.max_torque
    for shaft in mechanics.spring.shafts:
        stresses = ShaftStresses(torque * shaft.fillet_stress, torque * shaft.tooth_stress)
        yield from judge(shaft_limits(spec, shaft, case), stresses)
    buckling: Limit[BarMechanics] = Limit(
        "buckling",
        Relation.AT_LEAST,
        spec.limits.buckling_safety * torque,
        "N·mm",
        key="limits.buckling_safety",
        case=case.name,
        prefix=case.prefix,
        advice="The bar would wind up, or a tube's wall fold. Use a thicker wall or less twist.",
        measure=lambda mechanics: mechanics.spring.buckling_torque,
    )
    yield from judge([buckling], mechanics)


def _torque_limits(duty: TorqueDuty) -> Iterator[Limit[TorqueLoading]]:
    """The torsional rate of a bar alone, which the spec gives as such or as a twist."""
    if duty.target:
        yield Limit(
            "rate",
            Relation.NEAR,
            radians(duty.target),
            "N·mm/deg",
            key="load.twist" if duty.spec.load.twist else "load.torsional_rate",
            tolerance=duty.spec.limits.rate_tolerance,
            advice=_RATE_ADVICE,
            measure=lambda loading: loading.rate_at(loading.stiffness),
        )


def _band_limits(quantity: str, band: tuple[float, float], hertz: float) -> Iterator[Limit[WheelLoading]]:
    """Both ends of the band, for one mode of the ride. They share a name, so only the nearer becomes a check."""
    end = partial(Limit[WheelLoading], quantity, key="limits.frequency", case=STATIC, measure=lambda loading: hertz)
    yield end(Relation.AT_LEAST, band[0], "Hz", advice="The ride is too soft. Use a stiffer bar or a shorter arm.")
    yield end(Relation.AT_MOST, band[1], "Hz", advice="The ride is too hard. Use a softer bar or a longer arm.")


def _wheel_limits(duty: WheelDuty, at_rest: WheelLoading) -> Iterator[Limit[WheelLoading]]:
    """The rate, the sag and the ride of a wheel on its arm, all at the static load."""
    spec = duty.spec
    if spec.load.wheel_rate:
        yield Limit(
            "rate",
            Relation.NEAR,
            spec.load.wheel_rate,
            "N/mm",
            key="load.wheel_rate",
            case=STATIC,
            tolerance=spec.limits.rate_tolerance,
            advice=_RATE_ADVICE,
            measure=lambda loading: loading.rate_at(loading.stiffness),
        )
    if duty.free_angle is not None and duty.arm_angle is not None:
        yield Limit(
            "static_twist",
            Relation.NEAR,
            degrees(duty.free_angle - duty.arm_angle),
            "deg",
            key="geometry.free_arm_angle",
            case=STATIC,
            tolerance=spec.limits.rate_tolerance,
            advice="This bar does not sag from the free arm angle to the one at rest. Leave one of the two out.",
            measure=lambda loading: degrees(loading.static_twist),
        )
    if duty.band:
        bounce, pitch = at_rest.frequencies
        yield from _band_limits("bounce_frequency", duty.band, bounce)
        if pitch is not None:
            yield from _band_limits("pitch_frequency", duty.band, pitch)
    if spec.limits.static_travel:
        yield Limit(
            "static_travel",
            Relation.AT_MOST,
            spec.limits.static_travel,
            "mm",
            key="limits.static_travel",
            case=STATIC,
            advice="The wheel hangs too far below its place at rest. Use a stiffer bar.",
            measure=lambda loading: loading.static_travel,
        )


def ride_checks(duty: BarDuty, stiffness: float) -> tuple[Check, ...]:
    """The checks that the stiffness alone decides, whichever bar has it."""
    if isinstance(duty, TorqueDuty):
        return judge(_torque_limits(duty), duty.loading(stiffness))
    loading = duty.loading(stiffness)
    return worst_of_each(judge(_wheel_limits(duty, loading), loading))


def _layout_limits(spec: TorsionBarSpec, mechanics: BarMechanics) -> Iterator[Limit[BarMechanics]]:
    """The room that a vehicle has for each bar: across its hull, and between its stations."""
    spring = mechanics.spring
    loading = mechanics.loading
    if not isinstance(loading, WheelLoading):
        return
    is_coaxial = mechanics.layout == "coaxial"
    if spec.hull_width:
        yield Limit(
            LENGTH_IN_HULL,
            Relation.AT_MOST,
            spec.hull_width / 2 if is_coaxial else spec.hull_width,
            "mm",
            key="vehicle.hull_width",
            advice="The bar is too long for the hull. "
            "Raise the rate or the allowable shear, or shorten the bump travel.",
            measure=lambda mechanics: mechanics.spring.bar.overall_length,
        )
    gear = running_gear(spec, spring, loading.approach)
    if spacing := gear.spacing:
        for_the_arm = loading.arm + (gear.hub_diameter + gear.eye_diameter) / 2
        for_the_wheel = gear.wheel_radius + gear.axle_diameter / 2 + gear.approach
        for_the_bars = stagger(spring) * (1 if is_coaxial else 2)
        is_listed = spec.vehicle and spec.vehicle.wheel_positions
        yield Limit(
            "wheel_spacing",
            Relation.AT_LEAST,
            max(for_the_arm, for_the_wheel, for_the_bars),
            "mm",
            key="vehicle.wheel_positions" if is_listed else "vehicle.contact_length",
            advice="An arm or a wheel would strike the next station. Use a shorter arm, or fewer or smaller wheels.",
            measure=lambda mechanics: spacing,
        )


def checks_of(assessment: BarAssessment) -> tuple[Check, ...]:
    """A bar against every limit of its duty. On the worst-case basis each is judged at its own worst corner."""
    duty = assessment.duty
    checks: list[Check] = []
    for case in assessment.cases.paths:
        for mechanics in assessment.governing_springs(case):
            checks += _strength_checks(duty.spec, mechanics, case)
    for mechanics in assessment.governing_springs(assessment.cases.full):
        checks += ride_checks(duty, mechanics.spring.stiffness)
        checks += judge(_layout_limits(duty.spec, mechanics), mechanics)
    return worst_of_each(checks)
