"""The lightest spring within some room, and the next ones: the quick model proposes, and trials decide."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.branching import relaxed, sections
from springcad.calc.leaf.sizing.problem import ALLOWANCE, Optimum, Problem, Room
from springcad.calc.leaf.sizing.trials import Trial, polish, try_out
from springcad.errors import SpringcadError

# These are our own choice.
_ROUNDS, _DRIFT = 4, 0.015  # the stock is ranked anew, so often at most, if the model's error has moved by this share
_MOST_DOUBT = 0.05  # added to the model's stress, for each round, as far as its best proposal has missed
_RIVALS = 4  # sections that are tried after one ranking, and for each alternative
_AS_PREDICTED = 0.007  # in ln(mass); a section that turns out no heavier than this leaves the others no chance


def _for_any_section(trial: Trial, doubt: float = 0.0) -> Problem:
    """The errors of single leaves carry over to other sections only if they have spoilt a promising one."""
    old = trial.problem.corrections
    factors = old.factors | {"stress": old.factors["stress"] * (1 + doubt)}
    offsets = old.offsets if doubt > ALLOWANCE / 2 else None
    return replace(trial.problem, corrections=replace(old, factors=factors, offsets=offsets))


class Search:
    def __init__(self, duty: LeafDuty, room: Room) -> None:
        self._problem, self._refusals = Problem(duty, room), list[SpringcadError]()
        self._trials: dict[tuple[float, ...], Trial] = {}
        near = relaxed(self._problem)
        try:
            self._problem = _for_any_section(try_out(self._problem, near))
        except SpringcadError as error:
            self._refusals.append(error)
        for number in range(1, _ROUNDS + 1):
            is_promising = self._try_rivals(sections(self._problem, near))
            if not self._trials:
                raise self._refusals[-1]
            near, old = self.best.solution, self._problem.corrections.factors
            self._problem = _for_any_section(self.best, min(near.violation, _MOST_DOUBT) * is_promising * number)
            new = self._problem.corrections.factors
            if max(np.abs(np.log(new[name] / old.get(name, 1))).max() for name in new.keys() - {"shear"}) < _DRIFT:
                break

    @property
    def best(self) -> Trial:
        return min(self._trials.values(), key=lambda trial: trial.rank)

    def _try(self, solution: Optimum, to_beat: float = np.inf) -> Trial | None:
        try:
            if solution.section not in self._trials:
                self._trials[solution.section] = polish(self._problem, solution, to_beat)
        except SpringcadError as error:
            self._refusals.append(error)
        return self._trials.get(solution.section)

    def _try_rivals(self, ranked: Iterator[Optimum]) -> bool:
        """Whether the model expected any of them to pass."""
        is_promising = False
        for solution in islice(ranked, _RIVALS):
            is_promising |= solution.violation <= ALLOWANCE
            to_beat = self.best.solution.mass if self._trials and not self.best.solution.violation else np.inf
            if solution.cost > np.log(to_beat) - _AS_PREDICTED:
                break
            made = (trial := self._try(solution, to_beat)) and trial.solution
            if made and made.cost < solution.cost + _AS_PREDICTED and not 0 < made.violation < ALLOWANCE / 2:
                break
        return is_promising

    def others(self, count: int) -> Iterator[Trial]:
        """Heavier springs that meet the targets, in about the order of their mass."""
        best = self.best
        for solution in islice(sections(self._problem, best.solution), _RIVALS * count):
            trial = self._try(solution)
            if trial and trial is not best and not trial.solution.violation and trial.mass >= best.mass:
                yield trial
