"""A bar or tube, the spring that one or two of them form, and the room that its hubs, arm and wheel take."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from math import pi

import numpy as np

from springcad.calc.cures import BoundError
from springcad.calc.materials import Steel
from springcad.calc.numerics import Array, round_up
from springcad.calc.stress import StressKind, StressProfile
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.section import Section
from springcad.spec.torsion_bar import LEAST_SPAN, TorsionBarSpec

END_GAP = 2.0  # Along the axis, between parts that turn against each other; our own choice.
_HUB_RATIO = 1.5  # A stand-in hub's outside over the head that it holds; our own choice.
_EYE_RATIO, _AXLE_RATIO = 0.6, 0.35  # A stand-in arm's eye and axle over its hub; our own choice.
_WHEEL_RATIO, _WIDTH_RATIO = 0.75, 0.5  # A wheel's radius over the arm, and width over radius; our own choice.
_TRANSITION_POINTS = 9  # Of the stress profile; enough to plot it.
_PLAIN_DIAMETERS, _PLAIN_PARTS = 0.25, 3  # It is plain this far into the body, or a third of it; our own choice.


def _end_profile(head: Head, body_length: float) -> tuple[Array, Array]:
    """Distances from the bar's end, as far as the plain body, and the shear per unit of torque at each."""
    distances = np.linspace(head.grooves_start, 0, _TRANSITION_POINTS)
    plain = head.reach + min(_PLAIN_DIAMETERS * head.body.diameter, body_length / _PLAIN_PARTS)
    stresses = [0, head.tooth_stress, *head.transition_stress(distances), 1 / head.body.modulus]
    return np.array([0, head.length, *(head.to_waist - distances), plain]), np.array(stresses)


@dataclass(frozen=True)
class Shaft:
    """Along z: end A at z = 0, the plain body, then end B. Stresses are per unit of torque."""

    name: str
    end_a: Head
    end_b: Head
    body_length: float
    allowable_shear: float

    @property
    def section(self) -> Section:
        return self.end_a.body

    @property
    def heads(self) -> tuple[Head, Head]:
        return self.end_a, self.end_b

    @property
    def overall_length(self) -> float:
        return self.end_a.reach + self.body_length + self.end_b.reach

    @property
    def active_length(self) -> float:
        return self.end_a.active_length + self.body_length + self.end_b.active_length

    @property
    def volume(self) -> float:
        return self.end_a.volume + self.body_length * self.section.area + self.end_b.volume

    @property
    def fillet_stress(self) -> float:
        return max(self.end_a.fillet_stress, self.end_b.fillet_stress)

    @property
    def tooth_stress(self) -> float:
        return max(self.end_a.tooth_stress, self.end_b.tooth_stress)

    def buckling_torque(self, steel: Steel) -> float:
        """The lesser of two elastic limits of classical theory.

        The axis winds into a helix at Greenhill's 2πEI/l, for pinned ends. The wall t of a long tube of mean radius r
        folds at τ = E·(t/r)^1.5/(3√2·(1 − ν²)^0.75), a lower bound for a tube of finite length.
        """
        section = self.section
        helix = pi * steel.elastic_modulus * section.polar_moment / self.active_length
        wall, radius = (section.diameter - section.bore) / 2, (section.diameter + section.bore) / 4
        shear = steel.elastic_modulus * (wall / radius) ** 1.5 / (18**0.5 * (1 - steel.poisson_ratio**2) ** 0.75)
        return min(helix, shear * section.polar_moment / radius)

    def stress_profile(self, torque: float) -> StressProfile:
        """Along the surface, and at the roots of the teeth, where it falls to nothing at the bar's ends."""
        (near, near_stress), (far, far_stress) = (_end_profile(head, self.body_length) for head in self.heads)
        position = np.concatenate([near, self.overall_length - far[::-1]])
        stress = np.concatenate([near_stress, far_stress[::-1]])
        return StressProfile(self.name, "surface", StressKind.SHEAR, position, torque * stress)

    def lengthened(self, extra: float) -> "Shaft":
        return replace(self, body_length=self.body_length + extra)

    @property
    def length_tolerance(self) -> float:
        """Plus or minus, on the overall length: a millimetre in a metre, or half of one; our own choice."""
        return max(0.5, round(self.overall_length / 1000, 0))

    def off_size(self, outside: float, inside: float, longer: float) -> "Shaft":
        """See ``Head.off_size``."""
        other = replace(self, end_a=self.end_a.off_size(outside, inside), end_b=self.end_b.off_size(outside, inside))
        return other.lengthened(self.overall_length + longer - other.overall_length)

    @property
    def passage(self) -> float:
        """The diameter of what a tube must pass over: end A and the body."""
        return max(self.end_a.tip_diameter, self.section.diameter)


def overhangs(bar: Shaft) -> tuple[float, float]:
    """How far a bar stands out of its tube: at the coupling, and at the arm, whose head may not enter the bore."""
    passing = float(bar.end_b.distance_to(min(bar.passage, bar.end_b.tip_diameter) / 2))
    return bar.end_a.length + END_GAP, round_up(bar.end_b.to_waist - passing, 1) + END_GAP


@dataclass(frozen=True)
class Spring:
    """A bar, or a bar in series with the tube round it. The coupling between the two counts as rigid."""

    bar: Shaft
    tube: Shaft | None
    steel: Steel

    @property
    def shafts(self) -> tuple[Shaft, ...]:
        return (self.bar, self.tube) if self.tube else (self.bar,)

    def _weight(self, shaft: Shaft) -> float:
        return self.bar.section.polar_moment / shaft.section.polar_moment

    @cached_property
    def active_length(self) -> float:
        """Σ l_i·J/J_i: the length of plain bar that has the spring's rate."""
        return sum(shaft.active_length * self._weight(shaft) for shaft in self.shafts)

    @property
    def rigidity(self) -> float:
        """G·J of the bar's body."""
        return self.steel.shear_modulus * self.bar.section.polar_moment

    @property
    def stiffness(self) -> float:
        """C_T = G·J/l, per radian."""
        return self.rigidity / self.active_length

    @property
    def end_share(self) -> float:
        """The share of the twist that is in the transitions and heads."""
        return 1 - sum(shaft.body_length * self._weight(shaft) for shaft in self.shafts) / self.active_length

    @cached_property
    def mass(self) -> float:
        return self.steel.density * sum(shaft.volume for shaft in self.shafts)

    @property
    def energy_at_allowable(self) -> float:
        """U = Στ²(1 + k²)V/(4G), with k = b/d: what the steel would store if all of it were body, at the allowable."""
        return sum(
            shaft.allowable_shear**2 * (1 + (shaft.section.bore / shaft.section.diameter) ** 2) * shaft.volume
            for shaft in self.shafts
        ) / (4 * self.steel.shear_modulus)

    @property
    def buckling_torque(self) -> float:
        return min(shaft.buckling_torque(self.steel) for shaft in self.shafts)

    @property
    def strength(self) -> float:
        """The torque at which the first point reaches its allowable shear."""
        return min(shaft.allowable_shear / max(shaft.fillet_stress, shaft.tooth_stress) for shaft in self.shafts)

    def capacity(self, buckling_safety: float) -> float:
        """The greatest torque that both strength and buckling allow."""
        return min(self.strength, self.buckling_torque / buckling_safety)

    def with_overall_length(self, length: float) -> "Spring":
        extra = length - self.bar.overall_length
        return Spring(self.bar.lengthened(extra), self.tube and self.tube.lengthened(extra), self.steel)

    def with_active_length(self, length: float) -> "Spring":
        extra = (length - self.active_length) / sum(map(self._weight, self.shafts))
        return self.with_overall_length(self.bar.overall_length + extra)

    def stiffness_range(self, tolerance: float) -> tuple[float, float]:
        """With every diameter off by ``tolerance`` one way, and every bore the other."""

        def stiffness(error: float) -> float:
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
        limits, shafts = (-tolerance, tolerance), self.shafts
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
    """Across the anchor, the coupling and the arm's hub."""
    return round_up(_HUB_RATIO * max(max(shaft.passage, shaft.end_b.tip_diameter) for shaft in spring.shafts), 1)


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
        """Wheels that would overlap stand in two rows."""
        return 2 if self.spacing and self.spacing < 2 * self.wheel_radius + self.approach else 1


def running_gear(spec: TorsionBarSpec, spring: Spring, approach: float) -> RunningGear:
    arm, hub = spec.geometry.arm_length or 0.0, hub_diameter(spring)
    if arm <= hub / 2:
        raise BoundError(
            "geometry.arm_length", f"{arm:g} mm ends inside the arm's own hub.", otherwise="use a thinner bar"
        )
    radius = spec.wheel_radius or max(_WHEEL_RATIO * arm, LEAST_SPAN)
    eye, axle = round_up(_EYE_RATIO * hub, 1), round_up(min(_AXLE_RATIO * hub, radius), 1)
    positions = spec.vehicle.positions if spec.vehicle else ()
    spacing = min((front - rear for front, rear in pairwise(positions)), default=None)
    return RunningGear(hub, eye, axle, radius, spec.geometry.wheel_width or _WIDTH_RATIO * radius, spacing, approach)
