"""The true mechanics, against finite elements and closed forms."""

import pickle
from dataclasses import replace
from math import cos, pi, sqrt

import numpy as np
import pytest
from scipy.special import ellipe, ellipk

from springcad.calc.staple.mechanics.beam import CurvedBeam, LoadPath
from springcad.calc.staple.mechanics.buckling import buckling_force, torsion_constant
from springcad.calc.staple.mechanics.sections import Sections
from springcad.calc.staple.mechanics.spring import StapleMechanics
from tests.support import design_of


@pytest.fixture(scope="module")
def cab():
    return design_of("cab_as_built")


def failing(design):
    return {check.name for check in design.checks if not check.passed}


@pytest.mark.parametrize(
    ("name", "linear", "large", "buckling"),
    [("cab_as_built", (45.9, 1266), (53.1, 1400), 13_300), ("truck_shelf", (71.5, 1658), (79.7, 1771), 38_700)],
)
def test_independent_finite_element_values(name, linear, large, buckling):
    """CalculiX 2.20 in plane stress, and on a solid mesh for buckling. Those eyes had no fillets."""
    design = design_of(name)
    mechanics, small = design.mechanics, design.mechanics.max_load / 1000
    assert 1000 * mechanics.deflection(small) == pytest.approx(linear[0], rel=0.02)
    # Away from the fillets, which that model lacked.
    inner = mechanics.stresses(small)[0]
    assert -1000 * inner.stress[inner.position > 80].min() == pytest.approx(linear[1], rel=0.05)
    assert design.performance.deflection == pytest.approx(large[0], rel=0.02)
    assert large[1] <= design.performance.max_stress <= 1.05 * large[1]
    assert design.performance.buckling_load == pytest.approx(buckling, rel=0.1)


def test_published_springs_fail_where_they_should(cab):
    assert cab.passed
    truck = design_of("truck_shelf")
    assert failing(truck) == {"stress", "buckling"}
    assert "buckles_under_load" in truck.warning_codes
    assert "stress" in failing(design_of("straight_first_pass"))


@pytest.mark.parametrize("name", ["cab_as_built", "straight_first_pass"])
def test_sections_converge(name):
    coarse = design_of(name).mechanics
    finer = [StapleMechanics(coarse.duty, coarse.plate, coarse.max_load, fineness) for fineness in (1, 2, 6)]
    values = np.array([(one.travel[1], one.rate, one.buckling_load, one.max_stress, one.eye_stress) for one in finer])
    first, second = np.abs(values[:2] / values[2] - 1)
    assert np.all(first < (0.003, 0.003, 0.01, 0.005, 0.01))
    assert np.all(second[:3] < first[:3] / 2)


def uniform(centre, height):
    """A slender bar of one height along these points, which start beside the pin."""
    flat = np.zeros(len(centre))
    return Sections(flat, centre, np.angle(np.gradient(centre)), flat + height, flat, flat)


@pytest.mark.parametrize("sign", [1, -1])
def test_secant_formula_for_an_eccentric_strut(cab, sign):
    """A strut of half length 500 loaded 1 off its axis bows by sec(kL) − 1, or by sech(kL) − 1 in tension."""
    beam = CurvedBeam(uniform(np.linspace(0, 500, 80) + 1j, 2), 10, cab.steel, 0, 0)
    force = 1.2**2 * 210_000 * (10 * 2**3 / 12) / 500**2
    expected = 1 / cos(1.2) if sign > 0 else 1 / np.cosh(1.2)
    assert LoadPath(beam, sign, force, 1000).state(force).centre[-1].imag == pytest.approx(expected, rel=1e-3)


def test_eulers_elastica(cab):
    """A pinned strut whose ends have turned by 90° carries (2K/π)² Euler loads and shortens by 2 − 2E/K."""
    beam = CurvedBeam(uniform(np.linspace(0, 500, 80) + 0.01j, 2), 10, cab.steel, 0, 0)
    force = ellipk(0.5) ** 2 * 210_000 * (10 * 2**3 / 12) / 500**2
    path = LoadPath(beam, 1, force, 1000)
    assert path.deflections([force])[0] == pytest.approx(1000 * (2 - 2 * ellipe(0.5) / ellipk(0.5)), rel=1e-3)
    assert path.state(force).rotation[0] == pytest.approx(pi / 2, rel=1e-3)


def test_half_ring_with_axial_and_shear_strain(cab):
    """Castigliano: δ = (πPR/2)·(R²/EI + 1/EA + 1.2/GA)."""
    ring = 50 - 50 * np.exp(-1j * np.linspace(1e-6, pi / 2, 120))
    path = LoadPath(CurvedBeam(uniform(ring, 20), 10, cab.steel, 0, 0), 1, 1.0, 100)
    expected = pi * 25 * (2500 / (210_000 * 10 * 20**3 / 12) + 1 / (210_000 * 200) + 1.2 * 2.6 / (210_000 * 200))
    assert path.deflections([1.0])[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("is_clamped", "fixity"), [(False, 1), (True, 4)])
def test_straight_strut_buckles_at_eulers_load(cab, is_clamped, fixity):
    shape = replace(cab.mechanics.shape, eye_diameter=14)
    found = buckling_force(uniform(np.linspace(0, 500, 80) + 0j, 30), shape, cab.steel, 1, is_clamped)
    assert found == pytest.approx(fixity * pi**2 * 210_000 * 30 * 10**3 / 12 / 1000**2, rel=2e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_eccentric_strut_buckles_by_twisting(cab, sign):
    """Timoshenko and Gere's bar under end moments and thrust: (Pe)²/GJ + P = P_e.

    In tension the bar twists uniformly between its rigid arms before that, at P = GJ/e².
    """
    shape = replace(cab.mechanics.shape, eye_diameter=14)
    euler, twisting = pi**2 * 210_000 * 30 * 10**3 / 12 / 1000**2, 210_000 / 2.6 * torsion_constant(30, 10) / 400**2
    found = buckling_force(uniform(np.linspace(0, 500, 80) + 400j, 30), shape, cab.steel, sign, False)
    assert found == pytest.approx(
        twisting / 2 * (sqrt(1 + 4 * euler / twisting) - 1) if sign > 0 else twisting, rel=2e-3
    )


def test_curve_energy_and_rate_agree(cab):
    deflection, load = np.array(cab.performance.curve).T
    assert (deflection[0], load[0], load[-1]) == (0, 0, 4000)
    assert cab.performance.energy == pytest.approx(np.trapezoid(load, deflection), rel=1e-3)
    assert cab.performance.rate == pytest.approx(np.interp(1220, load, np.gradient(load, deflection)), rel=1e-3)


def test_compression_softens_and_tension_stiffens(cab):
    pulled = design_of("cab_as_built", {"load.direction": "tension"})
    assert pulled.performance.deflection < 45 < 47 < cab.performance.deflection
    assert pulled.mechanics.deflection(1) == pytest.approx(cab.mechanics.deflection(1), rel=1e-3)
    assert cab.mechanics.stresses(4000)[0].stress.max() < 0 < pulled.mechanics.stresses(4000)[0].stress.min()


def test_rate_range_is_that_of_the_plates_at_the_tolerances():
    exact = {"thickness_tolerance": 0.25, "width_tolerance": 0}
    performance = design_of("cab_as_built", {"stock": exact}).performance
    thin, thick = (design_of("cab_as_built", {"geometry.thickness": b}).performance.rate for b in (9.75, 10.25))
    assert performance.rate_range == pytest.approx((thin, thick), rel=0.003)
    low, high = design_of("cab_as_built", {"stock.width_tolerance": 0.5}).performance.rate_range
    assert low < thin * (15.5 / 16) ** 3 < thick * (16.5 / 16) ** 3 < high


def test_plates_share_the_load(cab):
    three = design_of("cab_as_built", {"geometry.plates": 3, "load.max": 12_000, "load.static": 3660})
    for key, factor in {"deflection": 1, "max_stress": 1, "rate": 3, "mass": 3, "buckling_load": 3}.items():
        assert getattr(three.performance, key) == pytest.approx(factor * getattr(cab.performance, key))


@pytest.mark.parametrize("load", [60_000, 4e6])
def test_eyes_that_meet_stop_the_travel_and_fail(load):
    design = design_of("cab_as_built", {"load.max": load})
    assert "eye_gap" in failing(design)
    assert design.performance.deflection == pytest.approx(450 - 24, abs=0.2)
    assert "eyes_meet" in design.warning_codes


def test_thin_eye_fails_its_own_check():
    assert "eye_stress" in failing(design_of("cab_as_built", {"geometry.eye_bore": 30, "geometry.eye_diameter": 34}))


def test_ball_joints_buckle_sooner_and_warn_of_the_swing(cab):
    ball = design_of("cab_as_built", {"geometry.ends": "ball"})
    assert ball.performance.buckling_load < 0.8 * cab.performance.buckling_load
    assert "swings_on_ball_joints" in ball.warning_codes
    assert "swings_on_ball_joints" not in cab.warning_codes


def test_design_pickles(cab):
    assert pickle.loads(pickle.dumps(cab)).mechanics.deflection(2000) == cab.mechanics.deflection(2000)


def test_slender_web_far_past_its_euler_load_is_not_found_on_an_unstable_branch():
    """At seven Euler loads a small, S-shaped equilibrium exists. The real plate has folded long before."""
    sizes = {"span": 4128, "thickness": 5.2, "height": 26.5, "arm": 104}
    design = design_of("straight_first_pass", {"load.max": 6929, **{f"geometry.{key}": sizes[key] for key in sizes}})
    assert {"eye_gap", "buckling"} <= failing(design)
