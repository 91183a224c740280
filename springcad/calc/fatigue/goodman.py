"""Goodman's line, at many stations at once. Stresses are elastic, in MPa."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.stress import StressKind


@dataclass(frozen=True, eq=False)
class StressCycles:
    """The cycle at each of many stations."""

    kind: StressKind
    mean: Array
    """S_m, the middle of the range."""
    alternating: Array
    """S_a, half the range."""

    @classmethod
    def through(cls, stresses: Array, kind: StressKind) -> Self:
        """From the stresses that the cycle passes through: a row for each load, and a column for each station."""
        greatest = stresses.max(axis=0)
        least = stresses.min(axis=0)
        return cls(kind, (greatest + least) / 2, (greatest - least) / 2)

    def _mean_share(self, ultimate: float) -> Array:
        """S_m/S_u. A compressive mean earns no credit, and in shear the sign does not matter."""
        harmful = np.abs(self.mean) if self.kind is StressKind.SHEAR else np.maximum(self.mean, 0)
        return harmful / ultimate

    def goodman_sum(self, strength: float, ultimate: float) -> Array:
        """S_a/S_f + S_m/S_u, which is 1 on the line (Shigley, 6-46). S_f is the fully reversed ``strength``.

        >>> StressCycles.through(np.array([[200.0], [600.0]]), StressKind.NORMAL).goodman_sum(400, 1600)
        array([0.75])
        """
        return self.alternating / strength + self._mean_share(ultimate)

    def equivalent_amplitude(self, ultimate: float) -> Array:
        """S_a/(1 − S_m/S_u): the fully reversed stress that has the same life."""
        return self.alternating / np.maximum(1 - self._mean_share(ultimate), ROUND_OFF)
