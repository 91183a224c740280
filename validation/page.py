"""Writes the summary table and the plot of docs/validation.md, and the whole of its appendix."""

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from inspect import getdoc
from math import floor, log10
from pathlib import Path

from springcad.spec.reading.files import SPECS
from springcad.verify.verdict import BUCKLING_TOLERANCE, DEFLECTION_TOLERANCE, STRESS_TOLERANCE, Agreement
from tools.markdown import table
from validation.cases import Case, PublishedCase, SolverCase
from validation.outcomes import Outcome
from validation.plot import draw

PAGE = "validation.md"
"""The validation's main page, within docs/."""
APPENDIX = "validation-cases.md"
"""The page that lists every case, within docs/."""
PLOT = "images/validation.png"
"""The picture of the deviations, within docs/."""
Done = Sequence[tuple[Case, Outcome]]

_SUMMARY = re.compile(r"(?<=<!-- summary -->\n).*?(?=<!-- end -->)", re.DOTALL)
_QUANTITIES = {DEFLECTION_TOLERANCE: "Deflection", STRESS_TOLERANCE: "Peak stress", BUCKLING_TOLERANCE: "Buckling load"}
"""By their tolerance. A twist, a rate and a wind-up angle count as deflections."""
_INTRODUCTION = """# Validation cases

The appendix to [Validation](validation.md): how each family is modelled, and every comparison.
`python -m validation` writes this page from `validation/results.json`.
"""
_LIMITS = """## The sized designs by the solver's numbers

Sizing uses up nearly all of a limit, so agreement alone does not show that a design passes. These are the designs'
own limits, applied to CalculiX's results.
"""
_CONVERGENCE = """## Mesh convergence

Fineness divides the size of the elements. These cases are solved twice, and both results must agree with the
prediction.
"""


def _number(value: float, unit: str) -> str:
    """Four significant digits or more, with no exponent."""
    decimals = max(0, 3 - floor(log10(abs(value)))) if value else 0
    return f"{value:.{decimals}f} {unit}".strip()


def _percent(fraction: float, decimals: int = 2) -> str:
    return f"{round(100 * fraction, decimals) + 0.0:+.{decimals}f} %"


def _comparisons(done: Done) -> Iterator[list[str]]:
    for case, outcome in done:
        label = f"`{case.name}`: {case.description}"
        if outcome.error:
            yield [label, "**no result**", "", "", ""]
        for row in outcome.rows:
            deviation = _percent(row.deviation) if row.agrees else f"**{_percent(row.deviation)}, a miss**"
            yield [label, row.title, _number(row.predicted, row.unit), _number(row.solver, row.unit), deviation]
            label = ""


def _published(done: Done) -> Iterator[list[str]]:
    for case, outcome in done:
        for row in outcome.rows if isinstance(case, PublishedCase) else ():
            figures = f"{row.solver:.3g} mm", f"{row.predicted:.3g} mm", _percent(row.deviation, 0)
            yield [f"`{case.name}`: {case.description}", case.given, case.assumed, *figures]


def _grouped(results: Mapping[str, Done]) -> dict[tuple[str, str], list[tuple[str, Agreement]]]:
    """The solver's rows with their cases' names, by family and quantity."""
    groups: dict[tuple[str, str], list[tuple[str, Agreement]]] = {}
    for kind, spec in SPECS.items():
        for case, outcome in results[kind]:
            for row in outcome.rows:
                groups.setdefault((spec.title, _QUANTITIES[row.tolerance]), []).append((case.name, row))
    return groups


def _summary(results: Mapping[str, Done]) -> Iterator[list[str]]:
    for names, rows in _grouped(results).items():
        deviations = [row.deviation for _, row in rows]
        span = f"{_percent(min(deviations), 1)} to {_percent(max(deviations), 1)}"
        yield [*names, str(len(rows)), span, f"±{100 * rows[0][1].tolerance:g} %"]


def _limits(done: Done) -> Iterator[list[str]]:
    for case, outcome in done:
        for check in outcome.checks if isinstance(case, SolverCase) and case.must_pass else ():
            numbers = (_number(value, check.unit) for value in (check.value, check.limit))
            yield [f"`{case.name}`", check.title, *numbers, "passes" if check.passed else "**fails**"]


def _convergence(done: Done) -> Iterator[list[str]]:
    for case, outcome in done:
        if isinstance(case, SolverCase):
            for row, finer in zip(outcome.rows, outcome.finer_rows, strict=False):
                numbers = (_number(each.solver, row.unit) for each in (row, finer))
                yield [
                    f"`{case.name}`",
                    row.title,
                    f"{case.finer:g}",
                    *numbers,
                    _percent(finer.solver / row.solver - 1, 1),
                ]


def _method(module: str) -> str:
    return f"{getdoc(import_module(f'validation.{module}'))}\n"


def _appendix(results: Mapping[str, Done]) -> str:
    done, parts = [pair for pairs in results.values() for pair in pairs], [_INTRODUCTION]
    for kind, spec in SPECS.items():
        rows = table("Case|Quantity|>springcad|>CalculiX|>Deviation", _comparisons(results[kind]))
        parts += [f"## {spec.title}s\n", _method(kind), rows]
    parts += [
        "## Leaf springs against closed forms\n",
        table("Case|Quantity|>springcad|>Closed form|>Deviation", _comparisons(results["leaf_formulas"])),
        "## Published leaf springs\n",
        _method("leaf_published"),
        table("Spring|Published|Also assumed|>Deflection|>springcad|>Error", _published(done)),
        _LIMITS,
        table("Design|Check|>CalculiX|>Limit|Verdict", _limits(done)),
        _CONVERGENCE,
        table("Case|Quantity|>Fineness|>Default mesh|>Finer mesh|>Change", _convergence(done)),
    ]
    return "\n".join(parts)


def pages(results: Mapping[str, Done], docs: Path) -> dict[Path, str]:
    """What the two pages must hold, given each module's outcomes."""
    summary = table("Family|Quantity|>Comparisons|>Deviation|>Tolerance", _summary(results))
    page = _SUMMARY.sub(lambda _: f"\n{summary}\n", (docs / PAGE).read_text(encoding="utf-8"))
    return {docs / PAGE: page, docs / APPENDIX: _appendix(results)}


def write_pages(results: Mapping[str, Done], docs: Path) -> None:
    for path, text in pages(results, docs).items():
        path.write_text(text, encoding="utf-8", newline="\n")
    if groups := _grouped(results):
        draw(groups, docs / PLOT)
