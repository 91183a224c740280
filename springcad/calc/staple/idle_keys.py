"""The keys of a staple's spec that do nothing for its plate."""

from collections.abc import Iterator
from contextlib import suppress
from math import isclose

from springcad.calc.idle_keys import StockUse, idle_rate_tolerance, idle_stock_keys
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.results import StapleDesign
from springcad.calc.warnings import Notice, no_effect
from springcad.errors import InfeasibleError

_SAME_RATIO = 0.005
"""The share by which a ratio that is written to three figures may differ from the true one."""


def _ratio_gives_section(duty: StapleDuty, ratio: float, thickness: float, height: float) -> bool:
    """Whether either size follows from the other by that ratio, exactly or when it is rounded up to stock."""
    sides = ((height, ratio * thickness, duty.heights), (thickness, height / ratio, duty.stock.thicknesses))
    for size, wanted, stock in sides:
        with suppress(InfeasibleError):  # The stock has nothing as large as the ratio asks for.
            if isclose(size, wanted, rel_tol=_SAME_RATIO) or isclose(size, stock.round_up(wanted)):
                return True
    return False


def idle_keys(design: StapleDesign) -> Iterator[Notice]:
    """A warning for each such key."""
    duty = design.mechanics.duty
    thickness, height = design.dimensions.thickness, design.dimensions.height
    uses = {"thicknesses": StockUse(duty.stock.thicknesses, [thickness]), "widths": StockUse(duty.heights, [height])}
    yield from idle_stock_keys(design, uses)
    yield from idle_rate_tolerance(design)

    given = duty.given
    ratio = given.height_ratio
    if ratio and given.thickness and given.height and not _ratio_gives_section(duty, ratio, thickness, height):
        reason = f"the height and the thickness are both given, and their ratio is {height / thickness:.3g}"
        yield no_effect("geometry.height_ratio", reason)
