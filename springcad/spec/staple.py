"""The spec of a staple spring."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from springcad.errors import SpecError
from springcad.spec.common import Limits, Spec
from springcad.spec.cures import use_at_most
from springcad.spec.quantities import Count, Factor, Force, ForceOrZero, Length, Rate, Span
from springcad.spec.table import SpecTable

MOST_PLATES = 20
"""The most plates side by side. Our own choice."""
_ROOM_TO_TRAVEL = 0.9
"""A cure names this share of a bound that it must stay clear of. Our own choice."""


class StapleLoad(SpecTable):
    """The duty, along the line through the eyes. Loads are those of all the plates together."""

    max: Force | None = None
    """The greatest load. Left out, it is the load that reaches the dynamic deflection."""
    static: ForceOrZero | None = None
    """The load at rest."""
    rate: Rate | None = None
    """The tangent rate at the static load, or at zero load where there is none. With no stiffness asked for, a given
    section gets the longest arm that it carries, and otherwise the span is about 3.3 arms."""
    static_deflection: Length | None = None
    """The deflection under the static load, in place of a rate."""
    dynamic_deflection: Length | None = None
    """The least travel from the static load to the greatest."""
    direction: Literal["compression", "tension"] = "compression"
    """Whether the load pushes the eyes together or pulls them apart."""

    @model_validator(mode="after")
    def _one_duty(self) -> Self:
        """Require the loads and the rate to state one whole duty."""
        if self.rate and self.static_deflection:
            raise SpecError("load.static_deflection", "says what load.rate says. Keep one of them.")
        if self.static_deflection and not self.static:
            raise SpecError("load.static", "is missing, and load.static_deflection needs it. Give it, or a rate.")
        if self.max is None:
            if not (self.dynamic_deflection and (self.rate or self.static_deflection)):
                raise SpecError("load.max", "is missing. Give the greatest load, or a rate and a dynamic_deflection.")
        elif (self.static or 0) > self.max:
            cure = use_at_most(self.max * (_ROOM_TO_TRAVEL if self.dynamic_deflection else 1), "N")
            raise SpecError("load.static", f"{self.static:g} N is above load.max. {cure}.")
        elif self.dynamic_deflection and self.static == self.max:
            raise SpecError("load.max", "equals load.static, which leaves no dynamic deflection. Raise it.")
        return self


class StapleGeometry(SpecTable):
    """A dimension that is given is kept; one that is left out is sized."""

    shelf: Literal["curved", "straight"] = "curved"
    """Quarter-circle shelves of equal stress, or straight tapered ones with a rounded corner."""
    web: Literal["uniform", "equal_strength"] = "uniform"
    """A web of one height, or one whose height follows the bending moment. The second pays on a long, low spring."""
    plates: Count = Field(default=1, ge=1, le=MOST_PLATES)
    """Equal plates side by side on common pins, 1 mm apart."""
    ends: Literal["clamped", "ball"] = "ball"
    """Whether the pins keep the eyes in the plate's plane, or ball joints let them tilt."""
    span: Span | None = None
    """Between the eyes' centres, free. Default: what gives the rate, or the lightest proportion if the radius or arm is
    left out too."""
    min_span: Length | None = None
    """The least distance between the eyes' centres that the travel may reach."""
    thickness: Length | None = None
    """Of one plate. Default: that of the lightest stock section."""
    height: Length | None = None
    """Of the web at its ends and of the shelf at its root, in the plate's plane. Default: from the stock's widths, or
    in whole millimetres below a bundled table's narrowest."""
    height_ratio: Factor | None = Field(default=None, ge=0.5, le=20)
    """Height over thickness, before rounding up to stock. The classic method takes 2 by default."""
    mid_height: Length | None = None
    """Of an equal-strength web at mid-span. Default: for equal stress, or by the published bow in the classic
    method."""
    radius: Length | None = None
    """Curved shelf: of the centre line at the root. Default: what gives the rate."""
    outer_radius: Length | None = None
    """Curved shelf: of the outer edge, in place of the radius."""
    shelf_profile: tuple[Annotated[Factor, Field(le=1)], ...] | None = Field(default=None, min_length=5, max_length=5)
    """Curved shelf: its height over the root's at 15°, 30°, 45°, 60° and 75° from the eye. Default: equal stress."""
    arm: Length | None = None
    """Straight shelf: from the load line to the web's centre line. Default: what gives the rate."""
    corner_radius: Length | None = None
    """Straight shelf: inside the corner. Default: the height."""
    tip_height: Length | None = None
    """Of the shelf at the load line. Default: high enough that the neck is not the most stressed place, or by the
    published rule in the classic method."""
    eye_bore: Length | None = None
    """The diameter of the hole in each eye. Give that of your own bush. Default: √(P/40 MPa) for the greatest load P,
    rounded up, and at least 6 mm."""
    eye_diameter: Length | None = None
    """Outside each eye. Default: a wall of at least 3 mm that keeps the eye under 75 % of the plate's stress, or of the
    allowable in the classic method."""
    fillet_radius: Length | None = None
    """Between an eye and its shelf. Default: the eye's diameter, or less where that does not fit."""

    @model_validator(mode="after")
    def _keys_suit_the_variant(self) -> Self:
        """Refuse a size that the chosen shelf or web does not have."""
        foreign = {
            "curved": {"arm": "Give radius instead", "corner_radius": "Remove it"},
            "straight": {
                "radius": "Give arm instead",
                "outer_radius": "Give arm instead",
                "shelf_profile": "Remove it",
            },
        }
        for key, cure in foreign[self.shelf].items():
            if getattr(self, key):
                raise SpecError(f"geometry.{key}", f"is not a size of a {self.shelf} shelf. {cure}, or change shelf.")
        if self.radius and self.outer_radius:
            raise SpecError("geometry.outer_radius", "follows from geometry.radius and the height. Keep one of them.")
        if self.mid_height and self.web == "uniform":
            raise SpecError("geometry.mid_height", 'has no effect on a uniform web. Set web = "equal_strength".')
        return self

    @model_validator(mode="after")
    def _sizes_are_in_order(self) -> Self:
        """Refuse a shelf profile that falls, or a least span above the free one."""
        if self.shelf_profile and list(self.shelf_profile) != sorted(self.shelf_profile):
            raise SpecError("geometry.shelf_profile", "must not fall from the eye to the web. Reorder it.")
        if self.min_span and self.span and self.min_span > self.span:
            problem = f"{self.min_span:g} mm is above the free span. {use_at_most(_ROOM_TO_TRAVEL * self.span)}."
            raise SpecError("geometry.min_span", problem)
        return self


class StapleLimits(Limits):
    """What the checks allow."""

    buckling_safety: Factor = Field(default=2.0, ge=1, le=100)
    """The least buckling load over the greatest load."""


class StapleSpec(Spec):
    """A flat plate shaped like a staple, which bends in its own plane."""

    title = "Staple spring"

    kind: Literal["staple"] = "staple"
    """The family."""
    load: StapleLoad
    geometry: StapleGeometry = StapleGeometry()
    limits: StapleLimits = StapleLimits()
