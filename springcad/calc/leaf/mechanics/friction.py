"""Dry friction between the leaves and on the cams, to first order in its coefficient."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.grid import UPPER_FACE, DeformedState
from springcad.calc.leaf.mechanics.mountings import FRONT_ROWS, bearing, end_point
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import REAR, SIGNS
from springcad.calc.leaf.shape.pack import Cam
from springcad.calc.numerics import Array


class _SlidingContacts(NamedTuple):
    """Every contact that can slide, under one load: those between leaves, then those on the cams."""

    forces: Array
    """The normal force, in N."""
    slips: Array
    """How far the two faces have slid, in mm from any fixed start."""


def _slip_on(cam: Cam, state: DeformedState) -> float:
    """How far a leaf has slid on a cam.

    It is the bearing's distance along the leaf's upper face, less its distance round the cam. Pure rolling keeps that.
    """
    grid = state.grid
    at = bearing(state, cam)

    def at_bearing(values: Array) -> float:
        """Interpolate nodal values to the bearing."""
        return float((1 - at.share) * values.flat[at.node] + at.share * values.flat[at.node + 1])

    turn = at_bearing(state.headings) - state.pitch
    along_face = SIGNS[cam.side] * at_bearing(grid.distances) - at_bearing(grid.faces[UPPER_FACE]) * turn
    round_cam = cam.radius * float(np.angle(1j * at.push))
    return along_face - round_cam


def _contacts(mechanics: LeafMechanics, load: float) -> _SlidingContacts:
    """The force and the slip of every sliding contact."""
    pack = mechanics.pack
    rest = mechanics.equilibrium(load)
    between = mechanics.beams.neighbours.slips(rest.state)
    on_cams = [(rest.state.seat + end_point(rest.state, REAR).point).real] if pack.flat_slipper else []
    on_cams += [_slip_on(cam, rest.state) for cam in pack.cams]
    shackle_rows = 1 if pack.shackle else 0
    first_cam = len(between) + FRONT_ROWS + shackle_rows
    cam_forces = rest.forces[first_cam : first_cam + len(on_cams)] if load else np.zeros(len(on_cams))
    return _SlidingContacts(forces=np.r_[rest.forces[: len(between)], cam_forces], slips=np.r_[between, on_cams])


def friction_forces(mechanics: LeafMechanics, loads: Sequence[float], coefficient: float) -> Array:
    """The friction force at each load, in N: F_f = μ·ΣN·|ds/dδ|.

    It follows by virtual work from the frictionless contact forces N and slips s. The load is that much higher on the
    way up, and lower on the way down, once every contact slides.
    """
    found = []
    for load in loads:
        low = max(load - mechanics.load_step, 0.0)
        high = load + mechanics.load_step
        slips = np.abs(_contacts(mechanics, high).slips - _contacts(mechanics, low).slips)
        work = np.abs(_contacts(mechanics, load).forces) @ slips
        found.append(coefficient * work / (mechanics.deflection(high) - mechanics.deflection(low)))
    return np.array(found)
