"""Every sheet of a staple spring: the plate, and the assembly."""

from collections.abc import Iterator

from springcad.calc.staple.results import StapleDesign
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.sheets.staple.assembly import stack_sheet
from springcad.exports.sheets.staple.part import plate_sheet
from springcad.geometry.model import Model


def sheets(design: StapleDesign, model: Model) -> Iterator[Sheet]:
    """The plate's sheet, and then the assembly's."""
    yield plate_sheet(design, model)
    yield stack_sheet(design, model)
