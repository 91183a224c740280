"""What is worked out for a chosen spring alone: the bench, the capacity, wind-up, friction and the worst case."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from springcad.calc.leaf.checks import Assessment
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.bench import load_at_stress, on_bench
from springcad.calc.leaf.mechanics.driving import axle_path, eye_stress, lifts_off, windup_angle, windup_stiffness
from springcad.calc.leaf.mechanics.friction import friction_forces
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import AxleCase, LeafDesign
from springcad.calc.leaf.steps import bench_steps
from springcad.calc.leaf.tolerances.corners import greatest_stress
from springcad.calc.leaf.tolerances.rate_spread import stock_warning
from springcad.calc.results import WorstCase, yield_warnings
from springcad.errors import SpringcadError

_NO_WORST_CASE = "At the least sizes of its stock the spring folds up or leaves its mounting before the greatest load."
_LIFTS_OFF = "In {} the rear end leaves its slipper. The figures take it that a bolt close under the leaf holds it."


def _bench_rate(mechanics: LeafMechanics, *, clamped: bool) -> float | None:
    """None where the spring cannot carry its static load without the vehicle's help."""
    with suppress(SpringcadError):
        return on_bench(mechanics, clamped=clamped).rate(mechanics.static_load or 0.0)
    return None


def _worst_case(assessed: Assessment) -> WorstCase | None:
    with suppress(SpringcadError):
        return assessed.worst_case
    return None


def _axle_cases(assessed: Assessment) -> dict[str, Any]:
    return {
        name: AxleCase(
            force=abs(case.mounting.conditions.force_ratio) * case.max_load,
            max_stress=greatest_stress(case),
            eye_stress=eye_stress(case),
            windup_angle=windup_angle(case, assessed.mechanics),
        )
        for name, case in assessed.axle_cases.items()
    }


def _friction(mechanics: LeafMechanics, curve: tuple[tuple[float, float], ...], coefficient: float) -> dict[str, Any]:
    """The loss is that of one cycle from no load to the greatest: the area between the two curves."""
    (deflections, loads), static = np.transpose(curve), mechanics.static_load
    forces = friction_forces(mechanics, loads.tolist(), coefficient)
    return {
        "loading_curve": tuple(zip(deflections.tolist(), (loads + forces).tolist(), strict=True)),
        "unloading_curve": tuple(zip(deflections.tolist(), (loads - forces).tolist(), strict=True)),
        "friction_loss": float(2 * np.trapezoid(forces, deflections)),
        "friction_force": float(friction_forces(mechanics, [static], coefficient)[0]) if static else None,
    }


def finished(design: LeafDesign) -> LeafDesign:
    """The design with all of its performance. It is solved afresh, so that no figure depends on the search's path."""
    mechanics, performance = design.mechanics.of_pack(design.mechanics.pack), design.performance
    duty = LeafDuty(design.spec, greatest_load=mechanics.max_load)
    assessed, load, friction = Assessment(duty, mechanics), duty.load, duty.geometry.friction
    figures: dict[str, Any] = {
        "axle_path": axle_path(mechanics, [step for _, step in performance.curve]),
        "bench_rate": _bench_rate(mechanics, clamped=False),
        "clamped_rate": _bench_rate(mechanics, clamped=True),
        "empty_rate": mechanics.rate(load.empty or 0.0) if load.empty or load.empty_rate else None,
        "windup_stiffness": windup_stiffness(mechanics, load.static or 0.0),
        "worst_case": _worst_case(assessed),
        "capacity": load_at_stress(assessed.judged, duty.steel.allowable_stress),
        **_axle_cases(assessed),
        **({} if friction is None else _friction(mechanics, performance.curve, friction)),
    }
    tolerance = design.spec.limits.rate_tolerance
    warnings = [
        stock_warning(duty.stock, mechanics, performance.rate, tolerance) if load.rate else None,
        None if figures["worst_case"] else _NO_WORST_CASE,
        *(_LIFTS_OFF.format(name) for name, case in assessed.axle_cases.items() if lifts_off(case)),
        *yield_warnings(figures["worst_case"], duty.steel.yield_strength),
    ]
    return replace(
        design,
        performance=replace(performance, **figures),
        warnings=(*design.warnings, *filter(None, warnings)),
        steps=(*design.steps, *bench_steps(mechanics, performance.rate, figures)),
    )
