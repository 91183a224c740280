"""Numbers as people type them. Nothing is evaluated, and what has two readings is refused."""

import re
from typing import NamedTuple

from springcad.units import tidy

LONGEST_VALUE = 100
"""The most characters in one number with its unit."""

_FRACTION = re.compile(r"(?:([0-9]+)(?: | ?- ?))?([0-9]+) ?/ ?([0-9]+)")
_DIGITS = re.compile(r"[.,]?[0-9]+(?:[.,' _][0-9]+)*[.,]?")
_EXPONENT = re.compile(r"[eE]([+-]?[0-9]{1,3})| ?[x×*·⋅] ?10(?:\^|\*\*)([+-]?[0-9]{1,3})")
_MINUTES = re.compile(r"([0-9]+) ?° ?([0-5]?[0-9]) ?'")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' _])[0-9]{3}(?:\1[0-9]{3})*")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class Padded(float):
    """A bare number that was typed as 12.500, with a last zero that only grouped thousands need."""


class TypedNumber(NamedTuple):
    """A number as it was typed, split from the unit after it."""

    value: float
    unit: str
    """Empty for a bare number."""


def parse_float(text: str) -> float:
    """Parse a bare number for the TOML and JSON parsers, marking one whose point may group thousands."""
    return Padded(text) if text.endswith("0") and _TWO_READINGS.fullmatch(text) else float(text)


def _digits(text: str) -> str:
    """The digits that a text starts with, with their marks and without their sign."""
    found = _DIGITS.match(tidy(text).lstrip("+- "))
    return found[0] if found else ""


def doubtful_mark(text: str) -> str | None:
    """The comma or point of a number such as 1,400, which may be a decimal mark or may group thousands."""
    found = _TWO_READINGS.fullmatch(_digits(text))
    return found[1] if found else None


def certain_mark(text: str) -> str | None:
    """The decimal mark of a number that has only one reading."""
    found = re.fullmatch(r"[0-9 ]*([.,])[0-9]+", _digits(text))
    return found[1] if found and not doubtful_mark(text) else None


def two_readings(text: str) -> ValueError:
    """The error for a number that ``doubtful_mark`` finds."""
    whole, part = re.split("[.,]", _digits(text))
    whole = "-" * tidy(text).startswith("-") + whole
    small = f"{whole}.{part}".rstrip("0").rstrip(".")
    cure = f"{small}0" if len(part.rstrip("0")) == 3 else small
    return ValueError(f'"{text}" is ambiguous: it may mean {whole}{part} or {small}. Write {whole}{part} or {cure}.')


def _decimal(digits: str, text: str) -> str:
    """``digits`` with no grouping, and a point for its decimal mark."""
    if doubtful_mark(digits) == ",":
        raise two_readings(text)
    marks = re.findall("[.,]", digits)
    has_decimals = bool(marks) and marks.count(marks[-1]) == 1
    whole, part = digits.rsplit(marks[-1], 1) if has_decimals else (digits, "")
    if not (re.fullmatch("[0-9]*", whole) or _GROUPED.fullmatch(whole)) or not re.fullmatch("[0-9]*", part):
        raise ValueError(f'"{text}" is not one number. Group digits in threes or not at all, as in 50 000 or 1.4.')
    return f"{re.sub('[^0-9]', '', whole) or 0}.{part}"


def _magnitude(rest: str, text: str) -> TypedNumber:
    """Parse an unsigned number from the start of ``rest``. ``text`` is the whole value, for messages."""
    if found := _MINUTES.fullmatch(rest):
        return TypedNumber(int(found[1]) + int(found[2]) / 60, "°")
    if found := _FRACTION.match(rest):
        whole, above, below = (int(group or 0) for group in found.groups())
        if above >= below:
            raise ValueError(f'"{text}" is not a proper fraction. Write a decimal, or a mixed number such as 1 1/2.')
        return TypedNumber(whole + above / below, rest[found.end() :])
    if not (found := _DIGITS.match(rest)):
        raise ValueError(f'"{text}" is not a number. Write a number and its unit, such as "4 kN" or "450 mm".')
    number, rest = _decimal(found[0], text), rest[found.end() :]
    if found := _EXPONENT.match(rest):
        number, rest = f"{number}e{found[1] or found[2]}", rest[found.end() :]
    return TypedNumber(float(number), rest)


def split_number(text: str) -> TypedNumber:
    """The number that ``text`` starts with, and the unit after it.

    >>> [tuple(split_number(text)) for text in ("1,4 cm", "50 000 N", "2 1/2 in", "-5°")]
    [(1.4, 'cm'), (50000.0, 'N'), (2.5, 'in'), (-5.0, '°')]
    """
    if len(text) > LONGEST_VALUE:
        raise ValueError(f"is {len(text)} characters long. Write one number and its unit, in {LONGEST_VALUE} at most.")
    rest = tidy(text)
    sign = -1 if rest.startswith("-") else 1
    value, unit = _magnitude(re.sub(r"^[+-] ?", "", rest), text)
    unit = unit.strip()
    if re.match(r"[-+*^×(.,0-9]|/ ?[0-9]", unit) and not unit.startswith("1/"):
        raise ValueError(f'"{text}" is not one number and a unit. Arithmetic and ranges are not read: give the value.')
    return TypedNumber(sign * value, unit)
