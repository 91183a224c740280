"""Every file of one design, written as a whole."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from springcad.calc.records import plain
from springcad.calc.results import Design
from springcad.exports.as_built import as_built_text
from springcad.exports.display import Display
from springcad.exports.output import check_free, file_stem, publish, staging
from springcad.fit.results import Fit
from springcad.workflows import fit as fits
from springcad.workflows.kernel import kernel_loading, writing_solids
from springcad.workflows.loads import named_load

_RESULT = "result.json"


@dataclass(frozen=True)
class Build:
    """What was written. ``design`` holds the envelope's check too, and ``files`` are relative to ``folder``."""

    design: Design
    fit: Fit | None
    folder: Path
    files: tuple[str, ...]
    assembly_load: float

    @property
    def passed(self) -> bool:
        """Whether the design passes every check."""
        return self.design.passed

    def to_dict(self) -> dict[str, Any]:
        """The contents of result.json."""
        asked = {"fit": plain(self.fit), "assembly_load": self.assembly_load}
        asked["frames"] = fits.frames_in_vehicle(self.design, self.assembly_load)
        return self.design.to_dict() | {key: value for key, value in asked.items() if value} | {"files": [*self.files]}


def build(
    design: Design,
    folder: Path,
    *,
    load: float | str = "free",
    glb: bool = False,
    stl: bool = False,
    units: str | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    record: Callable[[Design], Mapping[str, Any]] | None = None,
) -> Build:
    """Write the design's files into ``folder``. What ``record`` returns is kept in the folder's manifest."""
    at_load, display = named_load(design, load), Display.chosen(units, design)
    check_free(folder, [_RESULT, f"{file_stem(design.name)}.step"])
    formats = [suffix for suffix, is_wanted in (("step", True), ("glb", glb), ("stl", stl)) if is_wanted]
    with kernel_loading(), staging() as stage:
        # The solids bear the verdict, so the last check comes before them. The kernel loads meanwhile.
        fit = fits.fit(design, design.spec.envelope, progress=progress) if design.spec.envelope else None
        design = fits.with_fit(design, fit) if fit else design
        with writing_solids(design, at_load, formats, stage) as solids:
            # Its libraries take seconds to load, in which the solids can be made.
            from springcad.workflows.documents import write_documents

            write_documents(design, fit, display, solids, stage)
        (stage / "as-built.toml").write_text(as_built_text(design, folder), encoding="utf-8")
        written = (path.relative_to(stage).as_posix() for path in stage.rglob("*") if path.is_file())
        result = Build(design, fit, folder, tuple(sorted([*written, _RESULT])), at_load)
        (stage / _RESULT).write_text(json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n", encoding="utf-8")
        publish(stage, folder, record(design) if record else None)
    return result
