"""Choosing a bar as Dushchenko and Agapov (2014) do."""

from dataclasses import replace
from math import inf

from springcad.calc.numerics import ROUND_OFF, bisect
from springcad.calc.torsion_bar.assessment import BarAssessment, analyse
from springcad.calc.torsion_bar.classic import (
    TRACK_STATIC_TRAVEL,
    PublishedMethod,
    layout_for,
    stiffness_for,
    wheel_rate_range,
)
from springcad.calc.torsion_bar.duty import BarDuty, TorqueDuty, WheelDuty
from springcad.calc.torsion_bar.making.builder import BarBuilder
from springcad.calc.torsion_bar.mechanics import WheelLoading, static_torque
from springcad.calc.torsion_bar.shape.shaft import Spring
from springcad.errors import SpecError

_SCAN_RATIO = 1.01
"""The ratio of one diameter to the last in the scan that stands in for a stock list. Our own choice."""

_SCAN_POINTS = 200
"""The diameters in that scan, which so reaches seven times the least. Our own choice."""

_LENGTH_PASSES = 4
"""Passes that find the diameter for a given overall length. The heads' share of it depends on the diameter only
weakly."""


class PublishedSizing(PublishedMethod):
    """The paper's steps, taken in order to choose one bar."""

    def _target(self) -> float | None:
        """The stiffness that the spec asks for, with its wheel rate read as a secant."""
        duty = self.duty
        rate = self.duty.spec.load.wheel_rate
        return stiffness_for(duty, rate) if isinstance(duty, WheelDuty) and rate and not duty.is_exact else duty.target

    def _softest(self) -> float:
        """The stiffness of the softest wheel rate in the band that keeps the static travel within a track's reach."""
        assert isinstance(self.duty, WheelDuty), "a bar alone has a target or a length"
        low, high = wheel_rate_range(self.duty) or (0.0, 0.0)
        spec = self.duty.spec
        sag = spec.limits.static_travel or (TRACK_STATIC_TRAVEL if spec.vehicle else inf)
        return stiffness_for(self.duty, min(max(low, self.duty.static_load / sag), high))

    def _either_side(self, diameter: float) -> list[float]:
        """The stock sizes next to ``diameter``."""
        usable = [size for size in self.duty.stock.values if size >= self.duty.thinnest]
        below = [size for size in usable if size <= diameter]
        above = [size for size in usable if size > diameter]
        return below[-1:] + above[:1] or [self.duty.stock.round_up(diameter)]

    def _suits(self, diameter: float, length: float) -> bool:
        """Whether the bar keeps its travel within the allowable shear, and its wheel rate within the band."""
        try:
            values = self.values(diameter, length)
        except SpecError:
            return False
        low, high = values.wheel_rate_range or (0.0, inf)
        return values.min_diameter <= diameter * (1 + ROUND_OFF) and low <= (values.wheel_rate or 0.0) <= high

    def _diameter_at(self, length: float) -> float:
        """The diameter for a given active length, by step 7.

        The bar keeps the rate if it can; else the bump travel; else it has all the travel that it can.
        """
        duty = self.duty
        stock = self.duty.stock
        target = self._target()
        if target:
            exact = self.diameter_for(target * length)
            nearest = min(self._either_side(exact), key=lambda diameter: abs(diameter - exact))
            if isinstance(duty, TorqueDuty) or duty.follows_stress or self._suits(nearest, length):
                return nearest
        if isinstance(duty, TorqueDuty):
            return stock.round_up(self.least_diameter(duty.torque))
        static = static_torque(duty.static_load, duty.arm, duty.arm_angle or 0.0)
        best = max(self._either_side(self.best_diameter(static)), key=lambda size: self.spare_twist(size, static))
        if duty.follows_stress:
            return best
        least = self.least_diameter(static)
        sizes = [size for size in stock.values if size >= least]
        if not sizes:
            sizes = [least * _SCAN_RATIO**step for step in range(_SCAN_POINTS)]
        first = next((size for size in sizes if self._suits(size, length)), None)
        if first and not stock.values:
            return bisect(lambda size: self._suits(size, length), first, max(first / _SCAN_RATIO, least))
        return first or best

    def _spring(self, two_shafts: bool) -> Spring:
        """The published spring, as one shaft or two: at the spec's length, or else cut for its stiffness."""
        builder = BarBuilder(self.duty)
        given = self.duty.spec.geometry

        def shortest(diameter: float) -> Spring:
            """The shortest spring with a bar of that diameter."""
            single = builder.single(diameter)
            return builder.with_tube(single, self.strength(diameter)) if two_shafts else single

        length = given.active_length or given.overall_length
        if length:
            diameter = given.diameter or self._diameter_at(length)
            if given.overall_length and not given.diameter:
                for _ in range(_LENGTH_PASSES):
                    diameter = self._diameter_at(builder.at_given_length(shortest(diameter)).active_length)
            return builder.at_given_length(shortest(diameter))
        stiffness = self._target() or self._softest()
        torque = stiffness * self.duty.loading(stiffness).max_twist
        diameter = given.diameter or self.duty.stock.round_up(self.least_diameter(torque))
        return builder.at_stiffness(shortest(diameter), stiffness)

    def size(self, duty: BarDuty) -> BarAssessment:
        """The published spring, with the published layout and bump travel, under the true ``duty``."""
        spec = duty.spec
        layout = duty.spec.layout
        spring = self._spring(two_shafts=layout == "two_shaft")
        if spec.hull_width and not layout:
            layout = layout_for(spring.active_length, spec.hull_width)
            if layout == "two_shaft" and spec.geometry.overall_length:
                layout = "staggered"  # A tube would change the rate of a bar that is given over its heads.
            if layout == "two_shaft":
                spring = self._spring(two_shafts=True)
        loading = self.loading(spring.bar.section.diameter, spring.active_length)
        if isinstance(duty, WheelDuty) and isinstance(loading, WheelLoading) and duty.follows_stress:
            duty = replace(duty, bump_travel=loading.bump_travel)
        return analyse(duty, spring, layout)
