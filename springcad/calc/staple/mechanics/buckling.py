"""The lateral-torsional buckling load of a perfect, elastic plate: a linear eigenvalue of its free shape. In mm and N.

With ω the small rotation out of the plane, t the tangent, n the normal and P the compressive force, the energy is

    ½∫ GJ·(ω′·t)² + EI·(ω′·n)² − P·(2y·ω_y·ω_x′ + t_x·ω_y²) ds.

By Ritz's method, the moments about x and y are polynomials along the plate, combined so that the first two terms are a
sum of squares. The mode is symmetric or antisymmetric about mid-span, and both are tried.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike

from springcad.calc.materials import Steel
from springcad.calc.numerics import Array
from springcad.calc.staple.mechanics.sections import Sections
from springcad.calc.staple.shape import PlateShape

_SECTIONS_PER_DEGREE = 4
"""The least number of sections for each degree of the polynomials, which keeps them smooth. Our own choice."""

_HIGHEST_DEGREE = 40
"""The highest degree of the polynomials, however many sections there are. Our own choice."""


class _HingeTurns(NamedTuple):
    """The turn across each hinge (rows) for a unit of each unknown (columns)."""

    about_x: Array
    about_y: Array


def torsion_constant(height: ArrayLike, thickness: ArrayLike) -> Array:
    """Saint-Venant's torsion constant of a rectangle with sides a ≥ b (Roark's Formulas for Stress and Strain).

    J = a·b³·(1/3 − 0.21·(b/a)·(1 − b⁴/(12a⁴))).

    >>> round(float(torsion_constant(1, 1)), 3)
    0.141
    """
    long = np.maximum(height, thickness)
    short = np.minimum(height, thickness)
    ratio = short / long
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))


def _hinge_turns(sections: Sections, shape: PlateShape, steel: Steel) -> _HingeTurns:
    """Build Ritz's basis, orthonormal so that the strain energy is half the sum of the unknowns' squares."""
    lengths = sections.lengths_from_bore(shape.eye_wall)
    twist = np.sqrt(lengths / (steel.shear_modulus * torsion_constant(sections.height, shape.thickness)))[:, None]
    bend = np.sqrt(12 * lengths / (steel.elastic_modulus * sections.height * shape.thickness**3))[:, None]
    cos = np.cos(sections.heading)[:, None]
    sin = np.sin(sections.heading)[:, None]
    moments = chebvander(np.linspace(-1, 1, len(lengths)), min(len(lengths) // _SECTIONS_PER_DEGREE, _HIGHEST_DEGREE))
    torque = np.hstack([cos * moments, sin * moments])
    bending = np.hstack([-sin * moments, cos * moments])
    basis, _ = np.linalg.qr(np.vstack([twist * torque, bend * bending]))
    along, across = np.vsplit(basis, 2)
    return _HingeTurns(
        about_x=twist * along * cos - bend * across * sin,
        about_y=twist * along * sin + bend * across * cos,
    )


def _greatest_eigenvalue(work: Array, constraints: list[Array]) -> float:
    """The greatest eigenvalue of the symmetric part of ``work``, among modes that meet the constraints.

    A mode meets a constraint if it is orthogonal to it.
    """
    if constraints:
        held = np.linalg.qr(np.transpose(constraints))[0]
        work = work - held @ (held.T @ work)
        work = work - (work @ held) @ held.T
    return float(np.linalg.eigvalsh(work + work.T)[-1] / 2)


def buckling_force(sections: Sections, shape: PlateShape, steel: Steel, sign: int, is_clamped: bool) -> float:
    """The least force on one plate that buckles it, in compression (``sign`` 1) or tension (−1).

    On ball joints the plate can also swing about the load line. That takes no energy at any load, and is left out.
    """
    turn_x, turn_y = _hinge_turns(sections, shape, steel)
    links = np.diff(sections.centre, prepend=0)
    # Each link's rotation, counted back from mid-span.
    link_x, link_y = (-np.cumsum(turn[::-1], axis=0)[::-1] for turn in (turn_x, turn_y))
    sway = links.imag @ link_x - links.real @ link_y

    def work(tilt: Array) -> Array:
        """The matrix of the work that a unit force does, for these rotations of the links about y."""
        at_hinges = tilt + turn_y / 2
        return sign * (2 * (at_hinges.T * sections.centre.imag) @ turn_x + (tilt.T * links.real) @ tilt)

    # In the antisymmetric mode mid-span tilts about y as far as keeps it level with the eye.
    tilted = link_y + sway / links.real.sum()
    symmetric = _greatest_eigenvalue(work(link_y), [link_y[0]] if is_clamped else [])
    antisymmetric = _greatest_eigenvalue(work(tilted), [tilted[0], link_x[0]] if is_clamped else [])
    return 1 / max(symmetric, antisymmetric)
