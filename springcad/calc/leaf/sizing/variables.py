"""The design variables of a spring with given numbers of leaves: their order, bounds, scales and first values.

The optimiser sees a spring as one vector. ``Variables.values`` names its parts. The vector begins with the section,
which is the width and each leaf's thickness and must come from stock in the end. The rest may take any value.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from springcad.calc.leaf.classic import even_arms
from springcad.calc.leaf.duty import THINNEST_END, LeafDuty
from springcad.calc.leaf.making.cutting import longest_arms
from springcad.calc.leaf.making.mounting import USUAL_SHORTENING
from springcad.calc.leaf.mechanics.linear import Stacking
from springcad.calc.leaf.sizing import proportions
from springcad.calc.leaf.sizing.first_guess import first_guess
from springcad.calc.numerics import Array

_FIRST_GAPS = (0.25, 0.4)
"""The range over which sized gaps are spread at first, as shares of the travel: about the empty and the laden load."""
_UNSIZED_END = 0.5
"""What the surrogate takes for the end thickness, over the thickness, of a parabolic leaf whose outline is given."""
_WIDTH_GROWTH = 1.2
"""The shortest leaf must clear the bolt hole of a pack this many times as wide as the first guess. Our own choice."""
_HOLE_CLEARANCE = 1.0
"""The shortest leaf reaches this much further, in mm, than making demands, so that rounding cannot undo that."""
_LEAST_STEP = 0.25
"""The least by which a sized leaf is shorter than the one above, over the shortest arm. Our own choice."""
_ALL_LEAST_STEPS = 0.5
"""The most of the main leaf's arm that those least steps take together, so that a deep pack still has room."""


class PackSection(NamedTuple):
    """The cross-section of a pack at its clamp, in mm. Axes before the last run over many springs."""

    width: Array
    """In one column."""
    thickness: Array
    """In a column for each leaf."""

    @property
    def height(self) -> Array:
        """The height of the stack, in one column."""
        return self.thickness.sum(axis=-1, keepdims=True)


class Values(NamedTuple):
    """The parts of a vector of variables, as views of it. The same layout holds sizes, bounds and flags.

    The last axis runs over the leaves or the auxiliary springs, or has one entry. Any axes in front run over springs.
    """

    width: NDArray[Any]
    """In mm."""
    thickness: NDArray[Any]
    """Each leaf's at the clamp, in mm."""
    arms: NDArray[Any]
    """By sides by leaves, as shares of the main leaf's free arm. A symmetrical spring has one side."""
    nip: NDArray[Any]
    """Each leaf's free curvature beyond that at which it would nest in the leaf above, in 1/mm."""
    end: NDArray[Any]
    """A parabolic leaf's end thickness over its thickness."""
    parabola: NDArray[Any]
    """The share of its arm over which a parabolic leaf thins."""
    gaps: NDArray[Any]
    """The deflections at which the stages, the helper and the stop engage, in mm."""
    stop_rate: NDArray[Any]
    """In N/mm, or zero if there is no stop."""
    slipper_radius: NDArray[Any]
    """In mm, or zero if there is no curved slipper."""

    @property
    def section(self) -> PackSection:
        """The width and the thicknesses."""
        return PackSection(self.width, self.thickness)


def _variable(given: Any, start: ArrayLike, low: ArrayLike, high: ArrayLike, scale: float) -> Array:
    """Return four rows for one part of the vector: its start, its lower and upper bounds, and its scale.

    ``given`` holds the sizes that are fixed, and None or NaN for each that is open. A fixed size has low = high.
    """
    fixed = np.array(given, dtype=float)
    is_open = np.isnan(fixed)
    lower = np.where(is_open, np.minimum(low, high), fixed)
    upper = np.where(is_open, high, fixed)
    return np.array([np.clip(start, lower, upper), lower, upper, np.full(len(fixed), scale)])


class Variables:
    """The variables of one duty with given numbers of leaves in its main pack, its stages and its helper.

    ``start``, ``low``, ``high`` and ``scale`` are vectors. A size that the spec gives has low = high. The scale is the
    size of a large change, by which the optimiser divides each variable.
    """

    def __init__(self, duty: LeafDuty, counts: Iterable[int]) -> None:
        self.duty = duty
        self.counts = tuple(map(int, counts))
        self.leaves = sum(self.counts)
        self.section_length = 1 + self.leaves
        """The number of variables at the head of the vector that make up the section."""
        self.stacking = Stacking(self.counts, has_helper=bool(duty.geometry.helper))
        self._groups = [duty.groups[number] for number in self.stacking.group]
        self.has_open_outline = np.array([duty.sizes_outline(group) for group in self._groups])
        """Whether each leaf's length, or its parabola, is left to sizing."""
        self.published_arms = np.concatenate(even_arms(duty, self.counts), axis=1)
        """The free arms in mm, by sides by leaves, that the spec lists or else the published even steps give."""
        is_symmetrical = np.allclose(self.published_arms, self.published_arms[0]) and not duty.geometry.has_slipper
        self.sides = 1 if is_symmetrical else 2
        """The number of arms that are modelled."""

        self._guess = first_guess(duty)
        self._travel = duty.load.max / self._guess.rate
        self.shortening = 2 * self._travel / float(duty.free_arms[-1]) ** 2
        """A first guess at the share of the rear arm that a slipper takes away, for each mm of its radius.

        Under the greatest load the arm's end turns by about 2δ/l, and the bearing moves in by the radius times that.
        """
        self.allowable_bend = 2 * duty.steel.allowable_stress / duty.steel.elastic_modulus
        """The curvature times the thickness, κ·t = 2σ/E, that bends a leaf to the allowable stress."""
        self._end_thickness = self._guess.thickness * (THINNEST_END if duty.parabolic else 1)
        self.bore = float(duty.eye_bore(np.array(self._guess.width), np.array(self._end_thickness), duty.load.max))
        """The bore of the eyes, in mm, for the first guess."""

        parts = Values(
            width=self._width(),
            thickness=self._thicknesses(),
            arms=self._arms(),
            nip=self._nips(),
            end=self._ends(),
            parabola=self._parabolas(),
            gaps=self._gaps(),
            stop_rate=self._stop_rate(),
            slipper_radius=self._slipper_radius(),
        )
        edges = np.cumsum([0, *(part.shape[1] for part in parts)]).tolist()
        self._slices = [slice(*ends) for ends in pairwise(edges)]
        self.start, self.low, self.high, self.scale = np.concatenate(parts, axis=1)
        self.is_open = self.values(self.low < self.high)
        """Whether each size is left to sizing."""
        self.open_indices = np.flatnonzero(self.low < self.high)
        """The places in the vector of those that are."""
        self.open_beyond_section = self.open_indices[self.open_indices >= self.section_length]
        """The places of those that are still open once a section has been chosen."""
        self.sizes_all_gaps = bool(self.is_open.gaps.any() and self.is_open.gaps.all())
        """Whether there are gaps and none is given. Each is then meant to close between empty and laden."""
        least_step = np.minimum(_LEAST_STEP * self._shortest_arms()[: self.sides], _ALL_LEAST_STEPS / self.leaves)
        self.least_steps = least_step * self._has_open_length()[1:]
        """The least by which each leaf but the first is shorter than the one above, in the units of ``Values.arms``."""

    def values(self, vector: NDArray[Any]) -> Values:
        """Name the parts of a vector, or of many. Writing to a part changes the vector."""
        width, thickness, arms, *others = (vector[..., part] for part in self._slices)
        return Values(width, thickness, arms.reshape(*vector.shape[:-1], self.sides, -1), *others)

    def tapers(self, arms: Array) -> Array:
        """Return the length of each leaf's trim or taper, which is nearly all its overhang. A top leaf has none."""
        overhangs = np.maximum(arms - self.stacking.of_next(arms), 0)
        return proportions.TAPER_SHARE * overhangs * ~self.stacking.is_top

    def _width(self) -> Array:
        """Bound the width by the stock, and to twice a given hole."""
        geometry = self.duty.geometry
        narrowest, widest = proportions.width_range(self.duty)
        narrowest = max(narrowest, 2 * (geometry.hole_diameter or 0))
        return _variable([geometry.width], self._guess.width, narrowest, widest, scale=self._guess.width)

    def _thicknesses(self) -> Array:
        """Bound the thicknesses by the stock, and by a given end thickness."""
        groups = zip(self.duty.groups, self.counts, strict=True)
        given = [group.thickness(index) for group, count in groups for index in range(count)]
        thinnest, thickest = proportions.thickness_range(self.duty)
        thinnest = max(thinnest, self.duty.geometry.end_thickness or 0)
        return _variable(given, self._guess.thickness, thinnest, thickest, scale=self._guess.thickness)

    def _has_open_length(self) -> NDArray[np.bool_]:
        """Tell which leaves' lengths are sized. Top leaves, full-length leaves and parabolic leaves keep theirs."""
        is_graduated = np.arange(self.leaves) > self.duty.geometry.full_length_leaves
        return self.has_open_outline & ~self.stacking.is_top & is_graduated & (not self.duty.parabolic)

    def _shortest_arms(self) -> Array:
        """Return each side's shortest arm that is a beam and clears the hole, over the main leaf's, as a column."""
        duty = self.duty
        hole = float(duty.hole_diameter(np.array(_WIDTH_GROWTH * self._guess.width)))
        shortest = max(proportions.SHORTEST_ARM * self._guess.thickness, hole + _HOLE_CLEARANCE - duty.half_clamp)
        return shortest / duty.free_arms[:, None]

    def _arms(self) -> Array:
        """Start the arms from the published steps, and keep them clear of the hole and the eyes."""
        free_arms = self.duty.free_arms[:, None]
        published = self.published_arms / free_arms
        shortest = np.ones_like(published) * self._shortest_arms()
        longest = np.ones_like(published)
        under_main = ~self.stacking.in_helper
        thicknesses = np.full(under_main.sum(), self._guess.thickness)
        longest[:, under_main] = longest_arms(self.duty, thicknesses, self.bore, self._end_thickness) / free_arms
        given = np.where(self._has_open_length(), np.nan, np.minimum(published, longest))
        given, start, low, high = (rows[: self.sides].ravel() for rows in (given, published, shortest, longest))
        return _variable(given, start, low, high, scale=1)

    def _nips(self) -> Array:
        """Let nip range up to the allowable stress, in each leaf whose curve the spec leaves open."""
        is_listed = np.array([bool(group.table.pack) for group in self._groups])
        is_open = self.has_open_outline & ~self.stacking.is_first & ~is_listed & (self.duty.geometry.nipped is None)
        greatest = self.allowable_bend / self._guess.thickness
        return _variable(np.where(is_open, np.nan, 0), 0, 0, greatest, scale=greatest)

    def _may_have_shoulder(self) -> NDArray[np.bool_]:
        """Tell which parabolic leaves may keep a length of full thickness beside the clamp: every other one.

        Two neighbours that both kept such a shoulder would press on each other there.
        """
        in_helper = self.stacking.in_helper
        place_in_stack = np.arange(self.leaves) - np.where(in_helper, np.sum(~in_helper), 0)
        return self.has_open_outline & self.duty.parabolic & (place_in_stack % 2 == 0)

    def _ends(self) -> Array:
        """Leave open the end thickness of each top leaf, and of each parabolic leaf that can have no shoulder."""
        if not self.duty.parabolic:
            given = np.ones(self.leaves)
        else:
            is_thinnest = self._may_have_shoulder() & ~self.stacking.is_top
            given = np.where(self.has_open_outline, np.where(is_thinnest, THINNEST_END, np.nan), _UNSIZED_END)
        return _variable(given, THINNEST_END, THINNEST_END, 1, scale=1)

    def _parabolas(self) -> Array:
        """Leave open the parabola's length in each leaf that may have a shoulder. The others thin from the clamp."""
        given = np.where(self._may_have_shoulder(), np.nan, 1)
        return _variable(given, 1, proportions.SHORTEST_PARABOLA, 1, scale=1)

    def _gaps(self) -> Array:
        """Spread the gaps that are not given over the early part of the travel."""
        given = [spring.gap for spring in self.duty.geometry.auxiliary_springs.values()]
        start = self._travel * np.linspace(*_FIRST_GAPS, len(given))
        greatest = proportions.GREATEST_GAP * self._travel
        return _variable(given, start, proportions.LEAST_GAP, greatest, scale=self._travel)

    def _stop_rate(self) -> Array:
        """Start a stop at half the spring's rate."""
        stop = self.duty.geometry.stop
        rate = self._guess.rate
        stiffest = proportions.STIFFEST_STOP * rate
        return _variable([stop.rate if stop else 0], rate / 2, proportions.SOFTEST_STOP, stiffest, scale=rate)

    def _slipper_radius(self) -> Array:
        """Bound a slipper's radius by the share of the rear arm that it takes away."""
        geometry = self.duty.geometry
        if self.duty.sizes_cam:
            given = None
        elif geometry.slipper and geometry.slipper.radius:
            given = geometry.slipper.radius
        elif geometry.has_slipper and not geometry.has_flat_slipper:
            given = USUAL_SHORTENING / self.shortening
        else:
            given = 0.0
        least = proportions.LEAST_SHORTENING / self.shortening
        greatest = proportions.GREATEST_SHORTENING / self.shortening
        middle = (least + greatest) / 2
        return _variable([given], middle / 2, least, greatest, scale=greatest)
