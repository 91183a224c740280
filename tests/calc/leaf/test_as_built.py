"""Assumptions, the as-built spec, cures, and a given spring's independence of load.max."""

import numpy as np
import pytest

import springcad
from springcad.spec.dotted import with_key
from tests.geometry.leaf.variants import CHANGES, STAGES, changed, variant
from tests.invariants import assert_as_built_reproduces, follow_cure

HELPER, STOP = {"gap": 60, "thickness": 9, "leaves": 2}, {"gap": 100, "rate": 200}
FLAT_STAGE = {"pack": [{"front": 300, "rear": 320, "thickness": 14, "free_camber": 8}]}
TOGETHER = {
    "all": {"geometry.stages": STAGES[:1], "geometry.helper": HELPER, "geometry.stop": STOP},
    "listed": {"geometry.leaf_lengths": [1300, 1100, 900, 700], "geometry.stages": STAGES, "geometry.stop": STOP},
    "flat_stage": {"geometry.leaf_lengths": [1300, 1100, 900, 700], "geometry.stages": [FLAT_STAGE]},
}
SIX_LEAVES = {
    "kind": "leaf",
    "material": {"grade": "5160"},
    "load": {"max": "2000 lbf", "static": "450 lbf"},
    "geometry": {"span": "42 in", "width": "1.75 in", "thickness": "0.21875 in", "leaves": 6, "camber": "3.6 in"},
}


def design(data):
    return springcad.design(springcad.parse_spec(data))


def assumed(result):
    return {assumption.key: assumption.value for assumption in result.assumptions}


def given_spring(seed):
    """Of any variant, with its section given and everything else left to the defaults."""
    rng = np.random.default_rng(seed)
    geometry = {"span": int(rng.integers(900, 1400)), "width": 60, "thickness": 10, "leaves": int(rng.integers(2, 5))}
    geometry |= {"clamp_length": 80, "leaf_lengths": "even", "front_end": str(rng.choice(["upturned", "berlin"]))}
    geometry |= rng.choice([{}, {"leaf_ends": "tapered"}, {"leaf_ends": "trimmed"}, {"profile": "parabolic"}])
    stage, stop = {"gap": 15, "thickness": 12, "leaves": 1}, {"gap": 20, "rate": 100}
    extras = [{}, {"rear_end": "slipper"}, {"stages": [stage]}, {"helper": stage}, {"layout": "cantilever"}]
    geometry |= [*extras, {"layout": "quarter_elliptic", "span": 550}, {"helper": stage, "stop": stop}][seed % 7]
    load = {"max": 2000} | ({"static": 900} if rng.random() < 0.5 else {})
    return {"kind": "leaf", "material": {"grade": "55Cr3"}, "load": load, "geometry": geometry}


@pytest.mark.parametrize("name", [*CHANGES, *TOGETHER])
def test_every_variant_is_rebuilt_from_its_as_built_spec(name):
    assert_as_built_reproduces(variant(name) if name in CHANGES else changed(TOGETHER[name]))


@pytest.mark.slow
def test_lengths_that_were_chosen_are_shown_and_even_steps_are_kept():
    assert assumed(recut := design(SIX_LEAVES))["geometry.leaf_lengths"] == pytest.approx(recut.dimensions.leaf_lengths)
    even = design(with_key(SIX_LEAVES, "geometry.leaf_lengths", "even"))
    assert even.dimensions.leaf_lengths == pytest.approx(42 * 25.4 * np.arange(6, 0, -1) / 6, abs=0.5)
    assert "geometry.leaf_lengths" not in assumed(even)
    assert assumed(even)["geometry.shackle.angle"] == even.dimensions.shackle_angle


def test_a_stage_that_gives_its_curve_engages_at_the_gap_reported():
    result = changed(TOGETHER["flat_stage"])
    stage = {"gap": result.dimensions.gaps[0], "pack": [{"front": 300, "rear": 320, "thickness": 14}]}
    keys = {"geometry.stages": [stage], "geometry.camber": result.dimensions.camber}
    assert changed(TOGETHER["flat_stage"] | keys).dimensions.free_cambers[-1] == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize("seed", range(7))
def test_a_given_spring_is_the_same_whatever_the_greatest_load(seed):
    light, heavy = (design(with_key(given_spring(seed), "load.max", most)) for most in (2000, 4000))
    assert heavy.dimensions == light.dimensions
    assert heavy.mechanics.deflection(1500) == pytest.approx(light.mechanics.deflection(1500), rel=1e-4)


@pytest.mark.slow
def test_every_numeric_cure_works():
    faults = {"camber": 700, "clamp_length": 1090, "hole_diameter": 45, "shackle.length": 11, "end_thickness": 13}
    faults |= {"slipper.radius": 15000, "helper.span": 1390, "stages[1].gap": 390}
    cured = set()
    for seed in range(14):
        for key, value in [*faults.items(), ("camber", -700), ("helper.span", 60)]:
            data = given_spring(seed)
            table = key.partition(".")[0].removesuffix("[1]")
            if table not in ("helper", "stages") or table in data["geometry"]:
                cured.add(follow_cure(with_key(data, f"geometry.{key}", value)))
    assert cured >= {f"geometry.{key}" for key in faults}
