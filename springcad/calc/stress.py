"""Stress along a part, and which kind of stress it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from springcad.calc.numerics import Array


class StressKind(StrEnum):
    """A stress is held against the steel's strengths of the same kind."""

    NORMAL = "normal"
    """From bending or a direct force. It is signed, and tension is positive."""
    SHEAR = "shear"
    """From torsion. It is positive in the direction of the load."""


ULTIMATE_SHARE = {StressKind.NORMAL: 1.0, StressKind.SHEAR: 0.67}
"""The ultimate strength against each kind of stress, over that in tension (Shigley, 6-54)."""


@dataclass(frozen=True, eq=False)
class StressProfile:
    """Stress along one face of one part, at stations that are the same at every load.

    The stress includes stress raisers and assembly stress. One spring may have profiles of both kinds.
    """

    part: str
    face: str
    kind: StressKind
    position: Array
    stress: Array
    allowable: float | None = None
    """The part's own allowable stress, where that may differ from the steel's, as a tube's does from its bar's."""


class StressLimit(NamedTuple):
    """An allowable stress, as a plot or a legend shows it."""

    stress: float
    parts: tuple[str, ...]
    """The parts that it applies to. Empty if it applies to all."""


def stress_limits(part_allowables: Mapping[str, float]) -> list[StressLimit]:
    """Each distinct allowable stress, with its parts.

    >>> stress_limits({"bar": 900.0, "tube": 900.0})
    [StressLimit(stress=900.0, parts=())]
    """
    parts: dict[float, tuple[str, ...]] = {}
    for part, stress in part_allowables.items():
        parts[stress] = (*parts.get(stress, ()), part)
    return [StressLimit(stress, names if len(parts) > 1 else ()) for stress, names in parts.items()]
