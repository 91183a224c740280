"""Reading and editing by dotted key."""

from copy import deepcopy

import pytest

from springcad.spec.dotted import value_at, with_key
from tests.support import spec_of

DATA = {"Load": {"Max": 4000}, "geometry": {"stages": [{"gap": 5}, {"gap": 9}]}, "stock": "sae"}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("load.max", 4000),
        ("geometry.stages[2].gap", 9),
        ("geometry.stages[3].gap", None),
        ("geometry.stages[0].gap", None),
        ("load.max.more", None),
        ("axle.mass", None),
    ],
)
def test_a_key_is_read_in_any_spelling(key, value):
    assert value_at(DATA, key) == value


def test_a_validated_spec_is_read_too():
    spec = spec_of("cab_as_built", {"envelope.box": [700, 800, 900]})
    assert [value_at(spec, key) for key in ("load.max", "envelope.box[2]", "fatigue.cycles")] == [4000, 800, None]


@pytest.mark.parametrize(
    ("key", "value", "stages"),
    [
        ("geometry.stages[2].gap", 7, [{"gap": 5}, {"gap": 7}]),
        ("geometry.stages[1].gap", None, [{}, {"gap": 9}]),
        ("geometry.stages[1]", None, [{"gap": 9}]),
        ("geometry.stages[3].gap", 1, [{"gap": 5}, {"gap": 9}, {"gap": 1}]),
    ],
)
def test_an_item_is_edited_in_a_copy(key, value, stages):
    before = deepcopy(DATA)
    assert with_key(DATA, key, value)["geometry"]["stages"] == stages
    assert before == DATA


def test_an_edit_replaces_the_other_spelling_and_keeps_its_place_only_if_asked():
    assert list(with_key(DATA, "load.max", 1)) == ["geometry", "stock", "load"]
    assert list(with_key(DATA, "load.max", 1, keep_layout=True)) == ["load", "geometry", "stock"]


def test_removing_what_is_absent_makes_no_table():
    assert with_key(DATA, "axle.mass", None, keep_layout=True) == DATA


def test_the_short_form_of_stock_survives_an_edit():
    assert with_key(DATA, "stock.widths", [60])["stock"] == {"system": "sae", "widths": [60]}
