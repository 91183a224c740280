"""What every family's mechanics offers to the rest of springcad."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

from springcad.calc.stress import StressProfile

LoadCurve = tuple[tuple[float, float], ...]
"""Pairs of deflection and load, from the free state to the greatest load."""


@dataclass(frozen=True)
class LoadType:
    """What a spring's load and deflection are, by name and unit."""

    name: str
    unit: str
    deflection_name: str
    deflection_unit: str

    @property
    def rate_unit(self) -> str:
        """The unit of load over deflection."""
        return f"{self.unit}/{self.deflection_unit}"


FORCE = LoadType("Load", "N", "Deflection", "mm")
"""The load of every spring that carries a wheel or a body."""
TORQUE = LoadType("Torque", "N·mm", "Twist", "deg")
"""The load of a torsion bar alone."""


class Mechanics(Protocol):
    """The true behaviour of one spring along one path of loading, from no load to ``max_load``."""

    @property
    def max_load(self) -> float:
        """The load at the end of the path, as a magnitude."""

    @property
    def static_load(self) -> float | None:
        """The load at rest, if the spec gives one."""

    def deflection(self, load: float) -> float:
        """How far the load's point has moved from the free state."""

    def peak_stress(self, load: float) -> float:
        """The greatest stress in the working part of the spring, as a magnitude."""

    def stresses(self, load: float) -> tuple[StressProfile, ...]:
        """The stress along each face of each part."""


MechanicsT = TypeVar("MechanicsT", bound=Mechanics, covariant=True)
