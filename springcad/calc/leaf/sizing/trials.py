"""A trial: one spring made and analysed with the nonlinear mechanics, which has the last word.

It gives the true violations, and the corrections that make the surrogate agree with it. It builds no report.
"""

from dataclasses import dataclass, replace

import numpy as np

from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.checks import checks_of
from springcad.calc.leaf.duty import LeafCandidate
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.sizing.candidates import candidate_of, rounded
from springcad.calc.leaf.sizing.constraints import shared_limits
from springcad.calc.leaf.sizing.problem import LAST_RESORT, Corrections, Optimum, Problem
from springcad.calc.leaf.sizing.refusal import rejecting_candidate_on
from springcad.calc.leaf.sizing.responses import ALLOWANCE, Analysis
from springcad.calc.leaf.sizing.surrogate import Surrogate
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array
from springcad.calc.verdict import judge
from springcad.errors import InfeasibleError, SpecError

_LEAST_SLIP = 1.0
"""The least that a slipper's bearing is taken to move inwards, in mm, so that its radius always has an effect."""


@dataclass(frozen=True, eq=False)
class Trial(Optimum):
    """A spring that has been analysed. Its vector is rounded, and its mass and its violation are the true ones."""

    candidate: LeafCandidate
    assessment: LeafAssessment
    violations: Array
    """Of each limit, laid out as the surrogate's. Zero where it is met with its allowance."""
    problem: Problem
    """The problem, corrected to agree with this trial."""
    surrogate_travel: float
    """The travel as ``SizeBounds`` measures it, in mm."""

    @property
    def rank(self) -> float:
        """The cost by which trials are ordered. No doubt is left, so any that lacks its allowance is a last resort."""
        return self.cost + (LAST_RESORT if self.violation else 0.0)

    @property
    def misses_a_limit(self) -> bool:
        """Whether it lacks more than its allowance, and so fails a check."""
        return self.violation > ALLOWANCE


def _measured_shortening(variables: Variables, vector: Array, mechanics: LeafMechanics) -> float | None:
    """Return the share of the rear arm that a curved slipper has taken at the greatest load, per mm of its radius."""
    duty = variables.duty
    if not mechanics.pack.slipper or duty.geometry.has_flat_slipper:
        return None
    shapes = (mechanics.shape(load) for load in (0.0, duty.load.max))
    unloaded_arm, loaded_arm = (abs(shape.bearings[0] - shape.seat) for shape in shapes)
    radius = float(variables.values(vector).slipper_radius[0])
    return max(unloaded_arm - loaded_arm, _LEAST_SLIP) / (float(duty.free_arms[-1]) * radius)


def run_trial(problem: Problem, proposal: Optimum) -> Trial:
    """Round a proposal, make it and analyse it. Raises ``UnworkableCandidateError`` if that cannot be done."""
    duty = problem.duty
    variables = proposal.variables
    vector = rounded(variables, proposal.vector)

    with rejecting_candidate_on(SpecError, InfeasibleError):
        candidate, mechanics = mount(duty, candidate_of(variables, vector))
        assessment = LeafAssessment(duty, mechanics)
        checks = checks_of(assessment)  # These make the packs at the corners of the tolerances.

    # Every pack is made now. From here on a SpecError is a fault of the spec, which no other candidate would cure.
    with rejecting_candidate_on(InfeasibleError):
        checks += judge(shared_limits(duty), assessment)
        shortening = _measured_shortening(variables, vector, mechanics)
        surrogate = Surrogate(variables, vector[None], shortening)
        analysis = Analysis(mechanics, {check.name: check for check in checks}, assessment.rate_factors, surrogate)
        calibrations = {name: constraint.calibrate(analysis) for name, constraint in problem.constraints.items()}

    mass = mechanics.pack.mass(duty.steel.density)
    corrections = Corrections(
        of_constraints={name: calibration.correction for name, calibration in calibrations.items()},
        mass_factor=mass / surrogate.mass.item(),
        shortening=shortening,
        rate_factors=assessment.rate_factors,
    )
    blocks = [
        constraint.violations(calibrations[name].true_value, assessment.rate_factors)
        for name, constraint in problem.constraints.items()
    ]
    violations = np.concatenate(blocks).clip(0)
    return Trial(
        variables=variables,
        vector=vector,
        mass=float(mass),
        violation=float(violations.max()),
        candidate=candidate,
        assessment=assessment,
        violations=violations,
        problem=replace(problem, corrections=corrections),
        surrogate_travel=surrogate.travel.item(),
    )
