"""The spring and the solids that ride on it against the fixed ones, pair by pair. Runs in the child process."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from math import inf

import numpy as np

from springcad.calc.numerics import Array
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.fit.clearance import ClosestApproach, closest_approach, contact_normal, depth, nearest, onset
from springcad.fit.distance import Nearest, box_gaps
from springcad.fit.obstacles.bodies import Body
from springcad.fit.obstacles.reading import read_bodies
from springcad.fit.process import Job, Outcome
from springcad.fit.results import Pair, Progress, point
from springcad.fit.riders import ride
from springcad.fit.sweep import SWEEP_ERROR, Layer, layers
from springcad.fit.tracks import Track
from springcad.geometry.placement import spring_frame
from springcad.spec.common import Envelope

_REACH = 150.0
"""A solid this much further away than its limit is left out of the table, in mm. Our own choice."""
_FAR = 300.0
"""A chassis comes nearer than this to its own spring, in mm."""
_PICTURED_BODIES = 24
"""The most obstacles, and the most riding bodies, in a picture. It keeps the report small."""
_PICTURED_EDGES = 3000
"""The most edges of all the bodies in a picture. It keeps the report small."""
_NAMES_SHOWN = 20
"""The most names of solids that an error lists."""


def _require_matches(bodies: list[Body], key: str, patterns: Iterable[str]) -> None:
    """Refuse a pattern that names none of the bodies."""
    for pattern in patterns:
        if not any(body.is_named([pattern]) for body in bodies):
            names = list(dict.fromkeys(body.names[0] for body in bodies))
            shown = ", ".join(names[:_NAMES_SHOWN]) + ", ..." * (len(names) > _NAMES_SHOWN)
            raise SpecError(key, f'"{pattern}" names no solid of the keep-out files. They have: {shown or "none"}.')


def _named_limits(envelope: Envelope, body: Body) -> list[float]:
    """The limits of ``envelope.clearances`` whose patterns name a body."""
    return [limit for pattern, limit in (envelope.clearances or {}).items() if body.is_named([pattern])]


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


class _Survey:
    """The measurements of one job. An obstacle is one body to avoid, or all the pieces of the room."""

    def __init__(self, job: Job, bodies: list[Body], progress: Progress) -> None:
        self._envelope = job.envelope
        self._progress = progress
        self._to_vehicle = spring_frame(job.placement)
        self._to_spring = self._to_vehicle.inverse()
        avoided = [body for body in bodies if not body.file.keep_in]
        _require_matches(avoided, "envelope.mates", job.envelope.mates)
        _require_matches(bodies, "envelope.clearances", job.envelope.clearances or ())
        self.assembly = _Mover(job.tracks, layers(job.tracks))
        steel = [layer for layer in self.assembly.layers if not layer.tracks[0].is_fitting]
        self._steel = _Mover([track for track in job.tracks if not track.is_fitting], steel)
        self.riders: dict[Body, _Mover] = {}
        for tracked in job.carriers:
            key = f"{tracked.carrier.key}.solids"
            patterns = tracked.carrier.table.solids
            _require_matches(avoided, key, patterns)
            for body in (body for body in avoided if body.is_named(patterns)):
                if body in self.riders:
                    raise SpecError(key, f"names {body.names[0]}, which rides on an earlier frame. Name it once.")
                tracks, free = ride(body.moved(self._to_spring.matrix), tracked)
                self.riders[body] = _Mover(tracks, layers(tracks), free)
        self.obstacles = [[body] for body in bodies if not (body.is_room or body in self.riders)]
        self.obstacles += filter(None, [[body for body in bodies if body.is_room]])
        if not self.obstacles:
            raise SpecError("envelope.moving", "leaves no fixed solid to check against. Name fewer solids.")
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

    def _pair(self, index: int, mover: _Mover) -> Pair:
        """Measure one mover against one obstacle."""
        obstacle, envelope = self.obstacles[index][0], self._envelope
        is_mate = mover is self.assembly and not obstacle.file.keep_in and obstacle.is_named(envelope.mates)
        named = _named_limits(envelope, obstacle) + (_named_limits(envelope, mover.body) if mover.body else [])
        mover, limit = (self._steel, 0.0) if is_mate else (mover, max(named, default=envelope.clearance))
        if index not in self._moved:
            self._moved[index] = [body.moved(self._to_spring.matrix) for body in self.obstacles[index]]
        bodies = self._moved[index]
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
            axes = self._to_vehicle.rotation
            ways = [*axes, *-axes, *contact_normal(mover.tracks, bodies, when.load)]
            overlap, away = depth(mover.layers, bodies, ways) or (None, away)
        return Pair(
            part=when.part,
            obstacle=obstacle.name,
            clearance=clearance,
            required_clearance=limit,
            load=when.load,
            depth=overlap,
            case=when.case or None,
            part_point=point(self._to_vehicle.place(found.on_sweep)),
            obstacle_point=point(self._to_vehicle.place(found.on_obstacle)),
            is_mate=is_mate,
            key="envelope.mates" if is_mate else "envelope.clearances" if named else "envelope.clearance",
            retreat=point(away / (np.linalg.norm(away) or 1)),
        )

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
        movers = [self.assembly, *self.riders.values()]
        near = dict.fromkeys(index for mover in movers for index in self.near(mover))
        return [self._measured(index, mover) for index in near for mover in movers]

    def scenery(self, pairs: Sequence[Pair]) -> tuple[Array, ...]:
        """For a picture, the edges of the riding bodies and of the nearest obstacles, in the vehicle's frame."""
        keys = sorted((key for key, pair in self.pairs.items() if pair in pairs), key=lambda key: self.pairs[key].rank)
        bodies = list(dict.fromkeys(body for index, _ in keys for body in self.obstacles[index]))
        shown = [*bodies[:_PICTURED_BODIES], *list(self.riders)[:_PICTURED_BODIES]]
        return tuple(line for body in shown for line in body.edges()[: _PICTURED_EDGES // len(shown)])


class Scene:
    """The users' files in the child process. Each is read once, however many jobs are measured."""

    def __init__(self) -> None:
        self._read = cache(read_bodies)

    def measure(self, job: Job, progress: Progress) -> Outcome:
        """Measure a job against its files."""
        bodies, warnings = [], []
        for done, file in enumerate(job.files):
            progress(f"Reading {file.name}", done, len(job.files))
            found, notes = self._read(file)
            bodies += found
            warnings += notes
        progress("Sweeping the motion", 0, 1)
        survey = _Survey(job, bodies, progress)
        pairs = survey.table()
        least = min(pair.clearance for (_, mover), pair in survey.pairs.items() if mover is survey.assembly)
        if least > _FAR and not job.envelope.inside:
            text = (
                "Every obstacle is far from the spring. Check that [placement] puts it where it belongs in the files."
            )
            warnings.append(Notice(WarningCode.OBSTACLES_FAR, text))
        if limited := [body.names[0] for body in survey.riders if _named_limits(job.envelope, body)]:
            text = (
                f"The limit on {', '.join(limited)} holds against the fixed solids only. A moving solid is not checked "
                "against the spring that carries it; leave it out of envelope.moving to see that gap."
            )
            warnings.append(Notice(WarningCode.MOVING_SOLID_LIMIT, text))
        return Outcome(tuple(pairs), tuple(warnings), survey.scenery(pairs))
