"""Warm starts: the optimum of one problem, carried over to another section or to other numbers of leaves."""

import numpy as np

from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array, Indices

_FIRST_NIP = 0.5
"""The nip to start from, over the one that would raise a thinner leaf's stress to that of the leaf above.

At zero, leaf_slipper is 0.6 % heavier.
"""


def _matching_leaves(new: Variables, old: Variables) -> Indices:
    """Return for each new leaf the old one that lies in about the same place in the same group."""
    groups = zip(np.cumsum(old.counts), old.counts, new.counts, strict=True)
    places = [np.linspace(end - old_count, end - 1, new_count) for end, old_count, new_count in groups]
    return np.concatenate(places).round().astype(int)


def _uniform_strength_arms(variables: Variables, vector: Array) -> Array:
    """Return each leaf's arm, over its top leaf's, in a pack of uniform strength: the share of Σt² from there down."""
    squares = variables.values(vector).thickness ** 2
    stacks = np.split(squares, [int(np.sum(~variables.stacking.in_helper))])
    return np.concatenate([np.cumsum(stack[::-1])[::-1] / stack.sum() for stack in stacks])


def warm_start(new: Variables, old: Variables, old_vector: Array, section: Array | None = None) -> Array:
    """Return the vector of ``new`` variables that is most like ``old_vector``, with that ``section`` if one is given.

    The arms depart from those of uniform strength by the same factors as the old ones did.
    """
    start = new.start.copy()
    values = new.values(start)
    old_values = old.values(old_vector)

    matching = _matching_leaves(new, old)
    values.width[:] = old_values.width
    values.thickness[:] = old_values.thickness[matching]
    values.end[:] = old_values.end[matching]
    values.parabola[:] = old_values.parabola[matching]
    values.gaps[:] = old_values.gaps
    values.stop_rate[:] = old_values.stop_rate
    values.slipper_radius[:] = old_values.slipper_radius
    if section is not None:
        start[: new.section_length] = section
    start[:] = np.clip(start, new.low, new.high)

    values.nip[1:] = _FIRST_NIP * np.diff(new.allowable_bend / values.thickness)

    uniform = _uniform_strength_arms(new, start)
    old_uniform = _uniform_strength_arms(old, old_vector)
    for is_helper in np.unique(new.stacking.in_helper):
        stack = new.stacking.in_helper == is_helper
        old_stack = np.flatnonzero(old.stacking.in_helper == is_helper)[::-1]  # the shortest first, to interpolate
        for side in range(new.sides):
            factors = old_values.arms[side, old_stack] / old_uniform[old_stack]
            values.arms[side, stack] = uniform[stack] * np.interp(uniform[stack], old_uniform[old_stack], factors)
    return np.clip(start, new.low, new.high)
