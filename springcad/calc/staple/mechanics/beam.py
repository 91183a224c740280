"""Half a plate as an elastic curved beam in large deflection, with bending, axial and shear strain. In mm, N and MPa.

The beam is a chain of links with an elastic hinge at each section. The hinges sit on Winkler's neutral axis, where
bending and stretch do not couple. The bending moment is the force times the hinge's distance from the load line as
the beam stands deformed, so the only unknowns are the links' rotations. Forces are positive in compression.

That is Hencky's bar-chain model of the elastica. It is solved by Newton's method, and followed from no load by
continuation in the force. The constants steer the solution only, and are our own choice.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.materials import Steel
from springcad.calc.numerics import ROUND_OFF, Array, Points
from springcad.calc.staple.mechanics.curved_bar import SHEAR_FACTOR, neutral_shift, stiffening
from springcad.calc.staple.mechanics.sections import Sections
from springcad.errors import InfeasibleError

_MOST_ITERATIONS = 30
"""Iterations allowed for one equilibrium: far more than a sound plate takes."""

_MOST_STEPS = 300
"""Steps allowed along the load path: far more than a sound plate takes."""

_FEW_FORCES = 3
"""Up to this many forces at once are always solved by Newton's method, whose matrices then cost little."""

_CONTRACTION = 0.3
"""For more forces, plain substitution beats Newton's method if each pass shrinks the error to this share."""

_GREATEST_TURN = 0.7
"""The most that the eye may turn in one step, in radians. A longer step could land on another branch."""

_BACKWARD_TURN = 1e-3
"""A turn the wrong way that is only noise: in radians for the eye, and as a share of the eye's turn for a hinge."""

_SMALLEST_STEP = 1e-4
"""The path ends where it cannot take a step of this share of the force."""

_DIFFERENCE_STEP = 1e-3
"""Half the span of the central difference that gives the tangent rate, as a share of the last force."""

_CLOSED = 0.9
"""A path that ends before this share of the gap has closed was lost, and not stopped by the eyes."""

_LOST = "load.max: the plate is far too slender for this load to be followed. Check the load and the section."
"""The refusal for a load path that was lost."""


class Tangent(NamedTuple):
    """A point of one plate's curve of load against deflection."""

    deflection: float
    rate: float
    """The curve's slope there, in N/mm."""


class _Solutions(NamedTuple):
    """The beam's equilibria under several forces."""

    forces: Array
    """Positive in compression."""
    rotations: Array
    """Each link's, with a row for each force."""


@dataclass(frozen=True, eq=False)
class DeformedBeam:
    """The deformed half: each section's centre from the eye's, and its rotation anticlockwise."""

    centre: Points
    rotation: Array


class CurvedBeam:
    """Half a plate as a chain of links and elastic hinges, from the eye to mid-span."""

    def __init__(self, sections: Sections, thickness: float, steel: Steel, eye_wall: float, compliance: float) -> None:
        """A hinge turns by P·y·Δs/(EIg). The eye yields by its ring's ``compliance``, and its wall like the neck."""
        height = sections.height
        # From the neutral axis to the centre line, at each section.
        self._shift = 1j * np.exp(1j * sections.heading) * height * neutral_shift(sections.depth_ratio)
        self._links = np.diff(sections.centre - self._shift, prepend=0)
        inertia = thickness * height**3 / 12 * stiffening(sections.depth_ratio)
        self._hinges = sections.lengths_from_bore(eye_wall) / (steel.elastic_modulus * inertia)
        self._share_before = np.append(0, sections.steps) / (2 * sections.lengths)
        # Mid-span stays level, so a link turns by the sum of the hinges' turns between it and mid-span.
        beyond = np.cumsum(self._hinges[::-1])[::-1]
        self._influence = np.minimum.outer(beyond, beyond)

        # Each link's axial and shear strain for a unit force. Of the first link, only the eye's wall strains.
        in_wall = eye_wall / abs(self._links[0]) / height[0]
        per_area = np.append(in_wall, (1 / height[1:] + 1 / height[:-1]) / 2) / thickness
        self._stretch = per_area / steel.elastic_modulus
        self._shear = per_area * SHEAR_FACTOR / steel.shear_modulus
        self._ring = np.append(compliance, np.zeros(len(height) - 1))
        self.at_rest = np.zeros(len(height))

    def _deformed(self, forces: Array, rotations: Array) -> Points:
        """Each link as a vector, turned by its rotation, and stretched and sheared by the force."""
        force = forces[..., None]
        turned = self._links * np.exp(1j * rotations)
        strain = (1j * turned.imag * self._shear - turned.real * self._stretch) / np.abs(self._links)
        return turned * (1 + force * strain) - force * self._ring

    def solve(self, forces: Array, guess: Array) -> Array | None:
        """The links' rotations, a row for each force, by iteration from ``guess``. None if that fails."""
        rotations = guess
        for _ in range(_MOST_ITERATIONS):
            links = self._deformed(forces, rotations)
            residual = rotations - forces[:, None] * (links.imag @ self._influence)
            if np.abs(residual).max() <= ROUND_OFF * np.abs(rotations).max():
                return rotations
            slopes = forces[:, None] * (links.real + forces[:, None] * self._ring)
            step = residual
            contraction = (np.abs(slopes) @ self._influence[0]).max() if len(forces) > _FEW_FORCES else np.inf
            if contraction > _CONTRACTION:
                jacobian = np.eye(len(self._links)) - self._influence * slopes[:, None, :]
                step = np.linalg.solve(jacobian, residual[..., None])[..., 0]
            if not np.abs(step).max() < np.pi:
                return None
            rotations = rotations - step
        return None

    def euler_force(self) -> float:
        """The linear buckling load of the pinned beam in its own plane. It bows ever faster on the way there."""
        reach = np.cumsum(self._links.real)
        scale = np.sqrt(self._hinges)
        before = np.minimum.outer(np.arange(len(reach)), np.arange(len(reach)))
        return float(1 / np.linalg.eigvalsh(np.outer(scale, scale) * reach[before])[-1])

    def shortening(self, forces: Array, rotations: Array) -> Array:
        """How far the two eyes of the whole plate come together."""
        return 2 * (self._links - self._deformed(forces, rotations)).real.sum(axis=-1)

    def state(self, force: float, rotations: Array) -> DeformedBeam:
        """The sections' places and rotations, from the links' rotations under that force."""
        hinges = np.cumsum(self._deformed(np.asarray(force), rotations))
        rotation = rotations - force * hinges.imag * self._hinges * self._share_before
        return DeformedBeam(hinges + self._shift * np.exp(1j * rotation), rotation)


class LoadPath:
    """One plate's equilibria from no load up to a force, found by continuation with a step that adapts.

    Forces are magnitudes. ``end`` is the last one reached: past it the eyes bear on each other and nothing moves.
    """

    def __init__(self, beam: CurvedBeam, sign: int, force: float, gap: float) -> None:
        """Follow the beam up to ``force``, or until its eyes meet.

        ``sign`` is 1 in compression and −1 in tension; ``gap`` is the room between the free eyes.
        """
        self._beam = beam
        self._sign = sign
        forces = [0.0]
        rotations = [beam.at_rest]
        step = force
        for _ in range(_MOST_STEPS):
            trial = min(forces[-1] + step, force)
            found = self._advance(trial, rotations[-1], gap)
            if found is None:
                step = (trial - forces[-1]) / 2
            else:
                forces.append(trial)
                rotations.append(found)
                step *= 2
            if forces[-1] == force or step < _SMALLEST_STEP * forces[-1]:
                break
        self._forces = np.array(forces)
        self._rotations = np.array(rotations)
        self.end = forces[-1]
        self.last_state = beam.state(sign * self.end, rotations[-1])
        self.last_deflection = sign * float(beam.shortening(np.asarray(sign * self.end), rotations[-1]))
        if self.end < force and sign * self.last_deflection < _CLOSED * gap:
            raise InfeasibleError(_LOST)

    def _advance(self, force: float, last: Array, gap: float) -> Array | None:
        """One step from the rotations ``last``. None if it leaves the stable branch or closes the ``gap``."""
        signed = np.array([self._sign * force])
        found = self._beam.solve(signed, last[None])
        if found is None or not -_BACKWARD_TURN < self._sign * (found[0, 0] - last[0]) < _GREATEST_TURN:
            return None
        # On the stable branch every section bends the same way.
        is_stable = np.all(self._sign * np.diff(found[0], append=0) <= _BACKWARD_TURN * abs(found[0, 0]))
        return found[0] if is_stable and self._beam.shortening(signed, found)[0] < gap else None

    def _solve(self, forces: ArrayLike) -> _Solutions:
        """The equilibria under these forces, each started from between its two neighbours on the path."""
        reached = np.minimum(forces, self.end)
        after = np.clip(np.searchsorted(self._forces, reached), 1, len(self._forces) - 1)
        share = ((reached - self._forces[after - 1]) / np.diff(self._forces)[after - 1])[:, None]
        guess = (1 - share) * self._rotations[after - 1] + share * self._rotations[after]
        rotations = self._beam.solve(self._sign * reached, guess)
        if rotations is None:
            raise InfeasibleError(_LOST)
        return _Solutions(self._sign * reached, rotations)

    def deflections(self, forces: ArrayLike) -> Array:
        """The whole plate's deflection, along the load, under each force."""
        return self._sign * self._beam.shortening(*self._solve(forces))

    def state(self, force: float) -> DeformedBeam:
        """The deformed half under that force."""
        signed, rotations = self._solve([force])
        return self._beam.state(float(signed[0]), rotations[0])

    def tangent(self, force: float) -> Tangent:
        """The deflection, and the rate by a central difference. Past the end, the rate just before the eyes meet."""
        step = _DIFFERENCE_STEP * self.end
        high = min(force + step, self.end)
        before, at, after = self.deflections([high - 2 * step, force, high]).tolist()
        return Tangent(deflection=at, rate=2 * step / (after - before))
