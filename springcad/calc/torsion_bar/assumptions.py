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

_DECIMALS = 10
"""Decimals that are kept of a travel. That drops round-off, which could take it past the range that a spec may give."""


def _heads(design: BarDesign) -> Iterator[Assumption]:
    """The heads whose sizes were chosen. A key that names only a form is given, and yet its size is assumed."""
    spec = design.spec
    size = design.dimensions
    reason = "the least that are stronger than the body"
    # The forms whose size another key gives.
    keyed: set[str] = set()
    if spec.geometry.head_diameter:
        keyed = {SERRATION, *SIDES}
    elif spec.geometry.teeth:
        keyed = {SERRATION}
    if any(not name.size and name.form not in keyed for name in spec.heads):
        ends = zip(spec.heads, size.heads, strict=True)
        heads = tuple(name.form if name.form in keyed and not name.size else chosen for name, chosen in ends)
        yield Assumption("geometry.head", heads, reason)
    if size.tube and not all(name.size for name in spec.tube_heads):
        yield Assumption("geometry.tube_head", size.tube.heads, reason)


def _sizes(design: BarDesign) -> Iterator[Assumption]:
    """The dimensions of the bar and its tube, each with its reason for a spec that leaves it out."""
    spec = design.spec
    size = design.dimensions
    reason = "by the published method" if spec.method == "classic" else "sized for the duty"
    yield Assumption("geometry.diameter", size.diameter, reason)
    if not spec.has_length:
        yield Assumption("geometry.overall_length", size.overall_length, "cut for the rate")
    if spec.given("geometry.head_diameter", "geometry.teeth") and spec.heads[0] == HeadName(SERRATION):
        yield Assumption("geometry.head_diameter", size.root_diameters[0], "stronger than the body")
        yield Assumption("geometry.teeth", size.teeth[0], "by the head's size")
    yield Assumption("geometry.head_length", size.head_length, "in proportion to the body")
    yield Assumption("geometry.transition_radius", size.transition_radius, "in proportion to the body")
    if size.layout and not spec.layout:
        yield Assumption("geometry.layout", size.layout, "the simplest that fits")
    if not spec.vehicle:
        yield Assumption("geometry.hand", "left", "the default")
    tube = size.tube
    if tube:
        yield Assumption("geometry.tube_diameter", tube.diameter, "sized for the torque")
        yield Assumption("geometry.tube_bore", tube.bore, "just passes the bar")
        yield Assumption("geometry.tube_head_length", tube.head_length, "in proportion to the tube")
        yield Assumption("geometry.tube_transition_radius", tube.transition_radius, "in proportion to the tube")


def _strengths(duty: BarDuty, mechanics: BarMechanics) -> Iterator[Assumption]:
    """The allowable shears and the presetting, each with its reason for a spec that leaves it out."""
    bar = mechanics.spring.bar
    tube = mechanics.spring.tube
    thin_wall = "a solid bar's, less what a thin wall cannot gain from presetting"
    if bar.allowable_shear != duty.steel.allowable_shear:
        yield Assumption("material.allowable_shear", bar.allowable_shear, thin_wall)
    if tube:
        yield Assumption("limits.tube_shear", tube.allowable_shear, thin_wall if duty.steel.preset else "the bar's")
    if duty.steel.preset:
        source = "the steel's yield" if duty.steel.yield_strength else "the allowable shear"
        yield Assumption("presetting.shear_yield", duty.shear_yield, f"from {source}")
        if not duty.spec.given("presetting.torque"):
            yield Assumption("presetting.core_ratio", CORE_RATIO, "the default")


def _ride(duty: BarDuty, mechanics: BarMechanics, loading: WheelLoading) -> Iterator[Assumption]:
    """The travel, the arm and the wheel, each with its reason for a spec that leaves it out."""
    spec = duty.spec
    geometry = duty.spec.geometry
    vehicle = duty.spec.vehicle
    if not (spec.load.bump_travel or spec.load.max):
        usual = f"{BUMP_SHARE} of the ground clearance"
        reason = "as far as the allowable shear and the ground permit" if duty.follows_stress else usual
        yield Assumption("load.bump_travel", round(loading.bump_travel, _DECIMALS), reason)
    if vehicle and vehicle.ground_clearance:
        if geometry.arm_angle is None:
            yield Assumption("vehicle.bar_height", 0.0, "the bar's axis at the hull's floor")
    elif geometry.free_arm_angle is None and not geometry.ride_height:
        yield Assumption("geometry.arm_angle", 0.0, "the arm rests level")
    if vehicle:
        yield Assumption("limits.frequency", DEFAULT_BAND, "the published band for a vehicle")
    gear = running_gear(spec, mechanics.spring, loading)
    if not spec.wheel_radius:
        reason = "for the ground clearance" if vehicle and vehicle.ground_clearance else "in proportion to the arm"
        yield Assumption("geometry.wheel_radius", gear.wheel_radius, reason)
    yield Assumption("geometry.wheel_width", gear.wheel_width, "in proportion to the wheel")


def with_assumptions(duty: BarDuty, design: BarDesign) -> BarDesign:
    """The design with its assumptions, and the keys of its as-built spec.

    That spec gives the length over the heads, which no better model of their twist can move.
    """
    mechanics = design.mechanics
    entries = [*_sizes(design), *_strengths(duty, mechanics)]
    if isinstance(mechanics.loading, WheelLoading):
        entries += _ride(duty, mechanics, mechanics.loading)
    size = design.dimensions
    tolerance = ground_tolerance(duty.spec, design.dimensions.diameter)
    entries.append(Assumption("stock.diameter_tolerance", tolerance, "what grinding holds"))
    fixed: dict[str, Any] = {"geometry.overall_length": size.overall_length, "geometry.head": size.heads}
    fixed |= dict.fromkeys(("geometry.active_length", "geometry.head_diameter", "geometry.teeth"))
    fixed |= {"stock": {"diameter_tolerance": tolerance}}
    if not mechanics.spring.tube:
        fixed["limits.tube_shear"] = None
    assumptions = [entry for entry in entries if not duty.spec.given(entry.key)]
    return replace(design, assumptions=(*assumptions, *_heads(design)), as_built_keys=fixed)
