"""The check on real springs, against their solids."""

from functools import cache

import cadquery as cq
import numpy as np
import pytest

import springcad
from springcad.exports.display import Display
from springcad.exports.plotting import figure
from springcad.exports.report.envelope import draw_envelope
from springcad.families import FAMILIES
from springcad.fit.box import swept_size
from springcad.fit.check import check_fit
from springcad.fit.motion import TRACK_ERROR, tracks
from springcad.fit.swept import swept_solids
from springcad.geometry.prisms import PRISM_TOLERANCE
from springcad.spec.common import Envelope
from tests.fit.audit import moved, protrusions, surface_points
from tests.fit.shapes import ball, block
from tests.support import design_of, mechanism_of

pytestmark = pytest.mark.usefixtures("in_process")
ONE_OF_EACH = ["cab_as_built", "car_bar", "cab_quarter_elliptic"]
designed = cache(design_of)


def solids_at(design, load):
    return {child.name: child.obj.moved(child.loc) for child in springcad.assembly(design, load).children}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*ONE_OF_EACH, "staple_plates", "leaf_slipper"])
def test_prisms_cover_the_solids(name):
    design = designed(name)
    for share in (0, 0.43, 1):
        assert max(protrusions(design, share * design.mechanics.max_load).values()) <= PRISM_TOLERANCE + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("name", [*ONE_OF_EACH, "leaf_rubber_stop"])
def test_tracks_follow_the_prisms_between_their_loads(name):
    design = designed(name)
    motion = tracks(mechanism_of(design))
    for load in design.mechanics.max_load * np.r_[0.002, np.random.default_rng(1).random(8), 0.998]:
        for track, prism in zip(motion, FAMILIES[design.kind].bounding_prisms(design, load), strict=True):
            assert (track.part, track.z_min, track.z_max) == (prism.part, prism.z_min, prism.z_max)
            assert np.hypot(*(track.at(load).points[0] - prism.points).T).max() <= TRACK_ERROR - PRISM_TOLERANCE


def test_the_cab_staples_web_strikes_a_rail_that_clears_it_when_free(step):
    design = designed("cab_as_built")
    free, full = (solids_at(design, load)["plate"].BoundingBox().ymax for load in ("free", "full"))
    assert full - free == pytest.approx(19, abs=1.5)
    fit = check_fit(mechanism_of(design), Envelope(avoid=[step(block((-300, free + 10, -50), (300, 400, 50)))]))
    assert (fit.passed, fit.part) == (False, "plate")
    assert solids_at(design, fit.load)["plate"].BoundingBox().ymax == pytest.approx(free + 10, abs=0.1)
    fit = check_fit(mechanism_of(design), Envelope(avoid=[step(block((-300, full + 5, -50), (300, 400, 50)))]))
    assert 4.9 <= fit.clearance <= 5
    assert fit.load == 4000


@pytest.mark.slow
@pytest.mark.parametrize("name", [*ONE_OF_EACH, "tracked_2m", "leaf_textbook"])
def test_clearance_is_the_distance_to_the_named_solid_at_the_named_load(name, step):
    """The last two are twelve bars with their wheels, and eighteen leaves."""
    design = designed(name)
    room = check_fit(mechanism_of(design), Envelope())
    obstacle = ball(np.add(room.swept_origin, np.multiply(room.swept_box, (0.7, 1, 0.8))) + np.array([0, 60, 0]), 40)
    fit = check_fit(mechanism_of(design), Envelope(avoid=[step(obstacle)]))
    exact = solids_at(design, fit.load)[fit.part].distance(obstacle)
    assert exact - 0.1 <= fit.clearance <= exact


@pytest.mark.slow
@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_the_swept_solid_holds_the_assembly(name, step):
    design = design_of(name, {"placement.origin": [50, 0, 9], "placement.rotation": [90, 0, 0]})
    (solid,) = cq.importers.importStep(str(step(next(swept_solids(mechanism_of(design)))))).solids().vals()
    box = solid.BoundingBox()
    assert solid.isValid()
    assert len(solid.Faces()) < 400
    assert (box.xlen, box.ylen, box.zlen) == pytest.approx(swept_size(mechanism_of(design)), abs=0.5)
    random = np.random.default_rng(3)
    for child in springcad.assembly(design, 0.37 * design.mechanics.max_load).children:
        assert all(
            solid.isInside(point) for point in random.choice(moved(surface_points(child.obj), child.loc), 4).tolist()
        )


def test_the_picture_shows_the_box_and_the_nearest_points():
    design = designed("cab_as_built")
    fit = check_fit(mechanism_of(design), Envelope(box=(600, 220, 100)))
    with figure(10.8, 4.2, layout="constrained") as drawing:
        draw_envelope(drawing, fit, mechanism_of(design), Display(inch_pound=True))
    main, side = drawing.axes
    assert (main.get_xlabel(), side.get_xlabel()) == ("x, in", "z, in")
    assert len(main.collections[0].get_segments()) == 12
    assert np.ptp(main.lines[0].get_ydata()) * 25.4 == pytest.approx(fit.clearance, abs=0.1)
