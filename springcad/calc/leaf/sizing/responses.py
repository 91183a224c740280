"""The forms that a row of the table of constraints can take.

Each form says what its true value is, how the surrogate is corrected to agree with that, and how a value becomes a
violation. A violation is the share by which a value lies outside its limit less the allowance. It is negative inside.
All are scaled so that ``ALLOWANCE`` means the same in each: the allowance is used up, and the check is about to fail.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from springcad.calc.checks import Check
from springcad.calc.leaf.checks import LeafLimit
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.sizing.surrogate import PhaseFrequencies, Surrogate
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.ride import ride_frequency
from springcad.calc.search import LEAF_ALLOWANCES

ALLOWANCE = LEAF_ALLOWANCES.stress
"""The violation that has used up the allowance, whichever limit it is of."""
_WIDEST_INSET = 1 / 8
"""The most of a range's width that the allowance takes at each end, so that a narrow range keeps a middle."""
_NARROWEST_RANGE = 1 / 10
"""The least width that is assumed of a range, in allowances, so that a range of no width still has a scale."""
_ABOUT_A_KNEE = 1.05 ** np.arange(-2, 4)
"""The loads, over that at which a gap closes, between which the extremes of the frequency are looked for."""
_KNEE_STEPS = 2
"""The steps of false position that find the load at which a gap closes."""


class Analysis(NamedTuple):
    """One spring as the nonlinear mechanics and the uncorrected surrogate each see it."""

    mechanics: LeafMechanics
    checks: dict[str, Check]
    """The true value against each limit, by the limit's name."""
    rate_factors: tuple[float, float]
    """The least and the greatest rate at which the frequencies are judged, over the nominal one."""
    surrogate: Surrogate
    """Of this spring alone."""

    def value(self, limit: LeafLimit) -> Array:
        """Return the true value that is held against ``limit``."""
        value = self.checks[limit.name].value
        if value is None:
            raise ValueError(f"sizing cannot steer by {limit.name}, which was not measured")
        return np.array([value])


class Correction(NamedTuple):
    """What makes one response of the surrogate agree with a trial: true = factor × surrogate + offsets."""

    factor: Array | float = 1.0
    offsets: Array | None = None
    """Only the stresses have these: by sides by leaves by stations."""


class Calibration(NamedTuple):
    """What a trial tells of one constraint."""

    true_value: Array
    """Laid out as the surrogate's response for one spring."""
    correction: Correction


@dataclass(frozen=True, eq=False)
class Constraint(ABC):
    """The ``limits`` that one response of the surrogate stands for."""

    limits: tuple[LeafLimit, ...]
    response: Callable[[Surrogate], Array]
    """Gives the surrogate's uncorrected value, with a row for each spring."""
    steers_search: bool
    """Whether a drift in its correction is a reason to rank the sections again."""

    is_shared: ClassVar[bool] = False
    """Whether one constraint of this form serves all the limits that have its response."""
    needs_trial: ClassVar[bool] = False
    """Whether the response means nothing until a trial has given it its factor."""

    def _true_value(self, analysis: Analysis) -> Array:
        """Return what the response stands for, by the nonlinear mechanics."""
        return analysis.value(self.limits[0])

    def calibrate(self, analysis: Analysis) -> Calibration:
        """Return the true value, and the factor that takes the surrogate to it."""
        true_value = self._true_value(analysis)
        factor = np.nan_to_num(true_value / self.response(analysis.surrogate)[0], nan=1)
        return Calibration(true_value, Correction(factor))

    def corrected(self, surrogate: Surrogate, correction: Correction) -> Array:
        """Return the surrogate's estimate of the true value."""
        return self.response(surrogate) * correction.factor

    @abstractmethod
    def violations(self, value: Array, rate_factors: tuple[float, float]) -> Array:
        """Return the violations of a true or a corrected value, along the last axis."""


class UpperLimit(Constraint):
    """A value that may not exceed its limit. It keeps the allowance of a stress."""

    def violations(self, value: Array, rate_factors: tuple[float, float]) -> Array:
        """Return the share by which the value is over its limit less the allowance."""
        return value / self.limits[0].bound - 1 + ALLOWANCE


class ProportionalUpperLimit(UpperLimit):
    """An upper limit on a value that the surrogate knows only up to a factor. It holds from the first trial on."""

    needs_trial = True


class VerticalStressField(UpperLimit):
    """The bending stress at every station under the greatest vertical load. The first limit is that on this stress.

    Each further limit's surrogate is this same field, rescaled so that its peak uses as much of the allowable stress as
    that limit was used at the last trial. Of such multiples of one field only the greatest can bind, so
    that one stands for all.
    """

    is_shared = True

    def calibrate(self, analysis: Analysis) -> Calibration:
        """Return the true field at the governing limit's level, the whole pack's factor, and the offsets."""
        at_stations, with_peaks = _true_stresses(analysis)
        governing = max(analysis.checks[limit.name].utilisation for limit in self.limits)
        rescaling = governing * self.limits[0].bound / with_peaks.max()
        true_field = rescaling * with_peaks

        # The factor is the ratio of the moments that the whole pack carries at the clamp's edge, Σσ·t².
        field = self.response(analysis.surrogate)[0]
        moduli = analysis.surrogate.values.thickness[0] ** 2
        factor = rescaling * (at_stations[..., 0] * moduli).sum() / (field[..., 0] * moduli).sum()
        return Calibration(true_field.ravel(), Correction(factor, offsets=true_field - factor * field))

    def corrected(self, surrogate: Surrogate, correction: Correction) -> Array:
        """Return the field in one row. Another number of leaves takes the offsets of those in about the same places."""
        field = super().corrected(surrogate, correction)
        if correction.offsets is not None:
            matching = np.linspace(0, correction.offsets.shape[1] - 1, surrogate.variables.leaves).round().astype(int)
            field += correction.offsets[:, matching]
        return field.reshape(len(field), -1)


class _TrueStresses(NamedTuple):
    """The nonlinear mechanics' stresses under the greatest load, laid out as the surrogate's for one spring."""

    at_stations: Array
    with_peaks: Array
    """The same, raised in each arm until the greatest is that arm's peak, which may lie between the stations."""


def _true_stresses(analysis: Analysis) -> _TrueStresses:
    """Sample the greater of the two faces' stresses at the surrogate's stations."""
    variables = analysis.surrogate.variables
    duty = variables.duty
    stations = analysis.surrogate.stations[0]
    profiles = analysis.mechanics.stresses(analysis.mechanics.max_load)
    at_stations = np.zeros((len(duty.arm_lengths), *stations.shape[1:]))
    with_peaks = np.zeros_like(at_stations)
    for side, leaf in np.ndindex(*at_stations.shape[:2]):
        upper, lower = profiles[2 * leaf : 2 * leaf + 2]
        outwards = 1 if side else -1  # The front arm's positions are negative.
        along = outwards * upper.position - duty.half_clamp
        in_arm = np.flatnonzero(along > -ROUND_OFF)[::outwards]
        stress = np.maximum(abs(upper.stress), abs(lower.stress))[in_arm]
        sampled = np.interp(stations[side % variables.sides, leaf], along[in_arm], stress)
        at_stations[side, leaf] = sampled
        with_peaks[side, leaf] = sampled + stress.max() - sampled.max()
    if variables.sides == 1:  # One side stands for both arms, so it takes the worse.
        return _TrueStresses(at_stations.max(axis=0, keepdims=True), with_peaks.max(axis=0, keepdims=True))
    return _TrueStresses(at_stations, with_peaks)


def _range_violations(lowest: Array, highest: Array, low: float, high: float, allowance: float) -> Array:
    """Return the violations of ``lowest`` ≥ ``low`` and then of ``highest`` ≤ ``high``. A value of NaN meets both."""
    width = max(1 - low / high, allowance * _NARROWEST_RANGE)
    inset = (low + high) / 2 * min(allowance, width * _WIDEST_INSET)
    outside = np.concatenate([low - lowest, highest - high], axis=-1)
    return np.nan_to_num(ALLOWANCE * (1 + outside / inset), nan=-1)


class RateTarget(Constraint):
    """A rate that must lie within a tolerance of its target."""

    def violations(self, value: Array, rate_factors: tuple[float, float]) -> Array:
        """Return the violations of being too soft and of being too stiff."""
        limit = self.limits[0]
        softest = limit.bound * (1 - limit.tolerance)
        stiffest = limit.bound * (1 + limit.tolerance)
        return _range_violations(value, value, softest, stiffest, LEAF_ALLOWANCES.stiffness)


class FrequencyBand(Constraint):
    """The ride frequency between its two limits, the lower first, at every load from empty to laden.

    The frequency falls as the load rises, and jumps up at each knee of the load curve. So the value is the lowest
    frequency in each phase of that curve, followed by the highest in each.
    """

    is_shared = True

    def _true_value(self, analysis: Analysis) -> Array:
        """Return the nominal pack's extremes in each phase, among which are those that its checks found."""
        lows, highs = _true_frequencies(analysis)
        checked = np.concatenate([analysis.value(limit) for limit in self.limits])
        lowest, highest = checked / np.sqrt(analysis.rate_factors)
        # The checks scan every load. An extreme that is at neither end of the service belongs to the worst knee.
        knees = max(len(lows) - 1, 1)
        if lowest < lows[-1] * (1 - ROUND_OFF):
            worst = np.argmin(lows[:knees])
            lows[worst] = min(lows[worst], lowest)
        if highest > highs[0] * (1 + ROUND_OFF):
            worst = -1 - np.argmax(highs[::-1][:knees])
            highs[worst] = max(highs[worst], highest)
        return np.concatenate([lows, highs])

    def violations(self, value: Array, rate_factors: tuple[float, float]) -> Array:
        """Return the violations of the band that is left for the nominal pack. A frequency goes as √k."""
        low, high = [limit.bound for limit in self.limits] / np.sqrt(rate_factors)
        phases = value.shape[-1] // 2
        return _range_violations(value[..., :phases], value[..., phases:], low, high, LEAF_ALLOWANCES.stiffness / 2)


def _true_frequencies(analysis: Analysis) -> PhaseFrequencies:
    """Return the lowest frequency before each knee and laden, and the highest when empty and after each knee.

    A sized gap is meant to close in service. Its knee counts even if it has slipped past the laden load.
    """
    mechanics = analysis.mechanics
    variables = analysis.surrogate.variables
    load = variables.duty.load
    laden = load.static or 0.0
    empty = load.empty or laden
    heaviest = load.max if variables.sizes_all_gaps else laden
    gaps = np.sort(analysis.surrogate.values.gaps[0]).tolist()

    when_empty, when_laden = ride_frequency([mechanics.rate(empty), mechanics.rate(laden)], [empty, laden]).tolist()
    lows = np.full(len(gaps) + 1, when_laden)
    highs = np.full(len(gaps) + 1, when_empty)
    solved = sorted({0.0, empty, laden, load.max})
    for phase, gap in enumerate(gaps):
        for _ in range(_KNEE_STEPS):
            knee = float(np.interp(gap, [mechanics.deflection(weight) for weight in solved], solved))
            solved = sorted({*solved, knee})
        loads = np.unique(np.clip(knee * _ABOUT_A_KNEE, empty, heaviest))
        if len(loads) > 1:
            rates = np.diff(loads) / np.diff([mechanics.deflection(weight) for weight in loads.tolist()])
            about_knee = ride_frequency(rates, (loads[1:] + loads[:-1]) / 2)
            lows[phase] = about_knee.min()
            highs[phase + 1] = about_knee.max()
    return PhaseFrequencies(lows, highs)
