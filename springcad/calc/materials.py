"""From the spec's ``[material]`` to the values that the mechanics use."""

from dataclasses import dataclass
from difflib import get_close_matches
from math import ceil, sqrt
from typing import Any, NamedTuple

import numpy as np

from springcad.calc.data.tables import table
from springcad.calc.records import internal, measured
from springcad.calc.stress import StressKind
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.spec.common import Material

ELASTIC_MODULUS = 206_000.0
"""In MPa: the usual figure for spring steel, where neither the grade nor the spec gives its own."""
DENSITY = 7.85e-6
"""In kg/mm³: the usual figure for steel, where the spec gives none."""
YIELD_SHARE = 0.9
"""The default allowable stress over yield: the low end of Sukach's (2021) 0.90 to 0.93."""
BAR_SHEAR = 700.0
"""In MPa, the allowable shear of a torsion bar that is not preset; attributed to DIN 2091, unconfirmed."""
PRESET_BAR_SHEAR = 1020.0
"""In MPa, the allowable shear of a preset torsion bar; attributed to DIN 2091, unconfirmed."""
_BAR_STEEL_YIELD = 1200.0
"""In MPa, the yield strength of the usual bar steels. A bar's allowable shrinks in proportion for a weaker steel."""
_STEEL_MODULI = (150_000, 250_000)
"""In MPa. Every steel lies well inside, so a modulus outside is another material or a slip of the unit."""
VON_MISES = sqrt(3)
"""A normal stress over the shear stress that is as near to yield."""
_ROCKWELL = ((965, 29.8), (1155, 36.6), (1290, 40.8), (1455, 45.3), (1665, 49.8), (1880, 53.6), (2105, 56.8))
"""Tensile strength in MPa against Rockwell C, after DIN 50150 as 51tongren.cn quotes it; unconfirmed above 1520."""
_HARDNESS_BAND = 4
"""In HRC, a range that a heat treater can hold; our own choice."""

# Cyrillic capitals become the Latin ones that they look like, so that a name typed in a mix of the two is found.
_LOOKALIKES = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX", " -_")


@dataclass(frozen=True, kw_only=True)
class Steel:
    """A material with its defaults filled in. In a torsion bar, ``allowable_shear`` is the one that governs."""

    name: str
    elastic_modulus: float = measured("MPa")
    shear_modulus: float = measured("MPa")
    poisson_ratio: float = measured("")
    density: float = measured("kg/mm³")
    yield_strength: float | None = measured("MPa")
    tensile_strength: float | None = measured("MPa")
    allowable_stress: float = measured("MPa")
    allowable_shear: float = measured("MPa")
    preset: bool
    heat_treatment: str | None
    hardness: str | None
    source: str
    typical: tuple[str, ...] = internal()
    """Which of "yield" and "tensile" are typical strengths, not guaranteed ones."""
    warnings: tuple[Notice, ...] = internal()
    rated_for: StressKind = internal()
    """The kind of stress whose allowable is the steel's own. The other allowable follows from that one."""

    def allowable(self, kind: StressKind) -> float:
        """The limit on that kind of stress."""
        return self.allowable_shear if kind is StressKind.SHEAR else self.allowable_stress

    def bending_energy(self, mass: float) -> float:
        """U = σ²V/(6E): what that mass stores in rectangular sections that are all bent to the allowable stress."""
        return self.allowable_stress**2 * mass / self.density / (6 * self.elastic_modulus)


def allowable_key(material: Material, kind: StressKind) -> str:
    """The spec key that sets the limit on a kind of stress. A given allowable stress sets a shear that is not given."""
    follows_stress = material.allowable_stress and not material.allowable_shear
    if kind is StressKind.SHEAR and not follows_stress:
        return "material.allowable_shear"
    return "material.allowable_stress"


def _key(name: str) -> str:
    """A grade's name in its one spelling."""
    return name.upper().translate(_LOOKALIKES)


class _Grade(NamedTuple):
    """A grade's own name, and its row of the table of materials."""

    name: str
    row: dict[str, Any]


def _grade(name: str) -> _Grade:
    """Look a grade up by its name or by an alias."""
    grades = table("materials")
    names = {_key(alias): grade for grade, row in grades.items() for alias in (grade, *row.get("aliases", ()))}
    if grade := names.get(_key(name)):
        return _Grade(grade, grades[grade])
    close = get_close_matches(_key(name), names, n=1)
    hint = f" Did you mean {names[close[0]]}?" if close else ""
    raise SpecError(
        "material.grade",
        f"{name!r} is not a known grade.{hint} Use one of {', '.join(grades)}, "
        "or leave the grade out and give the values.",
    )


class _Moduli(NamedTuple):
    """E and G, in MPa."""

    elastic: float
    shear: float


def _moduli(material: Material, row: dict[str, Any]) -> _Moduli:
    """The spec's or the grade's. One that is missing follows from E = 2G(1 + ν), which holds for an isotropic solid."""
    ratio = 2 * (1 + material.poisson_ratio)
    shear = material.shear_modulus or row.get("shear_modulus")
    elastic = material.elastic_modulus or row.get("elastic_modulus") or (shear * ratio if shear else ELASTIC_MODULUS)
    return _Moduli(float(elastic), float(shear or elastic / ratio))


def _bar_shear(material: Material, row: dict[str, Any], yield_strength: float | None) -> float | None:
    """The allowable shear of a torsion bar whose spec gives none, if anything is known of its strength."""
    if material.allowable_stress:
        return material.allowable_stress / VON_MISES
    if not yield_strength:
        return None
    key, general = ("preset_bar_shear", PRESET_BAR_SHEAR) if material.preset else ("bar_shear", BAR_SHEAR)
    if key in row:
        return row[key] * min(1.0, yield_strength / row["yield_strength"])
    return general * min(1.0, yield_strength / _BAR_STEEL_YIELD)


def _hardness(tensile_strength: float | None, is_typical: bool) -> str | None:
    """The hardness to order: a range that starts at a least strength, or lies either side of a typical one."""
    strengths, hardnesses = zip(*_ROCKWELL, strict=True)
    if not tensile_strength or not strengths[0] <= tensile_strength <= strengths[-1]:
        return None
    converted = float(np.interp(tensile_strength, strengths, hardnesses))
    least = round(converted - _HARDNESS_BAND / 2) if is_typical else ceil(converted)
    return f"{least} to {least + _HARDNESS_BAND} HRC"


def resolve_steel(material: Material, rated_for: StressKind = StressKind.NORMAL) -> Steel:
    """Fill in a material from its grade and the defaults. A torsion bar's steel is ``rated_for`` shear.

    >>> resolve_steel(Material(grade="60С2А")).allowable_stress
    1237.5
    """
    name, row = _grade(material.grade) if material.grade else _Grade("Spring steel", {})
    in_shear = rated_for is StressKind.SHEAR
    yield_strength = material.yield_strength or row.get("yield_strength")
    tensile_strength = material.tensile_strength or row.get("tensile_strength")
    if yield_strength and tensile_strength and yield_strength > tensile_strength:
        raise SpecError(
            "material.yield_strength",
            f"{yield_strength:g} MPa is above the tensile strength of {tensile_strength:g} MPa. "
            "Lower it, or raise material.tensile_strength.",
        )
    stress = material.allowable_stress or (YIELD_SHARE * yield_strength if yield_strength else None)
    shear = material.allowable_shear or (_bar_shear(material, row, yield_strength) if in_shear else None)
    if in_shear and shear:
        stress = stress or shear * VON_MISES
    if not stress:
        key = "allowable_shear" if in_shear else "allowable_stress"
        raise SpecError(f"material.{key}", "is missing. Give it, or a grade such as 60S2A, or a yield_strength.")

    # By value, so that a spec which repeats the grade's figure, as an as-built one does, guarantees no more.
    strengths = {"yield": yield_strength, "tensile": tensile_strength}
    typical = tuple(
        kind for kind, value in strengths.items() if row.get("typical") and value == row[f"{kind}_strength"]
    )
    warnings = []
    if typical:
        text = (
            f"The strengths of {name} are typical, not guaranteed. Give material.yield_strength and "
            "material.tensile_strength as your heat treater guarantees them."
        )
        warnings.append(Notice(WarningCode.TYPICAL_STRENGTHS, text))
    if not row.get("confirmed", True):
        text = f"The strengths of {name} are unconfirmed. Check them against the mill's certificate."
        warnings.append(Notice(WarningCode.UNCONFIRMED_STRENGTHS, text))
    if not in_shear and yield_strength and stress > yield_strength:
        text = "The allowable stress is above the yield strength: the spring may take a permanent set."
        warnings.append(Notice(WarningCode.ALLOWABLE_ABOVE_YIELD, text))
    elastic_modulus, shear_modulus = _moduli(material, row)
    if not _STEEL_MODULI[0] <= elastic_modulus <= _STEEL_MODULI[1]:
        text = "The modulus is not that of a steel. Check its unit, and give material.density to match."
        warnings.append(Notice(WarningCode.MODULUS_NOT_STEEL, text))
    return Steel(
        name=name,
        elastic_modulus=elastic_modulus,
        shear_modulus=shear_modulus,
        poisson_ratio=material.poisson_ratio,
        density=material.density or DENSITY,
        yield_strength=yield_strength,
        tensile_strength=tensile_strength,
        allowable_stress=stress,
        allowable_shear=shear or stress / VON_MISES,
        preset=material.preset,
        heat_treatment=row.get("heat_treatment"),
        hardness=_hardness(tensile_strength, "tensile" in typical),
        typical=typical,
        source=row.get("source", "the spec"),
        warnings=tuple(warnings),
        rated_for=rated_for,
    )
