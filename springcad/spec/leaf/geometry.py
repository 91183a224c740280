"""The geometry of a leaf spring, and which of its keys go together."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from springcad.errors import SpecError
from springcad.spec.leaf.parts import (
    MOST_LEAVES,
    Helper,
    Leaves,
    PackLeaf,
    ShackleTable,
    Slipper,
    Stage,
    StopTable,
)
from springcad.spec.quantities import Count, Gap, Length, Offset, Quantity, Span
from springcad.spec.table import SpecTable

MOST_STAGES = 4
"""The most stages under one pack. Our own choice."""
Share = Annotated[float, Quantity("fraction", "", 0, 1, 0.5, ("%",))]


class LeafGeometry(SpecTable):
    """Lengths run along the leaves, as if they were flat. The section, count and lengths can be left out."""

    layout: Literal["semi_elliptic", "quarter_elliptic", "cantilever"] = "semi_elliptic"
    """Held at both ends and loaded at the seat; one arm with the seat kept level; or pivoted at the seat, held at the
    front eye and loaded at the rear one."""
    span: Span | None = None
    """The overall working length: eye to eye, or eye to centre bolt for a quarter-elliptic spring."""
    chord: Span | None = None
    """In place of `span`: the straight distance between the eyes' centres, or to a slipper's bearing, unloaded."""
    front_length: Span | None = None
    """From the front eye to the centre bolt. Default: half the span."""
    clamp_length: Gap | None = None
    """The length held rigid, centred on the bolt. Default: none, or from `u_bolt_spacing`."""
    u_bolt_spacing: Length | None = None
    """In place of `clamp_length`: between the two U-bolts, along the spring."""
    clamp_effectiveness: Share | None = None
    """The share of `u_bolt_spacing` that is held rigid; near 0 on rubber pads. Default: 0.5."""
    width: Length | None = None
    """Of every leaf."""
    thickness: Length | None = None
    """Of every leaf, at the seat."""
    leaf_thicknesses: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=MOST_LEAVES)
    """In place of `thickness` and `leaves`: each leaf's, main leaf first."""
    edge: Literal["square", "round"] | None = None
    """The bar's edges. Default: round with `stock = "sae"` or an `edge_radius_ratio`, and else square. Rolled bar is
    round, and 2 to 6 % softer."""
    edge_radius_ratio: Annotated[float, Quantity("ratio", "", 0.5, 5)] | None = None
    """A round edge's radius over the thickness; 0.5 is a half round. Default: 0.75."""
    gauges: Leaves | None = None
    """The most different thicknesses that sizing gives the leaves, with those of stages and a helper. Default: 3."""
    leaves: Leaves | None = None
    """How many, without those of stages or of a helper."""
    full_length_leaves: Annotated[Count, Field(ge=0, lt=MOST_LEAVES)] = 0
    """How many of them are full length beyond the graduated set."""
    leaf_lengths: (
        Annotated[tuple[Length, ...], Field(min_length=1, max_length=MOST_LEAVES)] | Literal["even"] | None
    ) = None
    """Each leaf's length, main leaf first, without the eyes' allowance; or "even" for the published equal steps, pass
    or fail. Default: sized."""
    pack: tuple[PackLeaf, ...] | None = Field(default=None, min_length=1, max_length=MOST_LEAVES)
    """The leaves one by one, main leaf first, in place of the span, the count and the lengths."""
    camber: Offset | None = None
    """Of the assembled, unloaded main leaf, eyes aside. Default: what gives `load.static_arch`; else flat at the static
    load, or at 2/3 of the greatest, which for a given section is the most that it can carry."""
    free_arch: Offset | None = None
    """In place of `camber`: from the line through the eyes' centres to the main leaf's upper face at the bolt."""
    nipped: bool | None = None
    """Whether the graduated leaves are made with more curve than the full-length ones, by the published nip.
    Default: where the lengths are sized, so is each leaf's nip; otherwise the leaves nest."""
    profile: Literal["constant", "parabolic"] = "constant"
    """Leaves of one thickness in graduated lengths, or full-length leaves that thin towards their ends."""
    end_thickness: Length | None = None
    """Of parabolic leaves. Default: sized, from 0.45 of the thickness up; half of it by the classic method."""
    leaf_ends: Literal["square", "trimmed", "tapered"] = "square"
    """The tips of the graduated leaves: cut square, trimmed in plan, or rolled thin."""
    front_end: Literal["upturned", "downturned", "berlin", "military"] = "upturned"
    """The main leaf's front eye: standing on the leaf, hanging under it, centred on it, or upturned and wrapped by the
    second leaf."""
    rear_end: Literal["upturned", "downturned", "berlin", "military", "slipper"] | None = None
    """The main leaf's rear end. Default: a slipper if that table is given, or else like the front, with no wrap."""
    eye_bore: Length | None = None
    """Inside the rolled eyes. Default: 2.5 thicknesses, and enough to keep the bush under 10 MPa and the pin under half
    its strength, up to a fifth of the arm."""
    rear_eye_bore: Length | None = None
    """Inside the rear eye, where it differs from `eye_bore`."""
    friction: Share | None = None
    """The coefficient between the leaves, and on a slipper or pads. It adds the loading and unloading curves."""
    hole_diameter: Length | None = None
    """For the centre bolt. Default: 0.5 mm over a bolt of about a seventh of the width."""
    seat: Literal["free", "level"] | None = None
    """Whether the seat of a semi-elliptic spring is free to pitch, which is the default, or kept level."""
    shackle: ShackleTable | None = None
    slipper: Slipper | None = None
    overrun: Length | None = None
    """How far a slipper end, or a helper's, reaches past its bearing when unloaded, or past the edge of a flat face.
    Default: enough for its sliding."""
    stages: tuple[Stage, ...] = Field(default=(), max_length=MOST_STAGES)
    """In the order in which they engage."""
    helper: Helper | None = None
    stop: StopTable | None = None

    @property
    def has_slipper(self) -> bool:
        """Whether the rear end slides on a slipper."""
        return self.rear_end == "slipper" or self.slipper is not None

    @property
    def has_flat_slipper(self) -> bool:
        """Whether the rear end slides on a flat plate."""
        return self.slipper is not None and self.slipper.face == "flat"

    @property
    def has_wrap(self) -> bool:
        """Whether the second leaf wraps an eye."""
        return "military" in (self.front_end, self.rear_end)

    @property
    def auxiliary_springs(self) -> dict[str, Stage | StopTable]:
        """The stages, helper and stop, which engage after some travel, by their keys."""
        tables = {f"stages[{number}]": stage for number, stage in enumerate(self.stages, 1)}
        return {key: table for key, table in {**tables, "helper": self.helper, "stop": self.stop}.items() if table}

    @property
    def listed_lengths(self) -> tuple[float, ...] | None:
        """The leaves' lengths, if ``leaf_lengths`` lists them."""
        return None if isinstance(self.leaf_lengths, str) else self.leaf_lengths

    @property
    def leaf_groups(self) -> "dict[str, LeafGeometry | Stage]":
        """The tables that hold leaves, by their keys: the main pack, its stages, and the helper."""
        added = {f"geometry.{key}": table for key, table in self.auxiliary_springs.items() if isinstance(table, Stage)}
        return {"geometry": self, **added}

    def _refuse(self, reason: str, *keys: str) -> None:
        """Refuse the first of the keys that is given, as one that does not go with ``reason``."""
        for key in keys:
            if (value := getattr(self, key)) is not False and value != type(self).model_fields[key].default:
                raise SpecError(f"geometry.{key}", f"does not go with {reason}. Remove one of the two.")

    @model_validator(mode="after")
    def _keys_that_go_together(self) -> Self:
        """Refuse a key that the layout, the ends or the profile leave without effect."""
        if self.layout != "semi_elliptic":
            unused = ("front_length", "rear_end", "rear_eye_bore") if self.layout == "quarter_elliptic" else ("stop",)
            self._refuse(f'layout = "{self.layout}"', "shackle", "slipper", "helper", "seat", *unused)
            if self.has_slipper:
                self._refuse(f'layout = "{self.layout}"', "rear_end")
        if self.has_slipper:
            self._refuse(
                "a slipper", "shackle", "rear_eye_bore", *(() if self.rear_end == "slipper" else ("rear_end",))
            )
        if self.pack:
            self._refuse("geometry.pack", "leaf_lengths", "full_length_leaves")
        if self.listed_lengths:
            self._refuse("geometry.leaf_lengths", "full_length_leaves")
        if not (self.has_slipper or self.helper):
            self._refuse("a spring that has no slipper and no helper", "overrun")
        groups = [group for group in self.leaf_groups.values() if group is not self or not self.leaf_thicknesses]
        if all(group.thickness or (group.pack and all(leaf.thickness for leaf in group.pack)) for group in groups):
            self._refuse("a given thickness", "gauges")
        if self.profile == "parabolic":
            self._refuse("parabolic leaves", "full_length_leaves", "nipped", "leaf_ends")
        else:
            self._refuse('profile = "constant"', "end_thickness")
        if len(self.pack or self.listed_lengths or self.leaf_thicknesses or ()) == 1 or self.leaves == 1:
            self._refuse(
                "a single leaf", *(key for key in ("front_end", "rear_end") if getattr(self, key) == "military")
            )
            self._refuse("a single leaf", "nipped", *(() if self.stages or self.helper else ("leaf_ends",)))
        return self

    @model_validator(mode="after")
    def _each_size_once(self) -> Self:
        """Refuse two keys that set the same size."""
        stands_for = {
            "chord": ("span", "pack", *["leaf_lengths"] * bool(self.listed_lengths)),
            "free_arch": ("camber",),
            "u_bolt_spacing": ("clamp_length",),
            "leaf_thicknesses": ("thickness", "pack"),
        }
        for key, others in stands_for.items():
            if getattr(self, key) is not None:
                self._refuse(f"geometry.{key}", *others)
        if not self.u_bolt_spacing:
            self._refuse("a spring that has no u_bolt_spacing", "clamp_effectiveness")
        if self.edge == "square":
            self._refuse("square edges", "edge_radius_ratio")
        if self.leaf_thicknesses and self.listed_lengths and len(self.leaf_thicknesses) != len(self.listed_lengths):
            problem = f"lists {len(self.leaf_thicknesses)} leaves, and leaf_lengths {len(self.listed_lengths)}"
            raise SpecError("geometry.leaf_thicknesses", f"{problem}. Give one of each for every leaf.")
        return self

    @model_validator(mode="after")
    def _values_that_agree(self) -> Self:
        """Require a length, and refuse counts and lists that contradict each other."""
        listed = self.pack or self.listed_lengths or self.leaf_thicknesses
        if not (self.pack or self.listed_lengths or self.span or self.chord):
            raise SpecError("geometry.span", "is missing. Give it or the chord, or list the leaves in geometry.pack.")
        if listed and self.leaves not in (None, len(listed)):
            raise SpecError("geometry.leaves", f"is {self.leaves}, but {len(listed)} are listed. Remove it.")
        if (count := self.leaves or len(self.leaf_thicknesses or ())) and self.full_length_leaves >= count:
            raise SpecError("geometry.full_length_leaves", f"must be fewer than the {count} leaves. Lower it.")
        if any(lower > upper for upper, lower in pairwise(self.listed_lengths or ())):
            raise SpecError("geometry.leaf_lengths", "must not rise. List them from the main leaf down.")
        if self.shackle and self.shackle.angle is not None and not 20 <= abs(self.shackle.angle) <= 160:
            raise SpecError("geometry.shackle.angle", "lies too near the leaf. Use 20° to 160°, or -20° to -160°.")
        if any(later <= first for first, later in pairwise(stage.gap for stage in self.stages if stage.gap)):
            raise SpecError("geometry.stages", "must have rising gaps. List them in the order in which they engage.")
        return self

    def _check_leaf(self, key: str, leaf: PackLeaf, bears: bool) -> None:
        """Check one listed leaf.

        A leaf that ``bears`` on the chassis has eyes or sliding ends, and no tips.
        """
        one_arm, parabolic = self.layout == "quarter_elliptic", self.profile == "parabolic"
        if not leaf.rear and not one_arm:
            raise SpecError(f"{key}.rear", "is missing. Give the length behind the centre bolt.")
        if leaf.free_camber is not None and leaf.free_radius is not None:
            raise SpecError(f"{key}.free_radius", "says the same as free_camber. Keep one of the two.")
        if leaf.has_own_curve and key.startswith("geometry.pack"):
            self._refuse(f"the own curve of {key}", "nipped", *(("camber", "free_arch") if bears else ()))
        if leaf.end_thickness and not parabolic:
            raise SpecError(f"{key}.end_thickness", 'needs profile = "parabolic". Give that, or remove it.')
        thins = parabolic or (self.leaf_ends != "square" and not bears)
        for name, applies in (("front_taper", thins), ("rear_taper", thins and not one_arm)):
            if getattr(leaf, name) is not None and not applies:
                raise SpecError(
                    f"{key}.{name}", "has no effect: that end is not trimmed, tapered or parabolic. Remove it."
                )

    @model_validator(mode="after")
    def _whole_packs(self) -> Self:
        """Check each listed pack, and refuse a key that its leaves fix already."""
        for key, group in self.leaf_groups.items():
            if not group.pack:
                continue
            is_stage = type(group) is Stage
            for number, leaf in enumerate(group.pack, 1):
                self._check_leaf(f"{key}.pack[{number}]", leaf, bears=number == 1 and not is_stage)
            if group.leaves not in (None, len(group.pack)):
                raise SpecError(f"{key}.leaves", f"is {group.leaves}, but {len(group.pack)} are listed. Remove it.")
            said_twice = {
                "thickness": all(leaf.thickness for leaf in group.pack),
                "gap": is_stage and group.pack[0].has_own_curve,
                "span": isinstance(group, Helper),
            }
            for name in (name for name, said in said_twice.items() if said and getattr(group, name)):
                raise SpecError(f"{key}.{name}", f"is fixed by the leaves of {key}.pack already. Remove it.")
        return self
