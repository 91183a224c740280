"""The meshes of an AP242 file, read from its text (ISO 10303-42, tessellated geometry).

OCCT is left only to place them. In the text that it gets, each mesh is a marker: four points, at the origin and one
unit along each axis. Wherever a marker turns up, its points give that instance's unit of length and its position.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array
from springcad.fit.obstacles.files import REPAIR, TESSELLATED, ObstacleFile

MARKER = "springcad mesh "
"""A marker's name is this, the number of its mesh, a space and the mesh's own name."""
_ENTITY = re.compile(rb"/\*.*?\*/|#(\d+)\s*=\s*((?:[^;'/]++|'[^']*+'|/\*.*?\*/|/)*+);", re.DOTALL)
_WORDS = re.compile(rb"(?:'[^']*+')++|/\*.*?\*/", re.DOTALL)
_ARGUMENT = re.compile(rb"\((?:[^()]++|\([^()]*+\))*+\)|[^,()]++")
_KEYWORD = re.compile(rb"[A-Z][A-Z_0-9]++(?=\()")
_NOT_OF_MESHES = re.compile(rb"CARTESIAN_POINT|DIRECTION|ORIENTED_EDGE|EDGE_|VERTEX_|AXIS2_|LINE|VECTOR|B_SPLINE")
"""The entities that cannot bear on a mesh. They are the bulk of a file, and are passed over for speed."""
_BODIES = (b"TESSELLATED_SOLID", b"TESSELLATED_SHELL")
_GROUPS = (*_BODIES, b"TESSELLATED_GEOMETRIC_SET")
_FACES = (b"TRIANGULATED_FACE", b"COMPLEX_TRIANGULATED_FACE")
_SETS = (b"TRIANGULATED_SURFACE_SET", b"COMPLEX_TRIANGULATED_SURFACE_SET")
_NO_AREA = re.compile(rb"COORDINATES_LIST|.*TESSELLATED_(\w*EDGE|VERTEX|WIRE|CURVE_SET|POINT_SET).*")
_EXACT = (b"MANIFOLD_SOLID_BREP", b"BREP_WITH_VOIDS", b"FACETED_BREP", b"SHELL_BASED_SURFACE_MODEL")


@dataclass(frozen=True)
class _Entity:
    """One numbered entity of a STEP text.

    ``kind`` is its keyword, or a complex entity's several. ``text`` has no white space and only empty strings.
    """

    kind: bytes
    text: bytes
    name: bytes
    span: tuple[int, int]

    @property
    def arguments(self) -> list[bytes]:
        """The text of each of the entity's arguments."""
        return _ARGUMENT.findall(self.text, self.text.index(b"(") + 1)

    @property
    def is_tessellated(self) -> bool:
        """Whether the entity is a mesh or a part of one."""
        of_mesh = re.search(rb"TESSELLATED_|TRIANGULATED_|COORDINATES_LIST", self.kind)
        return bool(of_mesh) and not re.search(rb"SHAPE_REPRESENTATION|ANNOTATION", self.kind)


def _references(text: bytes) -> list[int]:
    """The numbers of the entities that a text refers to."""
    return [int(number) for number in re.findall(rb"#(\d+)", text)]


def _numbers(text: bytes, sort: type) -> np.ndarray:
    """Parse nested lists of numbers into one flat array."""
    return np.fromiter(map(sort, text.translate(bytes.maketrans(b"(),$", b"    ")).split()), sort)


def _triples(text: bytes, sort: type) -> np.ndarray:
    """Parse a list of triples, or raise ValueError."""
    if not re.fullmatch(rb"\$|\((?:\([^(),]++,[^(),]++,[^(),]++\),?)*+\)", text):
        raise ValueError
    return _numbers(text, sort).reshape(-1, 3)


def _strips_and_fans(strips: bytes, fans: bytes) -> np.ndarray:
    """Parse triangle strips and fans into the three corner numbers of each triangle."""
    triangles = []
    for text, is_fan in ((strips, False), (fans, True)):
        for run in re.findall(rb"\(([^()]+)\)", text):
            corners = [int(number) for number in run.split(b",")]
            if len(corners) < 3:
                raise ValueError
            for step, (first, second, third) in enumerate(zip(corners, corners[1:], corners[2:], strict=False)):
                if is_fan:
                    triangles.append((corners[0], second, third))
                else:
                    triangles.append((second, first, third) if step % 2 else (first, second, third))
    return np.array(triangles, int).reshape(-1, 3)


def _picked(values: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """Pick values by numbers that count from 1."""
    if numbers.min() < 1:
        raise ValueError
    return values[numbers - 1]


@dataclass
class _Text:
    """The entities of a STEP text that may bear on meshes, by number."""

    entities: dict[int, _Entity]
    _points: dict[int, Array] = field(default_factory=dict)

    def referred_to(self, numbers: Iterable[int]) -> set[int]:
        """The entities that any of these refer to."""
        return {other for n in numbers if n in self.entities for other in _references(self.entities[n].text)}

    def of_kind(self, pattern: bytes) -> set[int]:
        """The entities whose keywords match a pattern."""
        return {number for number, entity in self.entities.items() if re.search(pattern, entity.kind)}

    def meshes(self) -> list[int]:
        """The outermost tessellated items, without the lettering and arrows of annotations."""
        items = {number for number, entity in self.entities.items() if entity.is_tessellated}
        bodies = {number for number in items if self.entities[number].kind in _BODIES}
        shapes = self.referred_to(self.of_kind(rb"SHAPE_REPRESENTATION(?!_RELATION)")) & items
        drawn = self.referred_to(self.of_kind(rb"ANNOTATION")) - (shapes & bodies)
        drawn |= self.referred_to(self.of_kind(rb"DRAUGHTING|CONSTRUCTIVE_GEOMETRY")) - shapes
        return sorted(((shapes - self.referred_to(bodies)) | (items - self.referred_to(items))) - drawn)

    def exact(self) -> set[int]:
        """The exact solids, shells and faces, whose tessellations repeat them."""
        solids = {number for number, entity in self.entities.items() if entity.kind in _EXACT}
        shells = self.referred_to(solids)
        shells |= self.referred_to(shells & self.of_kind(rb"ORIENTED_"))
        return solids | shells | self.referred_to(shells)

    def points(self, number: int) -> Array:
        """The points of a list of coordinates, which is parsed once."""
        if number not in self._points:
            _, _, points = self.entities[number].arguments
            self._points[number] = _triples(points, float)
        return self._points[number]

    def triangles(self, number: int, exact: set[int]) -> list[Array]:
        """The triangles of an item, without those that repeat exact geometry."""
        kind = self.entities[number].kind
        if _NO_AREA.fullmatch(kind):
            return []
        if kind not in (*_GROUPS, *_FACES, *_SETS):
            raise NotImplementedError(kind.decode())
        arguments = self.entities[number].arguments
        link = arguments.pop(4) if kind in _FACES else arguments[2] if kind in _BODIES else b""
        if exact.intersection(_references(link)):
            return []
        if kind in _GROUPS:
            return [found for item in _references(arguments[1]) for found in self.triangles(item, exact)]
        _, points, _, _, index, *lists = arguments
        if len(lists) != 1 + kind.startswith(b"COMPLEX"):
            raise ValueError
        corners = _strips_and_fans(*lists) if len(lists) == 2 else _triples(lists[0], int)
        if len(own := _numbers(index, int)):
            corners = _picked(own, corners)
        triangles = _picked(self.points(int(points[1:])), corners)
        if not np.isfinite(triangles).all():
            raise ValueError
        return [triangles]


class _Entities(NamedTuple):
    """The entities of a STEP text that may bear on meshes."""

    by_number: dict[int, _Entity]
    highest: int
    """The highest number of any entity in the text."""


def _entities(text: bytes) -> _Entities:
    """Parse the entities that may bear on meshes."""
    entities, highest = {}, 0
    for match in _ENTITY.finditer(text, max(text.find(b"ENDSEC"), 0)):
        if not match[1]:
            continue
        number, highest = int(match[1]), max(highest, int(match[1]))
        if number in entities:
            raise ValueError
        if not _NOT_OF_MESHES.match(match[2]):
            bare = _WORDS.sub(lambda words: b"''" * words[0].startswith(b"'"), match[2]).translate(None, b" \t\r\n")
            kind = b" ".join(_KEYWORD.findall(bare)) if bare.startswith(b"(") else bare.partition(b"(")[0]
            name = re.match(rb"\w+\s*\(\s*((?:'[^']*')+)", match[2])
            entities[number] = _Entity(kind, bare, name[1] if name else b"''", match.span(2))
    return _Entities(entities, highest)


def _with_markers(text: bytes, entities: dict[int, _Entity], meshes: Iterable[int], highest: int) -> bytes:
    """The text with a marker for each mesh, and a blank for every other tessellated item."""
    changes, fresh = {}, count(highest + 1)
    for number, entity in entities.items():
        if entity.is_tessellated:
            changes[number] = b"DESCRIPTIVE_REPRESENTATION_ITEM('','')"
        elif re.fullmatch(rb"TESSELLATED_SHAPE_REPRESENTATION\w*", entity.kind):
            changes[number] = b"SHAPE_REPRESENTATION(%b,%b,%b)" % (entity.name, *entity.arguments[1:3])
    for number in meshes:
        points = {next(fresh): place for place in (b"0.,0.,0.", b"1.,0.,0.", b"0.,1.,0.", b"0.,0.,1.")}
        name = b"'%b%d %b" % (MARKER.encode(), number, entities[number].name[1:])
        changes[number] = b"GEOMETRIC_SET(%b,(%b))" % (name, b",".join(b"#%d" % point for point in points))
        for point, place in points.items():
            changes[number] += b";\n#%d=CARTESIAN_POINT('',(%b))" % (point, place)
    parts, position = [], 0
    for number, change in changes.items():
        start, end = entities[number].span
        parts += [text[position:start], change]
        position = end
    return b"".join([*parts, text[position:]])


class LiftedMeshes(NamedTuple):
    """A STEP text and the meshes that were taken out of it."""

    text: bytes
    """With a marker in place of each mesh."""
    triangles: dict[int, Array]
    """Each mesh's triangles by its number, in the file's unit."""


def lift_meshes(file: ObstacleFile, text: bytes) -> LiftedMeshes:
    """Take the meshes out of a STEP text, and leave markers in their places."""
    if not any(keyword in text for keyword in TESSELLATED):
        return LiftedMeshes(text, {})
    try:
        entities, highest = _entities(text)
        step = _Text(entities)
        exact = step.exact()
        meshes = {n: np.concatenate(found) for n in step.meshes() if (found := step.triangles(n, exact))}
        if meshes and (operator := re.search(rb"CARTESIAN_TRANSFORMATION_OPERATOR", text)):
            # It may scale a shape, and OCCT then makes a copy in which no marker can be known.
            raise NotImplementedError(operator[0].decode())
        return LiftedMeshes(_with_markers(text, entities, meshes, highest), meshes)
    except NotImplementedError as error:
        raise file.refusal(
            f"has a mesh of a kind that cannot be read ({error}). Export it as exact solids or as STL."
        ) from None
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise file.refusal(f"has a mesh that is damaged, and would be missed. {REPAIR}") from None
