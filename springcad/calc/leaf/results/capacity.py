"""A given spring whose spec has no load.max is loaded to its capacity."""

from contextlib import suppress
from dataclasses import replace
from math import floor
from typing import NamedTuple

from springcad.calc.cases import Corner
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.classic import classic_candidate
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.making.measuring import MountedPack
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.mechanics.bench import load_at_stress
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.records import LeafDesign
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.leaf.spec import LeafSpec

_LEAST_LOAD = 10.0
"""In N: the least that a spec may give as load.max."""
_FIRST_LOADS = (1.0, 0.7, 0.4)
"""Shares of the design load, tried in turn until the spring carries one. They are our own choice."""
_ROUNDS = 4
"""How often the capacity is sought at most. The worst corner of the tolerances can change with the load."""


class _Carried(NamedTuple):
    """A mounted spring, and the duty with a load that it carries."""

    duty: LeafDuty
    mounted: MountedPack


def _first_mounted(duty: LeafDuty) -> _Carried:
    """Mount the given spring under the first load that does not fold it up."""
    candidate = classic_candidate(duty)
    *trials, last = (replace(duty, greatest_load=share * duty.design_load(candidate)) for share in _FIRST_LOADS)
    for trial in trials:
        with suppress(InfeasibleError):
            return _Carried(trial, mount(trial, candidate))
    return _Carried(last, mount(last, candidate))


def _governing(assessment: LeafAssessment) -> LeafMechanics:
    """The pack whose stress is held to the allowable."""
    return assessment.mechanics(assessment.cases.full, assessment.governing(Corner.MOST_STRESSED))


def at_capacity(spec: LeafSpec) -> LeafDesign:
    """The spring under the load that takes a leaf to the allowable stress, in whole newtons.

    Lengths that are left out are the published ones, since there is no load to cut them for.
    """
    duty = LeafDuty(spec, greatest_load=_LEAST_LOAD)
    if not duty.is_given:
        raise SpecError("load.max", "is missing. Give it, or give the width and every leaf's thickness and gap.")
    duty, (candidate, mechanics) = _first_mounted(duty)
    assessment = LeafAssessment(duty, mechanics)
    allowable = duty.steel.allowable_stress
    for _ in range(_ROUNDS):
        capacity = load_at_stress(_governing(assessment), allowable)
        if capacity is None:
            problem = "is missing, and the spring leaves its mounting before it reaches the allowable stress"
            raise SpecError("load.max", f"{problem}. Give it.")
        load = float(max(floor(capacity), spec.load.static or _LEAST_LOAD))
        loaded = LeafMechanics(mechanics.pack, duty.steel, load, spec.load.static)
        assessment = LeafAssessment(replace(duty, greatest_load=load), loaded)
        if _governing(assessment).peak_stress(load) <= allowable:
            break
    return describe(assessment, candidate)
