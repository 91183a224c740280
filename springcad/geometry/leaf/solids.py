"""The solids of a leaf spring: each leaf, and the assembly."""

import cmath
from collections.abc import Iterator

import cadquery as cq
import numpy as np

from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.shape.leaf import SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.outline import Outline
from springcad.errors import SetupError
from springcad.geometry.fittings import SPRING_COLOURS
from springcad.geometry.leaf.assembly import assembly_of
from springcad.geometry.leaf.outline import FlatLeaf, LeafOutline, fit_tolerance
from springcad.geometry.leaf.pose import PackPose
from springcad.geometry.leaf.rounded import rounded_body
from springcad.geometry.model import Blank, Instance, Model, Part
from springcad.geometry.solids import extrude, location, model_of

_VOLUME_TOLERANCE = 0.01
"""A leaf's solid whose volume is further than this share from the calculated one is taken as unsound."""


def _trims(outline: LeafOutline, level: float) -> Iterator[cq.Solid]:
    """The wedges that are sheared off a trimmed end's corners.

    Each is square to the leaf where the trim begins, so that it passes exactly through the faces' edges there. OCCT
    loses the whole cut, and says nothing, if it misses them by a few microns.
    """
    leaf, breaks = outline.leaf, outline.sampling.breaks
    for side, arm in enumerate(leaf.arms):
        if arm.end != "trimmed" or not arm.run:
            continue
        tip = SIGNS[side] * arm.length
        start, heading = outline.at(breaks[np.abs(breaks - tip + SIGNS[side] * arm.run).argmin()])
        run = outline.at(tip).point - start
        down = -1j * cmath.exp(1j * heading) * (leaf.thickness + arm.run)
        narrowing = (leaf.width - float(leaf.width_at(tip))) / 2
        for sign in (-1, 1):
            corners = [
                (start + share * run + down - 1j * level, sign * (leaf.width / 2 - depth * narrowing))
                for share, depth in ((-0.1, -0.1), (1.5, 1.5), (1.5, -0.1))
            ]
            wedge = cq.Wire.makePolygon([(point.real, point.imag, z) for point, z in corners], close=True)
            yield cq.Solid.extrudeLinear(wedge, [], cq.Vector(-2 * down.real, -2 * down.imag, 0))


def leaf_solid(pack: Pack, index: int, outline: LeafOutline, level: float = 0.0, relief: float = 0.0) -> cq.Solid:
    """Make a leaf's solid, lowered by ``level`` so that its centre line meets the centre bolt at the origin."""
    leaf = outline.leaf
    if leaf.edge.radius_ratio:
        body = rounded_body(leaf, [(upper - 1j * level, lower - 1j * level) for upper, lower in outline.pieces(relief)])
    else:
        body = extrude(Outline(outline.contour(relief)).moved((0, -level)), -leaf.width / 2, leaf.width / 2)
    reach = leaf.thickness + pack.hole_diameter
    drill = cq.Solid.makeCylinder(pack.hole_diameter / 2, 2 * reach, (0, -reach, 0), (0, 1, 0))
    solids = body.cut(drill, *_trims(outline, level)).Solids()
    if len(solids) != 1 or abs(solids[0].Volume() / pack.volume(index) - 1) > _VOLUME_TOLERANCE:
        raise SetupError(f"The CAD kernel made no sound solid of {pack.names[index]}. Try a slightly different camber.")
    return solids[0]


def loose_leaf(pack: Pack, index: int) -> cq.Solid:
    """A leaf as it is made: its seat is level, and its centre line meets the centre bolt at the origin."""
    return leaf_solid(pack, index, LeafOutline.as_made(pack, index))


def is_relaxed(outline: LeafOutline, level: float) -> bool:
    """Whether the leaf lies as it was made, and on faces that single arcs describe exactly."""
    loose = outline.leaf.free_centre_line(outline.sampling.stations)[0] + 1j * level
    return outline.leaf.end_thickness is None and bool(np.abs(outline.points - loose).max() < 0.002)


def _description(leaf: Leaf, index: int) -> str:
    """Describe a leaf's part for the parts list."""
    if index == 0:
        return "Main leaf"
    return "Helper leaf" if leaf.helper else f"Stage {leaf.stage + 1} leaf" if leaf.stage else "Leaf"


def _leaves(design: LeafDesign, pose: PackPose, unloaded: bool) -> list[Instance]:
    """Make the solid of each leaf of the pack in that pose, and place it."""
    pack, instances = pose.pack, []
    levels = pack.levels
    relaxed = unloaded and all(is_relaxed(outline, level) for outline, level in zip(pose.outlines, levels, strict=True))
    # Arcs fitted to two faces in contact may cross, so the lower face is cut back by a little more than they can err.
    relief = 2.2 * max(map(fit_tolerance, pack.leaves))
    for index, (name, outline, level) in enumerate(zip(pack.names, pose.outlines, levels, strict=True)):
        loose = loose_leaf(pack, index) if unloaded else None
        covered = index > 0 and pack.leaves[index - 1].helper == outline.leaf.helper
        solid = loose if loose and relaxed else leaf_solid(pack, index, outline, level, relief * covered)
        part = Part(
            name=name,
            description=_description(outline.leaf, index),
            role="spring",
            solid=solid,
            as_made=None if relaxed else loose,
            material=design.steel.name,
            density=design.steel.density,
            colour=SPRING_COLOURS[index % 2],
            blank=Blank(FlatLeaf(pack, index).outline, outline.leaf.thickness),
        )
        instances.append(Instance(name, part, location(pose.frame_at(1j * level))))
    return instances


def model(design: LeafDesign, load: float) -> Model:
    """Build the model of the bolted pack at ``load``, with its fittings."""
    assembly = assembly_of(design.mechanics)
    fine = assembly.fine_pose(load)
    leaves, pose = _leaves(design, fine, unloaded=load == 0), fine.thinned()
    return model_of(leaves, assembly.fittings(pose))
