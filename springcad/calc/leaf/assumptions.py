"""What was chosen for a leaf spring, and the keys that state it in full."""

from collections.abc import Iterator
from typing import Any

from springcad.calc.leaf.duty import CLAMP_EFFECTIVENESS, GAUGES, Group, LeafCandidate, LeafDuty
from springcad.calc.leaf.shape.leaf import SIDE_NAMES, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.results import Assumption
from springcad.spec.leaf.parts import ShackleTable, Slipper, Stage

_SIZED = "sized for the duty"
"""The reason that is given for a value that sizing chose."""
_IN_THE_LIST = (
    "span",
    "chord",
    "free_arch",
    "leaf_thicknesses",
    "front_length",
    "thickness",
    "gauges",
    "leaves",
    "leaf_lengths",
    "end_thickness",
    "camber",
    "nipped",
)
"""Keys of the geometry that a full list of the leaves replaces."""


def _leaves_of(duty: LeafDuty, pack: Pack) -> Iterator[tuple[Group, list[Leaf]]]:
    """Each group of the spec, with the leaves of the pack that belong to it."""
    for stage, group in enumerate(duty.groups):
        if group.is_helper:
            yield group, [leaf for leaf in pack.leaves if leaf.helper]
        else:
            yield group, [leaf for leaf in pack.leaves if not leaf.helper and leaf.stage == stage]


def _listing(duty: LeafDuty, group: Group, leaves: list[Leaf]) -> list[dict[str, float]]:
    """The group's ``pack`` key, with nothing left out. A stage's gap stands for the curve of its first leaf."""
    is_stage = type(group.table) is Stage
    rows = []
    for index, leaf in enumerate(leaves):
        row = {"front": leaf.front.reach, "rear": leaf.rear.reach, "thickness": leaf.thickness}
        listed = group.listed(index)
        if listed and listed.free_radius:
            row["free_radius"] = listed.free_radius
        elif listed and listed.free_camber is not None:
            row["free_camber"] = listed.free_camber
        elif index or not is_stage:
            row["free_camber"] = leaf.free_camber
        for side, arm in zip(SIDE_NAMES[: len(duty.arm_lengths)], leaf.arms, strict=False):
            if duty.parabolic:
                row[f"{side}_taper"] = leaf.parabola(arm)
            elif duty.geometry.leaf_ends != "square" and (index or is_stage):
                row[f"{side}_taper"] = 0.0 if arm.end == "wrap" else arm.run
        if duty.parabolic:
            row["end_thickness"] = leaf.end_thickness or leaf.thickness
        rows.append(row)
    return rows


def _of_listed(duty: LeafDuty, group: Group, leaves: list[Leaf]) -> Iterator[Assumption]:
    """What was chosen for a group whose leaves the spec lists under ``pack``."""
    given = duty.geometry
    curved = "by the published nip" if duty.geometry.nipped else "it nests in the leaf above"
    reasons = {"rear": "a tail that covers the clamp", "free_camber": curved, "thickness": _SIZED}
    for index, row in enumerate(_listing(duty, group, leaves)):
        set_by_other_key = {
            "thickness": group.table.thickness,
            "end_thickness": given.end_thickness,
            "free_camber": group is duty.groups[0] and index == 0,
        }
        for name, value in row.items():
            if getattr(group.listed(index), name) is None and not set_by_other_key.get(name):
                reason = reasons.get(name, "a usual proportion" if duty.has_section else _SIZED)
                yield Assumption(f"{group.key}.pack[{index + 1}].{name}", value, reason)


def _of_unlisted(duty: LeafDuty, group: Group, leaves: list[Leaf], is_shaped: bool) -> Iterator[Assumption]:
    """What was chosen for a group that has no ``pack``. ``is_shaped`` if sizing chose its lengths or profiles."""
    given = duty.geometry
    thicknesses = {leaf.thickness for leaf in leaves}
    if not group.count:
        yield Assumption(f"{group.key}.leaves", len(leaves), _SIZED)
    if not group.has_thicknesses and len(thicknesses) == 1:
        yield Assumption(f"{group.key}.thickness", leaves[0].thickness, _SIZED)
    is_main = group is duty.groups[0]
    if is_main and not group.has_thicknesses and len(thicknesses) > 1:
        yield Assumption("geometry.leaf_thicknesses", tuple(leaf.thickness for leaf in leaves), _SIZED)
    if is_main and not (given.leaf_lengths or duty.parabolic) and len(leaves) > 1:
        lengths = tuple(sum(arm.reach for arm in leaf.arms[: len(duty.arm_lengths)]) for leaf in leaves)
        reason = 'cut to suit the duty; give the real ones, or "even" for equal steps'
        yield Assumption("geometry.leaf_lengths", lengths, reason if is_shaped else "the published equal steps")
    # What no simpler key can state is given by listing the leaves.
    needs_listing = {
        "lengths": not is_main,
        "thicknesses": not (is_main or group.has_thicknesses) and len(thicknesses) > 1,
        "profiles": duty.parabolic and not given.end_thickness,
        "tips": any(arm.end in ("trimmed", "tapered") for leaf in leaves for arm in leaf.arms),
        "curves": len(leaves) > 1 and (given.nipped or (is_shaped and given.nipped is None)),
    }
    chosen = [feature for feature, is_needed in needs_listing.items() if is_needed]
    if chosen:
        how = _SIZED if is_shaped else "in the usual proportions"
        yield Assumption(f"{group.key}.pack", _listing(duty, group, leaves), f"the leaves' {', '.join(chosen)}: {how}")


def _unless_given(key: str, given: object, value: Any, reason: str) -> Iterator[Assumption]:
    """The assumption for one key of the geometry, or nothing if the spec has ``given`` it."""
    if given is None:
        yield Assumption(f"geometry.{key}", value, reason)


def _of_details(duty: LeafDuty, pack: Pack) -> Iterator[Assumption]:
    """What was chosen for the eyes, the hole, the clamp, the edges and the seat."""
    given = duty.geometry
    reason = "large enough to roll, and for the load on the bush and the pin"
    yield from _unless_given("eye_bore", given.eye_bore, pack.eye_bore, reason)
    reason = "for a bolt of about a seventh of the width"
    yield from _unless_given("hole_diameter", given.hole_diameter, pack.hole_diameter, reason)
    if given.u_bolt_spacing:
        reason = "usual on a rigid seat"
        yield from _unless_given("clamp_effectiveness", given.clamp_effectiveness, CLAMP_EFFECTIVENESS, reason)
    else:
        reason = "no clamp is given, so the leaves bend up to the bolt"
        yield from _unless_given("clamp_length", given.clamp_length, 0.0, reason)
    if duty.edge.radius_ratio:
        reason = "an edge radius is given" if given.edge_radius_ratio else "as SAE flats are"
        yield from _unless_given("edge", given.edge, "round", reason)
        reason = "the middle of SAE's range"
        yield from _unless_given("edge_radius_ratio", given.edge_radius_ratio, duty.edge.radius_ratio, reason)
    else:
        yield from _unless_given("edge", given.edge, "square", 'rolled edges, "round", would be 2 to 6 % softer')
    if not (duty.one_arm or given.has_slipper):
        yield from _unless_given("rear_end", given.rear_end, duty.rear_end, "like the front eye")
    if given.layout == "semi_elliptic":
        yield from _unless_given("seat", given.seat, "free", "the axle does not hold the seat level")


def _of_supports(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, angle: float | None) -> Iterator[Assumption]:
    """What was chosen for the shackle, which stands at ``angle``, for the slipper, and for a sliding end."""
    given = duty.geometry
    if pack.shackle:
        shackle = given.shackle or ShackleTable()
        yield from _unless_given("shackle.length", shackle.length, pack.shackle.length, "long enough for its swing")
        upright = "at the static load" if duty.load.static else "with no load"
        is_placed = duty.spec.placement.distance("front_eye", "shackle")
        reason = "from placement.points" if is_placed else f"so that the shackle stands upright {upright}"
        yield from _unless_given("shackle.angle", shackle.angle, angle, reason)
    if pack.slipper:
        slipper = given.slipper or Slipper()
        yield from _unless_given("slipper.face", slipper.face, "cam", 'a trailer\'s level plate is "flat"')
        if pack.flat_slipper:
            reason = "a usual rounding of the plate's edge"
        elif candidate.slipper_radius:
            reason = _SIZED
        else:
            reason = "shortens the rear arm by about 5 % at full travel"
        yield from _unless_given("slipper.radius", slipper.radius, pack.slipper.radius, reason)
    if pack.cams:
        cam = pack.cams[0]
        overrun = cam.flat_run or pack.leaves[cam.leaf].arms[cam.side].run
        yield from _unless_given("overrun", given.overrun, overrun, "room for the end to slide")


def _of_auxiliary_springs(duty: LeafDuty, candidate: LeafCandidate, pack: Pack) -> Iterator[Assumption]:
    """What was chosen for the helper, the stop and the gaps."""
    given = duty.geometry
    if given.helper:
        reason = "keeps the helper off the main leaf"
        yield from _unless_given("helper.spacer", given.helper.spacer, pack.spacer, reason)
        if not given.helper.pack:
            reason = "0.7 of the shorter arm, each way"
            yield from _unless_given("helper.span", given.helper.span, 2 * duty.helper_reach, reason)
    if given.stop:
        yield from _unless_given("stop.rate", given.stop.rate, candidate.stop_rate, _SIZED)
    for (key, table), gap in zip(given.auxiliary_springs.items(), candidate.gaps, strict=True):
        follows_from_curve = type(table) is Stage and table.pack and table.pack[0].has_own_curve
        if not follows_from_curve:
            yield from _unless_given(f"{key}.gap", table.gap, gap, _SIZED)


def assumptions(
    duty: LeafDuty, candidate: LeafCandidate, pack: Pack, camber: float, shackle_angle: float | None
) -> tuple[Assumption, ...]:
    """Every value that the spec left out and that moves the figures."""
    given = duty.geometry
    found = []
    if not given.width:
        found.append(Assumption("geometry.width", candidate.width, _SIZED))
    if not (given.gauges or duty.spec.method == "classic" or all(group.has_thicknesses for group in duty.groups)):
        found.append(Assumption("geometry.gauges", GAUGES, "the most thicknesses that a maker likes in one spring"))
    if not (given.pack or given.front_length or duty.one_arm):
        found.append(Assumption("geometry.front_length", float(duty.arm_lengths[0]), "half the span"))
    for group, leaves in _leaves_of(duty, pack):
        is_shaped = candidate.is_searched and duty.sizes_outline(group)
        found += _of_listed(duty, group, leaves) if group.table.pack else _of_unlisted(duty, group, leaves, is_shaped)
    if not duty.spec.load.max:
        found.append(Assumption("load.max", duty.load.max, "the spring's capacity, or its static load if that is more"))
    if duty.load.rate and not duty.load.rate_basis:
        found.append(Assumption("load.rate_basis", "installed", "the rate in the vehicle, not on a test bench"))
    heights = given.camber, given.free_arch, duty.load.static_arch
    if all(height is None for height in heights) and not (given.pack and given.pack[0].has_own_curve):
        flat = "the static load" if duty.load.static else "2/3 of the load that the leaves are made for"
        found.append(Assumption("geometry.camber", camber, f"so that the spring is about flat under {flat}"))
    found += _of_details(duty, pack)
    found += _of_supports(duty, candidate, pack, shackle_angle)
    found += _of_auxiliary_springs(duty, candidate, pack)
    return tuple(found)


def as_built_keys(duty: LeafDuty, pack: Pack) -> dict[str, Any]:
    """The keys that list every leaf in full, with None for those from which the leaves were worked out."""
    keys: dict[str, Any] = {f"geometry.{name}": None for name in _IN_THE_LIST} | {"geometry.full_length_leaves": 0}
    keys["load.static_arch"] = None
    if len(pack.leaves) == 1:  # Sizing has left no leaf whose ends could be shaped.
        keys["geometry.leaf_ends"] = "square"
    for group, leaves in _leaves_of(duty, pack):
        keys[f"{group.key}.pack"] = _listing(duty, group, leaves)
        keys[f"{group.key}.thickness"] = None
        keys[f"{group.key}.leaves"] = None
        if group.is_helper:
            keys[f"{group.key}.span"] = None
    return keys
