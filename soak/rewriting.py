"""The same duty in other words: in inches and pounds, or with one limit looser."""

from collections.abc import Iterator
from math import radians
from typing import Any

from pydantic import BaseModel

from soak.duties.draft import typed
from springcad.calc.results import Design
from springcad.calc.stress import StressKind
from springcad.spec.dotted import value_at
from springcad.spec.keys import own_keys

_INCH = 25.4
"""An inch in mm, by definition."""
_POUND = 0.45359237
"""A pound in kg, by definition."""
_POUND_FORCE = 9.80665 * _POUND
"""A pound-force in N, by definition."""
_CUSTOMARY = {
    "mm": ("in", _INCH),
    "N": ("lbf", _POUND_FORCE),
    "N/mm": ("lbf/in", _POUND_FORCE / _INCH),
    "N·mm": ("lbf*ft", 12 * _INCH * _POUND_FORCE),
    "N·mm/deg": ("lbf*in/rad", _POUND_FORCE * _INCH * radians(1)),
    "MPa": ("psi", _POUND_FORCE / _INCH**2),
    "kg": ("lb", _POUND),
    "kg/mm³": ("lb/in^3", _POUND / _INCH**3),
    "kg·mm²": ("lb*ft^2", _POUND * (12 * _INCH) ** 2),
    "Hz": ("cpm", 1 / 60),
}


def _converted(value: Any, unit: str, figures: int) -> Any:
    if isinstance(value, dict):
        return {key: _converted(item, unit, figures) for key, item in value.items()}
    if isinstance(value, list):
        return [_converted(item, unit, figures) for item in value]
    if isinstance(value, str) or unit not in _CUSTOMARY:
        return value
    name, size = _CUSTOMARY[unit]
    return f"{value / size:.{figures - 1}e} {name}"


def in_inches(data: Any, table: type[BaseModel], figures: int) -> Any:
    if isinstance(data, list):
        return [in_inches(item, table, figures) for item in data]
    if not isinstance(data, dict):
        return data
    written = {}
    for name, value in data.items():
        key = own_keys(table)[name]
        if key.table:
            written[name] = in_inches(value, key.table, figures)
        elif name == "sn_curve":
            written[name] = [[cycles, _converted(stress, "MPa", figures)] for cycles, stress in value]
        else:
            written[name] = _converted(value, key.quantity.unit if key.quantity else "", figures)
    return written


_FACTORS = {
    "geometry.min_span": 0.9,
    "geometry.gauges": 2,
    "limits.static_travel": 1.2,
    "fatigue.life": 0.3,
    "envelope.clearance": 0.5,
    "axle.allowable_eye_stress": 1.3,
    "axle.allowable_windup": 1.3,
}


def _of_the_checks(data: dict[str, Any], design: Design) -> Iterator[tuple[str, Any]]:
    """Limits that the published methods do not size by."""
    limits = design.spec.limits
    is_published_staple = (design.kind, design.spec.method) == ("staple", "classic")  # Its passes obey this limit.
    if (safety := getattr(limits, "buckling_safety", None)) and not is_published_staple:
        yield "limits.buckling_safety", max(1.0, 0.75 * safety)
    if limits.basis == "worst_case":
        yield "limits.basis", "nominal"
    if value_at(data, "fatigue"):
        yield "fatigue", None
    if box := value_at(data, "envelope.box"):
        yield "envelope", None
        if not value_at(data, "envelope.box_origin"):
            yield "envelope.box", [1.1 * size for size in box]
    for key, factor in _FACTORS.items():
        if value := value_at(data, key):
            yield key, factor * value


def _of_the_sizes(data: dict[str, Any], design: Design) -> Iterator[tuple[str, Any]]:
    for kind, allowable in design.allowables.items():
        if 1.08 * allowable < design.steel.ultimate(kind):  # Sizing would take a higher one at its word, and fail.
            yield f"material.allowable_{'shear' if kind is StressKind.SHEAR else 'stress'}", 1.08 * allowable
    yield "limits.rate_tolerance", 1.5 * design.spec.limits.rate_tolerance
    for key in ("limits.frequency", "load.frequency"):
        if band := value_at(data, key):
            yield key, [0.9 * band[0], 1.1 * band[1]]
    for key in ("vehicle.hull_width", "limits.tube_shear"):
        if value := value_at(data, key):
            yield key, 1.1 * value
    if value_at(data, "load.max") and (travel := value_at(data, "load.dynamic_deflection")):
        yield "load.dynamic_deflection", 0.9 * travel


def looser_limits(data: dict[str, Any], design: Design) -> list[tuple[str, Any]]:
    """Keys, each with a value that asks less of the spring. None removes the key.

    A published method sizes up to its own idea of a limit, and may then fail the true check, so those are left alone.
    """
    is_refined = design.spec.method == "refined"
    limits = [*_of_the_checks(data, design), *(_of_the_sizes(data, design) if is_refined else ())]
    return [(key, typed(value)) for key, value in limits]
