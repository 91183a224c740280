"""Keys that take a spring as people measure, test and buy it."""

from math import asin, cos, sin

import numpy as np
import pytest
from scipy.integrate import quad

import springcad
from springcad.calc.leaf.shape.edge import Edge
from springcad.spec.dotted import with_key
from tests.invariants import assert_as_built_reproduces, follow_cure, refusal_of
from validation.leaf_formulas import ARM, CLAMP, REACH, STIFFNESS, THICKNESS, WIDTH, design_with, spring

PACK = {
    "kind": "leaf",
    "material": {"grade": "55Cr3", "allowable_stress": 1000},
    "load": {"max": 5000, "static": 2500},
    "geometry": {"span": 1200, "width": 60, "thickness": 10, "leaves": 3, "clamp_length": 80, "leaf_lengths": "even"},
}


def spec(changes):
    data = PACK
    for key, value in changes.items():
        data = with_key(
            data, key if key.partition(".")[0] in springcad.LeafSpec.model_fields else f"geometry.{key}", value
        )
    return data


def pack(**changes):
    """Double underscores stand for dots, and keys of the geometry need no table."""
    return springcad.design(
        springcad.parse_spec(spec({key.replace("__", "."): value for key, value in changes.items()}))
    )


@pytest.mark.parametrize("ratio", [0.5, 0.75, 2])
def test_a_round_edge_has_the_area_and_second_moment_of_its_outline(ratio):
    def width(height):
        return 50 - 2 * (10 * ratio - np.sqrt(100 * ratio**2 - height**2))

    assert 10 * Edge(ratio).area_width(50, 10) == pytest.approx(quad(width, -5, 5)[0])
    assert 1000 / 12 * Edge(ratio).bending_width(50, 10) == pytest.approx(quad(lambda y: y * y * width(y), -5, 5)[0])


def test_round_edges_soften_a_leaf_and_are_the_default_of_sae_stock():
    kept = 1 - 12 * 0.018289 * THICKNESS / WIDTH
    square, rolled = spring(100), spring(100, edge="round")
    assert rolled.rate(50) / square.rate(50) == pytest.approx(kept, rel=1e-4)
    assert square.peak_stresses(100) / rolled.peak_stresses(100) == pytest.approx(kept, rel=1e-4)
    assert pack(stock="sae").dimensions.edge_radius_ratio == 0.75
    assert pack(stock="sae", edge="square").dimensions.edge_radius_ratio is None


@pytest.mark.parametrize(("end", "up"), [("upturned", 1), ("berlin", 0), ("downturned", -1)])
def test_chord_and_arch_are_those_of_an_arc_with_its_eyes(end, up):
    radius, rise = 1250, up * (30 + THICKNESS) / 2
    turn, camber = ARM / radius, radius * (1 - cos(ARM / radius))
    chord, arch = CLAMP + 2 * (radius - rise) * sin(turn), camber + rise * cos(turn) - THICKNESS / 2
    made = design_with(100, span=None, camber=None, chord=chord, free_arch=arch, front_end=end, eye_bore=30).dimensions
    assert (made.span, made.camber, made.chord, made.free_arch) == pytest.approx(
        (2 * REACH, camber, chord, arch), abs=0.02
    )


def test_each_eye_stands_by_its_own_bore():
    front, rear = spring(100, eye_bore=40, rear_eye_bore=24, rear_end="downturned").shape(0.0).eyes
    assert (front.imag, rear.imag) == pytest.approx((25, -17))


def test_the_u_bolts_hold_a_share_of_their_spacing():
    rates = [
        spring(10, clamp_length=None, u_bolt_spacing=160, **share).rate(0) for share in ({}, {"clamp_effectiveness": 1})
    ]
    assert rates == pytest.approx([6 * STIFFNESS / ARM**3, 6 * STIFFNESS / (REACH - 80) ** 3], rel=0.002)


def test_the_bench_frees_the_clamp_and_the_shackle():
    found = design_with(3000, static=2000, camber=60, hole_diameter=1, shackle={"length": 100, "angle": 50}).performance
    assert found.rate < 0.9 * found.clamped_rate
    flat = design_with(10, hole_diameter=0.5).performance
    assert (flat.bench_rate, flat.clamped_rate) == pytest.approx(6 * STIFFNESS / np.array([REACH, ARM]) ** 3, rel=0.002)


@pytest.mark.parametrize(("basis", "field"), [(None, "rate"), ("bench", "bench_rate"), ("clamped", "clamped_rate")])
def test_the_rate_is_checked_on_its_basis(basis, field):
    result = pack(load__rate=80, load__rate_basis=basis, shackle={"length": 90, "angle": 70})
    assert next(check.value for check in result.checks if check.name == "rate") == pytest.approx(
        getattr(result.performance, field), rel=1e-3
    )


def test_the_static_arch_sets_the_camber():
    result = pack(load__static_arch=45, front_end="berlin")
    assert result.performance.static_arch == pytest.approx(45, abs=0.01)
    assert result.dimensions.free_arch - 45 == pytest.approx(result.performance.static_deflection, abs=1.5)


def test_without_a_greatest_load_the_capacity_is_taken():
    result = design_with(None, thickness=30, width=150, span=CLAMP + 600, front_end="berlin")
    assert result.performance.capacity == pytest.approx(2 * 1000 * 150 * 30**2 / 6 / 300, rel=0.01)
    assert result.passed and result.performance.max_stress == pytest.approx(1000, rel=1e-3)
    assert design_with(
        900, thickness=30, width=150, span=CLAMP + 600, front_end="berlin"
    ).performance.capacity == pytest.approx(result.performance.capacity, rel=1e-4)


def test_two_rates_are_checked_either_side_of_the_knee():
    stop, main = {"gap": 10, "rate": 40}, 6 * STIFFNESS / ARM**3
    load = {"max": 1500, "static": 1000, "rate": main + 40, "empty_rate": main}
    result = pack(load=load, span=2 * REACH, leaves=1, camber=0, stop=stop)
    assert {check.name: check.passed for check in result.checks if check.is_target} == {
        "rate": True,
        "empty_rate": True,
    }
    assert result.performance.empty_rate == pytest.approx(main, rel=0.03)


@pytest.mark.parametrize(("face", "end", "rate"), [("cam", "upturned", 122.6), ("flat", "berlin", 225.2)])
def test_a_trailer_slipper_has_its_rate_at_any_small_load(face, end, rate):
    """Castigliano on the mid-line. A level plate bears on the upper face, which is 1.2 % stiffer at this camber."""
    sizes = {"span": 520, "width": 45, "thickness": 8, "camber": 76, "clamp_length": 50}
    found = [spring(load, **sizes, front_end=end, slipper={"face": face}) for load in (10, 3000)]
    assert found[0].rate(0) == pytest.approx(found[1].rate(0), rel=1e-5)
    assert found[0].rate(0) == pytest.approx(rate, rel=0.02)
    assert 0.1 / found[1].deflection(0.1) == pytest.approx(rate, rel=0.02)


def test_past_flat_the_leaf_bears_on_the_edge_of_the_plate():
    mechanics = spring(300, camber=-1, front_end="berlin", slipper={"face": "flat", "radius": 1}, overrun=100)
    arms = np.array([REACH, REACH - 100])
    exact = 3 * STIFFNESS / ((arms[::-1] / arms.sum()) ** 2 @ (arms - CLAMP / 2) ** 3)
    assert mechanics.rate(100) == pytest.approx(exact, rel=0.005)


def test_a_shackle_reaches_its_hard_point():
    points = {"front_eye": [0, 0, 0], "shackle": [1200 * cos(asin(0.1)), 0, 120]}
    mechanics = pack(placement={"points": points}).mechanics
    assert abs(mechanics.pack.shackle.hanger - mechanics.shape(0.0).eyes[0]) == pytest.approx(1200)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"chord": 1150}, "geometry.span"),
        ({"camber": 50, "free_arch": 60}, "geometry.camber"),
        ({"free_arch": 500}, "geometry.free_arch"),
        ({"load.static_arch": 500}, "load.static_arch"),
        ({"load.static_arch": 20, "camber": 50}, "load.static_arch"),
        ({"u_bolt_spacing": 100}, "geometry.clamp_length"),
        ({"clamp_effectiveness": 0.3}, "geometry.clamp_effectiveness"),
        ({"edge": "square", "edge_radius_ratio": 0.7}, "geometry.edge_radius_ratio"),
        ({"leaf_thicknesses": [9, 9, 8]}, "geometry.thickness"),
        ({"leaf_thicknesses": [9, 8], "thickness": None}, "geometry.leaves"),
        ({"front_end": "military", "leaves": 1}, "geometry.front_end"),
        ({"front_end": "military", "leaf_lengths": [1200, 900, 500]}, "geometry.leaf_lengths"),
        ({"rear_end": "downturned", "leaf_lengths": [1200, 1200, 500]}, "geometry.leaf_lengths"),
        ({"rear_end": "slipper", "rear_eye_bore": 20}, "geometry.rear_eye_bore"),
        ({"load.max": None, "thickness": None}, "load.max"),
        ({"load.rate_basis": "bench"}, "load.rate"),
        ({"load.rate": 60, "load.empty_rate": 70}, "load.empty_rate"),
        ({"axle": {"seat_height": 400}}, "axle.braking"),
        ({"axle": {"seat_height": 400, "braking": 0.8}}, "axle.braking"),
        ({"axle": {"seat_height": 400, "driving": "1 g"}, "layout": "cantilever"}, "axle"),
        ({"axle": {"seat_height": 400, "driving": "1 g"}, "load.static": None}, "load.static"),
        ({"placement.points": {"front_eye": [0, 0, 0], "shackle": [1700, 0, 90]}}, "placement.points"),
    ],
)
def test_what_cannot_be_is_refused_by_name(changes, field):
    assert refusal_of(spec(changes)).field == field


def test_the_cure_for_u_bolts_too_far_apart_works():
    assert follow_cure(spec({"clamp_length": None, "u_bolt_spacing": 1100})) == "geometry.u_bolt_spacing"


def measured_spring(seed):
    """Each new key is drawn by lot."""
    rng = np.random.default_rng(seed)
    choices = [
        [{}, {"span": None, "chord": float(rng.uniform(1000, 1300))}],
        [{}, {"free_arch": float(rng.uniform(40, 150))}, {"load.static_arch": float(rng.uniform(-10, 60))}],
        [{}, {"thickness": None, "leaves": None, "leaf_thicknesses": [11, 10, 9]}],
        [{}, {"edge": "round"}, {"stock": "sae", "leaf_ends": "tapered"}, {"profile": "parabolic"}],
        [{}, {"clamp_length": None, "u_bolt_spacing": 100}],
        [{"front_end": "military"}, {"front_end": "downturned"}, {"front_end": "berlin"}],
        [{"rear_eye_bore": 20}, {"slipper.face": "flat"}, {"rear_end": "slipper"}, {"stop": {"gap": 45, "rate": 80}}],
        [{}, {"load.max": None}],
        [{}, {"friction": 0.25}, {"axle": {"seat_height": 350, "braking": "0.6 g", "driving": 900}}],
        [{}, {}, {"limits.basis": "worst_case"}, {"load.rate": 70, "load.rate_basis": "bench"}],
    ]
    return spec({key: value for options in choices for key, value in rng.choice(options).items()})


@pytest.mark.parametrize("seed", range(4))
def test_a_measured_spring_is_rebuilt_from_its_as_built_spec(seed):
    assert_as_built_reproduces(springcad.design(springcad.parse_spec(measured_spring(seed))))
