"""What is worked out for a chosen spring alone: the bench, the capacity, wind-up, friction and the worst case."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from springcad.calc.cases import Corner
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.bench import load_at_stress, on_bench
from springcad.calc.leaf.mechanics.driving import axle_path, lifts_off, windup_stiffness
from springcad.calc.leaf.mechanics.friction import friction_forces
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import LeafDesign, LeafPerformance
from springcad.calc.leaf.steps import bench_steps
from springcad.calc.leaf.tolerances.rate_spread import stock_warning
from springcad.calc.results import WorstCase, yield_warnings
from springcad.calc.verdict import Findings
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import InfeasibleError, SpecError

_NO_SHAPE_OF_REST = (InfeasibleError, SpecError)
"""What the mechanics raises for a pack that collapses, and for one whose leaves cannot be drawn together."""


def _bench_rate(mechanics: LeafMechanics, *, clamped: bool) -> float | None:
    """The rate on rollers. None where the spring cannot carry its static load without the vehicle's help."""
    try:
        return on_bench(mechanics, clamped=clamped).rate(mechanics.static_load or 0.0)
    except _NO_SHAPE_OF_REST:
        return None


def _worst_case(assessment: LeafAssessment) -> WorstCase | None:
    """The figures at the corners of the tolerances. None where a pack at one of them collapses."""
    try:
        return assessment.worst_case
    except _NO_SHAPE_OF_REST:
        return None


def _with_friction(performance: LeafPerformance, mechanics: LeafMechanics, coefficient: float) -> LeafPerformance:
    """The performance with its loading and unloading curves. The loss of one cycle is the area between the two."""
    deflections, loads = np.transpose(performance.curve)
    static = mechanics.static_load
    forces = friction_forces(mechanics, loads.tolist(), coefficient)
    return replace(
        performance,
        loading_curve=tuple(zip(deflections.tolist(), (loads + forces).tolist(), strict=True)),
        unloading_curve=tuple(zip(deflections.tolist(), (loads - forces).tolist(), strict=True)),
        friction_loss=float(2 * np.trapezoid(forces, deflections)),
        friction_force=float(friction_forces(mechanics, [static], coefficient)[0]) if static else None,
    )


def _whole_performance(performance: LeafPerformance, assessment: LeafAssessment) -> LeafPerformance:
    """The performance with the figures that sizing does not need."""
    duty = assessment.duty
    load = duty.load
    mechanics = assessment.nominal
    governing = assessment.governing(Corner.MOST_STRESSED)
    performance = replace(
        performance,
        axle_path=axle_path(mechanics, [step for _, step in performance.curve]),
        bench_rate=_bench_rate(mechanics, clamped=False),
        clamped_rate=_bench_rate(mechanics, clamped=True),
        empty_rate=mechanics.rate(load.empty or 0.0) if load.empty or load.empty_rate else None,
        windup_stiffness=windup_stiffness(mechanics, load.static or 0.0),
        worst_case=_worst_case(assessment),
        capacity=load_at_stress(assessment.mechanics(assessment.cases.full, governing), duty.steel.allowable_stress),
    )
    friction = duty.geometry.friction
    return performance if friction is None else _with_friction(performance, mechanics, friction)


def _warnings(performance: LeafPerformance, assessment: LeafAssessment) -> Iterator[Notice]:
    """What the tolerances and the other load cases show."""
    duty = assessment.duty
    tolerance = duty.spec.limits.rate_tolerance
    if duty.load.rate and (text := stock_warning(duty.stock, assessment.nominal, performance.rate, tolerance)):
        yield Notice(WarningCode.RATE_SPREAD, text)
    if not performance.worst_case:
        text = "At the least sizes of its stock the spring folds up or leaves its mounting before the greatest load."
        yield Notice(WarningCode.COLLAPSES_AT_CORNER, text)
    for case in assessment.cases.others:
        if lifts_off(assessment.mechanics(case)):
            text = f"In {case.name} the rear end leaves its slipper."
            assumed = "The figures take it that a bolt close under the leaf holds it."
            yield Notice(WarningCode.SLIPPER_LIFTS_OFF, f"{text} {assumed}")
    yield from yield_warnings(performance.worst_case, duty.steel.yield_strength)


def finished(design: LeafDesign) -> LeafDesign:
    """The design with all of its performance. It is solved afresh, so that no figure depends on the search's path."""
    assert isinstance(design.performance, LeafPerformance)
    mechanics = design.mechanics.of_pack(design.mechanics.pack)
    assessment = LeafAssessment(LeafDuty(design.spec, greatest_load=mechanics.max_load), mechanics)
    performance = _whole_performance(design.performance, assessment)
    steps = (*design.steps, *bench_steps(mechanics, performance.rate, vars(performance)))
    findings = Findings(warnings=tuple(_warnings(performance, assessment)))
    return replace(design, performance=performance, steps=steps).with_findings(finishing=findings)
