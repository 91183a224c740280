"""The linear model of a pack: flat Euler-Bernoulli cantilevers that touch at their tips, without friction.

It is the quick estimate that stands beside the nonlinear mechanics. Making proportions the camber and the mounting by
it, and sizing builds its surrogate on it. It holds for deflections that are small beside the arms, and nothing that is
reported comes from it.

This is the force method of structural analysis. The unit-load method gives each leaf's flexibility, and the forces
between the leaves are the redundants, which follow from the condition that leaves in contact travel together.

Arrays run over springs by sides by leaves, so that many springs are solved at once. In mm, N and MPa.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array


class Stacking:
    """Which leaf bears on which. The main pack and its stages are one stack, and a helper is a second.

    Each attribute but ``stages`` has an entry for each leaf, from the top.
    """

    def __init__(self, counts: ArrayLike, has_helper: bool) -> None:
        """``counts`` are the numbers of leaves in the main pack, in each stage, and last in the helper."""
        counts = np.asarray(counts)
        self.stages = len(counts) - (2 if has_helper else 1)
        """The number of stages under the main pack."""
        self.group = np.repeat(range(len(counts)), counts)
        """0 in the main pack, n in the n-th stage, and one more in the helper."""
        self.in_helper = self.group > self.stages
        """Whether a leaf belongs to the helper."""
        self.is_first = np.diff(self.group, prepend=-1) > 0
        """Whether a leaf is the first of its group."""
        self.is_top = self.is_first & (self.in_helper | (self.group == 0))
        """Whether a leaf is the top one of its stack, and so takes the load directly."""

    def of_next(self, own: Array) -> Array:
        """Give each leaf the value of the leaf that it bears on, or zero if it is the last of its stack."""
        found = np.zeros_like(own)
        found[..., :-1] = own[..., 1:] * ~self.is_top[1:]
        return found

    def end_shares(self, main_shares: Array) -> Array:
        """Return the force on each arm's end for a unit load on its stack. A helper's two pads take half each."""
        return np.where(self.in_helper, 0.5, main_shares[..., None])


def unit_moments(contacts: Array, stations: Array) -> Array:
    """Return the bending moment at each station from a unit force at each contact, by contacts by stations.

    Both are distances from the clamp's edge. The first half of a leaf's contacts are with the leaf above, which
    presses it down, and the second half with the leaf below, which holds it up.
    """
    moments = np.maximum(contacts[..., None] - stations[..., None, :], 0)
    moments[..., contacts.shape[-1] // 2 :, :] *= -1
    return moments


def leaf_flexibility(moments: Array, lengths: Array, elastic_modulus: float, width: Array, thickness: Array) -> Array:
    """Return each leaf's flexibility matrix in mm/N, by the unit-load method: f_ij = ∫ m_i·m_j/(E·I) dx.

    ``moments`` are the ``unit_moments`` m at the points of a quadrature, and ``lengths`` are its weights. The ``width``
    b and the ``thickness`` t at those points give I = b·t³/12.
    """
    bending = 12 * lengths / (elastic_modulus * width * thickness**3)
    return (moments * bending[..., None, :]) @ moments.swapaxes(-1, -2)


def pack_flexibility(of_leaves: Array) -> Array:
    """Assemble the matrix that gives the opening of every contact from the forces at all of them.

    A leaf's contacts below are the next leaf's contacts above, so the leaves' matrices overlap by half.
    """
    *springs, leaves, size, _ = of_leaves.shape
    per_face = size // 2
    contacts = (leaves + 1) * per_face
    matrix = np.zeros((*springs, contacts, contacts))
    for leaf in range(leaves):
        own = slice(leaf * per_face, leaf * per_face + size)
        matrix[..., own, own] += of_leaves[..., leaf, :, :]
    return matrix[..., :-per_face, :-per_face]  # Nothing lies under the last leaf.


class TipContact(NamedTuple):
    """The solution for leaves that touch at their tips alone. A force is the one that presses on a leaf's tip."""

    nip_forces: Array
    """From drawing the leaves together, with no load."""
    unit_forces: Array
    """From a unit force on each top leaf's end. The first axis counts the stages that are engaged: none, one, ..."""
    unit_travels: Array
    """Laid out as ``unit_forces``. At a top leaf it is the travel of its end under that force, in mm/N."""


def solve_tip_contact(stacking: Stacking, flexibility: Array, overlaps: Array) -> TipContact:
    """Solve for the forces at the tips, from each leaf's 2 by 2 ``flexibility`` at its own tip and at the next one.

    ``overlaps`` are the distances by which nip would carry each tip into the leaf above.
    """
    matrix = pack_flexibility(flexibility)
    is_engaged = (stacking.group <= np.arange(stacking.stages + 1)[:, None]) | stacking.in_helper
    touches = np.vstack([~stacking.is_first, is_engaged & ~stacking.is_top])

    # A tip that touches has an equation of compatibility. At any other the force is known: 1 on a top leaf, or else 0.
    equations = np.where(touches[:, None, None, :, None], matrix, np.eye(len(stacking.group)))
    known = np.zeros((len(touches), *overlaps.shape))
    known[0] = overlaps
    known[1:] = stacking.is_top
    forces = np.linalg.solve(equations, known[..., None]).astype(float, copy=False)
    travels = matrix @ forces
    return TipContact(forces[0, ..., 0], forces[1:, ..., 0], travels[1:, ..., 0])


class StackRates(NamedTuple):
    """The rates of a spring's stacks, in N/mm."""

    main: Array
    """Of the main pack with no stage engaged, with one, and so on: by stages engaged by springs."""
    helper: Array
    """By springs, in one column, or in none if there is no helper."""


def stack_rates(stacking: Stacking, contact: TipContact, shares: Array, arms: int) -> StackRates:
    """Return k = 1/Σ p²·c over a stack's ``arms``, for the ``end_shares`` p and the ends' unit travels c.

    A symmetrical spring may be modelled by one side, which then stands for both arms.
    """
    compliances = (shares**2 * contact.unit_travels)[..., stacking.is_top]
    sides = compliances.shape[2]
    rates = sides / arms / compliances.sum(axis=2)
    return StackRates(main=rates[..., 0], helper=rates[0, :, 1:])


class PiecewiseCurve(NamedTuple):
    """A piecewise-linear curve of load against deflection, by springs by phases.

    A phase is a range of load over which the same parts work. The next begins at a knee, where a gap closes.
    """

    rates: Array
    """In each phase, in N/mm."""
    starts: Array
    """The load at which each phase begins: zero, and then the knees."""

    def deflection(self, load: float) -> Array:
        """Return each spring's deflection under ``load``, as a column."""
        carried = np.diff(np.minimum(self.starts, load), axis=1, append=load)
        return (carried / self.rates).sum(axis=1, keepdims=True)


def load_curve(stacks: StackRates, stop_rate: Array, gaps: Array) -> PiecewiseCurve:
    """Return the curve of a main pack whose stages, helper and stop each add their rate once their gap has closed.

    ``gaps`` are in that order, by springs. ``stop_rate`` has one column, or none. The springs are taken to differ so
    little that the gaps of all close in the same order as those of the first.
    """
    first_rate = stacks.main[0, :, None]
    added = np.concatenate([np.diff(stacks.main, axis=0).T, stacks.helper, stop_rate], axis=1)
    order = np.argsort(gaps[0], kind="stable")
    rates = np.cumsum(np.concatenate([first_rate, added[:, order]], axis=1), axis=1)
    rises = rates[:, :-1] * np.diff(gaps[:, order], axis=1, prepend=0)
    starts = np.cumsum(np.concatenate([np.zeros_like(first_rate), rises], axis=1), axis=1)
    return PiecewiseCurve(rates, starts)
