"""The lightest spring within some room, and the next ones: the quick model proposes, and trials decide."""

from bisect import insort
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from springcad.calc.leaf.sizing.problem import ALLOWANCE, Optimum, Problem
from springcad.calc.leaf.sizing.sections import relaxed, sections
from springcad.calc.leaf.sizing.trials import Trial, try_out
from springcad.errors import SpringcadError

# These are our own choice. Gains are in ln(mass).
_ROUNDS, _SURPRISE = 4, 0.015  # the stock is ranked anew, so often at most, if the model's error moves by this share
_RIVALS, _HANDICAP = 6, 0.001  # sections tried after one ranking; the k-th must promise k² times this gain
_TRIALS, _SETTLED = 6, 0.004  # more of one section, most of which need one; and a gain that is not worth a trial
_CURE = 0.8  # nor is a spring that is expected to keep more than this share of the violation
_NUDGE = 0.002  # about what rounding a length does to a stress
_CAUTION = 0.05  # on the square of a step from the last trial; it grows sixfold with each


def _polished(problem: Problem, solution: Optimum, to_beat: float = np.inf) -> Trial:
    """The best of a few trials of one section. A limit that is missed again and again is aimed further inside."""
    best = last = try_out(problem, solution)
    margins = np.zeros(1)
    with suppress(SpringcadError):
        for number in range(_TRIALS):
            margins = margins + (last.misses / 2 + _NUDGE * last.misses.any()) * min(number, 1)
            caution = _CAUTION * 6**number
            solution = last.problem.solve(last.spring, last.flat, is_held=True, caution=caution, margins=margins)
            may_pass = solution.violation < _CURE * best.violation + _NUDGE
            if not (may_pass and solution.rank < min(to_beat, best.rank) - _SETTLED):
                break
            best = min(best, last := try_out(last.problem, solution), key=lambda trial: trial.rank)
    return best


def _on_average(trial: Trial) -> Problem:
    """Without the errors of single leaves, which carry over to other sections only in part."""
    return replace(trial.problem, corrections=replace(trial.problem.corrections, offsets=None))


def _drift(problem: Problem, trial: Trial) -> float:
    old, new = problem.corrections.factors, trial.problem.corrections.factors
    return max(np.abs(np.log(new[name] / old.get(name, 1))).max() for name in new.keys() - {"shear", "mass"})


def springs(problem: Problem) -> Iterator[Trial]:
    """The best, and then heavier ones in about the order of their mass."""
    near, trials, refusals = relaxed(problem), list[Trial](), list[SpringcadError]()
    with suppress(SpringcadError):
        problem = _on_average(try_out(problem, near))
    for _ in range(_ROUNDS):
        promised, tried = np.inf, {trial.section for trial in trials}
        rivals = (solution for solution in sections(problem, near) if solution.section not in tried)
        for number, solution in enumerate(islice(rivals, _RIVALS)):
            promised, to_beat = min(promised, solution.rank), trials[0].rank if trials else np.inf
            is_stale = trials and trials[0].violation > ALLOWANCE and _drift(problem, trials[0]) > 3 * _SURPRISE
            if is_stale or solution.rank + _HANDICAP * number**2 > to_beat - _SETTLED:
                break
            try:
                insort(trials, _polished(problem, solution, to_beat), key=lambda trial: trial.rank)
            except SpringcadError as error:
                refusals.append(error)
        if not trials:
            raise refusals[0]
        if near is trials[0] or max(_drift(problem, trials[0]), trials[0].rank - promised) < _SURPRISE:
            break
        near, problem = trials[0], trials[0].problem
    yield trials[0]
    for solution in sections(problem := _on_average(trials[0]), trials[0]):
        with suppress(SpringcadError):
            if solution.section != trials[0].section:
                yield _polished(problem, solution)
