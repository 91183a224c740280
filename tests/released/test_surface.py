"""Everything that a release offered is still there. Additions are allowed."""

import json

import pytest

import springcad
from tests.released.surface import PARTS, RECORD, SPECS
from tests.verify.support import needs_solver

RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "part", [pytest.param(part, marks=[needs_solver] if part.startswith("verify") else []) for part in RELEASED]
)
def test_nothing_released_is_missing(run, part):
    assert RELEASED[part]
    assert set(RELEASED[part]) - PARTS[part](run) == set()


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(SPECS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_saved_format_1_spec_opens_and_passes(path):
    assert springcad.design(springcad.load_spec(path)).passed
