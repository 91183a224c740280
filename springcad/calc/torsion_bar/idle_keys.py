"""The keys of a torsion bar's spec that do nothing for its shafts."""

from collections.abc import Iterator

from springcad.calc.idle_keys import StockUse, idle_rate_tolerance, idle_stock_keys
from springcad.calc.stock import resolve_stock
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.warnings import Notice, no_effect


def idle_keys(design: BarDesign) -> Iterator[Notice]:
    """A warning for each such key."""
    spec = design.spec
    bar, tube = design.dimensions, design.dimensions.tube
    diameters = [bar.diameter, tube.diameter] if tube else [bar.diameter]
    yield from idle_stock_keys(design, {"diameters": StockUse(resolve_stock(spec.stock).diameters, diameters)})
    yield from idle_rate_tolerance(design)
    for name in spec.cut.model_dump(exclude_defaults=True):
        yield no_effect(f"cut.{name}", "a torsion bar has no flat part, and so no cut file")
    if spec.limits.tube_shear and not tube:
        yield no_effect("limits.tube_shear", "one shaft fits the hull, and so there is no tube")
