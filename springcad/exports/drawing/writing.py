"""Writing sheets to DXF and PDF files."""

from collections.abc import Iterable
from pathlib import Path

from springcad.exports.drawing.dxf import dxf_text
from springcad.exports.drawing.layout import Page, lay_out
from springcad.exports.drawing.pdf import pdf_bytes
from springcad.exports.drawing.sheet import Sheet


def write_sheet(sheet: Sheet, dxf_path: str | Path, pdf_path: str | Path) -> Page:
    """Lay the sheet out and write it in both formats. Nothing is written until both are ready."""
    page = lay_out(sheet)
    dxf, pdf = dxf_text(page).encode("utf-8"), pdf_bytes(page)
    Path(dxf_path).write_bytes(dxf)
    Path(pdf_path).write_bytes(pdf)
    return page


def write_set(sheets: Iterable[Sheet], folder: Path) -> None:
    """Write each sheet under its name, and all of them into all.pdf: the assembly first, then by item number."""
    ordered = sorted(sheets, key=lambda sheet: sheet.item or 0)
    pages = [write_sheet(sheet, folder / f"{sheet.name}.dxf", folder / f"{sheet.name}.pdf") for sheet in ordered]
    (folder / "all.pdf").write_bytes(pdf_bytes(*pages))
