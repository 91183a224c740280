"""From a candidate to a mounted spring. What the spec leaves out of the mounting is proportioned here. In mm.

Linear beam theory estimates the travels, which set the camber, the overrun and the spacer. The leaves are then cut
and curved, and assembled by the contact mechanics. The shackle or the cams are placed on that unloaded shape. Last,
each stage is curved to engage at its gap, by the secant method on the load.

The proportions are our own choice, from no standard.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from math import radians, sqrt
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.making.curving import curve, flatten_stage, meeting_curvature, up_to_stage
from springcad.calc.leaf.making.cutting import cut
from springcad.calc.leaf.making.measuring import MountedPack, as_measured, link_to_pin
from springcad.calc.leaf.making.travel import travels as linear_travels
from springcad.calc.leaf.mechanics.loaded import LoadedPack
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.leaf.shape.pack import Cam, Pack, Shackle, Stop
from springcad.calc.numerics import ROUND_OFF, round_up, secant
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.leaf.parts import ShackleTable

_FLAT_AT = 2 / 3
"""The share of the design load that flattens a sized camber, where no static load is given."""

_USUAL_CAMBER = 0.35
"""The greatest share of the shorter arm that a sized camber takes."""

_LIMP_TRAVEL = 2.0
"""A linear deflection of this many arms is refused unsolved: it is no spring, and slow to solve."""

USUAL_SHORTENING = 0.05
"""The share of the rear arm that a usual slipper takes away under the design load."""

_SHACKLE_EYES = 1.5
"""The least sized shackle, in outer diameters of the eye, so that the eye clears the pin."""

_SHACKLE_SWINGS = 3
"""The least sized shackle, in the eye's greatest travels from upright, so that it leans little."""

_SHORTEST_SHACKLE = 0.07
"""The least sized shackle, as a share of the main leaf's length."""

_LONGEST_SHACKLE = 2
"""The longest shackle that the eye's travel may ask for, in lengths of the main leaf."""

_STEEPEST_LEAN = 0.7
"""The sine of the greatest lean of an unloaded shackle whose angle is not given: about 45°."""

_SHACKLE_STEP = 5.0
"""The step, in mm, that a sized shackle is rounded up to, so that it is a round size."""

_CAM_STEP = 10.0
"""The step, in mm, that a sized slipper radius is rounded up to, so that it is a round size."""

_FLATTEST_CAM = 0.9
"""The greatest given slipper radius, over the unloaded leaf's own, so that the leaf bears at one point."""

_SIZED_CAM = 0.6
"""The greatest sized slipper radius, over the unloaded leaf's own. It keeps well inside the limit on a given one."""

_CAM_CURE = 0.999
"""The share of the greatest slipper radius that a refusal advises, to keep clear of the noise in that radius."""

_CAM_ARMS = 5
"""The greatest sized slipper radius, in lengths of the rear arm. It bounds the radius on a leaf that is flat."""

_PAD_RADIUS = 2
"""The radius of a helper's pad, and of a level plate's edge, in thicknesses of the leaf that it bears on."""

_OVERRUN_THICKNESSES = 2.5
"""The least that a sliding end reaches past its bearing, in thicknesses of the main leaf."""

_OVERRUN_SHARE = 0.05
"""The least that a sliding end reaches past its bearing, as a share of the shorter arm."""

_LONGEST_OVERRUN = 0.6
"""The greatest sized overrun, as a share of the shorter arm. A longer one curls back on a cambered leaf."""

_SPACER_UNDER = 0.7
"""The share of the main leaf's estimated travel under a helper's ends that is counted on, to be on the safe side."""

_SPACER_OVER = 1.2
"""The factor on the helper's own estimated travel towards the main leaf, to be on the safe side."""

_SPACER_PLAY = 3
"""The room, in mm, that a sized spacer leaves between the helper's ends and the main leaf at full travel."""

_GAP_TOLERANCE = 1e-5
"""The share by which the load at which a stage engages may be missed."""

_GAP_STEPS = 12
"""The most steps of the secant method towards the load at which a stage engages."""

_FIRST_LOAD = 0.02
"""The share of the greatest load that gives the secant method its first slope."""

_GAP_CURE = 0.95
"""The share of the travel that a refusal advises as a gap. The usual camber and shackle move with the gap."""

_GAP_DECIMALS = 1
"""Decimals of a millimetre that are kept of a gap that follows from a stage's own curve."""

_MAX_STAGE_FITTINGS = 2
"""The most times that the stages are fitted, since fitting them can move the shackle that they were fitted with."""

_SAME_PIN = 1e-5
"""A move of the shackle's pin below this, in mm, needs no new fitting of the stages."""

_MORE_ROOM = 3
"""Times as long a shackle and overrun as the first ones, where the spring leaves those."""


class _Travels(NamedTuple):
    """The deflections that the mounting is proportioned for, by linear theory."""

    at_rest: float
    """Under the static load, or under a share of the design load where none is given."""
    full: float
    """Under the design load."""


class _EyeTravel(NamedTuple):
    """How the rear eye moves along the spring."""

    to_upright: float
    """Rearwards, from the unloaded spring to where the shackle is to stand upright."""
    swing: float
    """The most that it moves from there, either way."""


class _StagedPack(NamedTuple):
    """A pack with one more of its stages fitted."""

    pack: Pack
    gap: float
    """The deflection at which that stage engages."""


def _eye_travel(duty: LeafDuty, pack: Pack, camber: float, travels: _Travels) -> _EyeTravel:
    """Estimate the rear eye's travel, with the main leaf taken as an arc.

    An arm of length l and curvature κ falls short by κ²l³/6, and an eye that stands r above it by rκl more.
    """
    arms = duty.free_arms
    eyes = pack.eye(FRONT), pack.eye(REAR)
    rises = np.array([eye.rise if eye else 0.0 for eye in eyes])
    flattest = min(max(camber, 0), travels.full)
    curvatures = 2 * (camber - np.array([0, travels.at_rest, travels.full, flattest])) / arms.prod()
    positions = -(curvatures**2) * np.sum(arms**3) / 6 - curvatures * (rises @ arms)
    free, at_rest, *others = positions.tolist()
    upright = at_rest if duty.load.static else free
    return _EyeTravel(to_upright=upright - free, swing=max(abs(other - upright) for other in (free, *others)))


def _shackle(duty: LeafDuty, bench: LeafMechanics, travels: _Travels, room: float) -> Shackle | None:
    """The shackle for the assembled pack ``bench``, or None if it has none. ``room`` scales a sized length.

    Its angle is the spec's, or follows from the hard points, or else makes it stand upright at rest.
    """
    pack = bench.pack
    front, rear = bench.shape(0.0).eyes
    if rear is None or pack.layout != "semi_elliptic":
        return None
    rings = ((pack.eye(REAR, index), leaf) for index, leaf in enumerate(pack.leaves[:2]))
    given = duty.geometry.shackle or ShackleTable()
    eye = max(ring.bore + 2 * leaf.thickness for ring, leaf in rings if ring)
    if given.length and given.length < eye - ROUND_OFF:
        raise SpecError("geometry.shackle.length", f"is shorter than the eye is across. {use_at_least(eye)}.")
    eye_travel = _eye_travel(duty, pack, bench.camber, travels)
    for_swing = min(_SHACKLE_SWINGS * eye_travel.swing, _LONGEST_SHACKLE * pack.main.length)
    least = max(_SHACKLE_EYES * eye, _SHORTEST_SHACKLE * pack.main.length, for_swing)
    length = given.length or round_up(room * least, _SHACKLE_STEP)
    angle = given.angle
    distance = duty.spec.placement.distance("front_eye", "shackle")
    if angle is None and distance:
        length, angle = link_to_pin(abs(front - rear), distance, length, may_grow=not given.length)
    if angle is not None:
        return Shackle(length, rear + length * (front - rear) / abs(front - rear) * np.exp(-1j * radians(angle)))
    lean = min(max(eye_travel.to_upright / length, -_STEEPEST_LEAN), _STEEPEST_LEAN)
    return Shackle(length, rear + length * complex(lean, sqrt(1 - lean**2)))


def _cam(pack: Pack, free: LoadedPack, leaf: int, side: int, radius: float, gap: float = 0.0) -> Cam:
    """A cam that stands ``gap`` above the arm's bearing point."""
    line = free.centre_lines[leaf]
    station = pack.leaves[leaf].bearing_stations[side]
    point, heading = (np.interp(station, line.stations, values) for values in (line.points, line.headings))
    height = radius + float(pack.leaves[leaf].faces_at(station)[0])
    return Cam(leaf, side, complex(point + 1j * height * np.exp(1j * heading) + 1j * gap), radius)


def _slipper(duty: LeafDuty, pack: Pack, free: LoadedPack, travel: float, wanted: float | None) -> Cam:
    """The rear end's cam, with the spec's radius, or the one ``wanted`` by sizing, or a usual one.

    The arm's end turns by about 2δ/l, and the bearing moves inwards by the cam's radius times that.
    """
    arm = float(duty.free_arms[REAR])
    given = duty.geometry.slipper and duty.geometry.slipper.radius
    main = free.centre_lines[0]
    curvature = max(float(np.max(np.diff(main.headings) / np.diff(main.stations))), ROUND_OFF)
    if given and given * curvature > _FLATTEST_CAM:
        cure = f"{use_at_most(_CAM_CURE * _FLATTEST_CAM / curvature)}, or less camber."
        raise SpecError("geometry.slipper.radius", f"is too flat for the curve of the unloaded leaf. {cure}")
    sized = wanted or USUAL_SHORTENING * arm**2 / (2 * travel)
    sized = round_up(min(sized, _SIZED_CAM / curvature, _CAM_ARMS * arm), _CAM_STEP)
    return _cam(pack, free, 0, REAR, given or sized)


def _plate(duty: LeafDuty, pack: Pack, free: LoadedPack, overrun: float) -> Cam:
    """A level plate that lies on the tip, or on the leaf with its edge if the leaf slopes down there."""
    line = free.centre_lines[0]
    slipper = duty.geometry.slipper
    radius = (slipper and slipper.radius) or round_up(_PAD_RADIUS * pack.main.thickness, 1)
    face = pack.main.faces_along(line.stations, (line.points, line.headings))[0]
    edge = face[-1].real - overrun
    if edge < duty.half_clamp + radius:
        raise SpecError("geometry.slipper", "reaches the seat. Use a smaller radius and a shorter geometry.overrun.")
    slope = min(float(np.interp(edge, face.real, line.headings)), 0.0)
    height = max(face[-1].imag + radius, np.interp(edge, face.real, face.imag) + radius / np.cos(slope))
    return Cam(0, REAR, complex(edge, height), radius, flat_run=overrun)


def _load_where(shortfall: Callable[[float], float], mechanics: LeafMechanics) -> float | None:
    """The load at which a rising, nearly linear ``shortfall`` is zero. None if that is above the greatest."""
    most = mechanics.max_load
    at_none = shortfall(0.0)
    if at_none >= 0:
        return 0.0
    load = _FIRST_LOAD * most
    slope = (shortfall(load) - at_none) / load
    tries = secant(shortfall, -at_none / slope, slope, lambda new, last: new if new > 0 else last, (0.0, most))
    for load, error in islice(tries, _GAP_STEPS):
        if abs(error) < _GAP_TOLERANCE * -at_none:
            break
        if load == most and error < 0:
            return None
    return load


def _staged(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, stage: int) -> _StagedPack:
    """Flatten a stage so that it engages at its gap. If it has its own curve instead, work the gap out from that."""
    without = LeafMechanics(up_to_stage(pack, stage - 1), duty.steel, duty.load.max)
    gap = candidate.gaps[stage - 1]
    first = sum(map(len, candidate.groups[:stage]))
    most = duty.load.max
    if gap is None:

        def closing(load: float) -> float:
            """How much more the stage is curved than would just touch under ``load``; negative while open."""
            return pack.leaves[first].curvature - meeting_curvature(pack, first, without, load)

        load = _load_where(closing, without)
        if load is None:  # It never closes, and is carried on in a straight line.
            travel = without.deflection(most) / (1 - closing(most) / closing(0.0))
        else:
            travel = without.deflection(load)
        return _StagedPack(pack, round(travel, _GAP_DECIMALS))
    load = _load_where(lambda load: without.deflection(load) - gap, without)
    if load is None:
        problem = "is more than the spring deflects under load.max, so it never closes"
        raise SpecError(
            f"geometry.stages[{stage}].gap", f"{problem}. {use_at_most(_GAP_CURE * without.deflection(most))}."
        )
    curvature = meeting_curvature(pack, first, without, load)
    return _StagedPack(flatten_stage(duty, candidate, pack, first, curvature), gap)


def _camber(duty: LeafDuty, at_rest: float) -> float:
    """The camber to make: the spec's, or a first guess at the one that gives its arch, or one that is flat at rest."""
    given = duty.geometry
    shortest = float(duty.free_arms.min())
    longest = float(duty.free_arms.max())
    flattening = at_rest
    if given.layout == "cantilever":  # Its load point moves by the bending of both arms, and its camber by less.
        flattening *= float(duty.arm_lengths[0] / duty.arm_lengths.sum())
    usual = _USUAL_CAMBER * shortest**2 / longest
    arch = given.free_arch if duty.load.static_arch is None else duty.load.static_arch + flattening
    if arch is not None:
        return min(max(arch, -usual), usual)
    return float(round(min(flattening, usual))) if given.camber is None else given.camber


def _overrun(duty: LeafDuty, candidate: LeafCandidate, past_flat: float, room: float) -> float:
    """How far a sliding end reaches past its bearing: the spec's, or enough to stay on its cam.

    A spring that is pressed ``past_flat`` by c draws its end in by about 2c²/l. ``room`` scales a sized overrun.
    """
    shortest = float(duty.free_arms.min())
    overrun = max(_OVERRUN_THICKNESSES * candidate.leaves[0].thickness, _OVERRUN_SHARE * shortest)
    sliding = 2 * min(max(past_flat, 0), shortest / 2) ** 2 / shortest
    longest = max(_LONGEST_OVERRUN * shortest, overrun)
    return duty.geometry.overrun or round_up(min(room * (overrun + sliding), longest), 1)


def _cut_and_curved(duty: LeafDuty, candidate: LeafCandidate, camber: float, travel: float, overrun: float) -> Pack:
    """Cut the leaves and curve them. A helper gets a spacer that keeps it off the main leaf over ``travel``."""
    given = duty.geometry
    pack = cut(duty, candidate, overrun)
    longest = float(duty.free_arms.max())
    if given.helper:
        # The helper's ends come down by its own travel, and the main leaf under them by nearly (l_h/l)² of all.
        under = _SPACER_UNDER * travel * (min(candidate.groups[-1][0].arms) / longest) ** 2
        closing = max(_SPACER_OVER * (travel - (candidate.gaps[len(given.stages)] or 0.0)) - under, 0)
        pack = replace(pack, spacer=given.helper.spacer or round_up(closing + _SPACER_PLAY, 1))
    return curve(duty, candidate, pack, camber)


def _pads(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, bench: LeafMechanics) -> tuple[Cam, ...]:
    """The pads that a helper's ends meet after its gap. They are placed on ``bench``, the pack without its stages."""
    helper = candidate.groups[-1]
    gap = candidate.gaps[len(duty.geometry.stages)] or 0.0
    radius = _PAD_RADIUS * helper[0].thickness
    free = bench.shape(0.0)
    pads = (_cam(bench.pack, free, len(candidate.groups[0]), side, radius, gap) for side in (FRONT, REAR))
    return tuple(replace(pad, leaf=len(pack.leaves) - len(helper)) for pad in pads)


def _mounted(duty: LeafDuty, candidate: LeafCandidate, more_camber: float, room: float) -> MountedPack:
    """Make and mount the candidate once, with ``more_camber`` added. ``room`` scales a sized shackle and overrun."""
    given = duty.geometry
    load = duty.load
    design_load = duty.design_load(candidate)
    loads = load.static or _FLAT_AT * design_load, design_load, load.max
    at_rest, full, greatest = linear_travels(duty, candidate, cut(duty, candidate, 0.0), loads)
    if greatest > _LIMP_TRAVEL * duty.free_arms.max():
        raise InfeasibleError(
            f"load.max: the spring folds up, for by linear theory it would deflect {greatest:.0f} mm on arms of "
            f"{duty.free_arms.max():.0f} mm. Lower the load, or use thicker or more leaves."
        )
    travels = _Travels(at_rest, full)
    camber = _camber(duty, at_rest) + more_camber
    overrun = _overrun(duty, candidate, full - camber, room)
    pack = _cut_and_curved(duty, candidate, camber, full, overrun)

    # The supports are placed on the assembled pack, without its stages.
    bench = LeafMechanics(up_to_stage(pack, 0), duty.steel, load.max)
    free = bench.shape(0.0)
    pack = replace(pack, shackle=_shackle(duty, bench, travels, room))
    if given.has_flat_slipper:
        pack = replace(pack, slipper=_plate(duty, pack, free, overrun))
    elif given.has_slipper:
        pack = replace(pack, slipper=_slipper(duty, pack, free, full, candidate.slipper_radius))
    if given.helper:
        pack = replace(pack, pads=_pads(duty, candidate, pack, bench))
    if candidate.stop_rate:
        pack = replace(pack, stop=Stop(candidate.gaps[-1] or 0.0, candidate.stop_rate))

    gaps = list(candidate.gaps)
    for _ in range(_MAX_STAGE_FITTINGS if given.stages else 0):
        for stage in range(1, len(given.stages) + 1):
            pack, gaps[stage - 1] = _staged(duty, candidate, pack, stage)
        # A stage may bear with no load. Then it moves the eyes, and so the shackle's pin.
        whole = LeafMechanics(replace(pack, shackle=None), duty.steel, load.max)
        moved = pack.shackle and _shackle(duty, whole, travels, room)
        if not (pack.shackle and moved) or abs(moved.hanger - pack.shackle.hanger) < _SAME_PIN:
            break
        pack = replace(pack, shackle=moved)

    mechanics = LeafMechanics(pack, duty.steel, load.max, load.static)
    mechanics.deflection(load.max)  # Raises if the spring cannot carry the load.
    return MountedPack(replace(candidate, gaps=tuple(gaps)), mechanics)


def mount(duty: LeafDuty, candidate: LeafCandidate) -> MountedPack:
    """Make a candidate into a spring in its mounting, with every gap known.

    Should a sized shackle swing over, or a sliding end slip off, they are made longer.
    """
    try:
        return as_measured(duty, candidate, partial(_mounted, room=1))
    except InfeasibleError:
        return as_measured(duty, candidate, partial(_mounted, room=_MORE_ROOM))
