"""A set of axes in space, which is also a rigid motion. Loads no CAD library."""

from __future__ import annotations

from dataclasses import dataclass
from math import cos, sin

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array

_ROTATION_TOLERANCE = 1e-9
"""How far an entry of a rotation matrix may lie from its exact value. Our own choice: well above the round-off of many
compositions, and a nanometre at the end of a metre."""
_LEVEL_TOLERANCE = 1e-6
"""How far a motion may move along z and still count as lying in the xy plane, in mm. Our own choice: round-off only."""
_IDENTITY = np.eye(3)


@dataclass(frozen=True, eq=False)
class Frame:
    """Right-handed axes at an origin, given in the coordinates of a parent frame.

    As a rigid motion it takes the point p to ``rotation @ p + origin``. ``parent @ child`` composes two frames as their
    4 × 4 matrices would, so the child acts first.

    >>> arm = Frame.in_plane(100, 0, turn=np.pi / 2)
    >>> (arm @ Frame.in_plane(30, 0)).origin.round(9).tolist()
    [100.0, 30.0, 0.0]
    """

    origin: Array
    """x, y and z, in mm."""
    rotation: Array
    """A 3 × 3 matrix whose columns are the unit vectors of the frame's x, y and z axes."""

    def __post_init__(self) -> None:
        """Refuse a matrix that scales, shears or mirrors."""
        if self.origin.shape != (3,) or self.rotation.shape != (3, 3):
            raise ValueError("A frame needs an origin of three coordinates and a 3 × 3 rotation matrix.")
        is_orthonormal = np.abs(self.rotation.T @ self.rotation - _IDENTITY).max() <= _ROTATION_TOLERANCE
        if not is_orthonormal or np.linalg.det(self.rotation) < 0:
            raise ValueError("A frame's axes must be unit vectors, square to each other and right-handed.")

    @classmethod
    def in_plane(cls, x: float, y: float, z: float = 0.0, turn: float = 0.0, flip: bool = False) -> Frame:
        """The frame at (x, y, z) whose x axis is turned anticlockwise about z by ``turn`` radians.

        With ``flip`` it is turned over about that x axis, so its z axis points along −z.
        """
        side = -1.0 if flip else 1.0
        cosine, sine = cos(turn), sin(turn)
        rotation = [[cosine, -side * sine, 0.0], [sine, side * cosine, 0.0], [0.0, 0.0, side]]
        return cls(np.array([x, y, z], dtype=float), np.array(rotation))

    @classmethod
    def from_angles(cls, origin: ArrayLike, degrees: ArrayLike) -> Frame:
        """The frame at ``origin`` that is turned about the parent's fixed x, y and z axes, in that order."""
        cos_x, cos_y, cos_z = np.cos(np.radians(degrees))
        sin_x, sin_y, sin_z = np.sin(np.radians(degrees))
        about_x = np.array([[1, 0, 0], [0, cos_x, -sin_x], [0, sin_x, cos_x]])
        about_y = np.array([[cos_y, 0, sin_y], [0, 1, 0], [-sin_y, 0, cos_y]])
        about_z = np.array([[cos_z, -sin_z, 0], [sin_z, cos_z, 0], [0, 0, 1]])
        return cls(np.array(origin, dtype=float), about_z @ about_y @ about_x)

    def place(self, points: ArrayLike) -> Array:
        """Take points from this frame's coordinates into the parent's. The last axis of ``points`` is x, y and z."""
        return np.asarray(points, dtype=float) @ self.rotation.T + self.origin

    def __matmul__(self, child: Frame) -> Frame:
        """Take a frame that is given in this one into the parent's coordinates."""
        return Frame(self.place(child.origin), self.rotation @ child.rotation)

    def inverse(self) -> Frame:
        """The parent as seen from this frame, which is the motion that undoes this one."""
        return Frame(-self.origin @ self.rotation, self.rotation.T)

    @property
    def matrix(self) -> Array:
        """The motion as a 4 × 4 matrix that acts on the column (x, y, z, 1)."""
        matrix = np.eye(4)
        matrix[:3, :3] = self.rotation
        matrix[:3, 3] = self.origin
        return matrix

    @property
    def is_tilted(self) -> bool:
        """Whether its z axis lies along neither the parent's +z nor its −z."""
        return bool(np.abs(self.rotation[:2, 2]).max() > _ROTATION_TOLERANCE)

    @property
    def is_flipped(self) -> bool:
        """Whether its z axis points to the parent's −z side."""
        return bool(self.rotation[2, 2] < 0)

    @property
    def is_plane_motion(self) -> bool:
        """Whether, as a motion, it leaves the z of every point as it was: a turn about z and a shift in x and y."""
        return not self.is_tilted and not self.is_flipped and bool(abs(self.origin[2]) <= _LEVEL_TOLERANCE)
