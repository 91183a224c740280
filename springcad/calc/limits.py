"""A limit as the spec states it, before any spring is held against it. ``verdict`` turns it into a check."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from springcad.calc.cases import FULL, STATIC
from springcad.calc.stress import StressKind
from springcad.spec.common import Envelope, Spec

STRESS = "stress"
"""The quantity that every family limits in each path of loading."""
FATIGUE = "fatigue"
"""The quantity that a life in the spec limits, for any family."""
CLEARANCE = "clearance"
"""The quantity that an envelope in the spec limits, for any family."""

SubjectT = TypeVar("SubjectT")


class Relation(StrEnum):
    """How a value must stand to its limit."""

    AT_MOST = "≤"
    AT_LEAST = "≥"
    NEAR = "≈"
    """The limit is a target, to be met within a tolerance either way."""


class Measurement(NamedTuple):
    """A value, with what could be known only once it was found."""

    value: float
    advice: str = ""
    """In place of the limit's own, where the cure depends on the spring."""
    case: str | None = None
    """The case that governs, for a limit that holds in several."""


class NotMeasured(NamedTuple):
    """Stands for a value that could not be found."""

    reason: str
    """Why not and what would help, in sentences."""


@dataclass(frozen=True)
class Limit(Generic[SubjectT]):
    """One row of a family's table of limits: what is limited, by which key, and how its true value is found."""

    quantity: str
    relation: Relation
    bound: float
    """The most or the least that passes, or the target."""
    unit: str
    _: KW_ONLY
    key: str
    """The spec's dotted key that sets the bound, whether it was given or took its default."""
    case: str | None = None
    """The name of the load case in which it holds, if it belongs to one."""
    prefix: str = ""
    """``LoadCase.prefix``, for a quantity that is limited in each path of loading."""
    tolerance: float = 0.0
    """The share of a target by which it may be missed."""
    stress_kind: StressKind | None = None
    """Of a stress in the spring's own steel, which its ultimate strength limits too."""
    advice: str = ""
    """What a failure means and what cures it, in plain words and without numbers that carry units."""
    measure: Callable[[SubjectT], float | Measurement | NotMeasured] | None = None
    """Finds the true value. None where a higher layer finds it, as for a clearance."""

    @property
    def name(self) -> str:
        """The name of its check."""
        return self.prefix + self.quantity


def fatigue_limit(spec: Spec) -> Limit[Any] | None:
    """Goodman's sum may reach 1, if the spec asks for a life."""
    if not (spec.fatigue and spec.fatigue.life):
        return None
    advice = "By this estimate the spring cracks before its life is up. Lower the amplitude or use more steel."
    return Limit(FATIGUE, Relation.AT_MOST, 1.0, "", key="fatigue.life", case=STATIC, advice=advice)


def clearance_limit(least: float, key: str = "envelope.clearance") -> Limit[Any]:
    """The least gap to an obstacle, over the whole travel."""
    return Limit(CLEARANCE, Relation.AT_LEAST, least, "mm", key=key, case=FULL)


def unmeasurable_clearance(envelope: Envelope) -> Limit[Any] | None:
    """A clearance that the envelope states with nothing to measure it against. Its measure says so."""
    if envelope.clearances and not envelope.files:
        limit = clearance_limit(max(envelope.clearances.values()), "envelope.clearances")
        reason = (
            f"envelope.clearances names {', '.join(envelope.clearances)}, but no file holds any solid. "
            "Give the file in envelope.avoid or to fit --avoid, or remove the key."
        )
    elif envelope.clearance > 0 and not envelope.has_bounds:
        limit = clearance_limit(envelope.clearance)
        reason = (
            "envelope.clearance is given, but nothing to keep it from. Give envelope.box, envelope.inside or "
            "envelope.avoid, or the same options to fit, or remove the key."
        )
    else:
        return None
    return replace(limit, measure=lambda _: NotMeasured(reason))
