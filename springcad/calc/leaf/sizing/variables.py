"""The variables of a spring that has given numbers of leaves, their bounds, and the candidate that they stand for."""

from collections.abc import Iterable
from itertools import pairwise
from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from springcad.calc.leaf.classic import even_arms
from springcad.calc.leaf.duty import THINNEST_END, LeafCandidate, LeafDuty, LeafSizes
from springcad.calc.leaf.making.cutting import longest_arms
from springcad.calc.numerics import Array
from springcad.calc.ride import GRAVITY, MM_PER_M
from springcad.calc.stock import Sizes
from springcad.spec.leaf.parts import open_sizes

# These are our own choice, from no standard.
THINNEST = 0.5  # of the main leaf's thickness
WIDTH_RATIOS, TALLEST_STACK = (5.0, 16.0), 1.5  # of a sized width: over the thickness, and the stack's height over it
_ANY_THICKNESS, _ANY_WIDTH = (1.0, 80.0), (8.0, 560.0)  # in mm, where there is no stock
_SHORTEST_ARM = 2.0  # in thicknesses; less is no beam
_SHORTEST_PARABOLA, _STIFFEST_STOP, _LEAST_GAP = 0.3, 5.0, 0.5  # of the arm, in rates of the spring, and in mm
_RUN_SHARE = 0.95  # of its overhang that a leaf's taper takes. Above 0.96 the stress in it passes that at its root
_FIRST_NIP = 0.5  # of the nip that gives a thinner leaf the stress of the one above
_NIP_STEP = 1e-7  # in 1/mm, which is about 0.1 MPa
SHORTENINGS = 0.02, 0.5  # the least and the most of the rear arm that a sized slipper takes away


class Values(NamedTuple):
    """The last axis runs over the leaves or the auxiliary springs, and axes before those shown over many springs.

    The same layout holds sizes, bounds and flags.
    """

    width: NDArray[Any]
    thickness: NDArray[Any]
    arms: NDArray[Any]
    """Sides by leaves, as shares of the main leaf's working arm. A symmetrical spring has one side."""
    nip: NDArray[Any]
    end: NDArray[Any]
    """A parabolic leaf's end thickness over its thickness."""
    parabola: NDArray[Any]
    """The share of its arm over which it thins."""
    gaps: NDArray[Any]
    stop_rate: NDArray[Any]
    cam: NDArray[Any]
    """The slipper's radius."""


def _span(sizes: Sizes, otherwise: tuple[float, float]) -> tuple[float, float]:
    return (sizes.values[0], sizes.values[-1]) if sizes.values else otherwise


def first_guess(duty: LeafDuty) -> tuple[float, float, float, float]:
    """The width, thickness, number of leaves and rate of the plate of equal strength that suits the duty."""
    load, given, moment = duty.load, duty.geometry, duty.root_moment
    softness = duty.cubed_arms * (8 if duty.parabolic else 6) / duty.steel.elastic_modulus  # b·n·t³/k
    rate, plate = load.rate, 6 * moment / duty.steel.allowable_stress  # b·n·t²
    if load.frequency and load.static and not rate:
        rate = (2 * pi) ** 2 * np.prod(load.frequency) * sqrt((load.empty or load.static) * load.static)
        rate /= GRAVITY * MM_PER_M
    needed, power, count = (softness * rate, 3, duty.leaves or 1) if rate else (plate, 2, duty.leaves or 2)
    thickest = (needed / count / (given.width or WIDTH_RATIOS[0])) ** (1 / (power + (not given.width)))
    wanted = min(needed / plate, thickest) if rate else thickest
    thickness = duty.thickness or float(np.clip(wanted, *_span(duty.stock.thicknesses, _ANY_THICKNESS)))
    total = max(plate / thickness**2, softness * (rate or 0) / thickness**3)
    usual = total / duty.leaves if duty.leaves else max(WIDTH_RATIOS[0] * thickness, sqrt(total * thickness))
    width = given.width or float(np.clip(usual, *_span(duty.stock.widths, _ANY_WIDTH)))
    return width, thickness, total / width, rate or total * thickness**3 / softness


class Variables:
    """``start``, ``low``, ``high`` and ``scale`` are ``Values`` laid end to end. What the spec gives has low = high."""

    def __init__(self, duty: LeafDuty, counts: Iterable[int]) -> None:
        self.duty, self.counts, given = duty, (counts := tuple(map(int, counts))), duty.geometry
        self.places = [(group, at) for group, count in zip(duty.groups, counts, strict=True) for at in range(count)]
        self.group = np.repeat(range(len(counts)), counts)
        self.in_helper = np.array([group.is_helper for group, _ in self.places])
        self.is_first = np.diff(self.group, prepend=-1) > 0
        self.is_top = self.is_first & (self.in_helper | (self.group == 0))
        self.is_cut = np.array([duty.sizes_outline(group) for group, _ in self.places])
        even = np.concatenate(even_arms(duty, counts), axis=1)
        self.sides = 1 if np.allclose(even, even[0]) and not given.has_slipper else 2
        width, thickness, _, rate = first_guess(duty)
        travel, arm = duty.load.max / rate, float(duty.free_arms[-1])
        self.shortening = 2 * travel / arm**2  # of the rear arm under the greatest load, for each mm of a cam's radius
        thinnest, thickest = _span(duty.stock.thicknesses, _ANY_THICKNESS)
        narrowest, widest = _span(duty.stock.widths, _ANY_WIDTH)
        self._yielding = 2 * duty.steel.allowable_stress / duty.steel.elastic_modulus  # κ·t at that stress
        is_listed = np.array([bool(group.table.pack) for group, _ in self.places])
        has_nip = self.is_cut & ~self.is_first & ~is_listed & (given.nipped is None)
        springs, cam = given.auxiliary_springs.values(), given.slipper and given.slipper.radius
        is_thinned, end = self.is_cut & duty.parabolic, 0.5 if duty.parabolic else 1.0
        # Two parabolic leaves that both kept a shoulder of full thickness would press on each other there.
        has_shoulder = is_thinned & ((np.arange(len(self.group)) - self.in_helper * np.sum(~self.in_helper)) % 2 == 0)
        ends = np.where(is_thinned, np.where(has_shoulder & ~self.is_top, THINNEST_END, np.nan), end)
        usual_cam = 0.05 * (given.has_slipper and not given.has_flat_slipper) / self.shortening
        cams, gaps = np.divide(SHORTENINGS, self.shortening), travel * np.linspace(0.25, 0.4, len(springs))
        thicknesses = [group.thickness(at) for group, at in self.places]
        rows = Values(  # For each: what is given, or NaN; the start; the bounds; and the size of a large change.
            width=_row([given.width], width, max(narrowest, 2 * (given.hole_diameter or 0)), widest, width),
            thickness=_row(thicknesses, thickness, max(thinnest, given.end_thickness or 0), thickest, thickness),
            arms=self._arms(even / duty.free_arms[:, None], width, thickness),
            nip=_row(np.where(has_nip, np.nan, 0), 0, 0, nip := self._yielding / thickness, nip),
            end=_row(ends, THINNEST_END, THINNEST_END, 1, 1),
            parabola=_row(np.where(has_shoulder, np.nan, 1), 1, _SHORTEST_PARABOLA, 1, 1),
            gaps=_row([spring.gap for spring in springs], gaps, _LEAST_GAP, 2 * travel, travel),
            stop_rate=_row([given.stop.rate if given.stop else 0], rate / 2, 0.5, _STIFFEST_STOP * rate, rate),
            cam=_row([None if duty.sizes_cam else cam or usual_cam], cams.mean() / 2, cams[0], cams[1], cams[1]),
        )
        self._parts = [slice(*ends) for ends in pairwise(np.cumsum([0, *(row.shape[1] for row in rows)]).tolist())]
        self.start, self.low, self.high, self.scale = np.concatenate(rows, axis=1)
        self.is_open = self.values(self.low < self.high)

    def _tails(self, flat: Array) -> Array:
        """For each leaf, the share of its stack's Σt² from there down, which is about its share of the length."""
        stacks = np.split(self.values(flat).thickness ** 2, [np.sum(~self.in_helper)])
        return np.concatenate([np.cumsum(stack[::-1])[::-1] / stack.sum() for stack in stacks])

    def start_from(self, other: "Variables", flat: Array, sizes: ArrayLike = ()) -> Array:
        """The spring most like another, or most like it with these ``sizes``: the width and each thickness."""
        old, new = other.values(flat), self.values(start := self.start.copy())
        ends = zip(np.cumsum(other.counts), other.counts, self.counts, strict=True)
        like = np.concatenate([np.linspace(end - was, end - 1, now) for end, was, now in ends]).round().astype(int)
        new.thickness[:], new.end[:], new.parabola[:] = old.thickness[like], old.end[like], old.parabola[like]
        new.width[:], new.gaps[:], new.stop_rate[:], new.cam[:] = old.width, old.gaps, old.stop_rate, old.cam
        start[: np.size(sizes)] = sizes
        start[:] = np.clip(start, self.low, self.high)
        new.nip[1:] = _FIRST_NIP * np.diff(self._yielding / new.thickness)
        now, was = self._tails(start), other._tails(flat)
        for side, is_helper in np.ndindex(self.sides, 1 + bool(self.duty.geometry.helper)):
            to, of = self.in_helper == is_helper, np.flatnonzero(other.in_helper == is_helper)[::-1]
            new.arms[side, to] = now[to] * np.interp(now[to], was[of], old.arms[side, of] / was[of])
        return np.clip(start, self.low, self.high)

    def _arms(self, even: Array, width: float, thickness: float) -> Array:
        duty, under, given = self.duty, ~self.in_helper, self.duty.geometry
        end = thickness * (THINNEST_END if duty.parabolic else 1)
        self.bore = float(duty.eye_bore(np.array(width), np.array(end), duty.load.max))
        longest, cut = np.ones_like(even), longest_arms(duty, np.full(under.sum(), thickness), self.bore, end)
        longest[:, under] = cut / duty.free_arms[:, None]
        is_open = self.is_cut & ~self.is_top & (np.arange(len(under)) > given.full_length_leaves) & (not duty.parabolic)
        hole = float(duty.hole_diameter(np.array(1.2 * width)))
        shortest = (
            np.ones_like(even) * max(_SHORTEST_ARM * thickness, hole + 1 - duty.half_clamp) / duty.free_arms[:, None]
        )
        self.least_step = np.minimum(shortest[: self.sides, :1] / 4, 0.5 / len(under)) * is_open[1:]
        rows = np.where(is_open, np.nan, np.minimum(even, longest)), even, shortest, longest
        fixed, start, low, high = (row[: self.sides].ravel() for row in rows)
        return _row(fixed, start, low, high, 1)

    def values(self, flat: NDArray[Any]) -> Values:
        width, thickness, arms, *others = (flat[..., part] for part in self._parts)
        return Values(width, thickness, arms.reshape(*flat.shape[:-1], self.sides, -1), *others)

    def working_arms(self, values: Values, shortening: float) -> Array:
        """Free arms in mm under the greatest load, under which a slipper bears further in."""
        arms = values.arms * self.duty.free_arms[: self.sides, None]
        rear = 1 - np.minimum(values.cam * shortening, SHORTENINGS[1]) * ~self.in_helper
        arms[..., -1, :] = np.minimum(arms[..., -1, :], self.duty.free_arms[-1] * rear)
        return arms

    def of_next(self, own: Array) -> Array:
        """For each leaf, the value of the one that it bears on, or zero."""
        found = np.zeros_like(own)
        found[..., :-1] = own[..., 1:] * ~self.is_top[1:]
        return found

    def tapers(self, arms: Array) -> Array:
        return _RUN_SHARE * np.maximum(arms - self.of_next(arms), 0) * ~self.is_top

    def rounded(self, flat: Array) -> Array:
        """To sizes that a drawing can carry: whole millimetres of length, above all."""
        made, duty = flat.copy(), self.duty
        values, free = self.values(made), duty.free_arms[: self.sides, None]
        step = 1 / len(duty.arm_lengths) if self.sides == 1 else 1.0
        values.arms[:] = (np.round((values.arms * free + duty.half_clamp) / step) * step - duty.half_clamp) / free
        values.nip[:] = np.round(values.nip / _NIP_STEP) * _NIP_STEP
        values.end[:] = (values.end * values.thickness).round(2) / values.thickness
        values.gaps[:], values.stop_rate[:] = values.gaps.round(1), values.stop_rate.round(1)
        values.cam[:] = values.cam.round(-1).clip(10)
        for leaf in np.flatnonzero(~self.is_top):
            values.arms[:, leaf] = values.arms[:, leaf - 1 : leaf + 1].min(axis=1)
        return np.where(self.low < self.high, np.minimum(made, self.high), flat)

    def candidate(self, flat: Array) -> LeafCandidate:
        duty, values = self.duty, self.values(flat)
        even = np.concatenate(even_arms(duty, self.counts), axis=1)
        arms = np.where(self.is_open.arms.any(axis=0), (values.arms * duty.free_arms[:, None]).round(6), even)
        parabolas = np.where(values.parabola > 0.995, arms, (values.parabola * arms).round())
        tapers = parabolas if duty.parabolic else np.floor(self.tapers(arms))
        tapers *= tapers > values.thickness
        leaves = [
            LeafSizes(
                thickness=float(values.thickness[at]),
                arms=tuple(arms[:, at].tolist()),
                tapers=tuple(tapers[:, at].tolist()) if self.is_cut[at] else None,
                end_thickness=round(float(values.end[at] * values.thickness[at]), 2) if duty.parabolic else None,
                nip=float(values.nip[at]),
            )
            for at in range(len(self.places))
        ]
        groups = tuple(tuple(leaves[first:last]) for first, last in pairwise(np.cumsum([0, *self.counts])))
        springs = zip(duty.geometry.auxiliary_springs.values(), values.gaps.tolist(), strict=True)
        gaps = tuple(None if not (spring.gap or "gap" in open_sizes(spring)) else gap for spring, gap in springs)
        cam = float(values.cam[0]) if self.is_open.cam[0] else None
        stop_rate = float(values.stop_rate[0]) or None
        return LeafCandidate(float(values.width[0]), groups, gaps, stop_rate, cam, is_searched=True)


def _row(given: Any, start: ArrayLike, low: ArrayLike, high: ArrayLike, scale: float) -> Array:
    """Rows of the start, the two bounds and the scale. ``given`` is None or NaN for a size that is open."""
    fixed = np.array(given, dtype=float)
    low, high = (np.where(np.isnan(fixed), bound, fixed) for bound in (np.minimum(low, high), high))
    return np.array([np.clip(start, low, high), low, high, np.full(len(fixed), scale)])
