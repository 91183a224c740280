"""Numbers as a drawing prints them."""

from dataclasses import dataclass
from functools import cache

from springcad.exports.display import Display, figure

ANGLE_DECIMALS = 2
"""The decimal places of an angle in degrees."""


def rounded(value: float, decimals: int) -> str:
    """Write a number with no trailing zeros and no sign on zero.

    >>> rounded(12.50, 2), rounded(-0.001, 2), rounded(100, 0)
    ('12.5', '0', '100')
    """
    text = f"{value:z.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@cache
def _scale(inch: bool, unit: str) -> float:
    """The factor from one of springcad's units to the one that is printed."""
    return Display(inch).scale(unit)


@dataclass(frozen=True)
class Units:
    """Prints values that are in mm, N, MPa, kg and degrees.

    >>> Units(inch=True).length(12.5), Units(inch=True).quantity(4000, "N"), Units().quantity(2.5e6, "N·mm")
    ('0.492', '899.2 lbf', '2500 N·m')
    """

    inch: bool = False

    def symbol(self, unit: str) -> str:
        """The printed symbol for one of springcad's units."""
        return Display(self.inch).unit(unit).replace("deg", "°")

    def converted(self, value: float, unit: str) -> float:
        """A value in the unit that is printed."""
        return value * _scale(self.inch, unit)

    @property
    def name(self) -> str:
        """The symbol of the unit of length."""
        return self.symbol("mm")

    def places(self, decimals: int | None = None) -> int:
        """Decimal places of a length. ``decimals`` is the number wanted in mm; inches get one more."""
        return (2 if decimals is None else decimals) + self.inch

    def length(self, value: float, decimals: int | None = None) -> str:
        """Write a length. By custom, inches keep their trailing zeros and millimetres do not."""
        return self.fixed(value, decimals) if self.inch else rounded(value, self.places(decimals))

    def fixed(self, value: float, decimals: int | None = None) -> str:
        """A length with its trailing zeros, for a column."""
        return f"{self.converted(value, 'mm'):z.{self.places(decimals)}f}"

    def number(self, value: float, unit: str, figures: int = 4) -> str:
        """Write a value to that many significant figures, or to the last whole digit."""
        return figure(self.converted(value, unit), figures)

    def quantity(self, value: float, unit: str, figures: int = 4) -> str:
        """Write a value with its unit."""
        space = "" if unit in ("deg", "") else " "
        return f"{self.number(value, unit, figures)}{space}{self.symbol(unit)}"
