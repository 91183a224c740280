"""The sizes that sections are chosen from, and their tolerances."""

from dataclasses import dataclass
from functools import lru_cache

from springcad.calc.data.tables import table
from springcad.calc.numerics import ROUND_OFF
from springcad.errors import InfeasibleError
from springcad.spec.common import StockTable

_DECIMALS = 6
"""Decimals that are kept of a size in mm: all that a thousandth of an inch has, and no round-off."""


@dataclass(frozen=True)
class Sizes:
    """The stock of one dimension, in rising order. No ``values`` means that any size can be had."""

    name: str
    values: tuple[float, ...]
    base_tolerance: float
    """Half the width of the tolerance band, in mm."""
    tolerance_up_to: float = float("inf")
    """The size above which the tolerance grows in proportion."""
    is_plus_only: bool = False

    def round_up(self, size: float) -> float:
        """The least stock size that is not below ``size``.

        >>> resolve_stock("metric").thicknesses.round_up(12.3)
        14.0
        """
        if not self.values:
            return size
        for value in self.values:
            if value >= size * (1 - ROUND_OFF):
                return value
        raise InfeasibleError(
            f"stock: the spring needs a {self.name} of {size:.4g} mm, and the greatest in stock is "
            f'{self.values[-1]:g} mm. List your own sizes under [stock], or set stock = "none".'
        )

    def tolerance(self, size: float) -> float:
        """Half the width of the band that ``size`` may lie in: plus or minus, unless the band is plus only."""
        return self.base_tolerance * max(1.0, size / self.tolerance_up_to)

    def deviations(self, size: float) -> tuple[float, float]:
        """The lower and the upper deviation from the nominal ``size``.

        >>> resolve_stock("metric").widths.deviations(50), resolve_stock("sae").widths.deviations(50.8)
        ((-0.5, 0.5), (0.0, 1.0))
        """
        half = self.tolerance(size)
        return (0.0, 2 * half) if self.is_plus_only else (-half, half)

    def least(self, size: float) -> float:
        """The least that a bar of this nominal size may measure."""
        return size + self.deviations(size)[0]

    def greatest(self, size: float) -> float:
        """The greatest that a bar of this nominal size may measure."""
        return size + self.deviations(size)[1]


@dataclass(frozen=True)
class Stock:
    """The sizes that can be had of flat and of round bar."""

    thicknesses: Sizes
    widths: Sizes
    diameters: Sizes


def _listed(system: str, key: str) -> tuple[float, ...]:
    """The sizes, in mm, that a stock system has under ``key``: its list, or its range in equal steps."""
    if system == "none":
        return ()
    row = table("stock")[system]
    sizes = row[key]
    if isinstance(sizes, dict):
        steps = round((sizes["last"] - sizes["first"]) / sizes["step"])
        sizes = [sizes["first"] + index * sizes["step"] for index in range(steps + 1)]
    return tuple(round(float(size * row["unit"]), _DECIMALS) for size in sizes)


@lru_cache(maxsize=16)
def resolve_stock(stock: str | StockTable) -> Stock:
    """The stock that a spec names."""
    system, own = (stock, StockTable()) if isinstance(stock, str) else (stock.system or "metric", stock)
    tolerances = table("stock")["tolerances"]

    def sizes(name: str, key: str) -> Sizes:
        """The stock of one dimension. The spec's own sizes and tolerance go before its system's."""
        values = tuple(sorted(set(getattr(own, key) or _listed(system, key))))
        tolerance = getattr(own, f"{name}_tolerance")
        if tolerance is not None:
            return Sizes(name, values, tolerance)
        is_plus_only = name in table("stock").get(system, {}).get("plus_only", ())
        up_to = tolerances.get(f"{name}_up_to", float("inf"))
        return Sizes(name, values, tolerances.get(name, 0.0), up_to, is_plus_only)

    return Stock(sizes("thickness", "thicknesses"), sizes("width", "widths"), sizes("diameter", "diameters"))
