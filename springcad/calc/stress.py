"""Stress along a part, and which kind of stress it is."""

from dataclasses import dataclass
from enum import StrEnum

from springcad.calc.numerics import Array


class StressKind(StrEnum):
    """A stress is held against the steel's strengths of the same kind."""

    NORMAL = "normal"
    """From bending or a direct force. It is signed, and tension is positive."""
    SHEAR = "shear"
    """From torsion. It is positive in the direction of the load."""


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
