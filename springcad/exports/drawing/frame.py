"""The frame of ISO 5457, the title block of ISO 7200, and the stamp of a design that fails."""

import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from springcad.exports.drawing.drafting import scale_text
from springcad.exports.drawing.lettering import ASCENT, DESCENT, HEADLINE, LARGE, NORMAL, PITCH, SMALL, fit
from springcad.exports.drawing.marks import Block, Box, Label, Mark, Stroke, circle, line, rectangle
from springcad.exports.drawing.sheet import Sheet

TITLE_WIDTH = 180.0
"""The width of the title block of ISO 7200, in mm."""
_ROW = 9.0
"""The height of one row of the title block, in mm."""
_FIELD = 50.0
"""The length of a reference field of ISO 5457, in mm."""
_ZONE = 5.0
"""The width of the band round the frame that holds the grid references, in mm."""
_LETTERS = "ABCDEFGHJKLMNPQR"
_STAMP_HEIGHT = 22.0
"""The height of the stamp on a design that fails, in mm."""


class Paper(NamedTuple):
    """A size of paper, in mm."""

    name: str
    width: float
    height: float

    @property
    def frame(self) -> Box:
        """The drawing space: the left border is wider, for filing."""
        return Box(20, 10, self.width - 10, self.height - 10)


PAPERS = (
    Paper("A4", 210, 297),
    Paper("A3", 420, 297),
    Paper("A2", 594, 420),
    Paper("A1", 841, 594),
    Paper("A0", 1189, 841),
)


def _fields(size: float, start: float, end: float) -> list[float]:
    """The edges of the reference fields, which are 50 mm long and start from the middle of the sheet."""
    each_way = round(size / 2 / _FIELD)
    return [start, *(size / 2 + _FIELD * index for index in range(1 - each_way, each_way)), end]


def _reference(text: str, middle: complex) -> Label:
    """The letter or number of one reference field."""
    return Label(text, middle - 0.5j * NORMAL, NORMAL, 0.5, layer="BORDER")


def border(paper: Paper) -> Block:
    """The sheet's edge, the frame, the centring marks and the grid references."""
    frame, edge = paper.frame, Box(0, 0, paper.width, paper.height)
    marks: list[Mark] = [rectangle("BORDER", edge), rectangle("BORDER", frame.grown(_ZONE)), rectangle("FRAME", frame)]
    columns = _fields(paper.width, frame.left, frame.right)
    rows = _fields(paper.height, frame.bottom, frame.top)[::-1]
    for y, outward in ((frame.top, 1j), (frame.bottom, -1j)):
        marks += [line("BORDER", complex(x, y), complex(x, y) + _ZONE * outward) for x in columns[1:-1]]
        marks.append(line("FRAME", complex(paper.width / 2, y), complex(paper.width / 2, y) + 2 * _ZONE * outward))
        for index, field in enumerate(pairwise(columns), 1):
            marks.append(_reference(str(index), complex(sum(field) / 2, y) + _ZONE / 2 * outward))
    for x, outward in ((frame.right, 1), (frame.left, -1)):
        marks += [line("BORDER", complex(x, y), complex(x, y) + _ZONE * outward) for y in rows[1:-1]]
        marks.append(line("FRAME", complex(x, paper.height / 2), complex(x, paper.height / 2) + 2 * _ZONE * outward))
        for letter, field in zip(_LETTERS, pairwise(rows), strict=False):
            marks.append(_reference(letter, complex(x, sum(field) / 2) + _ZONE / 2 * outward))
    return Block.of(marks, edge)


def _filled(text: str, box: Box, height: float, align: float = 0.0, layer: str = "TITLE") -> list[Label]:
    """The text wrapped and shrunk until it fits the box."""
    lines, height = fit(text, box.width, box.height, height)
    depth = height * (ASCENT + DESCENT + PITCH * (len(lines) - 1))
    first = complex(box.left + align * box.width, box.centre.imag + depth / 2 - ASCENT * height)
    return [Label(words, first - 1j * PITCH * height * row, height, align, 1, layer) for row, words in enumerate(lines)]


def _cell(caption: str, text: str, box: Box, height: float = NORMAL) -> list[Mark]:
    """Draw one cell of the title block, with its caption."""
    inside = Box(box.left + 1.5, box.bottom + 0.4, box.right - 1.5, box.top - 3.5)
    caption_label = Label(caption, complex(box.left + 1, box.top - 2.7), SMALL, layer="TITLE")
    return [rectangle("TITLE", box), caption_label, *_filled(text, inside, height)]


def _row(bottom: float, *cells: tuple[str, str, float], height: float = NORMAL) -> list[Mark]:
    """Draw a row of the title block. Each cell is a caption, a text and a width."""
    marks, left = [], 0.0
    for caption, text, room in cells:
        marks += _cell(caption, text, Box(left, bottom, left + room, bottom + _ROW), height)
        left += room
    return marks


def _projection_symbol(middle: complex, third_angle: bool) -> list[Mark]:
    """A cone whose small end points left. Its end view lies beside the small end in third angle (ISO 5456-2)."""
    side = -1 if third_angle else 1
    cone, end = middle - 6 * side, middle + 6 * side
    return [
        Stroke(cone + np.array([-4 - 2j, 4 - 4j, 4 + 4j, -4 + 2j]), "TITLE", closed=True),
        circle("TITLE", end, 4),
        circle("TITLE", end, 2),
        line("CENTRE", middle - 12, middle + 12),
        line("CENTRE", end - 5.2j, end + 5.2j),
    ]


def title_box(paper: Paper) -> Box:
    """Where the title block lies on the paper."""
    frame = paper.frame
    return Box(frame.right - TITLE_WIDTH, frame.bottom, frame.right, frame.bottom + 5 * _ROW)


def title_block(sheet: Sheet, paper: Paper, scale: float) -> Block:
    """Draw a sheet's title block."""
    settings = sheet.settings
    date = datetime.date.today().isoformat() if settings.date is None else settings.date
    mass = "" if sheet.mass is None else sheet.units.quantity(sheet.mass, "kg", 3)
    status = "FAILS CHECKS" if sheet.failed else "Approved" if settings.approver else "For approval"
    marks = [
        *_row(
            4 * _ROW,
            ("Material", sheet.material, 70),
            ("Mass", mass, 28),
            ("Scale", scale_text(scale), 20),
            ("Units", sheet.units.name, 17),
            ("General tolerance", settings.general_tolerance, 45),
        ),
        *_row(
            3 * _ROW,
            ("Created by", settings.author, 49),
            ("Approved by", settings.approver, 49),
            ("Document type", sheet.document_type, 47),
            ("Status", status, 35),
        ),
        *_cell("Legal owner", settings.owner, Box(0, _ROW, 49, 3 * _ROW), LARGE),
        *_cell("Title", "", Box(49, _ROW, 145, 3 * _ROW)),
        *_filled(sheet.title, Box(50.5, _ROW + 6.8, 143.5, 3 * _ROW - 3.5), HEADLINE),
        *_filled(sheet.subtitle, Box(50.5, _ROW + 0.4, 143.5, _ROW + 6.6), NORMAL),
        *_cell(f"{settings.projection.capitalize()}-angle projection", "", Box(145, _ROW, 180, 3 * _ROW)),
        *_projection_symbol(complex(162.5, _ROW + 7.3), settings.projection == "third"),
        *_row(
            0,
            ("Drawing number", sheet.number, 98),
            ("Revision", settings.revision, 17),
            ("Date of issue", date, 35),
            ("Size", paper.name, 15),
            ("Sheet", "1/1", 15),
            height=LARGE,
        ),
        rectangle("FRAME", Box(0, 0, TITLE_WIDTH, 5 * _ROW)),
    ]
    return Block.of(marks, Box(0, 0, TITLE_WIDTH, 5 * _ROW)).moved(title_box(paper).corner)


def stamp_box(paper: Paper) -> Box:
    """Where the stamp lies: a band across the whole top of the drawing space."""
    inside = paper.frame.grown(-3)
    return Box(inside.left, inside.top - _STAMP_HEIGHT, inside.right, inside.top)


def stamp(sheet: Sheet, paper: Paper) -> Block:
    """Draw the stamp of a design that fails, with the checks that it fails."""
    box = stamp_box(paper)
    inside = box.grown(-2)
    verdict = Box(inside.left, inside.bottom + 6.5, inside.right, inside.top)
    checks = Box(inside.left, inside.bottom, inside.right, inside.bottom + 6)
    marks: list[Mark] = [
        rectangle("STAMP", box),
        *_filled("DESIGN FAILS - NOT FOR MANUFACTURE", verdict, 7.0, 0.5, "STAMP"),
        *_filled(f"Failed checks: {', '.join(sheet.failed)}", checks, LARGE, 0.5, "STAMP"),
    ]
    return Block.of(marks, box)
