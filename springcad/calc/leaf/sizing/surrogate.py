"""The surrogate: a linear model of the mounted spring under its greatest vertical load, quick enough to optimise.

It takes many springs at once, which are one design and its finite-difference neighbours. Each figure has a row for each
spring. The figures are uncorrected: ``constraints`` scales them to agree with the nonlinear mechanics at the last
trial. Nothing that is reported comes from here. In mm, N and MPa.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.mechanics.linear import PiecewiseCurve, load_curve, stack_rates
from springcad.calc.leaf.shape.hole import width_lost_at_clamp
from springcad.calc.leaf.shape.leaf import TIP_SHARE
from springcad.calc.leaf.sizing.beams import LinearBeams
from springcad.calc.leaf.sizing.proportions import GREATEST_SHORTENING
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array
from springcad.calc.ride import ride_frequency

_SLIP_POWER = 0.8
"""A slipper's bearing moves inwards as this power of the load. Our own fit to the nonlinear mechanics."""
_EYE_LENGTH = 2.6
"""The length of strip that is rolled into an eye, in the eye's mean diameters."""


class PhaseFrequencies(NamedTuple):
    """The extremes of the ride frequency, in Hz, in each phase of the load curve. NaN in a phase out of service."""

    lowest: Array
    highest: Array


class Surrogate:
    """The linear response of the springs that ``vectors`` stand for.

    ``shortening`` is as ``Variables.shortening``, once a trial has measured it.
    """

    def __init__(self, variables: Variables, vectors: Array, shortening: float | None = None) -> None:
        self.variables = variables
        self.duty = duty = variables.duty
        self.shortening = shortening or variables.shortening
        self.values = variables.values(vectors)
        if duty.geometry.end_thickness:
            self.values = self.values._replace(end=np.minimum(duty.geometry.end_thickness / self.values.thickness, 1))

        # With the tips alone in contact: the rates, and from them the load curve.
        self._arms = self._working_arms(self.shortening)
        self._beams = LinearBeams(variables, self.values, self._arms)
        self._shares = self._end_shares(self._arms)
        self._tip_contact = self._beams.tip_contact(self._nips())
        self._rates = stack_rates(variables.stacking, self._tip_contact, self._shares, len(duty.arm_lengths))
        stop_rate = self.values.stop_rate[:, : 1 if duty.geometry.stop else 0]
        curve = load_curve(self._rates, stop_rate, self.values.gaps)
        self.travel = curve.deflection(duty.load.max)
        """The deflection under the greatest load."""

        # With all contacts, under the greatest load. The further contacts stiffen the pack a little.
        self._tip_forces = self._loaded_tip_forces()
        self._forces = self._beams.contact_forces(self._tip_forces)
        saved_at_ends = self._shares[..., 0] * self._beams.travel_saved(self._forces, self._tip_forces)
        saved = saved_at_ends.mean(axis=1, keepdims=True) * len(duty.arm_lengths)
        self._curve = PiecewiseCurve(curve.rates * (1 + saved / self.travel), curve.starts)

    def _working_arms(self, shortening: float) -> Array:
        """Return the free arms in mm, of which a slipper takes the share ``shortening`` for each mm of its radius."""
        free_arms = self.duty.free_arms
        arms = self.values.arms * free_arms[: self.variables.sides, None]
        taken = np.minimum(self.values.slipper_radius * shortening, GREATEST_SHORTENING)
        to_bearing = free_arms[-1] * (1 - taken * ~self.variables.stacking.in_helper)
        arms[..., -1, :] = np.minimum(arms[..., -1, :], to_bearing)
        return arms

    def _end_shares(self, arms: Array) -> Array:
        """Return the share of the load on each arm's end. They are the duty's, until a slipper shortens an arm."""
        duty = self.duty
        shares = duty.shares[: self.variables.sides]
        if duty.geometry.has_slipper:
            main_arms = arms[:, :, 0]
            weights = main_arms**-3 if duty.geometry.seat == "level" else 1 / (main_arms + duty.half_clamp)
            shares = weights / weights.sum(axis=1, keepdims=True)
        return self.variables.stacking.end_shares(shares)

    def _nips(self) -> Array:
        """Return each leaf's nip. The published one is a curvature of M/(3·E·I) in the first graduated leaf."""
        duty = self.duty
        nips = self.values.nip.copy()
        first_graduated = max(duty.full_length_leaves, 1)
        if duty.geometry.nipped and first_graduated < self.variables.counts[0]:
            main_thickness = self.values.thickness[:, self.variables.stacking.group == 0]
            cubes = (self.values.width * main_thickness**3).sum(axis=1)  # 12·I
            nips[:, first_graduated] = 4 * duty.root_moment / (duty.steel.elastic_modulus * cubes)
        return nips

    def _loaded_tip_forces(self) -> Array:
        """Superpose the forces at the tips under the greatest load, from the nip and from each range of the travel.

        While so many stages are engaged, the main stack takes on its rate times the travel for which that lasts.
        """
        stacking = self.variables.stacking
        stages = stacking.stages
        past_gaps = np.maximum(self.travel - self.values.gaps, 0)
        lasting = -np.diff(past_gaps[:, :stages], axis=1, prepend=self.travel, append=np.zeros_like(self.travel))
        loads = np.repeat((lasting.T * self._rates.main)[..., None], self.variables.leaves, axis=-1)
        if self.duty.geometry.helper:
            # The helper is the same however many stages are engaged, so its load is shared out among those cases.
            loads[..., stacking.in_helper] = past_gaps[:, [stages]] * self._rates.helper / (stages + 1)
        from_load = (loads[:, :, None] * self._tip_contact.unit_forces).sum(axis=0)
        return self._tip_contact.nip_forces + self._shares * from_load

    @cached_property
    def _unloaded_arms(self) -> Array:
        """The free arms in mm, before a slipper has shortened any."""
        return self._working_arms(0.0)

    @property
    def eye_thickness(self) -> Array:
        """The thickness of the main leaf at its eyes."""
        return self.values.end[:, :1] * self.values.thickness[:, :1]

    @property
    def mass(self) -> Array:
        """The mass of the leaves and their eyes, in kg."""
        duty = self.duty
        values = self.values
        arms = self._unloaded_arms

        # Each arm as a length of full section. A parabola that ends at e of the thickness saves (1 − e³)/3 of its run.
        lengths = arms * (1 - values.parabola * (1 - values.end**3) / 3)[:, None] + duty.half_clamp
        if duty.geometry.leaf_ends != "square":
            lengths -= (1 - TIP_SHARE) / 2 * self.variables.tapers(arms)
        tail = duty.half_clamp if duty.one_arm else 0.0
        leaf_lengths = lengths.mean(axis=1) * len(duty.arm_lengths) + tail
        areas = values.thickness * duty.edge.area_width(values.width, np.minimum(values.thickness, values.width))

        eyes = len(duty.arm_lengths) - (1 if duty.geometry.has_slipper else 0)
        end = self.eye_thickness
        eye_volume = eyes * _EYE_LENGTH * (self.variables.bore + end) * end * values.width
        return duty.steel.density * ((leaf_lengths * areas).sum(axis=1, keepdims=True) + eye_volume)

    @property
    def stations(self) -> Array:
        """The distances from the clamp's edge at which ``stress`` is given, laid out as it is."""
        return self._beams.stations

    @property
    def stress(self) -> Array:
        """The bending stress, by springs by sides by leaves by stations. At the clamp it is that of the net section."""
        duty = self.duty
        stress = self._beams.stresses(self._forces)
        diameter = float(duty.hole_diameter(self.values.width[0])[0])
        stress[..., 0] /= 1 - width_lost_at_clamp(diameter, 2 * duty.half_clamp) / self.values.width[:, None]
        return stress

    @property
    def assembly_stress(self) -> Array:
        """The stress that the nip alone leaves in each leaf at the clamp's edge."""
        from_above = self._tip_contact.nip_forces * self._arms
        moments = from_above - self.variables.stacking.of_next(from_above)
        return np.abs(6 * moments / (self.values.width * self.values.thickness**2)[:, None]).max(axis=1)

    @property
    def shear(self) -> Array:
        """The greatest shear stress at any tip, τ = 1.5·F/(b·t)."""
        per_thickness = self._tip_forces.max(axis=1) / (self.values.end * self.values.thickness)
        return 1.5 * per_thickness.max(axis=1, keepdims=True) / self.values.width

    @property
    def eye_weakness(self) -> Array:
        """1/(b·t²) of the main leaf at its eyes. The stress from a given pull on an eye is in proportion to it."""
        return 1 / (self.values.width * self.eye_thickness**2)

    @property
    def compliance(self) -> Array:
        """The deflection per unit load before any gap has closed, in mm/N."""
        return 1 / self._curve.rates[:, :1]

    @property
    def knees(self) -> Array:
        """The loads at which the gaps close, in rising order."""
        return self._curve.starts[:, 1:]

    @cached_property
    def _slipper_stiffening(self) -> Array:
        """The logarithm of the factor by which a slipper has raised the secant rate at the greatest load."""
        unloaded = self._rates
        if self.values.slipper_radius.any():
            arms = self._unloaded_arms
            contact = LinearBeams(self.variables, self.values, arms).tip_contact(self._nips())
            unloaded = stack_rates(self.variables.stacking, contact, self._end_shares(arms), len(self.duty.arm_lengths))
        return np.log(self._rates.main[0] / unloaded.main[0])[:, None]

    def _tangent_rate(self, rate: Array, load: Array | float) -> Array:
        """Return the tangent rate under ``load``, from the secant ``rate`` k that holds at the greatest load.

        With the stiffening s and u = (F/F_max)^p, the secant rate is k·exp(s·(u − 1)). To first order in s, the tangent
        rate is 1 + p·s·u times that. Without a slipper both are k.
        """
        stiffening = self._slipper_stiffening
        slip = (load / self.duty.load.max) ** _SLIP_POWER
        return rate * np.exp(stiffening * (slip - 1)) * (1 + _SLIP_POWER * stiffening * slip)

    def _rate_under(self, load: float, phase_if_sized: int) -> Array:
        """Return the tangent rate under ``load``: in the phase that holds it, or that is meant to if gaps are sized."""
        phase = phase_if_sized if self.variables.sizes_all_gaps else np.flatnonzero(self._curve.starts[0] <= load)[-1]
        return self._tangent_rate(self._curve.rates[:, [phase]], load)

    @property
    def laden_rate(self) -> Array:
        """The tangent rate under the static load, in N/mm. Sized gaps are taken to have closed."""
        return self._rate_under(self.duty.load.static or 0.0, phase_if_sized=-1)

    @property
    def empty_rate(self) -> Array:
        """The tangent rate under the empty load, in N/mm. Sized gaps are taken to be open."""
        return self._rate_under(self.duty.load.empty or 0.0, phase_if_sized=0)

    @cached_property
    def frequencies(self) -> PhaseFrequencies:
        """The ride frequency at the lightest and the heaviest load of each phase, between empty and laden."""
        laden = self.duty.load.static or 0.0
        empty = self.duty.load.empty or laden
        rates, starts = self._curve
        ends = np.concatenate([starts[:, 1:], np.full_like(starts[:, :1], np.inf)], axis=1)
        if self.variables.sizes_all_gaps:
            # Every phase is meant to be in service, and counts even while the optimiser has its knee outside.
            lightest = starts.copy()
            heaviest = ends.copy()
            lightest[:, 0] = empty
            heaviest[:, -1] = laden
            in_service = np.full(starts[:1].shape, True)
        else:
            lightest = np.clip(starts, empty, laden)
            heaviest = np.clip(ends, empty, laden)
            in_service = (starts[:1] <= laden) & (ends[:1] >= empty)
        at_both = [ride_frequency(self._tangent_rate(rates, load), load) for load in (lightest, heaviest)]
        return PhaseFrequencies(*np.sort(np.where(in_service, at_both, np.nan), axis=0))
