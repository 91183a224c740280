"""A bar under its duty, in each load case and at each corner of its tolerances."""

from dataclasses import replace
from functools import cached_property
from math import inf

from springcad.calc.assessment import Assessment
from springcad.calc.cases import Corner, LoadCase
from springcad.calc.mechanics import LoadCurve
from springcad.calc.torsion_bar.classic import layout_for
from springcad.calc.torsion_bar.duty import BarDuty, WheelDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, Loading, WheelLoading
from springcad.calc.torsion_bar.shape.shaft import Spring
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.errors import SpecError
from springcad.spec.torsion_bar import TRAVELS, Layout, TorsionBarSpec

_CURVE_STEPS = 60
"""Equal steps of twist, enough for a smooth plot."""


class BarAssessment(Assessment[BarMechanics]):
    """One bar, with any tube, under its duty. For a vehicle it is that of the most heavily loaded station."""

    swept_corners = (Corner.SOFTEST, Corner.STIFFEST)
    """The softest bar is the longest, and the stiffest is the thickest and the shortest."""

    def __init__(self, duty: BarDuty, nominal: BarMechanics) -> None:
        super().__init__(duty.spec, duty.steel, nominal)
        self.duty = duty
        self.load_type = nominal.loading.load_type

    @cached_property
    def _corners(self) -> list[BarMechanics]:
        """The spring at every corner of its tolerances, the softest first, each set as the duty says."""
        nominal = self.nominal
        duty = _stopped_at(self.duty, [nominal.loading])
        corners = []
        for spring in nominal.spring.corners(ground_tolerance(duty.spec, nominal.spring.bar.section.diameter)):
            try:
                loading = duty.loading(spring.stiffness)
            except SpecError:
                if self.is_worst_case:
                    raise
                # The arm would pass vertical. This corner is only reported, so it keeps the nominal angles.
                loading = replace(nominal.loading, stiffness=spring.stiffness)
            corners.append(BarMechanics(spring, loading, nominal.layout))
        return corners

    def at_all_corners(self, path: LoadCase) -> list[BarMechanics]:
        """The spring at every corner of its tolerances along one path of loading, the softest first."""
        if path == self.cases.full:
            return self._corners
        return [corner.up_to(path.load) for corner in self._corners]

    def governing_springs(self, path: LoadCase) -> list[BarMechanics]:
        """The springs that are held to the limits. Each limit may have another corner for its worst."""
        return self.at_all_corners(path) if self.is_worst_case else [self.mechanics(path)]

    def _solve(self, path: LoadCase, corner: Corner) -> BarMechanics:
        """A bar's spec states no force but its load."""
        if corner is Corner.NOMINAL:
            return self.nominal.up_to(path.load)
        springs = self.at_all_corners(path)
        if corner is Corner.MOST_STRESSED:
            return max(springs, key=lambda mechanics: mechanics.max_stress)
        if corner is Corner.STIFFEST:
            return max(springs, key=lambda mechanics: mechanics.spring.stiffness)
        return springs[0]

    @cached_property
    def curve(self) -> LoadCurve:
        """Deflection against load, in equal steps of twist."""
        mechanics = self.nominal
        loading = mechanics.loading
        points = [loading.point(loading.max_twist * step / _CURVE_STEPS) for step in range(_CURVE_STEPS)]
        return (*points, (mechanics.deflection(mechanics.max_load), mechanics.max_load))


def _stopped_at(duty: BarDuty, loadings: list[Loading], spring: Spring | None = None) -> BarDuty:
    """The duty with a bump stop. A travel that follows from the stress ends at one place, whichever bar is fitted.

    With the ``spring``, it also ends before that or the hull meets the ground.
    """
    if not (isinstance(duty, WheelDuty) and duty.follows_stress):
        return duty
    wheels = [loading for loading in loadings if isinstance(loading, WheelLoading)]
    rooms = [_room_to_ground(duty.spec, spring, wheel) for wheel in wheels if spring]
    return replace(duty, bump_travel=min([wheel.bump_travel for wheel in wheels] + rooms))


def _room_to_ground(spec: TorsionBarSpec, spring: Spring, wheel: WheelLoading) -> float:
    """The bump travel at which the spring or the hull meets the ground. Infinite if the spec gives no height."""
    clearance = (spec.vehicle and spec.vehicle.ground_clearance) or inf
    axis_height = spec.wheel_radius + wheel.drop if spec.wheel_radius else clearance
    return max(min(axis_height - spring.outer_radius, clearance), TRAVELS[0])


def _layout(duty: BarDuty, spring: Spring, chosen: Layout | None) -> Layout | None:
    """How the bars lie in a hull: as chosen, or as the spec says, or in the simplest way that their length allows."""
    spec = duty.spec
    layout = "two_shaft" if spring.tube else chosen or spec.layout
    if layout or not spec.vehicle:
        return layout
    length = max(one.bar.overall_length for one in duty.governing_springs(spring))
    return "coaxial" if spec.hull_width and layout_for(length, spec.hull_width) == "coaxial" else "staggered"


def analyse(duty: BarDuty, spring: Spring, layout: Layout | None = None) -> BarAssessment:
    """Mount a spring as its duty says. A travel that is left open ends where the weakest governing spring allows."""
    mounted = duty
    if duty.follows_stress:
        safety = duty.spec.limits.buckling_safety
        springs = duty.governing_springs(spring)
        mounted = _stopped_at(duty, [duty.loading(one.stiffness, one.capacity(safety)) for one in springs], spring)
    return BarAssessment(duty, BarMechanics(spring, mounted.loading(spring.stiffness), _layout(duty, spring, layout)))
