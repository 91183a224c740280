"""Fitting a few lines and arcs through many points."""

from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Points, xy
from springcad.calc.outline import Contour

Chain = Points
"""An odd number of points x + iy along a curve. An arc may end only at the even ones; the odd ones test its fit."""


class FittedArc(NamedTuple):
    """One line or arc of a run. It ends where the next one starts."""

    start: complex
    bulge: float
    """The tangent of a quarter of the angle that it turns through."""


def arc_bulge(chain: Chain, tolerance: float) -> float | None:
    """The bulge of the arc through a chain's ends and middle, or None if a point lies too far from that arc.

    >>> round(arc_bulge(np.exp(1j * np.linspace(0, np.pi, 5)), 1e-9), 9)
    1.0
    """
    start, middle, end = chain[0], chain[len(chain) // 2], chain[-1]
    half = np.angle((end - middle) / (middle - start))
    chord = abs(end - start)
    local = (chain - start) * chord / (end - start) * np.exp(1j * half)
    errors = local.imag - np.sin(half) / chord * np.abs(local) ** 2
    if np.abs(errors).max() > tolerance or abs(half) > 0.51 * np.pi:
        return None
    return float(np.tan(half / 2)) if abs(half) * chord > 1e-7 else 0.0


def fitted_arcs(chain: Chain, tolerance: float) -> list[FittedArc]:
    """Fit a run of arcs along the whole chain, within ``tolerance`` mm. Each arc goes as far as it can."""
    arcs, start, last = [], 0, len(chain) // 2
    while start < last:
        fits, fails, end = start + 1, last + 1, last
        bulge = arc_bulge(chain[2 * start : 2 * fits + 1], np.inf)
        while fails - fits > 1:
            found = arc_bulge(chain[2 * start : 2 * end + 1], tolerance)
            if found is None:
                fails = end
            else:
                fits, bulge = end, found
            end = (fits + fails) // 2
        arcs.append(FittedArc(complex(chain[2 * start]), bulge or 0.0))
        start = fits
    return arcs


def contour_of(arcs: list[FittedArc]) -> Contour:
    """Join fitted arcs into a closed contour."""
    starts, bulges = zip(*arcs, strict=True)
    return Contour(xy(starts), np.array(bulges))
