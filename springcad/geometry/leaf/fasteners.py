"""The bolts and nuts of a leaf spring, in mm. Threads are plain cylinders."""

from math import ceil, pi, sqrt, tan
from typing import NamedTuple

import numpy as np

from springcad.calc.outline import Contour, Outline
from springcad.geometry.fittings import FASTENER, Fitting, Prism, ring

# fmt: off
_NUTS = {
    2: (4, 1.6), 3: (5.5, 2.4), 4: (7, 3.2), 5: (8, 4.7), 6: (10, 5.2), 8: (13, 6.8), 10: (16, 8.4), 12: (18, 10.8),
    14: (21, 12.8), 16: (24, 14.8), 18: (27, 15.8), 20: (30, 18), 22: (34, 19.4), 24: (36, 21.5), 27: (41, 23.8),
    30: (46, 25.6), 36: (55, 31), 42: (65, 34), 48: (75, 38),
}
"""Each thread's nut to ISO 4032: across the flats, and the height. Checked against the tables of the cq_warehouse and
bd_warehouse libraries, not the original."""
_HEADS = {
    2: 3.8, 3: 5.5, 4: 7, 5: 8.5, 6: 10, 8: 13, 10: 16, 12: 18, 14: 21, 16: 24, 20: 30, 24: 36, 30: 45, 36: 54,
    42: 63, 48: 72,
}
"""Across each thread's plain round head to ISO 4762, which is as high as its thread is thick. Checked against the
tables of the cq_warehouse and bd_warehouse libraries, which have the knurled head, not the original."""
# fmt: on
_LENGTH_STEPS = (70, 5), (160, 10), (float("inf"), 20)
"""The steps between ISO 4762's lengths, in mm: each pair is a length, and the step that holds up to it."""
_THREAD_OUT = 0.3
"""How far a thread stands out of its nut, in diameters: about two turns."""
CROWN_WIDTH = 1.2
"""The width of the section of a U-bolt's crown, in diameters. Our own choice."""
CROWN_HEIGHT = 0.8
"""The height of the section of a U-bolt's crown, in diameters. Our own choice."""


def thread_within(size: float) -> float:
    """The largest metric thread that is no larger than ``size``, or ``size`` itself below the smallest.

    >>> thread_within(13.5)
    12.0
    """
    return float(max((thread for thread in _NUTS if thread <= size), default=size))


def bolt_within(hole: float) -> float:
    """The largest thread of ISO 4762 that is no larger than ``hole``, or ``hole`` itself below the smallest."""
    return float(max((thread for thread in _HEADS if thread <= hole), default=hole))


class _NutSizes(NamedTuple):
    """The sizes of a hexagon nut, in mm."""

    across_flats: float
    height: float


def _nut_sizes(thread: float) -> _NutSizes:
    """The sizes of a thread's nut: those of ISO 4032, or in proportion for a thread that it lacks."""
    return _NutSizes(*_NUTS.get(int(thread), (1.5 * thread, 0.8 * thread)))


def across_corners(thread: float) -> float:
    """The width of a thread's nut across its corners. No head is wider."""
    return _nut_sizes(thread).across_flats * 2 / sqrt(3)


def _named(part: str, thread: float, size: str, standard: str) -> str:
    """Describe a fastener, with its standard if the thread is a standard one."""
    return f"{part} M{thread:g}{size}" + f", {standard}" * (thread in _NUTS)


def nut(name: str, thread: float) -> Fitting:
    """A hexagon nut that hangs from y = 0."""
    flats, height = _nut_sizes(thread)
    corners = np.arange(6) * pi / 3
    hexagon = across_corners(thread) / 2 * np.column_stack([np.cos(corners), np.sin(corners)])
    prism = Prism(Outline(Contour.polygon(hexagon), (Contour.circle((0, 0), thread),)), -height, 0.0, "y")
    sizes = ("across flats", flats), ("height", height)
    return Fitting(name, _named("Nut", thread, "", "ISO 4032"), (prism,), FASTENER, sizes)


def _length_for(thread: float, grip: float) -> float:
    """The least length of a bolt that passes through ``grip`` and stands out of its nut."""
    return grip + _nut_sizes(thread).height + _THREAD_OUT * thread


def centre_bolt(thread: float, grip: float) -> Fitting:
    """The centre bolt, with a round head on y = 0, which locates the axle. Its socket is not modelled."""
    least, head = _length_for(thread, grip), _HEADS.get(int(thread), 1.5 * thread)
    length = next(step * ceil(least / step) for most, step in _LENGTH_STEPS if least <= most)
    prisms = Prism(ring(head), 0.0, thread, "y"), Prism(ring(thread), -length, 0.0, "y")
    sizes = ("shank diameter", thread), ("shank length", length), ("head diameter", head), ("head height", thread)
    return Fitting("centre-bolt", _named("Centre bolt", thread, f"×{length}", "ISO 4762"), prisms, FASTENER, sizes)


def u_bolt(thread: float, half_spacing: float, grip: float, height: float) -> Fitting:
    """A U-bolt: round legs under a crown forged flat, whose underside is y = 0. No standard fixes it."""
    inner, outer = (half_spacing + sign * CROWN_WIDTH * thread / 2 for sign in (-1, 1))
    corner, foot, length = CROWN_HEIGHT * thread, -0.25 * thread, ceil(_length_for(thread, grip))
    side = [(inner, 0), (inner, foot), (outer, foot), (outer, height - corner), (outer - corner, height)]
    vertices = np.vstack([side, np.array(side)[::-1] * (-1, 1)])
    bulges = np.zeros(len(vertices))
    bulges[[3, 5]] = tan(pi / 8)
    half = CROWN_WIDTH * thread / 2
    crown = Prism(Outline(Contour(vertices, bulges)), -half, half, "x")
    legs = (Prism(ring(thread, centre=(0, z)), -length, foot, "y") for z in (-half_spacing, half_spacing))
    sizes = ("leg diameter", thread), ("leg spacing", 2 * half_spacing), ("length under crown", length)
    return Fitting("u-bolt", f"U-bolt M{thread:g}", (crown, *legs), FASTENER, sizes)
