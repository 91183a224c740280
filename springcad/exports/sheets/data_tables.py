"""The tables that stand for the dimensions of teeth, on a shaft's sheet or a hub's."""

from collections.abc import Sequence

from springcad.calc.torsion_bar.shape.profiles.base import UNCONFIRMED
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.geometry.fittings import DataTable

_DECIMALS = 3
"""The decimal places of the sizes of teeth, in mm, as the standards print them."""


def data_tables(title: str, columns: Sequence[DataTable], units: Units) -> list[Table]:
    """Lay out the data of teeth: as one table with a column each if their lines match, or else as a table each."""
    tables = {
        heading: [(name, text.format(*(units.length(size, _DECIMALS) for size in sizes))) for name, text, sizes in rows]
        for heading, rows in columns
    }
    names = {tuple(name.removesuffix(UNCONFIRMED) for name, _ in rows) for rows in tables.values()}
    if len(tables) > 1 and len(names) == 1:
        lines = (zip(*line, strict=True) for line in zip(*tables.values(), strict=True))
        return [Table(title, ("", *tables), [(max(names, key=len), *texts) for names, texts in lines])]
    return [Table(f"{title}, {name[0].lower()}{name[1:]}", (), rows) for name, rows in tables.items()]


def data_notes(columns: Sequence[DataTable]) -> list[str]:
    """The notes that explain the brackets and the stars in the data of teeth."""
    rows, notes = [row for _, own in columns for row in own], []
    if any(text.startswith("(") for _, text, _ in rows):
        notes.append("A GO gauge checks the effective size of the teeth. Sizes in brackets are for reference.")
    if any(name.endswith(UNCONFIRMED) for name, _, _ in rows):
        notes.append("Lines marked * are not confirmed as the standard's. Check them before ordering tools or gauges.")
    return notes
