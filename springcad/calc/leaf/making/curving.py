"""The curve that each leaf is made with: for the camber, the nip and the stages. In mm and 1/mm.

Each leaf is one circular arc on either side of its flat seat. The main leaf's curvature is found by the secant
method, so that the contact mechanics give the assembled pack its camber. Each lower leaf nests in the one above it,
with its nip added. The nip of ``geometry.nipped`` is the published one, of ``springcad.calc.leaf.classic``.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from springcad.calc.leaf.duty import LeafCandidate, LeafDuty
from springcad.calc.leaf.mechanics.spring import LeafMechanics
from springcad.calc.leaf.shape.leaf import SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.numerics import Array, Points, secant
from springcad.errors import SpecError
from springcad.spec.cures import use_at_least, use_at_most

_GREATEST_CAMBER = 0.45
"""The most camber of an assembled spring, over its free arm, whose end then stands at about 55°. Our own choice."""

_GREATEST_FREE_CAMBER = 0.6
"""The most camber of a loose leaf, over its free arm. Nip may curve it more than the pack. Our own choice."""

_CAMBER_TOLERANCE = 1e-3
"""By how much the assembled spring may miss its camber, in mm. Far finer than a leaf is formed."""

_LOOSE_TOLERANCE = 1e-9
"""By how much a loose leaf may miss its camber, in mm. That has a closed form, and so is cheap to meet closely."""

_SECANT_STEPS = 20
"""Steps of the secant method after which a camber counts as out of reach. Our own choice."""

_SLOPE_FALL = 20
"""The most by which one secant step may divide the slope, so that noise cannot reverse it. Our own choice."""

_MEETING_STEPS = 5
"""Corrections of a leaf's curvature that close the gap at its tip. Our own choice."""

_FACE_POINTS = 400
"""Points on the face that a tip meets, between which that face is taken as straight. Our own choice."""

_FLATTEST_HELPER = 0.5
"""The most that nesting above a main leaf curved downwards adds to a helper's radius, as a share. Our own choice."""


def _solve_for_camber(
    camber: Callable[[float], float], wanted: float, start: float, slope: float, key: str, within: float
) -> float:
    """Find the curvature at which ``camber`` gives ``wanted``, by the secant method.

    ``start`` and ``slope`` are the first guesses, and ``key`` is blamed if there is no such curvature.
    """
    tries = secant(lambda trial: camber(trial) - wanted, start, slope, lambda new, last: max(new, last / _SLOPE_FALL))
    for curvature, error in islice(tries, _SECANT_STEPS):
        if abs(error) < within:
            return curvature
    raise SpecError(key, "cannot be reached with these leaves. Use a smaller one.")


def _working_arms(leaf: Leaf) -> Array:
    """The curved length of each arm, from the seat's edge to its bearing. A tail is left out."""
    return np.array([arm.reach - leaf.seat_length / 2 for arm in leaf.arms if arm.end != "tail"])


def _curvature_for(leaf: Leaf, camber: float, key: str, greatest: float) -> float:
    """The curvature at which a loose leaf has that camber, which is nearly κ·l_front·l_rear/2.

    A camber above ``greatest`` times the arm is refused under ``key``.
    """
    arms = _working_arms(leaf)
    mean_square = float(arms.prod() ** (2 / len(arms)))
    most = greatest * mean_square / arms.max()
    if abs(camber) > most:
        cure = use_at_most(most) if camber > 0 else use_at_least(-most)
        raise SpecError(key, f"curls the leaf too far. {cure}.")
    slope = mean_square / 2

    def loose(curvature: float) -> float:
        """The loose leaf's camber at that curvature."""
        return replace(leaf, curvature=curvature).free_camber

    return _solve_for_camber(loose, camber, camber / slope, slope, key, _LOOSE_TOLERANCE)


def _curvatures_to_meet(leaf: Leaf, level: float, above: Leaf, stations: Array, curve: tuple[Points, Array]) -> Array:
    """For each arm, the curvature at which its tip meets the lower face of the leaf ``above``.

    ``curve`` is that leaf's centre line at ``stations``, in the seat's frame, and ``level`` is this leaf's height
    there.
    A change Δκ lifts the tip of an arm l by Δκ·l²/2, which gives Newton's correction for a gap.
    """
    face = above.faces_along(stations, curve)[1]
    arms = _working_arms(leaf)
    tips = np.array(SIGNS)[: len(arms)] * (arms + leaf.seat_length / 2)
    curvatures = np.full(len(arms), above.curvature)
    for side in range(len(arms)):
        for _ in range(_MEETING_STEPS):
            point, heading = replace(leaf, curvature=curvatures[side]).free_centre_line(tips[side])
            upper_face, _ = leaf.faces_at(tips[side])
            tip = point + 1j * (level + upper_face * np.exp(1j * heading))
            gap = (np.interp(tip.real, face.real, face.imag) - tip.imag) * np.cos(heading)
            curvatures[side] += 2 * gap / arms[side] ** 2
    return curvatures


def _nesting_curvature(leaf: Leaf, above: Leaf) -> float:
    """The curvature at which a loose leaf lies against the one above it.

    The two are concentric. Where they thin away from each other, the lower one is curved until both its tips touch.
    """
    depth = (leaf.thickness + above.thickness) / 2
    if leaf.end_thickness is None and above.end_thickness is None:
        return above.curvature / (1 + above.curvature * depth)
    stations = np.linspace(-above.front.length, above.rear.length, _FACE_POINTS)
    return float(_curvatures_to_meet(leaf, -depth, above, stations, above.free_centre_line(stations)).max())


def _listed_curvatures(duty: LeafDuty, candidate: LeafCandidate, pack: Pack) -> dict[int, float]:
    """The curvatures that the spec lists, as a free camber or radius, by the leaf's index in the pack."""
    own = {}
    groups = zip(duty.groups, candidate.groups, strict=True)
    places = [(group, index) for group, leaves in groups for index in range(len(leaves))]
    for number, ((group, index), leaf) in enumerate(zip(places, pack.leaves, strict=True)):
        key = f"{group.key}.pack[{index + 1}]"
        listed = group.listed(index)
        if listed and listed.free_camber is not None:
            own[number] = _curvature_for(leaf, listed.free_camber, f"{key}.free_camber", _GREATEST_FREE_CAMBER)
        elif listed and listed.free_radius:
            least = _working_arms(leaf).max()
            if listed.free_radius < least:
                raise SpecError(f"{key}.free_radius", f"curls the leaf too far. {use_at_least(least)}.")
            own[number] = 1 / listed.free_radius
    return own


def _nips(duty: LeafDuty, candidate: LeafCandidate) -> list[float]:
    """Each leaf's nip, as the curvature that it has beyond nesting.

    The published nip, F·S³/(8Enbt³), is a curvature of M/(3EI) on the first graduated leaf.
    """
    nips = [leaf.nip for leaf in candidate.leaves]
    main_pack = candidate.groups[0]
    first_graduated = max(duty.full_length_leaves, 1)
    if duty.geometry.nipped and first_graduated < len(main_pack):
        stiffness = duty.steel.elastic_modulus * sum(candidate.width * leaf.thickness**3 / 12 for leaf in main_pack)
        nips[first_graduated] += duty.root_moment / (3 * stiffness)
    return nips


def _with_curvatures(pack: Pack, own: dict[int, float], nips: list[float]) -> Pack:
    """Curve every leaf of the pack, from the top down.

    A leaf has its ``own`` curvature, as the main leaf must, or else nests in the one above it but for its nip. A
    helper's longest leaf is concentric with the main leaf.
    """
    leaves: list[Leaf] = []
    for index, leaf in enumerate(pack.leaves):
        if index in own:
            curvature = own[index]
        elif leaf.helper and not leaves[-1].helper:
            curvature = own[0] / (1 - max(own[0] * pack.levels[index], -_FLATTEST_HELPER))
        else:
            curvature = _nesting_curvature(leaf, leaves[-1]) + nips[index]
        leaves.append(replace(leaf, curvature=curvature))
    return replace(pack, leaves=tuple(leaves))


def up_to_stage(pack: Pack, stage: int) -> Pack:
    """The pack without its later stages. The helper's leaves, which come last, move up the list."""
    leaves = tuple(leaf for leaf in pack.leaves if leaf.stage <= stage)
    pads = tuple(replace(pad, leaf=pad.leaf - len(pack.leaves) + len(leaves)) for pad in pack.pads)
    return replace(pack, leaves=leaves, pads=pads)


def curve(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, camber: float) -> Pack:
    """Curve flat leaves so that the assembled main leaf has the ``camber``, unless the spec gives its own curve."""
    own = _listed_curvatures(duty, candidate, pack)
    nips = _nips(duty, candidate)
    if 0 not in own:
        main = replace(pack, leaves=pack.leaves[: len(candidate.groups[0])])

        def assembled(trial: float) -> float:
            """The main pack's assembled camber, with that curvature of the main leaf."""
            return LeafMechanics(_with_curvatures(main, own | {0: trial}, nips), duty.steel, duty.load.max).camber

        start = _curvature_for(pack.main, camber, "geometry.camber", _GREATEST_CAMBER)
        slope = float(np.mean(_working_arms(pack.main) ** 2)) / 2
        own[0] = _solve_for_camber(assembled, camber, start, slope, "geometry.camber", _CAMBER_TOLERANCE)
    return _with_curvatures(pack, own, nips)


def meeting_curvature(pack: Pack, first: int, without: LeafMechanics, load: float) -> float:
    """The curvature of a stage's ``first`` leaf at which its tips are just reached under ``load``.

    ``without`` is the spring without that stage.
    """
    line = without.shape(load).on_seat(first - 1)
    above = pack.leaves[first - 1]
    curve = line.points, line.headings
    return float(_curvatures_to_meet(pack.leaves[first], pack.levels[first], above, line.stations, curve).mean())


def flatten_stage(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, first: int, curvature: float) -> Pack:
    """The pack with a stage's ``first`` leaf made that flat, and the leaves under it nested anew."""
    own = {index: leaf.curvature for index, leaf in enumerate(pack.leaves) if index < first or leaf.helper}
    own[first] = min(curvature, _nesting_curvature(pack.leaves[first], pack.leaves[first - 1]))
    return _with_curvatures(pack, _listed_curvatures(duty, candidate, pack) | own, _nips(duty, candidate))
