"""A mounted spring as a result: its dimensions, performance, checks and warnings."""

from dataclasses import replace
from math import degrees

import numpy as np

from springcad.calc.leaf.assumptions import as_built_keys, assumptions
from springcad.calc.leaf.checks import assessment
from springcad.calc.leaf.classic import strips_of
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import LeafDesign, LeafDimensions, LeafPerformance
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.leaf.steps import steps
from springcad.calc.leaf.tolerances.rate_spread import rate_range
from springcad.calc.results import Comparison, Design
from springcad.calc.ride import ride_frequency

_CURVE_STEPS = 20  # enough for a smooth plot; twice as many where an auxiliary spring puts a knee in it
_LENGTH_DECIMALS, _CAMBER_DECIMALS = 6, 2  # of a mm: no round-off, and finer than a shop can measure


def _dimensions(duty: LeafDuty, candidate: LeafCandidate, mechanics: LeafMechanics) -> LeafDimensions:
    pack, (front, rear) = mechanics.pack, mechanics.shape(0.0).eyes
    angle = degrees(np.angle((front - rear) / (pack.shackle.hanger - rear))) if pack.shackle and rear else None
    lengths = [sum(arm.reach for arm in leaf.arms if arm.end != "tail") for leaf in pack.leaves]
    return LeafDimensions(
        layout=pack.layout,
        span=float(duty.arm_lengths.sum()),
        chord=round(mechanics.chord, _CAMBER_DECIMALS),
        front_length=pack.main.front.reach,
        width=candidate.width,
        thickness=pack.main.thickness,
        end_thickness=pack.main.end_thickness,
        leaves=len(pack.leaves),
        leaf_lengths=tuple(round(length, _LENGTH_DECIMALS) for length in lengths),
        leaf_thicknesses=tuple(leaf.thickness for leaf in pack.leaves),
        developed_lengths=tuple(pack.developed_length(index) for index in range(len(pack.leaves))),
        free_cambers=tuple(round(leaf.free_camber, _CAMBER_DECIMALS) + 0.0 for leaf in pack.leaves),
        camber=round(mechanics.camber, _CAMBER_DECIMALS) + 0.0,
        free_arch=round(mechanics.arch(0.0), _CAMBER_DECIMALS) + 0.0,
        pack_thickness=round(sum(leaf.thickness for leaf in pack.leaves) + pack.spacer, _LENGTH_DECIMALS),
        edge_radius_ratio=pack.main.edge.radius_ratio,
        clamp_length=pack.clamp_length,
        u_bolt_spacing=pack.u_bolt_spacing,
        eye_bore=pack.eye_bore,
        rear_eye_bore=pack.rear_eye_bore,
        hole_diameter=pack.hole_diameter,
        shackle_length=pack.shackle.length if pack.shackle else None,
        shackle_angle=angle,
        slipper_radius=pack.slipper.radius if pack.slipper else None,
        gaps=tuple(gap or 0.0 for gap in candidate.gaps) or None,
        stop_rate=candidate.stop_rate,
    )


def _performance(
    duty: LeafDuty, mechanics: LeafMechanics, frequency_range: tuple[float, float] | None
) -> LeafPerformance:
    load, rate = duty.load, mechanics.rate(duty.load.static or 0.0)
    loads = np.linspace(0, load.max, _CURVE_STEPS * (2 if duty.geometry.auxiliary_springs else 1) + 1).tolist()
    stresses, mass = mechanics.peak_stresses(load.max), mechanics.pack.mass(duty.steel.density)
    return LeafPerformance(
        curve=tuple((mechanics.deflection(step), step) for step in loads),
        deflection=mechanics.deflection(load.max),
        max_stress=float(stresses.max()),
        rate=rate,
        rate_range=rate_range(duty.stock, mechanics, rate),
        mass=mass,
        material_use=mechanics.steel_energy(load.max) / duty.steel.bending_energy(mass),
        energy=mechanics.energy(load.max),
        static_deflection=mechanics.deflection(load.static) if load.static else None,
        leaf_stresses=tuple(stresses.tolist()),
        assembly_stress=mechanics.assembly_stress,
        ride_frequency=float(ride_frequency(rate, load.static)) if load.static else None,
        frequency_range=frequency_range,
        static_arch=mechanics.arch(load.static) if load.static else None,
    )


def _warnings(duty: LeafDuty, dimensions: LeafDimensions, pack: Pack, performance: LeafPerformance) -> list[str]:
    warnings = list(duty.steel.warnings)
    if pack.clamp_length < pack.hole_diameter:
        warnings.append(
            "No clamp covers the centre-bolt hole. The stress there is that of the net section; at the hole's edge it "
            "is nearly twice as high, which matters in fatigue."
            + ("" if pack.u_bolt_spacing else " Give geometry.clamp_length.")
        )
    if duty.spec.method == "refined" and not (duty.thickness or duty.load.rate or duty.load.frequency):
        warnings.append("No rate is asked for, so the lightest spring is also a very stiff one. Give load.rate.")
    if any(gap >= performance.deflection for gap in dimensions.gaps or ()):
        warnings.append("A gap is more than the spring deflects under the greatest load, so it never closes.")
    return warnings


def describe(duty: LeafDuty, candidate: LeafCandidate, mechanics: LeafMechanics) -> LeafDesign:
    """What sizing must know of one spring. ``finished`` adds the rest."""
    assessed = assessment(duty, mechanics)
    if duty.geometry.chord:
        duty = replace(duty, span=sum(arm.reach for arm in mechanics.pack.main.arms[: len(duty.arm_lengths)]))
    strips, performance = strips_of(duty, candidate), _performance(duty, mechanics, assessed.frequency_range)
    if duty.is_worst_case:
        performance = replace(performance, worst_case=assessed.worst_case)
    classic, dimensions = strips.values(), _dimensions(duty, candidate, mechanics)
    alone = " (published: main pack alone)" if duty.geometry.auxiliary_springs else ""
    return Design(
        spec=duty.spec,
        dimensions=dimensions,
        classic=classic,
        performance=performance,
        checks=assessed.checks,
        warnings=tuple(_warnings(duty, dimensions, mechanics.pack, performance)),
        assumptions=assumptions(duty, candidate, mechanics.pack, dimensions.camber, dimensions.shackle_angle),
        as_built_keys=as_built_keys(duty, mechanics.pack),
        steel=duty.steel,
        mechanics=mechanics,
        swept_cases=assessed.swept_cases,
        steps=steps(strips, mechanics, performance),
        comparisons=(
            Comparison(f"Deflection{alone}", classic.deflection, performance.deflection, "mm"),
            Comparison(f"Greatest stress{alone}", classic.stress, performance.max_stress, "MPa"),
            Comparison(f"Rate{alone}", classic.rate, performance.rate, "N/mm"),
        ),
    )
