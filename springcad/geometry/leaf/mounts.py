"""The fittings on the arms: bushes, pins, the shackle, a slipper, a helper's pads, a rubber stop and rebound clips."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf, tan
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.shape.leaf import SIDE_NAMES, SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Cam, Pack
from springcad.calc.numerics import round_up, xy
from springcad.calc.outline import Contour, Outline
from springcad.geometry.fittings import RUBBER, Fitting, Mounted, Prism, bush, pin, plate
from springcad.geometry.leaf.clamp import BEARING_GAP, Clamp
from springcad.geometry.leaf.fasteners import thread_within
from springcad.geometry.leaf.pose import PackPose, extent

_SIDE_PLAY = 1.0
"""How far a bush stands out of each side of its eye, in mm."""
_PLAY = 0.5
"""The play between a rebound clip and the leaves, in mm."""
_NOISE = 5e-7
"""The noise in the leaves' solved heights, in mm. It must not tip a clip to its next size."""
_EDGE_TURN = 0.5
"""The least angle that the rounded edge of a flat slipper turns through, in radians."""
_EDGE_MARGIN = 0.2
"""How far the rounded edge of a flat slipper turns beyond the leaf's steepest slope, in radians."""
_PLATE_MARGIN = 2
"""How far a flat slipper reaches beyond the leaf's tip, in thicknesses of the leaf."""
_BEST_PLACE = 0.65
"""Where a rebound clip is best placed, as a share of the arm's length from the centre bolt."""


def eye_centres(pose: PackPose) -> dict[str, complex]:
    """The centre of each eye in the spring's frame, by the name of its end."""
    ends = zip(SIDE_NAMES, pose.outlines[0].eyes, strict=True)
    return {end: complex(pose.placed(eye.centre)) for end, eye in ends if eye}


def _link(length: float, diameter: float, thickness: float) -> Fitting:
    """A shackle's side plate, along x from the eye's pin."""
    corners = [-1j * diameter, length - 1j * diameter, length + 1j * diameter, 1j * diameter]
    outer = Contour(xy(corners), np.array([0.0, 1, 0, 1]))
    outline = Outline(outer, (Contour.circle((0, 0), diameter), Contour.circle((length, 0), diameter)))
    link = plate("shackle-plate", "Shackle side plate", outline, thickness)
    return replace(link, sizes=(("pin centres", length),))


class _Pivot(NamedTuple):
    """The bush and the pin of one eye."""

    bush: Fitting
    pin: Fitting
    diameter: float
    """The diameter of the pin."""
    cheek: float
    """The thickness of the plate that the pin passes through on each side of the bush."""


class Pivots:
    """A bush and a pin in each eye and at the shackle's hanger, and the shackle's two side plates."""

    def __init__(self, pack: Pack) -> None:
        rear_bore, length = pack.rear_eye_bore or pack.eye_bore, pack.main.width + 2 * _SIDE_PLAY

        def pivot(bore: float, prefix: str) -> _Pivot:
            """Size the bush and the pin of an eye with that bore."""
            diameter = thread_within(0.6 * bore)
            cheek = float(ceil(0.4 * diameter))
            return _Pivot(
                bush(bore, diameter, length, f"{prefix}bush"),
                pin(diameter, length + 2 * cheek, f"{prefix}pin"),
                diameter,
                cheek,
            )

        front = pivot(pack.eye_bore, "")
        rear = front if rear_bore == pack.eye_bore else pivot(rear_bore, "rear-")
        self._shackle = pack.shackle
        self._front = front
        self._rear = rear
        self._link = _link(pack.shackle.length, rear.diameter, rear.cheek) if pack.shackle else None
        self._link_z = (length + rear.cheek) / 2

    def mounted(self, pose: PackPose) -> list[Mounted]:
        """The bushes, pins and side plates, mounted on the pack in that pose."""
        centres, items = eye_centres(pose), []
        if self._shackle and self._link:
            centres["hanger"] = self._shackle.hanger
            turn = cmath.phase(centres["hanger"] - centres["rear"])
            for number, z in enumerate((-self._link_z, self._link_z), 1):
                items.append(self._link.at(f"shackle-plate-{number}", xy(centres["rear"]), turn, z))
        for end, centre in centres.items():
            pivot = self._front if end == "front" else self._rear
            items += [pivot.bush.at(f"bush-{end}", xy(centre)), pivot.pin.at(f"pin-{end}", xy(centre))]
        return items


def _cam(name: str, description: str, radius: float, sweep: float, leaf: Leaf) -> Fitting:
    """A block whose curved face covers the angle ``sweep`` with a margin, and has its middle at the origin."""
    half = sweep / 2 + min(1.5 * leaf.thickness / radius, 0.5)
    end = 1j * radius * (1 - cmath.exp(1j * half))
    back = end.imag + 1.5 * leaf.thickness
    corners = [-end.conjugate(), end, complex(end.real, back), complex(-end.real, back)]
    block = plate(name, description, Outline(Contour(xy(corners), np.array([tan(half / 2), 0, 0, 0]))), leaf.width)
    return replace(block, sizes=(("face radius", radius),))


def _level_plate(plane: Cam, poses: Sequence[PackPose]) -> Mounted:
    """A flat slipper, from its rounded front edge to beyond the furthest place of the tip."""
    leaf, radius = poses[0].pack.main, plane.radius
    turn = max(_EDGE_TURN, _EDGE_MARGIN - min(pose.shape.centre_lines[0].headings[-1] for pose in poses))
    length = ceil(
        max(pose.shape.bearings[0].real for pose in poses) - plane.centre.real + _PLATE_MARGIN * leaf.thickness
    )
    start = 1j * radius * (1 - cmath.exp(-1j * turn))
    back = start.imag + 1.5 * leaf.thickness
    corners = [start, 0, length, complex(length, back), complex(start.real, back)]
    outline = Outline(Contour(xy(corners), np.array([tan(turn / 4), 0, 0, 0, 0])))
    block = replace(plate("slipper", "Slipper plate", outline, leaf.width), sizes=(("edge radius", radius),))
    return block.at("slipper", xy(plane.centre - 1j * (radius - BEARING_GAP)))


def cam_blocks(poses: Sequence[PackPose]) -> list[Mounted]:
    """The slipper and the helper's pads, which stay put. Each takes in every point at which its leaf bears."""
    pack = poses[0].pack
    bearings = np.array([pose.shape.bearings for pose in poses]).T
    angles = {cam: np.angle((points - cam.centre) * 1j) for cam, points in zip(pack.cams, bearings, strict=True)}

    def mounted(name: str, description: str, cams: Mapping[str, Cam]) -> Iterator[Mounted]:
        """Size one block for all the cams, and mount it at each."""
        first, *_ = cams.values()
        sweep = max(np.ptp(angles[cam]) for cam in cams.values())
        block = _cam(name, description, first.radius, sweep, pack.leaves[first.leaf])
        for instance, cam in cams.items():
            turn = (angles[cam].max() + angles[cam].min()) / 2
            yield block.at(instance, xy(cam.centre - 1j * (cam.radius - BEARING_GAP) * cmath.exp(1j * turn)), turn)

    pads = {f"helper-pad-{SIDE_NAMES[cam.side]}": cam for cam in pack.pads}
    blocks = list(mounted("helper-pad", "Helper pad", pads)) if pads else []
    if pack.flat_slipper:
        return [_level_plate(pack.flat_slipper, poses), *blocks]
    return [*(mounted("slipper", "Slipper block", {"slipper": pack.slipper}) if pack.slipper else ()), *blocks]


class RubberStop:
    """A block on the chassis over the path of the U-bolts' crowns, which squeeze it to half its height at most."""

    def __init__(self, poses: Sequence[PackPose], clamp: Clamp, gap: float) -> None:
        corners = np.array([clamp.top_corners(pose) for pose in poses])
        self._clamp, self._width = clamp, poses[0].pack.main.width
        self._middle, self._half = (corners.real.max() + corners.real.min()) / 2, np.ptp(corners.real) / 2
        self._face = corners[0].imag.max() + gap
        self._top = self._face + ceil(max(2 * (corners.imag.max() - self._face), self._half))

    def mounted(self, pose: PackPose) -> list[Mounted]:
        """The stop, as far squeezed as the pack in that pose leaves it."""
        beneath = [self._clamp.top_corners(pose).imag.max()]
        for outline in pose.outlines:
            face = pose.placed(outline.faces[0])
            reach = np.clip(self._middle + np.array([-self._half, self._half]), face.real.min(), face.real.max())
            beneath.append(np.interp(reach, face.real, face.imag).max() + BEARING_GAP)
        block = Outline(Contour.rectangle(-self._half, max(self._face, *beneath) - self._top, self._half, 0))
        return [plate("stop", "Rubber stop", block, self._width, RUBBER).at("stop", (self._middle, self._top))]


@dataclass(frozen=True)
class _Place:
    """A station of the main leaf, and the room that the leaves take there below and above its centre line."""

    station: float
    low: float
    high: float


def _stations(pose: PackPose, side: int, width: float, clamp_half: float) -> Iterator[float]:
    """The stations at which a rebound clip might sit on one arm.

    Just short of each lower leaf's tip, the best placed first, and away from the clamp and the main leaf's end.
    """
    pack, eye = pose.pack, pose.outlines[0].eyes[side]
    reach = pack.main.arms[side].reach
    edge = 2 * (pack.flat_slipper.flat_run + pack.flat_slipper.radius) if pack.flat_slipper else 0.0
    last = reach - width - (eye.made.setback + 2 * eye.radius if eye else max(0.25 * reach, edge))
    lower = [leaf for leaf in pack.leaves[1:] if not leaf.helper and not leaf.stage]
    distances = {min(leaf.arms[side].length - width, last) for leaf in lower}
    for distance in sorted(distances, key=lambda distance: abs(distance - _BEST_PLACE * reach)):
        if distance > clamp_half + width:
            yield SIGNS[side] * distance


def _wall(width: float) -> float:
    """The wall thickness of a rebound clip of that width, in mm."""
    return round_up(width / 10, 0.5)


def _place(poses: Sequence[PackPose], station: float, width: float) -> _Place | None:
    """Measure the room that a rebound clip needs at a station, over the whole travel.

    None where, at some load, a stage that opens passes the station, or a helper leaves no room above it.
    """
    low, high, ceiling = 0.0, 0.0, inf
    for pose in poses:
        window = (0.75 * width, *pose.outlines[0].at(station))
        pack = [outline for outline in pose.outlines if not outline.leaf.helper]
        if extent([outline for outline in pack if outline.leaf.stage], *window)[0] < inf:
            return None
        below, above = extent(pack, *window)
        low, high = min(low, below), max(high, above)
        ceiling = min(ceiling, extent(pose.outlines[len(pack) :], *window)[0])
    return _Place(station, low, high) if ceiling > high + _wall(width) + 2 * _PLAY else None


def _clip(name: str, leaf_width: float, height: float, width: float) -> Fitting:
    """A rebound clip: a closed strap whose opening hangs from y = 0."""
    half, wall = leaf_width / 2 + _PLAY, _wall(width)
    opening = Contour.rectangle(-half, -height, half, 0)
    outline = Outline(Contour.rectangle(-half - wall, -height - wall, half + wall, wall), (opening,))
    sizes = ("opening width", 2 * half), ("opening height", height), ("wall", wall)
    return Fitting(name, "Rebound clip", (Prism(outline, -width / 2, width / 2, "x"),), sizes=sizes)


class Clips:
    """The rebound clips.

    A strap on each arm that has a place for it. It rides on the main leaf, and keeps the sliding others in line.
    """

    def __init__(self, poses: Sequence[PackPose], clamp_half: float) -> None:
        main = poses[0].pack.main
        width = round_up(min(0.35 * main.width, main.length / 30), 1)
        self._places: dict[str, _Place] = {}
        for side, end in enumerate(SIDE_NAMES):
            places = (_place(poses, station, width) for station in _stations(poses[0], side, width, clamp_half))
            if place := next(filter(None, places), None):
                self._places[f"clip-{end}"] = place
        heights = {name: round_up(at.high - at.low + 2 * _PLAY - _NOISE, 0.5) for name, at in self._places.items()}
        if heights and max(heights.values()) - min(heights.values()) <= 2 * _PLAY:
            self._fittings = dict.fromkeys(heights, _clip("clip", main.width, max(heights.values()), width))
        else:
            self._fittings = {name: _clip(name, main.width, height, width) for name, height in heights.items()}

    def mounted(self, pose: PackPose) -> list[Mounted]:
        """The clips, mounted on the main leaf in that pose."""
        items = []
        for name, place in self._places.items():
            point, heading = pose.outlines[0].at(place.station)
            top = point + 1j * (place.high + _PLAY) * cmath.exp(1j * heading)
            items.append(pose.mount(self._fittings[name], name, top, heading))
        return items
