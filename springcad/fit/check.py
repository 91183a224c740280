"""The packaging check as a whole."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from typing import Any

from springcad.calc.checks import Check
from springcad.calc.limits import NotMeasured, clearance_limit, unmeasurable_clearance
from springcad.calc.verdict import check, judge, passes
from springcad.calc.warnings import Notice, WarningCode, no_effect
from springcad.fit.box import box_pairs, swept_box
from springcad.fit.carriers import carriers, tracked
from springcad.fit.motion import Mechanism, tracks
from springcad.fit.obstacles.files import is_step, screened_files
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
            return Outcome()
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

    @property
    def idle_keys(self) -> tuple[Notice, ...]:
        """A warning for each key of the envelope that has no file to act on."""
        warnings = []
        for key in ("mates", "moving"):
            if getattr(self.envelope, key) and not self._files:
                cure = "Give the file in envelope.avoid or to fit --avoid."
                warnings.append(no_effect(f"envelope.{key}", "no file holds any solid", cure))
        if self.envelope.mesh_unit and all(map(is_step, self._files)):
            warnings.append(no_effect("envelope.mesh_unit", "no STL file is given", "A STEP file has its own unit."))
        return tuple(warnings)

    def not_checked(self, reasons: Iterable[str]) -> tuple[Check, ...]:
        """The envelope's clearance as not checked, for each of these reasons."""
        return tuple(check(clearance_limit(self.envelope.clearance), NotMeasured(reason)) for reason in reasons)

    @property
    def unmeasurable(self) -> tuple[Check, ...]:
        """The check of a clearance that the envelope states with nothing to measure it against."""
        return judge(filter(None, [unmeasurable_clearance(self.envelope)]), None)

    def check(self, mechanism: Mechanism) -> Fit:
        """The clearances at every load from free to full.

        Raises ``SpecError`` for a file that cannot be trusted or measured in time: an unknown is never called clear.
        """
        self._progress("Following the motion", 0, 1)
        swept = swept_box(mechanism)
        outcome = self._against_files(mechanism)
        pairs, edges = outcome.pairs, outcome.edges
        if self.envelope.box:
            boxed = box_pairs(swept, outcome.riders, self.envelope)
            swept, pairs, edges = boxed.swept, (*pairs, *boxed.pairs), (*boxed.edges, *edges)
        pairs = tuple(sorted(pairs, key=lambda pair: pair.rank))
        worst: dict[str, Any] = {"required_clearance": self.envelope.clearance}
        if pairs:
            worst = {key: getattr(pairs[0], key) for key in _OF_THE_WORST}
        unswept = mechanism.unswept if self.envelope.has_bounds else ()
        unmeasured = (*self.unmeasurable, *self.not_checked((*outcome.doubts, *unswept)))
        fit = Fit(
            **worst,
            passed=passes([*unmeasured, *(pair.check for pair in pairs)]),
            swept_box=point(swept.size),
            swept_origin=point(swept.low),
            pairs=pairs,
            obstacle_edges=edges,
            unmeasured=unmeasured[0] if unmeasured else None,
        )
        # The design has one clearance check, and so room for one reason. The others are told as warnings.
        reasons = dict.fromkeys([*(one.reason for one in unmeasured), *mechanism.unswept])
        told = fit.check.reason if fit.check else None
        untold = [Notice(WarningCode.PARTLY_MEASURED, reason) for reason in reasons if reason and reason != told]
        return replace(fit, warnings=(*outcome.warnings, *self.idle_keys, *untold))


def check_fit(
    mechanism: Mechanism, envelope: Envelope, progress: Progress | None = None, time_limit: float = TIME_LIMIT
) -> Fit:
    """Check one mechanism against an envelope."""
    with closing(Checker(envelope, progress, time_limit)) as checker:
        return checker.check(mechanism)
