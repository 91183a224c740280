"""A CSV or xlsx file in, its table's cells out."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from springcad.errors import SpecError
from springcad.spec.reading.cells import LARGEST_TABLE, LOWEST_HEADER, Cells, likeness, trimmed, under_header
from springcad.spec.reading.text import decode, read_bytes

_END = "\ue000"
"""A last line of our own. If it ends up inside a cell, a quote was left open."""


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Parse CSV text into rows."""
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _swallows_cells(cell: str, delimiter: str, width: int) -> bool:
    """Whether a cell is really the text between two stray quotes, such as ditto marks."""
    if delimiter in cell and cell.lstrip(" ").startswith((delimiter, "\n")):
        return True
    lines = (line.split(delimiter) for line in cell.split("\n")[1:] if not cell.startswith(("[", "{")))
    return any(len(line) >= width and any(re.fullmatch(r"[0-9][0-9.,]*", item) for item in line) for line in lines)


def _checked_records(path: Path, text: str, delimiter: str, width: int) -> Iterator[list[str]]:
    """Parse CSV text into rows, and refuse a quote that is left open."""
    for number, row in enumerate(_records(f"{text}\n{_END}", delimiter), 1):
        if row == [_END]:
            return
        if any(_END in cell or _swallows_cells(cell, delimiter, width) for cell in row):
            raise SpecError(
                f"{path}, row {number}",
                'has a quote (") that is never closed in its own cell, and would swallow what follows. '
                "Close it, or write the value in place of a ditto mark.",
            )
        yield row


def _read_csv(path: Path, text: str) -> Cells | None:
    """Find the table in CSV text, with whichever delimiter gives the best header."""

    def best_header(delimiter: str) -> tuple[int, int]:
        """Score a delimiter by its best header: how like one it is, then how many cells it has."""
        rows = islice(_records(text, delimiter), LOWEST_HEADER)
        header: list[str] = max(rows, key=likeness, default=[])
        return likeness(header), len(trimmed(header))

    try:
        delimiter = max(",;\t|", key=best_header)
        width = max(2, best_header(delimiter)[1])
        return under_header(path, _checked_records(path, text, delimiter, width), delimiter)
    except csv.Error as error:
        raise SpecError(str(path), f"is not a readable table: {error}. Look for a quote that is not closed.") from error


def read_cells(path: Path) -> Cells:
    """The table in a CSV file, or on a workbook's first visible sheet that has one."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SpecError(str(path), "is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if not data.startswith(b"PK\x03\x04"):
        cells = _read_csv(path, decode(data, path))
    else:
        from springcad.spec.reading.workbook import read_workbook

        try:
            with warnings.catch_warnings(action="ignore"):
                cells = read_workbook(path, data)
        except SpecError:
            raise
        except Exception as error:  # A damaged workbook can fail anywhere in the zip, XML or openpyxl code.
            raise SpecError(str(path), "is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if cells is None:
        raise SpecError(str(path), "has no name column. Start the table with a header such as name,load.max.")
    return cells
