"""One set of strengths: no pass beyond the steel's ultimate strength, and a drawing that orders what was relied on."""

import tomllib
from pathlib import Path

import pytest

import springcad
from springcad.calc.data.tables import table
from springcad.calc.materials import resolve_steel
from springcad.calc.strengths import ultimate_checks
from springcad.calc.stress import StressKind
from springcad.calc.torsion_bar.checks import ShaftStresses, shaft_limits
from springcad.calc.verdict import judge, passes
from springcad.exports.as_built import as_built_text
from springcad.exports.sheets.common import spring_notes
from springcad.spec.common import Material
from springcad.spec.dotted import with_key
from tests.support import EXAMPLES, warning_of

STAPLE = {"kind": "staple", "load": {"max": 4000, "rate": 91}, "geometry": {"span": 450}}
BAR = {"kind": "torsion_bar", "load": {"torque": "1200 N*m", "twist": 35}}
SECTION = {"width": 60, "thickness": 9, "leaf_lengths": [1100, 750, 400], "clamp_length": 80}
LEAF = {"kind": "leaf", "load": {"max": 6000, "static": 3000}, "geometry": SECTION}


def sized(data, **material):
    return springcad.design(springcad.parse_spec(data | ({"material": material} if material else {})))


def failed(design):
    return {check.name: check for check in design.failures}


def built(design):
    return tomllib.loads(as_built_text(design, Path()))


@pytest.mark.parametrize(
    ("data", "material", "key", "ultimate"),
    [
        (STAPLE, {"tensile_strength": 800, "allowable_stress": 1200}, "allowable_stress", 800),
        (STAPLE, {"grade": "65G", "allowable_stress": 1200}, "allowable_stress", 980),
        (STAPLE, {"yield_strength": 900, "allowable_stress": 1200}, "allowable_stress", 1000),
        (LEAF, {"tensile_strength": 800, "allowable_stress": 1200}, "allowable_stress", 800),
        (LEAF | {"load": {}}, {"tensile_strength": 800, "allowable_stress": 900}, "allowable_stress", 800),
        (BAR, {"grade": "55Cr3", "allowable_shear": 1100}, "allowable_shear", 938),
        (BAR, {"grade": "55Cr3", "allowable_shear": 1300, "preset": True}, "allowable_shear", 1072),
        (BAR, {"grade": "65G", "allowable_stress": 1500}, "allowable_stress", 656.6),
        (BAR, {"allowable_shear": 2200}, "allowable_shear", 1608),
    ],
)
def test_no_allowable_lets_a_spring_pass_beyond_its_ultimate_strength(data, material, key, ultimate):
    design = sized(data, **material)
    check = failed(design)["ultimate_strength"]
    assert (check.key, check.limit) == (f"material.{key}", pytest.approx(ultimate))
    assert f"material.{key}" in warning_of(design, "allowable_above_ultimate")


def test_a_spring_below_its_ultimate_strength_passes_whatever_is_allowed():
    lenient, honest = (sized(LEAF, tensile_strength=1000, allowable_stress=stress) for stress in (1500, 1000))
    assert lenient.passed and warning_of(lenient, "allowable_above_ultimate")
    assert lenient.performance.capacity == pytest.approx(honest.performance.capacity, rel=0.02)


def test_a_tube_and_an_eye_are_held_to_the_ultimate_strength():
    pair = BAR | {"geometry": {"layout": "two_shaft"}, "limits": {"tube_shear": 1900}}
    tube = sized(pair, tensile_strength=225, allowable_shear=150)
    assert failed(tube)["ultimate_strength"].key == "limits.tube_shear"
    axle = {"seat_height": 10, "braking": 20000, "allowable_eye_stress": 2000}
    eye = sized(
        LEAF | {"axle": axle, "geometry": SECTION | {"eye_bore": 80}}, tensile_strength=900, allowable_stress=900
    )
    assert failed(eye)["ultimate_strength"].key == "axle.allowable_eye_stress"


def test_a_solvers_stress_is_held_to_it_too():
    design = sized(BAR, grade="55Cr3", allowable_shear=1100)
    limits = shaft_limits(design.spec, design.mechanics.spring.bar, design.assessment.cases.full)
    solved = judge(limits, ShaftStresses(fillet=900, tooth=950))
    assert passes(solved) and not passes(ultimate_checks(design.steel, solved))


@pytest.mark.parametrize("preset", [False, True])
@pytest.mark.parametrize("grade", table("materials"))
def test_no_default_allowable_is_above_the_ultimate_strength(grade, preset):
    steel = resolve_steel(Material(grade=grade, preset=preset), StressKind.SHEAR)
    assert steel.allowable_shear <= 0.67 * steel.tensile_strength


@pytest.mark.parametrize(("name", "shear", "tensile"), [("tracked_vehicle", 1350, 2020), ("car_bar", 1020, 1600)])
def test_a_preset_bar_is_ordered_at_the_temper_of_its_allowable(name, shear, tensile):
    design = sized(tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8")) | {"fatigue": {"travel": 30}})
    assert design.passed and design.steel.allowable_shear == shear
    assert f"tensile strength {tensile} MPa min" in spring_notes(design)[0]
    assert design.fatigue.ultimate_strength == pytest.approx(0.67 * tensile)
    assert design.performance.presetting.torque > design.performance.max_torque
    assert sized(built(design)).warning_codes == design.warning_codes


@pytest.mark.parametrize(
    ("data", "material", "least_yield", "tensile"),
    [
        (STAPLE, {"allowable_stress": 1260}, 1260, 1400),
        (STAPLE, {"yield_strength": 1350}, 1350, 1500),
        (STAPLE, {"grade": "5160"}, 1462, 1606),
        (BAR, {"allowable_shear": 1340, "preset": True}, 1800, 2000),
    ],
)
def test_the_drawing_orders_the_strengths_that_were_relied_on(data, material, least_yield, tensile):
    order = f"yield strength {least_yield} MPa min, tensile strength {tensile} MPa min"
    assert order in spring_notes(sized(data, **material))[0]
    assert order in " ".join(spring_notes(sized(data | {"drawing": {"heat_treatment": "To WN 12."}}, **material)))


def test_a_presetting_torque_that_the_harder_temper_does_not_yield_to_fails():
    """A bar of 36 mm yields at 7.8 kN·m with 850 MPa, and at 9.6 kN·m with 1820/√3."""
    data = BAR | {"load": {"torque": "12 kN*m", "twist": 70}, "geometry": {"diameter": 36}}
    design = sized(data | {"presetting": {"torque": "8 kN*m"}}, grade="45KhN2MFA", preset=True)
    assert failed(design)["presetting_torque"].limit == pytest.approx(9.63e6, rel=0.01)
    assert not sized(built(design)).passed


def test_a_bar_is_not_preset_at_a_stress_that_breaks_it():
    material = {"tensile_strength": 1500, "allowable_shear": 900, "preset": True}
    design = sized(BAR | {"presetting": {"shear_yield": 1200}}, **material)
    assert failed(design)["shear_yield"].limit == pytest.approx(0.67 * 1500)
    assert sized(BAR | {"presetting": {"shear_yield": 850}}, **material).passed


def test_another_grade_in_an_as_built_spec_shows():
    data = built(sized(STAPLE, grade="60S2A"))
    assert sized(data).passed and not warning_of(sized(data), "departs_from_grade")
    weak = sized(with_key(data, "material.grade", "65G"))
    assert failed(weak)["tensile_strength"].key == "material.tensile_strength"
    near = sized(with_key(data, "material.grade", "55Cr3"))  # Its data sheet reaches 1650 MPa.
    assert near.passed and "material.yield_strength" in warning_of(near, "departs_from_grade")
    assert "tensile strength 1570 MPa min" in spring_notes(near)[0]


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({"elastic_modulus": 210000, "shear_modulus": 210000}, "moduli_disagree"),
        ({"elastic_modulus": 210000, "shear_modulus": 50000}, "moduli_disagree"),
        ({"poisson_ratio": 0.03}, "moduli_disagree"),
        ({"elastic_modulus": 180000}, "departs_from_grade"),
        ({"density": 2.7e-6}, "departs_from_grade"),
    ],
)
def test_constants_that_no_such_steel_has_are_named(values, code):
    warning = warning_of(resolve_steel(Material(grade="55Cr3", **values)), code)
    assert all(f"material.{key}" in warning for key in values)


def test_the_moduli_of_two_handbooks_go_together():
    assert not resolve_steel(Material(grade="55Cr3", elastic_modulus=210000, shear_modulus=78500)).warnings


def test_a_bar_is_held_to_both_allowables():
    design = sized(BAR, grade="55Cr3", allowable_stress=600, allowable_shear=700)
    assert design.passed and design.performance.max_stress <= 600 / 3**0.5
    thin = sized(BAR | {"geometry": {"diameter": 21}}, grade="55Cr3", allowable_stress=600, allowable_shear=700)
    assert [check.key for check in thin.failures] == ["material.allowable_stress"]


def test_a_tube_is_held_to_the_allowable_stress_beside_its_own_shear():
    data = BAR | {"geometry": {"layout": "two_shaft"}, "limits": {"tube_shear": 700}}
    design = sized(data, grade="55Cr3", allowable_stress=600)
    assert design.passed and design.performance.max_stress <= 600 / 3**0.5


def test_flats_that_are_too_short_are_crushed():
    check = failed(sized(BAR | {"geometry": {"head": "hexagon", "head_length": 6}}, grade="55Cr3"))["flank_pressure"]
    assert check.value > check.limit == 1200


@pytest.mark.parametrize("grade", ["65G", "SUP9", "45KhN2MFA"])
@pytest.mark.parametrize("head", ["hexagon", "square", "DIN 5480"])
def test_a_sized_head_is_not(grade, head):
    assert sized(BAR | {"geometry": {"head": head}}, grade=grade, preset=True).passed
