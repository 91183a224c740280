"""The solver's numbers beside the predicted ones."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from springcad.calc.cases import LoadCase
from springcad.calc.checks import Check
from springcad.calc.limits import Limit, Relation
from springcad.calc.records import plain
from springcad.calc.results import RESULT_FORMAT
from springcad.calc.verdict import check, passes

DEFLECTION_TOLERANCE = 0.02
"""The share by which a predicted deflection may differ from the solver's. Our own choice."""
STRESS_TOLERANCE = 0.05
"""The share by which a predicted stress may differ from the solver's. Our own choice."""
BUCKLING_TOLERANCE = 0.10
"""The share by which a predicted buckling load may differ from the solver's. Our own choice."""


@dataclass(frozen=True)
class Agreement:
    """One quantity, by springcad and by the solver."""

    name: str
    """The quantity, such as deflection, twist, max_stress or buckling_load."""
    predicted: float
    """springcad's value."""
    solver: float
    """CalculiX's value."""
    unit: str
    """Of both values."""
    deviation: float
    """The prediction's excess, as a fraction of the solver's value."""
    tolerance: float
    """The greatest deviation either way that counts as agreement."""
    agrees: bool
    """Whether the deviation is within it."""

    @property
    def title(self) -> str:
        """The quantity's name in words."""
        return self.name.replace("_", " ")


def compare(name: str, predicted: float, solver: float, unit: str, tolerance: float) -> Agreement:
    """A row. Against a solver's zero, any other prediction counts as 100 % off.

    >>> row = compare("deflection", 51.5, 50.0, "mm", DEFLECTION_TOLERANCE)
    >>> row.deviation, row.agrees
    (0.03, False)
    """
    scale = abs(solver) or abs(predicted) or 1.0
    deviation = float((predicted - solver) / scale)
    agrees = check(Limit(name, Relation.AT_MOST, tolerance, "", key=""), abs(deviation)).passed
    return Agreement(name, float(predicted), float(solver), unit, deviation, tolerance, agrees)


def compare_stress(case: LoadCase, predicted: float, solver: float) -> Agreement:
    """The row of a load case's greatest stress: max_stress for the full load, and otherwise such as braking_stress."""
    return compare(f"{case.prefix or 'max_'}stress", predicted, solver, "MPa", STRESS_TOLERANCE)


@dataclass(frozen=True, kw_only=True)
class Solution:
    """What a family's ``solve`` returns."""

    rows: tuple[Agreement, ...]
    """Each quantity that is compared."""
    checks: tuple[Check, ...]
    """The design's stress and buckling limits, applied to the solver's numbers."""
    notes: tuple[str, ...] = ()
    """What the user must know to read the numbers, such as what the deck leaves out."""


@dataclass(frozen=True, kw_only=True)
class Verification(Solution):
    """A finite-element check of one design."""

    kind: str
    """The design's family."""
    name: str
    """The design's name."""
    decks: tuple[Path, ...]
    """The CalculiX input files that were solved."""

    @property
    def agrees(self) -> bool:
        """Whether every quantity agrees with the solver's."""
        return all(row.agrees for row in self.rows)

    @property
    def passed(self) -> bool:
        """Whether every quantity agrees, and the solver's numbers meet the design's limits."""
        return self.agrees and passes(self.checks)

    def to_dict(self) -> dict[str, Any]:
        """The output of ``springcad verify --json``."""
        return {
            "format": RESULT_FORMAT,
            "kind": self.kind,
            "name": self.name,
            "passed": self.passed,
            "rows": plain(self.rows),
            "checks": plain(self.checks),
            "notes": list(self.notes),
            "decks": [str(deck) for deck in self.decks],
        }
