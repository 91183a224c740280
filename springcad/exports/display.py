"""Results as people read them, in metric or inch-pound units. The terminal and the report share these."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from math import floor, log10
from typing import Any, NamedTuple

from springcad.calc.checks import Check
from springcad.calc.limits import CLEARANCE
from springcad.calc.mechanics import LoadType
from springcad.calc.results import Design
from springcad.errors import SpecError
from springcad.fit.results import Fit
from springcad.spec.dotted import fold, without_item_numbers
from springcad.spec.keys import dotted_keys
from springcad.spec.problems import wrong_choice
from springcad.units import factor

_METRIC = {
    "N·mm/kg": "N·m/kg",
    "N·mm": "N·m",
    "N·mm/deg": "N·m/deg",
    "N·mm/rad": "N·m/rad",
    "kg/mm³": "kg/m³",
    "kg·mm²": "kg·m²",
}
_INCH_POUND = {
    "mm": "in",
    "mm²": "in²",
    "mm³": "in³",
    "mm⁴": "in⁴",
    "N": "lbf",
    "MPa": "ksi",
    "kg": "lb",
    "N/mm": "lbf/in",
    "N·mm": "lbf·in",
    "N·mm/deg": "lbf·in/deg",
    "N·mm/rad": "lbf·in/rad",
    "N·mm/kg": "lbf·in/lb",
    "kg/mm³": "lb/in³",
    "kg·mm²": "lb·in²",
}
_SYSTEMS = {"mm": False, "metric": False, "si": False, "inch": True, "inch_pound": True, "imperial": True, "us": True}


def figure(value: float, digits: int = 4) -> str:
    """A number to that many significant digits, and whole digits in full.

    >>> [figure(value) for value in (0.012345, 14.0, 1237.56, 206000, 2.5e10)]
    ['0.01235', '14', '1238', '206000', '2.5e+10']
    """
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value + 0:.{digits}g}"
    decimals = max(0, digits - 1 - floor(log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    """Write a share as a percentage. One beyond all reason says nothing more by its digits."""
    return f"{100 * share:.1f} %" if share < 10 else "over 999 %"


def title(key: str) -> str:
    """A JSON key as a label."""
    words = key.replace("_", " ")
    return words[:1].upper() + words[1:]


class ResultRow(NamedTuple):
    """One field of a result, ready to print."""

    label: str
    value: str
    unit: str


class AssumptionRow(NamedTuple):
    """One assumption, ready to print."""

    key: str
    value: str
    """With its unit."""
    reason: str


class TextTable(NamedTuple):
    """A table whose cells are ready to print."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


@dataclass(frozen=True)
class Display:
    """Prints values that are in springcad's own units."""

    inch_pound: bool = False

    @classmethod
    def chosen(cls, units: str | None, design: Design) -> "Display":
        """The system that the user names, or else the one of the design's drawings."""
        name = fold(units or design.spec.drawing.units)
        if name not in _SYSTEMS:
            raise SpecError("units", wrong_choice(units, ("mm", "inch")))
        return cls(_SYSTEMS[name])

    def unit(self, unit: str) -> str:
        """The unit in which values of one of springcad's units are shown."""
        return (_INCH_POUND if self.inch_pound else _METRIC).get(unit, unit)

    def scale(self, unit: str) -> float:
        """What a value in ``unit`` is multiplied by."""
        shown = self.unit(unit)
        return 1.0 if shown == unit else factor(unit, shown) or float("nan")

    def number(self, value: Any, unit: str = "", digits: int = 4) -> str:
        """Any field's value, without its unit."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, tuple | list):
            return ", ".join(self.number(item, unit, digits) for item in value)
        return figure(value * self.scale(unit), digits) if isinstance(value, int | float) else str(value)

    def quantity(self, value: Any, unit: str, digits: int = 4) -> str:
        """Write a value with its unit."""
        return f"{self.number(value, unit, digits)} {self.unit(unit)}".strip()

    def rows(self, result: Any, prefix: str = "", **units: str) -> Iterator[ResultRow]:
        """Label, value and unit of each public field of a result that applies. ``units`` overrides a field's."""
        for field in fields(result):
            value, label = getattr(result, field.name), prefix + field.name
            unit = units.get(field.name, field.metadata.get("unit", ""))
            if value is None or not field.repr or field.name == "warnings" or (isinstance(value, tuple) and not value):
                continue
            if is_dataclass(value):
                yield from self.rows(value, f"{label}: ")
            elif isinstance(value, tuple) and is_dataclass(value[0]):
                for number, item in enumerate(value, 1):
                    cells = (f"{name.lower()} {text} {symbol}".strip() for name, text, symbol in self.rows(item))
                    yield ResultRow(title(f"{label} {number}"), ", ".join(cells), "")
            elif isinstance(value, tuple) and len(value) > 3 and len(set(value)) == 1:
                yield ResultRow(title(label), f"{len(value)} × {self.number(value[0], unit, 5)}", self.unit(unit))
            elif field.name.endswith("range"):
                yield ResultRow(title(label), self.number(value, unit).replace(", ", " to "), self.unit(unit))
            else:
                yield ResultRow(title(label), self.number(value, unit, 5 if unit == "mm" else 4), self.unit(unit))

    def assumptions(self, design: Design) -> Iterator[AssumptionRow]:
        """Each assumption's key, its value with its unit, and its reason."""
        keys = dotted_keys(type(design.spec))
        for assumption in design.assumptions:
            key = keys[without_item_numbers(assumption.key)]
            unit = key.quantity.unit if key.quantity and not isinstance(assumption.value, str) else ""
            is_listing = key.table and key.is_list
            shown = "listed in the as-built spec" if is_listing else self.quantity(assumption.value, unit, 5)
            yield AssumptionRow(assumption.key, shown, assumption.reason)

    def value(self, check: Check) -> str:
        """A check's value without its unit, or nothing if it was not checked."""
        return "" if check.value is None else self.number(check.value, check.unit)

    def utilisation(self, check: Check) -> str:
        """How much of a limit is used. A clash has no share of a clearance."""
        if check.value is None:
            return check.status
        if check.quantity == CLEARANCE and check.value <= 0:
            return "clash"
        return percent(check.utilisation)

    def cases(self, design: Design) -> TextTable:
        """The table of load cases. The longitudinal force has a column only if some case has one."""
        load_type = design.load_type
        columns = {"load": (load_type.name, load_type.unit)}
        if any(case.longitudinal_force for case in design.cases):
            columns["longitudinal_force"] = ("Rearward force", "N")
        columns["deflection"] = (load_type.deflection_name, load_type.deflection_unit)
        columns["max_stress"] = ("Greatest stress", "MPa")
        header = ("Load case", *(f"{label}, {self.unit(unit)}" for label, unit in columns.values()))
        rows = [
            (title(case.name), *(self.number(getattr(case, name), unit) for name, (_, unit) in columns.items()))
            for case in design.cases
        ]
        return TextTable(header, rows)

    def pairs(self, fit: Fit, load_type: LoadType) -> TextTable:
        """The header and the rows of the table of clearances."""
        length, load = self.unit("mm"), f"{load_type.name}, {self.unit(load_type.unit)}"
        header = ("", "Part", "Obstacle", f"Clearance, {length}", f"Limit, {length}", load, f"Depth, {length}", "")
        rows = (
            (
                str(number),
                pair.part + (f" ({pair.case})" if pair.case else ""),
                pair.obstacle,
                self.number(floor(10 * pair.clearance) / 10, "mm") if pair.clearance > 0 else "clash",
                "no contact" if pair.is_mate else self.number(pair.required_clearance, "mm"),
                self.number(round(pair.load), load_type.unit),
                "" if pair.depth is None else self.number(round(pair.depth, 1), "mm"),
                "pass" if pair.passed else "FAIL",
            )
            for number, pair in enumerate(fit.pairs, 1)
        )
        return TextTable(header, list(rows))

    def limit(self, check: Check) -> str:
        """A check's limit with the side that passes."""
        return f"{check.relation} {self.number(check.limit, check.unit)}"

    def failure(self, check: Check) -> str:
        """Why a check does not pass, in plain words."""
        if check.value is None:
            return f"The {check.title} limit is not checked, so it does not pass. {check.reason}"
        value, limit = self.quantity(check.value, check.unit), self.quantity(check.limit, check.unit)
        side = "above" if check.value > check.limit else "below"
        by = f"{figure(100 * abs(check.value / check.limit - 1), 3)} % " if check.limit and check.value > 0 else ""
        goal = f"the {limit} asked for" if check.is_target else f"the limit of {limit}"
        return f"The {check.title} check fails: {value} is {by}{side} {goal}. {check.advice}".strip()
