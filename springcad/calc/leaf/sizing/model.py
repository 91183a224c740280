"""A quick linear model of many springs at once, that differ little.

Nothing that is reported comes from it. ``Corrections`` make it agree with the true mechanics at the last trial.
"""

from dataclasses import dataclass, field

import numpy as np

from springcad.calc.leaf.shape.leaf import TIP_SHARE
from springcad.calc.leaf.sizing.beams import LinearBeams
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array
from springcad.calc.ride import ride_frequency

_SLIP_POWER = 0.8  # the slip of a slipper grows as this power of the load; our own fit
_EYE_LENGTH = 2.6  # of a rolled eye, in its mean diameters

Figures = dict[str, Array]
"""Named like the checks, with a row for each spring."""


@dataclass(frozen=True)
class Corrections:
    """The true figures over the model's, and what is then left to add to each section's stress."""

    factors: Figures = field(default_factory=dict)
    offsets: Array | None = None
    """By sides by leaves by stations. Another number of leaves takes those of the leaves in about the same places."""
    shortening: float | None = None
    """As ``Variables.shortening``."""


def _shares(spring: Variables, arms: Array) -> Array:
    """Of the load on each arm's end, by sides by leaves. A slipper moves them."""
    duty, shares = spring.duty, spring.duty.shares[: spring.sides]
    if duty.geometry.has_slipper:
        weights = arms[:, :, 0] ** -3 if duty.geometry.seat == "level" else 1 / (arms[:, :, 0] + duty.half_clamp)
        shares = weights / weights.sum(axis=1, keepdims=True)
    return np.where(spring.in_helper, 0.5, shares[..., None])


def _rates(spring: Variables, shares: Array, travels: Array) -> Array:
    """By cases by springs: the main pack's, and the helper's if there is one."""
    return spring.sides / len(spring.duty.arm_lengths) / (shares**2 * travels[1:])[..., spring.is_top].sum(axis=2)


def _phases(rate: Array, added: Array, gaps: Array) -> tuple[Array, Array]:
    """The rate in each range of load over which the same parts work, and the load at which that range begins."""
    order = np.argsort(gaps[0], kind="stable")
    rates = np.cumsum(np.concatenate([rate[:, None], added[:, order]], axis=1), axis=1)
    steps = rates[:, :-1] * np.diff(gaps[:, order], axis=1, prepend=0)
    return rates, np.cumsum(np.concatenate([0 * rate[:, None], steps], axis=1), axis=1)


def _ride(spring: Variables, rates: Array, starts: Array, stiffening: Array) -> Figures:
    """``stiffening`` is ln of what a slipper adds to the secant rate by the greatest load, for which ``rates`` hold."""
    load, found = spring.duty.load, {}

    def tangent(rate: Array, weight: Array | float) -> Array:
        share = (weight / load.max) ** _SLIP_POWER
        return rate * np.exp(stiffening * (share - 1)) * (1 + _SLIP_POWER * stiffening * share)

    laden, ends = load.static or 0.0, np.concatenate([starts[:, 1:], np.full_like(starts[:, :1], np.inf)], axis=1)
    is_sized = np.r_[False, np.full(len(starts[0]) - 1, spring.is_open.gaps.all())]
    found["rate"] = tangent(rates[:, [np.flatnonzero((starts[0] <= laden) | is_sized)[-1]]], laden)
    empty = load.empty or 0.0
    found["empty_rate"] = tangent(rates[:, [np.flatnonzero((starts[0] <= empty) & ~is_sized)[-1]]], empty)
    if load.frequency:
        lightest, heaviest = starts.copy(), ends.copy()
        lightest[:, 0], heaviest[:, -1] = load.empty or laden, laden
        if not is_sized.any():
            lightest, heaviest = (np.clip(loads, load.empty or laden, laden) for loads in (starts, ends))
        is_met = (starts[:1] <= laden) & (ends[:1] >= (load.empty or laden)) | is_sized.any()
        both = [np.where(is_met, ride_frequency(tangent(rates, at), at), np.nan) for at in (lightest, heaviest)]
        found["lowest_frequency"], found["highest_frequency"] = np.sort(both, axis=0)
    return found


def figures(spring: Variables, flat: Array, corrections: Corrections) -> Figures:
    """The stresses run over sides by leaves by ``LinearBeams.stations``."""
    duty, values, factors = spring.duty, spring.values(flat), corrections.factors
    given, stages, thickness = duty.geometry, len(duty.geometry.stages), values.thickness
    if given.end_thickness:
        values = values._replace(end=np.minimum(given.end_thickness / thickness, 1))
    arms, nips = spring.working_arms(values, corrections.shortening or spring.shortening), values.nip.copy()
    if given.nipped and (first := max(duty.full_length_leaves, 1)) < spring.counts[0]:
        cubes = (values.width * thickness[:, spring.group == 0] ** 3).sum(axis=1)
        nips[:, first] = 4 * duty.root_moment / (duty.steel.elastic_modulus * cubes)
    beams, shares, free = LinearBeams(spring, values, arms), _shares(spring, arms), spring.working_arms(values, 0.0)
    forces, travels = beams.tip_forces(nips)
    rates = unloaded = _rates(spring, shares, travels)
    if values.cam.any():
        unloaded = _rates(spring, _shares(spring, free), LinearBeams(spring, values, free).tip_forces(nips)[1])
    added = [np.diff(rates[..., 0], axis=0).T, rates[0, :, 1:], values.stop_rate[:, : bool(given.stop)]]
    phase_rates, starts = _phases(rates[0, :, 0], np.concatenate(added, axis=1), values.gaps)
    carrying = np.diff(np.minimum(starts, duty.load.max), axis=1, append=duty.load.max)
    travel = (carrying / phase_rates).sum(axis=1, keepdims=True)
    # What each case carries is its rate times the travel over which it works.
    closed = np.maximum(travel - values.gaps, 0)
    worked = -np.diff(closed[:, :stages], axis=1, prepend=travel, append=0 * travel)
    carried = np.repeat((worked.T * rates[..., 0])[..., None], len(spring.group), axis=-1)
    if given.helper:
        carried[..., spring.in_helper] = closed[:, [stages]] * rates[0, :, 1:] / (stages + 1)
    tips = forces[0] + shares * (carried[:, :, None] * forces[1:]).sum(axis=0)
    stress, end = beams.stresses(settled := beams.settled(tips)), values.end[:, :1] * thickness[:, :1]
    saved = (shares[..., 0] * beams.stiffening(settled, tips)).mean(axis=1, keepdims=True) * len(duty.arm_lengths)
    phase_rates = phase_rates * (1 + saved / travel)
    hole = 2 * np.sqrt(max(float(duty.hole_diameter(values.width[0])[0]) ** 2 / 4 - duty.half_clamp**2, 0))
    stress[..., 0] /= 1 - hole / values.width[:, None]
    assembly = 6 * (forces[0] * arms - spring.of_next(forces[0] * arms)) / (values.width * thickness**2)[:, None]
    bodies = free * (1 - values.parabola * (1 - values.end**3) / 3)[:, None] + duty.half_clamp
    bodies -= (given.leaf_ends != "square") * (1 - TIP_SHARE) / 2 * spring.tapers(free)
    lengths = bodies.mean(axis=1) * len(duty.arm_lengths) + duty.one_arm * duty.half_clamp
    eyes = (len(duty.arm_lengths) - given.has_slipper) * _EYE_LENGTH * (spring.bore + end) * end * values.width
    areas = thickness * duty.edge.area_width(values.width, np.minimum(thickness, values.width))
    found = {
        "mass": duty.steel.density * ((lengths * areas).sum(axis=1, keepdims=True) + eyes),
        "stress": stress.reshape(len(flat), -1),
        "assembly": np.abs(assembly).max(axis=1),
        "shear": 1.5 * (tips.max(axis=1) / (values.end * thickness)).max(axis=1, keepdims=True) / values.width,
        "eye_stress": 1 / (values.width * end**2),
        "windup": 1 / phase_rates[:, :1],
        "width": values.width,
        "height": thickness.sum(axis=1, keepdims=True),
        "travel": travel,
        "knees": starts[:, 1:],
        "stations": beams.stations,
        **_ride(spring, phase_rates, starts, np.log(rates / unloaded)[0, :, :1]),
    }
    found = {name: figure * factors[name] if name in factors else figure for name, figure in found.items()}
    if (offsets := corrections.offsets) is not None:
        like = np.linspace(0, offsets.shape[1] - 1, len(spring.group)).round().astype(int)
        found["stress"] += offsets[:, like].ravel()
    return found
