"""The continuous problem: the least mass within the limits, by sequential quadratic programming on the quick model."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.model import Corrections, Figures, figures
from springcad.calc.leaf.sizing.variables import SHORTENINGS, TALLEST_STACK, THINNEST, WIDTH_RATIOS, Variables
from springcad.calc.numerics import Array
from springcad.calc.search import LEAF_ALLOWANCES

ALLOWANCE = LEAF_ALLOWANCES.stress
"""A violation of this much has used up the allowance, whichever limit it is of."""
PENALTY = 10.0  # on a violation, against ln(mass); far above what a limit is worth, so that it is met if it can be
# These are our own choice.
_AIM = 0.002  # how far inside its targets the quick model aims
_RULE_WEIGHT = 5.0  # a spring that must miss something misses a limit, not a rule
_MOST_ASSEMBLY_STRESS = 0.25  # of the allowable stress, from a sized nip. Makers' packs have about 0.15
_NIP_COST = 0.004  # in ln(mass), of a nip that bends a leaf to the allowable stress, so that none is made in vain
_KNEE_ROOM = 1.05  # a sized gap closes at least this far inside the loads from empty to laden
_DEEPEST = 0.6  # a stack's height, over the shorter arm
_STEP, _TOLERANCE, _ITERATIONS = 1e-4, 3e-4, 25  # of the differences in scaled variables, and SLSQP's own
_TIE_BREAK = 1e-5  # the most by which rows are set apart. Equal ones would let round-off choose SLSQP's path
_STEEPNESS, _SLACK = 1.5, 3.0  # scales of the cost and of the slack, for which SLSQP's first steps are about right
_FIRST_DOUBT = 0.02  # in ln(mass): what later steps may gain on the promise of the first
_PATIENCE = 5  # evaluations that take less than a tenth off a violation, after which it is taken to stay
_MET = 1e-3  # a violation that is left by that tolerance, and that the aim covers


@dataclass(frozen=True)
class Room:
    """Bounds on the spring's figures. ``is_usual`` keeps a sized width and slipper in the usual proportions."""

    width: float = np.inf
    height: float = np.inf
    travel: float = np.inf
    is_usual: bool = True


@dataclass(frozen=True)
class Optimum:
    spring: Variables
    flat: Array
    mass: float
    violation: float

    @property
    def cost(self) -> float:
        return float(np.log(self.mass)) + PENALTY * self.violation

    @property
    def section(self) -> tuple[float, ...]:
        return *self.spring.counts, *self.flat[: len(self.spring.labels)].tolist()


def _least(evaluate: Callable[[Array], Array], start: Array, bounds: Array, to_beat: float) -> tuple[Array, Array]:
    """Minimise cost + PENALTY·s with every violation at most s, which can always be met. The last variable is that.

    It gives up once it is not closing on ``to_beat``. The answer is the best point seen, with its values.
    """
    from scipy.optimize import minimize  # A given spring is checked without paying for this import.

    steps, tables = _STEP * np.eye(len(start) + 1, len(start), -1), dict[bytes, Array]()
    merits, hopes = dict[bytes, float](), list[float]()

    def is_hopeless(point: Array) -> bool:
        """By what the last slopes promise of this step."""
        (last, table), slack = next(reversed(tables.items())), point[-1] / _SLACK
        hopes.append(table[0, 0] + (step := point[:-1] - np.frombuffer(last)) @ table[1:, 0] + PENALTY * slack)
        bests = np.minimum.accumulate(list(merits.values()))
        to_gain = 2 * abs(hopes[-1] - hopes[-2]) if len(hopes) > 1 else _FIRST_DOUBT
        is_stuck = len(bests) > _PATIENCE and bests[-1 - _PATIENCE] - bests[-1] < 0.1 * PENALTY * (slack - _MET)
        is_stuck |= len(hopes) > 1 and np.abs(step).max(initial=0) < _TOLERANCE
        return is_stuck or min(hopes[-1], bests[-1]) - to_gain > to_beat

    def at(point: Array) -> Array:
        """A row of values, and one of slopes for each variable."""
        if (key := point[:-1].tobytes()) not in tables:
            if tables and is_hopeless(point):
                raise StopIteration
            rows = evaluate(point[:-1] + steps)
            apart = _TIE_BREAK * np.sin(range(rows.shape[1])) ** 2
            tables[key] = np.vstack([rows[0] - apart, (rows[1:] - rows[0]) / _STEP])
            merits[key] = rows[0, 0] + PENALTY * max(rows[0, 1:].max() - _MET, 0)
        return tables[key]

    whole = at(first := np.append(start, 0.0))
    matters = np.r_[1, 2 + np.flatnonzero(whole[1:, 2:].any(axis=0) | (whole[0, 2:] > 0))]
    first[-1], ones = _SLACK * max(whole[0, 1:].max(), 0), np.ones((len(matters), 1))
    with suppress(StopIteration):
        minimize(
            lambda point: _STEEPNESS * (at(point)[0, 0] + PENALTY * point[-1] / _SLACK),
            first,
            method="SLSQP",
            jac=lambda point: _STEEPNESS * np.append(at(point)[1:, 0], PENALTY / _SLACK),
            bounds=[*bounds.T, (0, None)],
            constraints={
                "type": "ineq",
                "fun": lambda point: point[-1] / _SLACK - at(point)[0, matters],
                "jac": lambda point: np.hstack([-at(point)[1:, matters].T, ones / _SLACK]),
            },
            options={"ftol": _TOLERANCE, "maxiter": _ITERATIONS},
        )
    best = min(merits, key=merits.__getitem__)
    return np.frombuffer(best), tables[best][0]


@dataclass(frozen=True)
class Problem:
    duty: LeafDuty
    room: Room = Room()
    corrections: Corrections = field(default_factory=Corrections)
    limits: dict[str, float] = field(default_factory=dict)
    """Of the checks that only a trial tells of."""
    spread: tuple[float, float] = (1.0, 1.0)
    """The least and the greatest rate at which the frequencies are judged, over the nominal one."""
    margins: Array | float = 0.0
    """Added to the violations, where trials have missed."""

    def violations(self, found: Figures, aim: float = 0.0) -> list[Array]:
        """The shares by which figures lie outside the limits less their allowances, scaled to ``ALLOWANCE``.

        Each limit is drawn in by the further share ``aim``, or by less where its range is narrow.
        """
        load, steel, stiffness = self.duty.load, self.duty.steel, LEAF_ALLOWANCES.stiffness
        greatest = {"stress": steel.allowable_stress, "shear": steel.allowable_shear} | self.limits
        rows = [found[name] / limit - 1 + ALLOWANCE + aim for name, limit in greatest.items()]
        tolerance = self.duty.spec.limits.rate_tolerance
        rates = {"rate": load.rate, "empty_rate": load.empty_rate}.items()
        ranges = [(name, name, rate * (1 - tolerance), rate * (1 + tolerance)) for name, rate in rates if rate]
        if load.frequency:
            low, high = load.frequency / np.sqrt(self.spread)
            ranges.append(("lowest_frequency", "highest_frequency", low, high))
        for lowest, highest, low, high in ranges:
            usual = stiffness if lowest == highest else stiffness / 2
            inset = min(usual, max(1 - low / high, usual / 10) / 8)
            for outside in (low - found[lowest], found[highest] - high):
                share = outside / ((low + high) / 2 * inset)
                rows.append(np.nan_to_num(ALLOWANCE * (1 + aim / usual + share), nan=-1))
        return rows

    def _rules(self, spring: Variables, flat: Array, found: Figures) -> list[Array]:
        """What a maker expects, as rows that must not be positive."""
        duty, values, is_open = self.duty, spring.values(flat), spring.is_open
        under = np.flatnonzero(is_open.thickness[1:] & (np.diff(spring.group) == 0))
        rows = [values.thickness[:, under + 1] / values.thickness[:, under] - 1]
        rows.append(THINNEST * values.thickness[:, :1] / values.thickness[:, is_open.thickness] - 1)
        is_stepped = is_open.arms[:, 1:] | is_open.arms[:, :-1] & ~spring.is_top[1:]
        rows.append((np.diff(values.arms) + spring.least_step)[:, is_stepped])
        if is_open.nip.any():
            rows.append(found["assembly"] / duty.steel.allowable_stress - _MOST_ASSEMBLY_STRESS)
        if is_open.gaps.any():
            laden, stages = duty.load.static or duty.load.max, values.gaps[:, : len(duty.geometry.stages)]
            knees, empty = found["knees"] / laden, (duty.load.empty or 0.1 * laden) / laden
            rows += [_KNEE_ROOM * empty - knees, _KNEE_ROOM * knees - 1] if is_open.gaps.all() else []
            rows.append(_KNEE_ROOM * stages[:, :-1] / stages[:, 1:] - 1)
        if is_open.cam[0]:
            shortening = values.cam * (self.corrections.shortening or spring.shortening)
            rows.append(shortening - SHORTENINGS[1] / (1 + self.room.is_usual))
        height, ratio = found["height"], values.width / values.thickness[:, :1]
        most = min(self.room.height, np.inf if duty.leaves and duty.thickness else _DEEPEST * duty.free_arms.min())
        rows += [height / most - 1, values.width / self.room.width - 1, found["travel"] / self.room.travel - 1]
        if is_open.width.any() or is_open.thickness.any():
            is_usual = self.room.is_usual and not duty.geometry.width
            rows += [1 - ratio / (WIDTH_RATIOS[0] if is_usual else 2), ratio / WIDTH_RATIOS[1] * is_usual - 1]
            if not (duty.geometry.width or duty.leaves):
                rows.append(height / values.width / (TALLEST_STACK * (1 if is_usual else 2)) - 1)
        return rows

    def solve(self, spring: Variables, start: Array, to_beat: float = np.inf, caution: float = 0.0) -> Optimum:
        """The lightest spring near ``start``. ``caution`` is the cost of the square of a step from there."""
        free = np.flatnonzero((spring.low < spring.high) & (spring.tied == np.arange(len(start))))
        start, scale = np.clip(start, spring.low, spring.high), spring.scale[free]

        def spread(scaled: Array) -> Array:
            flat = np.tile(start, (len(scaled), 1))
            flat[:, free] = scaled * scale
            return flat[:, spring.tied]

        def evaluate(scaled: Array) -> Array:
            """The cost and then the violations, of each row."""
            flat = spread(scaled)
            found, nip = figures(spring, flat, self.corrections), spring.values(flat / spring.scale).nip
            cost = np.log(found["mass"]) + _NIP_COST * nip.sum(axis=1, keepdims=True)
            cost += caution * np.square((flat - start) / spring.scale).sum(axis=1, keepdims=True)
            limits = np.hstack(self.violations(found, _AIM)) + self.margins
            return np.hstack([cost, limits, _RULE_WEIGHT * np.hstack(self._rules(spring, flat, found))])

        bounds = np.array([spring.low, spring.high])[:, free] / scale
        best, (cost, *rows) = _least(evaluate, start[free] / scale, bounds, to_beat)
        return Optimum(spring, spread(best[None])[0], float(np.exp(cost)), float(max(max(rows) - _MET, 0)))
