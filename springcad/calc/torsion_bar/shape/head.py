"""One end of a bar: a head, and the arc that leads to it from the body.

The arc's lowest point is the waist. That is where the body ends, unless the head's roots lie below the body's surface:
then the arc dips to a neck, and rises again to the body. Either way the grooves run out in the arc.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array
from springcad.calc.torsion_bar.shape.profiles.base import HeadProfile
from springcad.calc.torsion_bar.shape.section import Section
from springcad.spec.heads import ANSI, DIN_5480, DIN_5481, SERRATION

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # Gives a head's active length within 0.05 %.
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_USUAL_TEETH = 32  # At which the tooth factors apply as they stand.
_STEEPEST_RUN = 0.6  # Of the runs that they were fitted to. Only a head far stronger than its body is steeper.
_WALL_PARTS = 4  # A tolerance counts up to a quarter of what it could take away, so that some wall is left.


@dataclass(frozen=True)
class ToothFactors:
    """Of τ = ((K·M/W)^n + (k·p)^n)^(1/n), where K = root·s·(1 + run_out·a) and k = flank·s·(1 + ring·h⁴/(1 − h²)).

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
    """``length`` is that of the full teeth. ``is_undersize`` takes their stress at the least root and tip diameters."""

    body: Section
    waist: Section
    transition_radius: float
    profile: HeadProfile
    length: float
    is_undersize: bool = False

    @property
    def tip_diameter(self) -> float:
        return self.profile.tip_diameter

    @property
    def is_necked(self) -> bool:
        return self.waist.diameter < self.body.diameter

    @property
    def chamfer(self) -> float:
        """At 45° on the end face: half the teeth's depth, or a quarter of a short head; our own choice."""
        return round(min(self.profile.depth / 2, self.length / 4), 1 if self.profile.depth > 1 else 2)

    def distance_to(self, radius: ArrayLike) -> Array:
        """√(s·(2ρ − s)): how far from the waist the arc has risen by s to that radius, for s up to ρ."""
        rise = np.asarray(radius) - self.waist.diameter / 2
        return np.sqrt(rise * (2 * self.transition_radius - rise))

    def radius_at(self, distance: ArrayLike) -> Array:
        """d/2 + ρ − √(ρ² − z²): the arc's radius at a distance z ≤ ρ from the waist."""
        arc = self.transition_radius
        return self.waist.diameter / 2 + arc - np.sqrt(arc**2 - np.square(distance))

    def _run(self, diameter: float) -> float:
        rise = (diameter - self.waist.diameter) / 2
        return sqrt(rise * (2 * self.transition_radius - rise))

    @cached_property
    def to_waist(self) -> float:
        """From the bar's end."""
        return self.length + self._run(self.tip_diameter)

    @cached_property
    def reach(self) -> float:
        """From the bar's end to its body."""
        return self.to_waist + self._run(self.body.diameter)

    @property
    def grooves_start(self) -> float:
        """How far from the waist the grooves begin."""
        return self._run(self.profile.root_diameter)

    @cached_property
    def arc_stations(self) -> tuple[Array, Array]:
        """The turned diameters at the Gauss points of the arc, and the length that each stands for."""
        runs = np.array([[self.to_waist - self.length], [self.reach - self.to_waist]])[: 1 + self.is_necked]
        return 2 * self.radius_at((runs * _NODES).ravel()), (runs * _WEIGHTS).ravel()

    @cached_property
    def volume(self) -> float:
        """Of head and transition together: the turned blank less its bore, grooves and chamfer."""
        profile, (diameters, lengths) = self.profile, self.arc_stations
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
        """The greatest, per unit of torque, with every tooth bearing alike."""
        lost = min(self.profile.tip_tolerance, self.profile.depth / 2) * self.is_undersize
        return 1 / (self.length * self.profile.bearing_modulus(self.tip_diameter - lost))

    @cached_property
    def active_length(self) -> float:
        """The length of body that twists as much as transition and head do.

        The transition counts by ∫J/J(z) dz. The torque enters evenly along the teeth, so a third of the head counts.
        Each tooth shears under its flank pressure.
        """
        profile, (diameters, lengths) = self.profile, self.arc_stations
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

    def scaled(self, factors: ToothFactors) -> tuple[float, float]:
        """K and k for this head."""
        hollow = (self.body.bore / self.profile.root_diameter) ** 2
        scale = (self.profile.teeth / _USUAL_TEETH) ** factors.fineness
        root = factors.root * (1 + factors.run_out * min(self.grooves_start / self.transition_radius, _STEEPEST_RUN))
        return scale * root, scale * factors.flank * (1 + factors.ring * hollow**2 / (1 - hollow))

    def tooth_stress_by(self, factors: ToothFactors) -> float:
        """See ``ToothFactors``: the twisting of the core, and the bending of a tooth by the flank pressure p."""
        (root, flank), core = self.scaled(factors), self.core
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
        """With body and neck larger by ``outside``, any bore larger by ``inside``, and the teeth at their least."""
        body, waist = self.body, self.waist
        most = (waist.diameter - waist.bore) / _WALL_PARTS
        outside, bore = min(max(outside, -most), most), body.bore and max(body.bore + min(inside, most), 0.0)
        neck = Section(min(waist.diameter + outside, self.profile.root_diameter), bore)
        return replace(self, body=Section(body.diameter + outside, bore), waist=neck, is_undersize=True)
