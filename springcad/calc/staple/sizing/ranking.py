"""Which candidate to analyse next: the estimates, each corrected by the nearest one that has been analysed."""

from collections.abc import Sequence

import numpy as np

from springcad.calc.cases import FULL
from springcad.calc.checks import Check, Direction
from springcad.calc.limits import FATIGUE, STRESS
from springcad.calc.numerics import ROUND_OFF, Array, bisect
from springcad.calc.search import Feedback
from springcad.calc.staple.checks import BUCKLING, EYE_GAP, EYE_STRESS, SHEAR
from springcad.calc.staple.duty import SPAN_PER_ARM, StapleDuty
from springcad.calc.staple.sizing.candidates import Candidates
from springcad.calc.staple.sizing.estimate import Behaviour, Violations, estimate, softness, violations
from springcad.spec.common import Placement

_BISECTIONS = 14  # leave less than the estimate's own error
# Rows, all logarithms or shares: the five ``Violations``, then room in the box, the mass and the softness.
_ROOM, _MASS, _SOFTNESS = 5, 6, 7
_MARGINS = np.array([0.15, 0.6, 0.05, 0.15, 0.15, 0.15, 0.08])[:, None]  # each row's error with no analysed neighbour
_NEIGHBOURHOOD, _ALIKE = 1.0, 0.06  # distances in ln(size): over which a correction fades, and a refusal spreads
_WARY = 0.25  # that first distance, for the last look: in tension the error can grow this fast
_DIFFERENCE_STEP = 0.02  # of the softening, for the rows' slopes
_LEAST_SLOPE, _MOST_RETUNING = 0.5, 0.3  # bound the Newton step that tunes a corrected estimate again
_ON_LIMIT = 0.002  # tuning puts a candidate on a limit, so being there within its own error is no violation
_SHORT_ARM = 1.4  # an arm this much below the estimated shortest surely makes no plate
_REFUSED, _CRAMPED_WEIGHT = 0.1, 100  # the penalty on a refusal's neighbours, and the weight that puts such plates last


def _estimated_softening(candidates: Candidates) -> Array:
    """The ``amount`` that suits each candidate to the duty: the middle of the bracket that bisection leaves."""
    duty, (low, high) = candidates.duty, candidates.softening_range()

    def is_stiff(amount: Array) -> np.ndarray:
        return ~(softness(duty, estimate(candidates.softened(amount))[0]) > 0)

    return bisect(is_stiff, low, high, _BISECTIONS if candidates.tuned else 0) + (high - low) / 2 ** (_BISECTIONS + 1)


def _turned_extents(extents: Array, placement: Placement) -> Array:
    """The sizes of boxes after the placement's turns, each taken as the box round the last."""
    turned = extents.copy()
    for axis, angle in enumerate(np.radians(placement.rotation)):
        pair = [(axis + 1) % 3, (axis + 2) % 3]
        turned[pair] = abs(np.cos(angle)) * turned[pair] + abs(np.sin(angle)) * turned[pair[::-1]]
    return turned


def _room(candidates: Candidates, depth: Array, deflection: Array | float, retreat: Direction) -> tuple[Array, Array]:
    """How far each candidate overfills the spec's box, as a share of the side that binds, and that side.

    With a direction of ``retreat`` from an obstacle, it is how far each reaches the other way, as in a box of the usual
    depth. Only its differences count then.
    """
    duty, eye = candidates.duty, candidates.eye_diameter
    envelope = duty.spec.envelope
    length = candidates.span + eye + (duty.sign < 0) * deflection
    extents = np.array([length, depth + eye / 2, duty.given.plates * candidates.thickness + duty.eye_bore])
    if retreat:
        extents[1], side = 2 * depth if retreat[1] < 0 else eye, duty.usual_span / SPAN_PER_ARM
        return np.abs(retreat) @ extents / side, np.full(len(candidates), side)
    if not envelope or not envelope.box:
        return np.full(len(candidates), -1.0), np.full(len(candidates), np.inf)
    box = np.array(envelope.box)
    shares = (_turned_extents(extents, duty.spec.placement) + 2 * envelope.clearance) / box[:, None] - 1
    return shares.max(axis=0), box[shares.argmax(axis=0)]


def _row(duty: StapleDuty, found: Behaviour, room: Array) -> Array:
    return np.array([*violations(duty, found), room, np.log(found.mass), softness(duty, found)])


def _rows(candidates: Candidates, retreat: Direction) -> tuple[Array, Array]:
    """The estimates, and the side of the box that binds."""
    found, depth = estimate(candidates)
    room, side = _room(candidates, depth, found.deflection, retreat)
    return _row(candidates.duty, found, room), side


def _row_steered_by(check: Check) -> int | None:
    """The row that must also answer for a check of which the estimate knows nothing.

    The estimate is of the full load. Another load case only scales that load, so each of its checks goes with the row
    of the same quantity. Shear and fatigue fall with the stress.
    """
    if check.quantity in (SHEAR, FATIGUE):
        return Violations._fields.index("stress")
    of_other_cases = {STRESS: "stress", EYE_STRESS: "stress", BUCKLING: "buckling", EYE_GAP: "closure"}
    if check.case != FULL and check.quantity in of_other_cases:
        return Violations._fields.index(of_other_cases[check.quantity])
    return None


class Ranking:
    """The estimates of a set of candidates, each corrected by the nearest one that has been analysed."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._softening = candidates, _estimated_softening(candidates)
        self._range = candidates.softening_range()
        tuned = candidates.softened(self._softening)
        self._estimate(retreat=None)
        self._corrections = np.zeros_like(self._estimates)
        self._places = np.log([tuned.thickness, tuned.height, tuned.span])
        self._distance = np.full(len(candidates), np.inf)
        self._open = np.full(len(candidates), True)
        self._short, low = tuned.shortest_arm / tuned.arm, (candidates.duty.given.tip_height or 0) / tuned.height
        crowding = np.max([self._short / _SHORT_ARM, 2 * tuned.shelf_width / tuned.span, low], axis=0)
        self._cramped = np.maximum(crowding - 1, 0)

    def _estimate(self, retreat: Direction) -> None:
        self._retreat = retreat
        here, softer = (self._candidates.softened(self._softening + step) for step in (0, _DIFFERENCE_STEP))
        self._estimates = _rows(here, retreat)[0]
        self._slopes = (_rows(softer, retreat)[0] - self._estimates) / _DIFFERENCE_STEP

    def _expected(self) -> tuple[Array, Array]:
        """The corrected estimates and the softening, once that has been tuned again for the correction."""
        rows = self._estimates + self._corrections
        change = -rows[_SOFTNESS] / np.maximum(self._slopes[_SOFTNESS], _LEAST_SLOPE)
        softening = np.clip(self._softening + np.clip(change, -_MOST_RETUNING, _MOST_RETUNING), *self._range)
        return rows + self._slopes * (softening - self._softening), softening

    def softening(self, index: int) -> float:
        return float(self._expected()[1][index])

    def _distances(self, index: int) -> Array:
        return np.linalg.norm(self._places - self._places[:, index, None], axis=0)

    def reject(self, index: int) -> None:
        """Drop a candidate that makes no plate, and put its close neighbours last."""
        self._open[index] = False
        self._cramped[self._distances(index) < _ALIKE] += _REFUSED

    def learn(self, index: int, softening: float, found: Behaviour, checks: Sequence[Check]) -> float:
        """Take in a candidate's true behaviour, and its checks if it has any yet. Returns its total violation."""
        duty, feedback = self._candidates.duty, Feedback.of(checks)
        if feedback.clearance and feedback.clearance.retreat and not self._retreat:
            self._estimate(feedback.clearance.retreat)
            self._distance[:] = np.inf  # What was learnt of the room no longer holds.
        candidate = self._candidates.pick(index).softened(softening)
        estimated, side = (rows[..., 0] for rows in _rows(candidate, self._retreat))
        true = _row(duty, found, estimated[_ROOM])
        if feedback.clearance and np.isfinite(side):
            true[_ROOM] = 2 * feedback.clearance.deficit / side
        for check in checks:
            if (row := _row_steered_by(check)) is not None:
                true[row] = max(true[row], np.log(max(check.utilisation, ROUND_OFF)))
        distance = self._distances(index)
        nearer = distance <= self._distance
        self._corrections[:, nearer] = (true - estimated)[:, None]
        self._distance[nearer] = distance[nearer]
        self._open[index] = False
        return float(np.maximum(true[:_MASS], 0).sum())

    def lightest_likely(self, margin_share: float, *, is_wary: bool) -> tuple[int, float] | None:
        """The lightest candidate left that may pass, and the least that it may weigh.

        ``margin_share`` is how much of the estimates' possible error counts in a candidate's favour, from 0 to 1.
        ``is_wary`` trusts a neighbour's correction less, which is worth its cost once there is a design to beat.
        """
        # A correction beyond the usual error comes from where the estimate fails, and may not hold further off at all.
        errors = np.maximum(_MARGINS, self._corrections[:_SOFTNESS])
        margin = errors * np.minimum(self._distance / (_WARY if is_wary else _NEIGHBOURHOOD), 1)
        expected = self._expected()[0]
        within = margin_share * margin[:_MASS] + _ON_LIMIT
        may_pass = self._open & (self._cramped == 0) & np.all(expected[:_MASS] <= within, axis=0)
        if not may_pass.any():
            return None
        masses = np.where(may_pass, expected[_MASS] - margin[_MASS], np.inf)
        index = int(np.argmin(masses))
        return index, float(np.exp(masses[index]))

    def least_violating(self, *, roomy: bool) -> int | None:
        """The candidate left that exceeds its limits by the least in all. ``roomy`` puts doubtful arms last."""
        cramped = self._cramped + roomy * np.maximum(self._short - 1, 0)
        totals = np.maximum(self._expected()[0][:_MASS], 0).sum(axis=0) + _CRAMPED_WEIGHT * cramped
        return int(np.argmin(np.where(self._open, totals, np.inf))) if self._open.any() else None
