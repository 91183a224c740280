"""The load that a user names for an assembly."""

from springcad.calc.results import Design
from springcad.errors import SpecError
from springcad.spec.dotted import fold
from springcad.spec.quantities import Quantity


def named_load(design: Design, load: float | str) -> float:
    """The value of "free", "static" or "full", of a number, or of a number with its unit."""
    mechanics = design.mechanics
    greatest, unit = mechanics.max_load, design.load_type.unit
    named = {"free": 0.0, "static": mechanics.static_load, "full": greatest, "max": greatest}
    if isinstance(load, str) and fold(load) in named:
        if (value := named[fold(load)]) is None:
            raise SpecError("load", "is static, but the spec has no load.static. Give one, or name a value.")
        return value
    choices = f"Use free, static, full or a load from 0 to {greatest:.6g} {unit}."
    try:
        value = Quantity("load", unit, -1e15, 1e15).read(load)
    except ValueError as error:
        raise SpecError("load", f"{error} {choices}") from error
    if not 0 <= value <= greatest * (1 + 1e-5):
        raise SpecError("load", f"{value:g} {unit} is outside the spring's travel. {choices}")
    return min(value, greatest)
