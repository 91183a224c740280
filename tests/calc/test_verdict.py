"""How a limit becomes a check, and checks a pass."""

import copy
import json
import math
import pickle

import numpy as np
import pytest

from springcad import Check, Envelope, fit
from springcad.api import with_fit
from springcad.calc.limits import Limit, Measurement, NotMeasured, Relation
from springcad.calc.verdict import Findings, binding, check, judge, passes, worst_of_each
from springcad.calc.warnings import Notice, WarningCode
from springcad.cli.terminal import Terminal
from springcad.exports.display import Display
from springcad.spec.keys import dotted_keys
from tests.support import design_of


def limit(relation, bound, **details):
    return Limit("stress", relation, bound, "MPa", key="material.allowable_stress", **details)


@pytest.mark.parametrize("seed", range(5))
def test_a_check_passes_exactly_when_its_inequality_holds(seed):
    for value, bound, tolerance in np.random.default_rng(seed).uniform([-1, 0.1, 0.01], [3, 2, 0.5], (200, 3)).tolist():
        assert check(limit(Relation.AT_MOST, bound), value).passed == (value <= bound)
        assert check(limit(Relation.AT_LEAST, bound), value).passed == (value >= bound)
        is_near = bound * (1 - tolerance) <= value <= bound * (1 + tolerance)
        assert check(limit(Relation.NEAR, bound, tolerance=tolerance), value).passed == is_near


def test_touching_is_no_clearance_even_where_none_is_asked_for():
    assert [check(limit(Relation.AT_LEAST, 0.0), gap).passed for gap in (-1, 0, 0.01)] == [False, False, True]


@pytest.mark.parametrize("relation", Relation)
def test_a_value_that_is_no_number_does_not_pass(relation):
    assert not check(limit(relation, 100, tolerance=0.05), math.nan).passed


def test_a_limit_that_is_not_measured_is_not_checked_and_does_not_pass():
    met = limit(Relation.AT_MOST, 100, measure=lambda _: 99)
    refused = limit(Relation.AT_MOST, 100, measure=lambda _: NotMeasured("It collapses."))
    forgotten = limit(Relation.AT_MOST, 100)
    checks = judge([met, refused, forgotten], None)
    assert [(one.status, one.passed, one.value) for one in checks] == [
        ("passed", True, 99),
        ("not checked", False, None),
        ("not checked", False, None),
    ]
    assert passes(checks[:1]) and not passes(checks[:2])
    assert binding(checks).reason == "It collapses."


def test_a_measurement_names_the_case_that_governs():
    found = [Measurement(40, case="braking"), Measurement(70, case="driving"), Measurement(60, case="braking")]
    (worst,) = worst_of_each(check(limit(Relation.AT_MOST, 100), one) for one in found)
    assert (worst.case, worst.utilisation) == ("driving", 0.7)


def test_a_check_is_still_made_from_its_released_arguments():
    assert Check("stress", 900.0, 1200.0, "MPa", 0.75, True).status == "passed"


def test_a_design_with_a_check_that_was_not_made_says_so(capfd):
    unmade = check(limit(Relation.AT_MOST, 100), NotMeasured("It collapses."))
    design = design_of("cab_as_built").with_findings(fatigue=Findings((unmade,)))
    listed = json.loads(json.dumps(design.to_dict(), allow_nan=False))["checks"][-1]
    assert (listed["value"], listed["passed"], listed["status"]) == (None, False, "not checked")
    terminal = Terminal(Display())
    terminal.design(design)
    terminal.verdict(design.checks)
    shown = capfd.readouterr().out
    assert not design.passed
    assert "is not checked, so it does not pass. It collapses." in shown
    assert "Passes every check" not in shown


def test_a_second_packaging_check_replaces_the_first():
    design = design_of("cab_as_built", {"envelope.box": [20, 20, 20]})
    refitted = with_fit(design, fit(design, Envelope(box=(900, 900, 900))))
    assert [(one.name, one.passed) for one in design.checks if one.name == "clearance"] == [("clearance", False)]
    assert [(one.name, one.passed) for one in refitted.checks if one.name == "clearance"] == [("clearance", True)]


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        (
            "cab_as_built",
            {"geometry.min_span": 100, "envelope.box": [900, 900, 900], "envelope.clearance": 5},
            {
                "stress": ("material.allowable_stress", "full"),
                "buckling": ("limits.buckling_safety", "full"),
                "min_span": ("geometry.min_span", "full"),
                "clearance": ("envelope.clearance", "full"),
            },
        ),
        (
            "tracked_vehicle",
            {"fatigue.amplitude": 1000, "fatigue.life": 1000},
            {
                "tooth_stress": ("material.allowable_shear", "full"),
                "bounce_frequency": ("limits.frequency", "static"),
                "length_in_hull": ("vehicle.hull_width", None),
                "fatigue": ("fatigue.life", "static"),
            },
        ),
        ("bar_alone", {}, {"rate": ("load.twist", None)}),
        (
            "leaf_measured",
            {"load.rate": 50, "axle": {"seat_height": 300, "braking": 100, "driving": 400}},
            {
                "rate": ("load.rate", "static"),
                "braking_stress": ("material.allowable_stress", "braking"),
                "eye_stress": ("axle.allowable_eye_stress", "driving"),
                "windup": ("axle.allowable_windup", "driving"),
            },
        ),
    ],
)
def test_every_check_names_a_key_of_its_spec_and_a_case_of_its_design(name, changes, expected):
    design = design_of(name, changes)
    found = {one.name: (one.key, one.case) for one in design.checks}
    assert {name: found[name] for name in expected} == expected
    assert {key for key, _ in found.values()} <= set(dotted_keys(type(design.spec)))
    assert {case for _, case in found.values()} <= {None, *(case.name for case in design.cases)}


def test_a_warning_is_a_string_that_keeps_its_code():
    notice = Notice(WarningCode.EYES_MEET, "The eyes meet.")
    for same in (copy.deepcopy(notice), pickle.loads(pickle.dumps(notice))):
        assert (same, same.code) == ("The eyes meet.", "eyes_meet")


def test_the_json_has_a_code_beside_each_warning():
    result = design_of("cab_as_built", {"geometry.ends": "ball"}).to_dict()
    assert {type(text) for text in result["warnings"] + result["warning_codes"]} == {str}
    assert "swinging" in dict(zip(result["warning_codes"], result["warnings"], strict=True))["swings_on_ball_joints"]
