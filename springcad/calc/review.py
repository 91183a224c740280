"""The review of a candidate: the checks that all families share. The envelope's is added in ``workflows``."""

from collections.abc import Callable
from dataclasses import replace

from springcad.calc.cases import STATIC
from springcad.calc.checks import Check
from springcad.calc.fatigue.cycle import LoadCycle
from springcad.calc.fatigue.estimate import FatigueEstimate, estimate_fatigue
from springcad.calc.limits import Limit, Relation, fatigue_limit
from springcad.calc.results import DesignT
from springcad.calc.steps import Calculation, Step
from springcad.calc.verdict import Findings, check
from springcad.calc.warnings import Notice, WarningCode

Review = Callable[[DesignT], DesignT]
"""Checks a candidate's fatigue and its envelope."""

_IS_AN_ESTIMATE = Notice(
    WarningCode.FATIGUE_IS_ESTIMATE, "Fatigue figures are an estimate. Confirm them by testing parts."
)
_OVERRUN_ADVICE = (
    "The fatigue cycle runs past the greatest load or reverses the load, and the spring is checked for neither. "
    "Lower the cycle, or raise the greatest load or the travel to cover it."
)


def _fatigue_steps(estimate: FatigueEstimate, safety: float) -> list[Step]:
    """Goodman's sum as a line of the report's calculation."""
    symbols = {
        "n": (safety, ""),
        "S_a": (estimate.alternating_stress, "MPa"),
        "S_f": (estimate.fatigue_strength, "MPa"),
        "S_m": (estimate.mean_stress, "MPa"),
        "S_u": (estimate.ultimate_strength, "MPa"),
    }
    lines = Calculation(symbols)
    formula = "u = n·(S_a/S_f + max(S_m, 0)/S_u)"
    lines.add("Fatigue usage (estimate)", formula, estimate.utilisation, "", " ".join(symbols))
    return lines.steps


def _overrun_check(cycle: LoadCycle) -> Check:
    """The failed check of a cycle that leaves the travel: its amplitude against the room that there is for it."""
    limit: Limit[None] = Limit(
        "fatigue_cycle", Relation.AT_MOST, cycle.room, cycle.unit, key=cycle.key, case=STATIC, advice=_OVERRUN_ADVICE
    )
    return check(limit, cycle.amplitude)


def _overrun_warning(cycle: LoadCycle) -> Notice:
    """The warning that the estimate of such a cycle goes beyond the mechanics."""
    return Notice(
        WarningCode.FATIGUE_CYCLE_OVERRUNS,
        f"{cycle.key} takes the cycle past zero load or the greatest load. The stresses there are extrapolated.",
    )


def with_fatigue(design: DesignT) -> DesignT:
    """The design with its fatigue estimate, which is a check too if the spec asks for a life."""
    fatigue = design.spec.fatigue
    if fatigue is None:
        return design
    estimate = estimate_fatigue(fatigue, design.assessment)
    limit = fatigue_limit(design.spec)
    checks = []
    warnings = [_IS_AN_ESTIMATE]
    if limit:
        checks.append(check(limit, estimate.utilisation))
    if limit and estimate.cycle.overruns:
        checks.append(_overrun_check(estimate.cycle))
    if estimate.cycle.overruns:
        warnings.append(_overrun_warning(estimate.cycle))
    findings = Findings(tuple(checks), tuple(warnings))
    steps = (*design.steps, *_fatigue_steps(estimate, fatigue.safety))
    return replace(design, fatigue=estimate, steps=steps).with_findings(fatigue=findings)


def waived(design: DesignT) -> DesignT:
    """A review that sets the shared limits aside. It is for asking only whether a spec makes a spring at all."""
    return design.with_findings(fatigue=Findings(), packaging=Findings())
