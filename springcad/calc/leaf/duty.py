"""What a spec fixes before anything is sized, and a candidate for the rest. In mm, N and MPa."""

from dataclasses import dataclass
from functools import cached_property
from math import isclose
from typing import Any, cast

import numpy as np

from springcad.calc.leaf.shape.edge import USUAL_RADIUS_RATIO, Edge
from springcad.calc.leaf.shape.leaf import End
from springcad.calc.materials import Steel, resolve_steel
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.stock import Stock, resolve_stock
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.leaf.geometry import LeafGeometry
from springcad.spec.leaf.load import LeafLoad
from springcad.spec.leaf.parts import Helper, PackLeaf, Stage, open_sizes
from springcad.spec.leaf.spec import LeafSpec

# The proportions are our own choice, from no standard.
GAUGES = 3  # different thicknesses in a sized spring, where the spec does not say
CLAMP_EFFECTIVENESS = 0.5  # the usual share of the U-bolts' spacing that a rigid seat holds; unconfirmed
THINNEST_END = 0.45  # the least end thickness that sizing gives a parabolic leaf, over its thickness
_HELPER_SHARE, _LONGEST_HELPER = 0.7, 0.85  # of the shorter arm: a sized helper, and one that still clears the eyes
_SHORTEST_ARM, _LEAST_FREE_SHARE = 10.0, 0.2  # in mm, and of the arm outside the clamp; less is no beam
_SAME_LENGTH, _FULL_LENGTH = 0.01, 0.01  # in mm between two given lengths, and as a share of the main leaf's arm
_BORE_RATIO, _LEAST_BORE, _BORE_STEP = 2.5, 10, 2  # an eye's bore in thicknesses, its least in mm, and its step
_BUSH_PRESSURE, _BORES_AN_ARM = 10, 5  # the most on a bush in MPa, and the least free arm in bores
_BOLTS = np.array([2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20])  # the common metric threads
_BOLTS_A_WIDTH, _HOLE_PLAY = 7, 0.5  # the least width in centre bolts, and the hole's clearance in mm


class KnownLoad(LeafLoad):
    """A spec's loads, with the greatest filled in."""

    max: float


@dataclass(frozen=True)
class LeafSizes:
    """One leaf of a candidate. What the spec lists of it under ``pack`` overrides its tapers, its end and its nip."""

    thickness: float
    arms: tuple[float, ...]
    """From the clamp's edge to the tip or the bearing: the front one, and the rear one if there is one."""
    tapers: tuple[float, ...] | None = None
    """The length of each arm's trim, taper or parabola. None takes the usual ones."""
    end_thickness: float | None = None
    """Of a parabolic leaf."""
    nip: float = 0.0
    """Free curvature beyond that at which it would nest in the leaf above, in 1/mm."""


@dataclass(frozen=True)
class LeafCandidate:
    """One answer to what a spec leaves open."""

    width: float
    groups: tuple[tuple[LeafSizes, ...], ...]
    """The leaves of each of ``LeafDuty.groups``, from the top."""
    gaps: tuple[float | None, ...] = ()
    """The deflections at which the stages, the helper and the stop engage; None for a stage that gives its curve."""
    stop_rate: float | None = None
    slipper_radius: float | None = None
    """None takes the spec's, or else the usual one."""
    is_searched: bool = False
    """Whether the open lengths and profiles were chosen for the duty. Otherwise they are the published ones."""

    @property
    def leaves(self) -> tuple[LeafSizes, ...]:
        """In the order of ``Pack.leaves``."""
        return tuple(leaf for group in self.groups for leaf in group)


@dataclass(frozen=True, eq=False)
class Group:
    """What the spec fixes of the main pack, of one stage or of the helper. ``key`` is its table's."""

    key: str
    table: LeafGeometry | Stage
    arms: Array | None
    """The free arms, sides by leaves, if they are listed."""

    @property
    def is_helper(self) -> bool:
        return isinstance(self.table, Helper)

    @property
    def count(self) -> int | None:
        return (self.table.leaves or len(self._thicknesses) or None) if self.arms is None else self.arms.shape[1]

    @property
    def _thicknesses(self) -> tuple[float, ...]:
        return (isinstance(self.table, LeafGeometry) and self.table.leaf_thicknesses) or ()

    def key_of(self, index: int) -> str:
        """The key that set a leaf's length."""
        if self.table.pack:
            return f"{self.key}.pack[{index + 1}]"
        return f"{self.key}.{'leaves' if self.arms is None else 'leaf_lengths'}"

    def listed(self, index: int) -> PackLeaf | None:
        return self.table.pack[index] if self.table.pack else None

    def thickness(self, index: int) -> float | None:
        """Of one leaf, if it is given."""
        if self._thicknesses:
            return self._thicknesses[index]
        return ((leaf := self.listed(index)) and leaf.thickness) or self.table.thickness

    @property
    def has_thicknesses(self) -> bool:
        return all(self.thickness(index) for index in range(self.count or 1))


@dataclass(frozen=True, eq=False)
class LeafDuty:
    """A leaf spec with its lengths, statics, steel and stock worked out."""

    spec: LeafSpec
    span: float | None = None
    """The one that gives the spec's chord, once a mounted pack has shown it."""
    greatest_load: float | None = None
    """Stands for a load.max that the spec leaves out."""

    def __post_init__(self) -> None:
        given, span = self.geometry, float(self.arm_lengths.sum())
        listed = "the main leaf's length in the list"
        for key, value, other in (
            ("span", given.span, span),
            ("front_length", given.front_length, self.arm_lengths[0]),
        ):
            if value and not isclose(value, other, abs_tol=_SAME_LENGTH):
                raise SpecError(f"geometry.{key}", f"is {value:g} mm, but {listed} makes it {other:g} mm. Remove it.")
        if (shorter := self.arm_lengths.min()) < _SHORTEST_ARM:
            key = "geometry.pack" if given.pack else "geometry.front_length"
            raise SpecError(key, f"leaves no arm. Put the centre bolt well inside the span of {span:g} mm.")
        key, held = (
            ("u_bolt_spacing", given.u_bolt_spacing) if given.u_bolt_spacing else ("clamp_length", 2 * self.half_clamp)
        )
        if held > (most := 2 * min((1 - _LEAST_FREE_SHARE) * shorter, shorter - _SHORTEST_ARM)) + ROUND_OFF:
            raise SpecError(f"geometry.{key}", f"leaves too little of the arm free. {use_at_most(most)}.")
        if given.helper:
            self._check_helper(given.helper, self.half_clamp + _SHORTEST_ARM, _LONGEST_HELPER * shorter)
        for group in self.groups:
            for index in np.flatnonzero(group.arms.min(axis=0) <= 0).tolist() if group.arms is not None else ():
                cure = f"Give each arm well over {self.half_clamp:g} mm, or leave that leaf out."
                raise SpecError(group.key_of(index), f"leaf {index + 1} does not leave the clamp. {cure}")

    def _check_helper(self, helper: Helper, least: float, most: float) -> None:
        """Between these distances from the centre bolt its pads clear the clamp and the eyes."""
        if least > most:
            raise SpecError("geometry.helper", "has no room between the clamp and the eyes. Use a longer spring.")
        reaches = {"span": (self.helper_reach, 2)}
        if helper.pack:
            reaches = {"pack[1].front": (helper.pack[0].front, 1), "pack[1].rear": (helper.pack[0].rear or 0.0, 1)}
        for key, (reach, arms) in reaches.items():
            if not least - ROUND_OFF <= reach <= most + ROUND_OFF:
                cure = use_at_least(arms * least) if reach < least else use_at_most(arms * most)
                raise SpecError(f"geometry.helper.{key}", f"must clear the clamp and the eyes. {cure}.")

    @property
    def geometry(self) -> LeafGeometry:
        return self.spec.geometry

    @cached_property
    def load(self) -> KnownLoad:
        loads: dict[str, Any] = dict(self.spec.load) | {"max": self.spec.load.max or self.greatest_load}
        return KnownLoad.model_construct(**loads)

    @property
    def is_worst_case(self) -> bool:
        return self.spec.limits.basis == "worst_case"

    @cached_property
    def edge(self) -> Edge:
        given = self.geometry
        is_round = given.edge == "round" if given.edge else given.edge_radius_ratio or self.spec.stock_system == "sae"
        return Edge((given.edge_radius_ratio or USUAL_RADIUS_RATIO) if is_round else None)

    @property
    def rear_end(self) -> str:
        """As the spec words it."""
        given = self.geometry
        like_front = "upturned" if given.front_end == "military" else given.front_end
        return "slipper" if given.has_slipper else given.rear_end or like_front

    @property
    def ends(self) -> tuple[End, ...]:
        """The main leaf's, one for each working arm."""
        named = (self.geometry.front_end, self.rear_end)[: len(self.arm_lengths)]
        return tuple(cast(End, "upturned" if end == "military" else end) for end in named)

    @property
    def wraps(self) -> list[int]:
        """The sides on which the second leaf wraps the eye."""
        return [side for side, end in enumerate((self.geometry.front_end, self.rear_end)) if end == "military"]

    @cached_property
    def steel(self) -> Steel:
        return resolve_steel(self.spec.material)

    @cached_property
    def stock(self) -> Stock:
        return resolve_stock(self.spec.stock)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The main pack, its stages, and last the helper."""
        return tuple(Group(key, table, self._listed_arms(table)) for key, table in self.geometry.leaf_groups.items())

    @property
    def one_arm(self) -> bool:
        return self.geometry.layout == "quarter_elliptic"

    @property
    def parabolic(self) -> bool:
        return self.geometry.profile == "parabolic"

    @property
    def half_clamp(self) -> float:
        """Half the length that the clamp holds rigid."""
        given = self.geometry
        share = CLAMP_EFFECTIVENESS if given.clamp_effectiveness is None else given.clamp_effectiveness
        return (share * given.u_bolt_spacing if given.u_bolt_spacing else given.clamp_length or 0.0) / 2

    @property
    def _span_of_chord(self) -> float:
        """A first guess: an arc of height c is 8c²/(3L) longer than its chord L, and a lone arm by c²/(6L)."""
        given = self.geometry
        chord, height = given.chord or 0.0, given.camber or given.free_arch or 0.0
        return chord + (1 / 6 if self.one_arm else 8 / 3) * min(abs(height), chord / 3) ** 2 / chord

    @cached_property
    def arm_lengths(self) -> Array:
        """The main leaf's working arms from the centre bolt: the front one, and the rear one if there is one."""
        given = self.geometry
        if given.pack:
            return np.array([given.pack[0].front, given.pack[0].rear][: 2 - self.one_arm])
        span = given.listed_lengths[0] if given.listed_lengths else given.span or self.span or self._span_of_chord
        front = given.front_length or span / 2
        return np.array([span] if self.one_arm else [front, span - front])

    @cached_property
    def free_arms(self) -> Array:
        return self.arm_lengths - self.half_clamp

    @property
    def helper_reach(self) -> float:
        span = self.geometry.helper and self.geometry.helper.span
        return span / 2 if span else float(round(self.half_clamp + _HELPER_SHARE * self.free_arms.min()))

    def _listed_arms(self, table: LeafGeometry | Stage) -> Array | None:
        if table.pack:
            return (
                np.array([(leaf.front, leaf.rear or 0) for leaf in table.pack]).T[: len(self.arm_lengths)]
                - self.half_clamp
            )
        if table is self.geometry and (lengths := self.geometry.listed_lengths):
            return (
                self.free_arms[:, None]
                * (np.array(lengths) - len(self.arm_lengths) * self.half_clamp)
                / self.free_arms.sum()
            )
        return None

    @property
    def leaves(self) -> int | None:
        """In the main pack, if the spec fixes that."""
        return self.groups[0].count

    @cached_property
    def full_length_leaves(self) -> int:
        """Those beyond the graduated set, whose first leaf is full length too."""
        arms = self.groups[0].arms
        if arms is None or self.parabolic:
            return self.geometry.full_length_leaves
        return int(np.isclose(arms, arms[:, :1], rtol=_FULL_LENGTH).all(axis=0).sum()) - 1

    @property
    def thickness(self) -> float | None:
        """Of the main leaf, if the spec leaves no thickness of the main pack to size."""
        return self.groups[0].thickness(0) if self.groups[0].has_thicknesses else None

    @property
    def has_section(self) -> bool:
        """Whether the width, and the number and the thickness of all leaves, are given."""
        return bool(self.geometry.width) and all(group.count and group.has_thicknesses for group in self.groups)

    @property
    def sizes_cam(self) -> bool:
        """Whether a slipper's radius is to be chosen for a rising rate."""
        given, rises = self.geometry, self.load.frequency or self.load.empty_rate
        is_open = given.has_slipper and not given.has_flat_slipper and not (given.slipper and given.slipper.radius)
        return bool(is_open and rises)

    @property
    def is_given(self) -> bool:
        """Whether the spec leaves nothing to choose but, at most, the leaves' lengths or profiles."""
        given = self.geometry
        return self.has_section and not self.sizes_cam and not any(map(open_sizes, given.auxiliary_springs.values()))

    def sizes_outline(self, group: Group) -> bool:
        """Whether the lengths of a group's leaves, or their parabolas, are left to sizing."""
        if self.parabolic:
            listed = group.table.pack and all(leaf.end_thickness for leaf in group.table.pack)
            return not (self.geometry.end_thickness or listed or self.geometry.leaf_lengths == "even")
        return group.arms is None and self.geometry.leaf_lengths != "even"

    def design_load(self, candidate: LeafCandidate) -> float:
        """The load for which the eyes, the camber and the mounting are proportioned.

        A given spring must not change with the load that it is checked for. So there it is the load that takes every
        leaf to the allowable stress: F = σ·b·Σt²/(6·max(p·l)).
        """
        if not self.has_section:
            return self.load.max
        modulus = candidate.width * sum(leaf.thickness**2 for leaf in candidate.leaves) / 6
        carried = self.steel.allowable_stress * modulus / float((self.shares * self.free_arms).max())
        return max(carried, self.load.static or 0.0)

    @cached_property
    def shares(self) -> Array:
        """Each arm's end force p for a unit load on the flat spring: by the lever rule, or as 1/l³ on a level seat."""
        if self.one_arm:
            return np.ones(1)
        if self.geometry.layout == "cantilever":
            return np.array([self.arm_lengths[1] / self.arm_lengths[0], 1.0])
        weights = self.free_arms**-3 if self.geometry.seat == "level" else 1 / self.arm_lengths
        return weights / weights.sum()

    @property
    def root_moment(self) -> float:
        """M = F·max(p·l), the greater of the moments at the clamp's edges, under the greatest load."""
        return float(self.load.max * (self.shares * self.free_arms).max())

    @property
    def lever(self) -> float:
        """The free arm that has that moment."""
        return float(self.free_arms[np.argmax(self.shares * self.free_arms)])

    @property
    def cubed_arms(self) -> float:
        """Σ p²·l³ over the arms: a prismatic leaf deflects by F/(3EI) times this."""
        return float(self.shares**2 @ self.free_arms**3)

    def eye_bore(self, width: Array, end_thickness: Array, load: float) -> Array:
        """The spec's, or one large enough to roll and to hold the bush's pressure P/(b·d), if it fits."""
        least = np.maximum(_BORE_RATIO * end_thickness, load * self.shares.max() / (_BUSH_PRESSURE * width))
        fitting = np.clip(least, _LEAST_BORE, self.free_arms.min() / _BORES_AN_ARM)
        sized = _BORE_STEP * np.ceil(fitting / _BORE_STEP - ROUND_OFF)
        return np.full_like(sized, self.geometry.eye_bore) if self.geometry.eye_bore else sized

    def hole_diameter(self, width: Array) -> Array:
        """The spec's, or a clearance hole for the largest common bolt that the width allows."""
        sized = _BOLTS[np.maximum(np.searchsorted(_BOLTS, width / _BOLTS_A_WIDTH, "right") - 1, 0)] + _HOLE_PLAY
        return np.full_like(sized, self.geometry.hole_diameter) if self.geometry.hole_diameter else sized
