"""The true mechanics has the last word: each trial corrects the quick model, which then proposes the next."""

from dataclasses import dataclass, replace

import numpy as np

from springcad.calc.fatigue.estimate import estimate_fatigue
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.checks import checks_of
from springcad.calc.leaf.duty import LeafCandidate
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.sizing.model import Corrections, Figures, figures
from springcad.calc.leaf.sizing.problem import LAST_RESORT, Optimum, Problem
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.limits import fatigue_limit
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.ride import ride_frequency
from springcad.calc.verdict import check as checked

# These are our own choice.
_ABOUT_A_KNEE = 1.05 ** np.arange(-2, 4)  # loads over that at which a gap closes, where the extremes are looked for
_KNEE_STEPS = 2  # of the false position that finds that load


@dataclass(frozen=True, eq=False)
class Trial(Optimum):
    """With the true mass and violation."""

    candidate: LeafCandidate
    assessment: LeafAssessment
    problem: Problem
    """Corrected to agree with this trial."""
    misses: Array
    model: Figures

    @property
    def rank(self) -> float:
        return self.cost + LAST_RESORT * bool(self.violation)


def _stresses(spring: Variables, mechanics: LeafMechanics, stations: Array) -> tuple[Array, Array]:
    """At the model's stations, and then raised so that each arm's greatest is among them."""
    duty, profiles = spring.duty, mechanics.stresses(mechanics.max_load)
    found = np.zeros((2, len(duty.arm_lengths), *stations.shape[1:]))
    for side, at in np.ndindex(*found.shape[1:3]):
        upper, lower = profiles[2 * at : 2 * at + 2]
        along, stress = (
            (2 * side - 1) * upper.position - duty.half_clamp,
            np.maximum(abs(upper.stress), abs(lower.stress)),
        )
        order = np.flatnonzero(along > -ROUND_OFF)[:: 2 * side - 1]
        own = np.interp(stations[side % spring.sides, at], along[order], stress[order])
        found[:, side, at] = own, own + stress[order].max() - own.max()
    return tuple(found if spring.sides == 2 else found.max(axis=1, keepdims=True))


def _frequencies(spring: Variables, mechanics: LeafMechanics, gaps: Array, lowest: float, highest: float) -> Figures:
    """Laid out as the model's: the least before each knee and laden, and the greatest empty and after each knee.

    A sized gap is meant to close in service. Its knee counts even if it has slipped past the laden load.
    """
    load = spring.duty.load
    ends = [load.empty or load.static or 0.0, load.static or 0.0]
    heaviest = load.max if spring.is_open.gaps.all() else ends[1]
    empty, laden = ride_frequency([mechanics.rate(weight) for weight in ends], ends).tolist()
    lows, highs = np.full(len(gaps) + 1, laden), np.full(len(gaps) + 1, empty)
    known = np.unique([0.0, *ends, load.max]).tolist()
    for at, gap in enumerate(gaps.tolist()):
        for _ in range(_KNEE_STEPS):
            knee = float(np.interp(gap, [mechanics.deflection(weight) for weight in known], known))
            known = sorted({*known, knee})
        if len(loads := np.unique(np.clip(knee * _ABOUT_A_KNEE, ends[0], heaviest))) > 1:
            rates = np.diff(loads) / np.diff([mechanics.deflection(weight) for weight in loads.tolist()])
            near = ride_frequency(rates, (loads[1:] + loads[:-1]) / 2)
            lows[at], highs[at + 1] = near.min(), near.max()
    if lowest < laden * (1 - ROUND_OFF):
        np.minimum.at(lows, np.argmin(lows[: len(gaps) or 1]), lowest)
    if highest > empty * (1 + ROUND_OFF):
        np.maximum.at(highs, -1 - np.argmax(highs[::-1][: len(gaps) or 1]), highest)
    return {"lowest_frequency": lows, "highest_frequency": highs}


def try_out(problem: Problem, solution: Optimum) -> Trial:
    """A check that the model knows nothing of, such as fatigue, is taken to go with the stress."""
    duty, spring = problem.duty, solution.spring
    flat = spring.rounded(solution.flat)
    candidate, mechanics = mount(duty, spring.candidate(flat))
    assessment = LeafAssessment(duty, mechanics)
    checks = list(checks_of(assessment))
    if duty.spec.fatigue and (limit := fatigue_limit(duty.spec)):
        checks.append(checked(limit, estimate_fatigue(duty.spec.fatigue, assessment).utilisation))
    shortening = None
    if mechanics.pack.slipper and not duty.geometry.has_flat_slipper:
        free, loaded = (abs((shape := mechanics.shape(load)).bearings[0] - shape.seat) for load in (0.0, duty.load.max))
        shortening = max(free - loaded, 1.0) / (float(duty.free_arms[-1]) * float(spring.values(flat).cam[0]))
    model = {name: rows[0] for name, rows in figures(spring, flat[None], Corrections(shortening=shortening)).items()}
    values, spread = {check.name: check.value for check in checks}, assessment.rate_factors
    true = {name: np.array(value) for name, value in values.items() if name in model and name != "stress"}
    if duty.load.frequency:
        extremes = np.array([values["lowest_frequency"], values["highest_frequency"]]) / np.sqrt(spread)
        true |= _frequencies(spring, mechanics, np.sort(spring.values(flat).gaps), *extremes)
    sampled, stresses = _stresses(spring, mechanics, model["stations"])
    worst = max(check.utilisation for check in checks if check.name not in true)
    excess, weights = worst * duty.steel.allowable_stress / stresses.max(), spring.values(flat).thickness ** 2
    stresses, ends = excess * stresses, model["stress"].reshape(stresses.shape)
    factor = excess * (sampled[..., 0] * weights).sum() / (ends[..., 0] * weights).sum()
    true["mass"] = np.array(mechanics.pack.mass(duty.steel.density))
    factors = {name: np.nan_to_num(value / model[name], nan=1) for name, value in true.items()} | {"stress": factor}
    limits = {check.name: check.limit for check in checks if check.name in ("eye_stress", "windup")}
    corrections = Corrections(factors, stresses - factor * ends, shortening)
    problem = replace(problem, corrections=corrections, limits=limits, spread=spread)
    true["stress"] = stresses.ravel()
    misses = np.concatenate([np.ravel(rows) for rows in problem.violations(true)]).clip(0)
    return Trial(spring, flat, float(true["mass"]), float(misses.max()), candidate, assessment, problem, misses, model)
