"""The leaves' arms as large-deflection beams on one set of stations, in mm, N, MPa and radians.

Each arm is an inextensible Euler-Bernoulli beam, which is Euler's elastica. It is discretised by the flexibility
(force) method: the unknown is the elastic curvature, which is linear along each element. Integrating it from the
clamp gives the heading and then the position, with no assumption of small angles. Displacements under a change of
load follow from the unit-load theorem, δ = ∫m·M/(EI) ds, on the deformed shape.

Arrays have one row for each half leaf: first the front ones from the top of the stack down, then the rear ones.
Node 0 of each is at the clamp's edge. An element past a leaf's tip has no length. A *flat node number* counts the
nodes row after row.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from springcad.calc.leaf.shape.hole import width_lost_at_clamp
from springcad.calc.leaf.shape.leaf import SIGNS
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Indices, Points

UPPER_FACE = 0
"""The index of a leaf's upper face, in ``Grid.faces`` and in an array of stresses."""

LOWER_FACE = 1
"""The index of a leaf's lower face, in ``Grid.faces`` and in an array of stresses."""

ELEMENTS = 40
"""Elements along the longest arm; every leaf's tip adds a node. The tests hold this to 0.2 % in deflection."""

_TAPER_REFINEMENT = 1.5
"""Times as many elements where a tip is tapered, since a taper's stiffness falls sixteenfold. Our own choice."""

_SHORTEST_LEAF_SHARE = 0.1
"""The least share of the elements that lies on the shortest leaf, which is the most stressed. Our own choice."""

_SAME_STATION = 0.01
"""Stations closer than this, in mm, share a node. A shorter element would only spoil the equations' condition."""

_NO_LENGTH = 1e-12
"""The length, in mm, that stands for zero in an element that pads a row, so that one can divide by it."""

_HOLE_EFFECT = 2.0
"""A hole's compliance over that of the width that it removes. Our own choice, between the 1.8 of a thin plate and
the 3 of plane stress."""

_LEAST_SEARLE_PARAMETER = 0.05
"""Where the table of anticlastic curvature starts. Below this β, none of that curvature is prevented."""

_GREATEST_SEARLE_PARAMETER = 2e3
"""Where the table of anticlastic curvature ends. At this β, nearly all of that curvature is prevented."""

_SEARLE_TABLE_ROWS = 200
"""Values of β in that table, in geometric progression. Our own choice, for linear interpolation."""

_SHELL_FACTOR = 2.73
"""The 3(1 − ν²) of the theory of cylindrical shells, at ν = 0.3."""


class _AnticlasticTable(NamedTuple):
    """How far a leaf's curvature κ prevents it from curling across its width."""

    searle_parameter: Array
    """β = b²κ/t."""
    prevented: Array
    """F(β), the share of the anticlastic curvature that is prevented."""
    slope: Array
    """dF/dβ."""


class _ElementSections(NamedTuple):
    """The cross-sections of every half leaf, at one set of places along it."""

    upper_face: Array
    lower_face: Array
    area_width: Array
    bending_width: Array


def _anticlastic_table() -> _AnticlasticTable:
    """Tabulate the share F(β) of anticlastic curvature that is prevented, for curvatures of both signs.

    F = 1 − (2/x)·(cosh x − cos x)/(sinh x + sin x) with x⁴ = 3(1 − ν²)β², as for a cylindrical shell with free
    edges. It is under 0.02 for common leaves and tends to 1 for a thin, wide plate.
    """
    beta = np.geomspace(_LEAST_SEARLE_PARAMETER, _GREATEST_SEARLE_PARAMETER, _SEARLE_TABLE_ROWS)
    x = (_SHELL_FACTOR * beta**2) ** 0.25
    prevented = 1 - 2 / x * (np.cosh(x) - np.cos(x)) / (np.sinh(x) + np.sin(x))
    beta = np.r_[-beta[::-1], beta]
    prevented = np.r_[prevented[::-1], prevented]
    return _AnticlasticTable(beta, prevented, np.gradient(prevented, beta))


_ANTICLASTIC = _anticlastic_table()
"""The table of anticlastic curvature, which is made once."""


def _stations(pack: Pack, side: int, elements: int) -> Array:
    """Place the nodes of one side, as distances from the centre bolt, with one at every leaf's tip."""
    clamp_edge = pack.clamp_length / 2
    sign = SIGNS[side]
    breaks = [sign * station for leaf in pack.leaves for station in leaf.breaks]
    marks = np.sort([clamp_edge, *(distance for distance in breaks if distance > clamp_edge)])
    marks = marks[np.r_[True, np.diff(marks) > _SAME_STATION]]

    # Share the elements among the stretches between the marks, in proportion to their lengths.
    if any(leaf.arms[side].end == "tapered" for leaf in pack.leaves):
        elements = int(_TAPER_REFINEMENT * elements)
    counts = np.maximum(np.rint(elements * np.diff(marks) / (marks[-1] - clamp_edge)), 1).astype(int)
    counts[0] = max(counts[0], int(_SHORTEST_LEAF_SHARE * elements))
    pieces = [np.linspace(*ends, count + 1)[1:] for ends, count in zip(pairwise(marks), counts, strict=True)]
    return np.concatenate([[clamp_edge], *pieces])


def _clamp_and_hole_factors(pack: Pack, distances: Array, poisson_ratio: float) -> Array:
    """The factor by which the clamp and the centre hole change each element's flexibility.

    The clamp prevents anticlastic curvature, so that the leaf leaves it as a plate, stiffer by 1/(1 - ν²). With
    the section taken as a parabola across the width b, plate theory lets that fade as exp(-x/(b·√((1 - ν)/6))).
    """
    width = pack.main.width
    radius = pack.hole_diameter / 2
    lengths = np.maximum(np.diff(distances), _NO_LENGTH)
    # The hole's area in plan between the bolt and each node: that of a circle between its centre and a chord.
    inside = np.minimum(distances, radius)
    half_chord = np.sqrt((radius - inside) * (radius + inside))
    hole_area = inside * half_chord + radius**2 * np.arcsin(inside / (radius or 1))
    factor = 1 + _HOLE_EFFECT * np.diff(hole_area) / (width * lengths)
    if pack.clamp_length > 0:
        fade_length = width * sqrt((1 - poisson_ratio) / 6)
        plate_action = np.exp((distances[:, :1] - distances) / fade_length)
        factor *= 1 + poisson_ratio**2 * fade_length * np.diff(plate_action) / lengths
    return factor


@dataclass(frozen=True, eq=False)
class Grid:
    """A pack divided into beam elements, with everything about them that does not change with the load."""

    pack: Pack
    elastic_modulus: float
    poisson_ratio: float
    elements: int = ELEMENTS

    @cached_property
    def leaf_of(self) -> Indices:
        """For each half leaf, the index of its leaf in the pack."""
        return np.tile(self.pack.stack, len(self.pack.sides))

    @cached_property
    def signs(self) -> Array:
        """The direction of each half leaf along x, as a column: -1 for a front one and 1 for a rear one."""
        return np.repeat(2.0 * np.array(self.pack.sides) - 1, len(self.pack.leaves))[:, None]

    def half_leaf(self, leaf: int, side: int) -> int:
        """The row of the arrays that holds one side of one leaf."""
        return side * len(self.pack.leaves) + self.pack.stack.index(leaf)

    @cached_property
    def distances(self) -> Array:
        """Each node's distance from the centre bolt. The side with fewer nodes repeats its last."""
        rows = [_stations(self.pack, side, self.elements) for side in self.pack.sides]
        node_count = max(map(len, rows))
        padded = [np.r_[row, np.full(node_count - len(row), row[-1])] for row in rows]
        return np.repeat(padded, len(self.pack.leaves), axis=0)

    @cached_property
    def tips(self) -> Indices:
        """The last node of each half leaf."""
        lengths = [self.pack.leaves[leaf].arms[side].length for side in self.pack.sides for leaf in self.pack.stack]
        return np.abs(self.distances - np.array(lengths)[:, None]).argmin(axis=1)

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        """Whether each node lies on its leaf, and not beyond the tip."""
        return np.arange(self.distances.shape[1]) <= self.tips[:, None]

    @cached_property
    def lengths(self) -> Array:
        """The length of each element, which is zero beyond a leaf's tip."""
        return np.diff(self.distances) * self.present[:, 1:]

    @cached_property
    def _sections(self) -> Array:
        """The fields of ``_ElementSections``, stacked, at each node and each element's middle in turn."""
        doubled = np.repeat(self.distances, 2, axis=1)
        stations = self.signs * (doubled[:, 1:] + doubled[:, :-1]) / 2
        leaves = [self.pack.leaves[leaf] for leaf in self.leaf_of]
        rows = [
            (*leaf.faces_at(row), leaf.area_width_at(row), leaf.bending_width_at(row))
            for leaf, row in zip(leaves, stations, strict=True)
        ]
        return np.array(rows).swapaxes(0, 1)

    @property
    def _middle_sections(self) -> _ElementSections:
        """The cross-section at the middle of each element."""
        return _ElementSections(*self._sections[:, :, 1::2])

    @cached_property
    def faces(self) -> Array:
        """Heights of the upper and of the lower face above the centre line, at the nodes."""
        return self._sections[:2, :, ::2].copy()

    @cached_property
    def net_widths(self) -> Array:
        """The widths for area and for bending at the nodes, less what the hole takes from them."""
        hole = 2 * np.sqrt(np.maximum(self.pack.hole_diameter**2 / 4 - self.distances**2, 0))
        hole[:, 0] = width_lost_at_clamp(self.pack.hole_diameter, self.pack.clamp_length)
        return self._sections[2:, :, ::2] - hole

    @cached_property
    def flexibility(self) -> Array:
        """The bending flexibility 1/(EI) of each element, with the effects of the clamp and the hole."""
        sections = self._middle_sections
        thickness = sections.upper_face - sections.lower_face
        factors = _clamp_and_hole_factors(self.pack, self.distances, self.poisson_ratio)
        return 12 * factors / (self.elastic_modulus * sections.bending_width * thickness**3)

    @cached_property
    def width_squared_over_thickness(self) -> Array:
        """Each element's b²/t, which times its curvature is the Searle parameter."""
        sections = self._middle_sections
        return sections.area_width**2 / (sections.upper_face - sections.lower_face)

    @cached_property
    def roots(self) -> Points:
        """Where each half leaf's centre line leaves the clamp, in the frame of the seat."""
        return self.signs * self.distances[:, :1] + 1j * np.array(self.pack.levels)[self.leaf_of, None]

    @cached_property
    def free_turning(self) -> Array:
        """The curvature that each element is made with, as its rate of turn on the way to the tip.

        It is zero on the flat seat, which may reach beyond the clamp.
        """
        leaves = [self.pack.leaves[leaf] for leaf in self.leaf_of]
        curvatures = np.array([[leaf.curvature] for leaf in leaves])
        seat_lengths = np.array([[leaf.seat_length] for leaf in leaves])
        middles = (self.distances[:, 1:] + self.distances[:, :-1]) / 2
        return np.where(middles > seat_lengths / 2, self.signs * curvatures, 0.0)


class DeformedState:
    """The beams in one shape. Points are measured from the seat, along the chassis's axes.

    ``bending`` is the elastic curvature at the inner and the outer end of each element, linear in between, and
    ``turning`` is that plus the curvature as made. Both are rates of turn on the way to the tip.
    A load vector is (moment about the seat, x force, y force). Its work partner is a section's small displacement:
    (turn, x shift, y shift) of the point that lies at the seat.
    """

    def __init__(self, grid: Grid, bending: Array, seat: complex, pitch: float) -> None:
        self.grid = grid
        self.bending = bending
        self.seat = seat
        self.pitch = pitch
        self.turning = bending + grid.free_turning
        inner, outer = self.turning * grid.lengths
        turns = (inner + outer) / 2
        self.headings = pitch + _cumulative_sum(turns)
        # An arc that turns by θ has a chord of 1 − θ²/24 of its length, along its mean heading.
        mean_headings = self.headings[:, :-1] + inner / 3 + outer / 6
        chords = grid.lengths * (1 - turns**2 / 24) * np.exp(1j * mean_headings)
        self.points = grid.roots * np.exp(1j * pitch) + grid.signs * _cumulative_sum(chords)

    @cached_property
    def _levers(self) -> Array:
        """The factors (1, y, −x) that turn a load vector into its moment about each node."""
        return np.array([np.ones(self.points.shape), self.points.imag, -self.points.real])

    def _plate_stiffening(self, slope_share: float) -> Array:
        """The factor by which plate action stiffens each element.

        A curved leaf stores 1 + F·ν²/(1 − ν²) times a beam's energy, which is the factor at a ``slope_share`` of 0.
        The moment is that energy's derivative, and F changes with the curvature too: that adds ½·Δβ·dF/dβ to F, and
        is the factor at a ``slope_share`` of 0.5.
        """
        table = _ANTICLASTIC
        section_ratio = self.grid.width_squared_over_thickness
        beta = section_ratio * (self.turning[0] + self.turning[1]) / 2
        elastic_beta = section_ratio * (self.bending[0] + self.bending[1]) / 2
        prevented = np.interp(beta, table.searle_parameter, table.prevented)
        prevented += slope_share * elastic_beta * np.interp(beta, table.searle_parameter, table.slope)
        poisson_squared = self.grid.poisson_ratio**2
        return 1 + np.maximum(prevented, -1) * poisson_squared / (1 - poisson_squared)

    @cached_property
    def flexibility(self) -> Array:
        """Each element's elastic curvature over its bending moment, in this shape."""
        return self.grid.flexibility / self._plate_stiffening(slope_share=0.5)

    @property
    def strain_energy(self) -> float:
        """The leaves' strain energy U = ∫EI·κ²/2 ds in N·mm, with the elastic curvature κ."""
        inner, outer = self.bending
        stiffness = self._plate_stiffening(slope_share=0.0) / self.grid.flexibility
        return float(((inner**2 + inner * outer + outer**2) * self.grid.lengths * stiffness).sum() / 6)

    def stresses(self, carried: Array) -> Array:
        """The stresses at every node, from the load vector that each element carries.

        They are stacked: N/A − M/W on the upper face, N/A + M/W on the lower face, and the greatest shear, 1.5·V/A.
        """
        grid = self.grid
        inner, outer = self.moments(carried)
        sagging_moment = grid.signs * np.c_[inner[:, :1], outer]
        force = carried[1] + 1j * carried[2]
        # In the section's own frame, the real part is the axial force N and the imaginary part the shear force V.
        section_force = grid.signs * np.c_[force[:, :1], force] * np.exp(-1j * self.headings)
        thickness = grid.faces[UPPER_FACE] - grid.faces[LOWER_FACE]
        area, bending_area = grid.net_widths * thickness
        axial = section_force.real / area
        bending = 6 * sagging_moment / (bending_area * thickness)
        shear = 1.5 * np.abs(section_force.imag) / area
        return np.stack([axial - bending, axial + bending, shear]) * grid.present

    def carried(self, nodes: Indices, load_vectors: Array) -> Array:
        """The load vector that each element carries: the sum of those applied between it and the tip.

        ``load_vectors`` (3 by many) are applied at the flat node numbers ``nodes``.
        """
        applied = np.stack([np.bincount(nodes, part, self.points.size) for part in load_vectors])
        from_tip = applied.reshape(3, *self.points.shape)[:, :, :0:-1]
        return from_tip.cumsum(axis=2)[:, :, ::-1]

    def moments(self, carried: Array) -> Array:
        """The bending moment, anticlockwise, at the inner and the outer end of each element."""
        inner = (carried * self._levers[..., :-1]).sum(axis=0)
        outer = (carried * self._levers[..., 1:]).sum(axis=0)
        return np.stack([inner, outer])

    def displacements(self, bending: Array) -> Array:
        """The displacement of every node (3 by flat node number), to first order in the curvature ``bending``.

        It is the unit-load integral ∫m·κ ds, which is exact for an m and a κ that are linear along each element.
        """
        inner, outer = bending * (self.grid.lengths / 6)
        parts = self._levers[..., :-1] * (2 * inner + outer) + self._levers[..., 1:] * (inner + 2 * outer)
        return _cumulative_sum(parts).reshape(3, -1)

    @cached_property
    def compliance(self) -> Array:
        """The flexibility matrix ∫m·mᵀ/(EI) ds of each half leaf, from the clamp to each node.

        It is the node's displacement under a unit load vector at or beyond it: 3 by 3 by flat node number.
        """
        middle = (self._levers[..., 1:] + self._levers[..., :-1]) / 2
        change = np.diff(self._levers)
        products = middle[:, None] * middle + change[:, None] * change / 12
        return _cumulative_sum(products * (self.grid.lengths * self.flexibility)).reshape(3, 3, -1)


def _cumulative_sum(steps: np.ndarray) -> np.ndarray:
    """The running sums along the last axis, with a zero put first."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1), dtype=steps.dtype)
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums
