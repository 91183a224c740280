"""The proportions that sizing keeps to. They stand for a maker's practice, and are our own choice, from no standard.

``variables`` bounds each size by some of them, and ``rules`` holds those that tie one size to another.
"""

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.stock import Sizes

THINNEST_LEAF = 0.5
"""The least thickness of any leaf, over the main leaf's."""
LEAST_USUAL_WIDTH = 5.0
"""The least usual width, in thicknesses of the main leaf."""
GREATEST_USUAL_WIDTH = 16.0
"""The greatest usual width, in thicknesses of the main leaf."""
LEAST_WIDTH = 2.0
"""The least width, in thicknesses, where the usual proportions are given up. A narrower leaf is a bar, not a strip."""
TALLEST_USUAL_STACK = 1.5
"""The greatest usual height of the stack, in widths, so that it stands firmly in its U-bolts."""
TALLEST_STACK = 3.0
"""The greatest height of the stack, in widths, where the usual proportions are given up."""
DEEPEST_STACK = 0.6
"""The greatest height of the stack, over the shorter arm. A deeper pack does not bend as beams do."""
SHORTEST_ARM = 2.0
"""The least free arm of a leaf, in thicknesses. A shorter one is no beam."""
SHORTEST_PARABOLA = 0.3
"""The least share of its arm over which a parabolic leaf thins."""
TAPER_SHARE = 0.95
"""The share of its overhang that a leaf's taper takes. Above 0.96 the stress in the taper passes that at its root."""
GREATEST_ASSEMBLY_STRESS = 0.25
"""The most stress that a sized nip leaves in a leaf, over the allowable stress. Makers' packs have about 0.15."""
LEAST_SHORTENING = 0.02
"""The least share of the rear arm that a sized slipper takes away under the greatest load."""
GREATEST_USUAL_SHORTENING = 0.25
"""The greatest usual share of the rear arm that a sized slipper takes away under the greatest load."""
GREATEST_SHORTENING = 0.5
"""The greatest such share where the usual proportions are given up."""
LEAST_GAP = 0.5
"""The least sized gap of a stage, a helper or a stop, in mm."""
GREATEST_GAP = 2.0
"""The greatest sized gap, in first guesses of the travel. The spring never gets that far."""
SOFTEST_STOP = 0.5
"""The least sized rate of a stop, in N/mm."""
STIFFEST_STOP = 5.0
"""The greatest sized rate of a stop, in first guesses of the spring's rate."""
MOST_LEAVES = 30
"""The most graduated leaves that are sized in the main pack."""
MOST_ADDED_LEAVES = 6
"""The most leaves that are sized in a stage or a helper."""

_ANY_THICKNESS = (1.0, 80.0)
"""The range of thicknesses, in mm, where there is no stock. It takes in any vehicle's leaves."""
_ANY_WIDTH = (8.0, 560.0)
"""The range of widths, in mm, where there is no stock. It takes in any vehicle's leaves."""


def _range_of(sizes: Sizes, otherwise: tuple[float, float]) -> tuple[float, float]:
    """Return the least and the greatest size in stock, or ``otherwise`` if any size can be had."""
    return (sizes.values[0], sizes.values[-1]) if sizes.values else otherwise


def thickness_range(duty: LeafDuty) -> tuple[float, float]:
    """Return the least and the greatest thickness that can be had, in mm."""
    return _range_of(duty.stock.thicknesses, _ANY_THICKNESS)


def width_range(duty: LeafDuty) -> tuple[float, float]:
    """Return the least and the greatest width that can be had, in mm."""
    return _range_of(duty.stock.widths, _ANY_WIDTH)


def leaf_count_range(duty: LeafDuty) -> tuple[list[int], list[int]]:
    """Return the fewest leaves of each group, and the most. They are the same where the spec gives the number."""
    needs_second_leaf = duty.geometry.nipped or duty.wraps
    fewest_main = max(duty.geometry.full_length_leaves + 1, 2 if needs_second_leaf else 1)
    main, *added = duty.groups
    fewest = [main.count or fewest_main, *(group.count or 1 for group in added)]
    most = [main.count or fewest_main + MOST_LEAVES - 1, *(group.count or MOST_ADDED_LEAVES for group in added)]
    return fewest, most
