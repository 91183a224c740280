"""The optimiser of leaf sizing, on problems that can be solved by hand."""

import numpy as np
import pytest

from springcad.calc.leaf.sizing.sqp import Linearisation, dual_bound, minimise


def sum_over_hyperbola(point):
    """The least x + y with x·y ≥ 1 is 2, at (1, 1), where the constraint's multiplier is 1."""
    x, y = point
    return Linearisation(np.array([x + y, 1 - x * y]), np.array([[1, -y], [1, -x]])), point.copy()


@pytest.mark.parametrize("start", [(3, 2), (0.4, 0.7)], ids=["feasible", "infeasible"])
def test_the_minimum_is_found(start):
    best = minimise(sum_over_hyperbola, np.array(start, float), np.full(2, 0.1), np.full(2, 5.0))
    assert best == pytest.approx([1, 1], abs=0.02)


def test_a_constraint_that_cannot_be_met_is_missed_by_as_little_as_the_bounds_allow():
    best = minimise(sum_over_hyperbola, np.array([0.2, 0.3]), np.full(2, 0.1), np.array([0.5, 0.8]))
    assert best == pytest.approx([0.5, 0.8])


def test_the_dual_bound_at_the_minimum_is_the_minimum_with_its_multiplier():
    linearisation, _ = sum_over_hyperbola(np.ones(2))
    bound = dual_bound(linearisation, over_high=np.full(2, -4.0), under_low=np.full(2, -0.9))
    assert bound.value == pytest.approx(2, abs=0.002)
    assert bound.multipliers == pytest.approx([1, 1], abs=0.002)
