"""Fitting the envelope: a spring that lacks clearance is sized again, narrower, lower or stiffer.

Clearance is measured on the swept solid and has no surrogate. So it steers the search only from outside, through bounds
on the width, the height of the stack and the travel.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.sizing.constraints import constraints_of
from springcad.calc.leaf.sizing.problem import Problem
from springcad.calc.leaf.sizing.refusal import UnworkableCandidateError, rejecting_candidate_on
from springcad.calc.leaf.sizing.rules import SizeBounds
from springcad.calc.leaf.sizing.search import search
from springcad.calc.leaf.sizing.trials import Trial
from springcad.calc.review import Review
from springcad.calc.search import Feedback
from springcad.errors import InfeasibleError, SpecError

_MOST_FITTINGS = 5
"""The most times that the bounds are tightened. Each takes up to four whole searches."""
_LEAST_SHRINKAGE = 0.02
"""The least share that one fitting takes off a size, so that a small lack of clearance still moves the section."""
_SIDEWAYS = 0.5
"""An obstacle is beside the spring if more than this of the way out of it, as a unit vector, is across the width."""


class _Shrinkage(NamedTuple):
    """What one fitting takes off a size."""

    per_lack: float
    """In mm, for each mm of clearance that is lacking."""
    most: float
    """As a share of the size."""

    def of(self, size: float, lack: float) -> float:
        """Return the bound on a size that lacked that much clearance."""
        return float(size * (1 - np.clip(self.per_lack * lack / size, _LEAST_SHRINKAGE, self.most)))


_NARROWING = _Shrinkage(per_lack=1.4, most=0.4)
"""For the width. Each side gains half of what comes off, and the eyes and the bolts narrow too.

With one millimetre for each that is lacking, leaf_tapered in a box 70 mm wide is 0.7 % heavier.
"""
_LOWERING = _Shrinkage(per_lack=1.5, most=0.25)
"""For the height of the stack, of which only a part may face the obstacle."""
_STIFFENING = _Shrinkage(per_lack=1.0, most=0.05)
"""For the travel. The usual tolerance on the rate leaves no more than this share."""


class SizedSpring(NamedTuple):
    """The outcome of one search within some bounds on the size."""

    best: Trial
    design: LeafDesign
    """Of the best trial, reviewed."""
    alternatives: Iterator[Trial]
    """The rest of that search, which runs only if it is asked for."""

    @property
    def failed_clearance(self) -> Check | None:
        """The check of the envelope, if it fails."""
        return Feedback.of(self.design.failures).clearance

    @property
    def lack(self) -> float:
        """The clearance that is lacking, in mm. It is infinite for a spring that fails its duty, and so is no fit."""
        if self.best.misses_a_limit:
            return np.inf
        return self.failed_clearance.deficit if self.failed_clearance else 0.0


def reviewed(trial: Trial, review: Review) -> LeafDesign:
    """Describe a trial's spring, and check its fatigue and its clearance."""
    return review(describe(trial.assessment, trial.candidate))


def _sized_within(duty: LeafDuty, bounds: SizeBounds, review: Review) -> SizedSpring:
    """Search within ``bounds``. The usual proportions are given up only if others come nearer to the limits."""
    problem = Problem(duty, constraints_of(duty), bounds)
    trials = search(problem)
    best = next(trials)
    has_proportions_to_give = bounds.keeps_usual_proportions and (duty.sizes_cam or not duty.geometry.width)
    if best.misses_a_limit and has_proportions_to_give:
        unusual_trials = search(replace(problem, size_bounds=replace(bounds, keeps_usual_proportions=False)))
        with suppress(UnworkableCandidateError):
            unusual = next(unusual_trials)
            if unusual.rank < best.rank:
                best = unusual
                trials = unusual_trials
    # A spring may yet prove not to go with the spec's placement, or collapse on a part of its curve that is new.
    with rejecting_candidate_on(SpecError, InfeasibleError):
        return SizedSpring(best, reviewed(best, review), trials)


def _tighter_bounds(duty: LeafDuty, sized: SizedSpring) -> dict[str, float]:
    """Return a tighter bound on each size that can gain clearance, by its name in ``SizeBounds``."""
    retreat = sized.failed_clearance.retreat if sized.failed_clearance else None
    is_beside = retreat is not None and abs(retreat[2]) > _SIDEWAYS
    section = sized.best.variables.values(sized.best.vector).section
    bounds = {}
    if (is_beside or retreat is None) and not duty.geometry.width:
        bounds["width"] = _NARROWING.of(section.width.item(), sized.lack)
    if not is_beside:
        bounds["height"] = _LOWERING.of(section.height.item(), sized.lack)
        bounds["travel"] = _STIFFENING.of(sized.best.surrogate_travel, sized.lack)
    return bounds


def _better_fits(duty: LeafDuty, sized: SizedSpring, review: Review) -> list[SizedSpring]:
    """Tighten one bound at a time, until a spring fits. If none of them gains clearance, tighten all at once."""
    better: list[SizedSpring] = []

    def attempt(changes: dict[str, float]) -> None:
        """Size within the changed bounds, and keep the spring if it lacks less."""
        bounds = replace(sized.best.problem.size_bounds, keeps_usual_proportions=False, **changes)
        with suppress(UnworkableCandidateError):
            other = _sized_within(duty, bounds, review)
            if other.lack < sized.lack:
                better.append(other)

    tighter = _tighter_bounds(duty, sized)
    for name, bound in tighter.items():
        attempt({name: bound})
        if better and not better[-1].lack:
            break
    if not better and len(tighter) > 1:
        attempt(tighter)
    return better


def sized_to_fit(duty: LeafDuty, review: Review, bounds: SizeBounds) -> SizedSpring:
    """Return the lightest spring within ``bounds`` that fits its envelope, or else the one that comes nearest."""
    sized = _sized_within(duty, bounds, review)
    for _ in range(_MOST_FITTINGS):
        may_be_made_to_fit = 0 < sized.lack < np.inf
        better = _better_fits(duty, sized, review) if may_be_made_to_fit else []
        if not better:
            break
        sized = min(better, key=lambda other: (other.lack, other.design.performance.mass))
    return sized
