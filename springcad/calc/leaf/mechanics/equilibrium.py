"""Large deflection by fixed-point iteration: the contact problem is solved again on its own result until the shape
stands still.

Anderson acceleration (Walker and Ni 2011, doi 10.1137/10078356X) mixes the last few iterates. That supplies the
geometric stiffness, which the forces add or take away as they turn and which the linearised problem leaves out.

The constants steer the solution only, and are our own choice.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from springcad.calc.leaf.mechanics.contact import Response, solve_contact
from springcad.calc.leaf.mechanics.grid import DeformedState, Grid
from springcad.calc.leaf.mechanics.restraints import Neighbours, Restraints
from springcad.calc.numerics import ROUND_OFF, Array

_TOLERANCE = 2e-6
"""The iteration has converged when its residual is this share of the size of the deformation."""

_MAX_ITERATIONS = 40
"""Iterations after which the search for one equilibrium is given up."""

_STALL_ITERATIONS = 8
"""Iterations within which the residual must halve. Otherwise the iteration has stalled, and is given up early."""

_ANDERSON_DEPTH = 6
"""Earlier iterates that Anderson acceleration mixes with the latest."""

_RIDGE = 1e-8
"""Added to the diagonal of the mixing's normal equations, to keep them regular (Tikhonov regularisation)."""

_TINY = 1e-300
"""Added to a step's length, to keep a step of zero from dividing by zero."""

_MAX_HEADING = 2.0
"""In radians. An iterate that turns a leaf further from level than this has diverged."""

_OVERLAP = 1e-10
"""The overlap allowed between unbent leaves, as a share of the longest arm, so that round-off makes no contact."""

_OVERLAP_GROWTH = 1e-8
"""What that share grows by for each unit of the size of the deformation, as the round-off does."""

_LEAVES_PER_STRIDE = 7
"""For each this many leaves, the possible contacts lie one node further apart, so that the work grows only linearly."""

_WIDEST_STRIDE = 3
"""The most that a pack's depth spreads its possible contacts, in nodes of the nominal grid."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The spring at rest under one load."""

    unknowns: Array
    """The bending of every element, then the seat's pitch, x and y."""
    state: DeformedState
    forces: Array
    """The force of each row: the contacts between leaves first, then the mounting's, and last the load."""
    carried: Array
    """The load vector that each element carries."""


class Beams:
    """The solver that finds the equilibria of one grid, and counts its iterations."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.iterations = 0
        stride = min(len(grid.pack.leaves) / _LEAVES_PER_STRIDE, _WIDEST_STRIDE)
        stride_in_nodes = grid.distances.shape[1] / grid.elements * stride
        self.neighbours = Neighbours(grid, max(round(stride_in_nodes), 1))

        # The weights make the unknowns comparable. A curvature counts by its element's share of the stiffness.
        self._longest_arm = float(grid.distances.max())
        stiffness = np.broadcast_to(grid.lengths / grid.flexibility, (2, *grid.lengths.shape)).ravel()
        curvature_weights = self._longest_arm * np.sqrt(stiffness / stiffness.sum())
        self._weights = np.r_[curvature_weights, 1, 1 / self._longest_arm, 1 / self._longest_arm]

    @property
    def loose(self) -> Array:
        """The unknowns of leaves that nothing has bent."""
        return np.zeros(len(self._weights))

    def state(self, unknowns: Array) -> DeformedState:
        """The shape that a vector of unknowns describes."""
        pitch, x, y = unknowns[-3:]
        return DeformedState(self.grid, unknowns[:-3].reshape(2, *self.grid.lengths.shape), complex(x, y), pitch)

    def respond(
        self, state: DeformedState, rows: Restraints, load: float, touching: np.ndarray, scale: float
    ) -> Response | None:
        """Solve the contact problem once, linearised about ``state``. None if the contacts do not converge.

        ``rows`` are the mounting's, ``touching`` guesses the contacts, and ``scale`` is the size of the deformation.
        """
        self.iterations += 1
        overlap = self._longest_arm * (_OVERLAP + _OVERLAP_GROWTH * scale)
        try:
            return solve_contact(state, self.neighbours.restraints(state) + rows, load, touching, overlap)
        except np.linalg.LinAlgError:
            return None

    def scale(self, unknowns: Array) -> float:
        """The size of a deformation: the weighted norm of its unknowns."""
        return float(np.linalg.norm(unknowns * self._weights))

    def solve_equilibrium(
        self, mounting: Callable[[DeformedState], Restraints], load: float, unknowns: Array, touching: np.ndarray
    ) -> Equilibrium | None:
        """Iterate to the equilibrium under ``load``, from a guess at the shape and the contacts.

        Returns None if the iteration diverges or stalls.
        """
        results: list[Array] = []
        residuals: list[Array] = []
        residual_norms: list[float] = []
        for _ in range(_MAX_ITERATIONS):
            state = self.state(unknowns)
            if not np.abs(state.headings).max() < _MAX_HEADING:
                return None
            scale = self.scale(unknowns)
            response = self.respond(state, mounting(state), load, touching, scale)
            if response is None:
                return None
            touching = response.forces > 0
            result = np.concatenate([response.bending.ravel(), unknowns[-3:] + response.displacement])
            residual = (result - unknowns) * self._weights
            residual_norms.append(float(np.linalg.norm(residual)))
            if residual_norms[-1] < _TOLERANCE * scale + ROUND_OFF:
                return Equilibrium(result, self.state(result), response.forces, response.carried)
            if _has_stalled(residual_norms):
                return None
            results = [*results[-_ANDERSON_DEPTH:], result]
            residuals = [*residuals[-_ANDERSON_DEPTH:], residual]
            unknowns = _anderson_mix(np.array(results), np.array(residuals))
        return None


def _has_stalled(residual_norms: list[float]) -> bool:
    """Whether the latest iterations have failed to halve the least residual before them."""
    latest = min(residual_norms[-_STALL_ITERATIONS:])
    earlier = min(residual_norms[:-_STALL_ITERATIONS], default=np.inf)
    return latest > earlier / 2


def _anderson_mix(results: Array, residuals: Array) -> Array:
    """The next iterate: the mix of the results whose mix of residuals is least, by least squares."""
    differences = residuals[:-1] - residuals[-1]
    norms = np.linalg.norm(differences, axis=1) + _TINY
    differences /= norms[:, None]
    normal_matrix = differences @ differences.T + _RIDGE * np.eye(len(differences))
    shares = np.linalg.solve(normal_matrix, -differences @ residuals[-1]) / norms
    return results[-1] + shares @ (results[:-1] - results[-1])
