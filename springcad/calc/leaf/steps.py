"""The lines of a leaf spring's calculation: the published method, and then the true mechanics."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from springcad.calc.leaf.classic import Strips
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.results import Performance
from springcad.calc.ride import ride_frequency
from springcad.calc.steps import Calculation, Step


def _published(strips: Strips) -> Calculation:
    """The published method's steps, with the symbols that the later steps share."""
    duty = strips.duty
    steel = strips.duty.steel
    values = strips.values()
    symbols = {
        "F": (duty.load.max, "N"),
        "p": (float(duty.shares.max()), ""),
        "l": (duty.lever, "mm"),
        "Σp²l³": (duty.cubed_arms, "mm³"),
        "E": (steel.elastic_modulus, "MPa"),
        "[σ]": (steel.allowable_stress, "MPa"),
        "[τ]": (steel.allowable_shear, "MPa"),
        "b": (strips.width, "mm"),
        "t": (float(strips.thicknesses.max()), "mm"),
        "Σt³": (float(np.sum(strips.thicknesses**3)), "mm³"),
        "n": (strips.count, ""),
        "n_f": (strips.extra, ""),
        "n_g": (strips.count - strips.extra, ""),
    }
    calc = Calculation(symbols)
    unequal = bool(strips.extra and not duty.geometry.nipped)
    stress = "σ = 18·n·M·t/((3n_f + 2n_g)·b·Σt³)" if unequal else "σ = 6·M·t/(b·Σt³)"
    bending = "δ = 8·F·Σp²l³/(E·b·Σt³)" if duty.parabolic else "δ = 12·n·F·Σp²l³/((3n_f + 2n_g)·E·b·Σt³)"
    root = "√" if strips.stress_exponent == 2 else "∛"
    stress_inputs = "M t b Σt³ n n_f n_g" if unequal else "M t b Σt³"
    calc.add("Moment at the clamp's edge", "M = F·max(p·l), p being an arm's share", duty.root_moment, "N·mm", "F l")
    calc.add("Width of the equal-strength plate", "b₀ = 6·M/(t²·[σ])", values.total_width, "mm", "M t [σ]")
    calc.add("Least end width, by shear", "b_min = 1.5·p·F/(t·[τ])", values.end_width, "mm", "p F t [τ]")
    calc.add("Strips in the plate", "b₀/b", values.total_width / strips.width, "", "b₀ b")
    calc.add("Published stress", stress, values.stress, "MPa", stress_inputs)
    calc.add("Least thickness", f"t_min = t·{root}(σ/[σ])", values.min_thickness, "mm", "t σ [σ]")
    calc.add("Published deflection", bending, values.deflection, "mm", "F Σp²l³ E b Σt³ n n_f n_g")
    calc.add("Nip", "C = 2·M·l²/(E·b·Σt³)", values.nip, "mm", "M l E b Σt³")
    calc.add("Bolt preload", "F_b = F·Σp·n_f·n_g/(n·(3n_f + 2n_g))", values.bolt_preload, "N", "F n n_f n_g")
    return calc


def steps(strips: Strips, mechanics: LeafMechanics, true: Performance) -> tuple[Step, ...]:
    """The calculation of a leaf spring: the published values, then the ``true`` ones in the vehicle."""
    calc = _published(strips)
    weight = mechanics.static_load or 0.0
    calc.let("t", mechanics.pack.main.thickness, "mm")
    calc.let("n", len(mechanics.pack.leaves))
    calc.let("W", weight, "N")
    calc.add("Camber, assembled and unloaded", "depth of the seat below the ends", mechanics.camber, "mm")
    calc.add("True deflection", "δ(F), leaves in contact, large deflection", true.deflection, "mm", "F")
    calc.add("True stress", "σ = max |N/A ± M/W| along every leaf", true.max_stress, "MPa", "F b t n")
    calc.add("Assembly stress", "σ with no load", mechanics.assembly_stress, "MPa")
    calc.add("Tangent rate", "k = dF/dδ at W", true.rate, "N/mm", "W")
    if weight:
        calc.add("Ride frequency", "f = √(k·g/W)/(2π)", float(ride_frequency(true.rate, weight)), "Hz", "W k")
    return tuple(calc.steps)


def bench_steps(mechanics: LeafMechanics, rate: float, figures: Mapping[str, Any]) -> list[Step]:
    """The steps for the rates on a test bench, the wind-up and the capacity.

    ``rate`` is the rate in the vehicle, and ``figures`` are fields of the performance.
    """
    calc = Calculation({"k": (rate, "N/mm"), "W": (mechanics.static_load or 0.0, "N")})
    clamped = figures["clamped_rate"]
    calc.add(
        "Rate on the bench", "k_b = dF/dδ at W, unclamped, the ends on rollers", figures["bench_rate"], "N/mm", "W"
    )
    calc.add("Clamped rate", "k_c = dF/dδ at W, the ends on rollers", clamped, "N/mm", "W")
    if mechanics.pack.shackle and mechanics.pack.seat_pitches and not mechanics.pack.stop and clamped:
        calc.add("The shackle's effect on the rate", "k/k_c", rate / clamped, "", "k k_c")
    calc.add("Wind-up stiffness", "K = dM/dθ of the seat at W", figures["windup_stiffness"], "N·mm/deg", "W")
    calc.add("Capacity", "the load at which σ = [σ]", figures["capacity"], "N")
    return calc.steps
