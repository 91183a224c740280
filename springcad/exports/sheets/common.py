"""What the sheets of every family share: the title block's contents, the test diagram and the notes."""

import re
from collections.abc import Sequence
from typing import Any

from springcad.calc.materials import Steel, hardness_for
from springcad.calc.results import Design
from springcad.calc.strengths import OrderedStrengths, ordered_strengths
from springcad.exports.drawing.diagram import Diagram
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.units import Units
from springcad.geometry.model import Model, Part

_UNCONFIRMED = re.compile(r" \([^)]*unconfirmed\)")
"""The table's remark on a temperature that it does not give. The shop chooses that to reach the strengths."""


def units_of(design: Design) -> Units:
    """The units of a design's drawings."""
    return Units(design.spec.drawing.units == "inch")


def item_number(model: Model, part: Part) -> int:
    """A part's number in the parts list, from 1."""
    return model.parts.index(part) + 1


def drawing_number(design: Design, item: int | None = None) -> str:
    """The drawing number of the assembly, or of the part with that item number."""
    number = design.spec.drawing.number or design.name
    return f"{number}-{item:02}" if item else number


def design_sheet(design: Design, item: int | None, **contents: Any) -> Sheet:
    """A sheet with what its title block and stamp take from the design."""
    settings = design.spec.drawing
    return Sheet(
        subtitle=design.name if settings.title is None else settings.title,
        number=drawing_number(design, item),
        item=item,
        settings=settings,
        failed=[check.title for check in design.failures],
        **contents,
    )


def part_sheet(design: Design, model: Model, part: Part, **contents: Any) -> Sheet:
    """A part's sheet. ``contents`` are the ``views``, ``tables``, ``diagram``, ``notes`` and ``finest`` of a Sheet."""
    known = {"name": part.name, "title": part.description, "material": part.material, "mass": part.mass or None}
    return design_sheet(design, item_number(model, part), **(known | contents))


def load_diagram(design: Design) -> Diagram:
    """The spring's true curve, with its static and test points. Their tolerance is the duty's on the rate."""
    mechanics = design.mechanics
    loads = {"Static": mechanics.static_load, "Test": mechanics.max_load}
    return Diagram(
        "Test diagram",
        curve=design.performance.curve,
        points=[(name, mechanics.deflection(load), load) for name, load in loads.items() if load],
        tolerance=design.spec.limits.rate_tolerance,
        load_type=design.load_type,
    )


def _strengths(ordered: OrderedStrengths, units: Units) -> str:
    """The strengths that the checks relied on, in words."""
    least_yield, least_tensile = (units.quantity(value, "MPa") for value in ordered)
    return f"yield strength {least_yield} min, tensile strength {least_tensile} min"


def _heat_treatment(steel: Steel, strengths: str) -> str:
    """The note on the heat treatment, with the strengths that it must reach."""
    treatment = _UNCONFIRMED.sub("", steel.heat_treatment or "Quenched and tempered").rstrip(".")
    return f"{treatment}; {strengths}. No cracks or decarburised skin."


def _hardness(ordered: OrderedStrengths) -> str:
    """The note on the hardness."""
    hardness = hardness_for(ordered.tensile_strength)
    if hardness:
        return f"{hardness}, converted from the tensile strength, which governs."
    return "As the tensile strength needs."


def spring_notes(design: Design, *, extra: Sequence[str] = (), **defaults: str) -> list[str]:
    """The notes of a spring's part. A family's ``defaults`` replace these, and the user's own replace both."""
    units, settings = units_of(design), design.spec.drawing
    preset = "Load three times to the test load before measuring; dimensions apply afterwards."
    ordered = ordered_strengths(design.steel, design.checks)
    strengths = _strengths(ordered, units)
    notes = {
        "heat_treatment": _heat_treatment(design.steel, strengths),
        "hardness": _hardness(ordered),
        "peening": "Shot peen after heat treatment, to full coverage. Mask fitted surfaces.",
        "presetting": preset if design.steel.preset else "None. The test load shall leave no permanent set.",
        "finish": "Remove burrs and scale. Phosphate and paint, except fitted surfaces. No electroplating.",
        "marking": "Drawing number, revision and batch, in paint. Do not stamp stressed surfaces.",
    } | defaults
    own = {topic: text for topic in notes if (text := getattr(settings, topic)) is not None}
    if "heat_treatment" in own:  # The user's words replace the process, but not the strengths that it must reach.
        extra = [f"The finished part shall have: {strengths}.", *extra]
    titled = [f"{topic.replace('_', ' ').capitalize()}: {text}" for topic, text in (notes | own).items() if text]
    return [*titled, *extra, *filter(str.strip, settings.notes)]
