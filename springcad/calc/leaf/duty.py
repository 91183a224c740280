"""What a spec fixes before anything is sized, and a candidate for the rest. In mm, N and MPa.

The proportions here are our own choice, from no standard.
"""

from dataclasses import dataclass
from functools import cached_property
from math import isclose
from typing import Any, cast

import numpy as np

from springcad.calc.leaf.shape.edge import USUAL_RADIUS_RATIO, Edge
from springcad.calc.leaf.shape.leaf import End
from springcad.calc.materials import Steel, resolve_steel
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.pins import pin_diameter
from springcad.calc.stock import Stock, resolve_stock
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.leaf.geometry import LeafGeometry
from springcad.spec.leaf.load import LeafLoad
from springcad.spec.leaf.parts import Helper, PackLeaf, Stage, open_sizes
from springcad.spec.leaf.spec import LeafSpec

GAUGES = 3
"""The most different thicknesses in a sized spring, where the spec does not say. A maker likes few."""

CLAMP_EFFECTIVENESS = 0.5
"""The usual share of the U-bolts' spacing that a rigid seat holds rigid. It is unconfirmed."""

THINNEST_END = 0.45
"""The least end thickness that sizing gives a parabolic leaf, over its thickness at the seat."""

_HELPER_SHARE = 0.7
"""The free arm of a helper whose span is not given, as a share of the main leaf's shorter free arm."""

_LONGEST_HELPER = 0.85
"""The longest arm of a helper whose pads still clear the eyes, as a share of the main leaf's shorter arm."""

_SHORTEST_ARM = 10.0
"""The least length of an arm outside the clamp, in mm. Less is no beam."""

_LEAST_FREE_SHARE = 0.2
"""The least share of the main leaf's shorter arm that lies outside the clamp. Less is no beam."""

_SAME_LENGTH = 0.01
"""By how much, in mm, two keys that give the same length may differ."""

_FULL_LENGTH = 0.01
"""The share by which a listed leaf's arms may miss the main leaf's, for it to count as full length."""

_BORE_RATIO = 2.5
"""The least sized bore of an eye, in thicknesses of the leaf's end, so that it can be rolled."""

_LEAST_BORE = 10
"""The least sized bore of an eye, in mm, however thin the leaf is."""

_BORE_STEP = 2
"""The step, in mm, that a sized bore is rounded up to, so that it is a round size."""

_BUSH_PRESSURE = 10
"""The greatest mean pressure on the bush in a sized eye, in MPa."""

_BORES_AN_ARM = 5
"""The least length of the shorter free arm, in sized bores. It caps the eye on a short spring."""

_BOLTS = np.array([2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20])
"""The diameters of the common metric threads, in mm, that a centre bolt is chosen from."""

_BOLTS_A_WIDTH = 7
"""The least width of a leaf, in diameters of a sized centre bolt, so that the hole weakens it little."""

_HOLE_PLAY = 0.5
"""How much larger a sized centre hole is than its bolt, in mm."""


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
    """The thickness at a parabolic leaf's ends."""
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
        """Every leaf of every group, in the order of ``Pack.leaves``."""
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
        """Whether this is the helper, which lies above the main leaf."""
        return isinstance(self.table, Helper)

    @property
    def count(self) -> int | None:
        """The number of leaves, if the spec fixes it."""
        if self.arms is not None:
            return self.arms.shape[1]
        return self.table.leaves or len(self._thicknesses) or None

    @property
    def _thicknesses(self) -> tuple[float, ...]:
        """The spec's ``leaf_thicknesses``, which only the main pack can have. Empty if there are none."""
        return (isinstance(self.table, LeafGeometry) and self.table.leaf_thicknesses) or ()

    def key_of(self, index: int) -> str:
        """The key that set a leaf's length."""
        if self.table.pack:
            return f"{self.key}.pack[{index + 1}]"
        return f"{self.key}.{'leaves' if self.arms is None else 'leaf_lengths'}"

    def listed(self, index: int) -> PackLeaf | None:
        """One leaf's entry under ``pack``, if the spec lists the leaves there."""
        return self.table.pack[index] if self.table.pack else None

    def thickness(self, index: int) -> float | None:
        """One leaf's thickness, if the spec gives it."""
        if self._thicknesses:
            return self._thicknesses[index]
        leaf = self.listed(index)
        return (leaf and leaf.thickness) or self.table.thickness

    @property
    def has_thicknesses(self) -> bool:
        """Whether the spec gives the thickness of every leaf."""
        return all(self.thickness(index) for index in range(self.count or 1))


@dataclass(frozen=True, eq=False)
class LeafDuty:
    """A leaf spec with its lengths, statics, steel and stock worked out."""

    spec: LeafSpec
    span: float | None = None
    """The span that gives the spec's chord, once a mounted pack has shown it."""
    greatest_load: float | None = None
    """Stands for a load.max that the spec leaves out."""

    def __post_init__(self) -> None:
        """Refuse lengths that disagree, or that leave no spring."""
        self._check_main_leaf()
        self._check_clamp()
        if self.geometry.helper:
            self._check_helper(self.geometry.helper)
        for group in self.groups:
            self._check_listed_arms(group)

    def _check_main_leaf(self) -> None:
        """Refuse a span or a front length that disagrees with the listed main leaf, or that leaves it no arm."""
        given = self.geometry
        span = float(self.arm_lengths.sum())
        listed = "the main leaf's length in the list"
        for key, value, other in (
            ("span", given.span, span),
            ("front_length", given.front_length, self.arm_lengths[0]),
        ):
            if value and not isclose(value, other, abs_tol=_SAME_LENGTH):
                raise SpecError(f"geometry.{key}", f"is {value:g} mm, but {listed} makes it {other:g} mm. Remove it.")
        if self.arm_lengths.min() < _SHORTEST_ARM:
            key = "geometry.pack" if given.pack else "geometry.front_length"
            raise SpecError(key, f"leaves no arm. Put the centre bolt well inside the span of {span:g} mm.")

    def _check_clamp(self) -> None:
        """Refuse a clamp that leaves too little of the shorter arm free."""
        shorter = self.arm_lengths.min()
        most = 2 * min((1 - _LEAST_FREE_SHARE) * shorter, shorter - _SHORTEST_ARM)
        held = self.geometry.u_bolt_spacing or 2 * self.half_clamp
        if held > most + ROUND_OFF:
            key = "u_bolt_spacing" if self.geometry.u_bolt_spacing else "clamp_length"
            raise SpecError(f"geometry.{key}", f"leaves too little of the arm free. {use_at_most(most)}.")

    def _check_listed_arms(self, group: Group) -> None:
        """Refuse a listed leaf that ends inside the clamp."""
        if group.arms is None:
            return
        for index, shorter in enumerate(group.arms.min(axis=0)):
            if shorter <= 0:
                cure = f"Give each arm well over {self.half_clamp:g} mm, or leave that leaf out."
                raise SpecError(group.key_of(index), f"leaf {index + 1} does not leave the clamp. {cure}")

    def _check_helper(self, helper: Helper) -> None:
        """Refuse a helper whose pads would not clear the clamp and the eyes."""
        least = self.half_clamp + _SHORTEST_ARM
        most = _LONGEST_HELPER * self.arm_lengths.min()
        if least > most:
            raise SpecError("geometry.helper", "has no room between the clamp and the eyes. Use a longer spring.")
        # For each key: the distance from the centre bolt to a pad, and how many such arms the key spans.
        arm_lengths = {"span": (self.helper_reach, 2)}
        if helper.pack:
            arm_lengths = {"pack[1].front": (helper.pack[0].front, 1), "pack[1].rear": (helper.pack[0].rear or 0.0, 1)}
        for key, (reach, arms) in arm_lengths.items():
            if not least - ROUND_OFF <= reach <= most + ROUND_OFF:
                cure = use_at_least(arms * least) if reach < least else use_at_most(arms * most)
                raise SpecError(f"geometry.helper.{key}", f"must clear the clamp and the eyes. {cure}.")

    @property
    def geometry(self) -> LeafGeometry:
        """The spec's geometry table."""
        return self.spec.geometry

    @cached_property
    def load(self) -> KnownLoad:
        """The spec's loads, with the greatest filled in."""
        loads: dict[str, Any] = dict(self.spec.load) | {"max": self.spec.load.max or self.greatest_load}
        return KnownLoad.model_construct(**loads)

    @property
    def is_worst_case(self) -> bool:
        """Whether the limits must hold at the worst corner of the tolerances."""
        return self.spec.limits.basis == "worst_case"

    @cached_property
    def edge(self) -> Edge:
        """The bar's edges. Unless the spec says, they are round on SAE stock or where a radius is given."""
        given = self.geometry
        is_round = given.edge == "round" if given.edge else given.edge_radius_ratio or self.spec.stock_system == "sae"
        return Edge((given.edge_radius_ratio or USUAL_RADIUS_RATIO) if is_round else None)

    @property
    def rear_end(self) -> str:
        """The kind of the main leaf's rear end, as the spec words it."""
        given = self.geometry
        like_front = "upturned" if given.front_end == "military" else given.front_end
        return "slipper" if given.has_slipper else given.rear_end or like_front

    @property
    def ends(self) -> tuple[End, ...]:
        """The kind of the main leaf's end, for each working arm."""
        named = (self.geometry.front_end, self.rear_end)[: len(self.arm_lengths)]
        return tuple(cast(End, "upturned" if end == "military" else end) for end in named)

    @property
    def wraps(self) -> list[int]:
        """The sides on which the second leaf wraps the eye."""
        return [side for side, end in enumerate((self.geometry.front_end, self.rear_end)) if end == "military"]

    @cached_property
    def steel(self) -> Steel:
        """The steel, with its allowable stresses."""
        return resolve_steel(self.spec.material)

    @cached_property
    def stock(self) -> Stock:
        """The sizes that sections are chosen from."""
        return resolve_stock(self.spec.stock)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The main pack, its stages, and last the helper."""
        return tuple(Group(key, table, self._listed_arms(table)) for key, table in self.geometry.leaf_groups.items())

    @property
    def one_arm(self) -> bool:
        """Whether only the front arm works, as in a quarter-elliptic spring."""
        return self.geometry.layout == "quarter_elliptic"

    @property
    def parabolic(self) -> bool:
        """Whether the leaves thin towards their ends as parabolas."""
        return self.geometry.profile == "parabolic"

    @property
    def half_clamp(self) -> float:
        """Half the length that the clamp holds rigid."""
        given = self.geometry
        share = CLAMP_EFFECTIVENESS if given.clamp_effectiveness is None else given.clamp_effectiveness
        return (share * given.u_bolt_spacing if given.u_bolt_spacing else given.clamp_length or 0.0) / 2

    @property
    def _span_of_chord(self) -> float:
        """A first guess at the span that gives the spec's chord.

        An arc of height c is 8c²/(3L) longer than its chord L, and a lone arm is longer by c²/(6L).
        """
        given = self.geometry
        chord = given.chord or 0.0
        height = given.camber or given.free_arch or 0.0
        return chord + (1 / 6 if self.one_arm else 8 / 3) * min(abs(height), chord / 3) ** 2 / chord

    @cached_property
    def arm_lengths(self) -> Array:
        """The main leaf's working arms from the centre bolt: the front one, and the rear one if there is one."""
        given = self.geometry
        if given.pack:
            main = given.pack[0]
            return np.array([main.front] if self.one_arm else [main.front, main.rear])
        span = given.listed_lengths[0] if given.listed_lengths else given.span or self.span or self._span_of_chord
        front = given.front_length or span / 2
        return np.array([span] if self.one_arm else [front, span - front])

    @cached_property
    def free_arms(self) -> Array:
        """The main leaf's working arms from the clamp's edge."""
        return self.arm_lengths - self.half_clamp

    @property
    def helper_reach(self) -> float:
        """The distance from the centre bolt to a helper's pads, unless its leaves are listed."""
        span = self.geometry.helper and self.geometry.helper.span
        return span / 2 if span else float(round(self.half_clamp + _HELPER_SHARE * self.free_arms.min()))

    def _listed_arms(self, table: LeafGeometry | Stage) -> Array | None:
        """A group's free arms, sides by leaves, if the spec lists its leaves or their lengths.

        A listed length is shared between the sides as the main leaf's is.
        """
        sides = len(self.arm_lengths)
        if table.pack:
            from_bolt = np.array([(leaf.front, leaf.rear or 0) for leaf in table.pack]).T
            return from_bolt[:sides] - self.half_clamp
        if table is self.geometry and self.geometry.listed_lengths:
            free_lengths = np.array(self.geometry.listed_lengths) - sides * self.half_clamp
            return self.free_arms[:, None] * free_lengths / self.free_arms.sum()
        return None

    @property
    def leaves(self) -> int | None:
        """The number of leaves in the main pack, if the spec fixes it."""
        return self.groups[0].count

    @cached_property
    def full_length_leaves(self) -> int:
        """The number of full-length leaves beyond the graduated set, whose first is full length too."""
        arms = self.groups[0].arms
        if arms is None or self.parabolic:
            return self.geometry.full_length_leaves
        return int(np.isclose(arms, arms[:, :1], rtol=_FULL_LENGTH).all(axis=0).sum()) - 1

    @property
    def thickness(self) -> float | None:
        """The main leaf's thickness, if the spec leaves no thickness of the main pack to size."""
        return self.groups[0].thickness(0) if self.groups[0].has_thicknesses else None

    @property
    def has_section(self) -> bool:
        """Whether the width, and the number and the thickness of all leaves, are given."""
        return bool(self.geometry.width) and all(group.count and group.has_thicknesses for group in self.groups)

    @property
    def sizes_cam(self) -> bool:
        """Whether a slipper's radius is to be chosen for a rising rate."""
        given = self.geometry
        rises = self.load.frequency or self.load.empty_rate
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
        """The greater of the moments at the clamp's edges under the greatest load, M = F·max(p·l)."""
        return float(self.load.max * (self.shares * self.free_arms).max())

    @property
    def lever(self) -> float:
        """The length of the free arm that has the greater moment at the clamp's edge."""
        return float(self.free_arms[np.argmax(self.shares * self.free_arms)])

    @property
    def cubed_arms(self) -> float:
        """The sum Σp²l³ over the arms. A prismatic leaf deflects by F/(3EI) times this."""
        return float(self.shares**2 @ self.free_arms**3)

    def eye_bore(self, width: Array, end_thickness: Array, load: float) -> Array:
        """The eye's bore: the spec's, or one large enough to roll, for the bush and for the pin, if it fits."""
        force = load * self.shares.max()
        for_the_load = np.maximum(force / (_BUSH_PRESSURE * width), pin_diameter(force, width))
        least = np.maximum(_BORE_RATIO * end_thickness, for_the_load)
        fitting = np.clip(least, _LEAST_BORE, self.free_arms.min() / _BORES_AN_ARM)
        sized = _BORE_STEP * np.ceil(fitting / _BORE_STEP - ROUND_OFF)
        return np.full_like(sized, self.geometry.eye_bore) if self.geometry.eye_bore else sized

    def hole_diameter(self, width: Array) -> Array:
        """The centre hole: the spec's, or a clearance hole for the largest common bolt that the width allows."""
        largest = np.searchsorted(_BOLTS, width / _BOLTS_A_WIDTH, "right") - 1
        sized = _BOLTS[np.maximum(largest, 0)] + _HOLE_PLAY
        return np.full_like(sized, self.geometry.hole_diameter) if self.geometry.hole_diameter else sized
