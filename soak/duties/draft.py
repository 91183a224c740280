"""A spec while it is being drawn."""

import random
from typing import Any

from springcad.spec.dotted import value_at, with_key

Point = tuple[float, float, float]


def typed(value: Any) -> Any:
    """To four figures, as an engineer would write it."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [typed(item) for item in value]
    return float(f"{value:.4g}") if isinstance(value, float) else value


class Draft(random.Random):
    """A spec by dotted key, with its own stream of random numbers. ``number`` is its seed."""

    def __init__(self, number: int) -> None:
        super().__init__(f"soak {number}")  # The tests' generators have the plain number's stream.
        self.number = number
        self.data: dict[str, Any] = {}
        self.files: dict[str, dict[str, tuple[Point, Point]]] = {}
        """The envelope's STEP files: the lowest and the highest corner of each named block."""

    def __getitem__(self, key: str) -> Any:
        return value_at(self.data, key)

    def __setitem__(self, key: str, value: Any) -> None:
        self.data = with_key(self.data, key, typed(value))

    def pop(self, key: str) -> Any:
        value, self[key] = self[key], None
        return value

    def chance(self, share: float) -> bool:
        return self.random() < share

    def near(self, value: float, scatter: float = 0.2) -> float:
        return value * self.uniform(1 - scatter, 1 + scatter)

    def some(self, share: float, keys: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in keys.items() if self.chance(share)}

    def maybe(self, share: float, keys: dict[str, Any], table: str = "") -> None:
        """Gives each key with that chance."""
        for key, value in self.some(share, keys).items():
            self[f"{table}.{key}".lstrip(".")] = value
