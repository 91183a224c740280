"""The record of one limit held against one spring. Only ``verdict`` makes these."""

from dataclasses import dataclass, field
from math import inf

from springcad.calc.limits import Relation
from springcad.calc.records import internal
from springcad.calc.stress import StressKind

Direction = tuple[float, float, float] | None


@dataclass(frozen=True)
class Check:
    """A value against its limit. A utilisation above 1 fails, and so does a check that could not be made."""

    name: str
    """What is checked."""
    value: float | None
    """The spring's figure. It is null if the check could not be made."""
    limit: float
    """The most or the least that passes, or the target to come near."""
    unit: str
    """Of the value and the limit."""
    utilisation: float
    """The share of the limit that is used, or for a target the share of its tolerance. 999 stands for infinity, and
    for a check that could not be made."""
    passed: bool
    """Whether the check was made, and the utilisation is 1 or less."""
    advice: str = internal(default="")
    """What a failure means and what cures it, in plain words and without numbers that carry units."""
    relation: str = internal(default=Relation.AT_MOST)
    """How the value must stand to the limit."""
    retreat: Direction = internal(default=None)
    """Of a clearance to an obstacle: the direction, in the spring's frame, in which the part gains it."""
    quantity: str = internal(default="")
    """The name without its load case: stress for braking_stress."""
    key: str = ""
    """The spec's dotted key that sets the limit, whether it was given or took its default."""
    case: str | None = None
    """The load case in which the value was found, as named in ``cases``. It is null if the check belongs to none."""
    status: str = field(init=False)
    """One of passed, failed and not checked."""
    reason: str | None = None
    """Why the check could not be made, or null if it was."""
    stress_kind: StressKind | None = internal(default=None)
    """As ``Limit.stress_kind``."""

    def __post_init__(self) -> None:
        status = "not checked" if self.value is None else "passed" if self.passed else "failed"
        object.__setattr__(self, "status", status)

    @property
    def is_target(self) -> bool:
        """Whether the limit is a value to come near, and not one to stay on one side of."""
        return self.relation == Relation.NEAR

    @property
    def title(self) -> str:
        """The name in words."""
        return self.name.replace("_", " ")

    @property
    def deficit(self) -> float:
        """How far the value lies below the limit, in their unit. It is infinite if the value is unknown."""
        return inf if self.value is None else self.limit - self.value
