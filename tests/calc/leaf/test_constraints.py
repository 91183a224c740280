"""The table of constraints in leaf sizing, and what a trial does with it."""

from dataclasses import fields

import pytest

import springcad
from springcad.calc import cases
from springcad.calc.cases import CaseRow, LoadCase
from springcad.calc.leaf.checks import limits_of
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing import trials
from springcad.calc.leaf.sizing.constraints import LIMIT_ROWS, constraints_for, constraints_of
from springcad.calc.leaf.sizing.problem import Problem
from springcad.calc.leaf.sizing.responses import VerticalStressField
from springcad.calc.leaf.sizing.rules import SizeBounds
from springcad.calc.leaf.sizing.search import search
from springcad.calc.limits import Limit, Relation
from springcad.calc.results import Design
from springcad.errors import SetupError
from tests.support import design_of, spec_of

AXLE = {"axle.seat_height": 350, "axle.braking": "0.8 g", "axle.driving": "0.5 g"}
LIFE = {"fatigue.amplitude": 4500, "fatigue.life": 2e6}
EMPTY = {"load.empty": 3000}
EVERY_LIMIT = [
    AXLE | LIFE | EMPTY | {"load.empty_rate": 50},
    AXLE | LIFE | EMPTY | {"load.rate": None, "load.frequency": [1.4, 2.4]},
]
"""Changes to an example that between them state every limit that a leaf spring can have."""


def limit_names(constraint):
    return [limit.name for limit in constraint.limits]


def test_every_limit_has_a_row_and_every_row_a_limit():
    quantities = set()
    for changes in EVERY_LIMIT:
        duty = LeafDuty(spec_of("leaf_tapered", changes))
        steered = [limit for constraint in constraints_of(duty).values() for limit in constraint.limits]
        assert sorted(limit.name for limit in steered) == sorted(["fatigue", *(own.name for own in limits_of(duty))])
        quantities |= {limit.quantity for limit in steered}
    assert quantities == {row.quantity for row in LIMIT_ROWS}


def test_a_limit_without_a_row_is_a_fault_and_takes_no_surrogate():
    sideways = Limit("lateral_stress", Relation.AT_MOST, 300, "MPa", key="axle.cornering")
    with pytest.raises(NotImplementedError, match="no surrogate for lateral_stress"):
        constraints_for([*limits_of(LeafDuty(spec_of("leaf_tapered"))), sideways])


def test_only_stresses_in_the_plane_and_fatigue_go_with_the_vertical_stress():
    constraints = constraints_of(LeafDuty(spec_of("leaf_tapered", EVERY_LIMIT[0]))).values()
    (field,) = (constraint for constraint in constraints if isinstance(constraint, VerticalStressField))
    assert limit_names(field) == ["stress", "braking_stress", "driving_stress", "fatigue"]


def test_every_force_of_a_load_case_lies_in_the_springs_plane():
    """The row for stress rests on that. Whoever adds a side force must give its stress a row of its own."""
    assert {field.name for field in fields(LoadCase)} == {"name", "key", "load", "longitudinal_force", "seat_height"}


def test_a_new_load_case_steers_sizing_with_no_new_row(monkeypatch):
    """Sizing keeps 2 % in hand, so the limit that binds is used to just under 98 %."""
    overload = CaseRow("overload", "load.max", load=lambda service: 1.15 * service.full)
    monkeypatch.setattr(cases, "CASE_TABLE", (*cases.CASE_TABLE, overload))
    result = design_of("leaf_tapered")
    assert result.binding.name == "overload_stress"
    assert 0.95 < result.binding.utilisation <= 0.98


def test_the_search_builds_no_report_even_for_a_fatigue_life(monkeypatch):
    duty = LeafDuty(spec_of("leaf_monoleaf", {"fatigue.amplitude": 500, "fatigue.life": 1e5}))
    monkeypatch.setattr(Design, "__init__", lambda *_, **__: pytest.fail("a trial built a design"))
    assert next(search(Problem(duty, constraints_of(duty), SizeBounds()))).violation == 0


def failing_mount(monkeypatch, error, times):
    """Make the first so many candidates raise ``error``. Returns the list of all that are mounted."""
    candidates, mount = [], trials.mount

    def mount_or_fail(duty, candidate):
        candidates.append(candidate)
        if len(candidates) <= times:
            raise error
        return mount(duty, candidate)

    monkeypatch.setattr(trials, "mount", mount_or_fail)
    return candidates


UNWORKABLE = [springcad.SpecError("geometry.camber", "is too much."), springcad.InfeasibleError("load.max: it folds.")]


@pytest.mark.parametrize("error", UNWORKABLE)
def test_a_candidate_that_cannot_be_made_gives_way_to_the_next(monkeypatch, error):
    failing_mount(monkeypatch, error, times=2)
    assert design_of("cab_quarter_elliptic").passed


@pytest.mark.parametrize("error", UNWORKABLE)
def test_if_no_candidate_can_be_made_the_user_is_told_why_not(monkeypatch, error):
    failing_mount(monkeypatch, error, times=1000)
    with pytest.raises(type(error)) as raised:
        design_of("cab_quarter_elliptic")
    assert raised.value is error


def test_an_error_that_is_not_the_candidates_ends_the_search_at_once(monkeypatch):
    candidates = failing_mount(monkeypatch, SetupError("A library is missing."), times=1)
    with pytest.raises(SetupError):
        design_of("cab_quarter_elliptic")
    assert len(candidates) == 1


def test_a_fault_of_the_spec_is_not_blamed_on_one_candidate_after_another(monkeypatch):
    candidates = failing_mount(monkeypatch, None, times=0)
    with pytest.raises(springcad.SpecError, match=r"fatigue\.endurance_limit"):
        design_of("leaf_tapered", LIFE | {"fatigue.endurance_limit": 2400})
    assert len(candidates) == 1
