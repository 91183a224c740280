import math
from dataclasses import replace

import numpy as np
import pytest

from springcad import SpecError
from springcad.calc.fatigue.curve import StressLife
from springcad.calc.fatigue.estimate import estimate_fatigue
from springcad.calc.fatigue.goodman import StressCycles
from springcad.calc.fatigue.strength import endurance_limit
from springcad.calc.stress import StressKind
from tests.support import design_of, warning_of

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
    """The load swings from 300 to 700 N. Each arm carries half of it, 455 mm from the edge of the 90 mm clamp."""
    cycle = {"fatigue.amplitude": 200, "fatigue.endurance_limit": 300, "fatigue.life": "2e6"}
    design = design_of("leaf_measured", ONE_LEAF | cycle)
    per_newton = 455 / 2 * 6 / (70 * 12**2)
    estimate = design.fatigue
    assert abs(estimate.position) == 45
    assert estimate.mean_stress == pytest.approx(500 * per_newton, rel=0.003)
    assert estimate.alternating_stress == pytest.approx(200 * per_newton, rel=0.003)
    assert design.checks[-1].name == "fatigue"
    assert design.checks[-1].utilisation == pytest.approx(per_newton * (200 / 300 + 500 / 1400), rel=0.003)


@pytest.mark.parametrize("seed", range(3))
def test_a_cycle_on_goodmans_line_is_worth_the_fatigue_strength(seed):
    rng = np.random.default_rng(seed)
    strength, ultimate = rng.uniform([200, 900], [600, 2000])
    mean = rng.uniform(0, 0.95 * ultimate, 50)
    amplitude = strength * (1 - mean / ultimate)
    cycles = StressCycles.through(np.array([mean + amplitude, mean, mean - amplitude]), StressKind.NORMAL)
    np.testing.assert_allclose(cycles.goodman_sum(strength, ultimate), 1)
    np.testing.assert_allclose(cycles.equivalent_amplitude(ultimate), strength)


def test_a_negative_mean_harms_in_shear_only():
    stresses = np.array([[-500.0], [-300.0]])
    sums = [StressCycles.through(stresses, kind).goodman_sum(400, 1000)[0] for kind in StressKind]
    assert sums == pytest.approx([100 / 400, 100 / 400 + 400 / 1000])


def test_each_profile_is_held_to_the_strengths_of_its_own_kind(monkeypatch):
    """A further profile has 0.8 of the leaf's stress, but in shear, where the steel has under 0.7 of its strength."""
    design = design_of("leaf_measured", ONE_LEAF | {"fatigue.amplitude": 200})
    bending = design.mechanics.stresses

    def both(load):
        upper, lower = bending(load)
        return upper, lower, replace(upper, face="edge", kind=StressKind.SHEAR, stress=0.8 * upper.stress)

    monkeypatch.setattr(design.mechanics, "stresses", both)
    estimate = estimate_fatigue(design.spec.fatigue, design.assessment)
    assert (design.fatigue.ultimate_strength, estimate.ultimate_strength) == (1400, pytest.approx(0.67 * 1400))
    assert estimate.face == "edge"
    assert design.allowables == {StressKind.NORMAL: 1000, StressKind.SHEAR: pytest.approx(1000 / math.sqrt(3))}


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


@pytest.mark.parametrize("amplitude", [450, 700, 30_000], ids=["past the greatest", "reversed", "far past both"])
def test_a_cycle_that_leaves_the_travel_is_estimated_whole_and_fails(amplitude):
    """The same leaf, with 100 N of room above its static load. Its stress is 455/2 · 6/(70 · 12²) MPa for each N."""
    cycle = {"load.max": 600, "fatigue.amplitude": amplitude, "fatigue.life": 1e4}
    design = design_of("leaf_measured", ONE_LEAF | cycle)
    assert design.fatigue.alternating_stress == pytest.approx(amplitude * 455 / 2 * 6 / (70 * 12**2), rel=0.01)
    overrun = next(check for check in design.failures if check.name == "fatigue_cycle")
    assert (overrun.key, overrun.value, overrun.limit) == ("fatigue.amplitude", amplitude, 100)


@pytest.mark.parametrize(
    ("name", "cycle"),
    [
        ("cab_curved", {"fatigue.travel": 200}),
        ("car_bar", {"fatigue.travel": 400}),
        ("car_bar", {"fatigue.amplitude": 3500}),
        ("leaf_measured", {"fatigue.travel": 300}),
    ],
)
def test_no_family_passes_a_cycle_that_leaves_its_travel(name, cycle):
    cycle = cycle | {"material.tensile_strength": 1800}
    estimated = design_of(name, cycle)
    assert next(iter(cycle)) in warning_of(estimated, "fatigue_cycle_overruns")
    checked = design_of(name, cycle | {"fatigue.life": 1e4})
    assert "fatigue_cycle" in [check.name for check in checked.failures]


@pytest.mark.parametrize(
    ("name", "duty"),
    [
        ("cab_curved", {"load.static": 2000, "load.max": 4000, "fatigue.amplitude": 2000}),
        ("cab_curved", {"load.max": None, "load.dynamic_deflection": 3, "fatigue.travel": 3}),
        ("car_bar", {"load.bump_travel": 40, "fatigue.travel": 40}),
    ],
)
def test_a_cycle_may_reach_the_ends_of_the_travel(name, duty):
    design = design_of(name, duty | {"material.tensile_strength": 1800})
    assert "fatigue_cycle_overruns" not in design.warning_codes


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
