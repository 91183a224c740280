"""Choosing among candidate designs: what sizing keeps in hand, what steers it, and which candidate wins."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from springcad.calc.checks import Check
from springcad.calc.limits import CLEARANCE, FATIGUE
from springcad.calc.results import Design, DesignT
from springcad.calc.verdict import Findings
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import InfeasibleError

MISS_DECIMALS = 6
"""Misses that agree to this many decimals tie, and mass decides."""


@dataclass(frozen=True)
class Allowances:
    """The shares by which sizing stays inside each limit, so that a finite-element run finds it met too."""

    stress: float
    stiffness: float
    buckling: float = 0.0


STAPLE_ALLOWANCES = {
    "compression": Allowances(stress=0.01, stiffness=0.015, buckling=0.05),
    "tension": Allowances(stress=0.02, stiffness=0.015, buckling=0.05),
}
"""They cover the error on the unsafe side that docs/validation.md shows for staples, by the direction of the load."""
LEAF_ALLOWANCES = Allowances(stress=0.02, stiffness=0.01)
"""They cover the error on the unsafe side that docs/validation.md shows for leaf springs."""


@dataclass(frozen=True)
class Feedback:
    """What the shared checks tell a search about a candidate. Either is None where the spec does not ask for it."""

    clearance: Check | None
    fatigue: Check | None

    @classmethod
    def of(cls, checks: Iterable[Check]) -> Self:
        """Pick the shared checks out of a candidate's."""
        by_quantity = {check.quantity: check for check in checks}
        return cls(by_quantity.get(CLEARANCE), by_quantity.get(FATIGUE))


def _miss(check: Check) -> float:
    """By what share of its limit a check fails. A target is missed only by what lies outside its tolerance."""
    if check.is_target and check.value is not None:
        return abs(check.value / check.limit - 1) * (1 - 1 / check.utilisation)
    return check.utilisation - 1


def shortfall(design: Design) -> float:
    """How far the checks miss in all, in fractions of their limits. A miss that no size cures then hides no other."""
    return round(sum(map(_miss, design.failures)), MISS_DECIMALS)


def _miss_in_words(check: Check) -> str:
    """How far a check is from passing, as the end of a sentence."""
    if check.value is None:
        return "not checked"
    if check.limit and check.value > 0:
        side = "above" if check.value > check.limit else "below"
        return f"{100 * abs(check.value / check.limit - 1):.3g} % {side} what is asked"
    return f"{abs(check.value - check.limit):.3g} {check.unit} short"


def _failure_message(nearest: Design) -> Notice:
    """The warning that no design passes, with the limits that the nearest one misses."""
    check = nearest.binding
    text = (
        f"No design from this stock passes every check. This one comes nearest: the limit that binds is "
        f"{check.title}, which is {_miss_in_words(check)}."
    )
    if others := ", ".join(other.title for other in nearest.failures if other is not check):
        text += f" It also fails on {others}."
    return Notice(WarningCode.NO_DESIGN_PASSES, text)


def lightest(candidates: Iterable[DesignT], count: int) -> list[DesignT]:
    """The first ``count`` candidates that pass every check, or else the one that comes nearest.

    ``candidates`` must have been reviewed, come in order of rising mass and be finite. They are read no further than
    is needed.
    """
    passing: list[DesignT] = []
    failing: list[DesignT] = []
    for candidate in candidates:
        (passing if candidate.passed else failing).append(candidate)
        if len(passing) == count:
            break
    if passing:
        return sorted(passing, key=lambda design: design.performance.mass)
    if not failing:
        raise InfeasibleError("stock: no size in it can be made into this spring. Widen it, or give fewer dimensions.")
    nearest = min(failing, key=shortfall)
    return [nearest.with_findings(search=Findings(warnings=(_failure_message(nearest),)))]
