"""Which candidate to analyse next: the estimates, each corrected by the nearest one that has been analysed.

A table of estimates has one column for each candidate. Its rows are all logarithms or shares: the five
``Violations``, then the room in the box, the mass and the softness. The constants are our own choice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from springcad.calc.cases import FULL
from springcad.calc.checks import Check, Direction
from springcad.calc.limits import FATIGUE, STRESS
from springcad.calc.numerics import ROUND_OFF, Array, bisect
from springcad.calc.search import Feedback
from springcad.calc.staple.checks import BUCKLING, EYE_GAP, EYE_STRESS, MIN_SPAN, SHEAR
from springcad.calc.staple.duty import SPAN_PER_ARM, StapleDuty
from springcad.calc.staple.sizing.candidates import Candidates
from springcad.calc.staple.sizing.estimate import Behaviour, Violations, estimate, softness, violations
from springcad.spec.common import Placement

_BISECTIONS = 14
"""Bisections of the softening. They leave less than the estimate's own error."""

_ROOM = 5
"""The row for the share by which a candidate overfills its box. It is the last row that is a limit."""

_MASS = 6
"""The row for the logarithm of the mass. Every row before it is a limit."""

_SOFTNESS = 7
"""The row for the softness, which tuning takes to zero."""

_MARGINS = np.array([0.15, 0.6, 0.05, 0.15, 0.15, 0.15, 0.08])[:, None]
"""The error that each row up to the mass may have, for a candidate with no analysed neighbour."""

_NEIGHBOURHOOD = 1.0
"""The distance, in the logarithms of the sizes, over which trust in a neighbour's correction fades."""

_WARY_NEIGHBOURHOOD = 0.25
"""The distance over which that trust fades once there is a design to beat. In tension the error can grow this fast."""

_ALIKE = 0.06
"""The distance, in the logarithms of the sizes, within which a refusal counts against its neighbours."""

_DIFFERENCE_STEP = 0.02
"""The step in the softening of the finite difference that gives the rows' slopes."""

_LEAST_SLOPE = 0.5
"""The least slope of the softness in the Newton step that tunes a corrected estimate again."""

_MOST_RETUNING = 0.3
"""The greatest change in the softening that this Newton step may make."""

_ON_LIMIT = 0.002
"""Tuning puts a candidate on a limit, so a violation within this, its own error, counts as none."""

_SHORT_ARM = 1.4
"""An arm that is shorter by this factor than the estimated shortest surely makes no plate."""

_REFUSED = 0.1
"""What a refusal adds to the crampedness of its neighbours."""

_CRAMPED_WEIGHT = 100
"""The weight on crampedness against the violations, which puts cramped plates last."""
_VIOLATION_OF = {
    STRESS: "stress",
    EYE_STRESS: "stress",
    SHEAR: "stress",
    FATIGUE: "stress",
    BUCKLING: "buckling",
    EYE_GAP: "closure",
    MIN_SPAN: "closure",
}
"""For each quantity that is limited under a load, the field of ``Violations`` that rises and falls with it."""


class LikelyCandidate(NamedTuple):
    """A candidate that may pass, and so is worth an analysis."""

    number: int
    """Its index among the candidates."""
    least_mass: float
    """The least that it may weigh, with the estimate's error in its favour."""


class _BoxFit(NamedTuple):
    """How each candidate fits the spec's box."""

    overfill: Array
    """By what share of ``side`` it is too large; negative if it fits."""
    side: Array
    """The length of the box's side that binds."""


class _EstimateTable(NamedTuple):
    """The estimates of some candidates, before any correction."""

    rows: Array
    side: Array
    """The length of the box's side that binds."""


class _Expectation(NamedTuple):
    """The corrected estimates, once each candidate has been tuned again for its correction."""

    rows: Array
    softening: Array


def _estimated_softening(candidates: Candidates) -> Array:
    """The ``amount`` that suits each candidate to the duty: the middle of the bracket that bisection leaves."""
    low, high = candidates.softening_range()

    def is_stiff(amount: Array) -> np.ndarray:
        """Whether each candidate is still too stiff at that softening."""
        return ~(softness(candidates.duty, estimate(candidates.softened(amount)).behaviour) > 0)

    stiff_end = bisect(is_stiff, low, high, _BISECTIONS if candidates.tuned else 0)
    return stiff_end + (high - low) / 2 ** (_BISECTIONS + 1)


def _turned_extents(extents: Array, placement: Placement) -> Array:
    """The sizes of boxes after the placement's turns, each taken as the box round the last."""
    turned = extents.copy()
    for axis, angle in enumerate(np.radians(placement.rotation)):
        pair = [(axis + 1) % 3, (axis + 2) % 3]
        turned[pair] = abs(np.cos(angle)) * turned[pair] + abs(np.sin(angle)) * turned[pair[::-1]]
    return turned


def _box_fit(candidates: Candidates, depth: Array, deflection: Array | float, retreat: Direction) -> _BoxFit:
    """How far each candidate overfills the spec's box, as a share of the side that binds, and that side.

    With a direction of ``retreat`` from an obstacle, it is how far each reaches the other way, as in a box of the usual
    depth. Only its differences count then.
    """
    duty = candidates.duty
    eye = candidates.eye_diameter
    envelope = duty.spec.envelope
    length = candidates.span + eye + (deflection if duty.sign < 0 else 0.0)
    extents = np.array([length, depth + eye / 2, duty.given.plates * candidates.thickness + duty.eye_bore])
    if retreat:
        extents[1] = 2 * depth if retreat[1] < 0 else eye
        side = duty.usual_span / SPAN_PER_ARM
        return _BoxFit(np.abs(retreat) @ extents / side, np.full(len(candidates), side))
    if not envelope or not envelope.box:
        return _BoxFit(np.full(len(candidates), -1.0), np.full(len(candidates), np.inf))
    box = np.array(envelope.box)
    shares = (_turned_extents(extents, duty.spec.placement) + 2 * envelope.clearance) / box[:, None] - 1
    return _BoxFit(shares.max(axis=0), box[shares.argmax(axis=0)])


def _table_rows(duty: StapleDuty, found: Behaviour, room: Array) -> Array:
    """The table's rows for some behaviour, estimated or true."""
    return np.array([*violations(duty, found), room, np.log(found.mass), softness(duty, found)])


def _estimate_table(candidates: Candidates, retreat: Direction) -> _EstimateTable:
    """Estimate every row for these candidates."""
    found, depth = estimate(candidates)
    fit = _box_fit(candidates, depth, found.deflection, retreat)
    return _EstimateTable(_table_rows(candidates.duty, found, fit.overfill), fit.side)


def _row_steered_by(check: Check) -> int | None:
    """The row that must also answer for a check of which the estimate knows nothing.

    The estimate is of the full load. Another load case only scales that load, so each of its checks goes with the row
    of the same quantity. Shear and fatigue fall with the stress.
    """
    is_estimated = check.case == FULL and check.quantity != SHEAR
    if is_estimated or check.quantity not in _VIOLATION_OF:
        return None
    return Violations._fields.index(_VIOLATION_OF[check.quantity])


class Ranking:
    """The estimates of a set of candidates, each corrected by the nearest one that has been analysed."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates = candidates
        self._softening = _estimated_softening(candidates)
        self._range = candidates.softening_range()
        tuned = candidates.softened(self._softening)
        self._estimate(retreat=None)
        self._corrections = np.zeros_like(self._estimates)
        self._places = np.log([tuned.thickness, tuned.height, tuned.span])
        self._distance = np.full(len(candidates), np.inf)
        self._open = np.full(len(candidates), True)
        # Each of these ratios is above 1 for a plate that cannot be drawn.
        self._short = tuned.shortest_arm / tuned.arm
        tip_over_root = (candidates.duty.given.tip_height or 0) / tuned.height
        shelves_over_span = 2 * tuned.shelf_width / tuned.span
        crowding = np.max([self._short / _SHORT_ARM, shelves_over_span, tip_over_root], axis=0)
        self._cramped = np.maximum(crowding - 1, 0)

    def _estimate(self, retreat: Direction) -> None:
        """Make the table of estimates, and its slopes in the softening, for that direction of retreat."""
        self._retreat = retreat
        here, softer = (self._candidates.softened(self._softening + step) for step in (0, _DIFFERENCE_STEP))
        self._estimates = _estimate_table(here, retreat).rows
        self._slopes = (_estimate_table(softer, retreat).rows - self._estimates) / _DIFFERENCE_STEP

    def _expected(self) -> _Expectation:
        """Correct the estimates, and tune each candidate again by one Newton step."""
        rows = self._estimates + self._corrections
        change = -rows[_SOFTNESS] / np.maximum(self._slopes[_SOFTNESS], _LEAST_SLOPE)
        softening = np.clip(self._softening + np.clip(change, -_MOST_RETUNING, _MOST_RETUNING), *self._range)
        return _Expectation(rows + self._slopes * (softening - self._softening), softening)

    def softening(self, index: int) -> float:
        """The softening at which one candidate is now expected to suit the duty."""
        return float(self._expected().softening[index])

    def _distances(self, index: int) -> Array:
        """Every candidate's distance from that one, in the logarithms of thickness, height and span."""
        return np.linalg.norm(self._places - self._places[:, index, None], axis=0)

    def reject(self, index: int) -> None:
        """Drop a candidate that makes no plate, and put its close neighbours last."""
        self._open[index] = False
        self._cramped[self._distances(index) < _ALIKE] += _REFUSED

    def learn(self, index: int, softening: float, found: Behaviour, checks: Sequence[Check]) -> float:
        """Take in a candidate's true behaviour, and its checks if it has any yet. Returns its total violation."""
        duty = self._candidates.duty
        feedback = Feedback.of(checks)
        if feedback.clearance and feedback.clearance.retreat and not self._retreat:
            self._estimate(feedback.clearance.retreat)
            self._distance[:] = np.inf  # What was learnt of the room no longer holds.
        candidate = self._candidates.pick(index).softened(softening)
        estimated, side = (rows[..., 0] for rows in _estimate_table(candidate, self._retreat))
        true = _table_rows(duty, found, estimated[_ROOM])
        if feedback.clearance and np.isfinite(side):
            true[_ROOM] = 2 * feedback.clearance.deficit / side
        for check in checks:
            row = _row_steered_by(check)
            if row is not None:
                true[row] = max(true[row], np.log(max(check.utilisation, ROUND_OFF)))
        distance = self._distances(index)
        nearer = distance <= self._distance
        self._corrections[:, nearer] = (true - estimated)[:, None]
        self._distance[nearer] = distance[nearer]
        self._open[index] = False
        return float(np.maximum(true[:_MASS], 0).sum())

    def lightest_likely(self, margin_share: float, *, is_wary: bool) -> LikelyCandidate | None:
        """The lightest candidate left that may pass, and the least that it may weigh.

        ``margin_share`` is how much of the estimates' possible error counts in a candidate's favour, from 0 to 1.
        ``is_wary`` trusts a neighbour's correction less, which is worth its cost once there is a design to beat.
        """
        # A correction beyond the usual error comes from where the estimate fails, and may not hold further off at all.
        errors = np.maximum(_MARGINS, self._corrections[:_SOFTNESS])
        margin = errors * np.minimum(self._distance / (_WARY_NEIGHBOURHOOD if is_wary else _NEIGHBOURHOOD), 1)
        expected = self._expected().rows
        within = margin_share * margin[:_MASS] + _ON_LIMIT
        may_pass = self._open & (self._cramped == 0) & np.all(expected[:_MASS] <= within, axis=0)
        if not may_pass.any():
            return None
        masses = np.where(may_pass, expected[_MASS] - margin[_MASS], np.inf)
        index = int(np.argmin(masses))
        return LikelyCandidate(index, float(np.exp(masses[index])))

    def least_violating(self, *, roomy: bool) -> int | None:
        """The candidate left that exceeds its limits by the least in all. ``roomy`` puts doubtful arms last."""
        cramped = self._cramped + np.maximum(self._short - 1, 0) if roomy else self._cramped
        totals = np.maximum(self._expected().rows[:_MASS], 0).sum(axis=0) + _CRAMPED_WEIGHT * cramped
        return int(np.argmin(np.where(self._open, totals, np.inf))) if self._open.any() else None
