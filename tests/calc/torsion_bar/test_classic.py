"""Dushchenko and Agapov (2014). The values are recomputed from their equations without their rounding."""

from math import degrees, pi, radians

import numpy as np
import pytest

from tests.support import design_of

NO_DIAMETER = {"geometry.diameter": None}
AT_2500 = {"geometry.active_length": 2500, "load.bump_travel": 350, "vehicle.hull_width": None}


def close(value):
    return pytest.approx(value, rel=0.003)


def per_radian(rate):
    """N·mm per degree as N·m per radian."""
    return degrees(rate) / 1000


def test_first_pass():
    design = design_of("tracked_first_pass")
    classic = design.classic
    assert classic.wheel_rate_range == close((177.0, 552.7))
    assert (design.dimensions.arm_angle, classic.static_twist, classic.bump_twist) == close((35.38, 34.74, 55.38))
    assert (classic.static_torque, classic.max_torque) == close((10638e3, 27599e3))
    assert per_radian(classic.torsional_rate) == close(17547)
    assert (classic.min_diameter, design.dimensions.active_length) == close((47.04, 2435))
    assert (classic.wheel_rate, classic.static_travel, classic.bump_travel) == close((250, 137.3, 350))


def test_the_diameter_is_rounded_up_to_stock():
    assert design_of("tracked_first_pass", NO_DIAMETER).dimensions.diameter == 48


def test_a_bar_that_is_not_preset():
    changes = {"material.preset": False, "material.allowable_shear": 850}
    dimensions = design_of("tracked_first_pass", NO_DIAMETER | changes).dimensions
    assert (dimensions.diameter, dimensions.active_length) == close((55, 4198))


def test_a_fixed_length_with_the_most_travel():
    design = design_of("tracked_2m", NO_DIAMETER)
    classic = design.classic
    assert (design.dimensions.diameter, design.dimensions.layout) == (54, "staggered")
    assert (classic.best_diameter, per_radian(classic.torsional_rate)) == close((54.35, 34226))
    assert (classic.static_travel, classic.wheel_rate, classic.bump_travel) == close((84.2, 407.7, 329.1))


def test_a_longer_and_thinner_bar():
    classic = design_of("tracked_2m", AT_2500 | {"geometry.diameter": 46}).classic
    assert (per_radian(classic.torsional_rate), classic.static_travel) == close((14418, 151.2))
    assert (classic.wheel_rate, classic.max_shear) == close((227.1, 1286))


def test_a_fixed_length_that_keeps_the_travel():
    design = design_of("tracked_2m", AT_2500 | NO_DIAMETER)
    assert design.classic.diameter_roots == close((43.43, 77.94))
    assert design.dimensions.diameter == 44
    assert design_of("tracked_2m", AT_2500 | NO_DIAMETER | {"stock": "none"}).dimensions.diameter == close(43.43)


def test_no_diameter_keeps_the_travel_at_two_metres():
    design = design_of("tracked_2m", NO_DIAMETER | {"load.bump_travel": 350})
    assert design.classic.diameter_roots is None
    assert design.dimensions.diameter == 54
    assert design.binding.name == "stress"
    assert "no_published_diameter" in design.warning_codes


@pytest.mark.parametrize(
    ("width", "layout", "fits"),
    [(5200, "coaxial", True), (3000, "staggered", True), (2200, "two_shaft", True), (1100, "two_shaft", False)],
)
def test_layout_against_the_hull(width, layout, fits):
    design = design_of("tracked_first_pass", {"vehicle.hull_width": width})
    assert (design.dimensions.layout, design.dimensions.active_length) == (layout, close(2435))
    assert next(check.passed for check in design.checks if check.name == "length_in_hull") == fits


def test_the_slope_of_the_curve_runs_from_209_to_656():
    travel, force = np.array(design_of("tracked_2m").performance.curve).T
    slopes = np.gradient(force, travel, edge_order=2)
    assert (slopes.min(), slopes.max()) == close((209, 656))


def test_a_tube_alone():
    changes = {"method": "classic", "stock": "none", "geometry.bore_ratio": 0.5, "material.allowable_shear": 600}
    design = design_of("bar_alone", changes | {"material.shear_modulus": 80000})
    diameter = (16 * 1.2e6 / (pi * 600 * (1 - 0.5**4))) ** (1 / 3)
    length = 80000 * radians(35) * diameter / (2 * 600)
    assert (design.dimensions.diameter, design.dimensions.active_length) == pytest.approx((diameter, length))


def test_with_no_rate_the_static_travel_is_what_a_track_allows():
    classic = design_of("tracked_first_pass", NO_DIAMETER | {"load": None}).classic
    assert (classic.static_travel, classic.bump_travel) == pytest.approx((130, 350))
