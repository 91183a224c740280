"""Every limit that a mounted spring must meet, by the true mechanics."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from springcad.calc.checks import Check, at_least, at_most, near
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.mechanics.bench import on_bench
from springcad.calc.leaf.mechanics.driving import eye_stress, windup_angle, with_longitudinal_force
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.tolerances.corners import greatest_stress, most_stressed, softest
from springcad.calc.leaf.tolerances.rate_spread import stiffness_shares
from springcad.calc.results import WorstCase
from springcad.calc.ride import ride_frequency


@dataclass(frozen=True, eq=False)
class Assessment:
    """One spring under its duty. Each corner and load case is solved once, and only if it is asked for."""

    duty: LeafDuty
    mechanics: LeafMechanics

    @cached_property
    def softest(self) -> LeafMechanics:
        return softest(self.mechanics, self.duty.stock)

    @cached_property
    def most_stressed(self) -> LeafMechanics:
        return most_stressed(self.mechanics, self.duty.stock)

    @property
    def judged(self) -> LeafMechanics:
        """The pack whose stress is checked."""
        return self.most_stressed if self.duty.is_worst_case else self.mechanics

    @property
    def _weakest(self) -> LeafMechanics:
        """The pack whose shear, eye, wind-up and travel are checked."""
        return self.softest if self.duty.is_worst_case else self.mechanics

    def _dragged(self, mechanics: LeafMechanics) -> dict[str, LeafMechanics]:
        axle, static = self.duty.spec.axle, self.duty.load.static
        if not (axle and static):
            return {}
        forces = axle.forces(static).items()
        return {
            name: with_longitudinal_force(mechanics, static, force, axle.seat_height, f"axle.{name}")
            for name, force in forces
        }

    @cached_property
    def axle_cases(self) -> dict[str, LeafMechanics]:
        """Braking and driving, at the nominal sizes."""
        return self._dragged(self.mechanics)

    @cached_property
    def _weakest_cases(self) -> dict[str, LeafMechanics]:
        return self._dragged(self.softest) if self.duty.is_worst_case else self.axle_cases

    @property
    def swept_cases(self) -> dict[str, LeafMechanics]:
        return self._weakest_cases | ({"softest": self.softest} if self.duty.is_worst_case else {})

    @cached_property
    def frequency_range(self) -> tuple[float, float] | None:
        load = self.duty.load
        return self.mechanics.frequency_range(load.empty, load.static) if load.empty and load.static else None

    @property
    def worst_case(self) -> WorstCase:
        deflection = self.softest.deflection(self.mechanics.max_load)
        return WorstCase(max_stress=greatest_stress(self.most_stressed), deflection=deflection, buckling_load=None)

    @cached_property
    def rate_shares(self) -> tuple[float, float]:
        """The least and the greatest rate at which the frequencies are judged, over the nominal one."""
        return stiffness_shares(self.duty.stock, self.mechanics.pack) if self.duty.is_worst_case else (1.0, 1.0)

    def _strength(self) -> Iterator[Check]:
        steel, judged, load = self.duty.steel, self.judged, self.duty.load.max
        worst = judged.pack.names[int(judged.peak_stresses(load).argmax())]
        advice = f"The leaves are overstressed and may set or break; {worst} is worst. Use more or wider leaves"
        advice += ", or lengthen the short ones." if len(judged.pack.leaves) > 1 else "."
        stress = max(greatest_stress(judged), judged.assembly_stress, self.mechanics.assembly_stress)
        yield at_most("stress", stress, steel.allowable_stress, "MPa", advice)
        yield at_most("shear", self._weakest.peak_shear(load), steel.allowable_shear, "MPa", "Use a larger section.")

    def _rates(self) -> Iterator[Check]:
        load, tested = self.duty.load, self.mechanics
        if load.rate_basis in ("bench", "clamped"):
            tested = on_bench(tested, clamped=load.rate_basis == "clamped")
        for name, wanted, weight in (("rate", load.rate, load.static), ("empty_rate", load.empty_rate, load.empty)):
            if wanted:
                rate = tested.rate(weight or 0.0)
                advice = "The spring is too stiff. Use thinner or fewer leaves, or a longer span."
                if rate < wanted:
                    advice = "The spring is too soft. Use thicker or more leaves, or a shorter span."
                yield near(name, rate, wanted, self.duty.spec.limits.rate_tolerance, "N/mm", advice)

    def _ride(self) -> Iterator[Check]:
        load, cure = self.duty.load, "Widen the band, or make the rate rise more with the load."
        if load.frequency and load.static:
            laden = float(ride_frequency(self.mechanics.rate(load.static), load.static))
            lowest, highest = np.sqrt(self.rate_shares) * (self.frequency_range or laden)
            yield at_least("lowest_frequency", lowest, load.frequency[0], "Hz", f"The ride is too soft. {cure}")
            yield at_most("highest_frequency", highest, load.frequency[1], "Hz", f"The ride is too harsh. {cure}")

    def _axle(self) -> Iterator[Check]:
        if not (axle := self.duty.spec.axle):
            return
        for name, case in self.axle_cases.items():
            stress = greatest_stress(most_stressed(case, self.duty.stock) if self.duty.is_worst_case else case)
            advice = f"The leaves are overstressed in {name}. Use more or wider leaves, or let a link take the torque."
            yield at_most(f"{name}_stress", stress, self.duty.steel.allowable_stress, "MPa", advice)
        cases = self._weakest_cases.values()
        advice = "The front eye may open. Use a thicker or wider main leaf, or a smaller bore."
        yield at_most("eye_stress", max(map(eye_stress, cases)), axle.allowable_eye_stress, "MPa", advice)
        angle = max(windup_angle(case, self._weakest) for case in cases)
        advice = "The axle winds up too far. Use a longer or stiffer spring, or let a link take the torque."
        yield at_most("windup", angle, axle.allowable_windup, "deg", advice)

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return (*self._strength(), *self._rates(), *self._ride(), *self._axle())


assessment = lru_cache(maxsize=8)(Assessment)
"""So that the search and the description of its result share the work."""


def checks_of(duty: LeafDuty, mechanics: LeafMechanics) -> tuple[Check, ...]:
    """On the worst-case basis each limit is judged at its own worst corner. The rates are targets, and stay nominal."""
    return assessment(duty, mechanics).checks
