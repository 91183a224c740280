"""How a torsion bar's head is named: by a form, which springcad sizes, or by a designation."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator

DIN_5480 = "DIN 5480"
"""The form of an involute spline to DIN 5480."""
DIN_5481 = "DIN 5481"
"""The form of a serration to DIN 5481."""
ANSI = "ANSI B92.1"
"""The form of an involute spline to ANSI B92.1."""
SERRATION = "serration"
"""The form of springcad's own serration."""
SIDES = {"hexagon": 6, "square": 4}

_N = r"(\d{1,3}(?:\.\d{1,9})?)"
_ANSI_WORDS = r"(?:30°|30deg|filletroot|sidefit|ext(?:ernal)?|dp)"
# Each form's name, its designation and an example. They match in lower case, without spaces.
_FORMS = {
    DIN_5480: ("din5480", rf"(?:din5480)?w{_N}x{_N}(?:x30°?)?x(\d{{1,3}})(?:x(\d{{1,2}}[a-z]))?", "W40x2x18x8f"),
    DIN_5481: ("din5481", rf"(?:din5481)?{_N}x{_N}", "DIN 5481 26x30"),
    ANSI: (r"(?:ansi)?b92\.1|ansi", "", "ANSI B92.1 16/32 24T"),
    "hexagon": ("hex(?:agon)?", rf"hex(?:agon)?{_N}(?:mm)?", "hexagon 32"),
    "square": ("square", rf"square{_N}(?:mm)?", "square 30"),
    SERRATION: ("serration", rf"serration{_N}x(\d{{1,3}})", "serration 31.2x34"),
}
_ALIKE = str.maketrans({"×": "x", "х": "x", "*": "x", "–": "-", "—": "-"})


@dataclass(frozen=True)
class HeadName:
    """The name of a head, parsed.

    ``size`` has a designation's numbers, and is empty for a form. ``fit`` is its tolerance class, if it has one.
    """

    form: str
    size: tuple[float, ...] = ()
    fit: str = ""


def _ansi(text: str) -> HeadName | None:
    """Parse an ANSI B92.1 designation, or return None. Its parts come in any order, as in "24T 16/32 class 5"."""
    rest = re.sub(rf"ansi|b\s?92\.1|{_ANSI_WORDS}", " ", re.sub(r"(fillet|side|30)\s+(root|fit|deg)", r"\1\2", text))
    found = []
    for pattern in (rf"{_N}\s*/\s*(\d{{1,3}})", r"class\s*([4-7])", r"(\d{1,3})\s*(?:teeth|t)?"):
        found.append(re.search(pattern, rest))
        rest = re.sub(pattern, " ", rest, count=1)
    pitch, grade, teeth = found
    if not (pitch and teeth) or rest.strip(" ,x-") or float(pitch[2]) != 2 * float(pitch[1]):
        return None
    return HeadName(ANSI, (float(pitch[1]), float(teeth[1])), grade[1] if grade else "")


@lru_cache(maxsize=256)
def head_name(typed: str) -> HeadName:
    """Parse a head's form or designation. Raises ValueError, with the cure, for a text that names no head.

    >>> head_name("DIN 5480 – W 25×1,25×18×8f")
    HeadName(form='DIN 5480', size=(25.0, 1.25, 18.0), fit='8f')
    """
    text = typed.casefold().translate(_ALIKE)
    packed = re.sub(r"[\s_-]", "", text).replace(",", ".")
    for form, (name, designation, _) in _FORMS.items():
        if re.fullmatch(name, packed):
            return HeadName(form)
        if designation and (found := re.fullmatch(designation, packed)):
            numbers, fit = (found.groups()[:3], found[4]) if form == DIN_5480 else (found.groups(), "")
            return HeadName(form, tuple(map(float, numbers)), fit or "")
    if ansi := _ansi(text):
        return ansi
    if "flat" in packed:
        raise ValueError("a flat root is not drawn: a spring's teeth need the fillet root. Leave those words out.")
    forms, examples = (", ".join(f'"{word}"' for word in words) for words in (_FORMS, (e for *_, e in _FORMS.values())))
    raise ValueError(f'"{typed[:60]}" names no head. Give a form ({forms}) or a shaft\'s designation ({examples}).')


def _readable(typed: Any) -> Any:
    """Validate one head's name, or a pair of them."""
    ends = [typed] if isinstance(typed, str) else typed
    if not (isinstance(ends, list | tuple) and all(isinstance(end, str) for end in ends)) or len(ends) not in (1, 2):
        raise ValueError('must be one name in quotes, or a pair such as ["W35x1x34", "W38x1x36"].')
    for end in ends:
        head_name(end)
    return ends[0] if len(ends) == 1 else tuple(ends)


Heads = Annotated[str | tuple[str, str], BeforeValidator(_readable)]


def head_names(heads: str | tuple[str, str]) -> tuple[HeadName, HeadName]:
    """Parse the names of a shaft's heads: end A's, then end B's."""
    first, second = (heads, heads) if isinstance(heads, str) else heads
    return head_name(first), head_name(second)
