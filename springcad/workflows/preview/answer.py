"""A design's figures without its mechanics, small enough to pass between processes."""

from dataclasses import dataclass

from springcad.calc.assumptions import DEFAULT
from springcad.calc.checks import Check
from springcad.calc.mechanics import LoadType
from springcad.calc.records import plain
from springcad.calc.results import Assumption, Design
from springcad.calc.stress import StressLimit, StressProfile, stress_limits
from springcad.exports.display import Display, ResultRow
from springcad.fit.results import Fit
from springcad.workflows.fit import fit
from springcad.workflows.preview.draft import SpecDraft


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    """What the designer shows of a design.

    ``duty`` has a deflection and a load by name, ``stresses`` are at the greatest load, and ``rows`` are tables.
    """

    draft: SpecDraft
    name: str
    display: Display
    load_type: LoadType
    passed: bool
    checks: tuple[Check, ...]
    failures: tuple[Check, ...]
    binding: Check
    warnings: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    figures: dict[str, tuple[float, str]]
    curve: tuple[tuple[float, float], ...]
    duty: dict[str, tuple[float, float]]
    stresses: tuple[StressProfile, ...]
    stress_limits: list[StressLimit]
    rows: dict[str, list[ResultRow]]
    fit: Fit | None


def fixed(design: Design, draft: SpecDraft) -> SpecDraft:
    """The draft with every dimension given, so that it leads to this design. The steel still follows its grade."""
    keys = {one.key: one.value for one in design.assumptions if one.reason != DEFAULT} | dict(design.as_built_keys)
    for key, value in keys.items():
        if key.startswith("geometry.") or value is None:
            draft = draft.with_value(key, plain(value))
    return draft


def answer(design: Design, draft: SpecDraft) -> Answer:
    """Gather what the designer shows of a design."""
    mechanics, performance, load_type = design.mechanics, design.performance, design.load_type
    display, envelope = Display.chosen(None, design), design.spec.envelope
    loads = {"Static": mechanics.static_load, "Greatest": mechanics.max_load}
    units = {"rate": load_type.rate_unit, "rate_range": load_type.rate_unit, "deflection": load_type.deflection_unit}
    rows = {"Dimensions": display.rows(design.dimensions), "Performance": display.rows(performance, **units)}
    rows |= {"Fatigue": display.rows(design.fatigue)} if design.fatigue else {}
    return Answer(
        draft=draft,
        name=design.name,
        display=display,
        load_type=load_type,
        passed=design.passed,
        checks=design.checks,
        failures=design.failures,
        binding=design.binding,
        warnings=design.warnings,
        assumptions=tuple(Assumption(one.key, plain(one.value), one.reason) for one in design.assumptions),
        figures={
            "Mass": (performance.mass, "kg"),
            "Rate": (performance.rate, load_type.rate_unit),
            load_type.deflection_name: (performance.deflection, load_type.deflection_unit),
            "Peak stress": (performance.max_stress, "MPa"),
        },
        curve=performance.curve,
        duty={name: (mechanics.deflection(load), load) for name, load in loads.items() if load},
        stresses=mechanics.stresses(mechanics.max_load),
        stress_limits=stress_limits(design.part_allowables),
        rows={title: list(lines) for title, lines in rows.items()},
        fit=fit(design, envelope) if envelope and envelope.has_bounds else None,
    )
