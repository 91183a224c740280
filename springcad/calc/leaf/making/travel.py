"""A linear estimate of a cut pack's travel, for which its camber and its mounting are proportioned."""

from collections.abc import Sequence

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.shape.leaf import SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array

_ALONG = (np.arange(60) + 0.5) / 60  # midpoints along an arm, which hold its compliance to about 0.1 %
_ENDLESS = 1e9  # a deflection that no spring reaches


def _compliance(duty: LeafDuty, leaves: Sequence[Leaf], side: int) -> float:
    """Of one arm of leaves that bear on one another at their tips.

    With a, b and d for a leaf's compliances tip to tip, tip to the next tip, and at the next tip, and c for the
    compliance of all that lies below, the leaf and those below have a − b²/(d + c).
    """
    arms = np.minimum.accumulate([leaf.arms[side].reach - duty.half_clamp for leaf in leaves])
    compliance, below = np.inf, 0.0
    for leaf, arm in zip(leaves[::-1], arms[::-1], strict=True):
        along, stations = arm * _ALONG, SIGNS[side] * (duty.half_clamp + arm * _ALONG)
        bending = (
            12 * arm / (duty.steel.elastic_modulus * leaf.bending_width_at(stations) * leaf.thickness_at(stations) ** 3)
        )
        own, next_one = arm - along, np.maximum(below - along, 0)
        a, b, d = (float(np.mean(bending * levers)) for levers in (own**2, own * next_one, next_one**2))
        compliance, below = a - b**2 / (d + compliance), arm
    return compliance


def _rate(duty: LeafDuty, leaves: Sequence[Leaf], shares: Array) -> float:
    return 1 / sum(share**2 * _compliance(duty, leaves, side) for side, share in enumerate(shares.tolist()))


def travels(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, loads: Sequence[float]) -> list[float]:
    """The deflections under ``loads``. A stage that has no gap is taken never to engage."""
    stages, under = len(duty.geometry.stages), [leaf for leaf in pack.leaves if not leaf.helper]
    rates = [_rate(duty, [leaf for leaf in under if leaf.stage <= stage], duty.shares) for stage in range(stages + 1)]
    added = np.diff(rates).tolist()
    added += [_rate(duty, pack.leaves[len(under) :], np.full(2, 0.5))] if duty.geometry.helper else []
    added += [candidate.stop_rate] if candidate.stop_rate else []
    gaps = np.array([0, *(gap or _ENDLESS for gap in candidate.gaps)])
    knees = np.sort(np.r_[gaps, _ENDLESS])
    return np.interp(loads, np.maximum(knees[:, None] - gaps, 0) @ [rates[0], *added], knees).tolist()
