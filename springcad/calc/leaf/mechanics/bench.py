"""The pack as a maker tests it, and the load at which any mounting of it reaches a stress."""

from dataclasses import replace
from math import inf

from springcad.calc.leaf.mechanics.mountings import BoundaryConditions
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.errors import InfeasibleError

# These steer the search for a load only, and are our own choice.
_STRESS_TOLERANCE, _TRIES = 2e-6, 25  # as a share of the stress, and before the search is given up
_MOST_COLLAPSES = 4  # each is slow to find
_LONGEST_STEP = 3  # times the last load, since a nip can make the stress rise slowly at first


def on_bench(mechanics: LeafMechanics, *, clamped: bool) -> LeafMechanics:
    """With the ends on rollers, the seat free to pitch, and no rubber stop. A helper still meets its pads.

    The other layouts are loaded square to their ends anyway, and a quarter-elliptic spring needs its clamp.
    """
    pack, on_rollers = mechanics.pack, mechanics.pack.layout == "semi_elliptic"
    pack = replace(pack, shackle=None, slipper=None, stop=None, seat_pitches=pack.layout != "quarter_elliptic")
    if not clamped and pack.layout != "quarter_elliptic":
        pack = replace(pack, clamp_length=0.0)
    if pack == mechanics.pack:
        return mechanics
    return LeafMechanics(
        pack, mechanics.steel, mechanics.max_load, mechanics.static_load, conditions=BoundaryConditions(on_rollers)
    )


def load_at_stress(mechanics: LeafMechanics, stress: float, start: float | None = None) -> float | None:
    """The load at which the worst leaf reaches ``stress``. None if the spring leaves its mounting first."""
    last, last_stress = 0.0, float(mechanics.peak_stresses(0.0).max())
    if last_stress >= stress:
        return 0.0
    load, low, high, collapses = start or mechanics.max_load, 0.0, inf, 0
    for _ in range(_TRIES):
        try:
            found = float(mechanics.peak_stresses(load).max())
        except InfeasibleError:
            if (collapses := collapses + 1) > _MOST_COLLAPSES:
                return None
            load, high = (low + load) / 2, load
            continue
        if abs(found - stress) < _STRESS_TOLERANCE * stress:
            return load
        low, high = (load, high) if found < stress else (low, load)
        slope, last, last_stress = (found - last_stress) / (load - last), load, found
        load = load + (stress - found) / slope if slope > 0 else inf
        if not low < load < high:
            load = min((low + high) / 2, _LONGEST_STEP * last)
    return None
