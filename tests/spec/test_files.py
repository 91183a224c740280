import json
import tomllib

import pytest

import springcad
from springcad import InputWarning, SpecError
from springcad.calc.materials import resolve_steel
from springcad.calc.stock import resolve_stock
from springcad.calc.stress import StressKind
from springcad.spec.common import Material, StockTable
from tests.support import SPECS, spec_of, spec_path

CLEAN = spec_path("cab_curved").read_text(encoding="utf-8")
RUSSIAN = CLEAN.replace("60S2A", "60С2А").replace("4 kN", "4 кН").replace("cab-curved", "рессора")


def load(tmp_path, data, name="spec.toml"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return springcad.load_spec(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_encodings_and_line_ends(tmp_path, encoding, line_end):
    spec = load(tmp_path, RUSSIAN.replace("\n", line_end).encode(encoding))
    assert (spec.name, spec.load.max, spec.geometry.span) == ("рессора", 4000, 450)


@pytest.mark.parametrize(
    ("text", "page", "name"),
    [
        (RUSSIAN, "cp1251", "рессора"),
        (CLEAN.replace("60S2A", "60С2А"), "cp1251", "cab-curved"),
        (CLEAN.replace("cab-curved", "Bügelfeder Ø14"), "cp1252", "Bügelfeder Ø14"),
        (CLEAN.replace("[load]", 'allowable_stress = "1200 N/mm²"\n[load]'), "cp1252", "cab-curved"),
    ],
    ids=["russian", "grade", "german", "superscript"],
)
def test_code_pages_are_told_apart_and_named(tmp_path, text, page, name):
    with pytest.warns(InputWarning, match=page[2:]):
        spec = load(tmp_path, text.encode(page))
    assert (spec.name, resolve_steel(spec.material).name) == (name, "60S2A")


@pytest.mark.parametrize(("name", "page"), [("sprężyna", "cp1250"), ("잃겄쏘 갬떽", "cp949"), ("锻匙骋琅", "gbk")])
def test_a_code_page_that_cannot_be_told_is_refused(tmp_path, name, page):
    with pytest.raises(SpecError, match=r"line 3.*UTF-8"):
        load(tmp_path, CLEAN.replace("cab-curved", name).encode(page))


@pytest.mark.filterwarnings("error")
def test_comments_may_be_in_any_code_page(tmp_path):
    assert load(tmp_path, ("# sprężyna\n" + CLEAN).encode("cp1250")) == load(tmp_path, CLEAN)


def test_any_letter_case_and_json(tmp_path):
    clean = load(tmp_path, CLEAN)
    assert load(tmp_path, CLEAN.upper().replace("CAB-CURVED", "cab-curved")) == clean
    assert load(tmp_path, json.dumps(tomllib.loads(CLEAN)), "spec.json") == clean


def test_name_defaults_to_the_files_and_paths_start_beside_it(tmp_path):
    spec = load(tmp_path, CLEAN.replace('name = "cab-curved"', "") + '[envelope]\navoid = "frame.step"', "rear.toml")
    assert (spec.name, spec.envelope.avoid) == ("rear", (tmp_path / "frame.step",))


@pytest.mark.parametrize(
    ("changes", "field", "cure"),
    [
        ({"load.max": None}, "load.max", "missing"),
        ({"load": None}, "load", "max"),
        ({"kind": None}, "kind", "staple"),
        ({"kind": "stapel"}, "kind", 'mean "staple"'),
        ({"geometry.span": None, "geometry.spna": 450}, "geometry.spna", "geometry.span"),
        ({"load.span": 450}, "load.span", "geometry.span"),
        ({"geometry.SPAN": 400}, "geometry.span", "twice"),
        ({"geometry.shelf": "curvd"}, "geometry.shelf", 'mean "curved"'),
        ({"geometry.span": "450 N"}, "geometry.span", "Use mm"),
        ({"geometry.eye_bore": -14}, "geometry.eye_bore", "above zero"),
        ({"geometry": 5}, "geometry", "table"),
        ({"stock": "iso"}, "stock", "metric, sae, none"),
        ({"stock": {"widths": [12, "x"]}}, "stock.widths[2]", "not a number"),
        ({"stock": {"widths": [12] * 501}}, "stock.widths", "500"),
        ({"envelope.box": [500, 200]}, "envelope.box[3]", "more items"),
        ({"envelope.clearence": 5}, "envelope.clearence", "clearance"),
        ({"format": 2}, "format", "Upgrade"),
    ],
)
def test_bad_keys_name_the_field_and_the_cure(changes, field, cure):
    with pytest.raises(SpecError) as refusal:
        spec_of("cab_curved", changes)
    assert refusal.value.field == field
    assert cure in refusal.value.problem


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (CLEAN.replace("450", "45,0 cm"), "line 15.*quotes"),
        (CLEAN.replace('"4 kN"', "“4 kN”"), "straight quotes"),
        (CLEAN + "span = 3", "once"),
        ('{"kind": "staple", "kind": "leaf"}', "twice"),
        ("", "holds no spec"),
        ("a = " + "[" * 100_000, "nested"),
        ("#" * (2**20 + 1), "limit of 1 MB"),
        (bytes(range(256)), "not a text file"),
    ],
    ids=["unquoted", "smart quotes", "repeat", "json repeat", "empty", "deep", "large", "binary"],
)
def test_bad_files_name_the_cause(tmp_path, data, words):
    with pytest.raises(SpecError, match=words):
        load(tmp_path, data)


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_spec_survives_a_round_trip(path):
    spec = springcad.load_spec(path)
    assert springcad.parse_spec(spec.model_dump(exclude_unset=True)) == spec


def test_specs_are_built_in_python_with_the_same_errors():
    keys = tomllib.loads(CLEAN)
    assert springcad.StapleSpec(**keys) == spec_of("cab_curved")
    with pytest.raises(SpecError, match=r"load\.max"):
        springcad.StapleSpec(**keys | {"load": {"max": "1,400 N"}})


@pytest.mark.parametrize(
    ("typed", "name"),
    [("60с2а", "60S2A"), ("60C2A", "60S2A"), ("45ХНМФА", "45KhN2MFA"), ("50 khgfa", "50KhGFA"), (4340, "4340")],
)
def test_grades_answer_to_both_alphabets(typed, name):
    assert resolve_steel(Material(grade=typed)).name == name


def test_material_overrides_and_warnings():
    assert resolve_steel(Material(grade="60S2A", yield_strength=1300)).allowable_stress == pytest.approx(1170)
    assert resolve_steel(Material(grade="45ХНМФА", preset=True), StressKind.SHEAR).allowable_shear == 1350
    assert resolve_steel(Material(grade="5160")).warnings[0].code == "typical_strengths"
    with pytest.raises(SpecError, match="Did you mean 51CrV4"):
        resolve_steel(Material(grade="51CrW4"))
    with pytest.raises(SpecError, match="allowable_stress"):
        resolve_steel(Material(elastic_modulus=210000))


def test_stock_rounds_up_and_says_when_it_runs_out():
    assert resolve_stock("sae").thicknesses.round_up(8) == pytest.approx(0.323 * 25.4)
    assert resolve_stock("none").widths.round_up(17.3) == 17.3
    with pytest.raises(springcad.InfeasibleError, match="greatest in stock is 9"):
        resolve_stock(StockTable(thicknesses=(9, 6))).thicknesses.round_up(10)
