"""What a staple's spec asks for, with its defaults filled in. In mm, N and MPa."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, sqrt
from typing import Self

from springcad.calc.materials import Steel, resolve_steel
from springcad.calc.numerics import round_up
from springcad.calc.stock import Sizes, Stock, resolve_stock
from springcad.errors import SpecError
from springcad.spec.common import StockTable
from springcad.spec.staple import StapleGeometry, StapleSpec

LEAST_SIZE = 0.5
"""The least size, in mm, that a spec can give, and so the least that sizing may choose."""

LEAST_WALL = 3.0
"""The least wall of a sized eye, in mm (Sukach 2021)."""

SPAN_PER_ARM = 3.3
"""The span over the arm of the published cab spring. It is taken where nothing in the spec decides that ratio."""

_SPAN_PER_SCALE = 250.0
"""The published cab spring's span over √(P/σ). Similar springs at equal stress grow with this root."""

_BUSH_PRESSURE = 40.0
"""The pressure, in MPa, on a bush as long as it is wide, which sets a bore that is left out. Our own choice."""

_BORE_SHARE = 0.55
"""The greatest share of a given eye's diameter that a sized bore takes. Our own choice."""

_EYE_PER_BORE = 3
"""However small a given eye is, a sized bore is not cut below its diameter over this. Our own choice."""

_LEAST_BORE = 6
"""The least sized bore, in mm, of a plate that is worth making. Our own choice."""

_LEAST_HEIGHT = 4
"""The least sized height, in mm, of a plate that is worth making. Our own choice."""

_LEAST_SPAN = 60
"""The least span, in mm, of a plate that is worth making. Our own choice."""

_SPAN_DECIMALS = 2
"""Decimals that are kept of a span between hard points, as a drawing prints it."""

_SPAN_PER_LEAST = 1.2
"""A usual span is at least this many times geometry.min_span, to leave room for travel. Our own choice."""


@dataclass(frozen=True)
class StapleDuty:
    """A staple's spec, with its steel, its stock and what follows from its keys."""

    spec: StapleSpec
    steel: Steel
    stock: Stock

    @classmethod
    def of(cls, spec: StapleSpec) -> Self:
        """The duty of a spec."""
        return cls(spec, resolve_steel(spec.material), resolve_stock(spec.stock))

    @cached_property
    def given(self) -> StapleGeometry:
        """The spec's geometry, with the span that hard points fix."""
        given = self.spec.geometry
        apart = self.spec.placement.distance("fixed_eye", "moving_eye")
        if given.span or apart is None:
            return given
        if apart < _LEAST_SPAN:
            raise SpecError("placement.points", f"put the eyes only {apart:.4g} mm apart. Check their unit.")
        return given.model_copy(update={"span": round(apart, _SPAN_DECIMALS)})

    @property
    def is_curved(self) -> bool:
        """Whether the shelves are curved, and not straight."""
        return self.given.shelf == "curved"

    @property
    def sign(self) -> int:
        """The direction of the load: 1 in compression, −1 in tension."""
        return 1 if self.spec.load.direction == "compression" else -1

    @property
    def is_worst_case(self) -> bool:
        """Whether the limits must hold at the worst corner of the tolerances."""
        return self.spec.limits.basis == "worst_case"

    @property
    def static_load(self) -> float:
        """The load at rest; zero where the spec gives none."""
        return self.spec.load.static or 0.0

    @property
    def max_load(self) -> float:
        """The greatest load; where the spec has none, that of a linear spring at the dynamic deflection."""
        load = self.spec.load
        return load.max or self.static_load + (self.rate or 0) * (load.dynamic_deflection or 0)

    @property
    def plate_load(self) -> float:
        """One plate's share of the greatest load."""
        return self.max_load / self.given.plates

    @property
    def rate(self) -> float | None:
        """The rate of a linear spring that does what the spec asks, if it asks for any stiffness."""
        load = self.spec.load
        if load.static_deflection:
            return self.static_load / load.static_deflection
        if not load.rate and load.max and load.dynamic_deflection:
            return (load.max - self.static_load) / load.dynamic_deflection
        return load.rate

    @property
    def has_rate(self) -> bool:
        """Whether the spec names a stiffness to come near, not only a least travel."""
        return bool(self.spec.load.rate or self.spec.load.static_deflection)

    @property
    def travel_sets_load(self) -> bool:
        """Whether a load that is checked follows from a travel, so that a softer spring may be less stressed."""
        cycle = self.spec.fatigue
        return self.has_rate and bool(not self.spec.load.max or (cycle and cycle.travel and cycle.life))

    @property
    def eye_bore(self) -> float:
        """The eye's bore: the spec's, or one for a usual pressure on the bush that fits inside a given eye."""
        if self.given.eye_bore:
            return self.given.eye_bore
        bore = max(_LEAST_BORE, round_up(sqrt(self.max_load / _BUSH_PRESSURE), 1))
        outside = self.given.eye_diameter
        if outside:
            fitting = min(_BORE_SHARE * outside, outside - 2 * LEAST_WALL)
            return min(bore, max(outside / _EYE_PER_BORE, fitting))
        return float(bore)

    @property
    def section_scale(self) -> float:
        """The length √(P/σ) for one plate, which all its sizes are multiples of."""
        return sqrt(self.plate_load / self.steel.allowable_stress)

    @property
    def usual_span(self) -> float:
        """A span for a spec that gives neither a span, an arm nor a stiffness."""
        least = max(_SPAN_PER_LEAST * (self.given.min_span or 0), _LEAST_SPAN)
        return round_up(max(_SPAN_PER_SCALE * self.section_scale, least), 1)

    @property
    def heights(self) -> Sizes:
        """The stock's widths. A web lower than a bundled table's narrowest flat is cut to a whole millimetre."""
        widths = self.stock.widths
        stock = self.spec.stock
        if not widths.values or (isinstance(stock, StockTable) and stock.widths):
            return widths
        cut = (float(height) for height in range(_LEAST_HEIGHT, ceil(widths.values[0])))
        return replace(widths, name="height", values=(*cut, *widths.values))

    @property
    def has_arm(self) -> bool:
        """Whether the spec gives the arm, by any of its three keys."""
        return bool(self.given.arm or self.given.radius or self.given.outer_radius)

    @property
    def is_given(self) -> bool:
        """Whether the spec has all four main sizes, so that there is nothing to search for."""
        return bool(self.given.span and self.given.thickness and self.given.height) and self.has_arm

    @property
    def details_left_out(self) -> list[str]:
        """The keys of the details that refined shaping takes from the plate's stresses."""
        keys = ["tip_height", "eye_diameter"]
        if self.is_curved:
            keys.append("shelf_profile")
        if self.given.web == "equal_strength":
            keys.append("mid_height")
        return [key for key in keys if not getattr(self.given, key)]

    def at_load(self, load: float) -> Self:
        """The same duty, with this greatest load given."""
        loads = self.spec.load.model_copy(update={"max": load})
        return replace(self, spec=self.spec.model_copy(update={"load": loads}))

    @property
    def arm_key(self) -> str:
        """The spec key that sets, or would set, the arm."""
        if not self.is_curved:
            return "geometry.arm"
        return "geometry.outer_radius" if self.given.outer_radius else "geometry.radius"

    def given_arm(self, height: float) -> float:
        """The spec's arm, from the load line to the centre line of a web of this height. Needs ``has_arm``."""
        return self.given.arm or self.given.radius or (self.given.outer_radius or 0) - height / 2
