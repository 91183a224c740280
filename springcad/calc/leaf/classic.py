"""The published method: a plate of equal strength, cut into strips and stacked.

Shimukovich, Shishko and Veras, "Расчет и проектирование листовых рессор", with the textbook extension to extra
full-length leaves and the nip. Both treat a symmetrical semi-elliptic spring of span S, less the clamp, under a load
F. Here each formula is written for an arm of free length l with the end force p·F, so that it serves every layout:
the root moment M = F·S/4 becomes the greatest p·F·l, and S³/16 becomes Σp²l³.
In mm, N and MPa. The formulas hold for small deflection of leaves that all bend alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty, LeafSizes
from springcad.calc.numerics import ROUND_OFF, Array, bisect
from springcad.calc.records import measured
from springcad.errors import InfeasibleError
from springcad.spec.leaf.parts import MOST_LEAVES

WIDTH_RATIO = 9.0
"""Width over thickness where the spec gives no width, as in the textbook's example."""

USUAL_LEAVES = 8
"""The number of graduated leaves where neither a size nor a rate is given. Our own choice."""

_PARABOLIC_END = 0.5
"""The share of its thickness that a parabolic leaf keeps at its ends. Our own choice."""

_THICKEST = 1000.0
"""A thickness, in mm, above any leaf's. The bisection for the least thickness starts from it."""

_THINNEST = 0.1
"""A thickness, in mm, below any leaf's. The bisection for the least thickness ends at it."""


class _ThicknessRank(NamedTuple):
    """How well the pack of one thickness suits a rate. The least is the best, field by field."""

    overstress: float
    """The share by which its stress exceeds the allowable; zero if it does not."""
    rate_error: float
    """The share by which it misses the rate. All errors within the tolerance count alike."""
    steel_area: float


@dataclass(frozen=True, kw_only=True)
class LeafClassic:
    """The published formulas' values for the main pack under the greatest load F."""

    total_width: float = measured("mm")
    """Of the plate of equal strength, b₀ = 3FS/(2t²σ). S is the span less the clamp."""
    end_width: float = measured("mm")
    """The least that carries the shear at its ends, 3F/(4tτ)."""
    min_thickness: float = measured("mm")
    """The least for this many leaves: at the spec's width if the thickness was sized for it, and otherwise at this
    pack's ratio of width to thickness."""
    deflection: float = measured("mm")
    """3FS³/(4Ebt³(3n_f + 2n_g)), for n_f extra full-length leaves over n_g graduated ones, n in all. For parabolic
    leaves, FS³/(2Enbt³)."""
    stress: float = measured("MPa")
    """1.5FS/(nbt²). With extra full-length leaves and no nip, 4.5FS/((3n_f + 2n_g)bt²)."""
    rate: float = measured("N/mm")
    """The greatest load over that deflection."""
    nip: float | None = measured("mm")
    """The gap that would equalise the stress, FS³/(8Enbt³). Null unless the pack is nipped or has extra full-length
    leaves."""
    bolt_preload: float | None = measured("N")
    """The force that closes that gap, F·n_f·n_g/(n(3n_f + 2n_g))."""


@dataclass(frozen=True, eq=False)
class Strips:
    """A pack as the published method sees it. Unequal leaves count by the cubes of their thicknesses."""

    duty: LeafDuty
    width: float
    thicknesses: Array
    extra: int
    """Full-length leaves beyond the graduated set, n_f."""

    @property
    def count(self) -> int:
        """The number of leaves, n."""
        return len(self.thicknesses)

    @property
    def _stiffness(self) -> float:
        """The pack's b·Σt³, which is n·b·t³ for equal leaves."""
        return self.width * float(np.sum(self.thicknesses**3))

    @property
    def _fullness(self) -> float:
        """The factor (3n_f + 2n_g)/n: 2 for a graduated pack, and 3 if every leaf is full length."""
        return 2 + self.extra / self.count

    @property
    def deflection(self) -> float:
        """The published deflection under the greatest load.

        δ = 3FS³/(4Ebt³(3n_f + 2n_g)), which is FS³/(32EI₀) for n_f = 0; a parabolic arm's is 8Pl³/(Enbt³).
        """
        factor = 8 if self.duty.parabolic else 12 / self._fullness
        return factor * self.duty.load.max * self.duty.cubed_arms / (self.duty.steel.elastic_modulus * self._stiffness)

    @property
    def stress(self) -> float:
        """The published bending stress under the greatest load.

        σ = 1.5FS/(nbt²), or 4.5FS/((3n_f + 2n_g)bt²) in extra full-length leaves that are not nipped.
        """
        excess = 3 / self._fullness if self.extra and not self.duty.geometry.nipped else 1
        return excess * 6 * self.duty.root_moment * float(self.thicknesses.max()) / self._stiffness

    @property
    def stress_exponent(self) -> int:
        """The stress falls with this power of the thickness: 2 at a given width, and 3 at a given ratio b/t."""
        return 2 if self.duty.geometry.width and not self.duty.thickness else 3

    def values(self) -> LeafClassic:
        """Work out every published value.

        b₀ = 3FS/(2t²σ), b_min = 3F/(4tτ), nip FS³/(8Enbt³) and preload F·n_f·n_g/(n(3n_f + 2n_g)).
        """
        duty = self.duty
        steel = self.duty.steel
        thickness = float(self.thicknesses.max())
        end_force = duty.load.max * float(duty.shares.max())
        # Nip needs a full-length leaf to act against. With no extra one, the main leaf counts.
        nipped = max(self.extra, 1) if duty.geometry.nipped else self.extra
        graduated = self.count - nipped
        on_seat = duty.load.max * float(duty.shares.sum())
        return LeafClassic(
            total_width=6 * duty.root_moment / (thickness**2 * steel.allowable_stress),
            end_width=1.5 * end_force / (thickness * steel.allowable_shear),
            min_thickness=thickness * (self.stress / steel.allowable_stress) ** (1 / self.stress_exponent),
            deflection=self.deflection,
            stress=self.stress,
            rate=duty.load.max / self.deflection,
            nip=2 * duty.root_moment * duty.lever**2 / (steel.elastic_modulus * self._stiffness) if nipped else None,
            bolt_preload=on_seat * nipped * graduated / (self.count * (3 * nipped + 2 * graduated)) if nipped else None,
        )


def _strips(duty: LeafDuty, width: float, thickness: float, count: int) -> Strips:
    """A main pack of ``count`` leaves, each of this thickness unless the spec gives its own."""
    thicknesses = [duty.groups[0].thickness(index) or thickness for index in range(count)]
    return Strips(duty, width, np.array(thicknesses), duty.full_length_leaves)


def _least_thickness(duty: LeafDuty, count: int) -> float:
    """The least thickness that carries the load. It is found by bisection, as a list may fix some leaves."""

    def holds(thickness: float) -> bool:
        """Whether a pack of that thickness is within the allowable stress."""
        width = duty.geometry.width or WIDTH_RATIO * thickness
        return _strips(duty, width, thickness, count).stress <= duty.steel.allowable_stress

    return bisect(holds, _THICKEST, _THINNEST)


def _for_thickness(duty: LeafDuty, thickness: float) -> Strips:
    """The least width and number of leaves that carry the load, and more where a rate needs them."""
    given = duty.geometry
    allowed = duty.steel.allowable_stress * (1 + ROUND_OFF)
    rate = duty.load.rate or 0.0
    width = given.width
    if not width and duty.leaves:
        unit = _strips(duty, 1.0, thickness, duty.leaves)
        least = max(unit.stress / duty.steel.allowable_stress, unit.values().end_width)
        width = duty.stock.widths.round_up(max(least, rate * unit.deflection / duty.load.max))
    if not width:
        widest = max(duty.stock.widths.values, default=np.inf)
        width = duty.stock.widths.round_up(min(WIDTH_RATIO * thickness, widest))
    fewest = given.full_length_leaves + (2 if given.nipped else 1)
    counts = [duty.leaves] if duty.leaves else range(fewest, MOST_LEAVES + 1)
    packs = [_strips(duty, width, thickness, count) for count in counts]
    strong = [strips for strips in packs if strips.stress <= allowed] or packs[-1:]
    return min(strong, key=lambda strips: abs(duty.load.max / strips.deflection - rate))


def _thickness_for_rate(duty: LeafDuty, rate: float) -> float:
    """The stock thickness whose pack meets the rate with the least steel, or else comes nearest."""

    def rank(thickness: float) -> _ThicknessRank:
        """Rank the least pack of that thickness. One that no stock width suits comes last."""
        try:
            strips = _for_thickness(duty, thickness)
        except InfeasibleError:
            return _ThicknessRank(np.inf, 0.0, 0.0)
        error = abs(duty.load.max / strips.deflection / rate - 1)
        return _ThicknessRank(
            overstress=max(strips.stress / duty.steel.allowable_stress - 1 - ROUND_OFF, 0),
            rate_error=max(error, duty.spec.limits.rate_tolerance),
            steel_area=strips.width * strips.count * thickness,
        )

    # With no stock, each number of leaves has its exact thickness. The rate goes as t³, or as t⁴ at a given b/t.
    exponent = 1 / 3 if duty.geometry.width else 1 / 4
    counts = [duty.leaves] if duty.leaves else range(duty.geometry.full_length_leaves + 1, MOST_LEAVES + 1)
    unit_packs = [_strips(duty, duty.geometry.width or WIDTH_RATIO, 1.0, count) for count in counts]
    exact = [(unit.deflection * rate / duty.load.max) ** exponent for unit in unit_packs]
    return min(duty.stock.thicknesses.values or exact, key=rank)


def even_arms(duty: LeafDuty, counts: Sequence[int]) -> list[Array]:
    """Each group's free arms, sides by leaves: those listed, or else the published steps l_i/l = 1 − i/n_g.

    The steps run on through the stages, from the last leaf that is listed. Parabolic leaves are all full length.
    """
    found: list[Array] = []
    for number, (group, count) in enumerate(zip(duty.groups, counts, strict=True)):
        if group.arms is not None:
            found.append(group.arms)
            continue
        onward = zip(duty.groups[number + 1 :], counts[number + 1 :], strict=True)
        below = sum(more for other, more in onward if other.arms is None and not other.is_helper)
        # ``first`` is the number of steps by which the group's first leaf is shorter than ``longest``.
        if group.is_helper:
            longest = np.full(2, duty.helper_reach - duty.half_clamp)
            first = 0
        elif found:
            longest = found[-1][:, -1]
            first = 1
        else:
            longest = duty.free_arms
            first = -duty.geometry.full_length_leaves
        steps = np.zeros(count) if duty.parabolic else np.maximum(np.arange(first, first + count), 0)
        found.append(longest[:, None] * (1 - steps / (first + count + below)))
    return found


def published_candidate(duty: LeafDuty, width: float, thicknesses: Sequence[Sequence[float]]) -> LeafCandidate:
    """Leaves of these thicknesses, group by group, in the published lengths and with the gaps that are given."""
    given = duty.geometry
    groups = []
    for sizes, arms in zip(thicknesses, even_arms(duty, [len(sizes) for sizes in thicknesses]), strict=True):
        ends = [round(_PARABOLIC_END * size, 2) if duty.parabolic else None for size in sizes]
        leaves = zip(sizes, arms.T.tolist(), ends, strict=True)
        groups.append(tuple(LeafSizes(size, tuple(own), end_thickness=end) for size, own, end in leaves))
    gaps = tuple(auxiliary.gap for auxiliary in given.auxiliary_springs.values())
    return LeafCandidate(width, tuple(groups), gaps, given.stop.rate if given.stop else None)


def classic_candidate(duty: LeafDuty) -> LeafCandidate:
    """Size a pack by the published method: the least that meets the stress, and any secant rate given."""
    given = duty.geometry
    sizes = duty.stock.thicknesses
    if duty.thickness:
        thickness = duty.thickness
    elif duty.load.rate:
        thickness = _thickness_for_rate(duty, duty.load.rate)
    elif given.width and not duty.leaves:
        thickness = sizes.round_up(given.width / WIDTH_RATIO)
    else:
        thickness = sizes.round_up(_least_thickness(duty, duty.leaves or USUAL_LEAVES + given.full_length_leaves))
    strips = _for_thickness(duty, thickness)
    added = [[group.thickness(index) or thickness for index in range(group.count or 1)] for group in duty.groups[1:]]
    return published_candidate(duty, strips.width, [strips.thicknesses.tolist(), *added])


def strips_of(duty: LeafDuty, candidate: LeafCandidate) -> Strips:
    """A candidate's main pack, as the published method sees it."""
    thicknesses = np.array([leaf.thickness for leaf in candidate.groups[0]])
    return Strips(duty, candidate.width, thicknesses, duty.full_length_leaves)
