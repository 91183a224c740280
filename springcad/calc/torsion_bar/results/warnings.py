"""What a user should know of a bar that passes."""

from math import degrees, sin

from springcad.calc.results import WorstCase, yield_warnings
from springcad.calc.torsion_bar.classic import TRACK_STATIC_TRAVEL, BarClassic
from springcad.calc.torsion_bar.duty import BUMP_SHARE, BarDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import Presetting
from springcad.calc.torsion_bar.shape.shaft import Spring, running_gear
from springcad.calc.torsion_bar.tolerances import spread_warnings

_JUST_OVER = 1 + 1e-6  # A value that was sized to a limit earns no warning.
_HEIGHT_TOLERANCE = 1.0  # Of the hull's floor, in mm; our own choice.


def _presetting_warnings(
    duty: BarDuty, mechanics: BarMechanics, settings: list[Presetting], worst: WorstCase
) -> list[str]:
    """A preset bar works above the steel's first yield by design, so only the others are held to that."""
    steel, table, warnings = duty.steel, duty.spec.presetting, []
    if not steel.preset:
        is_yielding = steel.yield_strength and mechanics.max_stress > duty.shear_yield * _JUST_OVER
        if is_yielding:
            return ["The shear is above yield and the bar is not preset: it will take a set."]
        return yield_warnings(worst, steel.yield_strength and duty.shear_yield)
    if not (steel.yield_strength or (table and table.shear_yield)):
        warnings.append("The presetting figures rest on an assumed yield. Give a grade or presetting.shear_yield.")
    if len(settings) == 1 and settings[0].twist < degrees(mechanics.loading.max_twist):
        cure = "Raise presetting.torque" if table and table.torque else "Lower presetting.core_ratio"
        warnings.append(f"The presetting twist is below the working twist. {cure}.")
    for shaft, setting in zip(mechanics.spring.shafts, settings, strict=True):
        if setting.torque < mechanics.max_torque:
            warnings.append(
                f"The {shaft.name} works at more torque than ideally plastic steel holds after presetting. The "
                "empirical allowable counts on strain hardening: confirm by test that it takes no further set."
            )
    return warnings


def _head_warnings(spring: Spring) -> list[str]:
    designations: dict[str, list[str]] = {}
    for profile in dict.fromkeys(head.profile for shaft in spring.shafts for head in shaft.heads):
        if profile.unconfirmed:
            designations.setdefault(profile.unconfirmed, []).append(profile.designation)
    return [
        f"The {sizes} of {' and '.join(names)} are unconfirmed. "
        "Check the starred lines of the drawing against the standard."
        for sizes, names in designations.items()
    ]


def _ride_warnings(duty: BarDuty, mechanics: BarMechanics, classic: BarClassic) -> list[str]:
    spec, loading, warnings = duty.spec, mechanics.loading, []
    if not isinstance(loading, WheelLoading):
        return []
    if duty.follows_stress:
        warnings.append(
            "No bump travel was given, so it is as much as the allowable shear permits. Stop the arm there."
        )
    if spec.method == "classic" and spec.has_length and not (duty.follows_stress or classic.diameter_roots):
        warnings.append("No diameter keeps this bump travel at this length. Leave out the travel to find the greatest.")
    if classic.wheel_rate_range and classic.wheel_rate_range[0] > classic.wheel_rate_range[1]:
        warnings.append("No wheel rate keeps both bounce and pitch within limits.frequency.")
    if not spec.vehicle:
        return warnings
    clearance = spec.vehicle.ground_clearance
    if clearance and spec.wheel_radius:
        floor = spec.wheel_radius + loading.arm * sin(loading.arm_angle) - (spec.vehicle.bar_height or 0.0)
        if abs(floor - clearance) > _HEIGHT_TOLERANCE:
            warnings.append("At the given geometry.arm_angle the hull does not stand at vehicle.ground_clearance.")
    if clearance and loading.bump_travel > clearance:
        warnings.append("The bump travel is more than the ground clearance: the hull grounds first.")
    if clearance and duty.follows_stress and loading.bump_travel < BUMP_SHARE * clearance:
        warnings.append(f"The bump travel is less than the usual {BUMP_SHARE} of the ground clearance.")
    if not spec.limits.static_travel and loading.static_travel > TRACK_STATIC_TRAVEL * _JUST_OVER:
        warnings.append("The static travel is more than a track lets a wheel hang. limits.static_travel bounds it.")
    if running_gear(spec, mechanics.spring, loading.approach).rows > 1:
        warnings.append("Neighbouring wheels overlap, so the assembly sets them in two rows.")
    return warnings


def warnings_of(
    duty: BarDuty, mechanics: BarMechanics, classic: BarClassic, settings: list[Presetting], worst: WorstCase
) -> tuple[str, ...]:
    return (
        *duty.steel.warnings,
        *_presetting_warnings(duty, mechanics, settings, worst),
        *_ride_warnings(duty, mechanics, classic),
        *spread_warnings(duty.spec, mechanics),
        *_head_warnings(mechanics.spring),
    )
