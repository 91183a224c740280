"""The gallery, and the panels that work only while they are open: the comparison and the drawings."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial

from nicegui import ui

from springcad import api
from springcad.exports.display import title
from springcad.ui import jobs, results
from springcad.ui.session import TabSession
from springcad.ui.widgets import PICTURES, box, text


def _picture(element: ui.element, sort: str, data: bytes, words: str = "") -> None:
    """Put an image into an element, with words for those who cannot see it."""
    element.props.update(src=f"data:image/{sort};base64,{b64encode(data).decode()}", alt=words)


def gallery(choose: Callable[[str], None]) -> None:
    """Lay out a card for each bundled example, by family."""
    families: dict[str, list[tuple[str, str]]] = {}
    for name, description in api.examples.descriptions().items():
        families.setdefault(api.SpecDraft.parse(api.examples.text(name)).model.title, []).append((name, description))
    for family, examples in sorted(families.items()):
        text(f"{title(family)}s", "family")
        with box("cards"):
            for name, description in examples:
                with box("card", "button").on("click", partial(choose, name), []) as card:
                    card.props["data-example"] = name
                    if (picture := PICTURES / f"{name}.webp").exists():
                        _picture(box(tag="img"), "webp", picture.read_bytes())
                    text(title(name), "heading")
                    text(description, "small")


class ComparePanel:
    """The design on view beside those that are pinned, and beside the next-best that sizing finds."""

    def __init__(self, session: TabSession, use: Callable[[api.SpecDraft], None]) -> None:
        self._session, self._use, self._count = session, use, 0
        self._pins: dict[api.Answer, str] = {}
        self._shown: list[tuple[str, api.Answer]] = []
        with box("card"):
            text("Pinned designs", "heading")
            self._pinned, self._chart = box(), ui.echart({}, renderer="svg").classes("curves")
        with box("card"):
            text("Alternatives: other sizes that pass, lightest first", "heading")
            self._others = box()

    def pin(self, answer: api.Answer | None) -> None:
        """Keep an answer for comparison, unless its draft is kept already."""
        if answer and not any(other.draft == answer.draft for other in self._pins):
            self._count += 1
            self._pins[answer] = f"{self._count}. {answer.name}"
            self._list()
        ui.notify("It is pinned under Compare.", timeout=1500)

    def _unpin(self, answer: api.Answer) -> None:
        """Drop a pinned answer."""
        self._pins.pop(answer, None)
        self._list()

    def _pick(self, other: api.Answer) -> None:
        """Open an alternative. Its sizes become given ones, so the design that leaves them free is pinned first."""
        self.pin(self._shown[0][1])
        self._use(other.draft)

    def _list(self) -> None:
        """Show the pinned designs beside the one on view."""
        rows = [*self._shown, *((name, other) for other, name in self._pins.items())]
        with self._pinned.clear():
            if self._pins:
                results.comparison(rows, {"Use": lambda pinned: self._use(pinned.draft), "Unpin": self._unpin})
                results.plot_loads(self._chart, rows)
            else:
                text("Press Pin to keep this design here. Then change it, or open another.", "about")
        self._chart.visible = bool(self._pins)

    def _found(self, others: list[api.Answer]) -> None:
        """Show the alternatives that sizing found."""
        rows = [(f"Alternative {number}", other) for number, other in enumerate(others, 1)]
        with self._others.clear():
            results.comparison(self._shown + rows, {"Use": self._pick, "Pin": self.pin})
            text("No other sizes pass. Leave more dimensions empty to give sizing a choice." * (not rows), "about")

    def _say(self, words: object) -> None:
        """Show a message in place of the alternatives."""
        with self._others.clear():
            text(str(words), "about")

    def show(self, answer: api.Answer) -> None:
        """Compare a new answer with the pinned ones, and look for its alternatives."""
        if self._shown != (shown := [("This design", answer)]):
            self._shown = shown
            self._list()
            self._say("Searching…")
            self._session.start(jobs.find_alternatives, answer.draft, alternatives=self._found, failed=self._say)


class DrawingPanel:
    """The sheets of the design on view, one at a time."""

    def __init__(self, session: TabSession) -> None:
        self._session = session
        self._drawn: api.Answer | None = None
        self._sheets: dict[str, str] = {}
        self._choice = ui.toggle([], on_change=self._turn).props("dense no-caps unelevated padding='2px 10px'")
        self._status = text("", "about")
        self._sheet = box("sheet", "img")
        self._sheet.on("click", js_handler="(event) => event.target.classList.toggle('large')")

    def _turn(self) -> None:
        """Show the chosen sheet."""
        if name := self._choice.value:
            _picture(self._sheet, "svg+xml", self._sheets[name].encode(), f"Drawing of {name}")
        self._sheet.visible = bool(name)

    def _add(self, name: str, svg: str) -> None:
        """Offer a sheet that has just been drawn."""
        self._sheets[name] = svg
        self._choice.set_options(list(self._sheets), value=self._choice.value or name)
        self._status.text = "Click the sheet to enlarge it. The build has every sheet as DXF and PDF."

    def show(self, answer: api.Answer) -> None:
        """Start drawing an answer's sheets, unless they are drawn already."""
        if answer is not self._drawn:
            self._drawn, self._sheets, self._status.text = answer, {}, "Drawing…"
            self._choice.set_options([], value=None)
            self._turn()
            self._session.start(
                jobs.draw, answer.draft, sheet=self._add, failed=lambda e: self._status.set_text(str(e))
            )
