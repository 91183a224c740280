"""A quick closed-form estimate of many candidates at once, to decide which deserve the true mechanics.

It is our own, in mm, N and MPa, with round coefficients for shelves of the usual taper. The ranking corrects it by the
nearest candidate that has been analysed, and no number from here reaches a result.
"""

from dataclasses import dataclass, replace
from math import pi
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array
from springcad.calc.search import STAPLE_ALLOWANCES, Allowances
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.buckling import torsion_constant
from springcad.calc.staple.mechanics.curved_bar import edge_factor
from springcad.calc.staple.mechanics.sections import DEEPEST
from springcad.calc.staple.sizing.candidates import Candidates
from springcad.calc.staple.tolerances import tolerances_for

_HOPELESS = 2.0
"""The stress, in allowables, at which tuning stops. In tension a softer spring may never gain the travel."""

_WIDEST_SPREAD = 0.5
"""The greatest share by which tolerances are taken to move the rate. It keeps the logarithms finite."""

_TINY_TRAVEL = 1e-6
"""The least travel that is counted, in mm, which keeps its logarithm finite."""

_FIXITY = {"ball": 1.5, "clamped": 3.0}
"""The factor on Euler's load of the developed strut, for each kind of end. It lies between Euler's own 1 and 4."""
_MOST_BOW = 0.7
"""The most that the bow changes the logarithm of the arm. The estimate means nothing beyond a factor of two."""


@dataclass(frozen=True, eq=False)
class Behaviour:
    """What sizing needs to know of candidates, estimated or true, each at its worst for ``limits.basis``.

    ``stiffness`` is nominal: the static deflection where the duty names one, and otherwise the rate. ``travel`` runs
    from the static load to the greatest.
    """

    span: Array | float
    eye_diameter: Array | float
    max_load: Array | float
    stiffness: Array | float
    travel: Array | float
    deflection: Array | float
    stress: Array | float
    buckling_load: Array | float
    mass: Array | float


class Violations(NamedTuple):
    """Logarithms of value over limit, allowances included: a candidate is good where none is above zero."""

    stress: Array
    buckling: Array
    closure: Array
    too_stiff: Array
    too_soft: Array


class _StiffnessViolations(NamedTuple):
    """The two fields of ``Violations`` that concern the stiffness."""

    too_stiff: Array
    too_soft: Array


class QuickEstimate(NamedTuple):
    """What the closed forms expect of many candidates."""

    behaviour: Behaviour
    depth: Array
    """How far the web's outer edge stands from the load line, at most."""


def allowances(duty: StapleDuty) -> Allowances:
    """The share of each limit that sizing keeps in hand.

    More of the stress is kept in tension: at finite strain a solid mesh reads higher on a stretched inner edge.
    """
    return STAPLE_ALLOWANCES[duty.spec.load.direction]


def rate_window(duty: StapleDuty) -> float:
    """How far sizing lets the rate stray: what the allowance leaves of its tolerance."""
    tolerance = duty.spec.limits.rate_tolerance
    return tolerance - min(tolerance / 2, allowances(duty).stiffness)


def _stiffness_violations(duty: StapleDuty, found: Behaviour, share: float = 1.0) -> _StiffnessViolations:
    """How much too stiff, and how much too soft, for this share of the rate's window and for the dynamic deflection."""
    load = duty.spec.load
    window = share * rate_window(duty)
    too_stiff = too_soft = np.full(np.shape(found.stiffness), -1.0)
    wanted = load.rate or load.static_deflection
    if wanted:
        ratio = np.log(found.stiffness / wanted)
        above = ratio - np.log1p(window)
        below = np.log1p(-window) - ratio
        too_stiff, too_soft = (above, below) if load.rate else (below, above)
    if load.dynamic_deflection and load.max:
        travel = np.maximum(found.travel, _TINY_TRAVEL)
        short = np.log(load.dynamic_deflection * (1 + allowances(duty).stiffness) / travel)
        too_stiff = np.maximum(too_stiff, short)
    return _StiffnessViolations(too_stiff, too_soft)


def violations(duty: StapleDuty, found: Behaviour) -> Violations:
    """How far each candidate lies outside each limit."""
    closest = np.maximum(found.eye_diameter, duty.given.min_span or 0)
    least_buckling = duty.spec.limits.buckling_safety * found.max_load * (1 + allowances(duty).buckling)
    closing = found.deflection * (1 + allowances(duty).stiffness) if duty.sign > 0 else 0.0
    stiffness = _stiffness_violations(duty, found)
    return Violations(
        stress=np.log(found.stress / (duty.steel.allowable_stress * (1 - allowances(duty).stress))),
        buckling=np.log(least_buckling / found.buckling_load),
        closure=np.log((closest + closing) / found.span),
        too_stiff=stiffness.too_stiff,
        too_soft=stiffness.too_soft,
    )


def softness(duty: StapleDuty, found: Behaviour, share: float = 1.0) -> Array:
    """The residual that tuning takes to zero. It rises as the tuned sizes soften the spring.

    With a stiffness to meet, its zero is the stiffest spring allowed, which is the lightest and the least stressed.
    With none it is the softest that holds.
    """
    if duty.rate:
        hopeless = np.log(found.stress / (_HOPELESS * duty.steel.allowable_stress))
        return np.maximum(-_stiffness_violations(duty, found, share).too_stiff, hopeless)

    outside = violations(duty, found)
    limits = [outside.stress, outside.buckling]
    if duty.given.span:
        limits.append(outside.closure)
    return 2 * np.maximum.reduce(limits)


def _buckling_force(candidates: Candidates, length: Array) -> Array:
    """Estimate the force that buckles one plate, sideways or in its own plane.

    The root of P/P_e + (P·y)²/(P_e·GJ) = 1 for a straight strut of the developed length, loaded off its axis.
    """
    duty = candidates.duty
    thickness = candidates.thickness
    height = candidates.height
    euler = _FIXITY[duty.given.ends] * pi**2 * duty.steel.elastic_modulus * height * thickness**3 / (12 * length**2)
    twisting = duty.steel.shear_modulus * torsion_constant(height, thickness) / candidates.arm**2
    sideways = twisting / 2 * (np.sqrt(1 + 4 * euler / twisting) - duty.sign)
    in_plane = pi**2 * duty.steel.elastic_modulus * thickness * height**3 / (12 * candidates.span**2)
    return np.minimum(sideways, in_plane) if duty.sign > 0 else sideways


def _at_worst(candidates: Candidates, found: Behaviour) -> Behaviour:
    """Scale nominal behaviour to the worst corner of the tolerances.

    With C ∝ b·h^3.5/(l^2.3·A^0.7), σ ∝ l/(b·h^2.3) and P_cr ∝ b³·h. The odd powers come from the taper.
    """
    span, thickness, height, arm = candidates.sizes
    on_b, on_h, on_l, on_a = tolerances_for(candidates.duty, span, thickness, height) / [thickness, height, arm, span]
    spread = np.minimum(on_b + 3.5 * on_h + 2.3 * on_l + 0.7 * on_a, _WIDEST_SPREAD)
    return replace(
        found,
        travel=found.travel / (1 + spread),
        deflection=found.deflection / (1 - spread),
        stress=found.stress * np.exp(on_b + 2.3 * on_h + on_l),
        buckling_load=found.buckling_load * np.exp(-3 * on_b - on_h),
    )


def estimate(candidates: Candidates) -> QuickEstimate:
    """Estimate the candidates' behaviour, and how far their webs stand from the load line at most.

    A curved shelf has ∫y² ds = 1.15l³, a lift of 0.6l² and an area of 1.25lh. A straight one with the run u and the
    bend R has 0.8u³ + (πR/2)(l − 0.36R)², R² and (0.65u + πR/2)h. The bow multiplies the arm by λ in the web, by
    λ^0.7 in a curved shelf and by λ^0.3·(1 − 0.1R/l) in a corner. An eye adds (π/4)(0.85D² − d²) to the area.
    """
    duty = candidates.duty
    span, thickness, height, arm = candidates.sizes
    radius = candidates.bend_radius
    width = candidates.shelf_width
    plates = duty.given.plates
    half_web = np.maximum(span / 2 - width, 0)
    run = np.maximum(arm - radius, 0)
    stiffness = plates * duty.steel.elastic_modulus * thickness * height**3 / 12
    if duty.is_curved:
        shelf = 1.15 * arm**3
        lift = 0.6 * arm**2
        shelf_area = 1.25 * arm
    else:
        shelf = 0.8 * run**3 + pi / 2 * radius * (arm - 0.36 * radius) ** 2
        lift = radius**2
        shelf_area = 0.65 * run + pi / 2 * radius
    compliance = 2 * (shelf + arm**2 * half_web) / stiffness
    bowing = duty.sign * (lift + half_web * (width + half_web / 2)) / stiffness

    def leverage(load: float) -> Array:
        """The arm under that load over the free arm, λ."""
        return np.exp(np.clip(load * bowing - (load * compliance / (2 * arm)) ** 2 / 2, -_MOST_BOW, _MOST_BOW))

    static = leverage(duty.static_load)
    full = leverage(duty.max_load)
    corner = edge_factor(np.minimum(height / (2 * radius), DEEPEST)) * (1 if duty.is_curved else 1 - 0.1 * radius / arm)
    lever = arm * np.maximum(full, corner * full ** (0.7 if duty.is_curved else 0.3))
    eye = candidates.eye_diameter
    at_rest = duty.static_load * compliance * static
    web = (height + 2 * duty.given.mid_height) / 3 if duty.given.mid_height else height
    area = 2 * (web * half_web + height * shelf_area) + pi / 2 * (0.85 * eye**2 - duty.eye_bore**2)
    found = Behaviour(
        span=span,
        eye_diameter=eye,
        max_load=duty.max_load,
        stiffness=at_rest if duty.spec.load.static_deflection else 1 / (compliance * static**2),
        travel=duty.max_load * compliance * full - at_rest,
        deflection=duty.max_load * compliance * full,
        stress=duty.plate_load * (6 * np.abs(lever) / height + 1) / (thickness * height),
        buckling_load=plates * _buckling_force(candidates, 2 * (half_web + run) + pi * radius),
        mass=plates * np.maximum(area, height**2) * thickness * duty.steel.density,
    )
    return QuickEstimate(
        behaviour=_at_worst(candidates, found) if duty.is_worst_case else found,
        depth=arm * np.maximum(full, 1) + height / 2,
    )
