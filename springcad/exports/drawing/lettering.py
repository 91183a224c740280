"""The drawing's font, and text measured, wrapped and shrunk by its metrics. A height is that of a capital, in mm."""

import re
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from reportlab.pdfbase.ttfonts import TTFont

FONT_FAMILY = "DejaVu Sans"
FONT_FILE = "DejaVuSans.ttf"
CAP_HEIGHT = 1493 / 2048
"""The height of a capital of DejaVu Sans, in ems."""
SMALL = 1.8
"""The letter height of ISO 3098 for the captions of the title block, in mm."""
NORMAL = 2.5
"""The letter height of ISO 3098 for dimensions, notes and tables, in mm."""
LARGE = 3.5
"""The letter height of ISO 3098 for headings and the letters of views, in mm."""
HEADLINE = 5.0
"""The letter height of ISO 3098 for a sheet's title, in mm."""
DESCENT = 0.33
"""How far letters reach below the baseline, in heights."""
ASCENT = 1.1
"""How far letters reach above the baseline, in heights."""
PITCH = 1.65
"""The distance from one baseline to the next, in heights."""
_BETWEEN_WORDS = re.compile(r"(?<!\d) | (?!(?:mm|in|MPa|ksi|N|lbf|HRC)\b)")
"""The spaces at which a line may break. A number stays with its unit."""


@cache
def font() -> TTFont:
    """DejaVu Sans, which has Cyrillic and Greek. matplotlib ships it, and need not be imported for it."""
    package = find_spec("matplotlib")
    assert package and package.origin
    return TTFont("springcad", str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / FONT_FILE))


def printable(text: str) -> str:
    """The text on one line, with control characters and runs of white space as one space.

    >>> printable("a\\tb\\x00\\n c")
    'a b c'
    """
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def width(text: str, height: float = NORMAL) -> float:
    """The width of a text, in mm.

    A letter that the font lacks counts as a full em, which is what a viewer's substitute takes.
    """
    widths = font().face.charWidths
    return sum(widths.get(ord(letter), 1000) for letter in text) * height / (1000 * CAP_HEIGHT)


def _pieces(word: str, room: float, height: float) -> list[str]:
    """Cut a word into pieces no wider than ``room``."""
    if width(word, height) <= room:
        return [word]
    pieces = [""]
    for letter in word:
        if pieces[-1] and width(pieces[-1] + letter, height) > room:
            pieces.append("")
        pieces[-1] += letter
    return pieces


def wrap(text: str, room: float, height: float = NORMAL) -> list[str]:
    """Lines no wider than ``room``. Line breaks are kept, and a word that is too long is cut.

    >>> wrap("Shot peen all over", 25)
    ['Shot peen all', 'over']
    """
    lines: list[str] = []
    for paragraph in text.splitlines():
        start = len(lines)
        for word in filter(None, _BETWEEN_WORDS.split(printable(paragraph))):
            for piece in _pieces(word, room, height):
                if len(lines) > start and width(f"{lines[-1]} {piece}", height) <= room:
                    lines[-1] += f" {piece}"
                else:
                    lines.append(piece)
    return lines


class FittedText(NamedTuple):
    """A text that has been wrapped and shrunk to fit."""

    lines: list[str]
    height: float


def fit(text: str, room: float, depth: float, height: float) -> FittedText:
    """Wrap and shrink a text, from ``height`` down, until it fills no more than ``room`` by ``depth``."""
    while True:
        lines = wrap(printable(text), room, height)
        if height * (ASCENT + DESCENT + PITCH * (len(lines) - 1)) <= depth:
            return FittedText(lines, height)
        height *= 0.92
