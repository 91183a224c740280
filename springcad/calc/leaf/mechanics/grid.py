"""The leaves' arms as large-deflection beams on one set of stations, in mm, N, MPa and radians.

Arrays have one row for each half leaf: first the front ones from the top of the stack down, then the rear ones.
Node 0 of each is at the clamp's edge. An element past a leaf's tip has no length.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from springcad.calc.leaf.shape.leaf import SIGNS
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Points

Indices = NDArray[np.intp]

# The division into elements is our own choice.
ELEMENTS = 40  # along the longest arm, which the tests hold to 0.2 % in deflection; every tip adds a node
_TAPER_REFINEMENT = 1.5  # of that number, since a taper's stiffness falls sixteenfold
_ROOT_SHARE = 0.1  # of the elements at the least on the shortest leaf, which is the most stressed
_SAME_STATION = 0.01  # mm; a shorter element would only spoil the equations' condition
_NO_LENGTH = 1e-12  # mm; stands for the zero length of an element that pads a row
_HOLE_EFFECT = 2.0  # a hole's compliance over that of the width it removes: 1.8 in a thin plate, 3 in plane stress
_SEARLE_RANGE = 0.05, 2e3, 200  # first, last and number of the values of β, over which F runs from 0 to nearly 1
_SHELL_FACTOR = 2.73  # 3(1 − ν²) at ν = 0.3


def _anticlastic_table() -> Array:
    """Rows of the Searle parameter β = b²κ/t, of the share F(β) of anticlastic curvature that κ prevents, and of F′.

    F = 1 − (2/x)·(cosh x − cos x)/(sinh x + sin x) with x⁴ = 3(1 − ν²)β², as for a cylindrical shell with free
    edges. It is under 0.02 for common leaves and tends to 1 for a thin, wide plate.
    """
    beta = np.geomspace(*_SEARLE_RANGE)
    x = (_SHELL_FACTOR * beta**2) ** 0.25
    held = 1 - 2 / x * (np.cosh(x) - np.cos(x)) / (np.sinh(x) + np.sin(x))
    beta, held = np.r_[-beta[::-1], beta], np.r_[held[::-1], held]
    return np.array([beta, held, np.gradient(held, beta)])


_ANTICLASTIC = _anticlastic_table()


def _stations(pack: Pack, side: int, elements: int) -> Array:
    """Distances from the centre bolt, with a node at every leaf's tip."""
    root, sign = pack.clamp_length / 2, SIGNS[side]
    marks = np.sort([root, *(sign * at for leaf in pack.leaves for at in leaf.breaks if sign * at > root)])
    marks = marks[np.r_[True, np.diff(marks) > _SAME_STATION]]
    if any(leaf.arms[side].end == "tapered" for leaf in pack.leaves):
        elements = int(_TAPER_REFINEMENT * elements)
    counts = np.maximum(np.rint(elements * np.diff(marks) / (marks[-1] - root)), 1).astype(int)
    counts[0] = max(counts[0], int(_ROOT_SHARE * elements))
    pieces = [np.linspace(*ends, count + 1)[1:] for ends, count in zip(pairwise(marks), counts, strict=True)]
    return np.concatenate([[root], *pieces])


def _root_effects(pack: Pack, distances: Array, poisson_ratio: float) -> Array:
    """What the clamp and the hole do to each element's flexibility, as a factor.

    The clamp prevents anticlastic curvature, so that the leaf leaves it as a plate, stiffer by 1/(1 - ν²). With
    the section taken as a parabola across the width b, plate theory lets that fade as exp(-x/(b·√((1 - ν)/6))).
    """
    width, radius = pack.main.width, pack.hole_diameter / 2
    lengths = np.maximum(np.diff(distances), _NO_LENGTH)
    inside = np.minimum(distances, radius)
    hole_area = inside * np.sqrt((radius - inside) * (radius + inside)) + radius**2 * np.arcsin(inside / (radius or 1))
    factor = 1 + _HOLE_EFFECT * np.diff(hole_area) / (width * lengths)
    if pack.clamp_length > 0:
        fade = width * sqrt((1 - poisson_ratio) / 6)
        factor *= 1 + poisson_ratio**2 * fade * np.diff(np.exp((distances[:, :1] - distances) / fade)) / lengths
    return factor


@dataclass(frozen=True, eq=False)
class Grid:
    """What does not change with the load."""

    pack: Pack
    elastic_modulus: float
    poisson_ratio: float
    elements: int = ELEMENTS

    @cached_property
    def leaf_of(self) -> Indices:
        return np.tile(self.pack.stack, len(self.pack.sides))

    @cached_property
    def signs(self) -> Array:
        """A column: -1 for a front half leaf and 1 for a rear one."""
        return np.repeat(2.0 * np.array(self.pack.sides) - 1, len(self.pack.leaves))[:, None]

    def half_leaf(self, leaf: int, side: int) -> int:
        return side * len(self.pack.leaves) + self.pack.stack.index(leaf)

    @cached_property
    def distances(self) -> Array:
        rows = [_stations(self.pack, side, self.elements) for side in self.pack.sides]
        padded = [np.r_[row, np.full(max(map(len, rows)) - len(row), row[-1])] for row in rows]
        return np.repeat(padded, len(self.pack.leaves), axis=0)

    @cached_property
    def tips(self) -> Indices:
        """The last node of each half leaf."""
        lengths = [self.pack.leaves[leaf].arms[side].length for side in self.pack.sides for leaf in self.pack.stack]
        return np.abs(self.distances - np.array(lengths)[:, None]).argmin(axis=1)

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        return np.arange(self.distances.shape[1]) <= self.tips[:, None]

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.distances) * self.present[:, 1:]

    @cached_property
    def _sections(self) -> Array:
        """Upper face, lower face, and the widths for area and for bending, at the nodes and half way between them."""
        doubled = np.repeat(self.distances, 2, axis=1)
        stations = self.signs * (doubled[:, 1:] + doubled[:, :-1]) / 2
        leaves = [self.pack.leaves[leaf] for leaf in self.leaf_of]
        rows = [
            (*leaf.faces_at(row), leaf.area_width_at(row), leaf.bending_width_at(row))
            for leaf, row in zip(leaves, stations, strict=True)
        ]
        return np.array(rows).swapaxes(0, 1)

    @cached_property
    def faces(self) -> Array:
        """Heights of the upper and of the lower face above the centre line, at the nodes."""
        return self._sections[:2, :, ::2].copy()

    @cached_property
    def net_widths(self) -> Array:
        """For area and for bending at the nodes, less what the hole takes where the clamp does not cover it."""
        hole = 2 * np.sqrt(np.maximum(self.pack.hole_diameter**2 / 4 - self.distances**2, 0))
        return self._sections[2:, :, ::2] - hole

    @cached_property
    def flexibility(self) -> Array:
        """1/(EI) of each element."""
        upper, lower, _, width = self._sections[:, :, 1::2]
        effects = _root_effects(self.pack, self.distances, self.poisson_ratio)
        return 12 * effects / (self.elastic_modulus * width * (upper - lower) ** 3)

    @cached_property
    def slenderness(self) -> Array:
        """b²/t of each element."""
        upper, lower, width, _ = self._sections[:, :, 1::2]
        return width**2 / (upper - lower)

    @cached_property
    def roots(self) -> Points:
        return self.signs * self.distances[:, :1] + 1j * np.array(self.pack.levels)[self.leaf_of, None]

    @cached_property
    def free_turning(self) -> Array:
        """How fast each loose element's heading turns on the way to the tip. The flat seat may outreach the clamp."""
        leaves = [self.pack.leaves[leaf] for leaf in self.leaf_of]
        curvatures, flats = np.array([(leaf.curvature, leaf.seat_length / 2) for leaf in leaves]).T[..., None]
        return self.signs * curvatures * (self.distances[:, 1:] + self.distances[:, :-1] > 2 * flats)


class DeformedState:
    """The beams in one shape. Points are measured from the seat, along the chassis's axes.

    ``bending`` is the elastic rate of turn at the inner and the outer end of each element, linear in between.
    A load vector is (moment about the seat, x force, y force). Its work partner is a section's small displacement:
    (turn, x shift, y shift) of the point that lies at the seat.
    """

    def __init__(self, grid: Grid, bending: Array, seat: complex, pitch: float) -> None:
        self.grid, self.bending, self.seat, self.pitch = grid, bending, seat, pitch
        self.turning = bending + grid.free_turning
        inner, outer = self.turning * grid.lengths
        turns = (inner + outer) / 2
        self.headings = pitch + _running(turns)
        # An arc that turns by θ has a chord of 1 − θ²/24 of its length, along its mean heading.
        chords = grid.lengths * (1 - turns**2 / 24) * np.exp(1j * (self.headings[:, :-1] + inner / 3 + outer / 6))
        self.points = grid.roots * np.exp(1j * pitch) + grid.signs * _running(chords)

    @cached_property
    def _levers(self) -> Array:
        return np.array([np.ones(self.points.shape), self.points.imag, -self.points.real])

    def _plate_stiffening(self, rate_share: float) -> Array:
        """A curved leaf stores 1 + F·ν²/(1 − ν²) times a beam's energy. F changes with the curve, too."""
        grid, ratio = self.grid, self.grid.poisson_ratio**2
        beta, change = (grid.slenderness * (ends[0] + ends[1]) / 2 for ends in (self.turning, self.bending))
        held = np.interp(beta, *_ANTICLASTIC[:2]) + rate_share * change * np.interp(beta, *_ANTICLASTIC[::2])
        return 1 + np.maximum(held, -1) * ratio / (1 - ratio)

    @cached_property
    def flexibility(self) -> Array:
        """Of each element: its bending over its moment."""
        return self.grid.flexibility / self._plate_stiffening(0.5)

    @property
    def strain_energy(self) -> float:
        """U = ∫EI·κ²/2 ds, with the elastic curvature κ."""
        inner, outer = self.bending
        stiffness = self._plate_stiffening(0.0) / self.grid.flexibility
        return float(((inner**2 + inner * outer + outer**2) * self.grid.lengths * stiffness).sum() / 6)

    def stresses(self, carried: Array) -> Array:
        """On the upper face, on the lower face, and the greatest shear, at every node: N/A ∓ M/W and 1.5·V/A."""
        grid, (inner, outer) = self.grid, self.moments(carried)
        sagging = grid.signs * np.c_[inner[:, :1], outer]
        force = carried[1] + 1j * carried[2]
        along = grid.signs * np.c_[force[:, :1], force] * np.exp(-1j * self.headings)
        thickness = grid.faces[0] - grid.faces[1]
        area, bent_area = grid.net_widths * thickness
        axial, bending = along.real / area, 6 * sagging / (bent_area * thickness)
        return np.stack([axial - bending, axial + bending, 1.5 * np.abs(along.imag) / area]) * grid.present

    def carried(self, nodes: Indices, load_vectors: Array) -> Array:
        """The load vector that each element carries, from ``load_vectors`` (3 by many) applied at flat node numbers."""
        applied = np.stack([np.bincount(nodes, part, self.points.size) for part in load_vectors])
        return applied.reshape(3, *self.points.shape)[:, :, :0:-1].cumsum(axis=2)[:, :, ::-1]

    def moments(self, carried: Array) -> Array:
        """Anticlockwise, at the inner and the outer end of each element."""
        return np.stack([(carried * levers).sum(axis=0) for levers in (self._levers[..., :-1], self._levers[..., 1:])])

    def displacements(self, bending: Array) -> Array:
        """Of every node (3 by flat node number), to first order in ``bending``."""
        inner, outer = bending * (self.grid.lengths / 6)
        parts = self._levers[..., :-1] * (2 * inner + outer) + self._levers[..., 1:] * (inner + 2 * outer)
        return _running(parts).reshape(3, -1)

    @cached_property
    def compliance(self) -> Array:
        """The displacement of every node under a load vector at or beyond it: 3 by 3 by flat node number."""
        middle, change = (self._levers[..., 1:] + self._levers[..., :-1]) / 2, np.diff(self._levers)
        products = middle[:, None] * middle + change[:, None] * change / 12
        return _running(products * (self.grid.lengths * self.flexibility)).reshape(3, 3, -1)


def _running(steps: np.ndarray) -> np.ndarray:
    """Sums along the last axis, from zero."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1), dtype=steps.dtype)
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums
