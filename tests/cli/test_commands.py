import json
import subprocess
import sys

import cadquery as cq
import pytest

import springcad
from springcad.workflows import sizing
from tests.support import ROOT, design_of, spec_path

CAB = spec_path("cab_as_built")


def in_own_process(prelude, *arguments):
    script = f"import sys\n{prelude}\nfrom springcad.cli import main\nmain()"
    return subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)], capture_output=True, text=True, cwd=ROOT
    )


def test_the_public_names_all_load():
    assert all(getattr(springcad, name).__name__ == name for name in springcad.__all__)


@pytest.mark.parametrize("name", ["cab_curved", "car_bar", "leaf_pickup"])
def test_size_loads_no_cad_library(tmp_path, name):
    spec = tmp_path / "spec.toml"
    spec.write_text(spec_path(name).read_text(encoding="utf-8") + "\n[envelope]\nbox = [3000, 3000, 3000]")
    blocked = "sys.modules.update(dict.fromkeys(['cadquery', 'OCP', 'ezdxf', 'matplotlib', 'shapely']))"
    done = in_own_process(blocked, "size", spec, "--json")
    assert done.returncode == 0, done.stderr
    assert {
        "format",
        "kind",
        "name",
        "dimensions",
        "classic",
        "performance",
        "checks",
        "cases",
        "warnings",
        "warning_codes",
        "assumptions",
    } == set(json.loads(done.stdout))


def test_help_loads_no_numerics():
    assert in_own_process("sys.modules.update(numpy=None, pydantic=None)", "--help").returncode == 0


def test_a_missing_graphics_library_becomes_advice(tmp_path):
    (tmp_path / "cadquery.py").write_text("raise ImportError('libGL.so.1: cannot open shared object file')")
    done = in_own_process(f"sys.path.insert(0, {str(tmp_path)!r})", "build", CAB, "-o", tmp_path / "out")
    assert (done.returncode, "libgl1" in done.stderr, "Traceback" in done.stderr) == (3, True, False)


def test_new_lists_writes_and_never_overwrites(run, tmp_path):
    assert "cab_curved" in run("new").out
    assert run("new", "Cab-Curved").status == 0
    assert springcad.load_spec(tmp_path / "cab_curved.toml").load.max == 4000
    (tmp_path / "cab_curved.toml").write_text("mine")
    assert run("new", "cab_curved").status == 3
    assert (tmp_path / "cab_curved.toml").read_text() == "mine"
    assert "Did you mean car_bar" in run("new", "carbar").err


def test_a_failing_design_says_why_in_plain_words(run):
    done = run("size", spec_path("truck_shelf"))
    assert done.status == 1
    assert "The stress check fails" in done.out
    assert "The buckling check fails" in done.out


def test_inch_pound_units(run):
    out = run("size", CAB, "--units", "inch").out
    assert "17.717" in out
    assert "217.6" in out
    assert "MPa" not in out


@pytest.mark.parametrize(
    ("name", "old", "new", "field"),
    [
        ("cab_as_built", "max = 4000", "", "load.max"),
        ("cab_as_built", "span", "spam", "geometry.spam"),
        ("cab_as_built", "span = 450", 'span = "450 kg"', "geometry.span"),
        ("cab_as_built", "height = 16", "height = -16", "geometry.height"),
        ("cab_as_built", "outer_radius = 138", "outer_radius = 300", "geometry."),
        ("tracked_first_pass", '"0.38 m"', '"0.23 m"', "geometry.arm_length"),
    ],
)
def test_bad_input_gets_one_message_and_no_output(run, tmp_path, name, old, new, field):
    (tmp_path / "bad.toml").write_text(spec_path(name).read_text(encoding="utf-8").replace(old, new))
    done = run("build", "bad.toml", "-o", "out", "--json")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"Error: {field}")
    assert not (tmp_path / "out").exists()


def test_a_place_that_cannot_be_written(run, tmp_path):
    (tmp_path / "file").write_text("")
    assert run("build", CAB, "-o", "file").status == 3
    assert run("build", CAB, "-o", "file/below").status == 3


def test_no_feasible_design_names_the_limit(run, tmp_path):
    (tmp_path / "thin.toml").write_text(spec_path("cab_curved").read_text() + "[stock]\nthicknesses = [4]")
    done = run("size", "thin.toml")
    assert done.status == 1
    assert "the limit that binds is" in done.out


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cab_curved", "car_bar", "leaf_pickup"])
def test_alternatives_pass_and_are_no_lighter(run, name):
    result = json.loads(run("size", spec_path(name), "--alternatives", 3, "--json").out)
    masses = [design["performance"]["mass"] for design in (result, *result["alternatives"])]
    assert len(masses) == 4
    assert masses == sorted(masses)
    assert all(other["binding"] in other["checks"] and other["binding"]["passed"] for other in result["alternatives"])
    assert "Limit that binds" in run("size", spec_path(name), "--alternatives", 3).out


@pytest.mark.parametrize("name", ["cab_straight", "car_bar", "leaf_monoleaf"])
def test_alternatives_take_one_search_and_change_no_design(run, monkeypatch, name):
    alone, searches, search = json.loads(run("size", spec_path(name), "--json").out), [], sizing._size
    monkeypatch.setattr(sizing, "_size", lambda *arguments: searches.append(1) or search(*arguments))
    result = json.loads(run("size", spec_path(name), "--alternatives", 2, "--json").out)
    assert (len(searches), result["dimensions"]) == (1, alone["dimensions"])


def test_a_box_constrains_sizing():
    """The lightest staple is too tall for the low box, so sizing must find a heavier one that is not."""
    lightest = design_of("cab_curved")
    x, y, z = springcad.fit(lightest).swept_box
    roomy_box, low_box = [x + 50, y + 50, z + 50], [x + 50, y - 5, z + 50]
    assert design_of("cab_curved", {"envelope.box": roomy_box}).dimensions == lightest.dimensions
    assert not springcad.fit(lightest, springcad.Envelope(box=low_box)).passed

    boxed = design_of("cab_curved", {"envelope.box": low_box})
    assert boxed.passed
    assert boxed.performance.mass > lightest.performance.mass
    for load in ("free", "full"):
        assert springcad.assembly(boxed, load).toCompound().BoundingBox().ylen <= low_box[1]


def test_fit_command(run, tmp_path):
    wall = cq.Workplane().box(600, 10, 100).translate((0, 205, 0))
    cq.exporters.export(wall, str(tmp_path / "wall.step"))
    done = run("fit", CAB, "--avoid", "wall.step", "--swept", "swept.step", "--json")
    fit = json.loads(done.out)["fit"]
    # The web's back lies at the outer radius, 138 mm, and bows out by 19 mm.
    assert (done.status, fit["part"], fit["clearance"]) == (0, "plate", pytest.approx(200 - 138 - 19, abs=1))
    swept = cq.importers.importStep(str(tmp_path / "swept.step")).val().BoundingBox()
    assert swept.ymax == pytest.approx(200 - fit["clearance"], abs=0.5)
    assert run("fit", CAB, "--avoid", "wall.step", "--clearance", "2 in").status == 1
    assert run("fit", CAB, "--avoid", "wall.step", "--swept", "wall.step").status == 2
    assert run("fit", CAB).out.endswith("No clearance was checked. Give --box, --inside or --avoid.\n")
    assert run("fit", CAB, "--box", 500, 150, 100).status == 1


def test_verify_without_the_solver(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = run("verify", CAB)
    assert (done.status, "calculix-ccx" in done.err) == (3, True)


def test_compare(run, tmp_path):
    done = run("compare", CAB, spec_path("car_bar"), "--plot", "plot.png", "--json")
    _, bar = json.loads(done.out)["designs"]
    # A round bar evenly at its allowable shear stores τ²/4G, which is E/6G of a rod's 3τ²/2E. Its heads add mass.
    assert 0.7 * 2.6 / 6 < bar["share_of_bound"] < 2.6 / 6
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "cab-as-built" in run("compare", CAB, spec_path("truck_shelf")).out
    assert "nowhere.toml" in run("compare", CAB, "nowhere.toml").err


@pytest.mark.parametrize("load", ["heavy", -1, 4001, "2 mm"])
def test_a_load_outside_the_travel_is_refused(load):
    with pytest.raises(springcad.SpecError, match="0 to 4000 N"):
        springcad.assembly(design_of("cab_as_built"), load)
