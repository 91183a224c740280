"""The discrete problem: numbers of leaves, stock thicknesses and the width, by branch and bound.

A node holds some sizes at stock values. The optimum with the others free to take any value bounds the mass of every
spring below it (Land and Doig 1960, doi 10.2307/1910129). At each node a local search deals the leaves to the gauges.
"""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from springcad.calc.leaf.duty import GAUGES, LeafDuty
from springcad.calc.leaf.sizing.problem import PENALTY, Optimum, Problem
from springcad.calc.leaf.sizing.variables import WIDTH, Held, Runs, Variables, first_guess
from springcad.errors import InfeasibleError

# These are our own choice.
_MOST_LEAVES, _MOST_ADDED_LEAVES, _MOST_RUNS = 30, 6, 5  # sized in the main pack, and in a stage or helper
_GAP, _FEW_LEAVES = 0.005, 6
"""A node is opened only if it may beat the best spring by this share for each size that is open. The share grows as
the square of the number of leaves above these few, since a deep pack differs less from its neighbours."""
_GAIN = 0.002  # in ln(mass): the least for which a leaf is added, dropped or moved to another gauge
_LAST_RESORT = 0.7  # in ln(mass): a spring that misses a limit comes after those twice as heavy that do not
_ANY_SIZES = (1.03 ** np.arange(215)).round(1)  # tried beside the exact optimum, where there is no stock
_RESERVE = 1.1, 1.5  # the most that a mounting makes of what linear theory gives: any, and a slipper or a helper
_SAME_SIZE = 1e-4


def _counts(duty: LeafDuty) -> list[range]:
    fewest = max(duty.geometry.full_length_leaves + 1, 2 * bool(duty.geometry.nipped))
    sized = [range(fewest, fewest + _MOST_LEAVES), *[range(1, _MOST_ADDED_LEAVES + 1)] * (len(duty.groups) - 1)]
    return [
        range(group.count, group.count + 1) if group.count else own
        for group, own in zip(duty.groups, sized, strict=True)
    ]


def _given(duty: LeafDuty) -> set[float]:
    return {size for group in duty.groups for index in range(group.count or 1) if (size := group.thickness(index))}


def _gauges(duty: LeafDuty) -> int:
    return duty.geometry.gauges or max(GAUGES, len(_given(duty)) + 1)


def refuse_if_hopeless(duty: LeafDuty) -> None:
    """By the bound of the most and the largest leaves, all at full length: M ≤ σ·b·Σt²/6 and k ≤ E·b·Σt³/(4·Σp²l³).

    A spring whose leaves are counted is left to fail its checks, which say more. A stop can carry any load.
    """
    if duty.leaves or duty.geometry.stop:
        return
    spring = Variables(duty, tuple(own[-1] for own in _counts(duty)), {})
    most, steel, load = spring.values(spring.high), duty.steel, duty.load
    reserve = most.width[0] * _RESERVE[bool(most.cam[0] or duty.geometry.helper)]
    carried = load.max * reserve * steel.allowable_stress * np.sum(most.thickness**2) / (6 * duty.root_moment)
    rate = reserve * steel.elastic_modulus * np.sum(most.thickness**3) / (4 * duty.cubed_arms)
    wanted = (load.rate or 0) * (1 - duty.spec.limits.rate_tolerance)
    for key, best, asked, unit in (("max", carried, load.max, "N"), ("rate", rate, wanted, "N/mm")):
        if best < asked:
            raise InfeasibleError(
                f"load.{key}: by linear theory even {spring.counts[0]} leaves of {most.width[0]:g} by "
                f"{most.thickness[0]:g} mm give less than {best:.0f} {unit}. Allow thicker or wider leaves."
            )


def relaxed(problem: Problem) -> Optimum:
    """With as many leaves as the stress needs, and every size free to take any value."""
    duty, (main, *added) = problem.duty, _counts(problem.duty)
    leaves = int(np.clip(np.ceil(first_guess(duty)[2]) - len(added), main[0], main[-1]))
    spare = _gauges(duty) - len(_given(duty)) - sum(not group.has_thicknesses for group in duty.groups[1:])
    runs = np.array_split(range(leaves), 1 if duty.thickness else int(np.clip(spare, 1, _MOST_RUNS)))
    spring = Variables(duty, (*map(len, runs), *(own[0] for own in added)), {})
    found = problem.solve(spring, spring.start)
    if found.violation:  # From equal steps, an overloaded pack can shed its last leaf where it should lengthen it.
        return min(found, problem.solve(spring, spring.lengthened(spring.start)), key=lambda one: one.cost)
    return found


def _dealt(problem: Problem, near: Optimum, runs: Runs, held: Held) -> Optimum:
    """The best spring with these sizes. One leaf at a time is added, dropped, or moved to the next gauge."""
    duty, allowed, seen = problem.duty, _counts(problem.duty)[0], {runs}
    own = np.eye(len(runs), dtype=int)[: len(runs) + 1 - len(duty.groups)]
    moves = [sign * move for move in (*own[::-1], *np.diff(own, axis=0)) for sign in (1, -1)]
    spring = Variables(duty, runs, held)
    best = problem.solve(spring, spring.start_from(near.spring, near.flat))
    waiting = list(moves)
    while waiting:
        runs = tuple((best.spring.runs + (move := waiting.pop(0))).tolist())
        if runs not in seen and runs[0] and min(runs) >= 0 and sum(runs[: len(own)]) in allowed:
            seen.add(runs)
            spring, to_beat = Variables(duty, runs, held), best.cost - _GAIN
            if (other := problem.solve(spring, spring.start_from(best.spring, best.flat), to_beat)).cost < to_beat:
                best, waiting = other, [move, *moves]
    return best


def _beside(node: Optimum, label: int, held: Held) -> list[Held]:
    """With the stock sizes next to the node's for that label, the nearer first."""
    duty, spring = node.spring.duty, Variables(node.spring.duty, node.spring.runs, held)
    if not len(places := np.flatnonzero(spring.labels == label)):
        return []
    best, low, high = node.flat[places[0]], spring.low[places[0]], spring.high[places[0]]
    stock, used = duty.stock.widths if label == WIDTH else duty.stock.thicknesses, _given(duty)
    used |= {size for other, size in held.items() if other != WIDTH}
    has_spare = label == WIDTH or len(used) < _gauges(duty)
    sizes = np.unique(stock.values or (*_ANY_SIZES, np.ceil(100 * best - 0.01) / 100) if has_spare else list(used))
    sizes = sizes[(low <= sizes) & (sizes <= high) & (sizes != node.spring.held.get(label))]
    split = int(np.searchsorted(sizes, best * (1 + _SAME_SIZE)))
    beside = sorted(sizes[max(split - 1, 0) : split + 1].tolist(), key=lambda size: abs(size - best))
    return [held | {label: size} for size in beside or [float(high)]]


def _steps(node: Optimum) -> Iterator[tuple[Runs, Held]]:
    """One more size held, then another value of the last one, or at a root one more leaf in a stage or helper."""
    runs, held, allowed = node.spring.runs, node.spring.held, _counts(node.spring.duty)
    for label in (*node.spring.open_labels[:1], *list(held)[-1:]):
        yield from ((runs, other) for other in _beside(node, label, {at: held[at] for at in held if at != label}))
    for at in () if held else range(1 - len(allowed), 0):
        if runs[at] + 1 in allowed[at]:
            yield (*runs[:at], runs[at] + 1, *runs[len(runs) + at + 1 :]), held


def sections(problem: Problem, near: Optimum) -> Iterator[Optimum]:
    """Springs from stock, the best first and each once. The search sets out from the runs of ``near``."""
    added, arrivals, seen = len(problem.duty.groups) - 1, count(), set[tuple[object, ...]]()
    root = _dealt(problem, near, near.spring.runs, {})
    gap, queue = _GAP * max(len(root.spring.group) / _FEW_LEAVES, 1) ** 2, [(0.0, next(arrivals), root, _steps(root))]

    def rank(node: Optimum) -> float:
        miss = PENALTY * node.violation
        return round(
            node.cost + _LAST_RESORT * min(miss / 0.02, 1) + len(node.spring.open_labels) * (gap + miss / 4), 4
        )

    queue = [(rank(root), *queue[0][1:])]
    while queue:
        _, _, node, steps = queue[0]
        for runs, held in steps:
            if (key := (runs[len(runs) - added :], *sorted(held.items()))) not in seen:
                seen.add(key)
                child = _dealt(problem, node, runs, held)
                heapq.heappush(queue, (rank(child), next(arrivals), child, _steps(child)))
                break
        else:
            heapq.heappop(queue)
            if not node.spring.open_labels and node.section not in seen:
                seen.add(node.section)
                yield node
