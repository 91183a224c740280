"""From a vector of variables to a candidate: sizes that a drawing can carry, in the form that making takes."""

from itertools import pairwise

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafSizes
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array
from springcad.spec.leaf.parts import open_sizes

_NIP_STEP = 1e-7
"""The step to which a nip is rounded, in 1/mm. It is about 0.1 MPa of stress."""
_END_DECIMALS = 2
"""The decimals of a millimetre that are kept of a parabolic leaf's end thickness."""
_GAP_DECIMALS = 1
"""The decimals that are kept of a gap in mm, and of a stop's rate in N/mm."""
_RADIUS_STEP = 10
"""The step to which a slipper's radius is rounded, in mm."""
_ARM_DECIMALS = 6
"""The decimals of a millimetre that are kept of an arm, which only takes off the round-off."""
_WHOLE_ARM = 0.995
"""A parabola that takes more than this share of its arm takes all of it. So short a shoulder is not worth making."""


def rounded(variables: Variables, vector: Array) -> Array:
    """Round the open sizes to what a drawing can carry: above all, the leaves to whole millimetres of length."""
    duty = variables.duty
    made = vector.copy()
    values = variables.values(made)

    # Where one side stands for both, half a millimetre on it is a whole one on the leaf.
    step = 1 / len(duty.arm_lengths) if variables.sides == 1 else 1.0
    free_arms = duty.free_arms[: variables.sides, None]
    lengths = np.round((values.arms * free_arms + duty.half_clamp) / step) * step
    values.arms[:] = (lengths - duty.half_clamp) / free_arms
    for leaf in np.flatnonzero(~variables.stacking.is_top):
        values.arms[:, leaf] = np.minimum(values.arms[:, leaf], values.arms[:, leaf - 1])

    values.nip[:] = np.round(values.nip / _NIP_STEP) * _NIP_STEP
    values.end[:] = (values.end * values.thickness).round(_END_DECIMALS) / values.thickness
    values.gaps[:] = values.gaps.round(_GAP_DECIMALS)
    values.stop_rate[:] = values.stop_rate.round(_GAP_DECIMALS)
    values.slipper_radius[:] = np.maximum(np.round(values.slipper_radius / _RADIUS_STEP), 1) * _RADIUS_STEP
    return np.where(variables.low < variables.high, np.minimum(made, variables.high), vector)


def _leaves(variables: Variables, vector: Array) -> list[LeafSizes]:
    """Return each leaf's sizes in mm, from the top."""
    duty = variables.duty
    values = variables.values(vector)
    sized_arms = (values.arms * duty.free_arms[:, None]).round(_ARM_DECIMALS)
    arms = np.where(variables.is_open.arms.any(axis=0), sized_arms, variables.published_arms)
    if duty.parabolic:
        tapers = np.where(values.parabola > _WHOLE_ARM, arms, (values.parabola * arms).round())
    else:
        tapers = np.floor(variables.tapers(arms))
    tapers = np.where(tapers > values.thickness, tapers, 0.0)  # A shorter one is not worth making.
    ends = (values.end * values.thickness).tolist()
    return [
        LeafSizes(
            thickness=float(values.thickness[leaf]),
            arms=tuple(arms[:, leaf].tolist()),
            tapers=tuple(tapers[:, leaf].tolist()) if variables.has_open_outline[leaf] else None,
            end_thickness=round(ends[leaf], _END_DECIMALS) if duty.parabolic else None,
            nip=float(values.nip[leaf]),
        )
        for leaf in range(variables.leaves)
    ]


def candidate_of(variables: Variables, vector: Array) -> LeafCandidate:
    """Return the candidate that a ``rounded`` vector stands for."""
    values = variables.values(vector)
    leaves = _leaves(variables, vector)
    groups = tuple(tuple(leaves[first:last]) for first, last in pairwise(np.cumsum([0, *variables.counts])))
    # A stage whose own curve is given has no gap to choose. Making finds the one that follows from the curve.
    springs = zip(variables.duty.geometry.auxiliary_springs.values(), values.gaps.tolist(), strict=True)
    gaps = tuple(gap if spring.gap or "gap" in open_sizes(spring) else None for spring, gap in springs)
    return LeafCandidate(
        width=float(values.width[0]),
        groups=groups,
        gaps=gaps,
        stop_rate=float(values.stop_rate[0]) or None,
        slipper_radius=float(values.slipper_radius[0]) if variables.is_open.slipper_radius[0] else None,
        is_searched=True,
    )
