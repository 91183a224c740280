"""A bar at the limits of its drawing, against bars that are given those sizes."""

import re
from math import pi

import pytest

from tests.calc.torsion_bar.test_sizing import BUNDLED
from tests.support import design_of

LOOSE = {"stock": {"diameter_tolerance": 0.15}}


def made_at(name, design, outside, inside, longer):
    size = design.dimensions
    sizes = {"diameter": size.diameter + outside, "overall_length": size.overall_length + longer, "bore_ratio": None}
    sizes |= {"bore": size.bore and size.bore + inside, "head": list(size.heads), "head_length": size.head_length}
    sizes |= {"transition_radius": size.transition_radius}
    return design_of(name, {f"geometry.{key}": value for key, value in sizes.items()})


@pytest.mark.parametrize("name", ["car_bar", "car_tube", "bar_alone", "tracked_vehicle"])
def test_the_worst_case_is_that_of_the_bars_at_the_limits(name):
    design, limits = design_of(name, LOOSE), (-0.15, 0.15)
    made = [made_at(name, design, d, b, length) for d in limits for b in limits for length in (-1, 1)]
    worst = design.performance.worst_case
    assert worst.max_stress == pytest.approx(max(one.performance.max_stress for one in made), rel=3e-4)
    assert worst.deflection == pytest.approx(max(one.performance.deflection for one in made), rel=3e-4)
    buckling = min(check.value for one in made for check in one.checks if check.name == "buckling")
    assert worst.buckling_load == pytest.approx(buckling, rel=3e-4)


@pytest.mark.parametrize("name", ["car_bar", "car_tube", "tracked_vehicle"])
def test_on_that_basis_every_bar_within_the_drawing_passes(name):
    design = design_of(name, LOOSE | {"limits.basis": "worst_case"})
    assert design.passed
    assert design.checks[0].value == pytest.approx(design.performance.worst_case.max_stress)
    assert design.assessment.swept["softest"].loading.free_angle > design.mechanics.loading.free_angle
    corners, nominal = [(-0.15, 0.15, 1), (-0.15, 0.15, -1), (0.15, -0.15, -1)], design_of(name, LOOSE)
    assert all(made_at(name, design, *corner).passed for corner in corners)
    assert not all(made_at(name, nominal, *corner).passed for corner in corners)


def test_a_travel_that_follows_the_stress_stops_for_the_worst_bar():
    nominal, worst = (
        design_of("tracked_2m", {"method": "refined", "limits.basis": basis}) for basis in ("nominal", "worst_case")
    )
    assert worst.performance.worst_case.max_stress == pytest.approx(nominal.performance.max_stress)
    assert worst.performance.bump_travel < nominal.performance.bump_travel


@pytest.mark.parametrize("name", BUNDLED)
def test_grinding_holds_the_rate_of_the_examples(name):
    assert "rate_spread" not in design_of(name).warning_codes


def test_a_tolerance_that_breaks_the_rate_is_named_with_one_that_holds_it():
    def warned(tolerance):
        design = design_of("bar_alone", {"geometry.diameter": 22, "stock": {"diameter_tolerance": tolerance}})
        return [warning for warning in design.warnings if warning.code == "rate_spread"]

    holding = float(re.search(r"of ([\d.]+) mm would", *warned(0.5))[1])
    assert holding == pytest.approx(22 * (1.05**0.25 - 1), abs=2e-4)
    assert not warned(holding)


def test_a_bar_that_yields_only_at_its_least_size_gets_a_warning():
    def warnings(yield_strength):
        changes = {"material": {"yield_strength": yield_strength, "allowable_shear": 600}, **LOOSE}
        return set(design_of("bar_alone", changes).warning_codes)

    performance = design_of("bar_alone", {"material": {"allowable_shear": 600}, **LOOSE}).performance
    # A steel of 1200 MPa takes 700 in shear without a set.
    nominal, worst = (1200 / 700 * stress for stress in (performance.max_stress, performance.worst_case.max_stress))
    assert "yields_at_corner" in warnings((nominal + worst) / 2)
    assert not {"yields_at_corner", "yields_without_preset"} & warnings(1.01 * worst)


@pytest.mark.parametrize("bore", [0, 12])
def test_a_long_bar_at_its_allowable_uses_nearly_all_its_steel(bore):
    sizes = {"geometry": {"diameter": 20, "bore": bore or None, "active_length": 10_000}, "load": {"torque": 5e5}}
    design = design_of("bar_alone", {"material": {"allowable_shear": 600}, **sizes})
    body = 16 * 5e5 * 20 / (pi * (20**4 - bore**4))
    assert design.performance.material_use == pytest.approx((body / 600) ** 2, rel=0.02)
