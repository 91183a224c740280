"""Running CalculiX on a deck, and keeping the deck."""

import os
import re
import subprocess
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from time import perf_counter

from springcad.errors import SetupError
from springcad.exports.output import replacing, writing
from springcad.exports.scratch import work_folder
from springcad.verify.deck import Deck
from springcad.verify.results import Results, read_results
from springcad.verify.tools import find_ccx

TIME_LIMIT = 1800.0
"""The time allowed for one run, in seconds."""
SIGNATURE = "** Written by springcad verify, which replaces this file for as long as it starts with this line.\n"

# One thread gives the same digits on every run.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), "1")
_ERROR = re.compile(r"\*ERROR.*(?:\n {4,}\S.*)*")


class SolverError(SetupError):
    """The mesher or the solver gave no result. That says nothing either way about the design."""


def _is_free(path: Path) -> bool:
    """Whether nothing is there but an earlier deck of ours."""
    if path.is_symlink() or not path.is_file():
        return not os.path.lexists(path)
    with path.open(encoding="ascii", errors="replace") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE


def _text(path: Path) -> str:
    """The text of one of CalculiX's files, or nothing if it wrote none."""
    return path.read_text(encoding="ascii", errors="replace") if path.exists() else ""


@dataclass
class Solver:
    """Runs the decks of one design. A family divides its element sizes by ``fineness``."""

    deck_dir: Path
    name: str
    fineness: float = 1.0
    time_limit: float = TIME_LIMIT
    decks: list[Path] = field(default_factory=list, init=False)
    seconds: float = field(default=0.0, init=False)
    """The time that CalculiX has taken so far."""

    def run(self, job: str, deck: Deck) -> Results:
        """Keep the deck as NAME-JOB.inp and solve it. Raises ``SolverError`` unless every step reached its end."""
        text = SIGNATURE + deck.text()
        kept = self._keep(job, text)
        try:
            with work_folder() as folder:
                path = folder / "job.inp"
                path.write_text(text, encoding="ascii", errors="replace")
                self._solve(path)
                results = read_results(
                    _text(path.with_suffix(".frd")), _text(path.with_suffix(".dat")), deck.node_count
                )
            if len(results.states) != text.count("\n*STATIC") or ("\n*BUCKLE" in text) != bool(
                results.buckling_factors
            ):
                raise ValueError("the results of a step are missing")
        except (OSError, ValueError) as error:
            raise SolverError(f"CalculiX did not solve {kept}: {error}. The design is not verified.") from error
        return results

    def _keep(self, job: str, text: str) -> Path:
        """Write a deck into the deck folder, under a name that overwrites nothing of the user's."""
        stem = re.sub(r"[^\w-]+", "_", self.name)[:60] + f"-{job}"
        paths = (self.deck_dir / (f"{stem}-{number}.inp" if number > 1 else f"{stem}.inp") for number in count(1))
        with writing(self.deck_dir):
            path = next(filter(_is_free, paths))
        with replacing(path) as draft:
            draft.write_text(text, encoding="ascii", errors="replace")
        self.decks.append(path)
        return path

    def _solve(self, path: Path) -> None:
        """Run CalculiX on a deck. Raises an OSError if it reports an error, stops early or runs out of time."""
        start = perf_counter()
        try:
            run = subprocess.run(
                [find_ccx(), "-i", path.stem],
                cwd=path.parent,
                env=os.environ | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                timeout=self.time_limit,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise TimeoutError(f"it was stopped at the time limit of {self.time_limit:g} s") from None
        finally:
            self.seconds += perf_counter() - start
        log = run.stdout.decode(errors="replace")
        # CalculiX exits with 0 after some errors, so its words count for more than its status.
        if error := _ERROR.search(log):
            raise ChildProcessError(f"it reported “{' '.join(error.group().split())}”")
        if run.returncode or "Job finished" not in log:
            raise ChildProcessError(f"it stopped early, with status {run.returncode}")
