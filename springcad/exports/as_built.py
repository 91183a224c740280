"""as-built.toml: the spec with everything given, so that no later release can size it differently."""

import os
from datetime import date
from pathlib import Path
from typing import Any

import tomlkit

from springcad.calc.records import plain
from springcad.calc.results import Design
from springcad.errors import SetupError
from springcad.exports.output import replacing
from springcad.spec.common import SPEC_FORMAT
from springcad.spec.dotted import with_key
from springcad.version import __version__

_SIGNATURE = "# As built by springcad"


def _written(value: Any, folder: Path) -> Any:
    """Convert a value to what TOML can hold: no None, and each path leading from the spec's folder."""
    if isinstance(value, dict):
        return {key: _written(item, folder) for key, item in value.items() if item is not None}
    if isinstance(value, list):
        return [_written(item, folder) for item in value]
    if not isinstance(value, Path):
        return value
    try:
        return Path(os.path.relpath(value.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows no relative path leads to another drive.
        return value.resolve().as_posix()


def as_built(design: Design, folder: Path = Path()) -> dict[str, Any]:
    """The keys that were given, with every assumption fixed, for a spec file in ``folder``."""
    data = {"format": SPEC_FORMAT, "name": design.name} | design.spec.model_dump(exclude_unset=True)
    fixed = {"drawing.date": design.spec.drawing.date or date.today().isoformat()}
    fixed |= {assumption.key: assumption.value for assumption in design.assumptions}
    for key, value in (fixed | dict(design.as_built_keys)).items():
        data = with_key(data, key, value)
    return _written(plain(data), folder)


def as_built_text(design: Design, folder: Path) -> str:
    """The text of the as-built spec, for a file in ``folder``."""
    heading = f"{_SIGNATURE} {__version__}. Every value is given, in mm, N, MPa, kg and degrees, so nothing is sized.\n"
    return heading + tomlkit.dumps(as_built(design, folder))


def write_as_built(design: Design, path: Path) -> None:
    """Write to a file that the user named. A file there is replaced only if it is an as-built spec too."""
    with replacing(path) as draft:
        if path.exists() and not path.read_bytes().startswith(_SIGNATURE.encode()):
            raise SetupError(f"{path}: exists, and is not an as-built spec, so it is kept. Name another file.")
        draft.write_text(as_built_text(design, path.parent), encoding="utf-8")
