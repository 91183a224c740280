"""The curve that each leaf is made with: for the camber, the nip and the stages. In mm and 1/mm."""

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

# The figures are our own choice.
_GREATEST_CAMBER = 0.45  # over the free arm, whose end then stands at about 55°
_GREATEST_FREE_CAMBER = 0.6  # the same for a loose leaf, which nip may curve more
_CAMBER_TOLERANCE, _SECANT_STEPS = 1e-3, 20  # in mm, and the tries after which a camber is out of reach
_LOOSE_TOLERANCE = 1e-9  # mm, on the camber of a loose leaf, which has a closed form
_SLOPE_FALL = 20  # the most by which one secant step may divide the slope
_MEETING_STEPS, _FACE_POINTS = 5, 400  # corrections of a tip's gap, and points on the face that it meets
_FLATTEST_HELPER = 0.5  # the most that nesting above a main leaf curved downwards adds to the radius, as a share


def _solve(
    camber: Callable[[float], float], wanted: float, start: float, slope: float, key: str, within: float
) -> float:
    """The curvature that gives the camber ``wanted``."""
    tries = secant(lambda trial: camber(trial) - wanted, start, slope, lambda new, last: max(new, last / _SLOPE_FALL))
    for curvature, error in islice(tries, _SECANT_STEPS):
        if abs(error) < within:
            return curvature
    raise SpecError(key, "cannot be reached with these leaves. Use a smaller one.")


def _working_arms(leaf: Leaf) -> Array:
    return np.array([arm.reach - leaf.seat_length / 2 for arm in leaf.arms if arm.end != "tail"])


def _curvature_for(leaf: Leaf, camber: float, key: str, greatest: float) -> float:
    """The curvature at which a loose leaf has that camber, which is nearly κ·l_front·l_rear/2."""
    arms = _working_arms(leaf)
    mean_square = float(arms.prod() ** (2 / len(arms)))
    if abs(camber) > (most := greatest * mean_square / arms.max()):
        raise SpecError(key, f"curls the leaf too far. {use_at_most(most) if camber > 0 else use_at_least(-most)}.")
    slope = mean_square / 2

    def loose(curvature: float) -> float:
        return replace(leaf, curvature=curvature).free_camber

    return _solve(loose, camber, camber / slope, slope, key, _LOOSE_TOLERANCE)


def _to_meet(leaf: Leaf, level: float, above: Leaf, stations: Array, curve: tuple[Points, Array]) -> Array:
    """For each arm, the curvature at which its tip meets the leaf above, given in the seat's frame."""
    face = above.faces_along(stations, curve)[1]
    arms = _working_arms(leaf)
    tips = np.array(SIGNS)[: len(arms)] * (arms + leaf.seat_length / 2)
    curvatures = np.full(len(arms), above.curvature)
    for side in np.repeat(range(len(arms)), _MEETING_STEPS):
        point, heading = replace(leaf, curvature=curvatures[side]).free_centre_line(tips[side])
        tip = point + 1j * (level + leaf.faces_at(tips[side])[0] * np.exp(1j * heading))
        gap = (np.interp(tip.real, face.real, face.imag) - tip.imag) * np.cos(heading)
        curvatures[side] += 2 * gap / arms[side] ** 2
    return curvatures


def _nested(leaf: Leaf, above: Leaf) -> float:
    """Concentric with the leaf above or, where the two thin away from each other, curved until both tips touch."""
    depth = (leaf.thickness + above.thickness) / 2
    if leaf.end_thickness is None and above.end_thickness is None:
        return above.curvature / (1 + above.curvature * depth)
    stations = np.linspace(-above.front.length, above.rear.length, _FACE_POINTS)
    return float(_to_meet(leaf, -depth, above, stations, above.free_centre_line(stations)).max())


def _own_curvatures(duty: LeafDuty, candidate: LeafCandidate, pack: Pack) -> dict[int, float]:
    """Those that the spec lists, by the leaf's index in the pack."""
    own, groups = {}, zip(duty.groups, candidate.groups, strict=True)
    places = [(group, index) for group, leaves in groups for index in range(len(leaves))]
    for number, ((group, index), leaf) in enumerate(zip(places, pack.leaves, strict=True)):
        key, listed = f"{group.key}.pack[{index + 1}]", group.listed(index)
        if listed and listed.free_camber is not None:
            own[number] = _curvature_for(leaf, listed.free_camber, f"{key}.free_camber", _GREATEST_FREE_CAMBER)
        elif listed and listed.free_radius:
            if listed.free_radius < (least := _working_arms(leaf).max()):
                raise SpecError(f"{key}.free_radius", f"curls the leaf too far. {use_at_least(least)}.")
            own[number] = 1 / listed.free_radius
    return own


def _nips(duty: LeafDuty, candidate: LeafCandidate) -> list[float]:
    """Each leaf's. The published nip, F·S³/(8Enbt³), is a curvature of M/(3EI) on the first graduated leaf."""
    nips, main, first = [leaf.nip for leaf in candidate.leaves], candidate.groups[0], max(duty.full_length_leaves, 1)
    if duty.geometry.nipped and first < len(main):
        stiffness = duty.steel.elastic_modulus * sum(candidate.width * leaf.thickness**3 / 12 for leaf in main)
        nips[first] += duty.root_moment / (3 * stiffness)
    return nips


def _stacked(pack: Pack, own: dict[int, float], nips: list[float]) -> Pack:
    """Each leaf has its ``own`` curvature, as the main leaf must, or nests in the one above it but for its nip."""
    leaves: list[Leaf] = []
    for index, leaf in enumerate(pack.leaves):
        if index in own:
            curvature = own[index]
        elif leaf.helper and not leaves[-1].helper:
            curvature = own[0] / (1 - max(own[0] * pack.levels[index], -_FLATTEST_HELPER))
        else:
            curvature = _nested(leaf, leaves[-1]) + nips[index]
        leaves.append(replace(leaf, curvature=curvature))
    return replace(pack, leaves=tuple(leaves))


def up_to_stage(pack: Pack, stage: int) -> Pack:
    """Without the later stages. The helper's leaves, which come last, move up the list."""
    leaves = tuple(leaf for leaf in pack.leaves if leaf.stage <= stage)
    pads = tuple(replace(pad, leaf=pad.leaf - len(pack.leaves) + len(leaves)) for pad in pack.pads)
    return replace(pack, leaves=leaves, pads=pads)


def curve(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, camber: float) -> Pack:
    """Flat leaves, curved so that the assembled main leaf has the ``camber``, unless the spec gives its own curve."""
    own, nips = _own_curvatures(duty, candidate, pack), _nips(duty, candidate)
    if 0 not in own:
        main = replace(pack, leaves=pack.leaves[: len(candidate.groups[0])])

        def assembled(trial: float) -> float:
            return LeafMechanics(_stacked(main, own | {0: trial}, nips), duty.steel, duty.load.max).camber

        start = _curvature_for(pack.main, camber, "geometry.camber", _GREATEST_CAMBER)
        slope = float(np.mean(_working_arms(pack.main) ** 2)) / 2
        own[0] = _solve(assembled, camber, start, slope, "geometry.camber", _CAMBER_TOLERANCE)
    return _stacked(pack, own, nips)


def meeting_curvature(pack: Pack, first: int, without: LeafMechanics, load: float) -> float:
    """That of a stage's ``first`` leaf whose tips the leaves above, ``without`` it, reach under ``load``."""
    line, above = without.shape(load).on_seat(first - 1), pack.leaves[first - 1]
    curve = line.points, line.headings
    return float(_to_meet(pack.leaves[first], pack.levels[first], above, line.stations, curve).mean())


def flatten_stage(duty: LeafDuty, candidate: LeafCandidate, pack: Pack, first: int, curvature: float) -> Pack:
    """The pack with a stage's ``first`` leaf made that flat, and the leaves under it nested anew."""
    own = {index: leaf.curvature for index, leaf in enumerate(pack.leaves) if index < first or leaf.helper}
    own[first] = min(curvature, _nested(pack.leaves[first], pack.leaves[first - 1]))
    return _stacked(pack, _own_curvatures(duty, candidate, pack) | own, _nips(duty, candidate))
