"""Wind-up, the axle's forces and path, friction, and the worst corner of the tolerances."""

from dataclasses import replace
from math import degrees, radians

import numpy as np
import pytest

from springcad.calc.stock import resolve_stock
from tests.calc.leaf.test_as_measured import pack
from tests.support import warning_of
from validation.leaf_formulas import ARM, CLAMP, REACH, STIFFNESS, THICKNESS, WIDTH, design_with

AXLE = {"seat_height": 400, "braking": "0.8 g", "driving": 40}


def test_a_symmetric_pack_winds_up_by_a_quarter_of_its_rate_times_its_span_squared():
    found = pack(load={"max": 100}, camber=0, front_end="berlin").performance
    assert found.windup_stiffness == pytest.approx(radians(found.rate * 1200**2 / 4), rel=0.005)


def test_braking_and_driving_shift_the_load_between_the_arms():
    """Each end force changes by F·h/L, and the pin's whole fore-and-aft force is F."""
    found = design_with(100, static=100, axle=AXLE, front_end="berlin", eye_bore=30).performance
    for case, force in ((found.braking, 80), (found.driving, 40)):
        end = 50 + force * 400 / (2 * REACH)
        assert case.force == pytest.approx(force)
        assert case.max_stress == pytest.approx(6 * end * ARM / (WIDTH * THICKNESS**2), rel=0.01)
        assert case.windup_angle == pytest.approx(
            degrees(force * 400 * 2 * ARM**3 / (3 * STIFFNESS * 4 * REACH**2)), rel=0.01
        )
        assert case.eye_stress == pytest.approx(force * (3 * 40 / THICKNESS + 1) / (WIDTH * THICKNESS), rel=0.01)


def test_braking_loads_the_rear_arm_and_is_swept():
    result = pack(axle=AXLE | {"allowable_windup": 0.5})
    upper = result.assessment.swept["braking"].stresses(2500)[0]
    assert upper.stress[upper.position > 0].max() > 2 * upper.stress[upper.position < 0].max()
    assert [check.name for check in result.checks if not check.passed] == ["windup"]


def test_a_slipper_that_driving_lifts_fails():
    """The rear reaction is W/2 − F·h/L, which is nil at 1 g for h = L/2."""
    axles = ({"seat_height": 600, "driving": f"{grip} g"} for grip in (0.7, 1.2))
    found = [pack(rear_end="slipper", camber=0, load__static=500, axle=axle).failures for axle in axles]
    assert [any(check.name == "slipper_lift" for check in failed) for failed in found] == [False, True]


def test_the_seat_swings_away_from_the_front_eye_as_the_arm_flattens():
    """A flattening arm under an end force gains 2c²/(3l) less a little, as its shape is not quite an arc."""
    result = design_with(2000, camber=40, front_end="berlin", shackle={"length": 20_000, "angle": 90})
    travel, shift, pitch = np.transpose(result.performance.axle_path)
    assert np.interp(40, travel, shift) == pytest.approx(2 * 40**2 / (3 * ARM), rel=0.03)
    assert np.abs(pitch).max() < 0.001


def test_the_seat_pitches_between_unequal_arms():
    result = design_with(10, span=REACH + 400, front_length=400, front_end="berlin")
    ends = 10 * np.array([REACH, 400]) / (REACH + 400) * np.array([400 - CLAMP / 2, ARM]) ** 3 / (3 * STIFFNESS)
    assert result.performance.axle_path[-1][2] == pytest.approx(degrees((ends[1] - ends[0]) / (REACH + 400)), rel=0.005)


def test_the_loss_of_two_leaves_is_twice_the_rubbing_force_times_half_the_slip():
    """At the tip N = 5P/4, and the slip is t times the mean of the two slopes, 3Pl²/(16EI)."""
    found = design_with(100, leaves=2, friction=0.3).performance
    slip = THICKNESS * 3 * 50 * ARM**2 / (16 * STIFFNESS)
    assert found.friction_loss == pytest.approx(2 * 0.3 * 62.5 * slip, rel=0.005)
    assert np.add(found.loading_curve, found.unloading_curve) / 2 == pytest.approx(np.array(found.curve))
    assert found.loading_curve[-1][1] > 100


def test_a_tip_rubs_along_a_level_plate():
    """An arm's end moves out by 5c/(4l) for each unit of travel, and the tip's upper face by 3t/(4l) more."""
    found = design_with(
        20, static=10, camber=25, front_end="berlin", slipper={"face": "flat"}, friction=0.2
    ).performance
    assert found.friction_force == pytest.approx(0.2 * 5 * (2 * 1.25 * 25 + 0.75 * THICKNESS) / ARM, rel=0.01)


def test_one_leaf_is_worst_when_thin_narrow_and_long():
    found = design_with(100, shackle={"length": 10_000, "angle": 90}).performance
    thin, narrow, long = 1 - 0.25 / THICKNESS, 1 - 0.5 / WIDTH, 1 + 1.25 / ARM
    assert found.worst_case.max_stress == pytest.approx(found.max_stress * long / (narrow * thin**2), rel=1e-3)
    assert found.worst_case.deflection == pytest.approx(found.deflection * long**3 / (narrow * thin**3), rel=1e-3)


@pytest.mark.parametrize("changes", [{}, {"profile": "parabolic"}, {"leaves": 4, "leaf_ends": "tapered"}])
def test_no_pack_within_the_tolerances_is_worse_than_the_worst_case(changes):
    result, rng, stock = pack(**changes), np.random.default_rng(0), resolve_stock("metric")

    def made(leaf):
        share = 1 + rng.choice([-1, 1]) * stock.thicknesses.tolerance(leaf.thickness) / leaf.thickness
        front, rear = (replace(arm, length=arm.length + rng.choice([-1, 1]) * leaf.length / 1000) for arm in leaf.arms)
        sizes = {
            "thickness": share * leaf.thickness,
            "end_thickness": leaf.end_thickness and share * leaf.end_thickness,
        }
        return replace(leaf, front=front, rear=rear, width=leaf.width - 0.5, **sizes)

    nominal, worst = result.mechanics.pack, result.performance.worst_case
    trials = [result.mechanics.of_pack(replace(nominal, leaves=tuple(map(made, nominal.leaves)))) for _ in range(16)]
    assert 0.97 < max(trial.peak_stresses(5000).max() for trial in trials) / worst.max_stress < 1.002
    assert max(trial.deflection(5000) for trial in trials) < worst.deflection


def test_the_worst_case_basis_checks_and_sweeps_the_worst_pack():
    allowed = 1.02 * pack().performance.max_stress
    nominal, worst = (
        pack(material__allowable_stress=allowed, limits__basis=basis) for basis in ("nominal", "worst_case")
    )
    assert nominal.passed and not worst.passed
    assert worst.checks[0].value == pytest.approx(nominal.performance.worst_case.max_stress, rel=1e-4)
    assert worst.assessment.swept["softest"].deflection(5000) == pytest.approx(
        nominal.performance.worst_case.deflection
    )


def test_the_thickness_tolerance_that_is_advised_holds_the_rate():
    """(1 + x/10)³·(1 + 0.5/60) = 1.05 at x = 0.136."""
    warning = warning_of(pack(load__rate=80), "rate_spread")
    assert "thickness_tolerance of 0.135 mm" in warning
    assert "rate_spread" not in pack(load__rate=80, stock={"thickness_tolerance": 0.135}).warning_codes
