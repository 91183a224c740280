"""What the spec asks of the spring, whatever its size. In mm, N, MPa and radians; stiffness is torque per radian."""

from dataclasses import dataclass
from math import cos, degrees, inf, pi, radians, sin

import numpy as np

from springcad.calc.cures import BoundError
from springcad.calc.materials import BAR_SHEAR, PRESET_BAR_SHEAR, VON_MISES, Steel, resolve_steel
from springcad.calc.numerics import bisect
from springcad.calc.stock import Sizes, resolve_stock
from springcad.calc.stress import StressKind
from springcad.calc.torsion_bar.mechanics import (
    Linkage,
    TorqueLoading,
    WheelLoading,
    angle_of_drop,
    static_loads,
    static_torque,
    tangent_rate,
)
from springcad.calc.torsion_bar.shape.section import Section
from springcad.calc.torsion_bar.shape.shaft import Spring
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least
from springcad.spec.torsion_bar import TRAVELS, TorsionBarSpec

DEFAULT_BAND = (0.8, 2.0)
"""The band for a vehicle's bounce and pitch, in Hz, from Dushchenko and Agapov (2014)."""

BUMP_SHARE = 0.7
"""The default bump travel over the ground clearance: the low end of Dushchenko and Agapov's 0.7 to 0.8."""

HIGHEST_ARM = radians(-60)
"""The arm's angle at which a bump travel that follows from the stress ends at the latest. Our own choice."""

_LEAST_STATIC_TWIST = radians(0.1)
"""The least twist between the free arm and the arm at rest. Any less asks for a rigid bar. Our own choice."""

_THINNEST_BAR = 3.0
"""The least diameter that a spec may give, in mm."""

_WIDEST_BORE = 0.96
"""The greatest bore over the diameter, which leaves a wall of 2 % of it. Our own choice."""

SAFE_BORE = 0.95998
"""The greatest bore ratio that sizing uses. It is just under the limit, so that round-off cannot pass that."""

_ANGLE_POINTS = 200
"""The points in the scan for the softest arm angle, which so lie under 1° apart."""


def checked_section(diameter: float, bore: float, key: str) -> Section:
    """A round section. One with too thin a wall is refused under ``key``."""
    if bore > diameter * _WIDEST_BORE:
        cause = f"a bore of {bore:.4g} mm leaves too little wall in a diameter of {diameter:.4g} mm."
        raise BoundError(key, cause, low=key.endswith("diameter"))
    return Section(diameter, bore)


@dataclass(frozen=True)
class _BarStock:
    """The steel and the sections that a spec allows, which every duty has."""

    spec: TorsionBarSpec
    steel: Steel
    stock: Sizes
    shear_yield: float
    """The yield strength in shear, for presetting."""
    unpreset_shear: float
    """The shear that the steel is trusted with where presetting gains nothing, as in a thin wall."""

    @property
    def thinnest(self) -> float:
        """The least diameter that leaves a wall round the bore."""
        return max(_THINNEST_BAR, (self.spec.geometry.bore or 0) / SAFE_BORE)

    def governing_springs(self, spring: Spring, diameter: float | None = None) -> list[Spring]:
        """The springs that sizing and the checks go by. A tube on its own needs its bar's ``diameter``."""
        if self.spec.limits.basis == "nominal":
            return [spring]
        return spring.corners(ground_tolerance(self.spec, diameter or spring.bar.section.diameter))

    def section(self, diameter: float) -> Section:
        """The section of that diameter, with the spec's bore or bore ratio."""
        given = self.spec.geometry
        if given.bore_ratio:
            return checked_section(diameter, given.bore_ratio * diameter, "geometry.bore_ratio")
        return checked_section(diameter, given.bore or 0.0, "geometry.bore")

    def allowable(self, section: Section) -> float:
        """The bar's allowable shear: the spec's own, or else the default less what a tube cannot gain."""
        is_given = self.spec.material.allowable_shear or self.spec.material.allowable_stress
        return self.steel.allowable_shear if is_given else self.allowable_in_tube(section)

    def allowable_in_tube(self, section: Section) -> float:
        """The allowable shear in a tube, which gains less from presetting than a solid bar does.

        It is τ₀ + 3·(M_plastic/M_yield − 1)·(τ_solid − τ₀), where τ₀ is ``unpreset_shear``.
        That scaling by plastic reserve is our own.
        """
        solid = self.steel.allowable_shear
        gained = max(solid - self.unpreset_shear, 0.0) if self.steel.preset and section.bore else 0.0
        return solid - gained * (1 - 3 * (section.plastic_gain() - 1))

    def two_shaft_allowable(self, section: Section) -> float:
        """The allowable shear in the tube round a bar: the spec's, within any allowable stress, or else the default."""
        given = self.spec.limits.tube_shear
        if not given:
            return self.allowable_in_tube(section)
        return min(given, (self.spec.material.allowable_stress or inf) / VON_MISES)


@dataclass(frozen=True)
class TorqueDuty(_BarStock):
    """The duty of a bar alone, under a given torque."""

    torque: float
    follows_stress = False

    @property
    def target(self) -> float | None:
        """The stiffness that the spec asks for."""
        load = self.spec.load
        if load.twist:
            return self.torque / radians(load.twist)
        return degrees(load.torsional_rate) if load.torsional_rate else None

    @property
    def is_exact(self) -> bool:
        """Whether a free length is cut to the target itself, and not to the light end of its tolerance."""
        return bool(self.spec.load.twist)

    @property
    def typical_torque(self) -> float:
        """The torque that centres a search, which here is the duty's own."""
        return self.torque

    def loading(self, stiffness: float, strength: float = inf) -> TorqueLoading:
        """How the duty loads a bar of that stiffness. Only a wheel's travel depends on the ``strength``."""
        return TorqueLoading(stiffness, self.torque, self.spec.load.static_torque)


@dataclass(frozen=True)
class WheelDuty(_BarStock):
    """The duty of one wheel or of a vehicle. At least one of the two angles is known, in radians."""

    static_loads: tuple[float, ...]
    arm: float
    arm_angle: float | None
    free_angle: float | None
    bump_travel: float | None
    band: tuple[float, float] | None

    @property
    def static_load(self) -> float:
        """The load at rest on the most heavily loaded wheel."""
        return max(self.static_loads)

    @property
    def follows_stress(self) -> bool:
        """Whether the bump travel is whatever the allowable shear permits."""
        return self.bump_travel is None and not self.spec.load.max

    @property
    def is_exact(self) -> bool:
        """Whether both arm angles are known, which fixes the stiffness exactly."""
        return self.arm_angle is not None and self.free_angle is not None

    @property
    def typical_torque(self) -> float:
        """A torque of the right size, 2·N·R, which only centres a search."""
        return 2 * self.static_load * self.arm

    @property
    def target(self) -> float | None:
        """The stiffness that the spec asks for, if any.

        C_T = M_s/(α − β) from the two angles, or else C·(R·cos β)² + N·R·sin β from the tangent wheel rate C.
        """
        rate = self.spec.load.wheel_rate
        angle = self.arm_angle
        if angle is not None and self.free_angle is not None:
            return static_torque(self.static_load, self.arm, angle) / (self.free_angle - angle)
        if not rate:
            return None
        angle = self._angle_for_rate(rate, self.free_angle or 0.0) if angle is None else angle
        stiffness = rate * (self.arm * cos(angle)) ** 2 + self.static_load * self.arm * sin(angle)
        if stiffness <= 0:
            raise BoundError(
                "load.wheel_rate", "is too low for an arm that points upward.", otherwise="use a lower arm"
            )
        return stiffness

    def _angle_for_rate(self, rate: float, free: float) -> float:
        """The angle at rest that gives ``rate`` to an arm hanging at ``free``: the one with less sag, of two."""

        def rate_at(angle: float) -> float:
            """The tangent wheel rate with the bar that lets the arm rest at that angle."""
            stiffness = static_torque(self.static_load, self.arm, angle) / (free - angle)
            return tangent_rate(stiffness, self.static_load, self.arm, angle)

        softest = min(np.linspace(-pi / 2, free, _ANGLE_POINTS)[1:-1].tolist(), key=rate_at)
        if rate_at(softest) > rate:
            cause = "is lower than any bar gives with this arm and geometry.free_arm_angle."
            raise BoundError("load.wheel_rate", cause, otherwise="leave the angle out")
        return bisect(lambda angle: rate_at(angle) <= rate, softest, free)

    def loading(self, stiffness: float, strength: float = inf) -> WheelLoading:
        """How the duty loads a bar of that stiffness.

        ``strength`` is the torque that ends the travel where the spec sets no end.
        """
        if self.arm_angle is None:
            linkage = Linkage(self.arm, stiffness, self.free_angle or 0.0)
            angle = linkage.free_angle - linkage.twist(self.static_load)
        else:
            angle = self.arm_angle
            linkage = Linkage(self.arm, stiffness, angle + static_torque(self.static_load, self.arm, angle) / stiffness)
        free = linkage.free_angle
        travel = self.bump_travel
        if self.spec.load.max:
            raised = free - linkage.twist(self.spec.load.max)
        else:
            if travel is None:
                spare = self.arm * (sin(angle) - sin(max(free - strength / stiffness, HIGHEST_ARM)))
                travel = min(max(spare, TRAVELS[0]), TRAVELS[1])
            raised = angle_of_drop(self.arm * sin(angle) - travel, self.arm, "the bump travel", "less travel")
        return WheelLoading(self.arm, stiffness, free, angle, free - raised, self.static_loads, self.spec.vehicle)


def _arm_angle(spec: TorsionBarSpec, arm: float) -> float | None:
    """The arm's angle at rest: the spec's, or from sin β = (height of the bar's axis − wheel radius)/R, or level.

    None where it follows from the free angle and the stiffness.
    """
    geometry = spec.geometry
    vehicle = spec.vehicle
    if geometry.arm_angle is not None:
        return radians(geometry.arm_angle)
    height = geometry.ride_height
    if vehicle and vehicle.ground_clearance:
        height = vehicle.ground_clearance + (vehicle.bar_height or 0.0)
    if not (height and spec.wheel_radius):
        return 0.0 if geometry.free_arm_angle is None else None
    drop = height - spec.wheel_radius
    try:
        return angle_of_drop(drop, arm, "the ride height", f"{'less' if drop > 0 else 'more'} vehicle.ground_clearance")
    except BoundError as error:
        if not geometry.ride_height:
            raise
        raise BoundError("geometry.ride_height", error.cause, low=drop < 0, otherwise="use a longer arm") from None


def _bump_travel(spec: TorsionBarSpec, has_target: bool) -> float | None:
    """The bump travel: the spec's, or a share of the ground clearance. None where a load or the stress ends it."""
    if spec.load.bump_travel or spec.load.max or spec.has_length or (spec.geometry.diameter and has_target):
        return spec.load.bump_travel
    if spec.vehicle and spec.vehicle.ground_clearance:
        return BUMP_SHARE * spec.vehicle.ground_clearance
    raise SpecError("load.bump_travel", "is missing. Give it, or load.max, or the bar's diameter or length.")


def _unpreset_shear(spec: TorsionBarSpec, steel: Steel) -> float:
    """The shear that the steel bears without presetting, at its grade's listed temper.

    It is the spec's shear yield; or yield/√3, or a plain bar's allowable if higher; or a share of the allowable.
    """
    if spec.presetting and spec.presetting.shear_yield:
        return spec.presetting.shear_yield
    if not steel.yield_strength:
        return steel.allowable_shear * (BAR_SHEAR / PRESET_BAR_SHEAR if steel.preset else 1)
    material = spec.material.model_copy(update={"preset": False, "allowable_shear": None, "allowable_stress": None})
    plain = resolve_steel(material, StressKind.SHEAR)
    return max(plain.least_yield / VON_MISES, plain.allowable_shear)


def _shear_yield(spec: TorsionBarSpec, steel: Steel) -> float:
    """The yield strength in shear: the spec's, or else the greater of the unpreset shear and yield/√3 as tempered."""
    given = spec.presetting and spec.presetting.shear_yield
    return given or max(_unpreset_shear(spec, steel), (steel.yield_strength or 0.0) / VON_MISES)


BarDuty = TorqueDuty | WheelDuty
"""The duty of any torsion bar."""


def duty_of(spec: TorsionBarSpec) -> BarDuty:
    """The duty that a spec states. Raises SpecError where it is incomplete or its keys disagree."""
    steel = resolve_steel(spec.material, StressKind.SHEAR)
    arm = spec.geometry.arm_length or 0.0
    shared = spec, steel, resolve_stock(spec.stock).diameters, _shear_yield(spec, steel), _unpreset_shear(spec, steel)
    if spec.load.torque:
        return TorqueDuty(*shared, spec.load.torque)
    loads = static_loads(spec.vehicle) if spec.vehicle else (spec.load.static or 0.0,)
    angle = _arm_angle(spec, arm)
    free = None if spec.geometry.free_arm_angle is None else radians(spec.geometry.free_arm_angle)
    band = spec.limits.frequency or (DEFAULT_BAND if spec.vehicle else None)
    has_both = angle is not None and free is not None
    if angle is not None and free is not None and free < angle + _LEAST_STATIC_TWIST:
        cure = use_at_least(degrees(angle + 2 * _LEAST_STATIC_TWIST), "deg")
        raise SpecError("geometry.free_arm_angle", f"must be more than the {degrees(angle):.4g}° at rest. {cure}.")
    if not (spec.load.wheel_rate or has_both or band or spec.has_length):
        raise SpecError("load.wheel_rate", "is missing. Give it, or limits.frequency, or geometry.active_length.")
    if spec.load.max and spec.load.max <= max(loads):
        cure = use_at_least(max(loads) + 1, "N")
        raise SpecError("load.max", f"must be above the static load of {max(loads):.0f} N on the wheel. {cure}.")
    bump_travel = _bump_travel(spec, has_target=bool(spec.load.wheel_rate) or has_both)
    return WheelDuty(
        *shared, static_loads=loads, arm=arm, arm_angle=angle, free_angle=free, bump_travel=bump_travel, band=band
    )
