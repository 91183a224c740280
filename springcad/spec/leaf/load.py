"""The loads on a leaf spring."""

from typing import Literal, Self

from pydantic import model_validator

from springcad.errors import SpecError
from springcad.spec.quantities import Force, Frequency, Offset, Rate
from springcad.spec.table import SpecTable


class LeafLoad(SpecTable):
    """The duty of one spring. The load acts at the seat, or at the rear eye of a cantilever."""

    max: Force | None = None
    """The greatest load. Default, for a spring whose leaves are given: its capacity."""
    static: Force | None = None
    """The load at rest; the laden one where `empty` is given."""
    rate: Rate | None = None
    """The tangent rate wanted at the static load, or at zero load where none is given."""
    rate_basis: Literal["installed", "clamped", "bench"] | None = None
    """Which rate `rate` and `empty_rate` mean: in the vehicle, which is the default; clamped, with the ends on rollers;
    or unclamped on rollers."""
    empty_rate: Rate | None = None
    """The first rate of a two-rate spring: the tangent at `empty`, or at zero load where none is given. Unless the
    geometry has a pack, a helper, a stop or a slipper, it adds one stage."""
    static_arch: Offset | None = None
    """The arch wanted at the static load, which sets the camber. It is measured as `geometry.free_arch` is."""
    empty: Force | None = None
    """The load at rest with the vehicle empty."""
    frequency: tuple[Frequency, Frequency] | None = None
    """The lowest and the highest ride frequency allowed, at every load from `empty` to `static`."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        """Require the loads and the frequencies to rise."""
        if self.static and self.max and self.static > self.max:
            raise SpecError("load.static", f"is above load.max ({self.max:g} N). Lower it, or raise load.max.")
        if (self.empty or self.frequency) and not self.static:
            raise SpecError("load.static", "is missing, and the ride frequency needs it. Give the laden load at rest.")
        if self.empty and self.static and self.empty >= self.static:
            raise SpecError("load.empty", f"must be below the laden load.static ({self.static:g} N). Lower it.")
        if self.frequency and self.frequency[0] >= self.frequency[1]:
            raise SpecError("load.frequency", "must rise. Give the lowest and then the highest, such as [1.4, 2.0].")
        return self

    @model_validator(mode="after")
    def _targets_are_whole(self) -> Self:
        """Require the keys that each target needs beside it."""
        for key, needed in (
            ("rate_basis", "rate"),
            ("empty_rate", "rate"),
            ("empty_rate", "static"),
            ("static_arch", "static"),
        ):
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise SpecError(f"load.{needed}", f"is missing, and load.{key} needs it. Give it.")
        if self.empty_rate and self.rate and self.empty_rate >= self.rate:
            raise SpecError("load.empty_rate", f"must be below the laden load.rate ({self.rate:g} N/mm). Lower it.")
        return self
