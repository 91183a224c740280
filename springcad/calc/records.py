"""How a result's fields are declared, and how they become JSON."""

from collections.abc import Mapping
from dataclasses import field, fields, is_dataclass
from typing import Any

import numpy as np


def measured(unit: str, **options: Any) -> Any:
    """A dataclass field in ``unit``, which the terminal and the report print and convert."""
    return field(metadata={"unit": unit}, **options)


def internal(**options: Any) -> Any:
    """A dataclass field that stays out of the JSON, the terminal and the report."""
    return field(metadata={"internal": True}, repr=False, **options)


def plain(value: Any) -> Any:
    """A result as JSON types, without its internal fields."""
    if is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in fields(value) if not f.metadata.get("internal")}
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value
