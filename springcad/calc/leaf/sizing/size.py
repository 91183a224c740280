"""The entry point of leaf sizing. A spring that is given is only checked, and any other is searched for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.classic import classic_candidate
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.results.capacity import at_capacity
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.finishing import COLLAPSE_LOAD, finished
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.sizing.envelope import SizedSpring, reviewed, sized_to_fit
from springcad.calc.leaf.sizing.refusal import UnworkableCandidateError, refuse_if_hopeless, rejecting_candidate_on
from springcad.calc.leaf.sizing.rules import SizeBounds
from springcad.calc.review import Review
from springcad.calc.search import lightest
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.leaf.spec import LeafSpec

_SECTIONS_PER_DESIGN = 4
"""The most further sections that are refined for each design that is asked for. Not all can be made to pass."""
_MOST_STIFFENINGS = 4
"""The most times that a spring which collapses at a corner is sized again. Our own choice."""
_STIFFER = 0.97
"""The share of its travel that it keeps each time. Our own choice: a step within the usual tolerance on the rate."""


def _standing(duty: LeafDuty, review: Review) -> SizedSpring:
    """Return the best spring, finished. If its one fault is to collapse at a corner, size again with less travel.

    Only a finished design is solved at its corners on the nominal basis, so that no other search pays for this.
    """

    def within(bounds: SizeBounds) -> SizedSpring:
        """Size within those bounds, and finish the design."""
        sized = sized_to_fit(duty, review, bounds)
        return sized._replace(design=finished(sized.design))

    first = sized = within(SizeBounds())
    with suppress(UnworkableCandidateError):
        for _ in range(_MOST_STIFFENINGS):
            if [check.name for check in sized.design.failures] != [COLLAPSE_LOAD]:
                break
            sized = within(SizeBounds(travel=_STIFFER * sized.best.surrogate_travel))
    return sized if sized.design.passed else first


def _searched_designs(duty: LeafDuty, count: int, review: Review) -> Iterator[LeafDesign]:
    """Yield the best design and, if it passes, heavier ones that keep their allowances. All are reviewed."""
    refuse_if_hopeless(duty)
    try:
        sized = _standing(duty, review)
    except UnworkableCandidateError as rejection:
        raise rejection.reason from None
    yield sized.design
    if sized.design.passed:
        for trial in islice(sized.alternatives, _SECTIONS_PER_DESIGN * count):
            if not trial.violation and trial.mass >= sized.best.mass:
                design = reviewed(trial, review)
                yield finished(design) if design.passed else design


def _has_open_outline(duty: LeafDuty, candidate: LeafCandidate) -> bool:
    """Tell whether any leaf of a given section has a length or a parabola that sizing could choose."""
    for group, leaves in zip(duty.groups, candidate.groups, strict=True):
        is_graduated_main = group is duty.groups[0] and not duty.parabolic
        full_length = 1 + duty.full_length_leaves if is_graduated_main else 0
        if duty.sizes_outline(group) and len(leaves) > full_length:
            return True
    return False


def _checked(duty: LeafDuty, candidate: LeafCandidate, review: Review) -> LeafDesign:
    """Make one candidate as it stands, and review it."""
    candidate, mechanics = mount(duty, candidate)
    return review(describe(LeafAssessment(duty, mechanics), candidate))


def _size(spec: LeafSpec, count: int, review: Review) -> list[LeafDesign]:
    """Return up to ``count`` designs, the lightest first; one only if the spring is given or sized as published.

    A pack whose section and number of leaves are given keeps the published lengths if it passes with them.
    """
    if spec.load.max is None:
        return [finished(review(at_capacity(spec)))]
    duty = LeafDuty(spec)
    if spec.method == "classic" or duty.is_given:
        candidate = classic_candidate(duty)
        if spec.method == "classic" or not _has_open_outline(duty, candidate):
            return [finished(_checked(duty, candidate, review))]
        with suppress(UnworkableCandidateError), rejecting_candidate_on(SpecError, InfeasibleError):
            published = _checked(duty, candidate, review)
            if published.passed and (published := finished(published)).passed:
                return [published]
    return lightest(_searched_designs(duty, count, review), count)


def size(spec: LeafSpec, count: int, review: Review) -> list[LeafDesign]:
    """Size a leaf spring: up to ``count`` designs, the lightest first.

    A pack that collapses at a corner has no worst case to be judged at. It is shown at its nominal size, and fails.
    """
    try:
        return _size(spec, count, review)
    except InfeasibleError:
        if spec.limits.basis == "worst_case":
            nominal = spec.model_copy(update={"limits": spec.limits.model_copy(update={"basis": "nominal"})})
            with suppress(SpecError, InfeasibleError):
                (design,) = _size(nominal, 1, review)
                if any(check.name == COLLAPSE_LOAD for check in design.failures):
                    return [replace(design, spec=spec)]
        raise
