"""A mounted spring as a result: its dimensions, performance, checks and warnings."""

from collections.abc import Iterator
from dataclasses import replace
from math import degrees

import numpy as np

from springcad.calc.cases import FULL, STATIC
from springcad.calc.leaf.assessment import LeafAssessment
from springcad.calc.leaf.assumptions import as_built_keys, assumptions
from springcad.calc.leaf.checks import checks_of
from springcad.calc.leaf.classic import strips_of
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.driving import eye_stress
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.results.records import AxleCase, LeafDesign, LeafDimensions, LeafPerformance
from springcad.calc.leaf.shape.hole import HIDDEN_FROM
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.leaf.steps import steps
from springcad.calc.leaf.tolerances.rate_spread import rate_range
from springcad.calc.results import Comparison, Design
from springcad.calc.ride import ride_frequency
from springcad.calc.verdict import Findings, Verdict
from springcad.calc.warnings import Notice, WarningCode

_LENGTH_DECIMALS = 6
"""Of a mm, kept of a length that is a sum of others: enough to drop only its round-off."""
_CAMBER_DECIMALS = 2
"""Of a mm, kept of a camber or an arch: finer than a shop can measure."""


def _shackle_angle(mechanics: LeafMechanics) -> float | None:
    """In degrees on the unloaded spring, from the line between the eyes up to the link."""
    shackle = mechanics.pack.shackle
    front, rear = mechanics.shape(0.0).eyes
    return degrees(np.angle((front - rear) / (shackle.hanger - rear))) if shackle and rear else None


def _dimensions(duty: LeafDuty, candidate: LeafCandidate, mechanics: LeafMechanics) -> LeafDimensions:
    """The sizes of the pack as it is made and mounted. Adding 0.0 turns a rounded −0.0 into 0.0."""
    pack = mechanics.pack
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
        shackle_angle=_shackle_angle(mechanics),
        slipper_radius=pack.slipper.radius if pack.slipper else None,
        gaps=tuple(gap or 0.0 for gap in candidate.gaps) or None,
        stop_rate=candidate.stop_rate,
    )


def _axle_case(assessment: LeafAssessment, name: str) -> AxleCase | None:
    """The figures of braking or of driving, if the spec has that case."""
    case = assessment.cases.by_name.get(name)
    if case is None:
        return None
    return AxleCase(
        force=abs(case.longitudinal_force),
        max_stress=assessment.results[name].max_stress,
        eye_stress=eye_stress(assessment.mechanics(case)),
        windup_angle=assessment.windup(case),
    )


def _performance(assessment: LeafAssessment) -> LeafPerformance:
    """The figures that every candidate has. Those of a load case are views of its result."""
    duty = assessment.duty
    mechanics = assessment.nominal
    load = duty.load
    frequency_range = assessment.frequency_range
    rate = mechanics.rate(load.static or 0.0)
    leaf_stresses = tuple(mechanics.peak_stresses(load.max).tolist())
    mass = mechanics.pack.mass(duty.steel.density)
    return LeafPerformance(
        curve=assessment.curve,
        deflection=assessment.results[FULL].deflection,
        max_stress=assessment.results[FULL].max_stress,
        rate=rate,
        rate_range=rate_range(duty.stock, mechanics, rate),
        mass=mass,
        material_use=mechanics.steel_energy(load.max) / duty.steel.bending_energy(mass),
        energy=mechanics.energy(load.max),
        static_deflection=assessment.results[STATIC].deflection if load.static else None,
        leaf_stresses=leaf_stresses,
        assembly_stress=mechanics.assembly_stress,
        ride_frequency=float(ride_frequency(rate, load.static)) if load.static else None,
        frequency_range=frequency_range,
        static_arch=mechanics.arch(load.static) if load.static else None,
        braking=_axle_case(assessment, "braking"),
        driving=_axle_case(assessment, "driving"),
    )


def _bolt_hole_warning(pack: Pack) -> Notice:
    """The warning for a centre-bolt hole that the clamp is too short to hide."""
    if pack.clamp_length < pack.hole_diameter:
        cause = "No clamp covers the centre-bolt hole. The stress there is that of the net section"
    else:
        cause = (
            f"The clamp is rigid over less than {HIDDEN_FROM:g} diameters of the centre-bolt hole, too little to hide "
            "it. The stress there allows for some or all of the hole"
        )
    effect = "at the hole's edge it is nearly twice as high, which matters in fatigue."
    cure = "" if pack.clamp_length or pack.u_bolt_spacing else " Give geometry.clamp_length."
    return Notice(WarningCode.BARE_BOLT_HOLE, f"{cause}; {effect}{cure}")


def _warnings(duty: LeafDuty, dimensions: LeafDimensions, pack: Pack, performance: LeafPerformance) -> Iterator[Notice]:
    """What an engineer must know of the steel, the clamp, the rate and the gaps."""
    yield from duty.steel.warnings
    if pack.clamp_length < HIDDEN_FROM * pack.hole_diameter:
        yield _bolt_hole_warning(pack)
    if duty.spec.method == "refined" and not (duty.thickness or duty.load.rate or duty.load.frequency):
        text = "No rate is asked for, so the lightest spring is also a very stiff one. Give load.rate."
        yield Notice(WarningCode.NO_RATE_ASKED, text)
    if any(gap >= performance.deflection for gap in dimensions.gaps or ()):
        text = "A gap is more than the spring deflects under the greatest load, so it never closes."
        yield Notice(WarningCode.GAP_NEVER_CLOSES, text)


def describe(assessment: LeafAssessment, candidate: LeafCandidate) -> LeafDesign:
    """A mounted candidate as a design that is ready for review. ``finished`` adds the slower figures."""
    duty = assessment.duty
    mechanics = assessment.nominal
    if duty.geometry.chord:
        duty = replace(duty, span=sum(arm.reach for arm in mechanics.pack.main.arms[: len(duty.arm_lengths)]))
    strips = strips_of(duty, candidate)
    classic = strips.values()
    performance = _performance(assessment)
    dimensions = _dimensions(duty, candidate, mechanics)
    warnings = tuple(_warnings(duty, dimensions, mechanics.pack, performance))
    alone = " (published: main pack alone)" if duty.geometry.auxiliary_springs else ""
    return Design(
        spec=duty.spec,
        dimensions=dimensions,
        classic=classic,
        performance=performance,
        verdict=Verdict.before_review(duty.spec, Findings(checks_of(assessment), warnings)),
        assumptions=assumptions(duty, candidate, mechanics.pack, dimensions.camber, dimensions.shackle_angle),
        as_built_keys=as_built_keys(duty, mechanics.pack),
        assessment=assessment,
        mechanics=mechanics,
        steps=steps(strips, mechanics, performance),
        comparisons=(
            Comparison(f"Deflection{alone}", classic.deflection, performance.deflection, "mm"),
            Comparison(f"Greatest stress{alone}", classic.stress, performance.max_stress, "MPa"),
            Comparison(f"Rate{alone}", classic.rate, performance.rate, "N/mm"),
        ),
    )
