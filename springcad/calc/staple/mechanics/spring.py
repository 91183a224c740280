"""The true behaviour of a staple spring: one or more equal, elastic plates that share the load. In mm, N and MPa."""

from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from springcad.calc.numerics import Array
from springcad.calc.staple.duty import StapleDuty
from springcad.calc.staple.mechanics.beam import CurvedBeam, DeformedBeam, LoadPath, Tangent
from springcad.calc.staple.mechanics.buckling import buckling_force
from springcad.calc.staple.mechanics.curved_bar import EyeResponse, analyse_eye, edge_factor, thickness_factor
from springcad.calc.staple.mechanics.sections import measure
from springcad.calc.staple.shape import Plate
from springcad.calc.stress import StressKind, StressProfile

_NOTCH_SLOPE = 0.2
"""The 0.2 of K = 1 + 0.2·h/r, the first term of Neuber's factor for bending between two notches of radius r."""


class StapleTravel(NamedTuple):
    """The deflections between which the spring works."""

    static: float
    """Under the static load."""
    full: float
    """Under the greatest load."""


class _EdgeStresses(NamedTuple):
    """The normal stress at each section's two edges, positive in tension."""

    inner: Array
    outer: Array


class StapleMechanics:
    """The plates of a staple under any load up to the greatest, with large deflection.

    Loads are magnitudes, on all the plates together. ``fineness`` multiplies the number of sections.
    """

    def __init__(self, duty: StapleDuty, plate: Plate, max_load: float, fineness: int = 1) -> None:
        self.duty = duty
        self.plate = plate
        self.shape = plate.shape
        self.max_load = max_load
        self.static_load = duty.spec.load.static
        self.plates = duty.given.plates
        self.sections = measure(plate, fineness)
        self._fineness = fineness
        self._pressing = 0.0 if duty.sign > 0 else pi  # The direction in which the pin presses on the bore.
        compliance = analyse_eye(plate, duty.steel, self._pressing, fineness).compliance
        self._beam = CurvedBeam(self.sections, self.shape.thickness, duty.steel, self.shape.eye_wall, compliance)
        gap = self.shape.span - self.shape.eye_diameter
        self._path = LoadPath(self._beam, duty.sign, max_load / self.plates, gap)
        self.full_state = self._path.last_state
        self.web_bow = float((self.full_state.centre[-1] - self.sections.centre[-1]).imag)
        self.closing_load = self._path.end * self.plates if self._path.end < max_load / self.plates else None
        """The load at which the eyes meet, if that is below the greatest."""

    def deflections(self, loads: ArrayLike) -> Array:
        """The deflection under each of these loads."""
        return self._path.deflections(np.asarray(loads) / self.plates)

    def deflection(self, load: float) -> float:
        """How far the eyes have moved along the load."""
        if load == self.max_load:
            return self._path.last_deflection
        return float(self.deflections([load])[0])

    def span(self, load: float) -> float:
        """The distance between the eyes' centres."""
        return self.shape.span - self.duty.sign * self.deflection(load)

    def state(self, load: float) -> DeformedBeam:
        """The deformed shape of half a plate."""
        return self._path.state(load / self.plates)

    @cached_property
    def _at_rest(self) -> Tangent:
        """One plate's deflection and rate under the static load."""
        return self._path.tangent(self.duty.static_load / self.plates)

    @property
    def rate(self) -> float:
        """The tangent rate at the static load."""
        return self.plates * self._at_rest.rate

    @cached_property
    def travel(self) -> StapleTravel:
        """The deflections at the static load and at the greatest."""
        return StapleTravel(static=self._at_rest.deflection, full=self._path.last_deflection)

    @cached_property
    def mass(self) -> float:
        """The mass of all the plates."""
        return self.plates * self.plate.outline.area * self.shape.thickness * self.duty.steel.density

    @cached_property
    def buckling_load(self) -> float:
        """The lowest linear buckling load: sideways, unless a nearly square section gives in its own plane first."""
        duty = self.duty
        sideways = buckling_force(self.sections, self.shape, duty.steel, duty.sign, duty.given.ends == "clamped")
        return self.plates * (min(sideways, self._beam.euler_force()) if duty.sign > 0 else sideways)

    def _force(self, load: float) -> float:
        """The force that bends one plate. Once the eyes meet, it grows no more."""
        return min(load / self.plates, self._path.end)

    def _edge_stresses(self, load: float, state: DeformedBeam) -> _EdgeStresses:
        """The stress at the inner and the outer edge: σ = −(P/(bh))·(cos β ± 6y·K/h), β being the slope as deformed."""
        sections = self.sections
        poisson_ratio = self.duty.steel.poisson_ratio
        direct = np.cos(sections.heading + state.rotation)
        bending = 6 * state.centre.imag / sections.height * (1 + _NOTCH_SLOPE * np.maximum(sections.flare, 0))
        scale = -self.duty.sign * self._force(load) / (self.shape.thickness * sections.height)
        inner = edge_factor(sections.depth_ratio)
        outer = edge_factor(-sections.depth_ratio)
        inner *= thickness_factor(sections.depth_ratio, self.shape.thickness / sections.height, poisson_ratio)
        return _EdgeStresses(inner=scale * (direct + bending * inner), outer=scale * (direct - bending * outer))

    @cached_property
    def full_stress(self) -> Array:
        """The greater of the two edges' stresses at each section under the greatest load, as a magnitude."""
        return np.abs(self._edge_stresses(self.max_load, self.full_state)).max(axis=0)

    @property
    def max_stress(self) -> float:
        """The greatest stress of the shelves and the web under the greatest load."""
        return float(self.full_stress.max())

    def peak_stress(self, load: float) -> float:
        """The greatest stress of the shelves and the web, as a magnitude."""
        if load == self.max_load:
            return self.max_stress
        return float(np.abs(self._edge_stresses(load, self.state(load))).max())

    @property
    def max_shear(self) -> float:
        """The greatest shear under the greatest load: τ = 1.5·Q/(bh), on the centre line of a rectangle."""
        across = np.abs(np.sin(self.sections.heading + self.full_state.rotation)) / self.sections.height
        return float(1.5 * self._force(self.max_load) * across.max() / self.shape.thickness)

    def _eye(self, state: DeformedBeam) -> EyeResponse:
        """The eye's response to a unit load, once it has turned with that shape."""
        return analyse_eye(self.plate, self.duty.steel, self._pressing - state.rotation[0], self._fineness)

    @cached_property
    def eye_stress(self) -> float:
        """The eye's greatest stress under the greatest load."""
        return self._eye(self.full_state).peak * self.max_load / self.plates

    def stresses(self, load: float) -> tuple[StressProfile, ...]:
        """The stress along both edges from an eye's centre to mid-span, and round the eye from its outer side."""
        state = self.state(load)
        inner, outer = self._edge_stresses(load, state)
        eye = self._eye(state)
        force = load / self.plates
        return (
            StressProfile("plate", "inner edge", StressKind.NORMAL, self.sections.position, inner),
            StressProfile("plate", "outer edge", StressKind.NORMAL, self.sections.position, outer),
            StressProfile("eye", "bore", StressKind.NORMAL, eye.position, force * eye.bore_stress),
            StressProfile("eye", "rim", StressKind.NORMAL, eye.position, force * eye.rim_stress),
        )
