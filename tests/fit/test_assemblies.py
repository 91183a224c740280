"""Assemblies of every family, and the files that they are written to."""

import json
import os
import re
import runpy
import shutil
import struct
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import cadquery as cq
import numpy as np
import pytest
from OCP.Interface import Interface_Static

import springcad
from springcad.exports.cad import mesh, step
from springcad.exports.cad.mesh import write_glb, write_stl
from springcad.exports.cad.step import write_assembly, write_part
from springcad.geometry.placement import spring_frame
from tests.fit.shapes import ball, block, corners
from tests.support import ROOT, design_of

NAMES = {
    "cab_as_built": "Скоба кабины Ø14, 'левая' \"А\"",
    "car_bar": "Торсион" * 12,
    "leaf_parabolic": "Рессора \\ задняя'),",
}
PLACEMENT = {"placement.origin": [1000, -200, 50], "placement.rotation": [90, 10, -30]}


@cache
def named_assembly(name):
    return springcad.assembly(design_of(name, {"name": NAMES[name], **PLACEMENT}), "full")


def solids_in(path):
    return cq.importers.importStep(str(path)).solids().vals()


def glb_contents(path):
    data = path.read_bytes()
    return json.loads(data[20 : 20 + struct.unpack("<I", data[12:16])[0]])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_an_assembly_reads_back_valid_and_in_place(name, tmp_path):
    assembly, path = named_assembly(name), tmp_path / "узел.step"
    write_assembly(assembly, path)
    for child, solid in zip(assembly.children, solids_in(path), strict=True):
        assert solid.isValid(), child.name
        assert solid.Volume() == pytest.approx(child.obj.Volume(), rel=1e-4)
        assert solid.Center().toTuple() == pytest.approx(child.obj.moved(child.loc).Center().toTuple(), abs=0.01)
    text = path.read_text(encoding="ascii")
    parts = {child.metadata["part"] for child in assembly.children}
    assert re.findall(r"\bPRODUCT\(\s*'([^']*)'", text).count(step.escaped(NAMES[name])) == 1
    assert set(re.findall(r"\bPRODUCT\(\s*'([^']*)'", text)) == {step.escaped(NAMES[name]), *parts}
    assert text.count("MANIFOLD_SOLID_BREP") == text.count("= STYLED_ITEM(") == len(parts)
    instances = re.findall(r"NEXT_ASSEMBLY_USAGE_OCCURRENCE\('\d+',\s*'([^']*)'", text)
    assert instances == [child.name for child in assembly.children]


def test_names_survive_in_freecad(tmp_path):
    if not (freecad := shutil.which("freecadcmd")):
        pytest.skip("FreeCAD's freecadcmd is not installed")
    for name in NAMES:
        write_assembly(named_assembly(name), tmp_path / f"{name}.step")
    write_part("Лист Ø1 𝜑", block((0, 0, 0), (1, 2, 3)), tmp_path / "part.step")
    # FreeCAD 0.20 crashes on any assembly, whoever wrote it, if it is to merge the parts without a display.
    (tmp_path / "read.py").write_text(
        "import json, FreeCAD, Import\nfound = {}\n"
        f"for name in {[*NAMES, 'part']}:\n"
        "    document = FreeCAD.newDocument(name)\n"
        "    Import.insert(name + '.step', name, merge=False, useLinkGroup=False)\n"
        "    solids = [item for item in document.Objects if item.TypeId == 'Part::Feature']\n"
        "    found[name] = [item.Label for item in document.Objects], sum(item.Shape.Volume for item in solids)\n"
        "open('found.json', 'w').write(json.dumps(found))\n"
    )
    environment = {"PATH": os.defpath, "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    subprocess.run([freecad, "read.py"], cwd=tmp_path, env=environment, capture_output=True, timeout=300, check=True)
    found = json.loads((tmp_path / "found.json").read_text())
    assert found["part"] == [["Лист Ø1 𝜑"], pytest.approx(6)]
    for name, title in NAMES.items():
        (labels, volume), children = found[name], named_assembly(name).children
        assert {title, *(child.metadata["part"] for child in children)} <= set(labels)
        assert volume == pytest.approx(sum(child.obj.Volume() for child in children), rel=1e-3)


def test_frames_follow_the_load_and_the_placement():
    design = design_of("cab_as_built", PLACEMENT)
    frames = named_assembly("cab_as_built").metadata["frames"]
    eyes = spring_frame(design.spec.placement).place([(-225, 0, 0), (225 - design.performance.deflection, 0, 0)])
    assert frames["fixed_eye"].toTuple()[0] == pytest.approx(eyes[0], abs=0.01)
    assert frames["moving_eye"].toTuple()[0] == pytest.approx(eyes[1], abs=0.01)
    bush = named_assembly("cab_as_built").objects["bush-moving"]
    assert bush.obj.moved(bush.loc).Center().toTuple() == pytest.approx(eyes[1], abs=0.01)


def test_a_design_may_share_its_name_with_a_part(tmp_path):
    assembly = springcad.assembly(design_of("cab_as_built", {"name": "plate"}))
    write_assembly(cq.Assembly(name="cab").add(assembly), tmp_path / "cab.step")
    assert assembly.name == assembly.children[0].name == "plate"
    assert len(solids_in(tmp_path / "cab.step")) == len(assembly.children)


def test_the_example_mates_a_bracket_to_the_moving_eye(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(str(ROOT / "examples" / "mate_to_frame.py"), run_name="__main__")
    nodes = example["cab"].objects
    lug, pin = (nodes[name].obj.moved(nodes[name].loc) for name in ("cab-lug", "spring/pin-moving"))
    assert lug.distance(pin) < 1e-4
    assert lug.intersect(pin).Volume() < 1e-3
    assert len(solids_in(tmp_path / "cab-mount.step")) == len(example["spring"].children) + 2


@pytest.mark.parametrize("place", [cq.Location(), cq.Location((5, 0, 0))])
def test_instances_of_one_shape_in_one_place_keep_their_names(tmp_path, place):
    solid, assembly = block((0, 0, 0), (1, 2, 3)), cq.Assembly(name="pair")
    for name in ("first", "second"):
        assembly.add(solid, name=name, loc=place)
    write_assembly(assembly, tmp_path / "a.step")
    text = (tmp_path / "a.step").read_text()
    assert re.findall(r"NEXT_ASSEMBLY_USAGE_OCCURRENCE\('\d+',\s*'([^']*)'", text) == ["first", "second"]
    assert len(solids_in(tmp_path / "a.step")) == 2


def test_two_parts_of_one_shape_are_two_products(tmp_path):
    """As a preset bar's two hands are, which a parts list must keep apart."""
    solid, assembly = block((0, 0, 0), (1, 2, 3)), cq.Assembly(name="hull")
    for number, part in enumerate(["bar", "bar-R", "bar"]):
        assembly.add(solid, name=f"at-{number}", loc=cq.Location((5 * number, 0, 0)), metadata={"part": part})
    write_assembly(assembly, tmp_path / "a.step")
    assert re.findall(r"\bPRODUCT\('([^']*)'", (tmp_path / "a.step").read_text()) == ["hull", "bar", "bar-R"]
    assert [corners(one)[0][0] for one in solids_in(tmp_path / "a.step")] == pytest.approx([0, 5, 10], abs=1e-6)


def test_a_moved_part_keeps_its_name_and_its_place(tmp_path):
    write_part("sweep", block((0, 0, 0), (1, 2, 3)).moved(cq.Location((10, 0, 0))), tmp_path / "a.step")
    assert re.findall(r"\bPRODUCT\('([^']*)'", (tmp_path / "a.step").read_text()) == ["sweep"]
    assert corners(*solids_in(tmp_path / "a.step"))[1] == pytest.approx((11, 2, 3))


def test_the_unit_of_an_earlier_export_neither_lingers_nor_is_changed(tmp_path):
    solid = block((0, 0, 0), (40, 40, 40))
    try:
        solid.exportStep(str(tmp_path / "other.step"), unit="M", outputUnit="INCH")
        write_part("cube", solid, tmp_path / "cube.step")
        assert Interface_Static.CVal_s("write.step.unit") == "INCH"
    finally:
        solid.exportStep(str(tmp_path / "other.step"))
    assert "SI_UNIT(.MILLI.,.METRE.)" in (tmp_path / "cube.step").read_text()
    assert solids_in(tmp_path / "cube.step")[0].Volume() == pytest.approx(64_000)


def test_writers_are_silent_and_safe_in_threads(tmp_path, capfd):
    def write(size):
        assembly = cq.Assembly(block((0, 0, 0), (size, 1, 1)), name=f"part {size}")
        for writer, suffix in ((write_assembly, "step"), (write_glb, "glb"), (write_stl, "stl")):
            writer(assembly, tmp_path / f"{size}.{suffix}")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(1, 13)))
    assert capfd.readouterr() == ("", "")
    assert [solids_in(tmp_path / f"{size}.step")[0].Volume() for size in range(1, 13)] == pytest.approx(range(1, 13))


@pytest.mark.parametrize("write", [write_assembly, write_glb, write_stl])
def test_a_place_that_cannot_be_written_is_an_error(write, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(springcad.SetupError, match="cannot be written"):
        write(named_assembly("cab_as_built"), tmp_path / "file" / "out")


def test_a_failed_export_leaves_the_earlier_file(tmp_path, monkeypatch):
    path = tmp_path / "out"
    path.write_text("earlier")
    monkeypatch.setattr(step.STEPCAFControl_Writer, "Transfer", lambda *_: False)
    monkeypatch.setattr(mesh.StlAPI_Writer, "Write", lambda *_: True)
    for write in (write_assembly, write_stl):
        with pytest.raises(springcad.SetupError):
            write(named_assembly("cab_as_built"), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_meshing_leaves_bounding_boxes_exact(tmp_path):
    assembly = cq.Assembly(name="a").add(ball((0, 0, 0), 20), name="ball")
    write_glb(assembly, tmp_path / "a.glb")
    write_stl(assembly, tmp_path / "a.stl")
    assert np.ptp(corners(assembly.children[0].obj), axis=0) == pytest.approx(40, abs=1e-5)


def test_stl_is_in_millimetres_and_in_place(tmp_path):
    assembly = named_assembly("cab_as_built")
    write_stl(assembly, tmp_path / "скоба.stl")
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    triangles = np.frombuffer((tmp_path / "скоба.stl").read_bytes(), record, offset=84)["corners"].astype(float)
    whole = assembly.toCompound()
    assert [triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))] == pytest.approx(corners(whole), abs=0.1)
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(whole.Volume(), rel=0.005)


@pytest.mark.parametrize(("rotation", "height"), [([0, 0, 0], 0.2), ([90, 0, 0], 0.3)], ids=["y up", "z up"])
def test_glb_is_in_metres_with_the_web_upwards(tmp_path, rotation, height):
    changes = {"name": "Скоба", "placement.origin": [100, 200, 300], "placement.rotation": rotation}
    write_glb(springcad.assembly(design_of("cab_as_built", changes)), tmp_path / "скоба.glb")
    contents = glb_contents(tmp_path / "скоба.glb")
    nodes = {node["name"]: node for node in contents["nodes"]}
    assert {"Скоба", "plate", "pin-fixed", "pin-moving"} <= nodes.keys()
    assert nodes["plate"]["translation"][:2] == pytest.approx([0.1, height])
    assert nodes["plate"].get("rotation", [0, 0, 0, 1]) == pytest.approx([0, 0, 0, 1], abs=1e-9)
    (primitive,) = contents["meshes"][nodes["plate"]["mesh"]]["primitives"]
    assert contents["accessors"][primitive["attributes"]["POSITION"]]["max"][0] == pytest.approx(0.235, abs=0.005)
    assert len(contents["materials"]) == 3
