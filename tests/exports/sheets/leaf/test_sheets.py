"""The sheets of leaf springs, read back from DXF and held against the solids."""

from itertools import cycle

import numpy as np
import pytest

from springcad.calc.leaf.mechanics.bench import on_bench
from springcad.exports.drawing.layout import lay_out
from springcad.exports.sheets.leaf.sheet_set import sheets
from springcad.geometry.leaf.solids import model
from tests.exports.drawing.checker import check_sheet
from tests.geometry.leaf.measuring import crossings, cylinders, solids
from tests.geometry.leaf.variants import CHANGES, built, changed, variant

ROUNDING = {"mm": 0.051, "inch": 0.128}
"""Half of the last place of a dimension with one decimal in mm, or two in inches."""


def drawn(name, units):
    """The design and its sheets by name. The solids do not depend on the drawing's unit."""
    design = variant(name) if units == "mm" else changed(CHANGES[name] | {"drawing.units": units})
    return design, {sheet.name: sheet for sheet in sheets(design, built(name))}


def bores(solid, bore):
    found = [complex(*point[:2]) for radius, point, _ in cylinders(solid) if abs(2 * radius - bore) < 1e-3]
    return sorted(found, key=np.real)


def leaf_measures(part, bore):
    """What can be gauged on the loose leaf and on its blank."""
    solid, box = part.made, part.made.BoundingBox()
    (hole,) = {round(2 * radius, 6) for radius, _, axis in cylinders(solid) if abs(axis[1]) > 0.99}
    faces = crossings(solid, (0, 0, hole), (0, 1, 0))
    measures = {"width": box.zlen, "hole": hole, "thickness": np.ptp(faces)}
    if eyes := bores(solid, bore):
        measures |= {"bore A": bore, "front": -eyes[0].real}
        along = (eyes[-1] - eyes[0]) / abs(eyes[-1] - eyes[0]) if len(eyes) == 2 else 1
        measures |= {"eye centres": (eyes[-1] - eyes[0]).real, "opening": ((eyes[0] - 1j * faces[-1]) / along).imag}
    return measures


@pytest.mark.slow
@pytest.mark.parametrize(("name", "units"), list(zip(CHANGES, cycle(["mm", "inch"]))))
def test_sheets_are_clean_and_read_as_the_solids_measure(name, units, tmp_path):
    design, by_name = drawn(name, units)
    assembly, bore = built(name), design.dimensions.eye_bore
    leaves = [part for part in assembly.parts if part.role == "spring"]
    assert list(by_name) == [*(part.name for part in leaves), "assembly"]
    for part in dict.fromkeys([leaves[0], leaves[-1]]):
        printed, measures = check_sheet(by_name[part.name], tmp_path).dimensions, leaf_measures(part, bore)
        assert {"width", "hole", "thickness", "developed length", "to hole"} <= set(printed)
        for key in set(printed) & set(measures):
            assert printed[key] == pytest.approx(abs(measures[key]), abs=ROUNDING[units]), key
    printed, placed = check_sheet(by_name["assembly"], tmp_path).dimensions, solids(assembly)
    eyes = bores(placed["leaf-01"], bore)
    assert printed["front"] == pytest.approx(-eyes[0].real, abs=ROUNDING[units])
    assert printed.get("eye centres", 0) == pytest.approx((eyes[-1] - eyes[0]).real, abs=ROUNDING[units])
    assert printed["camber"] == pytest.approx(abs(design.dimensions.camber), abs=ROUNDING[units])
    heights = np.concatenate([crossings(placed[part.name], (0, 0, 20), (0, 1, 0)) for part in leaves])
    assert printed["pack"] == pytest.approx(np.ptp(heights), abs=ROUNDING[units])


@pytest.mark.parametrize("index", [0, 3])
def test_a_nipped_leaf_is_dimensioned_as_made(index, tmp_path):
    part = built("nipped").parts[index]
    printed = check_sheet(drawn("nipped", "mm")[1][part.name], tmp_path).dimensions
    inner, *_, outer = sorted(radius for radius, _, _ in cylinders(part.made) if radius > 100)
    assert printed["free radius"] == pytest.approx((inner + outer) / 2, abs=0.51)
    hole = np.pi / 4 * printed["hole"] ** 2
    length = (part.made.Volume() / printed["thickness"] + hole) / printed["width"]
    assert printed["developed length"] == pytest.approx(length, abs=0.051)
    if index:
        tips = [face.Center() for face in part.made.Faces() if abs(face.Area() - 70 * 11) < 1e-3]
        assert printed["camber"] == pytest.approx(tips[0].y, abs=0.051)
        assert printed["front"] == pytest.approx(abs(tips[0].x), abs=0.051)


def test_trimmed_and_tapered_tips_read_as_the_solids_measure(tmp_path):
    for name, key, other_side in (("trimmed", "front tip width", 11), ("tapered_berlin", "tip thickness", 70)):
        part = built(name).parts[2]
        printed = check_sheet(drawn(name, "mm")[1][part.name], tmp_path).dimensions
        tip = min((face for face in part.made.Faces() if face.geomType() == "PLANE"), key=lambda face: face.Center().x)
        assert printed[key] == pytest.approx(tip.Area() / other_side, abs=0.02)


def test_the_thickness_table_gauges_the_solid():
    design = changed(CHANGES["parabolic"] | {"geometry.camber": 0, "geometry.leaves": 1, "geometry.front_length": 560})
    assembly = model(design, 0.0)
    tables = {table.title: table.rows for table in next(sheets(design, assembly)).tables}
    for title, sign in (("Thickness, front arm", -1), ("Thickness, rear arm", 1)):
        assert len(tables[title]) > 8
        for distance, thickness in tables[title]:
            faces = crossings(assembly.parts[0].made, (sign * (float(distance) - 0.01), 0, 0), (0, 1, 0))
            assert faces[1] - faces[0] == pytest.approx(float(thickness), abs=0.012)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "units"), [(18, "inch"), (40, "mm")])
def test_a_deep_pack_has_a_clear_balloon_for_every_part(count, units, tmp_path):
    design = changed({"geometry.leaves": count, "geometry.thickness": 6, "drawing.units": units})
    assembly = model(design, 0.0)
    *_, shortest, whole = sheets(design, assembly)
    check_sheet(shortest, tmp_path)
    found = check_sheet(whole, tmp_path)
    balloons = [note.text for note in whole.views[0].annotations if getattr(note, "kind", "") == "balloon"]
    assert balloons == [str(item + 1) for item in range(len(assembly.parts))]
    assert f"leaf-{count}" in found.texts


def test_the_assembly_sheet_is_large_and_has_all_that_a_maker_needs(tmp_path):
    design = changed({"stock": "sae", "material.allowable_stress": 900})
    *_, sheet = sheets(design, model(design, 0.0))
    page, tables = lay_out(sheet), {table.title.split(",")[0]: table for table in sheet.tables}
    assert page.scale * 1300 > page.paper.frame.width / 2
    assert check_sheet(sheet, tmp_path).dimensions["edge radius"] == pytest.approx(0.75 * 11, abs=0.051)
    assert [row[1:3] for row in tables["Leaves as made"].rows] == [("70 +1/0", "11 ±0.25")] * 4
    assert (
        dict(tables["Bench test"].rows)["Bench rate at that load, N/mm"] == f"{design.performance.bench_rate:.3g} ±5 %"
    )
    assert any(note.startswith("Heat treatment") for note in sheet.notes)


def test_the_test_diagram_is_the_benchs_and_sets_no_leaf():
    design = changed({"load.max": None, "geometry.leaf_lengths": "even"})
    diagram, bench = next(sheets(design, model(design, 0.0))).diagram, on_bench(design.mechanics, clamped=False)
    (_, at_rest, _), (_, _, test_load) = diagram.points
    assert "Bench" in diagram.title and at_rest > 1.1 * design.performance.static_deflection
    assert test_load < design.mechanics.max_load
    assert 0.98 < bench.peak_stresses(test_load).max() / design.steel.allowable_stress <= 1
