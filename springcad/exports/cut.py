"""1:1 cut files: one closed polyline for each contour of a blank, and nothing else.

A design that does not pass gets a notice in their place. Cutting software drops text, and may take contours from any
layer, hidden or not, so no mark beside the contours would be sure to stop it.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from ezdxf import colors, units
from ezdxf.document import Drawing
from ezdxf.layouts import Modelspace

from springcad.calc.outline import STRAIGHT, Contour, Outline
from springcad.errors import SpecError
from springcad.exports.failing import FAILS
from springcad.geometry.model import Blank
from springcad.geometry.offset import offset
from springcad.spec.cures import use_at_most
from springcad.spec.cut import Cut

LAYER = "CUT"
WITHHELD = "DO_NOT_CUT"
"""The layer of a failing design's notice, and the block that keeps its contours. Nothing inserts that block."""
CHORD_TOLERANCE = 0.005
"""How far a straight segment may lie from the arc that it replaces, in mm."""
_SHORTEST_SEGMENT = 1e-6
"""A segment shorter than this is empty, and is left out, in mm."""
_SPARE_ALLOWANCE = 0.01
"""The accuracy of an offset, which a cure keeps in hand, in mm."""
_LETTERS = 10.0
"""The height of the notice's letters, in mm. Our own choice."""
_LINE_PITCH = 2 * _LETTERS
"""From one line of the notice to the next. Our own choice."""


def _stay_open(holes: Sequence[Contour], allowance: float) -> bool:
    """Whether each hole is still one hole after the allowance is added to its edge."""
    return all(len(offset(hole, -allowance)) == 1 for hole in holes)


def check_allowance(blanks: Iterable[Blank], options: Cut) -> None:
    """Refuse an allowance that closes a hole or pinches it in two, with a cure that suits all of ``blanks``."""
    holes = [hole for blank in blanks for hole in blank.outline.holes]
    if not options.allowance or _stay_open(holes, options.allowance):
        return
    left, bottom, right, top = np.transpose([hole.bounds for hole in holes])
    works, fails = 0.0, min(options.allowance, float(np.minimum(right - left, top - bottom).min()) / 2)
    while fails - works > _SPARE_ALLOWANCE:
        middle = (works + fails) / 2
        works, fails = (middle, fails) if _stay_open(holes, middle) else (works, middle)
    cure = use_at_most(max(0.0, round(works - _SPARE_ALLOWANCE, 2)))
    raise SpecError("cut.allowance", f"{options.allowance:g} mm on every edge closes a hole. {cure}.")


def _with_allowance(outline: Outline, allowance: float) -> Outline:
    """The outline with the allowance added to every edge."""
    return Outline(offset(outline.outer, allowance)[0], tuple(offset(hole, -allowance)[0] for hole in outline.holes))


def _polyline(contour: Contour, straight_only: bool) -> list[list[float]]:
    """The x, y and bulge of each vertex, without the empty segments on which controllers stall."""
    if straight_only:
        contour = Contour.polygon(contour.points(CHORD_TOLERANCE))
    bulges = np.where(np.abs(contour.bulges) > STRAIGHT, contour.bulges, 0.0)
    rows = np.column_stack([contour.vertices, bulges])
    return rows[np.hypot(*contour.chords.T) > _SHORTEST_SEGMENT].tolist()


def _write_notice(space: Modelspace, failed: Sequence[str]) -> tuple[float, float, float, float]:
    """Write why there is nothing to cut, and return the text's bounds: left, bottom, right and top."""
    lines = [FAILS, "DO NOT CUT. The outline is withheld.", *(f"Failed check: {title}" for title in failed)]
    for number, line in enumerate(lines):
        space.add_text(line, height=_LETTERS, dxfattribs={"layer": WITHHELD, "insert": (0, -number * _LINE_PITCH)})
    return 0, -len(lines) * _LINE_PITCH, _LETTERS * max(map(len, lines)), _LINE_PITCH


def write_cut(blank: Blank, path: Path, options: Cut, failed: Sequence[str] = ()) -> None:
    """Write the blank in mm, in the plane z = 0. The holes come first, so that they are cut while the part is held.

    ``failed`` has the titles of the checks that the design does not pass. With any, the file shows only a notice.
    """
    check_allowance([blank], options)
    outline = _with_allowance(blank.outline, options.allowance) if options.allowance else blank.outline
    document = Drawing.new("R12" if options.r12 else "R2000")
    if not options.r12:
        document.units = units.MM
        document.header["$MEASUREMENT"] = 1
    space = document.modelspace()
    layer = document.layers.add(WITHHELD, color=colors.RED) if failed else document.layers.add(LAYER)
    place = document.blocks.new(WITHHELD) if failed else space
    add = place.add_polyline2d if options.r12 else place.add_lwpolyline
    for contour in (*outline.holes, outline.outer):
        add(_polyline(contour, options.straight_only), format="xyb", close=True, dxfattribs={"layer": layer.dxf.name})
    left, bottom, right, top = _write_notice(space, failed) if failed else outline.outer.bounds
    space.reset_extents((left, bottom, 0), (right, top, 0))
    document.set_modelspace_vport(1.1 * max(right - left, top - bottom), ((left + right) / 2, (bottom + top) / 2))
    document.saveas(path)
