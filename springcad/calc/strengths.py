"""One set of strengths: a finished spring against what its steel can bear, and what its drawing must order. In MPa.

Sizing takes the spec's allowables at their word. These checks come after it, since their cure lies in ``[material]``.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from springcad.calc.checks import Check
from springcad.calc.grades import grade_named
from springcad.calc.limits import Limit, Relation
from springcad.calc.materials import STRENGTHS, STRONGEST_STEEL, YIELD_RATIO, Steel
from springcad.calc.numerics import ROUND_OFF, round_up
from springcad.calc.results import DesignT
from springcad.calc.stress import ULTIMATE_SHARE
from springcad.calc.verdict import Findings, check, worst_of_each
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.common import Material

_ORDER_STEP = 10
"""A strength that follows from an allowable is ordered in whole tens of MPa, rounded up."""


def _too_lenient(steel: Steel, checks: Iterable[Check]) -> Iterator[tuple[Check, float]]:
    """Each check of a stress whose allowable is above the steel's ultimate strength, with that strength."""
    for one in checks:
        if one.stress_kind and one.limit > steel.ultimate(one.stress_kind) * (1 + ROUND_OFF):
            yield one, steel.ultimate(one.stress_kind)


def ultimate_checks(steel: Steel, checks: Iterable[Check]) -> tuple[Check, ...]:
    """The worst stress against the ultimate strength, of those whose own allowable would let it pass that."""
    found = []
    for one, ultimate in _too_lenient(steel, checks):
        advice = (
            f"The spring would break: {one.key} allows more than the steel can bear. "
            "Lower it, or use a stronger grade, or give the material.tensile_strength that you will order."
        )
        limit: Limit[Any] = Limit(
            "ultimate_strength", Relation.AT_MOST, ultimate, "MPa", key=one.key, case=one.case, advice=advice
        )
        if one.value is not None:
            found.append(check(limit, one.value))
    return worst_of_each(found)


def _grade_checks(material: Material) -> Iterator[Check]:
    """A failed check for each given strength that no heat treatment of the named grade reaches."""
    if not material.grade:
        return
    grade = grade_named(material.grade)
    for name in STRENGTHS:
        given = getattr(material, name)
        if given and given > grade.reach(name):
            key = f"material.{name}"
            advice = (
                f"No temper of {grade.name} is that strong, so the other checks rest on a steel that cannot be had. "
                f"Name a stronger grade, or remove {key} and any allowable that follows from it."
            )
            yield check(Limit(name, Relation.AT_MOST, grade.reach(name), "MPa", key=key, advice=advice), given)


def with_strength_checks(design: DesignT) -> DesignT:
    """The design with what its steel's own strengths say of it. A spec whose values agree gains nothing."""
    steel = design.steel
    stresses = design.verdict.spring.checks
    keys = dict.fromkeys(one.key for one, _ in _too_lenient(steel, stresses))
    warnings = tuple(
        Notice(WarningCode.ALLOWABLE_ABOVE_ULTIMATE, f"{key} is above the steel's ultimate strength. Lower it.")
        for key in keys
    )
    checks = (*ultimate_checks(steel, stresses), *_grade_checks(design.spec.material))
    return design.with_findings(steel=Findings(checks, warnings))


class OrderedStrengths(NamedTuple):
    """The least strengths that a drawing asks for."""

    yield_strength: float
    tensile_strength: float


def ordered_strengths(steel: Steel, checks: Iterable[Check]) -> OrderedStrengths:
    """The strengths that the checks relied on: the steel's own, or else those that its allowable and stresses need."""
    least_yield = steel.yield_strength or round_up(steel.least_yield, _ORDER_STEP)
    if steel.tensile_strength:
        return OrderedStrengths(min(least_yield, steel.tensile_strength), steel.tensile_strength)
    needs = [one.value / ULTIMATE_SHARE[one.stress_kind] for one in checks if one.stress_kind and one.value]
    usual = min(steel.least_yield / YIELD_RATIO, STRONGEST_STEEL)
    return OrderedStrengths(least_yield, round_up(max([usual, least_yield, *needs]), _ORDER_STEP))
