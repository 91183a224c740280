"""From a checked spring to the design that is reported."""

from dataclasses import asdict, dataclass
from math import degrees, lcm, radians
from typing import Any

from springcad.calc.records import measured
from springcad.calc.results import Design, Performance, WorstCase
from springcad.calc.torsion_bar.checks import at_corners
from springcad.calc.torsion_bar.classic import PublishedMethod
from springcad.calc.torsion_bar.duty import BarDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import Presetting, core_ratio, preset
from springcad.calc.torsion_bar.results.warnings import warnings_of
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.spec.torsion_bar import Layout, TorsionBarSpec

_CURVE_STEPS = 60  # Enough for a smooth plot.
_DECIMALS = 9  # Drops round-off, so that a given dimension reads as it was given.


@dataclass(frozen=True, kw_only=True)
class ShaftDimensions:
    """A pair holds end A's value, then end B's. For a hexagon or square, roots and teeth are its flats."""

    diameter: float = measured("mm")
    """Outside the body."""
    bore: float = measured("mm")
    """Of the hole through it, or 0."""
    overall_length: float = measured("mm")
    """Over the heads."""
    body_length: float = measured("mm")
    """Of the plain part between the transitions."""
    transition_radius: float = measured("mm")
    """Of the arc from the body to each head."""
    head_length: float = measured("mm")
    """Of the full teeth on each head."""
    heads: tuple[str, str]
    """The designations of end A and end B."""
    root_diameters: tuple[float, float] = measured("mm")
    """At the roots of the teeth, or across the flats, for end A and end B."""
    tip_diameters: tuple[float, float] = measured("mm")
    """Over the teeth or the corners, for end A and end B."""
    teeth: tuple[int, int] = measured("")
    """How many teeth or flats end A and end B have."""


@dataclass(frozen=True, kw_only=True)
class BarDimensions(ShaftDimensions):
    """The bar, its arm, and any tube round it."""

    active_length: float = measured("mm")
    """The length of plain bar, of this diameter and bore, that has the same rate."""
    arm_length: float | None = measured("mm")
    """From the bar's axis to the wheel's."""
    arm_angle: float | None = measured("deg")
    """The arm's angle below level at rest."""
    free_arm_angle: float | None = measured("deg")
    """Its angle below level with no load, at the most heavily loaded station."""
    free_arm_angles: tuple[float, ...] | None = measured("deg")
    """That angle at each station of a vehicle's side, front first."""
    vernier_step: float = measured("deg")
    """The finest change of the arm's angle that indexing both heads gives."""
    layout: Layout | None
    """How the bars lie in the hull: coaxial, staggered or two_shaft."""
    tube: ShaftDimensions | None
    """The tube of the two-shaft layout."""


@dataclass(frozen=True, kw_only=True)
class WheelWorstCase(WorstCase):
    """A bar buckles under a torque."""

    buckling_load: float | None = measured("N·mm")


@dataclass(frozen=True, kw_only=True)
class TorqueWorstCase(WheelWorstCase):
    """A bar alone."""

    deflection: float = measured("deg")


@dataclass(frozen=True, kw_only=True)
class BarPerformance(Performance):
    """That of one station: in a vehicle, the most heavily loaded."""

    torsional_rate: float = measured("N·mm/deg")
    """Torque for each degree of twist."""
    max_torque: float = measured("N·mm")
    """Under the greatest load."""
    max_twist: float = measured("deg")
    """From the free state to the greatest load."""
    body_stress: float = measured("MPa")
    """The shear in the bar's plain body, under the greatest torque."""
    fillet_stress: float = measured("MPa")
    """The greatest shear at a transition or a neck, in bar or tube."""
    tooth_stress: float = measured("MPa")
    """The greatest shear at the roots of the teeth or on the flats, in bar or tube."""
    flank_pressure: float = measured("MPa")
    """The greatest on any head, with all its teeth bearing alike. Design the hubs by it."""
    end_share: float = measured("")
    """The share of the twist that is in the transitions and heads."""
    presetting: Presetting | None
    """How the bar is preset, with ``material.preset``."""
    tube_presetting: Presetting | None
    """The same for the tube of the two-shaft layout."""
    worst_case: WorstCase


@dataclass(frozen=True, kw_only=True)
class WheelPerformance(BarPerformance):
    """A bar with an arm, whose load and deflection are the wheel's."""

    max_load: float = measured("N")
    """On the wheel at full bump."""
    static_loads: tuple[float, ...] = measured("N")
    """On each wheel of one side at rest, front first."""
    static_travel: float = measured("mm")
    """The wheel's rise from the free state to rest."""
    bump_travel: float = measured("mm")
    """Its rise from rest to full bump."""
    bounce_frequency: float = measured("Hz")
    """Of the sprung mass on the tangent rates."""
    pitch_frequency: float | None = measured("Hz")
    """Of a vehicle whose ``pitch_inertia`` is given."""


@dataclass(frozen=True, kw_only=True)
class TorquePerformance(BarPerformance):
    """A bar alone, whose load is a torque and whose deflection is a twist."""

    deflection: float = measured("deg")
    """The twist under the greatest torque."""
    rate: float = measured("N·mm/deg")
    """Torque for each degree of twist."""
    rate_range: tuple[float, float] = measured("N·mm/deg")


BarDesign = Design[TorsionBarSpec, BarDimensions, BarMechanics]


def _shaft_dimensions(shaft: Shaft) -> ShaftDimensions:
    first, second = shaft.end_a.profile, shaft.end_b.profile
    return ShaftDimensions(
        diameter=shaft.section.diameter,
        bore=shaft.section.bore,
        overall_length=round(shaft.overall_length, _DECIMALS),
        body_length=shaft.body_length,
        transition_radius=shaft.end_a.transition_radius,
        head_length=shaft.end_a.length,
        heads=(first.designation, second.designation),
        root_diameters=(first.root_diameter, second.root_diameter),
        tip_diameters=(first.tip_diameter, second.tip_diameter),
        teeth=(first.teeth, second.teeth),
    )


def _dimensions(spec: TorsionBarSpec, mechanics: BarMechanics) -> BarDimensions:
    spring = mechanics.spring
    wheel = mechanics.loading if isinstance(mechanics.loading, WheelLoading) else None
    return BarDimensions(
        **asdict(_shaft_dimensions(spring.bar)),
        active_length=round(spring.active_length, _DECIMALS),
        arm_length=spec.geometry.arm_length,
        arm_angle=round(degrees(wheel.arm_angle), _DECIMALS) if wheel else None,
        free_arm_angle=round(degrees(wheel.free_angle), _DECIMALS) if wheel else None,
        free_arm_angles=tuple(map(degrees, wheel.arm_angles(0.0))) if wheel and spec.vehicle else None,
        vernier_step=360 / lcm(*(head.profile.teeth for head in spring.bar.heads)),
        layout=mechanics.layout,
        tube=_shaft_dimensions(spring.tube) if spring.tube else None,
    )


def _worst_case(corners: list[BarMechanics]) -> WorstCase:
    record = WheelWorstCase if isinstance(corners[0].loading, WheelLoading) else TorqueWorstCase
    return record(
        max_stress=max(corner.max_stress for corner in corners),
        deflection=max(corner.loading.point(corner.loading.max_twist)[0] for corner in corners),
        buckling_load=min(corner.spring.buckling_torque for corner in corners),
    )


def _performance(
    duty: BarDuty, mechanics: BarMechanics, settings: list[Presetting], corners: list[BarMechanics]
) -> BarPerformance:
    spring, loading, torque = mechanics.spring, mechanics.loading, mechanics.max_torque
    fillet = torque * max(shaft.fillet_stress for shaft in spring.shafts)
    tooth = torque * max(shaft.tooth_stress for shaft in spring.shafts)
    softest, stiffest = spring.stiffness_range(ground_tolerance(duty.spec, spring.bar.section.diameter))
    points = [loading.point(loading.max_twist * step / _CURVE_STEPS) for step in range(_CURVE_STEPS + 1)]
    curve = (*points[:-1], (points[-1][0], mechanics.max_load))
    shared: dict[str, Any] = {
        "deflection": curve[-1][0],
        "max_stress": mechanics.max_stress,
        "rate": loading.rate_at(spring.stiffness),
        "rate_range": (loading.rate_at(softest), loading.rate_at(stiffest)),
        "mass": spring.mass,
        "energy": torque * loading.max_twist / 2,
        "material_use": torque * loading.max_twist / 2 / spring.energy_at_allowable,
        "curve": curve,
        "torsional_rate": radians(spring.stiffness),
        "max_torque": torque,
        "max_twist": degrees(loading.max_twist),
        "body_stress": torque / spring.bar.section.modulus,
        "fillet_stress": fillet,
        "tooth_stress": tooth,
        "flank_pressure": torque * max(head.flank_pressure for shaft in spring.shafts for head in shaft.heads),
        "end_share": spring.end_share,
        "presetting": settings[0] if settings else None,
        "tube_presetting": settings[1] if settings and spring.tube else None,
        "worst_case": _worst_case(corners),
    }
    if not isinstance(loading, WheelLoading):
        return TorquePerformance(**shared)
    return WheelPerformance(
        **shared,
        max_load=loading.max_load,
        static_loads=loading.static_loads,
        static_travel=loading.static_travel,
        bump_travel=loading.bump_travel,
        bounce_frequency=loading.frequencies[0],
        pitch_frequency=loading.frequencies[1],
    )


def describe(duty: BarDuty, mechanics: BarMechanics) -> BarDesign:
    spring = mechanics.spring
    classic = PublishedMethod(duty).values(spring.bar.section.diameter, spring.active_length)
    core, corners = core_ratio(duty, spring.bar), at_corners(duty, mechanics)
    settings = [preset(duty, shaft, core) for shaft in spring.shafts if duty.steel.preset]
    performance = _performance(duty, mechanics, settings, corners)
    return Design(
        spec=duty.spec,
        dimensions=_dimensions(duty.spec, mechanics),
        classic=classic,
        performance=performance,
        checks=mechanics.checks,
        warnings=warnings_of(duty, mechanics, classic, settings, performance.worst_case),
        steel=duty.steel,
        load_type=mechanics.loading.load_type,
        mechanics=mechanics,
        swept_cases={"softest": corners[0]} if duty.spec.limits.basis == "worst_case" else {},
    )
