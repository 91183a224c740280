"""A torsion bar's duty."""

from math import radians, sin

from soak.duties.draft import Draft, typed
from soak.duties.shared import add_shared, hard_points
from tests.calc.torsion_bar.duties import FORMS, random_spec

_GRAVITY = 9.81
"""The acceleration of gravity, in m/s²."""
_SHEAR = 800
"""A usual shear stress, by which a bar's diameter is guessed, in MPa."""


def _wheel(draft: Draft) -> float:
    """Returns the static load on one wheel."""
    arm = draft["geometry.arm_length"]
    draft.maybe(0.2, {"geometry.wheel_width": draft.uniform(100, 250), "limits.static_travel": draft.uniform(110, 220)})
    draft.maybe(0.25, {"limits.frequency": [draft.uniform(0.7, 1.3), draft.uniform(1.7, 2.6)]})
    if draft["vehicle"]:
        wheels = draft["vehicle.wheels_per_side"] or len(draft["vehicle.wheel_positions"])
        draft.maybe(0.25, {"bar_height": draft.uniform(0, 70), "pitch_inertia": None, "hull_width": None}, "vehicle")
        draft.maybe(0.4, {"load.bump_travel": draft.uniform(120, 280)})
        draft.maybe(0.1, {"geometry.arm_angle": draft.uniform(5, 30)})
        draft.maybe(0.2, {"geometry.layout": draft.choice(["coaxial", "staggered", "staggered", "two_shaft"])})
        return draft["vehicle.sprung_mass"] * _GRAVITY / (2 * wheels)
    if draft.chance(0.4):
        draft["geometry.wheel_radius"] = radius = draft.uniform(250, 400)
        if draft["geometry.arm_angle"] is not None and draft.chance(0.7):
            draft["geometry.ride_height"] = radius + arm * sin(radians(draft.pop("geometry.arm_angle")))
    if draft["geometry.arm_angle"] is not None and draft.chance(0.25):
        draft["geometry.free_arm_angle"] = draft["geometry.arm_angle"] + draft.uniform(8, 25)
        draft.maybe(0.8, {"load.wheel_rate": None})
    if draft["limits.frequency"]:
        draft.maybe(0.5, {"load.wheel_rate": None})
    if draft["geometry.active_length"] or draft["geometry.overall_length"]:
        draft.maybe(0.4, {"wheel_rate": None, "bump_travel": None}, "load")
    return draft["load.static"]


def _designation(draft: Draft, size: float) -> str:
    module = 1 if size < 45 else 2
    whole = module * round(size / module)
    names = [
        f"W{whole}x{module}x{whole // module - 2}x8f",
        f"ANSI B92.1 {16 // module}/{32 // module} {round(size / 25.4 * 16 / module)}T",
        f"hexagon {whole}",
        f"square {whole}",
        f"serration {whole}x{draft.randint(24, 48)}",
    ]
    return draft.choice(names)


def _ends(draft: Draft, diameter: float) -> None:
    if not (draft["geometry.head"] or draft["geometry.teeth"]) and draft.chance(0.25):
        pair = [_designation(draft, diameter * ratio) for ratio in (1.4, 1.6)]
        draft["geometry.head"] = draft.choice([pair[0], pair, "serration"])
    elif draft["geometry.head"] in (None, "hexagon", "square"):
        draft.maybe(0.15, {"geometry.head_diameter": diameter * draft.uniform(1, 1.6)})
    ends = {"head_length": draft.near(diameter, 0.4), "transition_radius": diameter * draft.uniform(1.5, 6)}
    draft.maybe(0.15, ends, "geometry")
    if draft["geometry.layout"] == "two_shaft":
        tube = {
            "tube_diameter": diameter * draft.uniform(2.3, 2.8),
            "tube_bore": diameter * draft.uniform(1.8, 2.2),
            "tube_head": draft.choice([*FORMS, "serration"]),
            "tube_head_length": draft.near(diameter, 0.3),
            "tube_transition_radius": diameter * draft.uniform(3, 8),
        }
        draft.maybe(0.25, tube, "geometry")
        draft.maybe(0.3, {"limits.tube_shear": draft.uniform(600, 950)})


def fill(draft: Draft) -> None:
    draft.data = typed(random_spec(draft.number, given=draft.chance(0.5)))
    arm = draft["geometry.arm_length"]
    if arm:
        static = _wheel(draft)
        torque, cycles = 2.2 * static * arm, {"amplitude": 0.3 * static, "travel": 30}
    else:
        torque = draft["load.torque"]
        cycles = {"torque_amplitude": 0.3 * torque}
        if draft.chance(0.2):
            draft["load.static_torque"], cycles = None, {}
    diameter = draft["geometry.diameter"] or (5.1 * torque / _SHEAR) ** (1 / 3)
    _ends(draft, diameter)
    draft.maybe(0.2, {"limits.buckling_safety": draft.uniform(1.1, 4)})
    if draft["material.preset"]:
        how = [{"core_ratio": draft.uniform(0.35, 0.8)}] * 3 + [{"torque": torque * draft.uniform(1, 1.3)}]
        draft.maybe(0.2, draft.choice(how) | {"shear_yield": draft.uniform(650, 900)}, "presetting")
    is_single = not (draft["vehicle"] or draft["geometry.layout"])
    if is_single and draft["geometry.overall_length"] and draft.chance(0.6):
        draft["geometry.overall_length"] = length = round(draft["geometry.overall_length"])
        hard_points(draft, "anchor_end", "arm_end", length)
    if draft["vehicle"]:
        room, frame = (6000.0, 1100.0, 1.5 * (draft["vehicle.hull_width"] or 2000)), "arm_end_left_1"
    else:
        room, frame = (2.2 * (arm or 2 * diameter), 2.2 * (arm or 2 * diameter), 45 * diameter), "arm_end"
    add_shared(draft, sizes={"diameters": diameter}, cycles=cycles, room=room, frame=frame)
