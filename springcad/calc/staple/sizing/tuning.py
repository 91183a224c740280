"""Analysing one candidate by the true mechanics, with its free sizes tuned to the duty by the secant method.

The constants steer the solution only, and are our own choice.
"""

from dataclasses import replace
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import secant
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.making import first_shape, strengthen
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.sizing.candidates import Candidates
from springcad.calc.staple.sizing.estimate import Behaviour, rate_window, softness, violations
from springcad.calc.staple.tolerances import checked, stiffness

_MOST_TUNINGS = 8
"""The most analyses of one candidate, on the way to its tuned sizes."""

_TUNED_WITHIN = 0.003
"""The error in the softness, which is a logarithm, at which a candidate counts as tuned."""

_FIRST_SLOPE = 2.5
"""The first guess at the softness's slope. The compliance goes as the arm's square to its cube."""

_SLOPES = (0.3, 6)
"""The range that the secant's slope is kept in, against noise."""

_KEEP_DETAILS = 0.06
"""Within this error in the softness the tip and the eye are kept, so that their rounding adds no noise."""


class TunedPlate(NamedTuple):
    """One analysis of a candidate."""

    mechanics: StapleMechanics
    amount: float
    """The softening that it was made with. See ``Candidates.softened``."""
    error: float
    """By how much its softness misses the target, either way."""


def behaviour_of(mechanics: StapleMechanics, with_buckling: bool = True) -> Behaviour:
    """What sizing needs to know of an analysed plate. Buckling takes time, and may be left out."""
    corners = checked(mechanics)
    soft = corners.softest
    stiff = corners.stiffest
    # Past the closing load nothing moves, so the search is shown how far short that falls.
    overload = soft.max_load / (soft.closing_load or soft.max_load)
    stiff_overload = stiff.max_load / (stiff.closing_load or stiff.max_load)
    return Behaviour(
        span=stiff.shape.span,
        eye_diameter=stiff.shape.eye_diameter,
        max_load=mechanics.max_load,
        stiffness=stiffness(mechanics),
        travel=stiff.travel.full * stiff_overload - stiff.travel.static,
        deflection=soft.travel.full * overload,
        stress=max(soft.max_stress * overload, soft.eye_stress),
        buckling_load=soft.buckling_load if with_buckling else np.inf,
        mass=mechanics.mass,
    )


def keeps_allowances(mechanics: StapleMechanics) -> bool:
    """Whether a plate meets every limit of the estimate with sizing's allowance to spare."""
    return bool(np.max(violations(mechanics.duty, behaviour_of(mechanics))) <= 0)


def soft_end(duty: StapleDuty) -> float:
    """The share of the rate's window at its soft end, as near as tuning can aim and not overshoot."""
    return min(2 * _TUNED_WITHIN / rate_window(duty) - 1, 0.0)


def tune(candidate: Candidates, start: float, share: float = 1.0) -> TunedPlate:
    """Analyse one candidate, moving its tuned sizes by the secant method until they suit the duty.

    ``start`` is the first softening. ``share`` is the place in the rate's window to aim at: 1 at its stiff end,
    0 at the rate asked for, and −1 at its soft end.
    """
    duty = candidate.duty
    low, high = (float(bound[0]) for bound in candidate.softening_range())
    within = min(_TUNED_WITHIN, rate_window(duty) / 2)
    # The target lies just on the good side: softer than the stiffest allowed, or stiffer than the softest that holds.
    if not duty.rate:
        target = -within
    elif share:
        target = within
    else:
        target = 0.0
    trials: list[TunedPlate] = []

    def residual(amount: float) -> float:
        """Analyse the candidate at that softening, and return by how much it is too soft."""
        sizes = candidate.softened(amount, rounded=True).sizes
        shape = first_shape(duty, *(float(size[0]) for size in sizes))
        if trials and trials[-1].error < _KEEP_DETAILS and "height" not in candidate.tuned:
            last = trials[-1].mechanics.shape
            shape = replace(shape, tip_height=last.tip_height, eye_diameter=last.eye_diameter)
        mechanics = strengthen(duty, shape)
        error = 0.0
        if candidate.tuned:
            error = float(softness(duty, behaviour_of(mechanics, with_buckling=not duty.rate), share)) - target
        trials.append(TunedPlate(mechanics, amount, abs(error)))
        return error

    iterates = secant(residual, start, _FIRST_SLOPE, lambda slope, _: float(np.clip(slope, *_SLOPES)), (low, high))
    for amount, error in islice(iterates, _MOST_TUNINGS):
        is_at_bound = amount == (low if error > 0 else high)
        if abs(error) <= within or is_at_bound:
            break
    return min(trials, key=attrgetter("error"))
