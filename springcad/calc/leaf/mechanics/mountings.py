"""How a pack is held and loaded: at its seat for assembly, on a test bench's rollers, or in the vehicle."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from springcad.calc.leaf.mechanics.grid import DeformedState
from springcad.calc.leaf.mechanics.restraints import Restraints, load_vector_of
from springcad.calc.leaf.shape.leaf import FRONT, REAR
from springcad.calc.leaf.shape.pack import Cam
from springcad.calc.numerics import Array

FRONT_ROWS = 2  # the first of a mounting in the vehicle, which hold the front eye
_TURN = np.array([1.0, 0.0, 0.0])  # the load vector of a unit moment
_PAD_CLEARED = 10  # a leaf may pass a pad's edge while it is further from it than the pad's radius over this


@dataclass(frozen=True)
class BoundaryConditions:
    """What holds the ends, and what pulls on the axle beside the load."""

    on_rollers: bool = False
    """Whether both ends run freely along the line through them, square to which the load then acts."""
    force_ratio: float = 0.0
    """The rearward force of the ground, over the load."""
    height: float = 0.0
    """Of the seat above the ground."""
    key: str = "load.max"
    """Of the spec, which a collapse is blamed on."""


IN_VEHICLE = BoundaryConditions()


class _Row(NamedTuple):
    load_vector: Array
    gap: float
    node: int = 0  # which is in the clamp, so that the force acts on the seat
    onward: float = 0.0  # the share of the load vector that goes to the next node
    softness: float = 0.0
    pushes_only: bool = False


def _table(rows: list[_Row]) -> Restraints:
    load_vectors, gaps, nodes, onward, softness, pushes_only = map(np.array, zip(*rows, strict=True))
    shared = load_vectors.T[:, None] * np.stack([1 - onward, onward])
    return Restraints(np.stack([nodes, nodes + (onward > 0)]), shared, gaps, softness, pushes_only)


class MaterialPoint(NamedTuple):
    """A point, from the seat, that is carried a ``share`` of the way along the element that begins at ``node``."""

    point: complex
    node: int
    share: float = 0.0

    def held(self, direction: complex, drift: complex) -> _Row:
        """The row that keeps its ``drift`` along a unit ``direction`` at nil."""
        return _Row(load_vector_of(self.point, direction), (drift / direction).real, self.node, self.share)


_SEAT = MaterialPoint(0j, 0)


def _within(state: DeformedState, half: int, node: int, share: float) -> tuple[complex, complex, float]:
    """Inside an element: the centre line's point, its upward normal, and the height of the upper face."""
    grid = state.grid
    run, (inner, outer) = share * grid.lengths[half, node], state.turning[:, half, node]
    heading = state.headings[half, node] + run * (inner / 2 + (outer - inner) * share / 6)
    point = state.points[half, node] + grid.signs[half, 0] * run * np.exp(1j * heading)
    normal = 1j * np.exp(1j * (state.headings[half, node] + run * (inner + (outer - inner) * share / 2)))
    face = (1 - share) * grid.faces[0, half, node] + share * grid.faces[0, half, node + 1]
    return complex(point), complex(normal), float(face)


def end_point(state: DeformedState, side: int) -> MaterialPoint:
    """An eye's centre, or the point of a slipper end's upper face that bears on the unloaded spring."""
    grid, count = state.grid, state.points.shape[1]
    half = grid.half_leaf(0, side)
    last = int(grid.tips[half])
    if eye := grid.pack.eye(side):
        centre = state.points[half, last] + 1j * eye.rise * np.exp(1j * state.headings[half, last])
        return MaterialPoint(complex(centre), half * count + last)
    place = float(np.interp(grid.pack.main.arms[side].reach, grid.distances[half, : last + 1], np.arange(last + 1)))
    node = min(int(place), last - 1)
    point, normal, face = _within(state, half, node, place - node)
    return MaterialPoint(point + face * normal, half * count + node, place - node)


class Bearing(NamedTuple):
    """Where a leaf comes nearest to a cam: a ``share`` of the way along the element that begins at ``node``."""

    node: int
    share: float
    point: complex
    """On the cam's face, from the seat."""
    push: complex
    gap: float
    on_leaf: bool


def bearing(state: DeformedState, cam: Cam) -> Bearing:
    grid, centre = state.grid, cam.centre - state.seat
    half = grid.half_leaf(cam.leaf, cam.side)
    last, sign = grid.tips[half], grid.signs[half, 0]
    ahead = sign * ((centre - state.points[half, : last + 1]) * np.exp(-1j * state.headings[half, : last + 1])).real
    node = min(int(np.flatnonzero(ahead > 0).max(initial=0)), last - 1)
    share = float(np.clip(ahead[node] / (ahead[node] - ahead[node + 1]), 0, 1))
    point, normal, face = _within(state, half, node, share)
    away = centre - point
    # Signed, so that a cam through which the leaf has passed still pushes it back.
    push = -away / abs(away) * np.sign((away / normal).real)
    gap, flat_node = -(away / push).real - cam.radius - face, half * state.points.shape[1] + node
    return Bearing(flat_node, share, centre + cam.radius * push, push, gap, bool(ahead[0] > 0 >= ahead[last]))


def held_at_seat(state: DeformedState) -> Restraints:
    """For assembly. The last row is the load's, as in every mounting."""
    lift = _SEAT.held(1j, state.seat)
    return _table([_Row(_TURN, state.pitch), _SEAT.held(1, state.seat), lift, lift])


def _rear_support(state: DeformedState) -> list[_Row]:
    """A shackle's row or a cam's; or two for a level plate, on which the tip bears until the leaf meets its edge."""
    pack = state.grid.pack
    if pack.shackle:
        eye = end_point(state, REAR)
        link = state.seat + eye.point - pack.shackle.hanger
        return [_Row(load_vector_of(eye.point, link / abs(link)), abs(link) - pack.shackle.length, eye.node)]
    if plate := pack.flat_slipper:
        tip = end_point(state, REAR)
        on_plate = tip.held(-1j, state.seat + tip.point - plate.centre + 1j * plate.radius)
        return [on_plate._replace(pushes_only=True), _cam_row(state, plate, pushes_only=True)]
    return [_cam_row(state, pack.slipper, pushes_only=False)] if pack.slipper else []


def _cam_row(state: DeformedState, cam: Cam, pushes_only: bool) -> _Row:
    at = bearing(state, cam)
    return _Row(load_vector_of(at.point, at.push), at.gap, at.node, at.share, 0.0, pushes_only)


@dataclass(frozen=True)
class Mounting:
    """A conditions fitted to one assembled pack, so that it holds it without strain and without play.

    Its rows are: the front end's along x and y, the rear support's, the pads', any others, the seat's moment if the
    seat is held, and last the load.
    """

    conditions: BoundaryConditions
    ends: tuple[complex, ...]
    """Of the unloaded spring."""
    play: float
    """What the rear support, as it was laid out, misses the unloaded spring by. Even microns would soften it."""

    @classmethod
    def of(cls, assembled: DeformedState, conditions: BoundaryConditions) -> Self:
        ends = tuple(end_point(assembled, side).point for side in assembled.grid.pack.sides)
        return cls(conditions, ends, min((row.gap for row in _rear_support(assembled)), default=0.0))

    @property
    def up(self) -> complex:
        """The way in which the load acts."""
        datum = self.ends[REAR] - self.ends[FRONT] if self.conditions.on_rollers else 1
        return 1j * datum / abs(datum)

    def restraints(self, state: DeformedState, pitch: float | None = None) -> Restraints:
        """With a ``pitch``, the seat is held at it."""
        pack, seat, conditions, up = state.grid.pack, state.seat, self.conditions, self.up
        front = end_point(state, FRONT)
        drift = seat + front.point - self.ends[FRONT]
        if conditions.on_rollers:
            rear = end_point(state, REAR)
            rows = [
                _SEAT.held(up / 1j, seat),
                front.held(up, drift),
                rear.held(up, seat + rear.point - self.ends[REAR]),
            ]
        else:
            rows = [front.held(1, drift), front.held(1j, drift)]
            rows += [row._replace(gap=row.gap - self.play) for row in _rear_support(state)]
        rows += [_cam_row(state, pad, pushes_only=True) for pad in pack.pads]
        lift = _SEAT.held(up, seat)
        load = _Row(lift.load_vector + load_vector_of(-1j * conditions.height, conditions.force_ratio), 0.0)
        if pack.layout == "cantilever":
            rows.append(lift)
            load = end_point(state, REAR).held(-1j, 0j)
        if pack.stop:
            rows.append(
                _Row(-lift.load_vector, pack.stop.gap - seat.imag, softness=1 / pack.stop.rate, pushes_only=True)
            )
        if pitch is not None or not pack.seat_pitches:
            rows.append(_Row(_TURN, state.pitch - (pitch or 0.0)))
        return _table([*rows, load])

    def load_point(self, state: DeformedState) -> complex:
        """The seat, or a cantilever's rear eye."""
        return state.seat + (end_point(state, REAR).point if state.grid.pack.layout == "cantilever" else 0)

    def travel(self, state: DeformedState) -> float:
        """The height of the load's point, along the load."""
        return (self.load_point(state) / (-1j if state.grid.pack.layout == "cantilever" else self.up)).real

    def stroke(self, state: DeformedState) -> float:
        """The travel through which the load and the drag together work."""
        return self.travel(state) + self.conditions.force_ratio * (
            state.seat.real + self.conditions.height * state.pitch
        )

    def still_holds(self, before: DeformedState, state: DeformedState) -> bool:
        """Whether, from one shape to the next, no shackle has swung over and no end has slipped off its cam."""
        pack = state.grid.pack
        if (shackle := pack.shackle) is not None:
            eyes = [shape.seat + end_point(shape, REAR).point for shape in (before, state)]
            sides = [((shackle.hanger - eye) * (eye - self.ends[FRONT]).conjugate()).imag for eye in eyes]
            if sides[0] * sides[1] <= 0:
                return False
        if (plate := pack.flat_slipper) and (state.seat + end_point(state, REAR).point - plate.centre).real <= 0:
            return False
        bearings = [(cam, bearing(state, cam)) for cam in pack.cams if not cam.flat_run]
        return all(at.on_leaf or (cam in pack.pads and at.gap > cam.radius / _PAD_CLEARED) for cam, at in bearings)
