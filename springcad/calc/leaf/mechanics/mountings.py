"""How a pack is held and loaded: at its seat for assembly, on a test bench's rollers, or in the vehicle.

Each support is a constraint on the shape, and its force is that constraint's Lagrange multiplier. It enters the
contact problem as one row: the gap by which the constraint is now missed, and the load vector of a unit force.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from springcad.calc.leaf.mechanics.grid import UPPER_FACE, DeformedState
from springcad.calc.leaf.mechanics.restraints import Restraints, load_vector_of
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.leaf.shape.pack import Cam, Shackle
from springcad.calc.numerics import Array

FRONT_ROWS = 2
"""The rows that hold the front eye, along x and along y. They come first in a mounting in the vehicle."""

_UNIT_MOMENT = np.array([1.0, 0.0, 0.0])
"""The load vector of a unit moment."""

_PAD_RADII_PER_CLEARANCE = 10
"""A leaf's end may pass a pad while the gap between them exceeds the pad's radius over this. Our own choice."""


@dataclass(frozen=True)
class BoundaryConditions:
    """What holds the ends, and what pulls on the axle beside the load."""

    on_rollers: bool = False
    """Whether both ends run freely along the line through them, square to which the load then acts."""
    force_ratio: float = 0.0
    """The rearward force of the ground, over the load."""
    height: float = 0.0
    """The height of the seat above the ground, in mm."""
    key: str = "load.max"
    """The key of the spec that a collapse is blamed on."""


IN_VEHICLE = BoundaryConditions()
"""The spring on its own eyes, shackle or slipper, under a vertical load alone."""


class _Row(NamedTuple):
    """One force of a mounting, as a row of the contact problem. See ``Restraints``."""

    load_vector: Array
    gap: float
    node: int = 0
    """The flat number of the node that it acts at. Node 0 is in the clamp, so that a force there acts on the seat."""
    onward: float = 0.0
    """The share of the load vector that goes to the next node."""
    softness: float = 0.0
    pushes_only: bool = False


def _as_restraints(rows: list[_Row]) -> Restraints:
    """Gather rows into arrays, with each load vector shared between its node and the next."""
    load_vectors, gaps, nodes, onward, softness, pushes_only = map(np.array, zip(*rows, strict=True))
    shared = load_vectors.T[:, None] * np.stack([1 - onward, onward])
    next_nodes = np.where(onward > 0, nodes + 1, nodes)
    return Restraints(np.stack([nodes, next_nodes]), shared, gaps, softness, pushes_only)


class MaterialPoint(NamedTuple):
    """A point that moves with a leaf, a ``share`` of the way along the element that begins at ``node``."""

    point: complex
    node: int
    share: float = 0.0

    def held(self, direction: complex, drift: complex) -> _Row:
        """The row that holds the point along a unit ``direction``. It is now ``drift`` from its place."""
        return _Row(load_vector_of(self.point, direction), (drift / direction).real, self.node, self.share)


_SEAT = MaterialPoint(0j, 0)
"""Where the centre bolt crosses the main leaf's centre line. Every ``MaterialPoint.point`` is measured from here."""


class _InnerSection(NamedTuple):
    """A leaf's cross-section between two nodes."""

    centre: complex
    """On the centre line, from the seat."""
    normal: complex
    """The centre line's upward unit normal."""
    face_height: float
    """Of the upper face above the centre line."""


def _section_within(state: DeformedState, half: int, node: int, share: float) -> _InnerSection:
    """The section a ``share`` of the way along the element that begins at ``node``, by integrating its curvature."""
    grid = state.grid
    run = share * grid.lengths[half, node]
    inner, outer = state.turning[:, half, node]
    mean_heading = state.headings[half, node] + run * (inner / 2 + (outer - inner) * share / 6)
    end_heading = state.headings[half, node] + run * (inner + (outer - inner) * share / 2)
    centre = state.points[half, node] + grid.signs[half, 0] * run * np.exp(1j * mean_heading)
    face_height = (1 - share) * grid.faces[UPPER_FACE, half, node] + share * grid.faces[UPPER_FACE, half, node + 1]
    return _InnerSection(complex(centre), complex(1j * np.exp(1j * end_heading)), float(face_height))


def end_point(state: DeformedState, side: int) -> MaterialPoint:
    """An eye's centre, or the point of a slipper end's upper face that bears on the unloaded spring."""
    grid = state.grid
    node_count = state.points.shape[1]
    half = grid.half_leaf(0, side)
    tip = int(grid.tips[half])
    eye = grid.pack.eye(side)
    if eye:
        centre = state.points[half, tip] + 1j * eye.rise * np.exp(1j * state.headings[half, tip])
        return MaterialPoint(complex(centre), half * node_count + tip)
    place = float(np.interp(grid.pack.main.arms[side].reach, grid.distances[half, : tip + 1], np.arange(tip + 1)))
    node = min(int(place), tip - 1)
    section = _section_within(state, half, node, place - node)
    return MaterialPoint(section.centre + section.face_height * section.normal, half * node_count + node, place - node)


class Bearing(NamedTuple):
    """Where a leaf comes nearest to a cam: a ``share`` of the way along the element that begins at ``node``."""

    node: int
    share: float
    point: complex
    """On the cam's face, from the seat."""
    push: complex
    """The unit direction in which the cam pushes the leaf."""
    gap: float
    on_leaf: bool
    """False if the cam lies beyond the leaf's tip, or over the clamp."""


def bearing(state: DeformedState, cam: Cam) -> Bearing:
    """Find where a leaf comes nearest to a cam: at the section whose normal passes through the cam's centre."""
    grid = state.grid
    cam_centre = cam.centre - state.seat
    half = grid.half_leaf(cam.leaf, cam.side)
    tip = grid.tips[half]

    # How far the cam's centre lies ahead of each node, along the leaf. The bearing is where that changes sign.
    to_centre = cam_centre - state.points[half, : tip + 1]
    ahead = grid.signs[half, 0] * (to_centre * np.exp(-1j * state.headings[half, : tip + 1])).real
    node = min(int(np.flatnonzero(ahead > 0).max(initial=0)), tip - 1)
    share = float(np.clip(ahead[node] / (ahead[node] - ahead[node + 1]), 0, 1))

    section = _section_within(state, half, node, share)
    away = cam_centre - section.centre
    # Signed, so that a cam through which the leaf has passed still pushes it back.
    push = -away / abs(away) * np.sign((away / section.normal).real)
    return Bearing(
        node=half * state.points.shape[1] + node,
        share=share,
        point=cam_centre + cam.radius * push,
        push=push,
        gap=-(away / push).real - cam.radius - section.face_height,
        on_leaf=bool(ahead[0] > 0 >= ahead[tip]),
    )


def held_at_seat(state: DeformedState) -> Restraints:
    """The mounting for assembly, which fixes the seat alone. The last row is the load's, as in every mounting."""
    lift = _SEAT.held(1j, state.seat)
    return _as_restraints([_Row(_UNIT_MOMENT, state.pitch), _SEAT.held(1, state.seat), lift, lift])


def _rear_support(state: DeformedState) -> list[_Row]:
    """The rows that hold the rear end in the vehicle.

    A shackle or a cam has one. A level plate has two, since the tip bears on it until the leaf meets its edge.
    """
    pack = state.grid.pack
    if pack.shackle:
        eye = end_point(state, REAR)
        link = state.seat + eye.point - pack.shackle.hanger
        return [_Row(load_vector_of(eye.point, link / abs(link)), abs(link) - pack.shackle.length, eye.node)]
    plate = pack.flat_slipper
    if plate:
        tip = end_point(state, REAR)
        on_plate = tip.held(-1j, state.seat + tip.point - plate.centre + 1j * plate.radius)
        return [on_plate._replace(pushes_only=True), _cam_row(state, plate, pushes_only=True)]
    return [_cam_row(state, pack.slipper, pushes_only=False)] if pack.slipper else []


def _cam_row(state: DeformedState, cam: Cam, pushes_only: bool) -> _Row:
    """The row for a cam's force on its leaf."""
    at = bearing(state, cam)
    return _Row(load_vector_of(at.point, at.push), at.gap, at.node, onward=at.share, pushes_only=pushes_only)


@dataclass(frozen=True)
class Mounting:
    """Boundary conditions fitted to one assembled pack, so that they hold it without strain and without play.

    Its rows are: the front end's along x and y, the rear support's, the pads', any others, the seat's moment if the
    seat is held, and last the load.
    """

    conditions: BoundaryConditions
    ends: tuple[complex, ...]
    """Where the unloaded spring's ends are, front and rear."""
    play: float
    """What the rear support, as it was laid out, misses the unloaded spring by. Even microns would soften it."""

    @classmethod
    def of(cls, assembled: DeformedState, conditions: BoundaryConditions) -> Self:
        """Fit the boundary conditions to the assembled and unloaded pack."""
        ends = tuple(end_point(assembled, side).point for side in assembled.grid.pack.sides)
        return cls(conditions, ends, min((row.gap for row in _rear_support(assembled)), default=0.0))

    @property
    def up(self) -> complex:
        """The unit direction in which the load acts: vertical, or on rollers square to the line of the ends."""
        datum = self.ends[REAR] - self.ends[FRONT] if self.conditions.on_rollers else 1
        return 1j * datum / abs(datum)

    def _end_rows(self, state: DeformedState) -> list[_Row]:
        """The rows that hold the two ends. On rollers nothing holds them lengthwise, so the seat is held instead."""
        front = end_point(state, FRONT)
        front_drift = state.seat + front.point - self.ends[FRONT]
        if self.conditions.on_rollers:
            up = self.up
            rear = end_point(state, REAR)
            rear_drift = state.seat + rear.point - self.ends[REAR]
            return [_SEAT.held(up / 1j, state.seat), front.held(up, front_drift), rear.held(up, rear_drift)]
        rear_rows = [row._replace(gap=row.gap - self.play) for row in _rear_support(state)]
        return [front.held(1, front_drift), front.held(1j, front_drift), *rear_rows]

    def restraints(self, state: DeformedState, pitch: float | None = None) -> Restraints:
        """The mounting's rows for one shape. With a ``pitch``, the seat is held at that angle."""
        pack = state.grid.pack
        rows = self._end_rows(state)
        rows += [_cam_row(state, pad, pushes_only=True) for pad in pack.pads]
        lift = _SEAT.held(self.up, state.seat)
        if pack.layout == "cantilever":
            rows.append(lift)  # The trunnion.
            load = end_point(state, REAR).held(-1j, 0j)
        else:
            ground_force = load_vector_of(-1j * self.conditions.height, self.conditions.force_ratio)
            load = _Row(lift.load_vector + ground_force, 0.0)
        if pack.stop:
            stop_gap = pack.stop.gap - state.seat.imag
            rows.append(_Row(-lift.load_vector, stop_gap, softness=1 / pack.stop.rate, pushes_only=True))
        if pitch is not None or not pack.seat_pitches:
            rows.append(_Row(_UNIT_MOMENT, state.pitch - (pitch or 0.0)))
        return _as_restraints([*rows, load])

    def load_point(self, state: DeformedState) -> complex:
        """Where the load acts: at the seat, or at a cantilever's rear eye."""
        return state.seat + (end_point(state, REAR).point if state.grid.pack.layout == "cantilever" else 0)

    def travel(self, state: DeformedState) -> float:
        """The position of the load's point, measured along the load."""
        direction = -1j if state.grid.pack.layout == "cantilever" else self.up
        return (self.load_point(state) / direction).real

    def stroke(self, state: DeformedState) -> float:
        """The displacement through which the load and the longitudinal force together do work."""
        shift_at_ground = state.seat.real + self.conditions.height * state.pitch
        return self.travel(state) + self.conditions.force_ratio * shift_at_ground

    def _shackle_side(self, state: DeformedState, shackle: Shackle) -> float:
        """A number whose sign tells on which side of the line through the eyes the shackle's pin lies."""
        eye = state.seat + end_point(state, REAR).point
        return ((shackle.hanger - eye) * (eye - self.ends[FRONT]).conjugate()).imag

    def still_holds(self, before: DeformedState, state: DeformedState) -> bool:
        """Whether, from one shape to the next, no shackle has swung over and no end has slipped off its cam."""
        pack = state.grid.pack
        if pack.shackle and self._shackle_side(before, pack.shackle) * self._shackle_side(state, pack.shackle) <= 0:
            return False
        if pack.flat_slipper:
            tip = state.seat + end_point(state, REAR).point
            if tip.real <= pack.flat_slipper.centre.real:
                return False
        for cam in pack.cams:
            if cam.flat_run:
                continue
            at = bearing(state, cam)
            is_clear_of_pad = cam in pack.pads and at.gap > cam.radius / _PAD_RADII_PER_CLEARANCE
            if not (at.on_leaf or is_clear_of_pad):
                return False
        return True
