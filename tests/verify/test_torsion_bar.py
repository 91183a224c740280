"""Against CalculiX."""

import numpy as np
import pytest

from springcad.api import verify
from springcad.verify.calculix import Solver
from springcad.verify.deck import Deck
from springcad.verify.mesh import QUADRANGLE, Mesh
from tests.support import design_of
from tests.verify.support import needs_solver


@pytest.mark.slow
@needs_solver
def test_car_bar_passes_by_the_solvers_numbers(tmp_path):
    verification = verify(design_of("car_bar"), tmp_path, fineness=0.8)
    assert [row.name for row in verification.rows] == ["twist", "max_stress"]
    assert verification.passed


def plain_tube(section, length, around=16, along=40):
    """One brick through the wall."""
    turns = np.exp(1j * np.pi * np.arange(2 * around) / around)
    points = np.outer(np.linspace(section.bore, section.diameter, 3) / 2, turns).ravel()
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    rows = [[ring * 2 * around + (2 * i + step) % (2 * around) for ring, step in places] for i in range(around)]
    plane = Mesh(np.column_stack([points.real, points.imag, 0 * points.real]), {QUADRANGLE: np.array(rows)})
    return plane.swept(np.linspace(0, length, along + 1))


@needs_solver
def test_a_thin_wall_buckles_no_sooner_than_predicted(tmp_path):
    design = design_of("bar_alone", {"geometry.diameter": 40, "geometry.bore": 37, "geometry.active_length": 800})
    spring = design.mechanics.spring
    mesh = plain_tube(spring.bar.section, 800)
    deck = Deck("Plain tube in torsion", mesh, design.steel)
    deck.fix(np.flatnonzero(mesh.points[:, 2] == 0), (1, 2, 3))
    centre, rotation = deck.rigid("END", np.flatnonzero(mesh.points[:, 2] == 800), (0, 0, 800))
    deck.fix([centre, rotation], (1, 2))
    deck.buckle([(rotation, 3, spring.buckling_torque / 2)])
    factors = Solver(tmp_path, "tube").run("buckling", deck).buckling_factors
    assert 1 < min(map(abs, factors)) / 2 < 1.25
