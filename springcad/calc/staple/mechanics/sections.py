"""Cross-sections of half a plate, measured in mm on its outline from the eye to mid-span."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array, Points
from springcad.calc.staple.shape import Plate, PlateEdge, PlateShape

# Every count and proportion below is our own choice.

_SAMPLES = 25
"""Points on each line or arc of an edge, between which it is taken as straight."""

_COUNTS = {"neck": 10, "curved": 24, "straight": 12, "corner": 12, "eased": 2, "web": 8}
"""Sections along each run of the plate; "eased" is the start of the web. The deflection then converges to 0.3 %."""
_PAST_FILLET = 1.02
"""The first section's station over that of the fillets' starts, which puts it just clear of them."""

_REACH = 0.3
"""A section feels the mean curvature of the edges within this share of its height, by Saint-Venant's principle."""

_LEAST_SQUARENESS = 0.5
"""The least sine of the angle at which a section crosses the centre line. A fillet would take it to zero."""

DEEPEST = 0.9
"""The greatest depth ratio h/(2R) that is used. Winkler's stress is infinite at 1."""


class _TracedEdge(NamedTuple):
    """Points along one edge of the half plate, by rising station."""

    stations: Array
    offsets: Array
    headings: Array

    def heading_at(self, stations: Array) -> Array:
        """The edge's direction at those stations."""
        return np.interp(stations, self.stations, self.headings)


@dataclass(frozen=True, eq=False)
class Sections:
    """The cross-sections of half a plate, from the eye to mid-span.

    ``depth_ratio`` is h/(2R) of the centre line, and ``flare`` is h/r of edges that curve away from each other.
    """

    station: Array
    centre: Points
    heading: Array
    height: Array
    depth_ratio: Array
    flare: Array

    @cached_property
    def steps(self) -> Array:
        """The distances between neighbouring sections."""
        return np.abs(np.diff(self.centre))

    @cached_property
    def lengths(self) -> Array:
        """The length of centre line that each section stands for."""
        return (np.append(self.steps, 0) + np.append(0, self.steps)) / 2

    def lengths_from_bore(self, eye_wall: float) -> Array:
        """The lengths that the sections stand for, with the eye's wall added to the first."""
        return np.append(self.lengths[0] + eye_wall, self.lengths[1:])

    @cached_property
    def position(self) -> Array:
        """Each section's distance from the eye's centre, along the centre line."""
        return np.cumsum(np.append(abs(self.centre[0]), self.steps))


def _stations(plate: Plate, fineness: int) -> Array:
    """Place the sections: close together at the fillets and round the bend, where the stress changes fastest."""
    shape = plate.shape
    blended = max(fillet.station for fillet in plate.fillets)
    starts = shape.coordinates(np.array([fillet.start for fillet in plate.fillets])).stations
    first = max(shape.eye_diameter / 2, _PAST_FILLET * starts.max())
    neck = min(max(blended, first) + shape.tip_height, (max(blended, first) + shape.shelf_end) / 2)
    # The station at which each run ends, in order.
    ends = {"neck": neck}
    if shape.is_curved:
        ends["curved"] = shape.shelf_end
    else:
        ends["straight"] = shape.shelf_end
        ends["corner"] = shape.web_start
    ends["eased"] = shape.web_start + min(shape.height, shape.half_web / 2)
    ends["web"] = shape.web_start + shape.half_web
    numbers = np.cumsum([0, *(_COUNTS[run] for run in ends)])
    return np.interp(np.arange(numbers[-1] * fineness + 1) / fineness, numbers, [first, *ends.values()])


def _traced(shape: PlateShape, edge: PlateEdge) -> _TracedEdge:
    """Sample an edge, from where it lies nearest to the load line."""
    points, headings = edge.sampled(_SAMPLES)
    stations, offsets = shape.coordinates(points.ravel())
    start = int(np.argmin(stations))
    return _TracedEdge(np.maximum.accumulate(stations[start:]), offsets[start:], headings.ravel()[start:])


def measure(plate: Plate, fineness: int = 1) -> Sections:
    """The sections of a plate. ``fineness`` multiplies their number."""
    shape = plate.shape
    station = _stations(plate, fineness)
    edges = [_traced(shape, edge) for edge in (plate.outer, plate.inner)]
    outer, inner = (np.interp(station, edge.stations, edge.offsets) for edge in edges)
    centre = shape.point(station, (outer + inner) / 2)
    heading = sum(edge.heading_at(station) for edge in edges) / 2
    across = np.angle(shape.point(station, outer) - centre)
    height = (outer - inner) * np.maximum(np.sin(across - heading), _LEAST_SQUARENESS)

    reach = _REACH * height
    behind = np.maximum(station - reach, station[0])
    ahead = np.minimum(station + reach, station[-1])
    position = np.cumsum(np.append(0, np.abs(np.diff(centre))))
    length = np.interp(ahead, station, position) - np.interp(behind, station, position)
    outer_turn, inner_turn = ((edge.heading_at(behind) - edge.heading_at(ahead)) * height / length for edge in edges)
    # Where a fillet starts it runs across the sections, and would seem to turn faster than its radius allows.
    outer_turn = np.maximum(outer_turn, -height / plate.fillet_radius)
    depth_ratio = np.clip((outer_turn + inner_turn) / 4, -DEEPEST, DEEPEST)
    return Sections(station, centre, np.asarray(heading), height, depth_ratio, (inner_turn - outer_turn) / 2)
