"""Field types of the spec. A bare number is in the unit named here; a string carries its own."""

import re
from dataclasses import dataclass
from math import isfinite, log
from typing import Annotated, Any, SupportsFloat

from pydantic import BeforeValidator, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from springcad.spec.numbers import Padded, TypedNumber, split_number, two_readings
from springcad.units import factor, tidy, without_noise

_POINT_AND_THREE = re.compile(r"(?:[+-] ?)?[1-9][0-9]{0,2}\.([0-9]{3})(?![0-9.,]|[eE][-+0-9]| ?[x×*·⋅] ?10)")


@dataclass(frozen=True)
class Quantity:
    """Marks a float field with its unit and the range that a spring can have, and reads what the user typed."""

    noun: str
    unit: str
    least: float
    greatest: float
    typical: float = 0.0
    other_units: tuple[str, ...] = ()
    """Units that people use for it, from which one is suggested for a value out of range."""
    unusual_below: float = 0.0
    """Too small for a vehicle's spring, by springcad's own judgement: there, the point of 1.250 may group thousands."""

    def read(self, typed: Any) -> float:
        """Read what the user typed, in this quantity's unit. Raises ValueError with the cause and the cure."""
        number, unit = self._split(typed)
        scale = factor(unit, self.unit) if unit else 1.0
        if scale is None:
            choices = ", ".join(filter(None, (self.unit, *self.other_units))) or "a bare number"
            raise ValueError(f'"{unit}" is not a unit of {self.noun}. Use {choices}.')
        value = without_noise(number * scale) if unit else number
        if self._may_be_thousands(typed, value):
            raise two_readings(typed if isinstance(typed, str) else f"{typed:.3f}")
        if not self.least <= value <= self.greatest:
            raise ValueError(self._out_of_range(number, unit))
        return value

    def _may_be_thousands(self, typed: Any, value: float) -> bool:
        """Whether a point stands before three digits, and a thousand times the value is the likelier reading."""
        if not self.least <= 1000 * value <= self.greatest:
            return False
        if isinstance(typed, Padded):  # lengths are often written to three places
            return value < max(self.least, 0 if self.unit == "mm" else self.unusual_below)
        found = isinstance(typed, str) and _POINT_AND_THREE.match(tidy(typed))
        if not found:
            return False
        is_round_load = found[1] == "000" and self.unit in ("N", "kg") and value < 1000
        return is_round_load or abs(value) < max(self.least, self.unusual_below)

    def _split(self, typed: Any) -> TypedNumber:
        """Split what the user typed into a finite number and a unit."""
        if isinstance(typed, str):
            number, unit = split_number(typed)
        elif isinstance(typed, SupportsFloat) and not isinstance(typed, bool):
            number, unit = float(max(-1e300, min(typed, 1e300)) if isinstance(typed, int) else typed), ""
        else:
            raise ValueError(
                f"must be one number{f', bare in {self.unit} or in quotes with its unit' * bool(self.unit)}."
            )
        if not isfinite(number):
            raise ValueError("is not a finite number. Give an ordinary one.")
        return TypedNumber(number, unit)

    def _out_of_range(self, number: float, unit: str) -> str:
        """What to tell a user whose value is out of range, with the unit that was most likely meant."""
        shown = f"{number:g} {unit or self.unit}".strip()
        if number <= 0 <= self.least:
            return f"{shown} is not possible. It must be {'above zero' if self.least else 'zero or more'}."
        readings = {
            other: value
            for other in (self.unit, *self.other_units)
            if self.typical and self.least <= (value := number * (factor(other, self.unit) or 0)) <= self.greatest
        }
        span = f"{self.least:g} to {self.greatest:g} {self.unit}".strip()
        problem = f"{shown} is outside the range of a spring's {self.noun}, {span}."
        if not readings:
            return f"{problem} Check the value and its unit."
        likeliest = min(readings, key=lambda other: abs(log(readings[other] / self.typical)))
        return f'{problem} Did you mean "{number:g} {likeliest}"?'

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))


def _whole(typed: Any) -> int:
    """Read a whole number."""
    number = Quantity("count", "", -1e15, 1e15).read(typed)
    if not number.is_integer():
        raise ValueError(f"{number:g} is not a whole number. Round it.")
    return int(number)


_LENGTHS = ("m", "cm", "in")
_FORCES = ("kN", "kgf", "lbf")
_STRESSES = ("GPa", "Pa", "psi", "ksi", "kgf/cm²")
_TORQUES = ("N·m", "kN·m", "lbf·ft")

# Above zero.
Length = Annotated[float, Quantity("length", "mm", 0.5, 2e4, 10, _LENGTHS, 2.5)]  # a section, a bore, a radius
Span = Annotated[float, Quantity("length", "mm", 30, 2e4, 700, _LENGTHS)]  # a span, an arm, a bar's length
Extent = Annotated[float, Quantity("length", "mm", 1, 1e7, 500, _LENGTHS, 20)]  # a box
Force = Annotated[float, Quantity("force", "N", 10, 5e6, 5e3, _FORCES, 300)]
Torque = Annotated[float, Quantity("torque", "N·mm", 5e3, 2e9, 3e6, _TORQUES, 1e5)]
Rate = Annotated[float, Quantity("rate", "N/mm", 0.5, 2e4, 100, ("N/m", "kN/mm", "lbf/in"), 5)]
TorsionalRate = Annotated[float, Quantity("torsional rate", "N·mm/deg", 100, 1e9, 5e4, ("N·m/deg", "kN·m/rad"), 5e3)]
Stress = Annotated[float, Quantity("stress", "MPa", 20, 5e3, 1e3, _STRESSES)]
Modulus = Annotated[float, Quantity("modulus", "MPa", 2.4e4, 6e5, 1.5e5, (*_STRESSES, "Msi", "kgf/mm²"))]
Mass = Annotated[float, Quantity("mass", "kg", 100, 5e5, 1e4, ("t", "lb"))]
Density = Annotated[float, Quantity("density", "kg/mm³", 1e-6, 2.5e-5, 7.85e-6, ("kg/m³", "g/cm³", "lb/in³"))]
Inertia = Annotated[float, Quantity("moment of inertia", "kg·mm²", 2e6, 1e14, 1e10, ("kg·m²", "lb·ft²"), 2e8)]
Frequency = Annotated[float, Quantity("frequency", "Hz", 0.1, 30, 1.5, ("cpm", "rad/s"))]
Factor = Annotated[float, Quantity("ratio", "", 1e-3, 1e4)]
Cycles = Annotated[float, Quantity("number of cycles", "", 1, 1e12, unusual_below=1e3)]
Fraction = Annotated[float, Quantity("fraction", "", 1e-6, 0.999, 0.05, ("%",))]
Count = Annotated[int, BeforeValidator(_whole)]  # bound it with Field(ge=..., le=...)
# Zero or more.
Gap = Annotated[float, Quantity("length", "mm", 0, 2e4)]
ForceOrZero = Annotated[float, Quantity("force", "N", 0, 5e6, unusual_below=300)]
# Either sign.
Offset = Annotated[float, Quantity("length", "mm", -1e6, 1e6, unusual_below=10)]
Angle = Annotated[float, Quantity("angle", "deg", -360, 360, other_units=("°", "rad"))]
