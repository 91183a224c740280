"""From a plate's main sizes to the whole plate: its profile, its web's depth, its tip and its eyes. In mm.

The method is fully stressed design by the stress ratio: the plate is analysed, each free height is scaled towards
one common stress, and that is repeated until nothing changes. An outer loop raises the tip and the eyes in the same
way, until they are not the weakest parts. The constants are all our own choice.
"""

from dataclasses import replace
from math import sqrt

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array, round_up
from springcad.calc.staple.duty import LEAST_SIZE, LEAST_WALL, StapleDuty
from springcad.calc.staple.mechanics.curved_bar import edge_factor, thickness_factor
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import FittedProfile, Plate, PlateShape, ShelfProfile, draw_plate
from springcad.errors import SpecError

SIZE_STEP = 0.1
"""The step, in mm, that a sized tip, eye wall or span is rounded up to."""

_DECIMALS = 6
"""Decimals that are kept of a size that is a sum of others, to drop its round-off."""

_MID_HEIGHT_DECIMALS = 2
"""Decimals of a millimetre that are kept of a sized change in the web's height."""

_CONVERGED = 2e-3
"""The relative change from one pass to the next at which a shape is final."""

_MOST_PASSES = 12
"""The most passes of each loop of shaping."""

_WATCHED_ANGLES = np.linspace(0.2, 1.4, 5)
"""The angles, in radians, at which a profile's change is measured. They are clear of the tip and the root."""

_LOAD_WEIGHT = 4
"""A load that follows from a travel must converge this many times closer than the shape."""

_MOST_LOAD_GROWTH = 2
"""The greatest factor by which the load grows in one pass."""

_LOAD_POWER = {1: 0.8, -1: 1.1}
"""The load goes about as the stress to this power, in compression (1) and in tension (−1)."""
_HEIGHT_PASSES = 4
"""Passes of h ← h·√(σ/σ₀) on one deformed shape. That converges fast, as σ goes nearly as 1/h²."""

_THINNEST = 1e-3
"""The least height in those passes, in mm, which keeps the stress finite on the load line."""

_HIGHEST = 1.5
"""The greatest height in those passes, over the root's."""

_CLEAR = 0.9
"""The share of a bound on the web's depth, the tip or the neck that is used, so that rounding cannot cross it."""

_EYE_SHARE = 0.75
"""The greatest share of the plate's stress that a sized eye works at. The ring's model is the coarser one."""

_EYE_RADIUS_PER_TIP = 0.75
"""The least outer radius of an eye on a curved shelf, over the tip's height. It leaves a rim for the fillets."""

_FIRST_WALL = 0.25
"""The first guess at an eye's wall, over the root's height."""

_FIRST_TIP = 0.28
"""The first guess at a straight shelf's tip, over the root's height."""

_NECK_ARM = 0.8
"""The arm, in diameters of the eye, for which a curved shelf's first tip is as stressed as its root."""

_WEAK = 1.005
"""The neck's stress over the rest of the plate's, above which the tip is raised."""

_OVERSHOOT = 1.02
"""The extra factor by which a tip or a wall grows, which saves a pass."""

_TIP_POWER = 1.5
"""A tip grows as its overstress to this power."""

_MOST_TIP_GROWTH = 1.3
"""The greatest factor by which a tip grows in one pass."""

_WALL_POWER = 0.6
"""An eye's wall grows as its overstress to this power."""

_MOST_WALL_GROWTH = 1.5
"""The greatest factor by which an eye's wall grows in one pass."""


def _equal_heights(mechanics: StapleMechanics, chosen: np.ndarray, curvature_radius: float, level_at: slice) -> Array:
    """Heights below a fixed outer edge that give the chosen sections one σ ∝ (6y·k/h + cos β)/h at the greatest load.

    That stress is the greatest which the sections ``level_at`` would have at the root's height.
    """
    sections = mechanics.sections
    state = mechanics.full_state
    thickness = mechanics.shape.thickness
    poisson_ratio = mechanics.duty.steel.poisson_ratio
    slope = np.cos(sections.heading + state.rotation)[chosen]
    outer_arm = state.centre.imag[chosen] + sections.height[chosen] / 2 * slope

    def stress(height: Array) -> Array:
        """The stress at the inner edge of sections of these heights, in proportion."""
        ratio = height / (2 * curvature_radius - height)
        factor = edge_factor(ratio) * thickness_factor(ratio, thickness / height, poisson_ratio)
        return np.abs(6 * (outer_arm - height / 2 * slope) * factor / height + slope) / height

    height = np.full(len(slope), mechanics.shape.height)
    level = stress(height)[level_at].max()
    for _ in range(_HEIGHT_PASSES):
        height = np.clip(height * np.sqrt(stress(height) / level), _THINNEST, _HIGHEST * mechanics.shape.height)
    return height


def _equal_profile(mechanics: StapleMechanics, shape: PlateShape) -> ShelfProfile:
    """The profile that gives a curved shelf equal stress, in its present deformed shape."""
    station = mechanics.sections.station
    chosen = station <= shape.web_start * (1 + ROUND_OFF)
    heights = _equal_heights(mechanics, chosen, shape.outer_radius, slice(None))
    return FittedProfile.through(shape, station[chosen] / shape.arm, np.maximum.accumulate(heights))


def _equal_mid_height(mechanics: StapleMechanics) -> float:
    """The web's height at mid-span that makes it as stressed there as at its ends."""
    shape = mechanics.shape
    chosen = mechanics.sections.station >= shape.web_start * (1 - ROUND_OFF)
    change = _equal_heights(mechanics, chosen, np.inf, slice(1))[-1] - shape.height
    most = _CLEAR * shape.web_leeway
    return shape.height + round(float(np.clip(change, -most, most)), _MID_HEIGHT_DECIMALS)


def _travel_load(mechanics: StapleMechanics) -> float:
    """A better guess at the load that reaches the dynamic deflection."""
    static = mechanics.duty.static_load
    travel = mechanics.travel.full - mechanics.travel.static
    if mechanics.closing_load:
        return mechanics.max_load
    wanted = (1 + _CONVERGED) * (mechanics.duty.spec.load.dynamic_deflection or 0)
    return static + (mechanics.max_load - static) * min(wanted / travel, _MOST_LOAD_GROWTH)


def _carried_load(mechanics: StapleMechanics) -> float:
    """A better guess at the load that brings the plate to the allowable stress."""
    if mechanics.closing_load and mechanics.max_stress < mechanics.duty.steel.allowable_stress:
        return mechanics.max_load
    growth = (mechanics.duty.steel.allowable_stress / mechanics.max_stress) ** _LOAD_POWER[mechanics.duty.sign]
    return (mechanics.closing_load or mechanics.max_load) * min(growth, _MOST_LOAD_GROWTH)


def _converged(duty: StapleDuty, shape: PlateShape, at_capacity: bool) -> StapleMechanics:
    """The mechanics of a shape, once all that depends on its deflection has stopped changing.

    The load is the duty's greatest, or with ``at_capacity`` the greatest that the shape can carry.
    """
    shape.require_sound(duty.arm_key)
    is_refined = duty.spec.method == "refined"
    shares = duty.given.shelf_profile
    profile: ShelfProfile | None = None
    if shares:
        profile = FittedProfile(shape, shares)
    elif shape.is_curved:
        profile = ShelfProfile(shape)
    linear_capacity = (
        duty.given.plates * duty.steel.allowable_stress * shape.thickness * shape.height**2 / (6 * shape.arm)
    )
    load = linear_capacity if at_capacity else duty.max_load
    for _ in range(_MOST_PASSES):
        mechanics = StapleMechanics(duty, draw_plate(shape, profile), load)
        changes = [0.0]
        if is_refined and duty.given.web == "equal_strength" and not duty.given.mid_height:
            shape = replace(shape, mid_height=_equal_mid_height(mechanics))
            changes.append(shape.mid_height / mechanics.shape.mid_height - 1)
        if is_refined and profile and not shares:
            last = profile
            profile = _equal_profile(mechanics, shape)
            change = np.abs(profile.height(_WATCHED_ANGLES) / last.height(_WATCHED_ANGLES) - 1).max()
            # The published profile is only the start, so the first pass never counts as converged.
            changes.append(change if isinstance(last, FittedProfile) else 1)
        if at_capacity:
            load = _carried_load(mechanics)
            changes.append(load / mechanics.max_load - 1)
        elif not duty.spec.load.max:
            load = _travel_load(mechanics)
            changes.append(_load_change(mechanics, load))
        if np.abs(changes).max() < _CONVERGED:
            break
    return mechanics


def _load_change(mechanics: StapleMechanics, load: float) -> float:
    """The weighted relative change from the last greatest load to this one, counted from the static load."""
    return _LOAD_WEIGHT * (load - mechanics.max_load) / (load - mechanics.duty.static_load)


def _under_duty(duty: StapleDuty, plate: Plate) -> StapleMechanics:
    """The mechanics of a finished plate under the duty's greatest load, or the load that reaches its travel."""
    load = duty.max_load
    for _ in range(_MOST_PASSES):
        mechanics = StapleMechanics(duty, plate, load)
        if duty.spec.load.max:
            break
        load = _travel_load(mechanics)
        if abs(_load_change(mechanics, load)) < _CONVERGED:
            break
    return mechanics


def outline_shape(duty: StapleDuty, span: float, thickness: float, height: float, arm: float, tip: float) -> PlateShape:
    """A shape with the spec's own details, and the least eye where it gives none."""
    given = duty.given
    tip = given.tip_height or min(max(tip, LEAST_SIZE), height)
    if duty.is_curved:
        wall = round_up(max(LEAST_WALL, _EYE_RADIUS_PER_TIP * tip - duty.eye_bore / 2), SIZE_STEP)
    else:
        wall = max(LEAST_WALL, tip)
    diameter = round(duty.eye_bore + 2 * wall, _DECIMALS)
    return PlateShape(
        span=span,
        thickness=thickness,
        height=height,
        mid_height=given.mid_height or height,
        arm=arm,
        corner_radius=None if duty.is_curved else given.corner_radius or height,
        tip_height=tip,
        eye_bore=duty.eye_bore,
        eye_diameter=given.eye_diameter or diameter,
        fillet_radius=given.fillet_radius,
    )


def first_shape(duty: StapleDuty, span: float, thickness: float, height: float, arm: float) -> PlateShape:
    """A shape whose tip and eye are about as strong as its root. ``strengthen`` makes sure."""
    eye = duty.given.eye_diameter or duty.eye_bore + 2 * max(LEAST_WALL, _FIRST_WALL * height)
    tip = height * (sqrt(_NECK_ARM * eye / max(arm, eye)) if duty.is_curved else _FIRST_TIP)
    tip = min(round_up(max(tip, LEAST_WALL), SIZE_STEP), _CLEAR * eye)
    return outline_shape(duty, span, thickness, height, arm, tip)


def _stronger(mechanics: StapleMechanics, sizes_tip: bool) -> PlateShape:
    """The shape with a higher tip if the shelf's thin part is the weakest, and a wider eye if the eye is."""
    duty = mechanics.duty
    shape = mechanics.shape
    stress = mechanics.full_stress
    neck = max(fillet.station for fillet in mechanics.plate.fillets) + shape.tip_height / 2
    thin_end = min(neck, _CLEAR * shape.shelf_end) if shape.is_curved else shape.shelf_end
    is_thin = mechanics.sections.station < thin_end
    bending_excess = stress[is_thin].max(initial=0) / stress[~is_thin].max()
    excess = max(bending_excess, mechanics.max_shear / duty.steel.allowable_shear)
    tip = shape.tip_height
    diameter = shape.eye_diameter
    if sizes_tip and excess > _WEAK:
        highest = min(shape.height, _CLEAR * (duty.given.eye_diameter or np.inf))
        growth = min(_OVERSHOOT * excess**_TIP_POWER, _MOST_TIP_GROWTH)
        tip = max(tip, min(round_up(tip * growth, SIZE_STEP), highest))
    if not duty.given.eye_diameter:
        level = min(mechanics.max_stress, duty.steel.allowable_stress) if sizes_tip else duty.steel.allowable_stress
        overload = mechanics.eye_stress / (_EYE_SHARE * level)
        if overload > 1 and shape.eye_wall < max(shape.eye_bore, shape.height):
            growth = min(_OVERSHOOT * overload**_WALL_POWER, _MOST_WALL_GROWTH)
            diameter = shape.eye_bore + 2 * round_up(shape.eye_wall * growth, SIZE_STEP)
        least = outline_shape(duty, shape.span, shape.thickness, shape.height, shape.arm, tip).eye_diameter
        diameter = round(max(diameter, least), _DECIMALS)
    if not (shape.is_curved or sizes_tip or duty.given.tip_height):  # the published tip is as high as the eye's wall
        tip = max(tip, min(round((diameter - shape.eye_bore) / 2, _DECIMALS), shape.height))
    return replace(shape, tip_height=tip, eye_diameter=diameter)


def strengthen(duty: StapleDuty, shape: PlateShape) -> StapleMechanics:
    """The mechanics of a shape, with sized eyes and a refined tip raised until they are not its weakest parts.

    A refined plate whose main sizes are given is shaped for the load that it can carry, so that it is the same plate
    whatever load is put on it.
    """
    at_capacity = duty.is_given and duty.spec.method == "refined" and bool(duty.details_left_out)
    sizes_tip = duty.spec.method == "refined" and not duty.given.tip_height
    mechanics = _converged(duty, shape, at_capacity)
    for _ in range(_MOST_PASSES):
        stronger = _stronger(mechanics, sizes_tip)
        if stronger == mechanics.shape:
            break
        try:
            mechanics = _converged(duty, stronger, at_capacity)
        except SpecError:  # there is no room for more, and the checks will say what that costs
            break
    return _under_duty(duty, mechanics.plate) if at_capacity else mechanics
