"""A page as DXF: all in model space, the front view at 1:1 about the part's origin, the frame scaled round it."""

import re
from cmath import phase
from io import StringIO
from math import degrees, isclose
from typing import Any

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.layouts import BaseLayout
from ezdxf.lldxf import const

from springcad.calc.numerics import xy
from springcad.exports.drawing.dimensions import BEYOND, GAP, LIFT
from springcad.exports.drawing.entities import line_entity, polyline_entity, text_entity
from springcad.exports.drawing.layout import Page
from springcad.exports.drawing.lettering import FONT_FAMILY, FONT_FILE, NORMAL, width
from springcad.exports.drawing.marks import (
    ARROW,
    DASHES,
    HATCH_SPACING,
    LAYERS,
    Dimension,
    Fill,
    Hatch,
    Label,
    Mark,
    Stroke,
)
from springcad.exports.drawing.units import ANGLE_DECIMALS

APPLICATION = "SPRINGCAD"
"""The name of the dimension style, and of the extended data that holds a dimension's name."""
TEXT_STYLE = "lc_opengost-br"
"""The name of the text style. LibreCAD picks its font by that name, and this one has Cyrillic and Greek and is no wider
than ours."""
_INSIDE_A_CODE = re.compile(r"(?<=%)(?=[%<])|(?<=\\)(?=\S)|(?<=\{)(?=\\)")
_NO_TRAILING_ZEROS = 8
"""The value of DIMZIN that drops the trailing zeros of a length."""
_NO_TRAILING_ANGLE_ZEROS = 2
"""The value of DIMAZIN that drops the trailing zeros of an angle."""
_KINDS = {
    "linear": (const.DIM_LINEAR, ("defpoint2", "defpoint3", "defpoint")),
    "radius": (const.DIM_RADIUS, ("defpoint", "defpoint4")),
    "diameter": (const.DIM_DIAMETER, ("defpoint", "defpoint4")),
    "angle": (const.DIM_ANGULAR, ("defpoint2", "defpoint3", "defpoint4", "defpoint", "defpoint5")),
}


def inert_pieces(text: str) -> list[str]:
    r"""The text cut wherever it would form a control code. No escape works in every viewer, but separate entities do.

    >>> inert_pieces(r"5%%c\P")
    ['5%', '%c\\', 'P']
    """
    return _INSIDE_A_CODE.split(text)


def _dimension_style(page: Page) -> dict[str, Any]:
    """The DXF variables with which a CAD program draws dimensions as we do."""
    units = page.sheet.units
    return {
        "dimscale": 1 / page.scale,
        "dimlfac": units.converted(1, "mm"),
        "dimtxt": NORMAL,
        "dimasz": ARROW,
        "dimexo": GAP,
        "dimexe": BEYOND,
        "dimgap": LIFT,
        "dimtad": 1,
        "dimtih": 0,
        "dimtoh": 0,
        "dimtsz": 0.0,
        "dimlunit": 2,
        "dimdec": units.places(),
        "dimadec": ANGLE_DECIMALS,
        "dimzin": 0 if units.inch else _NO_TRAILING_ZEROS,
        "dimazin": _NO_TRAILING_ANGLE_ZEROS,
        "dimdsep": ord("."),
        "dimtxsty": TEXT_STYLE,
    }


def _new_document(page: Page) -> Drawing:
    """An empty DXF document with the page's layers, line types and styles."""
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.appids.add(APPLICATION)
    document.styles.add(TEXT_STYLE, font=FONT_FILE).set_extended_font_data(FONT_FAMILY)
    for name, dashes in DASHES.items():
        pattern = [dash * (-1) ** index / page.scale for index, dash in enumerate(dashes)]
        document.linetypes.add(name, [sum(dashes) / page.scale, *pattern], description=name.capitalize())
    for name, pen in LAYERS.items():
        document.layers.add(name, color=pen.colour, linetype=pen.linetype, lineweight=round(100 * pen.weight))
    style = _dimension_style(page)
    document.dimstyles.add(APPLICATION, dxfattribs=style)
    # LibreCAD draws dimensions afresh, and from the header's values.
    for key, value in {**style, "dimstyle": APPLICATION, "textstyle": TEXT_STYLE, "lwdisplay": 1}.items():
        document.header[f"${key.upper()}"] = value
    return document


class _Writer:
    """Adds marks to a layout, from paper to model space."""

    def __init__(self, layout: BaseLayout, shift: complex, page: Page) -> None:
        self.layout = layout
        self.shift = shift
        self.page = page
        self.factor = 1 / page.scale

    def at(self, points: Any) -> Any:
        """Take points from paper to model space."""
        placed = (points + self.shift) * self.factor
        return xy(placed).tolist() if isinstance(placed, np.ndarray) else [float(placed.real), float(placed.imag)]

    def add(self, mark: Mark) -> None:
        """Add one mark of any kind."""
        if isinstance(mark, Label):
            self._label(mark)
        elif isinstance(mark, Stroke):
            self._stroke(mark)
        elif isinstance(mark, Fill):
            self.layout.add_solid(self.at(mark.points), {"layer": mark.layer})
        elif isinstance(mark, Hatch):
            self._hatch(mark)
        else:
            self._dimension(mark)

    def _stroke(self, stroke: Stroke) -> None:
        """Add a stroke as a line, a circle or a polyline."""
        points = self.at(stroke.points)
        if len(points) == 2 and stroke.bulges is None:
            self.layout.add_entity(line_entity(stroke.layer, *points))
        elif len(points) == 2 and stroke.bulges is not None and np.allclose(stroke.bulges * stroke.bulges[0], 1):
            radius = abs(stroke.points[1] - stroke.points[0]) / 2
            self.layout.add_circle(self.at(stroke.points.mean()), float(radius * self.factor), {"layer": stroke.layer})
        else:
            bulges = [0.0] * len(points) if stroke.bulges is None else stroke.bulges.tolist()
            self.layout.add_entity(polyline_entity(stroke.layer, points, bulges, stroke.closed))

    def _label(self, label: Label) -> None:
        """Add a label as one text, or as several where it would form a control code."""
        pieces, start = inert_pieces(label.text), label.start
        height, rotation = label.height * self.factor, degrees(phase(label.heading))
        align, anchor = round(2 * label.align) if len(pieces) == 1 else 0, self.at(label.at)
        for piece in pieces:
            text = text_entity(label.layer, piece, TEXT_STYLE, height, self.at(start), rotation, align, anchor)
            self.layout.add_entity(text)
            start += label.heading * width(piece, label.height)

    def _hatch(self, hatch: Hatch) -> None:
        """Add a hatch with the pattern ANSI31."""
        entity = self.layout.add_hatch(const.BYLAYER, {"layer": hatch.layer})
        step = 1j * HATCH_SPACING * self.factor * np.exp(1j * np.radians(hatch.angle))
        entity.dxf.solid_fill, entity.dxf.pattern_name, entity.dxf.pattern_type = 0, "ANSI31", 1
        # ANSI31 is lines at 45°, an eighth of an inch apart.
        entity.dxf.pattern_angle, entity.dxf.pattern_scale = hatch.angle - 45, abs(step) / 3.175
        entity.set_pattern_definition([[hatch.angle, (0, 0), (step.real, step.imag), []]])
        for index, ring in enumerate(hatch.rings):
            entity.paths.add_polyline_path(self.at(ring[:-1]), flags=0 if index else const.BOUNDARY_PATH_EXTERNAL)

    def _picture(self, dimension: Dimension) -> str:
        """Draw the dimension into a block of its own, which is what a viewer shows."""
        assert self.layout.doc
        block = self.layout.doc.blocks.new_anonymous_block("D")
        writer, label = _Writer(block, self.shift, self.page), dimension.label
        for mark in dimension.lines:
            writer.add(mark)
        place = {"insert": self.at(label.middle), "attachment_point": const.MTEXT_MIDDLE_CENTER}
        letters = {"style": TEXT_STYLE, "char_height": label.height * self.factor, "layer": label.layer}
        block.add_mtext(label.text, {**place, **letters, "rotation": degrees(phase(label.heading))})
        return block.name

    def _stretch(self, dimension: Dimension) -> float:
        """The true size over the one in model space: other than 1 in a detail, across a break or on a long radius."""
        if dimension.kind == "angle":
            return 1.0
        step = dimension.points[1] - dimension.points[0]
        drawn = abs((step / dimension.heading).real if dimension.kind == "linear" else step)
        return float(dimension.value / (drawn * self.factor))

    def _dimension(self, dimension: Dimension) -> None:
        """Add a true DIMENSION entity, with its picture and its name."""
        kind, keys = _KINDS[dimension.kind]
        stretch = self._stretch(dimension)
        true_to_scale = isclose(stretch, 1, rel_tol=1e-9)
        attributes = {
            "layer": dimension.layer,
            "dimstyle": APPLICATION,
            "dimtype": kind | const.DIM_BLOCK_EXCLUSIVE | const.DIM_USER_LOCATION_OVERRIDE,
            "geometry": self._picture(dimension),
            "text_midpoint": self.at(dimension.label.middle),
            # Some viewers ignore a dimension's own scale factor, so where it has one the number is spelt out.
            "text": (true_to_scale and dimension.template) or dimension.label.text,
            **{key: self.at(point) for key, point in zip(keys, dimension.points, strict=True)},
        }
        if dimension.kind == "linear":
            attributes["angle"] = degrees(phase(dimension.heading))
        entity: Any = self.layout.new_entity("DIMENSION", attributes)
        if not true_to_scale:
            override = entity.override()
            override["dimlfac"] = self.page.sheet.units.converted(stretch, "mm")
            override.commit()
        if dimension.name:
            entity.set_xdata(APPLICATION, [(1000, dimension.name)])


def dxf_text(page: Page) -> str:
    """The page as the text of a DXF file."""
    document = _new_document(page)
    space, origin = document.modelspace(), page.content.groups[0][0]
    for shift, marks in page.content.groups:
        writer = _Writer(space, shift - origin, page)
        for mark in marks:
            writer.add(mark)
    low, middle, high = _Writer(space, -origin, page).at(complex(*page.paper[1:]) * np.array([0, 0.5, 1]))
    space.reset_extents((*low, 0), (*high, 0))
    space.reset_limits(low, high)
    document.set_modelspace_vport(1.05 * (high[1] - low[1]), middle)
    stream = StringIO()
    document.write(stream)
    return stream.getvalue()
