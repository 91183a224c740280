"""Frictionless contact between the leaves, and with the cams on the chassis."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.shape.leaf import SIGNS
from springcad.calc.leaf.shape.pack import Cam, Pack
from springcad.calc.numerics import Indices, points_of, xy
from springcad.verify.deck import Deck, line
from springcad.verify.leaf.strip import LOWER, UPPER, Strip, neighbours
from springcad.verify.mesh import QUADRANGLE, Mesh

_CAM_ELEMENTS = 8
"""The elements along the face of a cam. Our own choice."""
_ITERATIONS = 150
"""The most iterations that CalculiX may spend on the contact in one increment. Our own choice."""

Pair = tuple[Indices, Indices]
"""The nodes of the face that presses, and of the face that it slides on."""


class CamMesh(NamedTuple):
    """The mesh of a cam's rim."""

    mesh: Mesh
    face: Indices
    """The nodes of the face that the leaf bears on."""


def cam_mesh(cam: Cam, bearings: Sequence[complex], margin: float, half_width: float) -> CamMesh:
    """Mesh a rim of the cam that covers its ``bearings`` and ``margin`` beyond them."""
    angles = np.angle(1j * (np.asarray(bearings) - cam.centre))
    spare = min(margin / cam.radius, 0.5)
    turns = np.linspace(angles.min() - spare, angles.max() + spare, 2 * _CAM_ELEMENTS + 1)
    radii = cam.radius - min(margin, cam.radius) * np.array([0, 0.25, 0.5])
    grid = (cam.centre - 1j * np.outer(np.exp(1j * turns), radii)).ravel()
    elements = 6 * np.arange(_CAM_ELEMENTS)[:, None] + np.array([0, 6, 8, 2, 3, 7, 5, 1])
    plane = Mesh(np.column_stack([xy(grid), 0 * grid.real]), {QUADRANGLE: elements})
    mesh = plane.swept([-half_width, 0])
    distances = np.abs(points_of(mesh.points[:, :2]) - cam.centre)
    return CamMesh(mesh, np.flatnonzero(np.isclose(distances, cam.radius, rtol=1e-9)))


def leaf_pairs(pack: Pack, strips: Sequence[Strip], numbers: Sequence[Indices]) -> Iterator[Pair]:
    """The faces of the leaves that can touch. The shorter leaf presses."""
    for above, below, side in neighbours(pack):
        lower_face = numbers[above][strips[above].face(LOWER, side)]
        upper_face = numbers[below][strips[below].face(UPPER, side)]
        overhangs = abs(strips[below].sections[side][-1]) > abs(strips[above].sections[side][-1])
        yield (lower_face, upper_face) if overhangs else (upper_face, lower_face)


def _behaviour(stiffness: float) -> list[str]:
    """The cards of a linear penalty contact of that stiffness."""
    return ["*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", line(stiffness)]


def contact_cards(stiffness: float, imbalance: float) -> list[str]:
    """The cards that set a step's contact stiffness, and the force that may be left out of balance.

    ``imbalance`` is a share of the mean force. Nested leaves lie so close that a few barely loaded points come and go
    without end. CalculiX would take that for divergence, so their number may change by the same share.
    """
    return [
        "*CHANGE SURFACE BEHAVIOR, INTERACTION=SLIDING",
        *_behaviour(stiffness),
        "*CONTROLS, PARAMETERS=FIELD",
        f"{imbalance:.3f}, 0.01, , , {imbalance:.3f}",
        "*CONTROLS, PARAMETERS=CONTACT",
        f"{imbalance:.3f}, 0.1, 100, {_ITERATIONS}",
    ]


def add_contact(deck: Deck, pairs: Sequence[Pair], stiffness: float) -> None:
    """Add face-to-face penalty contact. ``stiffness`` is pressure over penetration."""
    deck.card("*SURFACE INTERACTION, NAME=SLIDING", *_behaviour(stiffness))
    for number, (slave, master) in enumerate(pairs, start=1):
        deck.surface(f"SLAVE{number}", slave)
        deck.surface(f"MASTER{number}", master)
        deck.card("*CONTACT PAIR, INTERACTION=SLIDING, TYPE=SURFACE TO SURFACE", f"SLAVE{number}, MASTER{number}")


def overlap(pack: Pack) -> float:
    """How far the loose leaves reach into each other when they are stacked at the seat: the greatest nip."""
    greatest = 0.0
    for *pair, side in neighbours(pack):
        faces = []
        for index, face in zip(pair, (1, 0), strict=True):
            leaf = pack.leaves[index]
            stations = SIGNS[side] * np.linspace(0, leaf.arms[side].length, 400)
            faces.append(leaf.faces_along(stations)[face] + 1j * pack.levels[index])
        above, below = faces
        heights = np.interp(np.abs(below.real), np.abs(above.real), above.imag, right=np.inf)
        greatest = max(greatest, float((below.imag - heights).max()))
    return greatest
