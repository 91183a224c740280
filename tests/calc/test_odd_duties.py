"""Unusual mixes of keys, of the kind that ``python -m soak`` draws, each reduced to what matters."""

import pytest

import springcad
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.sizing.candidates import candidate_sets
from springcad.calc.staple.sizing.search import StapleSearch
from tests.invariants import assert_as_built_reproduces
from tests.support import design_of


def spec(kind, **tables):
    return springcad.parse_spec({"kind": kind, "material": {"grade": "55Cr3"}, **tables})


def design(kind, **tables):
    return springcad.design(spec(kind, **tables))


def test_a_miss_that_no_bar_cures_does_not_excuse_another():
    """The two angles set a rate far from the one asked for, whatever the diameter."""
    bar = design_of("car_bar", {"geometry.free_arm_angle": 15})
    assert [check.name for check in bar.checks if not check.passed] == ["rate"]


@pytest.mark.parametrize("head", ["hexagon", "serration"])
def test_a_head_of_any_decimals_has_a_name_that_can_be_read_back(head):
    assert_as_built_reproduces(design_of("car_bar", {"geometry.head": head, "geometry.head_diameter": 100 / 3}))


def test_round_off_does_not_move_a_hexagons_corners():
    exact, under = (
        design_of("car_bar", {"geometry.head": "hexagon", "geometry.head_diameter": size}).dimensions.tip_diameters
        for size in (56.35, 56.35 * (1 - 1e-12))
    )
    assert exact == under == (64.4, 64.4)  # 8/7 of the flats


def test_a_staple_that_the_estimate_wrongs_is_still_found():
    """In tension the estimate of the 4 × 7 section, corrected by the 4 × 6, is overstressed. The plate is not."""
    tables = {
        "material": {"grade": "60S2A", "elastic_modulus": 201200},
        "load": {"max": 1303, "static": 249.7, "rate": 99.93, "direction": "tension"},
        "limits": {"rate_tolerance": 0.08},
    }
    sized, given = (
        design("staple", **tables, geometry={"span": 269, "ends": "clamped", **section})
        for section in ({}, {"thickness": 4, "height": 7})
    )
    assert given.passed and sized.performance.mass <= 1.01 * given.performance.mass


def test_a_wild_first_candidate_does_not_end_the_search():
    """The lightest estimates are of plates that stretch almost straight, whose errors say nothing of the others."""
    tables = {
        "material": {"yield_strength": 1438},
        "load": {"max": 3382, "static": 799.7, "rate": 143.5, "direction": "tension", "dynamic_deflection": 12.89},
        "limits": {"rate_tolerance": 0.03},
    }
    geometry = {"span": 367, "web": "equal_strength"}
    duty = StapleDuty.of(spec("staple", **tables, geometry=geometry))
    found = next(StapleSearch(next(candidate_sets(duty)), lambda one: one, 60).passing())
    given = design("staple", **tables, geometry=geometry | {"thickness": 7, "height": 11})
    assert given.passed and found.performance.mass <= 1.01 * given.performance.mass


def test_a_staple_whose_travel_sets_its_load_may_be_softer_than_asked():
    """A softer plate reaches that travel under less load. This one passes there, and not at the stiff end."""
    tables = {
        "material": {"grade": "50KhGA"},
        "load": {"static": 8130, "static_deflection": 23.49, "dynamic_deflection": 77.35},
        "limits": {"rate_tolerance": 0.225},
    }
    geometry = {"span": 1194, "shelf": "straight", "ends": "clamped", "thickness": 29.4, "height": 70}
    assert not design("staple", **tables, geometry=geometry | {"arm": 490}).passed
    assert design("staple", **tables, geometry=geometry).passed


def test_round_off_does_not_move_a_leafs_eye_to_the_next_size():
    geometry = {"span": 900, "width": 60, "thickness": 4.8 * (1 + 1e-12), "leaves": 1}
    assert design("leaf", load={"max": 300}, geometry=geometry).dimensions.eye_bore == 12  # 2.5 thicknesses


def test_a_shackles_angle_is_kept_where_a_stage_bears_with_no_load():
    pack = [{"front": 450, "rear": 450, "free_camber": 80}, {"front": 160, "rear": 160, "free_radius": 900}]
    stage = {"gap": 2, "pack": [{"front": 160, "rear": 160, "thickness": 8}]}
    geometry = {"width": 60, "thickness": 6, "pack": pack, "stages": [stage], "shackle": {"angle": 95}}
    given = design("leaf", load={"max": 1500}, geometry=geometry)
    assert given.dimensions.shackle_angle == pytest.approx(95, abs=1e-4)
    assert_as_built_reproduces(design("leaf", load={"max": 1500}, geometry=geometry | {"shackle": {}}))
