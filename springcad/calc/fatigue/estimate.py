"""The fatigue estimate of one spring: Goodman's line at every station of every stress profile."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from springcad.calc.assessment import Assessment
from springcad.calc.cases import Corner
from springcad.calc.fatigue.cycle import LoadCycle, load_cycle, stresses_at
from springcad.calc.fatigue.goodman import StressCycles
from springcad.calc.fatigue.strength import KNEE, fatigue_strength
from springcad.calc.records import internal, measured
from springcad.calc.stress import StressProfile
from springcad.spec.common import Fatigue


@dataclass(frozen=True, kw_only=True)
class FatigueEstimate:
    """The cycle at the worst point."""

    method: str
    """The method, and where the fatigue strength came from, in words."""
    part: str
    """The part that holds the worst point."""
    face: str
    """The face or edge on which it lies."""
    position: float = measured("mm")
    """Its distance along the part: from a leaf's centre bolt, from a bar's end A, or along a staple's centre line or
    round its eye."""
    mean_stress: float = measured("MPa")
    """S_m, the middle of the cycle there."""
    alternating_stress: float = measured("MPa")
    """S_a, half the range of the cycle there."""
    ultimate_strength: float = measured("MPa")
    """S_u, in shear for a torsion bar."""
    fatigue_strength: float = measured("MPa")
    """S_f, the fully reversed strength at ``cycles``."""
    cycles: float = measured("")
    """``fatigue.life``, or else a million."""
    utilisation: float = measured("")
    """Goodman's sum, times ``fatigue.safety``. The limit is 1."""
    estimated_life: float | None = measured("")
    """In cycles. It is null where the stress stays below the stress-life curve, and 0 where it lies above the curve's
    first point."""
    cycle: LoadCycle = internal()
    """The loads that were assessed."""


def _rise_at_corner(assessment: Assessment) -> float:
    """The governing corner's peak stress over the nominal one. Every station is taken to rise as the peak does."""
    if not assessment.is_worst_case:
        return 1.0
    full = assessment.cases.full
    return assessment.result(full, Corner.MOST_STRESSED).max_stress / assessment.result(full).max_stress


def _worst_station(
    fatigue: Fatigue, tensile_strength: float | None, cycle: LoadCycle, states: Sequence[StressProfile], rise: float
) -> FatigueEstimate:
    """The estimate for one face of one part, whose profiles at the loads of the cycle are ``states``."""
    profile = states[0]
    steel = fatigue_strength(fatigue, tensile_strength, profile.kind)
    cycles = fatigue.life or KNEE
    strength = steel.curve.strength(cycles)
    stresses = StressCycles.through(rise * np.array([state.stress for state in states]), profile.kind)
    usage = fatigue.safety * stresses.goodman_sum(strength, steel.ultimate)
    worst = int(np.argmax(usage))
    return FatigueEstimate(
        method=f"Estimate by Goodman's line, with {steel.source}",
        part=profile.part,
        face=profile.face,
        position=float(profile.position[worst]),
        mean_stress=float(stresses.mean[worst]),
        alternating_stress=float(stresses.alternating[worst]),
        ultimate_strength=steel.ultimate,
        fatigue_strength=strength,
        cycles=cycles,
        utilisation=float(usage[worst]),
        estimated_life=steel.curve.life(float(stresses.equivalent_amplitude(steel.ultimate).max())),
        cycle=cycle,
    )


def estimate_fatigue(fatigue: Fatigue, assessment: Assessment) -> FatigueEstimate:
    """The station with the greatest Goodman sum, and the shortest life of any station."""
    cycle = load_cycle(fatigue, assessment)
    # Stress is not linear in the load, so the middle of the cycle is looked at too.
    loads = (cycle.low, (cycle.low + cycle.high) / 2, cycle.high)
    states_by_face = zip(*(stresses_at(assessment.nominal, load) for load in loads), strict=True)
    rise = _rise_at_corner(assessment)
    tensile_strength = assessment.steel.tensile_strength
    faces = [_worst_station(fatigue, tensile_strength, cycle, states, rise) for states in states_by_face]
    lives = [face.estimated_life for face in faces if face.estimated_life is not None]
    return replace(max(faces, key=lambda face: face.utilisation), estimated_life=min(lives, default=None))
