"""Meshing, decks and results, against the closed forms for a cantilever."""

import subprocess
import sys
from math import pi

import cadquery as cq
import numpy as np
import pytest

from springcad.calc.materials import resolve_steel
from springcad.spec.common import Material
from springcad.verify.calculix import Solver, SolverError
from springcad.verify.deck import Deck, forces
from springcad.verify.meshing import mesh_face, mesh_solid, prism_base
from tests.support import ROOT
from tests.verify.support import needs_solver

pytestmark = needs_solver

LENGTH, HEIGHT, WIDTH, MODULUS = 200.0, 6.0, 4.0, 200_000.0
THIN = 0.1
BENDING = MODULUS * WIDTH * HEIGHT**3 / 12
STEEL = resolve_steel(Material(elastic_modulus=MODULUS, allowable_stress=1000))
BEAM = cq.Solid.makeBox(LENGTH, HEIGHT, WIDTH)


def beam_mesh(form):
    if form == "tetrahedra":
        return mesh_solid(BEAM, 5)
    face, low, high = prism_base(BEAM)
    plane = mesh_face(face, 5, quadrangles=form != "wedges")
    return plane if form == "plane" else plane.swept([low, high])


def cantilever(form):
    """The deck, the nodes of the free end, and their shares of a load."""
    mesh = beam_mesh(form)
    deck = Deck("Cantilever", mesh, STEEL, thickness=THIN if form == "plane" else None)
    deck.fix(np.flatnonzero(mesh.points[:, 0] < 1e-6), (1, 2) if form == "plane" else (1, 2, 3))
    tip = np.flatnonzero(mesh.points[:, 0] > LENGTH - 1e-6)
    return deck, tip, mesh.traction_shares(tip)


@pytest.mark.parametrize("form", ["tetrahedra", "bricks", "wedges", "plane"])
def test_each_element_gives_the_beam_formulas(form, tmp_path, capfd):
    deck, tip, shares = cantilever(form)
    deck.static(forces(tip, np.outer(shares, (0, 10 * THIN / WIDTH if form == "plane" else 10, 0))))
    (state,) = Solver(tmp_path, "beam").run("static", deck).states
    assert shares @ state.displacement[tip, 1] == pytest.approx(10 * LENGTH**3 / (3 * BENDING), rel=0.01)
    node = deck.mesh.nearest((LENGTH / 2, 0, 0))
    stress = 6 * 10 * (LENGTH - deck.mesh.points[node, 0]) / (WIDTH * HEIGHT**2)
    assert (state.principal[node, 2], state.von_mises[node]) == pytest.approx((stress, stress), rel=0.02)
    assert capfd.readouterr() == ("", "")


def test_large_deflection_follows_the_elastica_step_by_step(tmp_path):
    """Tip deflections of 0.3017 L and 0.4935 L at PL²/EI = 1 and 2 come from the elastica's elliptic integrals."""
    deck, tip, _ = cantilever("bricks")
    end, _ = deck.rigid("TIP", tip, (LENGTH, HEIGHT / 2, WIDTH / 2))
    for factor in (1, 2):
        deck.static([(end, 2, factor * BENDING / LENGTH**2)], large=True, increments=3)
    states = Solver(tmp_path, "beam").run("static", deck).states
    assert [state.displacement[end, 1] / LENGTH for state in states] == pytest.approx([0.3017, 0.4935], rel=0.01)


def test_buckling_gives_eulers_load(tmp_path):
    deck, tip, shares = cantilever("bricks")
    deck.buckle(forces(tip, np.outer(shares, (-100, 0, 0))))
    results = Solver(tmp_path, "beam").run("buckling", deck)
    euler = pi**2 * MODULUS * HEIGHT * WIDTH**3 / 12 / (2 * LENGTH) ** 2
    assert 100 * results.buckling_factors[0] == pytest.approx(euler, rel=0.01)


def test_an_error_in_the_deck_is_reported_and_the_deck_is_kept(tmp_path):
    deck, _, _ = cantilever("bricks")
    deck.card("*BOUNDARY", "NOWHERE, 1, 1")
    deck.static()
    with pytest.raises(SolverError, match=r"(?s)beam-static\.inp.*NOWHERE"):
        Solver(tmp_path, "beam").run("static", deck)
    assert [path.name for path in tmp_path.iterdir()] == ["beam-static.inp"]


def test_a_shape_that_is_no_prism_is_refused():
    with pytest.raises(ValueError, match="not a prism"):
        prism_base(cq.Solid.makeCone(5, 2, 10))


@needs_solver
def test_a_broken_pipe_is_still_an_error_after_meshing():
    code = """
import os
from springcad.verify.meshing import gmsh_session
with gmsh_session({}):
    pass
reading, writing = os.pipe()
os.close(reading)
try:
    os.write(writing, b"x")
except BrokenPipeError:
    print("survived")
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "survived\n"
