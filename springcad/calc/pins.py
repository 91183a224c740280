"""The pin in a spring's eye. In mm, N and MPa.

A spec does not describe the pin, so it is taken as thick as the bore. An eye that fails has room for no such pin.
"""

from math import hypot, pi

import numpy as np

from springcad.calc.materials import VON_MISES
from springcad.calc.numerics import Array

PIN_STRESS = "eye_pin_stress"
"""The quantity that is limited in the pin of any family."""
PIN_STRENGTH = 640.0
"""The most stress in a pin: the yield strength of a bolt of class 8.8. To take that class is our own choice."""
PIN_ADVICE = "No pin that fits the eye can carry its load. Use a larger bore."
"""What a failure of that limit means."""


def pin_diameter(force: float, width: Array) -> Array:
    """The diameter of a pin that the force bends to half its strength, by the σ of ``pin_stress``.

    The other half is left for shear and for a longitudinal force. That share is our own choice.
    """
    return np.cbrt(4 * force * width / (pi * PIN_STRENGTH / 2))


def pin_stress(force: float, bore: float, width: float) -> float:
    """√(σ² + 3τ²) in a pin of diameter d that is held at both faces of an eye of width b, under a force F.

    The force is spread evenly, so σ = (F·b/8)/(π·d³/32). In double shear, τ = 2F/(π·d²). The two peak at different
    sections, so their sum reads high.

    >>> round(pin_stress(3000, 20, 60))
    30
    """
    return hypot(4 * force * width / (pi * bore**3), VON_MISES * 2 * force / (pi * bore**2))
