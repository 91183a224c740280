"""What a torsion bar design reports: its dimensions and its performance."""

from dataclasses import dataclass

from springcad.calc.records import measured
from springcad.calc.results import Design, Performance, WorstCase
from springcad.calc.torsion_bar.mechanics import BarMechanics
from springcad.calc.torsion_bar.results.presetting import Presetting
from springcad.spec.torsion_bar import Layout, TorsionBarSpec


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
