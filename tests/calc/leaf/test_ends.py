"""What the ends of a pack must bear: eyes, pins and bushes, and a mounting that holds at every corner."""

from math import pi

import pytest

import springcad
from tests.support import design_of

SECTION = {"width": 60, "thickness": 9, "leaf_lengths": [1100, 750, 400], "clamp_length": 80}
LIMP = {"span": 1067, "width": 44.5, "thickness": 5.56, "camber": 91, "clamp_length": 76}
LIMP |= {"leaf_lengths": [1067, 931, 925, 920, 914, 909]}


def failures(geometry, load=6000, **tables):
    data = {"kind": "leaf", "material": {"grade": "5160"}, "load": {"max": load, "static": 2000}, "geometry": geometry}
    return {check.name: check for check in springcad.design(springcad.parse_spec(data | tables)).failures}


@pytest.mark.parametrize("end", ["", "rear_"])
def test_a_tiny_eye_can_neither_be_rolled_nor_hold_its_pin(end):
    """Each eye carries about half the load, and its pin bends by F·b/8."""
    found = failures(SECTION | {f"{end}eye_bore": 3})
    assert set(found) == {f"{end}eye_thickness", f"{end}eye_pin_stress"}
    assert {check.key for check in found.values()} == {f"geometry.{end}eye_bore"}
    assert found[f"{end}eye_pin_stress"].value == pytest.approx(3000 * 60 / 8 / (pi * 3**3 / 32), rel=0.05)


def test_a_sized_bore_has_room_for_its_pin_in_wide_thin_leaves():
    """A bore of 2.5 thicknesses is 10 mm, and a pin of that size would bend to 4·3000·180/(π·10³) = 688 MPa."""
    assert failures(SECTION | {"width": 180, "thickness": 4, "leaf_lengths": [700, 600, 500, 400, 300]}) == {}


def test_a_short_stiff_pack_crushes_a_small_bush():
    geometry = {"width": 30, "thickness": 12, "leaf_lengths": [300] * 5, "clamp_length": 60, "eye_bore": 16}
    assert failures(geometry, 45000)["eye_bush_pressure"].value == pytest.approx(22500 / (30 * 16), rel=0.05)


def test_sizing_keeps_the_main_leaf_thin_enough_for_a_given_bore():
    design = design_of("leaf_pickup", {"geometry.eye_bore": 11.5})
    assert design.passed and design.dimensions.thickness < 11.5 / 1.25


def test_a_staples_pin_must_carry_its_load():
    """Two shear planes of 2 mm take 4 kN at 637 MPa, which is 1100 MPa by von Mises."""
    design = design_of("cab_as_built", {"geometry.eye_bore": 2})
    assert any(check.name == "eye_pin_stress" and check.value > 1100 for check in design.failures)


@pytest.mark.parametrize("basis", ["nominal", "worst_case"])
def test_a_pack_that_collapses_at_its_softest_corner_fails(basis):
    assert 6000 < failures(LIMP, 6750, limits={"basis": basis})["collapse_load"].value < 6750
    assert not failures(LIMP, 6750, stock={"thickness_tolerance": 0, "width_tolerance": 0})
