"""The deck of a leaf pack, and what is read from its run."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, degrees
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.mountings import bearing
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.hole import width_lost_at_clamp
from springcad.calc.leaf.shape.leaf import Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Indices, points_of
from springcad.geometry.leaf.solids import loose_leaf
from springcad.verify.calculix import Solver, SolverError
from springcad.verify.deck import Deck
from springcad.verify.leaf.contact import add_contact, cam_mesh, contact_cards, leaf_pairs, overlap
from springcad.verify.leaf.mounting import Supports, X, Y, Z, mount
from springcad.verify.leaf.strip import LOWER, UPPER, Strip, mesh_leaf
from springcad.verify.mesh import Mesh

NO_NIP = 0.01
"""An overlap of the loose leaves below this needs no step of its own, in mm."""
APPROACH = ((0.1, 0.5), (0.3, 0.5), (1.0, 0.1), (1.0, 0.02), (1.0, 0.02))
"""The steps at each load: the contact's stiffness as a share of its full one, and the imbalance allowed.

Soft contact finds its place in few iterations. And CalculiX pairs the faces only once an increment, so the leaves
converge only when a load is repeated.
"""
CONVERGED = 0.002
"""The most that the deflection may change in the last step at a load, as a share of the greatest deflection."""
_SEATING = 0.005
"""How far the seat is lifted to bring a slipper to bear, as a share of the main leaf's length."""


@dataclass(frozen=True)
class Reading:
    """The solver's numbers at one load."""

    deflection: float
    stresses: tuple[float, ...]
    """The peak of each leaf."""
    pitch: float
    """Of the seat, in degrees."""


def _contact_stiffness(mechanics: LeafMechanics, fineness: float) -> float:
    """The penalty stiffness of the contact, in MPa/mm: that of a layer of steel as thick as the main leaf."""
    return fineness * mechanics.steel.elastic_modulus / mechanics.pack.main.thickness


class _PackModel(NamedTuple):
    """A pack's deck before its steps are added."""

    deck: Deck
    supports: Supports
    strips: list[Strip]
    """The mesh of each leaf."""
    numbers: list[Indices]
    """The deck's numbers of the nodes of each leaf, and then of each cam."""


def _model(mechanics: LeafMechanics, fineness: float) -> _PackModel:
    """Mesh the loose leaves and the cams, and add their contact and their supports to a new deck."""
    pack, ends = mechanics.pack, [mechanics.equilibrium(load).state for load in (0.0, mechanics.max_load)]
    solids = [loose_leaf(pack, index) for index in range(len(pack.leaves))]
    strips = [mesh_leaf(pack, index, solid, fineness) for index, solid in enumerate(solids)]
    bearings = [[cam.centre + cam.radius * bearing(state, cam).push for state in ends] for cam in pack.cams]
    margin, half_width = 2 * pack.main.thickness, pack.main.width / 2
    cams = [cam_mesh(cam, own, margin, half_width) for cam, own in zip(pack.cams, bearings, strict=True)]
    mesh, numbers = Mesh.joined([strip.mesh for strip in strips] + [rim for rim, _ in cams])
    deck = Deck("Half of a leaf spring, symmetric about z = 0, under half of its load", mesh, mechanics.steel)
    pairs = list(leaf_pairs(pack, strips, numbers))
    for cam, (_, face), own in zip(pack.cams, cams, numbers[len(strips) :], strict=True):
        deck.fix(own, [X, Y, Z])
        pairs.append((own[face], numbers[cam.leaf][strips[cam.leaf].face(UPPER, cam.side)]))
    add_contact(deck, pairs, _contact_stiffness(mechanics, fineness))
    return _PackModel(deck, mount(deck, mechanics, strips, numbers, solids[0]), strips, numbers)


def _add_steps(
    deck: Deck, mechanics: LeafMechanics, mounting: Supports, loads: Sequence[float], fineness: float
) -> int | None:
    """Add the steps that assemble the pack and then load it.

    Returns the index of the step that leaves the pack assembled and unloaded, or None if it starts so.
    """
    pack, stiffness = mechanics.pack, _contact_stiffness(mechanics, fineness)
    touches = len(pack.leaves) > 1 or pack.cams
    cards = [contact_cards(share * stiffness, imbalance) if touches else [] for share, imbalance in APPROACH]
    # Until its slipper bears, nothing but a level seat keeps the spring from turning about its front eye.
    level = [(mounting.pitch, Z, 0.0)] if pack.slipper and pack.seat_pitches else []
    nipped = overlap(pack) > NO_NIP
    if nipped:
        on_bench = [(mounting.seat, X, 0.0), (mounting.seat, Y, 0.0), (mounting.pitch, Z, 0.0)]
        deck.static(large=True, moves=on_bench, cards=cards[0])
        deck.static(large=True, cards=cards[1])
        deck.static(large=True, moves=[*mounting.pins, *level], release=True, cards=cards[-1])
    if level:
        lift = (mounting.seat, Y, _SEATING * pack.main.length)
        deck.static(large=True, moves=[*mounting.pins, *level, lift], cards=cards[0])
    for before, load in pairwise([0.0, *loads]):
        force = [(node, axis, share * load / 2) for node, axis, share in mounting.unit_load]
        increments = ceil(3 * (load - before) / loads[-1])
        deck.static(force, large=True, increments=increments, moves=mounting.pins, release=True, cards=cards[0])
        for later in cards[1:]:
            deck.static(force, large=True, cards=later)
    return 2 if nipped else None


def _section_stresses(strip: Strip, station: float, points: Array, tensors: Array) -> list[float]:
    """The linearised stress on a section's upper and lower face, in MPa.

    It is that of the straight line through the thickness that has the same force and moment.
    """
    heights = np.linspace(LOWER, UPPER, strip.layers + 1)
    levels = [strip.section(station, height) for height in heights.tolist()]
    rise = (points[levels[-1]] - points[levels[0]]).mean(axis=0)
    normal = np.array([rise[1], -rise[0], 0]) / np.hypot(rise[0], rise[1])
    means = np.array([np.trapezoid(tensors[nodes] @ normal @ normal, dx=1 / (len(nodes) - 1)) for nodes in levels])
    low, high = heights[:-1], heights[1:]
    membrane = np.trapezoid(means, heights) / 2
    bending = np.sum((high - low) * (means[:-1] * (2 * low + high) + means[1:] * (low + 2 * high))) / 4
    return [float(membrane + bending), float(membrane - bending)]


def peak_stress(pack: Pack, leaf: Leaf, strip: Strip, displacements: Array, tensors: Array) -> float:
    """The greatest magnitude of nominal stress on either face, from the results at the strip's nodes.

    A rigid clamp's edge and a line of contact are singular: the stress at a node there grows without end as the mesh is
    refined. The stress that a spring is rated by is the nominal one, the mean across the width on the net section.
    It is linear through the thickness. Equilibrium fixes it, so it converges.
    """
    points, peaks = strip.mesh.points + displacements, []
    lost_to_hole = width_lost_at_clamp(pack.hole_diameter, pack.clamp_length)
    width = leaf.edge.bending_width(leaf.width, leaf.thickness)
    for stations in strip.sections.values():
        stresses = np.array([_section_stresses(strip, station, points, tensors) for station in stations])
        if not pack.clamp_length:
            # The bolt and its hole disturb the first element, but the moment runs straight on from the second.
            middle = (stations[1] + stations[2]) / 2
            inner = np.array(_section_stresses(strip, middle, points, tensors))
            stresses[:2] = inner + np.outer((stations[:2] - middle) / (stations[2] - middle), stresses[2] - inner)
        stresses[0] /= 1 - lost_to_hole / width
        peaks.append(np.abs(stresses).max())
    if not np.isfinite(peaks).all():
        raise SolverError("A leaf's stress could not be read from the solver's results. The design is not verified.")
    return float(max(peaks))


def run_pack(mechanics: LeafMechanics, loads: Sequence[float], solver: Solver, name: str = "contact") -> list[Reading]:
    """Assemble the pack, then load it to each of the rising ``loads``. Deflection counts from the assembled pack."""
    deck, mounting, strips, numbers = _model(mechanics, solver.fineness)
    assembled = _add_steps(deck, mechanics, mounting, loads, solver.fineness)
    states = solver.run(name, deck).states
    travel = (points_of([state.displacement[mounting.loaded, :2] for state in states]) / mounting.direction).real
    travel -= 0.0 if assembled is None else travel[assembled]
    readings = []
    for step in range(-1 - len(APPROACH) * (len(loads) - 1), 0, len(APPROACH)):
        if abs(travel[step] - travel[step - 1]) > CONVERGED * travel[-1]:
            raise SolverError(f"The leaves did not settle in {solver.decks[-1]}. The design is not verified.")
        moved, tensors = states[step].displacement, states[step].tensor
        stresses = [
            peak_stress(mechanics.pack, leaf, strip, moved[own], tensors[own])
            for leaf, strip, own in zip(mechanics.pack.leaves, strips, numbers, strict=False)
        ]
        readings.append(Reading(float(travel[step]), tuple(stresses), degrees(moved[mounting.pitch, Z - 1])))
    return readings
