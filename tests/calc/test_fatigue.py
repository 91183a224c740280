import math

import pytest

from springcad import SpecError
from springcad.calc.fatigue.curve import StressLife
from springcad.calc.fatigue.strength import endurance_limit
from tests.support import design_of

ONE_LEAF = {
    "geometry.pack": [{"front": 500, "rear": 500, "thickness": 12}],
    "geometry.width": 70,
    "material.tensile_strength": 1400,
}


def test_surface_factors_are_shigleys():
    assert endurance_limit(520, "ground") == pytest.approx(0.929 * 260, rel=0.001)
    assert endurance_limit(2000, "hot_rolled") == pytest.approx(57.7 * 2000**-0.718 * 700)


def test_the_curve_is_basquins():
    curve = StressLife(((1e3, 1000), (1e6, 400)), levels_off=True)
    exponent = math.log10(400 / 1000) / 3
    assert curve.strength(5e4) == pytest.approx(1000 * 50**exponent)
    assert curve.life(600) == pytest.approx(1e3 * 0.6 ** (1 / exponent))
    assert (curve.strength(1e9), curve.life(399), curve.life(1001)) == (pytest.approx(400), None, 0)
    assert StressLife(curve.points, levels_off=False).strength(1e9) == pytest.approx(160)


def test_goodman_on_a_leaf_by_hand():
    cycle = {"fatigue.amplitude": 200, "fatigue.endurance_limit": 300, "fatigue.life": "2e6"}
    design = design_of("leaf_measured", ONE_LEAF | cycle)
    per_newton = (500 - 45) / 2 * 6 / (70 * 12**2)
    estimate = design.fatigue
    # The hole's net section may raise the stress above that at the clamp's edge, but never lowers it.
    raised = estimate.mean_stress / (500 * per_newton)
    assert 0.99 < raised < 1.35
    assert estimate.alternating_stress == pytest.approx(raised * 200 * per_newton, rel=0.01)
    by_hand = raised * per_newton * (200 / 300 + 500 / 1400)
    assert design.checks[-1].name == "fatigue"
    assert design.checks[-1].utilisation == pytest.approx(by_hand, rel=0.01)


def test_a_bar_is_judged_in_shear():
    design = design_of("car_bar", {"material.tensile_strength": 1800, "fatigue.amplitude": 500})
    assert design.fatigue.ultimate_strength == pytest.approx(0.67 * 1800)
    body = 16 * 3400 * 400 * math.cos(math.radians(5)) / (math.pi * design.dimensions.diameter**3)
    assert design.fatigue.mean_stress == pytest.approx(body, rel=0.06)
    assert "fatigue" not in [check.name for check in design.checks]
    assert "estimate" in design.fatigue.method.lower()


def test_travel_and_load_amplitudes_agree():
    by_load = design_of("cab_curved", {"fatigue.amplitude": 300})
    by_travel = design_of("cab_curved", {"fatigue.travel": 300 / by_load.performance.rate})
    assert by_travel.fatigue.alternating_stress == pytest.approx(by_load.fatigue.alternating_stress, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("cab_curved", {"fatigue.amplitude": 1200}),
        ("car_bar", {"fatigue.amplitude": 1200, "material.tensile_strength": 1800}),
        ("leaf_pickup", {"fatigue.amplitude": 4000}),
    ],
)
def test_a_life_makes_sizing_choose_more_steel(name, changes):
    changes = changes | {"fatigue.endurance_limit": 350}
    unchecked, checked = design_of(name, changes), design_of(name, changes | {"fatigue.life": 1e6})
    assert unchecked.fatigue.utilisation > 1
    assert checked.passed
    assert checked.performance.mass > unchecked.performance.mass


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"fatigue.life": 1e6}, "fatigue.amplitude"),
        ({"fatigue.amplitude": 500}, "material.tensile_strength"),
        ({"fatigue.amplitude": 500, "material.tensile_strength": 1700, "load.static": None}, "load.static"),
        ({"fatigue.amplitude": 500, "fatigue.sn_curve": [[1e6, 400], [1e3, 900]]}, "fatigue.sn_curve"),
    ],
)
def test_what_fatigue_needs_is_named(changes, field):
    with pytest.raises(SpecError) as refusal:
        design_of("cab_as_built", changes)
    assert refusal.value.field == field


def test_an_endurance_limit_above_the_ultimate_is_cured_by_its_advice():
    changes = {"material.tensile_strength": 1777.7, "fatigue.amplitude": 500}
    with pytest.raises(SpecError, match=r"fatigue\.endurance_limit.*Use at most 1191 MPa"):  # 0.67 of it is 1191.06
        design_of("car_bar", changes | {"fatigue.endurance_limit": 1500})
    assert design_of("car_bar", changes | {"fatigue.endurance_limit": 1191}).fatigue.fatigue_strength > 1190
