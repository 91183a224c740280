"""Sizing: a given spring is only checked, and any other is searched for until it fits its room."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.classic import classic_candidate
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.results.capacity import at_capacity
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.finishing import finished
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.sizing.problem import ALLOWANCE, Problem, Room
from springcad.calc.leaf.sizing.search import springs
from springcad.calc.leaf.sizing.sections import refuse_if_hopeless
from springcad.calc.leaf.sizing.trials import Trial
from springcad.calc.review import Review
from springcad.calc.search import Feedback, lightest
from springcad.errors import SpringcadError
from springcad.spec.leaf.spec import LeafSpec

# These are our own choice.
_SHRINKING = {"width": (1.4, 0.4), "height": (1.5, 0.25), "travel": (1.0, 0.05)}
"""What one try takes off each size: in mm for each mm of clearance that is lacking, and at most as a share."""
_LEAST_STEP, _FITTINGS = 0.02, 5  # the least such share, and the tries


class _Found(NamedTuple):
    best: Trial
    others: Iterator[Trial]
    design: LeafDesign

    @property
    def misfit(self) -> Check | None:
        return Feedback.of(self.design.failures).clearance

    @property
    def lack(self) -> float:
        """Of clearance. Infinite for a spring that fails its duty, since no room cures that."""
        if self.best.violation > ALLOWANCE:
            return np.inf
        return self.misfit.deficit if self.misfit else 0.0


def _find(duty: LeafDuty, room: Room, review: Review) -> _Found:
    """In the usual proportions, unless only others meet the targets."""
    best = next(others := springs(Problem(duty, room)))
    if best.violation > ALLOWANCE and room.is_usual and (duty.sizes_cam or not duty.geometry.width):
        with suppress(SpringcadError):
            if (other := next(unusual := springs(Problem(duty, replace(room, is_usual=False))))).rank < best.rank:
                best, others = other, unusual
    return _Found(best, others, review(describe(best.assessment, best.candidate)))


def _smaller(duty: LeafDuty, found: _Found, review: Review) -> Iterator[_Found]:
    """A narrower, a lower and a stiffer spring, until one fits; and if none gains room, one that is all three."""
    trial, retreat, gains = found.best, found.misfit and found.misfit.retreat, False
    is_sideways, bounds = retreat and abs(retreat[2]) > 0.5, {}
    may_narrow = (is_sideways or not retreat) and not duty.geometry.width
    for name in (*(["width"] if may_narrow else []), *([] if is_sideways else ["height", "travel"])):
        now = float(trial.model[name][0])
        bounds[name] = now * (1 - np.clip(_SHRINKING[name][0] * found.lack / now, _LEAST_STEP, _SHRINKING[name][1]))
    for number, changes in enumerate([*({name: bound} for name, bound in bounds.items()), bounds]):
        if number < len(bounds) or (len(bounds) > 1 and not gains):
            with suppress(SpringcadError):
                other = _find(duty, replace(trial.problem.room, is_usual=False, **changes), review)
                if other.lack < found.lack:
                    gains = True
                    yield other
                    if not other.lack:
                        return


def _designs(duty: LeafDuty, count: int, review: Review) -> Iterator[LeafDesign]:
    """Already reviewed."""
    refuse_if_hopeless(duty)
    found = _find(duty, Room(), review)
    for _ in range(_FITTINGS):
        if not (0 < found.lack < np.inf and (smaller := list(_smaller(duty, found, review)))):
            break
        found = min(smaller, key=lambda other: (other.lack, other.design.performance.mass))
    yield found.design
    for trial in islice(found.others, 4 * count * found.design.passed):
        if not trial.violation and trial.mass >= found.best.mass:
            yield review(describe(trial.assessment, trial.candidate))


def _has_open_outline(duty: LeafDuty, candidate: LeafCandidate) -> bool:
    fixed = [0 if duty.parabolic else 1 + duty.full_length_leaves, *[0] * len(candidate.groups)]
    groups = zip(duty.groups, candidate.groups, fixed, strict=False)
    return any(duty.sizes_outline(group) and len(leaves) > count for group, leaves, count in groups)


def size(spec: LeafSpec, count: int, review: Review) -> list[LeafDesign]:
    """Up to ``count`` designs, the lightest first; one only if the spring is given or sized as published.

    A pack whose section and number of leaves are given keeps the published lengths if it passes with them.
    """
    if spec.load.max is None:
        return [finished(review(at_capacity(spec)))]
    duty = LeafDuty(spec)
    if spec.method == "classic" or duty.is_given:
        candidate = classic_candidate(duty)
        is_final = spec.method == "classic" or not _has_open_outline(duty, candidate)
        with suppress(*(() if is_final else (SpringcadError,))):
            candidate, mechanics = mount(duty, candidate)
            published = review(describe(LeafAssessment(duty, mechanics), candidate))
            if is_final or published.passed:
                return [finished(published)]
    return list(map(finished, lightest(_designs(duty, count, review), count)))
