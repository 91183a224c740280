"""Helpers that the tests share."""

import tomllib
from pathlib import Path

import springcad
from springcad.families import FAMILIES
from springcad.spec.dotted import with_key
from springcad.spec.reading.files import parse_spec

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "tests" / "specs"
EXAMPLES = ROOT / "springcad" / "examples"
SHARED = ROOT.parent / "shared"


def spec_path(name):
    """A reference spec of tests/specs, or else a bundled example."""
    path = SPECS / f"{name}.toml"
    return path if path.exists() else EXAMPLES / f"{name}.toml"


def spec_of(name, changes=None):
    """That spec with dotted keys changed; None removes a key."""
    data = tomllib.loads(spec_path(name).read_text(encoding="utf-8"))
    for dotted, value in (changes or {}).items():
        data = with_key(data, dotted, value, keep_layout=True)
    return parse_spec(data, spec_path(name).parent)


def design_of(name, changes=None):
    return springcad.design(spec_of(name, changes))


def warning_of(result, code):
    """The warnings of a design, a fit or a steel that have a code, as one text."""
    return " ".join(warning for warning in result.warnings if warning.code == code)


def mechanism_of(design):
    return FAMILIES[design.kind].mechanism(design)
