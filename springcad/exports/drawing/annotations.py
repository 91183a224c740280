"""Dimensions and callouts as a family asks for them: in the part's own mm, and not yet placed."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypedDict

from springcad.calc.numerics import Points
from springcad.exports.drawing.units import ANGLE_DECIMALS, Units, rounded

Characteristic = Literal["flatness", "straightness", "parallelism", "perpendicularity", "runout"]


class Wording(TypedDict, total=False):
    """What a dimension prints beside its number."""

    tolerance: float | tuple[float, float] | None
    """Plus or minus, or the upper and lower deviations; in mm or degrees."""
    fit: str
    prefix: str
    suffix: str
    reference: bool
    """For information only, and so in brackets."""
    decimals: int
    name: str
    """Not printed, but kept in the DXF."""


def _tolerance(tolerance: float | tuple[float, float] | None, units: Units, angular: bool) -> str:
    """Write a tolerance as ±t, or as its upper and lower deviations."""

    def size(value: float) -> str:
        """Write the magnitude of one deviation."""
        if angular:
            return f"{rounded(abs(value), ANGLE_DECIMALS)}°"
        return units.length(abs(value), 3 if abs(value) < 0.1 else 2)

    if isinstance(tolerance, tuple):
        lower, upper = sorted(tolerance)
        if lower != -upper:
            return "/".join(f"{'+' if limit > 0 else '-'}{size(limit)}" if limit else "0" for limit in (upper, lower))
        tolerance = upper
    return f"±{size(tolerance)}" if tolerance else ""


class DimensionText(NamedTuple):
    """The words of a dimension."""

    text: str
    template: str
    """For a CAD program, with <> for the number. Empty where it would not show the same text."""


def worded(value: float, symbol: str, wording: Wording, units: Units) -> DimensionText:
    """A dimension's text, and its template for a CAD program. ``symbol`` is R, Ø, ° or nothing.

    >>> worded(14, "", {"prefix": "2× Ø", "fit": "H8"}, Units())
    DimensionText(text='2× Ø14 H8', template='2× Ø<> H8')
    >>> worded(450, "", {"tolerance": (0.5, 0)}, Units(inch=True)).text
    '17.717 +0.020/0'
    """
    angular, decimals = symbol == "°", wording.get("decimals")
    if angular:
        number = rounded(value, ANGLE_DECIMALS if decimals is None else decimals) + symbol
    else:
        number = symbol + units.length(value, decimals)
    limits = (wording.get("fit"), _tolerance(wording.get("tolerance"), units, angular))
    template = " ".join([wording.get("prefix", "") + "<>", *filter(None, limits)]) + wording.get("suffix", "")
    if wording.get("reference"):
        template = f"({template})"
    # CAD programs disagree on whether <> brings its R or Ø along.
    return DimensionText(template.replace("<>", number), template if decimals is None and symbol in ("", "°") else "")


@dataclass(frozen=True)
class Linear:
    """The distance between two points, square to the unit vector ``side``, on which the dimension stands."""

    start: complex
    end: complex
    side: complex
    near: bool
    wording: Wording

    @property
    def value(self) -> float:
        """The distance that the dimension measures."""
        return abs(((self.end - self.start) / self.side).imag)


@dataclass(frozen=True)
class Radial:
    """The radius of an arc that runs anticlockwise from ``start`` through ``sweep`` radians, or its diameter."""

    centre: complex
    radius: float
    start: float
    sweep: float
    across: bool
    wording: Wording


@dataclass(frozen=True)
class Angular:
    """The angle at ``vertex``, anticlockwise from the ray through ``start`` to that through ``end``."""

    vertex: complex
    start: complex
    end: complex
    wording: Wording


@dataclass(frozen=True, eq=False)
class Callout:
    """A leader from any one of ``points`` to a text, a balloon or a datum letter."""

    points: Points
    kind: Literal["text", "balloon", "datum"]
    text: str


@dataclass(frozen=True, eq=False)
class ToleranceFrame:
    """A geometrical tolerance of ISO 1101, on a leader from any one of ``points``."""

    points: Points
    characteristic: Characteristic
    tolerance: float
    datum: str


@dataclass(frozen=True)
class SectionLine:
    """The cutting plane of a lettered section."""

    start: complex
    end: complex
    letter: str


@dataclass(frozen=True)
class DetailMark:
    """The circle round what a lettered detail enlarges."""

    centre: complex
    radius: float
    letter: str


Annotation = Linear | Radial | Angular | Callout | ToleranceFrame | SectionLine | DetailMark
