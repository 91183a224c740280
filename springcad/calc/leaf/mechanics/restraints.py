"""The forces that can act on a leaf, as rows of the contact problem, and the rows for contact between leaves.

That contact is node-to-segment: a point on one leaf's face meets the other leaf's face, which is taken as a parabola
about its own node at the same station. The force acts along that face's normal.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from springcad.calc.leaf.mechanics.grid import LOWER_FACE, UPPER_FACE, DeformedState, Grid
from springcad.calc.numerics import Array, Indices, Points


@dataclass(frozen=True, eq=False)
class Restraints:
    """The rows of the contact problem, one for each possible force.

    A unit of a row's force applies two load vectors at two nodes, and opens that row's gap.
    """

    nodes: Indices
    """Where the two load vectors act: 2 by rows, as flat node numbers."""
    load_vectors: Array
    """What a unit force applies there: 3 by 2 by rows."""
    gaps: Array
    """In the present shape, in mm; negative for an overlap."""
    softness: Array
    """The contact's own compliance, in mm/N."""
    pushes_only: NDArray[np.bool_]
    """True for a contact, which can open, and False for a pin or a link, which can also pull."""

    def __add__(self, other: Self) -> Self:
        """These rows, followed by the other's."""
        joined = {name: np.concatenate([own, vars(other)[name]], axis=-1) for name, own in vars(self).items()}
        return type(self)(**joined)


def load_vector_of(point: np.ndarray | complex, force: np.ndarray | complex) -> Array:
    """The load vector (moment about the seat, x force, y force) of a force that acts at a point."""
    return np.array([(point.conjugate() * force).imag, force.real, force.imag])


class _ContactPoints(NamedTuple):
    """The points that may touch another leaf's face, in one shape."""

    point: Points
    """From the seat."""
    offset: Points
    """From the other leaf's node: the real part along that leaf, and the imaginary part square to it."""
    tangent: Points
    """The other leaf's unit tangent at that node."""


def _half_leaves_above(grid: Grid) -> Indices:
    """For each node, the nearest half leaf above it that reaches as far; -1 where there is none."""
    half_count, node_count = grid.present.shape
    own = np.where(grid.present, np.arange(half_count)[:, None], -1).reshape(len(grid.pack.sides), -1, node_count)
    above = np.full_like(own, -1)
    above[:, 1:] = np.maximum.accumulate(own, axis=1)[:, :-1]
    return above.reshape(half_count, node_count)


def _may_touch(grid: Grid, above: Indices, stride: int) -> NDArray[np.bool_]:
    """Mark the nodes at which contact with the leaf above is tested.

    They are every ``stride``-th, all along the shortest leaf, and those at a tip: the leaf's own, the next two
    leaves', or that of the leaf above.
    """
    numbers = np.arange(grid.present.shape[1])
    at_tips = [numbers == np.roll(grid.tips, -below)[:, None] for below in (0, 1, 2)]
    at_tips.append(numbers == grid.tips[above])
    wanted = np.any(at_tips, axis=0) | (numbers % stride == 0) | (numbers <= grid.tips.min())
    return grid.present & wanted & (above >= 0) & (numbers > 0)


class Neighbours:
    """The places where a leaf can touch the nearest leaf above it: every ``stride``-th node, and near tips."""

    def __init__(self, grid: Grid, stride: int = 1) -> None:
        node_count = grid.present.shape[1]
        above = _half_leaves_above(grid)
        lower, node = np.nonzero(_may_touch(grid, above, stride))
        upper = above[lower, node]
        self.lower_nodes = lower * node_count + node
        self.at_tip = node == np.minimum(grid.tips[lower], grid.tips[upper])

        # A point of one leaf meets the face of the other. The point is the lower leaf's, save at an upper leaf's tip.
        is_upper_tip = (node == grid.tips[upper]) & (node < grid.tips[lower])
        point_half = np.where(is_upper_tip, upper, lower)
        face_half = np.where(is_upper_tip, lower, upper)
        point_face = np.where(is_upper_tip, LOWER_FACE, UPPER_FACE)
        other_face = np.where(is_upper_tip, UPPER_FACE, LOWER_FACE)
        self._nodes = np.stack([point_half, face_half]) * node_count + node
        self._upwards = np.where(is_upper_tip, 1.0, -1.0)
        self._point_height = grid.faces[point_face, point_half, node]
        self._face_height = grid.faces[other_face, face_half, node]

        # The face's slope against its own centre line, over the element inboard of the node.
        self._element = face_half, node - 1
        self._sign = grid.signs[face_half, 0]
        rise = self._face_height - grid.faces[other_face, face_half, node - 1]
        self._face_slope = self._sign * rise / grid.lengths[self._element]
        # A line load that spreads through two leaves flattens them by about 1/(E·b) a newton.
        self._softness = np.full(len(node), 1 / (grid.elastic_modulus * grid.pack.main.width))

    def _contact_points(self, state: DeformedState) -> _ContactPoints:
        """Locate each point against the other leaf's node."""
        centres = state.points.ravel()[self._nodes]
        tangents = np.exp(1j * state.headings.ravel()[self._nodes])
        point = centres[0] + 1j * self._point_height * tangents[0]
        return _ContactPoints(point, (point - centres[1]) * tangents[1].conjugate(), tangents[1])

    def slips(self, state: DeformedState) -> Array:
        """How far each point lies along the other leaf from that leaf's node."""
        return np.asarray(self._contact_points(state).offset.real, dtype=float)

    def restraints(self, state: DeformedState) -> Restraints:
        """The rows for contact between leaves. The gaps are exact to second order in the slip."""
        point, offset, tangent = self._contact_points(state)
        slip = offset.real
        centre_curvature = self._sign * state.turning[1][self._element]
        face_curvature = centre_curvature / (1 - centre_curvature * self._face_height)

        # The face's height and normal where the point has slipped to, in the frame of the face's node.
        face = self._face_height + slip * (self._face_slope + face_curvature * slip / 2)
        normal = 1j - (self._face_slope + face_curvature * slip)
        normal_length = np.abs(normal)
        load_vector = load_vector_of(point, self._upwards * normal * tangent / normal_length)
        return Restraints(
            nodes=self._nodes,
            load_vectors=np.stack([load_vector, -load_vector], axis=1),
            gaps=self._upwards * (offset.imag - face) / normal_length,
            softness=self._softness,
            pushes_only=np.ones(len(slip), dtype=bool),
        )
