"""The table of limits of a torsion bar. Each is stated here once, with how the true mechanics measures it."""

from collections.abc import Iterator
from functools import partial
from math import degrees, radians
from operator import attrgetter
from typing import NamedTuple

from springcad.calc.cases import STATIC, LoadCase
from springcad.calc.checks import Check
from springcad.calc.limits import STRESS, Limit, Relation
from springcad.calc.materials import VON_MISES, Steel, allowable_key
from springcad.calc.stress import StressKind
from springcad.calc.torsion_bar.assessment import BarAssessment
from springcad.calc.torsion_bar.duty import BarDuty, TorqueDuty, WheelDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, TorqueLoading, WheelLoading
from springcad.calc.torsion_bar.shape.shaft import Shaft, running_gear, stagger
from springcad.calc.verdict import check, judge, worst_of_each
from springcad.spec.torsion_bar import TorsionBarSpec

LENGTH_IN_HULL = "length_in_hull"

_HEIGHT_TOLERANCE = 1.0
"""In mm, by which the hull's floor may miss its ground clearance; our own choice."""

_RATE_ADVICE = "The bar is too stiff or too soft. Leave out its length or diameter, or widen limits.rate_tolerance."


class ShaftStresses(NamedTuple):
    """The peaks of shear in one shaft, in MPa, whether springcad or a solver found them."""

    fillet: float
    tooth: float


def _given_shear(spec: TorsionBarSpec, shaft: Shaft) -> float | None:
    """The allowable shear that the spec states for that very shaft."""
    return spec.limits.tube_shear if shaft.name == "tube" else spec.material.allowable_shear


def _shear_key(spec: TorsionBarSpec, shaft: Shaft) -> str:
    """The spec key that sets a shaft's allowable shear."""
    if shaft.name == "tube" and spec.limits.tube_shear:
        return "limits.tube_shear"
    return allowable_key(spec.material, StressKind.SHEAR)


def shaft_limits(spec: TorsionBarSpec, shaft: Shaft, case: LoadCase) -> Iterator[Limit[ShaftStresses]]:
    """One shaft's allowable shear, at its transitions and at its teeth, along one path of loading.

    An allowable stress that is given beside the allowable shear is a limit of its own.
    """
    part = "tube_" if shaft.name == "tube" else ""
    given = _given_shear(spec, shaft)
    at_most = partial(Limit[ShaftStresses], relation=Relation.AT_MOST, unit="MPa", case=case.name, prefix=case.prefix)
    allowable = partial(
        at_most, bound=given or shaft.allowable_shear, key=_shear_key(spec, shaft), stress_kind=StressKind.SHEAR
    )
    if any(head.is_necked for head in shaft.heads):
        cure = " at the neck beside a head that is smaller than its body. Use larger heads."
    else:
        cure = ". Use a thicker and longer one, or lessen the travel or the torque."
    yield allowable(f"{part}{STRESS}", advice=f"The {shaft.name} would take a set{cure}", measure=attrgetter("fillet"))
    advice = "The teeth would yield at their roots. Use larger or longer heads, or a thicker body."
    yield allowable(f"{part}tooth_stress", advice=advice, measure=attrgetter("tooth"))
    if given and spec.material.allowable_stress:
        yield at_most(
            f"{part}equivalent_stress",
            bound=spec.material.allowable_stress,
            key="material.allowable_stress",
            advice=f"By von Mises, the {shaft.name} is above the allowable stress. Use a thicker and longer one, "
            "or leave that key out to go by the allowable shear alone.",
            measure=lambda stresses: VON_MISES * max(stresses),
        )


def _flank_check(steel: Steel, shaft: Shaft, torque: float, case: LoadCase) -> Check:
    """The pressure on a shaft's teeth or flats, against the yield strength.

    That limit is our own choice. It is where a flank that bears evenly begins to crush, and leaves the hub to the user.
    """
    limit: Limit[Shaft] = Limit(
        "tube_flank_pressure" if shaft.name == "tube" else "flank_pressure",
        Relation.AT_MOST,
        steel.least_yield,
        "MPa",
        key="material.yield_strength",
        case=case.name,
        advice=f"The flanks of the {shaft.name}'s heads would crush. Use longer or larger heads.",
    )
    return check(limit, torque * max(head.flank_pressure for head in shaft.heads))


def flank_checks(assessment: BarAssessment, *, of_given_heads: bool) -> tuple[Check, ...]:
    """The flank pressure of the shafts whose heads have a given length, or of the others, in the worst case for each.

    Sizing obeys the others. A given head that is too short is cured by a longer one, and not by a heavier bar.
    """
    geometry = assessment.duty.spec.geometry
    lengths = {"bar": geometry.head_length, "tube": geometry.tube_head_length}
    return worst_of_each(
        _flank_check(assessment.steel, shaft, mechanics.max_torque, case)
        for case in assessment.cases.paths
        for mechanics in assessment.governing_springs(case)
        for shaft in mechanics.spring.shafts
        if bool(lengths[shaft.name]) == of_given_heads
    )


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
    gear = running_gear(spec, spring, loading)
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


def _ground_limits(spec: TorsionBarSpec, mechanics: BarMechanics, case: LoadCase) -> Iterator[Limit[WheelLoading]]:
    """The bar and any hull stay above the ground along one path of loading, and the hull rests at its clearance."""
    loading = mechanics.loading
    assert isinstance(loading, WheelLoading)
    vehicle = spec.vehicle
    axis_height = running_gear(spec, mechanics.spring, loading).wheel_radius + loading.drop
    yield Limit(
        "bar_above_ground",
        Relation.AT_LEAST,
        mechanics.spring.outer_radius,
        "mm",
        key="vehicle.wheel_radius" if vehicle and vehicle.wheel_radius else "geometry.wheel_radius",
        case=case.name,
        advice="At full bump the bar would be in the ground. Use less bump travel, or raise the bar.",
        measure=lambda loading: axis_height - loading.bump_travel,
    )
    if not (vehicle and vehicle.ground_clearance):
        return
    of_clearance = partial(
        Limit[WheelLoading], bound=vehicle.ground_clearance, unit="mm", key="vehicle.ground_clearance"
    )
    yield of_clearance(
        "bump_travel",
        Relation.AT_MOST,
        case=case.name,
        advice="The hull grounds before full bump. Use less bump travel, or more ground clearance.",
        measure=attrgetter("bump_travel"),
    )
    if spec.geometry.arm_angle is not None:  # Otherwise the angle follows from the clearance.
        yield of_clearance(
            "ground_clearance",
            Relation.NEAR,
            case=STATIC,
            tolerance=_HEIGHT_TOLERANCE / vehicle.ground_clearance,
            advice="At this geometry.arm_angle the hull does not stand at its ground clearance. Leave one of them out.",
            measure=lambda loading: axis_height - (vehicle.bar_height or 0.0),
        )


def _presetting_limits(duty: BarDuty, bar: Shaft) -> Iterator[Limit[Shaft]]:
    """A presetting torque that the spec gives must take the bar past yield."""
    torque = duty.spec.presetting and duty.spec.presetting.torque
    if torque:
        yield Limit(
            "presetting_torque",
            Relation.AT_LEAST,
            duty.shear_yield * bar.thinnest.modulus,
            "N·mm",
            key="presetting.torque",
            advice="This torque leaves no set, so the bar is not preset. Raise it, or leave it out.",
            measure=lambda bar: torque,
        )


def shear_yield_checks(duty: BarDuty) -> tuple[Check, ...]:
    """A failed check, if the spec has the bar preset at a stress that would break it. No size cures that."""
    given = duty.spec.presetting and duty.spec.presetting.shear_yield
    ultimate = duty.steel.ultimate(StressKind.SHEAR)
    if not given or given <= ultimate:
        return ()
    advice = "The bar would break in presetting, since no steel yields above its ultimate strength. Lower that yield."
    limit: Limit[None] = Limit(
        "shear_yield", Relation.AT_MOST, ultimate, "MPa", key="presetting.shear_yield", advice=advice
    )
    return (check(limit, given),)


def checks_of(assessment: BarAssessment) -> tuple[Check, ...]:
    """A bar against every limit of its duty. On the worst-case basis each is judged at its own worst corner."""
    duty = assessment.duty
    checks: list[Check] = []
    for case in assessment.cases.paths:
        for mechanics in assessment.governing_springs(case):
            checks += _strength_checks(duty.spec, mechanics, case)
            if isinstance(mechanics.loading, WheelLoading):
                checks += judge(_ground_limits(duty.spec, mechanics, case), mechanics.loading)
    for mechanics in assessment.governing_springs(assessment.cases.full):
        checks += ride_checks(duty, mechanics.spring.stiffness)
        checks += judge(_layout_limits(duty.spec, mechanics), mechanics)
    bar = assessment.nominal.spring.bar
    checks += judge(_presetting_limits(duty, bar), bar)
    return (*worst_of_each(checks), *flank_checks(assessment, of_given_heads=False))
