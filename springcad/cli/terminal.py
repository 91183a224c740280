"""Results on the terminal. Progress goes to standard error, and users' text is never read as markup."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table

from springcad.calc.assumptions import DEFAULT
from springcad.calc.checks import Check
from springcad.calc.results import Design
from springcad.calc.verdict import failures, passes
from springcad.exports.display import Display, percent, title

if TYPE_CHECKING:
    from springcad.api import BatchRow, Fit, Summary, Verification

_PIPED_WIDTH = 120
_PAIRS_SHOWN = 40


def _console(stderr: bool) -> Console:
    """A console that takes no text for markup, and has a fixed width in a pipe."""
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


class Terminal:
    """Prints in one system of units."""

    def __init__(self, display: Display) -> None:
        self.show = display
        self._out, self._errors = _console(stderr=False), _console(stderr=True)

    def say(self, text: str, style: str | None = None) -> None:
        """Print one line."""
        self._out.print(text, style=style, soft_wrap=True)

    def _table(self, header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,)) -> None:
        """Print a table. The columns in ``left`` are aligned left, and a row that fails is red."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for index, heading in enumerate(header):
            table.add_column(heading, justify="left" if index in left else "right", overflow="fold", max_width=48)
        for row in rows:
            table.add_row(*row, style="bold red" if row[-1] == "FAIL" else None)
        self._out.print("", table, sep="")

    def _listing(self, heading: str, result: Any, **units: str) -> None:
        """Print each field of a result that applies."""
        self._table((heading, "", ""), self.show.rows(result, **units), left=(0, 2))

    def _heading(self, design: Design) -> None:
        """Print the design's name, family and method."""
        self.say(f"{design.name}: {design.spec.title.lower()}, {design.spec.method} method", "bold")

    def _checks(self, checks: Iterable[Check], heading: str = "Check") -> None:
        """Print a table of checks."""
        show = self.show
        rows = (
            (
                title(check.name),
                show.value(check),
                show.limit(check),
                show.unit(check.unit),
                show.utilisation(check),
                "pass" if check.passed else "FAIL",
            )
            for check in checks
        )
        self._table((heading, "Value", "Limit", "", "Utilisation", ""), rows, left=(0, 3, 5))

    def _remarks(self, word: str, remarks: Iterable[str]) -> None:
        """Print warnings or notes, each after ``word``."""
        for index, remark in enumerate(remarks):
            self.say(("" if index else "\n") + f"{word}: {remark}", "yellow")

    def _packaging(self, design: Design, fit: Fit) -> None:
        """Print the packaging check and its tightest pairs."""
        self._listing("Packaging", fit, load=design.load_type.unit)
        if fit.pairs:
            header, rows = self.show.pairs(fit, design.load_type)
            shown = max(_PAIRS_SHOWN, sum(not pair.passed for pair in fit.pairs))
            self._table(header, rows[:shown], left=(1, 2, 7))
            if rows[shown:]:
                self.say(f"{len(rows) - shown} more pairs pass. The report and --json list them all.")

    def _assumptions(self, design: Design) -> None:
        """Print what was chosen for the design, and then the plain defaults."""
        rows = list(self.show.assumptions(design))
        if chosen := [row for row in rows if row[2] != DEFAULT]:
            self._table(("Assumed", "Value", "Why"), chosen, left=(0, 2))
        if defaults := [f"{key} = {value}" for key, value, reason in rows if reason == DEFAULT]:
            self._out.print(f"\nDefaults: {', '.join(defaults)}.")

    def design(self, design: Design, fit: Fit | None = None) -> None:
        """Print a whole design, but for its verdict."""
        self._heading(design)
        self._listing("Dimensions", design.dimensions)
        self._listing("Performance", design.performance)
        self._table(*self.show.cases(design))
        if design.comparisons:
            rows = (
                (
                    row.title,
                    *(self.show.number(value, row.unit) for value in (row.published, row.true)),
                    self.show.unit(row.unit),
                )
                for row in design.comparisons
            )
            self._table(("Against the published method", "Published", "True", ""), rows, left=(0, 3))
        if design.fatigue:
            self._listing("Fatigue (an estimate)", design.fatigue)
        if fit:
            self._packaging(design, fit)
        self._assumptions(design)
        self._checks(design.checks)
        self._remarks("Warning", design.warnings)

    def fit(self, design: Design, fit: Fit) -> None:
        """Print a packaging check, with the design's checks and verdict."""
        self._heading(design)
        self._packaging(design, fit)
        self._checks(design.checks)
        self._remarks("Warning", design.warnings)
        if fit.check or not design.passed:
            self.verdict(design.checks)
        if not fit.check:
            self.say("\nNo clearance was checked. Give --box, --inside or --avoid.", "bold")

    def verdict(self, checks: Sequence[Check]) -> None:
        """Print why each check does not pass, or else that all do."""
        self.say("")
        for check in failures(checks):
            self.say(self.show.failure(check), "bold red")
        if passes(checks):
            self.say("Passes every check.", "bold green")

    def alternatives(self, best: Design, others: Sequence[Design]) -> None:
        """One column a design, with the dimensions in which they differ."""
        if not others:
            self.say("\nNo other design passes every check with the dimensions that the spec leaves open.")
            return
        designs = [best, *others]
        cells = [
            {
                f"{label}, {unit}".rstrip(", "): value
                for label, value, unit in self.show.rows(design.dimensions)
                if len(value) < 12
            }
            for design in designs
        ]
        differing = [label for label in cells[0] if len({row.get(label) for row in cells}) > 1][:3]
        rate_unit = best.load_type.rate_unit
        rows = (
            (
                str(rank or "best"),
                *(row.get(label, "") for label in differing),
                self.show.number(design.performance.mass, "kg"),
                self.show.number(design.performance.rate, rate_unit),
                f"{design.binding.title}, {percent(design.binding.utilisation)}",
            )
            for rank, (design, row) in enumerate(zip(designs, cells, strict=True))
        )
        header = (
            "Alternative",
            *differing,
            f"Mass, {self.show.unit('kg')}",
            f"Rate, {self.show.unit(rate_unit)}",
            "Limit that binds",
        )
        self._table(header, rows, left=(0, len(header) - 1))

    def verification(self, design: Design, result: Verification) -> None:
        """Print the solver's numbers beside the predicted ones, and the verdict on them."""
        self._heading(design)
        rows = (
            (
                title(row.name),
                *(self.show.number(value, row.unit) for value in (row.predicted, row.solver)),
                self.show.unit(row.unit),
                f"{100 * row.deviation:+.1f} %",
                f"{100 * row.tolerance:g} %",
                "agrees" if row.agrees else "FAIL",
            )
            for row in result.rows
        )
        self._table(("Quantity", "Predicted", "CalculiX", "", "Deviation", "Allowed", ""), rows, left=(0, 3, 6))
        self._checks(result.checks, "Check on the solver's numbers")
        self._remarks("Note", result.notes)
        self.say(f"\nDecks: {', '.join(map(str, result.decks))}")
        if not result.agrees:
            self.say("The prediction and the solver disagree. Do not rely on the prediction.", "bold red")
        # Where the solver and the design fail the same limit, the solver's figure is the one shown.
        failed = {check.name: check for check in failures((*design.checks, *result.checks))}
        if result.agrees or failed:
            self.verdict(list(failed.values()))

    def comparison(self, summaries: Sequence[Summary]) -> None:
        """Print one row for each design that is compared."""
        show = self.show
        header = (
            "Design",
            f"Mass, {show.unit('kg')}",
            f"Energy, {show.unit('N·mm/kg')}",
            "Share of bound",
            f"Swept size, {show.unit('mm')}",
            "Rate",
            "Utilisation",
            "",
        )
        rows = (
            (
                row.name,
                show.number(row.mass, "kg", 3),
                show.number(row.energy_per_mass, "N·mm/kg", 3),
                percent(row.share_of_bound),
                " × ".join(show.number(size, "mm", 3) for size in row.swept_box),
                show.quantity(row.rate, row.rate_unit),
                f"{percent(row.utilisation)} {title(row.binding).lower()}",
                "pass" if row.passed else "FAIL",
            )
            for row in summaries
        )
        self._table(header, rows, left=(0, 6, 7))
        self.say("\nThe bound is the energy per mass of a rod in tension at the same allowable stress.")
        packs = [(row.name, row.ride_height_change) for row in summaries if row.ride_height_change is not None]
        for name, change in packs[1:]:
            height = f"{show.quantity(round(abs(change), 1), 'mm')} {'higher' if change >= 0 else 'lower'}"
            self.say(f"Ride height: {name} stands {height} than {packs[0][0]}, with the spring under the axle.")

    def batch(self, rows: Sequence[BatchRow], summary: Path) -> None:
        """Print each row that has a message, and the count of each outcome."""
        for row in rows:
            if row.message:
                self.say(f"Row {row.row} ({row.name or 'no name'}): {row.message}", "red")
        counts = Counter(row.status for row in rows)
        self.say(
            f"{len(rows)} rows: {counts['passed']} pass, {counts['failed']} fail, {counts['error']} not built; "
            f"{sum(row.skipped for row in rows)} skipped as up to date. Summary: {summary}"
        )

    @contextmanager
    def waiting(self, text: str) -> Iterator[None]:
        """Show that something is being done, for as long as the block runs."""
        if not self._errors.is_terminal:
            self._errors.print(f"{text}...")
        with self._errors.status(text):
            yield

    @contextmanager
    def progress(self) -> Iterator[Callable[[str, int, int], None]]:
        """A bar on a terminal, and a line for each new stage elsewhere."""
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
        )
        is_live = self._errors.is_terminal
        bar = Progress(*columns, console=self._errors, transient=True, disable=not is_live, redirect_stdout=False)
        task = bar.add_task("", visible=False)

        def update(text: str, done: int, total: int) -> None:
            """Show that ``done`` of the ``total`` steps of a stage are done."""
            if not is_live and text != bar.tasks[0].description:
                self._errors.print(f"[{done}/{total}] {text}", soft_wrap=True)
            bar.update(task, description=text, completed=done, total=total, visible=True)

        if is_live:
            with bar:
                yield update
        else:
            yield update

    @contextmanager
    def batch_progress(self) -> Iterator[Callable[[BatchRow, int, int], None]]:
        """Show a batch's progress, row by row."""
        with self.progress() as update:
            yield lambda row, done, total: update(
                f"{row.name}: {'up to date' if row.skipped else row.status}", done, total
            )
