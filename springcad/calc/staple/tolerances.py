"""The tolerances that a plate's drawing prints, and the plates at their two ends. In mm."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import floor
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.cures import BoundError
from springcad.calc.numerics import ROUND_OFF, Array
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import SHORTEST_WEB, Plate, PlateShape, ShelfProfile, draw_plate
from springcad.spec.common import StockTable

_GROUND = ((6, 0.05), (30, 0.1), (120, 0.15), (400, 0.2), (float("inf"), 0.3))
"""Each size, and a ground contour's tolerance up to it: class f of ISO 2768-1, as secondary pages quote it."""

_ARM_PER_HEIGHT = 2
"""The arm's tolerance over the height's. The arm is the longer size, and moves the figures far less. Our own choice."""

_LOOSEST_ARM = 0.5
"""The widest tolerance on the arm, in mm. Our own choice."""

_DISTORTION = 0.002
"""The share of the span by which hardening may move it. Our own choice."""

_SPAN_STEP = 0.5
"""The step, in mm, that the span's tolerance is rounded up to. Our own choice."""

_MOST_LOST = 0.8
"""The greatest share of a size that an absurdly wide tolerance takes, so that there is a plate to analyse."""

_FILLET_SHARES = (1.0, 0.5)
"""The shares of its drawn radius at which a corner's fillet is tried. One may only just fit the nominal plate."""

_FINEST = 0.01
"""The step, in mm, of a tolerance that is advised. Our own choice."""


@dataclass(frozen=True)
class Tolerances:
    """The tolerances on one plate.

    Plus or minus. ``height`` holds for the eyes' outsides too, ``arm`` for a corner, and ``span`` for flatness.
    """

    thickness: float
    height: float
    arm: float
    span: float

    @classmethod
    def of(cls, duty: StapleDuty, span: float, thickness: float, height: float) -> Self:
        """The tolerances on a plate of these sizes."""
        return cls(*tolerances_for(duty, *np.array([[span], [thickness], [height]]))[:, 0].tolist())


def tolerances_for(duty: StapleDuty, span: Array, thickness: Array, height: Array) -> Array:
    """The fields of ``Tolerances`` as rows, for many plates at once.

    The thickness is as rolled. The contour is cut and ground, unless the spec gives its own width tolerance.
    """
    stock = duty.spec.stock
    up_to, ground = np.transpose(_GROUND)
    given = stock.width_tolerance if isinstance(stock, StockTable) else None
    on_height = ground[np.searchsorted(up_to, height)] if given is None else np.full(len(height), given)
    thicknesses, index = np.unique(thickness, return_inverse=True)
    rolled = np.array([duty.stock.thicknesses.tolerance(size) for size in thicknesses])[index]
    on_span = _SPAN_STEP * np.ceil(_DISTORTION * span / _SPAN_STEP - ROUND_OFF)
    return np.array([rolled, on_height, np.minimum(_ARM_PER_HEIGHT * on_height, _LOOSEST_ARM), on_span])


def tolerances_of(mechanics: StapleMechanics) -> Tolerances:
    """The tolerances on an analysed plate."""
    shape = mechanics.shape
    return Tolerances.of(mechanics.duty, shape.span, shape.thickness, shape.height)


@dataclass(frozen=True)
class _OffsetProfile(ShelfProfile):
    """Another profile, higher all along by as much as the root is."""

    drawn: ShelfProfile

    def height(self, angle: ArrayLike) -> Array:
        """The drawn profile's height, with the offset."""
        return self.drawn.height(angle) + self.shape.height - self.drawn.shape.height

    def blend_angles(self) -> Array:
        """The drawn profile's, since an offset does not move its rounding."""
        return self.drawn.blend_angles()


def _deviated(shape: PlateShape, tolerances: Tolerances, way: int) -> PlateShape:
    """The shape at the stiff (``way`` 1) or the soft (−1) end of every tolerance."""
    higher = max(way * tolerances.height, -_MOST_LOST * min(shape.tip_height, shape.eye_wall))
    # A curved shelf's drawing gives its outer radius, not its arm.
    arm = shape.arm - way * tolerances.arm - (higher / 2 if shape.is_curved else 0.0)
    corner = shape.corner_radius
    made = replace(
        shape,
        thickness=shape.thickness + max(way * tolerances.thickness, -_MOST_LOST * shape.thickness),
        height=shape.height + higher,
        mid_height=shape.mid_height + higher,
        tip_height=shape.tip_height + higher,
        eye_diameter=shape.eye_diameter + higher,
        arm=arm,
        corner_radius=corner and corner + max(way * tolerances.arm, -_MOST_LOST * corner),
    )
    return replace(made, span=max(shape.span - way * tolerances.span, 2 * (made.bend_centre.real + SHORTEST_WEB)))


def _redrawn(plate: Plate, shape: PlateShape) -> Plate:
    """The plate drawn again in a deviated shape, with its own profile, and its own fillets if they still fit."""
    profile = plate.profile and _OffsetProfile(shape, plate.profile)
    for share in _FILLET_SHARES:
        try:
            return draw_plate(replace(shape, fillet_radius=share * plate.fillet_radius), profile)
        except BoundError:
            continue
    return draw_plate(replace(shape, fillet_radius=None), profile)


@dataclass(frozen=True)
class Corners:
    """The plates at the two ends of the tolerances.

    The softest is thin and low, with a long arm and span. It is the most stressed and the least stable too.
    """

    softest: StapleMechanics
    stiffest: StapleMechanics

    @classmethod
    def at(cls, mechanics: StapleMechanics, tolerances: Tolerances) -> Self:
        """Analyse both corners of a plate, for these tolerances."""
        plates = (_redrawn(mechanics.plate, _deviated(mechanics.shape, tolerances, way)) for way in (-1, 1))
        return cls(*(StapleMechanics(mechanics.duty, plate, mechanics.max_load) for plate in plates))

    @property
    def least_span(self) -> float:
        """The least distance between the eyes' centres, for the softest section on the shortest span."""
        closing = self.softest.travel.full if self.softest.duty.sign > 0 else 0.0
        return self.stiffest.shape.span - closing


@lru_cache(maxsize=8)
def corners_of(mechanics: StapleMechanics) -> Corners:
    """Both corners of a plate, at the tolerances that its drawing prints."""
    return Corners.at(mechanics, tolerances_of(mechanics))


def checked(mechanics: StapleMechanics) -> Corners:
    """The plates that are held to the limits, by ``limits.basis``."""
    return corners_of(mechanics) if mechanics.duty.is_worst_case else Corners(mechanics, mechanics)


def stiffness(mechanics: StapleMechanics) -> float:
    """The measure of stiffness that the duty names: the static deflection, or else the rate."""
    return mechanics.travel.static if mechanics.duty.spec.load.static_deflection else mechanics.rate


def stray(mechanics: StapleMechanics, corners: Corners) -> float:
    """The greatest share by which the stiffness at a corner differs from the nominal one."""
    return max(abs(stiffness(each) / stiffness(mechanics) - 1) for each in (corners.softest, corners.stiffest))


def holding_tolerance(mechanics: StapleMechanics) -> float | None:
    """The thickness tolerance that keeps ``stray`` within the rate's tolerance, if any does. The rate goes with b."""
    tolerances = tolerances_of(mechanics)
    allowed = mechanics.duty.spec.limits.rate_tolerance
    steps = floor((allowed - stray(mechanics, _with_thickness(mechanics, 0))) * mechanics.shape.thickness / _FINEST)
    while steps > 0:
        excess = stray(mechanics, _with_thickness(mechanics, steps * _FINEST)) - allowed
        if not excess > 0:
            break
        steps -= max(1, floor(excess * mechanics.shape.thickness / _FINEST / 2))
    return min(round(steps * _FINEST, 2), tolerances.thickness) if steps > 0 else None


def _with_thickness(mechanics: StapleMechanics, tolerance: float) -> Corners:
    """Both corners of a plate, with that tolerance on its thickness."""
    return Corners.at(mechanics, replace(tolerances_of(mechanics), thickness=tolerance))
