"""The drawings of a torsion bar, of its tube if it has one, and of their assembly."""

from collections.abc import Iterator

from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.sheets.torsion_bar.assembly import installation_sheet
from springcad.exports.sheets.torsion_bar.part import shaft_sheet
from springcad.geometry.model import Model
from springcad.geometry.torsion_bar.hands import shaft_parts


def sheets(design: BarDesign, model: Model) -> Iterator[Sheet]:
    """The sheet of each shaft in each hand, and then the assembly's."""
    for shaft in design.mechanics.spring.shafts:
        yield from (shaft_sheet(design, model, part) for part in shaft_parts(design, shaft))
    yield installation_sheet(design, model)
