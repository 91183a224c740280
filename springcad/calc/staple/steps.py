"""The lines of a staple's calculation, for the report. P is the load on one plate."""

from collections.abc import Iterator, Sequence

import numpy as np

from springcad.calc.search import Allowances
from springcad.calc.staple.classic import (
    END_FIXITY,
    ClassicPass,
    CurvedClassic,
    StapleClassic,
    StraightClassic,
    height_ratio,
)
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import PlateShape
from springcad.calc.steps import Calculation, Step

_PASSES_SHOWN = 6
"""Passes of classic sizing that are shown at each end of their list, which keeps the report short."""


def _calculation(duty: StapleDuty, shape: PlateShape) -> Calculation:
    """An empty calculation that knows the symbols of the plate and of its duty."""
    lengths = {
        "A": shape.span,
        "b": shape.thickness,
        "h": shape.height,
        "h₀": shape.tip_height,
        "L": shape.half_web,
        "l": shape.arm,
        "l_u": shape.shelf_length,
        "R": shape.bend_radius,
        "R_H": shape.outer_radius,
        "d": shape.eye_bore,
        "D": shape.eye_diameter,
    }
    lines = Calculation({symbol: (length, "mm") for symbol, length in lengths.items()})
    lines.let("P", duty.plate_load, "N")
    lines.let("P_st", duty.static_load, "N")
    lines.let("E", duty.steel.elastic_modulus, "MPa")
    lines.let("G", duty.steel.shear_modulus, "MPa")
    lines.let("σ", duty.steel.allowable_stress, "MPa")
    lines.let("n", duty.spec.limits.buckling_safety)
    lines.let("c", END_FIXITY[duty.given.ends])
    lines.let("K", height_ratio(duty))
    lines.let("plates", duty.given.plates)
    return lines


def _curved(lines: Calculation, shape: PlateShape, values: CurvedClassic) -> None:
    """Add the published steps for curved shelves."""
    shelf = values.shelf_deflection
    summed = "δ = (24P/(bE))·Σ R_i³·sin²φ_i·Δφ/(h_i³ + h_(i−1)³)"
    mohr = "δ = (12P/(bE))·∫ R_φ³·sin²φ/h_φ³ dφ, with h_φ² = 6P·R_φ·sin φ/(b·σ_r) and R_φ = R_H − h_φ/2"
    mean = "δ = 2.396·((R + R_H − h₀/2)/2)²·σ_r/(hE)"
    lines.add("Least root height", "h = √(6PR/(bσ))", values.min_height, "mm", "P R b σ")
    lines.let("h", shape.height, "mm")
    lines.add("Root stress", "σ_r = 6PR/(bh²)", values.stress, "MPa", "P R b h")
    lines.add("End of the tip", "φ_H = asin(σ_r·b·h₀²/(6P(R_H − h₀/2)))", values.tip_angle, "deg", "σ_r b h₀ P R_H")
    lines.add("Shelf deflection, constant radius", "δ = 2.396·R²·σ_r/(hE)", shelf.constant_radius, "mm", "R σ_r h E")
    lines.add("Shelf deflection, mean radius", mean, shelf.mean_radius, "mm", "R R_H h₀ σ_r h E")
    lines.add("Shelf deflection, 15 steps", summed, shelf.sum_15, "mm", "P b E R_H")
    lines.add("Shelf deflection, 45 steps", summed, shelf.sum_45, "mm", "P b E R_H")
    lines.add("Shelf deflection, Mohr's integral", mohr, shelf.integral, "mm", "P b E R_H σ_r")
    lines.add("Deflection from the web", "δ_w = 24P·R²·L/(E·b·h³)", values.web_deflection, "mm", "P R L E b h")
    lines.add("Published deflection", "Δ = 2δ + δ_w", values.deflection, "mm", "δ δ_w")


def _straight(lines: Calculation, shape: PlateShape, values: StraightClassic, wanted: float) -> None:
    """Add the published steps for straight shelves. ``wanted`` is the deflection that the duty asks for."""
    corner = "σ_eq = √((σ₁ + N/bh)² + 3(Q/bh)²), with Winkler's σ₁ for M = P(l + l_u)/2 and N = Q = 0.7071P"
    tip = "h₀ ≥ P√3/(bσ), and the taper stays above 2.5·√(Px/(bσ))"
    rotation = "φ₁ = L/ρ, with ρ = E·b·h³/(12P·l)"
    lines.let("Δ", wanted, "mm")
    lines.add("Longest arm for the web", "l = (h/6)(bhσ/P − 1)", values.max_arm, "mm", "h b σ P")
    lines.let("l", shape.arm, "mm")
    lines.add("Corner stress", corner, values.corner_stress, "MPa", "P l l_u R b h")
    lines.add("Least tip height", tip, values.min_tip_height, "mm", "P b σ h l_u")
    lines.add("Half web", "L = A/2 − (d/2 + h₀ + R − h/2)", values.half_web, "mm", "A d h₀ R h")
    lines.add("Rotation of the web's end", rotation, values.web_rotation, "deg", "L E b h P l")
    lines.add("Travel from that rotation", "δ₁ = l·φ₁", values.rotation_deflection, "mm", "l φ₁")
    lines.add("Its share, best from 0.35 to 0.43", "δ₁/Δ", values.rotation_deflection / wanted, "", "δ₁ Δ")
    lines.add("Travel from the shelf's bending", "δ₂ = 8P·l_u³/(E·b·h³)", values.shelf_bending, "mm", "P l_u E b h")
    lines.add("Travel from the web's bow", "δ₃ = L − ρ·sin φ₁", values.web_shortening, "mm", "L φ₁")
    lines.add("Published deflection", "Δ = 2(δ₁ + δ₂ + δ₃)", values.deflection, "mm", "δ₁ δ₂ δ₃")


def classic_steps(duty: StapleDuty, shape: PlateShape, values: StapleClassic) -> list[Step]:
    """The published formulas on the finished shape. After each least or greatest size, its symbol is the plate's."""
    lines = _calculation(duty, shape)
    lines.add("Least thickness by Euler", "b = (12A²nP/(c·π²EK))^¼", values.min_thickness, "mm", "A n P c E K")
    lines.let("b", shape.thickness, "mm")
    lines.add("Euler's load", "P_cr = plates·c·π²E·h·b³/(12A²)", values.euler_load, "N", "plates c E h b A")
    if isinstance(values, CurvedClassic):
        _curved(lines, shape, values)
    elif isinstance(values, StraightClassic):
        _straight(lines, shape, values, duty.max_load / (duty.rate or values.rate))
    return lines.steps


def duty_steps(duty: StapleDuty) -> list[Step]:
    """What a linear spring would need for this duty."""
    if not duty.rate:
        return []
    load = duty.spec.load
    lines = Calculation({"P_max": (duty.max_load, "N"), "P_st": (duty.static_load, "N"), "C": (duty.rate, "N/mm")})
    lines.let("f_st", load.static_deflection, "mm")
    lines.let("f_d", load.dynamic_deflection, "mm")
    if load.static_deflection:
        lines.add("Rate asked for", "C = P_st/f_st", duty.rate, "N/mm", "P_st f_st")
    elif not load.rate:
        lines.add("Rate asked for", "C = (P_max − P_st)/f_d", duty.rate, "N/mm", "P_max P_st f_d")
    if not load.max:
        lines.add("Greatest load, if linear", "P_max = P_st + C·f_d", duty.max_load, "N", "P_st C f_d")
    lines.add("Deflection, if linear", "Δ = P_max/C", duty.max_load / duty.rate, "mm", "P_max C")
    return lines.steps


def pass_steps(duty: StapleDuty, trials: Sequence[ClassicPass]) -> Iterator[Step]:
    """The first and the last passes of classic sizing."""
    formula = "Δ by the published formulas below, for this section and arm"
    for number, trial in enumerate(trials, start=1):
        if min(number, len(trials) + 1 - number) <= _PASSES_SHOWN:
            lines = _calculation(duty, trial.shape)
            lines.let("stress", trial.values.stress, "MPa")
            lines.add(f"Pass {number}", formula, trial.values.deflection, "mm", "b h l A stress")
            yield from lines.steps


def search_steps(mechanics: StapleMechanics, allowances: Allowances) -> list[Step]:
    """The outcome of refined sizing, with the share of each limit that it keeps in hand."""
    lines = _calculation(mechanics.duty, mechanics.shape)
    lines.symbols |= {name: (share, "") for name, share in vars(allowances).items()}
    formula = "least mass over the stock's b and h, with the arm l for the stiffness and an allowance on each limit"
    lines.add("Refined sizing", formula, mechanics.mass, "kg", "b h l A h₀ D stress buckling stiffness")
    return lines.steps


def true_steps(mechanics: StapleMechanics, deflection: float) -> list[Step]:
    """The true mechanics at the greatest load."""
    lines = _calculation(mechanics.duty, mechanics.shape)
    worst = int(np.argmax(mechanics.full_stress))
    lines.let("P", mechanics.max_load / mechanics.plates, "N")
    lines.let("s", float(mechanics.sections.position[worst]), "mm")
    lines.let("y", float(mechanics.full_state.centre[worst].imag), "mm")
    lines.let("h_s", float(mechanics.sections.height[worst]), "mm")
    lines.let("bow", mechanics.web_bow, "mm")
    beam = "dθ/ds = P·y/(EI) with y on the deformed shape, plus axial and shear strain"
    stress = "σ = (P/(b·h_s))·(cos β + 6y·k/h_s) at s from the eye, k being the factor for the edges' curvature"
    ring = "a thick ring, held at the shelf and pressed by its pin"
    energy = "plates × least P with ∫ GJ·twist² + EI_y·bend² ds = P·∫ 2y·ω_y·ω_x′ + t_x·ω_y² ds, or in-plane"
    lines.add("True deflection", beam, deflection, "mm", "P E G b bow")
    lines.add("True rate", "C = dP/dΔ at the static load, times the plates", mechanics.rate, "N/mm", "P_st plates")
    lines.add("True stress", stress, mechanics.max_stress, "MPa", "P b h_s y s")
    lines.add("Eye stress", ring, mechanics.eye_stress, "MPa", "P b d D")
    lines.add("True buckling load", energy, mechanics.buckling_load, "N", "E G b h plates")
    return lines.steps
