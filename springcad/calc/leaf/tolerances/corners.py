"""The tolerances that a leaf's sheets print, and the worst that a pack within them can do. In mm, N and MPa.

Thickness and width take the stock's tolerances. A *corner* is a pack with every dimension at one of its limits.
"""

from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import Arm, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, round_up
from springcad.calc.stock import Stock

HOLE_TOLERANCE = 0.3
"""How much larger than drawn a punched hole may be, in mm. It is never smaller. Our own choice, from no standard."""

_FORM_SHARE = 1 / 500
"""The tolerance of hot forming, as a share of the leaf's length. Our own choice, from no standard."""

_FORM_STEP = 0.5
"""The step, in mm, that the tolerance of hot forming is rounded up to, so that it prints as a round figure."""

_LEAST_SHARE = 0.05
"""The share that is left of a size whose given tolerance would take all of it, so that there is a leaf to analyse."""

_MAX_CRITICAL_LEAVES = 3
"""The most leaves whose own worst corner gets a full analysis. Our own choice, for speed."""

_CRITICAL_SHARE = 0.97
"""A leaf's corner is analysed only if its estimated stress is this share of the worst estimate. Our own choice."""


def form_tolerance(leaf: Leaf) -> float:
    """The tolerance, plus or minus, on a length or a height that hot forming sets."""
    return round_up(_FORM_SHARE * leaf.length, _FORM_STEP)


def arm_tolerance(leaf: Leaf) -> float:
    """The tolerance, plus or minus, on the distance from the hole to each end."""
    return form_tolerance(leaf) / 2


def _at_section_limit(leaf: Leaf, stock: Stock, is_thick: bool) -> Leaf:
    """The leaf at its least width, and at its greatest or least thickness. A taper keeps its proportions."""
    size = stock.thicknesses.greatest(leaf.thickness) if is_thick else stock.thicknesses.least(leaf.thickness)
    share = max(size / leaf.thickness, _LEAST_SHARE)
    return replace(
        leaf,
        thickness=share * leaf.thickness,
        end_thickness=leaf.end_thickness and share * leaf.end_thickness,
        width=max(stock.widths.least(leaf.width), _LEAST_SHARE * leaf.width),
    )


def _at_length_limit(leaf: Leaf, is_long: bool) -> Leaf:
    """The leaf with both arms at their longest or their shortest. A wrap is always long, and a tail is kept."""

    def cropped(arm: Arm) -> Arm:
        """One arm at that limit."""
        change = arm_tolerance(leaf) * (1 if is_long or arm.end == "wrap" else -1)
        return arm if arm.end == "tail" else replace(arm, length=arm.length + change)

    return replace(leaf, front=cropped(leaf.front), rear=cropped(leaf.rear))


def _corner(pack: Pack, stock: Stock, thick: Container[int] = (), long: Container[int] | None = None) -> Pack:
    """One corner of the tolerances, with narrow leaves and a large hole.

    The leaves are thin unless their index is in ``thick``. With ``long``, those whose index is in it are long and
    the others short.
    """
    leaves = [_at_section_limit(leaf, stock, index in thick) for index, leaf in enumerate(pack.leaves)]
    if long is not None:
        leaves = [_at_length_limit(leaf, index in long) for index, leaf in enumerate(leaves)]
    return replace(pack, leaves=tuple(leaves), hole_diameter=pack.hole_diameter + HOLE_TOLERANCE)


def pack_at_limits(pack: Pack, stock: Stock, is_thick: bool, has_long_main_leaf: bool) -> Pack:
    """A pack of narrow leaves that are all thin or all thick. Below the main leaf, thin ones are short, thick long."""
    thick = range(len(pack.leaves)) if is_thick else range(0)
    long = {*thick[1:], 0} if has_long_main_leaf else set(thick[1:])
    return _corner(pack, stock, thick, long)


def softest(mechanics: LeafMechanics, stock: Stock) -> LeafMechanics:
    """The corner that deflects most: every leaf thin and narrow, the main leaf long and the others short."""
    return mechanics.of_pack(_corner(mechanics.pack, stock, long={0}))


class _CornerEstimate(NamedTuple):
    """The corner that is expected to stress one leaf most."""

    stress: float
    leaf: int
    thick: frozenset[int]
    """The indices of the leaves that are thick in it."""


def _estimate_corners(mechanics: LeafMechanics, stock: Stock) -> list[_CornerEstimate]:
    """Estimate each leaf's worst corner by superposition, and list the worst first.

    From a pack of thin leaves, each leaf is made thick in turn. Those that raise the stress at a leaf's worst point are
    thick in its corner, and their effects are added up.
    """
    pack = mechanics.pack
    load = mechanics.max_load
    thin = mechanics.of_pack(_corner(pack, stock))
    base = np.abs(thin.section_stresses(load)[:2])
    gains: Array = np.zeros((len(pack.leaves), *base.shape))
    if len(pack.leaves) > 1:
        for index in range(len(pack.leaves)):
            stresses = thin.stresses_of_like(_corner(pack, stock, {index}), load)
            if stresses is not None:
                gains[index] = np.maximum(np.abs(stresses[:2]) - base, 0)
    expected = base + gains.sum(axis=0)
    estimates = []
    for leaf in range(len(pack.leaves)):
        own = np.where(thin.grid.leaf_of[:, None] == leaf, expected, 0)
        face, half, node = np.unravel_index(own.argmax(), own.shape)
        thick = frozenset(np.flatnonzero(gains[:, face, half, node]).tolist())
        estimates.append(_CornerEstimate(float(own.max()), leaf, thick))
    return sorted(estimates, key=lambda estimate: -estimate.stress)


def most_stressed(mechanics: LeafMechanics, stock: Stock) -> LeafMechanics:
    """The corner with the greatest stress, which is seldom the softest: a thick leaf among thin ones takes more."""
    estimates = _estimate_corners(mechanics, stock)
    corners = dict.fromkeys(
        _corner(mechanics.pack, stock, estimate.thick, range(last_long + 1))
        for estimate in estimates[:_MAX_CRITICAL_LEAVES]
        if estimate.stress >= _CRITICAL_SHARE * estimates[0].stress
        for last_long in (max(estimate.leaf - 1, 0), estimate.leaf)
    )
    return max(map(mechanics.of_pack, corners), key=lambda corner: corner.peak_stress(corner.max_load))
