"""A leaf spring with its fittings, laid out once for its whole travel."""

from functools import lru_cache

import numpy as np

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.geometry.fittings import Mounted
from springcad.geometry.leaf.clamp import Clamp
from springcad.geometry.leaf.mounts import Clips, Pivots, RubberStop, cam_blocks
from springcad.geometry.leaf.outline import Sampling
from springcad.geometry.leaf.pose import PackPose, curves_of

_LOADS = 5
"""The number of loads at which the travel is measured, from none to the greatest. Our own choice."""


class LeafAssembly:
    """Everything that is the same at every load: where the leaves are sampled, and the fittings' sizes."""

    def __init__(self, mechanics: LeafMechanics) -> None:
        self._mechanics = mechanics
        pack = mechanics.pack
        shapes = [mechanics.shape(load) for load in np.linspace(0, mechanics.max_load, _LOADS).tolist()]
        curves = zip(*(curves_of(shape) for shape in shapes[::2]), strict=True)
        self._samplings = [Sampling.along(pack, index, own).refined() for index, own in enumerate(curves)]
        poses = [PackPose.of(pack, shape, self._samplings).thinned() for shape in shapes]
        self.clamp = Clamp(poses)
        self._fixed = cam_blocks(poses)
        self._moving: list[Clamp | Clips | Pivots | RubberStop] = [
            self.clamp,
            Clips(poses, self.clamp.half_length),
            Pivots(pack),
            *([RubberStop(poses, self.clamp, pack.stop.gap)] if pack.stop else []),
        ]

    def fine_pose(self, load: float) -> PackPose:
        """The pack at a load, with points enough to fit arcs to."""
        return PackPose.of(self._mechanics.pack, self._mechanics.shape(load), self._samplings)

    def pose(self, load: float) -> PackPose:
        """The pack at a load, with only the points that polygons need."""
        return self.fine_pose(load).thinned()

    def fittings(self, pose: PackPose) -> list[Mounted]:
        """Every fitting, mounted on the pack in that pose."""
        return [item for group in self._moving for item in group.mounted(pose)] + self._fixed


@lru_cache(maxsize=16)
def assembly_of(mechanics: LeafMechanics) -> LeafAssembly:
    """Lay out a spring's assembly, once for all loads."""
    return LeafAssembly(mechanics)
