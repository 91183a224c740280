"""What a valid design and a clear refusal are."""

import json
import re
from typing import Any

import pytest

import springcad
from springcad.calc.results import Design
from springcad.spec.dotted import value_at, without_item_numbers
from springcad.spec.keys import dotted_keys
from springcad.spec.reading.files import SPECS

_SEARCHED = {f"geometry.{name}" for name in ("thickness", "leaf_thicknesses", "height", "width", "diameter")}
_KEPT_WITHIN = 0.011
"""How near a given size must come back, in mm. An arch or a chord is solved for, and reported to a hundredth."""


def assert_clear(refusal: springcad.SpringcadError, kind: str) -> None:
    keys, text = dotted_keys(SPECS[kind]), without_item_numbers(str(refusal))
    assert not isinstance(refusal, springcad.SetupError), text
    named = {text.partition(":")[0], *re.findall(r"\w+(?:\.\w+)+", text)}
    assert named & set(keys), f"the refusal names no key: {text}"
    assert "\n" not in text and not re.search(r"\b(nan|inf|None)\b", text), f"the refusal is garbled: {text}"


def _given_sizes(geometry: dict[str, Any]) -> dict[str, Any]:
    """By their keys in the result's dimensions."""
    sizes = {key.replace("tube_", "tube."): value for key, value in geometry.items()}
    for table in ("shackle", "slipper", "stop"):
        sizes |= {f"{table}_{key}": value for key, value in geometry.get(table, {}).items()}
    if pack := geometry.get("pack"):
        sizes["leaf_thicknesses"] = [leaf["thickness"] for leaf in pack]
        sizes["front_length"] = pack[0]["front"]
        sizes["end_thickness"] = pack[0].get("end_thickness", geometry.get("end_thickness"))
    if geometry.get("stages") or "helper" in geometry:
        sizes.pop("leaves", None)  # The result counts theirs too.
    return {key: value for key, value in sizes.items() if isinstance(value, int | float | list)}


def assert_valid(design: Design, data: dict[str, Any]) -> None:
    result = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    assert min(result["performance"][key] for key in ("mass", "rate", "deflection", "max_stress")) > 0
    sizes = _given_sizes(data.get("geometry", {}))
    if any(check.name == "static_twist" for check in design.checks):
        del sizes["free_arm_angle"]  # With the angle at rest given too, it is a target, which that check holds.
    for key, given in sizes.items():
        if (made := value_at(result["dimensions"], key)) is not None:
            if isinstance(made, list):  # Of two heads the first is given, and of the leaves the main pack.
                made = made[: len(given)] if isinstance(given, list) else made[0]
            assert made == pytest.approx(given, abs=_KEPT_WITHIN), f"{key} was given as {given}, and is {made}"
    for check in design.checks:
        assert check.passed or check.advice, f"{check.name} fails with no advice"
    is_searched = design.spec.method == "refined" and _SEARCHED & {each.key for each in design.assumptions}
    after_sizing = (*design.verdict.steel.checks, *design.verdict.finishing.checks)
    if is_searched and any(check not in after_sizing for check in design.failures):
        assert "no_design_passes" in design.warning_codes, "sizing fails with no verdict"
