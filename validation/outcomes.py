"""Running one case, and keeping its outcome in results.json, from which the pages are made."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from importlib import import_module
from pathlib import Path
from typing import Any

from springcad.calc.checks import Check
from springcad.calc.records import plain
from springcad.errors import SpringcadError
from springcad.verify.verdict import Agreement
from validation.cases import Case, PublishedCase, SolverCase

MODULES = ("staple", "torsion_bar", "leaf", "leaf_formulas", "leaf_published")
"""The modules of this package that list cases, in the order of the page."""
RESULTS = Path(__file__).parent / "results.json"
"""The last outcome of every case. It is committed, so that a fresh clone can rerun some cases and keep the rest."""
CACHE = Path(__file__).parent / ".results_cache"
"""The solver's decks."""


@dataclass(frozen=True)
class Outcome:
    """``finer_rows`` are those of the finer mesh, and ``error`` says why there are no rows."""

    definition: str
    rows: tuple[Agreement, ...] = ()
    finer_rows: tuple[Agreement, ...] = ()
    checks: tuple[Check, ...] = ()
    error: str = ""


def all_cases() -> dict[str, tuple[Case, ...]]:
    """Each module's cases."""
    return {module: import_module(f"validation.{module}").CASES for module in MODULES}


def _definition(case: Case) -> str:
    return repr((case.spec, dict(case.changes), case.finer)) if isinstance(case, SolverCase) else case.name


def is_known_miss(case: Case, row: Agreement) -> bool:
    name, most = (isinstance(case, SolverCase) and case.known_high) or ("", 0.0)
    return row.name == name and row.tolerance < row.deviation <= most


def misses(case: Case, outcome: Outcome) -> list[str]:
    """What is wrong with an outcome, in words."""
    if outcome.error or not outcome.rows:
        return [outcome.error or "nothing was compared"]
    if isinstance(case, PublishedCase):
        return []
    off = (row for row in outcome.rows + outcome.finer_rows if not row.agrees and not is_known_miss(case, row))
    found = [f"{row.title} is {row.deviation:+.1%} off" for row in off]
    if isinstance(case, SolverCase) and case.must_pass:
        found += [f"the solver's {check.title} is past its limit" for check in outcome.checks if not check.passed]
    return found


def run(case: Case, cache: Path) -> Outcome:
    """Run a case and keep its decks in ``cache``."""
    decks = cache / case.name
    try:
        solution = case.run(decks)
        finer = case.run(decks / "finer", case.finer).rows if isinstance(case, SolverCase) and case.finer else ()
    except SpringcadError as error:
        return Outcome(_definition(case), error=str(error))
    return Outcome(_definition(case), solution.rows, finer, solution.checks)


def _read(results: Path) -> dict[str, Any]:
    return json.loads(results.read_text(encoding="utf-8")) if results.exists() else {}


def keep(case: Case, outcome: Outcome, results: Path) -> None:
    """Replace the case's line of the file. Six digits are finer than any mesh, and keep round-off out of a diff."""
    rounded = json.loads(json.dumps(plain(outcome)), parse_float=lambda digits: float(f"{float(digits):.6g}"))
    outcomes = sorted((_read(results) | {case.name: rounded}).items())
    lines = (f'"{name}": {json.dumps(data, ensure_ascii=False)}' for name, data in outcomes)
    results.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


def _rebuilt(record: type, stored: dict[str, Any]) -> Any:
    """A record from its JSON, without the fields that it works out for itself."""
    return record(**{field.name: stored[field.name] for field in fields(record) if field.init and field.name in stored})


def kept(cases: Iterable[Case], results: Path) -> list[tuple[Case, Outcome]]:
    """The cases that have not been redefined since their last outcome, each with that outcome."""
    outcomes, found = _read(results), []
    for case in cases:
        if (data := outcomes.get(case.name)) and data["definition"] == _definition(case):
            for key, record in (("rows", Agreement), ("finer_rows", Agreement), ("checks", Check)):
                data[key] = tuple(_rebuilt(record, item) for item in data[key])
            found.append((case, Outcome(**data)))
    return found
