"""On the worst-case basis the sweep covers what the drawings allow."""

from functools import cache

import numpy as np
import pytest

import springcad
from springcad.calc.leaf import assessment
from springcad.errors import InfeasibleError
from springcad.spec.common import Envelope
from tests.fit.shapes import block
from tests.support import design_of, mechanism_of

pytestmark = pytest.mark.usefixtures("in_process")

PACK = {
    "kind": "leaf",
    "material": {"grade": "55Cr3"},
    "load": {"max": 8000, "static": 5000},
    "geometry": {
        "span": 1200,
        "clamp_length": 90,
        "width": 70,
        "thickness": 10,
        "leaf_lengths": [1200, 950, 680, 400],
        "camber": 110,
        "eye_bore": 30,
    },
    "limits": {"basis": "worst_case"},
}
ARCH_TOLERANCE = 2.5
"""As the pack's assembly drawing prints it."""


@cache
def pack():
    return springcad.design(springcad.parse_spec(PACK))


def test_a_pad_that_only_a_low_arch_reaches_is_a_clash(step):
    """The softest pack at its drawn arch clears the pad by less than the arch's tolerance."""
    fit = springcad.fit(pack(), Envelope(avoid=step(block((-15, 82.4, -30), (45, 102.4, 30)))))
    assert (fit.passed, fit.pairs[0].case, fit.check.case) == (False, "low_arch", "full")


def test_the_free_pack_hangs_lower_by_the_tolerances_on_arch_and_thickness():
    nominal = springcad.design(springcad.parse_spec(PACK | {"limits": {}}))
    lower = springcad.fit(nominal).swept_origin[1] - springcad.fit(pack()).swept_origin[1]
    thicker = 4 * nominal.assessment.duty.stock.thicknesses.tolerance(10)
    assert lower >= ARCH_TOLERANCE + thicker


@pytest.mark.parametrize(
    ("corner", "sign"), [("low_arch", -1), ("high_arch", 1), ("low_arch_short", -1), ("high_arch_long", 1)]
)
def test_each_limit_of_the_arch_is_swept_at_the_greatest_width_on_the_same_pins(corner, sign):
    travels = {travel.name: travel for travel in mechanism_of(pack()).cases}
    drawn, frames = travels[""].frames_at(0.0), travels[corner].frames_at(0.0)
    for pin in ("front_eye", "shackle"):
        assert frames[pin].origin == pytest.approx(drawn[pin].origin, abs=0.01)

    def arch_and_link(at):
        front, rear, bolt, pin = (at[name].origin for name in ("front_eye", "rear_eye", "centre_bolt", "shackle"))
        span = np.linalg.norm(rear - front)
        return np.cross(bolt - front, rear - front)[2] / span, np.linalg.norm(pin - rear)

    stock = pack().assessment.duty.stock
    arch, link = np.subtract(arch_and_link(frames), arch_and_link(drawn))
    to_the_upper_face = sign * stock.thicknesses.tolerance(10) / 2
    assert (arch - to_the_upper_face, link) == pytest.approx((sign * ARCH_TOLERANCE, 0), abs=0.01)
    assert travels[corner].prisms_at(0.0)[0].z_max == stock.widths.greatest(70) / 2


def test_a_corner_that_collapses_leaves_the_clearance_not_checked(monkeypatch):
    def collapse(*_):
        raise InfeasibleError("load.max: the spring folds up.")

    monkeypatch.setattr(assessment, "at_arch_limit", collapse)
    design = springcad.design(springcad.parse_spec(PACK | {"envelope": {"box": [5000, 5000, 5000]}}))
    for check in (design.checks[-1], springcad.fit(design).check):
        assert (check.name, check.status) == ("clearance", "not checked")
        assert "low_arch" in check.reason


def test_a_solid_on_a_bars_arm_moves_out_with_the_bars_length(chassis):
    design = design_of("car_bar", {"limits.basis": "worst_case"})
    x, y, z = mechanism_of(design).cases[0].frames_at(0.0)["wheel_centre"].origin
    path = chassis(
        hub=block((x - 9, y - 9, z + 500), (x + 9, y + 9, z + 510)),
        wing=block((-2000, -2000, z + 530), (2000, 2000, z + 540)),
    )
    fit = springcad.fit(design, Envelope(avoid=path, moving={"solids": "hub", "frame": "wheel_centre"}))
    gap = 20 - design.mechanics.spring.bar.length_tolerance
    assert (fit.part, fit.clearance) == ("hub", pytest.approx(gap - 0.05, abs=0.05))
