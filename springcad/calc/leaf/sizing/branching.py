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
from springcad.calc.leaf.sizing.variables import PLAY, WIDTH, Held, Runs, Variables, first_guess
from springcad.calc.numerics import ROUND_OFF
from springcad.errors import InfeasibleError

# These are our own choice.
_MOST_LEAVES, _MOST_ADDED_LEAVES, _MOST_RUNS = 30, 6, 5  # sized in the main pack, and in a stage or helper
_GAP, _FEW_LEAVES = 0.001, 6
"""A node is opened only if it may beat the best spring by this share for each open size and each leaf above these few.
A deep pack differs less from its neighbours, and one of fewer leaves is worth opening even if it seems just beaten."""
_GAIN = 0.001  # in ln(mass): the least for which a leaf is added, dropped or moved to another gauge
_LAST_RESORT = (0.01, 0.03), (0, 0.7)  # a violation, and its cost: it comes after sound springs twice as heavy
_ANY_SIZES = (1.03 ** np.arange(215)).round(1)  # tried beside the exact optimum, where there is no stock
_RESERVE = 1.1, 1.5  # the most that a mounting makes of what linear theory gives: any, and a slipper or a helper
_SAME_SIZE = 1e-4
_REACH, _TRIES = 3, 11  # leaves added to or taken from a run at once, and the likeliest such moves that are solved
_WASTE, _DISTANCE = 0.01, 0.003  # the share of Σt² that stock sizes waste, and the misfit that a leaf's move counts as
_TOP_HEAVY, _MORE_LEAVES = 0.75, np.array([1, 1.25, 1.55])  # of the starts: a power on the runs' ends, and the counts
_Steps = Iterator[tuple[Runs, Held]]


def _counts(duty: LeafDuty) -> list[range]:
    fewest = max(duty.geometry.full_length_leaves + 1, 2 * bool(duty.geometry.nipped or duty.wraps))
    sized = [range(fewest, fewest + _MOST_LEAVES), *[range(1, _MOST_ADDED_LEAVES + 1)] * (len(duty.groups) - 1)]
    counts = zip((group.count for group in duty.groups), sized, strict=True)
    return [range(given, given + 1) if given else own for given, own in counts]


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
            leaves = f"{spring.counts[0]} leaves of {most.width[0]:g} by {most.thickness[0]:g} mm"
            reason = f"by linear theory even {leaves} give less than {best:.0f} {unit}"
            raise InfeasibleError(f"load.{key}: {reason}. Allow thicker or wider leaves.")


def relaxed(problem: Problem) -> Optimum:
    """With as many leaves as the stress needs, and every size free to take any value."""
    duty, (main, *added) = problem.duty, _counts(problem.duty)
    spare = _gauges(duty) - len(_given(duty)) - sum(not group.has_thicknesses for group in duty.groups[1:])
    ends = np.linspace(0, 1, 2 if duty.thickness else np.clip(spare, 1, _MOST_RUNS) + 1) ** _TOP_HEAVY
    found: list[Optimum] = []
    for leaves in np.unique(np.clip(np.ceil(first_guess(duty)[2] * _MORE_LEAVES) - len(added), main[0], main[-1])):
        runs = np.diff(np.maximum((ends * leaves).round(), np.minimum(range(len(ends)), leaves)).astype(int))
        spring = Variables(duty, (*runs.tolist(), *(own[0] for own in added)), {})
        found.append(problem.solve(spring, spring.start, min((one.cost for one in found), default=np.inf)))
    if min(one.violation for one in found):  # From equal steps, an overloaded pack can shed a leaf that it needs.
        found.append(problem.solve(spring, spring.lengthened(spring.start)))
    return min(found, key=lambda one: one.cost)


def _likely(ideal: Optimum, best: Optimum) -> list[Runs]:
    """Runs near the best's, first those in which the open sizes can give the ideal's b·Σt² and b·Σt³."""
    spring, own = best.spring, ideal.spring.values(ideal.flat)
    main, reach = len(spring.runs) + 1 - len(spring.counts), _REACH if len(spring.runs) < _MOST_RUNS else 1
    moves = np.indices([2 * reach + 1] * main).reshape(main, -1).T - reach
    runs, is_open = spring.runs[:main] + moves, np.array([label not in spring.held for label in range(1, main + 1)])
    sizes = spring.values(best.flat).thickness[np.cumsum(spring.runs[:main]) - 1]
    wanted = own.width / best.flat[WIDTH] * np.sum(own.thickness[ideal.spring.group == 0] ** [[2], [3]], axis=1)
    fixed, free = (np.maximum(runs @ (sizes**2 * chosen), ROUND_OFF) for chosen in (~is_open, is_open))
    sizes = sizes * np.sqrt(np.clip((wanted[0] - fixed) / free, *PLAY))[:, None] ** is_open
    strength, stiffness = ((runs * sizes**power).sum(axis=1) / wanted[power - 2] for power in (2, 3))
    misfit = abs(strength - 1 - _WASTE) + abs(stiffness - strength) * (len(spring.open_labels) < 2)
    misfit = misfit * (WIDTH not in spring.open_labels) + _DISTANCE * (2 * abs(moves).sum(1) + abs(moves.sum(1)))
    is_needed = ~is_open | (runs[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    is_sound = (runs >= is_needed).all(axis=1) & np.isin(runs.sum(axis=1), _counts(spring.duty)[0])
    order = np.argsort(misfit[is_sound].round(6), kind="stable")
    return [(*likely, *spring.runs[main:]) for likely in runs[is_sound][order[:_TRIES]].tolist()]


def _dealt(problem: Problem, near: Optimum, runs: Runs, held: Held) -> Optimum:
    """The best spring with these sizes, by moving leaves between the gauges for as long as that gains."""
    spring, seen = Variables(problem.duty, runs, held), {runs}
    best = problem.solve(spring, spring.start_from(near.spring, near.flat))
    waiting = _likely(near, best)
    while waiting:
        if (runs := waiting.pop(0)) not in seen:
            seen.add(runs)
            spring, to_beat = Variables(problem.duty, runs, held), best.cost - _GAIN
            origin = near if best.violation > near.violation + _LAST_RESORT[0][0] else best
            if (other := problem.solve(spring, spring.start_from(origin.spring, origin.flat), to_beat)).cost < to_beat:
                best, waiting = other, _likely(near if held else other, other)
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


def _steps(node: Optimum) -> _Steps:
    """At a root one more leaf in a stage or helper; one more size held; and then another value of the last one."""
    runs, held, allowed = node.spring.runs, node.spring.held, _counts(node.spring.duty)
    for at in () if held else range(1 - len(allowed), 0):
        if runs[at] + 1 in allowed[at]:
            yield (*runs[:at], runs[at] + 1, *runs[len(runs) + at + 1 :]), held
    for label in (*node.spring.open_labels[:1], *list(held)[-1:]):
        yield from ((runs, other) for other in _beside(node, label, {at: held[at] for at in held if at != label}))


def sections(problem: Problem, near: Optimum) -> Iterator[Optimum]:
    """Springs from stock, the best first and each once. The search sets out from the runs of ``near``."""
    added, arrivals, seen = len(problem.duty.groups) - 1, count(), set[tuple[object, ...]]()
    root, queue = _dealt(problem, near, near.spring.runs, {}), list[tuple[float, int, Optimum, _Steps]]()
    gap = _GAP * (len(root.spring.group) - _FEW_LEAVES)

    def push(node: Optimum) -> None:
        rank = node.cost + len(node.spring.open_labels) * (gap + PENALTY * node.violation / 4)
        rank += float(np.interp(node.violation, *_LAST_RESORT))
        heapq.heappush(queue, (round(rank, 4), next(arrivals), node, _steps(node)))

    push(root)
    while queue:
        _, _, node, steps = queue[0]
        for runs, held in steps:
            if (key := (runs[len(runs) - added :], *sorted(held.items()))) not in seen:
                seen.add(key)
                push(_dealt(problem, node, runs, held))
                break
        else:
            heapq.heappop(queue)
            if not node.spring.open_labels and node.section not in seen:
                seen.add(node.section)
                yield node
