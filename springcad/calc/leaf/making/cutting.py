"""From a candidate to flat leaves: their lengths and ends, the eyes and the hole. In mm.

This is geometry alone. Its proportions are our own choice, from no standard.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.duty import Group, LeafCandidate, LeafDuty, LeafSizes
from springcad.calc.leaf.shape.eye import rolled_eye
from springcad.calc.leaf.shape.leaf import FRONT, REAR, SIDE_NAMES, Arm, End, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most

_SLIP_ROOM = 0.5
"""How far a tip may slide towards an eye, over its depth below the main leaf. That is the arm's turn in radians."""

_TAIL_LENGTH = 1.5
"""The least usual tail of a quarter-elliptic leaf, in diameters of the hole, so that metal stays behind the hole."""

_LEAST_WIDTH = 2
"""The least width of a leaf, in diameters of the hole, so that metal stays beside the hole."""

_LEAST_FLAT = 1.2
"""The least width of the flat between round edges, in diameters of the hole, so that the hole lies within it."""

_SAME_LENGTH = 1e-6
"""The round-off, in mm, in a length that was written down and read again."""

_FULL_LENGTH = 0.01
"""The share by which a wrapping leaf, as it is measured, may miss the main leaf's length."""

RUN_SHARE = 0.9
"""The share of a leaf's overhang that its trim or taper takes, so that the next tip bears on the full section."""

_LONGEST_RUN = 0.3
"""The greatest share of the longest arm that a usual trim or taper takes."""


class _PlaceInGroup(NamedTuple):
    """Where the spec has one leaf of the pack."""

    group: Group
    position: int
    """From 0 at the top of the group."""


class _FreeArms(NamedTuple):
    """The lengths to cut, sides by leaves."""

    lengths: Array
    """From the clamp's edge."""
    usual_tapers: Array
    """The length of each arm's trim, taper or parabola, where the candidate gives none."""


def _in_whole_millimetres(duty: LeafDuty, arms: Array) -> Array:
    """Scale sized arms so that each shorter leaf is a whole number of millimetres long."""
    if duty.spec.method == "classic":
        return arms
    held = len(arms) * duty.half_clamp
    totals = arms.sum(axis=0)
    whole = np.minimum(np.round(totals + held) - held, totals[0])
    return arms * np.where(totals < totals[0], whole / totals, 1.0)


def longest_arms(duty: LeafDuty, thicknesses: Array, bore: float, end_thickness: float) -> Array:
    """The longest free arms that clear the eyes, for the main leaf and those under it, sides by leaves.

    Only an upturned eye lets a leaf lie under it. Before any other, a tip stops short by enough to slide.
    """
    room = np.repeat(duty.free_arms[:, None], len(thicknesses), axis=1)
    for side, end in enumerate(duty.ends):
        if end not in ("berlin", "downturned"):
            continue
        own_bore = (duty.geometry.rear_eye_bore or bore) if side == REAR else bore
        if end == "berlin":
            eye_reach = rolled_eye(end, own_bore, end_thickness).setback
            margin = 0.0
        else:
            eye_reach = own_bore / 2
            margin = end_thickness / 2
        room[side, 1:] -= end_thickness + eye_reach
        room[side, 1:] -= _SLIP_ROOM * thicknesses[1:].cumsum() + margin
    return room


def _clear_of_eyes(duty: LeafDuty, places: list[_PlaceInGroup], arms: Array, room: Array) -> Array:
    """Shorten the sized arms that are longer than their ``room``. A listed one that is too long is refused."""
    arms = arms.copy()
    for side, number in np.argwhere(arms > room + ROUND_OFF).tolist():
        group, index = places[number]
        most = np.floor(room[side, number] + duty.half_clamp)
        if group.arms is not None:
            cure = f"Keep its {SIDE_NAMES[side]} arm within {most:g} mm."
            raise SpecError(group.key_of(index), f"leaf {number + 1} runs into the main leaf's end. {cure}")
        arms[side, number] = most - duty.half_clamp
    return arms


def _tail(duty: LeafDuty, group: Group, index: int, hole: float) -> Arm:
    """The rear arm of a quarter-elliptic leaf: as listed, or long enough to cover the clamp and the hole."""
    leaf = group.listed(index)
    listed = leaf.rear if leaf else None
    least = max(duty.half_clamp, hole)
    if listed and not least <= listed < duty.arm_lengths[0]:
        cure = use_at_least(least) if listed < least else "Put the working arm under front"
        key = f"{group.key_of(index)}.rear"
        raise SpecError(key, f"is the tail of a quarter-elliptic leaf. {cure}, or leave it out.")
    return Arm(listed or max(duty.half_clamp, _TAIL_LENGTH * hole), "tail")


def _end_thickness(duty: LeafDuty, group: Group, index: int, sizes: LeafSizes, thinnest: float) -> float | None:
    """The thickness at the ends of a parabolic leaf. None for a leaf that does not thin."""
    leaf = group.listed(index)
    own = leaf.end_thickness if leaf else None
    end = own or duty.geometry.end_thickness or sizes.end_thickness
    if end and end > sizes.thickness:
        key, most = (group.key_of(index), sizes.thickness) if own else ("geometry", thinnest)
        raise SpecError(f"{key}.end_thickness", f"is above a leaf's thickness. {use_at_most(most)}.")
    return end if end and end < sizes.thickness else None


def _arm(duty: LeafDuty, group: Group, index: int, side: int, free: float, taper: float, least: float) -> Arm:
    """One arm with a plain tip: square, trimmed, tapered or parabolic.

    ``free`` is its length from the clamp's edge, and ``taper`` its run unless the spec lists one. ``least`` is the
    length, from the centre bolt, that keeps the full section.
    """
    name = f"{SIDE_NAMES[side]}_taper"
    length = free + duty.half_clamp
    shape = duty.geometry.leaf_ends
    if length < least:
        cure = f"Give each arm at least {np.ceil(least):g} mm, or use fewer leaves."
        raise SpecError(group.key_of(index), f"leaf {index + 1} hardly leaves the seat. {cure}")
    listed = getattr(group.listed(index), name, None)
    most = free if duty.parabolic else length - least
    if listed and listed > most + _SAME_LENGTH:
        raise SpecError(f"{group.key_of(index)}.{name}", f"reaches into the seat. {use_at_most(most)}.")
    run = min(taper if listed is None else listed, most)
    if duty.parabolic:
        return Arm(length, parabola=run if run < free - _SAME_LENGTH else None)
    return Arm(length, shape, run) if shape != "square" and run else Arm(length)


def _usual_tapers(duty: LeafDuty, arms: Array, thicknesses: Array) -> Array:
    """The usual length of each arm's trim or taper, for leaves that lie on one another.

    A taper no longer than the leaf is thick is not worth making. A parabola takes the whole arm.
    """
    if duty.parabolic:
        return arms
    overhangs = -np.diff(arms, append=0)
    runs = np.clip(RUN_SHARE * overhangs, 0, _LONGEST_RUN * arms[:, :1]).round()
    return np.where(runs > thicknesses, runs, 0.0)


def _with_end(arm: Arm, end: End, overrun: float) -> Arm:
    """The arm with that kind of end. A slipper end or a wrap runs on past its bearing by ``overrun``."""
    run = overrun if end in ("slipper", "wrap") else 0.0
    return replace(arm, length=arm.length + run, end=end, run=run)


def _wrapped(duty: LeafDuty, leaves: list[Leaf]) -> Leaf:
    """The second leaf, run on past the eyes by as much as it can slide before it curls round them."""
    if len(leaves) < 2 or leaves[1].stage or leaves[1].helper:
        raise SpecError("geometry.leaves", f"must give a military wrap its second leaf. {use_at_least(2, '')}.")
    main = leaves[0]
    arms = list(leaves[1].arms)
    for side in duty.wraps:
        reach = main.arms[side].reach
        if duty.groups[0].arms is not None and abs(arms[side].reach / reach - 1) > _FULL_LENGTH:
            problem = f"leaf 2 must reach the eye that it wraps. Give its {SIDE_NAMES[side]} arm {reach:g} mm."
            raise SpecError(duty.groups[0].key_of(1), problem)
        run = (main.thickness + leaves[1].thickness) / 2
        arms[side] = _with_end(replace(arms[side], length=reach), "wrap", run)
    return replace(leaves[1], front=arms[0], rear=arms[1])


def _centre_hole(duty: LeafDuty, candidate: LeafCandidate) -> float:
    """The centre hole's diameter. One that the leaves are too narrow for is refused."""
    hole = float(duty.hole_diameter(np.array(candidate.width)))
    least_width = _LEAST_WIDTH * hole
    if candidate.width < least_width:
        problem = f"a {hole:g} mm hole needs leaves {least_width:g} mm wide."
        if duty.geometry.hole_diameter:
            raise SpecError("geometry.hole_diameter", f"{problem} {use_at_most(candidate.width / _LEAST_WIDTH)}.")
        raise SpecError("geometry.width", f"{problem} {use_at_least(least_width)}.")
    thickest = max(leaf.thickness for leaf in candidate.leaves)
    if candidate.width - 2 * duty.edge.depth(thickest) < _LEAST_FLAT * hole:
        raise SpecError("geometry.edge", 'leaves no flat round the hole. Use wider or thinner leaves, or "square".')
    return hole


def _eye_bore(duty: LeafDuty, candidate: LeafCandidate, end_thickness: float) -> float:
    """The front eye's bore. An eye at either end that would reach the seat is refused."""
    given = duty.geometry
    bore = float(duty.eye_bore(np.array(candidate.width), np.array(end_thickness), duty.design_load(candidate)))
    bores = {"eye_bore" if given.eye_bore else "span": bore, "rear_eye_bore": given.rear_eye_bore or 0.0}
    for key, own in bores.items():
        if own + 2 * end_thickness > duty.free_arms.min():
            cure = "Use a smaller eye, thinner leaves or a longer span."
            raise SpecError(f"geometry.{key}", f"an eye of {own:g} mm bore would reach the seat. {cure}")
    return bore


def _free_arms(duty: LeafDuty, candidate: LeafCandidate, places: list[_PlaceInGroup], room: Array) -> _FreeArms:
    """The candidate's arms as they are cut: sized ones rounded, and all within the ``room`` that the eyes leave."""
    thicknesses = np.array([leaf.thickness for leaf in candidate.leaves])
    arms = np.array([leaf.arms for leaf in candidate.leaves]).T
    tapers = arms.copy()
    is_listed = np.array([place.group.arms is not None for place in places])
    first_helper = room.shape[1]
    main = slice(first_helper)
    stacks = [main, slice(first_helper, None)] if duty.geometry.helper else [main]
    for stack in stacks:
        arms[:, stack] = np.where(is_listed[stack], arms[:, stack], _in_whole_millimetres(duty, arms[:, stack]))
        if stack is main:
            arms[:, stack] = _clear_of_eyes(duty, places, arms[:, stack], room)
        tapers[:, stack] = _usual_tapers(duty, arms[:, stack], thicknesses[stack])
    return _FreeArms(arms, tapers)


def cut(duty: LeafDuty, candidate: LeafCandidate, overrun: float) -> Pack:
    """The pack with flat leaves and no mounting. A sliding end reaches ``overrun`` past its bearing."""
    given = duty.geometry
    sizes = candidate.leaves
    places = [
        _PlaceInGroup(group, index)
        for group, own in zip(duty.groups, candidate.groups, strict=True)
        for index in range(len(own))
    ]
    thicknesses = np.array([leaf.thickness for leaf in sizes])
    end_thicknesses = [
        _end_thickness(duty, *place, leaf, thicknesses.min()) for place, leaf in zip(places, sizes, strict=True)
    ]
    eye_thickness = end_thicknesses[0] or sizes[0].thickness
    hole = _centre_hole(duty, candidate)
    bore = _eye_bore(duty, candidate, eye_thickness)
    first_helper = sum(not place.group.is_helper for place in places)
    room = longest_arms(duty, thicknesses[:first_helper], bore, eye_thickness)
    if room.min() < thicknesses[0]:
        raise SpecError("geometry.eye_bore", "makes the eye reach the seat. Use less, or an upturned eye.")
    free = _free_arms(duty, candidate, places, room)

    leaves = []
    for number, ((group, index), leaf) in enumerate(zip(places, sizes, strict=True)):
        least = max(duty.half_clamp + leaf.thickness / 2, hole)
        runs = leaf.tapers or free.usual_tapers[:, number].tolist()
        arms = [
            _arm(duty, group, index, side, float(free.lengths[side, number]), run, least)
            for side, run in enumerate(runs)
        ]
        if duty.one_arm:
            arms.append(_tail(duty, group, index, hole))
        if number == 0:
            for side, end in enumerate(duty.ends):
                arms[side] = _with_end(arms[side], end, 0.0 if given.has_flat_slipper else overrun)
        elif number == first_helper:
            arms = [_with_end(arm, "slipper", overrun) for arm in arms]
        made = Leaf(
            front=arms[FRONT],
            rear=arms[REAR],
            thickness=leaf.thickness,
            width=candidate.width,
            seat_length=2 * duty.half_clamp,
            end_thickness=end_thicknesses[number],
            stage=0 if group.is_helper else duty.groups.index(group),
            helper=group.is_helper,
            edge=duty.edge,
        )
        leaves.append(made)
    if duty.wraps:
        leaves[1:2] = [_wrapped(duty, leaves)]
    return Pack(
        layout=given.layout,
        leaves=tuple(leaves),
        clamp_length=2 * duty.half_clamp,
        hole_diameter=hole,
        eye_bore=bore,
        rear_eye_bore=given.rear_eye_bore,
        u_bolt_spacing=given.u_bolt_spacing,
        seat_pitches=not duty.one_arm and given.seat != "level",
    )
