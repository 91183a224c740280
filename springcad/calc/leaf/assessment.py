"""A mounted pack in each load case and at each corner of its tolerances."""

from functools import cached_property

import numpy as np

from springcad.calc.assessment import Assessment, Displacement
from springcad.calc.cases import Corner, LoadCase
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.bench import on_bench
from springcad.calc.leaf.mechanics.driving import windup_angle, with_longitudinal_force
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.tolerances.arch import ARCH_CORNERS, at_arch_limit
from springcad.calc.leaf.tolerances.corners import most_stressed, softest
from springcad.calc.leaf.tolerances.rate_spread import stiffness_shares
from springcad.calc.mechanics import LoadCurve, Mechanics
from springcad.calc.results import WorstCase
from springcad.calc.ride import ride_frequency

_CURVE_STEPS = 20
"""Enough for a smooth plot of load against deflection."""
_STEPS_WITH_A_KNEE = 40
"""Enough to show the knee that a stage, a helper or a stop puts in that plot."""
_CORNERS = {Corner.SOFTEST: softest, Corner.MOST_STRESSED: most_stressed}
"""The corners that are solved. The stiffest pack sets only a rate, which follows from the sections."""


class LeafAssessment(Assessment[LeafMechanics]):
    """One pack under its duty."""

    swept_corners = (Corner.SOFTEST, Corner.LOW_ARCH, Corner.HIGH_ARCH)
    """The free arch has a tolerance of its own, beside those of the leaves."""
    further_corners = (Corner.LOW_ARCH_SHORT, Corner.HIGH_ARCH_LONG)

    def __init__(self, duty: LeafDuty, nominal: LeafMechanics) -> None:
        super().__init__(duty.spec, duty.steel, nominal)
        self.duty = duty
        self._displacements: dict[Mechanics, Displacement] = {}

    def _solve(self, path: LoadCase, corner: Corner) -> LeafMechanics:
        """Each path has corners of its own, since the most stressed pack depends on how it is loaded."""
        if corner in ARCH_CORNERS:
            mechanics, self._displacements[mechanics] = at_arch_limit(self.mechanics(path), self.duty.stock, corner)
            return mechanics
        if corner is not Corner.NOMINAL:
            return _CORNERS[corner](self.mechanics(path), self.duty.stock)
        return with_longitudinal_force(self.nominal, path)

    def displacement(self, mechanics: Mechanics) -> Displacement:
        """A pack with another arch hangs from the same pins, so its seat is elsewhere."""
        return self._displacements.get(mechanics, Displacement())

    @cached_property
    def curve(self) -> LoadCurve:
        """Deflection against load, in equal steps of load."""
        steps = _STEPS_WITH_A_KNEE if self.duty.geometry.auxiliary_springs else _CURVE_STEPS
        loads = np.linspace(0, self.nominal.max_load, steps + 1).tolist()
        return tuple((self.nominal.deflection(load), load) for load in loads)

    @cached_property
    def as_rated(self) -> LeafMechanics:
        """The pack as it is held when its rate is measured: in the vehicle, or on a bench."""
        basis = self.duty.load.rate_basis
        if basis in ("bench", "clamped"):
            return on_bench(self.nominal, clamped=basis == "clamped")
        return self.nominal

    @cached_property
    def frequency_range(self) -> tuple[float, float] | None:
        """The lowest and the highest ride frequency from empty to laden, if the spec gives both loads."""
        load = self.duty.load
        return self.nominal.frequency_range(load.empty, load.static) if load.empty and load.static else None

    @cached_property
    def rate_factors(self) -> tuple[float, float]:
        """The least and the greatest rate at which the frequencies are judged, over the nominal one."""
        return stiffness_shares(self.duty.stock, self.nominal.pack) if self.is_worst_case else (1.0, 1.0)

    @cached_property
    def governing_frequencies(self) -> tuple[float, float]:
        """The lowest and the highest ride frequency that are held to the band. A frequency goes as √k."""
        static = self.duty.load.static or 0.0
        laden = float(ride_frequency(self.nominal.rate(static), static))
        lowest, highest = np.sqrt(self.rate_factors) * (self.frequency_range or laden)
        return float(lowest), float(highest)

    def windup(self, case: LoadCase, corner: Corner = Corner.NOMINAL) -> float:
        """How far the case's longitudinal force turns the seat, in degrees."""
        return windup_angle(self.mechanics(case, corner), self.mechanics(self.cases.full, corner))

    @property
    def worst_case(self) -> WorstCase:
        """The full load at the corners that are worst for deflection and for stress."""
        full = self.cases.full
        return WorstCase(
            deflection=self.result(full, Corner.SOFTEST).deflection,
            max_stress=self.result(full, Corner.MOST_STRESSED).max_stress,
            buckling_load=None,
        )
