"""The load cases of every family, in one table, and the corners of the tolerances at which each can be solved.

A case is a path of loading. It starts at the free state, and all its forces grow in proportion. A corner is one spring
among those that the drawing allows. The two are separate axes: any case can be solved at any corner.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from springcad.calc.records import measured
from springcad.spec.common import Spec
from springcad.spec.dotted import value_at

EMPTY = "empty"
"""The case of the vehicle at rest and empty."""
STATIC = "static"
"""The case of the vehicle at rest and laden."""
FULL = "full"
"""The case of the greatest load, at the end of the travel."""


class Corner(StrEnum):
    """One spring within the drawing's tolerances."""

    NOMINAL = "nominal"
    """Every size is as drawn."""
    SOFTEST = "softest"
    """It deflects most."""
    STIFFEST = "stiffest"
    """It deflects least."""
    MOST_STRESSED = "most_stressed"
    """It has the greatest stress. In a pack or a pair of shafts that is seldom the softest."""
    LOW_ARCH = "low_arch"
    """The softest leaf spring, whose main leaf is long, with the least free arch. It goes furthest under load."""
    LOW_ARCH_SHORT = "low_arch_short"
    """The same with a short main leaf, which swings its shackle the other way."""
    HIGH_ARCH = "high_arch"
    """The thickest leaf spring, with a short main leaf and the greatest free arch. Its eyes are closest."""
    HIGH_ARCH_LONG = "high_arch_long"
    """The same with a long main leaf, which swings its shackle the other way."""


@dataclass(frozen=True)
class LoadCase:
    """The forces on one spring at the end of a path of loading. In N and mm; a bar alone has a torque for its load."""

    name: str
    key: str
    """The spec key that states the case. It is named if the spring collapses on the way."""
    load: float
    """Along the spring's travel."""
    longitudinal_force: float = 0.0
    """At the ground, and positive rearwards."""
    seat_height: float = 0.0
    """The lever of that force about the spring's seat."""

    @property
    def prefix(self) -> str:
        """What the names of its checks begin with, as in braking_stress. The full load's checks have plain names."""
        return "" if self.name == FULL else f"{self.name}_"

    def lies_on(self, path: "LoadCase") -> bool:
        """Whether the spring passes through this case on its way to ``path``, a case with no force but its load."""
        has_no_other_force = replace(self, name=path.name, key=path.key, load=path.load) == path
        return has_no_other_force and 0 <= self.load <= path.load


@dataclass(frozen=True, kw_only=True)
class CaseResult:
    """What one spring does at the end of one load case."""

    name: str
    """The case: empty, static, full, braking or driving."""
    load: float = measured("N")
    """Along the spring's travel. A torque for a torsion bar alone."""
    longitudinal_force: float = measured("N")
    """At the ground: positive rearwards, as in braking."""
    deflection: float = measured("mm")
    """From the free state. A twist for a torsion bar alone."""
    max_stress: float = measured("MPa")
    """The greatest stress in this case, taken where ``performance.max_stress`` is."""


@dataclass(frozen=True)
class Service:
    """What the load cases are made from. A family finds the two loads, since a spec may leave them to be worked out."""

    spec: Spec
    static: float | None
    full: float

    def given(self, key: str) -> Any:
        """The value of a dotted key. None if the spec leaves it out, or its family has no such key."""
        return value_at(self.spec, key)

    def ground_force(self, name: str) -> float | None:
        """The force of braking or of driving, positive rearwards, if the spec gives it."""
        axle = self.given("axle")
        return axle.forces(self.static).get(name) if axle else None


@dataclass(frozen=True)
class CaseRow:
    """How one load case follows from the service. It applies to a spring for which none of its forces is None."""

    name: str
    key: str
    load: Callable[[Service], float | None]
    longitudinal_force: Callable[[Service], float | None] = lambda service: 0.0


CASE_TABLE = (
    CaseRow(EMPTY, "load.empty", load=lambda service: service.given("load.empty")),
    CaseRow(STATIC, "load.static", load=lambda service: service.static),
    CaseRow(FULL, "load.max", load=lambda service: service.full),
    CaseRow(
        "braking",
        "axle.braking",
        load=lambda service: service.static,
        longitudinal_force=lambda service: service.ground_force("braking"),
    ),
    CaseRow(
        "driving",
        "axle.driving",
        load=lambda service: service.static,
        longitudinal_force=lambda service: service.ground_force("driving"),
    ),
)
"""Every load case, in the order in which they are reported."""


@dataclass(frozen=True)
class LoadCases:
    """The cases that apply to one spring."""

    by_name: dict[str, LoadCase]

    @property
    def full(self) -> LoadCase:
        """The greatest load of the spring's own travel, which every spring has."""
        return self.by_name[FULL]

    @property
    def others(self) -> tuple[LoadCase, ...]:
        """The cases that the way to the full load does not pass through. Each is solved, checked and swept itself."""
        return tuple(case for case in self.by_name.values() if not case.lies_on(self.full))

    @property
    def paths(self) -> tuple[LoadCase, ...]:
        """The full load and the ``others``. Together they cover every case."""
        return self.full, *self.others


def load_cases(service: Service) -> LoadCases:
    """The rows of the table that apply."""
    cases = {}
    for row in CASE_TABLE:
        load = row.load(service)
        force = row.longitudinal_force(service)
        if load is not None and force is not None:
            seat_height = service.given("axle.seat_height") if force else 0.0
            cases[row.name] = LoadCase(row.name, row.key, load, force, seat_height)
    return LoadCases(cases)
