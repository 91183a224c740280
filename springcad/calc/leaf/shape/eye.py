"""The eye that is rolled on the end of a leaf. In mm and radians."""

from dataclasses import dataclass
from math import acos, pi, sin
from typing import NamedTuple

from springcad.calc.leaf.shape.leaf import End

_NECK_RADIUS = 2.0
"""The radius of a Berlin eye's reverse bend, in thicknesses of the leaf. Our own choice."""

_EYE_GAP = 0.25
"""The gap from an eye's tip to the leaf, in thicknesses of the leaf. Our own choice."""

_LEAST_EYE_GAP = 1.0
"""The least gap from an eye's tip to the leaf, in mm, however thin the leaf is. Our own choice."""


class EyeBend(NamedTuple):
    """One arc of an eye's centre line."""

    length: float
    angle: float
    """Positive upwards."""


@dataclass(frozen=True)
class RolledEye:
    """An eye's centre line in the frame of the leaf's end, whose origin is the point level with the eye's centre.

    ``setback`` is how far short of that point the eye leaves the leaf's own curve, and ``rise`` the height of its
    centre. ``bends`` are its arcs, in turn from the leaf to the tip.
    """

    setback: float
    rise: float
    bore: float
    bends: tuple[EyeBend, ...]


def rolled_eye(kind: End, bore: float, thickness: float) -> RolledEye:
    """An eye rolled until its tip nears the leaf. The centre line keeps its length, at the radius r = (d + t)/2.

    >>> eye = rolled_eye("upturned", 30, 10)
    >>> eye.rise, round(eye.bends[0].length, 1)
    (20.0, 104.7)
    """
    radius = (bore + thickness) / 2
    outer_radius = radius + thickness / 2
    gap = max(_LEAST_EYE_GAP, _EYE_GAP * thickness)
    if kind != "berlin":
        wrap = 2 * pi - acos(max(bore / 2 - gap, 0.0) / outer_radius)
        up = -1 if kind == "downturned" else 1
        return RolledEye(setback=0.0, rise=up * radius, bore=bore, bends=(EyeBend(radius * wrap, up * wrap),))

    # A Berlin eye is centred on the leaf, so a neck first bends the leaf down.
    neck_radius = _NECK_RADIUS * thickness
    between_centres = neck_radius + radius
    dip = acos(neck_radius / between_centres)
    # The triangle of the eye's centre, the neck's centre and the tip's outer corner gives the angle left open.
    neck_to_tip = neck_radius + thickness / 2 + gap
    wrap = 2 * pi - acos((between_centres**2 + outer_radius**2 - neck_to_tip**2) / (2 * between_centres * outer_radius))
    bends = EyeBend(neck_radius * dip, -dip), EyeBend(radius * wrap, wrap)
    return RolledEye(setback=between_centres * sin(dip), rise=0.0, bore=bore, bends=bends)
