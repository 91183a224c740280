"""One end of a bar: a head, and the arc that leads to it from the body.

The arc's lowest point is the waist. That is where the body ends, unless the head's roots lie below the body's surface:
then the arc dips to a neck, and rises again to the body. Either way the grooves run out in the arc.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array
from springcad.calc.torsion_bar.shape.profiles.base import HeadProfile
from springcad.calc.torsion_bar.shape.section import Section
from springcad.spec.heads import ANSI, DIN_5480, DIN_5481, SERRATION

_GAUSS_RULE = np.polynomial.legendre.leggauss(16)
"""Gauss-Legendre quadrature from −1 to 1. Sixteen points give a head's active length within 0.05 %."""

_NODES = (_GAUSS_RULE[0] + 1) / 2
"""That rule's points, from 0 to 1."""

_WEIGHTS = _GAUSS_RULE[1] / 2
"""That rule's weights, which sum to 1."""

_USUAL_TEETH = 32
"""The number of teeth at which the tooth factors apply as they stand."""

_STEEPEST_RUN = 0.6
"""The sine of the steepest run-out that the tooth factors were fitted to. Only a head far stronger than its body is
steeper."""

_WALL_PARTS = 4
"""A tolerance counts up to one part in this many of what it could take away, so that some wall is left."""


class ArcStations(NamedTuple):
    """The Gauss points of a transition's arc: from the waist to the head, and then from a neck to the body."""

    diameters: Array
    """As turned, before the grooves are cut."""
    lengths: Array
    """The length of bar that each point stands for."""


class ScaledFactors(NamedTuple):
    """The two factors of ``ToothFactors``' formula, for one head."""

    root: float
    """K, on the shear stress of the twisted core."""
    flank: float
    """k, on the flank pressure."""


@dataclass(frozen=True)
class ToothFactors:
    """The fitted coefficients of the shear stress at a tooth's root, for one form of head.

    τ = ((K·M/W)^n + (k·p)^n)^(1/n), where K = root·s·(1 + run_out·a) and k = flank·s·(1 + ring·h⁴/(1 − h²)).
    s = (z/32)^fineness for z teeth, a is the sine of the arc's slope where the grooves run out, and h is the bore over
    the root diameter: the flanks' push bends a thin wall.
    """

    root: float
    flank: float
    ring: float
    run_out: float
    fineness: float = 0.0


TOOTH_FACTORS = {
    SERRATION: ToothFactors(1.93, 0.58, 0.07, -0.37, 0.05),
    DIN_5480: ToothFactors(2.36, 0.76, 0.21, -0.25, 0.06),
    DIN_5481: ToothFactors(2.56, 1.18, 0.0, -0.26, 0.0),
    ANSI: ToothFactors(2.26, 0.47, 0.0, -0.24, 0.13),
    "hexagon": ToothFactors(1.22, 0.45, 1.55, 0.13),
    "square": ToothFactors(1.42, 0.5, 2.03, 0.2),
}
"""Fitted to finite-element runs, which ``python -m validation.torsion_bar_teeth`` repeats. They hold to −5 and +6 %."""


@dataclass(frozen=True)
class Head:
    """One end of a shaft: its teeth, and the transition to the body.

    ``length`` is that of the full teeth. ``is_undersize`` takes their stress at the least root and tip diameters.
    """

    body: Section
    waist: Section
    transition_radius: float
    profile: HeadProfile
    length: float
    is_undersize: bool = False

    @property
    def tip_diameter(self) -> float:
        """The diameter over the teeth."""
        return self.profile.tip_diameter

    @property
    def is_necked(self) -> bool:
        """Whether the arc dips below the body's surface."""
        return self.waist.diameter < self.body.diameter

    @property
    def chamfer(self) -> float:
        """The size of the 45° chamfer on the end face: half the teeth's depth, or a quarter of a short head.

        Those shares are our own choice.
        """
        return round(min(self.profile.depth / 2, self.length / 4), 1 if self.profile.depth > 1 else 2)

    def distance_to(self, radius: ArrayLike) -> Array:
        """How far from the waist the arc reaches that radius: √(s·(2ρ − s)), for a rise s up to ρ."""
        rise = np.asarray(radius) - self.waist.diameter / 2
        return np.sqrt(rise * (2 * self.transition_radius - rise))

    def radius_at(self, distance: ArrayLike) -> Array:
        """The arc's radius at a distance z ≤ ρ from the waist: d/2 + ρ − √(ρ² − z²)."""
        arc = self.transition_radius
        return self.waist.diameter / 2 + arc - np.sqrt(arc**2 - np.square(distance))

    def _run(self, diameter: float) -> float:
        """How far from the waist the arc reaches that diameter. It is ``distance_to`` for one number, and faster."""
        rise = (diameter - self.waist.diameter) / 2
        return sqrt(rise * (2 * self.transition_radius - rise))

    @cached_property
    def to_waist(self) -> float:
        """The distance from the bar's end to the waist."""
        return self.length + self._run(self.tip_diameter)

    @cached_property
    def reach(self) -> float:
        """The distance from the bar's end to its body."""
        return self.to_waist + self._run(self.body.diameter)

    @property
    def grooves_start(self) -> float:
        """How far from the waist the grooves begin."""
        return self._run(self.profile.root_diameter)

    @cached_property
    def arc_stations(self) -> ArcStations:
        """The points at which integrals along the arc are taken."""
        to_head = self.to_waist - self.length
        to_body = self.reach - self.to_waist
        runs = np.array([[to_head], [to_body]] if self.is_necked else [[to_head]])
        return ArcStations(diameters=2 * self.radius_at((runs * _NODES).ravel()), lengths=(runs * _WEIGHTS).ravel())

    @cached_property
    def volume(self) -> float:
        """The volume of head and transition together: the turned blank less its bore, grooves and chamfer."""
        profile = self.profile
        diameters, lengths = self.arc_stations
        blank = pi / 4 * (lengths @ diameters**2 + self.length * self.tip_diameter**2 - self.reach * self.body.bore**2)
        radius = profile.root_diameter / 2 + profile.depth * _NODES
        grooves = profile.teeth * profile.groove_angle(radius)
        chamfer = (2 * pi - grooves) * np.maximum(radius + self.chamfer - self.tip_diameter / 2, 0)
        cut = radius * (grooves * (self.to_waist - self.distance_to(radius)) + chamfer)
        return float(blank - profile.depth * _WEIGHTS @ cut)

    @cached_property
    def core(self) -> Section:
        """The round section that is as stiff as the toothed one."""
        return Section(self.profile.core_diameter, self.body.bore)

    @cached_property
    def flank_pressure(self) -> float:
        """The greatest pressure on a flank, per unit of torque, with every tooth bearing alike."""
        lost = min(self.profile.tip_tolerance, self.profile.depth / 2) if self.is_undersize else 0.0
        return 1 / (self.length * self.profile.bearing_modulus(self.tip_diameter - lost))

    @cached_property
    def active_length(self) -> float:
        """The length of body that twists as much as transition and head do.

        The transition counts by ∫J/J(z) dz. The torque enters evenly along the teeth, so a third of the head counts.
        Each tooth shears under its flank pressure.
        """
        profile = self.profile
        diameters, lengths = self.arc_stations
        diameters = diameters.copy()
        diameters[: len(_NODES)] = np.minimum(diameters[: len(_NODES)], self.core.diameter)
        transition = float(lengths @ (32 / pi / (diameters**4 - self.body.bore**4)))
        teeth = self.flank_pressure * profile.sheared_depth / (profile.root_diameter / 2)
        return self.body.polar_moment * (transition + self.length / 3 / self.core.polar_moment + teeth)

    def transition_stress(self, distance: ArrayLike) -> Array:
        """Surface shear per unit of torque at a distance from the waist, short of the grooves: (1 + c/ρ)/W(z).

        ``Section.notch_depth`` gives c. The factor is that of a long hollow; where the hollow begins at a plain body
        the true one is a little lower. For ρ of one diameter or more.
        """
        diameter = 2 * self.radius_at(distance)
        return self.fillet_stress * self.waist.modulus * 16 * diameter / (pi * (diameter**4 - self.body.bore**4))

    @cached_property
    def fillet_stress(self) -> float:
        """The transition's greatest shear per unit of torque, at the waist."""
        return (1 + self.waist.notch_depth / self.transition_radius) / self.waist.modulus

    def scaled(self, factors: ToothFactors) -> ScaledFactors:
        """The factors K and k, for this head's teeth, bore and run-out."""
        hollow = (self.body.bore / self.profile.root_diameter) ** 2
        scale = (self.profile.teeth / _USUAL_TEETH) ** factors.fineness
        root = factors.root * (1 + factors.run_out * min(self.grooves_start / self.transition_radius, _STEEPEST_RUN))
        return ScaledFactors(
            root=scale * root, flank=scale * factors.flank * (1 + factors.ring * hollow**2 / (1 - hollow))
        )

    def tooth_stress_by(self, factors: ToothFactors) -> float:
        """The shear at a tooth's root per unit of torque, by the formula of these ``factors``.

        It joins the twisting of the core and the bending of a tooth by the flank pressure p.
        """
        root, flank = self.scaled(factors)
        core = self.core
        if self.is_undersize:
            lost = min(self.profile.root_tolerance, (self.profile.root_diameter - core.bore) / 2)
            core = Section(core.diameter - lost, core.bore)
        power = self.profile.power
        return ((root / core.modulus) ** power + (flank * self.flank_pressure) ** power) ** (1 / power)

    @cached_property
    def tooth_stress(self) -> float:
        """The greatest shear in a groove's root, or on a flat, per unit of torque. It is near the head's inner end."""
        return self.tooth_stress_by(TOOTH_FACTORS[self.profile.form])

    @lru_cache(maxsize=64)  # noqa: B019 (every length of one bar has these same corners)
    def off_size(self, outside: float, inside: float) -> "Head":
        """This head with body and neck larger by ``outside``, any bore larger by ``inside``, and the least teeth."""
        body = self.body
        waist = self.waist
        most = (waist.diameter - waist.bore) / _WALL_PARTS
        outside = min(max(outside, -most), most)
        bore = body.bore and max(body.bore + min(inside, most), 0.0)
        neck = Section(min(waist.diameter + outside, self.profile.root_diameter), bore)
        return replace(self, body=Section(body.diameter + outside, bore), waist=neck, is_undersize=True)
