"""Moving blocks whose sweeps have closed forms."""

import numpy as np

from springcad.calc.outline import Contour
from springcad.fit.motion import Mechanism, Travel
from springcad.geometry.prisms import PRISM_TOLERANCE, BoundingPrism
from springcad.spec.common import Placement

FULL_LOAD = 1000.0


def mechanism(prisms, frames=lambda share: {}, **placement):
    """A mechanism whose ``prisms(share)`` and ``frames(share)`` are given for shares of the full load from 0 to 1."""
    case = Travel("", FULL_LOAD, lambda load: prisms(load / FULL_LOAD), lambda load: frames(load / FULL_LOAD))
    return Mechanism("mechanism", (case,), Placement(**placement), FULL_LOAD / 2)


def slider(share):
    """A blade 2 × 20 × 10 that sweeps x from 0 to 102, y from 0 to 20 and z from −5 to 5."""
    return [BoundingPrism("blade", Contour.rectangle(0, 0, 2, 20).moved((100 * share, 0)).vertices, -5, 5)]


def swinging_wheel(share):
    """A disc of radius 50, 300 from the origin, that swings from −37° to 53°. It passes level at 37/90 of the load."""
    disc = Contour.polygon(Contour.circle((300, 0), 100).points(PRISM_TOLERANCE))
    return [BoundingPrism("wheel", disc.moved(turn=np.radians(-37 + 90 * share)).vertices, 0, 40)]
