"""Sizing as published: Euler's thickness, a stock section, the arm for the stress, then passes until the rate is met.

The procedure is that of Sukach (2021). It serves curved shelves too, with the formulas of Sukach (2020).
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile
from typing import NamedTuple

from springcad.calc.numerics import ROUND_OFF, bisect, round_up
from springcad.calc.staple import classic
from springcad.calc.staple.classic import ClassicPass, StapleClassic, published
from springcad.calc.staple.duty import LEAST_SIZE, LEAST_WALL, SPAN_PER_ARM, StapleDuty
from springcad.calc.staple.making import SIZE_STEP, outline_shape
from springcad.calc.staple.shape import PlateShape, too_small
from springcad.calc.stock import Sizes
from springcad.errors import SpecError

_HIGHEST_RATIO = 2.5
"""The greatest height over thickness that is tried (Sukach 2021)."""

_ROOT_PER_TIP = 5
"""A curved shelf's height at its root over that at its tip (Sukach 2020)."""

_GROWTH = 1.03
"""The factor from one pass to the next, on a size that has no stock list. Our own choice."""

_MOST_SIZES = 100
"""The most values that are tried of a size with no stock list. Our own choice, to bound the work."""

_MOST_PASSES = 400
"""The most sections that are tried. Our own choice, to bound the work on a duty that cannot be met."""

_MOST_SPAN_PER_ARM = 20
"""The span, in arms, that ends the bracket of a bisection. It is beyond any real plate."""

_BISECTED_TO = 1e-7
"""The share of a size to which bisection finds it. Our own choice."""

MET_WITHIN = 1e-6
"""The share within which a limit counts as met. It is wider than the bisection's error."""

_ON_LIMIT = 1e-12
"""The round-off, as a share, in the stress of an arm that was solved for the allowable."""


class _TrialSection(NamedTuple):
    """The root section of one pass."""

    thickness: float
    height: float


def _greatest(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The greatest size from ``low`` to ``high`` that ``holds``, or else ``low``."""
    if high <= low or holds(high):
        return max(low, high)
    return bisect(holds, low, high, tolerance=_BISECTED_TO) if holds(low) else low


def _upwards(sizes: Sizes, least: float) -> Iterator[float]:
    """The sizes to try, from ``least`` up: the stock's, or at least its greatest, or else a geometric series."""
    if not sizes.values:
        return (max(least, LEAST_SIZE) * _GROWTH**index for index in range(_MOST_SIZES))
    return iter([size for size in sizes.values if size >= least * (1 - ROUND_OFF)] or sizes.values[-1:])


def _shape(duty: StapleDuty, span: float, thickness: float, height: float, arm: float) -> PlateShape:
    """The shape of these main sizes, with the published tip."""
    shape = outline_shape(duty, span, thickness, height, arm, height / _ROOT_PER_TIP)
    if not duty.is_curved:
        wall = shape.eye_wall if duty.given.eye_diameter else LEAST_WALL
        tip = max(classic.min_tip_height(duty, thickness, height, shape.shelf_length), wall)
        shape = outline_shape(duty, span, thickness, height, arm, round_up(tip, SIZE_STEP))
    return shape


def _stress_height(duty: StapleDuty, thickness: float) -> float:
    """The least height that carries the spec's own arm."""
    if duty.given.radius:
        return classic.min_height(duty, thickness, duty.given.radius)

    def is_overstressed(height: float) -> bool:
        """Whether the published stress at that height reaches the allowable."""
        arm = duty.given_arm(height)
        shape = _shape(duty, duty.given.span or SPAN_PER_ARM * arm, thickness, height, arm)
        return published(duty, shape).stress >= duty.steel.allowable_stress

    return _greatest(is_overstressed, LEAST_SIZE, duty.given_arm(0) / 2) * (1 + MET_WITHIN)


def _heights(duty: StapleDuty, thickness: float) -> Iterator[float]:
    """The heights to try with one thickness, from the least that the ratio and the stress allow."""
    given = duty.given
    if given.height:
        return iter([given.height])
    by_stress_alone = duty.is_curved and duty.has_arm and not given.height_ratio
    least = 0 if by_stress_alone else classic.height_ratio(duty) * thickness
    least = max(least, _stress_height(duty, thickness) if duty.has_arm else 0, given.tip_height or 0)
    heights = _upwards(duty.heights, least)
    first = next(heights)
    if given.thickness:
        highest = float("inf")
    elif given.height_ratio:
        highest = 0.0  # The ratio allows only the first.
    else:
        highest = _HIGHEST_RATIO * thickness
    return iter([first, *takewhile(lambda height: height <= highest, heights)])


def _sections(duty: StapleDuty) -> Iterator[_TrialSection]:
    """The sections to try in turn, from Euler's least thickness up."""
    given = duty.given
    span = given.span or (SPAN_PER_ARM * duty.given_arm(0) if duty.has_arm else duty.usual_span / 2)
    least = classic.min_thickness(duty, span)
    if given.height and given.height_ratio:
        least = given.height / given.height_ratio
    elif given.height:  # the same h·b³
        least = (classic.height_ratio(duty) * least**4 / given.height) ** (1 / 3)
    for thickness in [given.thickness] if given.thickness else _upwards(duty.stock.thicknesses, least):
        yield from (_TrialSection(thickness, height) for height in _heights(duty, thickness))


def _fitted(duty: StapleDuty, thickness: float, height: float) -> PlateShape:
    """This section with the longest arm that the stress allows, shortened if the spring comes out too soft."""
    given = duty.given
    wanted = duty.max_load / duty.rate if duty.rate else None
    closing = wanted if wanted and duty.sign > 0 else 0
    least_span = (given.min_span or 0) + closing * (1 + duty.spec.limits.rate_tolerance)

    def with_arm(arm: float) -> PlateShape:
        """The shape with that arm, and the given or the usual span."""
        span = given.span or int(round_up(max(SPAN_PER_ARM * arm, least_span), 1))
        return _shape(duty, span, thickness, height, arm)

    def excess_deflection(shape: PlateShape) -> float:
        """How much further the shape deflects than is wanted; zero if no deflection is."""
        return published(duty, shape).deflection - wanted if wanted else 0

    if duty.has_arm:
        shape = with_arm(duty.given_arm(height))
        if given.span or not wanted:
            return shape
        shortest = max(2 * shape.bend_centre.real + height, least_span)
        span = _greatest(
            lambda span: excess_deflection(replace(shape, span=span)) <= 0, shortest, _MOST_SPAN_PER_ARM * shape.arm
        )
        return replace(shape, span=round_up(span, SIZE_STEP))
    longest = classic.max_arm(duty, thickness, height)
    if duty.is_curved and given.span:
        longest = min(longest, (given.span - height) / 2)
    sample = with_arm(2 * height)
    shortest = sample.eye_diameter + (height / 2 if duty.is_curved else sample.bend_radius)
    limit = duty.steel.allowable_stress * (1 + _ON_LIMIT)
    arm = _greatest(lambda arm: published(duty, with_arm(arm)).stress <= limit, shortest, longest)
    tolerance = duty.spec.limits.rate_tolerance if duty.has_rate else 0
    if wanted and excess_deflection(with_arm(arm)) > wanted * tolerance:
        arm = _greatest(lambda arm: excess_deflection(with_arm(arm)) <= 0, shortest, arm)
    return with_arm(arm)


def _violation(duty: StapleDuty, values: StapleClassic) -> float:
    """The share by which these values break the worst of the published method's limits; zero if they break none."""
    violations = [0.0, values.stress / duty.steel.allowable_stress - 1]
    if duty.sign > 0 and not duty.given.thickness:
        violations.append(duty.spec.limits.buckling_safety * duty.max_load / values.euler_load - 1)
    if duty.rate:
        violations.append(abs(duty.rate / values.rate - 1) - duty.spec.limits.rate_tolerance)
    return max(violations)


def passes(duty: StapleDuty) -> list[ClassicPass]:
    """The trials in order. The last is the design: the first that meets the published limits, or else the nearest."""
    trials: list[ClassicPass] = []
    refusals = []
    for thickness, height in islice(_sections(duty), _MOST_PASSES):
        try:
            if duty.has_arm and duty.given_arm(height) <= height / 2:
                raise too_small(duty.arm_key, duty.given_arm(0), "is too small for the height", "use a lower web")
            shape = _fitted(duty, thickness, height)
            if duty.given.web == "equal_strength" and not duty.given.mid_height:
                shape = replace(shape, mid_height=round(classic.mid_height(duty, shape), 2))
            shape.require_sound(duty.arm_key)
        except SpecError as refusal:
            refusals.append(refusal)
            continue
        values = published(duty, shape)
        trials.append(ClassicPass(shape, values, _violation(duty, values)))
        if trials[-1].violation <= MET_WITHIN:
            return trials
    if not trials:
        raise refusals[0]
    nearest = min(range(len(trials)), key=lambda index: trials[index].violation)
    return trials[: nearest + 1]
