"""A staple's duty."""

from soak.duties.draft import Draft, typed
from soak.duties.shared import add_shared, hard_points
from tests.calc.staple.duties import drawn


def _load(draft: Draft) -> None:
    greatest, static, rate = draft["load.max"], draft["load.static"], draft["load.rate"]
    travel = (greatest - static) / rate
    forms = [
        {"rate": None, "static_deflection": static / rate},
        {"max": None, "dynamic_deflection": travel},
        {"max": None, "rate": None, "static_deflection": static / rate, "dynamic_deflection": travel},
        {"dynamic_deflection": travel * draft.uniform(0.7, 1)},
        {"rate": None, "dynamic_deflection": travel},
        {"rate": None},
        {"static": draft.choice([None, 0])},
    ]
    draft.maybe(1, draft.choice([*forms, {}, {}, {}]), "load")


def fill(draft: Draft) -> None:
    draft.data = typed(drawn(draft.number, draft.choice([0, 0, 0.15, 0.15, 0.4, 0.9])))
    greatest, static, span = draft["load.max"], draft["load.static"], draft["geometry.span"]
    scale, travel = (greatest / 4000) ** 0.5, greatest / draft["load.rate"]
    height = draft["geometry.height"] or 21 * scale
    _load(draft)
    details = {
        "plates": draft.randint(1, 5),
        "min_span": span - travel * draft.uniform(0.9, 2),
        "height_ratio": draft.uniform(1.3, 4),
        "fillet_radius": draft.near(15 * scale, 0.6),
    }
    if draft["geometry.shelf"] == "curved":
        details["shelf_profile"] = sorted(min(draft.near(share, 0.06), 1) for share in (0.58, 0.74, 0.86, 0.94, 0.98))
    else:
        details["corner_radius"] = draft.near(1.2 * height, 0.6)
    if draft["geometry.web"] == "equal_strength":
        details["mid_height"] = draft.near(1.05 * height, 0.1)
    draft.maybe(0.12, details, "geometry")
    draft.maybe(0.25, {"limits.buckling_safety": draft.uniform(1.2, 4)})
    if draft.chance(0.18):
        draft["geometry.span"] = None
        if draft.chance(0.5):
            hard_points(draft, "fixed_eye", "moving_eye", span)
    share = 0.6 * min(static, greatest - static) / greatest
    add_shared(
        draft,
        sizes={"thicknesses": 10 * scale, "widths": 24 * scale},
        cycles={"amplitude": share * greatest, "travel": share * travel} if draft["load.static"] else {},
        room=(1.2 * span, 190 * scale, 50 * scale),
        frame="moving_eye",
    )
