"""A table's headings: the key and the unit of each column, and the rows further down that are headers too."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from springcad.errors import SpecError
from springcad.spec.common import Spec
from springcad.spec.dotted import fold, name_of
from springcad.spec.keys import Key, dotted_keys, unknown_key
from springcad.spec.reading.cells import Cells, is_remark
from springcad.spec.reading.files import SPECS, spec_class
from springcad.units import factor

_HEADING = re.compile(r"([^\[(,/]*)(?:\[(.*)\]|\((.*)\)|[,/](.*))?", re.DOTALL)
_NO_UNIT = ("", "-", "–", "1")
_LONGEST_HEADING = 100
"""A cell is read this far to tell whether it is a heading, in characters. Our own choice."""
_STARTS_AS_A_NUMBER = re.compile(r"\W*\d")


@dataclass(frozen=True)
class Column:
    """A column that sets a key, with the unit in its heading."""

    dotted: str
    unit: str
    key: Key


def _split(heading: str) -> tuple[str, str]:
    """Split a heading into its dotted key, in that key's one spelling, and its unit."""
    found = _HEADING.fullmatch(heading)
    dotted = ".".join(fold(word) for word in (found[1] if found else heading).split("."))
    return dotted, next((group.strip() for group in found.groups()[1:] if group), "") if found else ""


def _column(heading: str, classes: list[type[Spec]]) -> Column:
    """Parse a heading into the key that it names and its unit."""
    dotted, unit = _split(heading)
    key = next((keys[dotted] for keys in map(dotted_keys, classes) if dotted in keys), None)
    if key is None:
        raise SpecError(f"column {heading[:60]}", f"{unknown_key(classes[0], dotted[:100])} A # before it skips it.")
    if key.is_list and unit.isdecimal():
        raise SpecError(f"column {heading[:60]}", f"names one item of a list. Give the whole list, under {dotted}.")
    if unit in _NO_UNIT:
        unit = ""
    if unit and (key.quantity is None or key.is_list or factor(unit, key.quantity.unit) is None):
        cure = (
            f"Use one such as {key.quantity.unit}."
            if key.quantity and key.quantity.unit and not key.is_list
            else "Remove it."
        )
        raise SpecError(f"column {heading[:60]}", f'cannot take the unit "{unit[:20]}". {cure}')
    return Column(dotted, unit, key)


def columns_of(cells: Cells, base: Mapping[str, Any]) -> dict[int, Column]:
    """Parse the header into the columns that set keys, by their indices."""
    classes = [spec_class(base)]
    if any(fold(heading) == "kind" for heading in cells.header):
        classes += SPECS.values()
    columns: dict[int, Column] = {}
    for index, heading in enumerate(cells.header):
        if heading and not is_remark(heading):
            column = _column(heading, classes)
            if any(column.dotted == other.dotted for other in columns.values()):
                raise SpecError(f"column {heading}", "stands twice. Keep one.")
            columns[index] = column
    return columns


@cache
def _all_keys() -> frozenset[str]:
    """The dotted keys of every family."""
    return frozenset(dotted for spec in SPECS.values() for dotted in dotted_keys(spec))


def _is_in_words(text: str, columns: Mapping[int, Column]) -> bool:
    """Whether a text heads a numeric column without its dotted key, as "rate" and "Greatest load (lbf)" do."""
    words, unit = _split(text)
    quantities = {column.dotted: column.key.quantity for column in columns.values() if column.key.quantity}
    has_unit = bool(unit) and any(factor(unit, quantity.unit) for quantity in quantities.values())
    return has_unit or words in map(name_of, quantities)


def is_header(row: list[Any], columns: Mapping[int, Column]) -> bool:
    """Whether a row under the header is a header too, in whole or in part.

    A name or a remark may well be a key, so those count only beside a cell that says "name".
    """
    numeric = [index for index, column in columns.items() if column.key.quantity and index < len(row)]
    if any(_STARTS_AS_A_NUMBER.match(str(row[index])) for index in numeric):
        return False
    texts = {index: cell[:_LONGEST_HEADING] for index, cell in enumerate(row) if isinstance(cell, str) and cell}
    # A header that was pasted from another file may have another separator, and so stand in the first cell.
    headings = {_split(text)[0] for text in (*texts.values(), *re.split(r"[,;\t|]", texts.get(0, "")))}
    has_name = "name" in headings
    if has_name and len(headings & _all_keys()) > 1:
        return True
    values = (_split(text)[0] for index, text in texts.items() if index in columns and columns[index].dotted != "name")
    if any("." in value and value in _all_keys() for value in values):
        return True
    filled = [str(row[index])[:_LONGEST_HEADING] for index in numeric if row[index] != ""]
    return any(has_name or _is_in_words(text, columns) for text in filled)


def repeats_header(row: list[Any], columns: Mapping[int, Column]) -> bool:
    """Whether a row gives every column the key and the unit that it has already, and adds none but remarks."""
    headings = {index: _split(str(cell)) for index, cell in enumerate(row) if cell != "" and not is_remark(str(cell))}

    def is_same(column: Column, dotted: str, unit: str) -> bool:
        """Whether a key and a unit are the column's own, however they are spelt."""
        bare = column.key.quantity.unit if column.key.quantity else ""
        units = "" if unit in _NO_UNIT else unit, column.unit
        return dotted == column.dotted and (units[0] == units[1] or factor(*(one or bare for one in units)) == 1)

    return headings.keys() == columns.keys() and all(is_same(columns[at], *headings[at]) for at in columns)
