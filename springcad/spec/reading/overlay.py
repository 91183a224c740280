"""One row's values laid over the base spec, so that no cell undoes another and the columns' order does not matter."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from springcad.errors import SpecError
from springcad.spec.dotted import fold, in_long_form, value_at, with_key
from springcad.spec.keys import dotted_keys
from springcad.spec.reading.files import SPECS


@cache
def _lists_of_tables() -> frozenset[str]:
    """The dotted keys of every family that hold a list of tables, such as ``geometry.stages``."""
    keys = (item for spec in SPECS.values() for item in dotted_keys(spec).items())
    return frozenset(dotted for dotted, key in keys if key.table and key.is_list)


def _place(data: Mapping[str, Any], dotted: str) -> str:
    """Where a column's key lies in a spec. In a list of tables that is the only item, and several are refused."""
    *tables, name = dotted.split(".")
    place = ""
    for depth, table in enumerate(tables, 1):
        place += table
        outer, items = ".".join(tables[:depth]), value_at(data, place)
        if outer in _lists_of_tables() and not isinstance(items, Mapping):
            if isinstance(items, list) and len(items) > 1:
                cure = f"Give the whole list in a column {outer}, as in [{{{name} = ...}}, {{{name} = ...}}]."
                raise SpecError(dotted, f"could belong to any of the {len(items)} items of {outer}. {cure}")
            place += "[1]"
        place += "."
    return place + name


def overlaid(base: Mapping[str, Any], values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Copy a spec's tables with values set by dotted key. None removes a key, and leaves the table that held it.

    A whole table goes in before any key within it. A key that gets two values that way is refused.

    >>> overlaid({"slipper": {"radius": 80}}, {"slipper.radius": None, "stock.widths": [60], "stock": "sae"})
    {'slipper': {}, 'stock': {'system': 'sae', 'widths': [60]}}
    """
    data = base
    for dotted in sorted(values, key=lambda dotted: dotted.count(".")):
        value, place = values[dotted], _place(data, dotted)
        outer = max((other for other in values if dotted.startswith(f"{other}.")), key=len, default=None)
        given = value_at(in_long_form(data), place) if outer else None
        if given is not None and fold(str(given)) != fold(str(value)):
            raise SpecError(dotted, f"is given twice: in its own column and under {outer}. Empty one of the two cells.")
        data = with_key(data, place, value, keep_layout=True)
    return data
