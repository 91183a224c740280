"""What a leaf spring's sheets say about its test, which is the bench's: unclamped, with the ends on rollers."""

from contextlib import suppress
from decimal import ROUND_FLOOR, Context
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.bench import load_at_stress, on_bench
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.tolerances.corners import form_tolerance
from springcad.calc.numerics import round_up
from springcad.errors import InfeasibleError
from springcad.exports.drawing.diagram import Diagram
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units

_ROUND_LOAD = Context(3, ROUND_FLOOR)
_CURVE_STEPS = 24
"""The steps of load in the test diagram's curve."""
_HEIGHT_STEP = 0.5
"""The tolerance on a loaded height is rounded up to this, in mm."""
_BACK_OFF = 0.8
"""A load that the pack cannot carry on the bench is cut to this share of itself."""
_METHODS = {
    "semi_elliptic": "Test on the bench: centre unclamped, ends on rollers, load at the bolt, square to the ends.",
    "quarter_elliptic": "Test on the bench: seat clamped and level, eye on a roller, load square to the seat.",
    "cantilever": "Test on the bench: centre unclamped on a sliding pivot, front eye pinned, load at the rear eye.",
}


class _BenchTest(NamedTuple):
    """A pack as it is tested on the bench."""

    bench: LeafMechanics
    loads: dict[str, float]
    """The checking loads by name, in N."""


@lru_cache(maxsize=4)
def _test(mechanics: LeafMechanics) -> _BenchTest:
    """Put the pack on the bench, and choose the loads to test it at.

    Without its clamp or a rubber stop a pack is stressed more. So the test load is cut until the stress is no more than
    is allowed, or than the vehicle causes, lest the test itself set the leaves.
    """
    bench, load, static = on_bench(mechanics, clamped=False), mechanics.max_load, mechanics.static_load
    limit = max(mechanics.steel.allowable_stress, float(mechanics.peak_stresses(load).max()))
    while True:
        with suppress(InfeasibleError):
            if bench.peak_stresses(load).max() > limit:
                load = float(_ROUND_LOAD.create_decimal(load_at_stress(bench, limit, load) or _BACK_OFF * load))
            return _BenchTest(bench, ({"Static": static} if static and static < load else {}) | {"Test": load})
        load = float(_ROUND_LOAD.create_decimal(_BACK_OFF * load))


def bench_diagram(design: LeafDesign) -> Diagram:
    """The diagram of the bench test."""
    bench, loads = _test(design.mechanics)
    return Diagram(
        "Bench test of the whole spring",
        curve=[(bench.deflection(load), load) for load in np.linspace(0, loads["Test"], _CURVE_STEPS + 1).tolist()],
        points=[(name, bench.deflection(load), load) for name, load in loads.items()],
        tolerance=design.spec.limits.rate_tolerance,
    )


def bench_table(design: LeafDesign, units: Units) -> Table:
    """The load, height and rate to test. A loaded height's tolerance is the free one's plus the deflection's."""
    (bench, loads), share = _test(design.mechanics), design.spec.limits.rate_tolerance
    load, free = next(iter(loads.values())), form_tolerance(bench.pack.main)
    play = round_up(free + share * abs(bench.arch(0.0) - bench.arch(load)), _HEIGHT_STEP)
    rate = f"{units.number(bench.rate(load), 'N/mm', 3)} ±{100 * share:g} %"
    rows = [
        (f"Checking load, {units.symbol('N')}", units.number(load, "N")),
        (f"Arch at that load, {units.name}", f"{units.length(bench.arch(load), 1)} ±{units.length(play, 1)}"),
        (f"Bench rate at that load, {units.symbol('N/mm')}", rate),
        (f"Test load, with no set, {units.symbol('N')}", units.number(loads["Test"], "N")),
        (
            f"Installed rate, not tested, {units.symbol('N/mm')}",
            f"({units.number(design.performance.rate, 'N/mm', 3)})",
        ),
    ]
    return Table("Bench test", (), rows)


def bench_notes(design: LeafDesign) -> list[str]:
    """The notes on how to run the bench test."""
    pack = design.mechanics.pack
    notes = [_METHODS[pack.layout] + " The helper meets its pads as mounted." * bool(pack.pads)]
    if len(pack.leaves) > 1:
        notes.append("The figures are without friction between the leaves: take the mean of loading and unloading.")
    return notes
