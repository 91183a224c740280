"""The pack as a maker tests it, and the load at which any mounting of it reaches a stress."""

from dataclasses import replace
from math import inf

from springcad.calc.leaf.mechanics.mountings import BoundaryConditions
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.errors import InfeasibleError

_STRESS_TOLERANCE = 2e-6
"""The share by which the load that is found may miss the stress. Our own choice."""

_MAX_TRIES = 25
"""Loads that are tried before the search is given up. Our own choice."""

_MAX_COLLAPSES = 4
"""Loads under which the spring may collapse before the search is given up. Few, since each is slow to find."""

_LONGEST_STEP = 3
"""A step out of the bracket is cut to this many times the last load. A nip can make the stress rise slowly at first."""


def on_bench(mechanics: LeafMechanics, *, clamped: bool) -> LeafMechanics:
    """The pack on a test bench: ends on rollers, seat free to pitch, and no stop. A helper keeps its pads.

    The other layouts are loaded square to their ends anyway, and a quarter-elliptic spring needs its clamp.
    """
    pack = mechanics.pack
    on_rollers = mechanics.pack.layout == "semi_elliptic"
    pack = replace(pack, shackle=None, slipper=None, stop=None, seat_pitches=pack.layout != "quarter_elliptic")
    if not clamped and pack.layout != "quarter_elliptic":
        pack = replace(pack, clamp_length=0.0)
    if pack == mechanics.pack:
        return mechanics
    return LeafMechanics(
        pack, mechanics.steel, mechanics.max_load, mechanics.static_load, conditions=BoundaryConditions(on_rollers)
    )


def load_at_stress(mechanics: LeafMechanics, stress: float, start: float | None = None) -> float | None:
    """The load at which the worst leaf reaches ``stress``. None if the spring leaves its mounting first.

    It is found by the secant method from the load ``start``, and by bisection where a secant step leaves the bracket.
    """
    last_load = 0.0
    last_stress = float(mechanics.peak_stresses(0.0).max())
    if last_stress >= stress:
        return 0.0
    load = start or mechanics.max_load
    low = 0.0
    high = inf
    collapses = 0
    for _ in range(_MAX_TRIES):
        try:
            found = float(mechanics.peak_stresses(load).max())
        except InfeasibleError:
            collapses += 1
            if collapses > _MAX_COLLAPSES:
                return None
            high = load
            load = (low + high) / 2
            continue
        if abs(found - stress) < _STRESS_TOLERANCE * stress:
            return load
        if found < stress:
            low = load
        else:
            high = load
        slope = (found - last_stress) / (load - last_load)
        last_load = load
        last_stress = found
        load = load + (stress - found) / slope if slope > 0 else inf
        if not low < load < high:
            load = min((low + high) / 2, _LONGEST_STEP * last_load)
    return None
