"""What was assumed is shown, and a design can be frozen."""

import json
import shutil
from pathlib import Path

import pytest

from tests.invariants import assert_same_figures


def result_of(run, *arguments):
    done = run(*arguments, "--json")
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_every_assumption_is_in_the_terminal_and_the_report(run):
    run("new", "cab_curved")
    assumptions = result_of(run, "build", "cab_curved.toml", "-o", "out")["assumptions"]
    keys = {each["key"] for each in assumptions}
    assert {"geometry.thickness", "material.allowable_stress", "limits.buckling_safety"} <= keys
    assert not keys & {"load.max", "geometry.span", "material.grade"}
    assert all(set(each) == {"key", "value", "reason"} and each["reason"] for each in assumptions)
    for shown in (run("size", "cab_curved.toml").out, Path("out/report.html").read_text(encoding="utf-8")):
        assert [key for key in keys if key not in shown] == []
    run("size", "cab_curved.toml", "--as-built", "frozen.toml")
    assert Path("frozen.toml").read_bytes() == Path("out/as-built.toml").read_bytes()


@pytest.mark.parametrize("name", ["cab_straight", "car_bar", "leaf_cantilever"])
def test_the_as_built_file_assumes_nothing_and_gives_the_same_figures(run, name):
    run("new", name)
    first = result_of(run, "size", f"{name}.toml", "--as-built", "frozen.toml")
    second = result_of(run, "size", "frozen.toml")
    assert second["assumptions"] == []
    assert_same_figures(first, second)


@pytest.mark.slow
def test_an_as_built_file_finds_its_obstacles_from_another_folder(run):
    run("new", "cab_curved")
    Path("frame.stl").write_text(
        "solid plate\nfacet normal 0 0 1\nouter loop\n"
        "vertex -500 -500 60\nvertex 500 -500 60\nvertex 0 900 60\nendloop\nendfacet\nendsolid\n"
    )
    with Path("cab_curved.toml").open("a") as spec:
        spec.write('[envelope]\navoid = "frame.stl"\nclearances = { frame = 5 }\n')
        spec.write("[placement]\npoints = { fixed_eye = [0, 0, 0] }\n")
    first = result_of(run, "size", "cab_curved.toml", "--as-built", "released/frozen.toml")
    assert result_of(run, "size", "released/frozen.toml")["checks"][-1] == pytest.approx(first["checks"][-1])
    assert (first["checks"][-1]["name"], first["checks"][-1]["limit"]) == ("clearance", 5)


def test_as_built_never_replaces_a_spec_of_the_users(run):
    run("new", "cab_curved")
    shutil.copy("cab_curved.toml", "kept.toml")
    done = run("size", "cab_curved.toml", "--as-built", "cab_curved.toml")
    assert (done.status, "is not an as-built spec" in done.err) == (3, True)
    assert Path("cab_curved.toml").read_bytes() == Path("kept.toml").read_bytes()
