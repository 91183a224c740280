"""A round section in torsion."""

from dataclasses import dataclass
from math import pi

_THIN_WALL = 0.999
"""The bore ratio above which the thin wall's notch depth is used, since cancellation spoils the exact one."""


@dataclass(frozen=True)
class Section:
    """A round cross-section: solid, or tubular if it has a bore."""

    diameter: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        """The area, A = π(d² − b²)/4."""
        return pi * (self.diameter**2 - self.bore**2) / 4

    @property
    def polar_moment(self) -> float:
        """The polar second moment of area, J = π(d⁴ − b⁴)/32."""
        return pi * (self.diameter**4 - self.bore**4) / 32

    @property
    def modulus(self) -> float:
        """The polar section modulus W = 2J/d, which is the torque per unit of shear stress at the surface."""
        return 2 * self.polar_moment / self.diameter

    @property
    def solid_diameter(self) -> float:
        """The diameter of the solid bar that is as strong, ∛(16W/π)."""
        return (16 * self.modulus / pi) ** (1 / 3)

    @property
    def notch_depth(self) -> float:
        """The length c in K = 1 + c/ρ, the rise in shear where the profile is hollowed to a large radius ρ.

        Michell's stress function for a shaft of slowly varying radius a, taken to second order, gives
        c = a³·∫g²/r³ dr / g(a)² over the wall, with g = r⁴ − (b/2)⁴: a/6 for a solid bar, and a third of a thin wall.

        >>> Section(12).notch_depth, round(Section(100, 99.4).notch_depth, 3)
        (1.0, 0.1)
        """
        k = self.bore / self.diameter
        if k > _THIN_WALL:
            return (self.diameter - self.bore) / 6
        integral = (1 - k**6) / 6 - k**4 * (1 - k**2) + k**6 * (1 - k**2) / 2
        return self.diameter / 2 * integral / (1 - k**4) ** 2

    def plastic_gain(self, core_ratio: float = 0.0) -> float:
        """Torque over the torque at first yield, once an ideally plastic section has yielded down to a core.

        With k = b/d and the core's share c ≥ k of the radius: ((c⁴ − k⁴)/c + 4(1 − c³)/3)/(1 − k⁴).

        >>> round(Section(40).plastic_gain(), 4), Section(40).plastic_gain(1)
        (1.3333, 1.0)
        """
        k = self.bore / self.diameter
        core = max(core_ratio, k)
        elastic = (core**4 - k**4) / core if core else 0.0
        return (elastic + 4 * (1 - core**3) / 3) / (1 - k**4)
