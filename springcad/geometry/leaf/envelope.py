"""The room that a leaf spring takes."""

from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.numerics import xy
from springcad.geometry.fittings import prisms_of
from springcad.geometry.leaf.assembly import assembly_of
from springcad.geometry.prisms import BoundingPrism


def bounding_prisms(design: LeafDesign, load: float) -> list[BoundingPrism]:
    """The bounding prisms at a load.

    A prism for each leaf, at its full width even where an end is trimmed, and then the fittings'.
    """
    assembly = assembly_of(design.mechanics)
    pose = assembly.pose(load)
    leaves = [
        BoundingPrism(name, xy(pose.placed(outline.polygon)), -outline.leaf.width / 2, outline.leaf.width / 2)
        for name, outline in zip(pose.pack.names, pose.outlines, strict=True)
    ]
    return leaves + prisms_of(assembly.fittings(pose))
