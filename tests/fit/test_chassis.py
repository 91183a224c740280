"""Real springs on hard points, against a chassis, and sized to clear it."""

import json
import re
from math import dist

import cadquery as cq
import numpy as np
import pytest

import springcad
from springcad.fit import scene
from tests.fit.shapes import block
from tests.support import EXAMPLES, design_of

FRONT_EYE, SHACKLE = [2600, -520, 430], [3880, -520, 590]
MEASURED = {
    "load.rate": None,
    "geometry.thickness": 7,
    "geometry.leaf_lengths": [1300, 1147, 1003, 869, 744, 629, 525, 432, 353, 288, 240, 216],
    "geometry.camber": 92,
    "geometry.shackle.length": 95,
}


def origins(design):
    return {name: np.array(frame.toTuple()[0]) for name, frame in springcad.frames(design).items()}


@pytest.mark.slow
def test_the_bundled_example_gives_the_whole_table(run, tmp_path):
    assert run("new", "pickup_chassis").status == 0
    result = json.loads(run("fit", "pickup_chassis.toml", "--swept", "swept.step", "--json").out)
    pairs = {(pair["part"], pair["obstacle"].rpartition(" ")[2]): pair for pair in result["fit"]["pairs"]}
    assert result["fit"]["passed"]
    assert len(pairs) == 5 * 3 + 2  # Five fixed solids against three movers, and the steel against the two that ride.
    # The tyre's inner wall is at y = -620, and the rail's outer one at -555. The bolt is 18 in an eye of 30.
    assert (pairs["tyre", "rail"]["clearance"], pairs["tyre", "rail"]["required_clearance"]) == (
        pytest.approx(64.95, abs=0.05),
        25,
    )
    (beside_the_leaves,) = (pair for (_, obstacle), pair in pairs.items() if obstacle == "tyre")
    assert beside_the_leaves["clearance"] == pytest.approx(64.95, abs=0.05)
    assert pairs["leaf-01", "front_bolt"]["clearance"] == pytest.approx(5.95, abs=0.06)
    assert result["frames"]["shackle"]["origin"] == pytest.approx(SHACKLE, abs=0.01)
    assert cq.importers.importStep(str(tmp_path / "swept.step")).val().isValid()


def test_hard_points_fix_the_shackle_and_stand_in_the_step_file(tmp_path):
    design = design_of("pickup_chassis", MEASURED | {"envelope": None})
    at = origins(design)
    assert [*at["front_eye"], *at["shackle"]] == pytest.approx(FRONT_EYE + SHACKLE, abs=1e-3)
    chord, link = dist(at["front_eye"], at["rear_eye"]), 95
    angle = np.degrees(np.arccos((chord**2 + link**2 - dist(FRONT_EYE, SHACKLE) ** 2) / (2 * chord * link)))
    assert design.dimensions.shackle_angle == pytest.approx(angle, abs=1e-3)
    assert at["seat"][2] < at["front_eye"][2] < at["rear_eye"][2] < at["shackle"][2]
    springcad.export(springcad.assembly(design), tmp_path / "pack.step")
    text = (tmp_path / "pack.step").read_text()
    place = re.search(r"AXIS2_PLACEMENT_3D\('shackle',(#\d+)", text)[1]
    assert json.loads(f"[{re.search(place + r' = CARTESIAN_POINT[^(]*[(][^(]*[(]([^)]*)', text)[1]}]") == pytest.approx(
        SHACKLE
    )
    assert len(cq.importers.importStep(str(tmp_path / "pack.step")).solids().vals()) == len(
        springcad.assembly(design).children
    )


@pytest.mark.parametrize("seed", range(6))
def test_hard_points_fix_a_staples_span_and_its_plane(seed):
    random = np.random.default_rng(seed)
    line, up = (np.eye(3)[[2, 0]] * (-1) ** seed) if seed < 2 else random.normal(size=(2, 3))
    fixed = random.uniform(-999, 999, 3)
    moving = fixed + 440 * line / np.linalg.norm(line)
    points = {"fixed_eye": fixed.tolist(), "moving_eye": moving.tolist()}
    design = design_of("cab_as_built", {"geometry.span": None, "placement": {"points": points, "up": up.tolist()}})
    assert design.dimensions.span == 440
    assert np.concatenate(list(origins(design).values())) == pytest.approx([*fixed, *moving], abs=1e-5)
    web = np.subtract(
        springcad.assembly(design).children[0].obj.moved(springcad.assembly(design).children[0].loc).Center().toTuple(),
        fixed,
    )
    assert web @ np.cross(line, up) == pytest.approx(0, abs=1e-3)
    assert web @ np.cross(np.cross(line, up), line) > 0


@pytest.mark.parametrize(
    ("placement", "field", "words"),
    [
        ({"points": {"fixed_eye": [0, 0, 0], "moving_eye": [400, 0, 0]}}, "placement.points", "450.0 mm apart"),
        ({"points": {"fixed_eye": [0, 0, 0], "moving_eye": [0, 0, 450]}}, "placement.up", "across it"),
        ({"points": {"fixed_ey": [0, 0, 0]}}, "placement.points", 'Did you mean "fixed_eye"'),
        ({"points": {"fixed_eye": [0, 0, 0]}, "origin": [1, 0, 0]}, "placement.origin", "Remove one"),
        ({"up": "y"}, "placement.up", "no effect"),
    ],
)
def test_points_that_cannot_be_met_are_refused(placement, field, words):
    with pytest.raises(springcad.SpecError, match=words) as caught:
        design_of("cab_as_built", {"placement": placement})
    assert caught.value.field == field


@pytest.mark.usefixtures("in_process")
def test_sizing_clears_a_rail_as_it_does_a_box_and_reads_it_once(step, monkeypatch):
    free = design_of("cab_curved")
    room = springcad.fit(free)
    top = room.swept_origin[1] + room.swept_box[1] - 12
    reads, read = [], scene.read_bodies
    monkeypatch.setattr(scene, "read_bodies", lambda file: reads.append(file) or read(file))
    rail = step(block((-300, top, -50), (300, 400, 50)), name="rail")
    design = design_of("cab_curved", {"envelope.avoid": rail})
    fit = springcad.fit(design)
    assert (design.passed, fit.passed, len(reads)) == (True, True, 1)
    boxed = design_of("cab_curved", {"envelope": {"box": [900, top + 300, 900], "box_origin": [-450, -300, -450]}})
    assert free.performance.mass < design.performance.mass <= 1.02 * boxed.performance.mass
    step(block((-300, top - 30, -50), (300, 400, 50)), name="rail")
    assert not springcad.fit(design).passed


@pytest.mark.usefixtures("in_process")
def test_sizing_names_what_is_in_the_way(step):
    design = design_of("cab_curved", {"envelope.avoid": step(block((-230, -9, -90), (-220, 9, 90)), name="strut")})
    assert not design.passed
    assert design.warning_codes[0] == "no_design_passes"
    assert "strut.step" in design.binding.advice


def test_the_chassis_file_is_what_its_script_draws():
    from examples.pickup_chassis import chassis

    solids = cq.importers.importStep(str(EXAMPLES / "pickup_chassis.step")).solids().vals()
    for solid, drawn in zip(solids, chassis().children, strict=True):
        assert (solid.Volume(), *solid.Center().toTuple()) == pytest.approx(
            (drawn.obj.Volume(), *drawn.obj.Center().toTuple())
        )
