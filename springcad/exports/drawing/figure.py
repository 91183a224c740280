"""A view's geometry on paper: scaled, cropped and broken."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from springcad.calc.numerics import Points, points_of, xy
from springcad.exports.drawing.marks import Box, Hatch, Mark, Stroke, circle, line
from springcad.exports.drawing.view import Region, View

BREAK_GAP = 4.0
"""The gap that stands for the length left out of a broken view, in mm of paper."""
OVERSHOOT = 2.5
"""How far a centre line or a break line runs past the part, in mm of paper."""
_CHORD_ERROR = 0.01
"""How far the chords of a clipped arc may lie from it, in mm of paper."""
_FAR = 1e7
"""A distance beyond any part, in mm."""


def _parts(geometry: shapely.Geometry, kind: str) -> list:
    """The pieces of a geometry that are of one kind and not empty."""
    return [part for part in shapely.get_parts(geometry) if part.geom_type == kind and not part.is_empty]


def _corners(geometry: shapely.Geometry) -> Points:
    """A geometry's points, as x + iy."""
    return points_of(shapely.get_coordinates(geometry))


def _zigzag(x: float, bottom: float, top: float) -> Stroke:
    """The break line at ``x``."""
    middle, rise = complex(x, (bottom + top) / 2), min(1.5, (top - bottom) / 4)
    kink = middle + rise * np.array([-1j, 0.8 - 0.4j, -0.8 + 0.4j, 1j])
    return line("THIN", complex(x, bottom - OVERSHOOT), *kink, complex(x, top + OVERSHOOT))


class MaterialPiece(NamedTuple):
    """One piece of material on paper."""

    polygon: shapely.Polygon
    hatch: float | None
    """The angle of its section lines, if it has any."""


class Figure:
    """One view at one scale."""

    def __init__(self, view: View, scale: float) -> None:
        self.view = view
        self.scale = scale
        self._cuts = np.array(sorted(cut for cut in view.breaks if (cut[1] - cut[0]) * scale > BREAK_GAP)).reshape(
            -1, 2
        )

    def on_paper(self, points: ArrayLike) -> Points:
        """Where points of the part come to lie."""
        spots = np.asarray(points, dtype=complex)
        shift = np.zeros(spots.shape)
        for start, end in self._cuts:
            shift += np.clip((spots.real - start) / (end - start), 0, 1) * ((end - start) * self.scale - BREAK_GAP)
        return spots * self.scale - shift

    def point(self, point: complex) -> complex:
        """Where one point of the part comes to lie."""
        return complex(self.on_paper(point))

    @cached_property
    def _window(self) -> shapely.Geometry | None:
        """What is shown of the part, if not all."""
        window = None
        if len(self._cuts):
            edges = np.concatenate([[-_FAR], self._cuts.ravel(), [_FAR]])
            window = shapely.multipolygons(shapely.box(edges[::2], -_FAR, edges[1::2], _FAR))
        if self.view.crop:
            disc = shapely.Point(self.view.crop[0]).buffer(self.view.crop[1], quad_segs=32)
            window = disc if window is None else window & disc
        return window

    def shown(self, points: Points) -> np.ndarray:
        """Which of these points are in the view; all of them if none is."""
        everything = np.ones(len(points), dtype=bool)
        inside = everything if self._window is None else shapely.intersects_xy(self._window, points.real, points.imag)
        return inside if inside.any() else everything

    def _flat(self, stroke: Stroke) -> np.ndarray:
        """A stroke's points with its arcs cut into chords, in the part's coordinates."""
        return xy(stroke.flattened(_CHORD_ERROR / self.scale))

    def _clipped(self, stroke: Stroke) -> list[Stroke]:
        """The pieces of a stroke that the view shows, on paper."""
        if self._window is not None and not self._window.covers(path := shapely.LineString(self._flat(stroke))):
            pieces = _parts(shapely.line_merge(shapely.multilinestrings(self._inside(path))), "LineString")
            return [Stroke(self.on_paper(_corners(piece)), stroke.layer) for piece in pieces]
        return [Stroke(self.on_paper(stroke.points), stroke.layer, stroke.closed, stroke.bulges)]

    def _inside(self, path: shapely.LineString) -> list:
        """The pieces of a path within the window, or one empty line."""
        return _parts(path & self._window, "LineString") or [shapely.LineString()]

    def _area(self, region: Region) -> shapely.Geometry:
        """A region as a valid polygon, in the part's coordinates."""
        outer, *holes = (self._flat(ring) for ring in region.rings)
        return shapely.make_valid(shapely.Polygon(outer, holes), method="structure", keep_collapsed=False)

    @cached_property
    def _areas(self) -> list[shapely.Geometry]:
        """Each region of the view as a polygon."""
        return [self._area(region) for region in self.view.regions]

    @cached_property
    def material(self) -> list[MaterialPiece]:
        """Each piece of material on paper, with the angle of its hatching."""
        return [
            MaterialPiece(shapely.transform(piece, lambda at: xy(self.on_paper(points_of(at)))), region.hatch)
            for region, area in zip(self.view.regions, self._areas, strict=True)
            for piece in _parts(area if self._window is None else area & self._window, "Polygon")
        ]

    @cached_property
    def strokes(self) -> list[Stroke]:
        """The lines of the part that the view shows, on paper."""
        return [piece for stroke in self.view.strokes for piece in self._clipped(stroke)]

    @cached_property
    def box(self) -> Box:
        """The box round the part's lines alone."""
        return Box.around(np.concatenate([stroke.flattened(0.1) for stroke in self.strokes]))

    def _centre_lines(self) -> list[Stroke]:
        """The centre lines that the view shows, each a little past its ends."""
        lines = []
        for ends in self.view.centre_lines:
            path = shapely.LineString(xy(ends))
            if self._window is not None:
                path &= self._window
            if path.length:
                start, end = self.on_paper(_corners(path)[[0, -1]])
                beyond = OVERSHOOT * (end - start) / abs(end - start)
                lines.append(line("CENTRE", start - beyond, end + beyond))
        return lines

    def _break_lines(self) -> list[Stroke]:
        """A break line on each side of every break."""
        corners = np.concatenate([stroke.points for stroke in self.strokes])
        lines = []
        for x in self.on_paper(self._cuts.ravel()).real:
            heights = corners.imag[np.abs(corners.real - x) < 1e-6]
            if len(heights):
                lines.append(_zigzag(x, heights.min(), heights.max()))
        return lines

    def _crop_lines(self) -> list[Stroke]:
        """The rim of a detail: where it cuts material, or all of it if there is none."""
        if not self.view.crop:
            return []
        rim = circle("THIN", complex(points_of(self.view.crop[0])), self.view.crop[1])
        if not self._areas:
            return [Stroke(self.on_paper(rim.points), "THIN", True, rim.bulges)]
        cut = shapely.LineString(self._flat(rim)) & shapely.union_all(self._areas)
        return [Stroke(self.on_paper(_corners(piece)), "THIN") for piece in _parts(cut, "LineString")]

    def marks(self) -> list[Mark]:
        """Everything that the view draws before its annotations."""
        hatches = [
            Hatch(tuple(_corners(ring) for ring in shapely.get_rings(piece)), angle)
            for piece, angle in self.material
            if angle is not None
        ]
        return [*hatches, *self.strokes, *self._centre_lines(), *self._break_lines(), *self._crop_lines()]
