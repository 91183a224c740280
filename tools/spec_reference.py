"""Writes docs/spec-keys.md from the spec models and the data tables: ``python -m tools.spec_reference``."""

import json
from collections.abc import Iterator
from typing import get_args

from pydantic import BaseModel

from springcad.calc.data.tables import table as data_table
from springcad.calc.grades import Grade
from springcad.spec.common import Spec
from springcad.spec.keys import Key, dotted_keys
from springcad.spec.reading.files import SPECS
from tools.markdown import DOCS, prose, table

PAGE = DOCS / "spec-keys.md"
_INTRODUCTION = """# Spec keys

Every key of a spec, with the unit of a bare number. [Specs](specs.md) says how values are written. In a list of
tables, such as `geometry.pack`, the keys are those of each item. `python -m tools.spec_reference` writes this page.
"""
_GRADES = """## Grades

Strengths are in MPa and come from secondary sources. Check them against the mill's certificate.
"""


def _bounds(annotation: object, bound: str) -> Iterator[int]:
    """The values of one of pydantic's constraints, wherever in a field it is set."""
    if (value := getattr(annotation, bound, None)) is not None:
        yield value
    for inner in (*getattr(annotation, "metadata", ()), *get_args(annotation), getattr(annotation, "annotation", None)):
        yield from _bounds(inner, bound) if inner else ()


def _takes(key: Key) -> str:
    kinds = [f"`{json.dumps(choice)}`" for choice in key.choices]
    if key.table:
        kinds.append("tables" if key.is_list else "table")
    elif key.quantity:
        kinds.append(key.quantity.unit or "number")
    elif not kinds:
        written = str(key.info.annotation)
        named = {"bool": "true or false", "Path": "file", "str": "text", "int": "whole number", "float": "number"}
        kinds.append(next(words for name, words in named.items() if name in written))
    takes = ", ".join(kinds)
    longest, greatest = (next(_bounds(key.info, bound), None) for bound in ("max_length", "le"))
    if key.is_list:
        return f"list of up to {longest}: {takes}" if longest else f"list: {takes}"
    if longest:
        return f"{takes}, up to {longest} characters"
    return f"{takes}, up to {greatest}" if greatest else takes


def _default(key: Key) -> str:
    if key.info.is_required():
        return "required"
    value = key.info.get_default(call_default_factory=True)
    return (
        "" if value in (None, (), "") or isinstance(value, BaseModel) else f"`{json.dumps(value, ensure_ascii=False)}`"
    )


def _keys(keys: dict[str, Key]) -> str:
    rows = []
    for name, key in keys.items():
        meaning = key.info.description or (key.table and (key.table.__doc__ or "").split("\n\n")[0])
        if not meaning:
            raise ValueError(f"{name} has no docstring")
        rows.append((f"`{name}`", _takes(key), _default(key), prose(meaning)))
    return table("Key|Takes|Default|Meaning", rows)


def _grades() -> Iterator[tuple[object, ...]]:
    for name, row in data_table("materials").items():
        conditions = {name: row}
        if "preset_bar" in row:
            conditions[f"{name}, as a preset bar"] = Grade(name, row).for_preset_bar.row | {"aliases": ()}
        for title, own in conditions.items():
            source = ("" if own.get("confirmed", True) else "**Unconfirmed**: ") + own["source"]
            cells = (title, ", ".join(own.get("aliases", ())), own["yield_strength"], own["tensile_strength"])
            yield *cells, "typical" if own.get("typical") else "minimum", own["heat_treatment"], source


def page() -> str:
    shared = dotted_keys(Spec)
    parts = [_INTRODUCTION, "## All families\n", _keys(shared)]
    for kind, spec in SPECS.items():
        own = {name: key for name, key in dotted_keys(spec).items() if name not in shared}
        parts += [f'## {spec.title}: `kind = "{kind}"`\n', _keys(own)]
    return "\n".join([*parts, _GRADES, table("Grade|Also|Yield|Tensile|Kind|Heat treatment|Source", _grades())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
