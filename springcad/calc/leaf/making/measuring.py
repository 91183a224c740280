"""From what one measures, a chord, an arch or hard points, to the span, the camber and the shackle. In mm."""

from collections.abc import Callable
from dataclasses import replace
from math import acos, cos, degrees, radians, sqrt

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.numerics import round_up
from springcad.errors import SpecError

# These steer the solution only. A usual shackle or cam grows in steps, which can leave a last small miss.
_TOLERANCE, _LAST_MISS, _TRIES = 0.002, 0.5, 15
_FLATTEST_LINK = 20.0  # degrees from the line of the eyes, as for a given angle
_LEANS, _LINK_STEP, _LONGEST_LINK = (
    1.5,
    5.0,
    0.3,
)  # a grown link: over the eye's miss of the pin, its step, over the chord

Mounted = tuple[LeafCandidate, LeafMechanics]


def link_to_pin(chord: float, distance: float, length: float, *, may_grow: bool) -> tuple[float, float]:
    """The length and the angle, by the cosine rule, of a shackle whose pin lies ``distance`` from the front eye."""
    if may_grow:
        length = max(length, round_up(min(_LEANS * abs(distance - chord), _LONGEST_LINK * chord), _LINK_STEP))
    cosine, most = (chord**2 + length**2 - distance**2) / (2 * chord * length), cos(radians(_FLATTEST_LINK))
    if abs(cosine) > most:
        near, far = (sqrt(chord**2 + length**2 + sign * 2 * chord * length * most) for sign in (-1, 1))
        problem = f"front_eye and shackle are {distance:.1f} mm apart, but a {length:g} mm shackle reaches from"
        raise SpecError("placement.points", f"{problem} {near:.1f} to {far:.1f} mm. Move them, or change the span.")
    return length, degrees(acos(cosine))


def _stretched(candidate: LeafCandidate, old: LeafDuty, new: LeafDuty) -> LeafCandidate:
    """The leaves whose lengths the spec does not list keep their shares of the main leaf's arms."""
    groups = []
    for group, leaves in zip(old.groups, candidate.groups, strict=True):
        if group.arms is None and not group.is_helper:
            arms = [tuple((leaf.arms / old.free_arms * new.free_arms).tolist()) for leaf in leaves]
            leaves = tuple(replace(leaf, arms=own) for leaf, own in zip(leaves, arms, strict=True))
        groups.append(leaves)
    return replace(candidate, groups=tuple(groups))


def _misses(duty: LeafDuty, mechanics: LeafMechanics) -> tuple[float, float]:
    """What the chord lacks, and the arch or the camber. A stage that bears with no load changes even the camber."""
    given, load = duty.geometry, duty.load
    arch, at = (given.free_arch, 0.0) if load.static_arch is None else (load.static_arch, load.static or 0.0)
    height = 0.0 if given.camber is None else given.camber - mechanics.camber
    return given.chord - mechanics.chord if given.chord else 0.0, height if arch is None else arch - mechanics.arch(at)


def as_measured(
    duty: LeafDuty, candidate: LeafCandidate, mounted: Callable[[LeafDuty, LeafCandidate, float], Mounted]
) -> Mounted:
    """``mounted`` takes what to add to its own camber. Each miss is added on, until none is left."""
    arches = {"geometry.free_arch": duty.geometry.free_arch, "load.static_arch": duty.load.static_arch}
    key = next((key for key, arch in arches.items() if arch is not None), None)
    field = key or ("geometry.chord" if duty.geometry.chord else "geometry.camber")
    unreachable = SpecError(field, "cannot be reached with these leaves. Use a flatter or longer spring.")
    trial, more_camber = duty, 0.0
    for _ in range(_TRIES):
        try:
            found = mounted(trial, candidate if trial is duty else _stretched(candidate, duty, trial), more_camber)
        except SpecError as error:
            if key and error.field == "geometry.camber":
                raise unreachable from None
            raise
        chord, arch = _misses(duty, found[1])
        if max(abs(chord), abs(arch)) < _TOLERANCE:
            return found
        trial, more_camber = (
            replace(trial, span=float(trial.arm_lengths.sum()) + chord) if chord else trial,
            more_camber + arch,
        )
    if max(abs(chord), abs(arch)) > _LAST_MISS:
        raise unreachable
    return found
