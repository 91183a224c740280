"""Reading and editing a spec by dotted key, such as ``geometry.stages[2].gap``. The items of a list count from 1."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel

Step = str | int
"""One step into a spec: the name of a table's key, or the index of a list's item, counted from 0."""

_STEP = re.compile(r"\[(?P<number>\d+)\]|(?P<name>[^.\[]+)")
_ITEM_NUMBER = re.compile(r"\[\d+\]")


def fold(word: str) -> str:
    """Put a key or a choice in its one spelling: "Semi-Elliptic " is semi_elliptic."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", word).strip().casefold())


def steps_of(dotted: str) -> list[Step]:
    """Split a dotted key into its steps.

    >>> steps_of("geometry.stages[2].gap")
    ['geometry', 'stages', 1, 'gap']
    """
    return [found["name"] or int(found["number"]) - 1 for found in _STEP.finditer(dotted)]


def without_item_numbers(text: str) -> str:
    """Drop the item numbers from a dotted key, which gives the key as the reference lists it.

    >>> without_item_numbers("geometry.stages[2].gap")
    'geometry.stages.gap'
    """
    return _ITEM_NUMBER.sub("", text)


def table_of(dotted: str) -> str:
    """The dotted key of the table that holds a key, or "" for a key at the top of the spec."""
    return dotted.rpartition(".")[0]


def name_of(dotted: str) -> str:
    """A key's own name, without the tables that hold it."""
    return dotted.rpartition(".")[2]


def value_at(spec: Mapping[str, Any] | BaseModel, dotted: str) -> Any:
    """Read a dotted key from a validated spec, or from the tables of a file in any spelling. None if it is absent."""
    node: Any = spec
    for step in steps_of(dotted):
        node = _child(node, step)
    return node


def with_key(data: Any, dotted: str, value: Any, *, keep_layout: bool = False) -> dict[str, Any]:
    """Copy the tables of a spec with one key or item set, or removed if ``value`` is None.

    Tables on the way to the key are made as needed, an item past the end of its list is appended, and a list that is
    left empty is removed. The key goes last in its table, and a table that is left empty is removed too. With
    ``keep_layout``, as an editor needs, keys keep their places and an empty table stays.

    >>> with_key({"load": {"max": 4000}, "name": "cab"}, "load.max", None)
    {'name': 'cab'}
    >>> with_key({"load": {"max": 4000}, "name": "cab"}, "load.max", None, keep_layout=True)
    {'load': {}, 'name': 'cab'}
    """
    return _edited(data, steps_of(dotted), value, keep_layout) or {}


def in_long_form(data: Mapping[str, Any]) -> dict[str, Any]:
    """Copy the top of a spec, with each table that is given by its short form spelt out."""
    return {key: _spelt_out(fold(str(key)), value) for key, value in data.items()}


def _spelt_out(step: Step, value: Any) -> Any:
    """The table that a short form stands for, or else the value. stock = "sae" is short for stock.system = "sae"."""
    return {"system": value} if step == "stock" and isinstance(value, str) else value


def _child(node: Any, step: Step) -> Any:
    """What lies one step inside a table, a list or a validated model, or None."""
    if isinstance(step, int):
        return node[step] if isinstance(node, list | tuple) and 0 <= step < len(node) else None
    if isinstance(node, BaseModel):
        return getattr(node, step, None)
    if isinstance(node, Mapping):
        return next((item for key, item in node.items() if step in (key, fold(str(key)))), None)
    return None


def _edited(node: Any, steps: Sequence[Step], value: Any, keep_layout: bool) -> Any:
    """Copy a table or a list with ``value`` at the end of ``steps``."""
    step, *inner = steps
    child = _child(node, step)
    if child is None and value is None:
        return node
    if inner:
        value = _edited(_spelt_out(step, child), inner, value, keep_layout)
    if isinstance(step, int):
        return _with_item(node, step, value)
    if inner and not value and not keep_layout:
        value = None
    return _with_entry(node, step, value, keep_layout)


def _with_item(node: Any, index: int, value: Any) -> list[Any] | None:
    """Copy a list with one item replaced, or removed by None. None if no item is left."""
    items = list(node) if isinstance(node, list | tuple) else []
    items[index : index + 1] = [] if value is None else [value]
    return items or None


def _with_entry(node: Any, name: str, value: Any, in_place: bool) -> dict[str, Any]:
    """Copy a table with one entry replaced, however it was spelt, or removed by None."""
    table = {}
    for key, item in node.items() if isinstance(node, Mapping) else ():
        if name not in (key, fold(str(key))):
            table[key] = item
        elif in_place and value is not None:
            table[name] = value
    if value is not None:
        table[name] = value
    return table
