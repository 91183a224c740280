"""The table in an xlsx workbook, as its user sees it."""

import io
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse

import openpyxl
from openpyxl.reader.excel import ExcelReader, _find_workbook_part
from openpyxl.utils import get_column_letter, range_boundaries

from springcad.errors import SpecError
from springcad.spec.dotted import fold
from springcad.spec.reading.cells import LARGEST_TABLE, Cells, Unreadable, likeness, trimmed, under_header
from springcad.spec.reading.formats import shown

_STRICT = "{http://purl.oclc.org/ooxml/"
"""How a tag of Strict Open XML starts. openpyxl finds no sheet in such a workbook."""
_RECALCULATE = (
    "Open the workbook, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it again."
)
_NO_RESULT = Unreadable(f"is a formula with no saved result. {_RECALCULATE}")
_PLACEHOLDERS = (0, "0", "", None)
"""What a script saves for a formula that it cannot work out. Any other result was worked out by somebody."""
_PLACEHOLDER = Unreadable(
    f"is a formula whose saved result may be a placeholder: the workbook is flagged for recalculation. {_RECALCULATE}"
)


def _main_part(data: bytes) -> Element:
    """The XML that lists a workbook's sheets and settings. openpyxl's own reading fills in other defaults."""
    reader = ExcelReader(io.BytesIO(data), read_only=True)
    reader.read_manifest()
    part = _find_workbook_part(reader.package)
    return fromstring(reader.archive.read(part.PartName.lstrip("/")))


def _awaits_calculation(main_part: Element) -> bool:
    """Whether a workbook says that its formulas' saved results are placeholders or out of date (ECMA-376, calcPr)."""
    settings = main_part.find("{*}calcPr")
    return settings is not None and (
        settings.get("fullCalcOnLoad") in ("1", "true") or settings.get("calcCompleted") in ("0", "false")
    )


def _cell(stored: Any, written: Any, *, awaits_calculation: bool) -> Any:
    """Read one cell as its user sees it, from its stored result and its written formula."""
    value = stored.value
    if value is None and written.data_type == "f" and stored.data_type != "str":
        return _NO_RESULT
    if awaits_calculation and written.data_type == "f" and value in _PLACEHOLDERS:
        return _PLACEHOLDER
    if stored.data_type == "e":
        return Unreadable(f"holds the error {value}. Mend the formula.")
    if isinstance(value, date | time | timedelta):
        return str(value.date() if isinstance(value, datetime) else value)
    return shown(value, stored.number_format or "") if type(value) in (int, float, str) else value


class _SheetLayout(NamedTuple):
    """What a worksheet merges and hides. Rows and columns count from 1."""

    merged: list[str]
    """Ranges such as A2:C2."""
    hidden_rows: set[int]
    hidden_columns: list[range]
    has_results: bool
    """Whether any formula has a saved result that is no placeholder."""
    arrays: list[str]
    """The ranges that one formula fills. Only the first cell of each holds it."""


def _layout(sheet: Any) -> _SheetLayout:
    """Read a sheet's merged ranges, hidden rows and hidden columns, which openpyxl leaves out when it streams."""
    merged, rows, columns, arrays = [], set(), [], []
    has_results, last_tag = False, ""
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
            if tag == "mergeCell":
                merged.append(element.attrib["ref"])
            elif tag == "row" and is_hidden:
                rows.add(int(element.get("r", 0)))
            elif tag == "col" and is_hidden:
                columns.append(range(int(element.attrib["min"]), int(element.attrib["max"]) + 1))
            elif tag == "f" and element.get("t") in ("array", "dataTable"):
                arrays.append(element.attrib["ref"])
            has_results |= (last_tag, tag) == ("f", "v") and element.text not in _PLACEHOLDERS
            last_tag = tag
            element.clear()
    return _SheetLayout(merged, rows, columns, has_results, arrays)


def _unmerged(cells: Cells, merged: list[str]) -> Cells:
    """Copy a merged cell's value to every row and headed column that it covers. A name does not spread sideways."""
    rows = {number: row + [""] * (len(cells.header) - len(row)) for number, row in cells.rows}
    last, first_name = max(rows, default=0), [fold(heading) for heading in cells.header].index("name")
    for left, top, right, bottom in map(range_boundaries, merged):
        if top <= cells.start or left > len(cells.header):
            continue
        value = rows[top][left - 1] if top in rows else ""
        is_caption = right > left and left - 1 <= first_name < right
        for number in filter(rows.__contains__, range(top, min(bottom, last) + 1)):
            for index in range(left - 1, min(right, len(cells.header))):
                if (number, index) != (top, left - 1):
                    rows[number][index] = value if cells.header[index] and not is_caption else ""
    return replace(cells, rows=[(number, filled) for number, row in rows.items() if (filled := trimmed(row))])


def _without_results(cells: Cells, arrays: list[str]) -> Cells:
    """Make the placeholders in these formulas' ranges unreadable."""
    rows = {number: row + [""] * (len(cells.header) - len(row)) for number, row in cells.rows}
    for left, top, right, bottom in map(range_boundaries, arrays):
        for number in filter(rows.__contains__, range(top, min(bottom, max(rows, default=0)) + 1)):
            for index in range(left - 1, min(right, len(cells.header))):
                if rows[number][index] in _PLACEHOLDERS:
                    rows[number][index] = _PLACEHOLDER
    return replace(cells, rows=[(number, trimmed(row)) for number, row in rows.items()])


def _as_seen(cells: Cells, sheet: Any, *, awaits_calculation: bool) -> Cells:
    """Fill in the merged cells and those of uncalculated array formulas, and note the hidden ones."""
    merged, rows, columns, has_results, arrays = _layout(sheet)
    hidden = [f"row {number}" for number, _ in cells.rows if number in rows]
    hidden += [
        f"column {get_column_letter(number)} ({heading})"
        for number, heading in enumerate(cells.header, 1)
        if heading and any(number in span for span in columns)
    ]
    if hidden:
        cells.notes.append(f"hidden cells are read too: {', '.join(hidden[:10])}{' and more' * (len(hidden) > 10)}.")
    if awaits_calculation and has_results:
        cells.notes.append(
            f"it is flagged for recalculation, so its formulas' results may be out of date. {_RECALCULATE}"
        )
    return _unmerged(_without_results(cells, arrays) if awaits_calculation else cells, merged)


def read_workbook(path: Path, data: bytes) -> Cells | None:
    """The table on the first visible sheet whose header is most like one."""
    if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 5 * LARGEST_TABLE:
        raise SpecError(str(path), f"unpacks to more than the limit of {5 * LARGEST_TABLE // 2**20} MB. Split it.")
    main_part = _main_part(data)
    if main_part.tag.startswith(_STRICT):
        raise SpecError(str(path), 'is a Strict Open XML workbook. Save it as "Excel Workbook (*.xlsx)" or as CSV.')
    awaits_calculation = _awaits_calculation(main_part)
    read = partial(_cell, awaits_calculation=awaits_calculation)
    books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
    tables: list[tuple[Cells, Any]] = []
    for stored, written in zip(*(book.worksheets for book in books), strict=True):
        # Some programs declare a wrong size, which would cut the table short.
        stored.reset_dimensions()
        written.reset_dimensions()
        rows = (list(map(read, *pair)) for pair in zip(stored.iter_rows(), written.iter_rows(), strict=True))
        try:
            if stored.sheet_state == "visible" and (cells := under_header(path, rows)):
                tables.append((cells, stored))
        except SpecError:
            if not tables:
                raise
    if not tables:
        return None
    cells, sheet = max(tables, key=lambda table: likeness(table[0].header))
    others = [other.title for table, other in tables if other is not sheet and likeness(table.header) > 2]
    if others:
        cells.notes.append(f"only the sheet {sheet.title} is read, and not {', '.join(others)}.")
    return _as_seen(cells, sheet, awaits_calculation=awaits_calculation)
