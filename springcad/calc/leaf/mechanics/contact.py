"""Frictionless contact, linearised about one shape: the forces of least complementary energy that only push.

The forces λ minimise ½·λᵀCλ + g₀ᵀλ, where C is the leaves' flexibility matrix and g₀ are the gaps with no force. The
seat must be in balance, and no contact may pull. At the minimum, Signorini's conditions hold: each contact has
either a force or a gap, and neither is negative.

That quadratic program is solved by Lawson and Hanson's active-set method (Solving Least Squares Problems, 1974,
chapter 23). It first takes many contacts in and out at once, which is fast. Should that ever fail to lower the
energy, it goes on one contact at a time, which lowers it at every step and so must end.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv

from springcad.calc.leaf.mechanics.grid import DeformedState
from springcad.calc.leaf.mechanics.restraints import Restraints
from springcad.calc.numerics import Array, Indices

_BASE_SOLUTIONS = 60
"""Linear solutions allowed for any pack. A shape far from rest can take thousands, and is given up. Our own choice."""

_SOLUTIONS_PER_LEAF = 6
"""Further linear solutions allowed for each leaf. A sound shape takes about one a leaf. Our own choice."""

_SEAT_FREEDOMS = 3
"""The seat's pitch and its shifts along x and y. They are the last unknowns of the equations."""


class Response(NamedTuple):
    """The solution of one linearised contact problem."""

    forces: Array
    """The force of each row of the restraints."""
    carried: Array
    """The load vector that each element carries."""
    bending: Array
    """The elastic curvature that those cause, at both ends of each element."""
    displacement: Array
    """The change in the seat's pitch, x and y."""
    gaps: Array
    """The gap that is left at each row; negative for an overlap."""


class _MatrixTerms(NamedTuple):
    """A sparse symmetric matrix. Each term is added both to (first, second) and to (second, first)."""

    first: Indices
    second: Indices
    terms: Array


class _BandedSystem(NamedTuple):
    """Symmetric linear equations. Each term is added both to (first, second) and to (second, first).

    A leaf touches only its neighbours. So in ``order``, which runs up the front arms, through the seat and down the
    rear arms, the matrix is a band, and the work grows only in proportion to the number of leaves.
    """

    first: Indices
    second: Indices
    terms: Array
    right_side: Array
    order: Indices

    def energy(self, solution: Array) -> float:
        """The complementary energy ½·xᵀAx − bᵀx of a solution x, in N·mm."""
        return float(self.terms @ (solution[self.first] * solution[self.second]) - self.right_side @ solution)

    def solve(self, kept: np.ndarray) -> Array:
        """Solve by banded LU decomposition, with the unknowns that are not ``kept`` held at zero."""
        order = self.order[kept[self.order]]
        places = np.zeros(len(kept), dtype=int)
        places[order] = np.arange(len(order))
        used = kept[self.first] & kept[self.second]
        first = places[self.first[used]]
        second = places[self.second[used]]
        terms = self.terms[used]

        # LAPACK keeps the term (i, j) of a band of half width w in row 2w + i − j of column j, among 3w + 1 rows.
        half_width = int(np.abs(first - second).max())
        height = 3 * half_width + 1
        cells = np.concatenate([second * height + first - second, first * height + second - first]) + 2 * half_width
        band = np.bincount(cells, np.concatenate([terms, terms]), height * len(order)).reshape(-1, height).T

        solution = np.zeros(len(kept))
        *_, solution[order], singular = dgbsv(half_width, half_width, band, self.right_side[order], overwrite_ab=True)
        if singular:
            raise np.linalg.LinAlgError("the mounting does not hold the seat")
        return solution


class _ContactProgram:
    """The quadratic program: minimise ½·λᵀCλ + g₀ᵀλ with the seat in balance. The last force is the load."""

    def __init__(self, state: DeformedState, rows: Restraints, load: float) -> None:
        self.state = state
        self.rows = rows
        self.load = load
        self.on_seat = rows.load_vectors.sum(axis=1)
        self.unloaded_gaps = rows.gaps - self._opening(state.bending)

    def _opening(self, bending: Array) -> Array:
        """How far the curvature ``bending`` opens the gap of each row, to first order."""
        displacements = self.state.displacements(bending)[:, self.rows.nodes]
        return (displacements * self.rows.load_vectors).sum(axis=(0, 1))

    def _compliances(self, rows: Indices) -> _MatrixTerms:
        """The flexibility matrix C of these rows, by the unit-load theorem.

        Two load vectors interact only if they act on the same half leaf, through the length that is inboard of both.
        """
        # Sort the load vectors by node, so that those of one half leaf lie together, from the clamp outwards.
        nodes = self.rows.nodes[:, rows].ravel()
        order = np.argsort(nodes, kind="stable")
        nodes = nodes[order]
        load_vectors = self.rows.load_vectors[:, :, rows].reshape(3, -1)[:, order]
        row_of = order % len(rows)

        # Pair each load vector with itself and with every one further out on its half leaf.
        half_leaves = nodes // self.state.points.shape[1]
        places = np.arange(len(nodes))
        pair_counts = np.searchsorted(half_leaves, half_leaves, side="right") - places
        first_pairs = pair_counts.cumsum() - pair_counts
        inner = np.repeat(places, pair_counts)
        outer = inner + np.arange(len(inner)) - np.repeat(first_pairs, pair_counts)

        # A term is the work of the outer load vector on the displacement that the inner one causes.
        displacements = (self.state.compliance[:, :, nodes] * load_vectors).sum(axis=1)
        terms = (displacements[:, inner] * load_vectors[:, outer]).sum(axis=0)
        # A term of the diagonal is its own mirror image, and so is halved.
        return _MatrixTerms(row_of[inner], row_of[outer], np.where(inner == outer, 0.5, 1.0) * terms)

    def system(self, active: Indices) -> _BandedSystem:
        """The equations that close the gaps of the ``active`` rows and, in the last three places, balance the seat."""
        count = len(active)
        grid = self.state.grid
        first, second, terms = self._compliances(np.append(active, -1))

        # The load is known, so its terms move to the right side.
        of_load = np.maximum(first, second) == count
        opening_by_load = np.bincount(np.minimum(first, second)[of_load], terms[of_load], count + 1)[:count]
        gaps = self.unloaded_gaps[active] + self.load * opening_by_load
        right_side = -np.concatenate([gaps, self.load * self.on_seat[:, -1]])

        # Each row's place in the band: its depth in the stack, negative at the front. The seat's is zero.
        half_leaves = self.rows.nodes[0, active] // self.state.points.shape[1]
        depths = grid.signs[half_leaves, 0] * (half_leaves % len(grid.pack.leaves) + 1)
        order = np.argsort(np.append(depths, (0,) * _SEAT_FREEDOMS), kind="stable")

        # Three kinds of term: the leaves' flexibility, each contact's own, and the rows' forces on the seat.
        diagonal = np.arange(count)
        freedom, row = np.nonzero(self.on_seat[:, active])
        return _BandedSystem(
            first=np.concatenate([first[~of_load], diagonal, count + freedom]),
            second=np.concatenate([second[~of_load], diagonal, row]),
            terms=np.concatenate([terms[~of_load], self.rows.softness[active] / 2, self.on_seat[freedom, active[row]]]),
            right_side=right_side,
            order=order,
        )

    def respond(self, active: Indices, solution: Array) -> Response:
        """Work out the bending and the gaps that follow from a solution for the ``active`` rows."""
        seat_displacement = solution[-_SEAT_FREEDOMS:]
        forces = np.zeros(len(self.unloaded_gaps))
        forces[active] = solution[:-_SEAT_FREEDOMS]
        forces[-1] = self.load
        loaded_rows = np.append(active, -1)
        applied = (self.rows.load_vectors[:, :, loaded_rows] * forces[loaded_rows]).reshape(3, -1)
        carried = self.state.carried(self.rows.nodes[:, loaded_rows].ravel(), applied)
        bending = self.state.moments(carried) * self.state.flexibility
        gaps = (
            self.unloaded_gaps + self._opening(bending) + seat_displacement @ self.on_seat + self.rows.softness * forces
        )
        return Response(forces, carried, bending, seat_displacement, gaps)


def _solve_without_tension(
    system: _BandedSystem, pushes_only: np.ndarray, start: Array | None, budget: Iterator[int]
) -> Array:
    """Solve the equations, and release contacts that pull until none does. This is the method's inner loop.

    With no ``start``, all that pull are released at once. From a feasible ``start``, the forces move towards the
    solution only until the first of them reaches zero, and that contact is released. Each solution takes one item of
    the ``budget``.
    """
    kept = np.ones(len(pushes_only), dtype=bool)
    for _ in budget:
        solution = system.solve(kept)
        pulling = np.flatnonzero(pushes_only & (solution < 0))
        if not len(pulling):
            return solution
        if start is not None:
            shares = start[pulling] / (start[pulling] - solution[pulling])
            start = start + shares.min() * (solution - start)
            pulling = pulling[shares <= shares.min()]
        kept[pulling] = False
    raise np.linalg.LinAlgError("the contacts do not converge")


def _deepest_overlaps(overlaps: Array, tolerance: float) -> np.ndarray:
    """Mark the rows whose overlap exceeds ``tolerance`` and is at least as deep as both its neighbours'."""
    padded = np.concatenate([[0], overlaps, [0]])
    return (overlaps > tolerance) & (overlaps >= np.maximum(padded[:-2], padded[2:]))


def solve_contact(
    state: DeformedState, rows: Restraints, load: float, touching: np.ndarray, tolerance: float
) -> Response:
    """Find the contact forces under ``load``, linearised about the shape ``state``. This is the method's outer loop.

    ``touching`` guesses which of the first rows are in contact. No overlap that is left exceeds ``tolerance``, in mm.
    Raises ``LinAlgError`` if the seat is not held or the contacts do not converge.
    """
    program = _ContactProgram(state, rows, load)
    is_active = ~rows.pushes_only
    is_active[: len(touching)] |= touching
    budget = iter(range(_BASE_SOLUTIONS + _SOLUTIONS_PER_LEAF * len(state.grid.pack.leaves)))
    best: Response | None = None
    least_energy = np.inf
    one_at_a_time = False
    while True:
        active = np.flatnonzero(is_active[:-1])
        system = program.system(active)
        start = np.concatenate([best.forces[active], best.displacement]) if best and one_at_a_time else None
        pushes_only = np.append(rows.pushes_only[active], [False] * _SEAT_FREEDOMS)
        solution = _solve_without_tension(system, pushes_only, start, budget)
        energy = system.energy(solution)
        if best is None or energy < least_energy:
            best = program.respond(active, solution)
            least_energy = energy
        elif one_at_a_time:
            return best  # What is left to gain is below round-off.
        else:
            one_at_a_time = True
        is_active = (best.forces != 0) | ~rows.pushes_only
        entering = _deepest_overlaps(np.where(is_active, 0, -best.gaps), tolerance)
        if not entering.any():
            return best
        is_active |= entering
