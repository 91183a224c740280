"""Spec files in, validated specs out."""

import json
import re
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

from springcad.errors import SpecError
from springcad.spec.common import SPEC_FORMAT, Spec
from springcad.spec.dotted import fold, value_at
from springcad.spec.leaf.spec import LeafSpec
from springcad.spec.numbers import parse_float
from springcad.spec.problems import wrong_choice
from springcad.spec.reading.syntax import check_text, syntax_error
from springcad.spec.reading.text import decode, read_bytes
from springcad.spec.staple import StapleSpec
from springcad.spec.torsion_bar import TorsionBarSpec

SPECS: dict[str, type[Spec]] = {"staple": StapleSpec, "torsion_bar": TorsionBarSpec, "leaf": LeafSpec}
LARGEST_SPEC = 2**20
"""The most bytes in a spec file."""


def spec_class(data: Mapping[str, Any]) -> type[Spec]:
    """The class that the data's ``kind`` names."""
    version = value_at(data, "format")
    kind = value_at(data, "kind")
    if isinstance(version, int) and version > SPEC_FORMAT:
        raise SpecError("format", f"is newer than format {SPEC_FORMAT}, which this springcad reads. Upgrade it.")
    if kind is None:
        close = get_close_matches("kind", [fold(str(key)) for key in data], n=1)
        hint = f" Is {close[0]} meant for it?" if close else ""
        raise SpecError("kind", f"is missing.{hint} Above the first table, give one of {', '.join(SPECS)}.")
    if not isinstance(kind, str) or fold(kind) not in SPECS:
        raise SpecError("kind", wrong_choice(kind, SPECS))
    return SPECS[fold(kind)]


def parse_spec(data: Mapping[str, Any], folder: str | PathLike[str] | None = None) -> Spec:
    """The spec that a nested mapping describes. The envelope's files are taken relative to ``folder``."""
    if not isinstance(data, Mapping):
        raise SpecError("spec", "must be a table of keys that starts with kind.")
    spec = spec_class(data)(**{str(key): value for key, value in data.items()})
    if folder is None or spec.envelope is None:
        return spec
    return spec.model_copy(update={"envelope": spec.envelope.relative_to(Path(folder))})


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, and refuse a key that it gives twice."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise SpecError(key, "is given twice. Keep one.")
        table[key] = value
    return table


def _plain_toml(text: str) -> str:
    """Mend what cannot change the meaning: no-break spaces, and True or FALSE."""
    text = re.sub("[\u00a0\u202f]", " ", text)
    pattern = r"(?im)^([\w. \t-]+=[ \t]*)(true|false)(?=[ \t]*(?:#|$))"
    return re.sub(pattern, lambda found: found[1] + found[2].lower(), text)


def read_data(path: Path) -> dict[str, Any]:
    """The contents of a TOML or JSON spec file, not yet validated. Its name defaults to the file's."""
    text = decode(read_bytes(path, LARGEST_SPEC), path, has_comments=True)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    text = text if is_json else _plain_toml(text)
    check_text(text, str(path))
    try:
        if is_json:
            data = json.loads(text, object_pairs_hook=_without_repeats, parse_float=parse_float)
        else:
            data = tomllib.loads(text, parse_float=parse_float)
    except SpecError:
        raise
    except ValueError as error:
        raise syntax_error(str(path), text, error, is_json) from error
    except RecursionError as error:
        raise SpecError(str(path), "is nested too deeply to be a spec. Is it the right file?") from error
    if not data or not isinstance(data, dict):
        raise SpecError(str(path), "holds no spec. `springcad new` lists examples to start from.")
    return data if any(fold(key) == "name" for key in data) else {"name": path.stem, **data}


def load_spec(path: str | PathLike[str]) -> Spec:
    """Read a TOML or JSON spec file. Raises SpecError, which names the field at fault and the cure."""
    return parse_spec(read_data(Path(path)), Path(path).absolute().parent)
