"""The base of every table of a spec."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from springcad.spec.dotted import fold
from springcad.spec.keys import Key, own_keys


class RepeatedKeyError(ValueError):
    """One key was given in two spellings."""


def _understood(key: Key, value: Any) -> Any:
    """Read a value as its key means it: a choice in its one spelling, or a whole number as text."""
    if isinstance(value, str):
        return next((choice for choice in key.choices if fold(str(choice)) == fold(value)), value.strip())
    if key.is_text and not key.is_list and type(value) is int and abs(value) < 1e30:
        return str(value)  # grade = 4340
    return value


class SpecTable(BaseModel):
    """A frozen table with no unknown keys. A field's docstring is its entry in the spec reference."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _in_any_letter_case(cls, data: Any) -> Any:
        """Put every key and choice in its one spelling before validation."""
        if not isinstance(data, Mapping):
            return data
        keys, folded = own_keys(cls), {}
        for typed, value in data.items():
            name = fold(str(typed))
            if name in folded:
                raise RepeatedKeyError(name)
            folded[name] = _understood(keys[name], value) if name in keys else value
        return folded
