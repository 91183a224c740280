"""The spec of a torsion bar."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from springcad.errors import SpecError
from springcad.spec.common import Limits, Spec
from springcad.spec.cures import use_at_least, use_at_most
from springcad.spec.dotted import value_at
from springcad.spec.heads import DIN_5480, SERRATION, SIDES, HeadName, Heads, head_names
from springcad.spec.quantities import (
    Angle,
    Count,
    Factor,
    Force,
    Fraction,
    Frequency,
    Gap,
    Inertia,
    Length,
    Mass,
    Offset,
    Quantity,
    Rate,
    Span,
    Stress,
    Torque,
    TorsionalRate,
)
from springcad.spec.table import SpecTable

MOST_WHEELS = 24
"""The most wheels on one side of a vehicle. Our own choice."""
TRAVELS = (1.0, 2e3)
"""The least and the greatest travel of a wheel, in mm. A number beyond them is taken for a slip of the unit."""
LEAST_SPAN = 30.0
"""The least length of a bar or an arm, in mm. A number below it is taken for a slip of the unit."""
Layout = Literal["coaxial", "staggered", "two_shaft"]
Hand = Literal["left", "right"]
ArmAngle = Annotated[float, Quantity("arm angle", "deg", -85, 89.9, other_units=("°", "rad"))]
Diameter = Annotated[float, Quantity("diameter", "mm", 3, 500, 30, ("m", "cm", "in"))]
Travel = Annotated[float, Quantity("travel", "mm", *TRAVELS, 150, ("m", "cm", "in"))]


class Vehicle(SpecTable):
    """A vehicle with the same bar at every wheel, and the same wheels on both sides."""

    sprung_mass: Mass
    """The mass that all the bars carry together."""
    pitch_inertia: Inertia | None = None
    """About the transverse axis through the centre of mass. Without it, pitch is not checked."""
    wheels_per_side: Annotated[Count, Field(ge=1, le=MOST_WHEELS)] | None = None
    """Default: the number of wheel_positions."""
    contact_length: Span | None = None
    """From the first wheel to the last, for wheels evenly spaced about the centre of mass."""
    wheel_positions: Annotated[tuple[Offset, ...], Field(min_length=1, max_length=MOST_WHEELS)] | None = None
    """Each wheel's distance ahead of the centre of mass, negative behind it, in place of contact_length."""
    ground_clearance: Span | None = None
    """Height of the hull's floor at rest. With bar_height and wheel_radius it sets the arm angle."""
    bar_height: Gap | None = None
    """Height of the bar's axis above the hull's floor. Default: 0."""
    wheel_radius: Span | None = None
    """Radius of a road wheel."""
    hull_width: Span | None = None
    """The room across the hull. It decides the layout, and no bar may be longer."""

    @property
    def positions(self) -> tuple[float, ...]:
        """Each wheel's distance ahead of the centre of mass, front wheel first."""
        if self.wheel_positions:
            return tuple(sorted(self.wheel_positions, reverse=True))
        count = self.wheels_per_side or 1
        return tuple((self.contact_length or 0) * (0.5 - index / max(count - 1, 1)) for index in range(count))


class BarLoad(SpecTable):
    """One wheel's duty (static), a bar alone (torque), or a vehicle's rate and travel."""

    static: Force | None = None
    """The load on one wheel at rest."""
    wheel_rate: Rate | None = None
    """Tangent rate at the wheel under the static load. The classic method reads it as load over static travel."""
    bump_travel: Travel | None = None
    """The wheel's rise from rest to full bump. Default, given the length, or the diameter and a rate: what the stress
    and the ground allow, up to an arm 60° above level. Otherwise 0.7 of the ground clearance."""
    max: Force | None = None
    """The load on one wheel at full bump, in place of bump_travel."""
    torque: Torque | None = None
    """The greatest torque on a bar alone."""
    twist: Angle | None = None
    """The twist of a bar alone under that torque."""
    torsional_rate: TorsionalRate | None = None
    """Torque per degree of a bar alone, in place of twist."""
    static_torque: Torque | None = None
    """The torque on a bar alone at rest. Fatigue cycles about it."""


class BarGeometry(SpecTable):
    """A dimension that is given is kept."""

    diameter: Diameter | None = None
    """Outside diameter of the body."""
    bore: Gap | None = None
    """Diameter of a hole through the whole bar, which makes it a tube."""
    bore_ratio: Fraction | None = None
    """The bore over the diameter, in place of bore."""
    active_length: Span | None = None
    """The length of plain bar, of this diameter and bore, that has the same rate."""
    overall_length: Span | None = None
    """The bar's length over its heads, in place of active_length."""
    arm_length: Span | None = None
    """From the bar's axis to the wheel's. Needed for every duty but a bar alone."""
    arm_angle: ArmAngle | None = None
    """The arm's angle below level at rest. Default: from the ride height or the ground clearance, or else level."""
    free_arm_angle: ArmAngle | None = None
    """The arm's angle below level with no load. Given with the angle at rest, it sets the bar's rate."""
    ride_height: Span | None = None
    """Height of the bar's axis above the ground at rest, in place of arm_angle. It needs a wheel radius."""
    wheel_radius: Span | None = None
    """Radius of the wheel's envelope, where there is no vehicle to give it. Default: 0.75 of the arm, or what
    the ground clearance or the bump travel needs."""
    wheel_width: Length | None = None
    """Width of the wheel's envelope. Default: half its radius."""
    layout: Layout | None = None
    """Coaxial bars take at most half the hull's width. Staggered ones take all of it, the right side's behind the
    left's. Two shafts are a bar inside a tube. Default: the simplest that fits the hull or the envelope's box. Without
    a vehicle, only two_shaft applies."""
    hand: Hand | None = None
    """Left (default): the load turns the arm's end anticlockwise, seen on that end. A vehicle has both hands."""
    head: Heads | None = None
    """A form to be sized (DIN 5480, DIN 5481, ANSI B92.1, hexagon, square), a designation such as W40x2x18x8f, or a
    pair: the anchor's end, then the arm's. Default: DIN 5480, or the serration with teeth or head_diameter."""
    head_diameter: Diameter | None = None
    """Across the flats of a hexagon or square; or the root diameter of the smaller head of springcad's own serration.
    Default: about 1.3 diameters, or as strong as that for a tube."""
    head_length: Length | None = None
    """Length of full teeth on each head. Default: 0.8 of the diameter of a solid bar of the same strength."""
    teeth: Annotated[Count, Field(ge=12, le=96)] | None = None
    """Teeth on the smaller head of that serration; the larger has one more. Default: 16 to 48, by size."""
    transition_radius: Length | None = None
    """Radius of the arc from the body to each head, at least one diameter. Default: three diameters."""
    tube_diameter: Diameter | None = None
    """Outside diameter of the tube of the two-shaft layout."""
    tube_bore: Diameter | None = None
    """Bore of that tube. Default: just enough to pass over the bar."""
    tube_head: Heads | None = None
    """As head, for that tube: the coupling's end, then the anchor's. Default: the bar's form of teeth, or DIN 5480."""
    tube_head_length: Length | None = None
    """As head_length, for that tube."""
    tube_transition_radius: Length | None = None
    """As transition_radius, for that tube."""


class BarLimits(Limits):
    """What the checks allow."""

    frequency: tuple[Frequency, Frequency] | None = None
    """The band for the bounce and pitch frequencies. Default: 0.8 to 2 Hz for a vehicle, none for one wheel."""
    static_travel: Travel | None = None
    """The greatest travel from the hanging wheel to rest. A track holds it to about 130 mm."""
    buckling_safety: Factor = 1.5
    """The least buckling torque over the greatest torque."""
    tube_shear: Stress | None = None
    """Allowable shear in the tube of the two-shaft layout. Default: the bar's, less what a thin wall cannot gain
    from presetting."""


class PresettingTable(SpecTable):
    """How a bar with material.preset is twisted past yield."""

    core_ratio: Fraction | None = None
    """Radius of the core that stays elastic, over the bar's radius. Default: 0.5."""
    torque: Torque | None = None
    """The torque that presets the bar, in place of core_ratio. A two-shaft tube takes the ratio that follows."""
    shear_yield: Stress | None = None
    """Yield strength in shear. Default: from the grade or the yield strength, or else 0.69 of the allowable shear."""


_ONE_OF = (
    ("load.torque", "load.static", "vehicle"),
    ("load.bump_travel", "load.max"),
    ("load.twist", "load.torsional_rate"),
    ("geometry.bore", "geometry.bore_ratio"),
    ("geometry.active_length", "geometry.overall_length"),
    ("geometry.arm_angle", "geometry.ride_height"),
    ("geometry.ride_height", "vehicle.ground_clearance"),
    ("geometry.wheel_radius", "vehicle.wheel_radius"),
    ("vehicle.contact_length", "vehicle.wheel_positions"),
    ("presetting.core_ratio", "presetting.torque"),
)
_FOR_A_BAR_ALONE = ("load.twist", "load.torsional_rate", "load.static_torque")
_FOR_A_WHEEL = (
    *(f"load.{key}" for key in ("wheel_rate", "bump_travel", "max")),
    *(f"geometry.{key}" for key in ("arm_length", "arm_angle", "free_arm_angle", "ride_height")),
    *("geometry.wheel_radius", "geometry.wheel_width", "limits.frequency", "limits.static_travel"),
)
_OF_THE_TUBE = tuple(f"geometry.{key}" for key in BarGeometry.model_fields if key.startswith("tube_"))
_FOR_TWO_SHAFTS = (*_OF_THE_TUBE, "limits.tube_shear")


class TorsionBarSpec(Spec):
    """A torsion bar, solid or tubular, for a vehicle, for one wheel or alone."""

    title = "Torsion bar"

    kind: Literal["torsion_bar"] = "torsion_bar"
    """The family."""
    vehicle: Vehicle | None = None
    load: BarLoad = BarLoad()
    geometry: BarGeometry = BarGeometry()
    limits: BarLimits = BarLimits()
    presetting: PresettingTable | None = None

    @property
    def wheel_radius(self) -> float | None:
        """The wheel's radius, from whichever table gives it."""
        return self.geometry.wheel_radius or (self.vehicle.wheel_radius if self.vehicle else None)

    @property
    def hull_width(self) -> float | None:
        """The width of the vehicle's hull, if it is given."""
        return self.vehicle.hull_width if self.vehicle else None

    @property
    def has_length(self) -> bool:
        """Whether the bar's active or overall length is given."""
        return bool(self.geometry.active_length or self.geometry.overall_length)

    @property
    def layout(self) -> Layout | None:
        """The layout that is given, or that a dimension of the tube implies."""
        return "two_shaft" if self.given(*_OF_THE_TUBE) else self.geometry.layout

    @property
    def heads(self) -> tuple[HeadName, HeadName]:
        """The names of the bar's heads, given or by default: end A's, then end B's."""
        geometry = self.geometry
        return head_names(geometry.head or (SERRATION if geometry.teeth or geometry.head_diameter else DIN_5480))

    @property
    def tube_heads(self) -> tuple[HeadName, HeadName]:
        """The names of the tube's heads. Flats would bend a thin wall, so they are never the default."""
        form = self.heads[0].form
        return head_names(self.geometry.tube_head or (DIN_5480 if form in SIDES else form))

    def given(self, *keys: str) -> list[str]:
        """Those of the dotted keys that have a value."""
        return [key for key in keys if value_at(self, key) is not None]

    def _forbid(self, keys: tuple[str, ...], reason: str) -> None:
        """Refuse the first of the keys that is given, as one without effect for ``reason``."""
        for key in self.given(*keys):
            raise SpecError(key, f"has no effect {reason}. Remove it.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        """Check the keys against each other and against the kind of duty."""
        for keys in _ONE_OF:
            if len(given := self.given(*keys)) > 1:
                raise SpecError(given[1], f"cannot be given with {given[0]}. Keep one of the two.")
        if self.load.torque:
            self._check_bar_alone()
        else:
            self._check_wheel()
        if self.vehicle:
            self._check_vehicle(self.vehicle)
        elif self.geometry.layout in ("coaxial", "staggered"):
            self._forbid(("geometry.layout",), "without a [vehicle], unless it is two_shaft")
        if self.geometry.layout in ("coaxial", "staggered") or not (self.layout or self.hull_width):
            self._forbid(_FOR_TWO_SHAFTS, "outside the two_shaft layout")
        self._check_heads()
        if not self.material.preset:
            self._forbid(("presetting",), "unless material.preset is true")
        if self.limits.buckling_safety < 1:
            raise SpecError("limits.buckling_safety", f"is below 1, which lets the bar buckle. {use_at_least(1, '')}.")
        return self

    def _check_heads(self) -> None:
        """Refuse a size of a head that its form or designation does not take."""
        forms = {name.form for name in self.heads if not name.size}
        if self.geometry.teeth and SERRATION not in forms:
            cure = 'Remove it. A designation in geometry.head, such as "W40x2x18x8f", fixes the teeth.'
            raise SpecError("geometry.teeth", f"is for springcad's own serration, and not for this head. {cure}")
        if self.geometry.head_diameter and not forms & {SERRATION, *SIDES}:
            cure = 'Remove it. A designation in geometry.head, such as "W40x2x18x8f", fixes the size.'
            raise SpecError("geometry.head_diameter", f"sizes only a plain hexagon, square or serration. {cure}")

    def _check_bar_alone(self) -> None:
        """Check the duty of a bar that is loaded by a torque."""
        load = self.load
        self._forbid(_FOR_A_WHEEL, "on a bar alone, whose duty is load.torque")
        if not (load.twist is not None or load.torsional_rate or self.has_length):
            raise SpecError("load.twist", "is missing. Give it, or load.torsional_rate, or geometry.active_length.")
        if load.twist is not None and load.twist < 0.5:
            cure = f"{use_at_least(0.5, 'deg')}; geometry.hand sets the direction."
            raise SpecError("load.twist", f"is {load.twist:g}°. {cure}")
        if load.static_torque and load.torque and load.static_torque > load.torque:
            cure = use_at_most(load.torque, "N·mm")
            raise SpecError("load.static_torque", f"is above load.torque, the greatest. {cure}.")
        if self.fatigue and not load.static_torque:
            raise SpecError("load.static_torque", "is missing, and fatigue cycles about it. Give it.")

    def _check_wheel(self) -> None:
        """Check the duty of a bar that carries a wheel."""
        if not (self.vehicle or self.load.static):
            key = "load.torque" if self.given(*_FOR_A_BAR_ALONE) else "load.static"
            duties = "load.static for one wheel, a [vehicle], or load.torque for a bar alone"
            raise SpecError(key, f"is missing. Give {duties}.")
        self._forbid(_FOR_A_BAR_ALONE, "on a wheel's bar; it goes with load.torque")
        if not self.geometry.arm_length:
            raise SpecError("geometry.arm_length", "is missing. Give the distance from the bar's axis to the wheel's.")
        if self.geometry.ride_height and not self.wheel_radius:
            raise SpecError("geometry.wheel_radius", "is missing, and geometry.ride_height needs it. Give it.")
        if self.limits.frequency and self.limits.frequency[0] >= self.limits.frequency[1]:
            raise SpecError("limits.frequency", "is not a band. Give the lower frequency first, then a higher one.")

    def _check_vehicle(self, vehicle: Vehicle) -> None:
        """Check the vehicle's wheels and its ride height."""
        self._forbid(("geometry.hand",), "on a vehicle, which has bars of both hands")
        count, listed = vehicle.wheels_per_side, vehicle.wheel_positions
        if not (count or listed):
            raise SpecError("vehicle.wheels_per_side", "is missing. Give it, or vehicle.wheel_positions.")
        if listed and count and count != len(listed):
            raise SpecError("vehicle.wheel_positions", f"has {len(listed)} entries for {count} wheels. List each once.")
        if listed and len(set(listed)) < len(listed):
            raise SpecError("vehicle.wheel_positions", "has two wheels at one place. List one side's wheels once.")
        if len(vehicle.positions) == 1:
            keys = ("vehicle.contact_length", "vehicle.wheel_positions", "vehicle.pitch_inertia")
            self._forbid(keys, "with one wheel a side")
        elif not (listed or vehicle.contact_length):
            raise SpecError("vehicle.contact_length", "is missing. Give it, or vehicle.wheel_positions.")
        if vehicle.bar_height is not None and not vehicle.ground_clearance:
            raise SpecError("vehicle.ground_clearance", "is missing, and vehicle.bar_height needs it. Give it.")
        sets_height = self.geometry.arm_angle is None or vehicle.bar_height is not None
        if vehicle.ground_clearance and sets_height and not self.wheel_radius:
            raise SpecError("vehicle.wheel_radius", "is missing, and the ride height needs it. Give it.")
