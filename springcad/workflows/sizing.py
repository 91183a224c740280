"""Sizing for any family, with the checks that they all share."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple, overload

from springcad.calc.assumptions import with_shared_assumptions
from springcad.calc.records import plain
from springcad.calc.results import Design
from springcad.calc.review import with_fatigue
from springcad.calc.strengths import with_strength_checks
from springcad.calc.verdict import Findings
from springcad.errors import SpecError
from springcad.families import FAMILIES
from springcad.fit.check import Checker
from springcad.spec.common import Envelope, Spec
from springcad.workflows.fit import with_clearance, with_whole_fit

if TYPE_CHECKING:
    from springcad.calc.leaf.results.records import LeafDesign
    from springcad.calc.staple.results import StapleDesign
    from springcad.calc.torsion_bar.results.records import BarDesign
    from springcad.spec.leaf.spec import LeafSpec
    from springcad.spec.staple import StapleSpec
    from springcad.spec.torsion_bar import TorsionBarSpec

MOST_ALTERNATIVES = 50
"""The most alternatives that may be asked for. Our own choice."""


def _size(spec: Spec, count: int) -> list[Design]:
    """Size a spec to at most ``count`` designs, the best first, each with the checks that all families share."""
    if not isinstance(spec, Spec) or type(spec) is Spec:
        raise SpecError(
            "spec", f"is a {type(spec).__name__}. Pass a family's spec, as load_spec or parse_spec returns."
        )
    family, envelope = FAMILIES[spec.kind], spec.envelope or Envelope()
    with closing(Checker(envelope)) as checker:
        designs = family.size(spec, count, lambda candidate: with_clearance(checker, with_fatigue(candidate)))
        designs = [with_whole_fit(checker, one) if spec.envelope else one for one in designs]
    for one in designs:
        family.placement(one)  # Raises if the spring does not reach its hard points.
    designs = [one.with_findings(idle_keys=Findings(warnings=tuple(family.idle_keys(one)))) for one in designs]
    return [with_shared_assumptions(with_strength_checks(one)) for one in designs]


@overload
def design(spec: StapleSpec) -> StapleDesign: ...
@overload
def design(spec: TorsionBarSpec) -> BarDesign: ...
@overload
def design(spec: LeafSpec) -> LeafDesign: ...
@overload
def design(spec: Spec) -> Design: ...
def design(spec: Spec) -> Design:
    """Size what the spec leaves out and check the result. A design that fails a check is returned, not raised."""
    return _size(spec, 1)[0]


class DesignWithAlternatives(NamedTuple):
    """What one search finds."""

    design: Design
    alternatives: list[Design]
    """Other designs that pass every check, lightest first."""


def with_alternatives(spec: Spec, count: int) -> DesignWithAlternatives:
    """The design and its ``alternatives``, from one search."""
    if not 0 <= count <= MOST_ALTERNATIVES:
        raise SpecError("alternatives", f"is {count}. Ask for 0 to {MOST_ALTERNATIVES}.")
    best, *others = _size(spec, count + 1)
    dimensions = plain(best.dimensions)
    passing = [other for other in others if other.passed and plain(other.dimensions) != dimensions]
    return DesignWithAlternatives(best, passing)


def alternatives(spec: Spec, count: int = 5) -> list[Design]:
    """Up to ``count`` other designs that pass every check, lightest first. ``binding`` is the limit of each."""
    return with_alternatives(spec, count).alternatives
