"""The springs worth trying for a duty, each analysed by the true mechanics.

The checks of the ride depend on the stiffness alone, and leave a range of it. At one diameter the stiffest bar is the
shortest and lightest, so each diameter is cut to the highest stiffness in that range that its strength allows.
The sizes of the scans are our own choice.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.numerics import bisect, round_up
from springcad.calc.torsion_bar.assessment import BarAssessment, analyse
from springcad.calc.torsion_bar.checks import checks_of, ride_checks
from springcad.calc.torsion_bar.classic import PublishedMethod
from springcad.calc.torsion_bar.duty import BarDuty
from springcad.calc.torsion_bar.making.builder import BarBuilder
from springcad.calc.torsion_bar.shape.shaft import Spring
from springcad.errors import InfeasibleError, SpecError

_JUST_INSIDE = 1 - 1e-7
"""The share of a limit that a bar is cut to, which keeps round-off from failing it."""

_CORNER_ROOM = 1.0005
"""The factor kept inside a corner's range of stiffness. Its stiffness over the nominal moves a little as the bar is
cut."""

_TWIST_SLACK = 1e-3
"""The share that a twist which is asked for may gain, so that the length comes out round."""

_SOFTEST = 20
"""The twist, in radians, of the softest bar that is scanned, under a typical torque."""

_STIFFEST = 200
"""The stiffness of the stiffest bar that is scanned, in typical torques a radian."""

_SCAN_POINTS = (81, 11, 11, 11, 11, 11, 11)
"""The points in each scan for a minimum. Each scan narrows the last, to a few millionths in the end."""

_BRACKET_RATIO = 1.1
"""The factor by which the stiffness is stepped, to bracket an end of its range."""

_DISTINCT_RATIO = 1.01
"""The least ratio of two stiffnesses that makes another bar worth trying."""

_STIFFNESS_POINTS = 25
"""The stiffnesses, spread over their range, at which the torque is tabulated."""

_TUBE_POINTS = 3
"""The tubes that are tried for each bar, from the weakest that may do to one as strong as the bar."""

_MOST_DIAMETERS = 160
"""This many diameters of a stock list are tried in full, and at most as many of the rest."""

_FIRST_STOCK = 0.9
"""The least stock diameter that is tried, over the published least diameter."""

_BRACKET_END = 8
"""The diameter that ends the bracket for an exact one, over the published least diameter."""

_FREE_SCANS = ((1, 1.004, 120), (1.6, 1.03, 40))
"""The fine and the coarse series of diameters that stand in for a stock list. Each has its start over the published
least diameter, its ratio and its count."""

_DIAMETER_STEP = 0.001
"""The step, in mm, that a diameter from no stock list is rounded up to."""

_LENGTH_STEPS = (1, 0.1)
"""The steps, in mm, that a length may be rounded up to. It takes the first that the rate allows."""


class BarCandidate(NamedTuple):
    """A spring that was tried, with the checks of its own family."""

    assessment: BarAssessment
    checks: tuple[Check, ...]

    @property
    def spring(self) -> Spring:
        """The bar, with any tube."""
        return self.assessment.nominal.spring


def violations(duty: BarDuty, checks: Iterable[Check]) -> list[float]:
    """By what fraction each check fails; negative if it passes."""
    tolerance = duty.spec.limits.rate_tolerance
    return [(check.utilisation - 1) * (tolerance if check.is_target else 1) for check in checks]


def _violation(duty: BarDuty, stiffness: float) -> float:
    """The worst violation of the ride's checks at that stiffness; infinite if the arm cannot take it."""
    try:
        return max(violations(duty, ride_checks(duty, stiffness)), default=-1.0)
    except SpecError:
        return inf


def _minimum(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one valley is lowest, by ever finer scans."""
    for count in _SCAN_POINTS:
        grid = np.geomspace(low, high, count).tolist()
        best = min(range(count), key=lambda index: function(grid[index]))
        low = grid[max(best - 1, 0)]
        high = grid[min(best + 1, count - 1)]
    return grid[best]


def stiffness_range(duty: BarDuty) -> tuple[float, float]:
    """The least and greatest stiffness that pass the ride's checks, or twice the one that comes nearest."""
    centre = duty.target
    span = (duty.typical_torque / _SOFTEST, duty.typical_torque * _STIFFEST)
    if centre:
        ride_checks(duty, centre)  # An arm that is too short for the rate is bad input.
    if centre and duty.is_exact:
        slack = min(_TWIST_SLACK, duty.spec.limits.rate_tolerance / 2) if duty.spec.load.twist else 0.0
        return centre * (1 - slack), centre
    if not centre or _violation(duty, centre) > 0:
        centre = _minimum(lambda stiffness: _violation(duty, stiffness), *span)
    ride_checks(duty, centre)
    if _violation(duty, centre) > 0:
        return centre, centre

    def edge(factor: float) -> float:
        """The end of the range that lies in the direction of ``factor``, by bracketing and bisection."""
        inside = centre
        while _violation(duty, inside * factor) <= 0 and span[0] <= inside * factor <= span[1]:
            inside *= factor
        return bisect(lambda stiffness: _violation(duty, stiffness) <= 0, inside, inside * factor)

    return edge(1 / _BRACKET_RATIO) / _JUST_INSIDE, edge(_BRACKET_RATIO) * _JUST_INSIDE


class BarSearch:
    """One spec's candidates. A size that cannot be made is left out; if none can, the first reason is raised."""

    def __init__(self, duty: BarDuty) -> None:
        self.builder = BarBuilder(duty)
        self.duty = duty
        self.spec = duty.spec
        self.refusals: list[SpecError | InfeasibleError] = []
        self.stiffnesses: list[float] = []
        if not (self.spec.has_length and self.spec.geometry.diameter):
            self.stiffnesses = np.geomspace(*stiffness_range(duty), _STIFFNESS_POINTS).tolist()
        self.torques = [self._torque(stiffness) for stiffness in self.stiffnesses]

    def _torque(self, stiffness: float) -> float:
        """The torque to be carried: that at rest, where the travel follows from the stress."""
        return stiffness * self.duty.loading(stiffness, 0.0).max_twist

    @contextmanager
    def _if_possible(self) -> Iterator[None]:
        """Skip a size that cannot be made, or that no tube in stock suits, and keep the reason."""
        try:
            yield
        except (SpecError, InfeasibleError) as refusal:
            self.refusals.append(refusal)

    def _diameters(self) -> list[float]:
        """The diameters to try: the given one, or the stock's.

        With no stock list, they are two geometric series and the exact diameters for three stiffnesses.
        """
        given = self.spec.geometry
        stock = self.duty.stock
        if given.diameter:
            return [given.diameter]
        least = PublishedMethod(self.duty).least_diameter(min(self.torques))
        if stock.values:
            sizes = [size for size in stock.values if size >= _FIRST_STOCK * least] or list(stock.values[-1:])
            beyond = sizes[_MOST_DIAMETERS:]
            return sizes[:_MOST_DIAMETERS] + beyond[:: len(beyond) // _MOST_DIAMETERS + 1]
        sizes = [least * start * ratio**step for start, ratio, count in _FREE_SCANS for step in range(count)]
        for index in (0, len(self.torques) // 2, -1):
            with self._if_possible():
                sizes.append(self._exact_diameter(self.stiffnesses[index], self.torques[index], least))
        return sorted({round_up(size, _DIAMETER_STEP) for size in sizes})

    def _exact_diameter(self, stiffness: float, torque: float, least: float) -> float:
        """The diameter, of any size, that has that stiffness at a given length, or else that strength."""

        def is_enough(diameter: float) -> bool:
            """Whether that diameter is stiff or strong enough; if it makes no bar, whether it exceeds ``least``."""
            try:
                single = self.builder.single(diameter)
                if self.spec.has_length:
                    return self.builder.at_given_length(single).stiffness >= stiffness
            except SpecError:
                return diameter > least
            return min(corner.strength for corner in self.duty.governing_springs(single)) >= torque

        return bisect(is_enough, _BRACKET_END * least, self.duty.thinnest)

    def _stiffest(self, capacity: float) -> float:
        """The highest stiffness in the range whose torque is within ``capacity``, or else the one with least torque."""
        strength = capacity * _JUST_INSIDE
        carried = [index for index, torque in enumerate(self.torques) if torque <= strength]
        if not carried:
            return self.stiffnesses[int(np.argmin(self.torques))]
        low = self.stiffnesses[carried[-1]]
        high = self.stiffnesses[min(carried[-1] + 1, len(self.torques) - 1)]
        return bisect(lambda stiffness: self._torque(stiffness) <= strength, low, high) if high > low else low

    def _range(self, shortest: Spring) -> tuple[float, float]:
        """The least and the greatest stiffness to cut a spring to.

        In the worst case, every corner must keep within its own range.
        """
        softest = self.stiffnesses[0]
        safety = self.spec.limits.buckling_safety
        if self.spec.limits.basis == "nominal" or self.duty.is_exact:
            return softest, self._stiffest(shortest.capacity(safety))
        spring = self.builder.at_stiffness(shortest, self._stiffest(shortest.capacity(safety)))
        ratios = [corner.stiffness / spring.stiffness for corner in self.duty.governing_springs(spring)]
        strengths = (corner.capacity(safety) for corner in self.duty.governing_springs(shortest))
        stiffest = min(self._stiffest(strength) / ratio for strength, ratio in zip(strengths, ratios, strict=True))
        softest = softest / ratios[0] * _CORNER_ROOM
        stiffest = stiffest / _CORNER_ROOM
        if softest <= stiffest:
            return softest, stiffest
        middle = (softest * stiffest) ** 0.5
        return middle, middle

    def _cut(self, shortest: Spring, stiffness: float, softest: float) -> Spring:
        """Cut a spring to that stiffness, with its overall length rounded up as far as ``softest`` allows."""
        spring = self.builder.at_stiffness(shortest, stiffness)
        rounded = (spring.with_overall_length(round_up(spring.bar.overall_length, step)) for step in _LENGTH_STEPS)
        return next((other for other in rounded if other.stiffness >= softest), spring)

    def _springs(self, shortest: Spring) -> list[Spring]:
        """The lengths to try of one section: the lightest, then softer ones, which fatigue or a box may prefer."""
        if self.spec.has_length:
            return [self.builder.at_given_length(shortest)]
        softest, stiffest = self._range(shortest)
        stiffnesses = [stiffest]
        is_bounded = self.spec.envelope and self.spec.envelope.has_bounds
        softer_may_win = self.spec.fatigue or is_bounded or self.duty.follows_stress
        if softer_may_win and stiffest > softest * _DISTINCT_RATIO:
            stiffnesses += [(stiffest * softest) ** 0.5, softest]
        return [self._cut(shortest, stiffness, softest) for stiffness in stiffnesses]

    def _with_tubes(self, single: Spring) -> list[Spring]:
        """One bar in each tube worth trying: from the thinnest that may do to one that is as strong as the bar."""
        torques = [single.strength]
        if self.torques and not self.duty.follows_stress:
            torques = np.linspace(min(*self.torques, single.strength), single.strength, _TUBE_POINTS).tolist()
        springs: list[Spring] = []
        for torque in torques:
            with self._if_possible():
                springs.append(self.builder.with_tube(single, torque))
        return list(dict.fromkeys(springs))

    def _checked(self, spring: Spring) -> BarCandidate:
        """A spring under the duty, with its checks."""
        assessment = analyse(self.duty, spring)
        return BarCandidate(assessment, checks_of(assessment))

    def candidates(self, two_shafts: bool) -> list[BarCandidate]:
        """Every spring worth trying, of one shaft or of two, with its checks."""
        candidates: list[BarCandidate] = []
        for diameter in self._diameters():
            with self._if_possible():
                single = self.builder.single(diameter)
                for shortest in self._with_tubes(single) if two_shafts else [single]:
                    candidates += [self._checked(spring) for spring in self._springs(shortest)]
        if not candidates:
            raise self.refusals[0] if self.refusals else InfeasibleError("stock: it has no diameter for this bar.")
        return candidates
