"""The discrete problem: the numbers of leaves and a section from stock, by best-first branch and bound.

A queue holds steps of work, each with a lower bound on the rank of any spring that it can lead to. The step of least
bound is always taken next. There are four kinds:

- *Relax*: solve the continuous relaxation for some numbers of leaves, and queue the numbers next to them.
- *Sample*: draw sections from stock about that optimum, and give each a first bound.
- *Cut*: look at the section of least bound. Its Benders cut raises the bounds of all the others in the sample.
- *Solve*: solve the continuous problem for one section that a cut has looked at.

A solution is given out once no step in the queue could beat it. The problem is only nearly convex, so no bound is
quite trusted. Bounds are in ln(mass).
"""

import heapq
from bisect import insort
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.sizing.first_guess import first_guess
from springcad.calc.leaf.sizing.problem import LAST_RESORT, RANK_DECIMALS, Optimum, Problem
from springcad.calc.leaf.sizing.proportions import leaf_count_range
from springcad.calc.leaf.sizing.rules import section_violations
from springcad.calc.leaf.sizing.sampling import sample_sections
from springcad.calc.leaf.sizing.variables import PackSection, Variables
from springcad.calc.leaf.sizing.warm_start import warm_start
from springcad.calc.numerics import ROUND_OFF, Array, Indices

_FIRST_LEAVES = 1.25
"""The number of leaves to start from, over the first guess's. A sized pack has thinner leaves below, and so more.

At 1, leaf_pickup is 0.7 % heavier.
"""
_DISTANCE_COST = 0.3
"""What a section's first bound adds for each unit of the mean square of ln(size) from the relaxed optimum.

At zero, soak duty 86 is 1.7 % heavier.
"""
_WIDTH_DISTANCE = 0.25
"""The weight of the width in that distance. The thicknesses can make up for a width, and so it tells less.

At 1, the tests' random duty 117 is 2.6 % heavier.
"""
_FEWER_LEAVES_CREDIT = 1.2
"""What is taken off the bound of fewer leaves. They may pass where more fail narrowly, and are quick to solve.

At zero, the tests' random duty 128 is 1 % heavier.
"""
_BOUND_SLACK = 15.0
"""How much too high a bound may be, times the leaves and the steps so far. Trust in the bounds grows with each step.

At zero, benchmark duty 19 is 1.2 % heavier.
"""
_DEPTH_PENALTY = 5e-7
"""Added to a bound for each step so far, times the leaves squared. Deep packs differ little, and are slow to solve.

At zero, the tests' random duty 109 takes over seven times as long, and benchmark duty 12 1.4 times.
"""
_CUT_POWER = 3
"""The power of each size in which a cut is linear. In the cubes, strength and rate are all but convex.

At 1, soak duty 86 is 1.1 % heavier.
"""


def first_relaxation(problem: Problem) -> Optimum:
    """Solve the continuous relaxation with about as many leaves as the stress needs."""
    duty = problem.duty
    added_groups = len(duty.groups) - 1
    main = np.ceil(first_guess(duty).leaves * _FIRST_LEAVES) - added_groups
    variables = Variables(duty, np.clip([main, *[0] * added_groups], *leaf_count_range(duty)))
    return problem.solve_relaxed(variables, variables.start)


class _QueuedStep(NamedTuple):
    """A step of work in the queue, which is ordered by the bound and then by the arrival."""

    bound: float
    arrival: int
    take: Callable[[], None]


class _BranchAndBound:
    """The state of one ranking of the sections."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._queue: list[_QueuedStep] = []
        self._arrivals = 0
        self._relaxed_counts: set[tuple[int, ...]] = set()
        self._solutions: list[Optimum] = []
        """Those that have not been given out yet, the best first."""

    def solutions(self, start: Optimum) -> Iterator[Optimum]:
        """Set out from the numbers of leaves of ``start``, and yield each solution once nothing queued can beat it."""
        self._relax(np.array(start.variables.counts), start)
        steps = 1
        while self._queue:
            while self._solutions and self._is_unbeatable(self._solutions[0], steps):
                yield self._solutions.pop(0)
            heapq.heappop(self._queue).take()
            steps += 1
        yield from self._solutions

    def _is_unbeatable(self, solution: Optimum, steps: int) -> bool:
        """Tell whether the least bound in the queue is above the rank of ``solution`` by more than its slack."""
        slack = _BOUND_SLACK / steps / solution.variables.leaves
        return self._queue[0].bound > solution.rank + slack

    def _push(self, bound: float, step: Callable[[], None], depth: int = 0) -> None:
        """Queue a step. ``depth`` is the number of leaves, for a step that is put off more the deeper the pack is."""
        work_so_far = self._arrivals / 2 + sum(map(sum, self._relaxed_counts))
        if bound < np.inf:
            penalised = bound + _DEPTH_PENALTY * depth**2 * work_so_far
            heapq.heappush(self._queue, _QueuedStep(round(penalised, RANK_DECIMALS), self._arrivals, step))
        self._arrivals += 1

    def _relax(self, counts: Indices, neighbour: Optimum) -> None:
        """Solve the relaxation with these numbers of leaves, and branch to one more and one fewer in each group.

        The ``neighbour`` may be the first relaxation, with the same numbers. It is still solved again, because a trial
        has corrected the surrogate since. Taking it as it stands makes benchmark duty 16 1.3 % heavier.
        """
        if tuple(counts) in self._relaxed_counts:
            return
        self._relaxed_counts.add(tuple(counts))
        variables = Variables(self._problem.duty, counts)
        relaxed = self._problem.solve_relaxed(variables, warm_start(variables, neighbour.variables, neighbour.vector))
        self._push(relaxed.rank, partial(self._sample, relaxed))

        one_more = np.eye(len(counts), dtype=int)
        for other in np.clip(counts + np.vstack([one_more, -one_more]), *leaf_count_range(self._problem.duty)):
            credit = _FEWER_LEAVES_CREDIT if (other < counts).any() else 0.0
            self._push(relaxed.rank - credit, partial(self._relax, other, relaxed), depth=other.sum())

    def _sample(self, relaxed: Optimum) -> None:
        """Draw sections, bound each by its distance from the ``relaxed`` optimum and by the rules, and make a cut."""
        variables = relaxed.variables
        sections = sample_sections(variables, relaxed.vector)

        squares = np.square(np.log(sections / relaxed.vector[: variables.section_length]))
        distances = _WIDTH_DISTANCE * squares[:, 0] + squares[:, 1:].mean(axis=1)

        section = PackSection(width=sections[:, :1], thickness=sections[:, 1:])
        violations = section_violations(variables, section, self._problem.size_bounds).max(axis=1)
        for_rules = np.where(violations > ROUND_OFF, LAST_RESORT, 0.0)

        self._cut(relaxed, sections, relaxed.cost + _DISTANCE_COST * distances + for_rules)

    def _cut(self, relaxed: Optimum, sections: Array, bounds: Array) -> None:
        """Look at the section of least bound, queue its solution, and raise the bounds of the others by its cut."""
        variables = relaxed.variables
        section = sections[bounds.round(RANK_DECIMALS).argmin()]
        # A cut is only as good as the point of its linearisation. So a second is made from where the first one points,
        # and the more hopeful one counts. Without the second, benchmark duty 16 is 1.3 % heavier.
        first = self._problem.cut(variables, warm_start(variables, variables, relaxed.vector, section))
        second = self._problem.cut(variables, first.vector)
        cut = min(first, second, key=lambda one: round(one.cost, RANK_DECIMALS))

        # Cuts bound the cost. If even the relaxation misses a limit, every section's rank will show that too.
        for_miss = relaxed.rank - relaxed.cost
        self._push(cut.cost + for_miss, partial(self._solve, variables, cut.vector))

        by_cut = cut.cost + ((sections / section) ** _CUT_POWER - 1) / _CUT_POWER @ cut.slopes
        is_looked_at = (sections == section).all(axis=1)
        bounds = np.where(is_looked_at, np.inf, np.maximum(bounds, by_cut))
        next_cut = partial(self._cut, relaxed, sections, bounds)
        self._push(bounds.min() + for_miss, next_cut, depth=variables.section_length)

    def _solve(self, variables: Variables, start: Array) -> None:
        """Solve the continuous problem for the section of ``start``."""
        insort(self._solutions, self._problem.solve_section(variables, start), key=lambda solution: solution.rank)


def ranked_sections(problem: Problem, start: Optimum) -> Iterator[Optimum]:
    """Yield the surrogate's optimum for one section from stock after another: the best first, and each once."""
    return _BranchAndBound(problem).solutions(start)
