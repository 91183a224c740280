"""Involute splines of 30°, fitted on their flanks: DIN 5480-1:2006, and ANSI B92.1 with the fillet root."""

from bisect import bisect_left
from cmath import phase, rect
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, cos, hypot, pi, radians, sqrt, tan, trunc
from typing import NamedTuple

import numpy as np

from springcad.calc.data.tables import table
from springcad.calc.numerics import ROUND_OFF, bisect, xy
from springcad.calc.outline import bulge_through
from springcad.calc.torsion_bar.shape.profiles.base import UNCONFIRMED, Groove, HeadProfile, Row, across, iso_286
from springcad.spec.heads import ANSI, DIN_5480

_PRESSURE_ANGLE = radians(30)
"""The pressure angle α of both standards' splines, in radians."""

_FLANK_ERROR = 0.001
"""How far the arcs that stand for an involute may stray, in mm: a tenth of the finest tolerance on a flank."""

_ARC_ERROR = 125
"""An arc through three points is off by Δκ·l² over this, where the curvature changes by Δκ over its length l."""

_USUAL_SHAFT_PINS = {DIN_5480: 2, ANSI: 1.92}
"""The diameter of the usual measuring pin for a shaft, over the module. ANSI's is recalled."""
_USUAL_HUB_PINS = {DIN_5480: 1.75, ANSI: 1.728}
"""The diameter of the usual measuring pin for a hub, over the module. ANSI's is recalled."""
_SHAFT_PINS = (2.25, 2.5, 3, 3.5, 4)
"""Pins for a shaft, over the module, that are tried next until one clears the root and stands proud."""

_HUB_PINS = (1.8, 1.9, 2)
"""Pins for a hub, over the module, that are tried next until one clears the root and stands proud."""

_PIN_ROOM = 0.05
"""By how much a pin must clear the root and stand proud, on the diameter and over the module. Our own choice."""

_INCH = 25.4
"""Millimetres in an inch."""

_LEAST_SHIFT = -0.05
"""The least profile shift of DIN 5480, in modules."""

_GREATEST_SHIFT = 0.45
"""The greatest profile shift of DIN 5480, in modules, for a spline with fewer than ``_MANY_TEETH``."""

_MANY_TEETH = 60
"""From this many teeth, DIN 5480 allows a greater shift."""

_GREATEST_SHIFT_OF_MANY = 0.879
"""The greatest profile shift of such a spline, in modules. It is that of the listed W110x1.75x60."""

_GRADES = range(5, 12)
"""The grades of DIN 5480 that the table holds."""

_ROOT_FIT = "11a"
"""The fit whose limits set the tolerance on a shaft's root, whatever its own fit is (DIN 5480-1, table 5)."""

_HUB_FIT = "9h"
"""The fit of every hub. It is written 9H."""


class PinLimits(NamedTuple):
    """A spline's size over or between two measuring pins, at each of the actual limits of ``Widths``."""

    pin: float
    """The pins' diameter."""
    reference: float
    """The greatest size over the pins of a shaft, or the least between those of a hub."""
    limit: float
    """The least size over the pins of a shaft, or the greatest between those of a hub."""


class _FlankArcs(NamedTuple):
    """An involute flank, as a run of arcs."""

    corners: list[complex]
    bulges: list[float]


def _involute(angle: float) -> float:
    """The involute function, inv α = tan α − α."""
    return tan(angle) - angle


@dataclass(frozen=True)
class Widths:
    """The limits on a tooth's thickness or a space's width, on the pitch circle.

    They are a gauge's effective limit, then the actual limits that are nearest to it and furthest from it.
    """

    effective: float
    reference: float
    limit: float

    @property
    def middle(self) -> float:
        """Half way between the actual limits."""
        return (self.reference + self.limit) / 2


@dataclass(frozen=True, kw_only=True)
class InvoluteSpline(HeadProfile):
    """An involute spline and its hub. Teeth and spaces are drawn in the middle of their actual limits."""

    module: float
    thickness: Widths
    space: Widths
    hub_major: float
    form_clearance: float
    is_form_clearance_confirmed: bool = True
    titles: tuple[str, str]
    """The shaft's and the hub's, for the drawing."""

    @property
    def _base(self) -> float:
        """The base circle's radius."""
        return self.module * self.teeth * cos(_PRESSURE_ANGLE) / 2

    def _start(self, thickness: float) -> float:
        """The angle at which the groove's upper flank leaves the base circle: π/z − s/d − inv α."""
        return (pi - thickness / self.module) / self.teeth - _involute(_PRESSURE_ANGLE)

    def _roll(self, diameter: float) -> float:
        """The angle through which the involute has unwound at that diameter."""
        return sqrt(max((diameter / 2 / self._base) ** 2 - 1, 0.0))

    def _point(self, thickness: float, roll: float, offset: float = 0.0) -> complex:
        """The point of the flank at that angle of roll, or the one ``offset`` from it into the groove."""
        return rect(1, self._start(thickness) + roll) * complex(self._base, -self._base * roll - offset)

    def _arcs(self, thickness: float, low: float, high: float) -> _FlankArcs:
        """The flank between two angles of roll, in as few arcs as keep to it closely enough."""
        length = self._base * (high**2 - low**2) / 2
        change = (1 / max(low, high / 10) - 1 / high) / self._base  # In the curvature, which is infinite at no roll.
        count = ceil((change * length**2 / _ARC_ERROR / _FLANK_ERROR) ** (1 / 3))
        points = [self._point(thickness, roll) for roll in np.linspace(low, high, 2 * count + 1).tolist()]
        bulges = bulge_through(xy(points[:-1:2]), xy(points[1::2]), xy(points[2::2]))
        return _FlankArcs(points[::2], bulges.tolist())

    def _foot(self, fillet: float) -> float:
        """The roll at which a fillet of that radius meets the flank. It is negative where none can."""
        return self._roll(self.root_diameter + 2 * fillet) - fillet / self._base

    def _centre(self, fillet: float) -> complex:
        """The centre of a fillet of that radius, which touches the flank and the root circle."""
        return self._point(self.thickness.middle, self._foot(fillet), fillet)

    def full_radius(self) -> float:
        """The radius of the one arc that touches the root circle and both flanks."""
        return bisect(lambda fillet: self._centre(fillet).imag > 0, 0.0, self.module)

    @property
    def can_be_cut(self) -> bool:
        """Whether the involute reaches down to the fillet, and the hub's teeth end above it."""
        foot = self._foot(self.fillet)
        return foot > 0 and 2 * self._base * hypot(1, foot) <= self.hub_minor

    @cached_property
    def groove(self) -> Groove:
        """One groove of the shaft: a floor and a fillet, or one full radius, and then the involute."""
        side, bulges = self._arcs(self.thickness.middle, self._foot(self.fillet), self._roll(self.tip_diameter))
        centre = self._centre(self.fillet)
        start = rect(self.root_diameter / 2, phase(centre))
        sweep = phase((side[0] - centre) / (start - centre))
        if abs(centre.imag) < ROUND_OFF:
            return Groove(tuple(side), (tan(sweep / 2), *bulges))
        return Groove((start, *side), (tan(phase(start) / 2), tan(sweep / 4), *bulges))

    @cached_property
    def hub(self) -> Groove:
        """One groove of the mating bore."""
        side, bulges = self._arcs(self.space.middle, self._roll(self.hub_minor), self._roll(self.hub_major))
        return Groove(tuple(side), (tan(phase(side[0]) / 2), *bulges))

    def _pin_centre(self, width: float, pin: float) -> float:
        """The radius to the centre of a pin of diameter D, between teeth or in spaces of that width.

        r_b/cos φ, where inv φ = s/d + inv α + D/d_b − π/z. In a hub, D is negative and π/z is left out.
        """
        wanted = pin / 2 / self._base - self._start(width) + (pi / self.teeth if pin < 0 else 0)
        return self._base / cos(bisect(lambda angle: _involute(angle) <= wanted, 0.0, pi / 2))

    def over_pins(self) -> PinLimits:
        """The shaft's size over two pins, with the first pin that suits it."""
        for ratio in (_USUAL_SHAFT_PINS[self.form], *_SHAFT_PINS):
            pin = round(ratio * self.module, 3)
            circle = 2 * self._pin_centre(self.thickness.limit, pin)
            if min(circle - pin - self.root_diameter, circle + pin - self.tip_diameter) > _PIN_ROOM * self.module:
                break
        most, least = (self._pin_centre(width, pin) for width in (self.thickness.reference, self.thickness.limit))
        return PinLimits(pin, across(most, self.teeth) + pin, across(least, self.teeth) + pin)

    def between_pins(self) -> PinLimits:
        """The hub's size between two pins, with the first pin that suits it."""
        for ratio in (_USUAL_HUB_PINS[self.form], *_HUB_PINS):
            pin = round(ratio * self.module, 3)
            circle = 2 * self._pin_centre(self.space.limit, -pin)
            if min(self.hub_major - circle - pin, self.hub_minor - circle + pin) > _PIN_ROOM * self.module:
                break
        least, most = (self._pin_centre(width, -pin) for width in (self.space.reference, self.space.limit))
        return PinLimits(pin, across(least, self.teeth) - pin, across(most, self.teeth) - pin)

    @property
    def _form_mark(self) -> str:
        """The mark on the root form diameter, where its clearance could not be confirmed."""
        return "" if self.is_form_clearance_confirmed else UNCONFIRMED

    def _heading(self, title: str) -> tuple[Row, ...]:
        """The lines that the shaft's and the hub's data tables start with."""
        pitch = _INCH / self.module
        size = ("Module, mm", f"{self.module:g}") if self.form == DIN_5480 else ("Pitch", f"{pitch:g}/{2 * pitch:g}")
        return (
            ("Designation", title, ()),
            ("Teeth", str(self.teeth), ()),
            (*size, ()),
            ("Pressure angle", "30°", ()),
            ("Pitch Ø", "{}", (self.module * self.teeth,)),
        )

    def rows(self) -> tuple[Row, ...]:
        """The shaft's data table."""
        pin, most, least = self.over_pins()
        mark = UNCONFIRMED if self.unconfirmed else ""
        ansi_mark = UNCONFIRMED if self.form == ANSI else ""
        return (
            *self._heading(self.titles[0]),
            (f"Tip Ø{ansi_mark}", "{} h11", (self.tip_diameter,)),
            (f"Root form Ø{self._form_mark}", "{} max", (self.hub_minor - 2 * self.form_clearance,)),
            (f"Root Ø{ansi_mark}", "{} −{}", (self.root_diameter, self.root_tolerance)),
            ("Root radius", "{} min" if self.form == DIN_5480 else "Full, about {}", (self.fillet,)),
            (f"Thickness, effective{mark}", "{} max", (self.thickness.effective,)),
            (f"Thickness, actual{mark}", "({} max)", (self.thickness.reference,)),
            (f"Thickness, actual limit{mark}", "{} min", (self.thickness.limit,)),
            ("Pin Ø", "{}", (pin,)),
            (f"Over pins, max{mark}", "({})", (most,)),
            (f"Over pins, min{mark}", "{}", (least,)),
        )

    def hub_rows(self) -> tuple[Row, ...]:
        """The hub's data table."""
        pin, least, most = self.between_pins()
        mark = UNCONFIRMED if self.unconfirmed else ""
        ansi_mark = UNCONFIRMED if self.form == ANSI else ""
        return (
            *self._heading(self.titles[1]),
            (f"Tip Ø{ansi_mark}", "{} H11", (self.hub_minor,)),
            (f"Root form Ø{self._form_mark}", "{} min", (self.tip_diameter + 2 * self.form_clearance,)),
            (
                f"Root Ø{ansi_mark}",
                "{} +{}",
                (self.hub_major, _root_tolerance(self.module, self.space.limit - self.space.effective)),
            ),
            (f"Space, effective{mark}", "{} min", (self.space.effective,)),
            (f"Space, actual{mark}", "({} min)", (self.space.reference,)),
            (f"Space, actual limit{mark}", "{} max", (self.space.limit,)),
            ("Pin Ø", "{}", (pin,)),
            (f"Between pins, min{mark}", "({})", (least,)),
            (f"Between pins, max{mark}", "{}", (most,)),
        )


def _root_tolerance(module: float, thinning: float) -> float:
    """The tolerance on a root diameter, where the teeth may be ``thinning`` thinner than nominal.

    It is 0.2m for a shaped root, and the depth by which the tool thins them. It gives the 0.76 of DIN 5480's example of
    a hub.
    """
    return round(0.2 * module + thinning / tan(_PRESSURE_ANGLE), 2)


def _din_widths(nominal: float, fit: str, step: int, is_shaft: bool) -> Widths:
    """The limits of a fit on a shaft's tooth or a hub's space. ``step`` is the size's place in table 7's series."""
    data = table("heads")["din_5480"]
    grade, letter = int(fit[:-1]), fit[-1]
    deviation = trunc(data["deviations"][letter] * data["deviation_f"][step])
    place = step + 3 * (grade - _GRADES[0])
    mm_of_play = -0.001 if is_shaft else 0.001  # The table is in micrometres.
    return Widths(
        effective=nominal + mm_of_play * deviation,
        reference=nominal + mm_of_play * (deviation + data["effective"][place]),
        limit=nominal + mm_of_play * (deviation + data["total"][place]),
    )


def _din_shift(reference: float, module: float, teeth: int) -> float:
    """The profile shift x = (d_B − m·z − 1.1m)/(2m). Raises ValueError with a cure for a size outside DIN 5480."""
    known_modules = table("heads")["din_5480"]["modules"]
    if module not in known_modules or not 6 <= reference <= 500:
        modules = ", ".join(map(str, known_modules))
        raise ValueError(f"DIN 5480 has reference diameters of 6 to 500 mm, and the modules {modules}. Use those.")
    shift = (reference - module * (teeth + 1.1)) / (2 * module)
    greatest = _GREATEST_SHIFT_OF_MANY if teeth >= _MANY_TEETH else _GREATEST_SHIFT
    if not _LEAST_SHIFT - ROUND_OFF <= shift <= greatest + ROUND_OFF:
        usual = int(reference / module - 1 + ROUND_OFF)
        raise ValueError(f"{teeth} teeth need a profile shift of {shift:.2f}, outside DIN 5480's. Use {usual} teeth.")
    return shift


def din_5480(reference: float, module: float, teeth: int, fit: str = "") -> InvoluteSpline:
    """The shaft W, of fit 8f unless given, with cut roots; and its hub N, of fit 9H. Raises ValueError with a cure."""
    data = table("heads")["din_5480"]
    shift = _din_shift(reference, module, teeth)
    fit = fit or "8f"
    grade, letter = int(fit[:-1]), fit[-1]
    if not (grade in _GRADES and letter in data["deviations"]):
        known = f"a grade of {_GRADES[0]} to {_GRADES[-1]} and one of the letters {', '.join(data['deviations'])}"
        raise ValueError(f"the fit {fit} is not known. Use {known}, such as 8f.")

    diameter_range = bisect_left(data["diameter_ranges"], reference)
    module_range = bisect_left(data["module_ranges"], module)
    step = diameter_range + module_range
    first_given, last_given = data["form_clearance_given"][module_range]
    is_confirmed = [diameter_range, module_range] in data["confirmed"] and grade in (8, 9) and letter in "fh"

    nominal = module * (pi / 2 + 2 * shift * tan(_PRESSURE_ANGLE))
    thinnest_of_any_fit = _din_widths(nominal, _ROOT_FIT, step, is_shaft=True).limit
    size = f"{reference:g}x{module:g}x{teeth}"
    broached = InvoluteSpline(
        form=DIN_5480,
        designation=f"W{size}x{fit}",
        titles=(f"DIN 5480 – W{size}x{fit}".replace("x", "×"), f"DIN 5480 – N{size}x9H".replace("x", "×")),
        teeth=teeth,
        module=module,
        root_diameter=round(reference - 2.2 * module, 6),
        tip_diameter=round(reference - 0.2 * module, 6),
        fillet=0.16 * module,
        hub_minor=reference - 2 * module,
        hub_major=reference,
        form_clearance=data["form_clearance"][step] / 1000,
        is_form_clearance_confirmed=first_given <= diameter_range <= last_given,
        thickness=_din_widths(nominal, fit, step, is_shaft=True),
        space=_din_widths(nominal, _HUB_FIT, step, is_shaft=False),
        root_tolerance=_root_tolerance(module, nominal - thinnest_of_any_fit),
        tip_tolerance=iso_286("IT11", reference - 0.2 * module),
        unconfirmed="" if is_confirmed else "tolerances",
    )
    if broached.can_be_cut:
        return broached
    deeper = 0.1 * module  # A hob cuts that much deeper, which few teeth need to make room for the fillet.
    return replace(
        broached,
        root_diameter=round(broached.root_diameter - deeper, 6),
        root_tolerance=broached.root_tolerance - deeper,
    )


def ansi(pitch: float, teeth: int, fit: str = "") -> InvoluteSpline:
    """A spline of ANSI B92.1, of class 5 unless given. Raises ValueError with a cure.

    The sizes are B92.1's as Autodesk Inventor's help has them.
    """
    data = table("heads")["ansi"]
    fit = fit or "5"
    if pitch not in data["pitches"] or not 6 <= teeth <= 60:
        pitches = ", ".join(f"{each:g}/{2 * each:g}" for each in data["pitches"])
        raise ValueError(f"ANSI B92.1 has 6 to 60 teeth, and the pitches {pitches}. Use those.")
    row = next(row for row in data["tolerances"] if pitch <= row[0])
    _, machining_per_tooth, machining_base, variation_per_tooth, variation_base = row
    scale = data["classes"][fit] * _INCH / 1e4  # The table is in ten-thousandths of an inch.
    machining = scale * (machining_per_tooth * teeth + machining_base)
    variation = scale * (variation_per_tooth * teeth + variation_base)
    module = _INCH / pitch
    nominal = pi * module / 2
    thickness = Widths(nominal, nominal - variation, nominal - variation - machining)
    name = f"{ANSI} {pitch:g}/{2 * pitch:g} {teeth}T class {fit}"
    sharp = InvoluteSpline(
        form=ANSI,
        designation=name,
        titles=(f"{name}, fillet root, side fit",) * 2,
        teeth=teeth,
        module=module,
        root_diameter=round(module * (teeth - (2 if pitch >= 16 else 1.8)), 6),
        tip_diameter=round(module * (teeth + 1), 6),
        fillet=0.0,
        hub_minor=module * (teeth - 1),
        hub_major=module * (teeth + 1.8),
        form_clearance=min(max(0.001 * module * teeth, 0.002 * _INCH), 0.01 * _INCH),
        thickness=thickness,
        space=Widths(nominal, nominal + variation, nominal + variation + machining),
        root_tolerance=_root_tolerance(0.0, thickness.effective - thickness.limit),
        tip_tolerance=iso_286("IT11", module * (teeth + 1)),
        unconfirmed="tolerances",
    )
    return replace(sharp, fillet=sharp.full_radius())
