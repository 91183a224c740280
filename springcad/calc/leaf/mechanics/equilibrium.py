"""Large deflection: the contact problem is solved again on its own result until the shape stands still.

Anderson's mixing of the last few iterates (Walker and Ni 2011, doi 10.1137/10078356X) supplies the stiffness that
the turning forces add or take away.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from springcad.calc.leaf.mechanics.contact import Response, solve_contact
from springcad.calc.leaf.mechanics.grid import DeformedState, Grid
from springcad.calc.leaf.mechanics.restraints import Neighbours, Restraints
from springcad.calc.numerics import ROUND_OFF, Array

# These steer the solution only, and are our own choice. Sizes are those of the weighted unknowns, in about mm.
_TOLERANCE = 2e-6  # the last change over the size of the deformation
_ITERATIONS, _PATIENCE = 40, 8  # in all, and within which the change must halve
_MEMORY = 6  # earlier iterates in the mixing
_RIDGE = 1e-8  # keeps the mixing's normal equations regular
_TINY = 1e-300  # keeps a step of zero from dividing by zero
_WILDEST_TURN = 2.0  # radians; an iterate that turns a leaf further has lost its way
_OVERLAP, _OVERLAP_GROWTH = 1e-10, 1e-8  # allowed between leaves, over the arm: unbent, and for each unit of size
_LEAVES_A_STRIDE, _WIDEST_STRIDE = 7, 3  # a deep pack has fewer contacts than nodes, so the work grows only linearly


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The spring at rest under one load."""

    unknowns: Array
    """The bending of every element, then the seat's pitch, x and y."""
    state: DeformedState
    forces: Array
    carried: Array


class Beams:
    """Finds the equilibria of one grid."""

    def __init__(self, grid: Grid) -> None:
        stride = min(len(grid.pack.leaves) / _LEAVES_A_STRIDE, _WIDEST_STRIDE)
        crowding = grid.distances.shape[1] / grid.elements * stride
        self.grid, self.neighbours = grid, Neighbours(grid, max(round(crowding), 1))
        self.iterations = 0
        self._size = float(grid.distances.max())
        stiffness = np.broadcast_to(grid.lengths / grid.flexibility, (2, *grid.lengths.shape)).ravel()
        self._weights = np.r_[self._size * np.sqrt(stiffness / stiffness.sum()), 1, 1 / self._size, 1 / self._size]

    @property
    def loose(self) -> Array:
        """The unknowns of leaves that nothing has bent."""
        return np.zeros(len(self._weights))

    def state(self, unknowns: Array) -> DeformedState:
        pitch, x, y = unknowns[-3:]
        return DeformedState(self.grid, unknowns[:-3].reshape(2, *self.grid.lengths.shape), complex(x, y), pitch)

    def respond(
        self, state: DeformedState, rows: Restraints, load: float, touching: np.ndarray, scale: float
    ) -> Response | None:
        """One linear step from a shape of that ``scale``, under the mounting's ``rows``. None if the contacts fail."""
        self.iterations += 1
        overlap = self._size * (_OVERLAP + _OVERLAP_GROWTH * scale)
        try:
            return solve_contact(state, self.neighbours.restraints(state) + rows, load, touching, overlap)
        except np.linalg.LinAlgError:
            return None

    def scale(self, unknowns: Array) -> float:
        return float(np.linalg.norm(unknowns * self._weights))

    def solve_equilibrium(
        self, mounting: Callable[[DeformedState], Restraints], load: float, unknowns: Array, touching: np.ndarray
    ) -> Equilibrium | None:
        """From a guess at the shape and the contacts. None if the iteration finds no rest."""
        results: list[Array] = []
        changes: list[Array] = []
        sizes: list[float] = []
        for _ in range(_ITERATIONS):
            state = self.state(unknowns)
            if not np.abs(state.headings).max() < _WILDEST_TURN:
                return None
            scale = self.scale(unknowns)
            if (response := self.respond(state, mounting(state), load, touching, scale)) is None:
                return None
            touching = response.forces > 0
            result = np.concatenate([response.bending.ravel(), unknowns[-3:] + response.displacement])
            change = (result - unknowns) * self._weights
            if (size := float(np.linalg.norm(change))) < _TOLERANCE * scale + ROUND_OFF:
                return Equilibrium(result, self.state(result), response.forces, response.carried)
            sizes.append(size)
            if min(sizes[-_PATIENCE:]) > min(sizes[:-_PATIENCE], default=np.inf) / 2:
                return None
            results, changes = [*results[-_MEMORY:], result], [*changes[-_MEMORY:], change]
            unknowns = _mixed(np.array(results), np.array(changes))
        return None


def _mixed(results: Array, changes: Array) -> Array:
    """The blend of the results whose blend of changes is least."""
    steps = changes[:-1] - changes[-1]
    sizes = np.linalg.norm(steps, axis=1) + _TINY
    steps /= sizes[:, None]
    shares = np.linalg.solve(steps @ steps.T + _RIDGE * np.eye(len(steps)), -steps @ changes[-1]) / sizes
    return results[-1] + shares @ (results[:-1] - results[-1])
