"""What holds for any bar: the as-built spec, the cures, and a curve that the greatest load does not move."""

import random
from collections import Counter

import numpy as np
import pytest

import springcad
from springcad.spec.dotted import with_key
from tests.calc.torsion_bar.duties import random_spec
from tests.calc.torsion_bar.test_sizing import BUNDLED, SEEDS, random_design
from tests.invariants import CURE, assert_as_built_reproduces, follow_cure, refusal_of
from tests.support import design_of, spec_of

FAULTS = {
    "geometry.arm_length": (30, 150),
    "geometry.bore": (60, 200),
    "geometry.bore_ratio": (0.965, 0.99),
    "geometry.diameter": (200, 400),
    "geometry.overall_length": (30, 45),
    "geometry.active_length": (30, 32),
    "geometry.transition_radius": (1, 8),
    "geometry.tube_bore": (5, 12),
    "geometry.tube_diameter": (5, 15),
    "geometry.free_arm_angle": (-30, -12),
    "load.wheel_rate": (0.5, 1),
    "load.max": (10, 200),
    "load.static_torque": (1e8, 1e9),
}


def test_any_bar_is_frozen_by_its_as_built_spec():
    kinds = Counter()
    for design in map(random_design, SEEDS[:40]):
        assert_as_built_reproduces(design)
        size, spec = design.dimensions, design.spec
        kinds.update([size.layout, spec.method, "tube" if size.bore else "solid", spec.material.preset])
    assert min(kinds[kind] for kind in (None, "staggered", "two_shaft", "classic", "tube", "solid", True, False)) >= 3


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {}) for name in (*BUNDLED, "tracked_2m")),
        ("car_bar", {"geometry.diameter": 15, "geometry.active_length": 200, "load.bump_travel": None}),
        ("tracked_vehicle", {"limits.tube_shear": 900, "stock": "sae"}),
        ("car_bar", {"geometry.head": ["hexagon", "ANSI B92.1"], "geometry.head_diameter": 31}),
        ("car_bar", {"geometry.head": "W25x1x24", "geometry.diameter": 26, "geometry.layout": "two_shaft"}),
        ("car_bar", {"presetting.torque": 2.1e6}),
        ("tracked_2m", {"limits.basis": "worst_case", "method": "refined"}),
    ],
)
def test_the_examples_are_frozen(name, changes):
    assert_as_built_reproduces(design_of(name, changes))


def test_only_what_was_left_out_is_assumed():
    design = design_of("car_bar", {"geometry.diameter": 25, "geometry.arm_angle": None})
    assumed = {assumption.key: assumption.value for assumption in design.assumptions}
    assert (assumed["geometry.arm_angle"], assumed["geometry.wheel_radius"]) == (0, 300)
    assert assumed["geometry.overall_length"] == design.dimensions.overall_length
    assert not {"geometry.diameter", "load.bump_travel"} & assumed.keys()


@pytest.mark.slow
def test_every_numeric_cure_works():
    cured = Counter()
    for seed in range(56):
        key, span = list(FAULTS.items())[seed % len(FAULTS)]
        data = with_key(random_spec(seed), key, random.Random(seed).uniform(*span))
        cured[follow_cure(data)] += 1
    del cured[None]
    assert cured.total() >= 24
    assert len(cured) >= 9


@pytest.mark.parametrize("torque", [1e5, 1e8])
def test_the_cure_of_a_presetting_torque_works(torque):
    data = spec_of("car_bar").model_dump(exclude_unset=True) | {"presetting": {"torque": torque}}
    assert follow_cure(data) == "presetting.torque"


def test_a_ride_height_beyond_the_arm_is_lowered():
    data = {
        "kind": "torsion_bar",
        "material": {"grade": "55Cr3"},
        "load": {"static": 5000, "wheel_rate": 60, "bump_travel": 10},
        "geometry": {"arm_length": 250, "ride_height": 600, "wheel_radius": 320},
    }
    error = refusal_of(data)
    assert (error.field, "travel" in error.problem) == ("geometry.ride_height", False)
    height = float(CURE.search(error.problem)[1])
    assert refusal_of(with_key(data, error.field, height)) is None
    assert isinstance(refusal_of(with_key(data, error.field, 1.01 * height)), springcad.SpecError)


@pytest.mark.parametrize(
    ("name", "key", "loads", "changes"),
    [
        ("car_bar", "load.max", (4000, 7000), {"load.bump_travel": None}),
        ("car_tube", "load.max", (4000, 7000), {"load.bump_travel": None, "method": "classic"}),
        ("tracked_vehicle", "load.max", (20e3, 35e3), {"load.bump_travel": None, "geometry.diameter": 42}),
        ("bar_alone", "load.torque", (8e5, 15e5), {"load.twist": None}),
    ],
)
def test_a_given_bar_has_one_curve_whatever_the_greatest_load(name, key, loads, changes):
    given = {"geometry.diameter": 27, "geometry.overall_length": 1100} | changes
    light, heavy = (design_of(name, given | {key: load}).performance for load in loads)
    assert light.rate == pytest.approx(heavy.rate, rel=1e-12)
    (deflection, load), (further, more) = np.transpose(light.curve), np.transpose(heavy.curve)
    assert np.interp(load, more, further) == pytest.approx(deflection, abs=0.05)
