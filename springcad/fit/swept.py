"""The swept envelope as a solid for the packaging engineer. It holds the whole motion, in planes and cylinders."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import ceil, floor, isclose

import cadquery as cq
import numpy as np
import shapely
from OCP.Standard import Standard_Failure

from springcad.calc.numerics import points_of
from springcad.calc.outline import Contour, Outline
from springcad.fit.motion import Mechanism, tracks
from springcad.fit.sweep import SWEEP_ERROR, Layer, layers, polygons
from springcad.fit.tracks import Track
from springcad.geometry.arcs import contour_of, fitted_arcs
from springcad.geometry.placement import spring_frame
from springcad.geometry.solids import extrude, location

_COARSENESS = 0.1
"""Outlines are grown by this, in mm, and then fitted with arcs to within it. Heights are rounded outwards to it."""
_LEAST_STAIRS = 4
"""A run of this many thin prisms or more is stretched to one range of z. Our own choice."""
_LEAST_HOLE = 25.0
"""A hole of less area, in mm², is no room for anything."""


def _without_stairs(motion: list[Track]) -> list[Track]:
    """Stretch each run of thin prisms, as on a bar's head or a bolt across z, to the range of the whole run."""
    thin = defaultdict(set)
    for track in motion:
        if track.z_max - track.z_min < np.ptp(track.points[0], axis=0).min():
            thin[track.part].add((track.z_min, track.z_max))
    ranges: dict[tuple[str, float, float], tuple[float, float]] = {}
    for part, steps in thin.items():
        runs: list[list[tuple[float, float]]] = []
        for step in sorted(steps):
            if not runs or step[0] > max(high for _, high in runs[-1]) + 1e-6:
                runs.append([])
            runs[-1].append(step)
        for run in (run for run in runs if len(run) >= _LEAST_STAIRS):
            ranges |= {(part, *step): (run[0][0], max(high for _, high in run)) for step in run}
    stretched = []
    for track in motion:
        low, high = ranges.get((track.part, track.z_min, track.z_max), (track.z_min, track.z_max))
        low, high = floor((low - SWEEP_ERROR) / _COARSENESS), ceil((high + SWEEP_ERROR) / _COARSENESS)
        stretched.append(replace(track, z_min=low * _COARSENESS, z_max=high * _COARSENESS, slice=None))
    return stretched


def _arcs(ring: shapely.LinearRing) -> Contour:
    """Fit lines and arcs to a ring."""
    corners = points_of(shapely.get_coordinates(ring.simplify(0.1 * _COARSENESS)))
    chain = np.insert(corners, np.arange(1, len(corners)), (corners[:-1] + corners[1:]) / 2)
    half = len(corners) // 2 * 2
    # In two halves, as no arc joins a point to itself.
    arcs = [arc for part in (chain[: half + 1], chain[half:]) for arc in fitted_arcs(part, 0.7 * _COARSENESS)]
    return contour_of(arcs)


def _region(outline: Outline) -> shapely.Polygon:
    """Convert an outline to a polygon."""
    outer, *holes = (contour.points(0.002) for contour in outline.contours)
    return shapely.Polygon(outer, holes)


def _straight(region: shapely.Polygon) -> Outline:
    """Convert a polygon to an outline of straight lines."""
    outer, *holes = (Contour.polygon(ring.coords[:-1]) for ring in shapely.get_rings(region.simplify(0.01)))
    return Outline(outer, tuple(holes))


def _outline(grown: shapely.Polygon) -> Outline:
    """Outline a grown region in lines and arcs, or in lines alone if arcs would give back more than it was grown by."""
    outer, *holes = map(_arcs, shapely.get_rings(grown))
    outline = Outline(outer, tuple(holes))
    fitted = _region(outline)
    return outline if fitted.is_valid and fitted.covers(grown.buffer(-0.9 * _COARSENESS)) else _straight(grown)


def _grown(exact: list[Layer]) -> list[Layer]:
    """Grow the layers by the sweep's error and the coarseness, join those of one range of z, and fill small holes."""
    groups = defaultdict(list)
    for layer in exact:
        groups[layer.z_min, layer.z_max].append(layer.region)
    grown = []
    for heights, regions in groups.items():
        wider = shapely.buffer(regions, SWEEP_ERROR + _COARSENESS, join_style="mitre", mitre_limit=1.5)
        for piece in polygons(shapely.union_all(wider)):
            holes = [hole for hole in piece.interiors if shapely.Polygon(hole).area > _LEAST_HOLE]
            grown.append(Layer(shapely.Polygon(piece.exterior, holes), *heights))
    return grown


def _stacked(overlapping: list[Layer]) -> list[Layer]:
    """Cut layers that overlap into layers that do not, and that fill the same room."""
    levels = sorted({height for layer in overlapping for height in (layer.z_min, layer.z_max)})
    return [
        Layer(piece, low, high)
        for low, high in pairwise(levels)
        for piece in polygons(shapely.union_all([x.region for x in overlapping if x.z_min <= low and high <= x.z_max]))
    ]


def _fused(grown: list[Layer], outline_of: Callable[[shapely.Polygon], Outline]) -> list[cq.Solid] | None:
    """Fuse the layers into solids. None if OCCT gets the union wrong."""
    outlines = [(outline_of(layer.region), layer.z_min, layer.z_max) for layer in grown]
    stack = _stacked([Layer(_region(outline), low, high) for outline, low, high in outlines])
    volume = sum(layer.region.area * (layer.z_max - layer.z_min) for layer in stack)
    try:
        first, *others = (extrude(*prism) for prism in outlines)
        union = first.fuse(*others).clean() if others else first
    except (ValueError, Standard_Failure):
        return None
    return union.Solids() if union.isValid() and isclose(union.Volume(), volume, rel_tol=3e-4) else None


def swept_solids(mechanism: Mechanism) -> Iterator[cq.Shape]:
    """Make the swept envelope in the vehicle's frame, in one form after another.

    They go from the neatest to the surest: fused with arcs, fused with planes, and stacked.
    """
    grown = _grown(layers(_without_stairs(tracks(mechanism))))

    def placed(solids: list[cq.Solid]) -> cq.Shape:
        """Join solids into one shape, and move it into the vehicle's frame."""
        whole = solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)
        return whole.moved(location(spring_frame(mechanism.placement)))

    yield from map(placed, filter(None, (_fused(grown, outline_of) for outline_of in (_outline, _straight))))
    yield placed([extrude(_straight(layer.region), layer.z_min, layer.z_max) for layer in _stacked(grown)])
