"""What a user should know of a bar that passes."""

from collections.abc import Iterator
from math import degrees

from springcad.calc.results import WorstCase, yield_warnings
from springcad.calc.torsion_bar.classic import TRACK_STATIC_TRAVEL, BarClassic
from springcad.calc.torsion_bar.duty import BUMP_SHARE, BarDuty
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import Presetting
from springcad.calc.torsion_bar.shape.shaft import Spring, running_gear
from springcad.calc.torsion_bar.tolerances import spread_warnings
from springcad.calc.warnings import Notice, WarningCode

_JUST_OVER = 1 + 1e-6
"""A value that was sized to a limit may pass it by round-off, and earns no warning for that."""


def _yield_warnings(duty: BarDuty, mechanics: BarMechanics, worst: WorstCase) -> Iterator[Notice]:
    """Whether a bar that is not preset takes a set, at its nominal size or at a corner of its tolerances."""
    if not duty.steel.yield_strength:
        return
    if mechanics.max_stress > duty.shear_yield * _JUST_OVER:
        text = "The shear is above yield and the bar is not preset: it will take a set."
        yield Notice(WarningCode.YIELDS_WITHOUT_PRESET, text)
    else:
        yield from yield_warnings(worst, duty.shear_yield)


def _presetting_warnings(duty: BarDuty, mechanics: BarMechanics, settings: list[Presetting]) -> Iterator[Notice]:
    """Whether the presetting covers the work. A preset bar works above the steel's first yield by design."""
    table = duty.spec.presetting
    if not (duty.steel.yield_strength or (table and table.shear_yield)):
        text = "The presetting figures rest on an assumed yield. Give a grade or presetting.shear_yield."
        yield Notice(WarningCode.ASSUMED_SHEAR_YIELD, text)
    if len(settings) == 1 and settings[0].twist < degrees(mechanics.loading.max_twist):
        cure = "Raise presetting.torque" if table and table.torque else "Lower presetting.core_ratio"
        yield Notice(WarningCode.PRESET_TWIST_TOO_LOW, f"The presetting twist is below the working twist. {cure}.")
    for shaft, setting in zip(mechanics.spring.shafts, settings, strict=True):
        if setting.torque < mechanics.max_torque:
            text = (
                f"The {shaft.name} works at more torque than ideally plastic steel holds after presetting. The "
                "empirical allowable counts on strain hardening: confirm by test that it takes no further set."
            )
            yield Notice(WarningCode.NEEDS_STRAIN_HARDENING, text)


def _head_warnings(spring: Spring) -> Iterator[Notice]:
    """One warning for each set of sizes that is not confirmed as its standard's, with the heads that have it."""
    designations: dict[str, list[str]] = {}
    for profile in dict.fromkeys(head.profile for shaft in spring.shafts for head in shaft.heads):
        if profile.unconfirmed:
            designations.setdefault(profile.unconfirmed, []).append(profile.designation)
    for sizes, names in designations.items():
        text = f"The {sizes} of {' and '.join(names)} are unconfirmed."
        cure = "Check the starred lines of the drawing against the standard."
        yield Notice(WarningCode.UNCONFIRMED_HEAD, f"{text} {cure}")


def _travel_warnings(duty: BarDuty, classic: BarClassic) -> Iterator[Notice]:
    """Where the spec leaves a wheel's travel open, or asks for what the published method cannot give."""
    spec = duty.spec
    if duty.follows_stress:
        text = "load.bump_travel is left out, so it is all that the stress and the ground permit. Stop the arm there."
        yield Notice(WarningCode.BUMP_TRAVEL_FROM_STRESS, text)
    if spec.method == "classic" and spec.has_length and not (duty.follows_stress or classic.diameter_roots):
        text = "No diameter keeps this bump travel at this length. Leave out the travel to find the greatest."
        yield Notice(WarningCode.NO_PUBLISHED_DIAMETER, text)
    if classic.wheel_rate_range and classic.wheel_rate_range[0] > classic.wheel_rate_range[1]:
        yield Notice(WarningCode.NO_RATE_IN_BAND, "No wheel rate keeps both bounce and pitch within limits.frequency.")


def _vehicle_warnings(duty: BarDuty, spring: Spring, loading: WheelLoading) -> Iterator[Notice]:
    """How far a vehicle's wheels move, and how its wheels lie."""
    spec = duty.spec
    if not spec.vehicle:
        return
    clearance = spec.vehicle.ground_clearance
    if clearance and duty.follows_stress and loading.bump_travel < BUMP_SHARE * clearance:
        text = f"The bump travel is less than the usual {BUMP_SHARE} of the ground clearance."
        yield Notice(WarningCode.SHORT_BUMP_TRAVEL, text)
    if not spec.limits.static_travel and loading.static_travel > TRACK_STATIC_TRAVEL * _JUST_OVER:
        text = "The static travel is more than a track lets a wheel hang. limits.static_travel bounds it."
        yield Notice(WarningCode.LONG_STATIC_TRAVEL, text)
    if running_gear(spec, spring, loading).rows > 1:
        text = "Neighbouring wheels overlap, so the assembly sets them in two rows."
        yield Notice(WarningCode.WHEELS_IN_TWO_ROWS, text)


def warnings_of(
    duty: BarDuty, mechanics: BarMechanics, classic: BarClassic, settings: list[Presetting], worst: WorstCase
) -> Iterator[Notice]:
    """Every warning of a bar. ``settings`` say how each shaft is preset, if they are."""
    yield from duty.steel.warnings
    if duty.steel.preset:
        yield from _presetting_warnings(duty, mechanics, settings)
    else:
        yield from _yield_warnings(duty, mechanics, worst)
    if isinstance(mechanics.loading, WheelLoading):
        yield from _travel_warnings(duty, classic)
        yield from _vehicle_warnings(duty, mechanics.spring, mechanics.loading)
    yield from spread_warnings(duty.spec, mechanics)
    yield from _head_warnings(mechanics.spring)
