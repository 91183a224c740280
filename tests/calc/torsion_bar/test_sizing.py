"""Refined sizing."""

import json
import pickle
from dataclasses import fields
from functools import cache

import numpy as np
import pytest

import springcad
from springcad.spec.reading.files import parse_spec
from tests.calc.torsion_bar.duties import random_spec
from tests.support import EXAMPLES, design_of, spec_of

BUNDLED = ["car_bar", "car_tube", "bar_alone", "tracked_vehicle", "two_shaft"]
SEEDS = range(60)


@pytest.mark.parametrize("name", BUNDLED)
def test_the_examples_pass(name):
    design = springcad.design(springcad.load_spec(EXAMPLES / f"{name}.toml"))
    assert design.passed
    assert pickle.loads(pickle.dumps(design)).to_dict() == design.to_dict()


@pytest.mark.parametrize("name", ["car_bar", "car_tube", "tracked_vehicle"])
def test_no_bar_from_stock_is_lighter(name):
    best = design_of(name)
    size = best.dimensions
    passing = [
        other.performance.mass
        for diameter in size.diameter + np.arange(-3, 3)
        for length in size.overall_length * np.geomspace(0.6, 1.3, 40)
        if (other := design_of(name, {"geometry.diameter": diameter, "geometry.overall_length": length})).passed
    ]
    assert best.performance.mass <= min(passing) * 1.002


def test_any_diameter_is_no_heavier_than_stock():
    assert design_of("car_bar", {"stock": "none"}).performance.mass <= design_of("car_bar").performance.mass * 1.002


@pytest.mark.parametrize(
    "given",
    [{"diameter": 26}, {"active_length": 660}, {"overall_length": 720}, {"bore": 15}, {"diameter": 27, "bore": 15}],
)
def test_given_dimensions_are_kept(given):
    design = design_of("car_bar", {f"geometry.{key}": value for key, value in given.items()})
    assert design.passed
    assert {key: getattr(design.dimensions, key) for key in given} == given


def test_a_fixed_length_with_open_travel_gets_the_most_travel():
    def travel(diameter):
        return design_of("tracked_2m", {"method": "refined", "geometry.diameter": diameter}).performance.bump_travel

    assert travel(None) == max(travel(diameter) for diameter in range(50, 60))


def test_a_bar_alone_is_cut_to_its_twist_and_reported_in_its_units():
    true = design_of("bar_alone").performance
    assert true.deflection == pytest.approx(35, rel=1e-3)
    units = {field.name: field.metadata.get("unit") for field in fields(true)}
    assert (units["deflection"], units["rate"], units["rate_range"]) == ("deg", "N·mm/deg", "N·mm/deg")


def test_the_greatest_load_may_stand_in_for_the_travel():
    design = design_of("car_bar", {"load.bump_travel": None, "load.max": 7000})
    assert design.passed
    assert design.performance.curve[-1][1] == pytest.approx(7000)


@pytest.mark.parametrize(("width", "layout"), [(5000, "coaxial"), (2600, "staggered"), (1900, "two_shaft")])
def test_the_simplest_layout_that_fits_is_chosen(width, layout):
    design = design_of("two_shaft", {"vehicle.hull_width": width})
    assert (design.passed, design.dimensions.layout) == (True, layout)
    assert (design.dimensions.tube is not None) == (layout == "two_shaft")


@pytest.mark.parametrize(
    ("name", "changes", "limit"),
    [
        ("two_shaft", {"vehicle.hull_width": 1000}, "length_in_hull"),
        ("two_shaft", {"geometry.layout": "staggered"}, "length_in_hull"),
        ("car_bar", {"stock": {"diameters": [15, 20]}}, "stress"),
        (
            "tracked_vehicle",
            {"vehicle.wheel_positions": [700, 350, 0, -350, -700], "vehicle.pitch_inertia": 5e9},
            "wheel_spacing",
        ),
    ],
)
def test_with_no_design_the_limit_is_named(name, changes, limit):
    design = design_of(name, changes)
    assert limit in [check.name for check in design.checks if not check.passed]
    assert design.warning_codes[0] == "no_design_passes"


def test_a_bar_that_is_wholly_given_is_only_checked():
    design = design_of("car_bar", {"geometry.diameter": 20, "geometry.active_length": 300})
    assert not design.passed
    assert "no_design_passes" not in design.warning_codes


@pytest.mark.parametrize("stock", ["metric", "none"])
def test_fatigue_leads_to_a_thicker_bar(stock):
    changes = {"stock": stock, "material.tensile_strength": 1600, "fatigue": {"amplitude": 2000, "life": 1e6}}
    design = design_of("car_bar", changes)
    assert design.passed
    assert design.binding.name == "fatigue"
    assert design.binding.utilisation > 0.88


def test_a_box_too_short_for_one_bar_gets_two_shafts():
    """One bar and its wheel take 685 mm."""
    assert design_of("car_bar", {"envelope.box": [900, 900, 700]}).dimensions.layout is None
    design = design_of("car_bar", {"envelope.box": [900, 900, 620]})
    assert (design.passed, design.dimensions.layout) == (True, "two_shaft")
    assert not design_of("car_bar", {"envelope.box": [900, 900, 300]}).passed


def test_a_given_arm_angle_that_misses_the_ground_clearance_fails():
    design = design_of("tracked_2m", {"geometry.arm_angle": 30})
    assert design.dimensions.arm_angle == 30
    (check,) = (one for one in design.failures if one.name == "ground_clearance")
    assert check.value == pytest.approx(330 + 380 / 2 - 50)


def test_alternatives_are_other_diameters():
    others = springcad.alternatives(spec_of("car_bar"), 3)
    assert [other.dimensions.diameter for other in others] == [24, 25, 26]


@cache
def random_design(seed):
    return springcad.design(parse_spec(random_spec(seed)))


def test_enough_random_duties_pass():
    """22 do. Given dimensions need not suit the duty, and a classic design often fails a check."""
    assert sum(random_design(seed).passed for seed in SEEDS) >= 21


@pytest.mark.parametrize("seed", SEEDS)
def test_every_random_duty_ends_in_a_design(seed):
    data, design = random_spec(seed), random_design(seed)
    result = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    for key in data["geometry"].keys() & result["dimensions"].keys() - {"teeth"}:
        assert result["dimensions"][key] == pytest.approx(data["geometry"][key])
    assert np.all(np.diff(design.performance.curve, axis=0) > 0)
    assert design.performance.tooth_stress < design.performance.fillet_stress
