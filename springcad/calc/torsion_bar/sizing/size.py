"""Choosing a torsion bar."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np

from springcad.calc.cures import BoundError, with_bound
from springcad.calc.review import Review, waived
from springcad.calc.search import MISS_DECIMALS, lightest, shortfall
from springcad.calc.torsion_bar.assessment import BarAssessment
from springcad.calc.torsion_bar.assumptions import with_assumptions
from springcad.calc.torsion_bar.checks import LENGTH_IN_HULL
from springcad.calc.torsion_bar.duty import BarDuty, duty_of
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.design import describe
from springcad.calc.torsion_bar.results.presetting import core_ratio
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.sizing.published import PublishedSizing
from springcad.calc.torsion_bar.sizing.search import BarCandidate, BarSearch, violations
from springcad.calc.torsion_bar.steps import with_steps
from springcad.calc.verdict import failures, passes
from springcad.errors import SpecError, SpringcadError
from springcad.spec.torsion_bar import TorsionBarSpec

_REVIEWED_IN_FULL, _REVIEWED_BEYOND = 60, 20  # Of passing candidates, the best and a spread, for speed.
_REVIEWED_FAILING = 5  # Of the nearest, where none passes; likewise.
_TRAVEL_DECIMALS = 6  # Travels that agree to these tie, and mass decides.


def _design(duty: BarDuty, assessment: BarAssessment) -> BarDesign:
    return with_assumptions(duty, with_steps(describe(duty, assessment)))


def _order(duty: BarDuty, candidate: BarMechanics) -> tuple[float, float]:
    """Lightest first; but most bump travel first where the spec fixes the length and leaves the travel open."""
    if duty.follows_stress and duty.spec.has_length and isinstance(candidate.loading, WheelLoading):
        return -round(candidate.loading.bump_travel, _TRAVEL_DECIMALS), candidate.spring.mass
    return 0.0, candidate.spring.mass


def _miss(duty: BarDuty, candidate: BarCandidate) -> float:
    return round(sum(max(each, 0) for each in violations(duty, candidate.checks)), MISS_DECIMALS)


def _can_be_preset(duty: BarDuty, candidate: BarCandidate) -> bool:
    try:
        return bool(core_ratio(duty, candidate.spring.bar))
    except SpecError:
        return False


def _reviewed(duty: BarDuty, shortlist: list[BarCandidate], count: int, review: Review) -> list[BarDesign]:
    """The best designs of different diameters, or else the nearest."""

    def reviewed() -> Iterator[BarDesign]:
        taken: set[float] = set()
        for candidate in shortlist:
            if candidate.spring.bar.section.diameter not in taken:
                design = review(_design(duty, candidate.assessment))
                if design.passed:
                    taken.add(design.dimensions.diameter)
                yield design

    return sorted(lightest(reviewed(), count), key=lambda design: _order(duty, design.mechanics))


def _presettable(duty: BarDuty, candidates: list[BarCandidate]) -> list[BarCandidate]:
    """Or else the first, whose refusal has the cure."""
    return [one for one in candidates if _can_be_preset(duty, one)] or candidates[:1]


def _choose(duty: BarDuty, candidates: list[BarCandidate], count: int, review: Review) -> list[BarDesign]:
    """Beyond the first few, a spread is reviewed; and then the gap before the best of it."""
    passing = [one for one in candidates if passes(one.checks)]
    if not passing:
        nearest = sorted(candidates, key=lambda one: (_miss(duty, one), _order(duty, one.assessment.nominal)))[
            :_REVIEWED_FAILING
        ]
        return _reviewed(duty, _presettable(duty, nearest), count, review)
    passing = _presettable(duty, sorted(passing, key=lambda one: _order(duty, one.assessment.nominal)))
    beyond = passing[_REVIEWED_IN_FULL:]
    spread = np.unique(np.geomspace(1, len(beyond), _REVIEWED_BEYOND).astype(int)) - 1 if beyond else []
    designs = _reviewed(duty, passing[:_REVIEWED_IN_FULL] + [beyond[index] for index in spread], count, review)
    for before, index in pairwise(spread):
        if designs[0].passed and designs[0].assessment is beyond[index].assessment:
            gap = beyond[before + 1 : index : (index - before) // _REVIEWED_BEYOND + 1]
            chosen = [one for design in designs for one in passing if one.assessment is design.assessment]
            return _reviewed(duty, gap + chosen, count, review)
    return designs


def _size(spec: TorsionBarSpec, count: int, review: Review) -> list[BarDesign]:
    """Two shafts are tried only if no single bar will do."""
    duty = duty_of(spec)
    if spec.method == "classic":
        return [review(_design(duty, PublishedSizing(duty).size(duty)))]
    search = BarSearch(duty)
    is_given = spec.geometry.diameter and spec.has_length

    def choose(candidates: list[BarCandidate]) -> list[BarDesign]:
        if is_given and len(candidates) == 1:
            return [review(_design(duty, candidates[0].assessment))]
        return _choose(duty, candidates, count, review)

    candidates = search.candidates(spec.layout == "two_shaft")
    designs = choose(candidates)
    is_too_long = any(check.name == LENGTH_IN_HULL for one in candidates for check in failures(one.checks))
    is_boxed = spec.envelope and spec.envelope.box and not is_given
    if designs[0].passed or spec.layout or spec.geometry.overall_length or not (is_too_long or is_boxed):
        return designs
    with suppress(SpringcadError):
        paired = choose(search.candidates(two_shafts=True))
        if paired[0].passed or (is_too_long and (is_given or shortfall(paired[0]) < shortfall(designs[0]))):
            return paired
    return designs


def size(spec: TorsionBarSpec, count: int, review: Review) -> list[BarDesign]:
    """Up to ``count`` designs, the best first."""
    try:
        return _size(spec, count, review)
    except BoundError as error:
        raise with_bound(error, spec, lambda other: _size(other, 1, waived)) from None
