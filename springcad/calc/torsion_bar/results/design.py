"""From a checked spring to the design that is reported."""

from dataclasses import asdict
from math import degrees, lcm, radians
from typing import Any

from springcad.calc.results import Design, WorstCase
from springcad.calc.torsion_bar.checks import at_corners
from springcad.calc.torsion_bar.classic import PublishedMethod
from springcad.calc.torsion_bar.duty import BarDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import Presetting, core_ratio, preset
from springcad.calc.torsion_bar.results.records import (
    BarDesign,
    BarDimensions,
    BarPerformance,
    ShaftDimensions,
    TorquePerformance,
    TorqueWorstCase,
    WheelPerformance,
    WheelWorstCase,
)
from springcad.calc.torsion_bar.results.warnings import warnings_of
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.spec.torsion_bar import TorsionBarSpec

_CURVE_STEPS = 60  # Enough for a smooth plot.
_DECIMALS = 9  # Drops round-off, so that a given dimension reads as it was given.


def _shaft_dimensions(shaft: Shaft) -> ShaftDimensions:
    first, second = shaft.end_a.profile, shaft.end_b.profile
    return ShaftDimensions(
        diameter=shaft.section.diameter,
        bore=shaft.section.bore,
        overall_length=round(shaft.overall_length, _DECIMALS),
        body_length=shaft.body_length,
        transition_radius=shaft.end_a.transition_radius,
        head_length=shaft.end_a.length,
        heads=(first.designation, second.designation),
        root_diameters=(first.root_diameter, second.root_diameter),
        tip_diameters=(first.tip_diameter, second.tip_diameter),
        teeth=(first.teeth, second.teeth),
    )


def _dimensions(spec: TorsionBarSpec, mechanics: BarMechanics) -> BarDimensions:
    spring = mechanics.spring
    wheel = mechanics.loading if isinstance(mechanics.loading, WheelLoading) else None
    return BarDimensions(
        **asdict(_shaft_dimensions(spring.bar)),
        active_length=round(spring.active_length, _DECIMALS),
        arm_length=spec.geometry.arm_length,
        arm_angle=round(degrees(wheel.arm_angle), _DECIMALS) if wheel else None,
        free_arm_angle=round(degrees(wheel.free_angle), _DECIMALS) if wheel else None,
        free_arm_angles=tuple(map(degrees, wheel.arm_angles(0.0))) if wheel and spec.vehicle else None,
        vernier_step=360 / lcm(*(head.profile.teeth for head in spring.bar.heads)),
        layout=mechanics.layout,
        tube=_shaft_dimensions(spring.tube) if spring.tube else None,
    )


def _worst_case(corners: list[BarMechanics]) -> WorstCase:
    record = WheelWorstCase if isinstance(corners[0].loading, WheelLoading) else TorqueWorstCase
    return record(
        max_stress=max(corner.max_stress for corner in corners),
        deflection=max(corner.loading.point(corner.loading.max_twist)[0] for corner in corners),
        buckling_load=min(corner.spring.buckling_torque for corner in corners),
    )


def _performance(
    duty: BarDuty, mechanics: BarMechanics, settings: list[Presetting], corners: list[BarMechanics]
) -> BarPerformance:
    spring, loading, torque = mechanics.spring, mechanics.loading, mechanics.max_torque
    fillet = torque * max(shaft.fillet_stress for shaft in spring.shafts)
    tooth = torque * max(shaft.tooth_stress for shaft in spring.shafts)
    softest, stiffest = spring.stiffness_range(ground_tolerance(duty.spec, spring.bar.section.diameter))
    points = [loading.point(loading.max_twist * step / _CURVE_STEPS) for step in range(_CURVE_STEPS + 1)]
    curve = (*points[:-1], (points[-1][0], mechanics.max_load))
    shared: dict[str, Any] = {
        "deflection": curve[-1][0],
        "max_stress": mechanics.max_stress,
        "rate": loading.rate_at(spring.stiffness),
        "rate_range": (loading.rate_at(softest), loading.rate_at(stiffest)),
        "mass": spring.mass,
        "energy": torque * loading.max_twist / 2,
        "material_use": torque * loading.max_twist / 2 / spring.energy_at_allowable,
        "curve": curve,
        "torsional_rate": radians(spring.stiffness),
        "max_torque": torque,
        "max_twist": degrees(loading.max_twist),
        "body_stress": torque / spring.bar.section.modulus,
        "fillet_stress": fillet,
        "tooth_stress": tooth,
        "flank_pressure": torque * max(head.flank_pressure for shaft in spring.shafts for head in shaft.heads),
        "end_share": spring.end_share,
        "presetting": settings[0] if settings else None,
        "tube_presetting": settings[1] if settings and spring.tube else None,
        "worst_case": _worst_case(corners),
    }
    if not isinstance(loading, WheelLoading):
        return TorquePerformance(**shared)
    return WheelPerformance(
        **shared,
        max_load=loading.max_load,
        static_loads=loading.static_loads,
        static_travel=loading.static_travel,
        bump_travel=loading.bump_travel,
        bounce_frequency=loading.frequencies[0],
        pitch_frequency=loading.frequencies[1],
    )


def describe(duty: BarDuty, mechanics: BarMechanics) -> BarDesign:
    spring = mechanics.spring
    classic = PublishedMethod(duty).values(spring.bar.section.diameter, spring.active_length)
    core, corners = core_ratio(duty, spring.bar), at_corners(duty, mechanics)
    settings = [preset(duty, shaft, core) for shaft in spring.shafts if duty.steel.preset]
    performance = _performance(duty, mechanics, settings, corners)
    return Design(
        spec=duty.spec,
        dimensions=_dimensions(duty.spec, mechanics),
        classic=classic,
        performance=performance,
        checks=mechanics.checks,
        warnings=warnings_of(duty, mechanics, classic, settings, performance.worst_case),
        steel=duty.steel,
        load_type=mechanics.loading.load_type,
        mechanics=mechanics,
        swept_cases={"softest": corners[0]} if duty.spec.limits.basis == "worst_case" else {},
    )
