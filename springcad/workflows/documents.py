"""The share of a build that needs no CAD kernel: sheets, cut files, tables and the report."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from springcad.calc.results import Design
from springcad.exports.bom import write_bom
from springcad.exports.curve import write_curve
from springcad.exports.cut import check_allowance, write_cut
from springcad.exports.display import Display
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.writing import write_set
from springcad.exports.report.page import write_report
from springcad.exports.report.picture import render_png
from springcad.exports.report.plots import plots
from springcad.exports.sheets.fitting import fitting_sheet
from springcad.families import FAMILIES
from springcad.fit.results import Fit
from springcad.geometry.model import Model


def all_sheets(design: Design, model: Model) -> Iterator[Sheet]:
    """A sheet for the assembly and for each of its parts. ``model`` is the assembly in its free state."""
    yield from FAMILIES[design.kind].sheets(design, model)
    yield from (fitting_sheet(design, model, part) for part in model.parts if part.role != "spring")


def _write_cuts(design: Design, model: Model, folder: Path) -> None:
    """Write a cut file for each part that has a blank."""
    blanks = {part.name: part.blank for part in model.parts if part.blank}
    check_allowance(blanks.values(), design.spec.cut)
    for name, blank in blanks.items():
        folder.mkdir(exist_ok=True)
        write_cut(blank, folder / f"{name}.dxf", design.spec.cut, [check.title for check in design.failures])


def write_documents(design: Design, fit: Fit | None, display: Display, solids: Iterator[Any], stage: Path) -> None:
    """Write the curve, the cut files, the bill of materials, the drawings and the report.

    ``solids`` is what ``write_solids`` yields. Each result is asked for as late as it can be.
    """
    write_curve(stage / "curve.csv", design)
    drawn = plots(design, fit, FAMILIES[design.kind].mechanism(design), display)
    model = next(solids)
    _write_cuts(design, model, stage / "cut")
    write_bom(stage / "bom.csv", design, model)
    (stage / "drawings").mkdir()
    write_set(all_sheets(design, model), stage / "drawings")
    write_report(stage / "report.html", design, model, fit, display, drawn, render_png(*next(solids)))
