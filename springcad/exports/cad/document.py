"""What the STEP and mesh writers share: OCCT's named document and a quiet session."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import cadquery as cq
from OCP.Message import Message
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

_LOCK = threading.RLock()


@contextmanager
def session() -> Iterator[None]:
    """Keep OCCT's translators silent and to one thread, as their settings and their printer belong to the process."""
    with _LOCK:
        messenger = Message.DefaultMessenger_s()
        printers = list(messenger.Printers())
        for printer in printers:
            messenger.RemovePrinter(printer)
        try:
            yield
        finally:
            for printer in printers:
                messenger.AddPrinter(printer)


class Document:
    """An assembly as an XCAF document with every node named. Nodes of one shape, colour and part share a product.

    ``spell`` turns a name into what the file format wants, and ``prepare`` turns each distinct shape into the one
    that is stored. ``location`` moves the whole.
    """

    def __init__(
        self,
        assembly: cq.Assembly,
        spell: Callable[[str], str] = str,
        prepare: Callable[[cq.Shape], cq.Shape] = lambda shape: shape,
        location: cq.Location | None = None,
    ) -> None:
        self.wrapped = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
        self._shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.wrapped.Main())
        self._colours = XCAFDoc_DocumentTool.ColorTool_s(self.wrapped.Main())
        self._spell, self._prepare = spell, prepare
        self._products: dict[tuple[int, cq.Color | None, str | None], TDF_Label] = {}
        if not any(node.shapes for _, node in assembly.traverse()):
            raise ValueError(f"The assembly {assembly.name!r} holds no shape.")
        top = location * assembly.loc if location else assembly.loc
        if assembly.children or not top.wrapped.Transformation().Form().name.endswith("Identity"):
            self._group(assembly, assembly.color, top)
        else:
            self._product(assembly, assembly.color)
        self._shapes.UpdateAssemblies()

    def _name(self, label: TDF_Label, name: str) -> TDF_Label:
        """Name a node of the document, and return it."""
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(self._spell(name), True))
        return label

    def _product(self, node: cq.Assembly, colour: cq.Color | None) -> TDF_Label:
        """The product that holds a node's own shapes, which is added on first use."""
        key = (id(node.obj), colour, node.metadata.get("part"))
        if key not in self._products:
            shapes = list(node.shapes)
            shape = shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes)
            if not shape.wrapped.Location().IsIdentity():
                # OCCT would turn a moved shape into an instance of a product without a name.
                unmoved = cq.Shape.cast(shape.wrapped.Located(TopLoc_Location()))
                shape = unmoved.transformShape(cq.Matrix(shape.wrapped.Location().Transformation()))
            elif any(other[0] == key[0] for other in self._products):
                shape = shape.copy()  # OCCT would write the two products, such as a bar's two hands, as one.
            label = self._shapes.NewShape()
            self._shapes.SetShape(label, self._prepare(shape).wrapped)
            if colour:
                self._colours.SetColor(label, colour.wrapped, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
            self._products[key] = self._name(label, node.metadata.get("part", node.name))
        return self._products[key]

    def _place(self, group: TDF_Label, member: TDF_Label, location: cq.Location, name: str) -> None:
        """Add a named instance of ``member`` to a group."""
        # OCCT tells instances apart by their product and their location's identity, so each gets one of its own.
        own = TopLoc_Location(location.wrapped.Transformation())
        self._name(self._shapes.AddComponent(group, member, own), name)

    def _group(self, node: cq.Assembly, colour: cq.Color | None, location: cq.Location) -> TDF_Label:
        """Add a node and all beneath it as a group, with ``location`` carried by each member."""
        group = self._shapes.NewShape()
        if node.shapes:
            self._place(group, self._product(node, colour), location, node.name)
        for child in node.children:
            if child.children:
                member = self._group(child, child.color or colour, cq.Location())
            elif child.shapes:
                member = self._product(child, child.color or colour)
            else:
                continue
            self._place(group, member, location * child.loc, child.name)
        return self._name(group, node.name)
