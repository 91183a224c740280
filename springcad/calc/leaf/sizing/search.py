"""Space mapping: the surrogate proposes, and trials decide and correct it. Gains are in ln(mass).

``refine`` does that for the lengths, nips and gaps of one section. ``search`` does it for the choice of the section.
"""

from bisect import insort
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from springcad.calc.leaf.sizing.branching import first_relaxation, ranked_sections
from springcad.calc.leaf.sizing.problem import Optimum, Problem
from springcad.calc.leaf.sizing.refusal import UnworkableCandidateError
from springcad.calc.leaf.sizing.trials import Trial, run_trial
from springcad.calc.numerics import Array

_MOST_RANKINGS = 4
"""The most times that the sections are ranked, each time with the corrections of the best trial so far.

With one ranking, benchmark duty 14 is 3.1 % heavier.
"""
_DRIFT_TOLERANCE = 0.015
"""The change in a correction, or the shortfall on a promised rank, below which another ranking tells nothing new.

At zero, leaf_pickup takes 2.7 times as long, to be 0.9 % lighter.
"""
_MOST_SECTIONS_PER_RANKING = 6
"""The most sections from one ranking that get a trial.

With no such limit, soak duty 57 takes over ten times as long.
"""
_LATE_SECTION_HANDICAP = 0.001
"""The k-th section of a ranking must promise k² times this gain, beyond the least, to get a trial.

It only saves trials. At zero no benchmark duty changes, and leaf_rubber_stop is 1 % lighter.
"""
_MOST_REFINEMENTS = 6
"""The most trials of one section after its first. Most sections need one."""
_LEAST_GAIN = 0.004
"""The least gain that the surrogate must promise for a trial to be worth its time.

It is the tolerance of convergence. At zero, sizing takes 4 % longer and no benchmark duty gains over 0.3 %.
"""
_ROUNDING_ERROR = 0.002
"""About the violation that rounding the lengths to whole millimetres can bring.

Without it in the margins, benchmark duty 2 is 0.5 % heavier.
"""
_MARGIN_SHARE = 0.5
"""The share of a repeated violation that is added to its limit's margin.

At zero, leaf_slipper is 0.8 % heavier.
"""
_PROXIMAL_WEIGHT = 0.05
"""The first cost of the square of a scaled step from the last trial, near which alone the corrections hold.

At zero, leaf_tapered on the worst-case basis is 1 % heavier.
"""
_PROXIMAL_GROWTH = 6
"""The factor by which that weight grows with each trial, so that the trials converge.

With no growth, leaf_tapered on the worst-case basis is 1 % heavier.
"""


def refine(problem: Problem, start: Optimum, rank_to_beat: float = np.inf) -> Trial:
    """Optimise the lengths, nips and gaps of one section by space mapping, and return the best trial.

    Each pass solves the surrogate as the last trial corrected it, and tries the solution. It stops when the surrogate
    promises too little. A limit that is missed again and again is aimed further inside each time.

    Raises ``UnworkableCandidateError`` if ``start`` itself cannot be made.
    """
    best = last = run_trial(problem, start)
    margins: Array | float = 0.0
    for number in range(_MOST_REFINEMENTS):
        if number > 0 and last.violation:
            margins = margins + (_MARGIN_SHARE * last.violations + _ROUNDING_ERROR)
        proximal_weight = _PROXIMAL_WEIGHT * _PROXIMAL_GROWTH**number
        proposal = last.problem.solve_section(last.variables, last.vector, proximal_weight, margins)
        is_no_worse = proposal.violation < best.violation + _ROUNDING_ERROR
        may_gain = proposal.rank < min(rank_to_beat, best.rank) - _LEAST_GAIN
        if not (is_no_worse and may_gain):
            break
        try:
            last = run_trial(last.problem, proposal)
        except UnworkableCandidateError:
            break
        if last.rank < best.rank:
            best = last
    return best


def _drift(problem: Problem, trial: Trial) -> float:
    """Return the greatest change, in its logarithm, from a correction factor of ``problem`` to the one of ``trial``."""
    old = problem.corrections
    new = trial.problem.corrections
    names = [name for name, constraint in problem.constraints.items() if constraint.steers_search]
    return max(np.abs(np.log(new.of(name).factor / old.of(name).factor)).max() for name in names)


class _SectionTrials:
    """The best trial of each section that has been refined, and why others could not be made."""

    def __init__(self) -> None:
        self.ranked: list[Trial] = []
        """The best first."""
        self.rejections: list[UnworkableCandidateError] = []

    def try_ranking(self, problem: Problem, start: Optimum) -> float:
        """Rank the sections, and refine the new ones while they promise a gain. Return the best rank promised."""
        tried = {trial.section_key for trial in self.ranked}
        proposals = (proposal for proposal in ranked_sections(problem, start) if proposal.section_key not in tried)
        promised = np.inf
        for number, proposal in enumerate(islice(proposals, _MOST_SECTIONS_PER_RANKING)):
            promised = min(promised, proposal.rank)
            rank_to_beat = self.ranked[0].rank if self.ranked else np.inf
            may_gain = proposal.rank + _LATE_SECTION_HANDICAP * number**2 <= rank_to_beat - _LEAST_GAIN
            if not may_gain:
                break
            try:
                insort(self.ranked, refine(problem, proposal, rank_to_beat), key=lambda trial: trial.rank)
            except UnworkableCandidateError as rejection:
                self.rejections.append(rejection)
        return promised


def _best_trial(problem: Problem) -> Trial:
    """Rank the sections and try the best, until the trials bear out the surrogate that ranked them."""
    start = first_relaxation(problem)
    with suppress(UnworkableCandidateError):  # The first ranking then goes by plain linear theory.
        problem = run_trial(problem, start).problem.without_offsets()

    trials = _SectionTrials()
    for _ in range(_MOST_RANKINGS):
        promised = trials.try_ranking(problem, start)
        if not trials.ranked:
            raise trials.rejections[0]
        best = trials.ranked[0]
        is_borne_out = max(_drift(problem, best), best.rank - promised) < _DRIFT_TOLERANCE
        if best is start or is_borne_out:
            break
        start = best
        problem = best.problem
    return best


def search(problem: Problem) -> Iterator[Trial]:
    """Yield the best spring that is found, and then others of other sections, in about the order of their mass.

    The others are ranked and refined afresh. Those that lost to the best were given up before they were at their
    lightest, and reusing them saved no time.

    Raises ``UnworkableCandidateError`` if not one candidate can be made.
    """
    best = _best_trial(problem)
    yield best
    problem = best.problem.without_offsets()
    for proposal in ranked_sections(problem, best):
        if proposal.section_key != best.section_key:
            with suppress(UnworkableCandidateError):
                yield refine(problem, proposal)
