"""The keys of a leaf spring's spec that do nothing for its pack."""

from collections.abc import Iterator

from springcad.calc.idle_keys import StockUse, idle_rate_tolerance, idle_stock_keys
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.stock import resolve_stock
from springcad.calc.warnings import Notice, no_effect


def idle_keys(design: LeafDesign) -> Iterator[Notice]:
    """A warning for each such key."""
    spec = design.spec
    stock = resolve_stock(spec.stock)
    leaves = design.mechanics.pack.leaves
    uses = {
        "thicknesses": StockUse(stock.thicknesses, [leaf.thickness for leaf in leaves]),
        "widths": StockUse(stock.widths, [leaf.width for leaf in leaves]),
    }
    yield from idle_stock_keys(design, uses, system_sets_edges=spec.stock_system == "sae")
    yield from idle_rate_tolerance(design)
    if spec.geometry.gauges and spec.method == "classic":
        yield no_effect("geometry.gauges", "the published method gives every leaf one thickness")
