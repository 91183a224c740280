"""1:1 cut files: one closed polyline for each contour of a blank, and nothing else."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from ezdxf import units
from ezdxf.document import Drawing

from springcad.calc.outline import STRAIGHT, Contour, Outline
from springcad.errors import SpecError
from springcad.geometry.model import Blank
from springcad.geometry.offset import offset
from springcad.spec.cures import use_at_most
from springcad.spec.cut import Cut

LAYER = "CUT"
CHORD_TOLERANCE = 0.005
"""How far a straight segment may lie from the arc that it replaces, in mm."""
_SHORTEST_SEGMENT = 1e-6
"""A segment shorter than this is empty, and is left out, in mm."""
_SPARE_ALLOWANCE = 0.01
"""The accuracy of an offset, which a cure keeps in hand, in mm."""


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


def write_cut(blank: Blank, path: Path, options: Cut) -> None:
    """Write the blank in mm, in the plane z = 0. The holes come first, so that they are cut while the part is held."""
    check_allowance([blank], options)
    outline = _with_allowance(blank.outline, options.allowance) if options.allowance else blank.outline
    document = Drawing.new("R12" if options.r12 else "R2000")
    if not options.r12:
        document.units = units.MM
        document.header["$MEASUREMENT"] = 1
    document.layers.add(LAYER)
    space = document.modelspace()
    add = space.add_polyline2d if options.r12 else space.add_lwpolyline
    for contour in (*outline.holes, outline.outer):
        add(_polyline(contour, options.straight_only), format="xyb", close=True, dxfattribs={"layer": LAYER})
    left, bottom, right, top = outline.outer.bounds
    space.reset_extents((left, bottom, 0), (right, top, 0))
    document.set_modelspace_vport(1.1 * max(right - left, top - bottom), ((left + right) / 2, (bottom + top) / 2))
    document.saveas(path)
