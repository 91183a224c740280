"""The frequency at which a body bounces on its springs."""

from math import pi

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import ROUND_OFF, Array

GRAVITY = 9.81
"""In N/kg, as Dushchenko and Agapov (2014) and the trade round it."""
MM_PER_M = 1000.0


def frequency(rate: ArrayLike, inertia: ArrayLike) -> Array:
    """f = √(k/m)/(2π) in Hz, for small undamped motion: kg on N/mm, or kg·mm² on N·mm per radian."""
    return np.sqrt(np.maximum(rate, 0.0) * MM_PER_M / np.asarray(inertia)) / (2 * pi)


def ride_frequency(rate: ArrayLike, weight: ArrayLike) -> Array:
    """f = √(k·g/W)/(2π) in Hz, for the weight W in N on the tangent rate k in N/mm.

    >>> float(ride_frequency(80, 7000).round(3))
    1.685
    """
    return frequency(rate, np.maximum(weight, ROUND_OFF) / GRAVITY)


def rate_for(hertz: float, inertia: float) -> float:
    """k = (2πf)²·m, the inverse of ``frequency``."""
    return (2 * pi * hertz) ** 2 * inertia / MM_PER_M
