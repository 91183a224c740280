"""Twisting a bar past yield, in ideally plastic steel. In mm, N and MPa."""

from dataclasses import dataclass
from math import degrees

from springcad.calc.numerics import bisect
from springcad.calc.records import measured
from springcad.calc.torsion_bar.duty import BarDuty
from springcad.calc.torsion_bar.shape.section import Section
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.torsion_bar import TorsionBarSpec

CORE_RATIO = 0.5
"""The radius of the core that stays elastic, over the bar's, where the spec does not say. Our own choice."""

_LEAST_CORE = 0.2
"""The least core ratio that a given torque may ask for. The last 0.2 % of torque would twist a bar without end."""

_NEAR_YIELD = 0.8
"""A given torque below this share of first yield is taken for a slip, and refused. One nearer to it fails a check: it
would set the bar at its grade's listed temper, but does not at a preset bar's."""


@dataclass(frozen=True, kw_only=True)
class Presetting:
    """How a shaft is twisted past yield, and what that leaves."""

    hand: str
    """The way that it is twisted: left, right, or both for a vehicle."""
    shear_yield: float = measured("MPa")
    """The yield strength in shear that was taken."""
    core_radius: float = measured("mm")
    """Of the core that stays elastic."""
    twist: float = measured("deg")
    """The angle to twist it through."""
    torque: float = measured("N·mm")
    """At that twist, for ideally plastic steel."""
    permanent_set: float = measured("deg")
    """The twist that stays."""
    residual_stress: float = measured("MPa")
    """At the surface. It is negative, as it opposes the load."""


def hand_of(spec: TorsionBarSpec, shaft: Shaft) -> str:
    """The way that a shaft is preset: left, right or both. The tube takes the torque back, so it opposes its bar."""
    if spec.vehicle:
        return "both"
    bar_is_left = spec.geometry.hand != "right"
    is_left = bar_is_left if shaft.name == "bar" else not bar_is_left
    return "left" if is_left else "right"


def _core_at(section: Section, gain: float, least: float) -> float:
    """The core, over the radius, at which the torque is ``gain`` times that of first yield."""
    return bisect(lambda core: section.plastic_gain(core) >= gain, max(least, section.bore / section.diameter), 1.0)


def core_ratio(duty: BarDuty, bar: Shaft) -> float:
    """The elastic core's share of the radius: the spec's, or the one at which the bar holds presetting.torque.

    Raises SpecError where there is none.
    """
    table = duty.spec.presetting
    section = bar.thinnest
    if not (table and table.torque):
        return (table and table.core_ratio) or CORE_RATIO
    first_yield = duty.shear_yield * section.modulus
    most = first_yield * section.plastic_gain(_LEAST_CORE)
    if _NEAR_YIELD * first_yield <= table.torque < first_yield:
        return 1.0
    if first_yield <= table.torque <= most:
        return _core_at(section, table.torque / first_yield, _LEAST_CORE)
    subject = f"a bar of {section.diameter:g} mm that yields at {duty.shear_yield:.0f} MPa"
    if table.torque < first_yield:
        raise SpecError("presetting.torque", f"gives no set to {subject}. {use_at_least(first_yield, 'N·mm')}.")
    cure = f"{use_at_most(most, 'N·mm')}, or give a higher presetting.shear_yield."
    raise SpecError("presetting.torque", f"is more than {subject} can hold. {cure}")


def _strain_beyond_elastic(shaft: Shaft, torque: float, yield_stress: float, least_core: float) -> float:
    """G times the permanent set of a shaft that is thinnest at a neck: ∫(τ_y/r₁ − M/J) dz over all that yields."""
    pieces = [(shaft.section.diameter, shaft.body_length)]
    pieces += [piece for head in shaft.heads for piece in zip(*head.arc_stations, strict=True)]
    total = 0.0
    for diameter, length in pieces:
        section = Section(diameter, shaft.section.bore)
        gain = torque / (yield_stress * section.modulus)
        if gain > 1:
            core = _core_at(section, gain, least_core) * diameter / 2
            total += length * (yield_stress / core - torque / section.polar_moment)
    return float(total)


def preset(duty: BarDuty, shaft: Shaft, core: float) -> Presetting:
    """Preset a shaft until the share ``core`` of its radius is all that stays elastic.

    γ = τ_y·l/(G·r₁), from Dushchenko and Agapov (2014). The steel then springs back by M·l/(G·J).

    A neck yields first and limits the torque, so ``core`` is then the neck's.
    """
    section = shaft.thinnest
    modulus = duty.steel.shear_modulus
    yield_stress = duty.shear_yield
    gain = section.plastic_gain(core)
    core_radius = core * section.diameter / 2
    torque = gain * yield_stress * section.modulus
    springback = torque * shaft.active_length / (modulus * shaft.section.polar_moment)
    if section == shaft.section:
        twist = yield_stress * shaft.active_length / (modulus * core_radius)
    else:
        twist = springback + _strain_beyond_elastic(shaft, torque, yield_stress, core) / modulus
    return Presetting(
        hand=hand_of(duty.spec, shaft),
        shear_yield=yield_stress,
        core_radius=core_radius,
        twist=degrees(twist),
        torque=torque,
        permanent_set=degrees(twist - springback),
        residual_stress=yield_stress * (1 - gain),
    )
