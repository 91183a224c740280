"""A leaf spring's duty: one that is given or sized as published, or one that needs the search."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from soak.duties.draft import Draft, typed
from soak.duties.shared import add_shared, hard_points
from tests.calc.leaf.duties import random_spec

_MODULUS = 206e3
"""The elastic modulus by which a duty's first sizes are guessed, in MPa."""
_MOST_LEAVES = 8
"""The most leaves of constant thickness in a drawn pack. Our own choice."""
_EYES = ["upturned", "downturned", "berlin"]


@dataclass(frozen=True)
class _Sketch:
    """A pack that about suits the duty, by the formulas of a plate of equal strength."""

    front: float
    rear: float
    travel: float
    width: float
    thickness: float
    count: int


def _start(draft: Draft) -> _Sketch:
    draft.data = typed(random_spec(draft.number))
    span, layout, greatest = draft["geometry.span"], draft["geometry.layout"], draft["load.max"]
    front = span if layout == "quarter_elliptic" else draft["geometry.front_length"] or span / 2
    arm, force = (span if layout == "quarter_elliptic" else span / 2), greatest / (1 + (layout == "semi_elliptic"))
    travel = greatest / draft["load.rate"] if draft["load.rate"] else 0.09 * span
    stress = draft["material.allowable_stress"] * draft.uniform(0.4, 0.75)
    thickness = round(0.8 * stress * arm**2 * (1 + (layout == "cantilever")) / (_MODULUS * travel), 1)
    plate = 6 * force * arm / (stress * thickness**2)
    count = min(ceil(plate / (65 * (greatest / 1e4) ** 0.3)), 3 if draft["geometry.profile"] else _MOST_LEAVES)
    width = round(min(max(plate / count, 3 * thickness, 30), 180))
    if (share := width * count / plate) < 1:  # No pack of a usual size carries so much.
        loads = {key: draft[f"load.{key}"] for key in ("max", "static", "empty", "rate")}
        draft.maybe(1, {key: value and share * value for key, value in loads.items()}, "load")
    return _Sketch(front, span - front, travel, width, thickness, count)


def _pack(draft: Draft, sketch: _Sketch, shares: list[float], *, bears: bool, curved: int) -> list[dict[str, Any]]:
    """Leaves of these shares of the arms. Those from number ``curved`` on may have their own curves."""
    is_parabolic, rows = draft["geometry.profile"] == "parabolic", []
    has_curves, arch = draft.chance(0.5), sketch.travel * draft.uniform(0.3, 0.7)
    for index, share in enumerate(shares):
        arms = {"front": round(share * sketch.front), "rear": round(share * sketch.rear)}
        row: dict[str, Any] = {side: arm for side, arm in arms.items() if arm}
        if is_parabolic or (draft["geometry.leaf_ends"] in ("trimmed", "tapered") and (index or not bears)):
            run = draft.uniform(0.5, 0.7) if is_parabolic else draft.uniform(0.05, 0.2)
            row |= draft.some(0.6, {f"{side}_taper": run * arm for side, arm in row.items()})
        row["thickness"] = round(draft.near(sketch.thickness, 0.1), 1)
        row |= draft.some(0.8 * is_parabolic, {"end_thickness": draft.near(0.55 * sketch.thickness)})
        if has_curves and index >= curved:
            camber, half = (
                arch * share**2 * (1 + 0.05 * index),
                share * (sketch.front + (sketch.rear or sketch.front)) / 2,
            )
            row |= draft.choice([{"free_camber": camber}, {"free_radius": min(half**2 / (2 * camber), 2e4)}])
        rows.append(row)
    return rows


def _give_main_pack(draft: Draft, sketch: _Sketch) -> None:
    count, is_parabolic = sketch.count, draft["geometry.profile"] == "parabolic"
    shares = [1.0 if is_parabolic else 1 - 0.75 * index / count for index in range(count)]
    if count > 2 and draft.chance(0.3):
        shares[1] = 1.0
    if draft.chance(0.6):  # Only an upturned eye has room under it for a leaf of full length.
        shares[1:] = [min(share, 0.88) for share in shares[1:]]
    form = draft.choice(["pack", "pack", "lengths", "even"])
    draft.maybe(1, {"width": sketch.width, "thickness": sketch.thickness, "leaves": count}, "geometry")
    if form != "even" or count < 3:
        draft.maybe(1, {"full_length_leaves": None, "nipped": None}, "geometry")
    if form == "pack":
        draft["geometry.pack"] = pack = _pack(draft, sketch, shares, bears=True, curved=0)
        draft.maybe(1, dict.fromkeys(("thickness", "span", "front_length")), "geometry")
        draft.maybe(bool({"free_camber", "free_radius"} & set(pack[0])), {"geometry.camber": None})
    else:
        lengths = [round(share * draft["geometry.span"]) for share in shares]
        draft["geometry.leaf_lengths"] = lengths if form == "lengths" else "even"
        if draft.chance(0.3):
            draft["geometry.thickness"] = None
            draft["geometry.leaf_thicknesses"] = [round(draft.near(sketch.thickness, 0.12), 1) for _ in shares]
    if count == 1:
        draft["geometry.leaf_ends"] = None
    draft.maybe(0.6, {"load.rate": None})
    draft["limits.rate_tolerance"] = 0.4


def _give_auxiliaries(draft: Draft, sketch: _Sketch) -> None:
    def group(share: float, gap: float, is_helper: bool) -> dict[str, Any]:
        count = draft.randint(1, 2)
        if draft.chance(0.35):
            return {"gap": gap, "thickness": round(draft.near(1.2 * sketch.thickness), 1), "leaves": count}
        shares = [share * (1 - 0.3 * index) for index in range(count)]
        return {"gap": gap, "pack": _pack(draft, sketch, shares, bears=is_helper, curved=int(not is_helper))}

    layout, gap = draft["geometry.layout"], sketch.travel * draft.uniform(0.3, 0.6)
    if draft["geometry.stages"] or draft.chance(0.2):
        share = 0.9 if draft["geometry.profile"] else 0.25 + 0.6 / sketch.count
        draft["geometry.stages"] = [group(share, gap, False)]
    if layout == "semi_elliptic" and (draft["geometry.helper"] is not None or draft.chance(0.25)):
        draft["geometry.helper"] = group(0.6, 1.1 * gap, True)
        draft.maybe(0.5, {"geometry.helper.spacer": sketch.travel * draft.uniform(0.3, 0.7)})
        draft.maybe(
            0.6 * (not draft["geometry.helper.pack"]), {"geometry.helper.span": 1.3 * min(sketch.front, sketch.rear)}
        )
    if layout != "cantilever" and (draft["geometry.stop"] is not None or draft.chance(0.12)):
        draft["geometry.stop"] = {"gap": 1.4 * gap, "rate": draft.near(draft["load.max"] / sketch.travel, 0.6)}


def _mounting(draft: Draft, sketch: _Sketch) -> None:
    layout, span = draft["geometry.layout"], sketch.front + sketch.rear
    pack, lengths = draft["geometry.pack"] or [], draft["geometry.leaf_lengths"]
    fronts = [leaf["front"] for leaf in pack] or (lengths if isinstance(lengths, list) else [])
    eyes, bore = _EYES + ["military"] * (sketch.count > 2 and not fronts), max(2.5 * sketch.thickness, 14)
    if fronts[1:2] == fronts[:1] != []:
        eyes, draft["geometry.front_end"] = ["upturned", "military"], None
    draft.maybe(0.3, {"front_end": draft.choice(eyes), "eye_bore": draft.near(bore)}, "geometry")
    draft.maybe(0.2, {"friction": draft.uniform(0, 0.3), "hole_diameter": draft.near(sketch.width / 7)}, "geometry")
    draft.maybe(
        0.7,
        draft.choice([{"edge": "square"}, {"edge": "round"}, {"edge_radius_ratio": draft.uniform(0.5, 1.2)}, {}]),
        "geometry",
    )
    if draft["geometry.clamp_length"] and draft.chance(0.4):
        draft["geometry.u_bolt_spacing"] = 1.3 * draft.pop("geometry.clamp_length")
        draft.maybe(0.5, {"geometry.clamp_effectiveness": draft.uniform(0, 1)})
    if layout == "semi_elliptic" and (draft["geometry.rear_end"] or draft.chance(0.12)):
        face = draft.choice(["cam", "flat"])
        radius = span * draft.uniform(0.05, 0.3) if face == "cam" else draft.near(2 * sketch.thickness)
        draft["geometry.slipper"] = {"face": face} | draft.some(
            0.9 if draft["load.frequency"] else 0.5, {"radius": radius}
        )
        draft.maybe(0.3, {"geometry.overrun": span * draft.uniform(0.05, 0.1)})
    elif layout != "quarter_elliptic":
        draft.maybe(0.2, {"rear_end": draft.choice(eyes), "rear_eye_bore": draft.near(bore)}, "geometry")
        shackle = {
            "length": span * draft.uniform(0.07, 0.13),
            "angle": draft.uniform(70, 115) * draft.choice([1, 1, -1]),
        }
        draft.maybe(0.3 * (layout == "semi_elliptic"), shackle, "geometry.shackle")
    if layout == "semi_elliptic":
        draft.maybe(0.2, {"geometry.seat": draft.choice(["free", "level"])})
    if draft["geometry.shackle.length"] and not draft["geometry.shackle.angle"] and draft.chance(0.5):
        hard_points(draft, "front_eye", "shackle", 0.99 * span)
    elif draft["geometry.span"] and not isinstance(draft["geometry.leaf_lengths"], list) and draft.chance(0.2):
        draft["geometry.chord"] = chord = round(0.99 * draft.pop("geometry.span"))
        if layout != "quarter_elliptic" and not draft["geometry.slipper"] and draft.chance(0.7):
            hard_points(draft, "front_eye", "rear_eye", chord)


def _targets(draft: Draft, sketch: _Sketch) -> None:
    if draft["geometry.camber"] is not None:
        draft["geometry.camber"] = camber = round(sketch.travel * draft.uniform(-0.1, 0.9))
        forms = [{}, {"geometry.free_arch": camber + 15}, {"load.static_arch": camber - 0.4 * sketch.travel}]
        if form := draft.choice(forms):
            draft.maybe(1, form | {"geometry.camber": None})
    if draft["load.rate"]:
        draft.maybe(0.3, {"load.rate_basis": draft.choice(["installed", "clamped", "bench"])})
    if draft["geometry.layout"] == "semi_elliptic" and draft.chance(0.25):
        forces = [f"{draft.uniform(0.3, 0.8):.2f} g", draft["load.static"] * draft.uniform(0.3, 0.8)]
        cases = draft.sample(["braking", "driving"], draft.randint(1, 2))
        draft["axle"] = {"seat_height": draft.near(0.28 * (sketch.front + sketch.rear))} | {
            name: draft.choice(forces) for name in cases
        }
        draft.maybe(
            0.5, {"allowable_eye_stress": draft.uniform(350, 900), "allowable_windup": draft.uniform(4, 12)}, "axle"
        )


def _finish(draft: Draft, sketch: _Sketch) -> None:
    _mounting(draft, sketch)
    _targets(draft, sketch)
    if draft["geometry.profile"]:
        draft.maybe(0.4, {"geometry.end_thickness": round(draft.near(0.55 * sketch.thickness), 1)})
    else:
        draft.maybe(0.1, {"geometry.profile": "constant"})
    span = sketch.front + sketch.rear
    add_shared(
        draft,
        sizes={"thicknesses": sketch.thickness, "widths": sketch.width},
        cycles={"amplitude": 0.25 * draft["load.static"], "travel": 0.12 * sketch.travel},
        room=(1.3 * span, 0.25 * span + sketch.travel, 2 * sketch.width),
        frame="seat",
    )


def fill_given(draft: Draft) -> None:
    sketch = _start(draft)
    is_published = draft.chance(0.2)
    draft["method"] = "classic" if is_published or draft.chance(0.15) else "refined"
    if not is_published:
        _give_main_pack(draft, sketch)
    _give_auxiliaries(draft, sketch)
    if band := draft["load.frequency"]:
        draft["load.frequency"] = [0.7 * band[0], band[1] * draft.uniform(1.2, 2)]
    if draft["load.rate"] and (draft["geometry.stages"] or draft["geometry.helper"]) and draft.chance(0.6):
        draft["load.empty_rate"], draft["load.rate"] = draft["load.rate"], 1.3 * draft["load.rate"]
    _finish(draft, sketch)
    if draft["load.frequency"] and draft["geometry.slipper.face"] == "cam" and not draft["geometry.slipper.radius"]:
        draft["geometry.slipper.radius"] = 0.3 * sketch.rear  # Left out, it would be searched for.
    draft.maybe(0.2 * (not is_published), {"load.max": None})


def fill_searched(draft: Draft) -> None:
    sketch = _start(draft)
    draft["method"] = "refined"
    if draft["geometry.thickness"]:
        draft["geometry.thickness"] = sketch.thickness
    else:
        draft.maybe(0.3, {"geometry.gauges": draft.randint(1, 4)})
    if draft["geometry.leaves"]:
        draft["geometry.leaves"] = max(sketch.count, 2)
    if draft["load.rate"] and draft["geometry.layout"] == "semi_elliptic" and draft.chance(0.1):
        draft["load.empty_rate"] = draft["load.rate"] * draft.uniform(0.55, 0.8)
    _finish(draft, sketch)
