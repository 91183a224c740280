"""Every job that a front end runs. Each loads what it needs when it is first called."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from springcad.calc.results import Design
from springcad.errors import SpecError
from springcad.examples import catalogue as examples
from springcad.exports.display import Display
from springcad.families import FAMILIES
from springcad.fit.obstacles.files import SIZE_LIMIT
from springcad.fit.results import Fit, Progress
from springcad.spec.common import Envelope
from springcad.spec.reading.files import load_spec, parse_spec
from springcad.workflows import fit as fits
from springcad.workflows.compare import Summary, summaries_of, write_plot
from springcad.workflows.fit import frames_in_vehicle, with_fit
from springcad.workflows.kernel import load_kernel
from springcad.workflows.loads import named_load
from springcad.workflows.preview.answer import Answer, answer, fixed
from springcad.workflows.preview.draft import SpecDraft
from springcad.workflows.sizing import alternatives, design, with_alternatives

if TYPE_CHECKING:
    import cadquery as cq

    from springcad.calc.numerics import Array
    from springcad.verify.verdict import Verification
    from springcad.workflows.batch import BatchRow
    from springcad.workflows.build import Build
    from springcad.workflows.preview.motion import MeshedTravel, PartMesh

__all__ = ["alternatives", "design", "examples", "frames_in_vehicle", "load_spec", "parse_spec", "with_fit"]
__all__ += ["SIZE_LIMIT", "Answer", "SpecDraft", "answer", "fixed", "with_alternatives"]
"""What is passed on from below, beside the functions here."""

Location = str | PathLike[str]


def assembly(design: Design, load: float | str = "free") -> cq.Assembly:
    """The named assembly in the vehicle's frame, at "free", "static", "full" or a load such as 2000 or "2 kN"."""
    value = named_load(design, load)
    load_kernel()
    from springcad.geometry import assembly as assemblies

    family = FAMILIES[design.kind]
    model, frames = family.model(design, value), family.frames(design, value)
    return assemblies.assembly(design.name, model, frames, family.placement(design))


def frames(design: Design, load: float | str = "free") -> dict[str, cq.Location]:
    """The mounting frames by name, in the vehicle's frame, at a load named as for ``assembly``."""
    return assembly(design, load).metadata["frames"]


def export(assembly: cq.Assembly, path: Location) -> None:
    """Write any cadquery assembly as STEP, GLB or STL, by the file's ending, with names in any script kept."""
    from springcad.exports.cad.mesh import write_glb, write_stl
    from springcad.exports.cad.step import write_assembly

    writers = {".step": write_assembly, ".stp": write_assembly, ".glb": write_glb, ".stl": write_stl}
    if (write := writers.get(Path(path).suffix.lower())) is None:
        raise SpecError("path", f"{Path(path).name} names no format. End it in {', '.join(writers)}.")
    write(assembly, Path(path))


def build(
    design: Design,
    folder: Location,
    *,
    load: float | str = "free",
    glb: bool = False,
    stl: bool = False,
    units: str | None = None,
    progress: Progress | None = None,
) -> Build:
    """Write the solids, drawings, cut files and report into ``folder``, after checking the spec's envelope.

    ``load`` is that of the assembly, ``glb`` and ``stl`` add meshes of it, and ``units`` ("mm" or "inch") is the
    report's. springcad's earlier files there are replaced, and no others.
    """
    from springcad.workflows import build as builds

    return builds.build(design, Path(folder), load=load, glb=glb, stl=stl, units=units, progress=progress)


def write_as_built(design: Design, path: Location) -> None:
    """Write the spec in which everything is given, as ``build`` does."""
    from springcad.exports import as_built

    as_built.write_as_built(design, Path(path))


def fit(
    design: Design, envelope: Envelope | None = None, *, swept: Location | None = None, progress: Progress | None = None
) -> Fit:
    """Check the whole travel against an envelope, by default the spec's. ``swept`` names a STEP file for the sweep."""
    envelope = envelope or design.spec.envelope or Envelope()
    return fits.fit(design, envelope, None if swept is None else Path(swept), progress)


def verify(design: Design, folder: Location, *, fineness: float = 1.0, time_limit: float | None = None) -> Verification:
    """Solve the design's solids with CalculiX and keep the decks in ``folder``.

    ``fineness`` divides the elements' size, and ``time_limit`` bounds each run, in seconds.
    """
    from springcad.calc.strengths import ultimate_checks
    from springcad.verify.calculix import TIME_LIMIT, Solver
    from springcad.verify.tools import require_tools
    from springcad.verify.verdict import Verification

    require_tools()
    load_kernel()
    solver = Solver(Path(folder), design.name, fineness=fineness, time_limit=time_limit or TIME_LIMIT)
    solution = FAMILIES[design.kind].solve(design, solver)
    solution = replace(solution, checks=(*solution.checks, *ultimate_checks(design.steel, solution.checks)))
    return Verification(**vars(solution), kind=design.kind, name=design.name, decks=tuple(solver.decks))


def compare(designs: Iterable[Design], *, plot: Location | None = None, units: str | None = None) -> list[Summary]:
    """The figures by which to choose among designs. ``plot`` names a PNG, SVG or PDF file to draw them in."""
    designs = list(designs)
    summaries = summaries_of(designs)
    if plot is not None and designs:
        write_plot(Path(plot), designs, summaries, Display.chosen(units, designs[0]))
    return summaries


def batch(
    table: Location,
    base: Location,
    folder: Location,
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[BatchRow, int, int], None] | None = None,
) -> list[BatchRow]:
    """Build each row of a CSV or xlsx table over the ``base`` spec file, into ``folder``/NAME.

    Rows run in ``jobs`` processes, by default one a core, or on ``executor``, whose workers must see the same folders.
    ``progress`` is called with each finished row, the rows done and the rows in all. A bad row is reported, not raised.
    """
    from springcad.workflows import batch as batches

    return batches.batch(Path(table), Path(base), Path(folder), executor=executor, workers=jobs, progress=progress)


def motion(design: Design) -> MeshedTravel:
    """Meshes of the assembly at several loads, with their stresses. Loads no CAD library."""
    from springcad.workflows.preview import motion as motions

    return motions.motion(design)


def drawing_previews(design: Design) -> Iterator[tuple[str, str]]:
    """The name and an SVG picture of each of the spring's own sheets, the assembly's first."""
    load_kernel()
    from springcad.workflows.preview import pictures

    return pictures.drawings(design)


def obstacle_meshes(envelope: Envelope, near: Array) -> tuple[list[PartMesh], int]:
    """The envelope's solids, from the box ``near`` outwards, and how many are left out. For a worker process only."""
    load_kernel()
    from springcad.workflows.preview import pictures

    return pictures.obstacles(envelope, near)
