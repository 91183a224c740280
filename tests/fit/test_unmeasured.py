"""A clearance that is stated and cannot be measured never passes, and moves no size."""

import json
from pathlib import Path

import pytest

import springcad
from springcad import SpecError
from springcad.fit.check import check_fit
from springcad.spec.common import Envelope
from tests.fit.mechanisms import mechanism, slider
from tests.fit.meshes import binary_stl, cuboid
from tests.support import design_of, spec_path, warning_of

pytestmark = pytest.mark.usefixtures("in_process")

ROOMY = [5000, 5000, 5000]
RAIL = cuboid((-500, 5, -100), (500, 105, 100))
"""In mm. The slider's blade runs through it."""


@pytest.mark.parametrize("name", ["cab_curved", "car_bar", "leaf_monoleaf"])
@pytest.mark.parametrize(
    ("envelope", "key"),
    [
        ({"clearance": 5}, "envelope.clearance"),
        ({"clearances": {"tyre": 25}}, "envelope.clearances"),
        ({"clearances": {"tyre": 0}, "box": ROOMY}, "envelope.clearances"),
    ],
)
def test_a_clearance_with_nothing_to_measure_is_not_checked(name, envelope, key):
    design = design_of(name, {"envelope": envelope})
    (check,) = design.failures
    assert (check.name, check.status, check.key) == ("clearance", "not checked", key)
    assert key in check.reason
    assert not springcad.fit(design).passed
    plain = design_of(name, {"envelope.box": ROOMY} if "box" in envelope else None)
    assert (design.dimensions, design.warning_codes) == (plain.dimensions, plain.warning_codes)


def test_a_box_that_fails_does_not_hide_what_was_not_measured():
    fit = check_fit(mechanism(slider), Envelope(box=(9, 9, 9), clearances={"tyre": 25}))
    assert fit.check.status == "failed"
    assert "envelope.clearances" in warning_of(fit, "partly_measured")


@pytest.mark.parametrize("box", [None, ROOMY])
@pytest.mark.parametrize(
    ("key", "value"), [("mates", "bolt"), ("moving", {"solids": "hub", "frame": "moving_eye"}), ("mesh_unit", "m")]
)
def test_a_key_with_no_file_to_act_on_is_named(box, key, value):
    design = design_of("cab_as_built", {"envelope": {key: value, "box": box}})
    assert design.passed
    assert f"envelope.{key} " in warning_of(design, "no_effect")
    assert warning_of(springcad.fit(design), "no_effect") == warning_of(design, "no_effect")


def test_the_file_may_come_on_the_command_line(run):
    text = spec_path("cab_as_built").read_text(encoding="utf-8")
    Path("cab.toml").write_text(text + '\n[envelope]\nclearances = { tyre = 25 }\nmates = "tyre"\n', encoding="utf-8")
    binary_stl(Path("tyre.stl"), cuboid((-0.3, -0.3, 0.1), (0.3, 0.3, 0.3)))
    assert run("size", "cab.toml").status == 1
    for options in ((), ("--avoid", "tyre.stl")):
        done = run("fit", "cab.toml", *options, "--json")
        result = json.loads(done.out)
        assert (done.status, result["fit"]["passed"], result["checks"][-1]["status"]) == (1, False, "not checked")
    done = run("fit", "cab.toml", "--avoid", "tyre.stl", "--mesh-unit", "metres", "--json")
    result = json.loads(done.out)
    assert (done.status, result["fit"]["passed"], result["checks"][-1]["limit"]) == (0, True, 25)
    assert "no_effect" not in result["warning_codes"]


@pytest.mark.parametrize(("unit", "mm"), [("mm", 1), ("Centimetres", 10), ("M", 1000), ("in", 25.4), ("inches", 25.4)])
def test_a_mesh_is_measured_in_its_unit(tmp_path, unit, mm):
    path = binary_stl(tmp_path / "rail.stl", cuboid((-500, 30, -100), (500, 130, 100)) / mm)
    fit = check_fit(mechanism(slider), Envelope(avoid=path, mesh_unit=unit))
    assert 9.9 <= fit.clearance <= 10
    assert fit.warnings == ()


@pytest.mark.parametrize("key", ["avoid", "inside"])
@pytest.mark.parametrize(("unit", "scale", "words"), [(None, 0.001, "too small"), ("m", 1, "too large")])
def test_a_mesh_of_no_likely_size_is_not_checked(tmp_path, key, unit, scale, words):
    path = binary_stl(tmp_path / "rail.stl", RAIL * scale)
    fit = check_fit(mechanism(slider, origin=(300, 0, 0)), Envelope(**{key: path}, mesh_unit=unit))
    assert (fit.passed, fit.check.status, fit.pairs) == (False, "not checked", ())
    assert words in fit.check.reason
    assert "envelope.mesh_unit" in fit.check.reason


def test_a_small_mesh_is_measured_once_it_is_said_to_be_in_mm(tmp_path):
    path = binary_stl(tmp_path / "nut.stl", cuboid((50, 25, 0), (55, 30, 5)))
    assert 4.9 <= check_fit(mechanism(slider), Envelope(avoid=path, mesh_unit="mm")).clearance <= 5


def test_a_keep_in_mesh_in_metres_moves_no_size(tmp_path):
    design = design_of("cab_curved", {"envelope.inside": binary_stl(tmp_path / "bay.stl", cuboid((-1,) * 3, (1,) * 3))})
    assert [check.status for check in design.failures] == ["not checked"]
    assert design.dimensions == design_of("cab_curved").dimensions
    assert "no_design_passes" not in design.warning_codes


def test_a_unit_that_is_none_is_refused():
    with pytest.raises(SpecError, match="mm, cm, m, inch") as caught:
        Envelope(mesh_unit="kg")
    assert caught.value.field == "envelope.mesh_unit"
