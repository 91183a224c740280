"""The discrete problem: the numbers of leaves, the width and each leaf's thickness, all from stock.

For each number of leaves, the optimum with sizes of any value bounds the mass. Sections are drawn about it by lot.
The one of least bound is looked at next, and the prices of its limits raise the bounds of all the others (Benders
cuts: Geoffrion 1972, doi 10.1007/BF00934810). The problem is only nearly convex, so no bound is quite trusted.
"""

import heapq
from bisect import insort
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np

from springcad.calc.leaf.duty import GAUGES, LeafDuty
from springcad.calc.leaf.sizing.problem import LAST_RESORT, Optimum, Problem
from springcad.calc.leaf.sizing.variables import THINNEST, Variables, first_guess
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.stock import Sizes
from springcad.errors import InfeasibleError

# These are our own choice. Bounds are in ln(mass).
_MOST_LEAVES, _MOST_ADDED_LEAVES = 30, 6  # sized in the main pack, and in a stage or helper
_RESERVE = 1.1, 1.5  # the most that a mounting makes of what linear theory gives: any, and a slipper or a helper
_MORE_LEAVES = 1.25  # to start from, over those of the plate of equal strength
_ANY_SIZES = (1.005 ** np.arange(1270)).round(2)  # where there is no stock
_DRAWN, _SPREAD = 10_000, 0.2  # sections, and the greatest standard deviation of ln(size) among them
_FAR, _UNSOUND = 0.3, 50  # first bounds: on the mean square of ln(size/ideal), and on a broken rule
_FEWER = 1.2  # fewer leaves may pass where more fail narrowly, and are quick to solve
_DOUBT = 15.0  # over the leaves and the steps so far: by how much a bound may be too high
_GAIN = 0.003  # less is not looked for
_WANING = 5e-7  # for each step so far, times the leaves squared: deep packs differ little, and are slow to solve
_POWER = 3  # of a thickness, in which the cuts are straight. Strength and rate are then all but convex


def _counts(duty: LeafDuty) -> Array:
    """A row of the fewest leaves of each group, and one of the most."""
    fewest = max(duty.geometry.full_length_leaves + 1, 2 * bool(duty.geometry.nipped or duty.wraps))
    sized = np.transpose([(fewest, fewest + _MOST_LEAVES - 1), *[(1, _MOST_ADDED_LEAVES)] * (len(duty.groups) - 1)])
    return np.where(given := [group.count or 0 for group in duty.groups], given, sized)


def refuse_if_hopeless(duty: LeafDuty) -> None:
    """By the bound of the most and the largest leaves, all at full length: M ≤ σ·b·Σt²/6 and k ≤ E·b·Σt³/(4·Σp²l³).

    A spring whose leaves are counted is left to fail its checks, which say more. A stop can carry any load.
    """
    if duty.leaves or duty.geometry.stop:
        return
    spring = Variables(duty, _counts(duty)[1])
    most, steel, load = spring.values(spring.high), duty.steel, duty.load
    reserve = most.width[0] * _RESERVE[bool(most.cam[0] or duty.geometry.helper)]
    carried = load.max * reserve * steel.allowable_stress * np.sum(most.thickness**2) / (6 * duty.root_moment)
    rate = reserve * steel.elastic_modulus * np.sum(most.thickness**3) / (4 * duty.cubed_arms)
    wanted = (load.rate or 0) * (1 - duty.spec.limits.rate_tolerance)
    for key, best, asked, unit in (("max", carried, load.max, "N"), ("rate", rate, wanted, "N/mm")):
        if best < asked:
            leaves = f"{spring.counts[0]} leaves of {most.width[0]:g} by {most.thickness[0]:g} mm"
            reason = f"by linear theory even {leaves} give less than {best:.0f} {unit}"
            raise InfeasibleError(f"load.{key}: {reason}. Allow thicker or wider leaves.")


def relaxed(problem: Problem) -> Optimum:
    """With about as many leaves as the stress needs, and sizes of any value."""
    added = [0] * (len(problem.duty.groups) - 1)
    counts = np.clip(
        [np.ceil(first_guess(problem.duty)[2] * _MORE_LEAVES) - len(added), *added], *_counts(problem.duty)
    )
    return problem.solve(spring := Variables(problem.duty, counts), spring.start)


def _nearest(wanted: Array, stock: Sizes, low: float, high: float) -> Array:
    sizes = np.unique(stock.values or _ANY_SIZES)
    sizes = sizes[(low <= sizes) & (sizes <= high)] if low < high else np.array([low])
    return sizes[np.searchsorted((sizes[1:] + sizes[:-1]) / 2, wanted)]


def _profiles(ideal: Array, gauges: int, wild: Array, lot: np.random.RandomState) -> tuple[Array, Array]:
    """Thicknesses over the top one's, by gauges and by leaves. They follow the ideal's, or as far as ``wild`` none."""
    last = len(ideal) - 0.5
    ends = np.c_[np.sort(lot.uniform(0, last, (_DRAWN, gauges - 1))), np.full(_DRAWN, last)]
    like = np.interp(ends - np.diff(ends, prepend=0) / 2, range(len(ideal)), ideal)
    unlike = -np.sort(-lot.uniform(0.8 * THINNEST, 1, (_DRAWN, gauges - 1)))
    shares = np.c_[np.ones(_DRAWN), ((1 - wild) * like[:, 1:] / like[:, :1] + wild * unlike).clip(THINNEST, 1)]
    return shares, np.take_along_axis(shares, (np.arange(len(ideal))[:, None] > ends[:, None]).sum(axis=2), axis=1)


def _drawn(ideal: Optimum) -> Array:
    """Rows of the width and each leaf's thickness, from stock, that are about as strong as the ideal."""
    spring, duty, lot = ideal.spring, ideal.spring.duty, np.random.RandomState(0)  # whose numbers numpy never changes
    own, low, high = map(spring.values, (ideal.flat, spring.low, spring.high))
    sizes, is_open, main = np.tile(own.thickness, (_DRAWN, 1)), spring.is_open.thickness, spring.counts[0]
    spread = _SPREAD * (wild := lot.uniform(0, 1.3, (_DRAWN, 1)).clip(0, 1))
    width = _nearest(own.width * lot.lognormal(0, spread), duty.stock.widths, low.width[0], high.width[0])
    if is_open.any():
        given, groups = np.unique(own.thickness[~is_open]), len(spring.counts)
        gauges = min(duty.geometry.gauges or max(GAUGES, len(given) + 1), len(is_open))
        shares, shape = _profiles(own.thickness[:main], gauges, wild, lot)
        top = np.sqrt(own.width / width * np.sum(own.thickness[:main] ** 2) / np.sum(shape**2, axis=1, keepdims=True))
        top = top * lot.lognormal(0, spread * groups / 4) if is_open[0] else sizes[:, :1]
        wanted = np.c_[top * shape, (sizes * lot.lognormal(0, spread, (_DRAWN, groups))[:, spring.group])[:, main:]]
        chosen = np.c_[wanted[:, is_open & spring.is_first], top * shares[:, 1:]]
        chosen = _nearest(chosen, duty.stock.thicknesses, low.thickness[is_open][0], high.thickness[is_open][0])
        chosen = np.c_[np.tile(given, (_DRAWN, 1)), chosen][:, : max(gauges, len(given))]
        nearest = abs(chosen[:, None] - wanted[..., None]).argmin(axis=2)
        sizes[:, is_open] = np.take_along_axis(chosen, nearest, axis=1)[:, is_open]
    return np.c_[width, sizes]


def sections(problem: Problem, near: Optimum) -> Iterator[Optimum]:
    """Springs from stock, the best first and each once. The search sets out from the numbers of leaves of ``near``."""
    queue, arrivals = list[tuple[float, int, Callable[[], None]]](), count()
    seen, found = set[tuple[int, ...]](), list[Optimum]()
    moves = np.kron([[1], [-1]], np.eye(len(near.spring.counts), dtype=int))

    def push(bound: float, step: Callable[[], None], leaves: int = 0) -> None:
        handicap = _WANING * leaves**2 * ((arrival := next(arrivals)) / 2 + sum(map(sum, seen)))
        if bound < np.inf:
            heapq.heappush(queue, (round(bound + handicap, 4), arrival, step))

    def branch(counts: Array, near: Optimum) -> None:
        if tuple(counts) not in seen:
            seen.add(tuple(counts))
            ideal = problem.solve(spring := Variables(problem.duty, counts), spring.start_from(near.spring, near.flat))
            push(ideal.rank, lambda: draw(ideal))
            for other in np.clip(counts + moves, *_counts(problem.duty)):
                push(ideal.rank - _FEWER * (other < counts).any(), partial(branch, other, ideal), other.sum())

    def draw(ideal: Optimum) -> None:
        drawn = _drawn(ideal)
        broken = np.hstack(problem.proportions(ideal.spring, drawn[:, :1], drawn[:, 1:])).max(axis=1).clip(0)
        far = np.square(np.log(drawn / ideal.flat[: drawn.shape[1]]))
        last = LAST_RESORT * (broken > ROUND_OFF) + _UNSOUND * broken
        cut(ideal, drawn, ideal.cost + _FAR * (far[:, 0] / 4 + far[:, 1:].mean(axis=1)) + last)

    def cut(ideal: Optimum, drawn: Array, bounds: Array) -> None:
        """The second look at a section is from where the first one points, and the more hopeful one counts."""
        spring, sizes, lack = ideal.spring, drawn[bounds.round(4).argmin()], ideal.rank - ideal.cost
        first = problem.bound(spring, spring.start_from(spring, ideal.flat, sizes))
        value, slopes, start = min(first, problem.bound(spring, first[2]), key=lambda bound: round(bound[0], 4))
        push(value + lack, lambda: insort(found, problem.solve(spring, start, is_held=True), key=lambda one: one.rank))
        raised = value + ((drawn / sizes) ** _POWER - 1) / _POWER @ slopes
        bounds = np.where((drawn == sizes).all(axis=1), np.inf, np.maximum(bounds, raised))
        push(bounds.min() + lack, lambda: cut(ideal, drawn, bounds), len(sizes))

    branch(np.array(near.spring.counts), near)
    for number in count(1):
        while found and (
            not queue or queue[0][0] > found[0].rank + _DOUBT / number / len(found[0].spring.group) - _GAIN
        ):
            yield found.pop(0)
        if not queue:
            return
        heapq.heappop(queue)[-1]()
