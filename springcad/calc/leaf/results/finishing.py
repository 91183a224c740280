"""What is worked out for a chosen spring alone: the bench, the capacity, wind-up, friction and the worst case.

Three limits are checked here, and have no surrogate in sizing. A sized bore is made to suit its pack. Whether a slipper
lifts is statics, which no choice of leaves changes. A pack that collapses at a corner is sized again, stiffer.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from springcad.calc.cases import Corner, LoadCase
from springcad.calc.checks import Check
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.checks import eye_limits
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.bench import load_at_stress, on_bench
from springcad.calc.leaf.mechanics.driving import axle_path, end_force, windup_stiffness
from springcad.calc.leaf.mechanics.friction import friction_forces
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import LeafDesign, LeafPerformance
from springcad.calc.leaf.shape.leaf import REAR
from springcad.calc.leaf.steps import bench_steps
from springcad.calc.leaf.tolerances.rate_spread import stock_warning
from springcad.calc.limits import Limit, NotMeasured, Relation
from springcad.calc.numerics import bisect
from springcad.calc.results import WorstCase, yield_warnings
from springcad.calc.stress import StressKind
from springcad.calc.verdict import Findings, check, judge, worst_of_each
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import InfeasibleError, SpecError

COLLAPSE_LOAD = "collapse_load"
"""The name of the check that a pack fails if it collapses at a corner of its tolerances."""
_COLLAPSE_HALVINGS = 8
"""Bisections for the load at which it does. They find it to 0.4 % of the case's load."""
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
    usable_stress = min(duty.steel.allowable_stress, duty.steel.ultimate(StressKind.NORMAL))
    performance = replace(
        performance,
        axle_path=axle_path(mechanics, [step for _, step in performance.curve]),
        bench_rate=_bench_rate(mechanics, clamped=False),
        clamped_rate=_bench_rate(mechanics, clamped=True),
        empty_rate=mechanics.rate(load.empty or 0.0) if load.empty or load.empty_rate else None,
        windup_stiffness=windup_stiffness(mechanics, load.static or 0.0),
        worst_case=_worst_case(assessment),
        capacity=load_at_stress(assessment.mechanics(assessment.cases.full, governing), usable_stress),
    )
    friction = duty.geometry.friction
    return performance if friction is None else _with_friction(performance, mechanics, friction)


def _stands(mechanics: LeafMechanics, load: float) -> bool:
    """Whether a pack has a shape of rest under a load."""
    try:
        mechanics.equilibrium(load)
    except InfeasibleError:
        return False
    return True


def _collapse_load(assessment: LeafAssessment, case: LoadCase) -> float | NotMeasured | None:
    """The load at which the softest pack collapses on the way to a case. None if it gets there."""
    try:
        softest = assessment.mechanics(case, Corner.SOFTEST)
    except _NO_SHAPE_OF_REST:
        return NotMeasured("At the least sizes of its stock the pack cannot be put together.")
    if _stands(softest, case.load):
        return None
    return bisect(lambda load: _stands(softest, load), 0.0, case.load, _COLLAPSE_HALVINGS)


def _collapse_checks(performance: LeafPerformance, assessment: LeafAssessment) -> Iterator[Check]:
    """A check, which does not pass, for each path of loading that a pack within the tolerances does not finish."""
    advice = (
        "At the least sizes of its stock the spring folds up or leaves its mounting. Use a stiffer pack, a tighter "
        "stock.thickness_tolerance, or a mounting with more travel."
    )
    for case in assessment.cases.paths:
        found = _collapse_load(assessment, case)
        if found is None and case == assessment.cases.full and not performance.worst_case:
            found = NotMeasured("At a corner of its tolerances the pack has no shape of rest.")
        if found is not None:
            limit: Limit[LeafAssessment] = Limit(
                COLLAPSE_LOAD, Relation.AT_LEAST, case.load, "N", key=case.key, case=case.name, advice=advice
            )
            yield check(limit, found)


def _slipper_checks(assessment: LeafAssessment) -> Iterator[Check]:
    """What each longitudinal force takes off a cam, against what the vertical load puts on it.

    A level plate needs none: it only pushes, so a spring that leaves it has no shape of rest.
    """
    pack = assessment.nominal.pack
    if not pack.slipper or pack.flat_slipper:
        return
    advice = "The rear end leaves its slipper. Use a shackle or a longer span, or let a link take the torque."
    for case in assessment.cases.others:
        if case.longitudinal_force:
            resting = end_force(assessment.nominal, REAR, case.load)
            limit: Limit[LeafAssessment] = Limit(
                "slipper_lift", Relation.AT_MOST, resting, "N", key=case.key, case=case.name, advice=advice
            )
            yield check(limit, max(resting - end_force(assessment.mechanics(case), REAR, case.load), 0.0))


def _checks(performance: LeafPerformance, assessment: LeafAssessment) -> tuple[Check, ...]:
    """The limits that sizing has no surrogate for."""
    duty = assessment.duty
    sized_eyes = () if duty.geometry.eye_bore else eye_limits(duty, assessment.nominal.pack.eye_bore)
    return worst_of_each(
        (*judge(sized_eyes, assessment), *_slipper_checks(assessment), *_collapse_checks(performance, assessment))
    )


def _warnings(performance: LeafPerformance, assessment: LeafAssessment) -> Iterator[Notice]:
    """What the tolerances show."""
    duty = assessment.duty
    tolerance = duty.spec.limits.rate_tolerance
    if duty.load.rate and (text := stock_warning(duty.stock, assessment.nominal, performance.rate, tolerance)):
        yield Notice(WarningCode.RATE_SPREAD, text)
    yield from yield_warnings(performance.worst_case, duty.steel.yield_strength)


def finished(design: LeafDesign) -> LeafDesign:
    """The design with all of its performance. It is solved afresh, so that no figure depends on the search's path."""
    assert isinstance(design.performance, LeafPerformance)
    mechanics = design.mechanics.of_pack(design.mechanics.pack)
    assessment = LeafAssessment(LeafDuty(design.spec, greatest_load=mechanics.max_load), mechanics)
    performance = _whole_performance(design.performance, assessment)
    steps = (*design.steps, *bench_steps(mechanics, performance.rate, vars(performance)))
    findings = Findings(_checks(performance, assessment), tuple(_warnings(performance, assessment)))
    return replace(design, performance=performance, steps=steps).with_findings(finishing=findings)
