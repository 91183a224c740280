"""The first guess, from the beam of uniform strength. It gives the search its start and each variable its scale.

The classic theory takes a pack for one plate of width n·b, cut into n strips and stacked. The stress at the clamp and
the rate then fix two products of the width b, the number n and the thickness t::

    n·b·t² = 6·M/σ                  for the moment M at the clamp's edge and the allowable stress σ
    n·b·t³ = c·k·Σ(p²·l³)/E         for the rate k, and arms of length l that take the shares p of the load

c is 6 for graduated leaves, which make a triangular plate, and 8 for parabolic ones. In mm, N and MPa.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from springcad.calc.leaf.duty import LeafDuty
from springcad.calc.leaf.sizing.proportions import LEAST_USUAL_WIDTH, thickness_range, width_range
from springcad.calc.ride import GRAVITY, rate_for


class FirstGuess(NamedTuple):
    """A pack of uniform strength that about suits the duty."""

    width: float
    thickness: float
    leaves: float
    """Their number, which need not be whole."""
    rate: float
    """The one that is wanted, or else the one that this pack has."""


def _wanted_rate(duty: LeafDuty) -> float | None:
    """Return the spec's rate, or else the one that puts the middle weight in the middle of the frequency band."""
    load = duty.load
    if load.rate or not (load.frequency and load.static):
        return load.rate
    middle_frequency = sqrt(load.frequency[0] * load.frequency[1])
    middle_weight = sqrt((load.empty or load.static) * load.static)
    return rate_for(middle_frequency, middle_weight / GRAVITY)


def _thickness_for(duty: LeafDuty, product: float, power: int, leaves: int) -> float:
    """Solve n·b·t^power = ``product`` for t, with the given width b or else the least usual one."""
    if duty.geometry.width:
        return float((product / leaves / duty.geometry.width) ** (1 / power))
    return float((product / leaves / LEAST_USUAL_WIDTH) ** (1 / (power + 1)))


def first_guess(duty: LeafDuty) -> FirstGuess:
    """Return the pack of uniform strength that meets the stress and the rate, as far as the given sizes let it."""
    rate = _wanted_rate(duty)
    for_stress = 6 * duty.root_moment / duty.steel.allowable_stress  # n·b·t²
    per_rate = duty.cubed_arms * (8 if duty.parabolic else 6) / duty.steel.elastic_modulus  # n·b·t³/k
    for_rate = per_rate * (rate or 0)  # n·b·t³

    if rate:
        # The thickness at which both bind, unless the fewest leaves of that thickness are already too stiff.
        wanted = min(for_rate / for_stress, _thickness_for(duty, for_rate, power=3, leaves=duty.leaves or 1))
    else:
        wanted = _thickness_for(duty, for_stress, power=2, leaves=duty.leaves or 2)
    thickness = duty.thickness or float(np.clip(wanted, *thickness_range(duty)))

    plate_width = max(for_stress / thickness**2, for_rate / thickness**3)  # n·b
    square_stack = sqrt(plate_width * thickness)  # the width at which the stack is as high as it is wide
    usual_width = plate_width / duty.leaves if duty.leaves else max(LEAST_USUAL_WIDTH * thickness, square_stack)
    width = duty.geometry.width or float(np.clip(usual_width, *width_range(duty)))
    return FirstGuess(width, thickness, plate_width / width, rate or plate_width * thickness**3 / per_rate)
