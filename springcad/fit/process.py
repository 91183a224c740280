"""Runs the work on users' files in a child process, which can be killed where OCCT cannot be interrupted."""

import time
from dataclasses import dataclass
from typing import NamedTuple

from springcad.calc.numerics import Array
from springcad.calc.warnings import Notice
from springcad.child import Interpreter, module_command
from springcad.errors import SetupError, SpecError
from springcad.fit.box import HeldToBox
from springcad.fit.carriers import TrackedCarrier
from springcad.fit.obstacles.files import ObstacleFile
from springcad.fit.results import Pair, Progress
from springcad.fit.tracks import Track
from springcad.spec.common import Envelope, Placement

_COMMAND = module_command("springcad.fit.worker")


@dataclass(frozen=True, eq=False)
class Job:
    """What the child reads from its standard input."""

    tracks: list[Track]
    carriers: list[TrackedCarrier]
    placement: Placement
    envelope: Envelope
    files: tuple[ObstacleFile, ...]


class Outcome(NamedTuple):
    """What the child finds."""

    pairs: tuple[Pair, ...] = ()
    warnings: tuple[Notice, ...] = ()
    edges: tuple[Array, ...] = ()
    """The obstacles' edges, for a picture."""
    riders: tuple[HeldToBox, ...] = ()
    """The room that each moving solid sweeps, if the envelope has a box."""
    doubts: tuple[str, ...] = ()
    """For each file that was not measured, why not."""


def _unknown(doing: str, trouble: str) -> SpecError:
    """The error for a check that could not be finished."""
    return SpecError(
        "envelope",
        f"the clearance is unknown: {trouble} at the step '{doing}'. "
        "Export only the parts near the spring, simplified or repaired, and try again.",
    )


class Child:
    """The process that measures users' files. It starts when first asked, and keeps what it has read until closed."""

    def __init__(self) -> None:
        self._process: Interpreter | None = None

    def _started(self) -> Interpreter:
        """The process, which is started if it is not running."""
        if self._process is None:
            try:
                self._process = Interpreter(_COMMAND)
            except OSError as error:
                raise SetupError(f"Cannot start the process that reads STEP files: {error.strerror}.") from error
        return self._process

    def _outcome(self, job: Job, time_limit: float, progress: Progress) -> Outcome:
        """Send a job and wait for its outcome, passing on its progress."""
        process, deadline, doing = self._started(), time.monotonic() + time_limit, "Starting"
        process.send((job, time_limit))
        while time.monotonic() < deadline:
            sort, content = process.receive()
            match sort:
                case "progress":
                    doing = content[0]
                    progress(*content)
                case "outcome":
                    return content
                case "refusal":
                    raise content
                case "failure":
                    raise _unknown(doing, f"a geometry operation failed ({content})")
                case "ended":
                    raise _unknown(doing, f"the geometry kernel stopped with status {process.status()}")
        raise _unknown(doing, f"the time limit of {time_limit:g} s ran out")

    def ask(self, job: Job, time_limit: float, progress: Progress) -> Outcome:
        """Have the child measure a job.

        A job that fails ends the child, so that no late answer is taken for the next job's.
        """
        try:
            return self._outcome(job, time_limit, progress)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """End the process, if it is running."""
        if self._process is not None:
            self._process.close()
            self._process = None
