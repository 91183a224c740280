"""The drawings of a leaf spring: each leaf as it is made, and the assembly."""

from collections.abc import Iterator

from springcad.calc.leaf.results.records import LeafDesign
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.sheets.leaf.assembly import pack_sheet
from springcad.exports.sheets.leaf.part import leaf_sheet
from springcad.geometry.model import Model


def sheets(design: LeafDesign, model: Model) -> Iterator[Sheet]:
    """Each leaf's sheet, and then the assembly's.

    ``model`` is the unloaded assembly, whose first parts are the leaves.
    """
    for index in range(len(design.mechanics.pack.leaves)):
        yield leaf_sheet(design, model, index)
    yield pack_sheet(design, model)
