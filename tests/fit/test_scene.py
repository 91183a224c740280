"""Pairs, mates, limits by name and moving solids, on mechanisms whose gaps have closed forms or exact distances."""

from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

from springcad import SpecError
from springcad.calc.outline import Contour, Outline
from springcad.exports.cad.mesh import write_stl
from springcad.exports.cad.step import write_assembly
from springcad.fit.check import check_fit
from springcad.geometry.fittings import Fitting, Prism, ring
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import BoundingPrism
from springcad.geometry.solids import model_of
from springcad.spec.common import Envelope
from tests.fit.mechanisms import FULL_LOAD, mechanism, slider
from tests.fit.shapes import ball, block, rod
from tests.support import warning_of

pytestmark = pytest.mark.usefixtures("in_process")


def seat(share):
    """Rises by 100 at x = 500 and turns by 0.3 rad."""
    return {"seat": Frame.in_plane(500, 100 * share, turn=0.3 * share)}


def on_seat(solid, share):
    """A solid that is drawn on the free seat, moved with the seat by cadquery alone."""
    return solid.rotate((500, 0, 0), (500, 0, 1), np.degrees(0.3 * share)).translate((0, 100 * share, 0))


RIDDEN = mechanism(slider, seat)


def table(fit):
    return {(pair.part, pair.obstacle.rpartition(" ")[2]): pair for pair in fit.pairs}


def riding(*solids, drawn_at="free"):
    return [{"solids": solids, "frame": "seat", "drawn_at": drawn_at}]


def test_every_near_solid_is_listed_worst_first_with_its_own_limit(chassis):
    path = chassis(
        wall=block((110, -50, -50), (120, 50, 50)),
        tyre=ball((50, 10, 55), 30),
        far=ball((0, 0, 900), 5),
        lid=ball((9, 70, 0), 9),
    )
    fit = check_fit(RIDDEN, Envelope(avoid=path, clearance=5, clearances={"TY*": 25}))
    assert list(table(fit)) == [("blade", "tyre"), ("blade", "wall"), ("blade", "lid")]
    assert [pair.clearance for pair in fit.pairs] == pytest.approx([19.95, 7.95, 40.95], abs=0.05)
    assert [(pair.required_clearance, pair.passed) for pair in fit.pairs] == [(25, False), (5, True), (5, True)]
    assert (fit.passed, fit.check.passed, fit.required_clearance) == (False, False, 25)


def test_the_first_clash_comes_first_with_its_depth(chassis):
    path = chassis(late=block((95, -50, -50), (300, 50, 50)), early=block((30, 17, -50), (40, 50, 50)))
    early, late = check_fit(RIDDEN, Envelope(avoid=path)).pairs
    assert (early.obstacle, early.load, early.depth) == (
        "chassis.step: early",
        pytest.approx(280, abs=2),
        pytest.approx(3, abs=0.1),
    )
    assert (late.load, late.depth) == (pytest.approx(930, abs=2), pytest.approx(7, abs=0.1))


def test_the_first_of_two_clashes_with_one_solid(step):
    comb = block((10, 30, -9), (90, 40, 9)).fuse(block((10, 15, -9), (12, 35, 9)), block((70, 15, -9), (90, 35, 9)))
    assert check_fit(RIDDEN, Envelope(avoid=step(comb.clean()))).load == pytest.approx(80, abs=2)


def test_a_depth_is_measured_square_to_a_sloping_face(step):
    wedge = block((0, -300, -300), (300, 300, 300)).rotate((0, 0, 0), (0, 0, 1), 45).translate((92, 20, 0))
    assert check_fit(RIDDEN, Envelope(avoid=step(wedge))).pairs[0].depth == pytest.approx(10 / 2**0.5, abs=0.1)


def test_a_mate_may_touch_fittings_but_not_the_steel(chassis):
    def pinned(share):
        pin = BoundingPrism("pin", Contour.rectangle(-20, 0, -10, 9).vertices, -9, 9, is_fitting=True)
        return [*slider(share), pin]

    wall = block((110, -50, -50), (120, 50, 50))
    path = chassis(front_bolt=block((-15, 2, -50), (-1, 5, 50)), wall=wall)
    assert check_fit(mechanism(pinned), Envelope(avoid=path)).part == "pin"
    fit = check_fit(mechanism(pinned), Envelope(avoid=path, mates="*_bolt", clearance=5))
    assert (fit.passed, fit.obstacle, fit.pairs[1].clearance) == (
        True,
        "chassis.step: wall",
        pytest.approx(0.95, abs=0.05),
    )
    fit = check_fit(
        mechanism(pinned), Envelope(avoid=chassis(front_bolt=ball((0, 0, 0), 1), wall=wall), mates="*_bolt")
    )
    assert (fit.passed, fit.part) == (False, "blade")


def test_a_moving_axle_enters_a_cross_member(chassis):
    axle = cq.Solid.makeCylinder(40, 600, (500, 50, 100))
    path = chassis(axle=axle, member=block((400, 122.4, 300), (600, 200, 400)))
    assert check_fit(RIDDEN, Envelope(avoid=path)).passed
    fit = check_fit(RIDDEN, Envelope(avoid=path, moving=riding("axle", drawn_at="static")))
    clash, spring = fit.pairs
    assert (fit.passed, clash.part, spring.part, spring.passed) == (False, "axle", "blade", True)
    assert (clash.load, clash.depth) == (pytest.approx(824, abs=2), pytest.approx(17.6, abs=0.1))


def test_a_moving_solid_is_hollow_where_it_is_and_solid_where_it_is(chassis):
    drum = cq.Solid.makeCylinder(200, 60, (500, 0, 100))
    caliper = ball((500, 50, 130), 10)
    fit = check_fit(RIDDEN, Envelope(avoid=chassis(drum=drum, caliper=caliper), moving=riding("drum")))
    assert (fit.clearance, fit.load) == (0, 0)
    drum = drum.cut(cq.Solid.makeCylinder(180, 60, (500, 0, 100)))
    fit = check_fit(RIDDEN, Envelope(avoid=chassis(drum=drum, caliper=caliper), moving=riding("drum")))
    assert table(fit)["drum", "caliper"].clearance == pytest.approx(119.95, abs=0.05)


def _random_solid(random, kind, centre):
    size, direction = random.uniform(20, 40), cq.Vector(*random.normal(size=3))
    solids = (
        lambda: cq.Solid.makeBox(size, 2 * size, 30, centre, direction),
        lambda: cq.Solid.makeCone(size, 10, 50, cq.Vector(*centre), direction),
        lambda: cq.Solid.makeCylinder(size, 80, centre, direction),
    )
    return solids[kind % 3]()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_no_false_clear_between_random_moving_and_fixed_solids_and_meshes(seed, tmp_path):
    """The reference is OCCT's exact distance at many loads. A block's mesh is the block itself."""
    random = np.random.default_rng(seed)
    rider = _random_solid(random, seed, (*random.uniform((560, -20), (600, 20)), 150))
    fixed = _random_solid(random, seed // 2, (*random.uniform((440, 150), (700, 260)), random.uniform(130, 200)))
    paths = []
    for name, solid, is_block in (("rider", rider, seed % 3 == 0), ("fixed", fixed, seed // 2 == 0)):
        paths.append(tmp_path / f"{name}.{'stl' if is_block else 'step'}")
        (write_stl if is_block else write_assembly)(cq.Assembly(solid, name=name), paths[-1])
    pair = table(check_fit(RIDDEN, Envelope(avoid=paths, moving=riding("rider"))))["rider", paths[1].name]

    def exact(load):
        return on_seat(rider, load / FULL_LOAD).distance(fixed)

    assert pair.clearance <= min(map(exact, np.linspace(0, FULL_LOAD, 21))) + 1e-4
    assert exact(pair.load) <= pair.clearance + 0.1


@pytest.mark.parametrize("angles", [(180, 0, 0), (0, 90, 0), (25, -40, 110)])
@pytest.mark.parametrize(("drawn_at", "share"), [("free", 0.0), ("static", 0.5)])
def test_a_tilted_frame_that_moves_in_the_plane_carries_its_solid(chassis, angles, drawn_at, share):
    """The frame is fixed to the seat, off its plane and askew, so its solid moves as the seat's would."""
    askew = Frame.from_angles((30, -20, 70), angles)
    tilted = mechanism(slider, lambda share: {"seat": seat(share)["seat"] @ askew})
    lug = cq.Solid.makeBox(40, 30, 20, (580, 0, 140), cq.Vector(1, 2, 3))
    member = block((400, 220, 100), (700, 260, 200))
    path = chassis(lug=on_seat(lug, share), member=member)
    pair = table(check_fit(tilted, Envelope(avoid=path, moving=riding("lug", drawn_at=drawn_at))))["lug", "member"]
    exact = on_seat(lug, 1.0).distance(member)
    assert exact - 0.1 <= pair.clearance <= exact
    assert pair.load == pytest.approx(FULL_LOAD, abs=2)


@pytest.mark.parametrize(
    "frame_at",
    [
        lambda share: Frame.in_plane(500, 100 * share, z=0.01 * share),
        lambda share: Frame.from_angles((500, 100 * share, 0), (0.01 * share, 0, 0)),
        lambda share: Frame.from_angles((500, 0, 0), (0, 5 * np.sin(np.pi * share), 0)),
        lambda share: Frame.in_plane(500, 0, flip=share > 0.5),
    ],
    ids=["slides along z", "rolls", "yaws and comes back", "turns over"],
)
def test_a_frame_that_moves_out_of_the_plane_is_refused(chassis, frame_at):
    path = chassis(axle=ball((500, 0, 0), 9), rail=block((400, 200, 0), (600, 300, 9)))
    leaving = mechanism(slider, lambda share: {"seat": frame_at(share)})
    with pytest.raises(SpecError, match="moves out of the spring's xy plane") as caught:
        check_fit(leaving, Envelope(avoid=path, moving=riding("axle")))
    assert caught.value.field == "envelope.moving[1].frame"


def test_a_case_whose_frame_lies_further_along_z_still_carries_its_solid(chassis):
    """The softest torsion bar can be longer than the nominal one, which is no motion out of the plane."""
    longer = mechanism(slider, lambda share: {"seat": Frame.in_plane(500, 110 * share, z=2)})
    both = replace(RIDDEN, cases=(*RIDDEN.cases, replace(longer.cases[0], name="softest")))
    path = chassis(axle=ball((500, 0, 0), 9), rail=block((400, 200, -50), (600, 300, 50)))
    pair = table(check_fit(both, Envelope(avoid=path, moving=riding("axle"))))["axle", "rail"]
    assert (pair.case, pair.clearance) == ("softest", pytest.approx(200 - 110 - 9 - 0.05, abs=0.05))


@pytest.mark.parametrize("flip", [False, True])
def test_the_clearance_beside_a_nut_and_a_bolt_across_the_spring(step, flip):
    corners = np.arange(6) * np.pi / 3
    hexagon = Outline(Contour.polygon(12 * np.column_stack([np.cos(corners), np.sin(corners)]) + (0, 7)))
    bolt = Fitting("bolt", "", (Prism(hexagon, 0, 10, "y"), Prism(ring(12, centre=(0, 7)), 10, 40, "y"))).at(
        "bolt", flip=flip
    )
    (solid,) = (one.part.solid.moved(one.location) for one in model_of([], [bolt]).instances)
    sign = -1 if flip else 1
    for x, y, z in ((13.3, 5, 15.5), (-7, 30, 0)):
        pebble = ball((x, sign * y, sign * z), 1)
        fit = check_fit(mechanism(lambda share: list(bolt.prisms())), Envelope(avoid=step(pebble)))
        assert 0 < solid.distance(pebble) - 0.1 <= fit.clearance <= solid.distance(pebble)


def test_every_case_is_swept(step):
    softer = replace(mechanism(lambda share: slider(1.05 * share)).cases[0], name="softest")
    fit = check_fit(
        replace(RIDDEN, cases=(*RIDDEN.cases, softer)), Envelope(avoid=step(rod((115, 10, 0), (0, 0, 1), 5)))
    )
    assert (fit.pairs[0].case, fit.clearance) == ("softest", pytest.approx(2.95, abs=0.05))
    assert fit.swept_box[0] == pytest.approx(107, abs=0.1)


def test_far_obstacles_suggest_a_forgotten_placement(step):
    assert warning_of(check_fit(RIDDEN, Envelope(avoid=step(ball((2600, 0, 0), 50)))), "obstacles_far")


@pytest.mark.parametrize(
    ("keys", "field", "cure"),
    [
        ({"mates": "*_blot"}, "envelope.mates", "They have: axle, rail"),
        ({"clearances": {"tire": 25}}, "envelope.clearances", "names no solid"),
        ({"moving": riding("axel")}, "envelope.moving[1].solids", "names no solid"),
        ({"moving": riding("axle") * 2}, "envelope.moving[2].solids", "Name it once"),
        ({"moving": riding("*")}, "envelope.moving", "no fixed solid"),
        ({"moving": riding("axle", drawn_at=2000)}, "envelope.moving[1].drawn_at", "Use at most 1000 N"),
        ({"moving": {"solids": "axle", "frame": "saet"}}, "envelope.moving[1].frame", 'Did you mean "seat"'),
    ],
)
def test_a_name_that_finds_nothing_is_refused(chassis, keys, field, cure):
    path = chassis(axle=ball((500, 0, 0), 9), rail=block((400, 200, 0), (600, 300, 9)))
    with pytest.raises(SpecError, match=cure) as caught:
        check_fit(RIDDEN, Envelope(avoid=path, **keys))
    assert caught.value.field == field
