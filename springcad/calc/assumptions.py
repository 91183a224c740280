"""The assumptions that all families share: the steel's values, and every default of the spec's own models."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose

from springcad.calc.grades import grade_named
from springcad.calc.materials import ELASTIC_MODULUS, YIELD_SHARE
from springcad.calc.results import Assumption, Design, DesignT
from springcad.calc.stress import StressKind
from springcad.spec.keys import own_keys
from springcad.spec.table import SpecTable

DEFAULT = "the default"
"""The reason of an assumption that is only a key's default."""
_PRESENTATION = ("format", "kind", "name", "placement", "envelope", "drawing", "cut")
"""The keys and tables whose defaults move no figure."""


def _defaults(table: SpecTable, prefix: str = "") -> Iterator[Assumption]:
    """An assumption for each key that took its default, in a table and in the tables within it."""
    for name in own_keys(type(table)):
        value = getattr(table, name)
        if prefix + name in _PRESENTATION or value in (None, ()):
            continue
        if isinstance(value, SpecTable):
            yield from _defaults(value, f"{prefix}{name}.")
        elif name not in table.model_fields_set:
            yield Assumption(prefix + name, value, DEFAULT)


def _steel(design: Design) -> Iterator[Assumption]:
    """An assumption for each value of the steel that the spec does not give."""
    steel = design.steel
    given = design.spec.material
    usual = "usual for spring steel"
    graded = f"that of {steel.name}"
    is_harder = given.grade and steel.tensile_strength != grade_named(given.grade).row["tensile_strength"]
    tempered = f"{graded}, tempered for a preset bar" if is_harder and not given.tensile_strength else graded
    is_isotropic = isclose(steel.elastic_modulus, 2 * (1 + steel.poisson_ratio) * steel.shear_modulus)
    is_usual = steel.elastic_modulus == ELASTIC_MODULUS
    reasons = {
        "elastic_modulus": usual if is_usual else "2G(1 + ν)" if is_isotropic else graded,
        "shear_modulus": "E/(2(1 + ν))" if is_isotropic and (is_usual or given.elastic_modulus) else graded,
        "density": usual,
        "yield_strength": tempered,
        "tensile_strength": tempered,
    }
    if steel.rated_for is StressKind.SHEAR:
        reasons["allowable_shear"] = "from the allowable stress" if given.allowable_stress else "usual for such a bar"
    else:
        reasons |= {"allowable_stress": f"{YIELD_SHARE} of yield", "allowable_shear": "the allowable stress over √3"}
    for name, reason in reasons.items():
        if getattr(given, name) is None and (value := getattr(steel, name)):
            yield Assumption(f"material.{name}", float(value), reason)


def with_shared_assumptions(design: DesignT) -> DesignT:
    """The design with these after the family's own, which stand in place of a shared one of the same key."""
    assumed = {assumption.key for assumption in design.assumptions}
    shared = (other for other in (*_steel(design), *_defaults(design.spec)) if other.key not in assumed)
    return replace(design, assumptions=(*design.assumptions, *shared))
