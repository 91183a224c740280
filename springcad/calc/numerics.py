"""Roots, rounding and points of the plane. Importing scipy.optimize takes longer than sizing most springs does."""

from collections.abc import Callable, Iterator
from math import ceil, inf
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
"""Whole numbers that index an array."""
Points = NDArray[np.complexfloating]
"""Points of the plane, as x + iy."""
RealT = TypeVar("RealT", float, Array)

ROUND_OFF = 1e-9
"""A relative difference below this is floating-point noise, far under any tolerance of a spring."""
_DECIMALS = 9
"""Kept of a multiple of a step, so that 299 × 0.1 is 29.9."""
_HALVINGS = 48
"""Of a bracket, which leaves about the last bits of a double."""


def bisect(
    holds: Callable[[RealT], Any], inside: RealT, outside: RealT, halvings: int = _HALVINGS, tolerance: float = 0.0
) -> RealT:
    """The last value on the way from ``inside`` to ``outside`` at which ``holds`` is true. Arrays hold many brackets.

    A single bracket is left once it is no wider than the share ``tolerance`` of its outer end.

    >>> round(bisect(lambda x: x * x <= 2, 0, 2), 9)
    1.414213562
    """
    for _ in range(halvings):
        middle = (inside + outside) / 2
        if isinstance(middle, np.ndarray):
            held = holds(middle)
            inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
        elif abs(outside - inside) > tolerance * abs(outside):
            inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside


def secant(
    residual: Callable[[float], float],
    start: float,
    slope: float,
    guard: Callable[[float, float], float],
    bounds: tuple[float, float] = (-inf, inf),
) -> Iterator[tuple[float, float]]:
    """The endless iterates x ← x − r(x)/s of the secant method within ``bounds``, each with its residual.

    ``slope`` is the first s. Each later one is ``guard(secant's slope, last s)``, which keeps noise from reversing it.

    >>> round(next(x for x, r in secant(lambda x: x * x - 2, 1, 2, lambda new, _: new) if abs(r) < 1e-12), 9)
    1.414213562
    """
    low, high = bounds
    value = min(max(start, low), high)
    error = residual(value)
    while True:
        yield value, error
        step = min(max(-error / slope, low - value), high - value)
        value, before = min(max(value - error / slope, low), high), error
        error = residual(value)
        slope = guard((error - before) / step, slope) if step else slope


def round_up(size: float, step: float) -> float:
    """The least multiple of ``step`` that is not below ``size``, round-off aside.

    >>> round_up(29.81, 0.1), round_up(1.3 * 23, 0.1)
    (29.9, 29.9)
    """
    return round(float(ceil(size / step - ROUND_OFF) * step), _DECIMALS)


def xy(points: ArrayLike) -> Array:
    """Points x + iy as pairs of coordinates."""
    values = np.asarray(points)
    pairs = np.empty((*values.shape, 2))
    pairs[..., 0], pairs[..., 1] = values.real, values.imag
    return pairs


def points_of(pairs: ArrayLike) -> Points:
    """Pairs of coordinates as points x + iy."""
    return np.asarray(pairs, dtype=float) @ np.array([1, 1j])
