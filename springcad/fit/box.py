"""The swept bounding box, and the check against a box. Plain numpy, cheap enough for every sizing candidate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.limits import Measurement, clearance_limit
from springcad.calc.numerics import Array
from springcad.calc.verdict import check
from springcad.errors import SpecError
from springcad.fit.motion import CHORD_ERROR, Mechanism, Motion, chord_errors, follow
from springcad.fit.results import Pair, Point, load_case_of, point
from springcad.geometry.placement import spring_frame
from springcad.geometry.prisms import PRISM_TOLERANCE
from springcad.spec.common import Envelope

_MARGIN = PRISM_TOLERANCE + CHORD_ERROR
"""How far a solid may reach beyond the corners that are followed, in mm."""
_TIE = 1e-6
"""Two reaches or gaps that differ by less than this are equal, in mm."""


@dataclass(frozen=True, eq=False)
class Extreme:
    """The point of the motion that lies furthest in one direction."""

    point: Array
    load: float
    part: str
    case: str


@dataclass(frozen=True, eq=False)
class SweptBox:
    """The box around the whole motion. ``extremes`` are towards −x, −y, −z, +x, +y and +z of the vehicle."""

    extremes: tuple[Extreme, ...]

    @property
    def low(self) -> Array:
        """The box's lowest corner."""
        return np.diagonal([extreme.point for extreme in self.extremes[:3]]) - _MARGIN

    @property
    def high(self) -> Array:
        """The box's highest corner."""
        return np.diagonal([extreme.point for extreme in self.extremes[3:]]) + _MARGIN

    @property
    def size(self) -> Array:
        """The box's sizes along x, y and z."""
        return self.high - self.low


def _heights(motion: Motion, direction: Array) -> Array:
    """The z of that end of each corner's prism which lies further in a direction."""
    return np.array([prism.z_max if direction[2] > 0 else prism.z_min for prism in motion.prisms])[motion.owners]


class _Reach(NamedTuple):
    """How far a motion reaches in one direction, in mm."""

    known: float
    """The furthest that it is at the loads that have been followed."""
    overshoots: Array
    """How far past that it may go within each step."""


def _reach(motion: Motion, direction: Array) -> _Reach:
    """How far the motion is known to reach in a direction, and how far past that it may go within each step.

    A corner that rises by Δ in a step and strays by at most 4e·u·(1 − u) at the share u of it passes the higher end
    by (4e − |Δ|)²/(16e), and not at all once |Δ| exceeds 4e.
    """
    offsets = _heights(motion, direction) * direction[2]
    reaches = motion.points[:, motion.moving] @ direction[:2] + offsets[motion.moving]
    known = reaches.max(initial=(motion.points[0] @ direction[:2] + offsets).max())
    reaches = reaches[:, reaches.max(axis=0) + 2 * np.ptp(reaches, axis=0) > known]
    errors = chord_errors(motion.loads, reaches)
    humps = np.maximum(4 * errors - np.abs(np.diff(reaches, axis=0)), 0) ** 2 / (16 * errors + 1e-30)
    return _Reach(float(known), (np.maximum(reaches[:-1], reaches[1:]) + humps).max(axis=1, initial=known) - known)


def _gaps(low: Array, high: Array, envelope: Envelope) -> Array:
    """The gaps from a swept box to the six walls of the envelope's."""
    box_low, box_high = _box_corners(low, high, envelope)
    return np.concatenate([low - box_low, box_high - high])


def swept_box(mechanism: Mechanism, only_for: Envelope | None = None) -> SweptBox:
    """Find the box round the whole motion, which is followed closely only where it may set a side.

    With ``only_for``, sides that cannot come nearest to that envelope's box are left rough, which saves time.
    """
    to_vehicle = spring_frame(mechanism.placement)
    directions = np.vstack([-to_vehicle.rotation, to_vehicle.rotation])

    def coarse(motion: Motion) -> np.ndarray:
        """Which steps may reach further than is known, by more than the chord error."""
        known, overshoots = map(np.array, zip(*(_reach(motion, direction) for direction in directions), strict=True))
        if only_for:
            gaps = _gaps(to_vehicle.origin - known[:3], to_vehicle.origin + known[3:], only_for)
            margins = overshoots.max(axis=1)
            overshoots = overshoots[gaps - margins - np.roll(margins, 3) <= gaps.min() + _TIE]
        return overshoots.max(axis=0) > CHORD_ERROR

    motions = {case.name: follow(case, 4, coarse) for case in mechanism.cases}

    def extreme(direction: Array) -> Extreme:
        """The point of any travel that lies furthest in a direction. The nominal travel wins a tie."""
        found = []
        for case, motion in motions.items():
            heights = _heights(motion, direction)
            reaches = motion.points @ direction[:2] + heights * direction[2]
            step, corner = divmod(int(np.argmax(reaches >= reaches.max() - _TIE)), len(heights))
            furthest = to_vehicle.place([*motion.points[step, corner], heights[corner]])
            part = motion.prisms[motion.owners[corner]].part
            found.append((reaches.max() - _TIE * bool(case), Extreme(furthest, float(motion.loads[step]), part, case)))
        return max(found, key=lambda entry: entry[0])[1]

    return SweptBox(tuple(map(extreme, directions)))


def swept_size(mechanism: Mechanism) -> Point:
    """The sizes of the swept box along the vehicle's x, y and z."""
    return point(swept_box(mechanism).size)


def _box_corners(low: Array, high: Array, envelope: Envelope) -> tuple[Array, Array]:
    """The lowest and highest corners of the envelope's box. Without an origin it is centred on the swept box."""
    if envelope.box is None:
        raise SpecError("envelope.box", "is missing. Give the box's three sizes.")
    size = np.array(envelope.box)
    origin = (low + high - size) / 2 if envelope.box_origin is None else np.array(envelope.box_origin)
    return origin, origin + size


class HeldToBox(NamedTuple):
    """The motion of the assembly or of a moving solid, with the clearance that it must keep from the box."""

    swept: SweptBox
    limit: float
    key: str = "envelope.clearance"
    """The spec key that sets the limit."""


def _wall_pair(held: HeldToBox, low: Array, high: Array) -> Pair:
    """Measure to a box's nearest wall. Of two walls equally near, it is the one that the load drives towards."""
    swept = held.swept
    gaps = np.concatenate([swept.low - low, high - swept.high])
    side = max(np.flatnonzero(gaps <= gaps.min() + _TIE), key=lambda side: swept.extremes[side].load)
    extreme, axis = swept.extremes[side], side % 3
    on_wall = extreme.point.copy()
    on_wall[axis] = (low, high)[side // 3][axis]
    gap = float(gaps.min())
    return Pair(
        part=extreme.part,
        obstacle="box",
        clearance=gap,
        required_clearance=held.limit,
        load=extreme.load,
        depth=-gap if gap <= 0 else None,
        case=extreme.case or None,
        part_point=point(extreme.point),
        obstacle_point=point(on_wall),
        key=held.key,
    )


def _around(boxes: Sequence[SweptBox]) -> SweptBox:
    """The box round several motions."""
    lows, highs = np.argmin([box.low for box in boxes], axis=0), np.argmax([box.high for box in boxes], axis=0)
    return SweptBox(tuple(boxes[index].extremes[side] for side, index in enumerate([*lows, *highs])))


class BoxPairs(NamedTuple):
    """The check against the envelope's box."""

    pairs: tuple[Pair, ...]
    """The assembly's, and then each moving solid's."""
    swept: SweptBox
    """The box round all their motions."""
    edges: tuple[Array, ...]
    """The edges of the envelope's box, for a picture."""


def box_pairs(assembly: SweptBox, riders: Sequence[HeldToBox], envelope: Envelope) -> BoxPairs:
    """Hold the assembly and each moving solid to the envelope's box."""
    movers = [HeldToBox(assembly, envelope.clearance), *riders]
    swept = _around([mover.swept for mover in movers])
    low, high = _box_corners(swept.low, swept.high, envelope)
    corners = np.array(list(product(*zip(low, high, strict=True))))
    edges = tuple(corners[[start, start + step]] for start in range(8) for step in (1, 2, 4) if not start & step)
    return BoxPairs(tuple(_wall_pair(mover, low, high) for mover in movers), swept, edges)


def box_check(mechanism: Mechanism, envelope: Envelope) -> Check:
    """The assembly's clearance to the envelope's box, as ``check_fit`` finds it. Moving solids can only lessen it.

    The utilisation is the size that the box would need, growing about its centre, over the size that it has. So it
    tells sizing which of two springs that do not fit comes nearer.
    """
    swept = swept_box(mechanism, only_for=envelope)
    gaps = _gaps(swept.low, swept.high, envelope).reshape(2, 3).min(axis=0)
    shares = 1 + 2 * (envelope.clearance - gaps) / np.array(envelope.box)
    advice = (
        f"The assembly's motion takes more room along {'xyz'[shares.argmax()]} than the box gives. "
        "Enlarge or move the box, turn the spring in [placement], or give it smaller dimensions."
    )
    nearest = swept.extremes[int(_gaps(swept.low, swept.high, envelope).argmin())]
    found = Measurement(float(gaps.min()), advice, load_case_of(nearest.case))
    return replace(check(clearance_limit(envelope.clearance), found), utilisation=float(shares.max()))
