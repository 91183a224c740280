"""The continuous problem: the least mass within the limits, by sequential quadratic programming on the quick model."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.model import Corrections, Figures, figures
from springcad.calc.leaf.sizing.variables import SHORTENINGS, TALLEST_STACK, THINNEST, WIDTH_RATIOS, Variables
from springcad.calc.numerics import Array, Indices
from springcad.calc.search import LEAF_ALLOWANCES

ALLOWANCE = LEAF_ALLOWANCES.stress
"""A violation of this much has used up the allowance, whichever limit it is of."""
PENALTY = 10.0  # on a violation, against ln(mass); far above what a limit is worth, so that it is met if it can be
LAST_RESORT = 0.7  # in ln(mass): a spring that lacks its allowance comes after sound ones twice as heavy
# These are our own choice.
_AIM = 0.003  # how far inside its targets the quick model aims
_RULE_WEIGHT = 5.0  # a spring that must miss something misses a limit, not a rule
_MOST_ASSEMBLY_STRESS = 0.25  # of the allowable stress, from a sized nip. Makers' packs have about 0.15
_NIP_COST = 0.004  # in ln(mass), of a nip that bends a leaf to the allowable stress, so that none is made in vain
_KNEE_ROOM = 1.05  # a sized gap closes at least this far inside the loads from empty to laden
_DEEPEST = 0.6  # a stack's height, over the shorter arm
_STEP, _TOLERANCE, _ITERATIONS = 1e-4, 3e-4, 25  # of the differences in scaled variables, and SLSQP's own
_TIE_BREAK = 1e-5  # the most by which rows are set apart. Equal ones would let round-off choose SLSQP's path
_STEEPNESS, _SLACK = 1.5, 3.0  # scales of the cost and of the slack, for which SLSQP's first steps are about right
_PATIENCE = 5  # evaluations that take less than a tenth off a violation, after which it is taken to stay
_CURVE, _HARDNESS = 0.2, 1000.0  # h and ρ of a bound
_NEAR_MISS = (0, 0.012, 0.03), (0, -0.048, LAST_RESORT)  # violations, and what they add. A trial may cure a small one
_MET = 1e-3  # a violation that is left by SLSQP's tolerance


@dataclass(frozen=True)
class Room:
    """Bounds on the spring's figures. ``is_usual`` keeps a sized width and slipper in the usual proportions."""

    width: float = np.inf
    height: float = np.inf
    travel: float = np.inf
    is_usual: bool = True


@dataclass(frozen=True, eq=False)
class Optimum:
    spring: Variables
    flat: Array
    mass: float
    violation: float

    @property
    def cost(self) -> float:
        return float(np.log(self.mass)) + PENALTY * self.violation

    @property
    def rank(self) -> float:
        """The cost, less for a near miss and more for a clear one."""
        return round(self.cost + float(np.interp(self.violation, *_NEAR_MISS)), 4)

    @property
    def section(self) -> tuple[float, ...]:
        return *self.spring.counts, *self.flat[: 1 + len(self.spring.group)].round(6).tolist()


def _least(evaluate: Callable[[Array], tuple[Array, Optimum]], start: Array, bounds: Array) -> Optimum:
    """Minimise cost + PENALTY·s with every violation at most s, which can always be met. The last variable is that."""
    from scipy.optimize import minimize  # A given spring is checked without paying for this import.

    tables, seen = dict[bytes, Array](), list[tuple[float, Optimum]]()

    def at(point: Array) -> Array:
        if (key := point[:-1].tobytes()) not in tables:
            bests, slack = np.minimum.accumulate([merit for merit, _ in seen]), point[-1] / _SLACK - _MET
            is_stuck = len(seen) > _PATIENCE and bests[-1 - _PATIENCE] - bests[-1] < 0.1 * PENALTY * slack
            if is_stuck or (len(seen) > 1 and np.abs(point[:-1] - np.frombuffer([*tables][-1])).max() < _TOLERANCE):
                raise StopIteration
            tables[key], found = evaluate(point[:-1])
            seen.append((tables[key][0, 0] + PENALTY * max(tables[key][0, 1:].max() - _MET, 0), found))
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
    return min(seen, key=lambda one: one[0])[1]


@dataclass(frozen=True)
class Problem:
    duty: LeafDuty
    room: Room = Room()
    corrections: Corrections = field(default_factory=Corrections)
    limits: dict[str, float] = field(default_factory=dict)
    """Of the checks that only a trial tells of."""
    spread: tuple[float, float] = (1.0, 1.0)
    """The least and the greatest rate at which the frequencies are judged, over the nominal one."""

    def violations(self, found: Figures) -> list[Array]:
        """The shares by which figures lie outside the limits less their allowances, scaled to ``ALLOWANCE``."""
        load, steel, stiffness = self.duty.load, self.duty.steel, LEAF_ALLOWANCES.stiffness
        greatest = {"stress": steel.allowable_stress, "shear": steel.allowable_shear} | self.limits
        rows = [found[name] / limit - 1 + ALLOWANCE for name, limit in greatest.items()]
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
                rows.append(np.nan_to_num(ALLOWANCE * (1 + share), nan=-1))
        return rows

    def _rules(self, spring: Variables, flat: Array, found: Figures) -> list[Array]:
        """What a maker expects, as rows that must not be positive."""
        duty, values, is_open = self.duty, spring.values(flat), spring.is_open
        is_stepped = is_open.arms[:, 1:] | is_open.arms[:, :-1] & ~spring.is_top[1:]
        rows = [(np.diff(values.arms) + spring.least_step)[:, is_stepped]]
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
        rows.append(found["travel"] / self.room.travel - 1)
        return rows + self.proportions(spring, values.width, values.thickness)

    def proportions(self, spring: Variables, width: Array, thickness: Array) -> list[Array]:
        """Those of the rules that need no more than the section."""
        duty, ratio, height = self.duty, width / thickness[:, :1], thickness.sum(axis=1, keepdims=True)
        most = min(self.room.height, np.inf if duty.leaves and duty.thickness else _DEEPEST * duty.free_arms.min())
        rows = [height / most - 1, width / self.room.width - 1]
        above, is_open = np.roll(thickness, 1, axis=1), spring.is_open.thickness
        least = np.where(spring.is_first | (spring.group == 0), THINNEST * thickness[:, :1], above)
        rows += [(thickness / above - 1)[:, is_open & ~spring.is_first], (least / thickness - 1)[:, is_open]]
        if not (duty.geometry.width and all(group.has_thicknesses for group in duty.groups)):
            is_usual = self.room.is_usual and not duty.geometry.width
            rows += [1 - ratio / (WIDTH_RATIOS[0] if is_usual else 2), ratio / WIDTH_RATIOS[1] * is_usual - 1]
            if not (duty.geometry.width or duty.leaves):
                rows.append(height / width / (TALLEST_STACK * (1 if is_usual else 2)) - 1)
        return rows

    def _table(self, spring: Variables, flat: Array, free: Indices, margins: Array | float) -> tuple[Array, Optimum]:
        """Of the cost and the violations, a row of values and then one of slopes for each ``free`` variable, scaled."""
        flats = flat + _STEP * np.r_[[0 * flat], np.diag(spring.scale)[free]]
        found, nip = figures(spring, flats, self.corrections), spring.values(flats / spring.scale).nip
        cost = np.log(found["mass"]) + _NIP_COST * nip.sum(axis=1, keepdims=True)
        limits, rules = np.hstack(self.violations(found)), _RULE_WEIGHT * np.hstack(self._rules(spring, flats, found))
        rows = np.hstack([cost, limits + _AIM + margins, rules])
        table = np.vstack([rows[0] - _TIE_BREAK * np.sin(range(rows.shape[1])) ** 2, (rows[1:] - rows[0]) / _STEP])
        return table, Optimum(
            spring,
            flats[0],
            float(np.exp(cost[0, 0])),
            max(*limits[0] + _AIM - _MET, *rules[0] - _MET - np.max(margins), 0.0),
        )

    def bound(self, spring: Variables, flat: Array) -> tuple[float, Array, Array]:
        """The least cost with these sizes, its slopes against their logarithms, and a step towards it.

        From the dual of one quadratic programme: min c·d + h·|d|²/2 + ρ·|v|²/2 with g + J·d ≤ v. That is the least
        |c + Jᵀλ|² + |√(h/ρ)·λ − √(hρ)·g|² with no price λ below zero. The variables' bounds are among the rows.
        """
        from scipy.optimize import nnls

        free, slopes, step = np.flatnonzero(spring.low < spring.high), np.zeros(len(flat)), np.zeros(len(flat))
        table, own = self._table(spring, flat, free, 0.0)[0], free[free > len(spring.group)]
        rows, eye = table[len(table) - len(own) :], np.eye(len(own))
        values = np.r_[table[0, 1:], (np.array([flat - spring.high, spring.low - flat]) / spring.scale)[:, own].ravel()]
        matrix = np.r_[np.c_[rows[:, 1:], eye, -eye], np.sqrt(_CURVE / _HARDNESS) * np.eye(len(values))]
        prices = nnls(matrix, np.r_[-rows[:, 0], np.sqrt(_CURVE * _HARDNESS) * values], maxiter=50 * len(values))[0]
        step[own], prices = -(rows[:, 0] + matrix[: len(own)] @ prices) / _CURVE, prices[: table.shape[1] - 1]
        weights = np.r_[1, prices * PENALTY / max(prices.sum(), PENALTY)]
        slopes[free] = table[1:] @ weights * (flat / spring.scale)[free]
        value = float((table[0] + step[own] @ rows) @ weights + _CURVE * step @ step / 2)
        return value, slopes[: 1 + len(spring.group)], np.clip(flat + step * spring.scale, spring.low, spring.high)

    def solve(
        self, spring: Variables, start: Array, is_held: bool = False, caution: float = 0.0, margins: Array | float = 0.0
    ) -> Optimum:
        """The lightest spring near ``start``, with the same width and thicknesses if it ``is_held``.

        ``caution`` is the cost of the square of a step from there, and ``margins`` are added to the violations.
        """
        free = np.flatnonzero((spring.low < spring.high) & (np.arange(len(start)) >= is_held * (1 + len(spring.group))))
        flat, scale = np.clip(start, spring.low, spring.high), spring.scale[free]
        first = flat[free] / scale

        def evaluate(point: Array) -> tuple[Array, Optimum]:
            flat[free] = point * scale
            table, found = self._table(spring, flat, free, margins)
            table[:, 0] += caution * np.r_[np.sum((point - first) ** 2), 2 * (point - first)]
            return table, found

        return _least(evaluate, first, np.array([spring.low, spring.high])[:, free] / scale)
