"""The tables that every family's spec has."""

from itertools import pairwise
from math import dist
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from springcad.errors import SpecError
from springcad.spec.cut import Cut
from springcad.spec.drawing import Drawing
from springcad.spec.problems import spec_error
from springcad.spec.quantities import (
    Angle,
    Cycles,
    Density,
    Extent,
    Factor,
    Force,
    ForceOrZero,
    Fraction,
    Gap,
    Length,
    Modulus,
    Offset,
    Stress,
    Torque,
)
from springcad.spec.table import SpecTable
from springcad.units import factor

SPEC_FORMAT = 1
"""The newest format of spec that this release reads, and the one that it writes."""
LONGEST_STOCK_LIST = 500
"""The most sizes in one list of a user's stock. Our own choice."""
MOST_NAMES = 200
"""The most names of solids or of frames under one key. Our own choice."""
MESH_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4}
"""The units that an STL file may be in, each with its length in mm."""


class Material(SpecTable):
    """A grade, any value of which can be overridden, or the values alone."""

    grade: str | None = None
    """A steel of the bundled table, by its Latin or Cyrillic name."""
    elastic_modulus: Modulus | None = None
    """Young's modulus E. Default: the grade's, or 2G(1 + ν), or 206 000 MPa."""
    shear_modulus: Modulus | None = None
    """Shear modulus G. Default: the grade's, or E/(2(1 + ν))."""
    poisson_ratio: Fraction = Field(default=0.3, lt=0.5)
    """Poisson's ratio ν."""
    density: Density | None = None
    """Default: 7850 kg/m³."""
    yield_strength: Stress | None = None
    """Yield strength in tension. Beside a grade it is ordered in place of the grade's, with a warning, and fails if no
    temper reaches it."""
    tensile_strength: Stress | None = None
    """Ultimate tensile strength. No stress passes above it, or above 0.67 of it in shear. Fatigue needs it. Beside a
    grade it is treated as the yield strength is."""
    allowable_stress: Stress | None = None
    """Greatest normal stress at the greatest load. Default: 0.9 of yield, the low end of Sukach's (2021) range.
    A torsion bar is held to a given one by von Mises."""
    allowable_shear: Stress | None = None
    """Greatest shear stress at the greatest load. Default: the allowable stress over √3. Unless that stress is given, a
    torsion bar takes its grade's figure, or 700 MPa (1020 preset; attributed to DIN 2091, unconfirmed), scaled down for
    a yield below 1200 MPa, and never above the ultimate strength in shear."""
    preset: bool = False
    """Whether the spring is preset (scragged). It raises a torsion bar's default allowable shear, and
    orders the harder temper that this needs, if the grade has one."""


class StockTable(SpecTable):
    """The user's own stock. A list that is left out comes from the `system`."""

    system: Literal["metric", "sae", "none"] | None = None
    """The bundled stock that these keys change. Default: metric."""
    thicknesses: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=LONGEST_STOCK_LIST)
    """Thicknesses of plates and leaves."""
    widths: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=LONGEST_STOCK_LIST)
    """Widths of leaves, and heights of a staple's web."""
    diameters: tuple[Length, ...] | None = Field(default=None, min_length=1, max_length=LONGEST_STOCK_LIST)
    """Diameters of torsion bars."""
    thickness_tolerance: Gap | None = None
    """Plus or minus, on a thickness. Default: 0.25 mm, scaled up beyond 20 mm (one mill's figure, from
    celmercelik.com)."""
    width_tolerance: Gap | None = None
    """Plus or minus, on a width or height. Default: 0.5 mm on a leaf, scaled up beyond 80 mm (the same mill's); class f
    of ISO 2768 on a staple's ground heights."""
    diameter_tolerance: Gap | None = None
    """Plus or minus, on a diameter. Default: half of IT11, as ground."""


class Limits(SpecTable):
    """What the checks allow."""

    rate_tolerance: Fraction = 0.05
    """How far the rate may lie from the one asked for."""
    basis: Literal["nominal", "worst_case"] = "nominal"
    """The sizes that are held to the limits: the nominal ones, or the worst that the drawing's tolerances allow. The
    rate of a staple or a leaf pack stays nominal, and a warning says where its rolled stock spreads it too far."""


class Fatigue(SpecTable):
    """A load cycle about the static load. Give one of amplitude, torque_amplitude and travel."""

    amplitude: Force | None = None
    """Half the range of the load."""
    torque_amplitude: Torque | None = None
    """Half the range of the torque, for a torsion bar alone."""
    travel: Length | None = None
    """Half the range of the deflection."""
    life: Cycles | None = None
    """Cycles to survive. Giving it turns the estimate into a check."""
    surface: Literal["ground", "machined", "hot_rolled"] = "machined"
    """The finish that the estimated endurance limit assumes, where no data of the part's own are given."""
    endurance_limit: Stress | None = None
    """The part's fully reversed strength at a million cycles, in shear for a torsion bar."""
    sn_curve: tuple[tuple[Cycles, Stress], ...] | None = Field(default=None, min_length=2, max_length=100)
    """The part's own test data: pairs of cycles and fully reversed strength, in shear for a torsion bar."""
    safety: Factor = Field(default=1.0, ge=1)
    """Safety factor on both stresses."""

    @model_validator(mode="after")
    def _one_cycle_and_one_strength(self) -> Self:
        """Require one load cycle, and at most one source of the fatigue strength."""
        if sum(value is not None for value in (self.amplitude, self.torque_amplitude, self.travel)) != 1:
            raise SpecError("fatigue.amplitude", "give exactly one of amplitude, torque_amplitude and travel.")
        if self.sn_curve and self.endurance_limit:
            raise SpecError("fatigue.endurance_limit", "has no effect beside fatigue.sn_curve. Keep one of them.")
        if self.surface != "machined" and (self.sn_curve or self.endurance_limit):
            raise SpecError("fatigue.surface", "has no effect beside the part's own fatigue data. Remove it.")
        if any(b[0] <= a[0] or b[1] >= a[1] for a, b in pairwise(self.sn_curve or ())):
            raise SpecError("fatigue.sn_curve", "must list rising cycles with falling strengths. Reorder its pairs.")
        return self


class Placement(SpecTable):
    """Where the spring's frame lies in the vehicle's."""

    origin: tuple[Offset, Offset, Offset] = (0.0, 0.0, 0.0)
    """The spring's origin in the vehicle's frame."""
    rotation: tuple[Angle, Angle, Angle] = (0.0, 0.0, 0.0)
    """Turns about the vehicle's fixed x, y and z axes, in that order, made before the move to the origin."""
    points: dict[str, tuple[Offset, Offset, Offset]] | None = Field(default=None, min_length=1, max_length=MOST_NAMES)
    """Hard points in place of the origin: where mounting frames of the free spring lie, by name. Two or more also stand
    for the rotation, and fix a shackle's angle or a staple's span."""
    up: Literal["x", "y", "z", "-x", "-y", "-z"] | tuple[Offset, Offset, Offset] | None = None
    """With two points or more, the vehicle's direction that the spring's own +y comes nearest to. Default: z."""

    @model_validator(mode="after")
    def _placed_one_way(self) -> Self:
        """Refuse an origin or a rotation that the hard points fix already."""
        count = len(self.points or ())
        for key in ("origin", "rotation")[: min(count, 2)]:
            if any(getattr(self, key)):
                raise SpecError(f"placement.{key}", "follows from placement.points. Remove one of the two.")
        if self.up and count < 2:
            raise SpecError("placement.up", "has no effect without two placement.points. Give them, or remove it.")
        return self

    def distance(self, first: str, second: str) -> float | None:
        """The distance between two hard points, or None unless both are given."""
        points = self.points or {}
        return dist(points[first], points[second]) if first in points and second in points else None


def _one_is_a_list(value: Any) -> Any:
    """Take a single value as a list of one."""
    return [value] if isinstance(value, str | Path | dict) else value


Patterns = Annotated[tuple[str, ...], BeforeValidator(_one_is_a_list), Field(max_length=MOST_NAMES)]


def _in_one_spelling(unit: Any) -> Any:
    """Take any spelling of a mesh's unit, such as metres or in, as its name in ``MESH_UNITS``."""
    length = factor(unit, "mm") if isinstance(unit, str) else None
    return next((name for name, known in MESH_UNITS.items() if known == length), unit)


class MovingSolids(SpecTable):
    """Solids of the keep-out files that ride on a mounting frame. They are checked against the fixed solids, the box
    and the spring's own steel."""

    solids: Patterns = Field(min_length=1)
    """Their names, or those of their sub-assemblies. `*` stands for any text."""
    frame: str
    """The mounting frame that carries them, such as seat or wheel_centre."""
    drawn_at: Literal["free", "static", "full"] | ForceOrZero | None = None
    """The load at which the file shows them. Default: static, with a warning."""


class Envelope(SpecTable):
    """The room that the assembly may take, in the vehicle's frame. Sizing obeys it. Paths lead from the spec file."""

    box: tuple[Extent, Extent, Extent] | None = None
    """Sizes along x, y and z of a box that the whole motion must fit."""
    box_origin: tuple[Offset, Offset, Offset] | None = None
    """The box's lowest corner. Without it the box is centred on the motion."""
    inside: Path | None = None
    """A STEP or STL file with the solid to stay inside."""
    avoid: Annotated[tuple[Path, ...], BeforeValidator(_one_is_a_list)] = ()
    """STEP or STL files with solids to stay away from."""
    mesh_unit: Annotated[Literal["mm", "cm", "m", "inch"] | None, BeforeValidator(_in_one_spelling)] = None
    """The unit of every STL file, since those state none. Default: mm, with a warning, and then a mesh too small to be
    a vehicle's part is not checked."""
    clearance: Gap = 0.0
    """The least clearance that passes. Touching never passes."""
    clearances: dict[str, Gap] | None = Field(default=None, max_length=MOST_NAMES)
    """In place of `clearance` for solids by name, as in `{ tyre = 25 }`. `*` stands for any text. The greatest that
    applies counts."""
    mates: Patterns = ()
    """Names of solids that may touch the fittings. They must still not touch the spring's own steel, and keep from it
    any limit that `clearances` gives them."""
    moving: Annotated[tuple[MovingSolids, ...], BeforeValidator(_one_is_a_list), Field(max_length=MOST_NAMES)] = ()

    @model_validator(mode="after")
    def _origin_has_a_box(self) -> Self:
        """Refuse a box's origin without the box."""
        if self.box_origin and not self.box:
            raise SpecError("envelope.box_origin", "has no effect without envelope.box. Give the box, or remove it.")
        return self

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as failure:
            error = spec_error(type(self), failure)
            raise SpecError(f"envelope.{error.field.removeprefix('envelope.')}", error.problem) from None

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that the envelope names, the keep-in first."""
        return (self.inside, *self.avoid) if self.inside else self.avoid

    @property
    def has_bounds(self) -> bool:
        """Whether there is a box or a file to measure against."""
        return bool(self.box or self.files)

    def relative_to(self, folder: Path) -> Self:
        """The same envelope, with its relative paths starting from ``folder``."""
        inside = self.inside and folder / self.inside
        return self.model_copy(update={"inside": inside, "avoid": tuple(folder / path for path in self.avoid)})


class Spec(SpecTable):
    """What all families share. A family adds its ``load`` and ``geometry`` tables and narrows ``kind``."""

    title: ClassVar[str]

    format: Literal[1] = 1
    """Version of the spec format."""
    kind: str
    """The family: staple, torsion_bar or leaf."""
    name: str = Field(default="spring", min_length=1, max_length=200)
    """Names the assembly and its files. Default: the spec file's name."""
    method: Literal["refined", "classic"] = "refined"
    """Size by the true mechanics, or as the published method does. The checks always use the true mechanics."""
    stock: Literal["metric", "sae", "none"] | StockTable = "metric"
    """Where sized sections come from. Metric: GOST 103 flats (unconfirmed) and bars in whole millimetres. SAE: J510
    flats (via tnlab.org) and bars in thirty-seconds of an inch. None: any size. A table gives your own lists."""
    material: Material
    limits: Limits = Limits()
    fatigue: Fatigue | None = None
    placement: Placement = Placement()
    envelope: Envelope | None = None
    drawing: Drawing = Drawing()
    cut: Cut = Cut()

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as failure:
            raise spec_error(type(self), failure) from None
        # A dump of the given keys must say what it is, to be read again.
        self.model_fields_set.add("kind")

    @property
    def stock_system(self) -> str:
        """The name of the system of stock sizes, in whichever form ``stock`` was given."""
        return self.stock if isinstance(self.stock, str) else self.stock.system or "metric"

    @field_validator("name")
    @classmethod
    def _on_one_line(cls, name: str) -> str:
        """Put the name on one line of printable characters."""
        return " ".join("".join(char if char.isprintable() else " " for char in name).split()) or "spring"
