"""The table of load cases, and that one new row of it reaches every job for every family."""

import math

import pytest

import springcad
from springcad.calc import cases
from springcad.calc.cases import CaseRow, Corner
from tests.support import design_of
from tests.verify.support import needs_solver

ONE_LEAF = {"geometry.pack": [{"front": 500, "rear": 500, "thickness": 12}], "geometry.width": 70}
AXLE = {"axle": {"seat_height": 300, "braking": "0.8 g", "driving": 200}}
SIZED = ("cab_curved", "bar_alone", "car_bar", pytest.param("leaf_pickup", marks=pytest.mark.slow))
GIVEN = ("cab_as_built", "tracked_first_pass", "leaf_measured")
OVERLOAD = 1.15


@pytest.fixture
def add_overload(monkeypatch):
    """Adds the row that docs/contributing.md shows."""
    row = CaseRow("overload", "load.max", load=lambda service: OVERLOAD * service.full)
    return lambda: monkeypatch.setattr(cases, "CASE_TABLE", (*cases.CASE_TABLE, row))


def by_name(items):
    return {item.name: item for item in items}


@pytest.mark.parametrize(
    ("name", "changes", "names"),
    [
        ("cab_as_built", {}, ["static", "full"]),
        ("cab_as_built", {"load.static": None}, ["full"]),
        ("bar_alone", {"load.static_torque": None}, ["full"]),
        ("car_bar", {}, ["static", "full"]),
        ("leaf_measured", {"load.empty": 200, **AXLE}, ["empty", "static", "full", "braking", "driving"]),
    ],
)
def test_the_result_lists_the_cases_that_apply(name, changes, names):
    result = design_of(name, changes).to_dict()
    assert [case["name"] for case in result["cases"]] == names
    full = result["cases"][names.index("full")]
    performance = result["performance"]
    assert [full["deflection"], full["load"]] == performance["curve"][-1]
    assert (full["deflection"], full["max_stress"]) == (performance["deflection"], performance["max_stress"])


def test_the_cases_of_one_flat_leaf_by_beam_theory():
    """Each arm is a cantilever of 455 mm beyond the clamp. A ground force F at the depth h adds F·h/L to one end."""
    design = design_of("leaf_measured", ONE_LEAF | {"load.empty": 200} | AXLE)
    found = by_name(design.cases)
    stress_per_newton = 455 * 6 / (70 * 12**2)
    for name, load in (("empty", 200), ("static", 500), ("full", 1000)):
        assert (found[name].load, found[name].longitudinal_force) == (load, 0)
        assert found[name].max_stress == pytest.approx(load / 2 * stress_per_newton, rel=0.005)
        # A wide leaf is a little stiffer than a beam near its clamp.
        assert found[name].deflection == pytest.approx(load / 2 * 455**3 / (3 * 206000 * 70 * 12**3 / 12), rel=0.025)
    assert [found[name].longitudinal_force for name in ("braking", "driving")] == pytest.approx([400, -200])
    for name, force in (("braking", 400), ("driving", 200)):
        # The eye's centre is some 20 mm above the leaf, which this leaves out.
        assert found[name].max_stress == pytest.approx((250 + force * 300 / 1000) * stress_per_newton, rel=0.03)
        assert getattr(design.performance, name).max_stress == found[name].max_stress


def test_a_bar_at_rest_by_hand():
    design = design_of("car_bar")
    static, full = design.cases
    torque = 3400 * 400 * math.cos(math.radians(5))
    assert static.load == 3400
    assert static.max_stress / full.max_stress == pytest.approx(torque / design.performance.max_torque)
    angles = [math.radians(angle) for angle in (design.dimensions.free_arm_angle, 5)]
    assert static.deflection == pytest.approx(400 * (math.sin(angles[0]) - math.sin(angles[1])))


@pytest.mark.parametrize("name", GIVEN)
def test_any_case_can_be_solved_at_a_corner(name):
    assessment = design_of(name, AXLE if name == "leaf_measured" else {}).assessment
    for case in assessment.cases.by_name.values():
        nominal = assessment.result(case)
        assert assessment.result(case, Corner.SOFTEST).deflection > nominal.deflection
    for case in assessment.cases.paths:
        assert assessment.result(case, Corner.MOST_STRESSED).max_stress > assessment.result(case).max_stress


@pytest.mark.parametrize("basis", ["nominal", "worst_case"])
@pytest.mark.parametrize("name", GIVEN)
def test_a_new_row_is_reported_checked_and_swept(name, basis, add_overload):
    before = design_of(name, {"limits.basis": basis})
    add_overload()
    design = design_of(name, {"limits.basis": basis})
    full, overload = (by_name(design.cases)[case] for case in ("full", "overload"))
    assert overload.load == pytest.approx(OVERLOAD * full.load)
    assert overload.deflection > full.deflection
    checks = by_name(design.checks)
    assert checks["overload_stress"].case == "overload"
    assert checks["overload_stress"].value > checks["stress"].value
    assert checks["stress"].value == pytest.approx(by_name(before.checks)["stress"].value)
    assert math.prod(springcad.fit(design).swept_box) > math.prod(springcad.fit(before).swept_box)


@pytest.mark.parametrize("name", SIZED)
def test_sizing_obeys_a_new_row(name, add_overload):
    before = design_of(name)
    add_overload()
    design = design_of(name)
    assert design.passed
    assert by_name(design.checks)["overload_stress"].utilisation > 0.85
    assert design.performance.mass > 1.05 * before.performance.mass


def test_a_new_row_is_in_the_terminal_and_the_report(run, tmp_path, add_overload):
    add_overload()
    run("new", "cab_straight")
    assert "Overload stress" in run("size", "cab_straight.toml").out
    springcad.build(design_of("cab_as_built"), tmp_path / "out")
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert '<th scope="row">Overload</th>' in report
    assert '<th scope="row">Overload stress</th>' in report


@pytest.mark.slow
@needs_solver
@pytest.mark.parametrize(("name", "changes"), [("cab_curved", {}), ("bar_alone", {}), ("leaf_measured", ONE_LEAF)])
def test_a_new_row_is_verified(name, changes, tmp_path, add_overload):
    add_overload()
    verification = springcad.verify(design_of(name, changes), tmp_path, fineness=0.7)
    rows = by_name(verification.rows)
    assert rows["overload_stress"].agrees
    assert rows["overload_stress"].solver > 1.1 * rows["max_stress"].solver
    assert by_name(verification.checks)["overload_stress"].case == "overload"
