"""A steel's strengths in fatigue: the spec's own data, or an estimate from the tensile strength. In MPa."""

from dataclasses import dataclass
from typing import NamedTuple

from springcad.calc.fatigue.curve import StressLife
from springcad.calc.numerics import ROUND_OFF
from springcad.calc.stress import ULTIMATE_SHARE, StressKind
from springcad.errors import SpecError
from springcad.spec.common import Fatigue
from springcad.spec.cures import use_at_most


class _SurfaceFactor(NamedTuple):
    """Marin's k_a = a·S_u^b, for a strength in MPa."""

    factor: float
    exponent: float


KNEE = 1e6
"""Cycles at which the endurance limit is reached."""
_LOW_CYCLE = 1e3
"""Cycles at which the stress-life method begins to hold."""
_LOW_CYCLE_SHARE = 0.75
"""Strength at a thousand cycles over the ultimate strength: springcad's own choice for hard steels."""
_SURFACES = {
    "ground": _SurfaceFactor(1.58, -0.085),
    "machined": _SurfaceFactor(4.51, -0.265),
    "hot_rolled": _SurfaceFactor(57.7, -0.718),
}
"""From Shigley's table 6-2."""
_HIGHEST_ENDURANCE = 700.0
"""The endurance limit of a polished test piece rises no further with its strength (Shigley, 6-8)."""
_ENDURANCE_SHARE = {StressKind.NORMAL: 1.0, StressKind.SHEAR: 0.59}
"""The endurance limit over that in bending (Shigley, 6-26)."""


@dataclass(frozen=True)
class FatigueStrength:
    """The strengths against one kind of stress."""

    ultimate: float
    curve: StressLife
    source: str
    """Where the curve comes from, in words."""


def endurance_limit(tensile_strength: float, surface: str) -> float:
    """S_e = a·S_u^b · min(S_u/2, 700 MPa), for steel in reversed bending (Shigley, 6-8 and 6-19).

    >>> round(endurance_limit(1570, "machined"))
    449
    """
    factor, exponent = _SURFACES[surface]
    return min(1.0, factor * tensile_strength**exponent) * min(tensile_strength / 2, _HIGHEST_ENDURANCE)


def _refuse_above_ultimate(fatigue: Fatigue, ultimate: float, kind: StressKind) -> None:
    """No fatigue strength of the spec may pass the ultimate strength."""
    if fatigue.sn_curve:
        key, highest, cure = "sn_curve", fatigue.sn_curve[0][1], "Lower the strengths that pass it"
    else:
        key, highest, cure = "endurance_limit", fatigue.endurance_limit or 0.0, use_at_most(ultimate, "MPa")
    if highest > ultimate * (1 + ROUND_OFF):
        strength = f"ultimate {'shear' if kind is StressKind.SHEAR else 'tensile'} strength"
        raise SpecError(f"fatigue.{key}", f"{highest:g} MPa is above the {strength} of {ultimate:g} MPa. {cure}.")


def fatigue_strength(fatigue: Fatigue, tensile_strength: float | None, kind: StressKind) -> FatigueStrength:
    """The spec's stress-life curve, or one that falls to its endurance limit, or to an estimated one."""
    if not tensile_strength:
        raise SpecError("material.tensile_strength", "is missing, and fatigue needs it. Give it, or a grade.")
    ultimate = tensile_strength * ULTIMATE_SHARE[kind]
    _refuse_above_ultimate(fatigue, ultimate, kind)
    if fatigue.sn_curve:
        return FatigueStrength(ultimate, StressLife(fatigue.sn_curve, levels_off=False), "the spec's stress-life curve")
    if fatigue.endurance_limit:
        limit = fatigue.endurance_limit
        source = "the spec's endurance limit"
    else:
        limit = endurance_limit(tensile_strength, fatigue.surface) * _ENDURANCE_SHARE[kind]
        surface = fatigue.surface.replace("_", "-")
        source = f"an endurance limit estimated from the tensile strength for a {surface} surface"
    low_cycle_strength = max(_LOW_CYCLE_SHARE * ultimate, limit)
    curve = StressLife(((_LOW_CYCLE, low_cycle_strength), (KNEE, limit)), levels_off=True)
    return FatigueStrength(ultimate, curve, source)
