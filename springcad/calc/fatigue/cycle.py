"""The loads between which the spec's fatigue cycle runs."""

from typing import NamedTuple

import numpy as np

from springcad.calc.assessment import Assessment
from springcad.calc.mechanics import FORCE
from springcad.errors import SpecError
from springcad.spec.common import Fatigue


class LoadCycle(NamedTuple):
    """The least and the greatest load of one cycle."""

    low: float
    high: float
    is_cut_short: bool
    """Whether the cycle that was asked for runs past an end of the travel."""


def _of_travel(assessment: Assessment, static: float, travel: float) -> LoadCycle:
    """The cycle that moves the spring ``travel`` either way from rest."""
    deflections, loads = np.array(assessment.curve).T
    at_rest = assessment.nominal.deflection(static)
    low, high = np.interp([at_rest - travel, at_rest + travel], deflections, loads)
    is_cut_short = at_rest - travel < deflections[0] or at_rest + travel > deflections[-1]
    return LoadCycle(float(low), float(high), bool(is_cut_short))


def load_cycle(fatigue: Fatigue, assessment: Assessment) -> LoadCycle:
    """The cycle about the static load, from whichever amplitude the spec gives."""
    static = assessment.nominal.static_load
    greatest = assessment.nominal.max_load
    is_force = assessment.load_type == FORCE
    if not static:
        raise SpecError("load.static", "is missing, and fatigue cycles about it. Give it, or remove [fatigue].")
    if fatigue.travel and is_force:
        return _of_travel(assessment, static, fatigue.travel)
    key = "amplitude" if is_force else "torque_amplitude"
    amplitude = getattr(fatigue, key)
    if amplitude is None:
        cure = f"This spring's load is in {assessment.load_type.unit}, so give the cycle by this key."
        raise SpecError(f"fatigue.{key}", f"is missing. {cure}")
    is_cut_short = amplitude > min(static, greatest - static)
    return LoadCycle(max(static - amplitude, 0.0), min(static + amplitude, greatest), is_cut_short)
