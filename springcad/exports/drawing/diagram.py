"""The test diagram: load against deflection, with the points at which the shop checks it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import ceil, floor, log10

import numpy as np

from springcad.calc.mechanics import FORCE, LoadType
from springcad.calc.numerics import points_of
from springcad.exports.drawing.board import Board
from springcad.exports.drawing.callouts import place_text
from springcad.exports.drawing.lettering import NORMAL, width
from springcad.exports.drawing.marks import Block, Box, Label, Mark, Stroke, circle, line, rectangle
from springcad.exports.drawing.tables import Table, heading, table_block
from springcad.exports.drawing.units import Units, rounded

LAYER = "DIAGRAM"
_WIDTH = 72.0
"""The width of the plot, in mm of paper."""
_HEIGHT = 42.0
"""The height of the plot, in mm of paper."""
_TICK = 1.2
"""The length of a tick on an axis, in mm of paper."""


@dataclass(frozen=True)
class Diagram:
    """A curve of (deflection, load), and named points whose deflection must hold within the share ``tolerance``."""

    title: str
    _: KW_ONLY
    curve: Sequence[tuple[float, float]]
    points: Sequence[tuple[str, float, float]]
    tolerance: float
    load_type: LoadType = FORCE


def ticks(greatest: float) -> list[float]:
    """Round values from zero to at least ``greatest``.

    >>> ticks(4200)
    [0, 1000, 2000, 3000, 4000, 5000]
    """
    power = 10 ** floor(log10(greatest / 5))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if 5 * power * factor >= greatest)
    return [step * index for index in range(ceil(greatest / step) + 1)]


def _axes(across: list[float], up: list[float], names: tuple[str, str]) -> list[Mark]:
    """Draw the plot's frame, with its ticks and the names of its axes."""
    marks: list[Mark] = [rectangle("THIN", Box(0, 0, _WIDTH, _HEIGHT))]
    for value in across:
        x = _WIDTH * value / across[-1]
        marks += [line("THIN", x, x - 1j * _TICK), Label(rounded(value, 6), complex(x, -5), align=0.5, layer=LAYER)]
    for value in up:
        y = 1j * _HEIGHT * value / up[-1]
        marks += [line("THIN", y, y - _TICK), Label(rounded(value, 6), y - 2.2 - 0.5j * NORMAL, align=1, layer=LAYER)]
    margin = max(width(rounded(value, 6)) for value in up) + 4.5
    marks.append(Label(names[0], complex(_WIDTH / 2, -9.5), align=0.5, layer=LAYER))
    marks.append(Label(names[1], complex(-margin, _HEIGHT / 2), align=0.5, heading=1j, layer=LAYER))
    return marks


def _plot(diagram: Diagram, units: Units, names: tuple[str, str]) -> Block:
    """Draw the curve, and each checking point with its tolerance."""
    factors = np.array(
        [units.converted(1, diagram.load_type.deflection_unit), units.converted(1, diagram.load_type.unit)]
    )
    values = np.array([*(point[1:] for point in diagram.points), *diagram.curve]) * factors
    across, up = ticks(values[:, 0].max() * (1 + diagram.tolerance)), ticks(values[:, 1].max() * 1.15)
    spots = points_of(values * (_WIDTH / across[-1], _HEIGHT / up[-1]))
    points, curve = spots[: len(diagram.points)], spots[len(diagram.points) :]
    board = Board([*_axes(across, up, names), Stroke(curve, LAYER)])
    for point in points:
        ends = point + point.real * np.array([-min(diagram.tolerance, 1.0), diagram.tolerance])
        board.add(line("HIDDEN", 1j * point.imag, point, point.real), circle(LAYER, point, 0.6), line(LAYER, *ends))
        board.add(*(line(LAYER, end - 1j, end + 1j) for end in ends))
    for (name, *_), point in zip(diagram.points, points, strict=True):
        place_text(name, np.array([point]), board)
    board.add(heading(diagram.title, complex(board.box.left, board.box.top)))
    return Block.of(board.marks, board.box)


def diagram_block(diagram: Diagram, units: Units) -> Block:
    """The plot, over the table of its points."""
    deflections = f"{diagram.load_type.deflection_name}, {units.symbol(diagram.load_type.deflection_unit)}"
    loads = f"{diagram.load_type.name}, {units.symbol(diagram.load_type.unit)}"
    plot = _plot(diagram, units, (deflections, loads))
    rows = []
    for name, deflection, load in diagram.points:
        value = units.converted(deflection, diagram.load_type.deflection_unit)
        places = max(1, 2 - floor(log10(abs(value)))) if value else 0
        limits = f"{value:.{places}f} ±{abs(value) * diagram.tolerance:.{places}f}"
        rows.append((name, units.number(load, diagram.load_type.unit), limits))
    table = table_block(Table("", ("Point", loads, deflections), rows))
    return Block.joined([plot, table.moved(complex(plot.box.right - table.box.right, plot.box.bottom - 2))])
