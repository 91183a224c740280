"""The entry point of leaf sizing. A spring that is given is only checked, and any other is searched for."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.classic import classic_candidate
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.results.capacity import at_capacity
from springcad.calc.leaf.results.design import describe
from springcad.calc.leaf.results.finishing import finished
from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.sizing.envelope import reviewed, sized_to_fit
from springcad.calc.leaf.sizing.refusal import UnworkableCandidateError, refuse_if_hopeless, rejecting_candidate_on
from springcad.calc.review import Review
from springcad.calc.search import lightest
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.leaf.spec import LeafSpec

_SECTIONS_PER_DESIGN = 4
"""The most further sections that are refined for each design that is asked for. Not all can be made to pass."""


def _searched_designs(duty: LeafDuty, count: int, review: Review) -> Iterator[LeafDesign]:
    """Yield the best design and, if it passes, heavier ones that keep their allowances. All are reviewed."""
    refuse_if_hopeless(duty)
    try:
        sized = sized_to_fit(duty, review)
    except UnworkableCandidateError as rejection:
        raise rejection.reason from None
    yield sized.design
    if sized.design.passed:
        for trial in islice(sized.alternatives, _SECTIONS_PER_DESIGN * count):
            if not trial.violation and trial.mass >= sized.best.mass:
                yield reviewed(trial, review)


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


def size(spec: LeafSpec, count: int, review: Review) -> list[LeafDesign]:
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
            if published.passed:
                return [finished(published)]
    return [finished(design) for design in lightest(_searched_designs(duty, count, review), count)]
