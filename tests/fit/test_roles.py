"""Mates, limits by name and moving solids together: none of them may hide a clash or drop a stated clearance."""

import numpy as np
import pytest

import springcad
from springcad.calc.outline import Contour
from springcad.fit.check import check_fit
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import BoundingPrism
from springcad.spec.common import Envelope
from tests.fit.mechanisms import FULL_LOAD, mechanism, slider
from tests.fit.meshes import cuboid, text_stl
from tests.fit.shapes import ball, block, corners, rod
from tests.fit.test_scene import RIDDEN, on_seat, riding, table
from tests.support import design_of, warning_of

pytestmark = pytest.mark.usefixtures("in_process")

FAR_RAIL = block((0, 900, -50), (100, 950, 50))
BESIDE_THE_PIN = block((-30, 0, -9), (-21, 9, 9))
"""1 mm from the pin of ``PINNED``, and 21 mm from its blade."""
ABOVE_THE_BLADE = block((40, 26, -9), (50, 30, 9))
"""6 mm from the blade."""


def _pinned(share):
    pin = BoundingPrism("pin", Contour.rectangle(-20, 0, -10, 9).vertices, -9, 9, is_fitting=True)
    return [*slider(share), pin]


PINNED = mechanism(_pinned, lambda share: {"seat": Frame.in_plane(60 * share, 0)})
"""Its seat slides by 60 as its blade slides by 100, so that seen from the seat the blade sweeps x from 0 to 42."""


@pytest.mark.parametrize("mates", [(), "lug"])
def test_a_moving_solid_that_the_steel_runs_into_is_a_clash(chassis, mates):
    path = chassis(lug=block((32, 0, -9), (50, 9, 9)), rail=FAR_RAIL)
    fit = check_fit(PINNED, Envelope(avoid=path, mates=mates, moving=riding("lug")))
    assert (fit.passed, fit.part, fit.obstacle) == (False, "blade", "chassis.step: lug")
    assert fit.load == pytest.approx(750, abs=2)  # 2 + 100·s = 32 + 60·s
    assert fit.obstacle_point[0] == pytest.approx(77, abs=0.3)
    assert fit.check.key == ("envelope.mates" if mates else "envelope.moving")


@pytest.mark.parametrize("mates", [(), "lug"])
@pytest.mark.parametrize(("limit", "passed"), [(7, True), (9, False)])
def test_a_moving_solid_keeps_its_own_limit_from_the_steel(chassis, mates, limit, passed):
    """The lug stands in the blade's path, and moves out of its way."""
    path = chassis(lug=block((50, 0, -9), (60, 9, 9)), rail=FAR_RAIL)
    fit = check_fit(PINNED, Envelope(avoid=path, mates=mates, moving=riding("lug"), clearances={"lug": limit}))
    assert (fit.passed, fit.required_clearance, fit.check.key) == (passed, limit, "envelope.clearances")
    assert 7.9 <= fit.clearance <= 8


@pytest.mark.parametrize(("sunk", "passed"), [(0, True), (0.5, False)])
def test_a_moving_seat_may_bear_on_the_steel_and_overlap_the_fittings(chassis, sunk, passed):
    path = chassis(perch=block((-15, -9, -9), (60, sunk, 9)), rail=FAR_RAIL)
    assert check_fit(PINNED, Envelope(avoid=path, moving=riding("perch"), clearance=5)).passed == passed


def test_a_bolt_that_rides_in_a_staples_moving_eye_is_clear_of_its_bore(chassis):
    design = design_of("cab_as_built")
    eye, bore = (design.dimensions.span / 2, 0, 0), design.dimensions.eye_bore
    path = chassis(bolt=rod(eye, (0, 0, 1), bore / 2 - 2), rail=FAR_RAIL)
    moving = {"solids": "bolt", "frame": "moving_eye", "drawn_at": "free"}
    fit = springcad.fit(design, Envelope(avoid=path, mates="bolt", moving=moving))
    assert fit.passed
    assert 1.9 <= table(fit)["plate", "bolt"].clearance <= 2


@pytest.mark.parametrize(("limit", "passed"), [(5, True), (7, False)])
def test_a_mate_keeps_the_limit_that_it_has_by_name(chassis, limit, passed):
    path = chassis(tank=ABOVE_THE_BLADE, rail=FAR_RAIL)
    fit = check_fit(PINNED, Envelope(avoid=path, mates="tank", clearances={"tank": limit}))
    assert (fit.passed, fit.required_clearance, fit.check.key) == (passed, limit, "envelope.clearances")
    assert "tank" in warning_of(fit, "mate_limit")


@pytest.mark.parametrize("pattern", ["*hanger*", "frame*", "*.stl*"])
def test_a_files_name_makes_none_of_its_several_solids_a_mate(tmp_path, pattern):
    solids = {"hanger": cuboid(*corners(ABOVE_THE_BLADE)), "tank": cuboid(*corners(BESIDE_THE_PIN))}
    path = text_stl(tmp_path / "frame_with_hangers.stl", **solids)
    fit = check_fit(PINNED, Envelope(avoid=path, mates=pattern, clearance=5))
    assert (fit.passed, fit.part, fit.obstacle) == (False, "pin", "frame_with_hangers.stl: tank")
    assert "envelope.mates" in warning_of(fit, "pattern_matches_file")
    assert check_fit(PINNED, Envelope(avoid=path, mates="frame_with_hangers.stl: *", clearance=5)).passed


def test_nor_does_the_name_of_a_part_or_a_mesh_that_is_called_after_its_file(step, tmp_path):
    both = np.concatenate([cuboid(*corners(solid)) for solid in (ABOVE_THE_BLADE, BESIDE_THE_PIN)])
    part = step(ABOVE_THE_BLADE, BESIDE_THE_PIN, name="hangers")
    for path in (part, text_stl(tmp_path / "hangers.stl", hangers=both)):
        assert not check_fit(PINNED, Envelope(avoid=path, mates="*hanger*", clearance=5)).passed


@pytest.mark.parametrize("pattern", ["hanger", "hang*", "hanger.step"])
def test_a_files_only_solid_goes_by_the_files_name(step, pattern):
    fit = check_fit(PINNED, Envelope(avoid=step(BESIDE_THE_PIN, name="hanger"), mates=pattern, clearance=5))
    assert (fit.passed, fit.warnings) == (True, ())


@pytest.mark.parametrize(("limit", "expected"), [(0.5, 5), (8, 8)])
def test_a_limit_through_a_files_name_is_never_less_than_the_usual_one(chassis, limit, expected):
    path = chassis(tank=BESIDE_THE_PIN, rail=FAR_RAIL)
    fit = check_fit(PINNED, Envelope(avoid=path, clearance=5, clearances={"chassis*": limit}))
    assert (fit.passed, fit.required_clearance) == (False, expected)


def test_solids_that_are_named_only_through_their_file_still_move(chassis, step):
    axle = chassis(tube=block((490, 0, 0), (510, 9, 9)), hub=block((490, 0, 90), (510, 9, 99)))
    fit = check_fit(
        RIDDEN, Envelope(avoid=[axle, step(block((400, 100, -9), (600, 200, 20)))], moving=riding("chassis*"))
    )
    assert (fit.passed, fit.part) == (False, "tube")
    assert warning_of(fit, "pattern_matches_file")


@pytest.mark.parametrize("rotation", [(0, 0, 0), (25, -40, 110)])
def test_a_box_is_centred_on_the_moving_solids_too(step, rotation):
    """The reference is OCCT's box round the blade and the tyre at many loads."""

    def placed(solid):
        for axis, angle in zip(np.eye(3).tolist(), rotation, strict=True):
            solid = solid.rotate((0, 0, 0), axis, angle)
        return solid

    tyre = rod((560, 20, 150), (1, 2, 5), 120, 80)
    solids = [block((0, 0, -5), (102, 20, 5)), *(on_seat(tyre, share) for share in np.linspace(0, 1, 41))]
    size = np.ptp(np.concatenate([corners(placed(solid)) for solid in solids]), axis=0)
    turned = mechanism(slider, lambda share: RIDDEN.cases[0].frames_at(share * FULL_LOAD), rotation=rotation)
    keys = {"avoid": step(placed(tyre), name="tyre"), "moving": riding("tyre")}
    fit = check_fit(turned, Envelope(box=(size + 0.3).tolist(), **keys))
    assert fit.passed
    assert np.all(size <= fit.swept_box)
    assert not check_fit(turned, Envelope(box=(size + np.array([9, -0.01, 9])).tolist(), **keys)).passed


def test_a_moving_solid_keeps_its_own_limit_from_the_box(step):
    keys = {"box": (900, 220, 200), "box_origin": (-100, -100, -100), "clearances": {"hub": 12}}
    fit = check_fit(RIDDEN, Envelope(avoid=step(ball((500, 0, 0), 9), name="hub"), moving=riding("hub"), **keys))
    assert (fit.passed, fit.part, fit.obstacle, fit.load) == (False, "hub", "box", FULL_LOAD)
    assert 10.9 <= fit.clearance <= 11


def test_sizing_passes_no_spring_whose_moving_solid_leaves_the_box(step):
    moving = {"solids": "mast", "frame": "moving_eye", "drawn_at": "free"}
    mast = step(block((200, -400, 60), (210, 400, 70)), name="mast")
    assert design_of("cab_as_built", {"envelope.box": [900, 600, 300]}).passed
    assert not design_of("cab_as_built", {"envelope": {"box": [900, 600, 300], "avoid": mast, "moving": moving}}).passed
