"""The plot of docs/validation.md: every deviation from CalculiX, against its tolerance."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from springcad.exports.plotting import COLOURS, LIMIT_COLOUR, figure
from springcad.verify.verdict import Agreement

_BAND_COLOUR = "#e6efe8"
_SPREAD = 0.3
"""The points of a family are scattered this far either side of its line, so that equal deviations do not hide each
other."""


def draw(groups: Mapping[tuple[str, str], Sequence[tuple[str, Agreement]]], path: Path) -> None:
    """A panel for each quantity and a line for each family. ``groups`` has rows with their cases' names."""
    families, quantities = (list(dict.fromkeys(names)) for names in zip(*groups, strict=True))
    with figure(10, 3.2, layout="constrained") as drawing:
        panels = dict(zip(quantities, drawing.subplots(1, len(quantities), sharey=True, squeeze=False)[0], strict=True))
        for (family, quantity), rows in groups.items():
            axes, line, band = panels[quantity], families.index(family), 100 * rows[0][1].tolerance
            for (name, row), offset in zip(rows, np.linspace(-_SPREAD, _SPREAD, len(rows)), strict=True):
                at = 100 * row.deviation, line + offset
                axes.plot(*at, "o", markersize=4, color=COLOURS[line] if row.agrees else LIMIT_COLOUR)
                if not row.agrees:
                    axes.annotate(name, at, (2, 6), textcoords="offset points", ha="right", color=LIMIT_COLOUR)
            axes.axvspan(-band, band, color=_BAND_COLOUR, zorder=0)
            axes.axvline(0, color="grey", linewidth=0.8, zorder=1)
            axes.set_title(f"{quantity}: tolerance ±{band:g} %")
            axes.set_yticks(range(len(families)), families)
            axes.set_ylim(len(families) - 0.5, -0.5)
            axes.grid(False)
        drawing.supxlabel("springcad over CalculiX, less one, in %. Each dot is one comparison.", fontsize="medium")
        drawing.savefig(path, dpi=110, metadata={"Software": None})
