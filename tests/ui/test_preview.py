"""The form's values, the draft of a spec and the meshes, without a browser."""

import json
import random
import re
import tomllib

import numpy as np
import pytest
from matplotlib.figure import Figure

from springcad import SpecError, api
from springcad.examples import catalogue as examples
from springcad.exports.display import Display
from springcad.exports.report import plots
from springcad.spec.dotted import without_item_numbers
from springcad.spec.keys import dotted_keys
from springcad.spec.reading.files import SPECS
from springcad.ui.values import ValueType

MM, INCH = Display(False), Display(True)


def example(name):
    return api.SpecDraft.parse(examples.text(name))


def entries(table, prefix=""):
    for name, value in table.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            for number, item in enumerate(value, 1):
                yield from entries(item, f"{prefix}{name}[{number}].")
        else:
            yield prefix + name, value
            yield from entries(value, f"{prefix}{name}.") if isinstance(value, dict) else ()


def numbers(value):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", value.model_dump_json())]


@pytest.mark.parametrize(
    ("kind", "key", "typed", "display", "value"),
    [
        ("staple", "geometry.span", "450", MM, 450),
        ("staple", "geometry.span", "17 3/4", INCH, "17 3/4 in"),
        ("staple", "geometry.span", "450 mm", INCH, "450 mm"),
        ("staple", "geometry.span", "1.250", MM, "1.250"),
        ("staple", "material.grade", "4340", MM, "4340"),
        ("staple", "material.preset", "no", MM, False),
        ("torsion_bar", "load.torque", "1500", MM, "1500 N·m"),
        ("torsion_bar", "geometry.head", "hexagon", MM, "hexagon"),
        ("torsion_bar", "geometry.head", "hexagon\nsquare", MM, ["hexagon", "square"]),
        ("leaf", "geometry.leaf_lengths", "Even", MM, "even"),
        ("leaf", "geometry.leaf_lengths", "50, 40; 1 m", INCH, ["50 in", "40 in", "1 m"]),
        ("leaf", "fatigue.sn_curve", "1000, 90\n50000, 60", INCH, [[1000, "90 ksi"], [50000, "60 ksi"]]),
        ("leaf", "placement.points", "seat = 0, -5, 1.5", MM, {"seat": [0, -5, 1.5]}),
        ("leaf", "drawing.notes", "Oil, then wrap; no tape", MM, ["Oil, then wrap; no tape"]),
    ],
)
def test_typed_text_becomes_a_value(kind, key, typed, display, value):
    assert ValueType.of(dotted_keys(SPECS[kind])[key]).read(typed, display) == value


@pytest.mark.parametrize(
    "typed", ["6-1/2", "6 - 1/2", "6 1/2", "6½", "6 1⁄2", "6,5", "+6.5", "65e-1", "0.65x10^1", "0,65·10^1", "６.５"]
)
def test_every_spelling_of_a_bare_number_takes_the_unit_on_display(typed):
    keys = dotted_keys(SPECS["leaf"])
    width, lengths = keys["geometry.width"], keys["geometry.leaf_lengths"]
    assert width.quantity.read(ValueType.of(width).read(typed, INCH)) == pytest.approx(165.1)
    listed = ValueType.of(lengths).read(f"{typed}; {typed}, {typed} cm", INCH)
    assert list(map(width.quantity.read, listed)) == pytest.approx([165.1, 165.1, 65])
    # In a spec file it is in millimetres, and the field must say so.
    assert ValueType.of(width).write(typed, INCH) == f"{typed} mm"


def test_each_shaft_is_shown_against_its_own_allowable():
    draft = example("two_shaft").with_value("material.allowable_shear", 1000).with_value("limits.tube_shear", 700)
    design = api.design(draft.spec())
    assert set(api.answer(design, draft).stress_limits) == {(1000, ("bar",)), (700, ("tube",))}
    meshes = api.motion(design).meshes
    shown = {(mesh.name.partition("-")[0], mesh.allowable) for mesh in meshes if mesh.stresses is not None}
    assert shown == {("bar", 1000), ("tube", 700)}
    axes = Figure().add_subplot()
    plots._stress(axes, design, MM)
    levels = {line.get_label(): line.get_ydata()[0] for line in axes.lines if line.get_linestyle() == "--"}
    assert levels == {"Allowable, bar": 1000, "Allowable, tube": 700}


def test_a_bare_number_in_quotes_is_not_shown_as_inches():
    assert ValueType.of(dotted_keys(SPECS["staple"])["geometry.span"]).write("450", INCH) == "450 mm"


@pytest.mark.parametrize("display", [MM, INCH])
@pytest.mark.parametrize("name", examples.descriptions())
def test_typing_what_a_field_shows_changes_nothing(name, display):
    draft = typed = example(name)
    keys = dotted_keys(draft.model)
    for key, value in entries(draft.data):
        if (known := keys.get(without_item_numbers(key))) and not known.table:
            sort = ValueType.of(known)
            typed = typed.with_value(key, sort.read(sort.write(value, display), display))
    assert numbers(api.parse_spec(typed.data)) == pytest.approx(numbers(api.parse_spec(draft.data)), rel=1e-7)


def test_edits_keep_the_comments_of_the_lines_that_stay():
    chance, kept = random.Random(1), 0
    edits = [("load.max", "9 kN"), ("geometry.shackle.angle", 5), ("name", 'a "b"'), ("geometry.stages[1].gap", 3)]
    edits += [("envelope.clearances", {"a b": 1}), ("method", "classic"), ("geometry.helper", {}), ("cut.r12", True)]
    for name in examples.descriptions():
        draft = example(name)
        for key, value in chance.sample(edits, 4):
            draft = draft.with_value(key, value)
        assert tomllib.loads(text := draft.text()) == draft.data
        comments = re.findall("#.*", draft.source)
        assert [comment for comment in comments if comment not in text] == []
        kept += len(comments)
    assert kept > 50


def test_a_file_in_other_spellings_or_in_json_is_edited_in_place(tmp_path):
    (path := tmp_path / "a.toml").write_text('Kind = "Staple"\n[Material]\nPreset = TRUE # set\nGrade = "x" # mine\n')
    text = api.SpecDraft.read(path).with_value("material.grade", "y").text()
    assert 'Preset = true # set\nGrade = "y" # mine' in text
    (path := tmp_path / "b.json").write_text(json.dumps(data := example("car_bar").data))
    assert tomllib.loads(api.SpecDraft.read(path).text()) == data


@pytest.mark.parametrize("key", ["envelope.avoid", "envelope.inside", "Envelope.AVOID"])
def test_a_draft_reaches_only_the_files_that_it_is_handed(key, tmp_path):
    (real := tmp_path / "frame.step").touch()
    with pytest.raises(SpecError, match=r"needs frame\.step"):
        example("cab_curved").with_value(key, str(real)).spec()


def test_two_files_of_one_name_are_both_asked_for(tmp_path):
    draft = example("cab_curved").with_value("envelope.avoid", ["left/a.step", "right\\a.step"])
    draft = draft.with_file("a.step", tmp_path / "1")
    with pytest.raises(SpecError, match=r"needs a\.step"):
        draft.spec()
    assert draft.with_file("a.step", tmp_path / "2").spec().envelope.avoid == (tmp_path / "1", tmp_path / "2")


@pytest.mark.parametrize("name", ["staple_plates", "two_shaft", "cab_quarter_elliptic"])
def test_the_meshes_carry_the_peak_stress_and_a_fixed_draft_the_same_design(name):
    design = api.design((draft := example(name)).spec())
    motion = api.motion(design)
    springs = [mesh for mesh in motion.meshes if mesh.role == "spring"]
    assert max(mesh.stresses[-1].max() for mesh in springs) == pytest.approx(motion.peaks[-1], rel=0.03)
    assert motion.deflections[-1] == pytest.approx(design.performance.deflection)
    assert all(np.isfinite(mesh.points).all() and mesh.triangles.max() < mesh.points.shape[1] for mesh in motion.meshes)
    fixed = api.fixed(design, draft)
    assert fixed.get("material") == draft.get("material")
    assert api.design(fixed.spec()).performance.mass == pytest.approx(design.performance.mass, rel=1e-4)
