"""The mounting frames that carry a user's solids, and their motion. Loads no CAD library."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import atan2

import numpy as np

from springcad.calc.outline import Contour
from springcad.errors import SpecError
from springcad.fit.motion import Mechanism, Travel, tracks
from springcad.fit.tracks import Track
from springcad.geometry.frame import Frame
from springcad.geometry.placement import frame_named
from springcad.geometry.prisms import BoundingPrism
from springcad.spec.common import Envelope, MovingSolids
from springcad.spec.cures import use_at_most

CARRIER_REACH = 1000.0
"""A frame is followed by the corners of a square that reaches this far from it, in mm. Our own choice."""
_SQUARE = Contour.rectangle(-CARRIER_REACH, -CARRIER_REACH, CARRIER_REACH, CARRIER_REACH).vertices
"""The corners of that square, as x and y about its centre."""
_OFFSET_DECIMALS = 6
"""Offsets along z that agree to this many decimals of a mm are one."""


@dataclass(frozen=True, eq=False)
class Carrier:
    """A mounting frame that carries some of a user's solids."""

    key: str
    """The dotted key of its table in the spec, such as ``envelope.moving[1]``."""
    table: MovingSolids
    drawn: Frame
    """Where the mounting frame stands, in the spring's frame, at the load that the solids are drawn at."""

    def motion(self, travel: Travel, load: float) -> Frame:
        """The motion that takes the solids from where they are drawn to where they are at a load."""
        return travel.frames_at(load)[self.table.frame] @ self.drawn.inverse()

    @cached_property
    def drawn_square(self) -> Frame:
        """The frame of the square as the solids are drawn. It lies in the xy plane, however the mounting frame tilts.

        Any direction would do for its x axis. It takes that of the mounting frame's own, as seen along z.
        """
        x, y, _ = self.drawn.origin
        return Frame.in_plane(x, y, turn=atan2(self.drawn.rotation[1, 0], self.drawn.rotation[0, 0]))

    def axial_offset(self, travel: Travel) -> float:
        """How far along z the mounting frame of a travel's free spring lies from the nominal spring's, in mm.

        That is a difference of size and no motion: the softest torsion bar can be a few mm longer than the nominal one.
        """
        if not travel.name:
            return 0.0
        return float(travel.frames_at(0.0)[self.table.frame].origin[2] - self.drawn.origin[2])

    def square(self, travel: Travel, load: float, axial_offset: float = 0.0) -> Frame:
        """The frame of the square at a load. The sweep follows prisms along z, so motion off the plane is refused.

        The travel's ``axial_offset`` is no motion, and is taken out. The square's tracks carry it instead.
        """
        motion = Frame.in_plane(0.0, 0.0, -axial_offset) @ self.motion(travel, load)
        if not motion.is_plane_motion:
            raise SpecError(
                f"{self.key}.frame",
                f"{self.table.frame} moves out of the spring's xy plane, and only motion in that plane can be swept. "
                "Name another frame, or leave these solids out of envelope.moving.",
            )
        return motion @ self.drawn_square

    def steel_at(self, travel: Travel, load: float) -> list[BoundingPrism]:
        """The spring's own steel at a load, as the solids see it from where they are drawn."""
        to_drawn = self.motion(travel, load).inverse()
        return [prism.moved(to_drawn) for prism in travel.prisms_at(load) if not prism.is_fitting]


@dataclass(frozen=True, eq=False)
class TrackedCarrier:
    """A carrier with the path of its square. It holds no mechanism, so it can be sent to another process."""

    carrier: Carrier
    free_square: Frame
    """The frame of the square on the free spring."""
    tracks: list[Track]
    """The square's track in each travel, at each z that the tolerances on length allow."""
    steel: list[Track]
    """The tracks of the spring's own steel, relative to the solids as they are drawn."""

    def motion(self, case: str, load: float) -> Frame:
        """The motion that takes the solids from where they are drawn to where they are in one travel at a load."""
        square = next(track for track in self.tracks if track.case == case).at(load).points[0]
        (x, y), (run, rise) = square.mean(axis=0), square[1] - square[0]
        return Frame.in_plane(x, y, turn=atan2(rise, run)) @ self.carrier.drawn_square.inverse()


def carriers(mechanism: Mechanism, envelope: Envelope) -> list[Carrier]:
    """The carrier of each table of ``envelope.moving``."""
    found = []
    for number, table in enumerate(envelope.moving, 1):
        key = f"envelope.moving[{number}]"
        frames = mechanism.cases[0].frames_at(_drawn_load(mechanism, table, key))
        found.append(Carrier(key, table, frame_named(frames, table.frame, f"{key}.frame")))
    return found


def _drawn_load(mechanism: Mechanism, table: MovingSolids, key: str) -> float:
    """The load at which a table's solids are drawn in their file, in N."""
    max_load = mechanism.cases[0].max_load
    named = {"free": 0.0, "static": mechanism.static_load, "full": max_load}
    load = table.drawn_at if isinstance(table.drawn_at, float) else named[table.drawn_at or "static"]
    if load is None:
        raise SpecError(
            f"{key}.drawn_at", "needs load.static, which the spec lacks. Give that, or free, full or a load."
        )
    if load > max_load:
        raise SpecError(f"{key}.drawn_at", f"is past the spring's travel. {use_at_most(max_load, 'N')}.")
    return load


def tracked(mechanism: Mechanism, carrier: Carrier) -> TrackedCarrier:
    """Follow a carrier's square through every travel of the mechanism."""
    corners = np.insert(_SQUARE, 2, 0.0, axis=1)

    def square_at(travel: Travel, axial_offset: float, load: float) -> list[BoundingPrism]:
        """The square at a load, as a prism of no height."""
        points = carrier.square(travel, load, axial_offset).place(corners)
        return [BoundingPrism(carrier.table.frame, points[:, :2], 0.0, 0.0)]

    travels = tuple(
        replace(travel, prisms_at=partial(square_at, travel, carrier.axial_offset(travel)))
        for travel in mechanism.cases
    )
    offsets = sorted({round(carrier.axial_offset(travel), _OFFSET_DECIMALS) for travel in mechanism.cases}, key=abs)
    followed = tracks(replace(mechanism, cases=travels))
    squares = [replace(track, slice_offset=offset) for offset in offsets for track in followed]
    relative = tuple(replace(travel, prisms_at=partial(carrier.steel_at, travel)) for travel in mechanism.cases)
    free_square = carrier.square(mechanism.cases[0], 0.0)
    return TrackedCarrier(carrier, free_square, squares, tracks(replace(mechanism, cases=relative)))
