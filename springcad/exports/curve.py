"""curve.csv: the load curve for vehicle-dynamics programs, in plain ASCII with one header row."""

import csv
from pathlib import Path

from springcad.calc.results import Design


def write_curve(path: Path, design: Design) -> None:
    """Write the load curve, with any further columns that the family has beside it."""
    kind, (deflections, loads) = design.load_type, zip(*design.performance.curve, strict=True)
    columns = {(kind.deflection_name, kind.deflection_unit): deflections, (kind.name, kind.unit): loads}
    table = {**columns, **design.performance.beside_curve()}
    with path.open("w", encoding="ascii", newline="") as file:
        header = [f"{name.lower()}_{unit.replace('·', '')}" for name, unit in table]
        rows = ([f"{value:z.7g}" for value in row] for row in zip(*table.values(), strict=True))
        csv.writer(file).writerows([header, *rows])
