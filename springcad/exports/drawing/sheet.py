"""A sheet as a family describes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from springcad.exports.drawing.diagram import Diagram
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View
from springcad.spec.drawing import Drawing


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """Everything that goes on one sheet, and nothing about where."""

    name: str
    """The stem of its files."""
    title: str
    views: Sequence[View]
    subtitle: str = ""
    number: str = ""
    item: int | None = None
    """The part's number in the parts list. The assembly has none."""
    document_type: str = "Part drawing"
    material: str = ""
    mass: float | None = None
    settings: Drawing = Drawing()  # noqa: RUF009
    failed: Sequence[str] = ()
    """The checks that the design fails."""
    tables: Sequence[Table] = ()
    diagram: Diagram | None = None
    notes: Sequence[str] = ()
    finest: float | None = None
    """The thinnest feature that should stay visible in the front view, in mm."""

    @property
    def units(self) -> Units:
        """The units that the sheet prints."""
        return Units(self.settings.units == "inch")
