"""A linear estimate of a cut pack's travel, for which its camber and its mounting are proportioned."""

from collections.abc import Sequence

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.linear import (
    Stacking,
    leaf_flexibility,
    load_curve,
    solve_tip_contact,
    stack_rates,
    unit_moments,
)
from springcad.calc.leaf.shape.leaf import SIGNS
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array

_POINTS = 60
"""Points of the midpoint rule along an arm. They hold its compliance to about 0.1 %."""
_ENDLESS_GAP = 1e9
"""A deflection, in mm, that no spring reaches."""


def _free_arms(duty: LeafDuty, pack: Pack, stacking: Stacking) -> Array:
    """Return the arms outside the clamp, by sides by leaves. What reaches past the leaf above carries nothing."""
    sides = range(len(duty.shares))
    arms = np.array([[leaf.arms[side].reach - duty.half_clamp for leaf in pack.leaves] for side in sides])
    for stack in (~stacking.in_helper, stacking.in_helper):
        arms[:, stack] = np.minimum.accumulate(arms[:, stack], axis=1)
    return arms


def _tip_flexibility(duty: LeafDuty, pack: Pack, stacking: Stacking) -> Array:
    """Return each cut leaf's flexibility at its own tip and at the next one, by sides by leaves."""
    arms = _free_arms(duty, pack, stacking)
    along = arms[..., None] * (np.arange(_POINTS) + 0.5) / _POINTS
    stations = np.array(SIGNS)[: len(arms), None, None] * (duty.half_clamp + along)
    width = np.empty_like(along)
    thickness = np.empty_like(along)
    for side, index in np.ndindex(arms.shape):
        width[side, index] = pack.leaves[index].bending_width_at(stations[side, index])
        thickness[side, index] = pack.leaves[index].thickness_at(stations[side, index])
    moments = unit_moments(np.stack([arms, stacking.of_next(arms)], axis=-1), along)
    return leaf_flexibility(moments, arms[..., None] / _POINTS, duty.steel.elastic_modulus, width, thickness)


def travels(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, loads: Sequence[float]) -> list[float]:
    """Return the deflections under ``loads``. A stage that has no gap is taken never to engage."""
    stacking = Stacking([len(group) for group in candidate.groups], has_helper=bool(duty.geometry.helper))
    flexibility = _tip_flexibility(duty, pack, stacking)[None]  # The model takes many springs, and this is one.
    contact = solve_tip_contact(stacking, flexibility, overlaps=np.zeros(flexibility.shape[:-2]))
    rates = stack_rates(stacking, contact, stacking.end_shares(duty.shares), arms=len(duty.shares))
    stop_rate = np.array([[candidate.stop_rate] if candidate.stop_rate else []])
    gaps = np.array([[gap or _ENDLESS_GAP for gap in candidate.gaps]])
    curve = load_curve(rates, stop_rate, gaps)
    return [curve.deflection(load).item() for load in loads]
