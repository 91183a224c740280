"""The main sizes that refined sizing may choose from, in mm, for any mix of given and missing dimensions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import log
from typing import Any

import numpy as np

from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.staple.duty import LEAST_SIZE, LEAST_WALL, SPAN_PER_ARM, StapleDuty

# These are all our own choices, made wide enough to hold the lightest design.
_SECTION_RATIOS = (1.0, 8.0), (0.5, 12.0)  # the usual and the widest range of h/b, where both are sized
_PROPORTIONS, _FEW_PROPORTIONS = np.geomspace(1.5, 14, 16), np.array([2.5, 5.0])  # span over arm
_THICKNESSES, _HEIGHTS = (0.7, 40), (1.5, 100)  # over √(P/σ), where there is no stock list
_COARSE_STEP, _FINE_STEP, _HEIGHT_STEP = 0.05, 0.01, 0.015  # in ln b with h free, in ln b with h tied, and in ln h
_MOST_SIZES = 160  # of any such list; a longer stock list is thinned
_FIRST_THICKNESS, _FIRST_ARM_PER_HEIGHT = 5, 8  # where tuning starts: b over √(P/σ), and l/h
_WIDEST_SCALE, _MOST_ARM_PER_SPAN, _LEAST_ARM_PER_HEIGHT = 30.0, 2, 3  # how far tuning may go
_LEAST_ARM, _LEAST_ROOM, _LEAST_HALF_WEB = 0.01, 1e-3, 0.2  # keep lengths, and so their logarithms, sound
_WALL_PER_HEIGHT = {"curved": 0.3, "straight": 0.35}  # about what shaping makes it
_SHELF_OVERHANG = 0.45  # of the height: a curved shelf's width beyond its arm, with a thin tip
_ARM_PER_EYE = 1.1  # the shortest shelf, with room for a fillet


def _four_figures(size: Array) -> Array:
    """To four figures, and no finer than a hundredth of a millimetre."""
    scale = 10.0 ** np.minimum(3 - np.floor(np.log10(size)), 2)
    return np.round(size * scale) / scale


@dataclass(frozen=True, eq=False)
class Candidates:
    """Arrays of one length. ``tuned`` names the sizes that are free of any list, and are scaled to suit the duty."""

    duty: StapleDuty
    tuned: tuple[str, ...]
    span: Array
    thickness: Array
    height: Array
    arm: Array

    def __len__(self) -> int:
        return len(self.span)

    def pick(self, index: int | Array) -> "Candidates":
        chosen = np.atleast_1d(index)
        return Candidates(self.duty, self.tuned, *(size[chosen] for size in self.sizes))

    @property
    def sizes(self) -> tuple[Array, Array, Array, Array]:
        return self.span, self.thickness, self.height, self.arm

    def softened(self, amount: Array | float, *, rounded: bool = False) -> "Candidates":
        """With the tuned lengths multiplied by e^amount, or the tuned section divided by it."""
        changes: dict[str, Any] = {}
        for name in self.tuned:
            size = getattr(self, name) * np.exp(amount if name in ("arm", "span") else -amount)
            changes[name] = _four_figures(size) if rounded else size
        if "height" in changes and self.duty.given.outer_radius:
            changes["arm"] = self.duty.given_arm(0) - changes["height"] / 2
        return replace(self, **changes)

    @property
    def eye_diameter(self) -> Array:
        """About what shaping will make it."""
        duty = self.duty
        wall = np.maximum(self.height * _WALL_PER_HEIGHT[duty.given.shelf], LEAST_WALL)
        return np.full(len(self), duty.given.eye_diameter) if duty.given.eye_diameter else duty.eye_bore + 2 * wall

    @property
    def bend_radius(self) -> Array:
        if self.duty.is_curved:
            return self.arm
        return (self.duty.given.corner_radius or self.height) + self.height / 2

    @property
    def shelf_width(self) -> Array:
        """From an eye's centre to the web's start, along the load line."""
        if self.duty.is_curved:
            return self.arm + _SHELF_OVERHANG * self.height
        return self.eye_diameter / 2 + self.bend_radius - self.height / 2

    @property
    def shortest_arm(self) -> Array:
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
    if given:
        return np.array([given])
    if not listed:  # Whole powers of the step, so that a change of a limit leaves the same sizes to choose from.
        low, high = np.round(np.log(limits) / step)
        return np.unique(np.maximum(np.exp(step * np.arange(low, high + 1)).round(1), LEAST_SIZE))
    sizes = np.array(listed)
    if len(sizes) > _MOST_SIZES:
        sizes = sizes[np.unique(np.searchsorted(sizes, np.geomspace(sizes[0], sizes[-1], _MOST_SIZES)[:-1]))]
    return np.union1d(sizes, listed[-1:])


def _sections(duty: StapleDuty, tuned: tuple[str, ...]) -> tuple[Array, Array]:
    """Every pair of a thickness and a height worth a look."""
    given, scale = duty.given, duty.section_scale
    step = _FINE_STEP if given.height or given.height_ratio else _COARSE_STEP
    thicknesses = _choices(given.thickness, duty.stock.thicknesses.values, np.multiply(_THICKNESSES, scale), step)
    heights = _choices(given.height, duty.heights.values, np.multiply(_HEIGHTS, scale), _HEIGHT_STEP)
    if "thickness" in tuned:
        thicknesses = np.array([_FIRST_THICKNESS * scale])
    if given.height_ratio and not given.height:
        least = given.height_ratio * thicknesses * (1 - ROUND_OFF)
        if not duty.heights.values:
            return thicknesses, _four_figures(least)
        return thicknesses, heights[np.minimum(np.searchsorted(heights, least), len(heights) - 1)]
    if given.height_ratio and given.height and not given.thickness:
        return np.array([duty.stock.thicknesses.round_up(given.height / given.height_ratio)]), heights
    if "height" in tuned:
        return thicknesses, np.full(len(thicknesses), duty.given_arm(0) / _FIRST_ARM_PER_HEIGHT)
    thickness, height = np.meshgrid(thicknesses, heights)
    return thickness.ravel(), height.ravel()


def _tuned(duty: StapleDuty) -> tuple[str, ...]:
    """The sizes that set the stiffness. With no stiffness to meet, a given section gets the longest arm it carries."""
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
    given = duty.given
    ratio, heights = np.tile(proportions, len(height)), np.repeat(height, len(proportions))
    span = np.full(len(ratio), given.span or duty.usual_span)
    arm = _four_figures(span / ratio)
    if duty.has_arm:
        arm = np.maximum(duty.given_arm(0) - heights / 2 * bool(given.outer_radius), _LEAST_ARM)
        span = span if given.span else _four_figures(arm * ratio)
    return Candidates(duty, tuned, span, np.repeat(thickness, len(proportions)), heights, arm)


def candidate_sets(duty: StapleDuty) -> Iterator[Candidates]:
    """Sets to search in turn, until one has a design. Later ones depart from the usual proportions."""
    given, tuned = duty.given, _tuned(duty)
    thickness, height = _sections(duty, tuned)
    if len(tuned) == 2 and duty.rate:
        proportions = [_PROPORTIONS]
    elif (given.span and duty.has_arm) or (tuned and (given.span or duty.has_arm)):
        proportions = [np.array([SPAN_PER_ARM])]
    else:
        proportions = [np.array([SPAN_PER_ARM]), _FEW_PROPORTIONS, _PROPORTIONS]
    usual, odd = ((low * thickness <= height) & (height <= high * thickness) for low, high in _SECTION_RATIOS)
    if given.thickness or given.height or given.height_ratio or "height" in tuned or not odd.any():
        usual = np.full(len(height), True)
    for chosen, ratios in [*((usual, ratios) for ratios in proportions), (odd & ~usual, proportions[-1])]:
        if chosen.any():
            yield _combined(duty, tuned, thickness[chosen], height[chosen], ratios)
