"""The review of a candidate: the checks that all families share. The envelope's is added in ``workflows``."""

from collections.abc import Callable
from dataclasses import replace

from springcad.calc.fatigue.estimate import FatigueEstimate, estimate_fatigue
from springcad.calc.limits import fatigue_limit
from springcad.calc.results import DesignT
from springcad.calc.steps import Calculation, Step
from springcad.calc.verdict import Findings, check
from springcad.calc.warnings import Notice, WarningCode

Review = Callable[[DesignT], DesignT]
"""Checks a candidate's fatigue and its envelope."""

_IS_AN_ESTIMATE = Notice(
    WarningCode.FATIGUE_IS_ESTIMATE, "Fatigue figures are an estimate. Confirm them by testing parts."
)
_IS_CUT_SHORT = Notice(
    WarningCode.FATIGUE_CYCLE_CUT, "The fatigue cycle runs past zero load or the greatest load, and is cut off there."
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


def with_fatigue(design: DesignT) -> DesignT:
    """The design with its fatigue estimate, which is a check too if the spec asks for a life."""
    fatigue = design.spec.fatigue
    if fatigue is None:
        return design
    estimate = estimate_fatigue(fatigue, design.assessment)
    limit = fatigue_limit(design.spec)
    findings = Findings(
        checks=(check(limit, estimate.utilisation),) if limit else (),
        warnings=(_IS_AN_ESTIMATE, _IS_CUT_SHORT) if estimate.cycle.is_cut_short else (_IS_AN_ESTIMATE,),
    )
    steps = (*design.steps, *_fatigue_steps(estimate, fatigue.safety))
    return replace(design, fatigue=estimate, steps=steps).with_findings(fatigue=findings)


def waived(design: DesignT) -> DesignT:
    """A review that sets the shared limits aside. It is for asking only whether a spec makes a spring at all."""
    return design.with_findings(fatigue=Findings(), packaging=Findings())
