"""The surrogate's leaves: linear beams that may bear on one another at several points, or part.

``mechanics.linear`` lets leaves touch at their tips alone. An optimiser would exploit that, by drawing leaves that pass
through one another. So here each leaf can bear on the next at five points. With forces f ≥ 0 there, the openings are

    g = g₀ + F·f ≥ 0,   and   f·g = 0

for the pack's flexibility F. That is a linear complementarity problem. F is symmetric and positive definite, so with
its Cholesky factor, F = Rᵀ·R, the forces are the f ≥ 0 with the least |R·f + R⁻ᵀ·g₀|: non-negative least squares.

Arrays run over springs by sides by leaves. The springs are one design and its finite-difference neighbours. Only the
first has its contacts solved. The others keep its set of closed contacts, and so give smooth sensitivities for the
price of one linear solution. In mm, N and MPa.
"""

from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.linear import (
    TipContact,
    leaf_flexibility,
    pack_flexibility,
    solve_tip_contact,
    unit_moments,
)
from springcad.calc.leaf.shape.leaf import TIP_SHARE
from springcad.calc.leaf.sizing.variables import Values, Variables
from springcad.calc.numerics import ROUND_OFF, Array, Indices

_CONTACTS = np.array([0.2, 0.45, 0.7, 0.87, 1.0])
"""Where the leaf above can bear on a leaf, as shares of its arm: closer towards the tip, where a taper spreads them."""
_PER_FACE = len(_CONTACTS)
"""The number of contacts on each face of an arm."""
_IS_TIP = _CONTACTS == 1
"""Which of those contacts is the tip."""
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
"""The two-point Gauss rule on the range from 0 to 1. It is exact between two contacts of a prismatic leaf."""
_CONTACT_COMPLIANCE = 1e-5
"""A contact's own compliance, over that of the leaves there. It keeps the equations regular where contacts crowd."""
ACTIVE_SET_STEPS = 50
"""The most steps of non-negative least squares for each unknown. That is far more than it needs."""
_TAPER_PEAK = 2 / 3
"""The share of the way from a tip to its taper's root at which the stress in the taper is greatest."""
_UNSUPPORTED_REACH = 0.8
"""The share of its arm over which the stations of a stack's last leaf are spread. It has no supports to put them at."""


class _BeamSection(NamedTuple):
    """The rectangle that bends as a leaf does, at some stations."""

    width: Array
    thickness: Array


class _ClosedContacts(NamedTuple):
    """The contacts of one side that carry a force in the first spring."""

    indices: Indices
    """Among all the contacts of that side."""
    flexibility: Array
    """The rows and columns of the pack's flexibility that belong to them."""


class LinearBeams:
    """The leaves of many springs as linear beams with the given free ``arms``.

    Forces at the contacts have one more axis than the leaves. They press on each leaf from above, at its ``_CONTACTS``.
    """

    def __init__(self, variables: Variables, values: Values, arms: Array) -> None:
        duty = variables.duty
        self._geometry = duty.geometry
        self._is_parabolic = duty.parabolic
        self._stacking = variables.stacking
        self._leaf_above = np.arange(variables.leaves) - 1

        self._arms = arms[..., None]
        self._end = values.end[:, None, :, None]
        self._thickness = values.thickness[:, None, :, None]
        width = values.width[..., None, None]
        # The optimiser may pass through bars that are thicker than they are wide, which no rolled edge fits.
        self._width = duty.edge.bending_width(width, np.minimum(self._thickness, width))
        runs = values.parabola[:, None] * arms if duty.parabolic else variables.tapers(arms)
        self._runs = np.maximum(runs, ROUND_OFF)[..., None]
        """The length of each arm's parabola, trim or taper."""

        below = np.minimum(self._stacking.of_next(arms), arms)[..., None]
        self._contacts = np.concatenate([self._arms * _CONTACTS, below * _CONTACTS], axis=-1)
        """The distances from the clamp's edge to each leaf's contacts: those above it, and then those below it."""
        self._flexibility = self._leaf_flexibility(duty.steel.elastic_modulus)
        self.stations = self._stress_stations(below)
        """The distances from the clamp's edge to where each leaf's stress can peak."""

    def _section(self, stations: Array) -> _BeamSection:
        """Return the section at ``stations``, which narrows or thins over the run at each arm's end."""
        from_tip = np.clip((self._arms - stations) / self._runs, 0, 1)
        if self._is_parabolic:
            return _BeamSection(self._width, self._thickness * np.maximum(np.sqrt(from_tip), self._end))
        share = TIP_SHARE + (1 - TIP_SHARE) * from_tip
        if self._geometry.leaf_ends == "trimmed":
            return _BeamSection(self._width * share, self._thickness)
        if self._geometry.leaf_ends == "tapered":
            return _BeamSection(self._width, self._thickness * share)
        return _BeamSection(self._width, self._thickness)

    def _leaf_flexibility(self, elastic_modulus: float) -> Array:
        """Integrate each leaf's flexibility at its contacts, by the Gauss rule between one contact and the next."""
        ends = np.sort(self._contacts)
        lengths = np.diff(ends, prepend=0)
        points = np.concatenate([ends - share * lengths for share in _GAUSS_POINTS], axis=-1)
        weights = np.tile(lengths / 2, 2)
        return leaf_flexibility(unit_moments(self._contacts, points), weights, elastic_modulus, *self._section(points))

    def _stress_stations(self, below: Array) -> Array:
        """Return the clamp's edge, each support from the leaf ``below``, and a parabola's ends or a taper's peak."""
        supports = np.where(below > 0, below * _CONTACTS, _UNSUPPORTED_REACH * self._arms * _CONTACTS)
        if self._is_parabolic:
            from_tip = self._runs * np.concatenate([np.ones_like(self._end), self._end**2], axis=-1)
        else:
            from_tip = self._runs * _TAPER_PEAK
        return np.concatenate([np.zeros_like(below), supports, self._arms - from_tip], axis=-1)

    def _on_both_faces(self, forces: Array) -> Array:
        """Return the forces on each leaf: those from above, and then those that it puts on the leaf below."""
        on_next = self._stacking.of_next(forces.swapaxes(-1, -2)).swapaxes(-1, -2)
        return np.concatenate([forces, on_next], axis=-1)

    def _across_contacts(self, of_faces: Array) -> Array:
        """Add up, for each contact, what the upper face of its leaf and the lower face of the leaf above give."""
        return of_faces[..., :_PER_FACE] + of_faces[..., self._leaf_above, _PER_FACE:]

    def _opening(self, forces: Array) -> Array:
        """Return how far ``forces`` open each contact: F·f."""
        return self._across_contacts((self._flexibility @ self._on_both_faces(forces)[..., None])[..., 0])

    def tip_contact(self, nips: Array) -> TipContact:
        """Solve the pack as if the tips alone touched. A nip κ would carry the tip of an arm l in by κ·l²/2."""
        tips = slice(_PER_FACE - 1, None, _PER_FACE)
        overlaps = nips[:, None, :] * self._arms[..., 0] ** 2 / 2
        return solve_tip_contact(self._stacking, self._flexibility[..., tips, tips], overlaps)

    def _unloaded_openings(self, at_tips: Array) -> Array:
        """Return each contact's opening before any force acts, for arcs whose tips just touch under ``at_tips``.

        Parabolic leaves also thin away from each other.
        """
        thinning = np.zeros_like(at_tips)
        if self._is_parabolic:
            thinning = self._across_contacts((self._thickness - self._section(self._contacts).thickness) / 2)
        taken_up_at_tip = (thinning + self._opening(at_tips))[..., -1:]
        return thinning - taken_up_at_tip * _CONTACTS**2

    def contact_forces(self, tip_forces: Array) -> Array:
        """Solve for all contact forces, in leaves so curved that their tips would touch under ``tip_forces``."""
        forces = tip_forces[..., None] * _IS_TIP
        is_between_leaves = np.repeat(~self._stacking.is_top, _PER_FACE)
        if not is_between_leaves.any():
            return forces
        unloaded = self._unloaded_openings(forces)
        by_side = forces.reshape(*tip_forces.shape[:2], -1)  # A view, with all the contacts of a side in one row.

        # Keep the load on the top leaves, and solve the first spring for the forces between its leaves.
        by_side[..., is_between_leaves] = 0
        openings = (unloaded + self._opening(forces)).reshape(by_side.shape)
        closed_by_side = []
        for side, whole in enumerate(pack_flexibility(self._flexibility[0])):
            flexibility = whole[is_between_leaves][:, is_between_leaves]
            flexibility += _CONTACT_COMPLIANCE * np.diag(flexibility.diagonal())
            pressing = _solve_complementarity(flexibility, openings[0, side, is_between_leaves])
            by_side[:, side, is_between_leaves] = pressing
            is_closed = pressing > 0
            indices = np.flatnonzero(is_between_leaves)[is_closed]
            closed_by_side.append(_ClosedContacts(indices, flexibility[np.ix_(is_closed, is_closed)]))

        # Those forces leave the same contacts of the other springs a little open or shut. Close them again.
        openings = (unloaded + self._opening(forces)).reshape(by_side.shape)
        for side, closed in enumerate(closed_by_side):
            misfits = openings[:, side, closed.indices] - openings[0, side, closed.indices]
            by_side[:, side, closed.indices] -= np.linalg.solve(closed.flexibility, misfits.T).T
        return forces

    def travel_saved(self, forces: Array, tip_forces: Array) -> Array:
        """Return how much less the main leaf's ends travel under the contact ``forces`` than under ``tip_forces``."""
        return self._opening(tip_forces[..., None] * _IS_TIP - forces)[..., 0, -1]

    def stresses(self, forces: Array) -> Array:
        """Return the bending stress σ = 6·M/(b·t²) at the ``stations``, under the contact ``forces``."""
        width, thickness = self._section(self.stations)
        moments = (self._on_both_faces(forces)[..., None, :] @ unit_moments(self._contacts, self.stations))[..., 0, :]
        return 6 * moments / (width * thickness**2)


def _solve_complementarity(flexibility: Array, openings: Array) -> Array:
    """Return the forces f ≥ 0 that leave no contact overlapping, and act only where a contact is closed."""
    from scipy.linalg.lapack import dpotrf, dtrtrs
    from scipy.optimize import nnls

    factor = dpotrf(flexibility)[0]
    target = -dtrtrs(factor, openings, trans=1)[0]
    forces: Array = nnls(factor, target, maxiter=ACTIVE_SET_STEPS * len(factor))[0]
    return forces
