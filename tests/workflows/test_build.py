"""The main job, end to end, on every reference spec and bundled example."""

import csv
import json
import re
from html.parser import HTMLParser

import cadquery as cq
import ezdxf
import ezdxf.path
import pytest
from shapely import Polygon

import springcad
from tests.support import EXAMPLES, SPECS, design_of, spec_path

PASSING = {"cab_curved", "cab_straight", "car_bar", "leaf_pickup"}
FILES = [*sorted(SPECS.glob("*.toml")), *(path for path in sorted(EXAMPLES.glob("*.toml")) if path.stem not in PASSING)]
HOSTILE = '=1+<script>alert("x")</script>/../{{7*7}} $\\x$ %%c Ø'


def cut_area(path):
    document = ezdxf.readfile(path)
    entities = document.blocks.get("DO_NOT_CUT") or document.modelspace()
    contours = [ezdxf.path.make_path(entity).flattening(0.001) for entity in entities]
    *holes, outer = sorted(Polygon([point.vec2 for point in contour]).area for contour in contours)
    return outer - sum(holes)


def bom(folder):
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = [], "", []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_every_spec_builds_whole(run, tmp_path, path):
    done, out = run("build", path, "-o", "out", "--json"), tmp_path / "out"
    assert done.status in (0, 1), done.err
    result = json.loads(done.out)
    assert result == json.loads((out / "result.json").read_text())
    assert done.status == (0 if all(check["passed"] for check in result["checks"]) else 1)
    if path.stem in PASSING or path.parent == EXAMPLES:
        assert done.status == 0
    assert set(result["files"]) == {file.relative_to(out).as_posix() for file in out.rglob("[!.]*.*")}

    masses = []
    for row in bom(out):
        part = row["part"]
        assert {f"drawings/{part}.dxf", f"drawings/{part}.pdf"} <= set(result["files"])
        (solid,) = cq.importers.importStep(str(out / "parts" / f"{part}.step")).solids().vals()
        assert solid.isValid()
        if row["role"] == "spring" and not part.endswith(("-L", "-R")):  # a station has one hand of a preset bar
            masses.append(solid.Volume() * 7.85e-6 * (int(row["quantity"]) if part == "plate" else 1))
        if part == "plate":
            area = cut_area(out / "cut" / "plate.dxf")
            assert area * result["dimensions"]["thickness"] == pytest.approx(solid.Volume(), rel=0.002)
    assert sum(masses) == pytest.approx(result["performance"]["mass"], rel=0.01)
    assert cq.importers.importStep(str(out / f"{result['name']}.step")).val().isValid()

    page = Page(out / "report.html")
    assert page.tags.count("svg") >= 2
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert not re.search(r"\b(nan|inf|None)\b|https?:", page.text)
    assert ("Not for manufacture" in page.text) == bool(done.status)


def test_users_text_stays_text_and_stays_in_the_folder(tmp_path):
    built = springcad.build(design_of("cab_as_built", {"name": HOSTILE}), tmp_path / "deep" / "out")
    assert {path.parent for path in tmp_path.rglob("*.step")} == {built.folder, built.folder / "parts"}
    page = Page(built.folder / "report.html")
    assert HOSTILE in page.text
    assert "script" not in page.tags
    assert {row["assembly"] for row in bom(built.folder)} == {f"'{HOSTILE}"}


@pytest.mark.slow
def test_options_and_a_rebuild_under_another_name(tmp_path):
    changes = {"fatigue.amplitude": 600, "material.tensile_strength": 1700, "envelope.box": [600, 250, 100]}
    design = design_of("cab_as_built", changes)
    built = springcad.build(design, tmp_path, load="full", glb=True, stl=True, units="inch")
    assert {"cab-as-built.glb", "cab-as-built.stl"} <= set(built.files)
    assert built.to_dict()["assembly_load"] == 4000
    assert built.to_dict()["fit"]["clearance"] > 0
    loaded = cq.importers.importStep(str(tmp_path / "cab-as-built.step")).val().BoundingBox()
    free = springcad.assembly(design).toCompound().BoundingBox()
    assert loaded.ylen - free.ylen == pytest.approx(19, abs=1.5)
    page = Page(tmp_path / "report.html")
    assert page.tags.count("svg") == 4
    assert "899.236 lbf" in page.text

    again = springcad.build(design_of("car_bar"), tmp_path)
    assert {file.relative_to(tmp_path).as_posix() for file in tmp_path.rglob("[!.]*.*")} == set(again.files)


@pytest.mark.parametrize("stop", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_build_that_stops_leaves_the_earlier_output(run, tmp_path, monkeypatch, stop):
    run("build", spec_path("cab_as_built"), "-o", "out")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}

    def broken(*_):
        raise stop

    monkeypatch.setattr("springcad.workflows.documents.write_report", broken)
    assert run("build", spec_path("truck_shelf"), "-o", "out").status in (3, 130)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before
