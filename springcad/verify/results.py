"""Reading what CalculiX wrote: the mesh from the .frd file, single points and buckling factors from the .dat file."""

import re
from dataclasses import dataclass

import numpy as np

from springcad.calc.numerics import Array

_BLOCK = re.compile(r"^ {4}1PSTEP +\d+ +\d+ +(\d+).*\n.*\n -4  (\w+).*\n(?: -5.*\n)+((?: -1.*\n)*) -3", re.MULTILINE)
_FACTORS = re.compile(r"B U C K L I N G   F A C T O R.*?FACTOR\s*\n((?: +\d+ +\S+ *\n)+)", re.DOTALL)
_PRINTED = re.compile(r"^ (?:displacements|forces) .* for set POINTS .*\n\s*?\n((?: +\d+ .*\n)+)", re.MULTILINE)
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3})")
"""The place in a number where Fortran leaves out the E, as in 1.5-100."""
_COLUMNS = {"DISP": 3, "FORC": 3, "STRESS": 6}


@dataclass(frozen=True, eq=False)
class StepResult:
    """The model at the end of a static step, with a row a node."""

    displacement: Array
    force: Array
    """The outside force: reaction and load together."""
    stress: Array
    """Cauchy stress xx, yy, zz, xy, yz and zx, extrapolated to the nodes and averaged there."""

    @property
    def tensor(self) -> Array:
        """Each node's stress as a 3 × 3 matrix."""
        return self.stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]

    @property
    def principal(self) -> Array:
        """The principal stresses, from the least to the greatest."""
        return np.linalg.eigvalsh(self.tensor).astype(float)

    @property
    def von_mises(self) -> Array:
        """Each node's von Mises stress."""
        normal, shear = self.stress[:, :3], self.stress[:, 3:]
        return np.sqrt(np.sum((normal - np.roll(normal, 1, axis=1)) ** 2 / 2 + 3 * shear**2, axis=1))


@dataclass(frozen=True, eq=False)
class Results:
    """One run: a state for each static step, and the factors of the buckling steps, which may be negative."""

    states: tuple[StepResult, ...]
    buckling_factors: tuple[float, ...]


def _table(rows: str, node_count: int, columns: int) -> Array:
    """Parse one block of the .frd file into a row for each node."""
    table = np.zeros((node_count, columns))
    for row in rows.splitlines():
        node = int(row[3:13]) - 1
        if node < node_count:
            table[node] = [float(row[start : start + 12]) for start in range(13, 13 + 12 * columns, 12)]
    return table


def read_results(frd: str, dat: str, node_count: int) -> Results:
    """The results in the text of the two files. Raises ``ValueError`` for a number that is unreadable or not finite."""
    steps: dict[str, dict[str, str]] = {}
    for step, name, rows in _BLOCK.findall(frd):
        steps.setdefault(step, {})[name] = rows
    printed = _PRINTED.findall(dat)
    whole = [blocks for blocks in steps.values() if _COLUMNS.keys() <= blocks.keys()]
    states = []
    for blocks, *points in zip(whole, printed[::2], printed[1::2], strict=False):
        tables = [_table(blocks[name], node_count, columns) for name, columns in _COLUMNS.items()]
        for table, rows in zip(tables[:2], points, strict=True):
            for node, *values in map(str.split, rows.splitlines()):
                table[int(node) - 1] = [float(_BARE_EXPONENT.sub("E", value)) for value in values]
        if not all(np.isfinite(table).all() for table in tables):
            raise ValueError("a result is not a number")
        states.append(StepResult(*tables))
    factors = [float(row.split()[1]) for rows in _FACTORS.findall(dat) for row in rows.splitlines()]
    if not np.isfinite(factors).all():
        raise ValueError("a buckling factor is not a number")
    return Results(tuple(states), tuple(factors))
