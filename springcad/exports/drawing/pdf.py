"""Pages as a vector PDF at their true size, with real text in an embedded font."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from threading import Lock

import numpy as np
from reportlab import rl_config
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from springcad.calc.numerics import Points, xy
from springcad.exports.drawing.layout import Page
from springcad.exports.drawing.lettering import CAP_HEIGHT, font, printable, width
from springcad.exports.drawing.marks import (
    DASHES,
    HATCH_SPACING,
    LAYERS,
    RED,
    Box,
    Fill,
    Hatch,
    Label,
    Stroke,
    simple_marks,
)

_POINTS_PER_MM = 72 / 25.4
_BLACK = (0, 0, 0)
"""The colour of every line and text but the stamp's, as red, green and blue."""
_RED = (0.8, 0, 0)
"""The colour of the stamp on a design that fails."""
_PALE_RED = (1, 0.86, 0.86)
"""The colour of the watermark on a design that fails."""
_LOCK = Lock()
"""reportlab's settings belong to the process, as does the file position through which its font reads its glyphs."""


@contextmanager
def _binary_streams() -> Iterator[None]:
    """Have reportlab write binary streams within the block.

    By default reportlab spells each compressed page in ASCII, which is slow and a quarter longer.
    """
    before, rl_config.useA85 = rl_config.useA85, 0
    try:
        yield
    finally:
        rl_config.useA85 = before


def _path(points: Points, closed: bool = False) -> str:
    """A polyline in PDF's own operators, because reportlab spends most of its time on formatting numbers."""
    corners = ("%.3f %.3f m" + " %.3f %.3f l" * (len(points) - 1)) % tuple(xy(points).ravel().tolist())
    return f"{corners} h" if closed else corners


def _take_pen(canvas: Canvas, layer: str) -> None:
    """Set the weight, dashes and colour of a layer."""
    pen = LAYERS[layer]
    colour = _RED if pen.colour == RED else _BLACK
    canvas.setLineWidth(pen.weight)
    canvas.setDash(list(DASHES.get(pen.linetype, ())))
    canvas.setStrokeColorRGB(*colour)
    canvas.setFillColorRGB(*colour)


def _write(canvas: Canvas, label: Label, shift: complex) -> None:
    """Draw a label as real text."""
    text = canvas.beginText()
    start, heading = label.start + shift, complex(label.heading)
    text.setFont(font().fontName, label.height / CAP_HEIGHT)
    text.setTextTransform(heading.real, heading.imag, -heading.imag, heading.real, start.real, start.imag)
    text.textOut(label.text)
    canvas.drawText(text)


def _hatch(canvas: Canvas, hatch: Hatch, shift: complex) -> None:
    """Draw section lines, clipped to their rings."""
    canvas.saveState()
    canvas.clipPath(PDFPathObject([_path(ring + shift, True) for ring in hatch.rings]), 0, 0, FILL_EVEN_ODD)
    heading = np.exp(1j * np.radians(hatch.angle))
    box = Box.around((hatch.rings[0] + shift) / heading)
    for level in HATCH_SPACING * np.arange(np.ceil(box.bottom / HATCH_SPACING), box.top / HATCH_SPACING):
        canvas.addLiteral(_path((np.array([box.left, box.right]) + 1j * level) * heading) + " S")
    canvas.restoreState()


def _draw(canvas: Canvas, mark: Stroke | Fill | Hatch | Label, shift: complex) -> None:
    """Draw one mark of any kind."""
    if isinstance(mark, Label):
        _write(canvas, mark, shift)
    elif isinstance(mark, Hatch):
        _hatch(canvas, mark, shift)
    elif isinstance(mark, Fill):
        canvas.addLiteral(_path(mark.points + shift, True) + " f")
    else:
        canvas.addLiteral(_path(mark.flattened(0.005) + shift, mark.closed) + " S")


def _watermark(canvas: Canvas, frame: Box) -> None:
    """Draw the pale words of a design that fails, from corner to corner under the drawing."""
    text, diagonal = "FAILS CHECKS", complex(frame.width, frame.height)
    heading, height = diagonal / abs(diagonal), 0.7 * abs(diagonal) / width(text, 1.0)
    canvas.setFillColorRGB(*_PALE_RED)
    _write(canvas, Label(text, frame.centre - 0.5j * heading * height, height, 0.5, heading), 0j)


def _draw_page(canvas: Canvas, page: Page) -> None:
    """Draw a page, layer by layer."""
    layers: dict[str, list[tuple[Stroke | Fill | Hatch | Label, complex]]] = {}
    for shift, marks in page.content.groups:
        for mark in simple_marks(marks):
            layers.setdefault(mark.layer, []).append((mark, shift))
    canvas.setPageSize((page.paper.width * _POINTS_PER_MM, page.paper.height * _POINTS_PER_MM))
    canvas.scale(_POINTS_PER_MM, _POINTS_PER_MM)
    canvas.setLineJoin(1)
    if page.sheet.failed:
        _watermark(canvas, page.paper.frame)
    for layer, placed in layers.items():
        _take_pen(canvas, layer)
        for mark, shift in placed:
            _draw(canvas, mark, shift)


def _title(page: Page) -> str:
    """The name of a page in the document."""
    return printable(f"{page.sheet.number} {page.sheet.title}")


def pdf_bytes(*pages: Page) -> bytes:
    """The pages as one PDF document, named after the first. Several pages get a bookmark each."""
    first, is_set = pages[0], len(pages) > 1
    with _LOCK, _binary_streams():
        registerFont(font())
        canvas = Canvas(BytesIO(), invariant=True, initialFontName=font().fontName)
        canvas.setTitle(_title(first))
        canvas.setAuthor(printable(first.sheet.settings.author))
        canvas.setSubject("Set of drawings" if is_set else first.sheet.document_type)
        canvas.setCreator("springcad")
        for number, page in enumerate(pages):
            _draw_page(canvas, page)
            if is_set:
                canvas.bookmarkPage(f"sheet-{number}")
                canvas.addOutlineEntry(_title(page), f"sheet-{number}")
                canvas.showOutline()
            canvas.showPage()
        return canvas.getpdfdata()
