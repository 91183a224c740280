"""The one record of a limit and how much of it is used."""

from dataclasses import dataclass

from springcad.calc.numerics import ROUND_OFF
from springcad.calc.records import internal

CLEARANCE, FATIGUE = "clearance", "fatigue"
"""The names of the checks that all families share."""
Direction = tuple[float, float, float] | None
_GREATEST_UTILISATION = 999.0
"""Stands for infinity, which JSON does not have."""


@dataclass(frozen=True)
class Check:
    """A value against its limit. A utilisation above 1 fails."""

    name: str
    """What is checked."""
    value: float
    """The spring's figure."""
    limit: float
    """The most or the least that passes, or the target to come near."""
    unit: str
    """Of the value and the limit."""
    utilisation: float
    """The share of the limit that is used, or for a target the share of its tolerance. 999 stands for infinity."""
    passed: bool
    """Whether the utilisation is 1 or less."""
    advice: str = internal(default="")
    """What a failure means and what cures it, in plain words and without numbers that carry units."""
    relation: str = internal(default="≤")
    """How the value must stand to the limit: ≤, ≥, or ≈ where the limit is a target to come near."""
    retreat: Direction = internal(default=None)
    """Of a clearance to an obstacle: the direction, in the spring's frame, in which the part gains it."""

    @property
    def is_target(self) -> bool:
        return self.relation == "≈"

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")


def _check(
    name: str, value: float, limit: float, unit: str, used: float, room: float, advice: str, relation: str
) -> Check:
    utilisation = min(used / room, _GREATEST_UTILISATION) if room > 0 else _GREATEST_UTILISATION
    passed = bool(utilisation <= 1 + ROUND_OFF)
    return Check(name, float(value), float(limit), unit, float(utilisation), passed, advice, relation)


def at_most(name: str, value: float, limit: float, unit: str, advice: str = "") -> Check:
    """Passes while ``value`` does not exceed ``limit``.

    >>> at_most("stress", 900, 1200, "MPa").utilisation
    0.75
    """
    return _check(name, value, limit, unit, value, limit, advice, "≤")


def at_least(name: str, value: float, limit: float, unit: str, advice: str = "") -> Check:
    """Passes while ``value`` is positive and reaches ``limit``.

    >>> at_least("buckling", 4000, 8000, "N").utilisation
    2.0
    """
    return _check(name, value, limit, unit, limit, value, advice, "≥")


def near(name: str, value: float, target: float, tolerance: float, unit: str, advice: str = "") -> Check:
    """Passes while ``value`` is within the fraction ``tolerance`` of ``target``; utilisation is its share used.

    >>> near("rate", 102, 100, 0.05, "N/mm").utilisation
    0.4
    """
    return _check(name, value, target, unit, abs(value - target), tolerance * abs(target), advice, "≈")
