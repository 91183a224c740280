"""The stack of leaves, with its shackle, cams and stop. In mm and radians."""

from dataclasses import dataclass
from math import pi, radians
from typing import Literal

from springcad.calc.leaf.shape.eye import EyeBend, RolledEye, rolled_eye
from springcad.calc.leaf.shape.leaf import FRONT, REAR, Leaf

Layout = Literal["semi_elliptic", "quarter_elliptic", "cantilever"]
"""How the spring is held and loaded. ``Pack`` describes each."""

_WRAP_TURN = radians(210)
"""How far a military wrap curls round the eye, in radians. Our own choice."""

_WRAP_PLAY = 0.5
"""A wrap's radial play round the eye, over the length by which it runs past the eye's centre. Our own choice."""


@dataclass(frozen=True)
class Shackle:
    """A link from the rear eye's centre to a pin on the chassis at ``hanger``."""

    length: float
    hanger: complex


@dataclass(frozen=True)
class Cam:
    """A convex face on the chassis, an arc about ``centre``, that bears on the upper face of one arm."""

    leaf: int
    side: int
    centre: complex
    radius: float
    flat_run: float = 0.0
    """Makes the arc the front edge of a level plate, along which the unloaded leaf's tip lies this far."""


@dataclass(frozen=True)
class Stop:
    """A linear rubber stop on the chassis, which the seat meets after rising by ``gap``."""

    gap: float
    rate: float


@dataclass(frozen=True, kw_only=True)
class Pack:
    """The leaves, from the main leaf down and then a helper's from its longest down, with their mounting.

    A helper lies above the main leaf, on a spacer. The front eye is pinned to the chassis in every layout:

    - ``semi_elliptic``: the load lifts the seat; the rear end has a shackle or a slipper.
    - ``quarter_elliptic``: the load lifts the seat, which stays level; the rear arms are tails inside the clamp.
    - ``cantilever``: the load presses the rear eye down; the seat pitches on a trunnion that slides along x.

    The load, or the trunnion, acts where the centre bolt crosses the main leaf's centre line.
    """

    layout: Layout
    leaves: tuple[Leaf, ...]
    clamp_length: float
    hole_diameter: float
    eye_bore: float
    rear_eye_bore: float | None = None
    u_bolt_spacing: float | None = None
    seat_pitches: bool = True
    spacer: float = 0.0
    shackle: Shackle | None = None
    slipper: Cam | None = None
    pads: tuple[Cam, ...] = ()
    """What the ends of a helper's longest leaf meet."""
    stop: Stop | None = None

    @property
    def main(self) -> Leaf:
        """The main leaf, which carries the eyes."""
        return self.leaves[0]

    @property
    def names(self) -> tuple[str, ...]:
        """Each leaf's name, as files and reports give it."""
        return tuple(f"leaf-{number:02d}" for number in range(1, len(self.leaves) + 1))

    @property
    def cams(self) -> tuple[Cam, ...]:
        """Every cam that bears on the pack: the slipper first, then a helper's pads."""
        return (self.slipper, *self.pads) if self.slipper else self.pads

    @property
    def flat_slipper(self) -> Cam | None:
        """The slipper if it is a level plate, and otherwise None."""
        return self.slipper if self.slipper and self.slipper.flat_run else None

    @property
    def stack(self) -> tuple[int, ...]:
        """Indices of the leaves from the top of the clamp to its bottom."""
        return tuple(sorted(range(len(self.leaves)), key=lambda index: not self.leaves[index].helper))

    @property
    def levels(self) -> tuple[float, ...]:
        """For each leaf, the height of its centre line above the main leaf's at the seat."""
        heights = {}
        top = 0.0
        for index in self.stack:
            top -= self.spacer if index == 0 else 0.0
            heights[index] = top - self.leaves[index].thickness / 2
            top -= self.leaves[index].thickness
        return tuple(heights[index] - heights[0] for index in range(len(self.leaves)))

    @property
    def sides(self) -> tuple[int, ...]:
        """The sides on which the leaves reach out of the clamp."""
        return (FRONT,) if self.main.rear.end == "tail" else (FRONT, REAR)

    def eye(self, side: int, index: int = 0) -> RolledEye | None:
        """The main leaf's eye on the side FRONT or REAR, or the second leaf's wrap round it."""
        leaf = self.leaves[index]
        arm = leaf.arms[side]
        bore = self.rear_eye_bore if side == REAR and self.rear_eye_bore else self.eye_bore
        if arm.end == "wrap":
            bore += 2 * (self.main.eye_thickness + _WRAP_PLAY * arm.run)
            radius = (bore + leaf.eye_thickness) / 2
            return RolledEye(setback=0.0, rise=radius, bore=bore, bends=(EyeBend(radius * _WRAP_TURN, _WRAP_TURN),))
        if arm.end in ("upturned", "downturned", "berlin"):
            return rolled_eye(arm.end, bore, leaf.eye_thickness)
        return None

    def allowances(self, index: int) -> list[float]:
        """What the front and the rear eye add to a leaf's blank, beyond the arm's length."""
        eyes = self.eye(FRONT, index), self.eye(REAR, index)
        return [sum(bend.length for bend in eye.bends) - eye.setback if eye else 0.0 for eye in eyes]

    def developed_length(self, index: int) -> float:
        """The length of a leaf's flat blank, with its eyes unrolled."""
        return self.leaves[index].length + sum(self.allowances(index))

    def volume(self, index: int) -> float:
        """The volume of one leaf, with its eyes and less its hole."""
        leaf = self.leaves[index]
        eyes = sum(self.allowances(index)) * leaf.edge.area_width(leaf.width, leaf.thickness) * leaf.eye_thickness
        return leaf.body_volume + eyes - pi / 4 * self.hole_diameter**2 * leaf.thickness

    def mass(self, density: float) -> float:
        """The mass of all the leaves."""
        return density * sum(self.volume(index) for index in range(len(self.leaves)))
