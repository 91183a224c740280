"""The spec's fatigue cycle: the loads between which it runs, and the stresses on the way.

The mechanics hold from no load to the greatest. A cycle that overruns either end is never cut off, which would hide
the very loads that do the damage. It is continued along the tangent at that end, which is an estimate and cannot pass.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from springcad.calc.assessment import Assessment
from springcad.calc.mechanics import FORCE, Mechanics
from springcad.calc.numerics import ROUND_OFF
from springcad.calc.stress import StressProfile
from springcad.errors import SpecError
from springcad.spec.common import Fatigue

_TANGENT_SHARE = 0.05
"""The share of the load's range over which the slope of a stress is taken at either end. Our own choice."""


class LoadCycle(NamedTuple):
    """One cycle about the static load."""

    low: float
    """The least load. It is negative if the cycle reverses the load."""
    high: float
    """The greatest load."""
    key: str
    """The spec's key that gives the amplitude."""
    amplitude: float
    """As that key gives it: a load or a travel."""
    room: float
    """The greatest such amplitude that stays between no load and the greatest."""
    unit: str
    """Of the amplitude and the room."""

    @property
    def overruns(self) -> bool:
        """Whether the cycle runs past an end of the travel."""
        return self.amplitude > self.room * (1 + ROUND_OFF)


def _of_travel(assessment: Assessment, static: float, travel: float) -> LoadCycle:
    """The cycle that moves the spring ``travel`` either way from rest."""
    deflections, loads = np.array(assessment.curve).T
    load_at = make_interp_spline(deflections, loads, k=1)
    at_rest = assessment.nominal.deflection(static)
    return LoadCycle(
        low=float(load_at(at_rest - travel)),
        high=float(load_at(at_rest + travel)),
        key="fatigue.travel",
        amplitude=travel,
        room=float(min(at_rest - deflections[0], deflections[-1] - at_rest)),
        unit=FORCE.deflection_unit,
    )


def load_cycle(fatigue: Fatigue, assessment: Assessment) -> LoadCycle:
    """The cycle about the static load, from whichever amplitude the spec gives."""
    static = assessment.nominal.static_load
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
    return LoadCycle(
        low=static - amplitude,
        high=static + amplitude,
        key=f"fatigue.{key}",
        amplitude=amplitude,
        room=min(static, assessment.nominal.max_load - static),
        unit=assessment.load_type.unit,
    )


def stresses_at(mechanics: Mechanics, load: float) -> tuple[StressProfile, ...]:
    """The stress profiles at any load. Past an end of the travel, each stress goes on along its tangent there."""
    end = float(np.clip(load, 0, mechanics.max_load))
    at_end = mechanics.stresses(end)
    overrun = load - end
    if abs(overrun) <= ROUND_OFF * mechanics.max_load:
        return at_end
    step = float(np.sign(overrun)) * _TANGENT_SHARE * mechanics.max_load
    before_end = mechanics.stresses(end - step)
    return tuple(
        replace(last, stress=last.stress + (last.stress - before.stress) * overrun / step)
        for last, before in zip(at_end, before_end, strict=True)
    )
