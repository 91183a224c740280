"""What was sized or taken by default, as the spec's keys that would fix it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from springcad.calc.results import Assumption
from springcad.calc.torsion_bar.duty import BUMP_SHARE, DEFAULT_BAND, BarDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import CORE_RATIO
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.shaft import running_gear
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.spec.heads import SERRATION, SIDES, HeadName

_Entry = tuple[str, Any, str]
_DECIMALS = 10  # Drops round-off, which could take a travel past the range that a spec may give.


def _heads(design: BarDesign) -> Iterator[Assumption]:
    """A key that names only a form is given, and yet its size is assumed."""
    spec, size, reason = design.spec, design.dimensions, "the least that are stronger than the body"
    keyed = {SERRATION, *SIDES} if spec.geometry.head_diameter else {SERRATION} if spec.geometry.teeth else set()
    if any(not name.size and name.form not in keyed for name in spec.heads):
        ends = zip(spec.heads, size.heads, strict=True)
        heads = tuple(name.form if name.form in keyed and not name.size else chosen for name, chosen in ends)
        yield Assumption("geometry.head", heads, reason)
    if size.tube and not all(name.size for name in spec.tube_heads):
        yield Assumption("geometry.tube_head", size.tube.heads, reason)


def _sizes(design: BarDesign) -> Iterator[_Entry]:
    spec, size = design.spec, design.dimensions
    reason = "by the published method" if spec.method == "classic" else "sized for the duty"
    yield "geometry.diameter", size.diameter, reason
    if not spec.has_length:
        yield "geometry.overall_length", size.overall_length, "cut for the rate"
    if spec.given("geometry.head_diameter", "geometry.teeth") and spec.heads[0] == HeadName(SERRATION):
        yield "geometry.head_diameter", size.root_diameters[0], "stronger than the body"
        yield "geometry.teeth", size.teeth[0], "by the head's size"
    yield "geometry.head_length", size.head_length, "in proportion to the body"
    yield "geometry.transition_radius", size.transition_radius, "in proportion to the body"
    if size.layout and not spec.layout:
        yield "geometry.layout", size.layout, "the simplest that fits"
    if not spec.vehicle:
        yield "geometry.hand", "left", "the default"
    if tube := size.tube:
        yield "geometry.tube_diameter", tube.diameter, "sized for the torque"
        yield "geometry.tube_bore", tube.bore, "just passes the bar"
        yield "geometry.tube_head_length", tube.head_length, "in proportion to the tube"
        yield "geometry.tube_transition_radius", tube.transition_radius, "in proportion to the tube"


def _strengths(duty: BarDuty, mechanics: BarMechanics) -> Iterator[_Entry]:
    bar, tube = mechanics.spring.bar, mechanics.spring.tube
    thin_wall = "a solid bar's, less what a thin wall cannot gain from presetting"
    if bar.allowable_shear != duty.steel.allowable_shear:
        yield "material.allowable_shear", bar.allowable_shear, thin_wall
    if tube:
        yield "limits.tube_shear", tube.allowable_shear, thin_wall if duty.steel.preset else "the bar's"
    if duty.steel.preset:
        source = "the steel's yield" if duty.steel.yield_strength else "the allowable shear"
        yield "presetting.shear_yield", duty.shear_yield, f"from {source}"
        if not duty.spec.given("presetting.torque"):
            yield "presetting.core_ratio", CORE_RATIO, "the default"


def _ride(duty: BarDuty, mechanics: BarMechanics, loading: WheelLoading) -> Iterator[_Entry]:
    spec, geometry, vehicle = duty.spec, duty.spec.geometry, duty.spec.vehicle
    if not (spec.load.bump_travel or spec.load.max):
        usual = f"{BUMP_SHARE} of the ground clearance"
        reason = "as far as the allowable shear permits" if duty.follows_stress else usual
        yield "load.bump_travel", round(loading.bump_travel, _DECIMALS), reason
    if vehicle and vehicle.ground_clearance:
        if geometry.arm_angle is None:
            yield "vehicle.bar_height", 0.0, "the bar's axis at the hull's floor"
    elif geometry.free_arm_angle is None and not geometry.ride_height:
        yield "geometry.arm_angle", 0.0, "the arm rests level"
    if vehicle:
        yield "limits.frequency", DEFAULT_BAND, "the published band for a vehicle"
    gear = running_gear(spec, mechanics.spring, loading.approach)
    if not spec.wheel_radius:
        yield "geometry.wheel_radius", gear.wheel_radius, "in proportion to the arm"
    yield "geometry.wheel_width", gear.wheel_width, "in proportion to the wheel"


def with_assumptions(duty: BarDuty, design: BarDesign) -> BarDesign:
    """The as-built spec gives the length over the heads, which no better model of their twist can move."""
    mechanics = design.mechanics
    entries = [*_sizes(design), *_strengths(duty, mechanics)]
    if isinstance(mechanics.loading, WheelLoading):
        entries += _ride(duty, mechanics, mechanics.loading)
    size, tolerance = design.dimensions, ground_tolerance(duty.spec, design.dimensions.diameter)
    entries.append(("stock.diameter_tolerance", tolerance, "what grinding holds"))
    fixed: dict[str, Any] = {"geometry.overall_length": size.overall_length, "geometry.head": size.heads}
    fixed |= dict.fromkeys(("geometry.active_length", "geometry.head_diameter", "geometry.teeth"))
    fixed |= {"stock": {"diameter_tolerance": tolerance}}
    fixed |= {} if mechanics.spring.tube else {"limits.tube_shear": None}
    assumptions = [Assumption(*entry) for entry in entries if not duty.spec.given(entry[0])]
    return replace(design, assumptions=(*assumptions, *_heads(design)), as_built_keys=fixed)
