"""One build for each row of a table, in parallel."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import astuple, dataclass, fields, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, Literal, NamedTuple

from springcad.calc.results import Design
from springcad.errors import InfeasibleError, SetupError, SpecError, SpringcadError, advise
from springcad.exports.output import (
    Manifest,
    check_free,
    digest,
    file_stem,
    holding,
    publish,
    staging,
    subfolder,
    withdraw,
)
from springcad.exports.scratch import remove_abandoned
from springcad.exports.spreadsheet import write_csv
from springcad.spec.common import Spec
from springcad.spec.reading.variants import Variant, Variants
from springcad.workflows import sizing
from springcad.workflows.build import build
from springcad.workflows.kernel import load_kernel
from springcad.workflows.pool import LocalPool, WithReserve

SUMMARY = "summary.csv"
_IN_FLIGHT = 256
"""The rows handed to a caller's executor at a time: enough for a cluster, and few enough to keep memory flat."""


@dataclass(frozen=True)
class BatchRow:
    """One row's outcome."""

    row: int
    """Its number in the table's file."""
    name: str
    """The design's name."""
    status: Literal["passed", "failed", "error"]
    """One of passed, failed (a check fails, or no design is feasible) and error."""
    skipped: bool = False
    """Whether it was up to date, and so not built again."""
    folder: str = ""
    """The name of its folder, which is shortened where a path would be too long."""
    mass: float | None = None
    """As ``performance.mass``, in kg."""
    rate: float | None = None
    """As ``performance.rate``."""
    deflection: float | None = None
    """As ``performance.deflection``."""
    max_stress: float | None = None
    """As ``performance.max_stress``, in MPa."""
    utilisation: float | None = None
    """Of the check that ``binding`` names."""
    binding: str = ""
    """The check that fails worst, or else the limit that is nearest."""
    message: str = ""
    """The checks that fail, or why the row was refused."""
    exit_status: int = 0
    """What ``springcad build`` would have ended with. It is not in summary.csv."""


def _outcome(design: Design) -> dict[str, Any]:
    """The fields of a ``BatchRow`` that come from its design."""
    failed = [check.title for check in design.failures]
    figures = {key: getattr(design.performance, key) for key in ("mass", "rate", "deflection", "max_stress")}
    return {
        **{key: float(f"{value:.6g}") for key, value in figures.items()},
        "status": "passed" if design.passed else "failed",
        "utilisation": round(design.binding.utilisation, 4),
        "binding": design.binding.name,
        "message": f"fails: {', '.join(failed)}" if failed else "",
        "exit_status": 0 if design.passed else 1,
    }


def _refused(row: Variant, error: BaseException) -> BatchRow:
    """The outcome of a row that ended in an error."""
    if not isinstance(error, SpringcadError):
        error = advise(error) or SetupError(f"the build broke down ({type(error).__name__}: {error}).")
    status: Literal["failed", "error"] = "failed" if isinstance(error, InfeasibleError) else "error"
    return BatchRow(row.number, row.name, status, message=str(error), exit_status=error.exit_status)


def _settled(outcome: BatchRow, folder: Path) -> BatchRow:
    """A row's outcome, once an earlier build has been removed from its folder if this run has built nothing there."""
    try:
        if not outcome.folder and not folder.is_symlink():
            withdraw(folder)
    except SetupError as error:
        message = f"{outcome.message} Its earlier files are out of date, and could not be removed: {error}"
        return replace(outcome, message=message, exit_status=error.exit_status)
    return outcome


@cache
def _code_digest() -> str:
    """A digest of springcad's own code and data, so that a corrected release builds again."""
    package = Path(__file__).parent.parent
    sources = sorted(path for path in package.rglob("*") if path.suffix in (".py", ".toml", ".html"))
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _fingerprint(spec: Spec) -> str:
    """A digest of all that a row's build depends on: the code, the spec and the envelope's files."""
    obstacles = [digest(path) for path in spec.envelope.files] if spec.envelope else []
    return sha256(f"{_code_digest()} {obstacles} {spec!r}".encode(errors="replace")).hexdigest()


def _build_row(row: Variant, spec: Spec, folder: Path, fingerprint: str) -> BatchRow:
    """Size and build one row, in a worker."""
    try:
        load_kernel()  # The other cores have rows of their own, so a second process would gain nothing.

        def record(design: Design) -> dict[str, Any]:
            """What the folder's manifest keeps, so that an unchanged row can be skipped."""
            return {"fingerprint": fingerprint, "outcome": _outcome(design)}

        built = build(sizing.design(spec), folder, record=record)
    except Exception as error:  # Whatever one row does, the others go on.
        return _refused(row, error)
    return BatchRow(row.number, row.name, folder=folder.name, **_outcome(built.design))


class _RowBuild(NamedTuple):
    """A row that has to be built: the arguments of ``_build_row``."""

    row: Variant
    spec: Spec
    folder: Path
    fingerprint: str


def _plan(rows: Variants, folder: Path) -> Iterator[BatchRow | _RowBuild]:
    """For each row, its outcome if that is known already, or else the arguments of its build."""
    taken = {SUMMARY: "the summary"}
    for row in rows:
        stem = subfolder(folder, file_stem(row.name if isinstance(row.spec, SpecError) else row.spec.name)).name
        if isinstance(row.spec, SpecError):
            outcome, has_own_place = _refused(row, row.spec), row.name and stem.casefold() not in taken
            yield _settled(outcome, folder / stem) if has_own_place else outcome
        elif stem.casefold() in taken:
            yield _refused(row, SpecError("name", f"leads to the same place as {taken[stem.casefold()]}. Rename it."))
        elif (folder / stem).is_symlink():
            yield _refused(row, SetupError(f"{folder / stem}: is a link. Remove it or rename the row."))
        else:
            taken[stem.casefold()] = f"row {row.number}"
            remove_abandoned(folder / stem)
            earlier, fingerprint = Manifest.read(folder / stem), _fingerprint(row.spec)
            if earlier.record.get("fingerprint") == fingerprint and earlier.is_whole(folder / stem):
                yield BatchRow(row.number, row.name, skipped=True, folder=stem, **earlier.record["outcome"])
            else:
                yield _RowBuild(row, row.spec, folder / stem, fingerprint)


class _Lost(NamedTuple):
    """A build from which no outcome came back, as when its own worker or one beside it has died."""

    build: _RowBuild
    error: BaseException


def _attempt(
    plan: Iterable[BatchRow | _RowBuild], executor: Executor, in_flight: int
) -> Generator[BatchRow, None, list[_Lost]]:
    """Run a plan with at most ``in_flight`` builds at a time. Yields each outcome, and returns the lost builds."""
    running: dict[Future, _RowBuild] = {}
    lost: list[_Lost] = []

    def finished() -> Iterator[BatchRow]:
        """Wait for at least one build to end, and yield the outcomes of those that have one."""
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            item = running.pop(future)
            error = SetupError("the executor cancelled this row.") if future.cancelled() else future.exception()
            if error:
                lost.append(_Lost(item, error))
            else:
                yield _settled(future.result(), item.folder)

    try:
        for item in plan:
            if isinstance(item, BatchRow):
                yield item
                continue
            running[executor.submit(_build_row, *item)] = item
            if len(running) >= in_flight:
                yield from finished()
        while running:
            yield from finished()
    finally:
        for future in running:
            future.cancel()
    return sorted(lost, key=lambda one: one.build.row.number)


def _run(plan: Iterable[BatchRow | _RowBuild], executor: Executor, in_flight: int, few: int) -> Iterator[BatchRow]:
    """Run a plan, and yield each outcome as it comes. Only a row that is lost while it runs alone is an error.

    A worker's death may take every build in flight with it. Many lost builds are first tried again ``few`` at a time.
    """
    lost = yield from _attempt(plan, executor, in_flight)
    if in_flight > few and len(lost) > few:
        lost = yield from _attempt([one.build for one in lost], executor, few)
    lost = yield from _attempt([one.build for one in lost], executor, 1)
    for item, error in lost:
        if isinstance(error, BrokenExecutor):
            error = SetupError("its worker died, also when the row was built alone. It may have run out of memory.")
        yield _settled(_refused(item.row, error), item.folder)


def _write_summary(folder: Path, rows: list[BatchRow]) -> None:
    """Write the summary, with a line for each row."""
    header = [field.name for field in fields(BatchRow)][:-1]
    with staging() as stage:
        write_csv(stage / SUMMARY, header, (astuple(row)[:-1] for row in rows))
        publish(stage, folder)


def batch(
    table: Path,
    base: Path,
    folder: Path,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: Callable[[BatchRow, int, int], None] | None = None,
) -> list[BatchRow]:
    """Build each row into its own folder under ``folder``, and write the summary."""
    variants, folder = Variants(table, base), folder.absolute()
    rows: list[BatchRow] = []
    with holding(folder), LocalPool(workers) as pool:
        check_free(folder, [SUMMARY])
        if any(name != SUMMARY for name in Manifest.read(folder).files):
            raise SetupError(f"{folder}: holds a single design's build. Give the batch a folder of its own.")
        few = pool.workers + 1  # One row is ready for whichever worker finishes first.
        runner, in_flight = (WithReserve(executor, pool), _IN_FLIGHT) if executor else (pool, few)
        for row in _run(_plan(variants, folder), runner, in_flight, few):
            rows.append(row)
            if progress:
                progress(row, len(rows), len(variants))
        rows.sort(key=lambda row: row.row)
        _write_summary(folder, rows)
    return rows
