"""Where each bar of the assembly lies, and its anchor, arm and wheel.

The spring's frame is that of the first station: the anchored end at z = 0, and the arm towards +z. A left-hand arm
trails along +x, so the vehicle's front is at −x and its left side at +z. A right-hand arm alone points along −x.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import acos, cos, pi, remainder, sin, tan
from typing import NamedTuple

import numpy as np

from springcad.calc.outline import Contour, Outline
from springcad.calc.torsion_bar.mechanics import WheelLoading
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.shaft import (
    END_GAP,
    RunningGear,
    Shaft,
    Spring,
    hub_diameter,
    overhangs,
    running_gear,
    stagger,
)
from springcad.geometry.fittings import ENVELOPE, DataTable, Fitting, Mounted, Prism, ring
from springcad.geometry.frame import Frame

_AXLE_CLEARANCE = 0.2
"""The play of the axle in the wheel, on the diameter, in mm. Our own choice."""


@dataclass(frozen=True)
class Station:
    """One wheel's spring. ``z`` is that of the bar's end A; a flipped station runs from there towards −z."""

    suffix: str
    x: float
    z: float
    flip: bool
    turn: float
    """The direction of the arm, anticlockwise from +x."""
    row: int = 0

    def level(self, along: float) -> float:
        """The z of a point that far from the bar's end A."""
        return self.z - along if self.flip else self.z + along

    def frame(self, along: float = 0.0, turn: float = 0.0) -> Frame:
        """The frame on the bar's axis that far from its end A, with z towards end B and x in the direction ``turn``."""
        return Frame.in_plane(self.x, 0.0, self.level(along), turn, self.flip)

    def wheel_frame(self, arm_length: float, along: float) -> Frame:
        """The frame at the end of the arm, that far from the bar's end A. It does not turn with the arm."""
        x = self.x + arm_length * cos(self.turn)
        y = arm_length * sin(self.turn)
        return Frame.in_plane(x, y, self.level(along), flip=self.flip)

    def mount(self, fitting: Fitting, frame: Frame) -> Mounted:
        """Mount a fitting on a frame, under a name that ends in this station's suffix."""
        return Mounted(fitting.name + self.suffix, fitting, frame)


def start_of(spring: Spring, shaft: Shaft) -> float:
    """How far a shaft's end A lies from the bar's."""
    return overhangs(spring.bar)[0] if shaft is spring.tube else 0.0


def anchored_end(spring: Spring) -> float:
    """How far the anchored end face lies from the bar's end A. With two shafts it is the tube's, by the arm."""
    return start_of(spring, spring.tube) + spring.tube.overall_length if spring.tube else 0.0


def stations(design: BarDesign, load: float) -> list[Station]:
    """The stations at a load: the left side from front to rear, then the right."""
    spring, loading, vehicle = design.mechanics.spring, design.mechanics.loading, design.spec.vehicle
    z = -anchored_end(spring)
    is_right = design.spec.geometry.hand == "right"
    if not isinstance(loading, WheelLoading):
        return [Station("", 0.0, z, False, loading.twist(load) * (-1 if is_right else 1))]
    angles = loading.arm_angles(load)
    if not vehicle:
        return [Station("", 0.0, z, False, pi + angles[0] if is_right else -angles[0])]
    rows, positions = running_gear(design.spec, spring, loading).rows, vehicle.positions
    inboard = spring.bar.overall_length - spring.bar.end_b.length
    shift, bars_across = (0.0, 2) if design.dimensions.layout == "coaxial" else (stagger(spring), 1)
    between_arms = max(design.spec.hull_width or 0.0, spring.bar.overall_length * bars_across)
    sides = (("left", 0.0, z, False), ("right", shift, z + 2 * inboard - between_arms, True))
    return [
        Station(f"-{side}-{index + 1}", positions[0] - position + x, level, flip, -angle, index % rows)
        for side, x, level, flip in sides
        for index, (position, angle) in enumerate(zip(positions, angles, strict=True))
    ]


class ShaftTurn(NamedTuple):
    """How one shaft is turned and twisted, in radians."""

    end_a: float
    """The direction of its end A."""
    twist: float
    """The turn from there to its end B."""


@dataclass(frozen=True)
class Turns:
    """The directions of one station's parts, anticlockwise from +x. Mating teeth share one, but for whole pitches."""

    anchor: float
    shafts: tuple[ShaftTurn, ...]
    """The bar, and then any tube. The coupling turns with the bar's end A."""


class _Indexing(NamedTuple):
    """The directions of the anchored shaft and of its anchor at no load, in radians."""

    shaft: float
    anchor: float


def _indexed(free: float, turning: Head, anchored: Head) -> _Indexing:
    """Index a shaft whose ``turning`` head is in a hub that points in the direction ``free``.

    The tooth is chosen that brings the anchor nearest to square, which leaves at most half a step of the vernier.
    """
    teeth, pitch = turning.profile.teeth, 2 * pi / anchored.profile.teeth
    choices = (free + 2 * pi * index / teeth for index in range(teeth))
    turn = min(choices, key=lambda turn: round(abs(remainder(turn, pitch)), 9))
    return _Indexing(turn, remainder(turn, pitch))


@lru_cache(maxsize=128)
def _setting(spring: Spring, free: float) -> _Indexing:
    """Index the anchored shaft of a spring whose free arm points in the direction ``free``."""
    bar, tube = spring.bar, spring.tube
    return _indexed(free, tube.end_a, tube.end_b) if tube else _indexed(free, bar.end_b, bar.end_a)


def turns(spring: Spring, free: Station, station: Station) -> Turns:
    """The directions of a station's anchor and shafts, given the same station at no load."""
    shaft, anchor = _setting(spring, free.turn)
    twist = station.turn - free.turn
    if not spring.tube:
        return Turns(anchor, (ShaftTurn(shaft, twist),))
    in_tube = twist * (1 - spring.bar.active_length / spring.active_length)
    return Turns(anchor, (ShaftTurn(free.turn + in_tube, twist - in_tube), ShaftTurn(shaft + in_tube, -in_tube)))


def _socket(outer: Contour, head: Head) -> Outline:
    """The outline of a part with the toothed bore that takes a head."""
    return Outline(outer, (head.profile.hub_contour(),))


def _data(head: Head, title: str = "Bore") -> tuple[DataTable]:
    """The data table of the bore that takes a head, for a fitting's sheet."""
    return ((title, head.profile.hub_rows()),)


@lru_cache(maxsize=8)
def _anchor(spring: Spring) -> Fitting:
    """The square block that holds the anchored head."""
    head, half = spring.tube.end_b if spring.tube else spring.bar.end_a, hub_diameter(spring) / 2
    start = anchored_end(spring) - head.length if spring.tube else 0.0
    block = Prism(_socket(Contour.rectangle(-half, -half, half, half), head), start, start + head.length)
    return Fitting("anchor", "Anchor block", (block,), data=_data(head))


@lru_cache(maxsize=8)
def _coupling(spring: Spring, tube: Shaft) -> Fitting:
    """The sleeve that joins the bar's end A to the tube's."""
    outside, joint = Contour.circle((0, 0), hub_diameter(spring)), spring.bar.end_a.length
    end = start_of(spring, tube) + tube.end_a.length
    prisms = (Prism(_socket(outside, spring.bar.end_a), 0, joint), Prism(_socket(outside, tube.end_a), joint, end))
    data = _data(spring.bar.end_a, "For the bar") + _data(tube.end_a, "For the tube")
    return Fitting("coupling", "Coupling", prisms, sizes=(("depth of the tube's bore", end - joint),), data=data)


def _link(length: float, gear: RunningGear) -> Contour:
    """The contour of the trailing arm: the hull of the hub's circle and the eye's."""
    hub, eye = gear.hub_diameter / 2, gear.eye_diameter / 2
    angle = acos((hub - eye) / length)
    upper, lower = np.array([cos(angle), sin(angle)]), np.array([cos(angle), -sin(angle)])
    centre = np.array([length, 0.0])
    corners = np.array([hub * upper, hub * lower, centre + eye * lower, centre + eye * upper])
    return Contour(corners, np.array([tan((pi - angle) / 2), 0, tan(angle / 2), 0]))


class _ArmAndWheel(NamedTuple):
    """The fittings on a bar's end B."""

    arm: Fitting
    wheel: Fitting | None


@lru_cache(maxsize=8)
def _arm_and_wheel(spring: Spring, arm_length: float, gear: RunningGear | None) -> _ArmAndWheel:
    """The trailing arm and the wheel's envelope. A bar alone has a hub, and no wheel."""
    end, head = spring.bar.overall_length, spring.bar.end_b
    if not gear:
        sleeve = Prism(_socket(Contour.circle((0, 0), hub_diameter(spring)), head), end - head.length, end)
        return _ArmAndWheel(Fitting("hub", "Hub", (sleeve,), data=_data(head)), None)
    axle_length = gear.rows * (gear.wheel_width + END_GAP)
    link = Prism(_socket(_link(arm_length, gear), head), end - head.length, end)
    axle = Prism(ring(gear.axle_diameter, centre=(arm_length, 0)), end, end + axle_length)
    sizes = (("arm length", arm_length), ("axle diameter", gear.axle_diameter), ("axle length", axle_length))
    arm = Fitting("arm", "Trailing arm", (link, axle), sizes=sizes, data=_data(head))
    tyre = ring(2 * gear.wheel_radius, gear.axle_diameter + _AXLE_CLEARANCE)
    wheel = Fitting("wheel", "Wheel envelope", (Prism(tyre, -gear.wheel_width / 2, gear.wheel_width / 2),), ENVELOPE)
    return _ArmAndWheel(arm, wheel)


def fittings(design: BarDesign, load: float) -> list[Mounted]:
    """The anchors, arms, couplings and wheels, mounted at a load.

    Each is drawn once, in place along the bar from its end A, and mounted at every station.
    """
    spring, loading = design.mechanics.spring, design.mechanics.loading
    gear = running_gear(design.spec, spring, loading) if isinstance(loading, WheelLoading) else None
    arm_length = design.dimensions.arm_length or 0.0
    arm, wheel = _arm_and_wheel(spring, arm_length, gear)
    mounted = []
    for station, free in zip(stations(design, load), stations(design, 0.0), strict=True):
        turned = turns(spring, free, station)
        mounted.append(station.mount(_anchor(spring), station.frame(turn=turned.anchor)))
        mounted.append(station.mount(arm, station.frame(turn=station.turn)))
        if spring.tube:
            mounted.append(station.mount(_coupling(spring, spring.tube), station.frame(turn=turned.shafts[0].end_a)))
        if wheel and gear:
            along = spring.bar.overall_length + END_GAP + gear.wheel_width / 2
            along += station.row * (gear.wheel_width + END_GAP)
            mounted.append(station.mount(wheel, station.wheel_frame(arm_length, along)))
    return mounted
