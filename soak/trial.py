"""One seed's duty, put through every invariant."""

import tempfile
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import springcad
from soak.duties.draft import Draft
from soak.duties.seeds import duty_of, family_of
from soak.outcomes import assert_clear, assert_valid
from soak.rewriting import in_inches, looser_limits
from springcad.calc.results import Design
from springcad.spec.dotted import with_key
from springcad.spec.reading.files import SPECS
from tests.invariants import assert_as_built_reproduces, assert_same_figures, follow_cure

BUILD_EVERY = 59
"""One seed in this many is built. It is a prime, so that every family has its share."""
_HEAVIER = 1.01
"""A looser limit may multiply the mass by this much, which is the grain of the searches."""
_FIGURES = 12
"""The significant figures of a value in inches, as a spreadsheet might write it."""
_FLOOR = 1e-3
"""Two results this near are the same: a micrometre. An arch or a shift can come out near zero, where no share of it
means anything."""
Ending = Design | springcad.SpringcadError


@dataclass
class Trial:
    """``ending`` is passed, failed, refused or crashed. ``seconds`` is processor time."""

    seed: int
    family: str
    ending: str = "crashed"
    is_built: bool = False
    seconds: float = 0.0
    findings: list[str] = field(default_factory=list)

    @contextmanager
    def holding(self, invariant: str) -> Iterator[None]:
        """Whatever is raised inside is a finding, and so is a numerical warning, which the user would see."""
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                yield
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{Path(place.filename).name}:{place.lineno}"
            self.findings.append(f"{invariant}: {type(error).__name__} at {where}: {str(error) or place.line}")


def _ending(data: dict[str, Any]) -> Ending:
    try:
        return springcad.design(springcad.parse_spec(data))
    except springcad.SpringcadError as refusal:
        return refusal


def _word(ending: Ending) -> str:
    return ("passed" if ending.passed else "failed") if isinstance(ending, Design) else "refused"


def _told(ending: Ending) -> str:
    if isinstance(ending, Design):
        return f"{_word(ending)} at {ending.performance.mass:.5g} kg, bound by {ending.binding.name}"
    return f"refused ({ending})"


def _assert_same_in_inches(data: dict[str, Any], ending: Ending) -> None:
    """A spec that reads as the very same needs no second sizing."""
    written = in_inches(data, SPECS[data["kind"]], _FIGURES)
    if isinstance(ending, Design) and springcad.parse_spec(written) == ending.spec:
        return
    other = _ending(written)
    assert _word(other) == _word(ending), f"{_told(ending)}, but in inches {_told(other)}"
    if isinstance(ending, Design) and isinstance(other, Design):
        assert_same_figures(ending.to_dict(), other.to_dict(), _FLOOR)
    else:
        assert getattr(other, "field", None) == getattr(ending, "field", None), f"{ending}, but in inches {other}"


def _assert_looser_is_no_worse(duty: Draft, data: dict[str, Any], design: Design) -> None:
    if not (limits := looser_limits(data, design)):
        return
    key, value = duty.choice(limits)
    other = _ending(with_key(data, key, value))
    change = f"{_told(design)}, but with {key} = {value} {_told(other)}"
    assert isinstance(other, Design) and other.passed, change
    assert other.performance.mass <= _HEAVIER * design.performance.mass, change


def with_files(duty: Draft, folder: Path) -> dict[str, Any]:
    """The duty's spec, with the files of its envelope written to ``folder``."""
    if not duty.files:
        return duty.data
    from soak.builds import write_obstacles

    write_obstacles(duty, folder)
    data = with_key(duty.data, "envelope.avoid", [str(folder / name) for name in duty["envelope.avoid"]])
    return with_key(data, "envelope.inside", duty["envelope.inside"] and str(folder / duty["envelope.inside"]))


def _try(trial: Trial, folder: Path, builds: bool) -> None:
    duty = duty_of(trial.seed)
    data = with_files(duty, folder)
    ending = _ending(data)
    trial.ending = _word(ending)
    with trial.holding("inches"):
        _assert_same_in_inches(data, ending)
    if not isinstance(ending, Design):
        with trial.holding("refusal"):
            assert_clear(ending, data["kind"])
            follow_cure(data)
        return
    with trial.holding("design"):
        assert_valid(ending, data)
    with trial.holding("as built"):
        assert_as_built_reproduces(ending, _FLOOR)
    if ending.passed:
        with trial.holding("looser"):
            _assert_looser_is_no_worse(duty, data, ending)
    if builds:
        from soak.builds import assert_builds

        with trial.holding("build"):
            try:
                assert_builds(ending, folder / "out")
                trial.is_built = True
            except springcad.SpecError as refusal:
                assert_clear(refusal, data["kind"])


def run(seed: int, build: bool = False) -> Trial:
    """``build`` builds the design even if its seed is not in the sample."""
    trial, start = Trial(seed, family_of(seed)), time.process_time()
    with tempfile.TemporaryDirectory(prefix="soak-") as folder, trial.holding("sizing"):
        _try(trial, Path(folder), build or seed % BUILD_EVERY == BUILD_EVERY - 1)
    trial.seconds = time.process_time() - start
    return trial
