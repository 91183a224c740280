"""The one place that decides a pass: of a value against its limit, and of a spring from all of its checks.

A limit that was never measured is "not checked", and that does not pass.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Self

from springcad.calc.checks import Check
from springcad.calc.limits import (
    Limit,
    Measurement,
    NotMeasured,
    Relation,
    SubjectT,
    clearance_limit,
    fatigue_limit,
    unmeasurable_clearance,
)
from springcad.calc.numerics import ROUND_OFF
from springcad.calc.warnings import Notice
from springcad.spec.common import Envelope, Spec

GREATEST_UTILISATION = 999.0
"""Stands for infinity, which JSON does not have."""
_NEVER_MEASURED = NotMeasured("Nothing has measured it.")


def _utilisation(limit: Limit[Any], value: float) -> float:
    """The share of the limit that a value uses. A value that is no number uses more than all of it."""
    if limit.relation is Relation.AT_MOST:
        used, available = value, limit.bound
    elif limit.relation is Relation.AT_LEAST:
        used, available = limit.bound, value
    else:
        used, available = abs(value - limit.bound), limit.tolerance * abs(limit.bound)
    if available > 0 and used / available < GREATEST_UTILISATION:
        return float(used / available)
    return GREATEST_UTILISATION


def check(limit: Limit[Any], found: float | Measurement | NotMeasured) -> Check:
    """Hold what was found against a limit. A least value is met only by one that is positive.

    >>> stress = Limit("stress", Relation.AT_MOST, 1200, "MPa", key="material.allowable_stress")
    >>> check(stress, 900).utilisation, check(stress, 900).passed
    (0.75, True)
    >>> check(stress, NotMeasured("The spring collapses.")).status
    'not checked'
    """
    if isinstance(found, NotMeasured):
        value, utilisation, reason = None, GREATEST_UTILISATION, found.reason
        advice, case = limit.advice, limit.case
    else:
        measured = found if isinstance(found, Measurement) else Measurement(found)
        value, utilisation, reason = float(measured.value), _utilisation(limit, measured.value), None
        advice, case = measured.advice or limit.advice, measured.case or limit.case
    return Check(
        name=limit.name,
        value=value,
        limit=float(limit.bound),
        unit=limit.unit,
        utilisation=utilisation,
        passed=utilisation <= 1 + ROUND_OFF,
        advice=advice,
        relation=limit.relation,
        quantity=limit.quantity,
        key=limit.key,
        case=case,
        reason=reason,
        stress_kind=limit.stress_kind,
    )


def judge(limits: Iterable[Limit[SubjectT]], subject: SubjectT) -> tuple[Check, ...]:
    """One check for each limit, with its value measured on ``subject``."""
    return tuple(check(limit, limit.measure(subject) if limit.measure else _NEVER_MEASURED) for limit in limits)


def worst_of_each(checks: Iterable[Check]) -> tuple[Check, ...]:
    """Of checks that share a name, as at several corners or at both ends of a band, the one that governs."""
    worst: dict[str, Check] = {}
    for one in checks:
        if one.name not in worst or one.utilisation > worst[one.name].utilisation:
            worst[one.name] = one
    return tuple(worst.values())


def failures(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The checks that fail or could not be made."""
    return tuple(one for one in checks if not one.passed)


def passes(checks: Iterable[Check]) -> bool:
    """Whether every check was made and is met."""
    return not failures(checks)


def binding(checks: Iterable[Check]) -> Check:
    """The check that fails worst, or else the limit that is nearest. A target that is met binds nothing."""
    return max(checks, key=lambda one: (not one.passed, not one.is_target, one.utilisation))


@dataclass(frozen=True)
class Findings:
    """The checks and the warnings of one stage of the work."""

    checks: tuple[Check, ...] = ()
    warnings: tuple[Notice, ...] = ()


def _awaiting(limit: Limit[Any] | None) -> Findings:
    """The findings of a stage that has yet to run: its limit, if the spec states one, is not checked."""
    return Findings((check(limit, _NEVER_MEASURED),)) if limit else Findings()


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """All findings on one spring, in the order in which they are shown. A stage that runs again replaces its own."""

    search: Findings = Findings()
    """What sizing has to say of its choice, such as that nothing passed."""
    spring: Findings
    """The family's own limits."""
    steel: Findings = Findings()
    """Where an allowable or a strength of the spec asks more than the steel has."""
    finishing: Findings = Findings()
    """From the analyses that are worth their time only for a design that is returned."""
    fatigue: Findings = Findings()
    packaging: Findings = Findings()
    idle_keys: Findings = Findings()
    """The spec's keys that did nothing for this spring."""

    @classmethod
    def before_review(cls, spec: Spec, spring: Findings) -> Self:
        """A family's findings. The life and the envelope that the spec asks for are not checked until the review."""
        envelope = spec.envelope or Envelope()
        clearance = clearance_limit(envelope.clearance) if envelope.has_bounds else unmeasurable_clearance(envelope)
        return cls(spring=spring, fatigue=_awaiting(fatigue_limit(spec)), packaging=_awaiting(clearance))

    @property
    def _stages(self) -> list[Findings]:
        """Every stage's findings, in order."""
        return [getattr(self, stage.name) for stage in fields(self)]

    @property
    def checks(self) -> tuple[Check, ...]:
        """Every limit that the spring is held to."""
        return tuple(one for stage in self._stages for one in stage.checks)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Every warning. None of them changes a pass."""
        return tuple(one for stage in self._stages for one in stage.warnings)
