"""The share of a build that needs the CAD kernel."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import cadquery as cq

from springcad.calc.results import Design
from springcad.exports.cad.mesh import scene_of, write_glb, write_stl
from springcad.exports.cad.step import write_assembly, write_parts
from springcad.exports.failing import FAILS, marked
from springcad.exports.output import file_stem
from springcad.families import FAMILIES
from springcad.geometry.assembly import assembly
from springcad.geometry.model import ColouredTriangles, Model

_WRITERS = {"step": write_assembly, "glb": write_glb, "stl": write_stl}


def _mark(whole: cq.Assembly) -> None:
    """Mark the assembly and each product in it. Instances keep their names, by which other programs find them."""
    whole.name, whole.metadata["notice"] = marked(whole.name), FAILS
    for child in whole.children:
        child.metadata["part"] = marked(child.metadata["part"])


def write_solids(
    design: Design, load: float, formats: Sequence[str], stage: Path
) -> Iterator[Model | ColouredTriangles]:
    """Write the STEP file of each part, and the assembly at ``load`` in each format.

    Their names are marked unless the design passes, so it must come with its final verdict.

    Yields the free model, which the sheets wait for, and then its triangles, which the report does.
    """
    family = FAMILIES[design.kind]
    free = family.model(design, 0.0)
    yield free
    write_parts({part.name: part.made for part in free.parts}, stage / "parts", str if design.passed else marked)
    yield scene_of(free)
    loaded = family.model(design, load) if load else free
    whole = assembly(design.name, loaded, family.frames(design, load), family.placement(design))
    if not design.passed:
        _mark(whole)
    for suffix in formats:
        _WRITERS[suffix](whole, stage / f"{file_stem(design.name)}.{suffix}")
