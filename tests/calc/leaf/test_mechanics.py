"""The contact mechanics against closed forms and reference values, its convergence, and the laws it must keep."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import springcad
from springcad.calc.leaf.mechanics.grid import ELEMENTS
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.ride import ride_frequency
from tests.calc.leaf.linear_pack import arm_compliance, measured_rate, rhombus_deflection
from tests.support import design_of
from validation.leaf_formulas import ARM, CASES, CLAMP, ONE_ARM, STIFFNESS, WIDTH, spring

example = cache(design_of)
VARIANTS = [
    "leaf_pickup",
    "leaf_textbook",
    "leaf_parabolic",
    "leaf_cantilever",
    "cab_quarter_elliptic",
    "leaf_two_stage",
    "leaf_helper",
    "leaf_rubber_stop",
    "leaf_slipper",
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_closed_forms(case):
    for row in case.rows():
        assert row.predicted == pytest.approx(row.solver, rel=0.005), row.name


def beam_limit(name, changes):
    """The flat pack under a tiny load, as plain beams: no hole and no plate action."""
    result = design_of(name, changes | {"geometry.camber": 0})
    steel = replace(result.steel, poisson_ratio=0.0)
    return LeafMechanics(replace(result.mechanics.pack, hole_diameter=0.0), steel, 1.0)


@pytest.mark.parametrize("reference", [rhombus_deflection, measured_rate])
def test_the_linear_reference_has_converged_far_within_the_tolerances_below(reference):
    assert reference(spacing=20.0) == pytest.approx(reference(spacing=10.0), rel=1e-5)


def test_the_linear_reference_gives_the_closed_form_of_two_leaves():
    """A leaf of half the length props the main leaf with 5P/4, which leaves δ = (1 − 25/64)·Pl³/(3EI)."""
    compliance = arm_compliance([500, 250], [10, 10], width=60, modulus=2e5, spacing=10)
    assert compliance == pytest.approx((1 - 25 / 64) * 500**3 / (3 * 2e5 * 60 * 10**3 / 12), rel=1e-9)


def test_frictionless_contact_in_the_rhombus():
    deflection = 20e3 * beam_limit("leaf_rhombus", {"load.static": 10}).deflection(1.0)
    assert deflection == pytest.approx(rhombus_deflection(), rel=0.001)


def test_frictionless_contact_in_the_measured_pack():
    assert beam_limit("leaf_measured", {}).rate(0.5) == pytest.approx(measured_rate(), rel=0.001)


def test_the_default_mounting_stays_near_those_figures():
    assert example("leaf_rhombus").performance.deflection == pytest.approx(rhombus_deflection(), rel=0.01)
    assert example("leaf_measured").performance.rate == pytest.approx(measured_rate(), rel=0.01)


def test_the_error_falls_with_the_square_of_the_element_size():
    pack, steel = (mechanics := spring(10, **ONE_ARM, profile="parabolic", end_thickness=5)).pack, mechanics.steel
    exact = 2 * ARM**3 / (3 * STIFFNESS) * (1 - 0.5**3 / 2)
    errors = [
        abs(LeafMechanics(pack, steel, 0.01, elements=count).deflection(0.01) / 0.01 - exact) for count in (4, 8, 16)
    ]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("name", VARIANTS)
def test_four_times_the_elements_change_little(name):
    result = example(name)
    load, fine = (
        result.mechanics.max_load,
        LeafMechanics(result.mechanics.pack, result.steel, 1e4, elements=4 * ELEMENTS),
    )
    assert result.performance.deflection == pytest.approx(fine.deflection(load), rel=0.002)
    assert result.performance.max_stress == pytest.approx(fine.peak_stresses(load).max(), rel=0.01)


@pytest.mark.parametrize("name", VARIANTS)
def test_the_stored_energy_is_the_work_of_the_load(name):
    performance = example(name).performance
    deflections, loads = np.array(performance.curve).T
    assert np.all(np.diff(deflections) > 0)
    assert performance.energy == pytest.approx(np.trapezoid(loads, deflections), rel=0.003)


@pytest.mark.parametrize("name", VARIANTS)
def test_the_mounting_holds_and_the_leaves_keep_their_length(name):
    mechanics = example(name).mechanics
    pack, loaded = mechanics.pack, mechanics.shape(mechanics.max_load)
    main = loaded.centre_lines[0]
    assert main.points[0] + 1j * pack.eye(0).rise * np.exp(1j * main.headings[0]) == pytest.approx(
        loaded.eyes[0], abs=1e-3
    )
    if pack.shackle:
        assert abs(pack.shackle.hanger - loaded.eyes[1]) == pytest.approx(pack.shackle.length, abs=1e-3)
    for leaf, line in zip(pack.leaves, loaded.centre_lines, strict=True):
        assert np.abs(np.diff(line.points)).sum() == pytest.approx(leaf.length, rel=1e-4)


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_no_leaf_enters_the_one_above(name, share):
    """Measured afresh between the faces, on finely interpolated centre lines."""
    mechanics = example(name).mechanics
    pack, shape = mechanics.pack, mechanics.shape(share * mechanics.max_load)

    def face(index, which):
        line = shape.centre_lines[index]
        curve = CubicHermiteSpline(line.stations, line.points, np.exp(1j * line.headings))
        stations = np.linspace(line.stations[0], line.stations[-1], 1500)
        stations = stations[np.abs(stations) > pack.clamp_length / 2]
        return curve(stations) + 1j * pack.leaves[index].faces_at(stations)[which] * curve(stations, 1)

    for upper, lower in zip(pack.stack, pack.stack[1:], strict=False):
        above, below = face(upper, 1), face(lower, 0)
        assert np.nanmin(np.interp(below.real, above.real, above.imag, np.nan, np.nan) - below.imag) > -0.03


def test_the_leaves_share_the_moment_that_statics_gives():
    result = example("leaf_measured")
    moment = 0.0
    for leaf, profile in zip(result.mechanics.pack.leaves, result.mechanics.stresses(100)[::2], strict=True):
        moment += profile.stress[profile.position == -45][0] * leaf.width * leaf.thickness**2 / 6
    assert moment == pytest.approx(100 * 700 / 1300 * 555, rel=0.002)


def test_the_holes_effect_fades_with_the_clamp_and_has_no_jump():
    """The gross stress at the clamp's edge is that of a cantilever, and the net section raises it by b/(b − d)."""
    hole, clamps = 12, np.arange(0, 49, 1.5)
    packs = [spring(100, clamp_length=clamp, span=2 * ARM + clamp, hole_diameter=hole) for clamp in clamps]
    width, thickness = packs[0].pack.main.width, packs[0].pack.main.thickness
    rises = np.array([pack.peak_stress(100) for pack in packs]) / (6 * 50 * ARM / (width * thickness**2))
    assert rises[clamps <= hole] == pytest.approx(width / (width - hole), rel=0.003)
    assert rises[clamps >= 3 * hole] == pytest.approx(1, rel=0.003)
    assert np.abs(np.diff(rises)).max() < 0.03


def test_a_clamp_that_only_just_covers_the_hole_does_not_hide_it():
    geometry = {"width": 60, "thickness": 9, "leaf_lengths": [1100, 750, 400], "hole_diameter": 14}
    spec = {"kind": "leaf", "material": {"grade": "55Cr3"}, "load": {"max": 6000, "static": 3000}}
    bare, on_rubber = (
        springcad.design(springcad.parse_spec(spec | {"geometry": geometry | {"clamp_length": clamp}}))
        for clamp in (0, 15)
    )
    assert on_rubber.performance.max_stress == pytest.approx(bare.performance.max_stress, rel=0.02)
    assert not on_rubber.passed
    assert "bare_bolt_hole" in on_rubber.warning_codes


def test_the_hole_counts_only_where_no_clamp_covers_it():
    bare = spring(100, clamp_length=0, span=2 * ARM, hole_diameter=12).peak_stresses(100)[0]
    clamped = spring(100, hole_diameter=12).peak_stresses(100)[0]
    assert bare / clamped == pytest.approx(WIDTH / (WIDTH - 12), rel=0.001)


def test_a_level_seat_is_stiffer_than_a_free_one_under_unequal_arms():
    arms = np.array([300, 700])
    keys = {"span": arms.sum() + CLAMP, "front_length": arms[0] + CLAMP / 2, "front_end": "berlin"}
    shares = (arms[::-1] + CLAMP / 2) / keys["span"]
    assert spring(10, **keys, seat="level").rate(0) == pytest.approx(np.sum(3 * STIFFNESS / arms**3.0), rel=0.001)
    assert spring(10, **keys).rate(0) == pytest.approx(3 * STIFFNESS / (shares**2 @ arms**3), rel=0.001)


def test_a_thin_wide_leaf_bends_as_a_plate():
    """Well curved, it has no anticlastic curvature, and is stiffer than a beam by nearly 1/(1 − ν²)."""
    beam = spring(10, **ONE_ARM, width=2000, thickness=1, camber=100, clamp_length=0)
    plate = LeafMechanics(beam.pack, replace(beam.steel, poisson_ratio=0.3), 10)
    assert plate.rate(0) / beam.rate(0) == pytest.approx(1 / 0.91, rel=0.01)


def test_the_rate_spreads_with_the_cube_of_the_thickness():
    result = design_of("leaf_pickup", {"geometry.thickness": 9, "geometry.leaves": 4, "geometry.leaf_lengths": "even"})
    thickness, rate = result.dimensions.thickness, result.performance.rate
    expected = [rate * (1 + sign * 0.25 / thickness) ** 3 * (1 + sign * 0.5 / 70) for sign in (-1, 1)]
    assert result.performance.rate_range == pytest.approx(expected)


@pytest.mark.parametrize("name", ["leaf_two_stage", "leaf_helper", "leaf_rubber_stop", "leaf_slipper"])
def test_the_ride_stays_in_its_band_at_every_load(name):
    result = example(name)
    load = result.spec.load
    weights = np.geomspace(load.empty, load.static, 60)
    found = ride_frequency([result.mechanics.rate(weight) for weight in weights], weights)
    assert load.frequency[0] <= found.min() and found.max() <= load.frequency[1]
    lowest, highest = result.performance.frequency_range
    assert 0.98 < lowest / found.min() < 1.005 and 0.995 < highest / found.max() < 1.02
    assert result.mechanics.rate(load.static) > 1.2 * result.mechanics.rate(load.empty)


def test_the_spacer_keeps_the_helper_off_the_main_leaf():
    mechanics = example("leaf_helper").mechanics
    main, arm = mechanics.shape(mechanics.max_load).centre_lines[0], mechanics.pack.leaves[mechanics.pack.stack[0]].rear
    assert main.gaps[np.abs(main.stations) <= arm.length].min() > 1


def test_the_camber_is_that_of_the_assembled_pack():
    mechanics = design_of("leaf_textbook", {"geometry.camber": 50}).mechanics
    assert mechanics.shape(0).centre_lines[0].points[[0, -1]].imag == pytest.approx([50, 50], abs=0.01)


def test_a_design_pickles():
    result = example("leaf_measured")
    assert pickle.loads(pickle.dumps(result)).mechanics.deflection(333) == pytest.approx(333 / 48.8, rel=0.005)


@pytest.mark.parametrize("seed", range(12))
def test_contact_converges_in_any_pack(seed):
    """Lengths, thicknesses and curves at random, in no order."""
    rng = np.random.default_rng(seed)
    pack = [{"front": 600, "rear": 650, "thickness": 8, "free_camber": rng.uniform(0, 120)}]
    for _ in range(rng.integers(2, 9)):
        arms = {"front": rng.uniform(80, 600), "rear": rng.uniform(80, 650)}
        pack.append(arms | {"thickness": rng.uniform(5, 14), "free_radius": 1 / rng.uniform(5e-5, 8e-4)})
    result = design_of("leaf_measured", {"geometry.pack": pack, "geometry.camber": None, "load.max": 6000})
    deflections, loads = np.array(result.performance.curve).T
    assert result.performance.energy == pytest.approx(np.trapezoid(loads, deflections), rel=0.01)
