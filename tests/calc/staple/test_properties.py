"""Seeded duties from 0.5 to 50 kN, with any mix of given dimensions."""

import json
from functools import cache

import numpy as np
import pytest

import springcad
from springcad.geometry.staple.solids import plate_part
from springcad.spec.dotted import with_key
from springcad.spec.reading.files import parse_spec
from tests.calc.staple.duties import drawn
from tests.invariants import CURE, assert_as_built_reproduces, follow_cure, refusal_of
from tests.support import design_of

MIXED_SEEDS = range(100, 140)


def assert_sound(design):
    json.dumps(design.to_dict(), allow_nan=False)
    for load in (0, design.mechanics.max_load):
        part = plate_part(design, load)
        assert part.solid.isValid()
        assert design.dimensions.plates * part.mass == pytest.approx(design.performance.mass, rel=0.01)


@pytest.mark.parametrize("seed", range(16))
def test_a_reasonable_duty_gets_a_spring_that_passes(seed):
    design = springcad.design(parse_spec(drawn(seed, 0)))
    assert design.passed
    assert_sound(design)


@cache
def mixed(seed):
    data = drawn(seed, 0.4)
    return data["geometry"], springcad.design(parse_spec(data))


@pytest.mark.parametrize("seed", MIXED_SEEDS)
def test_any_mix_is_kept_and_ends_in_a_sound_solid(seed):
    """None of these seeds is refused."""
    given, design = mixed(seed)
    assert_sound(design)
    assert all(getattr(design.dimensions, key, value) == value for key, value in given.items())
    assert all(check.advice for check in design.checks)
    assert_as_built_reproduces(design)
    assumed = {assumption.key for assumption in design.assumptions if assumption.reason}
    assert not assumed & {f"geometry.{key}" for key in given}


def test_enough_mixes_pass():
    """12 of the 40 do. The others are given sizes at random, or sized by the classic method, which overstresses."""
    assert sum(mixed(seed)[1].passed for seed in MIXED_SEEDS) >= 11


@pytest.mark.parametrize("seed", range(204, 212))
def test_as_built_fixes_a_greatest_load_and_a_span_that_were_left_out(seed):
    data = drawn(seed, 0.1)
    load = data["load"]
    load["dynamic_deflection"] = (load.pop("max") - load["static"]) / load["rate"]
    design = springcad.design(parse_spec(with_key(data, "geometry.span", None) if seed % 2 else data))
    assert {each.key: each.value for each in design.assumptions}["load.max"] == design.performance.max_load
    assert_as_built_reproduces(design)


@pytest.mark.parametrize("seed", MIXED_SEEDS[:16])
def test_a_given_plate_does_not_depend_on_the_greatest_load(seed):
    """Even its profile is left out, and under the refined method its tip and its eye's outside."""
    data, design = drawn(seed, 0.4), mixed(seed)[1]
    left_out = {"shelf_profile", *(("tip_height", "eye_diameter", "mid_height") if data["method"] == "refined" else ())}
    sizes = {key: size for key, size in vars(design.dimensions).items() if size and key not in left_out}
    data["geometry"] = sizes | {"ends": data["geometry"]["ends"]}
    greatest = data["load"]["max"]
    low, high = (springcad.design(parse_spec(with_key(data, "load.max", share * greatest))) for share in (0.6, 1.2))
    assert high.dimensions == low.dimensions
    assert high.performance.rate == pytest.approx(low.performance.rate, rel=1e-4)
    if not high.mechanics.closing_load:
        np.testing.assert_allclose(high.performance.curve[:9], low.performance.curve[::2], rtol=1e-6)


def test_a_given_profile_is_what_is_cut():
    shares = [0.6, 0.75, 0.87, 0.95, 0.99]
    design = design_of("cab_curved", {"geometry.shelf_profile": shares})
    shape, inner = design.mechanics.shape, design.mechanics.plate.inner.sampled(40)[0].ravel()
    stations, offsets = shape.coordinates(inner)
    heights = np.interp(np.radians([15, 30, 45, 60, 75]), stations / shape.arm, shape.outer_radius - offsets)
    assert heights / shape.height == pytest.approx(shares, abs=0.002)


SPOILT = {
    "geometry.span": 0.25,
    "geometry.arm": 0.06,
    "geometry.radius": 0.04,
    "geometry.outer_radius": 0.04,
    "geometry.tip_height": 0.2,
    "geometry.eye_diameter": 0.01,
    "geometry.fillet_radius": 3,
    "geometry.mid_height": 0.12,
    "geometry.min_span": 1.5,
}
"""Shares of the span that make no plate."""


@pytest.mark.slow
def test_every_numeric_cure_works():
    cured = []
    for seed in range(300, 345):
        data, key = drawn(seed, 0.6), list(SPOILT)[seed % len(SPOILT)]
        spoilt = with_key(data, key, round(SPOILT[key] * data["geometry"]["span"], 1))
        cured.append(follow_cure(with_key(spoilt, "geometry.web", "equal_strength") if "mid" in key else spoilt))
    assert len(list(filter(None, cured))) >= 25
    assert set(cured) >= set(SPOILT) - {"geometry.radius"}


def test_the_cure_for_a_short_arm_is_accepted():
    data = {
        "kind": "staple",
        "stock": "sae",
        "limits": {"buckling_safety": 3},
        "material": {"grade": "60S2KhFA", "allowable_stress": 1000},
        "load": {"max": 19300, "static": 9670, "rate": 536},
        "geometry": {"shelf": "straight", "ends": "clamped", "span": 440, "web": "equal_strength", "arm": 35.5},
    }
    assert refusal_of(data) is None
    least = float(CURE.search(refusal_of(with_key(data, "geometry.arm", 20)).problem)[1])
    assert 20 < least <= 35.5
    assert refusal_of(with_key(data, "geometry.arm", least)) is None


@pytest.mark.parametrize("travel", [None, 20])
def test_the_cure_for_a_static_load_above_the_greatest_is_accepted(travel):
    data = with_key(with_key(drawn(0, 0), "load.static", 1e6), "load.dynamic_deflection", travel)
    assert refusal_of(with_key(data, "load.static", float(CURE.search(refusal_of(data).problem)[1]))) is None
