"""A STEP file's assembly, walked down to each instance of each part, with the names that it has on the way."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.StepBasic import (
    StepBasic_DocumentFile,
    StepBasic_ProductDefinition,
    StepBasic_ProductDefinitionWithAssociatedDocuments,
)
from OCP.StepRepr import StepRepr_MappedItem, StepRepr_NextAssemblyUsageOccurrence
from OCP.StepShape import StepShape_GeometricSet, StepShape_ManifoldSolidBrep
from OCP.TCollection import TCollection_ExtendedString
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Iterator, TopoDS_Shape
from OCP.TopTools import TopTools_IndexedMapOfShape

from springcad.calc.numerics import Array
from springcad.fit.obstacles.exact import FACE, SOLID, members
from springcad.fit.obstacles.files import EXTERNAL, ObstacleFile
from springcad.fit.obstacles.tessellation import MARKER
from springcad.fit.obstacles.transfer import LOST, Transfer, items

_NO_NAME = re.compile(
    r"Open CASCADE.*|SOLID|COMPOUND|NONE|None|[0-9a-f-]{36}|=>.*"
    r"|(?i:NAUO ?\d*|next assembly.*|unnamed|unknown|not specified)"
)
"""What exporters write where the designer gave no name."""
_VERTEX = TopAbs_ShapeEnum.TopAbs_VERTEX
_GROUPS = (TopAbs_ShapeEnum.TopAbs_COMPOUND, TopAbs_ShapeEnum.TopAbs_COMPSOLID)


@dataclass
class Occurrence:
    """One instance's own geometry, in the file's frame. Solids and meshes come after any name of their own.

    ``names`` are its instance's and its product's, and ``parents`` those of the sub-assemblies that it is in. A mesh
    is its number and the 4 x 4 matrix that scales it to mm and places it.
    """

    names: tuple[str, ...]
    parents: tuple[str, ...]
    is_root: bool
    solids: list[tuple[str, TopoDS_Shape]] = field(default_factory=list)
    faces: list[TopoDS_Shape] = field(default_factory=list)
    meshes: list[tuple[str, int, Array]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Use:
    """A product in its parent, which is None where the file does not say."""

    name: str
    product: Any
    parent: Any = None


class _ByShape:
    """A mapping from OCCT shapes, told apart by their locations too, to lists of values."""

    def __init__(self) -> None:
        self._shapes = TopTools_IndexedMapOfShape()
        self._lists: dict[int, list[Any]] = defaultdict(list)

    def add(self, shape: TopoDS_Shape | None, value: Any) -> None:
        """Append a value to a shape's list. A shape of None is passed over."""
        if shape is not None:
            self._lists[self._shapes.Add(shape)].append(value)

    def __getitem__(self, shape: TopoDS_Shape) -> list[Any]:
        return self._lists.get(self._shapes.FindIndex(shape), [])


def plain(name: str) -> str:
    """A name fit to show, or nothing for an exporter's filler."""
    name = "".join(filter(str.isprintable, name)).strip()
    return "" if _NO_NAME.fullmatch(name) else name


def _text(string: Any) -> str:
    """Decode one of OCCT's strings, which may be unset."""
    return "" if string is None else TCollection_ExtendedString(string.String(), True).ToExtString()


def _product_name(definition: Any) -> str:
    """The name of a product, or else its id, or nothing."""
    formation = None if definition is None else definition.Formation()
    product = None if formation is None else formation.OfProduct()
    return "" if product is None else plain(_text(product.Name())) or plain(_text(product.Id()))


def _instance_name(occurrence: Any) -> str:
    """The name of an instance in its assembly, or nothing.

    Exporters put it in the name, the description or the id. A bare number is only a count.
    """
    names = (plain(_text(text)) for text in (occurrence.Name(), occurrence.Description(), occurrence.Id()))
    return next((name for name in names if name and not name.isdigit()), "")


def _children(shape: TopoDS_Shape) -> Iterator[TopoDS_Shape]:
    """The direct sub-shapes of a shape, each with its own location only."""
    iterator = TopoDS_Iterator(shape, True, False)
    while iterator.More():
        yield iterator.Value()
        iterator.Next()


def _marked(marker: TopoDS_Shape) -> Array:
    """The 4 × 4 matrix that scales and places a mesh, read from the four points of its marker."""
    origin, *ends = (np.array(BRep_Tool.Pnt_s(TopoDS.Vertex(vertex)).Coord()) for vertex in members(marker, _VERTEX))
    return np.vstack([np.column_stack([*(end - origin for end in ends), origin]), (0, 0, 0, 1)])


class _Walk:
    """A walk down a file's shapes, which gathers an ``Occurrence`` in ``parts`` for each instance."""

    def __init__(self, transfer: Transfer) -> None:
        self.parts: list[Occurrence] = []
        self.taken: set[tuple[Any, str]] = set()
        self.uses, self.products, self.solids, self.markers = (_ByShape() for _ in range(4))
        roots = dict.fromkeys(transfer.entities(StepBasic_ProductDefinition))
        for use in transfer.entities(StepRepr_NextAssemblyUsageOccurrence):
            product, parent = use.RelatedProductDefinition(), use.RelatingProductDefinition()
            self.uses.add(transfer.shape(use), _Use(_instance_name(use), product, parent))
            self.taken.add((product, _instance_name(use)))
            roots.pop(product, None)
        for product in roots:
            self.products.add(transfer.shape(product), product)
        self._add_mapped_items(transfer)
        for solid in transfer.entities(StepShape_ManifoldSolidBrep):
            self.solids.add(transfer.result(solid), plain(_text(solid.Name())))
        for marker in transfer.entities(StepShape_GeometricSet):
            if found := re.fullmatch(rf"{MARKER}(\d+) ?(.*)", _text(marker.Name()), re.DOTALL):
                self.markers.add(transfer.result(marker), (plain(found[2]), int(found[1])))

    def _add_mapped_items(self, transfer: Transfer) -> None:
        """Record the instances that are placed the other way, with their shape as an item of their parent's."""
        products, names = {}, {}
        for owner, shape in transfer.definitions:
            if isinstance(owner, StepBasic_ProductDefinition):
                products[shape] = owner
            elif isinstance(owner, StepRepr_NextAssemblyUsageOccurrence):
                names.update(dict.fromkeys(items(shape), _instance_name(owner)))
        for item in transfer.entities(StepRepr_MappedItem):
            shape = transfer.result(item)
            if shape is not None and (product := products.get(item.MappingSource().MappedRepresentation())):
                self.uses.add(shape, _Use(names.get(item) or plain(_text(item.Name())), product))

    def enter(self, shape: TopoDS_Shape, place: TopLoc_Location, use: _Use, parent: Occurrence | None) -> None:
        """Begin the occurrence of one instance, and gather its geometry."""
        product = _product_name(use.product)
        # Some exporters name a product for its first instance, and that name must not find the others.
        is_borrowed = use.name and (use.product, product) in self.taken
        names = tuple(filter(None, (use.name, "" if is_borrowed else product)))
        if parent is not None and parent.is_root:
            # A root assembly's name would find every body of the file.
            parent.names = ()
        parents = () if parent is None else parent.names + parent.parents
        self.parts.append(part := Occurrence(names, parents, is_root=parent is None))
        self._gather(shape, place, use.product, part, [])

    def _gather(
        self, shape: TopoDS_Shape, place: TopLoc_Location, product: Any, part: Occurrence, met: list[_Use]
    ) -> None:
        """Add a shape's meshes, solids and faces to ``part``, and enter the instances within it."""
        bare, placed = shape.Located(TopLoc_Location()), shape.Moved(place, False)
        if marks := self.markers[bare]:
            part.meshes.append((marks[0][0], marks[0][1], _marked(placed)))
        elif shape.ShapeType() == SOLID:
            part.solids.append((next(iter(self.solids[bare]), ""), placed))
        elif shape.ShapeType() not in _GROUPS:
            part.faces += members(placed, FACE)
        else:
            for child in _children(shape):
                # Instances of one product that were not moved are one shape, so each takes the next name.
                uses = (use for use in self.uses[child] if use.parent in (product, None))
                if use := next((use for use in uses if use.parent is None or use not in met), None):
                    met += [use] * (len(self.uses[child]) > 1)
                    self.enter(child, placed.Location(), use, part)
                else:
                    self._gather(child, placed.Location(), product, part, met)


def _has_geometry(shape: TopoDS_Shape | None) -> bool:
    """Whether a shape has a face or a vertex."""
    return shape is not None and any(next(members(shape, sort), None) is not None for sort in (FACE, _VERTEX))


def _empty_products(file: ObstacleFile, transfer: Transfer) -> list[str]:
    """The names of parts with no geometry. Refuses a file that lost an instance, or points to another for a part."""
    uses = transfer.entities(StepRepr_NextAssemblyUsageOccurrence)
    bare = dict.fromkeys(use.RelatedProductDefinition() for use in uses if not _has_geometry(transfer.shape(use)))
    filled = {product for product in bare if _has_geometry(transfer.shape(product))}
    mapped = {item.MappingSource().MappedRepresentation() for item in transfer.entities(StepRepr_MappedItem)}
    if filled - {owner for owner, shape in transfer.definitions if shape in mapped}:
        raise file.refusal(LOST)
    filled |= {use.RelatingProductDefinition() for use in uses}
    empty = [part for part in bare if part not in filled]
    documented = any(isinstance(part, StepBasic_ProductDefinitionWithAssociatedDocuments) for part in empty)
    if documented or (empty and transfer.entities(StepBasic_DocumentFile)):
        raise file.refusal(EXTERNAL)
    return [_product_name(part) or "one with no name" for part in empty]


class AssemblyParts(NamedTuple):
    """What a walk of a file's assembly finds."""

    instances: list[Occurrence]
    empty: list[str]
    """The names of the parts that have no geometry."""


def parts(file: ObstacleFile, transfer: Transfer) -> AssemblyParts:
    """Walk a file's assembly to every instance, and name the parts that have no geometry."""
    empty, walk = _empty_products(file, transfer), _Walk(transfer)
    for root in transfer.roots:
        walk.enter(root, TopLoc_Location(), _Use("", next(iter(walk.products[root]), None)), None)
    return AssemblyParts(walk.parts, empty)
