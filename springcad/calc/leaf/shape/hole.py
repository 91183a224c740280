"""How much of the centre-bolt hole counts against the section at the clamp's edge.

The model ends each arm at the edge of a rigid clamp. A real clamp is not rigid: it takes the moment out of the leaves
over some length. So a clamp that only just covers the hole leaves it as stressed as a bare one.
"""

import numpy as np

_BARE_UP_TO = 1.0
"""The length of clamp, in diameters of the hole, up to which the whole hole counts. The edge lies on the hole."""

HIDDEN_FROM = 3.0
"""The length of clamp, in diameters of the hole, from which none of the hole counts.

A whole diameter of clamped leaf then lies between the hole and each edge. That length is our own choice.
"""


def width_lost_at_clamp(hole_diameter: float, clamp_length: float) -> float:
    """The width that the hole takes from the section at the clamp's edge, in mm.

    It falls from the whole diameter to nothing along a cubic that is level at both ends, so that it has no jump and no
    kink. The curve is our own choice.

    >>> [width_lost_at_clamp(10, clamp) for clamp in (0, 10, 20, 30, 90)]
    [10.0, 10.0, 5.0, 0.0, 0.0]
    """
    if not hole_diameter:
        return 0.0
    covered = np.interp(clamp_length / hole_diameter, (_BARE_UP_TO, HIDDEN_FROM), (0, 1))
    return float(hole_diameter * (1 - 3 * covered**2 + 2 * covered**3))
