"""Dry friction between the leaves and on the cams, to first order in its coefficient."""

from collections.abc import Sequence

import numpy as np

from springcad.calc.leaf.mechanics.grid import DeformedState
from springcad.calc.leaf.mechanics.mountings import FRONT_ROWS, bearing, end_point
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import REAR, SIGNS
from springcad.calc.leaf.shape.pack import Cam
from springcad.calc.numerics import Array


def _slip_on(cam: Cam, state: DeformedState) -> float:
    """How far the bearing lies along the leaf's upper face, less how far it lies round the cam. Rolling keeps that."""
    grid, at = state.grid, bearing(state, cam)

    def there(values: Array) -> float:
        return float((1 - at.share) * values.flat[at.node] + at.share * values.flat[at.node + 1])

    along = SIGNS[cam.side] * there(grid.distances) - there(grid.faces[0]) * (there(state.headings) - state.pitch)
    return along - cam.radius * float(np.angle(1j * at.push))


def _contacts(mechanics: LeafMechanics, load: float) -> tuple[Array, Array]:
    """The force and the slip of every sliding contact."""
    pack, rest = mechanics.pack, mechanics.equilibrium(load)
    between = mechanics.beams.neighbours.slips(rest.state)
    on_cams = [(rest.state.seat + end_point(rest.state, REAR).point).real] if pack.flat_slipper else []
    on_cams += [_slip_on(cam, rest.state) for cam in pack.cams]
    first = len(between) + FRONT_ROWS + bool(pack.shackle)
    cam_forces = rest.forces[first : first + len(on_cams)] if load else np.zeros(len(on_cams))
    return np.r_[rest.forces[: len(between)], cam_forces], np.r_[between, on_cams]


def friction_forces(mechanics: LeafMechanics, loads: Sequence[float], coefficient: float) -> Array:
    """F_f = μ·ΣN·|ds/dδ| at each load, by virtual work, with the frictionless contact forces N and slips s.

    The load is that much higher on the way up, and lower on the way down, once every contact slides.
    """
    found = []
    for load in loads:
        low, high = max(load - mechanics.load_step, 0.0), load + mechanics.load_step
        slips = np.abs(_contacts(mechanics, high)[1] - _contacts(mechanics, low)[1])
        work = np.abs(_contacts(mechanics, load)[0]) @ slips
        found.append(coefficient * work / (mechanics.deflection(high) - mechanics.deflection(low)))
    return np.array(found)
