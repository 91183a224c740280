"""From a candidate to a mounted spring. What the spec leaves out of the mounting is proportioned here."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from math import radians, sqrt

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.making.curving import curve, flatten_stage, meeting_curvature, up_to_stage
from springcad.calc.leaf.making.cutting import cut
from springcad.calc.leaf.making.measuring import as_measured, link_to_pin
from springcad.calc.leaf.making.travel import travels as linear_travels
from springcad.calc.leaf.mechanics.loaded import LoadedPack
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.leaf.shape.pack import Cam, Pack, Shackle, Stop
from springcad.calc.numerics import ROUND_OFF, round_up, secant
from springcad.errors import InfeasibleError, SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.leaf.parts import ShackleTable

# The proportions are our own choice, from no standard. Lengths are in mm.
_FLAT_AT = 2 / 3  # the share of the design load that flattens a sized camber, where no static load is given
_USUAL_CAMBER = 0.35  # the most that a sized camber takes of the shorter arm
_LIMP_TRAVEL = 2.0  # a linear deflection of this many arms is refused unsolved: it is no spring, and slow to solve
_SHORTENING = 0.05  # the share of the rear arm that a usual slipper takes away under the design load
_SHACKLE_EYES, _SHACKLE_SWINGS = 1.5, 3  # the least sized shackle, in diameters of the eye and in the eye's travels
_SHACKLE_SHARES = 0.07, 2  # of the main leaf's length: the least shackle, and the most that the travel may ask for
_STEEPEST_LEAN = 0.7  # the sine of an unloaded shackle's lean, about 45°
_SHACKLE_STEP, _CAM_STEP = 5.0, 10.0  # round sizes
_FLATTEST_CAM, _SIZED_CAM = 0.9, 0.6  # the most of the leaf's own radius, so that the leaf bears at one point
_CAM_CURE = 0.999  # keeps the advice clear of the noise in that radius
_CAM_ARMS, _PAD_RADIUS = 5, 2  # the greatest sized slipper radius in arms, and a pad's radius in thicknesses
_OVERRUN_THICKNESSES, _OVERRUN_SHARE = 2.5, 0.05  # the least that a sliding end reaches past its bearing
_LONGEST_OVERRUN = 0.6  # of the shorter arm; a longer one curls back on a cambered leaf
_SPACER_UNDER, _SPACER_OVER, _SPACER_PLAY = 0.7, 1.2, 3  # safe-side factors on the two travels, and the room left
_GAP_TOLERANCE, _GAP_STEPS = 1e-5, 12  # on the load at which a stage engages, as a share of it, and the tries
_FIRST_LOAD = 0.02  # of the greatest: the first of those tries
_GAP_CURE, _GAP_DECIMALS = 0.95, 1  # of the travel, since the usual camber and shackle move with the gap; of a mm
_HANGINGS, _SAME_PIN = 2, 1e-5  # the most times that stages are fitted to a shackle, and a move of its pin that is none
_MORE_ROOM = 3  # times as long a shackle and overrun, where the first ones fail


def _lengthenings(duty: LeafDuty, pack: Pack, camber: float, travels: tuple[float, float]) -> tuple[float, float]:
    """How far the rear eye moves back until the shackle is upright, and at most from there, were the leaf an arc.

    An arm of length l and curvature κ falls short by κ²l³/6, and an eye that stands r above it by rκl more.
    """
    arms, rises = duty.free_arms, np.array([eye.rise if (eye := pack.eye(side)) else 0.0 for side in (FRONT, REAR)])
    curvatures = 2 * (camber - np.array([0, *travels, min(max(camber, 0), travels[1])])) / arms.prod()
    free, at_rest, *others = (-(curvatures**2) * np.sum(arms**3) / 6 - curvatures * (rises @ arms)).tolist()
    upright = at_rest if duty.load.static else free
    return upright - free, max(abs(other - upright) for other in (free, *others))


def _shackle(duty: LeafDuty, bench: LeafMechanics, travels: tuple[float, float], room: float) -> Shackle | None:
    pack, (front, rear) = bench.pack, bench.shape(0.0).eyes
    if rear is None or pack.layout != "semi_elliptic":
        return None
    rings = ((pack.eye(REAR, index), leaf) for index, leaf in enumerate(pack.leaves[:2]))
    given = duty.geometry.shackle or ShackleTable()
    eye = max(ring.bore + 2 * leaf.thickness for ring, leaf in rings if ring)
    if given.length and given.length < eye - ROUND_OFF:
        raise SpecError("geometry.shackle.length", f"is shorter than the eye is across. {use_at_least(eye)}.")
    lengthening, swing = _lengthenings(duty, pack, bench.camber, travels)
    shortest, longest = (share * pack.main.length for share in _SHACKLE_SHARES)
    least = max(_SHACKLE_EYES * eye, shortest, min(_SHACKLE_SWINGS * swing, longest))
    length = given.length or round_up(room * least, _SHACKLE_STEP)
    angle = given.angle
    if angle is None and (distance := duty.spec.placement.distance("front_eye", "shackle")):
        length, angle = link_to_pin(abs(front - rear), distance, length, may_grow=not given.length)
    if angle is not None:
        return Shackle(length, rear + length * (front - rear) / abs(front - rear) * np.exp(-1j * radians(angle)))
    lean = min(max(lengthening / length, -_STEEPEST_LEAN), _STEEPEST_LEAN)
    return Shackle(length, rear + length * complex(lean, sqrt(1 - lean**2)))


def _cam(pack: Pack, free: LoadedPack, leaf: int, side: int, radius: float, gap: float = 0.0) -> Cam:
    """A cam that stands ``gap`` above the arm's bearing point."""
    line, station = free.centre_lines[leaf], pack.leaves[leaf].bearing_stations[side]
    point, heading = (np.interp(station, line.stations, values) for values in (line.points, line.headings))
    height = radius + float(pack.leaves[leaf].faces_at(station)[0])
    return Cam(leaf, side, complex(point + 1j * height * np.exp(1j * heading) + 1j * gap), radius)


def _slipper(duty: LeafDuty, pack: Pack, free: LoadedPack, travel: float, wanted: float | None) -> Cam:
    """The arm's end turns by about 2δ/l, and the bearing moves inwards by the cam's radius times that."""
    arm, given = float(duty.free_arms[REAR]), duty.geometry.slipper and duty.geometry.slipper.radius
    main = free.centre_lines[0]
    curvature = max(float(np.max(np.diff(main.headings) / np.diff(main.stations))), ROUND_OFF)
    if given and given * curvature > _FLATTEST_CAM:
        cure = f"{use_at_most(_CAM_CURE * _FLATTEST_CAM / curvature)}, or less camber."
        raise SpecError("geometry.slipper.radius", f"is too flat for the curve of the unloaded leaf. {cure}")
    sized = wanted or _SHORTENING * arm**2 / (2 * travel)
    sized = round_up(min(sized, _SIZED_CAM / curvature, _CAM_ARMS * arm), _CAM_STEP)
    return _cam(pack, free, 0, REAR, given or sized)


def _plate(duty: LeafDuty, pack: Pack, free: LoadedPack, overrun: float) -> Cam:
    """A level plate that lies on the tip, or on the leaf with its edge if the leaf slopes down there."""
    line, slipper = free.centre_lines[0], duty.geometry.slipper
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
    most, at_none = mechanics.max_load, shortfall(0.0)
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


def _staged(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, stage: int) -> tuple[Pack, float]:
    """The pack with that stage flattened for its gap, and the gap, which else follows from the stage's own curve."""
    without, gap = LeafMechanics(up_to_stage(pack, stage - 1), duty.steel, duty.load.max), candidate.gaps[stage - 1]
    first, most = sum(map(len, candidate.groups[:stage])), duty.load.max
    if gap is None:

        def closing(load: float) -> float:
            return pack.leaves[first].curvature - meeting_curvature(pack, first, without, load)

        if (load := _load_where(closing, without)) is None:  # It never closes, and is carried on in a straight line.
            return pack, round(without.deflection(most) / (1 - closing(most) / closing(0.0)), _GAP_DECIMALS)
        return pack, round(without.deflection(load), _GAP_DECIMALS)
    if (load := _load_where(lambda load: without.deflection(load) - gap, without)) is None:
        problem = "is more than the spring deflects under load.max, so it never closes"
        raise SpecError(
            f"geometry.stages[{stage}].gap", f"{problem}. {use_at_most(_GAP_CURE * without.deflection(most))}."
        )
    return flatten_stage(duty, candidate, pack, first, meeting_curvature(pack, first, without, load)), gap


def _camber(duty: LeafDuty, at_rest: float) -> float:
    """The spec's, or a first guess at the one that gives its arch, or else the one that is flat at rest."""
    given, shortest, longest = duty.geometry, float(duty.free_arms.min()), float(duty.free_arms.max())
    # A cantilever's load point moves by the bending of both arms, and its camber changes by less.
    flattening = at_rest * (
        float(duty.arm_lengths[0] / duty.arm_lengths.sum()) if given.layout == "cantilever" else 1.0
    )
    usual = _USUAL_CAMBER * shortest**2 / longest
    arch = given.free_arch if duty.load.static_arch is None else duty.load.static_arch + flattening
    if arch is not None:
        return min(max(arch, -usual), usual)
    return float(round(min(flattening, usual))) if given.camber is None else given.camber


def _overrun(duty: LeafDuty, candidate: LeafCandidate, past_flat: float, room: float) -> float:
    shortest = float(duty.free_arms.min())
    overrun = max(_OVERRUN_THICKNESSES * candidate.leaves[0].thickness, _OVERRUN_SHARE * shortest)
    sliding = 2 * min(max(past_flat, 0), shortest / 2) ** 2 / shortest
    return duty.geometry.overrun or round_up(
        min(room * (overrun + sliding), max(_LONGEST_OVERRUN * shortest, overrun)), 1
    )


def _made(duty: LeafDuty, candidate: LeafCandidate, camber: float, travel: float, overrun: float) -> Pack:
    """The leaves, cut and curved."""
    given, pack, longest = duty.geometry, cut(duty, candidate, overrun), float(duty.free_arms.max())
    if given.helper:
        # The helper's ends come down by its own travel, and the main leaf under them by nearly (l_h/l)² of all.
        under = _SPACER_UNDER * travel * (min(candidate.groups[-1][0].arms) / longest) ** 2
        closing = max(_SPACER_OVER * (travel - (candidate.gaps[len(given.stages)] or 0.0)) - under, 0)
        pack = replace(pack, spacer=given.helper.spacer or round_up(closing + _SPACER_PLAY, 1))
    return curve(duty, candidate, pack, camber)


def _mounted(
    duty: LeafDuty, candidate: LeafCandidate, more_camber: float, room: float
) -> tuple[LeafCandidate, LeafMechanics]:
    given, load, made_for = duty.geometry, duty.load, duty.design_load(candidate)
    loads = load.static or _FLAT_AT * made_for, made_for, load.max
    at_rest, full, greatest = linear_travels(duty, candidate, cut(duty, candidate, 0.0), loads)
    if greatest > _LIMP_TRAVEL * duty.free_arms.max():
        raise InfeasibleError(
            f"load.max: the spring folds up, for by linear theory it would deflect {greatest:.0f} mm on arms of "
            f"{duty.free_arms.max():.0f} mm. Lower the load, or use thicker or more leaves."
        )
    camber = _camber(duty, at_rest) + more_camber
    overrun = _overrun(duty, candidate, full - camber, room)
    pack, gaps = _made(duty, candidate, camber, full, overrun), list(candidate.gaps)
    bench = LeafMechanics(up_to_stage(pack, 0), duty.steel, load.max)
    free = bench.shape(0.0)
    pack = replace(pack, shackle=_shackle(duty, bench, (at_rest, full), room))
    if given.has_flat_slipper:
        pack = replace(pack, slipper=_plate(duty, pack, free, overrun))
    elif given.has_slipper:
        pack = replace(pack, slipper=_slipper(duty, pack, free, full, candidate.slipper_radius))
    if given.helper:
        helper, gap = candidate.groups[-1], gaps[len(given.stages)] or 0.0
        top, radius = len(candidate.groups[0]), _PAD_RADIUS * helper[0].thickness
        pads = (_cam(bench.pack, free, top, side, radius, gap) for side in (FRONT, REAR))
        pack = replace(pack, pads=tuple(replace(pad, leaf=len(pack.leaves) - len(helper)) for pad in pads))
    if candidate.stop_rate:
        pack = replace(pack, stop=Stop(gaps[-1] or 0.0, candidate.stop_rate))
    for _ in range(_HANGINGS if given.stages else 0):
        for stage in range(1, len(given.stages) + 1):
            pack, gaps[stage - 1] = _staged(duty, candidate, pack, stage)
        # A stage may bear with no load. Then it moves the eyes, and so the shackle's pin.
        whole = LeafMechanics(replace(pack, shackle=None), duty.steel, load.max)
        moved = pack.shackle and _shackle(duty, whole, (at_rest, full), room)
        if not (pack.shackle and moved) or abs(moved.hanger - pack.shackle.hanger) < _SAME_PIN:
            break
        pack = replace(pack, shackle=moved)
    mechanics = LeafMechanics(pack, duty.steel, load.max, load.static)
    mechanics.deflection(load.max)  # Raises if the spring cannot carry the load.
    return replace(candidate, gaps=tuple(gaps)), mechanics


def mount(duty: LeafDuty, candidate: LeafCandidate) -> tuple[LeafCandidate, LeafMechanics]:
    """The candidate with every gap known, and the spring in its mounting.

    Should a sized shackle swing over, or a sliding end slip off, they are made longer.
    """
    try:
        return as_measured(duty, candidate, partial(_mounted, room=1))
    except InfeasibleError:
        return as_measured(duty, candidate, partial(_mounted, room=_MORE_ROOM))
