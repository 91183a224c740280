"""What holds for every spec of every family. Each family's seeded tests call these."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import springcad
from springcad.exports.as_built import as_built_text
from springcad.families import FAMILIES
from springcad.spec.dotted import with_key

CURE = re.compile(r"Use at (?:least|most) (-?\d+(?:\.\d+)?)")


def numbers_in(value, key=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {name: number for inner, item in items for name, number in numbers_in(item, f"{key}.{inner}").items()}
    return {key: value}


def assert_same_figures(result, other, floor=1e-6):
    """To 0.01 %, or to ``floor`` for a figure near zero."""
    for part in ("dimensions", "performance"):
        first, second = numbers_in(result[part], part), numbers_in(other[part], part)
        assert first.keys() == second.keys(), f"only one has {sorted(first.keys() ^ second.keys())}"
        for key, value in first.items():
            same = pytest.approx(value, rel=1e-4, abs=floor) if isinstance(value, float) else value
            assert second[key] == same, f"{key} was {value}, and is {second[key]}"


def assert_as_built_reproduces(design, floor=1e-6):
    """The file assumes nothing, and gives the same figures to 0.01 % and the same shapes to 0.01 mm."""
    again = springcad.design(springcad.parse_spec(tomllib.loads(as_built_text(design, Path()))))
    assert again.assumptions == (), f"it assumes {again.assumptions}"
    assert_same_figures(design.to_dict(), again.to_dict(), floor)
    assert again.passed == design.passed
    for load in (0.0, design.mechanics.max_load):
        first, second = (FAMILIES[design.kind].bounding_prisms(each, load) for each in (design, again))
        for one, other in zip(first, second, strict=True):
            assert other.part == one.part
            assert (other.z_min, other.z_max) == pytest.approx((one.z_min, one.z_max), abs=0.01)
            np.testing.assert_allclose(other.points, one.points, atol=0.01)


def refusal_of(data):
    try:
        springcad.design(springcad.parse_spec(data))
    except springcad.SpringcadError as error:
        return error
    return None


def follow_cure(data):
    """Applies the refusal's numeric cure, which must not be refused under that key. Returns the key, if it had one."""
    error = refusal_of(data)
    if not (isinstance(error, springcad.SpecError) and (cure := CURE.search(error.problem))):
        return None
    after = refusal_of(with_key(data, error.field, float(cure[1])))
    assert getattr(after, "field", None) != error.field, f"{error}\nwas followed by\n{after}"
    return error.field
