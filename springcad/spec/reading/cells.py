"""A table's cells from its header row down, whatever kind of file they came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from springcad.errors import SpecError
from springcad.spec.dotted import fold

LARGEST_TABLE = 20 * 2**20
"""The most bytes in a table's file. A workbook may unpack to five times that."""
MOST_ROWS = 10_000
"""The most filled rows under a header. Our own choice."""
MOST_COLUMNS = 200
"""The most columns in a header. Our own choice."""
LOWEST_HEADER = 50
"""The header is looked for among this many rows from the top. Our own choice."""
_LOWEST_ROW = 10 * MOST_ROWS
"""A filled row below this one is refused, however many empty rows lie above it. Our own choice."""
PROSE = re.compile(r"#?_?(remarks?|notes?|comments?|description|примечани[ея]|комментарий)$")
_LIKE_A_KEY = re.compile(r"[a-z_]{3,}\._?[a-z]|(kind|method|stock)$")


@dataclass(frozen=True)
class Unreadable:
    """A cell with no value that can be trusted."""

    problem: str


@dataclass(frozen=True)
class Cells:
    """A header, and the rows under it that are not empty, each with its number in the file."""

    header: list[str]
    start: int
    """The header's number."""
    above: list[Any]
    """The row over the header."""
    rows: list[tuple[int, list[Any]]]
    overlong: set[int]
    """Rows with more cells than the header, counting empty ones."""
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)


def is_remark(heading: str) -> bool:
    """Whether a heading marks a column of remarks, which is skipped."""
    return heading.startswith("#") or bool(PROSE.match(fold(heading)))


def trimmed(row: Iterable[Any]) -> list[Any]:
    """A row with its cells stripped of spaces, and without the empty cells at its end."""
    cells = ["" if cell is None else cell.strip() if isinstance(cell, str) else cell for cell in row]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def likeness(row: Iterable[Any]) -> int:
    """How like a header a row is: 0 with no name cell, 1 as in a title block, 2 with no more, and 3 with a key."""
    words = [fold(str(cell)) for cell in trimmed(row) if cell != ""]
    if "name" not in words:
        return 0
    if any(_LIKE_A_KEY.match(word) for word in words):
        return 3
    return 2 if all(word == "name" or is_remark(word) for word in words) else 1


def under_header(path: Path, lines: Iterable[list[Any]], delimiter: str = "") -> Cells | None:
    """The table under the first of the top rows that is most like a header."""
    lines = iter(lines)
    top = list(islice(lines, LOWEST_HEADER))
    scores = [likeness(row) for row in top]
    if not any(scores):
        return None
    at = scores.index(max(scores))
    for index, cell in enumerate(top[at], 1):
        if isinstance(cell, Unreadable):
            raise SpecError(f"{path}, heading {index}", cell.problem)
    cells = Cells(
        [str(cell) for cell in trimmed(top[at])], at + 1, trimmed(top[at - 1] if at else ()), [], set(), delimiter
    )
    if len(cells.header) > MOST_COLUMNS:
        raise SpecError(str(path), f"has more than the limit of {MOST_COLUMNS} columns. Remove the unused ones.")
    for number, row in enumerate(chain(top[at + 1 :], lines), at + 2):
        if filled := trimmed(row):
            cells.rows.append((number, filled))
            if len(row) > len(top[at]):
                cells.overlong.add(number)
        if len(cells.rows) > MOST_ROWS or (filled and number > _LOWEST_ROW):
            raise SpecError(str(path), f"has more than the limit of {MOST_ROWS} rows. Split it.")
    return cells
