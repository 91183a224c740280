"""The tables of a leaf spring's parts: listed leaves, the rear support and the auxiliary springs."""

from typing import Annotated, Literal

from pydantic import Field

from springcad.spec.quantities import Angle, Count, Gap, Length, Offset, Rate, Span
from springcad.spec.table import SpecTable

MOST_LEAVES = 60
"""The most leaves in one pack. Our own choice."""
Leaves = Annotated[Count, Field(ge=1, le=MOST_LEAVES)]


class PackLeaf(SpecTable):
    """One leaf of a pack that is listed leaf by leaf."""

    front: Length
    """From the centre bolt to the front tip, or to the eye's centre, along the leaf."""
    rear: Gap | None = None
    """The same to the rear. A quarter-elliptic leaf's is its tail in the clamp, and may be left out."""
    thickness: Length | None = None
    """At the seat. Default: `geometry.thickness`, given or sized."""
    free_camber: Offset | None = None
    """The loose leaf's own camber; 0 is flat. Default: it nests in the leaf above. More curve than that is a nip, and
    less makes a stage."""
    free_radius: Span | None = None
    """The loose leaf's own radius, in place of `free_camber`."""
    front_taper: Gap | None = None
    """The length of the front tip's trim or taper, or of the parabola from where the arm bears. Default: 0.9 of the
    overhang beyond the next leaf; a parabola runs to the clamp."""
    rear_taper: Gap | None = None
    """The same at the rear."""
    end_thickness: Length | None = None
    """Of a parabolic leaf. Default: `geometry.end_thickness`, given or sized."""

    @property
    def has_own_curve(self) -> bool:
        """Whether the leaf's free curve is given."""
        return self.free_camber is not None or self.free_radius is not None


class ShackleTable(SpecTable):
    """The link that carries the rear eye of a semi-elliptic spring."""

    length: Length | None = None
    """Between its pins. Default: at least three times the eye's travel."""
    angle: Angle | None = None
    """On the unloaded spring, at the rear eye, from the line to the front eye up to the link: 90 is upright, -90 hangs
    below in tension. Default: upright at the static load, or else at none."""


class Slipper(SpecTable):
    """What a slipper end bears on. The larger a cam is, the more the working length shortens under load."""

    face: Literal["cam", "flat"] | None = None
    """An arc that bears square to the leaf, which is the default, or a level plate along which the tip slides."""
    radius: Length | None = None
    """Of the cam's face. Default: sized for `load.frequency`, or else to shorten the rear arm by about 5 %. For a flat
    face, that of the plate's front edge, on which the leaf bears once it is past flat. Default: two thicknesses."""


class Stage(SpecTable):
    """Leaves under the pack, made flatter so that they engage only after some travel."""

    gap: Length | None = None
    """The spring's deflection at which they engage. Default: sized for `load.frequency`."""
    thickness: Length | None = None
    """Of each leaf."""
    leaves: Leaves | None = None
    """How many."""
    pack: tuple[PackLeaf, ...] | None = Field(default=None, min_length=1, max_length=MOST_LEAVES)
    """The leaves one by one, from the top. A stage's first leaf may give its own curve in place of `gap`."""


class Helper(Stage):
    """A second, shorter pack above the main leaf, whose ends meet pads on the chassis after some travel."""

    span: Span | None = None
    """Between the pads. Default: 0.7 of twice the shorter arm."""
    spacer: Length | None = None
    """The height of the block between the main leaf and the helper. Default: enough to keep the two apart."""


class StopTable(SpecTable):
    """A rubber stop between the seat and the chassis, taken as linear."""

    gap: Length | None = None
    """The spring's deflection at which it is met. Default: sized for `load.frequency`."""
    rate: Rate | None = None
    """The stop's own rate. Default: sized for `load.frequency`."""


def open_sizes(table: Stage | StopTable) -> list[str]:
    """The keys of an auxiliary spring that neither are given nor follow from its listed leaves."""
    if isinstance(table, StopTable):
        return [name for name in ("gap", "rate") if getattr(table, name) is None]
    pack = table.pack or ()
    listed = {
        "gap": pack and pack[0].has_own_curve and not isinstance(table, Helper),
        "thickness": pack and all(leaf.thickness for leaf in pack),
        "leaves": pack,
    }
    return [name for name, follows in listed.items() if getattr(table, name) is None and not follows]
