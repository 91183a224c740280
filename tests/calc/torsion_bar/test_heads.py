"""Forms of head: their names, profiles and sizing."""

from math import pi

import numpy as np
import pytest
import shapely
from scipy.integrate import quad

from springcad.calc.torsion_bar.shape.profiles.catalogue import profile_of, series
from springcad.spec.heads import head_name
from tests.support import design_of, warning_of

STANDARDS = ["DIN 5480", "DIN 5481", "ANSI B92.1"]
OTHERS = ["serration 31.2x34", "serration 30x12", "W30x2x14", "W20x2x8", "W12x1.5x6", "ANSI B92.1 16/32 9T class 7"]
OTHERS += ["W50x0.8x60", "W110x1.75x60", "W40x2x18x9p", "W500x10x48x11a"]


@pytest.mark.parametrize(
    ("typed", "designation"),
    [
        ("DIN 5480 – W 25×1,25×18×8f", "W25x1.25x18x8f"),
        ("w40x2x30x18x9H", "W40x2x18x9h"),
        ("W40x2x18", "W40x2x18x8f"),
        ("26 × 30", "DIN 5481 26x30"),
        ("24T 16/32", "ANSI B92.1 16/32 24T class 5"),
        ("ANSI B92.1, 30 deg, fillet root, side fit, 24/48, 36 teeth, class 6", "ANSI B92.1 24/48 36T class 6"),
        ("Hex 31,75 mm", "hexagon 31.75"),
    ],
)
def test_a_designation_is_read_as_people_type_it(typed, designation):
    assert profile_of(head_name(typed)).designation == designation
    assert profile_of(head_name(designation)).designation == designation


@pytest.mark.parametrize(
    ("module", "diameters", "micrometres"),
    [
        (1, (12, 25, 50, 100, 200), (25, 28, 30, 35, 40)),
        (2, (25, 50, 100, 200, 400), (30, 35, 40, 45, 50)),
        (5, (50, 100, 200, 400, 500), (40, 45, 50, 55, 65)),
    ],
)
def test_the_form_clearance_is_din_5480s(module, diameters, micrometres):
    for diameter, clearance in zip(diameters, micrometres, strict=True):
        profile = profile_of(head_name(f"W{diameter}x{module}x{diameter // module - 1}"))
        form_diameter = next(sizes for label, _, sizes in profile.rows() if label == "Root form Ø")
        assert form_diameter == pytest.approx((diameter - 2 * module - 2 * clearance / 1000,))


@pytest.mark.parametrize("fit", ["5h", "8f", "7m", "8n", "9p", "10c", "11a"])
def test_the_root_has_the_tolerance_of_11a_whatever_the_fit(fit):
    """At this size, a thins a tooth by 0.14 mm and grade 11 by 0.18 more: 0.2·3 + 1.73·0.32 = 1.15."""
    assert profile_of(head_name(f"W120x3x38x{fit}")).root_tolerance == 1.15


def test_letter_e_is_37_micrometres_where_f_is_25():
    h, f, e = (profile_of(head_name(f"W80x2x38x8{letter}")).thickness.effective for letter in "hfe")
    assert (h - f, h - e) == pytest.approx((0.025, 0.037))


@pytest.mark.parametrize("form", [*STANDARDS, "others"])
def test_every_shaft_enters_its_hub_and_its_pins_touch_the_flanks(form):
    for profile in series(form)[::3] if form in STANDARDS else map(profile_of, map(head_name, OTHERS)):
        shaft, hub = (shapely.Polygon(one.points(2e-4)) for one in (profile.contour(), profile.hub_contour()))
        assert hub.contains(shaft), profile.designation
        chord = abs(1 - np.exp(2j * pi * (profile.teeth // 2) / profile.teeth))
        (pin, *over), (hub_pin, *between) = profile.over_pins(), profile.between_pins()
        outer, inner = (np.mean(over) - pin) / chord, (np.mean(between) + hub_pin) / chord
        in_space = inner * np.exp(1j * pi / profile.teeth)
        assert shaft.distance(shapely.Point(outer, 0)) == pytest.approx(pin / 2, abs=1.5e-3)
        assert hub.exterior.distance(shapely.Point(in_space.real, in_space.imag)) == pytest.approx(
            hub_pin / 2, abs=1.5e-3
        )
        assert 2 * outer + pin > profile.tip_diameter and 2 * inner - hub_pin < profile.hub_minor


@pytest.mark.parametrize("form", [*STANDARDS, "hexagon", "square"])
@pytest.mark.parametrize("name", ["car_bar", "car_tube"])
def test_a_form_is_sized_stronger_than_the_body(name, form):
    design = design_of(name, {"geometry.head": form})
    size, true = design.dimensions, design.performance
    assert design.passed and true.tooth_stress < true.fillet_stress
    assert size.bore or size.root_diameters[0] >= 1.3 * size.diameter
    assert size.tip_diameters[0] < size.root_diameters[1] + 0.5 if form in STANDARDS else size.heads[0] == size.heads[1]
    assert (form in warning_of(design, "unconfirmed_head")) == (form in STANDARDS[1:])


def test_din_5480_is_the_default_and_the_old_keys_keep_the_serration():
    assert all(head.startswith("W") for head in design_of("car_bar").dimensions.heads)
    size = design_of("car_bar", {"geometry.head_diameter": 31.2, "geometry.teeth": 34}).dimensions
    assert (size.root_diameters, size.tip_diameters, size.teeth) == ((31.2, 34.3), (33.8, 37.1), (34, 35))
    assert design_of("two_shaft", {"geometry.teeth": 40}).dimensions.tube.heads[0].startswith("serration")


@pytest.mark.parametrize(("form", "factor", "corners"), [("hexagon", 6, 36.5), ("square", 3, 41.6)])
def test_flats_take_their_size_and_bear_as_din_2091_says(form, factor, corners):
    """p = 3T/(s²·l) for a whole square, and twice that for a hexagon. Turned corners narrow the flats."""
    design = design_of("bar_alone", {"geometry.head": form, "geometry.head_diameter": 32, "geometry.head_length": 20})
    assert design.dimensions.root_diameters == (32, 32)
    narrowing = (32 * np.tan(pi / design.dimensions.teeth[0])) ** 2 / (corners**2 - 32**2)
    assert design.performance.flank_pressure == pytest.approx(factor * 1.2e6 / (32**2 * 20) * narrowing)


def test_equal_ends_smaller_than_the_body_are_judged_by_the_checks():
    given = {"geometry.head": "DIN 5481 26x30", "geometry.diameter": 32, "geometry.active_length": 800}
    light, heavy = (design_of("bar_alone", given | {"load": {"torque": torque}}) for torque in (8e5, 3e6))
    assert light.passed and light.dimensions.teeth == (35, 35)
    assert light.dimensions.vernier_step == 360 / 35
    assert light.performance.fillet_stress == pytest.approx(16 * 8e5 / (pi * 25.8**3), rel=0.03)
    assert {check.name for check in heavy.checks if not check.passed} == {"stress", "tooth_stress"}


def test_a_presetting_torque_stands_for_the_core_ratio():
    given = {"geometry.diameter": 24, "presetting.shear_yield": 800}
    torque = quad(lambda radius: 800 * min(radius / 7.2, 1) * 2 * pi * radius**2, 0, 12, points=[7.2])[0]
    setting = design_of("car_bar", given | {"presetting.torque": torque}).performance.presetting
    assert (setting.core_radius, setting.torque) == pytest.approx((7.2, torque))


def test_a_neck_limits_the_presetting_torque_and_takes_the_set():
    given = {"geometry.diameter": 30, "geometry.head": "21x24", "presetting.shear_yield": 800}
    setting = design_of("car_bar", given).performance.presetting
    assert setting.torque == pytest.approx(800 * pi * 20.2**3 / 12 * (1 - 0.5**3 / 4))
    assert 0 < setting.permanent_set < 0.1 * setting.twist
