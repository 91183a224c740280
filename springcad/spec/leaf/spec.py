"""The spec of a leaf spring."""

from typing import Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from springcad.errors import SpecError
from springcad.spec.common import Spec
from springcad.spec.leaf.axle import Axle
from springcad.spec.leaf.geometry import LeafGeometry
from springcad.spec.leaf.load import LeafLoad
from springcad.spec.leaf.parts import (
    Stage,
    open_sizes,
)


class LeafSpec(Spec):
    """A leaf spring."""

    title = "Leaf spring"

    kind: Literal["leaf"] = "leaf"
    """The family."""
    load: LeafLoad
    geometry: LeafGeometry
    axle: Axle | None = None

    @field_validator("geometry")
    @classmethod
    def _with_what_is_implied(cls, geometry: LeafGeometry, info: ValidationInfo) -> LeafGeometry:
        """Add what other keys imply: two rates need a second stage, and a wrap needs a second leaf of full length."""
        implied: dict[str, object] = {}
        rises = geometry.pack or geometry.auxiliary_springs or (geometry.has_slipper and not geometry.has_flat_slipper)
        if (load := info.data.get("load")) and load.empty_rate and not rises:
            implied["stages"] = (Stage(),)
        is_graduated = not (geometry.pack or geometry.listed_lengths or geometry.profile == "parabolic")
        if geometry.has_wrap and is_graduated and not geometry.full_length_leaves:
            implied["full_length_leaves"] = 1
        return geometry.model_copy(update=implied)

    @model_validator(mode="after")
    def _tables_that_agree(self) -> Self:
        """Refuse a load or an axle that does not go with the geometry."""
        given, load = self.geometry, self.load
        has_curve = (
            given.camber is not None or given.free_arch is not None or (given.pack and given.pack[0].has_own_curve)
        )
        if load.static_arch is not None and has_curve:
            raise SpecError("load.static_arch", "sets the camber, which the geometry gives too. Remove one of the two.")
        if self.axle and given.layout != "semi_elliptic":
            raise SpecError(
                "axle", f'does not go with layout = "{given.layout}", which has no axle on its seat. Remove it.'
            )
        if self.axle and not load.static:
            raise SpecError("load.static", "is missing, and the axle's forces act at that load. Give it.")
        return self

    @model_validator(mode="after")
    def _rising_rate_can_be_sized(self) -> Self:
        """Refuse an auxiliary spring with an open size that nothing in the spec can fix."""
        for key, table in self.geometry.auxiliary_springs.items():
            for name in open_sizes(table):
                if self.method == "classic":
                    cure = 'Give it, or use method = "refined": the published method does not size it.'
                    raise SpecError(f"geometry.{key}.{name}", f"is missing. {cure}")
                if name in ("gap", "rate") and not (self.load.empty_rate or (self.load.empty and self.load.frequency)):
                    cure = "Give it, or have it sized: give load.empty and load.frequency, or load.empty_rate."
                    raise SpecError(f"geometry.{key}.{name}", f"is missing. {cure}")
        return self
