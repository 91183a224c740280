"""The refined search of one set of candidates, for the lightest that the true mechanics pass.

It is a best-first search on a surrogate with additive correction. The estimate ranks every candidate. The lightest that
might pass is analysed, and what that shows corrects the estimates of its neighbours, so that few need analysing. The
constants are our own choice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import ceil, log2
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.numerics import bisect
from springcad.calc.review import Review
from springcad.calc.search import Feedback
from springcad.calc.staple.assessment import StapleAssessment
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.results import StapleDesign, assess
from springcad.calc.staple.sizing.candidates import Candidates
from springcad.calc.staple.sizing.estimate import Behaviour, allowances, rate_window, violations
from springcad.calc.staple.sizing.ranking import Ranking
from springcad.calc.staple.sizing.tuning import behaviour_of, keeps_allowances, soft_end, tune
from springcad.calc.staple.steps import search_steps
from springcad.errors import InfeasibleError, SpecError

_RESERVE = 15
"""The estimates' margin fades over this many analyses, and the last so many of the budget have none."""

_NEAREST = 4
"""Where no candidate passes: how many of the nearest are analysed and compared."""

_NEAREST_TRIES = 16
"""Where no candidate passes: how many may be tried to find those, since some make no plate."""

_CENTRING_SHARES = (0.0, 0.5)
"""The places in the rate's window at which a passing section is tried again: the rate asked for, then half way to
it."""

_CENTRING_SLOPE = 2.3
"""The softness's slope, for the first guess at a design nearer the rate asked for."""

_CENTRING_COST = 0.005
"""The share of its mass that a design may gain by coming nearer the rate. A looser limit may add as much."""

_RATE_GRAIN = 0.012
"""The share of the rate down to which its window is bisected, which leaves the mass within 0.5 %."""

_UNLISTED_GRAIN = 0.01
"""With no stock list, designs whose masses differ by less than this share count as one."""


class NearMiss(NamedTuple):
    """A design that is shown because no candidate was found to pass with its allowances."""

    violation: float
    """The sum of the shares by which it lies outside its targets."""
    design: StapleDesign


class _FailedPlate(NamedTuple):
    """An analysed candidate that missed its targets."""

    violation: float
    mechanics: StapleMechanics


def _overload(duty: StapleDuty, found: Behaviour, checks: Sequence[Check]) -> float:
    """The worst of the violations that grow with the load: stress, buckling and fatigue."""
    fatigue = Feedback.of(checks).fatigue
    outside = violations(duty, found)
    return float(max(outside.stress, outside.buckling, np.log(fatigue.utilisation) if fatigue else -np.inf))


class StapleSearch:
    """The search of one set of candidates. ``budget`` is how many may be analysed to find one that passes."""

    def __init__(self, candidates: Candidates, review: Review, budget: int) -> None:
        self._candidates = candidates
        self._review = review
        self._budget = budget
        self._duty = candidates.duty
        self._ranking = Ranking(candidates)
        self._failed: list[_FailedPlate] = []
        self.refusals: list[SpecError | InfeasibleError] = []

    def _design(self, mechanics: StapleMechanics) -> StapleDesign:
        """The reviewed design of an analysed plate."""
        return self._review(assess(mechanics, search_steps(mechanics, allowances(self._duty))))

    def _retuned(self, candidate: Candidates, amount: float, share: float) -> StapleMechanics | None:
        """The same section at that share of the rate's window, from the ``amount`` at its stiff end."""
        try:
            start = amount + (1 - share) * rate_window(self._duty) / _CENTRING_SLOPE
            return tune(candidate, start, share).mechanics
        except (SpecError, InfeasibleError):
            return None

    def _if_good(self, mechanics: StapleMechanics | None, heaviest: float = np.inf) -> StapleDesign | None:
        """A plate's design, if it passes, keeps its allowances and is no heavier than ``heaviest``."""
        if not (mechanics and mechanics.mass <= heaviest and keeps_allowances(mechanics)):
            return None
        design = self._design(mechanics)
        return design if design.passed else None

    def _centred(self, candidate: Candidates, amount: float, stiffest: StapleDesign) -> StapleDesign:
        """The same section at the rate asked for, or half way there, if that passes too."""
        if not (candidate.tuned and self._duty.has_rate):
            return stiffest
        heaviest = (1 + _CENTRING_COST) * stiffest.performance.mass
        for share in _CENTRING_SHARES:
            design = self._if_good(self._retuned(candidate, amount, share), heaviest)
            if design:
                return design
        return stiffest

    def _stiffened(self, candidate: Candidates, amount: float, softest: StapleDesign) -> StapleDesign:
        """The lightest that passes between the window's soft end, which does, and its stiff end, which does not."""
        designs = [softest]

        def holds(share: float) -> bool:
            """Whether the section passes at that share of the window. If so, its design is kept."""
            design = self._if_good(self._retuned(candidate, amount, share))
            if design:
                designs.append(design)
            return bool(design)

        halvings = ceil(log2(2 * rate_window(self._duty) / _RATE_GRAIN))
        bisect(holds, soft_end(self._duty), 1.0, halvings)
        return min(designs, key=lambda design: design.performance.mass)

    def _analyse(self, index: int) -> StapleDesign | None:
        """Analyse one candidate, and correct the ranking by it. Returns its design if that passes."""
        candidate = self._candidates.pick(index)
        ranking = self._ranking
        duty = self._duty
        self._budget -= 1
        try:
            mechanics, amount, _ = tune(candidate, ranking.softening(index))
        except (SpecError, InfeasibleError) as refusal:
            self.refusals.append(refusal)
            ranking.reject(index)
            return None
        is_within = keeps_allowances(mechanics)
        found = behaviour_of(mechanics)
        is_bounded = duty.spec.envelope and duty.spec.envelope.has_bounds
        checks_tell_more = duty.spec.fatigue or is_bounded or StapleAssessment(mechanics).cases.others
        design = self._design(mechanics) if is_within or checks_tell_more else None
        checks = design.checks if design else ()

        best = None
        if design and design.passed and is_within:
            best = self._centred(candidate, amount, design)
        elif candidate.tuned and duty.travel_sets_load and _overload(duty, found, checks) > 0:
            # A softer spring reaches the same travel under less load, so try the soft end of the rate's window.
            soft = self._retuned(candidate, amount, soft_end(duty))
            if soft:
                eased = behaviour_of(soft)
                eased_checks = self._design(soft).checks if duty.spec.fatigue else checks
                if _overload(duty, eased, eased_checks) < _overload(duty, found, checks):
                    buckling_load = eased.buckling_load * found.max_load / eased.max_load
                    found = replace(found, stress=eased.stress, buckling_load=buckling_load)
                    mechanics = soft
                    checks = eased_checks
                    softest = self._if_good(soft)
                    best = self._stiffened(candidate, amount, softest) if softest else None

        violation = ranking.learn(index, amount, found, checks)
        if not best:
            self._failed.append(_FailedPlate(violation, mechanics))
        return best

    def passing(self, extra: int = 0, known: StapleDesign | None = None) -> Iterator[StapleDesign]:
        """The designs that keep every allowance, lightest first.

        The ``extra`` budget comes after the first, which is therefore the same however many are wanted. ``known``
        was found another way.
        """
        found = [known] if known else []
        grain = 0 if self._duty.stock.thicknesses.values else _UNLISTED_GRAIN
        floor = 0.0
        while True:
            # As the budget runs out, only candidates that are likely to pass are worth an analysis.
            margin_share = min(max(self._budget / _RESERVE - 1, 0), 1)
            likely = self._ranking.lightest_likely(margin_share, is_wary=bool(found)) if self._budget > 0 else None
            # A design is certain once no candidate that is left could be lighter.
            while found and (likely is None or found[0].performance.mass <= likely.least_mass * (1 + grain)):
                floor = found[0].performance.mass if grain else 0
                yield found.pop(0)
                self._budget += extra
                extra = 0
            if likely is None:
                return
            design = self._analyse(likely.number)
            if design and design.performance.mass >= floor:
                found = sorted([*found, design], key=lambda design: design.performance.mass)

    def nearest(self, wanted: int, count: int = _NEAREST) -> Iterator[NearMiss]:
        """The few that come nearest, each with its total violation, for when none passes with its allowances.

        Should one pass after all, the estimates misled, and the search for the ``wanted`` lightest goes on from there.
        """
        analysed = len(self._failed)
        for tries in range(_NEAREST_TRIES):
            index = self._ranking.least_violating(roomy=tries >= _NEAREST_TRIES // 2 and not self._failed)
            if index is None or len(self._failed) >= analysed + count:
                break
            design = self._analyse(index)
            if design:
                yield from (NearMiss(0.0, each) for each in islice(self.passing(known=design), wanted))
                return

        for failed in sorted(self._failed, key=attrgetter("violation"))[:count]:
            yield NearMiss(failed.violation, self._design(failed.mechanics))
