"""Teeth with straight flanks and round roots: DIN 5481's, and springcad's own."""

from cmath import phase, rect
from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, radians, sin, sqrt, tan
from typing import NamedTuple

from springcad.calc.data.tables import table
from springcad.calc.numerics import round_up
from springcad.calc.torsion_bar.shape.profiles.base import UNCONFIRMED, Groove, HeadProfile, Row, across, iso_286
from springcad.spec.heads import DIN_5481, SERRATION

_OWN_DEPTH = 0.45
"""The depth of springcad's own serration, over its pitch. Our own choice."""

_OWN_FILLET = 0.25
"""The root radius of springcad's own serration, over its pitch. Our own choice."""

_DIN_FILLET = 0.11
"""The root radius of DIN 5481, over the pitch. Our own choice: it gives the root of 26.36 mm that is recalled for
26x30."""

_HUB_CLEARANCE = 0.004
"""The hub's clearance square to a flank, over the pitch. Our own choice."""

_TIP_CLEARANCE = 0.1
"""The hub's clearance over the tips, on the diameter and over the pitch. Our own choice."""

_SIZE_PARTS = 30
"""The tolerance on a root diameter, or on a size over pins, is the pitch over this. Our own choice."""

_PITCH_PARTS = 150
"""The tolerance on the pitch is the pitch over this. Our own choice."""

_FILLET_PARTS = 12
"""The tolerance on the root radius is that radius over this. Our own choice."""

_FINE_PITCH = 2.0
"""The pitch, in mm, up to which a tooth's sizes need hundredths of a millimetre. Our own choice."""

_FIRST_AT_55_DEGREES = 65
"""The inner diameter, in mm, from which DIN 5481's sizes have grooves of 55° and not 60°."""


class PinSize(NamedTuple):
    """A serration's size over or between two opposite measuring pins."""

    pin: float
    """The pins' diameter."""
    size: float


def _tolerance(size: float, parts: int) -> float:
    """One part in ``parts`` of a size, in whole hundredths of a millimetre and at least one."""
    return max(0.01, round(size / parts, 2))


def _apex(root: float, fillet: float, angle: float) -> float:
    """The radius at which the lines of a groove's flanks meet, from its root diameter, fillet and angle in degrees."""
    return root / 2 + fillet * (1 - 1 / sin(radians(angle / 2)))


def _foot(root: float, fillet: float, angle: float) -> complex:
    """Where the upper flank leaves the root's arc."""
    return root / 2 + fillet * (1 + 1j * rect(1, radians(angle / 2)))


@dataclass(frozen=True, kw_only=True)
class Serration(HeadProfile):
    """A serration and its hub.

    ``angle`` is between a groove's flanks, in degrees. Only DIN 5481's has a ``pitch_diameter``.
    """

    angle: float
    pitch_diameter: float | None = None

    @property
    def apex(self) -> float:
        """The radius at which the lines of a groove's two flanks meet."""
        return _apex(self.root_diameter, self.fillet, self.angle)

    @property
    def _half(self) -> float:
        """Half the groove's angle, in radians."""
        return radians(self.angle / 2)

    @property
    def _hub_apex(self) -> float:
        """The radius at which the lines of the hub's flanks meet, with their clearance."""
        return self.apex + _HUB_CLEARANCE * self.pitch / sin(self._half)

    def _on_flank(self, diameter: float, apex: float) -> complex:
        """Where the upper flank from that apex crosses a circle."""
        offset = -apex * sin(self._half)
        return complex(sqrt(diameter**2 / 4 - offset**2), offset) * rect(1, self._half)

    @cached_property
    def groove(self) -> Groove:
        """One groove of the shaft: its round root, and a straight flank."""
        foot = _foot(self.root_diameter, self.fillet, self.angle)
        return Groove((foot, self._on_flank(self.tip_diameter, self.apex)), (-tan((pi - 2 * self._half) / 4), 0.0))

    @cached_property
    def hub(self) -> Groove:
        """One groove of the mating bore."""
        land = self.tip_diameter * (pi / self.teeth - phase(self.groove.side[-1]))
        major = self.tip_diameter + min(_TIP_CLEARANCE * self.pitch, land)
        side = tuple(self._on_flank(diameter, self._hub_apex) for diameter in (self.hub_minor, major))
        return Groove(side, (tan(phase(side[0]) / 2), 0.0))

    def _pin(self, width: float) -> float:
        """Round a pin's diameter to a tenth of a millimetre, or a hundredth for a fine pitch."""
        return round(width, 1 if self.pitch > _FINE_PITCH else 2)

    def over_pins(self) -> PinSize:
        """The shaft's size over two opposite pins that touch their grooves half way up the flanks."""
        foot = self._on_flank(self.hub_minor, self.apex)
        top = self.groove.side[-1]
        pin = self._pin((foot.imag + top.imag) / cos(self._half))
        return PinSize(pin, across(self.apex + pin / 2 / sin(self._half), self.teeth) + pin)

    def between_pins(self) -> PinSize:
        """The hub's size between two opposite pins. Its space is narrower than the groove by the angle of one pitch."""
        low, high = (point * rect(1, -pi / self.teeth) for point in self.hub.side)
        half = self._half - pi / self.teeth
        pin = self._pin(-(0.75 * low.imag + 0.25 * high.imag) * 2 / cos(half))
        point = low.real - low.imag / tan(half)
        return PinSize(pin, across(point - pin / 2 / sin(half), self.teeth) - pin)

    def _heading(self, angle: float) -> tuple[Row, ...]:
        """The lines that the shaft's and the hub's data tables start with."""
        name = self.designation.replace("x", "×") if self.pitch_diameter else "Serration, to no standard"
        pitch = (("Pitch Ø", "{}", (self.pitch_diameter,)),) if self.pitch_diameter else ()
        return (
            ("Designation", name, ()),
            ("Teeth", str(self.teeth), ()),
            *pitch,
            ("Groove angle", f"{angle:.4g}°", ()),
        )

    def rows(self) -> tuple[Row, ...]:
        """The shaft's data table."""
        pin, over = self.over_pins()
        mark = UNCONFIRMED if self.unconfirmed else ""
        return (
            *self._heading(self.angle),
            (f"Tip Ø{mark}", f"{{}} {self.tip_fit}", (self.tip_diameter,)),
            (f"Root Ø{mark}", "{} −{}", (self.root_diameter, self.root_tolerance)),
            (f"Root radius{mark}", "{} ±{}", (self.fillet, _tolerance(self.fillet, _FILLET_PARTS))),
            ("Pin Ø", "{}", (pin,)),
            (f"Over pins, max{mark}", "{}", (over,)),
            (f"Over pins, min{mark}", "{}", (over - _tolerance(self.pitch, _SIZE_PARTS),)),
            (f"Pitch error, max{mark}", "{}", (_tolerance(self.pitch, _PITCH_PARTS),)),
        )

    def hub_rows(self) -> tuple[Row, ...]:
        """The hub's data table."""
        pin, between = self.between_pins()
        mark = UNCONFIRMED if self.unconfirmed else ""
        return (
            *self._heading(self.angle - 360 / self.teeth),
            (f"Tip Ø{mark}", "{} H11", (self.hub_minor,)),
            (f"Root Ø{mark}", "{} min", (2 * abs(self.hub.side[-1]),)),
            ("Pin Ø", "{}", (pin,)),
            (f"Between pins, min{mark}", "{}", (between,)),
            (f"Between pins, max{mark}", "{}", (between + _tolerance(self.pitch, _SIZE_PARTS),)),
        )


def own_serration(root: float, teeth: int) -> Serration:
    """springcad's own serration of 60°, on that root diameter. Its hub bears on the whole straight flank."""
    pitch = pi * root / teeth
    tip = round_up(root + 2 * _OWN_DEPTH * pitch, 0.1 if pitch > _FINE_PITCH else 0.02)
    fillet = round(_OWN_FILLET * pitch, 2)
    return Serration(
        form=SERRATION,
        designation=f"{SERRATION} {root:.10g}x{teeth}",
        teeth=teeth,
        root_diameter=root,
        tip_diameter=tip,
        fillet=fillet,
        hub_minor=round_up(2 * abs(_foot(root, fillet, 60.0)), 0.01),
        root_tolerance=_tolerance(pitch, _SIZE_PARTS),
        tip_tolerance=iso_286("IT11", tip),
        angle=60.0,
    )


def din_5481(inner: int, outer: int, minor: float, tip: float, pitch_diameter: float, teeth: int) -> Serration:
    """The serration of one row of DIN 5481's table. Tooth and groove are equally wide on the pitch circle.

    The tips are recalled to have the fits a11 and A11. The shaft is drawn at its nominal size, as a fit is.
    """
    angle = 55.0 if inner >= _FIRST_AT_55_DEGREES else 60.0
    pitch = pi * pitch_diameter / teeth
    quarter = pi / teeth / 2
    apex = pitch_diameter / 2 * (cos(quarter) - sin(quarter) / tan(radians(angle / 2)))
    root = round(2 * (apex - _apex(0, _DIN_FILLET * pitch, angle)), 2)
    fillet = (apex - root / 2) / _apex(0, 1, angle)
    is_doubtful = inner in table("heads")["din_5481"]["doubtful"]
    return Serration(
        form=DIN_5481,
        designation=f"{DIN_5481} {inner}x{outer}",
        teeth=teeth,
        root_diameter=root,
        tip_diameter=float(tip),
        fillet=fillet,
        hub_minor=round_up(max(minor + iso_286("a", minor), 2 * abs(_foot(root, fillet, angle))), 0.01),
        root_tolerance=_tolerance(pitch, _SIZE_PARTS),
        tip_tolerance=iso_286("a", tip) + iso_286("IT11", tip),
        tip_fit="a11",
        unconfirmed="teeth, pitch diameter, angle, roots and tolerances" if is_doubtful else "roots and tolerances",
        angle=angle,
        pitch_diameter=pitch_diameter,
    )
