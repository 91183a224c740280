"""From the spec's ``[material]`` to the values that the mechanics use."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, isclose, sqrt
from typing import Any, NamedTuple

import numpy as np

from springcad.calc.grades import UNGRADED, Grade, grade_named
from springcad.calc.records import internal, measured
from springcad.calc.stress import ULTIMATE_SHARE, StressKind
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.spec.common import Material

ELASTIC_MODULUS = 206_000.0
"""In MPa: the usual figure for spring steel, where neither the grade nor the spec gives its own."""
DENSITY = 7.85e-6
"""In kg/mm³: the usual figure for steel, where the spec gives none."""
YIELD_SHARE = 0.9
"""The default allowable stress over yield: the low end of Sukach's (2021) 0.90 to 0.93."""
YIELD_RATIO = 0.9
"""Yield over tensile strength, where only one is known. Our own choice: the table's grades have 0.80 to 0.96."""
STRONGEST_STEEL = 2400.0
"""In MPa, a tensile strength that no steel for such springs passes. Our own choice, well above the table's."""
STRENGTHS = ("yield_strength", "tensile_strength")
"""The names of the two strengths, in a spec and in the table of grades."""
BAR_SHEAR = 700.0
"""In MPa, the allowable shear of a torsion bar that is not preset; attributed to DIN 2091, unconfirmed."""
PRESET_BAR_SHEAR = 1020.0
"""In MPa, the allowable shear of a preset torsion bar; attributed to DIN 2091, unconfirmed."""
_BAR_STEEL_YIELD = 1200.0
"""In MPa, the yield strength of the usual bar steels. A bar's allowable shrinks in proportion for a weaker steel."""
_STEEL_MODULI = (150_000, 250_000)
"""In MPa. Every steel lies well inside, so a modulus outside is another material or a slip of the unit."""
_STEEL_POISSON_RATIOS = (0.2, 0.4)
"""Every steel lies well inside. Our own choice."""
_STEEL_MODULUS_RATIOS = (2.3, 2.9)
"""E/G, which is 2.6 at ν = 0.3. Our own choice, wide enough for an E and a G from different handbooks."""
_USUAL_SCATTER = 0.05
"""The share by which handbooks differ on one grade's modulus or density. Our own choice."""
VON_MISES = sqrt(3)
"""A normal stress over the shear stress that is as near to yield."""
_ROCKWELL = ((965, 29.8), (1155, 36.6), (1290, 40.8), (1455, 45.3), (1665, 49.8), (1880, 53.6), (2105, 56.8))
"""Tensile strength in MPa against Rockwell C, after DIN 50150 as 51tongren.cn quotes it; unconfirmed above 1520."""
_HARDNESS_BAND = 4
"""In HRC, a range that a heat treater can hold; our own choice."""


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
    warnings: tuple[Notice, ...] = internal()
    rated_for: StressKind = internal()
    """The kind of stress whose allowable is the steel's own. The other allowable follows from that one."""

    def allowable(self, kind: StressKind) -> float:
        """The limit on that kind of stress."""
        return self.allowable_shear if kind is StressKind.SHEAR else self.allowable_stress

    def ultimate(self, kind: StressKind) -> float:
        """The stress of that kind at which the steel breaks."""
        return ULTIMATE_SHARE[kind] * _breaking_strength(self.yield_strength, self.tensile_strength)

    @property
    def least_yield(self) -> float:
        """The yield strength that the checks rely on: the steel's own, or else the least that bears its allowable.

        A preset bar works above first yield, so its allowable needs only the tensile strength.
        """
        if self.yield_strength:
            return self.yield_strength
        needed = self.allowable_stress
        if self.rated_for is StressKind.SHEAR:
            factor = YIELD_RATIO / ULTIMATE_SHARE[StressKind.SHEAR] if self.preset else VON_MISES
            needed = factor * self.allowable_shear
        return min(needed, self.ultimate(StressKind.NORMAL))

    def bending_energy(self, mass: float) -> float:
        """U = σ²V/(6E): what that mass stores in rectangular sections that are all bent to the allowable stress."""
        return self.allowable_stress**2 * mass / self.density / (6 * self.elastic_modulus)


def allowable_key(material: Material, kind: StressKind) -> str:
    """The spec key that sets the limit on a kind of stress. A given allowable stress sets a shear that is not given."""
    follows_stress = material.allowable_stress and not material.allowable_shear
    if kind is StressKind.SHEAR and not follows_stress:
        return "material.allowable_shear"
    return "material.allowable_stress"


def _breaking_strength(yield_strength: float | None, tensile_strength: float | None) -> float:
    """The tensile strength; or else what is usual for the yield strength; or else the most that can be ordered."""
    return tensile_strength or (yield_strength / YIELD_RATIO if yield_strength else STRONGEST_STEEL)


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


def _usual_bar_shear(material: Material, row: dict[str, Any]) -> float | None:
    """The allowable shear of a torsion bar whose spec gives no allowable, if its yield strength is known."""
    yield_strength = material.yield_strength or row.get("yield_strength")
    if not yield_strength:
        return None
    key, general = ("preset_bar_shear", PRESET_BAR_SHEAR) if material.preset else ("bar_shear", BAR_SHEAR)
    if key in row:
        return row[key] * min(1.0, yield_strength / row["yield_strength"])
    return general * min(1.0, yield_strength / _BAR_STEEL_YIELD)


def _given_bar_shear(material: Material) -> float | None:
    """The shear that the spec allows a torsion bar: the lesser of its allowable shear and, by von Mises, its stress."""
    by_stress = material.allowable_stress and material.allowable_stress / VON_MISES
    return min(filter(None, (material.allowable_shear, by_stress)), default=None)


def _condition(material: Material, grade: Grade, bar_shear: float | None) -> Grade:
    """The grade as it is to be heat treated: to its listed strengths, unless a preset bar needs its harder temper.

    A spec that gives a strength has chosen, and takes the harder temper only by giving both of that one's.
    """
    if not (material.preset and bar_shear and "preset_bar" in grade.row):
        return grade
    harder = grade.for_preset_bar
    if material.yield_strength or material.tensile_strength:
        is_harder = all(getattr(material, name) == harder.row[name] for name in STRENGTHS)
        return harder if is_harder else grade
    return harder if bar_shear > ULTIMATE_SHARE[StressKind.SHEAR] * grade.row["tensile_strength"] else grade


def hardness_for(tensile_strength: float | None) -> str | None:
    """The hardness to order: a range that starts at the least tensile strength. None outside the conversion table."""
    strengths, hardnesses = zip(*_ROCKWELL, strict=True)
    if not tensile_strength or not strengths[0] <= tensile_strength <= strengths[-1]:
        return None
    least = ceil(float(np.interp(tensile_strength, strengths, hardnesses)))
    return f"{least} to {least + _HARDNESS_BAND} HRC"


def _other_strengths(material: Material, grade: Grade) -> list[str]:
    """The names of the given strengths that are not the grade's. An as-built spec repeats the grade's, and has none."""
    return [name for name in STRENGTHS if grade.row and getattr(material, name) not in (None, grade.row[name])]


def _grade_warnings(material: Material, grade: Grade) -> Iterator[Notice]:
    """How far the grade's strengths can be trusted, and each given value that is not the grade's."""
    if not grade.row:
        return
    others = _other_strengths(material, grade)
    if grade.row.get("typical") and len(others) < len(STRENGTHS):
        text = (
            f"The strengths of {grade.name} are typical, not guaranteed, and the drawing orders them as minima. Give "
            "material.yield_strength and material.tensile_strength as your heat treater guarantees them."
        )
        yield Notice(WarningCode.TYPICAL_STRENGTHS, text)
    if not grade.row.get("confirmed", True):
        text = (
            f"The strengths of {grade.name} at this temper are unconfirmed. "
            "Check material.yield_strength and material.tensile_strength against the mill's certificate."
        )
        yield Notice(WarningCode.UNCONFIRMED_STRENGTHS, text)
    for name in others:
        text = (
            f"material.{name} is {getattr(material, name):g} MPa, and {grade.name} is listed at {grade.row[name]:g} "
            "MPa. The checks use yours and the drawing orders it. Remove it to take the grade's."
        )
        yield Notice(WarningCode.DEPARTS_FROM_GRADE, text)
    moduli = _moduli(Material(), grade.row)
    for name, usual in {"elastic_modulus": moduli.elastic, "shear_modulus": moduli.shear, "density": DENSITY}.items():
        given = getattr(material, name)
        if given and not isclose(given, usual, rel_tol=_USUAL_SCATTER):
            text = (
                f"material.{name} is {100 * abs(given / usual - 1):.0f} % {'above' if given > usual else 'below'} that "
                f"of {grade.name}, and no heat treatment changes it. Remove it to take the grade's."
            )
            yield Notice(WarningCode.DEPARTS_FROM_GRADE, text)


def _modulus_warnings(material: Material, moduli: _Moduli) -> Iterator[Notice]:
    """Elastic constants that no steel has, alone or together."""
    if not _STEEL_MODULI[0] <= moduli.elastic <= _STEEL_MODULI[1]:
        key = "material.elastic_modulus" if material.elastic_modulus else "material.shear_modulus"
        text = f"{key} is not that of a steel. Check its unit, and give material.density to match."
        yield Notice(WarningCode.MODULUS_NOT_STEEL, text)
    if not _STEEL_POISSON_RATIOS[0] <= material.poisson_ratio <= _STEEL_POISSON_RATIOS[1]:
        text = f"material.poisson_ratio is {material.poisson_ratio:g}, and that of steel is about 0.3."
        yield Notice(WarningCode.MODULI_DISAGREE, text)
    ratio = moduli.elastic / moduli.shear
    if not _STEEL_MODULUS_RATIOS[0] <= ratio <= _STEEL_MODULUS_RATIOS[1]:
        text = (
            f"material.elastic_modulus is {ratio:.3g} times material.shear_modulus, and in steel E = 2G(1 + ν) makes "
            "that about 2.6. The rate is wrong if either is. Give only one of the two."
        )
        yield Notice(WarningCode.MODULI_DISAGREE, text)


def resolve_steel(material: Material, rated_for: StressKind = StressKind.NORMAL) -> Steel:
    """Fill in a material from its grade and the defaults. A torsion bar's steel is ``rated_for`` shear.

    >>> resolve_steel(Material(grade="60С2А")).allowable_stress
    1237.5
    """
    listed = grade_named(material.grade) if material.grade else UNGRADED
    in_shear = rated_for is StressKind.SHEAR
    bar_shear = (_given_bar_shear(material) or _usual_bar_shear(material, listed.row)) if in_shear else None
    grade = _condition(material, listed, bar_shear)
    row = grade.row
    yield_strength = material.yield_strength or row.get("yield_strength")
    tensile_strength = material.tensile_strength or row.get("tensile_strength")
    if yield_strength and tensile_strength and yield_strength > tensile_strength:
        raise SpecError(
            "material.yield_strength",
            f"{yield_strength:g} MPa is above the tensile strength of {tensile_strength:g} MPa. "
            "Lower it, or raise material.tensile_strength.",
        )
    stress = material.allowable_stress or (YIELD_SHARE * yield_strength if yield_strength else None)
    shear = bar_shear or material.allowable_shear
    if bar_shear and not _given_bar_shear(material):
        # The usual figures presume a harder temper than many a grade has.
        shear = min(bar_shear, ULTIMATE_SHARE[rated_for] * _breaking_strength(yield_strength, tensile_strength))
    if in_shear and shear:
        stress = stress or shear * VON_MISES
    if not stress:
        key = "allowable_shear" if in_shear else "allowable_stress"
        raise SpecError(f"material.{key}", "is missing. Give it, or a grade such as 60S2A, or a yield_strength.")

    moduli = _moduli(material, row)
    warnings = [*_grade_warnings(material, grade), *_modulus_warnings(material, moduli)]
    if not in_shear and yield_strength and stress > yield_strength:
        text = "material.allowable_stress is above the yield strength: the spring may take a permanent set."
        warnings.append(Notice(WarningCode.ALLOWABLE_ABOVE_YIELD, text))
    return Steel(
        name=grade.name,
        elastic_modulus=moduli.elastic,
        shear_modulus=moduli.shear,
        poisson_ratio=material.poisson_ratio,
        density=material.density or DENSITY,
        yield_strength=yield_strength,
        tensile_strength=tensile_strength,
        allowable_stress=stress,
        allowable_shear=shear or stress / VON_MISES,
        preset=material.preset,
        heat_treatment=None if _other_strengths(material, grade) else row.get("heat_treatment"),
        hardness=hardness_for(tensile_strength),
        source=row.get("source", "the spec"),
        warnings=tuple(warnings),
        rated_for=rated_for,
    )
