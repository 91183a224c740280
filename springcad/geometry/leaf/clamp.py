"""What holds the pack together at its seat: centre bolt, U-bolts, clamp plate, nuts and a helper's spacer."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.shape.leaf import SIDE_NAMES
from springcad.calc.outline import Contour, Outline
from springcad.geometry.fittings import Fitting, Mounted, Prism
from springcad.geometry.leaf import fasteners
from springcad.geometry.leaf.pose import PackPose, extent

BEARING_GAP = 0.03
"""The gap left between a fitting and a curved face that it bears on, in mm. It covers the chords that stand for the
face."""
_GRIP_DECIMALS = 2
"""A bolt's grip is rounded to this many decimals, so that the solver's noise cannot tip it to its next length."""
_PLAY = 0.5
"""The play round a nut or a leaf, in mm."""


def _block(name: str, description: str, size: tuple[float, float, float], holes: Sequence[Contour]) -> Fitting:
    """A plate of half length, half width and thickness ``size``, whose top is y = 0."""
    length, width, thickness = size
    outline = Outline(Contour.rectangle(-length, -width, length, width), tuple(holes))
    return Fitting(name, description, (Prism(outline, -thickness, 0.0, "y"),))


class HelperSpacer(NamedTuple):
    """The block between the main leaf and the helper."""

    block: Fitting
    top: float
    """The height of its top in the seat's frame."""


class Clamp:
    """The centre clamp. Two U-bolts lie over the pack and draw a plate, as long as the clamp, up under it."""

    def __init__(self, poses: Sequence[PackPose]) -> None:
        pack = poses[0].pack
        self._pack = pack
        longest = max(arm.length for arm in pack.main.arms)
        rod = fasteners.thread_within(min(0.2 * pack.main.width, longest / 16))
        bolt = fasteners.bolt_within(pack.hole_diameter)
        self._bolt_radius = fasteners.across_corners(bolt) / 2
        self._crown_half = fasteners.CROWN_WIDTH * rod / 2
        wanted = pack.u_bolt_spacing / 2 if pack.u_bolt_spacing else pack.clamp_length / 2 - rod
        self.offset = max(wanted, self._bolt_radius + rod)
        self._spacing = pack.main.width / 2 + _PLAY + self._crown_half
        self.half_length = self.offset + rod
        self.crown_height = max(fasteners.CROWN_HEIGHT * rod, bolt + _PLAY)
        self._plate_thickness = rod

        grip = round(max(np.ptp(self._faces(pose, self.half_length)) for pose in poses), _GRIP_DECIMALS)
        self._u_bolt = fasteners.u_bolt(rod, self._spacing, grip + rod, self.crown_height)
        self._nut = fasteners.nut("u-bolt-nut", rod)
        holes = [Contour.circle((x, z), 1.1 * rod) for x in self._xs for z in (-self._spacing, self._spacing)]
        holes += [Contour.circle((0, 0), ceil(2 * (self._bolt_radius + _PLAY)))]
        self._plate = _block("clamp-plate", "Clamp plate", (self.half_length, self._spacing + rod, rod), holes)
        self._centre = fasteners.centre_bolt(bolt, grip), fasteners.nut("centre-nut", bolt)
        self.spacer = self._fitted_spacer(poses) if any(leaf.helper for leaf in pack.leaves) else None

    @property
    def _xs(self) -> tuple[float, float]:
        """The x of the front U-bolt and of the rear one, in the seat's frame."""
        return -self.offset, self.offset

    def _play(self, half: float) -> float:
        """The gap under a flat fitting of that half length: none where every leaf is flat beneath it."""
        return 0.0 if all(2 * half <= leaf.seat_length + 1e-9 for leaf in self._pack.leaves) else BEARING_GAP

    def _faces(self, pose: PackPose, half: float) -> tuple[float, float]:
        """The heights at which flat fittings of that half length bear on the pack from below and from above."""
        low, high = extent(pose.outlines, half)
        return low - self._play(half), high + self._play(half)

    def _fitted_spacer(self, poses: Sequence[PackPose]) -> HelperSpacer | None:
        """Size the block between the main leaf and the helper. None if they leave no room for one."""
        pack, half = self._pack, self.half_length
        bottom = max(extent(pose.outlines[:1], half)[1] for pose in poses) + self._play(half)
        helpers = [outline for pose in poses for outline in pose.outlines if outline.leaf.helper]
        top = extent(helpers, half)[0] - self._play(half)
        holes = [Contour.circle((0, 0), pack.hole_diameter)]
        size = (half, pack.main.width / 2, top - bottom)
        return HelperSpacer(_block("spacer", "Helper spacer", size, holes), top) if top - bottom > BEARING_GAP else None

    def underside(self, pose: PackPose) -> float:
        """The height of the clamp plate's top."""
        return self._faces(pose, self.half_length)[0]

    def _crown(self, pose: PackPose) -> float:
        """The height of the underside of the U-bolts' crowns."""
        return self._faces(pose, self.offset + self._crown_half)[1]

    def top_corners(self, pose: PackPose) -> np.ndarray:
        """The ends of the line across the two crowns, in the spring's frame."""
        reach = self.offset + self._crown_half
        return pose.placed(np.array([-reach, reach]) + 1j * (self._crown(pose) + self.crown_height))

    def mounted(self, pose: PackPose) -> list[Mounted]:
        """The clamp's fittings, mounted on the pack in that pose."""
        crown, underside = self._crown(pose), self.underside(pose)
        items = [pose.mount(self._plate, "clamp-plate", 1j * underside)]
        for end, x in zip(SIDE_NAMES, self._xs, strict=True):
            items.append(pose.mount(self._u_bolt, f"u-bolt-{end}", complex(x, crown)))
            for number, z in enumerate((-self._spacing, self._spacing), 1):
                under_plate = complex(x, underside - self._plate_thickness)
                items.append(pose.mount(self._nut, f"u-bolt-nut-{end}-{number}", under_plate, z=z))
        bolt, nut = self._centre
        low, high = self._faces(pose, self._bolt_radius)
        items += [pose.mount(bolt, bolt.name, 1j * high), pose.mount(nut, nut.name, 1j * low)]
        if self.spacer:
            items.append(pose.mount(self.spacer.block, "spacer", 1j * self.spacer.top))
        return items
