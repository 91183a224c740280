"""The spring and the solids that ride on it against the fixed ones and each other. Runs in the child process."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.fit.box import HeldToBox
from springcad.fit.clearance import ClosestApproach, closest_approach, contact_normal, depth, nearest, onset, touches
from springcad.fit.distance import Nearest, box_gaps
from springcad.fit.obstacles.bodies import Body, overall_size
from springcad.fit.obstacles.files import is_step
from springcad.fit.obstacles.names import Roles, listed
from springcad.fit.obstacles.reading import read_bodies
from springcad.fit.obstacles.stl import unit_doubt
from springcad.fit.process import Job, Outcome
from springcad.fit.results import Pair, Progress, point
from springcad.fit.riders import ridden_box, ride
from springcad.fit.sweep import SWEEP_ERROR, Layer, layers, polygons
from springcad.fit.tracks import Track
from springcad.geometry.frame import Frame
from springcad.geometry.placement import spring_frame

_REACH = 150.0
"""A solid this much further away than its limit is left out of the table, in mm. Our own choice."""
_FAR = 300.0
"""A chassis comes nearer than this to its own spring, in mm."""
_PICTURED_BODIES = 24
"""The most obstacles, and the most riding bodies, in a picture. It keeps the report small."""
_PICTURED_EDGES = 3000
"""The most edges of all the bodies in a picture. It keeps the report small."""
_BEARING_DEPTH = 0.15
"""A moving solid that stands no deeper than this in the steel bears on it, in mm. It covers the sweep's error and the
play that a seat is drawn with. Our own choice."""


@dataclass(frozen=True, eq=False)
class _Mover:
    """The spring's assembly, its steel alone, or a riding ``body``, which stands as on the free spring."""

    tracks: list[Track]
    layers: list[Layer]
    body: Body | None = None

    def point_within(self, obstacle: Body) -> Array | None:
        """A point of an obstacle that lies in the riding solid, whose tracks cover its surface alone."""
        if not (self.body and self.body.is_solid and box_gaps(self.body.box, obstacle.box).max() <= 0):
            return None
        spot = obstacle.facets(int(np.argmin(box_gaps(obstacle.face_boxes, self.body.box).sum(axis=1)))).triangles[0, 0]
        return spot if self.body.holds(spot) else None

    def bounds(self, boxes: Array) -> Array:
        """The least that the distance to each box can be."""
        squares = np.full(len(boxes), inf)
        for layer in self.layers:
            np.minimum(squares, np.sum(box_gaps(boxes, np.array(layer.box)) ** 2, axis=1), out=squares)
        return np.sqrt(squares)


class _Encounter(NamedTuple):
    """How near a mover comes to an obstacle, in the frame in which they were measured."""

    clearance: float
    found: Nearest
    when: ClosestApproach
    depth: float | None
    away: Array
    """The direction in which the mover gains clearance."""


class _LeastGap(NamedTuple):
    """The clearance that a pair must keep."""

    least: float
    key: str
    forbids_only_contact: bool = False


def _encounter(mover: _Mover, bodies: list[Body], axes: Array) -> _Encounter:
    """Measure a mover against one obstacle. A clash's depth is sought along the vehicle's ``axes``, among others."""
    found, overlap = nearest(mover.layers, bodies), None
    buried = mover.point_within(bodies[0])
    clearance, away = max(found.distance - SWEEP_ERROR, 0.0), found.on_sweep - found.on_obstacle
    if buried is not None:
        clearance = 0.0
        found = Nearest(0.0, None, buried, buried)
        when = ClosestApproach(0.0, mover.tracks[0].part, "")
    elif clearance:
        when = closest_approach(found)
    else:
        found, when = onset(mover.tracks, bodies, found)
        ways = [*axes, *-axes, *contact_normal(mover.tracks, bodies, when.load)]
        overlap, away = depth(mover.layers, bodies, ways) or (None, away)
    return _Encounter(clearance, found, when, overlap, away)


def _as_pair(met: _Encounter, obstacle: Body, limit: _LeastGap, to_vehicle: Frame) -> Pair:
    """An encounter with its limit, and with its points in the vehicle's frame."""
    return Pair(
        part=met.when.part,
        obstacle=obstacle.name,
        clearance=met.clearance,
        required_clearance=limit.least,
        load=met.when.load,
        depth=met.depth,
        case=met.when.case or None,
        part_point=point(to_vehicle.place(met.found.on_sweep)),
        obstacle_point=point(to_vehicle.place(met.found.on_obstacle)),
        is_mate=limit.forbids_only_contact,
        key=limit.key,
        retreat=point(met.away / (np.linalg.norm(met.away) or 1)),
    )


def _only_bears(steel: _Mover, body: Body) -> bool:
    """Whether a moving solid lies against the free spring's steel, as an axle's seat does, and never runs into it."""
    free = layers([track.at(0.0) for track in steel.tracks])
    if nearest(free, [body], _BEARING_DEPTH).layer is None:
        return False
    cores = [
        replace(layer, region=core, z_min=layer.z_min + inset, z_max=layer.z_max - inset)
        for layer in steel.layers
        for inset in [min(_BEARING_DEPTH, (layer.z_max - layer.z_min) / 2)]
        for core in polygons(layer.region.buffer(-_BEARING_DEPTH))
    ]
    return not touches(cores, [body])


class _Survey:
    """The measurements of one job. An obstacle is one body to avoid, or all the pieces of the room."""

    def __init__(self, job: Job, bodies: list[Body], roles: Roles, progress: Progress) -> None:
        self._envelope, self._carriers = job.envelope, job.carriers
        self._roles, self._progress = roles, progress
        self._to_vehicle = spring_frame(job.placement)
        self._to_spring = self._to_vehicle.inverse()
        self.assembly = _Mover(job.tracks, layers(job.tracks))
        steel = [layer for layer in self.assembly.layers if not layer.tracks[0].is_fitting]
        self._steel = _Mover([track for track in job.tracks if not track.is_fitting], steel)
        self._drawn = {body: body.moved(self._to_spring.matrix) for body in bodies if body in roles.carriers}
        self.riders: dict[Body, _Mover] = {}
        for body, drawn in self._drawn.items():
            tracks, free = ride(drawn, job.carriers[roles.carriers[body]])
            self.riders[body] = _Mover(tracks, layers(tracks), free)
        self._body_of = {mover: body for body, mover in self.riders.items()}
        self.obstacles = [[body] for body in bodies if not (body.is_room or body in self.riders)]
        self.obstacles += filter(None, [[body for body in bodies if body.is_room]])
        self._moved: dict[int, list[Body]] = {}
        self.pairs: dict[tuple[int, _Mover], Pair] = {}

    @cached_property
    def _boxes(self) -> Array:
        """The box round each obstacle, in the spring's frame. A room has no bounds: the spring may be outside it."""
        boxes = np.array([first.box for first, *_ in self.obstacles])
        corners = self._to_spring.place(boxes[:, list(product((0, 3), (1, 4), (2, 5)))])
        boxes = np.hstack([corners.min(axis=1), corners.max(axis=1)])
        boxes[[first.is_room for first, *_ in self.obstacles]] = np.repeat([-inf, inf], 3)
        return boxes

    def _limit(self, *bodies: Body | None, otherwise: _LeastGap | None = None) -> _LeastGap:
        """The greatest limit that any of the bodies has by name, or ``otherwise``, or the envelope's usual one."""
        if named := [self._roles.limits[body] for body in bodies if body and body in self._roles.limits]:
            return _LeastGap(max(named), "envelope.clearances")
        return otherwise or _LeastGap(self._envelope.clearance, "envelope.clearance")

    def _pair(self, index: int, mover: _Mover) -> Pair:
        """Measure one mover against one obstacle. Of the assembly, a mate meets only the steel."""
        obstacle = self.obstacles[index][0]
        if mover is self.assembly and obstacle in self._roles.mates:
            mover, limit = self._steel, self._limit(obstacle, otherwise=_LeastGap(0.0, "envelope.mates", True))
        else:
            limit = self._limit(obstacle, self._body_of.get(mover))
        if index not in self._moved:
            self._moved[index] = [body.moved(self._to_spring.matrix) for body in self.obstacles[index]]
        met = _encounter(mover, self._moved[index], self._to_vehicle.rotation)
        return _as_pair(met, obstacle, limit, self._to_vehicle)

    def steel_pairs(self) -> list[Pair]:
        """The spring's own steel against each moving solid that comes near it, by their relative motion.

        The fittings are left out, since a moving solid is fastened to them or stands in their place.
        """
        steel_of = cache(lambda index: _Mover(self._carriers[index].steel, layers(self._carriers[index].steel)))
        pairs = []
        for done, (body, drawn) in enumerate(self._drawn.items()):
            self._progress(f"Measuring {body.name}", done, len(self._drawn))
            index = self._roles.carriers[body]
            key = "envelope.mates" if body in self._roles.mates else "envelope.moving"
            steel, limit = steel_of(index), self._limit(body, otherwise=_LeastGap(0.0, key, True))
            if limit.forbids_only_contact and steel.bounds(drawn.box[None])[0] > _REACH:
                continue
            if limit.least == 0 and _only_bears(steel, drawn):
                continue
            met = _encounter(steel, [drawn], self._to_vehicle.rotation)
            carried = self._carriers[index].motion(met.when.case, met.when.load)
            pairs.append(_as_pair(met, body, limit, self._to_vehicle @ carried))
        return pairs

    def held_to_box(self) -> list[HeldToBox]:
        """The box that each moving solid sweeps, with its limit."""
        held = []
        for body, drawn in self._drawn.items():
            swept = ridden_box(drawn, self._carriers[self._roles.carriers[body]], self._to_vehicle)
            limit = self._limit(body)
            held.append(HeldToBox(swept, limit.least, limit.key))
        return held

    def _measured(self, index: int, mover: _Mover) -> Pair:
        """The pair of a mover and an obstacle, which is measured once."""
        if (index, mover) not in self.pairs:
            self._progress(f"Measuring {self.obstacles[index][0].name}", len(self._moved), len(self.obstacles))
            self.pairs[index, mover] = self._pair(index, mover)
        return self.pairs[index, mover]

    def near(self, mover: _Mover) -> list[int]:
        """The obstacles within reach of their limits, and the nearest one wherever it is."""
        reach = _REACH + max([self._envelope.clearance, *(self._envelope.clearances or {}).values()])
        bounds, least, near = mover.bounds(self._boxes) - SWEEP_ERROR, (inf, -1), []
        for index in np.argsort(bounds, kind="stable").tolist():
            if bounds[index] > max(reach, least[0]):
                break
            pair = self._measured(index, mover)
            least = least if pair.is_mate else min(least, (pair.clearance, index))
            near += [index] if pair.clearance <= pair.required_clearance + _REACH else []
        return [*near, least[1]] if least[1] >= 0 else near or [int(bounds.argmin())]

    def table(self) -> list[Pair]:
        """The pair of every mover with every obstacle that is near any of them."""
        movers = [self.assembly, *self.riders.values()] if self.obstacles else []
        near = dict.fromkeys(index for mover in movers for index in self.near(mover))
        return [self._measured(index, mover) for index in near for mover in movers]

    def scenery(self, pairs: Sequence[Pair]) -> tuple[Array, ...]:
        """For a picture, the edges of the riding bodies and of the nearest obstacles, in the vehicle's frame."""
        keys = sorted((key for key, pair in self.pairs.items() if pair in pairs), key=lambda key: self.pairs[key].rank)
        bodies = list(dict.fromkeys(body for index, _ in keys for body in self.obstacles[index]))
        shown = [*bodies[:_PICTURED_BODIES], *list(self.riders)[:_PICTURED_BODIES]]
        return tuple(line for body in shown for line in body.edges()[: _PICTURED_EDGES // len(shown)])


def _limit_warnings(roles: Roles) -> list[Notice]:
    """The warnings that a limit by name does not hold against the fittings."""
    warnings = []
    if moving := [body for body in roles.limits if body in roles.carriers]:
        text = (
            f"The limit of envelope.clearances on {listed(moving)} holds against the fixed solids and the spring's own "
            "steel. A moving solid is not checked against the fittings; to see that gap, leave it out of "
            "envelope.moving."
        )
        warnings.append(Notice(WarningCode.MOVING_SOLID_LIMIT, text))
    if mates := [body for body in roles.limits if body in roles.mates and body not in roles.carriers]:
        text = (
            f"The limit of envelope.clearances on {listed(mates)} holds against the spring's own steel. "
            "A mate may touch the fittings; leave it out of envelope.mates to keep them that far away too."
        )
        warnings.append(Notice(WarningCode.MATE_LIMIT, text))
    return warnings


class Scene:
    """The users' files in the child process. Each is read once, however many jobs are measured."""

    def __init__(self) -> None:
        self._read = cache(read_bodies)

    def measure(self, job: Job, progress: Progress) -> Outcome:
        """Measure a job against its files. A mesh whose unit is in doubt has its names read, and is not measured."""
        bodies, warnings, doubts = [], [], {}
        for done, file in enumerate(job.files):
            progress(f"Reading {file.name}", done, len(job.files))
            found, notes = self._read(file)
            bodies += found
            if not is_step(file) and (doubt := unit_doubt(file, overall_size(found))):
                doubts[file] = doubt
            else:
                warnings += notes
        roles = Roles(job.envelope, bodies)
        if not job.envelope.box and all(body in roles.carriers for body in bodies):
            raise SpecError("envelope.moving", "leaves no fixed solid to check against. Name fewer solids.")
        progress("Sweeping the motion", 0, 1)
        survey = _Survey(job, [body for body in bodies if body.file not in doubts], roles, progress)
        pairs = survey.table()
        gaps = [pair.clearance for (_, mover), pair in survey.pairs.items() if mover is survey.assembly]
        if min(gaps, default=0.0) > _FAR and not job.envelope.inside:
            text = (
                "Every obstacle is far from the spring. Check that [placement] puts it where it belongs in the files."
            )
            warnings.append(Notice(WarningCode.OBSTACLES_FAR, text))
        return Outcome(
            pairs=(*pairs, *survey.steel_pairs()),
            warnings=(*warnings, *roles.warnings, *_limit_warnings(roles)),
            edges=survey.scenery(pairs),
            riders=tuple(survey.held_to_box()) if job.envelope.box else (),
            doubts=tuple(doubts.values()),
        )
