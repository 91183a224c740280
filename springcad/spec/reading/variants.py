"""One spec a row: a table's cells laid over a base spec."""

import re
import tomllib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from springcad.errors import InputWarning, SpecError
from springcad.spec.common import Spec
from springcad.spec.dotted import fold
from springcad.spec.numbers import certain_mark, doubtful_mark, parse_float, split_number, two_readings
from springcad.spec.problems import quoted
from springcad.spec.reading.cells import PROSE, Cells, Unreadable, is_remark
from springcad.spec.reading.files import parse_spec, read_data
from springcad.spec.reading.formats import Shown
from springcad.spec.reading.headings import Column, columns_of, is_header, repeats_header
from springcad.spec.reading.overlay import overlaid
from springcad.spec.reading.rows import read_cells
from springcad.spec.reading.syntax import check_text
from springcad.units import factor

_TOTALS = re.compile(r"((grand_|sub_?)?totals?|sum|summe|gesamt|average|итого|всего|среднее):?")
_DITTO = re.compile(r"""[-–— ]*(["“”„″〃»]{1,2}|''|//|,,)[-–— ]*|ditto|do\.|same( as above)?|то же""", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![0-9])|//")
_RULE = re.compile(r"(```|~~~).*|[-=_*+:| ]*")
_UNITS_LABEL = re.compile(r"[\W_]*(units?|ед\W*изм\w*)?[\W_]*")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
_MOST_NOTES = 20
"""The most skipped rows that get a note each. The rest are listed by number."""
_UNSET = "auto"
"""The word in a cell that removes the base spec's key."""


@dataclass(frozen=True)
class Variant:
    """A row's spec, or the error in its place."""

    number: int
    name: str
    spec: Spec | SpecError


def _decimal_mark(cells: Cells, columns: dict[int, Column]) -> str | None:
    """The mark that the table's own numbers show it to use, or None where that is open."""
    numeric = [index for index, column in columns.items() if column.key.quantity]
    texts = (row[index] for _, row in cells.rows for index in numeric if index < len(row))
    marks = {certain_mark(text[:100]) for text in texts if isinstance(text, str)} - {None}
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return None if cells.delimiter == ";" else "."


def _number(cell: Any, column: Column, mark: str | None) -> Any:
    """Read a numeric cell as text with its unit. ``mark`` is the table's decimal mark."""
    if isinstance(cell, bool):
        return cell
    text = cell.quantity if isinstance(cell, Shown) else str(cell)
    doubtful = doubtful_mark(text) if isinstance(cell, str) else None
    if doubtful and doubtful != mark:
        raise two_readings(text)
    if doubtful:
        text = text.replace(",", ".", 1)
    return text if split_number(text).unit else f"{text} {column.unit}"


def _value(cell: Any, column: Column, mark: str | None) -> Any:
    """Read a cell as the value of its column's key. None removes the key."""
    if isinstance(cell, Unreadable):
        raise SpecError(column.dotted, cell.problem)
    if isinstance(cell, str) and column.dotted != "name" and fold(cell) == _UNSET:
        return None
    if isinstance(cell, str) and _DITTO.fullmatch(cell):
        raise SpecError(column.dotted, f"{cell} is a ditto mark. Write the value itself.")
    is_toml = isinstance(cell, str) and cell.startswith(("[", "{")) and (column.key.is_list or column.key.table)
    if is_toml:
        check_text(f"{column.dotted} = {cell}", column.dotted)
    try:
        if is_toml:
            return tomllib.loads(f"value = {cell}", parse_float=parse_float)["value"]
        if column.key.quantity and not column.key.is_list and fold(str(cell)) not in column.key.choices:
            return _number(cell, column, mark)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SpecError(column.dotted, 'is not a readable list. Write it as in a spec: [1, "2 in"].') from error
    except ValueError as error:
        raise SpecError(column.dotted, str(error)) from error
    if column.key.is_text:
        return _text(cell)
    return cell.stored if isinstance(cell, Shown) else cell


def _text(cell: Any) -> str:
    """Read a cell as text, with no decimals on a whole number."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _gives_units(row: list[Any], columns: dict[int, Column], *, is_first: bool) -> bool:
    """Whether a row holds units where its numbers would stand. Under the header, nameless words are taken for units."""
    name, words = "", []
    for index, column in columns.items():
        text = str(row[index]) if index < len(row) and not isinstance(row[index], Unreadable) else ""
        if column.dotted == "name":
            name = fold(text)
        elif column.key.quantity and text.strip("-–") and not _DITTO.fullmatch(text) and fold(text) != _UNSET:
            words.append((re.sub(r"^(in|в) ", "", text[:100].strip("[]() ")), column.key.quantity.unit))
    if not words or any(re.match(r"\W*[0-9]", word) for word, _ in words):
        return False
    return any(factor(*word) for word in words) or (is_first and bool(_UNITS_LABEL.fullmatch(name)))


def _is_comment(row: list[Any], header: list[str]) -> bool:
    """Whether a row starts with a comment's mark, other than in a column of remarks beside values."""
    return bool(_COMMENT.match(str(row[0]))) and (len(row) == 1 or not is_remark(header[0]))


def _changes_header(row: list[Any], header: list[str], columns: dict[int, Column]) -> bool:
    """Whether a row is a header that would give the rows under it another meaning."""
    # A header's first cell may be that of a column of remarks, such as "#" or "#remark".
    is_struck_out = _is_comment(row, header) and "name" not in (fold(str(cell)) for cell in row)
    return not is_struck_out and is_header(row, columns) and not repeats_header(row, columns)


def _why_skipped(row: list[Any], header: list[str], columns: dict[int, Column]) -> str | None:
    """Why a row is no design, in words for the user. None if it is one."""
    texts = [str(cell) for cell in row]
    filled = [index for index, text in enumerate(texts) if text]
    if _is_comment(row, header):
        return "it is a comment"
    if all(_RULE.fullmatch(text) for text in texts):
        return "it is a ruled line"
    if len(header) > 1 and repeats_header(row, columns):
        return "it repeats the header"
    given = [columns[index].dotted for index in filled if index in columns]
    if filled[-1] >= len(header) or not all(header[index] for index in filled):
        return None
    if not given:
        return "it has only a remark"
    if given == ["name"] and len(columns) > 1:
        return "it has only a name. To build the base spec under that name, repeat one of its values"
    return None


def _designs(table: Path, cells: Cells, columns: dict[int, Column]) -> Cells:
    """The table with only its designs. Each row that is left out gets a note."""
    rows: list[tuple[int, list[Any]]] = []
    skipped = []
    for number, row in [(cells.start - 1, cells.above), *cells.rows]:
        reason = _why_skipped(row, cells.header, columns) if number > cells.start else None
        if _gives_units(row, columns, is_first=number > cells.start and not rows and not reason):
            raise SpecError(
                f"{table}, row {number}",
                "is a row of units. Move each unit into its column's heading, as in load.max [kN], and remove the row.",
            )
        if number > cells.start and _changes_header(row, cells.header, columns):
            raise SpecError(
                f"{table}, row {number}",
                f"is a second header, which differs from the one in row {cells.start}. Move it and its rows to a file "
                "of their own, or keep one header and write the unit in each cell that has another.",
            )
        if reason:
            first = next(str(cell) for cell in row if cell != "")
            skipped.append((number, f"row {number} ({quoted(first)}) is skipped: {reason}."))
        elif number > cells.start:
            rows.append((number, row))
    notes = [*cells.notes, *(note for _, note in skipped[:_MOST_NOTES])]
    if rest := [str(number) for number, _ in skipped[_MOST_NOTES:]]:
        notes.append(f"also skipped, as no designs: rows {', '.join(rest)}.")
    for note in notes:
        warnings.warn(f"{table}: {note}", InputWarning, stacklevel=2)
    if not rows:
        raise SpecError(str(table), "has no rows with values under its header. Add one row for each design.")
    return replace(cells, rows=rows)


def _wordy_columns(cells: Cells) -> list[int]:
    """The indices of the skipped columns in which a bare number is out of place."""

    def holds_numbers(index: int) -> bool:
        """Whether a column has a number in every row."""
        return all(index < len(row) and _NUMBER.fullmatch(str(row[index])) for _, row in cells.rows)

    remarks = [index for index, heading in enumerate(cells.header) if is_remark(heading)]
    return [index for index in remarks if PROSE.match(fold(cells.header[index])) or not holds_numbers(index)]


def _check_commas(row: list[str], columns: dict[int, Column], wordy: list[int], *, is_overlong: bool) -> None:
    """Refuse two cells that may be the halves of 3,5 or 4,500, if the row shows that its cells have moved right."""

    def is_number_for(index: int, text: str) -> bool:
        """Whether a text could be a value of the numeric column at that index."""
        quantity, found = columns[index].key.quantity if index in columns else None, _NUMBER.match(text)
        unit = text[found.end() :].strip() if found else ""
        return bool(quantity and found and (not unit or factor(unit, quantity.unit)))

    spilt = [index for index in wordy if index < len(row) and is_number_for(index - 1, row[index])]
    for index in range(len(row) - 1 if is_overlong else max(spilt, default=0)):
        pair = f"{row[index]},{row[index + 1]}"
        if is_number_for(index, row[index + 1]) and re.match(r"-?([0-9]{1,3},[0-9]{1,3}|[0-9]+,[0-9])(?![0-9.])", pair):
            sign = "has more cells than the header" if is_overlong else f"has {row[spilt[-1]]} among its remarks"
            cure = "remove the extra comma" if is_overlong else "add a word to the remark"
            raise SpecError(
                columns[index].dotted,
                f"{pair} may be one number, as the row {sign}. If so, write it with a decimal point or with no "
                f"comma. If not, {cure}.",
            )


class Variants:
    """The rows of a table. Faults of the whole table raise SpecError; a row's own fault stays with the row."""

    def __init__(self, table: Path, base: Path) -> None:
        self._base, self._folder = read_data(base), base.absolute().parent
        cells = read_cells(table)
        self._columns = columns_of(cells, self._base)
        self._name_at = next(index for index, column in self._columns.items() if column.dotted == "name")
        self._cells = _designs(table, cells, self._columns)
        self._wordy = _wordy_columns(self._cells)
        self._mark = _decimal_mark(self._cells, self._columns)

    def __len__(self) -> int:
        return len(self._cells.rows)

    def _spec(self, number: int, name: str, cells: list[Any]) -> Spec:
        """Lay one row over the base spec, and validate it."""
        if not name:
            cell = cells[self._name_at] if self._name_at < len(cells) else ""
            raise SpecError("name", cell.problem if isinstance(cell, Unreadable) else "is empty. Give each row a name.")
        if _TOTALS.fullmatch(fold(name)):
            raise SpecError("name", f'"{name}" marks a row of sums, not a design. Remove or rename the row.')
        header, values = self._cells.header, {}
        if self._cells.delimiter == "," and len(cells) <= len(header):
            _check_commas(cells, self._columns, self._wordy, is_overlong=number in self._cells.overlong)
        for index, cell in enumerate(cells):
            if cell == "":
                continue
            if column := self._columns.get(index):
                values[column.dotted] = _value(cell, column, self._mark)
            elif index >= len(header) or not header[index]:
                raise SpecError(f"cell {index + 1}", "has no heading. Give it one, or put a decimal comma in quotes.")
        return parse_spec(overlaid(self._base, values), self._folder)

    def __iter__(self) -> Iterator[Variant]:
        at = self._name_at
        for number, cells in self._cells.rows:
            name = _text(cells[at]) if at < len(cells) and not isinstance(cells[at], Unreadable) else ""
            try:
                yield Variant(number, name, self._spec(number, name, cells))
            except SpecError as error:
                yield Variant(number, name, error)
