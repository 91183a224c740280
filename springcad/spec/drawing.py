"""The ``[drawing]`` table."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from springcad.spec.table import SpecTable


def _as_text(value: Any) -> Any:
    """Take a number or a date as the text that was typed.

    TOML reads ``revision = 2`` as a number and ``date = 2031-05-04`` as a date; a title block prints both.
    """
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, float):
        if value.is_integer():
            return f"{value:.0f}"
        raise ValueError(f'is a decimal number, which may have lost a zero. Put it in quotes, as "{value}".')
    return value


def _as_list(value: Any) -> Any:
    """Take a single note as a list of one."""
    return [value] if isinstance(value, str) else value


Entry = Annotated[str, Field(max_length=160), BeforeValidator(_as_text)]
Note = Annotated[str, Field(max_length=1000), BeforeValidator(_as_text)]


class Drawing(SpecTable):
    """What goes into the title block and the notes. A note that is given as "" is left off the sheets."""

    number: Entry | None = None
    """The assembly's drawing number. A part's is this and its item number. Default: the spec's name."""
    revision: Entry = "-"
    """Revision index."""
    title: Entry | None = None
    """The product's title, printed under each part's. Default: the spec's name."""
    owner: Entry = ""
    """Legal owner of the drawings."""
    author: Entry = ""
    """Who created them."""
    approver: Entry = ""
    """Who approved them."""
    date: Entry | None = None
    """Date of issue. Default: the day of the build."""
    projection: Literal["first", "third"] = "first"
    """First-angle or third-angle projection."""
    units: Literal["mm", "inch"] = "mm"
    """Unit of the printed dimensions. With inch, loads and stresses are in inch-pound units too."""
    sheet: Literal["auto", "A4", "A3", "A2", "A1", "A0"] = "auto"
    """Paper size of every sheet. By default each gets the smallest on which it reads well. If a drawing cannot fit the
    one given, the build stops and names one that works."""
    general_tolerance: Entry = "ISO 2768-m"
    """Tolerance of the dimensions that carry none of their own."""
    heat_treatment: Note | None = None
    """Replaces the note on heat treatment. Default: the grade's. Either way, the sheet orders the yield and tensile
    strengths that the checks relied on."""
    hardness: Note | None = None
    """Replaces the note on hardness. Default: a range of 4 HRC, up from the tensile strength that is ordered (DIN 50150
    via 51tongren.cn, unconfirmed above 1520 MPa)."""
    peening: Note | None = None
    """Replaces the note on shot peening. Default: full coverage, with no intensity stated."""
    presetting: Note | None = None
    """Replaces the note on presetting. The default follows `material.preset`."""
    finish: Note | None = None
    """Replaces the note on finish. Default: phosphate and paint."""
    marking: Note | None = None
    """Replaces the note on marking. Default: number, revision and batch."""
    notes: Annotated[tuple[Note, ...], Field(max_length=40), BeforeValidator(_as_list)] = ()
    """Further notes for the spring's parts and the assembly."""
