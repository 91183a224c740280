"""Where the spring's own frame lies in the vehicle's, given by angles or by hard points. Loads no CAD library."""

from collections.abc import Mapping
from math import atan2, degrees, hypot
from typing import Any

import numpy as np

from springcad.calc.numerics import Array
from springcad.errors import SpecError
from springcad.geometry.frame import Frame
from springcad.spec.common import Placement
from springcad.spec.problems import wrong_choice

_MISFIT = 0.5
"""How far a frame may lie from its hard point, in mm: what points in whole millimetres can be out by."""
_PARALLEL = 0.02
"""The sine of an angle too small to tell one direction from another, about 1°. Our own choice."""
_DECIMALS = 9
"""Angles and axes are rounded to this many decimals, which drops their round-off."""
_ORIGIN = (0.0, 0.0, 0.0)


def spring_frame(placement: Placement) -> Frame:
    """The spring's own frame in the vehicle's."""
    return Frame.from_angles(placement.origin, placement.rotation)


def in_vehicle(frame: Frame, placement: Placement) -> dict[str, Any]:
    """A mounting frame's origin and three axes in the vehicle's frame, as result.json has them."""
    moved = spring_frame(placement) @ frame
    x, y, z = moved.rotation.T
    vectors = {"origin": moved.origin, "x": x, "y": y, "z": z}
    return {name: (vector.round(_DECIMALS) + 0.0).tolist() for name, vector in vectors.items()}


def frame_named(frames: Mapping[str, Frame], name: str, key: str) -> Frame:
    """Look up the mounting frame that the spec names under ``key``, and refuse a name that the spring lacks."""
    if name not in frames:
        raise SpecError(key, wrong_choice(name, frames))
    return frames[name]


def _triad(line: Array, towards: Array) -> Array | None:
    """Build right-handed axes from two directions, or None if they are parallel.

    The columns lie along ``line``, square to it on the side of ``towards``, and square to both.
    """
    normal = np.cross(line, towards)
    if np.linalg.norm(normal) <= _PARALLEL * np.linalg.norm(line) * np.linalg.norm(towards):
        return None
    axes = np.array([line, np.cross(normal, line), normal])
    return (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T


def _rotation(own: Array, hard: Array, up: str | tuple[float, float, float]) -> tuple[float, float, float]:
    """The turns that lay one line of the spring along one of the vehicle, with the spring's y nearest to ``up``."""
    upward = np.eye(3)["xyz".index(up[-1])] * (-1 if up[0] == "-" else 1) if isinstance(up, str) else np.array(up)
    start, end = _triad(own, np.eye(3)[1]), _triad(hard, upward)
    if start is None:
        raise SpecError("placement.points", "name frames on one upright line of the spring. Add a frame off that line.")
    if end is None:
        raise SpecError("placement.up", "runs along the line through placement.points. Give a direction across it.")
    matrix = end @ start.T
    about_y = atan2(-matrix[2, 0], hypot(matrix[0, 0], matrix[1, 0]))
    about_z = atan2(*matrix[1::-1, 0].round(_DECIMALS))
    unturned = Frame.from_angles(_ORIGIN, (0, degrees(about_y), degrees(about_z))).rotation.T @ matrix
    angles = atan2(unturned[2, 1], unturned[1, 1]), about_y, about_z
    x, y, z = (round(degrees(angle), _DECIMALS) + 0.0 for angle in angles)
    return x, y, z


def at_hard_points(placement: Placement, frames: Mapping[str, Frame]) -> Placement:
    """The origin and rotation that put the free spring's frames on the spec's points.

    The first point is met exactly, and the one furthest from it gives the direction.
    """
    names = list(placement.points or ())
    hard = np.array(list((placement.points or {}).values()))
    own = np.array([frame_named(frames, name, "placement.points").origin for name in names])
    has, wanted = (np.linalg.norm(points - points[0], axis=1) for points in (own, hard))
    worst = int(np.abs(has - wanted).argmax())
    far = int(has.argmax())
    if abs(has[worst] - wanted[worst]) > _MISFIT:
        raise SpecError(
            "placement.points",
            f"{names[0]} and {names[worst]} are {wanted[worst]:.1f} mm apart, but the free spring has them "
            f"{has[worst]:.1f} mm apart. Move a point, or change the dimension that sets that distance.",
        )
    turns = _rotation(own[far] - own[0], hard[far] - hard[0], placement.up or "z") if far else placement.rotation
    origin = hard[0] - Frame.from_angles(_ORIGIN, turns).place(own[0])
    solved = Placement(origin=tuple(origin.tolist()), rotation=turns)
    misses = np.linalg.norm(spring_frame(solved).place(own) - hard, axis=1)
    if misses.max() > _MISFIT:
        raise SpecError(
            "placement.points",
            f"{names[misses.argmax()]} lies {misses.max():.1f} mm from where {names[0]}, {names[far]} and "
            "placement.up put it. Move it, leave it out or change placement.up.",
        )
    return solved
