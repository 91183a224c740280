"""Reads a written DXF back and checks it as a checking engineer would, with none of the toolkit's own measures."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import ezdxf
import matplotlib
import numpy as np
import shapely
from ezdxf import path as dxf_path
from fontTools.ttLib import TTFont

from springcad.exports.drawing.writing import write_sheet

ANGULAR = 2
NUMBER = re.compile(r"\(?(?:\d+× )?[^\d]*(\d+(?:\.(\d+))?)")


@dataclass
class Found:
    """What a sheet holds. ``dimensions`` are the printed values of the named ones, in mm or degrees."""

    document: object
    texts: list
    dimensions: dict
    printed: dict
    scale: float
    pdf: Path

    @property
    def text(self):
        return " ".join(self.texts)


@cache
def _metrics():
    font = TTFont(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf")
    capital = font["glyf"]["H"].yMax
    return {chr(code): font["hmtx"][name][0] / capital for code, name in font.getBestCmap().items()}


def _label(entity):
    """A text and the box that its letters take."""
    text = entity.plain_text()
    if entity.dxftype() == "MTEXT":
        assert entity.dxf.attachment_point == 5
        height, at, along, up = entity.dxf.char_height, entity.dxf.insert, 0.5, 0.5
    else:
        height, along, up = entity.dxf.height, entity.dxf.halign / 2, 0
        at = entity.dxf.align_point if along else entity.dxf.insert
    width = height * sum(_metrics().get(letter, 1.37) for letter in text)
    box = np.array([-0.29j * height, width - 0.29j * height, width + 1.05j * height, 1.05j * height])
    corners = complex(at.x, at.y) + (box - along * width - 1j * up * height) * np.exp(
        1j * np.radians(entity.dxf.rotation)
    )
    return text, shapely.Polygon(np.column_stack([corners.real, corners.imag])).buffer(-0.001 * height)


def _line(entity, tolerance):
    return shapely.LineString([(point.x, point.y) for point in dxf_path.make_path(entity).flattening(tolerance)])


def _measured(dimension):
    """From the definition points and the scale factor, as a CAD program would print it."""
    return dimension.get_measurement() * (1 if dimension.dimtype == ANGULAR else dimension.override()["dimlfac"])


def _check_dimensions(dimensions, inch):
    values, printed = {}, {}
    for dimension in dimensions:
        (text,) = (entity.plain_text() for entity in dimension.get_geometry_block().query("MTEXT"))
        number, decimals = NUMBER.match(text).groups("")
        measured, angular = _measured(dimension), dimension.dimtype == ANGULAR
        places = len(decimals)
        if "<>" in dimension.dxf.text:
            places = dimension.override()["dimadec" if angular else "dimdec"]
        else:
            assert dimension.dxf.text == text
        assert abs(float(number) - measured) <= 0.5001 * 10**-places, f"{text!r} measures {measured}"
        if dimension.has_xdata("SPRINGCAD"):
            name = dimension.get_xdata("SPRINGCAD")[0].value
            values[name], printed[name] = float(number) * (25.4 if inch and not angular else 1), text
    return values, printed


def _check_labels(labels, lines):
    texts, boxes = zip(*labels, strict=True)
    tree = shapely.STRtree(boxes)
    overlaps = [(texts[a], texts[b]) for a, b in tree.query(boxes, predicate="intersects").T if a < b]
    assert not overlaps, f"labels overlap: {overlaps}"
    crossed = [texts[index] for index in tree.query(lines, predicate="intersects")[1]]
    assert not crossed, f"lines run through {crossed}"


def check_dxf(path, pdf=None):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes, [finding.message for finding in audit.errors + audit.fixes]
    assert document.header["$INSUNITS"] == 4 and document.dxfversion >= "AC1024"
    space = document.modelspace()
    assert not space.query("TOLERANCE") and all(entity.dxf.layer != "0" for entity in space)
    dimensions = space.query("DIMENSION")
    entities = [*space, *(entity for dimension in dimensions for entity in dimension.get_geometry_block())]
    factor = document.header["$DIMSCALE"]
    labels = [(entity, _label(entity)) for entity in entities if entity.dxftype() in ("TEXT", "MTEXT")]
    drawn = ("LINE", "LWPOLYLINE", "CIRCLE", "SOLID")
    lines = [(entity, _line(entity, 0.05 * factor)) for entity in entities if entity.dxftype() in drawn]
    _check_labels([label for _, label in labels], [line for _, line in lines])
    frame = max((line.envelope for entity, line in lines if entity.dxf.layer == "FRAME"), key=lambda box: box.area)
    inside = frame.buffer(1e-6 * factor)
    for entity, shape in [*lines, *((entity, box) for entity, (_, box) in labels)]:
        assert entity.dxf.layer in ("BORDER", "FRAME") or inside.covers(shape), f"{entity} is outside the frame"
    for dimension in dimensions:
        assert inside.covers(shapely.Point(dimension.dxf.defpoint.vec2)), f"{dimension} is defined outside the frame"
    values, printed = _check_dimensions(dimensions, inch=document.header["$DIMLFAC"] != 1)
    return Found(document, [text for _, (text, _) in labels], values, printed, 1 / factor, pdf)


def check_sheet(sheet, folder):
    """Write the sheet into the folder and check it."""
    dxf, pdf = Path(folder) / f"{sheet.name}.dxf", Path(folder) / f"{sheet.name}.pdf"
    write_sheet(sheet, dxf, pdf)
    return check_dxf(dxf, pdf)
