"""Clearances against closed forms. A result may lie up to 0.1 mm below the true one and never above it."""

from itertools import product
from math import cos, hypot, radians, sin, sqrt

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from springcad.fit.check import check_fit
from springcad.geometry.placement import spring_frame
from springcad.geometry.solids import location
from springcad.spec.common import Envelope
from tests.fit.mechanisms import mechanism, slider, swinging_wheel
from tests.fit.shapes import ball, block, rod, sheet

pytestmark = pytest.mark.usefixtures("in_process")
SLIDER = mechanism(slider)
ROOM = (-50, -50, -50), (150, 70, 50)


def assert_clearance(fit, exact):
    assert exact - 0.1 <= fit.clearance <= exact
    assert fit.passed
    assert np.linalg.norm(np.subtract(fit.part_point, fit.obstacle_point)) == pytest.approx(exact, abs=0.1)


def assert_clash(fit):
    assert fit.clearance == 0
    assert not fit.passed
    assert not fit.check.passed


CLOSED_FORMS = {
    "wall": (lambda: block((110, -50, -50), (120, 50, 50)), 8),
    "ceiling": (lambda: block((-500, -500, 12), (500, 500, 20)), 7),
    "corner": (lambda: block((105, 24, 17), (200, 200, 200)), 13),
    "ball over a face": (lambda: ball((40, 10, 37), 30), 2),
    "ball beyond a corner": (lambda: ball((102 + 60, 20 + 80, -5 - 240), 250), 10),
    "rod across an edge": (lambda: rod((50, 20 + 30, 5 + 40), (3, 4, -3), 45), 5),
    "ring": (lambda: cq.Solid.makeTorus(40, 10, (50, 10, 0), (1, 0, 0)), 30 - hypot(10, 5)),
    "cone's tip": (lambda: cq.Solid.makeCone(30, 0, 50, cq.Vector(50, 73, 0), cq.Vector(0, -1, 0)), 3),
    "free-form ball": (lambda: ball((30, 20 + 36, 5 + 48), 55).toNURBS(), 5),
    "bore": (lambda: rod((0, 10, 0), (1, 0, 0), 40).cut(rod((0, 10, 0), (1, 0, 0), 15)), 15 - hypot(10, 5)),
    "far away": (lambda: ball((20_000, 10, 0), 100), 20_000 - 202),
}


@pytest.mark.parametrize("case", CLOSED_FORMS)
def test_keep_out_matches_the_closed_form(step, case):
    shape, exact = CLOSED_FORMS[case]
    assert_clearance(check_fit(SLIDER, Envelope(avoid=[step(shape())])), exact)


def test_placement_moves_the_motion_and_the_points(step):
    design = mechanism(slider, origin=(1000, -200, 30), rotation=(25, -70, 130))
    moved = location(spring_frame(design.placement))
    fit = check_fit(design, Envelope(avoid=[step(block((105, 24, 17), (200, 200, 200)).moved(moved))]))
    assert_clearance(fit, 13)
    assert fit.obstacle_point == pytest.approx(cq.Vertex.makeVertex(105, 24, 17).moved(moved).toTuple(), abs=0.3)


def test_the_least_clearance_can_lie_in_mid_travel(step):
    towards = np.array([cos(radians(11)), sin(radians(11)), 0])
    path = step(ball(400 * towards + (0, 0, 20), 30), name="tank")
    fit = check_fit(mechanism(swinging_wheel), Envelope(avoid=[path]))
    assert_clearance(fit, 20)
    assert (fit.part, fit.obstacle) == ("wheel", "tank.step")
    assert fit.load == pytest.approx(1000 * 48 / 90, abs=15)


def test_random_balls_about_a_swinging_wheel(step):
    design, random = mechanism(swinging_wheel), np.random.default_rng(5)
    for _ in range(4):
        angle, reach, z = radians(random.uniform(-70, 90)), random.choice([150, 450]), random.uniform(-60, 100)
        on_path = np.clip(angle, radians(-37), radians(53))
        across = sqrt(reach**2 + 300**2 - 600 * reach * cos(angle - on_path)) - 50
        path = step(ball((reach * cos(angle), reach * sin(angle), z), 60))
        assert_clearance(check_fit(design, Envelope(avoid=[path])), hypot(across, max(z - 40, -z, 0)) - 60)


def test_the_nearest_of_box_room_and_obstacles_is_reported(step):
    near, far = step(block((-9, 0, 0), (-3, 5, 5)), name="near"), step(ball((0, 0, 30), 5))
    envelope = Envelope(box=(200, 200, 200), inside=step(block(*ROOM)), avoid=[far, near], clearance=4)
    fit = check_fit(SLIDER, envelope)
    assert (fit.obstacle, fit.load, fit.passed, fit.check.passed) == ("near.step", 0, False, False)
    assert fit.clearance == pytest.approx(3, abs=0.1)
    assert fit.check.utilisation == pytest.approx(4 / 3, rel=0.03)


@pytest.mark.parametrize("x", [13.37, 50.9, 98.7])
def test_a_foil_between_any_two_positions_is_struck(step, x):
    fit = check_fit(SLIDER, Envelope(avoid=[step(block((x, 5, -1), (x + 0.01, 6, 1)))]))
    assert_clash(fit)
    assert fit.load == pytest.approx(10 * (x - 2), abs=3)


def test_a_wire_on_the_arc_between_two_chords_is_struck(step):
    wire = rod((349.9 * cos(0.123), 349.9 * sin(0.123), 20), (0, 0, 1), 0.05)
    assert_clash(check_fit(mechanism(swinging_wheel), Envelope(avoid=[step(wire)])))


def test_touching_is_a_clash(step):
    assert_clash(check_fit(SLIDER, Envelope(avoid=[step(block((0, 0, 5), (50, 50, 50)))])))


def test_a_spring_buried_in_one_solid_of_many(step):
    fit = check_fit(SLIDER, Envelope(avoid=[step(ball((0, 0, 500), 9), block(*ROOM), ball((0, 0, -500), 9))]))
    assert_clash(fit)
    assert fit.load == 0


def test_an_obstacle_inside_the_spring(step):
    assert_clash(check_fit(SLIDER, Envelope(avoid=[step(ball((1, 10, 0), 0.3))])))


def test_a_spring_in_an_obstacles_cavity_is_clear(step):
    hollow = block((-99, -99, -99), (199, 99, 99)).cut(block(*ROOM))
    assert_clearance(check_fit(SLIDER, Envelope(avoid=[step(hollow)])), 45)


@pytest.mark.parametrize("unit", ["INCH", "M"])
def test_units_are_converted(tmp_path, unit):
    path = tmp_path / "wall.step"
    block((110, -50, -50), (120, 50, 50)).exportStep(str(path), outputUnit=unit)
    assert "110." not in path.read_text()
    assert_clearance(check_fit(SLIDER, Envelope(avoid=[path])), 8)


def test_the_unit_of_an_earlier_read_does_not_linger(step):
    path = step(block((110, -50, -50), (120, 50, 50)))
    try:
        cq.importers.importStep(str(path), unit="M")
        assert_clearance(check_fit(SLIDER, Envelope(avoid=[path])), 8)
    finally:
        cq.importers.importStep(str(path), unit="MM")


def test_an_inside_out_solid_still_has_its_inside(step):
    path = step(cq.Shape.cast(block(*ROOM).wrapped.Reversed()))
    assert_clash(check_fit(SLIDER, Envelope(avoid=[path])))
    assert_clearance(check_fit(SLIDER, Envelope(inside=path)), 45)
    assert_clash(check_fit(mechanism(slider, origin=(0, 500, 0)), Envelope(inside=path)))


def test_a_loose_surface_beside_solids_is_an_obstacle(step):
    crossing = check_fit(SLIDER, Envelope(avoid=[step(ball((0, 0, 900), 5), sheet(60))]))
    assert_clash(crossing)
    assert "loose surface" in crossing.obstacle
    assert crossing.warnings[0].code == "loose_surfaces"
    assert_clearance(check_fit(SLIDER, Envelope(avoid=[step(ball((0, 0, 900), 5), sheet(110))])), 8)
    assert_clash(check_fit(SLIDER, Envelope(inside=step(block(*ROOM), sheet(60)))))


def test_loose_faces_that_enclose_the_spring(step):
    faces = [face.copy() for face in block(*ROOM).Faces()]
    assert_clash(check_fit(SLIDER, Envelope(avoid=[step(ball((0, 0, 900), 5), *faces)])))


def test_keep_in_ball(step):
    fit = check_fit(SLIDER, Envelope(inside=step(ball((0, 0, 0), 500))))
    assert_clearance(fit, 500 - sqrt(102**2 + 20**2 + 5**2))
    assert fit.load == 1000


def test_leaving_the_keep_in_on_the_way(step):
    fit = check_fit(SLIDER, Envelope(inside=step(block((-50, -50, -50), (72, 70, 50)))))
    assert_clash(fit)
    assert fit.load == pytest.approx(700, abs=3)


@pytest.mark.parametrize(
    "cavity",
    [((50, 9, -1), (51, 10, 1)), ((-20, -20, -20), (130, 40, 20))],
    ids=["inside the sweep", "around the sweep"],
)
def test_keep_in_with_a_cavity(step, cavity):
    assert_clash(check_fit(SLIDER, Envelope(inside=step(block(*ROOM).cut(block(*cavity))))))
    as_two_solids = check_fit(SLIDER, Envelope(inside=step(block(*ROOM), block(*cavity))))
    assert_clash(as_two_solids)
    assert as_two_solids.warnings[0].code == "cavity"


@pytest.mark.parametrize("start", [50, 40], ids=["touching", "overlapping"])
def test_keep_in_of_several_solids_is_their_union(step, start):
    path = step(block((-50, -50, -50), (50, 70, 50)), block((start, -30, -50), (150, 70, 50)))
    assert_clearance(check_fit(SLIDER, Envelope(inside=path)), 30)


def test_keep_in_of_several_solids_with_a_slit_between(step):
    path = step(block((-50, -50, -50), (50, 70, 50)), block((50.01, -50, -50), (150, 70, 50)))
    assert_clash(check_fit(SLIDER, Envelope(inside=path)))


def test_wholly_outside_the_keep_in(step):
    assert_clash(check_fit(SLIDER, Envelope(inside=step(block((500, 0, 0), (900, 400, 400))))))


@pytest.mark.parametrize(("pitch", "rise"), [(10, 36), (3, 0.9)])
def test_a_narrow_bump_on_a_free_form_face(step, pitch, rise):
    """One raised pole of a uniform bicubic B-spline lifts the surface by (2/3)² of its rise."""
    poles, knots, repeats = (
        TColgp_Array2OfPnt(1, 40, 1, 40),
        TColStd_Array1OfReal(1, 44),
        TColStd_Array1OfInteger(1, 44),
    )
    for row, column in product(range(1, 41), repeat=2):
        height = -30 + rise * ((row, column) == (23, 14))
        poles.SetValue(row, column, gp_Pnt(40 + pitch * (row - 23), 10 + pitch * (column - 14), height))
    for number in range(1, 45):
        knots.SetValue(number, number)
        repeats.SetValue(number, 1)
    surface = Geom_BSplineSurface(poles, knots, knots, repeats, repeats, 3, 3)
    face = cq.Face(BRepBuilderAPI_MakeFace(surface, 1e-7).Face())
    assert_clearance(check_fit(SLIDER, Envelope(avoid=[step(ball((0, 0, 900), 5), face)])), 25 - rise * 4 / 9)
