"""The tables that every family has."""

import numpy as np

from soak.duties.draft import Draft, Point
from springcad.calc.data.tables import table

_FILES_EVERY = 113
"""One seed in this many has an envelope of files. That is few, since each sizing against files starts a CAD kernel."""
_NAMES = ["spring", "Рессора задняя", "rear spring, left (mk 2)", "7/16 bar"]


def _material(draft: Draft, in_shear: bool) -> None:
    if draft.chance(0.6):
        draft["material.grade"] = draft.choice(list(table("materials")))
    if draft.chance(0.2):
        strength = draft.uniform(1150, 1600)
        draft["material.yield_strength"], draft["material.tensile_strength"] = strength, 1.12 * strength
        draft.maybe(0.5, {"material.grade": None})
    values = {
        "elastic_modulus": draft.uniform(195e3, 212e3),
        "shear_modulus": draft.uniform(75e3, 82e3),
        "poisson_ratio": draft.uniform(0.27, 0.32),
        "density": draft.uniform(7.7e-6, 7.9e-6),
        "allowable_stress": draft["material.allowable_stress"] or draft.uniform(900, 1300),
        "allowable_shear": draft.uniform(650, 1100) if in_shear else draft.uniform(400, 700),
        "preset": draft["material.preset"] if in_shear else draft.chance(0.5),
    }
    draft.maybe(0.12, values, "material")


def _stock(draft: Draft, sizes: dict[str, float]) -> None:
    if draft.chance(0.15):
        draft["stock"] = "sae"
    if draft.chance(0.25):
        draft.maybe(0.5, {"stock": None})
        for name in ("thicknesses", "widths", "diameters"):
            listed = sizes.get(name, 20) * np.geomspace(0.5, 2.5, draft.randint(4, 24))
            draft.maybe(0.6 if name in sizes else 0.1, {name: listed.round(1).tolist()}, "stock")
        tolerances = {"thickness": [0, 0.1, 0.3], "width": [0, 0.2, 0.8], "diameter": [0, 0.02, 0.1]}
        draft.maybe(0.4, {f"{name}_tolerance": draft.choice(each) for name, each in tolerances.items()}, "stock")


def _fatigue(draft: Draft, cycles: dict[str, float], in_shear: bool) -> None:
    if draft.chance(0.08):  # A bar alone has its own, and the others must refuse it.
        cycles = {"torque_amplitude": cycles.get("torque_amplitude", 2e5)}
    key, strength = draft.choice(list(cycles)), draft.near(350 if in_shear else 500)
    draft[f"fatigue.{key}"] = cycles[key] * draft.uniform(0.3, 1)
    sources = [
        {"surface": draft.choice(["ground", "machined", "hot_rolled"])},
        {"endurance_limit": strength},
        {"sn_curve": [[1e4, 1.7 * strength], [1e5, 1.3 * strength], [2e6, strength]]},
    ]
    draft.maybe(0.8, draft.choice(sources) | {"life": 10 ** draft.uniform(4, 6.5)}, "fatigue")
    draft.maybe(0.3, {"fatigue.safety": draft.uniform(1, 1.4)})


def _paperwork(draft: Draft) -> None:
    draft.maybe(0.3, {"format": 1, "name": draft.choice(_NAMES)})
    entries = {
        "number": "КБ.5320-2912.012",
        "revision": draft.choice(["B", 12]),
        "title": "Rear suspension of a light truck, long wheelbase",
        "owner": "Конструкторское бюро",
        "author": "Drawing office",
        "approver": "Chief engineer",
        "date": "2031-05-04",
        "projection": draft.choice(["first", "third"]),
        "units": draft.choice(["mm", "inch"]),
        "sheet": draft.choice(["auto", "A4", "A3", "A2", "A1", "A0"]),
        "general_tolerance": "ISO 2768-c",
        "notes": ["Test each part for cracks by magnetic particles."] * draft.randint(1, 4),
    }
    for note in ("heat_treatment", "hardness", "peening", "presetting", "finish", "marking"):
        entries[note] = draft.choice(["", f"For {note.replace('_', ' ')}, see the purchase order."])
    draft.maybe(0.25, entries, "drawing")
    cut = {"r12": draft.chance(0.7), "straight_only": draft.chance(0.7), "allowance": draft.uniform(0, 1)}
    draft.maybe(0.25, cut, "cut")


def hard_points(draft: Draft, first: str, second: str, distance: float) -> None:
    """Two frames that far apart, along the vehicle's x or y."""
    start, axis = [draft.randint(-900, 900) for _ in range(3)], draft.randrange(2)
    end = [value + round(distance) * (index == axis) for index, value in enumerate(start)]
    draft["placement.points"] = {first: start, second: end}
    draft.maybe(0.85, {"placement.up": draft.choice(["z", "-z", "yx"[axis], "-" + "yx"[axis], [0.2, 0.1, 1]])})


def _placement(draft: Draft, frame: str) -> None:
    origin = [draft.randint(-2000, 2000) for _ in range(3)]
    draft.maybe(0.2, draft.choice([{"origin": origin}, {"points": {frame: origin}}]), "placement")
    turns = [draft.choice([0, 90, -90, 180, draft.uniform(-30, 30)]) for _ in range(3)]
    draft.maybe(0.2, {"placement.rotation": turns})


def _box(draft: Draft, room: Point) -> None:
    sizes = [size * draft.uniform(0.9, 1.8) for size in room]
    if draft["placement.rotation"] or draft["placement.points"]:
        sizes = [draft.near(1.4 * max(room))] * 3
    elif not draft["placement"] and draft.chance(0.4):
        sizes = [2 * size for size in sizes]
        draft["envelope.box_origin"] = [-size / 2 for size in sizes]
    draft["envelope.box"] = sizes
    draft.maybe(0.5, {"envelope.clearance": draft.uniform(0, 10)})


def _obstacles(draft: Draft, room: Point, frame: str) -> None:
    """A rail above the spring and a bracket beside it, a block that rides on ``frame``, and a bay round them all."""
    x, y, z = room
    above = y * draft.uniform(0.6, 1.3)
    draft["placement"] = None
    draft.files["chassis.step"] = {
        "rail": ((-x, above, -z), (x, above + 80, z)),
        "bracket": ((-40, -40, 1.2 * z), (40, 40, 1.2 * z + 10)),
        "rider": ((-20, -20, -1.5 * z - 40), (20, 20, -1.5 * z)),
    }
    far = 3 * max(room)
    draft.files["bay.step"] = {"bay": ((-far, -far, -far), (far, far, far))}
    draft["envelope.avoid"] = ["chassis.step"]
    rider = {"solids": ["rid*"], "frame": frame} | draft.some(0.9, {"drawn_at": draft.choice(["free", "full"])})
    keys = {"inside": "bay.step", "mates": ["bracket"], "clearances": {"rail": 8}, "moving": [rider], "clearance": 3}
    draft.maybe(0.8, keys, "envelope")
    draft["envelope.mesh_unit"] = "m"  # It must leave a STEP file's own unit alone.


def add_shared(draft: Draft, *, sizes: dict[str, float], cycles: dict[str, float], room: Point, frame: str) -> None:
    """``sizes`` are typical of each stock list that the family uses, and ``cycles`` are the greatest amplitudes.

    ``room`` is about what the motion takes, and ``frame`` is a mounting frame.
    """
    in_shear = draft["kind"] == "torsion_bar"
    _material(draft, in_shear)
    _stock(draft, sizes)
    _paperwork(draft)
    tolerance = draft.choice([0.01, 0.02, 0.03, 0.08, 0.15])
    draft.maybe(0.3, {"limits.rate_tolerance": draft["limits.rate_tolerance"] or tolerance})
    draft.maybe(0.13, {"limits.basis": draft.choice(["nominal", "worst_case", "worst_case"])})
    if cycles and draft.chance(0.15):
        _fatigue(draft, cycles, in_shear)
    if not draft["placement"]:
        _placement(draft, frame)
    if draft.number % _FILES_EVERY == _FILES_EVERY - 1:
        _obstacles(draft, room, frame)
    elif draft.chance(0.08):
        _box(draft, room)
