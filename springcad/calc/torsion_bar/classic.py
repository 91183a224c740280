"""The method of Dushchenko and Agapov (2014), "Особливості розрахунку торсіонної підвіски транспортних засобів".

It takes a plain bar, equal wheel loads, and the wheel rate as a secant. A tube's W and J stand in for a solid bar's.
In mm, N, MPa and radians. It holds for elastic twist, with the arm short of vertical.
"""

from dataclasses import dataclass, replace
from math import degrees, radians, sin

from springcad.calc.numerics import bisect
from springcad.calc.records import measured
from springcad.calc.ride import GRAVITY, rate_for
from springcad.calc.torsion_bar.duty import BarDuty, WheelDuty
from springcad.calc.torsion_bar.mechanics import Loading, WheelLoading, angle_of_drop, static_torque
from springcad.spec.torsion_bar import Layout

TRACK_STATIC_TRAVEL = 130.0
"""The greatest static travel of the paper's step 2, in mm. A track keeps a wheel from hanging much further."""

_THICKEST = 1e4
"""A diameter, in mm, that brackets every bisection: twenty times the greatest that a spec may give."""

_SLOPE_STEP = 1e-7
"""The relative step of a finite difference, well above round-off."""


@dataclass(frozen=True, kw_only=True)
class BarClassic:
    """The paper's formulas for a plain bar of the design's section and active length."""

    wheel_rate_range: tuple[float, float] | None = measured("N/mm", default=None)
    """The wheel rates that keep bounce and pitch in the band. Where no rate keeps both, the first is the greater."""
    static_load: float | None = measured("N", default=None)
    """The mean load on a wheel at rest."""
    static_torque: float | None = measured("N·mm")
    """At rest."""
    torsional_rate: float = measured("N·mm/deg")
    """Of a plain bar of the design's section and active length."""
    static_twist: float | None = measured("deg")
    """From the free state to rest."""
    bump_twist: float | None = measured("deg", default=None)
    """From rest to full bump."""
    max_twist: float = measured("deg")
    """From the free state to the greatest load."""
    max_torque: float = measured("N·mm")
    """At that twist."""
    min_diameter: float = measured("mm")
    """The least that carries that torque, ∛(16M/(πτ)) for a solid bar."""
    best_diameter: float | None = measured("mm", default=None)
    """The one that allows the most bump travel at a given length, ∛(64M_s/(πτ)) for a solid bar."""
    diameter_roots: tuple[float, float] | None = measured("mm", default=None)
    """The least and the greatest diameter that keep the bump travel at this length."""
    static_travel: float | None = measured("mm", default=None)
    """The wheel's rise from the free state to rest."""
    bump_travel: float | None = measured("mm", default=None)
    """Its rise from rest to full bump."""
    wheel_rate: float | None = measured("N/mm", default=None)
    """The static load over the static travel, which is a secant."""
    max_shear: float = measured("MPa")
    """In the plain bar, under the greatest torque."""


def wheel_rate_range(duty: WheelDuty) -> tuple[float, float] | None:
    """The wheel rates that keep bounce and pitch in the band of frequencies, if there is one.

    Step 1: C = ω²m/(2n) for bounce and ω²I/(2Σl²) for pitch. Where they share no rate, the ends are crossed.
    """
    if not duty.band:
        return None
    inertias = [sum(duty.static_loads) / len(duty.static_loads) / GRAVITY]
    vehicle = duty.spec.vehicle
    if vehicle and vehicle.pitch_inertia:
        inertias.append(vehicle.pitch_inertia / (2 * sum(position**2 for position in vehicle.positions)))
    return rate_for(duty.band[0], max(inertias)), rate_for(duty.band[1], min(inertias))


def stiffness_for(duty: WheelDuty, wheel_rate: float) -> float:
    """The torque per radian that gives this secant wheel rate.

    Steps 2, 4 and 5: h_s = N/C, ψ₀ = asin(h_s/R + sin β) − β and C_T = M_s/ψ₀.
    """
    arm = duty.arm
    sag = duty.static_load / wheel_rate
    if duty.arm_angle is None:
        free = duty.free_angle or 0.0
        angle = angle_of_drop(arm * sin(free) - sag, arm, "the static travel", "a higher rate")
    else:
        angle = duty.arm_angle
        free = angle_of_drop(arm * sin(angle) + sag, arm, "the static travel", "a higher rate")
    return static_torque(duty.static_load, arm, angle) / (free - angle)


def layout_for(length: float, hull_width: float) -> Layout:
    """The layout for a bar of that length in a hull of width B.

    Step 6: coaxial to B/2, staggered to B, two shafts to 2B. Beyond that it offers none; two shafts come nearest.

    >>> [layout_for(length, 2200) for length in (1000, 2000, 2435)]
    ['coaxial', 'staggered', 'two_shaft']
    """
    if length <= hull_width / 2:
        return "coaxial"
    return "staggered" if length <= hull_width else "two_shaft"


class PublishedMethod:
    """The paper's formulas for one duty. Its own ``duty`` has the mean load on every wheel."""

    def __init__(self, duty: BarDuty) -> None:
        if isinstance(duty, WheelDuty):
            count = len(duty.static_loads)
            duty = replace(duty, static_loads=(sum(duty.static_loads) / count,) * count)
        self.duty: BarDuty = duty

    def strength(self, diameter: float) -> float:
        """The torque τ·W that takes a bar of that diameter to the allowable shear."""
        section = self.duty.section(diameter)
        return self.duty.allowable(section) * section.modulus

    def rigidity(self, diameter: float) -> float:
        """The torsional rigidity G·J of a bar of that diameter."""
        return self.duty.steel.shear_modulus * self.duty.section(diameter).polar_moment

    def least_diameter(self, torque: float) -> float:
        """The least diameter that carries a torque. Step 5: d = ∛(16M/(πτ)) for a solid bar."""
        return bisect(lambda diameter: self.strength(diameter) >= torque, _THICKEST, self.duty.thinnest)

    def diameter_for(self, rigidity: float) -> float:
        """The diameter that has this torsional rigidity."""
        return bisect(lambda diameter: self.rigidity(diameter) >= rigidity, _THICKEST, self.duty.thinnest)

    def spare_twist(self, diameter: float, static: float) -> float:
        """The bump twist that a unit length can take above the ``static`` torque, (τW − M_s)/(GJ)."""
        return (self.strength(diameter) - static) / self.rigidity(diameter)

    def best_diameter(self, static: float) -> float:
        """Step 7: the diameter with the most bump twist, ∛(64M_s/(πτ)) for a solid bar."""

        def still_gains(diameter: float) -> bool:
            """Whether a slightly thicker bar takes more bump twist."""
            return self.spare_twist(diameter * (1 + _SLOPE_STEP), static) > self.spare_twist(diameter, static)

        return bisect(still_gains, self.least_diameter(static), _THICKEST)

    def diameter_roots(self, static: float, bump_twist: float, length: float) -> tuple[float, float] | None:
        """Step 7: the two diameters that just keep ψ, solving d⁴ − (2lτ/(Gψ))·d³ + 32l·M_s/(πGψ) = 0 if solid."""

        def keeps(diameter: float) -> bool:
            """Whether a bar of that diameter takes the bump twist."""
            return self.spare_twist(diameter, static) * length >= bump_twist

        best = self.best_diameter(static)
        if not keeps(best) or keeps(_THICKEST):
            return None
        return bisect(keeps, best, self.duty.thinnest), bisect(keeps, best, _THICKEST)

    def loading(self, diameter: float, length: float) -> Loading:
        """How the duty loads a plain bar of that size."""
        return self.duty.loading(self.rigidity(diameter) / length, self.strength(diameter))

    def values(self, diameter: float, length: float) -> BarClassic:
        """Every formula, for a plain bar of that size."""
        loading = self.loading(diameter, length)
        stiffness = loading.stiffness
        torque = loading.stiffness * loading.max_twist
        static_twist = loading.static_load and loading.twist(loading.static_load)
        values = BarClassic(
            static_torque=static_twist and stiffness * static_twist,
            torsional_rate=radians(stiffness),
            static_twist=static_twist and degrees(static_twist),
            max_twist=degrees(loading.max_twist),
            max_torque=torque,
            min_diameter=self.least_diameter(torque),
            max_shear=torque / self.duty.section(diameter).modulus,
        )
        if not (isinstance(loading, WheelLoading) and isinstance(self.duty, WheelDuty)):
            return values
        static = stiffness * loading.static_twist
        bump_twist = loading.max_twist - loading.static_twist
        follows = self.duty.follows_stress
        return replace(
            values,
            wheel_rate_range=wheel_rate_range(self.duty),
            static_load=loading.static_load,
            bump_twist=degrees(bump_twist),
            best_diameter=self.best_diameter(static),
            diameter_roots=None if follows else self.diameter_roots(static, bump_twist, length),
            static_travel=loading.static_travel,
            bump_travel=loading.bump_travel,
            wheel_rate=loading.static_load / loading.static_travel,
        )
