"""One seed, one duty. The tests' generators give its core, and these modules add every other key."""

from soak.duties import leaf, staple, torsion_bar
from soak.duties.draft import Draft

GENERATORS = {
    "staple": staple.fill,
    "torsion_bar": torsion_bar.fill,
    "leaf_given": leaf.fill_given,
    "leaf_searched": leaf.fill_searched,
}
"""A given leaf spring is measured, listed or sized as published, and so needs no search."""

_CHEAP = ["staple", "torsion_bar"] * 13
_LEAVES = ["leaf_given", "leaf_given", "leaf_searched"] * 4
_CYCLE = [name for first in (0, 4, 8) for name in (*_CHEAP, *_LEAVES[first : first + 4])]


def family_of(seed: int) -> str:
    """Of 90 seeds in a row, 39 are staples, 39 bars, 8 given leaf springs and 4 searched ones."""
    return _CYCLE[seed % len(_CYCLE)]


def duty_of(seed: int) -> Draft:
    draft = Draft(seed)
    GENERATORS[family_of(seed)](draft)
    return draft
