"""The calculation, line by line, for the report."""

from collections.abc import Iterator
from dataclasses import replace
from math import degrees

from springcad.calc.results import Comparison
from springcad.calc.ride import frequency, ride_frequency
from springcad.calc.steps import Calculation
from springcad.calc.torsion_bar.classic import BarClassic
from springcad.calc.torsion_bar.duty import DEFAULT_BAND
from springcad.calc.torsion_bar.mechanics import BarMechanics, WheelLoading
from springcad.calc.torsion_bar.results.presetting import Presetting
from springcad.calc.torsion_bar.results.records import BarDesign, BarPerformance, WheelPerformance
from springcad.calc.torsion_bar.shape.head import TOOTH_FACTORS
from springcad.calc.torsion_bar.shape.profiles.flats import Flats
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.spec.torsion_bar import TorsionBarSpec

_TORQUE = "N·mm"
"""The unit of a torque."""

_STIFFNESS = "N·mm/deg"
"""The unit of a torsional rate."""


def _wheel_steps(calc: Calculation, spec: TorsionBarSpec, loading: WheelLoading, classic: BarClassic) -> None:
    """Add the published steps from a wheel's load and travel to the greatest torque."""
    add = calc.add
    vehicle = spec.vehicle
    angle = degrees(loading.arm_angle)
    calc.let("N", classic.static_load, "N")
    calc.let("R", loading.arm, "mm")
    calc.let("β", angle, "deg")
    calc.let("h_s", classic.static_travel, "mm")
    calc.let("h_b", classic.bump_travel, "mm")
    if vehicle:
        calc.let("m", vehicle.sprung_mass, "kg")
        calc.let("I", vehicle.pitch_inertia, "kg·mm²")
        calc.let("n", len(vehicle.positions))
        calc.let("√Σl²", sum(position**2 for position in vehicle.positions) ** 0.5, "mm")
        add("Classic: static load on a wheel", "N = m·g/(2n)", classic.static_load, "N", "m n")
    inertias = "m/(2n), I/(2Σl²)" if vehicle and vehicle.pitch_inertia else "N/g"
    ends = zip(("least", "greatest"), ("max", "min"), spec.limits.frequency or DEFAULT_BAND, strict=True)
    for (word, pick, hertz), rate in zip(ends, classic.wheel_rate_range or (), strict=False):
        calc.let("f", hertz, "Hz")
        add(f"Classic: {word} wheel rate", f"C = (2πf)²·{pick}({inertias})", rate, "N/mm", "f N m n I √Σl²")
    clearance = vehicle and vehicle.ground_clearance and vehicle.ground_clearance + (vehicle.bar_height or 0)
    height = spec.geometry.ride_height or clearance
    if spec.geometry.arm_angle is None and height:
        calc.let("H", height, "mm")
        calc.let("r_w", spec.wheel_radius, "mm")
        add("Arm angle at rest, from the bar's height", "β = asin((H − r_w)/R)", angle, "deg", "H r_w R")
    add("Classic: secant wheel rate", "C = N/h_s", classic.wheel_rate, "N/mm", "N h_s")
    add("Classic: static twist", "ψ₀ = asin(h_s/R + sin β) − β", classic.static_twist, "deg", "h_s R β")
    add("Classic: bump twist", "ψ = β + asin(h_b/R − sin β)", classic.bump_twist, "deg", "h_b R β")
    add("Classic: static torque", "M_s = N·R·cos β", classic.static_torque, _TORQUE, "N R β")
    add("Classic: torsional rate", "C_T = M_s/ψ₀", classic.torsional_rate, _STIFFNESS, "M_s ψ₀")
    add("Classic: greatest torque", "M = C_T·(ψ₀ + ψ)", classic.max_torque, _TORQUE, "C_T ψ₀ ψ")


def _classic_steps(calc: Calculation, spec: TorsionBarSpec, mechanics: BarMechanics, classic: BarClassic) -> None:
    """Add every step of the published method."""
    add = calc.add
    spring = mechanics.spring
    section = spring.bar.section
    calc.let("τ_a", spring.bar.allowable_shear, "MPa")
    calc.let("G", spring.steel.shear_modulus, "MPa")
    calc.let("d", section.diameter, "mm")
    calc.let("b", section.bore, "mm")
    if isinstance(mechanics.loading, WheelLoading):
        _wheel_steps(calc, spec, mechanics.loading, classic)
    else:
        calc.let("M", classic.max_torque, _TORQUE)
        calc.let("ψ", classic.max_twist, "deg")
        add("Classic: torsional rate", "C_T = M/ψ", classic.torsional_rate, _STIFFNESS, "M ψ")
    least = "d_min solves π·(d⁴ − b⁴)/(16d) = M/τ_a" if section.bore else "d_min = ∛(16M/(π·τ_a))"
    add("Classic: least diameter", least, classic.min_diameter, "mm", "M τ_a b" if section.bore else "M τ_a")
    add("Classic: active length", "l = G·π·(d⁴ − b⁴)/(32C_T), C_T per radian", spring.active_length, "mm", "G d b C_T")
    add("Classic: greatest shear", "τ = 16M·d/(π·(d⁴ − b⁴))", classic.max_shear, "MPa", "M d b")
    best = "d_best makes (τ_a·W − M_s)/J greatest" if section.bore else "d_best = ∛(64M_s/(π·τ_a))"
    add("Classic: diameter with the most bump travel", best, classic.best_diameter, "mm", "M_s τ_a")
    for word, root in zip(("least", "greatest"), classic.diameter_roots or (), strict=False):
        title = f"Classic: {word} diameter that keeps the travel at this length"
        add(title, "root of τ_a·W(d) − M_s − G·J(d)·ψ/l", root, "mm", "τ_a M_s G ψ l")
    if spec.hull_width:
        calc.let("B", spec.hull_width, "mm")
        formula = "l/B: coaxial to 0.5, staggered to 1, two shafts to 2"
        add("Classic: layout", formula, spring.active_length / spec.hull_width, "", "l B")


def _shaft_steps(calc: Calculation, shaft: Shaft, torque: float, setting: Presetting | None) -> None:
    """Add the steps for one shaft under ``torque``: its active length, its stresses, and any presetting."""
    add = calc.add
    name = shaft.name.capitalize()
    head = max(shaft.heads, key=lambda end: end.tooth_stress)
    profile = head.profile
    thinnest = max(shaft.heads, key=lambda end: end.fillet_stress)
    lengths = {
        "d": shaft.section.diameter,
        "b": shaft.section.bore,
        "l_body": shaft.body_length,
        "l_h": head.length,
        "ρ": head.transition_radius,
        "c": thinnest.waist.notch_depth,
        "d_root": profile.root_diameter,
        "d_neck": thinnest.waist.diameter,
        "d_hub": profile.hub_minor,
        "d_tip": head.tip_diameter,
        "d_core": head.core.diameter,
    }
    for symbol, length in lengths.items():
        calc.let(symbol, length, "mm")
    calc.let("M", torque, _TORQUE)
    calc.let("z", profile.teeth)
    ends = shaft.active_length - shaft.body_length
    add(f"{name}: active length of both ends", "l_ends = ∫(M(z)/M)²·J/J(z) dz", ends, "mm", "d b ρ d_root l_h")
    add(f"{name}: active length", "l = l_body + l_ends", shaft.active_length, "mm", "l_body l_ends")
    add(f"{name}: shear in the body", "τ = 16M·d/(π·(d⁴ − b⁴))", torque / shaft.section.modulus, "MPa", "M d b")
    plain, symbols = ("M/W(d_neck)", "M d_neck") if thinnest.is_necked else ("τ", "τ")
    formula = f"τ_f = (1 + c/ρ)·{plain}"
    add(f"{name}: shear in the transition", formula, torque * shaft.fillet_stress, "MPa", f"{symbols} c ρ")
    formula = "p = 8M/(z·l_h·(d_tip² − d_hub²))"
    symbols = "M z l_h d_tip d_hub"
    if isinstance(profile, Flats):
        formula = "p = 12M/(z·l_h·(d_tip² − d_root²))"
        symbols = "M z l_h d_tip d_root"
    add(
        f"{name}: pressure on the flanks of {profile.designation}",
        formula,
        torque * head.flank_pressure,
        "MPa",
        symbols,
    )
    root, flank = head.scaled(TOOTH_FACTORS[profile.form])
    formula = f"τ_t = (({root:.3g}·M/W(d_core))^n + ({flank:.3g}·p)^n)^(1/n), n = {profile.power:g}"
    add(f"{name}: shear at the teeth's roots", formula, torque * shaft.tooth_stress, "MPa", "M p d_core b")
    if not setting:
        return
    calc.let("τ_y", setting.shear_yield, "MPa")
    calc.let("r₁", setting.core_radius, "mm")
    if shaft.section.bore:
        formula = "τ_a = τ₀ + 3·(M_plastic/M_yield − 1)·(τ_solid − τ₀), with τ₀ that of an unpreset bar, unless given"
        add(f"{name}: allowable shear", formula, shaft.allowable_shear, "MPa", "d b")
    formula = "γ = ∫τ_y/(G·r₁(z)) dz, with r₁ at the neck" if thinnest.is_necked else "γ = τ_y·l/(G·r₁)"
    add(f"{name}: presetting twist", formula, setting.twist, "deg", "τ_y l G r₁")
    add(f"{name}: presetting torque", "M_p = ∫τ_y·min(r/r₁, 1)·2πr² dr", setting.torque, _TORQUE, "τ_y r₁ d b")
    add(f"{name}: permanent set", "γ_set = γ − M_p·l/(G·J)", setting.permanent_set, "deg", "γ M_p l G")
    add(f"{name}: residual shear at the surface", "τ_r = τ_y − M_p/W", setting.residual_stress, "MPa", "τ_y M_p d b")


def _ride_steps(calc: Calculation, loading: WheelLoading, performance: WheelPerformance) -> None:
    """Add the true wheel rate, loads and frequencies."""
    add = calc.add
    if loading.vehicle:
        add("Heaviest wheel", "N = max of (m·g/2)·(1/n − l̄·(l_i − l̄)/Σ(l_i − l̄)²)", loading.static_load, "N", "m n")
    add("Tangent wheel rate", "C = (C_T − N·R·sin β)/(R·cos β)², C_T per radian", performance.rate, "N/mm", "C_T N R β")
    add("Free arm angle", "α = β + N·R·cos β/C_T", degrees(loading.free_angle), "deg", "β N R C_T")
    calc.let("t", performance.max_twist, "deg")
    add("Load at full bump", "F = C_T·t/(R·cos(α − t))", performance.max_load, "N", "C_T t R α")
    bounce = "f = √(2ΣC_i/m)/2π, coupled with pitch by ΣC_i·l_i" if loading.vehicle else "f = √(C·g/N)/2π"
    add("Bounce frequency", bounce, performance.bounce_frequency, "Hz", "C m n" if loading.vehicle else "C N")
    add("Pitch frequency", "f = √(2ΣC_i·l_i²/I)/2π, coupled likewise", performance.pitch_frequency, "Hz", "C I √Σl²")


def _comparisons(design: BarDesign) -> Iterator[Comparison]:
    """Each published value beside the true one."""
    classic = design.classic
    true = design.performance
    spring = design.mechanics.spring
    yield Comparison("Greatest shear", classic.max_shear, true.max_stress, "MPa")
    yield Comparison("Length of the bar", spring.active_length, spring.bar.overall_length, "mm")
    if not isinstance(true, WheelPerformance):
        return
    rate = classic.wheel_rate or 0.0
    load = classic.static_load or 0.0
    vehicle = design.spec.vehicle
    yield Comparison("Wheel rate at rest", rate, true.rate, "N/mm")
    yield Comparison("Static load on the heaviest wheel", load, max(true.static_loads), "N")
    yield Comparison("Bump travel", classic.bump_travel or 0.0, true.bump_travel, "mm")
    yield Comparison("Bounce frequency", float(ride_frequency(rate, load)), true.bounce_frequency, "Hz")
    if vehicle and vehicle.pitch_inertia and true.pitch_frequency is not None:
        pitch = frequency(2 * rate * sum(position**2 for position in vehicle.positions), vehicle.pitch_inertia)
        yield Comparison("Pitch frequency", float(pitch), true.pitch_frequency, "Hz")


def with_steps(design: BarDesign) -> BarDesign:
    """The design with its calculation, and with the published values beside the true ones."""
    calc = Calculation()
    mechanics = design.mechanics
    performance = design.performance
    assert isinstance(performance, BarPerformance)
    spring = mechanics.spring
    _classic_steps(calc, design.spec, mechanics, design.classic)
    for shaft, setting in zip(spring.shafts, (performance.presetting, performance.tube_presetting), strict=False):
        _shaft_steps(calc, shaft, mechanics.max_torque, setting)
        calc.let(f"l_{shaft.name}", shaft.active_length, "mm")
    formula = "C_T = G/(l_bar/J_bar + l_tube/J_tube)" if spring.tube else "C_T = G·J/l_bar"
    calc.add("Torsional rate", formula, performance.torsional_rate, _STIFFNESS, "G l_bar l_tube")
    if isinstance(mechanics.loading, WheelLoading) and isinstance(performance, WheelPerformance):
        _ride_steps(calc, mechanics.loading, performance)
    return replace(design, steps=tuple(calc.steps), comparisons=tuple(_comparisons(design)))
