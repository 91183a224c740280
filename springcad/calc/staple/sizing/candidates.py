"""The main sizes that refined sizing may choose from, in mm, for any mix of given and missing dimensions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import log
from typing import Any, NamedTuple

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.staple.duty import LEAST_SIZE, LEAST_WALL, SPAN_PER_ARM, StapleDuty

# Every range below is our own choice, made wide enough to hold the lightest design.

_USUAL_SECTION_RATIOS = (1.0, 8.0)
"""The range of height over thickness that is searched first, where both are sized."""

_WIDEST_SECTION_RATIOS = (0.5, 12.0)
"""The range of height over thickness that is searched if the usual one holds no design."""

_PROPORTIONS = np.geomspace(1.5, 14, 16)
"""Every ratio of span to arm that is searched."""

_FEW_PROPORTIONS = np.array([2.5, 5.0])
"""Ratios of span to arm, one on each side of the usual one, that are tried before all the others are."""

_THICKNESSES = (0.7, 40)
"""The range of thicknesses, over √(P/σ), where there is no stock list."""

_HEIGHTS = (1.5, 100)
"""The range of heights, over √(P/σ), where there is no stock list."""

_COARSE_STEP = 0.05
"""The step in the logarithm of such a thickness, where the height is free to make up for it."""

_FINE_STEP = 0.01
"""The step in the logarithm of such a thickness, where the height is given or tied to it."""

_HEIGHT_STEP = 0.015
"""The step in the logarithm of a height, where there is no stock list."""

_MOST_SIZES = 160
"""The most sizes of one dimension that are searched. A longer stock list is thinned."""

_FIRST_THICKNESS = 5
"""Where the tuning of a thickness starts, over √(P/σ)."""

_FIRST_ARM_PER_HEIGHT = 8
"""Where the tuning of a height starts, as the arm over the height."""

_WIDEST_SCALE = 30.0
"""The greatest factor by which tuning scales a size that nothing else bounds."""

_MOST_ARM_PER_SPAN = 2
"""The longest tuned arm of a straight shelf, in spans."""

_LEAST_ARM_PER_HEIGHT = 3
"""The arm over the greatest tuned height."""

_LEAST_ARM = 0.01
"""The least arm, in mm, that a given outer radius is taken to leave. It keeps the logarithm finite."""

_LEAST_ROOM = 1e-3
"""The least room for an arm, in mm, that a given span is taken to leave. It keeps the logarithm finite."""

_LEAST_HALF_WEB = 0.2
"""The length of half the web, in mm, that the longest curved shelf leaves."""

_WALL_PER_HEIGHT = {"curved": 0.3, "straight": 0.35}
"""An eye's wall over the root's height, for each kind of shelf: about what shaping makes it."""
_SHELF_OVERHANG = 0.45
"""How much wider than its arm a curved shelf with a thin tip is, over the root's height."""

_ARM_PER_EYE = 1.1
"""The shortest shelf, in diameters of the eye, with room for a fillet."""


class MainSizes(NamedTuple):
    """The four sizes that sizing chooses, for many candidates."""

    span: Array
    thickness: Array
    height: Array
    arm: Array


class _SectionPairs(NamedTuple):
    """Cross-sections, as two arrays of one length."""

    thickness: Array
    height: Array


def _four_figures(size: Array) -> Array:
    """Round sizes to four figures, and no finer than a hundredth of a millimetre."""
    scale = 10.0 ** np.minimum(3 - np.floor(np.log10(size)), 2)
    return np.round(size * scale) / scale


@dataclass(frozen=True, eq=False)
class Candidates:
    """Many candidates' main sizes, as arrays of one length.

    ``tuned`` names the sizes that are free of any list, and are scaled to suit the duty.
    """

    duty: StapleDuty
    tuned: tuple[str, ...]
    span: Array
    thickness: Array
    height: Array
    arm: Array

    def __len__(self) -> int:
        """The number of candidates."""
        return len(self.span)

    def pick(self, index: int | Array) -> "Candidates":
        """The candidates at an index, or at several."""
        chosen = np.atleast_1d(index)
        return Candidates(self.duty, self.tuned, *(size[chosen] for size in self.sizes))

    @property
    def sizes(self) -> MainSizes:
        """The four arrays together."""
        return MainSizes(self.span, self.thickness, self.height, self.arm)

    def softened(self, amount: Array | float, *, rounded: bool = False) -> "Candidates":
        """The candidates with their tuned lengths multiplied by e^amount, or their tuned section divided by it."""
        changes: dict[str, Any] = {}
        for name in self.tuned:
            size = getattr(self, name) * np.exp(amount if name in ("arm", "span") else -amount)
            changes[name] = _four_figures(size) if rounded else size
        if "height" in changes and self.duty.given.outer_radius:
            changes["arm"] = self.duty.given_arm(0) - changes["height"] / 2
        return replace(self, **changes)

    @property
    def eye_diameter(self) -> Array:
        """The eye's outer diameter: the spec's, or about what shaping will make it."""
        duty = self.duty
        wall = np.maximum(self.height * _WALL_PER_HEIGHT[duty.given.shelf], LEAST_WALL)
        return np.full(len(self), duty.given.eye_diameter) if duty.given.eye_diameter else duty.eye_bore + 2 * wall

    @property
    def bend_radius(self) -> Array:
        """The radius of the bend's centre line."""
        if self.duty.is_curved:
            return self.arm
        return (self.duty.given.corner_radius or self.height) + self.height / 2

    @property
    def shelf_width(self) -> Array:
        """The distance from an eye's centre to the web's start, along the load line."""
        if self.duty.is_curved:
            return self.arm + _SHELF_OVERHANG * self.height
        return self.eye_diameter / 2 + self.bend_radius - self.height / 2

    @property
    def shortest_arm(self) -> Array:
        """The shortest arm that leaves room for the eye and a fillet."""
        return _ARM_PER_EYE * self.eye_diameter + (self.height / 2 if self.duty.is_curved else self.bend_radius)

    def softening_range(self) -> tuple[Array, Array]:
        """The least and the greatest ``amount`` that leave room for the eyes and the web."""
        widest = np.full(len(self), log(_WIDEST_SCALE))
        if "arm" in self.tuned:
            low = np.log(self.shortest_arm / self.arm)
            if "span" in self.tuned:
                return low, low + 2 * widest
            longest = self.span / 2 - _SHELF_OVERHANG * self.height - _LEAST_HALF_WEB
            longest = longest if self.duty.is_curved else _MOST_ARM_PER_SPAN * self.span
            return low, np.maximum(low, np.log(np.maximum(longest, _LEAST_ROOM) / self.arm))
        if "span" in self.tuned:
            low = np.log((2 * self.shelf_width + self.height / 2) / self.span)
            return low, low + widest
        if "height" in self.tuned:
            low = np.log(_LEAST_ARM_PER_HEIGHT * self.height / self.arm)
            return low, np.log(self.height / (self.duty.given.tip_height or 1))
        return (-widest, widest) if self.tuned else (0 * widest, 0 * widest)


def _choices(given: float | None, listed: tuple[float, ...], limits: Array, step: float) -> Array:
    """The values to try for one size: the given one, or the ``listed`` stock, or else a series between ``limits``.

    ``step`` is that series' step in the logarithm.
    """
    if given:
        return np.array([given])
    if not listed:  # Whole powers of the step, so that a change of a limit leaves the same sizes to choose from.
        low, high = np.round(np.log(limits) / step)
        return np.unique(np.maximum(np.exp(step * np.arange(low, high + 1)).round(1), LEAST_SIZE))
    sizes = np.array(listed)
    if len(sizes) > _MOST_SIZES:
        sizes = sizes[np.unique(np.searchsorted(sizes, np.geomspace(sizes[0], sizes[-1], _MOST_SIZES)[:-1]))]
    return np.union1d(sizes, listed[-1:])


def _sections(duty: StapleDuty, tuned: tuple[str, ...]) -> _SectionPairs:
    """Every pair of a thickness and a height worth a look."""
    given = duty.given
    scale = duty.section_scale
    step = _FINE_STEP if given.height or given.height_ratio else _COARSE_STEP
    thicknesses = _choices(given.thickness, duty.stock.thicknesses.values, np.multiply(_THICKNESSES, scale), step)
    heights = _choices(given.height, duty.heights.values, np.multiply(_HEIGHTS, scale), _HEIGHT_STEP)
    if "thickness" in tuned:
        thicknesses = np.array([_FIRST_THICKNESS * scale])
    if given.height_ratio and not given.height:
        least = given.height_ratio * thicknesses * (1 - ROUND_OFF)
        if not duty.heights.values:
            return _SectionPairs(thicknesses, _four_figures(least))
        return _SectionPairs(thicknesses, heights[np.minimum(np.searchsorted(heights, least), len(heights) - 1)])
    if given.height_ratio and given.height and not given.thickness:
        thicknesses = np.array([duty.stock.thicknesses.round_up(given.height / given.height_ratio)])
        return _SectionPairs(thicknesses, heights)
    if "height" in tuned:
        return _SectionPairs(thicknesses, np.full(len(thicknesses), duty.given_arm(0) / _FIRST_ARM_PER_HEIGHT))
    thickness, height = np.meshgrid(thicknesses, heights)
    return _SectionPairs(thickness.ravel(), height.ravel())


def _tuned(duty: StapleDuty) -> tuple[str, ...]:
    """Name the sizes that set the stiffness.

    With no stiffness to meet, a given section gets the longest arm that it carries.
    """
    given = duty.given
    lengths = tuple(name for name, known in (("arm", duty.has_arm), ("span", given.span)) if not known)
    if not duty.rate:
        return lengths if given.thickness and given.height and not duty.has_arm else ()
    if lengths or given.height_ratio:
        return lengths
    if not (given.height or duty.heights.values):
        return ("height",)
    return () if given.thickness or duty.stock.thicknesses.values else ("thickness",)


def _combined(
    duty: StapleDuty, tuned: tuple[str, ...], thickness: Array, height: Array, proportions: Array
) -> Candidates:
    """Every one of these sections, at every one of these ratios of span to arm."""
    given = duty.given
    ratio = np.tile(proportions, len(height))
    heights = np.repeat(height, len(proportions))
    span = np.full(len(ratio), given.span or duty.usual_span)
    arm = _four_figures(span / ratio)
    if duty.has_arm:
        to_centre_line = heights / 2 if given.outer_radius else np.zeros(len(heights))
        arm = np.maximum(duty.given_arm(0) - to_centre_line, _LEAST_ARM)
        span = span if given.span else _four_figures(arm * ratio)
    return Candidates(duty, tuned, span, np.repeat(thickness, len(proportions)), heights, arm)


def candidate_sets(duty: StapleDuty) -> Iterator[Candidates]:
    """Sets of candidates to search in turn, until one has a design. Later ones depart from the usual proportions."""
    given = duty.given
    tuned = _tuned(duty)
    thickness, height = _sections(duty, tuned)
    if len(tuned) == 2 and duty.rate:
        proportions = [_PROPORTIONS]
    elif (given.span and duty.has_arm) or (tuned and (given.span or duty.has_arm)):
        proportions = [np.array([SPAN_PER_ARM])]
    else:
        proportions = [np.array([SPAN_PER_ARM]), _FEW_PROPORTIONS, _PROPORTIONS]
    is_usual, is_possible = (
        (low * thickness <= height) & (height <= high * thickness)
        for low, high in (_USUAL_SECTION_RATIOS, _WIDEST_SECTION_RATIOS)
    )
    if given.thickness or given.height or given.height_ratio or "height" in tuned or not is_possible.any():
        is_usual = np.full(len(height), True)
    searches = [(is_usual, ratios) for ratios in proportions]
    searches.append((is_possible & ~is_usual, proportions[-1]))
    for chosen, ratios in searches:
        if chosen.any():
            yield _combined(duty, tuned, thickness[chosen], height[chosen], ratios)
