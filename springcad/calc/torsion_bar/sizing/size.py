"""Choosing a torsion bar: by the published method, or as the best of the search's candidates that passes its review."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from springcad.calc.cures import BoundError, with_bound
from springcad.calc.review import Review, waived
from springcad.calc.search import MISS_DECIMALS, lightest, shortfall
from springcad.calc.torsion_bar.assessment import BarAssessment
from springcad.calc.torsion_bar.assumptions import with_assumptions
from springcad.calc.torsion_bar.checks import LENGTH_IN_HULL, flank_checks, shear_yield_checks
from springcad.calc.torsion_bar.duty import BarDuty, duty_of
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.design import describe
from springcad.calc.torsion_bar.results.presetting import core_ratio
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.sizing.published import PublishedSizing
from springcad.calc.torsion_bar.sizing.search import BarCandidate, BarSearch, violations
from springcad.calc.torsion_bar.steps import with_steps
from springcad.calc.verdict import Findings, failures, passes
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.torsion_bar import TorsionBarSpec

_REVIEWED_IN_FULL = 60
"""This many of the best passing candidates are all reviewed. Our own choice, for speed."""

_REVIEWED_BEYOND = 20
"""Of the other passing candidates, a spread of this many is reviewed. Our own choice, for speed."""

_REVIEWED_FAILING = 5
"""Where no candidate passes, this many of the nearest are reviewed. Our own choice, for speed."""

_TRAVEL_DECIMALS = 6
"""Bump travels that agree to this many decimals of a millimetre tie, and mass decides."""


class _Preference(NamedTuple):
    """A spring's place in the order of merit. The least is the best, field by field."""

    negative_travel: float
    """Minus the bump travel, where the most is wanted; otherwise zero."""
    mass: float


def _design(duty: BarDuty, assessment: BarAssessment) -> BarDesign:
    """The whole design of an assessed spring, with its steps and assumptions."""
    return with_assumptions(duty, with_steps(describe(duty, assessment)))


def _preference(duty: BarDuty, candidate: BarMechanics) -> _Preference:
    """Rank a spring: lightest first, but most bump travel first where the spec fixes the length and not the travel."""
    if duty.follows_stress and duty.spec.has_length and isinstance(candidate.loading, WheelLoading):
        return _Preference(-round(candidate.loading.bump_travel, _TRAVEL_DECIMALS), candidate.spring.mass)
    return _Preference(0.0, candidate.spring.mass)


def _miss(duty: BarDuty, candidate: BarCandidate) -> float:
    """The sum of the shares by which a candidate fails its checks."""
    return round(sum(max(each, 0) for each in violations(duty, candidate.checks)), MISS_DECIMALS)


def _can_be_preset(duty: BarDuty, candidate: BarCandidate) -> bool:
    """Whether a candidate's bar takes the presetting torque that the spec may give."""
    try:
        return bool(core_ratio(duty, candidate.spring.bar))
    except SpecError:
        return False


def _reviewed(duty: BarDuty, shortlist: list[BarCandidate], count: int, review: Review) -> list[BarDesign]:
    """The best designs of different diameters, or else the nearest."""

    def reviewed() -> Iterator[BarDesign]:
        """Review the shortlist in order, and skip any diameter that has passed already."""
        taken: set[float] = set()
        for candidate in shortlist:
            if candidate.spring.bar.section.diameter not in taken:
                design = review(_design(duty, candidate.assessment))
                if design.passed:
                    taken.add(design.dimensions.diameter)
                yield design

    return sorted(lightest(reviewed(), count), key=lambda design: _preference(duty, design.mechanics))


def _presettable(duty: BarDuty, candidates: list[BarCandidate]) -> list[BarCandidate]:
    """The candidates that can be preset as the spec asks; or else the first, whose refusal has the cure."""
    return [one for one in candidates if _can_be_preset(duty, one)] or candidates[:1]


def _choose(duty: BarDuty, candidates: list[BarCandidate], count: int, review: Review) -> list[BarDesign]:
    """Review the candidates from the best down, and return up to ``count`` designs.

    Beyond the first few, only a spread is reviewed. If the best design is one of that spread, the gap before it is too.
    """
    passing = [one for one in candidates if passes(one.checks)]
    if not passing:
        by_miss = sorted(candidates, key=lambda one: (_miss(duty, one), _preference(duty, one.assessment.nominal)))
        return _reviewed(duty, _presettable(duty, by_miss[:_REVIEWED_FAILING]), count, review)
    passing = _presettable(duty, sorted(passing, key=lambda one: _preference(duty, one.assessment.nominal)))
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
    """Size by the spec's method. Unless it names a layout, two shafts are tried only if no single bar will do."""
    duty = duty_of(spec)
    if spec.method == "classic":
        return [review(_design(duty, PublishedSizing(duty).size(duty)))]
    search = BarSearch(duty)
    is_given = spec.geometry.diameter and spec.has_length

    def choose(candidates: list[BarCandidate]) -> list[BarDesign]:
        """The best of these candidates. A spring that is given in full needs no choosing."""
        if is_given and len(candidates) == 1:
            return [review(_design(duty, candidates[0].assessment))]
        return _choose(duty, candidates, count, review)

    candidates = search.candidates(two_shafts=spec.layout == "two_shaft")
    designs = choose(candidates)
    is_too_long = any(check.name == LENGTH_IN_HULL for one in candidates for check in failures(one.checks))
    is_boxed = spec.envelope and spec.envelope.box and not is_given
    if designs[0].passed or spec.layout or spec.geometry.overall_length or not (is_too_long or is_boxed):
        return designs
    with suppress(SpecError, InfeasibleError):  # If no spring of two shafts can be made, the single bar stands.
        paired = choose(search.candidates(two_shafts=True))
        if paired[0].passed or (is_too_long and (is_given or shortfall(paired[0]) < shortfall(designs[0]))):
            return paired
    return designs


def _finished(design: BarDesign) -> BarDesign:
    """The design with the checks that do not steer its sizing."""
    assert isinstance(design.assessment, BarAssessment)
    flanks = flank_checks(design.assessment, of_given_heads=True)
    return design.with_findings(finishing=Findings((*flanks, *shear_yield_checks(design.assessment.duty))))


def size(spec: TorsionBarSpec, count: int, review: Review) -> list[BarDesign]:
    """Size a torsion bar: up to ``count`` designs, the best first. A refusal of a size names the nearest that works."""
    try:
        return [_finished(design) for design in _size(spec, count, review)]
    except BoundError as error:
        raise with_bound(error, spec, lambda other: _size(other, 1, waived)) from None
