"""Solids made from outlines, and models made of them."""

from collections.abc import Iterable
from functools import cache

import cadquery as cq
import numpy as np
from OCP.gp import gp_Trsf

from springcad.calc.outline import STRAIGHT, Contour, Outline
from springcad.geometry.fittings import ENVELOPE, Fitting, Mounted, Prism
from springcad.geometry.frame import Frame
from springcad.geometry.model import Instance, Model, Part

_GREATEST_RADIUS = 1e5
"""An arc of greater radius, in mm, is made as chords. OCCT misreads a moved cylinder of about twice this from STEP."""
_FLATTENING_ERROR = 5e-4
"""How far the chords that stand for a nearly straight arc may lie from it, in mm. Our own choice."""


def wire(contour: Contour, z: float = 0.0) -> cq.Wire:
    """Make a cadquery wire of a contour at height ``z``. A circle becomes one edge, so that a bore is one face."""
    if len(contour.bulges) == 2 and np.allclose(np.abs(contour.bulges.sum()), 2) and np.ptp(contour.bulges) < STRAIGHT:
        x, y = contour.vertices.mean(axis=0)
        return cq.Wire.makeCircle(float(np.hypot(*contour.chords[0])) / 2, cq.Vector(x, y, z), cq.Vector(0, 0, 1))
    # OCCT reads a moved cylinder of more than about 200 m radius back from STEP as invalid, so chords stand for it.
    lengths, bulges = np.hypot(*contour.chords.T), np.abs(contour.bulges)
    is_flat = (lengths > 4 * _GREATEST_RADIUS * bulges) | (lengths * bulges < 2e-5)
    divisions = np.where(is_flat, contour.divisions(_FLATTENING_ERROR), 1)
    starts = [cq.Vector(x, y, z) for x, y in contour.divided(divisions).tolist()]
    middles = np.repeat(contour.midpoints, divisions, axis=0).tolist()
    ends, lines = starts[1:] + starts[:1], np.repeat(is_flat, divisions)
    return cq.Wire.assembleEdges(
        cq.Edge.makeLine(start, end) if is_line else cq.Edge.makeThreePointArc(start, cq.Vector(x, y, z), end)
        for start, (x, y), end, is_line in zip(starts, middles, ends, lines, strict=True)
    )


def extrude(outline: Outline, z_min: float, z_max: float) -> cq.Solid:
    """Extrude an outline from ``z_min`` to ``z_max``. The solid has planes and cylinders only."""
    holes = [wire(hole, z_min) for hole in outline.holes]
    return cq.Solid.extrudeLinear(wire(outline.outer, z_min), holes, cq.Vector(0, 0, z_max - z_min))


def location(frame: Frame) -> cq.Location:
    """Convert a frame to cadquery's form of it."""
    transform = gp_Trsf()
    transform.SetValues(*frame.matrix[:3].ravel().tolist())
    # The matrix's determinant is 1 only to round-off, and OCCT takes no location that scales.
    transform.SetScaleFactor(1.0)
    return cq.Location(transform)


def _prism_solid(prism: Prism) -> cq.Solid:
    """Make the solid of one of a fitting's prisms, along its own axis."""
    if prism.axis == "z":
        return extrude(prism.outline, prism.start, prism.end)
    direction, angle = ((0, 1, 0), -90) if prism.axis == "x" else ((1, 0, 0), 90)
    return extrude(prism.outline, -prism.end, -prism.start).rotate((0, 0, 0), direction, angle)


def _fitting_part(fitting: Fitting) -> Part:
    """Make a fitting's part by fusing its prisms into one solid."""
    solid, *others = map(_prism_solid, fitting.prisms)
    if others:
        (solid,) = solid.fuse(*others).clean().Solids()
    return Part(
        name=fitting.name,
        description=fitting.description,
        role="envelope" if fitting.finish is ENVELOPE else "fitting",
        solid=solid,
        material=fitting.finish.material,
        density=fitting.finish.density,
        colour=fitting.finish.colour,
        prisms=fitting.prisms,
        sizes=fitting.sizes,
        data=fitting.data,
    )


def model_of(springs: Iterable[Instance], mounted: Iterable[Mounted]) -> Model:
    """Build the model of the spring's own parts followed by its fittings."""
    part_of = cache(_fitting_part)
    fittings = (Instance(item.name, part_of(item.fitting), location(item.frame)) for item in mounted)
    return Model((*springs, *fittings))
