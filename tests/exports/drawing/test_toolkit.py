"""The toolkit on made-up parts: what viewers and shops trip over in DXF and PDF."""

import gc
import re
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from springcad import SpecError
from springcad.calc.outline import Contour, Outline
from springcad.exports.drawing.layout import lay_out
from springcad.exports.drawing.pdf import pdf_bytes
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.view import View
from springcad.exports.drawing.writing import write_sheet
from springcad.spec.drawing import Drawing
from tests.exports.drawing.checker import check_dxf, check_sheet
from tests.exports.drawing.samples import LENGTH, shaft_sheet

PAPER = {"A4": (210, 297), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
CODES = r"50%%c a\Pb ^J %<\AcVar Date>% {\fArial;x} \U+0416 $x^2$ 100%%% end"


@pytest.fixture(scope="module")
def shaft(tmp_path_factory):
    return check_sheet(shaft_sheet(), tmp_path_factory.mktemp("shaft"))


def block_sheet(length, **contents):
    view = View()
    view.outline(Contour.rectangle(0, 0, length, length / 4))
    view.horizontal((0, 0), (length, 0), name="length")
    return Sheet(name="block", title="Block", views=[view], **contents)


def test_dimensions_read_true_across_a_break_and_in_a_detail(shaft):
    expected = {"length": LENGTH, "head": 60, "body": 48, "outside": 62, "bore radius": 10, "chamfer": 2, "angle": 45}
    assert shaft.dimensions == {**expected, "slant": 2.83}
    assert {"2000 ±1.5", "Ø48 0/-0.1", "Ø62 h9", "R10", "(30)", "45°", "B (2:1)"} <= set(shaft.texts)


def test_inches_are_printed_and_the_model_stays_in_mm(tmp_path):
    found = check_sheet(shaft_sheet(units="inch"), tmp_path)
    assert found.printed["length"] == "78.740 ±0.059"
    assert found.printed["angle"] == "45°"
    assert {"in", "64.2 lb", "Torque, lbf·in", "177015"} <= set(found.texts)


@pytest.mark.parametrize("length", [12, 100, 450, 2500])
def test_the_part_is_full_size_and_the_frame_is_scaled_round_it(length, tmp_path):
    found = check_sheet(block_sheet(length), tmp_path)
    space = found.document.modelspace()
    (outline,) = space.query("LWPOLYLINE[layer=='VISIBLE']")
    assert np.allclose(outline.get_points("xy"), [(0, 0), (length, 0), (length, length / 4), (0, length / 4)])
    assert found.dimensions == {"length": length}
    (size,) = PAPER.keys() & found.texts
    edge = space.query("LWPOLYLINE[layer=='BORDER']").first
    assert np.ptp(edge.get_points("xy"), axis=0) * found.scale == pytest.approx(PAPER[size])
    (scale,) = (text for text in found.texts if re.fullmatch(r"\d+:\d+", text))
    assert re.fullmatch(r"[125]0*:1|1:[125]0*", scale)
    assert np.divide(*map(int, scale.split(":"))) == pytest.approx(found.scale)
    box = PdfReader(found.pdf).pages[0].mediabox
    assert np.array([box.width, box.height], dtype=float) * 25.4 / 72 == pytest.approx(PAPER[size], abs=0.01)


@pytest.mark.parametrize(("projection", "side"), [("first", -1), ("third", 1)])
def test_the_view_from_the_right_changes_side_with_the_projection(projection, side, tmp_path):
    space = check_sheet(shaft_sheet(projection=projection), tmp_path).document.modelspace()
    centre = space.query("CIRCLE[layer=='VISIBLE']").first.dxf.center
    assert np.sign(centre.x) == side and centre.y == pytest.approx(0)
    (cone,) = (line for line in space.query("LWPOLYLINE[layer=='TITLE']") if line[0][1] != line[1][1])
    assert np.sign(cone[0][0] - space.query("CIRCLE[layer=='TITLE']").first.dxf.center.x) == side


def test_layers_carry_the_line_weights_and_types(shaft):
    layers, space = shaft.document.layers, shaft.document.modelspace()
    assert layers.get("VISIBLE").dxf.lineweight == 2 * layers.get("DIMENSIONS").dxf.lineweight == 50
    assert layers.get("CENTRE").dxf.linetype == "CENTER" and space.query("*[layer=='CENTRE']")
    assert [len(hatch.paths) for hatch in space.query("HATCH")] == [2, 1]


def test_the_pdf_is_vectors_and_real_text_in_an_embedded_font(shaft):
    (page,) = PdfReader(shaft.pdf).pages
    text = page.extract_text()
    assert all(label in text for label in shaft.texts) and "Торсион" in shaft.texts
    assert not page.images
    assert all("/FontFile2" in font["/FontDescriptor"] for font in page["/Resources"]["/Font"].values())


def test_users_text_stays_text(tmp_path):
    found = check_sheet(shaft_sheet(notes=[CODES], owner=CODES, revision="a\nb\x00"), tmp_path)
    assert "".join(found.texts).replace(" ", "").count(CODES.replace(" ", "")) == 2
    raw = [entity.dxf.text for entity in found.document.modelspace().query("TEXT")]
    assert not [text for text in raw if re.search(r"%%|%<|\\\S|\^\S", text)]
    assert "a b" in found.texts
    assert CODES in PdfReader(found.pdf).pages[0].extract_text()


def test_long_and_foreign_text_is_wrapped_or_shrunk_whole(tmp_path):
    long = "Ж" * 160
    settings = dict.fromkeys(("owner", "author", "approver", "revision", "date", "general_tolerance"), long)
    sheet = replace(shaft_sheet(notes=["ばね 🙂 " + "W" * 990] * 6, **settings), title=long, number=long, subtitle=long)
    text = check_sheet(sheet, tmp_path).text
    assert text.count("Ж") == 9 * 160 and text.count("W") == 6 * 990


def test_a_failing_design_is_stamped(shaft, tmp_path):
    found = check_sheet(shaft_sheet(failed=["stress", "lateral buckling"]), tmp_path)
    for text in (found.text, PdfReader(found.pdf).pages[0].extract_text()):
        assert "NOT FOR MANUFACTURE" in text and "stress, lateral buckling" in text
    assert "FAIL" not in shaft.text


def test_a_long_table_is_split_and_loses_no_row(tmp_path):
    rows = [(f"row{index}", "1.5") for index in range(70)]
    found = check_sheet(block_sheet(100, tables=[Table("Leaves", ("Leaf", "Length"), rows)]), tmp_path)
    assert {name for name, _ in rows} <= set(found.texts) and found.texts.count("Length") == 3


def test_a_named_paper_is_kept_or_refused_with_one_that_works(tmp_path):
    assert "A1" in check_sheet(shaft_sheet(sheet="A1"), tmp_path).texts
    with pytest.raises(SpecError, match=r"drawing\.sheet.*does not fit on A4\. Use A[32]"):
        write_sheet(shaft_sheet(sheet="A4", notes=["Note."] * 40), tmp_path / "no.dxf", tmp_path / "no.pdf")
    assert not list(tmp_path.glob("no.*"))


@pytest.mark.parametrize("seed", range(5))
def test_crowded_views_have_no_overlap(seed, tmp_path):
    random = np.random.default_rng(seed)
    size = 10 ** random.uniform(1, 3.3)
    angles = np.sort(random.uniform(0, 2 * np.pi, 9))
    corners = size * random.uniform(0.4, 1, (9, 1)) * np.column_stack([np.cos(angles), 0.4 * np.sin(angles)])
    view = View()
    view.outline(Outline(Contour.polygon(corners), (Contour.circle((0, 0), size / 20),)))
    view.diameter((0, 0), size / 20, fit="H8")
    for item in range(4):
        start, end, other = random.permutation(corners)[:3]
        view.horizontal(start, end, random.choice(["above", "below"]), tolerance=0.25)
        view.vertical(start, other, random.choice(["left", "right"]), near=bool(item % 2))
        view.aligned(end, other)
        view.angle(start, end, other)
        view.balloon(start, item)
        view.leader(end, "Some words\non two lines")
    settings = Drawing(units=random.choice(["mm", "inch"]))
    found = check_sheet(Sheet(name="crowd", title="Crowd", views=[view], settings=settings), tmp_path)
    assert len(found.document.modelspace().query("DIMENSION")) == 17


def test_arrows_land_on_the_drawn_part_of_a_circle_and_long_radii_stay_on_the_sheet(tmp_path):
    view = View()
    view.arc((0, 0), 15, 100, 170)
    view.diameter((0, 0), 30, name="bore")
    view.arc((0, -3000), 2970, 89, 91)
    view.radius((0, -3000), 2970, 89, 91, name="sweep")
    found = check_sheet(Sheet(name="arcs", title="Arcs", views=[view]), tmp_path)
    assert found.dimensions == {"bore": 30, "sweep": 2970}
    (tip,) = (one.dxf.defpoint4 for one in found.document.modelspace().query("DIMENSION") if one.dimtype == 3)
    assert 100 <= tip.angle_deg <= 170


def test_threads_write_what_one_does():
    sheets = [shaft_sheet(notes=[f"Нота {index}" + "Щ" * index], date="2030-01-01") for index in range(4)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda sheet: pdf_bytes(lay_out(sheet)), sheets))
    assert together == [pdf_bytes(lay_out(sheet)) for sheet in sheets]


def test_memory_does_not_grow_with_the_number_of_sheets(tmp_path):
    def held_after(lengths):
        for length in lengths:
            write_sheet(block_sheet(length), tmp_path / "a.dxf", tmp_path / "a.pdf")
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    held_after([100])
    tracemalloc.start()
    try:
        before, after = held_after([101, 102]), held_after(range(103, 109))
    finally:
        tracemalloc.stop()
    assert after - before < 30_000


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (lambda space: space.add_entity(space.query("TEXT[text=='Shaft']").first.copy()), "labels overlap"),
        (lambda space: space.query("TEXT[text=='Shaft']").first.translate(1e4, 0, 0), "outside the frame"),
        (lambda space: space.query("DIMENSION").first.set_dxf_attrib("defpoint2", (7, 7)), "measures"),
    ],
)
def test_the_checker_finds_a_spoilt_sheet(spoil, finding, tmp_path):
    document = check_sheet(shaft_sheet(), tmp_path).document
    spoil(document.modelspace())
    document.saveas(tmp_path / "spoilt.dxf")
    with pytest.raises(AssertionError, match=finding):
        check_dxf(tmp_path / "spoilt.dxf")
