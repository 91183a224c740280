"""A given spring whose spec has no load.max is loaded to its capacity."""

from contextlib import suppress
from dataclasses import replace
from math import floor

from springcad.calc.leaf.checks import Assessment
from springcad.calc.leaf.classic import classic_candidate
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.making.measuring import MountedPack
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.mechanics.bench import load_at_stress
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.tolerances.corners import greatest_stress
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.leaf.spec import LeafSpec

_LEAST_LOAD = 10.0  # N, as for a given load.max
_FIRST_LOADS = 1.0, 0.7, 0.4  # shares of the design load, in turn until the spring carries one
_ROUNDS = 4  # the worst corner of the tolerances can change with the load


def _first_mounted(duty: LeafDuty) -> tuple[LeafDuty, MountedPack]:
    candidate = classic_candidate(duty)
    *trials, last = (replace(duty, greatest_load=share * duty.design_load(candidate)) for share in _FIRST_LOADS)
    for trial in trials:
        with suppress(InfeasibleError):
            return trial, mount(trial, candidate)
    return last, mount(last, candidate)


def at_capacity(spec: LeafSpec) -> LeafDesign:
    """Lengths that are left out are the published ones, since there is no load to cut them for."""
    duty = LeafDuty(spec, greatest_load=_LEAST_LOAD)
    if not duty.is_given:
        raise SpecError("load.max", "is missing. Give it, or give the width and every leaf's thickness and gap.")
    duty, (candidate, mechanics) = _first_mounted(duty)
    judged, allowed = Assessment(duty, mechanics).judged, duty.steel.allowable_stress
    for _ in range(_ROUNDS):
        if (capacity := load_at_stress(judged, allowed)) is None:
            problem = "is missing, and the spring leaves its mounting before it reaches the allowable stress"
            raise SpecError("load.max", f"{problem}. Give it.")
        load = max(floor(capacity), spec.load.static or _LEAST_LOAD)
        duty = replace(duty, greatest_load=float(load))
        mechanics = LeafMechanics(mechanics.pack, duty.steel, duty.load.max, spec.load.static)
        if greatest_stress(judged := Assessment(duty, mechanics).judged) <= allowed:
            break
    return describe(duty, candidate, mechanics)
