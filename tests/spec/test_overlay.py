"""Tables whose headers, formulas or columns could be taken for another spring than the one that they give."""

import io
import zipfile
from itertools import permutations

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from springcad import InputWarning, SpecError
from springcad.spec.reading.variants import Variants

STAPLE = """kind = "staple"
material = { grade = "55Cr3" }
load = { max = 4000, static = 1220, rate = 91 }
geometry = { span = 450, ends = "clamped" }
"""
LEAF = """kind = "leaf"
material = { grade = "55Cr3" }
load = { max = 6000, static = 3000 }
[geometry]
width = 60
thickness = 9
leaf_lengths = [1100, 750, 400]
clamp_length = 80
"""
STAGE = "{ leaves = 2, thickness = 12, gap = 20 }"


def specs(tmp_path, table, base=STAPLE):
    (tmp_path / "base.toml").write_text(base)
    (tmp_path / "table").write_bytes(table if isinstance(table, bytes) else table.encode())
    return [row.spec for row in Variants(tmp_path / "table", tmp_path / "base.toml")]


@pytest.mark.parametrize(
    "header",
    [
        "name,load.max [lbf],load.rate",
        "name,load.rate,load.max [N]",
        "load.max [N],name,load.rate",
        "name,load.max [N]",
        "name,load.max [N],load.rate,geometry.span",
        "name,load.max [kN],load.rate",
        "name,Greatest load,Stiffness",
        "name,geometry.spam,load.rat",
        "name;load.max [lbf];load.rate",
        ",load.max [lbf],",
        "Rear,load.static,load.rate",
        "Rear,Greatest load (lbf),Stiffness",
        "Rear,rate,max",
        "#,name,load.max",
    ],
)
def test_a_header_that_changes_is_refused(tmp_path, header):
    with pytest.raises(SpecError, match=r"row 4: is a second header, which differs from the one in row 1"):
        specs(tmp_path, f"name,load.max [N],load.rate\na,4000,80\n\n{header}\nb,3000,90\n")


def test_a_header_of_text_columns_that_changes_is_refused(tmp_path):
    with pytest.raises(SpecError, match="second header"):
        specs(tmp_path, "name,drawing.number\na,CS-1\nRear,drawing.title\nb,Cab\n")


@pytest.mark.parametrize("header", ["name,load.max [N],load.rate", "Name,Load.Max,load.rate (kN/m),notes"])
def test_a_header_that_means_the_same_is_skipped(tmp_path, header):
    with pytest.warns(InputWarning, match="repeats the header"):
        _, second = specs(tmp_path, f"name,load.max [N],load.rate\na,4000,80\n{header}\nb,3000,90\n")
    assert (second.load.max, second.load.rate) == (3000, 90)


def test_a_name_or_a_remark_may_be_a_key(tmp_path):
    read = specs(tmp_path, "name,load.max,notes\nload.max,4400,load.rate\nname,4500,stock\nstock,auto,load.max\n")
    assert [spec.load.max for spec in read[:2]] == [4400, 4500]


@pytest.mark.parametrize(
    ("part", "column"),
    [("slipper", "radius"), ("shackle", "length")],
)
def test_auto_frees_a_parts_last_key_and_keeps_the_part(tmp_path, part, column):
    base = f"{LEAF}{part} = {{ {column} = 80 }}"
    (spec,) = specs(tmp_path, f"name,geometry.{part}.{column}\na,auto\n", base)
    assert part in spec.geometry.model_fields_set
    assert column not in getattr(spec.geometry, part).model_fields_set
    (without,) = specs(tmp_path, f"name,geometry.{part}\na,auto\n", base)
    assert getattr(without.geometry, part) is None


@pytest.mark.parametrize(
    ("line", "column"),
    [
        ("helper = { gap = 20 }", "geometry.helper.gap"),
        ("stop = { gap = 20 }", "geometry.stop.gap"),
        ("stages = [{ gap = 20 }]", "geometry.stages.gap"),
        ("[fatigue]\namplitude = 900", "fatigue.amplitude"),
        ("[axle]\nseat_height = 50", "axle.seat_height"),
    ],
)
def test_a_part_that_cannot_do_without_its_last_key_is_refused_and_not_dropped(tmp_path, line, column):
    (spec,) = specs(tmp_path, f"name,{column}\na,auto\n", LEAF + line)
    assert isinstance(spec, SpecError)


def test_a_stages_key_goes_to_the_only_stage(tmp_path):
    table = "name,geometry.stages.gap\na,35\n"
    (spec,) = specs(tmp_path, table, f"{LEAF}stages = [{STAGE}]")
    assert [(stage.gap, stage.leaves) for stage in spec.geometry.stages] == [(35, 2)]
    (error,) = specs(tmp_path, table, f"{LEAF}stages = [{STAGE}, {STAGE}]")
    assert "any of the 2 items" in error.problem


def test_one_item_of_a_list_is_not_taken_for_the_list(tmp_path):
    with pytest.raises(SpecError, match="one item of a list"):
        specs(tmp_path, "name,geometry.leaf_lengths[1]\na,1200\n", LEAF)


def test_the_order_of_the_columns_does_not_matter(tmp_path):
    cells = {"stock.thicknesses": "[15, 17]", "stock": "sae", "load.rate": "70", "load": "{max = 3000}"}
    for order in permutations(cells):
        (spec,) = specs(tmp_path, f"name;{';'.join(order)}\na;{';'.join(map(cells.get, order))}\n")
        assert (spec.stock.system, spec.stock.thicknesses) == ("sae", (15, 17))
        assert (spec.load.max, spec.load.rate) == (3000, 70)


@pytest.mark.parametrize(
    "table",
    ["name,stock.system,stock\na,metric,sae", "name,load,load.max\na,{max = 3000},3500"],
)
def test_a_key_with_two_values_is_refused(tmp_path, table):
    (error,) = specs(tmp_path, table)
    assert "given twice" in error.problem


def workbook(*rows, edits):
    """A workbook as a script writes it, with pieces of its XML replaced."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode().replace("<v/>", "<v></v>").replace("<v />", "<v></v>")
            for old, new in edits.items():
                text = text.replace(old, new)
            target.writestr(name, text)
    return edited.getvalue()


@pytest.mark.parametrize("flag", ['fullCalcOnLoad="1"', 'fullCalcOnLoad="true"', 'calcCompleted="0"'])
def test_a_formula_that_awaits_calculation_is_refused(tmp_path, flag):
    edits = {"<v></v>": "<v>0</v>", 'fullCalcOnLoad="1"': flag}
    error, plain = specs(tmp_path, workbook(["name", "cut.allowance"], ["a", "=1+1"], ["b", 2], edits=edits))
    assert (error.field, "recalculate" in error.problem) == ("cut.allowance", True)
    assert plain.cut.allowance == 2


def test_a_result_that_a_script_saved_is_read_with_a_note(tmp_path):
    table = workbook(["name", "cut.allowance"], ["a", "=1+1"], edits={"<v></v>": "<v>2</v>"})
    with pytest.warns(InputWarning, match="flagged for recalculation"):
        (spec,) = specs(tmp_path, table)
    assert spec.cut.allowance == 2


def test_a_calculated_formula_is_read(tmp_path):
    edits = {"<v></v>": "<v>0</v>", 'fullCalcOnLoad="1"': ""}
    (spec,) = specs(tmp_path, workbook(["name", "cut.allowance"], ["a", "=1-1"], edits=edits))
    assert spec.cut.allowance == 0


def test_every_cell_of_an_array_formula_awaits_calculation(tmp_path):
    rows = ["name", "cut.allowance"], ["a", ArrayFormula("B2:B4", "={1;2;3}")], ["b", 0], ["c"]
    assert [error.field for error in specs(tmp_path, workbook(*rows, edits={}))] == ["cut.allowance"] * 3


def test_strict_open_xml_is_refused_by_name(tmp_path):
    edits = {"schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main"}
    with pytest.raises(SpecError, match=r"Strict Open XML.*Save it as"):
        specs(tmp_path, workbook(["name", "load.max"], ["a", 4000], edits=edits))


def test_a_heading_that_awaits_calculation_is_refused(tmp_path):
    with pytest.raises(SpecError, match="heading 2: is a formula"):
        specs(tmp_path, workbook(["name", "=Z1"], ["a", 4000], edits={}))
    with pytest.raises(SpecError, match="row 3: is a second header"):
        specs(tmp_path, workbook(["name", "load.max"], ["a", 4000], ["name", "=Z1"], ["b", 900], edits={}))


@pytest.mark.parametrize("line", ["helper = { gap = 20 }", "stop = { gap = 20 }", "stages = [{ gap = 20 }]"])
def test_an_auxiliary_spring_with_no_key_left_is_sized(tmp_path, line):
    part = line.split()[0]
    base = LEAF.replace("static = 3000", "static = 3000, empty = 1000, frequency = [1.6, 2.3]") + line
    (spec,) = specs(tmp_path, f"name,geometry.{part}.gap\na,auto\n", base)
    kept = getattr(spec.geometry, part)
    assert (kept[0] if part == "stages" else kept).gap is None
