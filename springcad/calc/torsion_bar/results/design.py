"""From a checked spring to the design that is reported."""

from dataclasses import asdict
from math import degrees, lcm, radians
from typing import Any

from springcad.calc.cases import FULL, STATIC, Corner
from springcad.calc.results import Design, WorstCase
from springcad.calc.torsion_bar.assessment import BarAssessment
from springcad.calc.torsion_bar.checks import checks_of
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
from springcad.calc.verdict import Findings, Verdict
from springcad.spec.torsion_bar import TorsionBarSpec

_DECIMALS = 9
"""Kept of a derived size, so that round-off does not change one that was given."""


def _shaft_dimensions(shaft: Shaft) -> ShaftDimensions:
    """The sizes of the bar or of its tube."""
    first = shaft.end_a.profile
    second = shaft.end_b.profile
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
    """The sizes of the bar, of its arm and of any tube."""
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


def _worst_case(assessment: BarAssessment) -> WorstCase:
    """The full load, with each figure at the corner that is worst for it."""
    full = assessment.cases.full
    corners = assessment.at_all_corners(full)
    record = WheelWorstCase if isinstance(assessment.nominal.loading, WheelLoading) else TorqueWorstCase
    return record(
        max_stress=assessment.result(full, Corner.MOST_STRESSED).max_stress,
        deflection=max(corner.deflection(corner.max_load) for corner in corners),
        buckling_load=min(corner.spring.buckling_torque for corner in corners),
    )


def _performance(assessment: BarAssessment, settings: list[Presetting]) -> BarPerformance:
    """The figures of a bar alone or of one on an arm. Those of a load case are views of its result."""
    mechanics = assessment.nominal
    results = assessment.results
    spring = mechanics.spring
    loading = mechanics.loading
    torque = mechanics.max_torque
    fillet = torque * max(shaft.fillet_stress for shaft in spring.shafts)
    tooth = torque * max(shaft.tooth_stress for shaft in spring.shafts)
    softest, stiffest = spring.stiffness_range(ground_tolerance(assessment.duty.spec, spring.bar.section.diameter))
    shared: dict[str, Any] = {
        "deflection": results[FULL].deflection,
        "max_stress": results[FULL].max_stress,
        "rate": loading.rate_at(spring.stiffness),
        "rate_range": (loading.rate_at(softest), loading.rate_at(stiffest)),
        "mass": spring.mass,
        "energy": torque * loading.max_twist / 2,
        "material_use": torque * loading.max_twist / 2 / spring.energy_at_allowable,
        "curve": assessment.curve,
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
        "worst_case": _worst_case(assessment),
    }
    if not isinstance(loading, WheelLoading):
        return TorquePerformance(**shared)
    return WheelPerformance(
        **shared,
        max_load=results[FULL].load,
        static_loads=loading.static_loads,
        static_travel=results[STATIC].deflection,
        bump_travel=loading.bump_travel,
        bounce_frequency=loading.frequencies[0],
        pitch_frequency=loading.frequencies[1],
    )


def describe(duty: BarDuty, assessment: BarAssessment) -> BarDesign:
    """A mounted bar as a design, without its steps and assumptions. ``duty`` is the spec's own."""
    mechanics = assessment.nominal
    spring = mechanics.spring
    classic = PublishedMethod(duty).values(spring.bar.section.diameter, spring.active_length)
    core = core_ratio(duty, spring.bar)
    settings = [preset(duty, shaft, core) for shaft in spring.shafts if duty.steel.preset]
    performance = _performance(assessment, settings)
    warnings = tuple(warnings_of(duty, mechanics, classic, settings, performance.worst_case))
    return Design(
        spec=duty.spec,
        dimensions=_dimensions(duty.spec, mechanics),
        classic=classic,
        performance=performance,
        verdict=Verdict.before_review(duty.spec, Findings(checks_of(assessment), warnings)),
        assessment=assessment,
        mechanics=mechanics,
    )
