"""A bar and its hull stay above the ground."""

import pytest

import springcad
from tests.invariants import assert_as_built_reproduces
from tests.support import design_of

LOAD = {"static": 3400, "wheel_rate": 28}


def wheel(load, **geometry):
    data = {
        "kind": "torsion_bar",
        "material": {"grade": "55Cr3"},
        "load": load,
        "geometry": {"arm_length": 400} | geometry,
    }
    return springcad.design(springcad.parse_spec(data))


@pytest.mark.parametrize("travel", [200, 140])
def test_a_bar_in_the_ground_fails(travel):
    (check,) = wheel(LOAD | {"bump_travel": travel}, ride_height=150, wheel_radius=120).failures
    assert (check.name, check.value) == ("bar_above_ground", pytest.approx(150 - travel))


def test_a_travel_that_is_left_open_ends_at_the_ground():
    design = wheel(LOAD, diameter=34, ride_height=150, wheel_radius=120)
    assert design.passed
    assert design.performance.bump_travel == pytest.approx(150 - design.dimensions.tip_diameters[1] / 2)


def test_a_wheel_that_is_left_out_fails_no_bar():
    design = wheel(LOAD | {"bump_travel": 300})
    assert design.passed
    assert_as_built_reproduces(design)


def test_a_wheel_that_is_left_out_sets_the_hull_at_its_clearance():
    changes = {"vehicle.wheel_radius": None, "vehicle.bar_height": None, "geometry.arm_angle": 20}
    design = design_of("tracked_vehicle", changes)
    assert design.passed
    assert_as_built_reproduces(design)


def test_a_hull_that_grounds_fails():
    design = design_of("tracked_vehicle", {"vehicle.ground_clearance": 250, "vehicle.bar_height": 220})
    assert [(check.name, check.key) for check in design.failures] == [("bump_travel", "vehicle.ground_clearance")]
