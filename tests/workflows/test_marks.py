"""The files of a design that does not pass say so, and its cut file gives a cutter nothing to follow."""

import csv
import json
import re
import struct

import cadquery as cq
import ezdxf
import pytest

import springcad
from springcad.calc.verdict import Findings
from tests.support import design_of

MARK = "FAILS CHECKS - NOT FOR MANUFACTURE"
COLUMNS = ["item", "part", "description", "role", "quantity", "material", "mass_kg", "assembly"]


def assert_marked(built):
    folder = built.folder
    for path in folder.rglob("*.step"):
        products = re.findall(r"PRODUCT\(\s*'([^']*)'", path.read_text())
        assert products and all(name.startswith(MARK) for name in products), path
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == COLUMNS
    assert all(row["description"].startswith(MARK) and (folder / f"parts/{row['part']}.step").exists() for row in rows)
    document = ezdxf.readfile(folder / "cut/plate.dxf")
    assert {entity.dxftype() for entity in document.modelspace()} == {"TEXT"}
    lines = [entity.dxf.text for entity in document.modelspace()]
    assert (lines[0], lines[-1]) == (MARK, f"Failed check: {built.design.failures[-1].title}")
    assert [contour.is_closed for contour in document.blocks.get("DO_NOT_CUT")] == [True] * 3
    audit = document.audit()
    assert not audit.errors and not audit.fixes


@pytest.mark.parametrize("r12", [False, True])
def test_a_failing_designs_files_are_marked(tmp_path, r12):
    built = springcad.build(design_of("cab_as_built", {"load.max": 6000, "cut.r12": r12}), tmp_path, glb=True, stl=True)
    assert_marked(built)
    assert cq.importers.importStep(str(tmp_path / "parts/plate.step")).val().isValid()
    stl, glb = ((tmp_path / f"cab-as-built.{suffix}").read_bytes() for suffix in ("stl", "glb"))
    assert stl.startswith(MARK.encode())
    assert len(stl) == 84 + 50 * struct.unpack_from("<I", stl, 80)[0]
    nodes = json.loads(glb[20 : 20 + struct.unpack_from("<I", glb, 12)[0]])["nodes"]
    assert {f"{MARK}: cab-as-built", "plate"} <= {node["name"] for node in nodes}


def test_the_mark_follows_the_packaging_check_that_the_build_makes(tmp_path):
    cramped = design_of("cab_as_built", {"envelope.box": [100, 100, 100]}).with_findings(packaging=Findings())
    assert cramped.passed
    assert_marked(springcad.build(cramped, tmp_path))

    roomy = design_of("cab_as_built", {"envelope.box": [900, 900, 900]})
    roomy = roomy.with_findings(packaging=Findings(springcad.design(cramped.spec).failures))
    assert not roomy.passed
    built = springcad.build(roomy, tmp_path, glb=True, stl=True)
    assert [name for name in built.files if b"FAILS CHECKS" in (tmp_path / name).read_bytes()] == []
    assert {entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "cut/plate.dxf").modelspace()} == {"CUT"}
