"""What a staple's spec left out, and why each value was taken."""

from collections.abc import Iterator, Mapping
from typing import Any

from springcad.calc.results import Assumption
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.tolerances import Tolerances


def _reasons(duty: StapleDuty) -> dict[str, str]:
    """The reason for each value that may be left out, by its key in ``[geometry]``."""
    given = duty.given
    is_refined = duty.spec.method == "refined"
    section = "of the lightest section that sizing found" if is_refined else "by the published passes"
    tied = "from geometry.height_ratio" if given.height_ratio else section
    at_load = "the load that the plate can carry" if duty.is_given else "the greatest load"
    if not is_refined:
        arm = "the longest that the published stress and the stiffness allow"
    elif duty.rate:
        arm = "sized for the stiffness asked for"
    elif given.thickness and given.height:
        arm = "the longest that the section carries"
    else:
        arm = "in proportion to the span"
    is_span_tuned = duty.rate and (is_refined or duty.has_arm)
    return {
        "span": "sized for the stiffness asked for" if is_span_tuned else "in the usual proportion to the arm and load",
        "thickness": tied if given.height else section,
        "height": tied,
        "arm": arm,
        "outer_radius": arm,
        "mid_height": f"for equal stress along the web at {at_load}" if is_refined else "by the published bow",
        "shelf_profile": f"for equal stress along the shelf at {at_load}",
        "corner_radius": "the web's height",
        "tip_height": "so that the neck is not the weakest place" if is_refined else "by the published rule",
        "eye_bore": "for a usual pressure on a bush; give your own bush's",
        "eye_diameter": "so that the eye is stronger than the plate",
        "fillet_radius": "the eye's diameter, or less where that does not fit",
    }


def assumptions(duty: StapleDuty, dimensions: Mapping[str, Any], max_load: float) -> Iterator[Assumption]:
    """Every value of the finished plate that the spec left out, with its reason."""
    if not duty.spec.load.max:
        yield Assumption("load.max", max_load, "the load that reaches load.dynamic_deflection")
    for key, reason in _reasons(duty).items():
        is_given = duty.has_arm if key == "outer_radius" else getattr(duty.given, key)
        if dimensions.get(key) and not is_given:
            yield Assumption(f"geometry.{key}", dimensions[key], reason)


def as_built_keys(duty: StapleDuty, tolerances: Tolerances) -> dict[str, Any]:
    """The keys, beside the assumptions, that an as-built spec sets or removes.

    It fixes the tolerances. It drops a dynamic deflection that set the greatest load, which would become a check beside
    it.
    """
    keys = {"stock.thickness_tolerance": tolerances.thickness, "stock.width_tolerance": tolerances.height}
    return keys if duty.spec.load.max else {**keys, "load.dynamic_deflection": None}
