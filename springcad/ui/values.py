"""Between a spec's values and the text of a field, by the field's type alone.

Numbers of a list are parted by a comma and a space, or a semicolon. Texts, rows and ``name = value`` take a line each.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from springcad.exports.display import Display
from springcad.spec.dotted import fold
from springcad.spec.keys import Key
from springcad.spec.numbers import doubtful_mark, split_number
from springcad.spec.quantities import Quantity

_PLAIN = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d*[1-9]|\.0)?")
"""A number that is read as one. Any other spelling stays text, so that the spec's own reader can question a 1.250 or a
1,250."""


def _is_bare(text: str) -> bool:
    """Whether the spec's own reader finds a number and no unit in a text. One with two readings, 1,250, counts."""
    try:
        return not split_number(text.replace(",", ".", 1) if doubtful_mark(text) else text).unit
    except ValueError:
        return False


@dataclass(frozen=True)
class ValueType:
    """All that a field may hold: a scalar, one of some choices, a list of ``items``, or ``named`` values."""

    scalars: tuple[Any, ...] = ()
    choices: tuple[Any, ...] = ()
    items: tuple["ValueType", ...] = ()
    named: "ValueType | None" = None
    unit: str = ""

    @classmethod
    def of(cls, key: Key) -> "ValueType":
        """What a key may hold, by its annotation."""
        return _type(Annotated[key.info.annotation, None, *key.info.metadata])

    @property
    def is_choice(self) -> bool:
        """Whether it holds nothing but one of its choices."""
        return bool(self.choices) and not (self.scalars or self.items or self.named)

    @property
    def is_path(self) -> bool:
        """Whether it holds the names of files."""
        return Path in self.scalars or any(inner.is_path for inner in (*self.items, self.named) if inner)

    @property
    def has_lines(self) -> bool:
        """Whether its items are typed one to a line."""
        return bool(self.named) or any(item.items or (str in item.scalars and not item.unit) for item in self.items)

    @property
    def units(self) -> list[str]:
        """Each unit that it or its items are in."""
        inner = (unit for item in (*self.items, self.named) if item for unit in item.units)
        return list(dict.fromkeys(filter(None, (self.unit, *inner))))

    def read(self, text: str, display: Display) -> Any:
        """Read a field's text as a spec's value, or None for no text.

        A bare number is in the unit on display. A misfit is left for the spec to refuse.
        """
        if not (text := text.strip()):
            return None
        for choice in self.choices:
            if fold(self.write(choice, display)) == fold(text):
                return choice
        if self.named:
            rows = (line.partition("=") for line in text.splitlines() if line.strip())
            return {name.strip(): self.named.read(rest, display) if rest.strip() else "" for name, _, rest in rows}
        pieces = [piece for piece in re.split(r"\n" if self.has_lines else r";|,\s|,$", text) if piece.strip()]
        if self.items and not (self.scalars and len(pieces) == 1):
            return [self._item(at).read(piece, display) for at, piece in enumerate(pieces)]
        if display.unit(self.unit) != self.unit and _is_bare(text):
            return f"{text} {display.unit(self.unit)}"
        if {int, float} & set(self.scalars) and _PLAIN.fullmatch(text):
            return float(text) if "." in text else int(text)
        return text

    def write(self, value: Any, display: Display, digits: int = 8) -> str:
        """Write a spec's value as a field's text, in the units on display."""
        if isinstance(value, dict):
            inner = self.named or self
            return "\n".join(f"{name} = {inner.write(item, display, digits)}" for name, item in value.items())
        if isinstance(value, list | tuple):
            pieces = (self._item(at).write(item, display, digits) for at, item in enumerate(value))
            return ("\n" if self.has_lines else ", ").join(pieces)
        if isinstance(value, str):
            if _is_bare(value) and display.unit(self.unit) != self.unit:
                return f"{value} {self.unit}"
            number = value.removesuffix(f" {display.unit(self.unit)}")
            choices = (str(choice) for choice in self.choices if fold(str(choice)) == fold(value))
            return next(choices, number if _is_bare(number) else value)
        return "" if value is None else display.number(value, self.unit, digits)

    def _item(self, at: int) -> "ValueType":
        """The type of a list's item at that index."""
        return self.items[min(at, len(self.items) - 1)] if self.items else ValueType()


def _type(annotation: Any, unit: str = "") -> ValueType:
    """Work out what an annotation allows."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _type(arguments[0], next((mark.unit for mark in arguments if isinstance(mark, Quantity)), unit))
    if origin in (Union, UnionType):
        ways = [_type(argument, unit) for argument in arguments if argument is not NoneType]
        return ValueType(
            scalars=tuple(scalar for way in ways for scalar in way.scalars),
            choices=tuple(choice for way in ways for choice in way.choices),
            items=next((way.items for way in ways if way.items), ()),
            named=next((way.named for way in ways if way.named), None),
            unit=next((way.unit for way in ways if way.unit), ""),
        )
    if origin is Literal or annotation is bool:
        return ValueType(choices=arguments or (True, False))
    if origin in (tuple, list):
        return ValueType(items=tuple(_type(argument) for argument in arguments if argument is not ...))
    return ValueType(named=_type(arguments[1])) if origin is dict else ValueType(scalars=(annotation,), unit=unit)
