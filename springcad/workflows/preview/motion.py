"""The assembly as meshes at several loads, with stresses. They are its bounding prisms, so no CAD library is needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from springcad.calc.numerics import Array, xy
from springcad.calc.results import Design
from springcad.calc.stress import StressKind, StressProfile
from springcad.families import FAMILIES
from springcad.fit.carriers import carriers
from springcad.geometry.placement import spring_frame
from springcad.geometry.prisms import BoundingPrism

_STEPS = 8
"""The steps of load over the travel. A viewer blends between neighbours."""
_DETAIL = 0.15
"""What the outline of a rigid part may lose, in mm: less than a pixel."""
_PIECES = 200
"""The least number of sides of a spring's outline, so that its colours can follow the stress."""


@dataclass(frozen=True, eq=False)
class PartMesh:
    """The mesh of one part over the travel.

    ``points`` and ``stresses`` have a row for each load, or one row of points for a part that stays put.

    A stress is the greatest magnitude in its cross-section. An obstacle's ``carrier`` indexes the travel's.
    """

    name: str
    role: str
    points: Array
    triangles: Any
    stresses: Array | None = None
    edges: Any = None
    carrier: int | None = None
    allowable: float | None = None
    """What the part's stresses are held against."""


@dataclass(frozen=True, eq=False)
class MeshedTravel:
    """The whole assembly's meshes over the travel.

    In the vehicle's frame. ``axes`` are the spring's own, and ``carriers`` have a 4 x 4 matrix for each load.
    """

    loads: list[float]
    deflections: list[float]
    peaks: list[float]
    static_load: float | None
    axes: Array
    meshes: list[PartMesh]
    carriers: list[Array]


def _caps(corners: Array) -> Array:
    """Triangulate a prism's end face, as the indices of its corners."""
    polygon = shapely.Polygon(corners)
    if polygon.area > 0.999 * polygon.convex_hull.area or not polygon.is_valid:
        return np.array([(0, at, at + 1) for at in range(1, len(corners) - 1)])
    numbers = {tuple(corner): at for at, corner in enumerate(corners.tolist())}
    rings = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).tolist()
    return np.array([numbers[tuple(corner)] for corner in rings]).reshape(-1, 4)[:, :3]


def _divided(outlines: Array) -> Array:
    """The same outlines, one for each load, with corners added along their long sides."""
    sides = np.roll(outlines, -1, axis=1) - outlines
    lengths = np.hypot(*sides[0].T)
    counts = np.ceil(_PIECES * lengths / lengths.sum()).astype(int)
    shares = np.concatenate([np.arange(count) / max(count, 1) for count in counts])
    return np.repeat(outlines, counts, axis=1) + shares[:, None] * np.repeat(sides, counts, axis=1)


def _thinned(outlines: Array) -> Array:
    """The same outlines, one for each load, without the corners that are too fine to see."""
    kept = shapely.get_coordinates(shapely.simplify(shapely.linearrings(outlines[0]), _DETAIL))
    return outlines[:, np.isin(outlines[0] @ (1, 1j), kept @ (1, 1j))]


class _PrismMesh(NamedTuple):
    """The surface of some prisms."""

    points: Array
    """The points at each load."""
    triangles: Array
    edges: Array
    """The two points of each side of the end faces."""


def _mesh(prisms: Sequence[Sequence[BoundingPrism]], is_bent: bool) -> _PrismMesh:
    """Mesh prisms that are each given at each load."""
    points, triangles, edges, start = [], [], [], 0
    for states in prisms:
        outlines = (_divided if is_bent else _thinned)(np.array([state.points for state in states]))
        count, caps = outlines.shape[1], _caps(outlines[0])
        this, following = np.arange(count), np.roll(np.arange(count), -1)
        walls = np.c_[this, following, following + count, this, following + count, this + count].reshape(-1, 3)
        triangles.append(start + np.vstack([caps, caps + count, walls]))
        edges += [start + end + np.c_[this, following] for end in (0, count)]
        points += [np.insert(outlines, 2, level, axis=2) for level in (states[0].z_min, states[0].z_max)]
        start += 2 * count
    return _PrismMesh(np.concatenate(points, axis=1), np.concatenate(triangles), np.concatenate(edges))


def _projected(points: Array, line: Array, positions: Array) -> Array:
    """The position, interpolated along a line, of its nearest point to each."""
    along = shapely.line_locate_point(shapely.linestrings(line), shapely.points(points[:, :2]))
    return np.interp(along, np.cumsum(np.r_[0, np.hypot(*np.diff(line, axis=0).T)]), positions)


def _on_plate(design: Any, part: str, points: Array) -> Array:
    """Where points of a staple's plate lie along its profiles. An eye lies off them, at NaN."""
    sections, shape = design.mechanics.sections, design.mechanics.shape
    from_eye = np.c_[shape.span / 2 - np.abs(points[:, 0]), points[:, 1]]
    is_eye = np.hypot(*from_eye.T) <= shape.eye_diameter / 2 + _DETAIL
    return np.where(is_eye, np.nan, _projected(from_eye, xy(sections.centre), sections.position))


def _on_shaft(design: Any, part: str, points: Array) -> Array:
    """How far points of a shaft lie from its end A, where its first prism is."""
    ends = points[:, 2].min(), points[:, 2].max()
    return np.abs(points[:, 2] - min(ends, key=lambda end: abs(end - points[0, 2])))


def _on_leaf(design: Any, part: str, points: Array) -> Array:
    """The station of each point of a leaf."""
    line = design.mechanics.shape(0.0).centre_lines[design.mechanics.pack.names.index(part)]
    return _projected(points, xy(line.points), line.stations)


_POSITIONS: dict[str, Callable[[Any, str, Array], Array]] = {
    "staple": _on_plate,
    "torsion_bar": _on_shaft,
    "leaf": _on_leaf,
}
"""Where points of a free part lie along its stress profiles. A family that is not here is shown without colours."""


def _profiles_of(part: str, profiles: Sequence[StressProfile]) -> list[StressProfile]:
    """A part's own stress profiles. Instances of a part, such as plate-02, share them."""
    return [one for one in profiles if one.part == part] or [one for one in profiles if part.startswith(f"{one.part}-")]


def _stresses(part: str, positions: Array, profiles: Sequence[StressProfile]) -> Array:
    """The greatest stress at positions along a part. A point off its profiles takes the peak of the others."""
    own = _profiles_of(part, profiles)
    along = np.max([np.abs(np.interp(positions, one.position, one.stress)) for one in own], axis=0)
    return np.nan_to_num(along, nan=max((np.abs(one.stress).max() for one in profiles if one not in own), default=0))


def _carrier_matrices(design: Design, loads: list[float]) -> list[Array]:
    """For each carrier, the 4 × 4 matrices that take its solids from where they are drawn to each load."""
    envelope = design.spec.envelope
    if not (envelope and envelope.files):
        return []
    mechanism = FAMILIES[design.kind].mechanism(design)
    to_vehicle = spring_frame(mechanism.placement)
    to_spring = to_vehicle.inverse()
    return [
        np.array([(to_vehicle @ carrier.motion(mechanism.cases[0], load) @ to_spring).matrix for load in loads])
        for carrier in carriers(mechanism, envelope)
    ]


def motion(design: Design) -> MeshedTravel:
    """Mesh the assembly from the free spring to the greatest load, by way of the static one."""
    family, mechanics = FAMILIES[design.kind], design.mechanics
    loads = sorted({*np.linspace(0, mechanics.max_load, _STEPS + 1).tolist(), mechanics.static_load or 0.0})
    to_vehicle = spring_frame(family.placement(design))
    profiles = [mechanics.stresses(load) for load in loads]
    parts: dict[str, list[tuple[BoundingPrism, ...]]] = {}
    for states in zip(*(family.bounding_prisms(design, load) for load in loads), strict=True):
        parts.setdefault(states[0].part, []).append(states)
    meshes, allowables = [], design.part_allowables
    for name, prisms in parts.items():
        role = "envelope" if name.startswith("wheel") else "fitting" if prisms[0][0].is_fitting else "spring"
        is_bent = role == "spring" and any(one.kind is StressKind.NORMAL for one in _profiles_of(name, profiles[0]))
        points, triangles, edges = _mesh(prisms, is_bent)
        stresses = allowable = None
        if role == "spring" and design.kind in _POSITIONS:
            positions = _POSITIONS[design.kind](design, name, points[0])
            stresses = np.array([_stresses(name, positions, at_load) for at_load in profiles])
            allowable = allowables[_profiles_of(name, profiles[0])[0].part]
        points = points[:1] if np.allclose(points, points[0]) else points
        placed, outline = to_vehicle.place(points), edges if is_bent else None
        meshes.append(PartMesh(name, role, placed, triangles, stresses, outline, allowable=allowable))
    return MeshedTravel(
        loads=loads,
        deflections=[mechanics.deflection(load) for load in loads],
        peaks=[max(float(np.abs(one.stress).max()) for one in at_load) for at_load in profiles],
        static_load=mechanics.static_load,
        axes=to_vehicle.rotation.T,
        meshes=meshes,
        carriers=_carrier_matrices(design, loads),
    )
