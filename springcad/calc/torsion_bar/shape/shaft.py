"""A bar or tube, the spring that one or two of them form, and the room that its hubs, arm and wheel take."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from math import pi
from typing import NamedTuple, Protocol

import numpy as np

from springcad.calc.cures import BoundError
from springcad.calc.materials import Steel
from springcad.calc.numerics import Array, round_up
from springcad.calc.stress import StressKind, StressProfile
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.section import Section
from springcad.spec.torsion_bar import LEAST_SPAN, TorsionBarSpec

END_GAP = 2.0
"""The gap along the axis, in mm, between parts that turn against each other. Our own choice."""

_HUB_RATIO = 1.5
"""A stand-in hub's outer diameter, over that of the head that it holds. Our own choice."""

_EYE_RATIO = 0.6
"""The diameter of a stand-in arm's eye, over its hub's. Our own choice."""

_AXLE_RATIO = 0.35
"""The diameter of a stand-in arm's axle, over its hub's. Our own choice."""

_WHEEL_RATIO = 0.75
"""The radius of a wheel that is not given, over the arm's length. Our own choice."""

_WIDTH_RATIO = 0.5
"""The width of a wheel that is not given, over its radius. Our own choice."""

_TRANSITION_POINTS = 9
"""The points of the stress profile along a transition: enough to plot it."""

_PLAIN_DIAMETERS = 0.25
"""How far into the body, in diameters, the stress profile has fallen to the plain body's. Our own choice."""

_PLAIN_PARTS = 3
"""In a short body, the stress is plain after one part in this many of its length. Our own choice."""


class Overhangs(NamedTuple):
    """How far a bar stands out of its tube, in mm."""

    at_coupling: float
    at_arm: float


class _EndProfile(NamedTuple):
    """The shear along one end of a shaft."""

    distances: Array
    """From the bar's end."""
    stresses: Array
    """Per unit of torque."""


def _end_profile(head: Head, body_length: float) -> _EndProfile:
    """The shear from the bar's end as far as the plain body."""
    distances = np.linspace(head.grooves_start, 0, _TRANSITION_POINTS)
    plain = head.reach + min(_PLAIN_DIAMETERS * head.body.diameter, body_length / _PLAIN_PARTS)
    stresses = [0, head.tooth_stress, *head.transition_stress(distances), 1 / head.body.modulus]
    return _EndProfile(np.array([0, head.length, *(head.to_waist - distances), plain]), np.array(stresses))


@dataclass(frozen=True)
class Shaft:
    """A bar or a tube, with its two ends.

    Along z: end A at z = 0, the plain body, then end B. Stresses are per unit of torque.
    """

    name: str
    end_a: Head
    end_b: Head
    body_length: float
    allowable_shear: float

    @property
    def section(self) -> Section:
        """The plain body's section."""
        return self.end_a.body

    @property
    def thinnest(self) -> Section:
        """The section that yields first: a neck, or else the body."""
        return min((head.waist for head in self.heads), key=lambda section: section.diameter)

    @property
    def heads(self) -> tuple[Head, Head]:
        """End A and end B."""
        return self.end_a, self.end_b

    @property
    def overall_length(self) -> float:
        """The length over both heads."""
        return self.end_a.reach + self.body_length + self.end_b.reach

    @property
    def active_length(self) -> float:
        """The length of plain body that twists as much as the whole shaft does."""
        return self.end_a.active_length + self.body_length + self.end_b.active_length

    @property
    def volume(self) -> float:
        """The volume of the body and both ends."""
        return self.end_a.volume + self.body_length * self.section.area + self.end_b.volume

    @property
    def fillet_stress(self) -> float:
        """The greatest shear in either transition, per unit of torque."""
        return max(self.end_a.fillet_stress, self.end_b.fillet_stress)

    @property
    def tooth_stress(self) -> float:
        """The greatest shear at the teeth of either head, per unit of torque."""
        return max(self.end_a.tooth_stress, self.end_b.tooth_stress)

    def buckling_torque(self, steel: Steel) -> float:
        """The torque at which the shaft buckles: the lesser of two elastic limits of classical theory.

        The axis winds into a helix at Greenhill's 2πEI/l, for pinned ends. The wall t of a long tube of mean radius r
        folds at τ = E·(t/r)^1.5/(3√2·(1 − ν²)^0.75), a lower bound for a tube of finite length.
        """
        section = self.section
        helix = pi * steel.elastic_modulus * section.polar_moment / self.active_length
        wall = (section.diameter - section.bore) / 2
        radius = (section.diameter + section.bore) / 4
        shear = steel.elastic_modulus * (wall / radius) ** 1.5 / (18**0.5 * (1 - steel.poisson_ratio**2) ** 0.75)
        return min(helix, shear * section.polar_moment / radius)

    def stress_profile(self, torque: float) -> StressProfile:
        """The shear along the surface, and at the roots of the teeth, where it falls to nothing at the bar's ends."""
        near = _end_profile(self.end_a, self.body_length)
        far = _end_profile(self.end_b, self.body_length)
        position = np.concatenate([near.distances, self.overall_length - far.distances[::-1]])
        stress = np.concatenate([near.stresses, far.stresses[::-1]])
        return StressProfile(self.name, "surface", StressKind.SHEAR, position, torque * stress, self.allowable_shear)

    def lengthened(self, extra: float) -> "Shaft":
        """The same shaft, with its body longer by ``extra``."""
        return replace(self, body_length=self.body_length + extra)

    @property
    def length_tolerance(self) -> float:
        """The tolerance, plus or minus, on the overall length: a millimetre in a metre, and at least half of one.

        That is our own choice.
        """
        return max(0.5, round(self.overall_length / 1000, 0))

    def off_size(self, outside: float, inside: float, longer: float) -> "Shaft":
        """The shaft with its diameters larger by ``outside``, any bore by ``inside``, and its length by ``longer``."""
        other = replace(self, end_a=self.end_a.off_size(outside, inside), end_b=self.end_b.off_size(outside, inside))
        return other.lengthened(self.overall_length + longer - other.overall_length)

    @property
    def passage(self) -> float:
        """The diameter of what a tube must pass over: end A and the body."""
        return max(self.end_a.tip_diameter, self.section.diameter)


def overhangs(bar: Shaft) -> Overhangs:
    """How far a bar stands out of its tube: at the coupling, and at the arm, whose head may not enter the bore."""
    passing = float(bar.end_b.distance_to(min(bar.passage, bar.end_b.tip_diameter) / 2))
    return Overhangs(at_coupling=bar.end_a.length + END_GAP, at_arm=round_up(bar.end_b.to_waist - passing, 1) + END_GAP)


@dataclass(frozen=True)
class Spring:
    """A bar, or a bar in series with the tube round it. The coupling between the two counts as rigid."""

    bar: Shaft
    tube: Shaft | None
    steel: Steel

    @property
    def shafts(self) -> tuple[Shaft, ...]:
        """The bar, and then the tube if there is one."""
        return (self.bar, self.tube) if self.tube else (self.bar,)

    def _weight(self, shaft: Shaft) -> float:
        """The length of the bar's body that twists as much as a unit length of that shaft's, J/J_i."""
        return self.bar.section.polar_moment / shaft.section.polar_moment

    @cached_property
    def active_length(self) -> float:
        """The length of plain bar that has the spring's rate, Σ l_i·J/J_i."""
        return sum(shaft.active_length * self._weight(shaft) for shaft in self.shafts)

    @property
    def rigidity(self) -> float:
        """The torsional rigidity G·J of the bar's body."""
        return self.steel.shear_modulus * self.bar.section.polar_moment

    @property
    def stiffness(self) -> float:
        """The torque per radian, C_T = G·J/l."""
        return self.rigidity / self.active_length

    @property
    def end_share(self) -> float:
        """The share of the twist that is in the transitions and heads."""
        return 1 - sum(shaft.body_length * self._weight(shaft) for shaft in self.shafts) / self.active_length

    @property
    def outer_radius(self) -> float:
        """The radius of the thickest part of the bar or of any tube."""
        return max(max(shaft.passage, shaft.end_b.tip_diameter) for shaft in self.shafts) / 2

    @cached_property
    def mass(self) -> float:
        """The mass of the bar and any tube."""
        return self.steel.density * sum(shaft.volume for shaft in self.shafts)

    @property
    def energy_at_allowable(self) -> float:
        """The energy that the steel would store at the allowable shear, if all of it were body.

        U = Στ²(1 + k²)V/(4G), with k = b/d.
        """
        return sum(
            shaft.allowable_shear**2 * (1 + (shaft.section.bore / shaft.section.diameter) ** 2) * shaft.volume
            for shaft in self.shafts
        ) / (4 * self.steel.shear_modulus)

    @property
    def buckling_torque(self) -> float:
        """The torque at which the first shaft buckles."""
        return min(shaft.buckling_torque(self.steel) for shaft in self.shafts)

    @property
    def strength(self) -> float:
        """The torque at which the first point reaches its allowable shear."""
        return min(shaft.allowable_shear / max(shaft.fillet_stress, shaft.tooth_stress) for shaft in self.shafts)

    def capacity(self, buckling_safety: float) -> float:
        """The greatest torque that both strength and buckling allow."""
        return min(self.strength, self.buckling_torque / buckling_safety)

    def with_overall_length(self, length: float) -> "Spring":
        """The spring with its bar cut to that length over the heads. A tube changes by as much."""
        extra = length - self.bar.overall_length
        return Spring(self.bar.lengthened(extra), self.tube and self.tube.lengthened(extra), self.steel)

    def with_active_length(self, length: float) -> "Spring":
        """The spring cut to that active length."""
        extra = (length - self.active_length) / sum(map(self._weight, self.shafts))
        return self.with_overall_length(self.bar.overall_length + extra)

    def stiffness_range(self, tolerance: float) -> tuple[float, float]:
        """The least and the greatest stiffness, with diameters off by ``tolerance`` and bores the other way."""

        def stiffness(error: float) -> float:
            """The stiffness with every diameter larger by ``error``, and every bore smaller."""
            compliance = 0.0
            for shaft in self.shafts:
                compliance += shaft.active_length / shaft.end_a.off_size(error, -error).body.polar_moment
            return self.steel.shear_modulus / compliance

        return stiffness(-tolerance), stiffness(tolerance)

    def corners(self, tolerance: float) -> list["Spring"]:
        """The springs at the limits of their drawings, the softest first.

        The others are short, which raises the torque at a given travel, and have each diameter and bore at either
        limit: a thin bar in a thick tube takes more stress than in a thin one.
        """
        limits = (-tolerance, tolerance)
        shafts = self.shafts
        softest = [shaft.off_size(*limits, shaft.length_tolerance) for shaft in shafts]
        short = [
            [
                shaft.off_size(outside, inside, -shaft.length_tolerance)
                for outside, inside in product(limits, limits if shaft.section.bore else (0.0,))
            ]
            for shaft in shafts
        ]
        return [Spring(bar, tube[0] if tube else None, self.steel) for bar, *tube in (softest, *product(*short))]


def hub_diameter(spring: Spring) -> float:
    """The outer diameter of the anchor, the coupling and the arm's hub."""
    return round_up(_HUB_RATIO * 2 * spring.outer_radius, 1)


def stagger(spring: Spring) -> float:
    """How far behind the left side's bars the right side's lie, unless they are coaxial."""
    return hub_diameter(spring) + END_GAP


@dataclass(frozen=True)
class RunningGear:
    """The stand-in arm and wheel. Two wheels of a side are ``spacing`` apart or more, less ``approach`` in motion."""

    hub_diameter: float
    eye_diameter: float
    axle_diameter: float
    wheel_radius: float
    wheel_width: float
    spacing: float | None
    approach: float

    @property
    def rows(self) -> int:
        """The number of rows that a side's wheels stand in: two if they would otherwise overlap."""
        return 2 if self.spacing and self.spacing < 2 * self.wheel_radius + self.approach else 1


class WheelMotion(Protocol):
    """What the running gear needs of a ``WheelLoading``, which describes each."""

    @property
    def drop(self) -> float:
        """Of the wheel's centre below the bar's axis, at rest."""

    @property
    def bump_travel(self) -> float:
        """From rest to the end of the travel."""

    @property
    def approach(self) -> float:
        """The most by which two wheels come nearer."""


def _stand_in_radius(spec: TorsionBarSpec, hub: float, motion: WheelMotion) -> float:
    """The radius of a wheel that the spec leaves out.

    It sets the hull at any ground clearance. Otherwise it is in proportion to the arm, or else so large that the bar's
    axis stays a hub's diameter above the ground.
    """
    if spec.vehicle and spec.vehicle.ground_clearance:
        return max(spec.vehicle.ground_clearance - motion.drop, LEAST_SPAN)
    clear = round_up(motion.bump_travel - motion.drop + hub, 1)
    return max(_WHEEL_RATIO * (spec.geometry.arm_length or 0.0), clear, LEAST_SPAN)


def running_gear(spec: TorsionBarSpec, spring: Spring, motion: WheelMotion) -> RunningGear:
    """Proportion the stand-in arm and wheel for a spring. An arm that ends inside its own hub is refused."""
    arm = spec.geometry.arm_length or 0.0
    hub = hub_diameter(spring)
    if arm <= hub / 2:
        raise BoundError(
            "geometry.arm_length", f"{arm:g} mm ends inside the arm's own hub.", otherwise="use a thinner bar"
        )
    radius = spec.wheel_radius or _stand_in_radius(spec, hub, motion)
    eye = round_up(_EYE_RATIO * hub, 1)
    axle = round_up(min(_AXLE_RATIO * hub, radius), 1)
    positions = spec.vehicle.positions if spec.vehicle else ()
    spacing = min((front - rear for front, rear in pairwise(positions)), default=None)
    width = spec.geometry.wheel_width or _WIDTH_RATIO * radius
    return RunningGear(hub, eye, axle, radius, width, spacing, motion.approach)
