"""Refined sizing."""

import json
import os
import subprocess
import sys
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise

import pytest

import springcad
from springcad.spec.reading.files import parse_spec
from tests.calc.leaf.duties import random_spec
from tests.calc.leaf.linear_pack import measured_rate
from tests.calc.leaf.test_mechanics import example
from tests.invariants import assert_as_built_reproduces
from tests.support import EXAMPLES, ROOT, design_of, spec_of, spec_path

NAMES = ["cab_quarter_elliptic", *sorted(path.stem for path in EXAMPLES.glob("leaf_*.toml"))]
SEEDS = range(100, 112)


@pytest.mark.parametrize("name", NAMES)
def test_every_example_passes_with_the_allowance(name):
    """As the manual promises: 2 % under the allowable stress, and one point inside the rate's tolerance of 5 %."""
    result = example(name)
    assert result.passed
    assert result.performance.max_stress <= 0.98 * result.steel.allowable_stress
    if rate := result.spec.load.rate:
        assert result.performance.rate == pytest.approx(rate, rel=0.04)


def test_the_pickup_is_as_light_as_a_pack_listed_for_it():
    """Seven nested leaves of 9, 7 and 5 mm meet this duty with 21.1 kg."""
    assert example("leaf_pickup").performance.mass <= 21.5


@pytest.mark.parametrize("name", NAMES)
def test_a_sized_pack_is_one_that_a_maker_would_build(name):
    result = example(name)
    leaves, free = result.mechanics.pack.leaves, result.mechanics.shape(0.0)
    assert len(set(result.dimensions.leaf_thicknesses)) <= 3
    for (upper, lower), line in zip(pairwise(leaves), free.centre_lines[1:], strict=True):
        if (upper.stage, upper.helper) == (lower.stage, lower.helper):
            assert lower.thickness <= upper.thickness
            assert all(own.length <= above.length for own, above in zip(lower.arms, upper.arms, strict=True))
            assert max(line.gaps[0], line.gaps[-1]) < 0.3


def test_one_gauge_no_nip_and_full_length_leaves_are_honoured():
    changes = {"geometry.gauges": 1, "geometry.nipped": False, "geometry.full_length_leaves": 1}
    result = design_of("leaf_tapered", changes)
    assert result.passed
    assert len(set(result.dimensions.leaf_thicknesses)) == 1
    assert result.dimensions.leaf_lengths[:2] == (1300, 1300)
    assert result.performance.assembly_stress < 1


def test_parabolic_leaves_are_lighter_than_tapered_ones():
    """The lightest tapered pack of one thickness for this duty has 19.7 kg."""
    result = design_of("leaf_pickup", {"geometry.profile": "parabolic"})
    assert result.passed
    assert result.performance.mass < 19.7


def test_no_two_neighbouring_parabolas_both_keep_a_shoulder():
    leaves = example("leaf_parabolic").mechanics.pack.leaves
    assert not any(upper.front.parabola and lower.front.parabola for upper, lower in pairwise(leaves))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"), [("leaf_parabolic", {}), ("leaf_pickup", {"geometry.profile": "parabolic"})]
)
def test_parabolic_leaves_grow_no_heavier_as_the_allowable_stress_rises(name, changes):
    stresses = [spec_of(name).material.allowable_stress * factor for factor in (1, 1.005, 1.01, 1.02, 1.04)]
    masses = [design_of(name, changes | {"material.allowable_stress": own}).performance.mass for own in stresses]
    assert all(looser <= 1.01 * tighter for tighter, looser in combinations(masses, 2))


def test_no_listed_section_of_three_parabolic_leaves_is_lighter():
    """Every one from this stock is sized on its own, so that the choice of sections has no part in the answer."""
    stock, changes = [14, 12, 11, 7], {"geometry.profile": "parabolic"}
    strong = [own for own in combinations_with_replacement(stock, 3) if 370 < sum(size**2 for size in own) < 420]
    listed = [design_of("leaf_pickup", changes | {"geometry.leaf_thicknesses": list(own)}) for own in strong]
    least = min(one.performance.mass for one in listed if one.passed and one.performance.max_stress <= 980)
    assert design_of("leaf_pickup", changes).performance.mass <= 1.01 * least


def test_more_gauges_than_leaves_give_no_heavier_pack():
    result = design_of("leaf_tapered", {"geometry.gauges": 12})
    assert result.passed
    assert result.performance.mass <= 1.01 * example("leaf_tapered").performance.mass


@pytest.mark.parametrize("changes", [{"limits.rate_tolerance": 0.08}, {"material.allowable_stress": 1030}])
def test_a_looser_limit_gives_no_heavier_pack(changes):
    assert design_of("leaf_tapered", changes).performance.mass <= 1.01 * example("leaf_tapered").performance.mass


@pytest.mark.slow
@pytest.mark.parametrize(("name", "changes"), [("leaf_tapered", {}), ("leaf_pickup", {"geometry.edge": "round"})])
def test_the_worst_case_is_sized_for(name, changes):
    result = design_of(name, {"limits.basis": "worst_case", **changes})
    assert result.passed
    assert 900 < result.performance.worst_case.max_stress <= 1000


def test_a_given_section_keeps_the_published_lengths_if_they_pass():
    changes = {"geometry.thickness": 12, "geometry.leaves": 5, "load.rate": None}
    assert design_of("leaf_pickup", changes).dimensions.leaf_lengths == (1300, 1058, 816, 574, 332)


@pytest.mark.parametrize("load", [5800, 6700])
def test_a_given_section_that_passes_at_full_length_is_not_cut_to_fail(load):
    section = {"span": 1067, "width": 44.5, "thickness": 5.56, "camber": 91, "clamp_length": 76}
    data = {"kind": "leaf", "material": {"grade": "5160"}, "load": {"max": load, "static": 2000}}
    for lengths in ({"leaf_lengths": [1067] * 6}, {"leaves": 6}):
        assert springcad.design(parse_spec(data | {"geometry": section | lengths})).passed


def test_a_listed_pack_has_only_its_width_sized():
    result = design_of("leaf_measured", {"geometry.width": None, "load.rate": measured_rate() * 80 / 63.5})
    assert (result.passed, result.dimensions.width) == (True, 80)
    assert result.dimensions.leaf_thicknesses == (8, 8, 7, 7, 6)


def test_a_tight_tolerance_is_met():
    result = design_of("leaf_tapered", {"limits.rate_tolerance": 0.004})
    assert result.passed
    assert result.performance.rate == pytest.approx(80, rel=0.004)


def test_an_impossible_duty_names_the_limit_that_binds():
    result = design_of("leaf_pickup", {"geometry.thickness": 12})
    assert not result.passed
    assert "No design" in result.warnings[0]


def test_a_given_spring_that_fails_is_only_checked():
    result = design_of("leaf_measured", {"load.max": 20_000})
    assert result.binding.name == "stress"
    assert not any("No design" in warning for warning in result.warnings)


@pytest.mark.slow
def test_alternatives_pass_and_grow_heavier():
    others = springcad.alternatives(spec_of("leaf_tapered"), 3)
    masses = [result.performance.mass for result in (example("leaf_tapered"), *others)]
    assert len(others) == 3
    assert masses == sorted(masses)


@pytest.mark.slow
def test_a_life_to_meet_brings_a_less_stressed_pack():
    result = design_of("leaf_tapered", {"fatigue.amplitude": 4500, "fatigue.life": 2e6})
    assert result.passed
    assert 0.95 < result.fatigue.utilisation <= 1
    assert result.performance.max_stress < example("leaf_tapered").performance.max_stress


@pytest.mark.slow
def test_a_narrow_box_brings_a_narrow_pack():
    result = design_of("leaf_tapered", {"geometry.width": None, "envelope.box": [1600, 600, 80]})
    assert result.passed
    assert result.dimensions.width < 50


@cache
def outcome(seed):
    try:
        return springcad.design(parse_spec(random_spec(seed)))
    except springcad.SpringcadError as error:
        return error


@pytest.mark.slow
def test_random_duties_give_designs_and_most_pass():
    """Those that fail have sizes given at random, or are sized as published."""
    designs = [result for result in map(outcome, SEEDS) if not isinstance(result, springcad.SpringcadError)]
    assert len(designs) >= 11
    assert sum(design.passed for design in designs) >= 9


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_any_duty_ends_in_a_design_that_passes_or_says_why_not(seed):
    data, result = random_spec(seed), outcome(seed)
    if isinstance(result, springcad.SpringcadError):
        assert str(result).startswith(("geometry.", "load.", "stock"))
        return
    json.dumps(result.to_dict(), allow_nan=False)
    if seed % 2:
        assert_as_built_reproduces(result)
    given, sized = data["geometry"], result.dimensions
    for key in given.keys() & {"span", "width", "thickness", "camber", "clamp_length", "front_length"}:
        assert getattr(sized, key) == pytest.approx(given[key])
    if not given.keys() & {"thickness", "leaves"} and data["stock"] == "none" and data["method"] == "refined":
        assert result.passed
    if not result.passed and data["method"] == "refined":
        assert "No design" in result.warnings[0]


@pytest.mark.parametrize("geometry", [{"leaf_ends": "tapered"}, {"front_end": "military"}])
def test_a_duty_that_one_leaf_could_meet_is_reproduced_as_built(geometry):
    data = {"kind": "leaf", "material": {"grade": "51CrV4"}, "load": {"max": 1500}}
    result = springcad.design(parse_spec(data | {"geometry": {"span": 1000, "width": 60, "thickness": 12, **geometry}}))
    assert result.dimensions.leaves == 1 + ("front_end" in geometry)  # The second leaf is the one that wraps the eye.
    assert_as_built_reproduces(result)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "released"), [(128, 51.517), (154, 66.206)], ids=["helper", "surplus leaves"])
def test_a_hard_duty_is_lighter_than_release_1_made_it(seed, released):
    result = springcad.design(parse_spec(random_spec(seed) | {"method": "refined"}))
    assert result.passed
    assert result.performance.mass < released


@pytest.mark.slow
def test_another_processors_round_off_gives_the_same_pack():
    """OpenBLAS is made to use its oldest kernels, which add in another order."""
    command = sys.executable, "-m", "springcad", "size", spec_path("leaf_pickup"), "--json"
    printed = subprocess.check_output(command, env=os.environ | {"OPENBLAS_CORETYPE": "Nehalem"}, cwd=ROOT)
    here, there = example("leaf_pickup").to_dict()["dimensions"], json.loads(printed)["dimensions"]
    assert all(there[key] == pytest.approx(here[key]) for key in ("leaf_thicknesses", "leaf_lengths", "free_cambers"))


def test_leaves_far_too_thin_are_refused_without_being_solved():
    with pytest.raises(springcad.InfeasibleError, match="by linear theory"):
        design_of("leaf_tapered", {"geometry.thickness": 2})
