"""Keys that a spec may hold, but that do nothing for the spring that came of it. Each gets a warning that names it.

A key that only repeats its default gets none. Keys that can never go together are refused when the spec is read.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose
from typing import NamedTuple

from springcad.calc.results import Design
from springcad.calc.stock import Sizes
from springcad.calc.warnings import Notice, WarningCode, no_effect
from springcad.spec.common import Spec, StockTable

_SAME_SIZE = 0.01
"""How near a size must be to one in stock to be that one, in mm. It covers inches that are written as millimetres."""

_TOLERANCE_OF = {
    "thicknesses": "thickness_tolerance",
    "widths": "width_tolerance",
    "diameters": "diameter_tolerance",
}
"""Each list of the ``[stock]`` table, with the key of its tolerance."""


class StockUse(NamedTuple):
    """What a spring takes from one list of the stock."""

    offered: Sizes
    taken: Sequence[float]


def _missing_sizes(key: str, use: StockUse) -> Iterator[Notice]:
    """The warning for given sizes that the stock named by ``key`` does not have."""
    offered = use.offered.values
    missing = {size for size in use.taken if not any(isclose(size, one, abs_tol=_SAME_SIZE) for one in offered)}
    if offered and missing:
        sizes = " or ".join(f"{size:g}" for size in sorted(missing))
        text = f"{key} has no {use.offered.name} of {sizes} mm. A given size is kept, so see that it can be had."
        yield Notice(WarningCode.SIZE_NOT_IN_STOCK, text)


def idle_stock_keys(design: Design, uses: Mapping[str, StockUse], system_sets_edges: bool = False) -> Iterator[Notice]:
    """The stock's keys that are another family's, or that given sizes overrule.

    ``uses`` has the lists that this family draws on, by their keys. ``system_sets_edges`` is for a leaf from SAE
    stock, whose edges are round whichever sizes are listed.
    """
    spec = design.spec
    own = spec.stock if isinstance(spec.stock, StockTable) else StockTable()
    is_system_stated = spec.stock_system != Spec.model_fields["stock"].default
    system_key = "stock.system" if spec.stock is own else "stock"

    for name, tolerance in _TOLERANCE_OF.items():
        if name not in uses:
            reason = f"a {spec.title.lower()} takes only {' and '.join(uses)} from stock"
            yield from (no_effect(f"stock.{key}", reason) for key in (name, tolerance) if getattr(own, key) is not None)
        elif getattr(own, name):
            yield from _missing_sizes(f"stock.{name}", uses[name])
        elif is_system_stated:
            yield from _missing_sizes(f'{system_key} = "{spec.stock_system}"', uses[name])

    if is_system_stated and not system_sets_edges and all(getattr(own, name) for name in uses):
        yield no_effect(system_key, f"the table lists its own {' and '.join(uses)}")


def idle_rate_tolerance(design: Design) -> Iterator[Notice]:
    """The warning for a tolerance on the rate, if the spec sets no rate for it to hold."""
    is_stated = "rate_tolerance" in design.spec.limits.model_dump(exclude_defaults=True)
    if is_stated and not any(check.is_target for check in design.checks):
        text = (
            "limits.rate_tolerance makes no check, because the spec asks for no rate. "
            "It is only the tolerance of the drawing's test diagram."
        )
        yield Notice(WarningCode.NO_EFFECT, text)
