"""The room that an assembly takes, with no CAD library.

Every spring moves in its own xy plane, so each part is covered by prisms along z. Sweeps, boxes and pictures are
made from those.
"""

from dataclasses import dataclass, replace

from springcad.calc.numerics import Array
from springcad.geometry.frame import Frame

PRISM_TOLERANCE = 0.02
"""No point of a part's solid lies further than this outside the part's prisms, in mm."""


@dataclass(frozen=True, eq=False)
class BoundingPrism:
    """A simple polygon in the spring's xy plane, filled from ``z_min`` to ``z_max``.

    A design has the same prisms in the same order at every load, and each corner follows one material point, so
    the same prism at two loads can be joined corner to corner. ``part`` is the name of the assembly's node.
    """

    part: str
    points: Array
    z_min: float
    z_max: float
    is_fitting: bool = False
    ends: Array | None = None
    """Of a rectangle that covers sloping sides: the least x and y and the greatest x and y of the true section, as
    shares of its own sides, at ``z_min`` and at ``z_max``."""
    bores: tuple[tuple[float, float, float], ...] = ()
    """The centre's x and y and the diameter of each hole for a pin. A sweep leaves open those that stay in place."""

    def moved(self, motion: Frame) -> "BoundingPrism":
        """The prism under a motion that turns about z alone."""
        turn, shift, rise = motion.rotation[:2, :2].T, motion.origin[:2], float(motion.origin[2])
        centres = (((x, y) @ turn + shift, diameter) for x, y, diameter in self.bores)
        bores = tuple((float(x), float(y), diameter) for (x, y), diameter in centres)
        points = self.points @ turn + shift
        return replace(self, points=points, z_min=self.z_min + rise, z_max=self.z_max + rise, bores=bores)
