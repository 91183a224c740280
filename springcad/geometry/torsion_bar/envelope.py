"""The room that a torsion bar's assembly takes."""

from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from springcad.calc.outline import Contour
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.geometry.fittings import prisms_of
from springcad.geometry.prisms import PRISM_TOLERANCE, BoundingPrism
from springcad.geometry.torsion_bar.stations import fittings, start_of, stations

_STEP = 0.08
"""A transition is covered by discs whose radii differ by this much, in mm, or by more if the budget runs out."""
_DISC_BUDGET = 400
"""The discs that the transitions of a whole assembly share, which keeps a vehicle's sweep quick. Our own choice."""
_FEWEST_STEPS = 8
"""A transition may have this many discs, however many bars share the budget. Our own choice."""


class _Disc(NamedTuple):
    """A cylinder on a shaft's axis, between two distances along it."""

    radius: float
    start: float
    end: float


def _end_discs(head: Head, most: int) -> list[_Disc]:
    """Cover a head and its transition with discs, from the bar's end to its body. Each slope has at most ``most``."""
    tip, waist, body = head.tip_diameter / 2, head.waist.diameter / 2, head.body.diameter / 2
    down, up = (np.linspace(waist, top, 1 + min(most, ceil((top - waist) / _STEP))) for top in (tip, body))
    levels = [0.0, *(head.to_waist - head.distance_to(down[-2::-1])), *(head.to_waist + head.distance_to(up[1:]))]
    radii = [*down[:0:-1], *up[1:]]
    return [
        _Disc(float(radius), float(start), float(end))
        for radius, (start, end) in zip(radii, pairwise(levels), strict=True)
    ]


@lru_cache(maxsize=32)
def _discs(shaft: Shaft, x: float, most: int) -> list[BoundingPrism]:
    """Cover a whole shaft, whose axis lies at ``x``, with polygonal prisms. Their z runs from its end A."""
    length = shaft.overall_length
    discs = [
        *_end_discs(shaft.end_a, most),
        _Disc(shaft.section.diameter / 2, shaft.end_a.reach, length - shaft.end_b.reach),
        *(_Disc(radius, length - end, length - start) for radius, start, end in _end_discs(shaft.end_b, most)),
    ]
    unit = Contour.circle((0, 0), 2).points(2 * PRISM_TOLERANCE / max(shaft.passage, shaft.end_b.tip_diameter))
    return [BoundingPrism(shaft.name, radius * unit + (x, 0), start, end) for radius, start, end in discs]


def bounding_prisms(design: BarDesign, load: float) -> list[BoundingPrism]:
    """The bounding prisms at a load: the shafts', and then the fittings'.

    A head counts as round, over the tips of its teeth.
    """
    spring = design.mechanics.spring
    places = stations(design, load)
    own = []
    most = max(_FEWEST_STEPS, _DISC_BUDGET // (2 * len(places) * len(spring.shafts)))
    for station in places:
        for shaft in spring.shafts:
            offset = start_of(spring, shaft)
            for disc in _discs(shaft, station.x, most):
                low, high = sorted((station.level(offset + disc.z_min), station.level(offset + disc.z_max)))
                own.append(BoundingPrism(shaft.name + station.suffix, disc.points, low, high))
    return own + prisms_of(fittings(design, load))
