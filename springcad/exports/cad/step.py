"""STEP AP214 files in millimetres, with names and colours."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from itertools import count
from pathlib import Path

import cadquery as cq
from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_HAsciiString
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from springcad.errors import SetupError
from springcad.exports.cad.document import Document, session
from springcad.exports.output import replacing
from springcad.geometry.fittings import Colour

# Curves in a face's parameters double the file, and every reader works them out again.
_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.schema": "AP214IS",
    "write.surfacecurve.mode": "Off",
}
_UNNAMED = "unnamed"
_NOT_PLAIN = re.compile(r"(?P<wide>[\U00010000-\U0010ffff]+)|[^ -&(-\[\]-~\U00010000-\U0010ffff]+")


def escaped(name: str) -> str:
    r"""A name in the escapes of ISO 10303-21. Apostrophes and backslashes are escaped too: readers trip on them.

    >>> print(escaped("Ø14 ось"))
    \X2\00D8\X0\14 \X2\043E0441044C\X0\
    """

    def escape(run: re.Match[str]) -> str:
        """Escape one run of characters."""
        width = 4 if run["wide"] else 2
        return f"\\X{width}\\" + "".join(f"{ord(letter):0{2 * width}X}" for letter in run[0]) + "\\X0\\"

    return _NOT_PLAIN.sub(escape, name)


@contextmanager
def _settings() -> Iterator[None]:
    """Apply our STEP settings within the block, and then restore the process's own."""
    before = {key: Interface_Static.CVal_s(key) for key in _SETTINGS}
    try:
        for key, value in _SETTINGS.items():
            Interface_Static.SetCVal_s(key, value)
        yield
    finally:
        for key, value in before.items():
            Interface_Static.SetCVal_s(key, value)


def _translate(assembly: cq.Assembly) -> bytes | None:
    """Translate an assembly to STEP text, or None if OCCT fails."""
    writer = STEPCAFControl_Writer()  # The first writer of a process defines the settings.
    with _settings():
        document = Document(assembly, escaped).wrapped
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
        model = writer.ChangeWriter().Model(True)
        if not writer.Transfer(document):
            return None
        header = APIHeaderSection_MakeHeader(model)
        header.SetName(TCollection_HAsciiString(escaped(assembly.name)))
        header.SetOriginatingSystem(TCollection_HAsciiString("springcad"))
        stream = BytesIO()
        if writer.WriteStream(stream) != IFSelect_ReturnStatus.IFSelect_RetDone:
            return None
    pieces = stream.getvalue().split(b"'")
    # OCCT breaks a long string across lines, even inside an escape, and FreeCAD then garbles it.
    pieces[1::2] = [string.replace(b"\n", b"") for string in pieces[1::2]]
    return b"'".join(pieces)


def _with_frames(text: bytes, frames: Mapping[str, cq.Location]) -> bytes:
    """Add named axis systems to the root product, which OCCT writes first, as CAx-IF supplemental geometry."""
    root = re.search(rb"(#\d+) = \w*SHAPE_REPRESENTATION\('[^']*',\s*\([^)]*\),\s*(#\d+)\)", text)
    if not (frames and root):
        return text
    numbers, lines = count(max(map(int, re.findall(rb"\n#(\d+) =", text))) + 1), []

    def entity(kind: str, name: str, *values: str) -> str:
        """Add one entity, and return the reference to it."""
        lines.append(f"#{(number := next(numbers))} = {kind}('{escaped(name)}',{','.join(values)});\n")
        return f"#{number}"

    axes = []
    for name, frame in frames.items():
        move = frame.wrapped.Transformation()
        origin, z, x = (",".join(f"{move.Value(row, column):.12E}" for row in (1, 2, 3)) for column in (4, 3, 1))
        directions = (entity("DIRECTION", "", f"({direction})") for direction in (z, x))
        axes.append(entity("AXIS2_PLACEMENT_3D", name, entity("CARTESIAN_POINT", "", f"({origin})"), *directions))
    kind, shape, context = "CONSTRUCTIVE_GEOMETRY_REPRESENTATION", root[1].decode(), root[2].decode()
    geometry = entity(kind, "supplemental geometry", f"({','.join(axes)})", context)
    entity(f"{kind}_RELATIONSHIP", "supplemental geometry", "''", shape, geometry)
    data, end, tail = text.rpartition(b"ENDSEC;")
    return data + "".join(lines).encode() + end + tail


def _text(assembly: cq.Assembly, path: str | Path) -> bytes:
    """The STEP text of an assembly with its frames. ``path`` is only for the error."""
    with session():
        text = _translate(assembly)
    if not text:
        raise SetupError(f"Cannot write {path}: OCCT could not translate it to STEP.")
    return _with_frames(text, assembly.metadata.get("frames", {}))


def write_assembly(assembly: cq.Assembly, path: str | Path) -> None:
    """Write any cadquery assembly, with the frames of its ``metadata``. The file appears whole or not at all."""
    text = _text(assembly, path)
    with replacing(Path(path)) as draft:
        draft.write_bytes(text)


def write_parts(solids: Mapping[str, cq.Shape], folder: Path, label: Callable[[str], str] = str) -> None:
    """Write a file for each name in a new folder. A solid of several names, as a bar's hands, is translated once.

    ``label`` turns a file's name into that of its product.
    """
    folder.mkdir()
    texts: dict[cq.Shape, bytes] = {}
    for name, solid in solids.items():
        path = folder / f"{name}.step"
        if solid not in texts:
            texts[solid] = _text(cq.Assembly(solid, name=_UNNAMED), path)
        path.write_bytes(texts[solid].replace(f"'{_UNNAMED}'".encode(), f"'{escaped(label(name))}'".encode()))


def write_part(name: str, solid: cq.Shape, path: str | Path, colour: Colour | None = None) -> None:
    """Write one shape as a product called ``name``."""
    write_assembly(cq.Assembly(solid, name=name, color=cq.Color(*colour) if colour else None), path)


def write_first_sound(name: str, shapes: Iterable[cq.Shape], path: Path) -> None:
    """Write the first shape that is still valid when its file is read back. Slivers often do not survive that."""
    with replacing(path) as draft:
        for shape in shapes:
            write_part(name, shape, draft)
            with session(), _settings():
                (read,) = cq.importers.importStep(str(draft)).vals()
            if isinstance(read, cq.Shape) and read.isValid() and len(read.Solids()) == len(shape.Solids()):
                return
        raise SetupError(f"Cannot write {path}: OCCT makes no valid solid of {name!r}.")
