"""What the sheets say: the [drawing] table, the notes, the test diagram and the staple's table."""

import csv
import datetime
import re

import cadquery as cq
import numpy as np
import pytest
from pypdf import PdfReader

import springcad
from springcad import SpecError
from springcad.calc.data.tables import table
from springcad.calc.materials import resolve_steel
from springcad.calc.stress import StressKind
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.writing import write_set
from springcad.exports.sheets.common import load_diagram, spring_notes
from springcad.exports.sheets.silhouettes import silhouettes
from springcad.exports.sheets.staple.part import profile_table
from springcad.families import FAMILIES
from springcad.geometry.prisms import BoundingPrism
from springcad.spec.common import Material
from springcad.workflows.documents import all_sheets
from tests.exports.drawing.checker import check_sheet
from tests.support import EXAMPLES, ROOT, design_of, spec_of, warning_of


def sheets_of(design):
    return {sheet.name: sheet for sheet in all_sheets(design, FAMILIES[design.kind].model(design, 0.0))}


def test_the_title_block_is_filled_from_the_spec(tmp_path):
    given = {"number": 4711, "revision": 2, "date": datetime.date(2031, 5, 4), "owner": "Works", "author": "Кто-то"}
    design = design_of("cab_as_built", {f"drawing.{key}": value for key, value in given.items()})
    texts = check_sheet(sheets_of(design)["plate"], tmp_path).texts
    assert {"4711-01", "2031-05-04", "Works", "Кто-то", "cab-as-built", "ISO 2768-m"} <= set(texts)
    assert texts[texts.index("Revision") + 1] == "2"
    assert float(texts[texts.index("Mass") + 1].removesuffix(" kg")) == pytest.approx(design.performance.mass, 0.01)


@pytest.mark.parametrize(
    ("key", "value"), [("revision", 1.10), ("sheet", "A7"), ("projection", "second"), ("title", "x" * 161)]
)
def test_a_bad_entry_names_its_key(key, value):
    with pytest.raises(SpecError, match=rf"drawing\.{key}"):
        spec_of("cab_as_built", {f"drawing.{key}": value})


def test_the_users_notes_replace_the_familys_which_replace_the_defaults():
    changes = {"material.grade": "60S2KhFA", "drawing.finish": "Oil.", "drawing.peening": "", "drawing.notes": "Own."}
    notes = spring_notes(design_of("cab_as_built", changes), finish="Wax.", marking="Tag.", extra=["Fact."])
    assert "1540 MPa" in notes[0] and "1640 MPa" in notes[0]
    assert notes[1] == "Hardness: 50 to 54 HRC, converted from the tensile strength, which governs."
    assert notes[2].startswith("Presetting") and notes[3:] == ["Finish: Oil.", "Marking: Tag.", "Fact.", "Own."]


def test_the_test_points_are_true_and_as_tight_as_the_duty():
    """The published spring deflects 53.1 mm by finite elements."""
    diagram = load_diagram(design_of("cab_as_built"))
    assert [(name, load) for name, _, load in diagram.points] == [("Static", 1220), ("Test", 4000)]
    assert diagram.points[1][1] == pytest.approx(53.1, rel=0.02) and diagram.tolerance == 0.05
    assert load_diagram(design_of("cab_as_built", {"limits.rate_tolerance": 0.08})).tolerance == 0.08


@pytest.mark.parametrize(("changes", "on_height"), [({}, "±0.1"), ({"stock.width_tolerance": 0.4}, "±0.4")])
def test_the_contour_is_as_ground_and_the_thickness_as_rolled(tmp_path, changes, on_height):
    text = check_sheet(sheets_of(design_of("cab_as_built", changes))["plate"], tmp_path).text
    assert f"16 {on_height}" in text and "10 ±0.25" in text


def notes_for(**material):
    steel = resolve_steel(Material(**material))
    design = design_of("cab_as_built")
    design.assessment.steel = steel
    return steel, spring_notes(design)


@pytest.mark.parametrize("grade", table("materials"))
def test_a_part_within_the_hardness_range_has_the_strength_that_its_sheet_asks_for(grade):
    """By ASTM A370's approximate strengths, in ksi, which run up to 5 % from the conversion under test."""
    steel, (treatment, hardness, *_) = notes_for(grade=grade)
    limits = [int(limit) for limit in re.search(r"(\d+) to (\d+) HRC", hardness).groups()]
    softest, hardest = 6.895 * np.interp(limits, (30, 35, 40, 45, 50, 55, 59), (138, 156, 182, 215, 255, 301, 351))
    assert 0.9 * steel.tensile_strength < softest < 1.12 * steel.tensile_strength < 1.12 * hardest
    assert steel.yield_strength < steel.tensile_strength and "unconfirmed" not in treatment
    is_typical = grade in ("4340", "5160", "6150", "9260", "65Si7")
    assert treatment.count("MPa min") == 2
    assert softest > 0.97 * steel.tensile_strength
    assert bool(warning_of(steel, "typical_strengths")) == is_typical


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_names_its_steel_and_a_hardness(path):
    """A sheet prints "Spring steel" for a steel with no grade, and "As the steel needs" for one with no hardness."""
    steel = resolve_steel(springcad.load_spec(path).material, StressKind.SHEAR)
    assert steel.name in table("materials") and steel.hardness


def test_the_set_has_every_sheet_in_order_with_bookmarks(tmp_path):
    design = design_of("cab_as_built", {"drawing.number": "Ч-7"})
    sheets = sheets_of(design)
    write_set(reversed(sheets.values()), tmp_path)
    whole = PdfReader(tmp_path / "all.pdf")
    names = ["assembly", *(part.name for part in FAMILIES["staple"].model(design, 0.0).parts)]
    assert [mark.title.split()[0] for mark in whole.outline] == ["Ч-7", "Ч-7-01", "Ч-7-02", "Ч-7-03"]
    assert list(map(whole.get_destination_page_number, whole.outline)) == [0, 1, 2, 3]
    for page, name in zip(whole.pages, names, strict=True):
        (own,) = PdfReader(tmp_path / f"{name}.pdf").pages
        assert (page.mediabox, page.extract_text()) == (own.mediabox, own.extract_text())


def test_one_plate_of_a_stack_is_tested_with_its_share_of_the_load():
    sheets = sheets_of(design_of("staple_plates"))
    assert [sheets[name].diagram.points[-1][2] for name in ("plate", "assembly")] == [5000, 15000]


def test_the_table_agrees_with_the_published_one():
    with (ROOT / "tests" / "data" / "curved_shelf_table.csv").open() as file:
        published = {f"{row[0]}.0": float(row[1]) for row in csv.reader(file) if row[0].isdigit()}
    rows = profile_table(design_of("truck_shelf").mechanics.plate, Units()).rows
    shared = [(float(height), published[angle]) for angle, height, *_ in rows if angle in published]
    assert len(shared) >= 8 and np.abs(np.diff(shared)).max() <= 0.1


@pytest.mark.parametrize("name", ["cab_curved", "cab_straight", "staple_equal_web"])
def test_the_tables_points_lie_on_the_solid_and_its_heights_reach_the_outer_edge(name):
    design = design_of(name)
    solid = FAMILIES["staple"].model(design, 0.0).parts[0].solid
    rim = solid.faces(">Z").outerWire()
    for angle, height, x, y in profile_table(design.mechanics.plate, Units()).rows:
        turn = np.radians(float({"Shelf": 0, "Mid-span": 90}.get(angle, angle)))
        inner = np.array([float(x) - design.dimensions.span / 2, float(y), design.dimensions.thickness / 2])
        for point in (inner, inner + float(height) * np.array([-np.cos(turn), np.sin(turn), 0])):
            assert rim.distance(cq.Vertex.makeVertex(*point)) < 0.02


@pytest.mark.parametrize(("plane", "areas"), [("xy", (96, 8)), ("zy", (20, 4)), ("xz", (20, 8))])
def test_nearer_parts_hide_farther_ones(plane, areas):
    """A 10 × 10 × 2 block, and a 4 × 2 × 2 one on top that overhangs its right edge by 2."""
    block = BoundingPrism("block", np.array([(0, 0), (10, 0), (10, 10), (0, 10)], dtype=float), 0, 2)
    top = BoundingPrism("top", np.array([(8, 4), (12, 4), (12, 6), (8, 6)], dtype=float), 2, 4)
    seen = silhouettes([block, top], plane)
    assert (seen["block"][1].area, seen["top"][1].area) == pytest.approx(areas)
