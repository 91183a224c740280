"""The linear model of a pack, against the closed forms of cantilevers."""

import numpy as np
import pytest

from springcad.calc.leaf.mechanics.linear import (
    Stacking,
    StackRates,
    leaf_flexibility,
    load_curve,
    solve_tip_contact,
    stack_rates,
    unit_moments,
)

MODULUS, WIDTH, THICKNESS = 200_000.0, 60.0, 10.0
STIFFNESS = MODULUS * WIDTH * THICKNESS**3 / 12
POINTS = 2000


def solved(stacking, lengths, overlaps=0.0):
    """One arm of prismatic leaves."""
    arms = np.array([[lengths]], dtype=float)
    along = arms[..., None] * (np.arange(POINTS) + 0.5) / POINTS
    moments = unit_moments(np.stack([arms, stacking.of_next(arms)], axis=-1), along)
    flexibility = leaf_flexibility(moments, arms[..., None] / POINTS, MODULUS, np.array(WIDTH), np.array(THICKNESS))
    return solve_tip_contact(stacking, flexibility, overlaps + np.zeros_like(arms))


def test_a_leaf_of_half_the_length_takes_five_quarters_of_the_load_at_its_tip():
    """At a = l/2, P·a²(3l − a)/6 − R·a³/3 = R·a³/3 gives R = 5P/4. The end then travels (1/3 − 25/192)·P·l³/EI."""
    contact = solved(Stacking([2], has_helper=False), [500, 250])
    assert contact.unit_forces.ravel() == pytest.approx([1, 1.25], rel=1e-6)
    assert contact.unit_travels.ravel()[0] == pytest.approx((1 / 3 - 25 / 192) * 500**3 / STIFFNESS, rel=1e-6)


def test_two_equal_leaves_each_take_up_half_of_a_nip():
    contact = solved(Stacking([2], has_helper=False), [500, 500], overlaps=np.array([0, 4.0]))
    assert contact.nip_forces.ravel() == pytest.approx([0, 2.0 * 3 * STIFFNESS / 500**3], rel=1e-6)


def test_a_full_length_stage_doubles_the_rate_and_a_helper_has_its_own():
    """Two arms of length l carry 6·EI/l³ for each mm."""
    stacking = Stacking([1, 1, 1], has_helper=True)
    rates = stack_rates(stacking, solved(stacking, [500, 500, 300]), stacking.end_shares(np.array([0.5])), arms=2)
    assert rates.main.ravel() == pytest.approx(np.array([6, 12]) * STIFFNESS / 500**3, rel=1e-6)
    assert rates.helper.item() == pytest.approx(6 * STIFFNESS / 300**3, rel=1e-6)


@pytest.mark.parametrize(("load", "deflection"), [(500, 10), (1000, 20), (2500, 30), (4000, 40), (5800, 50)])
def test_the_load_curve_adds_each_rate_as_its_gap_closes(load, deflection):
    """50 N/mm, with a stop of 100 N/mm from 20 mm on, and then a stage of 30 N/mm from 40 mm on."""
    rates = StackRates(main=np.array([[50.0], [80.0]]), helper=np.zeros((1, 0)))
    curve = load_curve(rates, stop_rate=np.array([[100.0]]), gaps=np.array([[40.0, 20.0]]))
    assert curve.deflection(load).item() == pytest.approx(deflection)
