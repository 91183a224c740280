"""Choosing among candidate designs: what sizing keeps in hand, what steers it, and which candidate wins."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

from springcad.calc.checks import CLEARANCE, FATIGUE, Check
from springcad.calc.results import Design, DesignT
from springcad.errors import InfeasibleError

Review = Callable[[DesignT], DesignT]
"""Adds the checks that all families share (fatigue, the envelope's box) to a candidate."""
MISS_DECIMALS = 6
"""Misses that agree to these tie, and mass decides."""


@dataclass(frozen=True)
class Allowances:
    """The shares by which sizing stays inside each limit, so that a finite-element run finds it met too."""

    stress: float
    stiffness: float
    buckling: float = 0.0


# Each covers the error on the unsafe side that docs/validation.md shows for its family.
STAPLE_ALLOWANCES = {"compression": Allowances(0.01, 0.015, 0.05), "tension": Allowances(0.02, 0.015, 0.05)}
LEAF_ALLOWANCES = Allowances(0.02, 0.01)


@dataclass(frozen=True)
class Feedback:
    """What the shared checks tell a search about a candidate. Either is None where the spec does not ask for it."""

    clearance: Check | None
    fatigue: Check | None

    @classmethod
    def of(cls, checks: Iterable[Check]) -> Self:
        named = {check.name: check for check in checks}
        return cls(named.get(CLEARANCE), named.get(FATIGUE))


def shortfall(design: Design) -> float:
    """How far the checks miss in all, in fractions of their limits. A miss that no size cures then hides no other."""
    misses = [
        abs(check.value / check.limit - 1) * (1 - 1 / check.utilisation) if check.is_target else check.utilisation - 1
        for check in design.checks
        if not check.passed
    ]
    return round(sum(misses), MISS_DECIMALS)


def _verdict(nearest: Design) -> str:
    check = nearest.binding
    if check.limit and check.value > 0:
        side = "above" if check.value > check.limit else "below"
        miss = f"{100 * abs(check.value / check.limit - 1):.3g} % {side} what is asked"
    else:
        miss = f"{abs(check.value - check.limit):.3g} {check.unit} short"
    others = ", ".join(other.title for other in nearest.checks if not other.passed and other is not check)
    return (
        f"No design from this stock passes every check. This one comes nearest: the limit that binds is "
        f"{check.title}, which is {miss}.{f' It also fails on {others}.' if others else ''}"
    )


def lightest(candidates: Iterable[DesignT], count: int, review: Review) -> list[DesignT]:
    """The first ``count`` candidates that pass every check, or else the one that comes nearest.

    ``candidates`` must come in order of rising mass and be finite; it is read no further than needed.
    """
    passing: list[DesignT] = []
    failing: list[DesignT] = []
    for candidate in candidates:
        reviewed = review(candidate)
        (passing if reviewed.passed else failing).append(reviewed)
        if len(passing) == count:
            break
    if passing:
        return sorted(passing, key=lambda design: design.performance.mass)
    if not failing:
        raise InfeasibleError("stock: no size in it can be made into this spring. Widen it, or give fewer dimensions.")
    nearest = min(failing, key=shortfall)
    return [replace(nearest, warnings=(_verdict(nearest), *nearest.warnings))]
