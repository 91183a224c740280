"""Winkler's elastic curved bar of rectangular section, and an eye as a ring of such a bar. In mm, N and MPa.

The source is Boresi and Schmidt, Advanced Mechanics of Materials, ch. 9. The depth ratio is u = h/(2R), R being the
radius of the centre line. The theory holds for |u| < 1, and a negative u curves the bar the other way.
"""

from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.materials import Steel
from springcad.calc.numerics import Array
from springcad.calc.staple.shape import Plate

SHEAR_FACTOR = 1.2
"""A rectangle's shear strain energy over that of a uniform shear stress."""

_STRAIGHT = 1e-3
"""A bar of a smaller depth ratio is as good as straight, and the formulas would lose their digits."""

_SECTIONS = 33
"""Sections round an eye. Its stress is then within 1 % of a far finer division's."""

_PRESSURE_POINTS = 180
"""Points round an eye at which the pin's pressure is summed, for the same 1 %."""

_HELD_DIVISOR = 6
"""The arch goes on into each side of the neck by the neck's angle over this. Our own choice."""


def stiffening(depth_ratio: ArrayLike) -> Array:
    """The factor g by which its curvature stiffens a bar in bending.

    g = A·e·R/I = 3(1 − u/artanh u)/u², where e = R − h/ln(r_outer/r_inner) is the shift of the neutral axis.
    """
    ratio = np.maximum(np.abs(depth_ratio), _STRAIGHT)
    return 3 * (1 - ratio / np.arctanh(ratio)) / ratio**2


def neutral_shift(depth_ratio: ArrayLike) -> Array:
    """The shift of the neutral axis towards the centre of curvature, over the height: e/h = u·g/6."""
    return np.asarray(depth_ratio) * stiffening(depth_ratio) / 6


def edge_factor(depth_ratio: ArrayLike) -> Array:
    """The bending stress at the inner edge over 6M/(bh²): (1 − u·g/3)/(g·(1 − u)). For the outer edge pass −u.

    >>> round(float(edge_factor(1 / 3)), 4)
    1.2875
    """
    ratio = np.asarray(depth_ratio)
    stiffer = stiffening(depth_ratio)
    return (1 - ratio * stiffer / 3) / (stiffer * (1 - ratio))


def thickness_factor(depth_ratio: Array, thickness_ratio: Array, poisson_ratio: float) -> Array:
    """The inner edge's stress at mid-thickness over its mean: 1 + ν·b²/(12h·r), with ``thickness_ratio`` = b/h.

    Anticlastic curvature moves an edge of radius r radially, which is a hoop strain. The derivation is our own.
    The factor is held to 1/(1 − ν²), the whole difference between plane strain and plane stress.
    """
    height_over_radius = 2 * np.maximum(depth_ratio, 0) / (1 - depth_ratio)
    return np.minimum(1 + poisson_ratio * thickness_ratio**2 * height_over_radius / 12, 1 / (1 - poisson_ratio**2))


@dataclass(frozen=True, eq=False)
class EyeResponse:
    """An eye's response to a unit load: the pin's travel against the shelf, and the stresses round its free arc."""

    compliance: float
    position: Array
    bore_stress: Array
    rim_stress: Array
    pressure: Array

    @property
    def peak(self) -> float:
        """The greatest stress, by von Mises, √(σ² + σp + p²), where the pin presses on the bore."""
        bore = np.sqrt(self.bore_stress**2 + self.bore_stress * self.pressure + self.pressure**2)
        return float(max(bore.max(), np.abs(self.rim_stress).max()))


def analyse_eye(plate: Plate, steel: Steel, direction: float, fineness: int = 1) -> EyeResponse:
    """Analyse an eye as an arch with fixed ends, by least complementary energy in bending, stretch and shear.

    The pin presses with 4P·cos θ/(πdb) on half the bore, θ running from ``direction`` in the free plate's frame. The
    fillets stiffen the arch gradually, so it ends a third of the way from each one's start to the middle of the neck.
    That is a choice on the safe side: a solid mesh reads less.
    """
    shape = plate.shape
    wall = shape.eye_wall
    radius = (shape.eye_diameter + shape.eye_bore) / 4
    outer, inner = (float(np.angle(edge.vertices[0])) for edge in (plate.outer, plate.inner))
    held = (outer - inner) / _HELD_DIVISOR
    angle = np.linspace(outer - held, inner + held + 2 * pi, (_SECTIONS - 1) * fineness + 1)
    radial = np.exp(1j * angle)
    depth_ratio = wall / (2 * radius)
    shift = wall * float(neutral_shift(depth_ratio))

    fine = np.linspace(angle[0], angle[-1], _PRESSURE_POINTS * fineness)
    pressing = 2 / pi * np.maximum(np.cos(fine - direction), 0) * np.exp(1j * fine)
    summed = np.append(0, np.cumsum(pressing[1:] + pressing[:-1])) * (fine[1] - fine[0]) / 2
    # Rows: the pin's load on the arch cut at its start, then a unit force along x, along y and a unit moment there.
    forces = np.array([np.interp(angle, fine, summed), *np.outer([1, 1j, 0], np.ones_like(angle))])
    local = forces / radial
    tension = -local.imag
    shear = local.real
    moment = radius * tension + np.array([0, 0, 0, radius])[:, None]

    area = shape.thickness * wall
    weights = np.gradient(angle) * radius
    weights[[0, -1]] /= 2
    terms = (
        (moment - shift * tension, steel.elastic_modulus * area * wall**2 / 12 * float(stiffening(depth_ratio))),
        (tension, steel.elastic_modulus * area),
        (shear, steel.shear_modulus * area / SHEAR_FACTOR),
    )
    flexibility = np.sum([(action * weights) @ action.T / stiffness for action, stiffness in terms], axis=0)
    # The three redundant actions are those that close the cut.
    amounts = np.append(1, -np.linalg.solve(flexibility[1:, 1:], flexibility[1:, 0]))
    direct = amounts @ tension / area
    bending = amounts @ moment * 6 / (area * wall)
    return EyeResponse(
        compliance=float(amounts @ flexibility @ amounts),
        position=radius * (angle - angle[0]),
        bore_stress=direct + bending * edge_factor(depth_ratio),
        rim_stress=direct - bending * edge_factor(-depth_ratio),
        pressure=4 / (pi * shape.eye_bore * shape.thickness) * np.maximum(np.cos(angle - direction), 0),
    )
