"""Advice that names a number. It is rounded to the side that works, and a test follows it."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context

_FIGURES = 4
"""The significant figures of a number in a cure: as many as an engineer would type."""
_KEPT_FIGURES = 12
"""A bound is first rounded to this many figures, so that its round-off does not cost a whole step."""


def _bound(value: float, unit: str, rounding: str) -> str:
    """Write a bound with its unit, rounded in the given direction."""
    rounded = Context(_FIGURES, rounding).create_decimal(f"{value:.{_KEPT_FIGURES}g}")
    return f"{rounded.normalize():f} {unit}".strip()


def use_at_least(least: float, unit: str = "mm") -> str:
    """Word the cure for a value that is too low, for the key that the error names.

    >>> use_at_least(35.4812), use_at_least(1200, "N")
    ('Use at least 35.49 mm', 'Use at least 1200 N')
    """
    return f"Use at least {_bound(least, unit, ROUND_CEILING)}"


def use_at_most(most: float, unit: str = "mm") -> str:
    """Word the cure for a value that is too high, for the key that the error names.

    >>> use_at_most(213.79)
    'Use at most 213.7 mm'
    """
    return f"Use at most {_bound(most, unit, ROUND_FLOOR)}"
