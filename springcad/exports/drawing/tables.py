"""Tables and numbered notes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil

from springcad.exports.drawing.lettering import LARGE, NORMAL, PITCH, printable, width, wrap
from springcad.exports.drawing.marks import Block, Box, Label, Mark, line, rectangle

LAYER = "TABLES"
_LINE = PITCH * NORMAL
"""The distance between lines of text, in mm of paper."""
_PAD = 1.6
"""The room on each side of a cell's text, in mm of paper."""
_ROW_PAD = 1.0
"""The height of a row beyond its lines of text, in mm of paper."""
_WIDEST_CELL = 80.0
"""The width at which a cell's text is wrapped, in mm of paper."""
_MOST_ROWS = 30
"""A table with more rows is split into parts side by side. Our own choice."""
_BETWEEN_PARTS = 3.0
"""The gap between the parts of a split table, in mm of paper."""
_MOST_NOTE_LINES = 36
"""The most lines in one column of notes. Our own choice."""
_Row = list[list[str]]


@dataclass(frozen=True)
class Table:
    """Rows of text under a header, which may be empty. A long table is split into several."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def heading(text: str, bottom_left: complex = 0j) -> Label:
    """The heading over a table, a diagram or the notes."""
    return Label(printable(text), bottom_left + 2.2j, LARGE)


def _is_numeric(cells: Sequence[list[str]]) -> bool:
    """Whether a column holds mostly numbers, and so is aligned to the right."""
    numbers = [not any(map(str.isalpha, text)) for cell in cells for text in cell]
    return sum(numbers) >= 0.8 * len(numbers)


def _grid(title: str, header: list[_Row], body: list[_Row], widths: list[float], numeric: list[bool]) -> Block:
    """Draw one part of a table, with its rules."""
    edges = [0.0, *accumulate(widths)]
    marks: list[Mark] = [heading(title)] if title else []
    top = 0.0
    for index, row in enumerate(header + body):
        if index:
            marks.append(line("TITLE" if index == len(header) else LAYER, 1j * top, complex(edges[-1], top)))
        for cell, left, room, is_number in zip(row, edges, widths, numeric, strict=False):
            align = 0.5 if index < len(header) else float(is_number)
            at = complex(left + _PAD + align * (room - 2 * _PAD), top - _ROW_PAD / 2 - (_LINE + NORMAL) / 2 + 0.1)
            marks += [Label(text, at - 1j * _LINE * down, align=align, layer=LAYER) for down, text in enumerate(cell)]
        top -= _ROW_PAD + _LINE * max(1, *map(len, row))
    marks += [line(LAYER, edge, complex(edge, top)) for edge in edges[1:-1]]
    marks.append(rectangle("TITLE", Box(0, top, edges[-1], 0)))
    return Block.of(marks, Box(0, top, max(edges[-1], width(title, LARGE)), 2.2 + 1.1 * LARGE if title else 0))


def table_block(table: Table) -> Block:
    """The table, in as many equal parts side by side as its length asks for."""
    header = [[wrap(text, _WIDEST_CELL) for text in table.header]] if table.header else []
    body = [[wrap(text, _WIDEST_CELL) for text in row] for row in table.rows]
    columns = list(zip(*header, *body, strict=True))
    widths = [2 * _PAD + max((width(text) for cell in column for text in cell), default=0) for column in columns]
    numeric = [_is_numeric(column[len(header) :]) for column in columns]
    parts = ceil(len(body) / _MOST_ROWS)
    each = ceil(len(body) / parts)
    grids = [
        _grid("" if part else table.title, header, body[part * each : (part + 1) * each], widths, numeric)
        for part in range(parts)
    ]
    return Block.joined([grid.moved(part * (sum(widths) + _BETWEEN_PARTS)) for part, grid in enumerate(grids)])


def note_blocks(notes: Sequence[str], room: float) -> list[Block]:
    """The notes, numbered, in columns ``room`` wide."""
    indent = width(f"{len(notes)}.") + 2
    rows = [
        ("" if index else f"{number}.", text)
        for number, note in enumerate(notes, 1)
        for index, text in enumerate(wrap(note, room - indent))
    ]
    blocks = []
    for start in range(0, len(rows), _MOST_NOTE_LINES):
        marks: list[Mark] = [heading("Notes, continued" if start else "Notes")]
        column = rows[start : start + _MOST_NOTE_LINES]
        for down, row in enumerate(column):
            baseline = -1j * (NORMAL + 0.5 + down * _LINE)
            marks += [Label(text, x + baseline) for text, x in zip(row, (0, indent), strict=True) if text]
        blocks.append(Block.of(marks, Box(0, -len(column) * _LINE, room, 2.2 + 1.1 * LARGE)))
    return blocks
