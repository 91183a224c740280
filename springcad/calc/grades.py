"""The bundled grades of steel: finding one by its name, and the conditions to which it is heat treated. In MPa."""

from difflib import get_close_matches
from typing import Any, NamedTuple

from springcad.calc.data.tables import table
from springcad.errors import SpecError

_TEMPER_REACH = 1.35
"""The most that a lower temper makes of a grade's listed strengths. Our own choice: the published ranges of tensile
strength end at 1.18 times their minimum for 55Cr3, and at 1.42 times for 55Si7."""

# Cyrillic capitals become the Latin ones that they look like, so that a name typed in a mix of the two is found.
_LOOKALIKES = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX", " -_")


class Grade(NamedTuple):
    """A grade's own name, and its row of the table of materials."""

    name: str
    row: dict[str, Any]

    @property
    def for_preset_bar(self) -> "Grade":
        """The grade at the harder temper to which a preset torsion bar is made. Not every grade has one."""
        return Grade(self.name, self.row | self.row.get("preset_bar", {}))

    def reach(self, strength: str) -> float:
        """The greatest ``yield_strength`` or ``tensile_strength`` that a heat treater can be asked for."""
        return float(max(round(_TEMPER_REACH * self.row[strength]), self.for_preset_bar.row[strength]))


UNGRADED = Grade("Spring steel", {})
"""Stands for the grade of a spec that gives only values."""


def _key(name: str) -> str:
    """A grade's name in its one spelling."""
    return name.upper().translate(_LOOKALIKES)


def grade_named(name: str) -> Grade:
    """Look a grade up by its name or by an alias."""
    grades = table("materials")
    names = {_key(alias): grade for grade, row in grades.items() for alias in (grade, *row.get("aliases", ()))}
    if grade := names.get(_key(name)):
        return Grade(grade, grades[grade])
    close = get_close_matches(_key(name), names, n=1)
    hint = f" Did you mean {names[close[0]]}?" if close else ""
    raise SpecError(
        "material.grade",
        f"{name!r} is not a known grade.{hint} Use one of {', '.join(grades)}, "
        "or leave the grade out and give the values.",
    )
