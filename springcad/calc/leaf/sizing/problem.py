"""The continuous problem: the least ln(mass) of the corrected surrogate, within the table of constraints.

Costs are in ln(mass), so a difference of 0.01 is 1 % of the mass whatever the size of the spring.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.responses import ALLOWANCE, Constraint, Correction
from springcad.calc.leaf.sizing.rules import SizeBounds, rule_violations
from springcad.calc.leaf.sizing.sqp import FEASIBILITY_TOLERANCE, PENALTY, Linearisation, dual_bound, minimise
from springcad.calc.leaf.sizing.surrogate import Surrogate
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array, Indices

LAST_RESORT = 0.7
"""What a miss adds to the rank: about ln 2, so that such a spring comes after sound ones of twice its mass."""
RANK_DECIMALS = 4
"""The decimals to which ranks and bounds are compared, so that round-off does not choose between equals."""
_CURABLE_VIOLATION = 0.012
"""A violation by the surrogate that is within its own error, so that a trial may well find none."""
_CURABLE_DISCOUNT = 0.048
"""What is taken off the rank at that violation: 0.4 of its penalty.

At zero, leaf_tapered with one gauge is 2.3 % heavier.
"""
_BACK_OFF = 0.003
"""How far inside each limit's allowance the surrogate aims, so that the rounded spring usually passes.

At zero, the quicker examples and benchmark duties take over a quarter longer, and gain 0.8 % at most.
"""
_RULE_WEIGHT = 5.0
"""The weight of a rule's violation against a limit's. A spring that must miss something misses a limit, not a rule.

At 1, leaf_slipper is 0.6 % heavier.
"""
_NIP_COST = 0.004
"""The cost of a nip that bends a leaf to the allowable stress. Nip has no mass, and would else be made in vain.

At zero, benchmark duty 16 is 2 % heavier.
"""
_DIFFERENCE_STEP = 1e-4
"""The step of the forward differences, in scaled variables."""
_TIE_BREAK = 1e-5
"""The most by which constraints are set apart. Between equal ones, round-off would choose SLSQP's path."""
_SECTION_DECIMALS = 6
"""The decimals of a millimetre to which two sections must agree to be the same."""


@dataclass(frozen=True)
class Corrections:
    """What the last trial has taught the surrogate. The defaults leave it as linear theory has it."""

    of_constraints: dict[str, Correction] = field(default_factory=dict)
    """By the names of ``Problem.constraints``."""
    mass_factor: float = 1.0
    """The true mass over the surrogate's."""
    shortening: float | None = None
    """As ``Variables.shortening``, but measured."""
    rate_factors: tuple[float, float] = (1.0, 1.0)
    """The least and the greatest rate at which the frequencies are judged, over the nominal one."""

    def of(self, name: str) -> Correction:
        """Return the correction of one constraint."""
        return self.of_constraints.get(name, Correction())


@dataclass(frozen=True, eq=False)
class Optimum:
    """A solution of the continuous problem, with what the surrogate foretells of it."""

    variables: Variables
    vector: Array
    mass: float
    """In kg. The surrogate's includes the small cost of the nip."""
    violation: float
    """The greatest of any constraint, or zero."""

    @property
    def cost(self) -> float:
        """The exact penalty function: ln(mass), and the penalty on the violation."""
        return float(np.log(self.mass)) + PENALTY * self.violation

    @property
    def rank(self) -> float:
        """The cost by which solutions are ordered: less for a near miss, which a trial may cure.

        A violation of the whole ``ALLOWANCE`` fails a check, and from there on the solution is a last resort.
        """
        violations = (0, _CURABLE_VIOLATION, ALLOWANCE)
        additions = (0, -_CURABLE_DISCOUNT, LAST_RESORT)
        return round(self.cost + float(np.interp(self.violation, violations, additions)), RANK_DECIMALS)

    @property
    def section_key(self) -> tuple[float, ...]:
        """What tells one section from another: the numbers of leaves, the width and the thicknesses."""
        section = self.vector[: self.variables.section_length]
        return *self.variables.counts, *section.round(_SECTION_DECIMALS).tolist()


class BendersCut(NamedTuple):
    """What one linearisation foretells of a section, and of the sections about it."""

    cost: float
    """The least that this section can have, whatever its lengths, nips and gaps."""
    slopes: Array
    """Of that least cost, against the logarithms of the width and of each thickness."""
    vector: Array
    """A step towards the spring that has that cost."""


@dataclass(frozen=True)
class Problem:
    """One duty's constraints, with the bounds on its size and the corrections that hold for now."""

    duty: LeafDuty
    constraints: dict[str, Constraint]
    size_bounds: SizeBounds
    corrections: Corrections = field(default_factory=Corrections)

    def without_offsets(self) -> Self:
        """Return the problem without the errors of single leaves, which carry over to other sections only in part."""
        factors = {name: Correction(own.factor) for name, own in self.corrections.of_constraints.items()}
        return replace(self, corrections=replace(self.corrections, of_constraints=factors))

    def _limit_violations(self, surrogate: Surrogate) -> Array:
        """Return the corrected surrogate's violations of the limits, with a row for each spring."""
        corrections = self.corrections
        blocks = [
            constraint.violations(constraint.corrected(surrogate, corrections.of(name)), corrections.rate_factors)
            for name, constraint in self.constraints.items()
            if name in corrections.of_constraints or not constraint.needs_trial
        ]
        return np.hstack(blocks)

    def _linearise(
        self, variables: Variables, vector: Array, free: Indices, margins: Array | float = 0.0
    ) -> tuple[Linearisation, Optimum]:
        """Evaluate the cost and the violations at ``vector``, with their slopes against the scaled ``free`` variables.

        The surrogate solves the spring and all of its forward differences at once.
        """
        directions = np.vstack([np.zeros_like(vector), np.diag(variables.scale)[free]])
        vectors = vector + _DIFFERENCE_STEP * directions
        surrogate = Surrogate(variables, vectors, self.corrections.shortening)

        nip = variables.values(vectors / variables.scale).nip.sum(axis=1, keepdims=True)
        cost = np.log(surrogate.mass * self.corrections.mass_factor) + _NIP_COST * nip
        limits = self._limit_violations(surrogate) + _BACK_OFF
        rules = _RULE_WEIGHT * rule_violations(surrogate, self.size_bounds)

        functions = np.hstack([cost, limits + margins, rules])
        tie_breaks = _TIE_BREAK * np.sin(range(functions.shape[1])) ** 2  # No two are equal, and the cost's is zero.
        linearisation = Linearisation(functions[0] - tie_breaks, (functions[1:] - functions[0]) / _DIFFERENCE_STEP)

        # One slack serves all constraints, so a margin that cannot be kept spills into the rules. That is no miss.
        violation = max(
            limits[0].max() - FEASIBILITY_TOLERANCE, rules[0].max() - FEASIBILITY_TOLERANCE - np.max(margins), 0.0
        )
        return linearisation, Optimum(variables, vectors[0], float(np.exp(cost[0, 0])), violation)

    def _solve(
        self, variables: Variables, start: Array, free: Indices, proximal_weight: float, margins: Array | float
    ) -> Optimum:
        """Minimise the cost over the ``free`` variables."""
        vector = np.clip(start, variables.low, variables.high)
        scale = variables.scale[free]
        first = vector[free] / scale

        def evaluate(point: Array) -> tuple[Linearisation, Optimum]:
            """Linearise at a point of the scaled variables, and add the proximal term."""
            vector[free] = point * scale
            linearisation, optimum = self._linearise(variables, vector, free, margins)
            linearisation.values[0] += proximal_weight * np.sum((point - first) ** 2)
            linearisation.slopes[:, 0] += proximal_weight * 2 * (point - first)
            return linearisation, optimum

        return minimise(evaluate, first, variables.low[free] / scale, variables.high[free] / scale)

    def solve_relaxed(self, variables: Variables, start: Array) -> Optimum:
        """Solve the continuous relaxation, in which the width and the thicknesses need not come from stock."""
        return self._solve(variables, start, variables.open_indices, proximal_weight=0.0, margins=0.0)

    def solve_section(
        self, variables: Variables, start: Array, proximal_weight: float = 0.0, margins: Array | float = 0.0
    ) -> Optimum:
        """Return the lightest spring that has the section of ``start``.

        ``proximal_weight`` is the cost of the square of a scaled step from ``start``. ``margins`` tighten the limits.
        """
        return self._solve(variables, start, variables.open_beyond_section, proximal_weight, margins)

    def cut(self, variables: Variables, vector: Array) -> BendersCut:
        """Bound the least cost of the section of ``vector``, for the price of one linearisation.

        The slopes of that least cost against the section's sizes are those of the Lagrangian, by the envelope theorem.
        """
        free = variables.open_indices
        inner = variables.open_beyond_section
        linearisation, _ = self._linearise(variables, vector, free)
        with_section_held = Linearisation(linearisation.values, linearisation.slopes[len(free) - len(inner) :])
        over_high = ((vector - variables.high) / variables.scale)[inner]
        under_low = ((variables.low - vector) / variables.scale)[inner]
        bound = dual_bound(with_section_held, over_high, under_low)

        slopes = np.zeros(len(vector))
        slopes[free] = linearisation.slopes @ bound.multipliers * (vector / variables.scale)[free]
        stepped = vector.copy()
        stepped[inner] += bound.step * variables.scale[inner]
        stepped = np.clip(stepped, variables.low, variables.high)
        return BendersCut(bound.value, slopes[: variables.section_length], stepped)
