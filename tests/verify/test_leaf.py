"""The leaf deck: its mesh against the solid, its results against closed forms, and quick whole verifications."""

import numpy as np
import pytest

from springcad.api import verify
from springcad.geometry.leaf.solids import loose_leaf
from springcad.verify.calculix import Solver
from springcad.verify.leaf.contact import overlap
from springcad.verify.leaf.run import run_pack
from springcad.verify.leaf.strip import LOWER, mesh_leaf
from tests.support import design_of
from tests.verify.support import needs_solver

pytestmark = needs_solver

MODULUS, WIDTH, THICKNESS, LOAD = 206_000, 40, 8, 100


def flat_pack(lengths, **geometry):
    """Flat leaves under a load so small that linear theory holds, of a steel that does not curve across."""
    table = {"width": WIDTH, "thickness": THICKNESS, "camber": 0, "leaf_lengths": lengths, **geometry}
    return design_of(
        "leaf_measured", {"load.max": LOAD, "load.static": None, "material.poisson_ratio": 0.01, "geometry": table}
    )


@pytest.mark.parametrize("ends", ["square", "trimmed", "tapered"])
def test_the_mesh_has_the_volume_of_the_solid(ends):
    pack = flat_pack([1000, 600], camber=90, leaf_ends=ends, hole_diameter=12).mechanics.pack
    solid = loose_leaf(pack, 1)
    strip = mesh_leaf(pack, 1, solid, fineness=3)
    volume = 0.0
    for elements in strip.mesh.elements.values():
        # Each element is a prism on its corners in the plan.
        count = 4 if elements.shape[1] == 20 else 3
        floor, roof = elements[:, :count], elements[:, count : 2 * count]
        assert (strip.heights[floor] == LOWER).all()
        plan = strip.stations[floor] - 1j * strip.mesh.points[floor, 2]
        areas = (plan.conjugate() * np.roll(plan, -1, axis=1)).imag.sum(axis=1) / 2
        volume += 2 * areas @ np.linalg.norm(strip.mesh.points[roof] - strip.mesh.points[floor], axis=2).mean(axis=1)
    assert volume == pytest.approx(solid.Volume(), rel=0.001)


@pytest.mark.parametrize("clamp", [0, 100])
def test_one_leaf_gives_the_beam_formulas(clamp, tmp_path):
    design = flat_pack([1000], clamp_length=clamp, hole_diameter=6)
    (reading,) = run_pack(design.mechanics, [LOAD], Solver(tmp_path, "leaf"))
    arm, net_width = (1000 - clamp) / 2, WIDTH if clamp else WIDTH - 6
    assert reading.deflection == pytest.approx(2 * LOAD * arm**3 / (MODULUS * WIDTH * THICKNESS**3), rel=0.007)
    assert reading.stresses[0] == pytest.approx(3 * LOAD * arm / (net_width * THICKNESS**2), rel=0.005)


def test_two_leaves_share_the_load_as_tip_contact_says(tmp_path):
    """A leaf of half the length bears with its tip. Equal deflection there takes 5/4 of the end load P.

    The greatest moments are then PL/2 and 5PL/8, and the end deflects by (1/3 - 25/192)·PL³/EI.
    """
    design = flat_pack([1100, 600], clamp_length=100)
    (reading,) = run_pack(design.mechanics, [LOAD], Solver(tmp_path, "leaf"))
    unit = LOAD / 2 * 500 / (WIDTH * THICKNESS**2 / 6)
    assert reading.stresses == pytest.approx((unit / 2, 5 * unit / 8), rel=0.02)
    rigidity = MODULUS * WIDTH * THICKNESS**3 / 12
    assert reading.deflection == pytest.approx((1 / 3 - 25 / 192) * LOAD / 2 * 500**3 / rigidity, rel=0.01)


@pytest.mark.slow
def test_a_nipped_cambered_pack_agrees_and_keeps_its_deck(tmp_path, capfd):
    pack = [{"front": 500, "rear": 560}, {"front": 300, "rear": 340, "free_radius": 1100}]
    geometry = {"width": 60, "thickness": 9, "clamp_length": 80, "camber": 90, "pack": pack, "front_end": "berlin"}
    design = design_of("leaf_measured", {"load.max": 3500, "geometry": geometry})
    assert overlap(design.mechanics.pack) > 3
    verification = verify(design, tmp_path)
    assert [row.name for row in verification.rows] == ["deflection", "max_stress"]
    assert verification.agrees
    assert list(verification.decks) == list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


def test_an_overstressed_spring_agrees_but_does_not_pass(tmp_path):
    geometry = {"layout": "quarter_elliptic", "span": 300, "leaves": 1, "width": 50, "thickness": 7, "camber": 0}
    verification = verify(design_of("leaf_measured", {"load.max": 1600, "geometry": geometry}), tmp_path)
    assert verification.agrees
    assert not verification.passed
