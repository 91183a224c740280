"""A design against its envelope."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from springcad.calc.results import Design, DesignT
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


def _checked(design: Design, envelope: Envelope) -> object:
    """All that a check depends on, beside the spring."""
    return envelope, design.spec.placement, list(design.swept_cases), [digest(path) for path in envelope.files]


def _measured(design: Design, envelope: Envelope, progress: Progress | None) -> Fit:
    if design.packaging and design.packaging[0] == _checked(design, envelope):
        return design.packaging[1]
    return check_fit(FAMILIES[design.kind].mechanism(design), envelope, progress)


def fit(design: Design, envelope: Envelope, swept: Path | None = None, progress: Progress | None = None) -> Fit:
    """The check. ``swept`` gets the room that the assembly takes from free to full load, in the vehicle's frame."""
    if swept is None:
        return _measured(design, envelope, progress)
    _check_swept_path(swept, envelope)
    load_kernel()
    from springcad.exports.cad.step import write_first_sound
    from springcad.fit.swept import swept_solids

    result = _measured(design, envelope, progress)
    write_first_sound(f"{design.name} swept", swept_solids(FAMILIES[design.kind].mechanism(design)), swept)
    return result


def with_fit(design: Design, fit: Fit) -> Design:
    """The design with the check of a whole envelope in place of the one that sizing made."""
    if (check := fit.check) is None:
        return design
    earlier = design.packaging[1].warnings if design.packaging else ()
    return replace(
        design,
        checks=(*(other for other in design.checks if other.name != check.name), check),
        warnings=(*(warning for warning in design.warnings if warning not in earlier), *fit.warnings),
    )


def with_clearance(checker: Checker, candidate: DesignT) -> DesignT:
    """A candidate with its clearance as sizing needs it. The box comes first, since it takes no time."""
    envelope = checker.envelope
    if not (envelope.box or envelope.files):
        return candidate
    mechanism = FAMILIES[candidate.kind].mechanism(candidate)
    check = box_check(mechanism, envelope) if envelope.box else None
    if envelope.files and (check is None or check.passed):
        result = checker.check(mechanism)
        candidate, check = replace(candidate, packaging=(_checked(candidate, envelope), result)), result.steering
    return replace(candidate, checks=(*candidate.checks, check)) if check else candidate


def with_whole_fit(checker: Checker, design: Design) -> Design:
    """A design that sizing returns, with the true check of the envelope's files."""
    key = _checked(design, checker.envelope)
    if not (design.packaging and design.packaging[0] == key):
        design = replace(design, packaging=(key, checker.check(FAMILIES[design.kind].mechanism(design))))
    return with_fit(design, _measured(design, checker.envelope, None))


def frames_in_vehicle(design: Design, load: float) -> dict[str, dict[str, Any]]:
    """The origin and the axes of each mounting frame."""
    family = FAMILIES[design.kind]
    placement = family.placement(design)
    return {name: in_vehicle(frame, placement) for name, frame in family.frames(design, load).items()}
