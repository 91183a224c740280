"""How far the stock's tolerances spread a pack's rate, which goes as Σb·t³."""

from dataclasses import replace
from math import floor

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import bisect
from springcad.calc.stock import Stock

_TOLERANCE_STEP = 0.005
"""The step, in mm, that an advised tolerance is rounded down to. Our own choice."""


def stiffness_shares(stock: Stock, pack: Pack) -> tuple[float, float]:
    """The shares of the nominal stiffness, with every leaf at the least and at the greatest section of its stock."""

    def stiffness(width: float, thicknesses: list[float]) -> float:
        """The sum Σb·t³ of these leaves, with their round edges allowed for."""
        return sum(max(pack.main.edge.bending_width(width, size), 0) * max(size, 0) ** 3 for size in thicknesses)

    width = pack.main.width
    sizes = [leaf.thickness for leaf in pack.leaves]
    least = stiffness(stock.widths.least(width), [stock.thicknesses.least(size) for size in sizes])
    greatest = stiffness(stock.widths.greatest(width), [stock.thicknesses.greatest(size) for size in sizes])
    return least / stiffness(width, sizes), greatest / stiffness(width, sizes)


def rate_range(stock: Stock, mechanics: LeafMechanics, rate: float) -> tuple[float, float]:
    """The least and the greatest installed rate. A rubber stop keeps its own."""
    stop = mechanics.pack.stop
    least, greatest = stiffness_shares(stock, mechanics.pack)
    rests_on_stop = stop and mechanics.deflection(mechanics.static_load or 0.0) > stop.gap
    of_stop = min(stop.rate, rate) if stop and rests_on_stop else 0.0
    return of_stop + (rate - of_stop) * least, of_stop + (rate - of_stop) * greatest


def stock_warning(stock: Stock, mechanics: LeafMechanics, rate: float, tolerance: float) -> str | None:
    """The warning, if the stock alone breaks the rate's tolerance, with a thickness tolerance that would hold it."""

    def spread(trial: Stock) -> float:
        """The greatest share by which that stock moves the rate."""
        return max(abs(end / rate - 1) for end in rate_range(trial, mechanics, rate))

    def holds(play: float) -> bool:
        """Whether that tolerance on the thickness keeps the rate within its own."""
        rolled = replace(stock.thicknesses, base_tolerance=play, tolerance_up_to=float("inf"))
        return spread(replace(stock, thicknesses=rolled)) <= tolerance

    if spread(stock) <= tolerance:
        return None
    problem = f"The stock's tolerances alone move the rate by up to {100 * spread(stock):.1f} %"
    problem += f", more than the {100 * tolerance:g} % asked for."
    if not holds(_TOLERANCE_STEP):
        return (
            f"{problem} No tolerance on thickness would hold it: tighten stock.width_tolerance too, or select leaves."
        )
    play = _TOLERANCE_STEP * floor(bisect(holds, _TOLERANCE_STEP, mechanics.pack.main.thickness) / _TOLERANCE_STEP)
    return f"{problem} A stock.thickness_tolerance of {play:.3g} mm would hold it."
