"""Warnings, each with a code. Programs and tests go by the code, so that the words are free to change."""

from enum import StrEnum, auto
from typing import Self


class WarningCode(StrEnum):
    """Each member's name in lower case is its code, and is kept for ever. Its docstring is its entry in the manual."""

    NO_DESIGN_PASSES = auto()
    """Sizing found no spring that passes, and returned the nearest."""
    PUBLISHED_METHOD_MISSES = auto()
    """No pass of the published method meets its own limits."""
    NO_ALLOWANCE = auto()
    """The design passes without the allowance that sizing keeps for the error of its model."""
    NO_RATE_ASKED = auto()
    """The spec asks for no rate, so the stiffness is whatever sizing left."""
    NO_EFFECT = auto()
    """A key of the spec has no effect on this spring."""
    SIZE_NOT_IN_STOCK = auto()
    """A size that is given is not in the stock that the spec names."""

    TYPICAL_STRENGTHS = auto()
    """The grade's strengths are typical, not guaranteed."""
    UNCONFIRMED_STRENGTHS = auto()
    """The grade's strengths have no confirmed source."""
    ALLOWABLE_ABOVE_YIELD = auto()
    """The allowable stress is above the yield strength."""
    ALLOWABLE_ABOVE_ULTIMATE = auto()
    """An allowable is above the ultimate strength, which then limits the stress in its place."""
    DEPARTS_FROM_GRADE = auto()
    """A given strength, modulus or density is not that of the named grade."""
    MODULI_DISAGREE = auto()
    """No steel has this shear modulus beside this elastic modulus, or this Poisson's ratio."""
    MODULUS_NOT_STEEL = auto()
    """The elastic modulus is not that of a steel."""

    RATE_SPREAD = auto()
    """The tolerances alone move the rate by more than ``limits.rate_tolerance``."""
    YIELDS_AT_CORNER = auto()
    """The stress is above yield at the worst corner of the tolerances."""

    FATIGUE_IS_ESTIMATE = auto()
    """The fatigue figures are an estimate."""
    FATIGUE_CYCLE_OVERRUNS = auto()
    """The fatigue cycle runs past an end of the travel, where its stresses are extrapolated."""

    SWINGS_ON_BALL_JOINTS = auto()
    """Nothing keeps a staple on ball joints in its plane."""
    BUCKLES_UNDER_LOAD = auto()
    """A staple buckles below its greatest load, and its figures assume that it is held flat."""
    EYES_MEET = auto()
    """A staple's eyes meet before the greatest load."""
    SHARP_CORNER = auto()
    """A staple's corner or fillet is tighter than any that was validated."""

    YIELDS_WITHOUT_PRESET = auto()
    """A bar works above yield and is not preset."""
    ASSUMED_SHEAR_YIELD = auto()
    """The presetting figures rest on an assumed yield strength."""
    PRESET_TWIST_TOO_LOW = auto()
    """The presetting twist is below the working twist."""
    NEEDS_STRAIN_HARDENING = auto()
    """A shaft works at more torque than ideally plastic steel holds."""
    UNCONFIRMED_HEAD = auto()
    """Some sizes of a bar's head are not confirmed as the standard's."""
    BUMP_TRAVEL_FROM_STRESS = auto()
    """No bump travel was given, so it is what the allowable shear and the ground permit."""
    NO_PUBLISHED_DIAMETER = auto()
    """By the published method, no diameter keeps the bump travel at the given length."""
    NO_RATE_IN_BAND = auto()
    """No wheel rate keeps both bounce and pitch within their band."""
    SHORT_BUMP_TRAVEL = auto()
    """The bump travel is less than is usual for the ground clearance."""
    LONG_STATIC_TRAVEL = auto()
    """The static travel is more than a track lets a wheel hang."""
    WHEELS_IN_TWO_ROWS = auto()
    """Neighbouring wheels overlap, and are set in two rows."""

    BARE_BOLT_HOLE = auto()
    """A leaf spring's clamp is missing, or too short to hide the centre-bolt hole."""
    GAP_NEVER_CLOSES = auto()
    """A stage, helper or stop does not engage within the travel."""

    OBSTACLES_FAR = auto()
    """Every obstacle is far from the spring, so the placement may be wrong."""
    DRAWN_AT_ASSUMED = auto()
    """Moving solids are taken as drawn at the static load."""
    MOVING_SOLID_LIMIT = auto()
    """A moving solid's own clearance holds against the spring's steel, and not against its fittings."""
    MATE_LIMIT = auto()
    """A mate's own clearance holds against the spring's steel, and not against its fittings."""
    PATTERN_MATCHES_FILE = auto()
    """A pattern for solids matches the name of a file that holds several."""
    PARTLY_MEASURED = auto()
    """A part of the packaging check could not be made, and the clearance check does not say so itself."""
    MESH_UNIT_ASSUMED = auto()
    """An STL file has no unit, and is taken as mm."""
    OPEN_MESH = auto()
    """A mesh is open or has holes."""
    LOOSE_SURFACES = auto()
    """A file has surfaces that belong to no solid."""
    REPEATED_MESH = auto()
    """A file has meshes that repeat its exact solids."""
    EMPTY_PARTS = auto()
    """A file has parts with no geometry."""
    ROOMS_NOT_JOINED = auto()
    """A keep-in mesh may meet another solid, and the wall between them counts."""
    CAVITY = auto()
    """A keep-in file has a solid inside another, which is avoided."""


class Notice(str):
    """A warning's sentences, as a string that also has a ``code``.

    >>> notice = Notice(WarningCode.EYES_MEET, "The eyes meet.")
    >>> notice, notice.code == "eyes_meet"
    ('The eyes meet.', True)
    """

    code: WarningCode

    def __new__(cls, code: WarningCode, text: str) -> Self:
        notice = super().__new__(cls, text)
        notice.code = code
        return notice

    def __reduce__(self) -> tuple[type[Self], tuple[WarningCode, str]]:
        """Keeps the code when a warning is copied, or sent to another process."""
        return type(self), (self.code, str(self))


def no_effect(key: str, reason: str, cure: str = "Remove it.") -> Notice:
    """The warning for a key that does nothing. ``reason`` follows the word "because"."""
    return Notice(WarningCode.NO_EFFECT, f"{key} has no effect, because {reason}. {cure}")
