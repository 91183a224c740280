"""Sizing a staple: by the published passes, by the refined search, or not at all where its main sizes are given."""

from itertools import chain, islice
from operator import attrgetter

from springcad.calc.cures import BoundError, with_bound
from springcad.calc.review import Review, waived
from springcad.calc.search import lightest
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.making import first_shape, strengthen
from springcad.calc.staple.results import StapleDesign, assess, with_spread_warning
from springcad.calc.staple.sizing.candidates import candidate_sets
from springcad.calc.staple.sizing.classic import MET_WITHIN, passes
from springcad.calc.staple.sizing.search import StapleSearch
from springcad.calc.staple.sizing.tuning import keeps_allowances
from springcad.calc.staple.steps import pass_steps
from springcad.calc.verdict import Findings
from springcad.calc.warnings import Notice, WarningCode
from springcad.spec.staple import StapleSpec

_MOST_ANALYSES = 60
"""The analyses that the search of one set of candidates may take to find its first design. Our own choice."""

_ANALYSES_PER_DESIGN = 6
"""The further analyses that it may take for each alternative that is asked for. Our own choice."""

_NO_PASS = Notice(
    WarningCode.PUBLISHED_METHOD_MISSES,
    "No pass of the published method meets its own limits with these sizes and this stock. This is the nearest.",
)
"""The warning for classic sizing that ends on its nearest pass."""

_NO_ALLOWANCE = Notice(
    WarningCode.NO_ALLOWANCE,
    "This design passes, but without the allowance that sizing usually keeps for the error of its model. "
    "Confirm it with springcad verify.",
)
"""The warning for a design that passes only inside sizing's allowance."""


def _refined(duty: StapleDuty, count: int, review: Review) -> list[StapleDesign]:
    """Up to ``count`` designs that pass, or else the one that comes nearest."""
    searches = []
    for candidates in candidate_sets(duty):
        search = StapleSearch(candidates, review, _MOST_ANALYSES)
        searches.append(search)
        designs = list(islice(search.passing(_ANALYSES_PER_DESIGN * (count - 1)), count))
        if designs:
            return designs
    misses = [miss for search in searches for miss in search.nearest(count)]
    nearest = [miss.design for miss in sorted(misses, key=attrgetter("violation"))]
    if not nearest:
        raise next(chain.from_iterable(search.refusals for search in searches))
    passing = sorted((design for design in nearest if design.passed), key=lambda design: design.performance.mass)
    return [
        design.with_findings(search=Findings(warnings=(_NO_ALLOWANCE,)))
        if design.passed and not keeps_allowances(design.mechanics)
        else design
        for design in lightest(passing or nearest[:1], count)
    ]


def _designs(duty: StapleDuty, count: int, review: Review) -> list[StapleDesign]:
    """Up to ``count`` designs by the spec's method, the best first."""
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
    """The first design that can be drawn, pass or fail. A spec that makes no plate is refused."""
    duty = StapleDuty.of(spec)
    if spec.method == "classic" or duty.is_given:
        return _designs(duty, 1, waived)[0]
    refusals = []
    for candidates in candidate_sets(duty):
        search = StapleSearch(candidates, waived, budget=0)
        for miss in search.nearest(wanted=1, count=1):
            return miss.design
        refusals += search.refusals
    raise refusals[0]


def size(spec: StapleSpec, count: int, review: Review) -> list[StapleDesign]:
    """Size a staple: one to ``count`` designs, the best first. A refusal of a size names the nearest that works."""
    try:
        return list(map(with_spread_warning, _designs(StapleDuty.of(spec), count, review)))
    except BoundError as error:
        raise with_bound(error, spec, _any_design) from None
