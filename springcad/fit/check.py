"""The packaging check as a whole."""

from contextlib import closing
from typing import Any

from springcad.calc.verdict import passes
from springcad.calc.warnings import Notice, WarningCode
from springcad.errors import SpecError
from springcad.fit.box import box_pair, swept_box
from springcad.fit.carriers import carriers, tracked
from springcad.fit.motion import Mechanism, tracks
from springcad.fit.obstacles.files import screened_files
from springcad.fit.process import Child, Job, Outcome
from springcad.fit.results import Fit, Progress, point
from springcad.spec.common import Envelope

TIME_LIMIT = 600.0
"""The time allowed for reading and measuring the files of one check, in seconds."""
_OF_THE_WORST = (
    "clearance",
    "required_clearance",
    "load",
    "part",
    "obstacle",
    "part_point",
    "obstacle_point",
)


class Checker:
    """Checks any number of mechanisms against one envelope, whose files it reads once. Close it when done."""

    def __init__(self, envelope: Envelope, progress: Progress | None = None, time_limit: float = TIME_LIMIT) -> None:
        self.envelope, self._time_limit = envelope, time_limit
        self._progress: Progress = progress or (lambda *_: None)
        self._files, self._child = screened_files(envelope), Child()

    def close(self) -> None:
        """End the process that holds the files."""
        self._child.close()

    def _against_files(self, mechanism: Mechanism) -> Outcome:
        """Measure a mechanism against the envelope's files, if it has any."""
        if not self._files:
            return Outcome((), (), ())
        moving = carriers(mechanism, self.envelope)
        followed = [tracked(mechanism, carrier) for carrier in moving]
        job = Job(tracks(mechanism), followed, mechanism.placement, self.envelope, self._files)
        outcome = self._child.ask(job, self._time_limit, self._progress)
        assumed = [
            Notice(
                WarningCode.DRAWN_AT_ASSUMED,
                f"{carrier.key}.drawn_at is not given, so its solids are taken as drawn at the static load.",
            )
            for carrier in moving
            if carrier.table.drawn_at is None
        ]
        return outcome._replace(warnings=(*outcome.warnings, *assumed))

    def check(self, mechanism: Mechanism) -> Fit:
        """The clearances at every load from free to full.

        Raises ``SpecError`` for a file that cannot be trusted or measured in time: an unknown is never called clear.
        """
        self._progress("Following the motion", 0, 1)
        swept = swept_box(mechanism)
        pairs, warnings, edges = self._against_files(mechanism)
        if self.envelope.box:
            pair, walls = box_pair(swept, self.envelope)
            pairs, edges = (*pairs, pair), (*walls, *edges)
        pairs = tuple(sorted(pairs, key=lambda pair: pair.rank))
        worst: dict[str, Any] = {"required_clearance": self.envelope.clearance}
        if pairs:
            worst = {key: getattr(pairs[0], key) for key in _OF_THE_WORST}
        return Fit(
            **worst,
            passed=passes(pair.check for pair in pairs),
            swept_box=point(swept.size),
            swept_origin=point(swept.low),
            pairs=pairs,
            warnings=warnings,
            obstacle_edges=edges,
        )


def check_fit(
    mechanism: Mechanism, envelope: Envelope, progress: Progress | None = None, time_limit: float = TIME_LIMIT
) -> Fit:
    """Check one mechanism against an envelope."""
    for key in ("mates", "moving", "clearances"):
        if getattr(envelope, key) and not envelope.files:
            raise SpecError(f"envelope.{key}", "names solids, but no file holds any. Give envelope.avoid or --avoid.")
    with closing(Checker(envelope, progress, time_limit)) as checker:
        return checker.check(mechanism)
