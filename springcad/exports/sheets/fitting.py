"""The sheet of a fitting or an envelope: the sizes at which it meets the spring, drawn from its prisms."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from springcad.calc.numerics import Array, points_of, xy
from springcad.calc.outline import STRAIGHT, Contour
from springcad.calc.results import Design
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.view import View
from springcad.exports.sheets.common import part_sheet, units_of
from springcad.exports.sheets.data_tables import data_notes, data_tables
from springcad.exports.sheets.silhouettes import outline_of, pieces
from springcad.geometry.fittings import Prism
from springcad.geometry.model import Model, Part

_AXES = {"z": (0, 1, 2), "x": (2, 1, 0), "y": (0, 2, 1)}
"""Which of x, y and z a prism's outline runs along, and then its own axis."""
_MOST_CORNERS = 12
"""A contour with more, such as a curved edge, gets its overall sizes only."""
_NOTES = {
    "fitting": (
        "Interface part: it gives the sizes that meet the spring. Its strength is NOT checked.",
        "Choose material, threads, retention and fits to suit the vehicle.",
    ),
    "envelope": ("Space to keep free, not a part to make. Its strength is NOT checked.",),
}
_BORE_NOTE = "Cut each bore as tabled, with a tooth or a flat on the centre line. Its roots may be rounded."


class _RoundContour(NamedTuple):
    """A contour that is a whole circle."""

    centre: Array
    diameter: float


class _ContourArc(NamedTuple):
    """One arc of a contour, which runs anticlockwise between two directions in degrees."""

    centre: Array
    radius: float
    start: float
    end: float


def _circle(contour: Contour) -> _RoundContour | None:
    """The centre and diameter of a contour that is a circle."""
    if len(contour.bulges) == 2 and np.allclose(contour.bulges * contour.bulges[0], 1):
        return _RoundContour(contour.vertices.mean(axis=0), float(np.hypot(*contour.chords[0])))
    return None


def _arcs(contour: Contour) -> Iterator[_ContourArc]:
    """The centre, radius and anticlockwise range in degrees of each arc."""
    for start, chord, bulge in zip(points_of(contour.vertices), points_of(contour.chords), contour.bulges, strict=True):
        if abs(bulge) > STRAIGHT:
            centre = start + chord * (0.5 + 0.25j * (1 / bulge - bulge))
            first, last = np.angle(np.array([start, start + chord]) - centre, deg=True)[:: int(np.sign(bulge))]
            yield _ContourArc(xy(centre), abs(start - centre), first, last)


def _block(prism: Prism, contour: Contour, axes: Sequence[int]) -> Array:
    """The lowest and highest corners of one contour's prism, along two of the part's axes."""
    left, bottom, right, top = contour.bounds
    corners = np.empty((2, 3))
    corners[:, _AXES[prism.axis]] = [(left, bottom, prism.start), (right, top, prism.end)]
    return corners[:, axes]


class _Stations:
    """Points of a view whose distances from its left and bottom ends are dimensioned."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.points: tuple[list[Array], list[Array]] = ([], [])

    def add(self, points: Array, axes: Sequence[int] = (0, 1)) -> None:
        """Add points, to be dimensioned along those of the view's axes."""
        for axis in axes:
            self.points[axis].extend(np.reshape(points, (-1, 2)))

    def add_extremes(self, contour: Contour) -> None:
        """Add a contour's leftmost, lowest, rightmost and highest points."""
        points = contour.points(0.001)
        for axis, extreme in zip((0, 1, 0, 1), contour.bounds, strict=True):
            point = points[np.argmin(np.abs(points[:, axis] - extreme))].copy()
            point[axis] = extreme
            self.add(point, [axis])

    def dimension(self, axis: int) -> None:
        """Dimension the points along one axis: a chain that leaves out its last link, and the overall size."""
        nearest_first = sorted(self.points[axis], key=lambda point: point[1 - axis])
        stations = {round(point[axis], 2): point for point in reversed(nearest_first)}
        ordered = [stations[key] for key in sorted(stations)]
        for start, end in [*pairwise(ordered[:-1]), *([(ordered[0], ordered[-1])] if ordered else [])]:
            (self.view.vertical if axis else self.view.horizontal)(start, end)


def _draw_end_on(view: View, prisms: Sequence[Prism], stations: _Stations, has_data: bool) -> None:
    """Prisms seen along their axis. Round ones get diameters, the others the places of their square edges.

    A shaped bore that ``has_data`` in a table gets only its centre.
    """
    circles: dict[float, list[Array]] = {}
    radii: dict[float, _ContourArc] = {}
    for prism in prisms:
        for contour in prism.outline.contours:
            if found := _circle(contour):
                circles.setdefault(round(found.diameter, 6), []).append(found.centre)
                stations.add(found.centre)
                continue
            if has_data and contour is not prism.outline.outer:
                stations.add(centre := contour.vertices.mean(axis=0))
                view.centre_mark(centre, 2 * np.hypot(*(contour.vertices - centre).T).max())
                continue
            simple = len(contour.bulges) <= _MOST_CORNERS
            stations.add_extremes(contour)
            if simple:
                straight = np.abs(contour.bulges) < STRAIGHT
                for axis in (0, 1):
                    stations.add(contour.vertices[straight & (np.abs(contour.chords[:, axis]) < STRAIGHT)], [axis])
                radii |= {round(arc.radius, 2): arc for arc in _arcs(contour)}
    marks: dict[tuple[float, ...], float] = {}
    for diameter, found_at in sorted(circles.items()):
        centres = np.unique(np.round(found_at, 9), axis=0)
        view.diameter(centres[-1], diameter, prefix=f"{len(centres)}× " if len(centres) > 1 else "")
        marks |= {tuple(centre): diameter for centre in centres}
    for centre, diameter in marks.items():
        view.centre_mark(centre, diameter)
    for arc in radii.values():
        view.radius(*arc)


def _face(prism: Prism) -> shapely.Polygon:
    """A prism's outline as a polygon."""
    outer, *holes = (contour.points(0.01) for contour in prism.outline.contours)
    return shapely.Polygon(outer, holes)


def _draw_side_on(view: View, prisms: Sequence[Prism], axes: Sequence[int], stations: _Stations) -> None:
    """Prisms seen square to their axis: one shadow, with the holes dashed."""
    blocks = [_block(prism, prism.outline.outer, axes) for prism in prisms]
    for piece in pieces(shapely.union_all([shapely.box(*block.ravel()) for block in blocks]).simplify(0)):
        view.outline(outline_of(piece))
    drawn = set()
    for prism, block in zip(prisms, blocks, strict=True):
        along = list(axes).index(_AXES[prism.axis][2])
        stations.add(np.array(np.meshgrid(*block.T)).T, [along])
        for contour in prism.outline.contours:
            corners = _block(prism, contour, axes)
            if (key := tuple(corners.round(6).ravel())) in drawn:
                continue
            drawn.add(key)
            edges = np.repeat(corners[None], 3, axis=0)
            low, high = corners[:, 1 - along]
            edges[:, :, 1 - along] = np.linspace(low, high, 3)[:, None]
            if _circle(contour):
                view.centre_line(*edges[1])
            if contour is not prism.outline.outer:
                view.line(edges[0], "hidden")
                view.line(edges[2], "hidden")
                if any(other.outline.holes and other.end == prism.start for other in prisms):
                    view.line(edges[::2, 0], "hidden")  # the floor of a stepped bore


def _view(view: View, prisms: Sequence[Prism], axes: Sequence[int], has_data: bool) -> View:
    """The fitting along two of its axes, from the side that the third points to."""
    stations = _Stations(view)
    end_on = [prism for prism in prisms if _AXES[prism.axis][2] not in axes]
    for prism in end_on:
        covered = any(other.end > prism.end and _face(other).covers(_face(prism)) for other in end_on)
        view.outline(prism.outline, "hidden" if covered else "visible")
    _draw_end_on(view, end_on, stations, has_data)
    _draw_side_on(view, [prism for prism in prisms if prism not in end_on], axes, stations)
    stations.dimension(0)
    if not view.seen_from:
        stations.dimension(1)
    return view


def fitting_sheet(design: Design, model: Model, part: Part) -> Sheet:
    """The sheet of a fitting: the view along its first prism's axis, and one from the side."""
    prisms = part.prisms
    across, up, depth = _AXES[prisms[0].axis]
    planes = ((View(), (across, up)), (View(seen_from="left"), (depth, up)))
    views = [_view(view, prisms, axes, bool(part.data)) for view, axes in planes]
    units = units_of(design)
    sizes = Table(
        "Sizes", ("Feature", units.name), [(name.capitalize(), units.length(size)) for name, size in part.sizes]
    )
    tables = [*data_tables("Mating form", part.data, units), sizes]
    notes = [*_NOTES[part.role], *([_BORE_NOTE] if part.data else []), *data_notes(part.data)]
    return part_sheet(design, model, part, views=views, tables=tables, notes=notes, document_type="Interface drawing")
