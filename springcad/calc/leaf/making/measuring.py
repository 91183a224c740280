"""From what one measures, a chord, an arch or hard points, to the span, the camber and the shackle. In mm.

The span and the camber are found by fixed-point iteration: the spring is mounted and measured, and what the chord
and the arch lack is added to them.
"""

from collections.abc import Callable
from dataclasses import replace
from math import acos, cos, degrees, radians, sqrt
from typing import NamedTuple

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.numerics import round_up
from springcad.errors import SpecError

_TOLERANCE = 0.002
"""By how much, in mm, the chord and the arch may be missed for the iteration to end. Our own choice."""

_LAST_MISS = 0.5
"""The miss, in mm, that is accepted after the last try. A usual shackle or cam grows in steps, which can leave one."""

_MAX_TRIES = 15
"""Times that the spring is mounted and measured before the iteration ends. Our own choice."""

_FLATTEST_LINK = 20.0
"""The least angle, in degrees, between a shackle and the line of the eyes. It is the same as for a given angle."""

_LINK_PER_OFFSET = 1.5
"""A shackle that may grow is this many times as long as its pin lies beyond or short of the eye. Our own choice."""

_LINK_STEP = 5.0
"""The step, in mm, that a grown shackle is rounded up to, so that it is a round size."""

_LONGEST_LINK = 0.3
"""The greatest share of the chord that a shackle is grown to. Our own choice."""


class MountedPack(NamedTuple):
    """A candidate made into a spring."""

    candidate: LeafCandidate
    """With every gap known."""
    mechanics: LeafMechanics


class ShackleLink(NamedTuple):
    """A shackle's length, and how it stands on the unloaded spring."""

    length: float
    angle: float
    """In degrees from the line of the eyes."""


class _Shortfall(NamedTuple):
    """What a mounted spring lacks of the spec's measurements. Zero where the spec gives none."""

    chord: float
    height: float
    """Of the arch, or else of the camber."""

    @property
    def greatest(self) -> float:
        """The greater of the two, either way."""
        return max(abs(self.chord), abs(self.height))


def link_to_pin(chord: float, distance: float, length: float, *, may_grow: bool) -> ShackleLink:
    """The length and the angle, by the cosine rule, of a shackle whose pin lies ``distance`` from the front eye."""
    if may_grow:
        needed = min(_LINK_PER_OFFSET * abs(distance - chord), _LONGEST_LINK * chord)
        length = max(length, round_up(needed, _LINK_STEP))
    cosine = (chord**2 + length**2 - distance**2) / (2 * chord * length)
    most = cos(radians(_FLATTEST_LINK))
    if abs(cosine) > most:
        near, far = (sqrt(chord**2 + length**2 + sign * 2 * chord * length * most) for sign in (-1, 1))
        problem = f"front_eye and shackle are {distance:.1f} mm apart, but a {length:g} mm shackle reaches from"
        raise SpecError("placement.points", f"{problem} {near:.1f} to {far:.1f} mm. Move them, or change the span.")
    return ShackleLink(length, degrees(acos(cosine)))


def _stretched(candidate: LeafCandidate, old: LeafDuty, new: LeafDuty) -> LeafCandidate:
    """The candidate for a new span. Leaves whose lengths are not listed keep their shares of the main leaf's arms."""
    groups = []
    for group, leaves in zip(old.groups, candidate.groups, strict=True):
        if group.arms is None and not group.is_helper:
            arms = [tuple((leaf.arms / old.free_arms * new.free_arms).tolist()) for leaf in leaves]
            leaves = tuple(replace(leaf, arms=own) for leaf, own in zip(leaves, arms, strict=True))
        groups.append(leaves)
    return replace(candidate, groups=tuple(groups))


def _shortfall(duty: LeafDuty, mechanics: LeafMechanics) -> _Shortfall:
    """Measure a mounted spring against the spec. A stage that bears with no load changes even the camber."""
    given = duty.geometry
    load = duty.load
    if load.static_arch is not None:
        height = load.static_arch - mechanics.arch(load.static or 0.0)
    elif given.free_arch is not None:
        height = given.free_arch - mechanics.arch(0.0)
    elif given.camber is not None:
        height = given.camber - mechanics.camber
    else:
        height = 0.0
    return _Shortfall(chord=given.chord - mechanics.chord if given.chord else 0.0, height=height)


def as_measured(
    duty: LeafDuty, candidate: LeafCandidate, mounted: Callable[[LeafDuty, LeafCandidate, float], MountedPack]
) -> MountedPack:
    """Mount the candidate so that it has the chord, and the arch or camber, that the spec gives.

    ``mounted`` mounts it once. Its last argument is what to add to the camber that it would choose itself.
    """
    arches = {"geometry.free_arch": duty.geometry.free_arch, "load.static_arch": duty.load.static_arch}
    arch_key = next((key for key, arch in arches.items() if arch is not None), None)
    field = arch_key or ("geometry.chord" if duty.geometry.chord else "geometry.camber")
    unreachable = SpecError(field, "cannot be reached with these leaves. Use a flatter or longer spring.")
    trial = duty
    more_camber = 0.0
    for _ in range(_MAX_TRIES):
        try:
            found = mounted(trial, candidate if trial is duty else _stretched(candidate, duty, trial), more_camber)
        except SpecError as error:
            if arch_key and error.field == "geometry.camber":
                raise unreachable from None
            raise
        shortfall = _shortfall(duty, found.mechanics)
        if shortfall.greatest < _TOLERANCE:
            return found
        if shortfall.chord:
            trial = replace(trial, span=float(trial.arm_lengths.sum()) + shortfall.chord)
        more_camber += shortfall.height
    if shortfall.greatest > _LAST_MISS:
        raise unreachable
    return found
