"""Twenty seeded leaf duties, and a slow multi-start search that shares no code with springcad's own.

It draws sections from stock by lot and keeps those that the plate formulas allow. Linear programs in a trust region
move their lengths, nips and gaps, on finite differences of the true mechanics. After each round only the best go on.
"""

from contextlib import suppress

import numpy as np
from scipy.optimize import linprog

import springcad
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.checks import checks_of
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty, LeafSizes
from springcad.calc.leaf.making.mounting import mount
from springcad.calc.leaf.results.design import describe
from springcad.exports.as_built import as_built

DUTIES, DRAWN, ANALYSED = 20, 30_000, 80
PENALTY, AIM, STEP = 6, 0.003, 0.005  # on a violation, against ln(mass); inside each limit; and of the differences
ROUNDS = (ANALYSED, 0), (20, 3), (7, 4), (3, 8)  # the sections that go on, and the iterations of each
ZONES = 0.1, 0.4, 0.7  # shares of an arm, between which the greatest stress is a smooth limit
KINDS = [{}, {"leaf_ends": "tapered"}, {"leaf_ends": "trimmed"}, {"profile": "parabolic"}]
RISING = {5: {"helper": {}}, 9: {"stop": {}}, 14: {"stages": [{}]}}


def duty_of(seed: int) -> dict:
    """From a light trailer's 4 kN to a heavy truck's 90 kN, as the seed rises."""
    rng = np.random.default_rng(seed)
    greatest = round(4000 * 22.5 ** (seed / (DUTIES - 1)), -2)
    span = round(1050 * (greatest / 1e4) ** 0.22 * rng.uniform(0.85, 1.15), -1)
    rate, static = round(greatest / (span * rng.uniform(0.08, 0.12))), round(greatest * rng.uniform(0.45, 0.6), -1)
    load = {"max": greatest, "static": static, "rate": rate}
    geometry = {"span": span, "clamp_length": round(0.07 * span), **KINDS[seed % 4], **RISING.get(seed, {})}
    if seed % 3:
        geometry["width"] = 10 * round(6 * (greatest / 1e4) ** 0.27)
    if seed % 5 == 1:
        geometry["front_length"] = round(0.45 * span)
    if seed == 2:
        geometry["rear_end"] = "slipper"
    if seed in RISING:
        middle = np.sqrt(load.pop("rate") * 9810 / static) / (2 * np.pi)
        load |= {"empty": static / 2.5, "frequency": [round(middle / 1.15, 2), round(middle * 1.27, 2)]}
    material = {"grade": "51CrV4", "allowable_stress": round(rng.uniform(850, 1080), -1)}
    stock = "sae" if seed % 6 == 4 else "metric"
    return {"kind": "leaf", "stock": stock, "material": material, "load": load, "geometry": geometry}


def main_rate(duty: LeafDuty) -> float:
    """That of the leaves which always work."""
    load = duty.load
    return load.rate or (2 * np.pi) ** 2 * np.prod(load.frequency) * load.empty / 9810 * 1.25


def drawn(duty: LeafDuty, rng: np.random.Generator) -> list[tuple[float, tuple[float, ...]]]:
    """Widths and thicknesses, the lightest first, for leaves cut so that each takes an equal stress."""
    stock, added, found = np.array(duty.stock.thicknesses.values), len(duty.groups) - 1, {}
    needed = 6 * duty.root_moment / (0.975 * duty.steel.allowable_stress) * (0.75 if duty.geometry.stop else 1)
    plate = 6 * duty.cubed_arms * main_rate(duty) / duty.steel.elastic_modulus
    tops = stock[(stock > 0.8 * plate / needed) & (stock < (2.5 if added else 1.7) * plate / needed)]
    for _ in range(DRAWN):
        top, width = rng.choice(tops), duty.geometry.width or rng.choice(duty.stock.widths.values)
        count = int(needed / (width * top**2) * rng.uniform(0.5 if added else 1, 1.6)) + 1
        if count > 25 or not (duty.geometry.width or (5 <= width / top <= 16 and count * top <= 1.8 * width)):
            continue
        gauges = np.sort([top, *rng.choice(stock[(stock <= top) & (stock >= top / 2)], 2 - added)])[::-1]
        main = gauges[np.searchsorted(np.sort(rng.integers(1, count + 1, 2 - added)), range(count), "right")]
        extra = [rng.choice(stock[(stock > 0.7 * top) & (stock < 2.2 * top)])] * added * rng.integers(1, 3)
        sizes = np.r_[main, extra]
        shares = np.ones(len(sizes)) if duty.parabolic else equal_stress(sizes)
        own = np.ones(count) if duty.parabolic else np.maximum(shares[:count], equal_stress(main))
        softness = (
            7.65 / np.sum(main**3)
            if duty.parabolic
            else 4 * -np.diff(1 - (1 - own) ** 3, append=0) @ (1 / np.cumsum(main**3))
        )
        stiffness = (
            width
            / softness
            * 6
            / plate
            * {"square": 0.97, "trimmed": 0.94, "tapered": 0.88}[duty.geometry.leaf_ends] ** (not duty.parabolic)
        )
        is_strong = (0.93 if added else 1) <= width * np.sum(sizes**2) / needed <= 1.4
        if duty.geometry.helper:  # which, being shorter, must about double the rate
            is_strong &= 0.2 < np.sum(np.power(extra, 3)) / np.sum(main**3) < 0.5
        stiffness *= 1.1 if duty.geometry.has_slipper else 1
        if is_strong and 0.92 < stiffness < 1.08 and (duty.geometry.width or sizes.sum() <= 1.5 * width):
            found[float(width), tuple(sizes.tolist()), len(extra)] = (
                width * (shares + 0.08) @ sizes / min(stiffness / 0.96, 1)
            )
    return sorted(found, key=found.get)


def equal_stress(sizes: np.ndarray) -> np.ndarray:
    return np.cumsum(sizes[::-1] ** 2)[::-1] / np.sum(sizes**2)


class Start:
    """Its variables are each leaf's length or parabola, each leaf's nip, a gap and a stop's rate."""

    def __init__(self, duty: LeafDuty, width: float, sizes: tuple[float, ...], added: int) -> None:
        self.duty, self.width, self.sizes, self.main = duty, width, np.array(sizes), len(sizes) - added
        self.cut = self.main if duty.geometry.helper else len(sizes)
        shares = np.r_[equal_stress(self.sizes[: self.cut]), equal_stress(self.sizes[self.cut :])]
        self.steps = np.arange(1, self.main)
        nips = 0.4 * sizes[0] * np.diff(1 / self.sizes)[self.steps - 1]
        self.x = np.r_[np.maximum(shares, duty.parabolic), nips, 0.4, 0.5]
        self.is_open = np.r_[
            (shares < 1) | duty.parabolic, nips >= 0, bool(duty.load.frequency), bool(duty.geometry.stop)
        ]
        self.low = np.r_[np.full(len(sizes), 0.035), 0 * nips, 0.1, 0.1]
        self.rows, self.merit, self.trust, self.is_odd = np.zeros(0), np.inf, 0.06, False
        self.best: tuple[float, LeafCandidate | None] = np.inf, None

    def candidate(self, x: np.ndarray) -> LeafCandidate:
        duty, (shares, nips), leaves = self.duty, np.split(x[:-2], [len(self.sizes)]), []
        nips = dict(zip(self.steps, (nips * 1e-2 / self.sizes[0]).tolist(), strict=True))
        for part in np.split(np.arange(len(shares)), [self.cut]):
            lengths = np.minimum.accumulate(np.maximum(shares[part], duty.parabolic))
            for at, length, overhang in zip(part, lengths, -np.diff(lengths, append=0), strict=True):
                arms = duty.free_arms if at < self.cut else np.full(2, duty.helper_reach - duty.half_clamp)
                tapers, size = arms * (shares[at] if duty.parabolic else 0.95 * overhang), float(self.sizes[at])
                end = 0.45 * size if duty.parabolic else None
                leaves.append(
                    LeafSizes(size, tuple((arms * length).tolist()), tuple(tapers.tolist()), end, nips.get(at, 0.0))
                )
        groups, rate = (tuple(leaves[: self.main]), tuple(leaves[self.main :]))[: len(duty.groups)], main_rate(duty)
        gaps = (float(x[-2] * duty.load.static * 1.6 / rate),) * len(duty.geometry.auxiliary_springs)
        return LeafCandidate(
            self.width, groups, gaps, float(x[-1] * rate) if duty.geometry.stop else None, is_searched=True
        )

    def _analyse(self, x: np.ndarray) -> np.ndarray:
        """ln(mass), and the room left inside each limit less the allowance that sizing keeps."""
        duty, stress = self.duty, self.duty.steel.allowable_stress
        candidate, mechanics = mount(duty, self.candidate(x))
        mass, rows = mechanics.pack.mass(duty.steel.density), [0.25 - mechanics.assembly_stress / stress]
        for profile in mechanics.stresses(duty.load.max):
            own, along = np.abs(profile.stress) / stress, np.abs(profile.position) - duty.half_clamp
            for arm in (profile.position < 0, profile.position > 0):
                zones = np.digitize(along / along[arm].max(), ZONES)
                rows += [0.98 - own[arm & (zones == zone)].max(initial=0) for zone in range(len(ZONES) + 1)]
        for check in checks_of(LeafAssessment(duty, mechanics))[1:]:  # The first is the greatest of those stresses.
            error = check.value / check.limit - 1
            rows += {"≈": [0.04 - error, 0.04 + error], "≥": [error - 0.005]}.get(check.relation, [-error - 0.005])
        if min(rows) >= 0 and mass < self.best[0]:
            self.best = mass, candidate
        return np.r_[np.log(mass), rows]

    def _try(self, x: np.ndarray) -> bool:
        """Moves there if that is better."""
        with suppress(springcad.SpringcadError):
            rows = self._analyse(x)
            if (merit := rows[0] + PENALTY * max(AIM - rows[1:].min(), 0)) < self.merit:
                self.x, self.rows, self.merit = x, rows, merit
                return True
        return False

    def _step(self) -> None:
        x, rows, free = self.x, self.rows, np.eye(len(self.x))[self.is_open]
        steps = STEP * np.where((free @ x > 1 - STEP) | (free @ (x - self.low) > STEP) & self.is_odd, -1, 1)
        self.is_odd ^= True  # At a kink the other side's slopes may lead on.
        slopes = np.array(
            [(self._analyse(x + step * way) - rows) / step for step, way in zip(steps, free, strict=True)]
        )
        costs, limits = np.r_[slopes[:, 0], PENALTY], -np.c_[slopes[:, 1:].T, np.ones(len(rows) - 1)]
        while self.trust > STEP / 8:
            bounds = np.clip([free @ (self.low - x), free @ (1 - x)], -self.trust, self.trust).T
            move = linprog(costs, limits, rows[1:] - AIM, bounds=[*bounds, (0, None)]).x[:-1]
            if self._try(x + move @ free):
                self.trust *= 1.2
                return
            self.trust /= 2

    def descend(self, iterations: int) -> None:
        with suppress(springcad.SpringcadError):
            for _ in range(iterations if len(self.rows) or self._try(self.x) else 0):
                self.trust = max(self.trust, 4 * STEP)
                self._step()


def reference(seed: int) -> dict | None:
    """The geometry of the lightest spring that any start finds to pass."""
    spec = springcad.parse_spec(duty_of(seed))
    duty = LeafDuty(spec.model_copy(update={"method": "classic"}))  # whole millimetres would spoil the slopes
    sections = drawn(duty, np.random.default_rng(seed))
    picks = np.unique(np.geomspace(1, len(sections), ANALYSED).astype(int)) - 1
    starts = [Start(duty, *sections[pick]) for pick in picks]
    for count, iterations in ROUNDS:
        for start in sorted(starts, key=lambda start: start.merit)[:count]:
            start.descend(iterations)
    best = min((start.best for start in starts), key=lambda best: best[0])[1]
    if best is None:
        return None
    candidate, mechanics = mount(duty, best)
    return as_built(describe(LeafAssessment(LeafDuty(spec), mechanics), candidate))["geometry"]
