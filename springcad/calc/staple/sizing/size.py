"""Sizing a staple. The refined method takes the lightest candidate that the true mechanics pass.

The estimate ranks every candidate. The lightest that might pass is analysed, and what that shows corrects the
estimates of its neighbours, so that few need analysing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from math import ceil, log2
from operator import itemgetter

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.cures import BoundError, with_bound
from springcad.calc.numerics import bisect, secant
from springcad.calc.review import Review, waived
from springcad.calc.search import Feedback, lightest
from springcad.calc.staple.assessment import StapleAssessment
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.making import first_shape, strengthen
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.results import StapleDesign, assess, with_spread_warning
from springcad.calc.staple.sizing.candidates import Candidates, candidate_sets
from springcad.calc.staple.sizing.classic import MET_WITHIN, passes
from springcad.calc.staple.sizing.estimate import Behaviour, allowances, rate_window, softness, violations
from springcad.calc.staple.sizing.ranking import Ranking
from springcad.calc.staple.steps import pass_steps, search_steps
from springcad.calc.staple.tolerances import checked, stiffness
from springcad.calc.verdict import Findings
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.staple import StapleSpec

# These are all our own choices.
_MOST_ANALYSES, _ANALYSES_PER_DESIGN = 60, 6  # the budget of one set of candidates, and more for each alternative
_RESERVE = 15  # analyses: the estimates' margin fades over this many, and the last so many have none
_NEAREST, _NEAREST_TRIES = 4, 16  # when none passes: the candidates to compare, and the tries to find them
_MOST_TUNINGS, _TUNED_WITHIN = 8, 0.003  # of the secant method on the softness
_FIRST_SLOPE, _SLOPES = 2.5, (0.3, 6)  # of the softness: compliance goes as the arm² to arm³; bounds against noise
_CENTRING_SLOPE = 2.3  # that slope, for the first guess at a design nearer the rate asked for
_CENTRING_COST = 0.005  # the share of its mass that such a design may gain; a looser limit may add as much
_RATE_GRAIN = 0.012  # the share of the rate to which its window is halved, which leaves the mass within 0.5 %
_KEEP_DETAILS = 0.06  # this near the answer the tip and the eye are kept, so that their rounding adds no noise
_UNLISTED_GRAIN = 0.01  # with no stock list, designs whose masses differ by less than this share count as one
_NO_PASS = Notice(
    WarningCode.PUBLISHED_METHOD_MISSES,
    "No pass of the published method meets its own limits with these sizes and this stock. This is the nearest.",
)
_NO_ALLOWANCE = Notice(
    WarningCode.NO_ALLOWANCE,
    "This design passes, but without the allowance that sizing usually keeps for the error of its model. "
    "Confirm it with springcad verify.",
)


def _behaviour(mechanics: StapleMechanics, with_buckling: bool = True) -> Behaviour:
    corners = checked(mechanics)
    soft, stiff = corners.softest, corners.stiffest
    # Past the closing load nothing moves, so the search is shown how far short that falls.
    overload, stiff_overload = (each.max_load / (each.closing_load or each.max_load) for each in (soft, stiff))
    return Behaviour(
        span=stiff.shape.span,
        eye_diameter=stiff.shape.eye_diameter,
        max_load=mechanics.max_load,
        stiffness=stiffness(mechanics),
        travel=stiff.travel[1] * stiff_overload - stiff.travel[0],
        deflection=soft.travel[1] * overload,
        stress=max(soft.max_stress * overload, soft.eye_stress),
        buckling_load=soft.buckling_load if with_buckling else np.inf,
        mass=mechanics.mass,
    )


def _keeps_allowances(mechanics: StapleMechanics) -> bool:
    return bool(np.max(violations(mechanics.duty, _behaviour(mechanics))) <= 0)


def _overload(duty: StapleDuty, found: Behaviour, checks: Sequence[Check]) -> float:
    """The worst of the violations that go with the load."""
    fatigue = Feedback.of(checks).fatigue
    return float(max(*violations(duty, found)[:2], np.log(fatigue.utilisation) if fatigue else -np.inf))


def _soft_end(duty: StapleDuty) -> float:
    """The share of the rate's window that tuning can aim at and not overshoot."""
    return min(2 * _TUNED_WITHIN / rate_window(duty) - 1, 0.0)


def _tune(candidate: Candidates, start: float, share: float = 1.0) -> tuple[StapleMechanics, float]:
    """Analyse one candidate, moving its tuned sizes by the secant method until they suit the duty.

    ``share`` is how much of the rate's window it may use.
    """
    duty = candidate.duty
    low, high = (float(bound[0]) for bound in candidate.softening_range())
    within = min(_TUNED_WITHIN, rate_window(duty) / 2)
    # The target lies just on the good side: softer than the stiffest allowed, or stiffer than the softest that holds.
    target = within if duty.rate and share else 0 if duty.rate else -within
    trials: list[tuple[float, StapleMechanics, float]] = []

    def residual(amount: float) -> float:
        shape = first_shape(duty, *(float(size[0]) for size in candidate.softened(amount, rounded=True).sizes))
        if trials and trials[-1][0] < _KEEP_DETAILS and "height" not in candidate.tuned:
            last = trials[-1][1].shape
            shape = replace(shape, tip_height=last.tip_height, eye_diameter=last.eye_diameter)
        mechanics = strengthen(duty, shape)
        error = float(softness(duty, _behaviour(mechanics, not duty.rate), share)) - target if candidate.tuned else 0
        trials.append((abs(error), mechanics, amount))
        return error

    iterates = secant(residual, start, _FIRST_SLOPE, lambda slope, _: float(np.clip(slope, *_SLOPES)), (low, high))
    for amount, error in islice(iterates, _MOST_TUNINGS):
        if abs(error) <= within or amount == (low if error > 0 else high):
            break
    return min(trials, key=itemgetter(0))[1:]


class StapleSearch:
    """One set of candidates. ``budget`` is how many of them may be analysed in the search for one that passes."""

    def __init__(self, candidates: Candidates, review: Review, budget: int) -> None:
        self._candidates, self._review, self._budget = candidates, review, budget
        self._duty, self._ranking = candidates.duty, Ranking(candidates)
        self._failed: list[tuple[float, StapleMechanics]] = []
        self.refusals: list[SpecError | InfeasibleError] = []

    def _design(self, mechanics: StapleMechanics) -> StapleDesign:
        return self._review(assess(mechanics, search_steps(mechanics, allowances(self._duty))))

    def _retuned(self, candidate: Candidates, amount: float, share: float) -> StapleMechanics | None:
        """The same section at that share of the rate's window, from the ``amount`` at its stiff end."""
        try:
            return _tune(candidate, amount + (1 - share) * rate_window(self._duty) / _CENTRING_SLOPE, share)[0]
        except (SpecError, InfeasibleError):
            return None

    def _if_good(self, mechanics: StapleMechanics | None, heaviest: float = np.inf) -> StapleDesign | None:
        if not (mechanics and mechanics.mass <= heaviest and _keeps_allowances(mechanics)):
            return None
        return design if (design := self._design(mechanics)).passed else None

    def _centred(self, candidate: Candidates, amount: float, stiffest: StapleDesign) -> StapleDesign:
        """The same section at the rate asked for, or half way there, if that passes too."""
        heaviest = (1 + _CENTRING_COST) * stiffest.performance.mass
        for share in (0.0, 0.5) if candidate.tuned and self._duty.has_rate else ():
            if design := self._if_good(self._retuned(candidate, amount, share), heaviest):
                return design
        return stiffest

    def _stiffened(self, candidate: Candidates, amount: float, softest: StapleDesign) -> StapleDesign:
        """The lightest that passes between the window's soft end, which does, and its stiff end, which does not."""
        designs = [softest]

        def holds(share: float) -> bool:
            if design := self._if_good(self._retuned(candidate, amount, share)):
                designs.append(design)
            return bool(design)

        bisect(holds, _soft_end(self._duty), 1.0, ceil(log2(2 * rate_window(self._duty) / _RATE_GRAIN)))
        return min(designs, key=lambda design: design.performance.mass)

    def _analyse(self, index: int) -> StapleDesign | None:
        candidate, ranking, duty = self._candidates.pick(index), self._ranking, self._duty
        self._budget -= 1
        try:
            mechanics, amount = _tune(candidate, ranking.softening(index))
        except (SpecError, InfeasibleError) as refusal:
            self.refusals.append(refusal)
            ranking.reject(index)
            return None
        is_within, found = _keeps_allowances(mechanics), _behaviour(mechanics)
        checks_tell_more = duty.spec.fatigue or duty.spec.envelope or StapleAssessment(mechanics).cases.others
        design = self._design(mechanics) if is_within or checks_tell_more else None
        checks, best = design.checks if design else (), None
        may_ease = candidate.tuned and duty.travel_sets_load and _overload(duty, found, checks) > 0
        if design and design.passed and is_within:
            best = self._centred(candidate, amount, design)
        elif may_ease and (soft := self._retuned(candidate, amount, _soft_end(duty))):
            eased, eased_checks = _behaviour(soft), self._design(soft).checks if duty.spec.fatigue else checks
            if _overload(duty, eased, eased_checks) < _overload(duty, found, checks):
                buckling_load = eased.buckling_load * found.max_load / eased.max_load
                found = replace(found, stress=eased.stress, buckling_load=buckling_load)
                mechanics, checks = soft, eased_checks
                best = (softest := self._if_good(soft)) and self._stiffened(candidate, amount, softest)
        violation = ranking.learn(index, amount, found, checks)
        if not best:
            self._failed.append((violation, mechanics))
        return best

    def passing(self, extra: int = 0, known: StapleDesign | None = None) -> Iterator[StapleDesign]:
        """The designs that keep every allowance, lightest first.

        The ``extra`` budget comes after the first, which is therefore the same however many are wanted. ``known``
        was found another way.
        """
        found = [known] if known else []
        grain, floor = 0 if self._duty.stock.thicknesses.values else _UNLISTED_GRAIN, 0.0
        while True:
            # As the budget runs out, only candidates that are likely to pass are worth an analysis.
            margin_share = min(max(self._budget / _RESERVE - 1, 0), 1)
            likely = self._ranking.lightest_likely(margin_share, is_wary=bool(found)) if self._budget > 0 else None
            while found and (likely is None or found[0].performance.mass <= likely[1] * (1 + grain)):
                floor = found[0].performance.mass if grain else 0
                yield found.pop(0)
                self._budget, extra = self._budget + extra, 0
            if likely is None:
                return
            if (design := self._analyse(likely[0])) and design.performance.mass >= floor:
                found = sorted([*found, design], key=lambda design: design.performance.mass)

    def nearest(self, wanted: int, count: int = _NEAREST) -> Iterator[tuple[float, StapleDesign]]:
        """The few that come nearest, each with its total violation, for when none passes with its allowances.

        Should one pass after all, the estimates misled, and the search for the ``wanted`` lightest goes on from there.
        """
        analysed = len(self._failed)
        for tries in range(_NEAREST_TRIES):
            index = self._ranking.least_violating(roomy=tries >= _NEAREST_TRIES // 2 and not self._failed)
            if index is None or len(self._failed) >= analysed + count:
                break
            if design := self._analyse(index):
                yield from ((0.0, each) for each in islice(self.passing(known=design), wanted))
                return
        for violation, mechanics in sorted(self._failed, key=itemgetter(0))[:count]:
            yield violation, self._design(mechanics)


def _refined(duty: StapleDuty, count: int, review: Review) -> list[StapleDesign]:
    """Up to ``count`` designs that pass, or else the one that comes nearest."""
    searches = []
    for candidates in candidate_sets(duty):
        searches.append(StapleSearch(candidates, review, _MOST_ANALYSES))
        if designs := list(islice(searches[-1].passing(_ANALYSES_PER_DESIGN * (count - 1)), count)):
            return designs
    ranked = sorted(chain(*(search.nearest(count) for search in searches)), key=itemgetter(0))
    nearest = [design for _, design in ranked]
    if not nearest:
        raise next(chain.from_iterable(search.refusals for search in searches))
    passing = sorted((design for design in nearest if design.passed), key=lambda design: design.performance.mass)
    return [
        design.with_findings(search=Findings(warnings=(_NO_ALLOWANCE,)))
        if design.passed and not _keeps_allowances(design.mechanics)
        else design
        for design in lightest(passing or nearest[:1], count)
    ]


def _designs(duty: StapleDuty, count: int, review: Review) -> list[StapleDesign]:
    if duty.spec.method == "classic":
        trials = passes(duty)
        design = assess(strengthen(duty, trials[-1].shape), pass_steps(duty, trials))
        is_met = duty.is_given or trials[-1].violation <= MET_WITHIN
        return [review(design if is_met else design.with_findings(search=Findings(warnings=(_NO_PASS,))))]
    if not duty.is_given:
        return _refined(duty, count, review)
    span, thickness, height = filter(None, (duty.given.span, duty.given.thickness, duty.given.height))
    return [review(assess(strengthen(duty, first_shape(duty, span, thickness, height, duty.given_arm(height)))))]


def _any_design(spec: StapleSpec) -> StapleDesign:
    """The first that can be drawn, pass or fail. A spec that makes no plate is refused."""
    duty = StapleDuty.of(spec)
    if spec.method == "classic" or duty.is_given:
        return _designs(duty, 1, waived)[0]
    refusals = []
    for candidates in candidate_sets(duty):
        search = StapleSearch(candidates, waived, 0)
        for _, design in search.nearest(1, 1):
            return design
        refusals += search.refusals
    raise refusals[0]


def size(spec: StapleSpec, count: int, review: Review) -> list[StapleDesign]:
    """One to ``count`` designs, the best first."""
    try:
        return list(map(with_spread_warning, _designs(StapleDuty.of(spec), count, review)))
    except BoundError as error:
        raise with_bound(error, spec, _any_design) from None
