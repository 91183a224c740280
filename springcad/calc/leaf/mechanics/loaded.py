"""The shape of a pack under one load, as the solids and the drawings take it."""

from dataclasses import dataclass, replace

import numpy as np

from springcad.calc.numerics import Array, Points


@dataclass(frozen=True, eq=False)
class CentreLine:
    """One leaf in the assembly, from its front end to its rear end. The stations are the same at every load."""

    stations: Array
    points: Points
    headings: Array
    """Radians anticlockwise from +x, towards rising stations."""
    gaps: Array
    """The gap to the nearest leaf above, never negative; zero where there is none."""


@dataclass(frozen=True, eq=False)
class LoadedPack:
    """The assembled spring at one load, in the frame of the unloaded one. The front eye stays put."""

    centre_lines: tuple[CentreLine, ...]
    seat: complex
    pitch: float
    """The seat's angle, in radians anticlockwise."""
    eyes: tuple[complex, complex | None]
    """Centres of the front and the rear eye."""
    bearings: tuple[complex, ...]
    """For each of ``Pack.cams``, the point of its face that is nearest to its leaf; on a level plate, the tip."""
    deflection: float

    def on_seat(self, index: int) -> CentreLine:
        """A leaf's centre line in the frame of the seat."""
        line = self.centre_lines[index]
        points = (line.points - self.seat) * np.exp(-1j * self.pitch)
        return replace(line, points=points, headings=line.headings - self.pitch)
