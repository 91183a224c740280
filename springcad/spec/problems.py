"""From pydantic's list of errors to one message with the field and the cure."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.dotted import fold
from springcad.spec.keys import Key, dotted_keys, own_keys, unknown_key
from springcad.spec.table import RepeatedKeyError

_CURES = {
    "model_type": "must be a table of keys, such as [{field}].",
    "tuple_type": "must be a list in square brackets.",
    "string_type": "must be text in quotes.",
    "path_type": "must be a file name in quotes.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
    "too_long": "has {actual_length} items. Give {max_length} at most.",
    "too_short": "has {actual_length} items. Give {min_length} at least.",
    "string_too_long": "is too long. Keep to {max_length} characters.",
    "string_too_short": "is empty. Give some text, or leave the key out.",
}
_BOUNDS = {"less_than_equal": "le", "less_than": "lt", "greater_than_equal": "ge", "greater_than": "gt"}
_BOUND_MARGIN = 1e-9
"""The share by which a cure keeps off a bound that is itself refused."""


def quoted(value: Any) -> str:
    """A user's value, short enough for a message."""
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def wrong_choice(value: Any, choices: Iterable[Any]) -> str:
    """What to tell a user who gave ``value`` for one of ``choices``."""
    words = [str(choice) for choice in choices]
    close = get_close_matches(fold(str(value))[:100], words, n=1)
    hint = f' Did you mean "{close[0]}"?' if close else ""
    return f"{quoted(value)} is not a choice.{hint} Use {', '.join(words)}."


class _Located(NamedTuple):
    """The key that one of pydantic's errors is about."""

    field: str
    """Its dotted name."""
    key: Key | None


def _locate(root: type[BaseModel], error: ErrorDetails) -> _Located:
    """The dotted field, without the names that pydantic gives to the branches of a union. Items count from 1."""
    field, key, keys = "", None, own_keys(root)
    for step in error["loc"]:
        if isinstance(step, int):
            field += f"[{step + 1}]"
        elif step in keys:
            field, key = f"{field}.{step}", keys[step]
            keys = own_keys(key.table) if key.table else {}
    if error["type"] == "extra_forbidden":
        field += f".{str(error['loc'][-1])[:60]}"
    return _Located(field.lstrip("."), key)


def _missing(field: str, key: Key | None) -> str:
    """What to tell a user who left out a key that is required."""
    if key is None or field.endswith("]"):
        return "is missing. The list needs more items."
    if key.table and not key.is_list:
        needed = [
            name for name, inner in dotted_keys(key.table).items() if inner.info.is_required() and "." not in name
        ]
        return f"is missing. Add a [{field}] table with {' and '.join(needed or list(own_keys(key.table))[:1])}."
    cure = f"one of {', '.join(map(str, key.choices))}" if key.choices else "it"
    return f"is missing. Give {cure}. {' '.join((key.info.description or '').split())}".strip()


def _beyond_bound(typed: Any, relation: str, bound: float, key: Key | None) -> str:
    """What to tell a user whose value lies beyond a field's bound."""
    quantity = key.quantity if key else None
    step = 0 if relation in ("le", "ge") else _BOUND_MARGIN * (abs(bound) or 1) if quantity else 1
    unit = quantity.unit if quantity else ""
    if relation in ("le", "lt"):
        return f"{quoted(typed)} is too high. {use_at_most(bound - step, unit)}."
    return f"{quoted(typed)} is too low. {use_at_least(bound + step, unit)}."


def _explain(root: type[BaseModel], error: ErrorDetails) -> SpecError:
    """Turn one of pydantic's errors into a ``SpecError`` with the field and the cure."""
    field, key = _locate(root, error)
    context, kind = error.get("ctx", {}), error["type"]
    cause = context.get("error")
    if isinstance(cause, SpecError):
        return cause
    if isinstance(cause, RepeatedKeyError):
        return SpecError(f"{field}.{cause}".lstrip("."), "is given twice, in two spellings. Keep one.")
    if cause is not None:
        return SpecError(field, str(cause))
    if kind == "extra_forbidden":
        return SpecError(field, unknown_key(root, field))
    if kind == "missing":
        return SpecError(field, _missing(field, key))
    if kind == "literal_error" and key:
        return SpecError(field, wrong_choice(error["input"], key.choices))
    if relation := _BOUNDS.get(kind):
        return SpecError(field, _beyond_bound(error["input"], relation, float(context[relation]), key))
    if kind in _CURES:
        return SpecError(field, _CURES[kind].format(field=field, input=quoted(error["input"]), **context))
    return SpecError(field, f"{quoted(error['input'])} does not fit. {error['msg']}.")


def spec_error(root: type[BaseModel], failure: ValidationError) -> SpecError:
    """The error to mend first: a misspelt key, which may explain a missing one, or else the first and deepest."""
    errors = failure.errors()
    unknown = [error for error in errors if error["type"] == "extra_forbidden"]
    first = _locate(root, errors[0]).field
    within = [error for error in errors if _locate(root, error).field.startswith((f"{first}.", f"{first}["))]
    return _explain(root, (unknown or within or errors)[0])
