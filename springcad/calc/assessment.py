"""One spring under all of its load cases and at all corners of its tolerances. Each family fills in the solving."""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import product
from typing import ClassVar, Generic, NamedTuple

from springcad.calc.cases import CaseResult, Corner, LoadCase, LoadCases, Service, load_cases
from springcad.calc.materials import Steel
from springcad.calc.mechanics import FORCE, LoadCurve, LoadType, Mechanics, MechanicsT
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.common import Spec


class Displacement(NamedTuple):
    """A rigid motion in the spring's plane: a turn about the origin, and then a shift."""

    shift: complex = 0j
    """x + iy, in mm."""
    turn: float = 0.0
    """Anticlockwise, in radians."""


class Assessment(ABC, Generic[MechanicsT]):
    """Solves each path of loading at each corner once, and only if it is asked for.

    ``nominal`` is the spring as drawn, on its way to the full load.
    """

    swept_corners: ClassVar[tuple[Corner, ...]] = (Corner.SOFTEST,)
    """The corners that take room which the nominal spring does not."""
    further_corners: ClassVar[tuple[Corner, ...]] = ()
    """Corners that take more room only at the ends of the travel, and so are swept to the full load alone."""
    load_type: LoadType = FORCE

    def __init__(self, spec: Spec, steel: Steel, nominal: MechanicsT) -> None:
        self.spec = spec
        self.steel = steel
        self.nominal = nominal
        self.cases: LoadCases = load_cases(Service(spec, nominal.static_load, nominal.max_load))
        self._solved = {(self.cases.full, Corner.NOMINAL): nominal}

    @abstractmethod
    def _solve(self, path: LoadCase, corner: Corner) -> MechanicsT:
        """The spring of that corner, loaded along that path."""

    @cached_property
    @abstractmethod
    def curve(self) -> LoadCurve:
        """The nominal spring's deflection against load."""

    @property
    def is_worst_case(self) -> bool:
        """Whether the limits hold for every spring that the drawing allows, and not for the nominal one alone."""
        return self.spec.limits.basis == "worst_case"

    def governing(self, worst: Corner) -> Corner:
        """The corner at which a limit is judged, given the one that is ``worst`` for it."""
        return worst if self.is_worst_case else Corner.NOMINAL

    def mechanics(self, case: LoadCase, corner: Corner = Corner.NOMINAL) -> MechanicsT:
        """The spring on the path that leads through a case."""
        path = self.cases.full if case.lies_on(self.cases.full) else case
        if (path, corner) not in self._solved:
            self._solved[path, corner] = self._solve(path, corner)
        return self._solved[path, corner]

    def result(self, case: LoadCase, corner: Corner = Corner.NOMINAL) -> CaseResult:
        """The figures of one case at one corner."""
        mechanics = self.mechanics(case, corner)
        # Where a stop ends the travel, each corner has a full load of its own.
        load = mechanics.max_load if case == self.cases.full else case.load
        return CaseResult(
            name=case.name,
            load=load,
            longitudinal_force=case.longitudinal_force,
            deflection=mechanics.deflection(load),
            max_stress=mechanics.peak_stress(load),
        )

    @cached_property
    def results(self) -> dict[str, CaseResult]:
        """The nominal spring's figures in every case, by the case's name."""
        return {name: self.result(case) for name, case in self.cases.by_name.items()}

    def displacement(self, mechanics: Mechanics) -> Displacement:
        """Where the mounting holds a swept spring. It is in the nominal one's place unless its free shape differs."""
        return Displacement()

    @cached_property
    def _sweep(self) -> tuple[dict[str, MechanicsT], tuple[str, ...]]:
        """The values of ``swept`` and of ``unswept``."""
        wanted = {case.name: (case, self.governing(Corner.SOFTEST)) for case in self.cases.others}
        if self.is_worst_case:
            wanted |= {corner.value: (self.cases.full, corner) for corner in self.swept_corners + self.further_corners}
            for case, corner in product(self.cases.others, self.swept_corners):
                if corner is not Corner.SOFTEST:
                    wanted[f"{case.name} {corner.value}"] = case, corner
        travels, reasons = {}, []
        for name, (case, corner) in wanted.items():
            try:
                self.result(case, corner)
            except (InfeasibleError, SpecError) as error:
                reasons.append(f"The travel '{name}' of limits.basis cannot be swept. {error}")
            else:
                travels[name] = self.mechanics(case, corner)
        return travels, tuple(reasons)

    @property
    def swept(self) -> dict[str, MechanicsT]:
        """The travels that the packaging check covers beside the nominal one, named by case, by corner or by both."""
        return self._sweep[0]

    @property
    def unswept(self) -> tuple[str, ...]:
        """For each travel that ``swept`` lacks because that spring collapses, the reason."""
        return self._sweep[1]
