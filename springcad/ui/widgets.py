"""The page's small parts. Whatever a user wrote goes through these, as text and never as markup."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from nicegui import ui

PICTURES = Path(__file__).parent / "pictures"


def box(classes: str = "", tag: str = "div") -> ui.element:
    """Add an empty element with these CSS classes."""
    return ui.element(tag).classes(classes)


def text(words: str, classes: str = "") -> ui.label:
    """Add plain text with these CSS classes."""
    return ui.label(words).classes(classes)


def button(words: str, action: Callable[..., Any] | None, icon: str | None = None, look: str = "flat") -> ui.button:
    """Add a button in the page's style."""
    return ui.button(words, on_click=action, icon=icon).props(f"{look} dense no-caps")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Add a table of text. An empty header is hidden."""
    columns = [{"name": str(at), "field": str(at), "label": name, "align": "left"} for at, name in enumerate(header)]
    cells = [{"id": number} | {str(at): cell for at, cell in enumerate(row)} for number, row in enumerate(rows)]
    ui.table(columns=columns, rows=cells).props("dense flat wrap-cells" + " hide-header" * (not any(header)))
