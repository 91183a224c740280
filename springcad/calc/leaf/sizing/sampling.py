"""A random sample of the sections that can be had from stock, about the optimum of the continuous relaxation.

Even with three gauges there are far too many sections to list. So the search chooses among a sample: some sections that
round the relaxed optimum to stock, and others that depart from it more and more. All are about as strong as it is.
The seed is fixed, so a spec always gives the same spring.
"""

from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.duty import GAUGES
from springcad.calc.leaf.sizing.proportions import THINNEST_LEAF
from springcad.calc.leaf.sizing.variables import Variables
from springcad.calc.numerics import Array
from springcad.calc.stock import Sizes

_SAMPLE_SIZE = 10_000
"""The number of sections that are drawn for each number of leaves. A cut ranks them all in one matrix product."""
_GREATEST_SCATTER = 0.2
"""The standard deviation of ln(size) about the relaxed optimum, in a section that is fully perturbed."""
_PERTURBATION_RANGE = 1.3
"""A perturbation is drawn evenly from 0 to this and cut off at 1, so that nearly a quarter are fully perturbed.

At 1, soak duty 86 is 0.6 % heavier.
"""
_THIN_GAUGE_RANGE = 0.8
"""A random gauge is drawn down to this share of the thinnest allowed, and raised to that, so that it is often tried.

At 1, soak duty 86 is 1.1 % heavier.
"""
_TOP_SCATTER = 0.25
"""The share of the scatter that the top leaf gets, for each group. With one group, strength all but fixes it.

At 1, benchmark duty 18 is 1.2 % heavier.
"""
_ANY_SIZES = (1.005 ** np.arange(1270)).round(2)
"""The sizes to choose from where there is no stock, in mm: from 1 to 560, in steps of 0.5 %."""


class _Profiles(NamedTuple):
    """Thicknesses in the main pack over that of its top leaf, with a row for each section."""

    of_gauges: Array
    of_leaves: Array


def _nearest_in_stock(wanted: Array, stock: Sizes, low: float, high: float) -> Array:
    """Round each size to the nearest in stock from ``low`` to ``high``. If those are equal, the size is given."""
    sizes = np.unique(stock.values or _ANY_SIZES)
    sizes = sizes[(low <= sizes) & (sizes <= high)] if low < high else np.array([low])
    return sizes[np.searchsorted((sizes[1:] + sizes[:-1]) / 2, wanted)]


def _profiles(relaxed: Array, gauges: int, perturbation: Array, rng: np.random.RandomState) -> _Profiles:
    """Split the main pack at random into runs of one gauge, and give each run a thickness.

    That is the ``relaxed`` thickness in the middle of the run, blended with a random one by the ``perturbation``.
    """
    leaves = np.arange(len(relaxed))
    bottom = len(relaxed) - 0.5
    run_ends = np.c_[np.sort(rng.uniform(0, bottom, (_SAMPLE_SIZE, gauges - 1))), np.full(_SAMPLE_SIZE, bottom)]
    run_middles = run_ends - np.diff(run_ends, prepend=0) / 2
    followed = np.interp(run_middles, leaves, relaxed)
    random = -np.sort(-rng.uniform(_THIN_GAUGE_RANGE * THINNEST_LEAF, 1, (_SAMPLE_SIZE, gauges - 1)))
    blended = (1 - perturbation) * followed[:, 1:] / followed[:, :1] + perturbation * random
    of_gauges = np.c_[np.ones(_SAMPLE_SIZE), blended.clip(THINNEST_LEAF, 1)]
    gauge_of_leaf = (leaves[:, None] > run_ends[:, None]).sum(axis=2)
    return _Profiles(of_gauges, np.take_along_axis(of_gauges, gauge_of_leaf, axis=1))


def _thicknesses(
    variables: Variables, vector: Array, width: Array, perturbation: Array, rng: np.random.RandomState
) -> Array:
    """Draw each leaf's thickness from stock for each ``width``, with no more gauges than the spec allows."""
    duty = variables.duty
    relaxed = variables.values(vector)
    is_open = variables.is_open.thickness
    thicknesses = np.tile(relaxed.thickness, (_SAMPLE_SIZE, 1))
    if not is_open.any():
        return thicknesses
    given = np.unique(relaxed.thickness[~is_open])
    gauges = min(duty.geometry.gauges or max(GAUGES, len(given) + 1), variables.leaves)
    groups = len(variables.counts)
    main = variables.counts[0]
    scatter = _GREATEST_SCATTER * perturbation

    # The main pack takes a random profile, and the top leaf that keeps its strength, b·Σt².
    profiles = _profiles(relaxed.thickness[:main], gauges, perturbation, rng)
    if is_open[0]:
        strength = relaxed.width / width * np.sum(relaxed.thickness[:main] ** 2)
        top = np.sqrt(strength / np.sum(profiles.of_leaves**2, axis=1, keepdims=True))
        top = top * rng.lognormal(0, scatter * groups * _TOP_SCATTER)
    else:
        top = thicknesses[:, :1]

    # Each stage or helper is scaled as a whole.
    scaled = thicknesses * rng.lognormal(0, scatter, (_SAMPLE_SIZE, groups))[:, variables.stacking.group]
    wanted = np.c_[top * profiles.of_leaves, scaled[:, main:]]

    # The gauges go first to the given leaves, then to the first leaf of each group, and last to the thinner runs.
    wanted_gauges = np.c_[wanted[:, is_open & variables.stacking.is_first], top * profiles.of_gauges[:, 1:]]
    thinnest = variables.values(variables.low).thickness[is_open][0]
    thickest = variables.values(variables.high).thickness[is_open][0]
    from_stock = _nearest_in_stock(wanted_gauges, duty.stock.thicknesses, thinnest, thickest)
    chosen = np.c_[np.tile(given, (_SAMPLE_SIZE, 1)), from_stock][:, : max(gauges, len(given))]

    nearest_gauge = abs(chosen[:, None] - wanted[..., None]).argmin(axis=2)
    thicknesses[:, is_open] = np.take_along_axis(chosen, nearest_gauge, axis=1)[:, is_open]
    return thicknesses


def sample_sections(variables: Variables, relaxed: Array) -> Array:
    """Draw sections from stock about the ``relaxed`` vector. Each row is a width and then each leaf's thickness."""
    rng = np.random.RandomState(0)  # numpy has promised never to change this generator's numbers.
    perturbation = rng.uniform(0, _PERTURBATION_RANGE, (_SAMPLE_SIZE, 1)).clip(0, 1)
    wanted_width = variables.values(relaxed).width * rng.lognormal(0, _GREATEST_SCATTER * perturbation)
    narrowest = variables.values(variables.low).width[0]
    widest = variables.values(variables.high).width[0]
    width = _nearest_in_stock(wanted_width, variables.duty.stock.widths, narrowest, widest)
    return np.c_[width, _thicknesses(variables, relaxed, width, perturbation, rng)]
