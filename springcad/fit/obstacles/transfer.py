"""OCCT's translation of a STEP text. It skips what it cannot translate, so all that it was given is accounted for."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from io import BytesIO
from typing import Any, NamedTuple

from OCP import StepShape
from OCP.BRep import BRep_Tool
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Check, Interface_EntityIterator, Interface_Static
from OCP.StepBasic import StepBasic_DocumentFile, StepBasic_ProductDefinition
from OCP.STEPConstruct import STEPConstruct
from OCP.STEPControl import STEPControl_Reader
from OCP.StepData import StepData_UndefinedEntity
from OCP.StepGeom import StepGeom_Surface
from OCP.StepRepr import StepRepr_MappedItem, StepRepr_NextAssemblyUsageOccurrence, StepRepr_ProductDefinitionShape
from OCP.TColStd import TColStd_SequenceOfAsciiString
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_IndexedMapOfShape

from springcad.fit.obstacles.exact import SHELL, SOLID, members
from springcad.fit.obstacles.files import REPAIR, ObstacleFile

LOST = f"has a solid or face that is damaged or of a kind that cannot be read, and would be missed. {REPAIR}"
_SHAPING = re.compile(
    r"StepGeom_|StepShape_(?!.*(Dimension|Angular|Tolerance|Qualif|Limits|CurveSet|ShapeDefinition))"
    r"|StepRepr_.*(Occurrence|Transformation|ShapeRepresentationRelationship|Map|Context)"
)
"""Entities that say where material is. A fault in a colour, a date or a tolerance does no harm."""
_NOTE = re.compile(
    r"ANNOTATION|DRAUGHTING|CALLOUT|STYLED|TEXT|SYMBOL|CAMERA|LIGHT|(CURVE|POINT)$"
    r"|(DESCRIPTIVE|MEASURE|VALUE|REAL|INTEGER|BOOLEAN)_REPRESENTATION_ITEM"
)
"""Keywords of items that are no material."""
_BREP = StepShape.StepShape_ManifoldSolidBrep
_TRANSLATED = (_BREP, StepShape.StepShape_Face, StepGeom_Surface)
_MATERIAL = tuple(
    getattr(StepShape, f"StepShape_{name}")
    for names in (
        ("SolidModel", "ShellBasedSurfaceModel", "FaceBasedSurfaceModel", "ConnectedFaceSet", "Face", "BooleanResult"),
        ("Block", "Sphere", "Torus", "RightCircularCylinder", "RightCircularCone", "RightAngularWedge"),
    )
    for name in names
)
_STRUCTURE = (
    StepBasic_DocumentFile,
    StepBasic_ProductDefinition,
    StepRepr_MappedItem,
    StepRepr_NextAssemblyUsageOccurrence,
    StepShape.StepShape_GeometricSet,
    StepShape.StepShape_ShapeDefinitionRepresentation,
    StepShape.StepShape_ShapeRepresentation,
    _BREP,
)
_SOLID_RESULTS = ("TopoDS_Solid", "TopoDS_Compound", "TopoDS_CompSolid")


def _each(iterator: Interface_EntityIterator) -> Iterator[Any]:
    """Iterate over one of OCCT's lists of entities."""
    iterator.Start()
    while iterator.More():
        yield iterator.Value()
        iterator.Next()


def items(representation: Any) -> list[Any]:
    """The items of a representation."""
    return [representation.ItemsValue(number + 1) for number in range(representation.NbItems())]


def _faults(check: Interface_Check) -> list[str]:
    """The failures of one of OCCT's checks, but for names and descriptions that were left unset."""
    faults = (check.CFail(number + 1) for number in range(check.NbFails()))
    return [fault for fault in faults if "not a quoted String" not in fault]


def _is_note(entity: Any) -> bool:
    """Whether an entity that OCCT does not know is an annotation, and so no material."""
    keywords = []
    while entity is not None:
        keywords.append(entity.StepType())
        entity = entity.Next()
    return any(map(_NOTE.search, keywords))


def _is_misread(model: Any, number: int) -> bool:
    """Whether an entity with errors bears on geometry. A shape may list annotations that OCCT does not know."""
    entity = model.Value(number)
    faults = _faults(model.Check(number, True)) if _SHAPING.match(entity.DynamicType().Name()) else []
    if not faults or not isinstance(entity, StepShape.StepShape_ShapeRepresentation):
        return bool(faults)
    listed = Interface_EntityIterator()
    model.ReportEntity(number).Content().FillShared(listed)
    unknown = [item for item in _each(listed) if isinstance(item, StepData_UndefinedEntity)]
    return len(faults) != len(unknown) or not all(map(_is_note, unknown))


def _declares_unit(reader: STEPControl_Reader) -> bool:
    """Whether the file names a unit of length."""
    lengths, angles, solid_angles = (TColStd_SequenceOfAsciiString() for _ in range(3))
    reader.FileUnits(lengths, angles, solid_angles)
    return any(lengths.Value(number + 1).Length() for number in range(lengths.Length()))


class ShapeDefinition(NamedTuple):
    """A representation, and whose shape it is."""

    owner: Any
    """A product or an instance, or None for a feature."""
    representation: Any


@dataclass(frozen=True, eq=False)
class Transfer:
    """A file's entities, and the shapes in mm that they became."""

    reader: STEPControl_Reader
    roots: list[TopoDS_Shape]
    _shapes: dict[Any, TopoDS_Shape | None] = field(default_factory=dict, init=False)

    @cached_property
    def model(self) -> Any:
        """OCCT's model of the file's entities."""
        return self.reader.StepModel()

    @cached_property
    def _process(self) -> Any:
        """OCCT's record of what each entity became."""
        return self.reader.WS().TransferReader().TransientProcess()

    @cached_property
    def _numbers(self) -> dict[Any, int]:
        """The number of each entity that is part of an assembly or of its solids."""
        numbered = enumerate(map(self.model.Value, range(1, self.model.NbEntities() + 1)), start=1)
        is_wanted: Callable[[type], bool] = cache(lambda sort: issubclass(sort, _STRUCTURE))
        return {entity: number for number, entity in numbered if is_wanted(type(entity))}

    def entities(self, sort: Any) -> list[Any]:
        """The entities of one sort, which must be among those that make up an assembly and its solids."""
        assert issubclass(sort, _STRUCTURE)
        return [entity for entity in self._numbers if isinstance(entity, sort)]

    def result(self, item: Any) -> TopoDS_Shape | None:
        """The shape that an item of a representation became, or None."""
        shape = STEPConstruct.FindShape_s(self._process, item)
        return None if shape.IsNull() else shape

    def shape(self, owner: Any) -> TopoDS_Shape | None:
        """The shape that a product or an instance became, or None.

        OCP cannot look it up, but a second transfer, by number, hands back the result of the first.
        """
        if owner not in self._shapes:
            self.reader.ClearShapes()
            done = self.reader.TransferOne(self._numbers[owner]) and self.reader.NbShapes()
            self._shapes[owner] = self.reader.Shape(1) if done else None
        return self._shapes[owner]

    @cached_property
    def definitions(self) -> list[ShapeDefinition]:
        """Each representation, with the product or instance whose shape it is."""
        found = []
        for link in self.entities(StepShape.StepShape_ShapeDefinitionRepresentation):
            owner = link.Definition().Value()
            owner = owner.Definition().Value() if isinstance(owner, StepRepr_ProductDefinitionShape) else None
            if link.UsedRepresentation() is not None:
                found.append(ShapeDefinition(owner, link.UsedRepresentation()))
        return found

    def has_failures(self) -> bool:
        """Whether a face failed, or a solid came out as something else."""
        for number in range(1, self._process.NbMapped() + 1):
            entity = self._process.Mapped(number)
            if isinstance(entity, _TRANSLATED):
                result = self._process.MapItem(number)
                if result is None or result.Check().HasFailed():
                    return True
                if isinstance(entity, _BREP) and result.ResultTypeName() not in _SOLID_RESULTS:
                    return True
        return False

    def has_omissions(self) -> bool:
        """Whether a shape lists material that was passed over."""
        features = {shape for owner, shape in self.definitions if owner is None}
        features -= {shape for owner, shape in self.definitions if owner is not None}
        shapes = set(self.entities(StepShape.StepShape_ShapeRepresentation)) - features
        return any(isinstance(item, _MATERIAL) and self.result(item) is None for s in shapes for item in items(s))

    def has_open_solids(self) -> bool:
        """Whether a solid came out open, without a cavity or not at all."""
        owed = len(self.entities(_BREP)) + sum(s.NbVoids() for s in self.entities(StepShape.StepShape_BrepWithVoids))
        shells = TopTools_IndexedMapOfShape()
        for solid in (solid for shape in self.roots for solid in members(shape, SOLID)):
            TopExp.MapShapes_s(solid.Located(TopLoc_Location()), SHELL, shells)
        closed = sum(BRep_Tool.IsClosed_s(shells.FindKey(number + 1)) for number in range(shells.Extent()))
        return closed < max(owed, shells.Extent())


def parsed(file: ObstacleFile, text: bytes) -> STEPControl_Reader:
    """Parse a STEP text. Refuses the file if the entities of its geometry are faulty."""
    reader = STEPControl_Reader()
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    damaged = file.refusal("cannot be read: its STEP text is damaged. Export it again.")
    if reader.ReadStream("file", BytesIO(text)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise damaged
    model = reader.StepModel()
    errors = filter(model.IsErrorEntity, range(1, model.NbEntities() + 1))
    if _faults(model.GlobalCheck(True)) or any(_is_misread(model, number) for number in errors):
        raise damaged
    if not _declares_unit(reader):
        raise file.refusal("declares no unit of length, so its size is unknown. Export it again with a unit.")
    return reader


def translated(file: ObstacleFile, reader: STEPControl_Reader) -> Transfer:
    """Translate the parsed entities into shapes. Refuses the file unless all the geometry came through."""
    reader.SetSystemLengthUnit(1.0)
    reader.TransferRoots()
    transfer = Transfer(reader, [reader.Shape(number + 1) for number in range(reader.NbShapes())])
    if transfer.has_failures() or transfer.has_omissions() or transfer.has_open_solids():
        raise file.refusal(LOST)
    return transfer
