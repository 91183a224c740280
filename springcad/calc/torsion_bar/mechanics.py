"""How a spring behaves: under a plain torque, a wheel on an arm or a rigid hull.

In mm, N, MPa and kg. Angles are in radians below level, and the wheel's load is vertical. The arm's formulas are step 8
of Dushchenko and Agapov (2014), exact while it is short of vertical; frequencies are those of small motion.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import asin, cos, degrees, hypot, pi, radians, sin, sqrt
from typing import NamedTuple

from springcad.calc.cures import BoundError
from springcad.calc.mechanics import FORCE, TORQUE
from springcad.calc.numerics import ROUND_OFF, bisect
from springcad.calc.ride import GRAVITY, frequency, ride_frequency
from springcad.calc.stress import StressProfile
from springcad.calc.torsion_bar.shape.shaft import Spring
from springcad.errors import SpecError
from springcad.spec.torsion_bar import Layout, Vehicle

_STEEPEST_SINE = 0.9999
"""The sine of the arm's steepest angle. It keeps the arm 0.8° from vertical, where its rate has no bound."""


class HullFrequencies(NamedTuple):
    """The sprung mass's natural frequencies, in Hz."""

    bounce: float
    pitch: float | None
    """None where there is no inertia to pitch."""


class LoadPoint(NamedTuple):
    """A point of the curve of load against deflection."""

    deflection: float
    load: float


def angle_of_drop(drop: float, arm: float, what: str, otherwise: str) -> float:
    """The angle β = asin(drop/R) of an arm whose end is ``drop`` below its pivot.

    An arm that is too short is refused. The refusal names ``what`` it is too short for, and ``otherwise`` a second
    cure.
    """
    if abs(drop) >= _STEEPEST_SINE * arm:
        cause = (
            f"an arm of {arm:g} mm is too short for {what}: the wheel's centre would be {abs(drop):.0f} mm "
            f"{'below' if drop > 0 else 'above'} the bar."
        )
        raise BoundError("geometry.arm_length", cause, otherwise=f"use {otherwise}")
    return asin(drop / arm)


def static_torque(load: float, arm: float, angle: float) -> float:
    """The torque of a vertical load on an arm at that angle, M_s = N·R·cos β."""
    return load * arm * cos(angle)


def tangent_rate(stiffness: float, force: float, arm: float, angle: float) -> float:
    """The wheel's rate under the force F with the arm at β: dF/dh = (C_T − F·R·sin β)/(R·cos β)².

    >>> tangent_rate(4e6, 3000, 400, 0)
    25.0
    """
    return (stiffness - force * arm * sin(angle)) / (arm * cos(angle)) ** 2


def static_loads(vehicle: Vehicle) -> tuple[float, ...]:
    """One side's wheel loads, front first: linear in position, as equal springs share them.

    N_i = (mg/2)·(1/n − l̄·(l_i − l̄)/Σ(l_i − l̄)²), with l̄ the mean of the positions l_i.
    """
    positions = vehicle.positions
    side = vehicle.sprung_mass * GRAVITY / 2
    mean = sum(positions) / len(positions)
    spread = sum((position - mean) ** 2 for position in positions)
    slope = mean / spread if abs(mean) > ROUND_OFF and spread else 0.0
    loads = tuple(side * (1 / len(positions) - slope * (position - mean)) for position in positions)
    if min(loads) <= 0:
        raise SpecError(
            "vehicle.wheel_positions",
            "would lift a wheel off the ground. Measure them from the centre of mass, positive ahead of it and "
            "negative behind.",
        )
    return loads


def frequencies(vehicle: Vehicle, rates: Sequence[float]) -> HullFrequencies:
    """Bounce and pitch, from each wheel's tangent rate C_i.

    They are the eigenvalues of 2·[[ΣC, ΣCl], [ΣCl, ΣCl²]] over the mass and the inertia. Where the two couple, the
    mode with more of its energy in heave is called bounce.
    """
    mass = vehicle.sprung_mass
    inertia = vehicle.pitch_inertia
    heave, coupling, pitch = (
        2 * sum(rate * position**power for rate, position in zip(rates, vehicle.positions, strict=True))
        for power in range(3)
    )
    if not inertia:
        return HullFrequencies(float(frequency(heave, mass)), None)
    mean = (heave / mass + pitch / inertia) / 2
    half_gap = (heave / mass - pitch / inertia) / 2
    shift = hypot(half_gap, coupling / sqrt(mass * inertia)) * (1 if half_gap >= 0 else -1)
    return HullFrequencies(bounce=float(frequency(mean + shift, 1)), pitch=float(frequency(mean - shift, 1)))


@dataclass(frozen=True)
class Linkage:
    """A wheel on an arm that twists a bar.

    The load rises with the twist t all the way, as long as the free arm hangs short of vertical.
    """

    arm: float
    stiffness: float
    free_angle: float

    def __post_init__(self) -> None:
        """Refuse an arm that would hang past vertical."""
        if self.free_angle >= pi / 2:
            raise BoundError(
                "geometry.arm_length",
                f"an arm of {self.arm:g} mm does not suit the static travel: unloaded, it would hang past vertical.",
                otherwise="use a stiffer bar or a smaller arm angle",
            )

    def force(self, twist: float) -> float:
        """The wheel's load at a twist t, F = C_T·t/(R·cos(α − t)), where α is the free angle."""
        return self.stiffness * twist / (self.arm * cos(self.free_angle - twist))

    def travel(self, twist: float) -> float:
        """The wheel's rise from the free state at a twist t, h = R·(sin α − sin(α − t))."""
        return self.arm * (sin(self.free_angle) - sin(self.free_angle - twist))

    def twist(self, load: float) -> float:
        """The twist under that load on the wheel, by bisection."""
        return bisect(lambda twist: self.force(twist) <= load, 0.0, self.free_angle + pi / 2)


@dataclass(frozen=True)
class TorqueLoading:
    """A bar alone. Its load is the torque, and its deflection the twist in degrees."""

    load_type = TORQUE
    stiffness: float
    max_load: float
    static_load: float | None

    @property
    def max_twist(self) -> float:
        """The twist under the greatest torque, in radians."""
        return self.twist(self.max_load)

    def twist(self, load: float) -> float:
        """The twist under that torque, in radians."""
        return load / self.stiffness

    def point(self, twist: float) -> LoadPoint:
        """The deflection and the load at that twist."""
        return LoadPoint(degrees(twist), self.stiffness * twist)

    def rate_at(self, stiffness: float) -> float:
        """The torsional rate, per degree, of a bar of that stiffness per radian."""
        return radians(stiffness)


@dataclass(frozen=True)
class WheelLoading(Linkage):
    """The most heavily loaded wheel. Each bar of a vehicle is set so that its arm rests at the same angle."""

    load_type = FORCE
    arm_angle: float
    max_twist: float
    static_loads: tuple[float, ...]
    vehicle: Vehicle | None

    @property
    def static_load(self) -> float:
        """The load at rest on this wheel."""
        return max(self.static_loads)

    @property
    def static_twist(self) -> float:
        """The twist from the free state to rest."""
        return self.free_angle - self.arm_angle

    @property
    def max_load(self) -> float:
        """The load at the end of the travel."""
        return max(self.force(self.max_twist), self.static_load)

    @property
    def static_travel(self) -> float:
        """The wheel's rise from the free state to rest."""
        return self.travel(self.static_twist)

    @property
    def bump_travel(self) -> float:
        """The wheel's rise from rest to the end of the travel."""
        return self.travel(self.max_twist) - self.static_travel

    @property
    def drop(self) -> float:
        """How far the wheel's centre lies below the bar's axis at rest."""
        return self.arm * sin(self.arm_angle)

    @property
    def approach(self) -> float:
        """The most by which two wheels come nearer as their arms hang at different angles: R·ψ₀·(1 − N_min/N_max)."""
        return self.arm * self.static_twist * (1 - min(self.static_loads) / self.static_load)

    @cached_property
    def frequencies(self) -> HullFrequencies:
        """Bounce, and pitch where there is an inertia to pitch."""
        rates = [tangent_rate(self.stiffness, load, self.arm, self.arm_angle) for load in self.static_loads]
        if self.vehicle:
            return frequencies(self.vehicle, rates)
        return HullFrequencies(float(ride_frequency(rates[0], self.static_load)), None)

    def point(self, twist: float) -> LoadPoint:
        """The deflection and the load at that twist."""
        return LoadPoint(self.travel(twist), self.force(twist))

    def rate_at(self, stiffness: float) -> float:
        """The tangent rate at rest with a bar of that stiffness, set to the same ride height."""
        return tangent_rate(stiffness, self.static_load, self.arm, self.arm_angle)

    def arm_angles(self, load: float) -> tuple[float, ...]:
        """Each station's arm angle, front first. Below the static load each has the same share of its static twist."""
        angle = self.free_angle - self.twist(load)
        if angle <= self.arm_angle:
            return (angle,) * len(self.static_loads)
        return tuple(self.arm_angle + (angle - self.arm_angle) * own / self.static_load for own in self.static_loads)


Loading = TorqueLoading | WheelLoading
"""How any torsion bar is loaded."""


@dataclass(frozen=True)
class BarMechanics:
    """A spring under its loading. For a vehicle, it is the most heavily loaded station."""

    spring: Spring
    loading: Loading
    layout: Layout | None

    @property
    def max_load(self) -> float:
        """The greatest load: on the wheel, or the torque on a bar alone."""
        return self.loading.max_load

    @property
    def static_load(self) -> float | None:
        """The load at rest, if there is one."""
        return self.loading.static_load

    @property
    def max_torque(self) -> float:
        """The torque in the bar under the greatest load."""
        return self.spring.stiffness * self.loading.max_twist

    @property
    def max_stress(self) -> float:
        """The greatest shear under the greatest load."""
        return self.peak_stress(self.max_load)

    def up_to(self, load: float) -> "BarMechanics":
        """The same spring, set in the same way, with a travel that ends at ``load``."""
        if isinstance(self.loading, TorqueLoading):
            return replace(self, loading=replace(self.loading, max_load=load))
        return replace(self, loading=replace(self.loading, max_twist=self.loading.twist(load)))

    def _twist(self, load: float) -> float:
        """The twist under a load, in radians. That at the end of the travel is known, and needs no solving."""
        return self.loading.max_twist if load == self.max_load else self.loading.twist(load)

    def torque(self, load: float) -> float:
        """The torque in the bar under a load."""
        return self.spring.stiffness * self._twist(load)

    def deflection(self, load: float) -> float:
        """The wheel's rise from the free state, or the twist in degrees of a bar alone."""
        return self.loading.point(self._twist(load)).deflection

    def peak_stress(self, load: float) -> float:
        """The greatest shear at any transition, neck or tooth."""
        return self.torque(load) * max(max(shaft.fillet_stress, shaft.tooth_stress) for shaft in self.spring.shafts)

    def stresses(self, load: float) -> tuple[StressProfile, ...]:
        """Shear from the load alone: a preset bar's allowable already holds its residual stress."""
        torque = self.torque(load)
        return tuple(shaft.stress_profile(torque) for shaft in self.spring.shafts)
