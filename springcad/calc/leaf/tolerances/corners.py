"""The tolerances that a leaf's sheets print, and the worst that a pack within them can do. In mm, N and MPa."""

from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import Arm, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, round_up
from springcad.calc.stock import Stock

# Our own choice, from no standard. Thickness and width take the stock's tolerances.
HOLE_TOLERANCE = 0.3  # plus only, of a punched hole
_FORM_SHARE, _FORM_STEP = 1 / 500, 0.5  # of a leaf's length, and the step that it is rounded up to
_LEAST_SHARE = 0.05  # that is left of a size whose given tolerance would eat all of it
_RIVALS, _RIVAL_SHARE = 3, 0.97  # the most leaves whose own corner is solved, and how near the worst they must come


def form_tolerance(leaf: Leaf) -> float:
    """Plus or minus, on a length or a height that hot forming sets."""
    return round_up(_FORM_SHARE * leaf.length, _FORM_STEP)


def arm_tolerance(leaf: Leaf) -> float:
    """Plus or minus, from the hole to each end."""
    return form_tolerance(leaf) / 2


def _rolled(leaf: Leaf, stock: Stock, is_thick: bool) -> Leaf:
    """At its least width. A taper keeps its proportions."""
    size = stock.thicknesses.greatest(leaf.thickness) if is_thick else stock.thicknesses.least(leaf.thickness)
    share = max(size / leaf.thickness, _LEAST_SHARE)
    return replace(
        leaf,
        thickness=share * leaf.thickness,
        end_thickness=leaf.end_thickness and share * leaf.end_thickness,
        width=max(stock.widths.least(leaf.width), _LEAST_SHARE * leaf.width),
    )


def _cropped(leaf: Leaf, is_long: bool) -> Leaf:
    def cropped(arm: Arm) -> Arm:
        change = arm_tolerance(leaf) * (1 if is_long or arm.end == "wrap" else -1)
        return arm if arm.end == "tail" else replace(arm, length=arm.length + change)

    return replace(leaf, front=cropped(leaf.front), rear=cropped(leaf.rear))


def _corner(pack: Pack, stock: Stock, thick: Container[int] = (), last_long: int | None = None) -> Pack:
    """The leaves are thin unless ``thick``. With ``last_long``, those down to it are long and the others short."""
    leaves = [_rolled(leaf, stock, index in thick) for index, leaf in enumerate(pack.leaves)]
    if last_long is not None:
        leaves = [_cropped(leaf, index <= last_long) for index, leaf in enumerate(leaves)]
    return replace(pack, leaves=tuple(leaves), hole_diameter=pack.hole_diameter + HOLE_TOLERANCE)


def softest(mechanics: LeafMechanics, stock: Stock) -> LeafMechanics:
    """Every leaf thin and narrow, the main leaf long and the others short."""
    return mechanics.of_pack(_corner(mechanics.pack, stock, last_long=0))


class _Rival(NamedTuple):
    stress: float
    leaf: int
    thick: frozenset[int]


def _rivals(mechanics: LeafMechanics, stock: Stock) -> list[_Rival]:
    """For each leaf, the thick leaves that load it most, by adding up what each does alone. The worst comes first."""
    pack, load = mechanics.pack, mechanics.max_load
    thin = mechanics.of_pack(_corner(pack, stock))
    base = np.abs(thin.section_stresses(load)[:2])
    gains: Array = np.zeros((len(pack.leaves), *base.shape))
    for index in range(len(pack.leaves) if len(pack.leaves) > 1 else 0):
        if (stresses := thin.stresses_of_like(_corner(pack, stock, {index}), load)) is not None:
            gains[index] = np.maximum(np.abs(stresses[:2]) - base, 0)
    expected, rivals = base + gains.sum(axis=0), []
    for leaf in range(len(pack.leaves)):
        own = np.where(thin.grid.leaf_of[:, None] == leaf, expected, 0)
        face, half, node = np.unravel_index(own.argmax(), own.shape)
        rivals.append(_Rival(float(own.max()), leaf, frozenset(np.flatnonzero(gains[:, face, half, node]).tolist())))
    return sorted(rivals, key=lambda rival: -rival.stress)


def greatest_stress(mechanics: LeafMechanics) -> float:
    return float(mechanics.peak_stresses(mechanics.max_load).max())


def most_stressed(mechanics: LeafMechanics, stock: Stock) -> LeafMechanics:
    """The corner with the greatest stress, which is seldom the softest: a thick leaf among thin ones takes more."""
    rivals = _rivals(mechanics, stock)
    corners = dict.fromkeys(
        _corner(mechanics.pack, stock, rival.thick, last_long)
        for rival in rivals[:_RIVALS]
        if rival.stress >= _RIVAL_SHARE * rivals[0].stress
        for last_long in (max(rival.leaf - 1, 0), rival.leaf)
    )
    return max(map(mechanics.of_pack, corners), key=greatest_stress)
