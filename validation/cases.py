"""The kinds of case that a family's module lists in its ``CASES``."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from springcad.api import verify
from springcad.verify.verdict import Agreement, Solution
from tests.support import design_of


@dataclass(frozen=True)
class SolverCase:
    """``springcad verify`` on a spec of tests/specs or a bundled example, with dotted keys changed."""

    name: str
    description: str
    spec: str
    changes: Mapping[str, Any] = field(default_factory=dict)
    must_pass: bool = False
    """Whether the solver's numbers must also meet the design's limits."""
    finer: float | None = None
    """Solve again on a mesh this many times finer, for the table of convergence."""
    known_high: tuple[str, float] | None = None
    """A quantity that springcad is known to overstate here, and by what share at the most. More fails the run."""

    def run(self, deck_dir: Path, fineness: float = 1.0) -> Solution:
        return verify(design_of(self.spec, dict(self.changes)), deck_dir, fineness=fineness)


@dataclass(frozen=True)
class FormulaCase:
    """A closed form. ``rows`` holds its value where a solver's would stand; ``description`` names the formula."""

    name: str
    description: str
    rows: Callable[[], Sequence[Agreement]]

    def run(self, deck_dir: Path, fineness: float = 1.0) -> Solution:
        return Solution(rows=tuple(self.rows()), checks=())


@dataclass(frozen=True)
class PublishedCase(FormulaCase):
    """A real spring's published figure. Some of its inputs are ``assumed``, so it is shown and not judged."""

    given: str
    assumed: str


Case = SolverCase | FormulaCase
