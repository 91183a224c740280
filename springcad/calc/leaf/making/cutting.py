"""From a candidate to flat leaves: their lengths and ends, the eyes and the hole."""

from dataclasses import replace

import numpy as np

from springcad.calc.leaf.duty import Group, LeafCandidate, LeafDuty, LeafSizes
from springcad.calc.leaf.shape.eye import rolled_eye
from springcad.calc.leaf.shape.leaf import SIDE_NAMES, Arm, End, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most

# The proportions are our own choice.
_SLIP_ROOM = 0.5  # how far a tip may slide towards an eye, over its depth below the main leaf: the turn in radians
_TAIL_LENGTH, _LEAST_WIDTH, _LEAST_FLAT = 1.5, 2, 1.2  # in diameters of the hole, so that metal stays around it
_SAME_LENGTH = 1e-6  # mm; the round-off in a length that was written down and read again
_FULL_LENGTH = 0.01  # the share by which a wrapping leaf, as it is measured, may miss the main leaf's length
RUN_SHARE = 0.9  # of a leaf's overhang that its trim or taper takes, so that the next tip bears on the full section
_LONGEST_RUN = 0.3  # the most that a usual trim or taper takes of the longest arm


def _rounded(duty: LeafDuty, arms: Array) -> Array:
    """Sized arms, scaled so that each shorter leaf is a whole number of millimetres long."""
    if duty.spec.method == "classic":
        return arms
    held, totals = len(arms) * duty.half_clamp, arms.sum(axis=0)
    whole = np.minimum(np.round(totals + held) - held, totals[0])
    return arms * np.where(totals < totals[0], whole / totals, 1.0)


def longest_arms(duty: LeafDuty, thicknesses: Array, bore: float, end_thickness: float) -> Array:
    """Of the main leaf and those under it, sides by leaves. Only an upturned eye lets a leaf lie under it."""
    room = np.repeat(duty.free_arms[:, None], len(thicknesses), axis=1)
    for side, end in enumerate(duty.ends):
        if end in ("berlin", "downturned"):
            own = (side and duty.geometry.rear_eye_bore) or bore
            room[side, 1:] -= end_thickness + (
                rolled_eye(end, own, end_thickness).setback if end == "berlin" else own / 2
            )
            room[side, 1:] -= _SLIP_ROOM * thicknesses[1:].cumsum() + (end == "downturned") * end_thickness / 2
    return room


def _clear_of_eyes(duty: LeafDuty, places: list[tuple[Group, int]], arms: Array, room: Array) -> Array:
    arms = arms.copy()
    for side, number in np.argwhere(arms > room + ROUND_OFF).tolist():
        (group, index), most = places[number], np.floor(room[side, number] + duty.half_clamp)
        if group.arms is not None:
            cure = f"Keep its {SIDE_NAMES[side]} arm within {most:g} mm."
            raise SpecError(group.key_of(index), f"leaf {number + 1} runs into the main leaf's end. {cure}")
        arms[side, number] = most - duty.half_clamp
    return arms


def _tail(duty: LeafDuty, group: Group, index: int, hole: float) -> Arm:
    listed, least = (leaf := group.listed(index)) and leaf.rear, max(duty.half_clamp, hole)
    if listed and not least <= listed < duty.arm_lengths[0]:
        cure = use_at_least(least) if listed < least else "Put the working arm under front"
        key = f"{group.key_of(index)}.rear"
        raise SpecError(key, f"is the tail of a quarter-elliptic leaf. {cure}, or leave it out.")
    return Arm(listed or max(duty.half_clamp, _TAIL_LENGTH * hole), "tail")


def _end_thickness(duty: LeafDuty, group: Group, index: int, sizes: LeafSizes, thinnest: float) -> float | None:
    """None for a leaf that does not thin."""
    own, shared = (leaf := group.listed(index)) and leaf.end_thickness, duty.geometry.end_thickness
    end = own or shared or sizes.end_thickness
    if end and end > sizes.thickness:
        key, most = (group.key_of(index), sizes.thickness) if own else ("geometry", thinnest)
        raise SpecError(f"{key}.end_thickness", f"is above a leaf's thickness. {use_at_most(most)}.")
    return end if end and end < sizes.thickness else None


def _arm(duty: LeafDuty, group: Group, index: int, side: int, free: float, taper: float, least: float) -> Arm:
    """With a plain tip. ``least`` is the length, from the centre bolt, that keeps the full section."""
    name, length, shape = f"{SIDE_NAMES[side]}_taper", free + duty.half_clamp, duty.geometry.leaf_ends
    if length < least:
        cure = f"Give each arm at least {np.ceil(least):g} mm, or use fewer leaves."
        raise SpecError(group.key_of(index), f"leaf {index + 1} hardly leaves the seat. {cure}")
    listed, most = getattr(group.listed(index), name, None), free if duty.parabolic else length - least
    if listed and listed > most + _SAME_LENGTH:
        raise SpecError(f"{group.key_of(index)}.{name}", f"reaches into the seat. {use_at_most(most)}.")
    run = min(taper if listed is None else listed, most)
    if duty.parabolic:
        return Arm(length, parabola=run if run < free - _SAME_LENGTH else None)
    return Arm(length, shape, run) if shape != "square" and run else Arm(length)


def _usual_tapers(duty: LeafDuty, arms: Array, thicknesses: Array) -> Array:
    """For leaves that lie on one another. A taper no longer than the leaf is thick is not worth making."""
    if duty.parabolic:
        return arms
    runs = np.clip(RUN_SHARE * -np.diff(arms, append=0), 0, _LONGEST_RUN * arms[:, :1]).round()
    return runs * (runs > thicknesses)


def _ended(arm: Arm, end: End, overrun: float) -> Arm:
    run = overrun if end in ("slipper", "wrap") else 0.0
    return replace(arm, length=arm.length + run, end=end, run=run)


def _wrapped(duty: LeafDuty, leaves: list[Leaf]) -> Leaf:
    """The second leaf, run on past the eyes by as much as it can slide before it curls round them."""
    if len(leaves) < 2 or leaves[1].stage or leaves[1].helper:
        raise SpecError("geometry.leaves", f"must give a military wrap its second leaf. {use_at_least(2, '')}.")
    main, arms = leaves[0], list(leaves[1].arms)
    for side in duty.wraps:
        reach = main.arms[side].reach
        if duty.groups[0].arms is not None and abs(arms[side].reach / reach - 1) > _FULL_LENGTH:
            problem = f"leaf 2 must reach the eye that it wraps. Give its {SIDE_NAMES[side]} arm {reach:g} mm."
            raise SpecError(duty.groups[0].key_of(1), problem)
        run = (main.thickness + leaves[1].thickness) / 2
        arms[side] = _ended(replace(arms[side], length=reach), "wrap", run)
    return replace(leaves[1], front=arms[0], rear=arms[1])


def _bore_and_hole(duty: LeafDuty, candidate: LeafCandidate, end_thickness: float) -> tuple[float, float]:
    given, width = duty.geometry, np.array(candidate.width)
    bore = float(duty.eye_bore(width, np.array(end_thickness), duty.design_load(candidate)))
    if width < (least := _LEAST_WIDTH * (hole := float(duty.hole_diameter(width)))):
        key, cure = ("hole_diameter", use_at_most(candidate.width / _LEAST_WIDTH))
        key, cure = (key, cure) if given.hole_diameter else ("width", use_at_least(least))
        raise SpecError(f"geometry.{key}", f"a {hole:g} mm hole needs leaves {least:g} mm wide. {cure}.")
    thickest = max(leaf.thickness for leaf in candidate.leaves)
    if candidate.width - 2 * duty.edge.depth(thickest) < _LEAST_FLAT * hole:
        raise SpecError("geometry.edge", 'leaves no flat round the hole. Use wider or thinner leaves, or "square".')
    for key, own in (("eye_bore" if given.eye_bore else "span", bore), ("rear_eye_bore", given.rear_eye_bore or 0.0)):
        if own + 2 * end_thickness > duty.free_arms.min():
            cure = "Use a smaller eye, thinner leaves or a longer span."
            raise SpecError(f"geometry.{key}", f"an eye of {own:g} mm bore would reach the seat. {cure}")
    return bore, hole


def cut(duty: LeafDuty, candidate: LeafCandidate, overrun: float) -> Pack:
    """The pack with flat leaves and no mounting. A sliding end reaches ``overrun`` past its bearing."""
    given, sizes = duty.geometry, candidate.leaves
    places = [
        (group, index) for group, own in zip(duty.groups, candidate.groups, strict=True) for index in range(len(own))
    ]
    thicknesses, arms = np.array([leaf.thickness for leaf in sizes]), np.array([leaf.arms for leaf in sizes]).T
    ends = [_end_thickness(duty, *place, leaf, thicknesses.min()) for place, leaf in zip(places, sizes, strict=True)]
    bore, hole = _bore_and_hole(duty, candidate, ends[0] or sizes[0].thickness)
    under = sum(not group.is_helper for group, _ in places)
    room = longest_arms(duty, thicknesses[:under], bore, ends[0] or sizes[0].thickness)
    if room.min() < thicknesses[0]:
        raise SpecError("geometry.eye_bore", "makes the eye reach the seat. Use less, or an upturned eye.")
    tapers, is_listed = arms.copy(), np.array([group.arms is not None for group, _ in places])
    for part in (slice(under), slice(under, None))[: 1 + bool(given.helper)]:
        arms[:, part] = np.where(is_listed[part], arms[:, part], _rounded(duty, arms[:, part]))
        if part.start is None:
            arms[:, part] = _clear_of_eyes(duty, places, arms[:, part], room)
        tapers[:, part] = _usual_tapers(duty, arms[:, part], thicknesses[part])
    leaves = []
    for number, ((group, index), leaf) in enumerate(zip(places, sizes, strict=True)):
        least, runs = max(duty.half_clamp + leaf.thickness / 2, hole), leaf.tapers or tapers[:, number].tolist()
        own = [_arm(duty, group, index, side, float(arms[side, number]), run, least) for side, run in enumerate(runs)]
        own += [_tail(duty, group, index, hole)] if duty.one_arm else []
        if number in (0, under):
            kinds: tuple[End, ...] = ("slipper", "slipper") if number else duty.ends
            run = 0.0 if given.has_flat_slipper and not number else overrun
            own[: len(kinds)] = [_ended(arm, end, run) for arm, end in zip(own, kinds, strict=False)]
        made = Leaf(
            front=own[0],
            rear=own[1],
            thickness=leaf.thickness,
            width=candidate.width,
            seat_length=2 * duty.half_clamp,
            end_thickness=ends[number],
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
