"""The worst corner of the drawing's tolerances."""

import re
from itertools import product

import pytest

import springcad
from tests.calc.staple.test_properties import drawn
from tests.invariants import assert_as_built_reproduces
from tests.support import design_of, warning_of


@pytest.mark.parametrize("direction", ["compression", "tension"])
def test_the_worst_case_is_the_worst_of_the_plates_that_the_drawing_allows(direction):
    design = design_of("cab_straight", {"load.direction": direction})
    sizes, plates = design.to_dict()["dimensions"], []
    for thick, high, arm, span in product((-0.25, 0.25), (-0.1, 0.1), (-0.2, 0.2), (-1, 1)):
        moves = {"thickness": thick, "height": high, "tip_height": high, "eye_diameter": high, "arm": arm, "span": span}
        moves["corner_radius"] = -arm
        made = {f"geometry.{key}": size + moves[key] if key in moves else size for key, size in sizes.items()}
        plates.append(design_of("cab_straight", {"load.direction": direction, **made}).performance)
    worst, rates = design.performance.worst_case, [plate.rate for plate in plates]
    assert worst.max_stress == pytest.approx(max(plate.max_stress for plate in plates), rel=1e-3)
    assert worst.deflection == pytest.approx(max(plate.deflection for plate in plates), rel=1e-3)
    assert worst.buckling_load == pytest.approx(min(plate.buckling_load for plate in plates), rel=1e-3)
    assert design.performance.rate_range == pytest.approx((min(rates), max(rates)), rel=1e-3)


def test_a_plate_that_passes_at_nominal_size_can_fail_at_its_tolerances():
    sizes = {f"geometry.{key}": size for key, size in design_of("cab_curved").to_dict()["dimensions"].items()}
    assert design_of("cab_curved", sizes).passed
    checks = design_of("cab_curved", {**sizes, "limits.basis": "worst_case"}).checks
    assert {check.name for check in checks if not check.passed} == {"stress", "buckling"}


@pytest.mark.parametrize("seed", range(8))
def test_worst_case_sizing_passes_at_every_corner(seed):
    data = drawn(seed, 0) | {"limits": {"basis": "worst_case"}}
    design = springcad.design(springcad.parse_spec(data))
    worst, load = design.performance.worst_case, data["load"]
    assert design.passed
    assert design.performance.max_stress < worst.max_stress <= 1237.5
    assert worst.buckling_load >= 2 * load["max"]
    assert design.performance.rate == pytest.approx(load["rate"], rel=0.05)
    assert design.assessment.swept["softest"].deflection(load["max"]) == pytest.approx(worst.deflection)
    assert_as_built_reproduces(design)


def advised(design):
    found = re.search(r"thickness_tolerance of ([\d.]+) mm", warning_of(design, "rate_spread"))
    return found and float(found[1])


@pytest.mark.parametrize("name", ["cab_curved", "staple_equal_web", "staple_plates"])
def test_the_thickness_tolerance_that_is_advised_is_the_widest_that_holds_the_rate(name):
    holding = advised(design_of(name))
    assert holding < 0.25
    assert "rate_spread" not in design_of(name, {"stock.thickness_tolerance": holding}).warning_codes
    assert advised(design_of(name, {"stock.thickness_tolerance": holding + 0.02})) == holding


def test_a_contour_too_loose_for_any_thickness_tolerance_is_named():
    assert "width_tolerance" in warning_of(design_of("cab_curved", {"stock.width_tolerance": 0.5}), "rate_spread")
