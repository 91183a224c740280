"""What the generated pages share."""

from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def prose(docstring: str) -> str:
    """A docstring on one line, with its code marked as Markdown marks it."""
    return " ".join(docstring.replace("``", "`").split())


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    """Nothing if there are no rows. ``header`` has bars between its titles, and one that starts with > is set right."""
    titles = header.split("|")
    lines = [[title.lstrip(">") for title in titles], ["--:" if title[0] == ">" else "---" for title in titles], *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells) if len(lines) > 2 else ""
