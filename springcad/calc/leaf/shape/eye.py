"""The eye that is rolled on the end of a leaf. In mm and radians."""

from dataclasses import dataclass
from math import acos, pi, sin

from springcad.calc.leaf.shape.leaf import End

_NECK_RADIUS = 2.0  # of a Berlin eye's reverse bend, in thicknesses; our own choice
_EYE_GAP, _LEAST_EYE_GAP = 0.25, 1.0  # from an eye's tip to the leaf, in thicknesses and in mm; our own choice


@dataclass(frozen=True)
class RolledEye:
    """An eye's centre line in the frame of the leaf's end, whose origin is the point level with the eye's centre.

    ``setback`` is how far short of that point the eye leaves the leaf's own curve, and ``rise`` the height of its
    centre. ``bends`` are the length and the angle, positive upwards, of each arc in turn.
    """

    setback: float
    rise: float
    bore: float
    bends: tuple[tuple[float, float], ...]


def rolled_eye(kind: End, bore: float, thickness: float) -> RolledEye:
    """An eye rolled until its tip nears the leaf. The centre line keeps its length, at the radius r = (d + t)/2.

    >>> eye = rolled_eye("upturned", 30, 10)
    >>> eye.rise, round(eye.bends[0][0], 1)
    (20.0, 104.7)
    """
    radius, gap = (bore + thickness) / 2, max(_LEAST_EYE_GAP, _EYE_GAP * thickness)
    outer = radius + thickness / 2
    if kind != "berlin":
        wrap, up = 2 * pi - acos(max(bore / 2 - gap, 0.0) / outer), -1 if kind == "downturned" else 1
        return RolledEye(0.0, up * radius, bore, ((radius * wrap, up * wrap),))
    neck = _NECK_RADIUS * thickness
    dip = acos(neck / (neck + radius))
    between, reach = neck + radius, neck + thickness / 2 + gap
    # The triangle of the eye's centre, the neck's centre and the tip's outer corner gives the angle left open.
    wrap = 2 * pi - acos((between**2 + outer**2 - reach**2) / (2 * between * outer))
    return RolledEye(between * sin(dip), 0.0, bore, ((neck * dip, -dip), (radius * wrap, wrap)))
