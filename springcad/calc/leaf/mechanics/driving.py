"""What the axle does to the pack beside pressing on it: wind-up, braking and driving. And the path that it takes."""

from collections.abc import Sequence
from functools import partial
from math import degrees, radians

from springcad.calc.leaf.mechanics.mountings import FRONT_ROWS, BoundaryConditions
from springcad.calc.leaf.mechanics.spring import LeafMechanics

# Our own choice, so that the wind-up is measured with every leaf still bearing on the next.
_PITCH_STEP = 2e-4  # radians either way
_LEAST_LOAD = 4  # in small loads of the pack


def windup_stiffness(mechanics: LeafMechanics, load: float) -> float | None:
    """K = dM/dθ of the seat at a constant load, in N·mm a degree. None where the axle is not clamped to the seat.

    For two flat arms of end rates k_a and k_b, K = L²/(1/k_a + 1/k_b) a radian.
    """
    if mechanics.pack.layout != "semi_elliptic":
        return None
    load = max(load, _LEAST_LOAD * mechanics.load_step)
    rest, moments = mechanics.equilibrium(load), []
    touching = rest.forces[:-2] > 0
    for step in (-_PITCH_STEP, _PITCH_STEP):
        held = partial(mechanics.mounting.restraints, pitch=rest.state.pitch + step)
        if (turned := mechanics.beams.solve_equilibrium(held, load, rest.unknowns, touching)) is None:
            return None
        moments.append(float(turned.forces[-2]))
    return radians((moments[1] - moments[0]) / (2 * _PITCH_STEP))


def axle_path(mechanics: LeafMechanics, loads: Sequence[float]) -> tuple[tuple[float, float, float], ...]:
    """At each load: the travel, the rearward shift of the load's point, and the seat's pitch in degrees, rear up."""
    start = mechanics.mounting.load_point(mechanics.equilibrium(0.0).state)
    states = [mechanics.equilibrium(load).state for load in loads]
    return tuple(
        (mechanics.deflection(load), float((mechanics.mounting.load_point(state) - start).real), degrees(state.pitch))
        for load, state in zip(loads, states, strict=True)
    )


def with_longitudinal_force(
    mechanics: LeafMechanics, load: float, force: float, height: float, key: str
) -> LeafMechanics:
    """The pack up to ``load``, with a ground force in proportion that reaches ``force``: rearwards, as in braking."""
    conditions = BoundaryConditions(force_ratio=force / load, height=height, key=key)
    return LeafMechanics(mechanics.pack, mechanics.steel, load, load, conditions=conditions)


def windup_angle(case: LeafMechanics, vertical: LeafMechanics) -> float:
    """How far the ground force turns the seat, in degrees either way."""
    pitches = [each.equilibrium(case.max_load).state.pitch for each in (case, vertical)]
    return abs(degrees(pitches[0] - pitches[1]))


def eye_stress(case: LeafMechanics) -> float:
    """σ = 3F(D + t)/(b·t²) + F/(b·t): the front eye as an open ring under its pin's fore-and-aft force F."""
    main, thickness = case.pack.main, case.pack.main.eye_thickness
    force = abs(float(case.equilibrium(case.max_load).forces[len(case.beams.neighbours.at_tip)]))
    bending = (
        3
        * force
        * (case.pack.eye_bore + thickness)
        / (main.edge.bending_width(main.width, main.thickness) * thickness**2)
    )
    return bending + force / (main.edge.area_width(main.width, main.thickness) * thickness)


def lifts_off(case: LeafMechanics) -> bool:
    """Whether a cam would have to pull on the rear end, as only a rebound bolt under the leaf can."""
    if not case.pack.slipper or case.pack.flat_slipper:
        return False
    return bool(case.equilibrium(case.max_load).forces[len(case.beams.neighbours.at_tip) + FRONT_ROWS] < 0)
