"""The published formulas, for one plate under the force P, in mm, N and MPa.

Curved shelves: Sukach (2020), doi 10.32347/gbdmm2020.95.0101. Straight shelves: Sukach (2021),
doi 10.21122/2227-1031-2021-20-3-268-274. All are linear, and read the moment on the free shape, so they hold
while the web's bow is small beside the arm.
"""

from dataclasses import dataclass
from math import asin, cos, degrees, gamma, pi, sin, sqrt

import numpy as np

from springcad.calc.materials import VON_MISES
from springcad.calc.records import measured
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.curved_bar import edge_factor
from springcad.calc.staple.shape import PlateShape, ShelfProfile

_SHELF_CONSTANT = sqrt(pi) * gamma(0.75) / gamma(1.25)
"""The 2.396 of a curved shelf's deflection in closed form, which is 2∫√(sin φ) dφ over the quarter circle."""

END_FIXITY = {"ball": 1, "clamped": 4}
"""The factor c on Euler's load for each kind of end, as in Sukach (2021)."""
_HEIGHT_RATIO = 2.0
"""The usual height over thickness, K: the middle of the published 1.5 to 2.5."""

_LEAST_WEB_MOMENT = 0.5
"""The least moment at mid-span over that at the web's ends, which keeps a limp web in shape. Our own choice."""

_GREATEST_WEB_MOMENT = 2
"""The greatest moment at mid-span over that at the web's ends, which keeps a limp web in shape. Our own choice."""

_GAUSS_RULE = np.polynomial.legendre.leggauss(16)
"""The points and weights of Gauss-Legendre quadrature. Sixteen are ample for the smooth pieces of Mohr's integral."""


@dataclass(frozen=True, kw_only=True)
class ShelfDeflection:
    """One curved shelf's deflection, by each of the five published estimates."""

    constant_radius: float = measured("mm")
    """By the closed form, with the root's radius throughout."""
    mean_radius: float = measured("mm")
    """By the closed form, with the mean of the root's radius and the tip's."""
    sum_15: float = measured("mm")
    """By the paper's sum over 15 steps."""
    sum_45: float = measured("mm")
    """By its sum over 45 steps."""
    integral: float = measured("mm")
    """By the integral that those sums approach. ``classic.deflection`` uses this one."""


@dataclass(frozen=True, kw_only=True)
class StapleClassic:
    """What both papers give."""

    deflection: float = measured("mm")
    """Under the greatest load, by linear theory."""
    rate: float = measured("N/mm")
    """The greatest load over that deflection."""
    stress: float = measured("MPa")
    """The greatest that the paper checks. It leaves out the web's bow."""
    euler_load: float = measured("N")
    """Euler's load of a straight strut as long as the span. It is several times the true buckling load."""
    min_thickness: float = measured("mm")
    """The least at which Euler's load has the safety factor, at the spec's ratio of height to thickness."""


@dataclass(frozen=True, kw_only=True)
class CurvedClassic(StapleClassic):
    """What the paper on curved shelves adds."""

    min_height: float = measured("mm")
    """The least at the shelf's root, h = √(6PR/(bσ))."""
    tip_angle: float = measured("deg")
    """From the load line to where the shelf begins to grow from the tip's height."""
    shelf_deflection: ShelfDeflection
    """One shelf's deflection, by each of five estimates."""
    web_deflection: float = measured("mm")
    """The web's part of the deflection."""


@dataclass(frozen=True, kw_only=True)
class StraightClassic(StapleClassic):
    """What the paper on straight shelves adds."""

    max_arm: float = measured("mm")
    """The longest that the stress in the web allows."""
    corner_stress: float = measured("MPa")
    """The equivalent stress inside the corner."""
    min_tip_height: float = measured("mm")
    """The least that carries the shear and keeps the taper above 2.5·√(Px/(bσ))."""
    half_web: float = measured("mm")
    """L, half the straight length of the web."""
    web_rotation: float = measured("deg")
    """φ₁, how far each end of the web turns."""
    rotation_deflection: float = measured("mm")
    """δ₁ = l·φ₁, one eye's movement from that turn."""
    shelf_bending: float = measured("mm")
    """δ₂, one eye's movement from the bending of its shelf."""
    web_shortening: float = measured("mm")
    """δ₃ = L − ρ·sin φ₁, one eye's movement from the web's curving."""


@dataclass(frozen=True)
class ClassicPass:
    """One trial of the published sizing. ``violation`` is the fraction by which it breaks that method's worst limit."""

    shape: PlateShape
    values: StapleClassic
    violation: float


def height_ratio(duty: StapleDuty) -> float:
    """The height over the thickness, K: the spec's, or that of the section that it gives, or the usual one."""
    given = duty.given
    return given.height_ratio or (given.height / given.thickness if given.height and given.thickness else _HEIGHT_RATIO)


def euler_load(duty: StapleDuty, span: float, thickness: float, height: float) -> float:
    """Euler's buckling load of all the plates, as straight struts.

    P_cr = c·π²E·h·b³/(12A²) for each plate, with c = 1 on ball joints and 4 with clamped eyes.
    """
    stiffness = duty.steel.elastic_modulus * height * thickness**3 / 12
    return duty.given.plates * END_FIXITY[duty.given.ends] * pi**2 * stiffness / span**2


def min_thickness(duty: StapleDuty, span: float) -> float:
    """The least thickness at which Euler's load has the safety factor.

    b = (12A²nP/(c·π²EK))^¼, from Euler's load with h = K·b.
    """
    return (duty.spec.limits.buckling_safety * duty.max_load / euler_load(duty, span, 1, height_ratio(duty))) ** 0.25


def min_height(duty: StapleDuty, thickness: float, radius: float) -> float:
    """The least height at a curved shelf's root, h = √(6PR/(bσ))."""
    return sqrt(6 * duty.plate_load * radius / (thickness * duty.steel.allowable_stress))


def max_arm(duty: StapleDuty, thickness: float, height: float) -> float:
    """The longest arm that the stress in the web allows.

    l = (h/6)(bhσ/P − 1). The paper on curved shelves leaves out the direct stress, and with it the 1.
    """
    direct = 0 if duty.is_curved else 1
    return height / 6 * (thickness * height * duty.steel.allowable_stress / duty.plate_load - direct)


def min_tip_height(duty: StapleDuty, thickness: float, height: float, shelf_length: float) -> float:
    """The least height of a straight shelf's tip.

    The least h₀ ≥ P√3/(bσ) whose straight taper to h stays above 2.5·√(Px/(bσ)), as far as h itself does.
    """
    scale = duty.plate_load / (thickness * duty.steel.allowable_stress)
    length = max(shelf_length, 0)
    # The taper that touches the parabola meets the load line at h₀ with h₀(h − h₀) = 2.5²·scale·l_u/4.
    touching = (height - sqrt(max(height**2 - 2.5**2 * scale * length, 0))) / 2
    return max(VON_MISES * scale, touching)


def corner_stress(force: float, shape: PlateShape) -> float:
    """The equivalent stress inside a straight shelf's corner.

    σ_eq = √((σ₁ + N/bh)² + 3(Q/bh)²), with Winkler's σ₁ for M = P(l + l_u)/2 and N = Q = 0.7071P.
    """
    area = shape.thickness * shape.height
    moment = force * (shape.arm + shape.shelf_length) / 2
    bending = 6 * moment / (area * shape.height) * float(edge_factor(shape.height / (2 * shape.bend_radius)))
    direct = force * sqrt(0.5) / area
    return sqrt((bending + direct) ** 2 + 3 * direct**2)


def _bending_stiffness(duty: StapleDuty, shape: PlateShape) -> float:
    """The root section's EI in the plane of the plate."""
    return duty.steel.elastic_modulus * shape.thickness * shape.height**3 / 12


def _half_web(shape: PlateShape) -> float:
    """Half the straight length of the web, as the papers take it.

    L = A/2 − (d/2 + h₀ + R₁) beside a straight shelf, where the paper takes the eye's wall to be h₀.
    """
    if shape.corner_radius is None:
        return shape.half_web
    return shape.span / 2 - (shape.eye_bore / 2 + shape.tip_height + shape.corner_radius)


def mid_height(duty: StapleDuty, shape: PlateShape) -> float:
    """The mid-span height of an equal-strength web, h·√(1 ± y/l), where its middle bows by y = ρ(1 − cos φ₁)."""
    radius = _bending_stiffness(duty, shape) / (duty.plate_load * shape.arm)
    bow = radius * (1 - cos(min(_half_web(shape) / radius, pi / 2)))
    return shape.height * sqrt(np.clip(1 + duty.sign * bow / shape.arm, _LEAST_WEB_MOMENT, _GREATEST_WEB_MOMENT))


def _shelf_deflection(duty: StapleDuty, shape: PlateShape, stress: float, tip_angle: float) -> ShelfDeflection:
    """One curved shelf's deflection, by each published estimate.

    δ = (12P/(bE))·∫ R_φ³·sin²φ/h_φ³ dφ, its sums over 15 and 45 steps, and 2.396·R²σ/(hE) for a constant R.
    """
    profile = ShelfProfile(shape)
    modulus = duty.steel.elastic_modulus
    scale = 12 * duty.plate_load / (shape.thickness * modulus)

    def summed(count: int) -> float:
        """The paper's sum over that many equal steps."""
        angles = np.linspace(0, pi / 2, count + 1)
        heights = profile.nominal(angles)
        moments = (shape.outer_radius - heights / 2) ** 3 * np.sin(angles) ** 2
        return float(scale * pi / count * np.sum(moments[1:] / (heights[1:] ** 3 + heights[:-1] ** 3)))

    def integrated(low: float, high: float) -> float:
        """Mohr's integral between two angles, by Gauss quadrature."""
        points, weights = _GAUSS_RULE
        angles = low + (high - low) * (points + 1) / 2
        heights = profile.nominal(angles)
        return float((high - low) / 2 * weights @ ((shape.outer_radius / heights - 0.5) ** 3 * np.sin(angles) ** 2))

    per_square = _SHELF_CONSTANT * stress / (shape.height * modulus)
    return ShelfDeflection(
        constant_radius=per_square * shape.arm**2,
        mean_radius=per_square * ((shape.arm + shape.bend_centre.real) / 2) ** 2,
        sum_15=summed(15),
        sum_45=summed(45),
        integral=scale * (integrated(0, tip_angle) + integrated(tip_angle, pi / 2)),
    )


def _curved(duty: StapleDuty, shape: PlateShape) -> CurvedClassic:
    """The published values for curved shelves.

    σ = 6Pl/(bh²), sin φ_H = (h₀/h)²·l/(R_H − h₀/2) and Δ = 2δ + 2P·l²·L/(EI).
    """
    force = duty.plate_load
    stress = 6 * force * shape.arm / (shape.thickness * shape.height**2)
    tip_angle = asin(min((shape.tip_height / shape.height) ** 2 * shape.arm / shape.bend_centre.real, 1))
    shelf = _shelf_deflection(duty, shape, stress, tip_angle)
    web = force * shape.arm**2 * 2 * shape.half_web / _bending_stiffness(duty, shape)
    deflection = 2 * shelf.integral + web
    return CurvedClassic(
        deflection=deflection,
        rate=duty.max_load / deflection,
        stress=stress,
        euler_load=euler_load(duty, shape.span, shape.thickness, shape.height),
        min_thickness=min_thickness(duty, shape.span),
        min_height=min_height(duty, shape.thickness, shape.arm),
        tip_angle=degrees(tip_angle),
        shelf_deflection=shelf,
        web_deflection=web,
    )


def _straight(duty: StapleDuty, shape: PlateShape) -> StraightClassic:
    """The published values for straight shelves.

    Δ = 2(l·φ₁ + 2P·l_u³/(3EI) + L − ρ·sin φ₁), with ρ = EI/(Pl) and φ₁ = L/ρ. The web has σ = P(6l/h + 1)/(bh).
    """
    force = duty.plate_load
    stiffness = _bending_stiffness(duty, shape)
    half_web = max(_half_web(shape), 0)
    radius = stiffness / (force * shape.arm)
    rotation = half_web / radius
    by_rotation = shape.arm * rotation
    by_shelf = 2 * force * shape.shelf_length**3 / (3 * stiffness)
    by_web = half_web - radius * sin(rotation)
    deflection = 2 * sum((by_rotation, by_shelf, by_web))
    corner = corner_stress(force, shape)
    web = force * (6 * shape.arm / shape.height + 1) / (shape.thickness * shape.height)
    return StraightClassic(
        deflection=deflection,
        rate=duty.max_load / deflection,
        stress=max(corner, web),
        euler_load=euler_load(duty, shape.span, shape.thickness, shape.height),
        min_thickness=min_thickness(duty, shape.span),
        max_arm=max_arm(duty, shape.thickness, shape.height),
        corner_stress=corner,
        min_tip_height=min_tip_height(duty, shape.thickness, shape.height, shape.shelf_length),
        half_web=half_web,
        web_rotation=degrees(rotation),
        rotation_deflection=by_rotation,
        shelf_bending=by_shelf,
        web_shortening=by_web,
    )


def published(duty: StapleDuty, shape: PlateShape) -> StapleClassic:
    """Every published value for a shape. Rates and buckling loads are those of all the plates together."""
    return _curved(duty, shape) if shape.is_curved else _straight(duty, shape)
