"""What keys a spec has, read off its models."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from springcad.spec.dotted import name_of, table_of, without_item_numbers
from springcad.spec.quantities import Quantity


def _types_within(annotation: Any) -> Iterator[Any]:
    """An annotation and every type nested in it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _types_within(argument)


@dataclass(frozen=True)
class Key:
    """One field of a table."""

    info: FieldInfo
    quantity: Quantity | None
    choices: tuple[Any, ...]
    table: type[BaseModel] | None
    is_list: bool
    is_text: bool


def _key(info: FieldInfo) -> Key:
    """Describe a field from its annotation."""
    within = [*info.metadata, *_types_within(info.annotation)]
    return Key(
        info,
        quantity=next((item for item in within if isinstance(item, Quantity) and item.unit), None)
        or next((item for item in within if isinstance(item, Quantity)), None),
        choices=tuple(choice for item in within if get_origin(item) is Literal for choice in get_args(item)),
        table=next((item for item in within if isinstance(item, type) and issubclass(item, BaseModel)), None),
        is_list=any(get_origin(item) in (tuple, list, dict) for item in within),
        is_text=any(item is str for item in within),
    )


@cache
def own_keys(table: type[BaseModel]) -> dict[str, Key]:
    """The table's own fields."""
    return {name: _key(info) for name, info in table.model_fields.items()}


def dotted_keys(table: type[BaseModel]) -> dict[str, Key]:
    """Every field of the table and of the tables in it, by dotted name."""
    keys = {}
    for name, key in own_keys(table).items():
        keys[name] = key
        if key.table:
            keys |= {f"{name}.{inner}": item for inner, item in dotted_keys(key.table).items()}
    return keys


def unknown_key(root: type[BaseModel], dotted: str) -> str:
    """What to tell a user who wrote a key that ``root`` does not have."""
    keys = list(dotted_keys(root))
    table = table_of(without_item_numbers(dotted))
    word = name_of(without_item_numbers(dotted))
    beside = [name_of(key) for key in keys if table_of(key) == table]
    if elsewhere := [key for key in keys if name_of(key) == word]:
        return f"is not a key here. Did you mean {' or '.join(elsewhere)}?"
    close = get_close_matches(word, beside, n=1) or [key for key in beside if key in word or word in key][:1]
    guesses = [f"{table}.{close[0]}".lstrip(".")] if close else get_close_matches(dotted, keys, n=1, cutoff=0.75)
    if guesses:
        return f"is not a known key. Did you mean {guesses[0]}?"
    return f"is not a known key. Use one of {', '.join(beside or own_keys(root))}."
