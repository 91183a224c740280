"""The stress-life curve: fully reversed strength against cycles."""

from dataclasses import dataclass

import numpy as np

from springcad.calc.numerics import Array

_LONGEST_LIFE = 1e12
"""The most cycles that a spec can ask for."""


@dataclass(frozen=True)
class StressLife:
    """Pairs of cycles and strength, joined by straight lines on log-log axes, as in Basquin's law."""

    points: tuple[tuple[float, float], ...]
    levels_off: bool
    """Whether the last point is an endurance limit. If not, the last slope goes on."""

    def _logarithms(self) -> Array:
        """A row of log₁₀ of the cycles, and one of the strengths. A curve that falls on reaches the longest life."""
        logarithms = np.log10(self.points)
        if self.levels_off or self.points[-1][0] >= _LONGEST_LIFE:
            return logarithms.T
        run, rise = logarithms[-1] - logarithms[-2]
        last_cycles, last_strength = logarithms[-1]
        end = np.log10(_LONGEST_LIFE)
        return np.vstack([logarithms, [end, last_strength + rise / run * (end - last_cycles)]]).T

    def strength(self, cycles: float) -> float:
        """The strength for that many cycles; that of the first point for fewer than it has.

        >>> round(StressLife(((1e3, 1000), (1e5, 250)), False).strength(1e4))
        500
        """
        return float(10 ** np.interp(np.log10(cycles), *self._logarithms()))

    def life(self, stress: float) -> float | None:
        """Cycles to failure: None below the curve, and 0 above it, where the method does not hold."""
        cycles, strengths = self._logarithms()
        if stress <= 10 ** strengths[-1]:
            return None
        if stress > self.points[0][1]:
            return 0.0
        return float(10 ** np.interp(np.log10(stress), strengths[::-1], cycles[::-1]))
