"""The published methods, against values recomputed from the papers' equations."""

import csv
from math import radians

import numpy as np
import pytest

from springcad.calc.staple.mechanics.curved_bar import edge_factor
from springcad.calc.stock import resolve_stock
from tests.support import ROOT, design_of

REFERENCE = 0.003


@pytest.fixture(scope="module")
def truck():
    return design_of("truck_shelf")


def test_sukach_2020_root_height_and_end_of_tip(truck):
    assert truck.dimensions.height == pytest.approx(65.47, rel=REFERENCE)
    assert truck.classic.min_height == pytest.approx(65.47, rel=REFERENCE)
    assert truck.dimensions.outer_radius == pytest.approx(332.75, rel=REFERENCE)
    assert truck.classic.tip_angle == pytest.approx(2.078, rel=REFERENCE)


def test_sukach_2020_five_deflection_estimates(truck):
    expected = {"constant_radius": 23.53, "mean_radius": 25.63, "sum_15": 27.73, "sum_45": 25.34, "integral": 24.10}
    assert truck.to_dict()["classic"]["shelf_deflection"] == pytest.approx(expected, rel=REFERENCE)


def test_sukach_2020_table_of_heights(truck):
    with (ROOT / "tests" / "data" / "curved_shelf_table.csv").open() as file:
        angle, height, radius = np.array(list(csv.reader(file))[1:], dtype=float).T
    found = truck.mechanics.plate.profile.nominal(np.radians(angle))
    assert len(angle) == 45
    assert found == pytest.approx(height, abs=0.1)
    assert truck.dimensions.outer_radius - found / 2 == pytest.approx(radius, abs=0.1)

    # The outline that is cut has these heights too, from where the fillets end.
    points = truck.mechanics.plate.inner.sampled(200)[0].ravel() - (332.733 - 6.5)
    cut = truck.dimensions.outer_radius - np.interp(np.radians(angle), np.pi - np.angle(points), np.abs(points))
    assert cut[angle >= 12] == pytest.approx(height[angle >= 12], abs=0.1)


def test_tip_is_a_fifth_of_the_root_unless_given():
    assert design_of("truck_shelf", {"geometry.tip_height": None}).dimensions.tip_height == pytest.approx(13.093, 1e-3)


@pytest.mark.parametrize(
    ("name", "deflection", "stress", "euler"),
    [("cab_as_built", 46.4, 1219, 54_600), ("truck_shelf", 71.0, 1500, 124_000)],
)
def test_linear_theory(name, deflection, stress, euler):
    classic = design_of(name).classic
    assert (classic.deflection, classic.stress, classic.euler_load) == pytest.approx(
        (deflection, stress, euler), rel=REFERENCE
    )


def test_sukach_2021_first_pass():
    expected = {
        "min_thickness": 8.275,
        "max_arm": 154.95,
        "half_web": 191,
        "web_rotation": 7.384,
        "rotation_deflection": 19.97,
        "shelf_bending": 6.081,
        "web_shortening": 0.528,
        "deflection": 53.16,
        "corner_stress": 1516.7,
    }
    classic = design_of("straight_first_pass").to_dict()["classic"]
    assert {key: classic[key] for key in expected} == pytest.approx(expected, rel=REFERENCE)


def test_boresi_and_schmidt_curved_bar():
    """A 50 × 50 section of inner radius 30, opened by 9500 N that acts 100 beyond the centre of curvature."""
    direct, bending, ratio = 9500 / 2500, 6 * 9500 * 155 / 50**3, 25 / 55
    assert direct + bending * edge_factor(ratio) == pytest.approx(106.18, rel=REFERENCE)
    assert direct - bending * edge_factor(-ratio) == pytest.approx(-49.32, rel=REFERENCE)


SIZED = {f"geometry.{key}": None for key in ("thickness", "height", "arm", "tip_height")}


def test_first_pass_rounds_eulers_section_up_to_stock_and_shortens_the_arm_for_the_corner():
    design = design_of("straight_first_pass", SIZED)
    assert (design.dimensions.thickness, design.dimensions.height) == (9, 18)
    assert design.dimensions.arm < 154.95
    assert design.classic.corner_stress == pytest.approx(1300)


def test_tip_keeps_the_taper_above_the_published_parabola():
    sizes = design_of("straight_first_pass", SIZED).dimensions
    length = sizes.arm - 1.5 * sizes.height
    along = np.linspace(0, length, 200)
    spare = sizes.tip_height + (sizes.height - sizes.tip_height) * along / length - 2.5 * np.sqrt(4000 * along / 11700)
    assert 0 <= spare.min() < 0.1
    assert sizes.tip_height >= (sizes.eye_diameter - sizes.eye_bore) / 2 - 1e-9 >= 3


@pytest.mark.parametrize("name", ["cab_curved", "cab_straight"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"stock": "none"},
        {"geometry.ends": "ball"},
        {"geometry.span": None, "geometry.min_span": 400},
        {"geometry.thickness": 10},
        {"load.rate": None, "load.static_deflection": 13.4},
        {"load.max": None, "load.dynamic_deflection": 30.55},
    ],
)
def test_iteration_meets_the_published_limits(name, changes):
    design = design_of(name, {"method": "classic", **changes})
    assert design.classic.deflection == pytest.approx(4000 / 91, rel=0.0505)
    assert design.classic.stress <= 1237.5 * (1 + 1e-6)
    assert design.classic.euler_load >= 8000 * (1 - 1e-5)
    assert design.dimensions.span - design.classic.deflection >= changes.get("geometry.min_span", 0)
    assert any(step.title == "Pass 1" for step in design.steps)
    if "stock" not in changes:
        stock = resolve_stock("metric")
        assert design.dimensions.thickness in stock.thicknesses.values
        assert design.dimensions.height in stock.widths.values


def test_equal_strength_web_follows_the_published_bow():
    """ρ = 191 mm over 7.384°, and the middle bows by ρ(1 − cos φ₁)."""
    bow = 191 / radians(7.384) * (1 - np.cos(radians(7.384)))
    design = design_of("straight_first_pass", {"geometry.web": "equal_strength"})
    assert design.dimensions.mid_height == pytest.approx(18 * np.sqrt(1 + bow / 154.95), abs=0.01)


def test_says_when_no_pass_meets_the_published_limits():
    design = design_of("cab_straight", {"method": "classic", "geometry.thickness": 6, "geometry.height": 14})
    assert design.warning_codes[0] == "published_method_misses"
