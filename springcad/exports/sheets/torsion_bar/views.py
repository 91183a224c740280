"""What the part's and the assembly's sheets share. A shaft lies along the sheet's x, from its end A."""

from math import asin, degrees, tan
from typing import NamedTuple

import numpy as np

from springcad.calc.mechanics import TORQUE
from springcad.calc.outline import Contour
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.exports.drawing.diagram import Diagram


def arc_angle(head: Head, distance: float) -> float:
    """The angle that the transition's arc turns through from the waist to that distance from it, in radians."""
    return asin(distance / head.transition_radius)


class _HeadEdge(NamedTuple):
    """A head's edge from the side."""

    corners: np.ndarray
    bulge: float
    """The bulge of the transition's arc, between the last two corners."""


class _ShaftEdge(NamedTuple):
    """A shaft's edge from the side."""

    corners: np.ndarray
    bulges: list[float]
    """The bulge of each segment between them."""


def _end_edge(head: Head) -> _HeadEdge:
    """A head's upper edge from the side, from its end face to the body."""
    tip, chamfer = head.tip_diameter / 2, head.chamfer
    corners = [(0, tip - chamfer), (chamfer, tip), (head.length, tip), (head.reach, head.body.diameter / 2)]
    sweep = arc_angle(head, head.to_waist - head.length) + arc_angle(head, head.reach - head.to_waist)
    return _HeadEdge(np.array(corners), -tan(sweep / 4))


def _upper_edge(shaft: Shaft) -> _ShaftEdge:
    """A shaft's upper edge from the side, from end B to end A."""
    (near, near_arc), (far, far_arc) = map(_end_edge, shaft.heads)
    corners = np.vstack([far * (-1, 1) + (shaft.overall_length, 0), near[::-1]])
    return _ShaftEdge(corners, [0, 0, far_arc, 0, near_arc, 0, 0])


def side_contour(shaft: Shaft) -> Contour:
    """A shaft's outline from the side."""
    corners, bulges = _upper_edge(shaft)
    return Contour(np.vstack([corners, corners[::-1] * (1, -1)]), np.array([*bulges, 0, *bulges[::-1], 0]))


def wall_contours(shaft: Shaft) -> tuple[Contour, Contour]:
    """A tube cut along its axis: the upper wall and the lower."""
    (corners, bulges), bore = _upper_edge(shaft), shaft.section.bore / 2
    upper = Contour(np.vstack([corners, [(0, bore), (shaft.overall_length, bore)]]), np.array([*bulges, 0, 0, 0]))
    return upper, Contour(upper.vertices * (1, -1), -upper.bulges)


def body_break(shaft: Shaft, diameters: float, start: float = 0.0) -> list[tuple[float, float]]:
    """The middle of a long body, to leave out. That many ``diameters`` stay on either side."""
    kept, first = diameters * shaft.section.diameter, start + shaft.end_a.reach
    return [(first + kept, first + shaft.body_length - kept)] if shaft.body_length > 3 * kept else []


def torque_diagram(design: BarDesign, shaft: Shaft, tolerance: float) -> Diagram:
    """The test diagram of one shaft: its own torque against its twist."""
    mechanics = design.mechanics
    per_torque = degrees(shaft.active_length / (design.steel.shear_modulus * shaft.section.polar_moment))
    torques = {
        "Static": mechanics.static_load and mechanics.torque(mechanics.static_load),
        "Test": mechanics.max_torque,
    }
    return Diagram(
        "Test diagram",
        curve=[(0.0, 0.0), (per_torque * mechanics.max_torque, mechanics.max_torque)],
        points=[(name, per_torque * torque, torque) for name, torque in torques.items() if torque],
        tolerance=tolerance,
        load_type=TORQUE,
    )
