"""CSV files that a spreadsheet opens as they are."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def as_text(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe, also after a possible separator.

    >>> [as_text(cell) for cell in ("=1+1", "a;@b", "a-b", -2.5)]
    ["'=1+1", "a;'@b", 'a-b', -2.5]
    """
    return re.sub(r"(^|[;\t\r\n])(?=\s*[=+\-@])", r"\1'", cell) if isinstance(cell, str) else cell


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write CSV in UTF-8 with a byte-order mark, which Excel needs to show Cyrillic."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([as_text(cell) for cell in row] for row in (header, *rows))
