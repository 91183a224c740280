"""Refined sizing, and what the spec refuses."""

from itertools import combinations

import numpy as np
import pytest

import springcad
from springcad.calc.stock import resolve_stock
from springcad.errors import SpecError
from tests.support import design_of, spec_of, warning_of

EXAMPLES = ["cab_curved", "cab_straight", "staple_equal_web", "staple_plates", "staple_tension"]


def as_given(design):
    return {f"geometry.{key}": value for key, value in design.to_dict()["dimensions"].items()}


@pytest.mark.parametrize("name", EXAMPLES)
def test_sized_spring_passes_with_its_allowances_and_checks_the_same_when_given(name):
    design = design_of(name)
    used = {check.name: check.utilisation for check in design.checks}
    assert design.passed
    assert 0.85 < used["stress"] <= (0.98 if name == "staple_tension" else 0.99)
    assert used["buckling"] <= 1 / 1.05
    assert design.dimensions.thickness in resolve_stock("metric").thicknesses.values
    assert design.dimensions.height in resolve_stock("metric").widths.values
    again = design_of(name, {"geometry.radius": None, **as_given(design)})
    assert again.dimensions == design.dimensions
    assert again.performance.max_stress == pytest.approx(design.performance.max_stress, rel=0.003)
    assert again.performance.rate == pytest.approx(design.performance.rate, rel=0.003)


def test_cab_spring_at_1400_is_lighter_than_the_published_one():
    design = design_of("cab_curved", {"material.allowable_stress": 1400})
    assert design.passed
    assert design.performance.mass < 0.87


@pytest.mark.parametrize("name", ["cab_curved", "cab_straight"])
def test_no_other_stock_section_is_lighter(name):
    best = design_of(name).performance.mass
    for thickness in (7, 8, 9, 10, 11, 12):
        for height in (16, 18, 20, 22, 25):
            other = design_of(name, {"geometry.thickness": thickness, "geometry.height": height})
            used = {check.name: check.utilisation for check in other.checks}
            if other.passed and used["stress"] <= 0.99 and used["buckling"] <= 1 / 1.05:
                assert other.performance.mass > 0.99 * best


@pytest.mark.parametrize("direction", ["compression", "tension"])
def test_refined_shelf_has_one_stress(direction):
    design = design_of("cab_curved", {"load.direction": direction})
    inner, radius = design.mechanics.stresses(4000)[0], design.dimensions.outer_radius
    shelf = np.abs(inner.stress[(inner.position > 0.5 * radius) & (inner.position < 1.3 * radius)])
    assert np.ptp(shelf) < 0.01 * shelf.max()


def test_equal_strength_web_has_one_stress_and_saves_mass():
    design = design_of("staple_equal_web")
    inner = design.mechanics.stresses(5000)[0]
    web = np.abs(inner.stress[inner.position > 200])
    assert design.dimensions.mid_height > design.dimensions.height
    assert np.ptp(web) < 0.01 * web.max()
    free = {"stock": "none", "geometry.radius": None, "geometry.thickness": 14}
    masses = [design_of("staple_equal_web", {**free, "geometry.web": web}) for web in ("equal_strength", "uniform")]
    assert masses[0].performance.mass < masses[1].performance.mass


MAIN = ["span", "thickness", "height", "arm"]


@pytest.mark.parametrize("has_rate", [True, False])
@pytest.mark.parametrize("name", ["cab_curved", "cab_straight"])
def test_any_mix_of_given_dimensions_is_kept_and_passes(name, has_rate):
    known = design_of(name).to_dict()["dimensions"]
    keys = [key if key in known else "outer_radius" for key in MAIN]
    for given in (mix for size in range(4) for mix in combinations(keys, size)):
        changes = {f"geometry.{key}": known[key] if key in given else None for key in keys}
        design = design_of(name, {**changes, "load.rate": 91 if has_rate else None})
        assert design.passed, given
        assert all(getattr(design.dimensions, key) == known[key] for key in given)


def test_alternatives_are_heavier_and_pass():
    spec = spec_of("cab_curved")
    designs = [springcad.design(spec), *springcad.alternatives(spec, 5)]
    masses = [design.performance.mass for design in designs]
    assert len(designs) == 6
    assert masses == sorted(masses)
    assert all(design.passed for design in designs)


def test_own_stock_and_no_stock():
    own = design_of("cab_curved", {"stock": {"thicknesses": [9.5, 13], "widths": [17, 21, 26]}})
    assert own.passed
    assert own.dimensions.thickness in (9.5, 13)
    assert own.dimensions.height in (17, 21, 26)
    free = design_of("cab_curved", {"stock": "none", "limits.rate_tolerance": 0.005})
    assert free.passed
    assert free.performance.rate == pytest.approx(91, rel=0.005)
    assert free.performance.mass < own.performance.mass


def test_height_ratio_sets_the_section():
    sizes = design_of("cab_curved", {"geometry.height_ratio": 1.5}).dimensions
    assert sizes.height == resolve_stock("metric").widths.round_up(1.5 * sizes.thickness)


@pytest.mark.parametrize("changes", [{"load.rate": None}, {"load.max": None}])
def test_dynamic_deflection_is_reached(changes):
    design = design_of("cab_curved", {"load.dynamic_deflection": 30, **changes})
    assert design.passed
    assert 30 <= design.performance.deflection - design.performance.static_deflection < 31


def test_least_span_sizes_a_missing_span():
    design = design_of("cab_curved", {"geometry.span": None, "geometry.min_span": 600})
    assert design.passed
    assert design.mechanics.span(4000) >= 600


@pytest.mark.parametrize("stock", ["metric", "none"])
@pytest.mark.parametrize(
    "limit", [{"fatigue.amplitude": 1100, "fatigue.life": 1e6, "fatigue.safety": 1.6}, {"envelope.box": [520, 150, 60]}]
)
def test_shared_limits_lead_to_a_heavier_spring(limit, stock):
    plain, limited = (design_of("cab_curved", {"stock": stock, **changes}) for changes in ({}, limit))
    assert limited.passed
    assert len(limited.checks) == len(plain.checks) + 1
    assert limited.performance.mass > plain.performance.mass


def test_impossible_duty_names_the_limit_that_binds():
    design = design_of("cab_curved", {"stock": {"thicknesses": [4, 5]}})
    assert not design.passed
    assert "binds is buckling" in warning_of(design, "no_design_passes")


@pytest.mark.parametrize(
    ("name", "changes", "field"),
    [
        ("cab_as_built", {"geometry.span": 250}, "geometry.span"),
        ("cab_curved", {"geometry.radius": 300}, "geometry.span"),
        ("cab_as_built", {"geometry.outer_radius": 25}, "geometry.outer_radius"),
        ("cab_curved", {"geometry.outer_radius": 6, "geometry.height": 20}, "geometry.outer_radius"),
        ("straight_first_pass", {"geometry.arm": 30}, "geometry.arm"),
        ("cab_as_built", {"geometry.arm": 100}, "geometry.arm"),
        ("cab_straight", {"geometry.radius": 100}, "geometry.radius"),
        ("cab_as_built", {"geometry.radius": 130}, "geometry.outer_radius"),
        ("cab_as_built", {"geometry.eye_diameter": 14}, "geometry.eye_diameter"),
        ("cab_as_built", {"geometry.tip_height": 17}, "geometry.tip_height"),
        ("cab_as_built", {"geometry.fillet_radius": 500}, "geometry.fillet_radius"),
        ("cab_as_built", {"geometry.mid_height": 17}, "geometry.mid_height"),
        ("cab_as_built", {"geometry.mid_height": 40, "geometry.web": "equal_strength"}, "geometry.mid_height"),
        ("cab_as_built", {"geometry.min_span": 500}, "geometry.min_span"),
        ("cab_as_built", {"geometry.plates": 21}, "geometry.plates"),
        ("cab_as_built", {"load.static": 5000}, "load.static"),
        ("cab_as_built", {"load.max": None}, "load.max"),
        ("cab_curved", {"load.static_deflection": 13}, "load.static_deflection"),
    ],
)
def test_bad_input_names_its_field(name, changes, field):
    with pytest.raises(SpecError) as refusal:
        design_of(name, changes)
    assert refusal.value.field == field
