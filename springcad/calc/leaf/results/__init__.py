"""A mounted spring as a result: its dimensions, performance, checks and warnings."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import degrees

import numpy as np

from springcad.calc.leaf.assumptions import as_built_keys, assumptions
from springcad.calc.leaf.checks import assessment
from springcad.calc.leaf.classic import strips_of
from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics import LeafMechanics, ride_frequency
from springcad.calc.leaf.shape import Layout, Pack
from springcad.calc.leaf.steps import steps
from springcad.calc.leaf.tolerances.rate_spread import rate_range
from springcad.calc.records import measured
from springcad.calc.results import Comparison, Design, Performance
from springcad.spec.leaf import LeafSpec

_CURVE_STEPS = 20  # enough for a smooth plot; twice as many where an auxiliary spring puts a knee in it
_LENGTH_DECIMALS, _CAMBER_DECIMALS = 6, 2  # of a mm: no round-off, and finer than a shop can measure


@dataclass(frozen=True, kw_only=True)
class LeafDimensions:
    """Lists run from the main leaf down, and then through a helper."""

    layout: Layout
    """How it is held: semi_elliptic, quarter_elliptic or cantilever."""
    span: float = measured("mm")
    """Along the main leaf: eye to eye, or eye to centre bolt for a quarter-elliptic spring."""
    chord: float = measured("mm")
    """The straight distance between the eyes' centres, or to a slipper's bearing, unloaded."""
    front_length: float = measured("mm")
    """From the front eye to the centre bolt, along the leaf."""
    width: float = measured("mm")
    """Of every leaf."""
    thickness: float = measured("mm")
    """Of the main leaf, at the seat."""
    end_thickness: float | None = measured("mm")
    """Of a parabolic main leaf."""
    leaves: int = measured("")
    """How many, with those of stages and of a helper."""
    leaf_lengths: tuple[float, ...] = measured("mm")
    """Each leaf's working length, without eyes, overrun or tail. Like every list here, it runs from the main leaf down,
    and then through a helper."""
    leaf_thicknesses: tuple[float, ...] = measured("mm")
    """Each leaf's, at the seat."""
    developed_lengths: tuple[float, ...] = measured("mm")
    """Each finished leaf's mid-line, with its eyes unrolled and any overrun or tail. The bar for a tapered or parabolic
    leaf is shorter: cut to the cut file, or to the sheet's bar length."""
    free_cambers: tuple[float, ...] = measured("mm")
    """Each loose leaf's own camber, before the pack is bolted up."""
    camber: float = measured("mm")
    """Of the assembled, unloaded main leaf: the depth of its mid-line below the chord of its ends, eyes aside."""
    free_arch: float = measured("mm")
    """From the line through the eyes' centres to the main leaf's upper face at the bolt, unloaded."""
    pack_thickness: float = measured("mm")
    """Of the stack at the bolt, with a helper's spacer."""
    edge_radius_ratio: float | None = measured("")
    """A round edge's radius over the thickness. Null for square edges."""
    clamp_length: float = measured("mm")
    """The length held rigid, centred on the bolt."""
    u_bolt_spacing: float | None = measured("mm")
    """Between the two U-bolts, if it was given."""
    eye_bore: float = measured("mm")
    """Inside the rolled eyes."""
    rear_eye_bore: float | None = measured("mm")
    """Inside the rear eye, if it was given apart."""
    hole_diameter: float = measured("mm")
    """For the centre bolt."""
    shackle_length: float | None = measured("mm")
    """Between the shackle's pins."""
    shackle_angle: float | None = measured("deg")
    """On the unloaded spring, from the line to the front eye up to the link. 90 is upright."""
    slipper_radius: float | None = measured("mm")
    """Of a slipper's cam, or of the front edge of its plate."""
    gaps: tuple[float, ...] | None = measured("mm")
    """The spring's deflection at which each stage, the helper and the stop engage."""
    stop_rate: float | None = measured("N/mm")
    """The rubber stop's own rate."""


@dataclass(frozen=True, kw_only=True)
class AxleCase:
    """The spring under the static load and one ground force."""

    force: float = measured("N")
    """At the ground."""
    max_stress: float = measured("MPa")
    """The greatest in any leaf."""
    eye_stress: float = measured("MPa")
    """In the front eye: 3F(D + t)/(bt²) + F/(bt), for the force F that opens an eye of bore D."""
    windup_angle: float = measured("deg")
    """How far the force turns the seat."""


@dataclass(frozen=True, kw_only=True)
class LeafPerformance(Performance):
    """The fields with defaults are filled in by ``finished``, and stay None where they do not apply."""

    static_deflection: float | None = measured("mm")
    """Under the static load."""
    leaf_stresses: tuple[float, ...] = measured("MPa")
    """Each leaf's greatest, under the greatest load."""
    assembly_stress: float = measured("MPa")
    """The greatest in the bolted pack with no load."""
    ride_frequency: float | None = measured("Hz")
    """f = √(k·g/W)/(2π), for the static load W and the tangent rate k."""
    frequency_range: tuple[float, float] | None = measured("Hz")
    """The least and the greatest ride frequency from ``load.empty`` to the static load."""
    static_arch: float | None = measured("mm")
    """The arch in the vehicle at the static load, measured as ``free_arch`` is. It sets the ride height."""
    bench_rate: float | None = measured("N/mm", default=None)
    """The tangent rate at the static load with the ends on rollers, and the centre held by its bolt alone."""
    clamped_rate: float | None = measured("N/mm", default=None)
    """The same with the centre clamped."""
    empty_rate: float | None = measured("N/mm", default=None)
    """The installed tangent rate at ``load.empty``, or at zero load where only ``load.empty_rate`` is given."""
    capacity: float | None = measured("N", default=None)
    """The load at which a leaf reaches the allowable stress. It must cover bumps, so it is no payload rating."""
    windup_stiffness: float | None = measured("N·mm/deg", default=None)
    """The moment on the seat for each degree of pitch, at the static load. Semi-elliptic springs only."""
    braking: AxleCase | None = None
    """The spring under the static load and ``axle.braking``."""
    driving: AxleCase | None = None
    """The spring under the static load and ``axle.driving``."""
    friction_force: float | None = measured("N", default=None)
    """Half the gap between the loading and the unloading curve, at the static load."""
    friction_loss: float | None = measured("N·mm", default=None)
    """The area between those curves: the work lost in one cycle to the greatest load."""
    axle_path: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)
    """Travel and rearward shift in mm, and the seat's pitch in degrees (rear up), at each load of ``curve``."""
    loading_curve: tuple[tuple[float, float], ...] | None = field(default=None, repr=False)
    """With ``geometry.friction``: ``curve`` plus μ·ΣN·|ds/dδ|, from each contact's force N and slip s."""
    unloading_curve: tuple[tuple[float, float], ...] | None = field(default=None, repr=False)
    """``curve`` less the same."""

    def beside_curve(self) -> dict[tuple[str, str], Sequence[float]]:
        columns = {
            ("loading", "N"): (self.loading_curve, 1),
            ("unloading", "N"): (self.unloading_curve, 1),
            ("rearward_shift", "mm"): (self.axle_path, 1),
            ("seat_pitch", "deg"): (self.axle_path, 2),
        }
        return {key: [row[column] for row in rows] for key, (rows, column) in columns.items() if rows}


LeafDesign = Design[LeafSpec, LeafDimensions, LeafMechanics]


def _dimensions(duty: LeafDuty, candidate: LeafCandidate, mechanics: LeafMechanics) -> LeafDimensions:
    pack, (front, rear) = mechanics.pack, mechanics.shape(0.0).eyes
    angle = degrees(np.angle((front - rear) / (pack.shackle.hanger - rear))) if pack.shackle and rear else None
    lengths = [sum(arm.reach for arm in leaf.arms if arm.end != "tail") for leaf in pack.leaves]
    return LeafDimensions(
        layout=pack.layout,
        span=float(duty.reaches.sum()),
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
        duty = replace(duty, span=sum(arm.reach for arm in mechanics.pack.main.arms[: len(duty.reaches)]))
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
