"""A design against its envelope."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from springcad.calc.results import Design, DesignT, Packaging
from springcad.calc.verdict import Findings
from springcad.errors import SpecError
from springcad.exports.output import digest
from springcad.families import FAMILIES
from springcad.fit.box import box_check
from springcad.fit.check import Checker, check_fit
from springcad.fit.results import Fit, Progress
from springcad.geometry.placement import in_vehicle
from springcad.spec.common import Envelope
from springcad.workflows.kernel import load_kernel


def _check_swept_path(path: Path, envelope: Envelope) -> None:
    """Refuse a name that is not a STEP file's, or that would overwrite an obstacle."""
    if path.suffix.lower() not in (".step", ".stp"):
        raise SpecError("swept", f"{path.name} is not a STEP file's name. End it in .step.")
    if path.resolve() in {file.resolve() for file in envelope.files}:
        raise SpecError("swept", f"{path.name} is one of the envelope's own files. Choose another name.")


def _inputs(design: Design, envelope: Envelope) -> object:
    """All that a packaging check depends on, beside the spring."""
    return envelope, design.spec.placement, [digest(path) for path in envelope.files]


def _kept(design: Design, envelope: Envelope) -> Fit | None:
    """The check that the design carries, if it is of this envelope and its files have not changed since."""
    packaging = design.packaging
    return packaging.fit if packaging and packaging.inputs == _inputs(design, envelope) else None


def _measured(design: Design, envelope: Envelope, progress: Progress | None) -> Fit:
    """The packaging check, made now unless the design carries it."""
    return _kept(design, envelope) or check_fit(FAMILIES[design.kind].mechanism(design), envelope, progress)


def fit(design: Design, envelope: Envelope, swept: Path | None = None, progress: Progress | None = None) -> Fit:
    """Check the packaging. ``swept`` gets the room that the assembly takes over its travel, in the vehicle's frame."""
    if swept is None:
        return _measured(design, envelope, progress)
    _check_swept_path(swept, envelope)
    load_kernel()
    from springcad.exports.cad.step import write_first_sound
    from springcad.fit.swept import swept_solids

    result = _measured(design, envelope, progress)
    write_first_sound(f"{design.name} swept", swept_solids(FAMILIES[design.kind].mechanism(design)), swept)
    return result


def with_fit(design: DesignT, fit: Fit) -> DesignT:
    """The design with a packaging check as its finding on packaging. One with nothing to check adds only warnings."""
    if fit.check is None:
        found = design.verdict.packaging
        warnings = tuple(dict.fromkeys((*found.warnings, *fit.warnings)))
        return design.with_findings(packaging=Findings(found.checks, warnings))
    return design.with_findings(packaging=Findings((fit.check,), fit.warnings))


def with_clearance(checker: Checker, candidate: DesignT) -> DesignT:
    """A candidate with its clearance as sizing needs it. The box comes first, since it takes no time.

    What no spring could be measured against is left out here, since no size cures it. ``with_whole_fit`` adds it.
    """
    envelope = checker.envelope
    if not envelope.has_bounds:
        return candidate.with_findings(packaging=Findings()) if checker.unmeasurable else candidate
    mechanism = FAMILIES[candidate.kind].mechanism(candidate)
    check = box_check(mechanism, envelope) if envelope.box else None
    if envelope.files and (check is None or check.passed):
        result = checker.check(mechanism)
        candidate = replace(candidate, packaging=Packaging(_inputs(candidate, envelope), result))
        check = result.sizing_check
    if mechanism.unswept and (check is None or check.passed):
        check = checker.not_checked(mechanism.unswept)[0]
    return candidate.with_findings(packaging=Findings((check,) if check else ()))


def with_whole_fit(checker: Checker, design: Design) -> Design:
    """A design that sizing returns, with the true check of the envelope's files and of all that it states."""
    envelope = checker.envelope
    if not (envelope.files or (envelope.box and checker.unmeasurable)):
        checks = checker.unmeasurable or design.verdict.packaging.checks
        return design.with_findings(packaging=Findings(checks, checker.idle_keys))
    result = _kept(design, envelope) or checker.check(FAMILIES[design.kind].mechanism(design))
    return with_fit(replace(design, packaging=Packaging(_inputs(design, envelope), result)), result)


def frames_in_vehicle(design: Design, load: float) -> dict[str, dict[str, Any]]:
    """The origin and the axes of each mounting frame."""
    family = FAMILIES[design.kind]
    placement = family.placement(design)
    return {name: in_vehicle(frame, placement) for name, frame in family.frames(design, load).items()}
