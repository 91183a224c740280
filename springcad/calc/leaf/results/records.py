"""What a leaf design reports: its dimensions and its performance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.pack import Layout
from springcad.calc.records import measured
from springcad.calc.results import Design, Performance
from springcad.spec.leaf.spec import LeafSpec


@dataclass(frozen=True, kw_only=True)
class LeafDimensions:
    """The sizes of a leaf spring. Lists run from the main leaf down, and then through a helper."""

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
    """What a leaf spring really does. A figure that does not apply is None, as is one that awaits ``finished``."""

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
    """The load at which a leaf reaches the allowable stress, or the tensile strength if that is less. It must cover
    bumps, so it is no payload rating."""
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
        """The loads with friction, and the axle's path, where there are any."""
        columns = {
            ("loading", "N"): (self.loading_curve, 1),
            ("unloading", "N"): (self.unloading_curve, 1),
            ("rearward_shift", "mm"): (self.axle_path, 1),
            ("seat_pitch", "deg"): (self.axle_path, 2),
        }
        return {key: [row[column] for row in rows] for key, (rows, column) in columns.items() if rows}


LeafDesign = Design[LeafSpec, LeafDimensions, LeafMechanics]
