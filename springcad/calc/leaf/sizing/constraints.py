"""The table of constraints: for each quantity that a spec can limit, its form and its surrogate.

A limit and the measure of its true value come from ``leaf.checks``, and are not stated again. A row here adds what the
optimiser needs: a response of the surrogate that moves as the true value does. ``rules`` has the rest of the table,
which is what no spec states and a maker expects. The envelope's clearance has no surrogate: see ``envelope``.

To size for a new quantity, give ``Surrogate`` a response and add a row to ``LIMIT_ROWS``. A new load case needs none.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springcad.calc.fatigue.estimate import estimate_fatigue
from springcad.calc.leaf.checks import LeafLimit, limits_of
from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.responses import (
    Constraint,
    FrequencyBand,
    ProportionalUpperLimit,
    RateTarget,
    UpperLimit,
    VerticalStressField,
)
from springcad.calc.leaf.sizing.surrogate import Surrogate
from springcad.calc.limits import FATIGUE, STRESS, fatigue_limit
from springcad.calc.numerics import Array
from springcad.calc.pins import PIN_STRESS


class LimitRow(NamedTuple):
    """How sizing steers by the limits on one quantity, in whichever load case they hold."""

    quantity: str
    """As ``Limit.quantity``."""
    form: type[Constraint]
    response: Callable[[Surrogate], Array]
    basis: str
    """Why that response moves as the true value does."""
    steers_search: bool = True
    """As ``Constraint.steers_search``."""


def _vertical_stress(surrogate: Surrogate) -> Array:
    """Return the bending stress at every station under the greatest vertical load."""
    return surrogate.stress


def _ride_frequencies(surrogate: Surrogate) -> Array:
    """Return the lowest frequency in each phase of the load curve, followed by the highest in each."""
    return np.hstack(surrogate.frequencies)


LIMIT_ROWS = (
    LimitRow(
        STRESS,
        VerticalStressField,
        _vertical_stress,
        basis="Under the full load it is this field. In any other case it is taken for this field rescaled, because "
        "every force of a load case lies in the spring's plane: it bends the leaves about the same axis, so that the "
        "stress goes as 1/(b·t²) too. A side force would go as 1/(b²·t), and needs a quantity and a row of its own.",
    ),
    LimitRow(
        FATIGUE,
        VerticalStressField,
        _vertical_stress,
        basis="It is taken for the vertical stress field rescaled. Goodman's sum is linear in the mean and the "
        "alternating stress, and both come from the same bending in the spring's plane, under other vertical loads.",
    ),
    LimitRow(
        "shear",
        UpperLimit,
        lambda surrogate: surrogate.shear,
        basis="The same stress, by linear theory. It seldom binds, so its error is no reason to rank again.",
        steers_search=False,
    ),
    LimitRow(
        "eye_stress",
        ProportionalUpperLimit,
        lambda surrogate: surrogate.eye_weakness,
        basis="The pull on the eye is given, and it bends the main leaf's end, whose section modulus goes as b·t².",
    ),
    LimitRow(
        "eye_thickness",
        UpperLimit,
        lambda surrogate: surrogate.eye_thickness,
        basis="The same thickness.",
        steers_search=False,
    ),
    LimitRow(
        PIN_STRESS,
        ProportionalUpperLimit,
        lambda surrogate: surrogate.values.width,
        basis="The bore and the force are given, and the pin bends over the leaf's width.",
        steers_search=False,
    ),
    LimitRow(
        "eye_bush_pressure",
        ProportionalUpperLimit,
        lambda surrogate: 1 / surrogate.values.width,
        basis="The bore and the force are given, and the bush is as long as the leaf is wide.",
        steers_search=False,
    ),
    LimitRow(
        "windup",
        ProportionalUpperLimit,
        lambda surrogate: surrogate.compliance,
        basis="The torque on the seat is given, and it bends the same arms as the vertical load does.",
    ),
    LimitRow("rate", RateTarget, lambda surrogate: surrogate.laden_rate, basis="The same rate, by linear theory."),
    LimitRow(
        "empty_rate", RateTarget, lambda surrogate: surrogate.empty_rate, basis="The same rate, by linear theory."
    ),
    LimitRow("lowest_frequency", FrequencyBand, _ride_frequencies, basis="The same frequency, by linear theory."),
    LimitRow("highest_frequency", FrequencyBand, _ride_frequencies, basis="The same frequency, by linear theory."),
)
"""A row for every quantity that a leaf spring can be limited in, in the order in which the optimiser sees them."""


def shared_limits(duty: LeafDuty) -> tuple[LeafLimit, ...]:
    """Return the limits of every family that a trial can measure: the fatigue life, if the spec asks for one."""
    fatigue = duty.spec.fatigue
    limit = fatigue_limit(duty.spec)
    if not (fatigue and limit):
        return ()
    return (replace(limit, measure=lambda assessment: estimate_fatigue(fatigue, assessment).utilisation),)


def constraints_for(limits: Iterable[LeafLimit]) -> dict[str, Constraint]:
    """Join each limit to its row. A constraint is named after its first limit.

    A limit that has no row is a fault in springcad, and raises ``NotImplementedError``. No surrogate is ever assumed.
    """
    limits = tuple(limits)
    known = {row.quantity for row in LIMIT_ROWS}
    for limit in limits:
        if limit.quantity not in known:
            raise NotImplementedError(f"leaf sizing has no surrogate for {limit.name}. Add a row to LIMIT_ROWS.")

    constraints: dict[object, Constraint] = {}
    for row in LIMIT_ROWS:
        for limit in limits:
            if limit.quantity == row.quantity:
                key = row.response if row.form.is_shared else limit.name
                earlier = constraints[key].limits if key in constraints else ()
                constraints[key] = row.form((*earlier, limit), row.response, row.steers_search)
    return {constraint.limits[0].name: constraint for constraint in constraints.values()}


def constraints_of(duty: LeafDuty) -> dict[str, Constraint]:
    """Return the constraints that stand for every limit of a duty."""
    return constraints_for([*limits_of(duty), *shared_limits(duty)])
