"""The path of every prism's corners from free to full load, as straight steps of bounded error."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from springcad.calc.numerics import Array
from springcad.errors import SpringcadError
from springcad.fit.tracks import Frustum, Track
from springcad.geometry.frame import Frame
from springcad.geometry.prisms import PRISM_TOLERANCE, BoundingPrism
from springcad.spec.common import Placement

CHORD_ERROR = 0.01
"""How far a corner may stray from its straight steps, in mm."""
_THINNING_ERROR = 0.005
"""How far a corner may stray when positions are dropped from its track, in mm. Our own choice."""
TRACK_ERROR = PRISM_TOLERANCE + CHORD_ERROR + _THINNING_ERROR
"""No point of a solid, at any load, lies further than this outside its tracks."""
_LEAST_STEP = 2.0**-16
"""The least step, as a share of the full load. A jump in the motion is bridged by one straight step of this size."""
_LEAST_DRIFT = 1e-6
"""A bore that moves by less than this, in mm, stays in its place. Our own choice: round-off only."""
_MOST_LOADS = 4000
"""A motion that needs more loads than this is refused as one that cannot be followed. Our own choice."""


@dataclass(frozen=True, eq=False)
class Travel:
    """One travel from no load to ``max_load``. The nominal spring's has no name."""

    name: str
    max_load: float
    prisms_at: Callable[[float], list[BoundingPrism]]
    frames_at: Callable[[float], Mapping[str, Frame]]

    def moved(self, motion: Frame) -> Travel:
        """The same travel of an assembly that is mounted elsewhere in its plane."""
        return replace(
            self,
            prisms_at=lambda load: [prism.moved(motion) for prism in self.prisms_at(load)],
            frames_at=lambda load: {name: motion @ frame for name, frame in self.frames_at(load).items()},
        )


@dataclass(frozen=True, eq=False)
class Mechanism:
    """An assembly as the packaging check sees it: each of its travels, the nominal first, and where it lies."""

    name: str
    cases: tuple[Travel, ...]
    placement: Placement
    static_load: float | None = None
    unswept: tuple[str, ...] = ()
    """For each travel that is missing, why it cannot be followed."""


@dataclass(frozen=True, eq=False)
class Motion:
    """All prisms at rising loads: ``points[load, corner]``, with the corners of ``prisms`` one after another."""

    prisms: list[BoundingPrism]
    loads: Array
    points: Array

    @cached_property
    def moving(self) -> np.ndarray:
        """The indices of the corners that move. Most of a torsion bar's do not."""
        corners = _as_complex(self.points)
        return np.flatnonzero((corners != corners[0]).any(axis=0))

    @cached_property
    def owners(self) -> np.ndarray:
        """The index of each corner's prism."""
        return np.repeat(np.arange(len(self.prisms)), [len(prism.points) for prism in self.prisms])


def chord_errors(loads: Array, values: Array) -> Array:
    """How far each column of ``values`` may stray from its chord in each step. Complex values are points.

    Over a step h, a smooth curve with second derivative c strays by c·h²/8. A kink, as when a stop engages, shows as
    a jump Δc between neighbouring estimates of c, and strays by up to Δc·h²/2. In the first and last steps, where it
    shows on one side only, that is Δc·h². It takes at least four loads.
    """
    steps = np.diff(loads)[:, None]
    spans = (steps[:-1] + steps[1:]) / 2
    bends = np.diff(np.diff(values, axis=0) / steps, axis=0) / spans
    jumps = np.abs(np.diff(bends, axis=0)) * np.maximum(spans[:-1], spans[1:])
    jumps = np.concatenate([2 * jumps[:1], jumps[:1], jumps, jumps[-1:], 2 * jumps[-1:]])
    bends = np.abs(np.concatenate([bends[:1], bends, bends[-1:]]))
    kinks = np.maximum(np.maximum(jumps[:-2], jumps[1:-1]), jumps[2:])
    return steps * (steps * np.maximum(bends[:-1], bends[1:]) / 8 + kinks / 2)


def follow(case: Travel, steps: int, coarse: Callable[[Motion], np.ndarray]) -> Motion:
    """Follow every prism of a travel from no load to the full one.

    Start with equal ``steps`` of load, and halve those that are ``coarse`` until none is.
    """
    prisms_at, full_load = case.prisms_at, case.max_load
    prisms = prisms_at(0.0)
    corners = {0.0: np.concatenate([prism.points for prism in prisms])}
    wanted = np.linspace(0, full_load, steps + 1)[1:]
    while len(corners) + len(wanted) <= _MOST_LOADS:
        corners |= {load: np.concatenate([prism.points for prism in prisms_at(load)]) for load in wanted.tolist()}
        loads = np.array(sorted(corners))
        motion = Motion(prisms, loads, np.array([corners[load] for load in loads.tolist()], dtype=float))
        if not np.isfinite(motion.points).all():
            break
        halved = coarse(motion) & (np.diff(loads) > 1.5 * _LEAST_STEP * full_load)
        if not halved.any():
            return motion
        wanted = (loads[:-1] + loads[1:])[halved] / 2
    raise SpringcadError("The motion of the spring could not be followed, so the room that it takes is unknown.")


def _as_complex(points: Array) -> np.ndarray:
    """View points (x, y) as the numbers x + iy."""
    return np.ascontiguousarray(points).view(complex)[..., 0]


def _thinned(loads: Array, points: Array) -> list[int]:
    """The positions that one prism needs (Douglas and Peucker's rule); only the first if it stands still."""
    corners = _as_complex(points)
    if (corners == corners[0]).all():
        return [0]
    kept, spans = [0], [(0, len(loads) - 1)]
    while spans:
        first, last = spans.pop()
        share = (loads[first:last, None] - loads[first]) / (loads[last] - loads[first])
        strays = np.abs(corners[first] + share * (corners[last] - corners[first]) - corners[first:last]).max(axis=1)
        if strays.max() <= _THINNING_ERROR:
            kept.append(last)
        else:
            worst = first + int(strays.argmax())
            spans += [(worst, last), (first, worst)]
    return kept


def _still_bores(case: Travel, free: list[BoundingPrism]) -> list[tuple[tuple[float, float, float], ...]]:
    """For each prism of the free spring, the bores that are in the same place at half and at full load."""
    if not any(prism.bores for prism in free):
        return [()] * len(free)
    loaded = (case.prisms_at(share * case.max_load) for share in (0.5, 1.0))
    return [
        tuple(places[0] for places in zip(*(one.bores for one in states), strict=True) if _is_still(places))
        for states in zip(free, *loaded, strict=True)
    ]


def _is_still(places: tuple[tuple[float, float, float], ...]) -> bool:
    """Whether a bore's places are all one."""
    return bool(np.ptp(places, axis=0).max() <= _LEAST_DRIFT)


def _case_tracks(case: Travel, chord_error: float) -> list[Track]:
    """Follow every prism of one travel, within ``chord_error`` mm."""

    def coarse(motion: Motion) -> np.ndarray:
        """Which steps may stray from their chords by more than is allowed."""
        errors = chord_errors(motion.loads, _as_complex(motion.points)[:, motion.moving])
        return errors.max(axis=1, initial=0) > chord_error

    motion = follow(case, 8, coarse)
    ends = np.cumsum([len(prism.points) for prism in motion.prisms])
    result = []
    corners = np.split(motion.points, ends[:-1], axis=1)
    for prism, points, bores in zip(motion.prisms, corners, _still_bores(case, motion.prisms), strict=True):
        kept = _thinned(motion.loads, points)
        track = Track(prism.part, prism.z_min, prism.z_max, motion.loads[kept], points[kept], case.name)
        result.append(replace(track, is_fitting=prism.is_fitting, bores=bores, slice=Frustum.of(prism)))
    return result


def tracks(mechanism: Mechanism, chord_error: float = CHORD_ERROR) -> list[Track]:
    """Every prism's motion in every case, within ``TRACK_ERROR`` unless a greater ``chord_error`` is allowed."""
    return [track for case in mechanism.cases for track in _case_tracks(case, chord_error)]
