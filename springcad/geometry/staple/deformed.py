"""A plate's outline under load. Every point keeps its place in its cross-section, and the eyes stay rigid."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array, Points, xy
from springcad.calc.outline import Outline
from springcad.calc.staple.mechanics.beam import DeformedBeam
from springcad.calc.staple.mechanics.spring import StapleMechanics
from springcad.calc.staple.shape import PlateEdge
from springcad.geometry.arcs import fitted_arcs
from springcad.geometry.prisms import PRISM_TOLERANCE

_ARC_TOLERANCE = PRISM_TOLERANCE / 4
"""How far a fitted arc may lie from the bent edge, in mm. Our own choice: well within what a prism is allowed."""
_SAMPLES = 33
"""The points taken along each line or arc of the free edge. It is odd, as a chain for fitting arcs must be."""


def _displaced(mechanics: StapleMechanics, state: DeformedBeam, points: Points, is_eye: Array | bool = False) -> Points:
    """Move points of the free half plate to where they lie under load.

    Where points of the free half go, from the eye's centre. Each follows the sections on either side of it.
    """
    sections, shape = mechanics.sections, mechanics.shape
    starts = np.array([fillet.start for fillet in mechanics.plate.fillets])
    stations = np.append(shape.coordinates(starts)[0].max(), sections.station)
    free, moved = np.append(0, sections.centre), np.append(0, state.centre)
    rotation = np.append(state.rotation[0], state.rotation)
    place = np.where(is_eye, 0, np.interp(shape.coordinates(points)[0], stations, np.arange(len(stations))))
    before = np.minimum(place.astype(int), len(stations) - 2)
    share = place - before
    turn = (1 - share) * rotation[before] + share * rotation[before + 1]
    # Turning by the mean rotation between a section and the point follows the bent centre line, not its tangent.
    first, second = (
        moved[at] + (points - free[at]) * np.exp(0.5j * (rotation[at] + turn)) for at in (before, before + 1)
    )
    return (1 - share) * first + share * second


def _deformed_edge(mechanics: StapleMechanics, state: DeformedBeam, edge: PlateEdge) -> PlateEdge:
    """Fit lines and arcs to one edge of the half plate under load."""
    rows = _displaced(mechanics, state, edge.sampled(_SAMPLES)[0])
    starts, bulges = zip(*(arc for row in rows for arc in fitted_arcs(row, _ARC_TOLERANCE)), strict=True)
    vertices = np.append(starts, rows[-1, -1])
    # The last arc goes on into its mirror image, so it must end level.
    level = -np.tan(np.angle(vertices[-1] - vertices[-2]) / 2)
    return PlateEdge(vertices, np.append(bulges[:-1], level))


def outline_at(mechanics: StapleMechanics, load: float) -> Outline:
    """The plate's outline at a load, in the spring's frame, in lines and arcs."""
    plate = mechanics.plate
    if load == 0:
        return plate.outline
    state = mechanics.state(load)
    outer, inner = (_deformed_edge(mechanics, state, edge) for edge in (plate.outer, plate.inner))
    return plate.bored(outer, inner, 2 * state.centre[-1].real)


class _HalfOutline(NamedTuple):
    """Points round the free half of a plate."""

    points: Points
    is_eye: Array
    """Which of them lie on the eye, and so move rigidly."""


@lru_cache(maxsize=8)
def _corners(mechanics: StapleMechanics) -> _HalfOutline:
    """Sample the outline of the free half, closely enough for a polygon at any load."""
    plate = mechanics.plate
    eye = PlateEdge.of([plate.outer.vertices[0], plate.inner.vertices[0]], [plate.eye_bulge])
    runs = []
    for edge in (plate.outer, eye, plate.inner):
        free = edge.sampled(_SAMPLES)[0]
        moved = _displaced(mechanics, mechanics.full_state, free, edge is eye)
        sagittas = np.abs(np.diff([free, moved], 2)).max(axis=(0, 2)) / 8
        counts = np.ceil((_SAMPLES - 1) * np.sqrt(sagittas / (PRISM_TOLERANCE / 2))).astype(int) + 2
        rows = [edge.sampled(count)[0][index, :-1] for index, count in enumerate(counts)]
        runs.append(np.append(np.concatenate(rows), edge.vertices[-1]))
    outer, ring, inner = runs[0][::-1], runs[1][1:-1], runs[2]
    is_eye = np.repeat([False, True, False], [len(outer), len(ring), len(inner)])
    return _HalfOutline(np.concatenate([outer, ring, inner]), is_eye)


def polygon_at(mechanics: StapleMechanics, load: float) -> Array:
    """The plate's outer contour as a polygon whose corners are the same material points at every load."""
    state = mechanics.state(load)
    half = _displaced(mechanics, state, *_corners(mechanics))
    whole = np.concatenate([half, 2 * state.centre[-1].real - half[-2:0:-1].conj()])
    return xy(whole - mechanics.shape.span / 2)
