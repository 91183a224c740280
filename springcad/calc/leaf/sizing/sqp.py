"""Sequential quadratic programming with an elastic slack, for problems whose constraints may not all be met.

"The least f(x) with every g_i(x) ≤ 0" has no solution if the duty asks too much, and its linearisation often has none
on the way. So SLSQP is given the elastic form, which always has one::

    the least f(x) + ρ·s   with every g_i(x) ≤ s,   and s ≥ 0

That is the exact penalty function f + ρ·max(g, 0), written smoothly. If ρ exceeds the sum of the Lagrange multipliers,
its minimum meets the constraints wherever that is possible. Otherwise it comes as near as it can.

Nothing here knows of springs, but the constants suit scaled variables and functions that change by about 1.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from springcad.calc.leaf.sizing.beams import ACTIVE_SET_STEPS
from springcad.calc.numerics import Array

PENALTY = 10.0
"""The weight ρ of a violation against ln(mass). It far exceeds what a limit is worth, so each is met if it can be."""
FEASIBILITY_TOLERANCE = 1e-3
"""A violation that counts as none, because SLSQP leaves about that much when it stops.

At zero, leaf_slipper is 0.6 % heavier.
"""
_TOLERANCE = 3e-4
"""The change in the objective, or the step in the scaled variables, at which SLSQP stops: 0.03 % of the mass."""
_MOST_ITERATIONS = 25
"""The most iterations of SLSQP. It bounds the time that one solution can take."""
_OBJECTIVE_SCALE = 1.5
"""The factor on the objective for which SLSQP's first steps, made with a unit Hessian, are about the right length.

At 1, benchmark duty 5 is 2.7 % heavier and takes nearly four times as long.
"""
_SLACK_SCALE = 3.0
"""The factor on the slack variable, for the same purpose.

At 1, leaf_slipper is 0.6 % heavier.
"""
_STALL_EVALUATIONS = 5
"""The number of evaluations over which a violation must shrink, or else be taken to stay.

With no test for a stall, benchmark duty 16 is 1.3 % heavier and takes a third longer.
"""
_STALL_SHARE = 0.1
"""The share of the violation that those evaluations must take off."""
_CURVATURE = 0.2
"""The curvature h that ``dual_bound`` assumes for the objective in every scaled variable. Our own choice."""
_QUADRATIC_PENALTY = 1000.0
"""The weight on the squares of the violations in ``dual_bound``, which leaves them at about a thousandth."""

_ResultT = TypeVar("_ResultT")


class Linearisation(NamedTuple):
    """A problem's functions at one point. Column 0 is the objective f, and each other column is a constraint g ≤ 0."""

    values: Array
    """One row."""
    slopes: Array
    """A row for each variable."""

    @property
    def merit(self) -> float:
        """The exact penalty function."""
        return float(self.values[0] + PENALTY * max(self.values[1:].max() - FEASIBILITY_TOLERANCE, 0))


class _Finished(Exception):
    """Raised from inside SLSQP, to stop it before an evaluation that would gain nothing."""


class _Evaluations(Generic[_ResultT]):
    """The evaluations of one run, in their order. SLSQP asks for each point four times, and it is evaluated once."""

    def __init__(self, evaluate: Callable[[Array], tuple[Linearisation, _ResultT]]) -> None:
        self._evaluate = evaluate
        self._by_point: dict[bytes, Linearisation] = {}
        self._last_point = np.zeros(0)
        self._merits: list[float] = []
        self._results: list[_ResultT] = []

    def at(self, extended: Array) -> Linearisation:
        """Return the functions at a point that is ``extended`` by the scaled slack."""
        point = extended[:-1]
        key = point.tobytes()
        if key not in self._by_point:
            if self._has_converged(point) or self._has_stalled(slack=extended[-1] / _SLACK_SCALE):
                raise _Finished
            linearisation, result = self._evaluate(point)
            self._by_point[key] = linearisation
            self._last_point = point.copy()
            self._merits.append(linearisation.merit)
            self._results.append(result)
        return self._by_point[key]

    def _has_converged(self, point: Array) -> bool:
        """Tell whether the step to ``point`` is too small to matter. The first step is always taken."""
        return len(self._merits) > 1 and bool(np.abs(point - self._last_point).max() < _TOLERANCE)

    def _has_stalled(self, slack: float) -> bool:
        """Tell whether the last evaluations gained so little on the violation that it is here to stay."""
        if len(self._merits) <= _STALL_EVALUATIONS:
            return False
        gain = min(self._merits[:-_STALL_EVALUATIONS]) - min(self._merits)
        return gain < _STALL_SHARE * PENALTY * (slack - FEASIBILITY_TOLERANCE)

    @property
    def best(self) -> _ResultT:
        """The result at the point of least merit. That need not be the last, for the functions have kinks."""
        return self._results[self._merits.index(min(self._merits))]


def minimise(
    evaluate: Callable[[Array], tuple[Linearisation, _ResultT]], start: Array, low: Array, high: Array
) -> _ResultT:
    """Minimise the exact penalty function between the bounds ``low`` and ``high``.

    ``evaluate`` returns the functions at a point, and a result of the caller's. That of the best point is returned.
    """
    from scipy.optimize import minimize  # A given spring is checked without paying for this import.

    evaluations = _Evaluations(evaluate)
    first = evaluations.at(np.append(start, 0.0))
    first_slack = _SLACK_SCALE * max(first.values[1:].max(), 0)

    # A constraint that is met and that no variable moves only costs time. One is always kept, so that there is one.
    matters = first.slopes.any(axis=0) | (first.values > 0)
    matters[1] = True
    constraints = 1 + np.flatnonzero(matters[1:])
    slack_slopes = np.ones((len(constraints), 1)) / _SLACK_SCALE

    def objective(extended: Array) -> float:
        """Return f + ρ·s."""
        return float(_OBJECTIVE_SCALE * (evaluations.at(extended).values[0] + PENALTY * extended[-1] / _SLACK_SCALE))

    def gradient(extended: Array) -> Array:
        """Return the slopes of the objective."""
        return _OBJECTIVE_SCALE * np.append(evaluations.at(extended).slopes[:, 0], PENALTY / _SLACK_SCALE)

    def clearances(extended: Array) -> Array:
        """Return s − g, which SLSQP keeps from falling below zero."""
        return extended[-1] / _SLACK_SCALE - evaluations.at(extended).values[constraints]

    def jacobian(extended: Array) -> Array:
        """Return the slopes of the clearances."""
        return np.hstack([-evaluations.at(extended).slopes[:, constraints].T, slack_slopes])

    with suppress(_Finished):
        minimize(
            objective,
            np.append(start, first_slack),
            method="SLSQP",
            jac=gradient,
            bounds=[*zip(low, high, strict=True), (0, None)],
            constraints={"type": "ineq", "fun": clearances, "jac": jacobian},
            options={"ftol": _TOLERANCE, "maxiter": _MOST_ITERATIONS},
        )
    return evaluations.best


class DualBound(NamedTuple):
    """What one quadratic programme foretells of a problem's minimum."""

    value: float
    """The Lagrangian at its solution, which estimates the least merit from below."""
    step: Array
    """From the point of the linearisation to its solution."""
    multipliers: Array
    """The weight of each column of the linearisation in the Lagrangian: 1 for the objective, and then each λ."""


def dual_bound(at: Linearisation, over_high: Array, under_low: Array) -> DualBound:
    """Estimate a problem's minimum and its Lagrange multipliers from one linearisation, by duality.

    With the objective's slopes c, the constraints' values g and their slopes J, the quadratic programme is::

        the least c·d + h·|d|²/2 + r·|v|²/2   with g + J·d ≤ v

    Its dual is a problem of non-negative least squares in the multipliers, and the step follows from them::

        the least |c + Jᵀ·λ|² + |√(h/r)·λ − √(h·r)·g|²   with λ ≥ 0,        d = −(c + Jᵀ·λ)/h

    The variables' bounds are further constraints, whose values are ``over_high``, x − high, and ``under_low``, low − x.
    """
    from scipy.optimize import nnls

    gradient = at.slopes[:, 0]
    identity = np.eye(len(gradient))
    values = np.concatenate([at.values[1:], over_high, under_low])
    slopes = np.hstack([at.slopes[:, 1:], identity, -identity])
    matrix = np.vstack([slopes, np.sqrt(_CURVATURE / _QUADRATIC_PENALTY) * np.eye(len(values))])
    target = np.concatenate([-gradient, np.sqrt(_CURVATURE * _QUADRATIC_PENALTY) * values])
    multipliers = nnls(matrix, target, maxiter=ACTIVE_SET_STEPS * len(values))[0]
    step = -(gradient + matrix[: len(gradient)] @ multipliers) / _CURVATURE

    # Under the exact penalty the constraints' multipliers cannot add up to more than its weight.
    multipliers = multipliers[: len(at.values) - 1]
    weights = np.append(1, multipliers * PENALTY / max(multipliers.sum(), PENALTY))
    value = (at.values + step @ at.slopes) @ weights + _CURVATURE * step @ step / 2
    return DualBound(float(value), step, weights)
