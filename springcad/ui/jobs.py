"""What the workers run. A job tells what it has as soon as it has it, each message starting with its sort."""

import io
import pickle
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from springcad import api
from springcad.calc.results import Design
from springcad.errors import InputWarning
from springcad.exports.output import file_stem
from springcad.units import factor

Tell = Callable[..., None]
_ALTERNATIVES = 5
"""The number of alternatives that the designer looks for."""


def warm_up() -> None:
    """Load the solvers and the units. A fault shows again in the job that meets it."""
    with suppress(Exception):
        factor("in", "mm")
        for name in ("cab_curved", "car_bar"):
            api.motion(api.design(api.SpecDraft.parse(api.examples.text(name)).spec()))


@lru_cache(maxsize=2)
def _sized(draft: bytes) -> Design:
    """Size a pickled draft. The last few are kept, since several jobs need the same design."""
    return api.design(pickle.loads(draft).spec())


def _design(draft: api.SpecDraft) -> Design:
    """The design that a draft leads to."""
    return _sized(pickle.dumps(draft))


def read(tell: Tell, path: Path) -> None:
    """Read a spec file, and tell its warnings and its draft."""
    with warnings.catch_warnings(record=True, action="ignore") as notes:
        warnings.simplefilter("always", InputWarning)
        draft = api.SpecDraft.read(path)
    for note in notes or ():
        tell("note", str(note.message).replace(str(path), path.name))
    tell("draft", draft)


def size(tell: Tell, draft: api.SpecDraft) -> None:
    """Size a draft, and tell its answer and then its motion."""
    design = _design(draft)
    tell("answer", api.answer(design, draft))
    tell("motion", api.motion(design))


def move(tell: Tell, draft: api.SpecDraft) -> None:
    """Tell the motion of a draft's design."""
    tell("motion", api.motion(_design(draft)))


def mesh_obstacles(tell: Tell, draft: api.SpecDraft, origin: tuple[float, ...], size: tuple[float, ...]) -> None:
    """Tell the meshes of the envelope's solids, those nearest to a box first."""
    if envelope := draft.spec().envelope:
        tell("obstacles", *api.obstacle_meshes(envelope, np.r_[origin, np.add(origin, size)]))


def find_alternatives(tell: Tell, draft: api.SpecDraft) -> None:
    """Tell the answers of other designs that pass."""
    others = api.alternatives(draft.spec(), _ALTERNATIVES)
    tell("alternatives", [api.answer(other, api.fixed(other, draft)) for other in others])


def draw(tell: Tell, draft: api.SpecDraft) -> None:
    """Tell each sheet as SVG, as soon as it is drawn."""
    for name, svg in api.drawing_previews(_design(draft)):
        tell("sheet", name, svg)


def build(tell: Tell, draft: api.SpecDraft, folder: Path) -> None:
    """Build a draft's design, and tell the files as a zip.

    The zip holds one folder, and its as-built spec looks for the envelope's files beside that.
    """
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        files: dict[str, Path] = {}
        for label, path in draft.files.items():
            name = f"{len(files)}-{path.name}" if Path(scratch, path.name).exists() else path.name
            files[label] = Path(shutil.copyfile(path, Path(scratch, name)))
        tell("progress", "Sizing", 0, 1)
        design = _design(replace(draft, files=files))
        stem, archive = file_stem(design.name), io.BytesIO()
        tell("progress", "Writing solids, drawings and the report", 0, 1)
        built = api.build(design, tempfile.mkdtemp(dir=scratch), progress=lambda *state: tell("progress", *state))
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
            for done, name in enumerate(built.files):
                tell("progress", "Packing", done, len(built.files))
                packed.write(built.folder / name, f"{stem}/{name}")
    tell("zip", f"{stem}.zip", archive.getvalue())
