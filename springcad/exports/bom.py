"""The bill of materials."""

from pathlib import Path

from springcad.calc.results import Design
from springcad.exports.failing import marked
from springcad.exports.spreadsheet import write_csv
from springcad.geometry.model import Model


def write_bom(path: Path, design: Design, model: Model) -> None:
    """Write the bill of materials: one row a part, numbered as the assembly sheet's balloons are.

    If the design does not pass, every description says so. A further row or column would break a program's import.
    """
    header = ("item", "part", "description", "role", "quantity", "material", "mass_kg", "assembly")
    rows = (
        (
            item,
            part.name,
            part.description if design.passed else marked(part.description),
            part.role,
            model.quantity(part),
            part.material,
            round(part.mass, 4),
            design.name,
        )
        for item, part in enumerate(model.parts, 1)
    )
    write_csv(path, header, rows)
