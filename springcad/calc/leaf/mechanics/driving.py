"""What the axle does to the pack beside pressing on it: wind-up, braking and driving. And the path that it takes."""

from collections.abc import Sequence
from functools import partial
from math import degrees, hypot, radians
from typing import NamedTuple

from springcad.calc.cases import LoadCase
from springcad.calc.leaf.mechanics.mountings import FRONT_ROWS, BoundaryConditions
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import FRONT

_PITCH_STEP = 2e-4
"""Radians either way by which the seat is turned: so little that every leaf still bears on the next. Our own choice."""
_LEAST_LOAD_STEPS = 4
"""The least load at which wind-up is measured, in ``load_step``: enough to hold the leaves together. Our own choice."""


def windup_stiffness(mechanics: LeafMechanics, load: float) -> float | None:
    """K = dM/dθ of the seat at a constant load, in N·mm a degree. None where the axle is not clamped to the seat.

    For two flat arms of end rates k_a and k_b, K = L²/(1/k_a + 1/k_b) a radian.
    """
    if mechanics.pack.layout != "semi_elliptic":
        return None
    load = max(load, _LEAST_LOAD_STEPS * mechanics.load_step)
    rest = mechanics.equilibrium(load)
    moments = []
    touching = rest.forces[:-2] > 0
    for step in (-_PITCH_STEP, _PITCH_STEP):
        held = partial(mechanics.mounting.restraints, pitch=rest.state.pitch + step)
        if (turned := mechanics.beams.solve_equilibrium(held, load, rest.unknowns, touching)) is None:
            return None
        moments.append(float(turned.forces[-2]))
    return radians((moments[1] - moments[0]) / (2 * _PITCH_STEP))


class AxlePosition(NamedTuple):
    """Where the load's point has moved to from the free state, in mm, and how the seat has turned."""

    travel: float
    rearward_shift: float
    pitch: float
    """In degrees, with the rear end up."""


def axle_path(mechanics: LeafMechanics, loads: Sequence[float]) -> tuple[AxlePosition, ...]:
    """The axle's position at each load."""
    start = mechanics.mounting.load_point(mechanics.equilibrium(0.0).state)
    positions = []
    for load in loads:
        state = mechanics.equilibrium(load).state
        shift = float((mechanics.mounting.load_point(state) - start).real)
        positions.append(AxlePosition(mechanics.deflection(load), shift, degrees(state.pitch)))
    return tuple(positions)


def with_longitudinal_force(mechanics: LeafMechanics, case: LoadCase) -> LeafMechanics:
    """The same pack on its way to a load case, with the ground's force growing in proportion to the load."""
    force_ratio = case.longitudinal_force / case.load
    conditions = BoundaryConditions(force_ratio=force_ratio, height=case.seat_height, key=case.key)
    return LeafMechanics(mechanics.pack, mechanics.steel, case.load, mechanics.static_load, conditions=conditions)


def windup_angle(case: LeafMechanics, vertical: LeafMechanics) -> float:
    """How far the ground force turns the seat, in degrees either way."""
    pitches = [each.equilibrium(case.max_load).state.pitch for each in (case, vertical)]
    return abs(degrees(pitches[0] - pitches[1]))


def eye_stress(case: LeafMechanics) -> float:
    """σ = 3F(D + t)/(b·t²) + F/(b·t): the front eye as an open ring under its pin's fore-and-aft force F.

    D is the bore, and b and t are the leaf's width and thickness at the eye. It is straight-beam theory, in MPa.
    """
    main = case.pack.main
    thickness = main.eye_thickness
    # The mounting's forces follow those between the leaves, and the first is the front pin's along x.
    force = abs(float(case.equilibrium(case.max_load).forces[len(case.beams.neighbours.at_tip)]))
    bending_width = main.edge.bending_width(main.width, main.thickness)
    bending = 3 * force * (case.pack.eye_bore + thickness) / (bending_width * thickness**2)
    direct = force / (main.edge.area_width(main.width, main.thickness) * thickness)
    return bending + direct


def end_force(mechanics: LeafMechanics, side: int, load: float) -> float:
    """The force on the FRONT pin, or on the REAR pin or cam, in N. A cam's is negative if it would have to pull."""
    forces = mechanics.equilibrium(load).forces[len(mechanics.beams.neighbours.at_tip) :]
    if side == FRONT:
        return float(hypot(*forces[:FRONT_ROWS]))
    if mechanics.pack.layout == "cantilever":
        return load
    return float(forces[FRONT_ROWS] if mechanics.pack.slipper else abs(forces[FRONT_ROWS]))
