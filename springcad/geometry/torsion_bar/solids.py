"""The bar as it is made, and its assembly."""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import degrees
from typing import TypeVar

import cadquery as cq
import numpy as np
from cadquery.func import revolve
from OCP.BRep import BRep_Tool

from springcad.calc.numerics import Array
from springcad.calc.outline import Contour, Outline
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.errors import SetupError
from springcad.geometry.fittings import SPRING_COLOURS
from springcad.geometry.model import Instance, Model, Part
from springcad.geometry.solids import extrude, location, model_of, wire
from springcad.geometry.torsion_bar.hands import ShaftPart, shaft_parts
from springcad.geometry.torsion_bar.stations import fittings, start_of, stations, turns

ShapeT = TypeVar("ShapeT", bound=cq.Shape)
_ORIGIN = (0, 0, 0)
"""The middle of a shaft's end face A."""
_X = (1, 0, 0)
"""The direction about which end B is turned over."""
_Z = (0, 0, 1)
"""The direction of a shaft's axis."""
_SECTORS = 4
"""The number of faces that a transition is cut into.
Over a single ragged face, OCCT's quadrature misses a thin tube's mass by 0.3 %."""
_PLANE_TOLERANCE = 1e-5
"""A corner this near to a plane or to the axis lies on it, in mm."""


def _turned(head: Head) -> cq.Solid:
    """Make a head's solid as it is turned, before its teeth are cut.

    The chamfer, and the arc as far as the waist, both carried on a little past the tips. Its seam is at −x.
    """
    tip, rise = head.tip_diameter / 2, head.to_waist - head.length
    beyond = min(head.profile.depth / 10, head.length / 4 * rise / head.transition_radius)
    start, middle = (
        (-radius, head.to_waist - float(head.distance_to(radius)))
        for radius in (tip + beyond, head.profile.root_diameter / 2)
    )
    corners = [(0, 0), (head.chamfer - tip, 0), (-tip - beyond, head.chamfer + beyond), start]
    profile = cq.Workplane("XZ").polyline(corners).threePointArc(middle, (-head.waist.diameter / 2, head.to_waist))
    return profile.lineTo(0, head.to_waist).close().revolve(360, _ORIGIN, (0, 1, 0)).solids().vals()[0]  # type: ignore[return-value]


def _one_tooth(head: Head) -> cq.Shape:
    """Make one pitch of a head, solid to the axis. It is cleaned so that each edge is whole in both of its faces."""
    contour = head.profile.contour()
    count = len(contour.bulges) // head.profile.teeth
    wedge = Contour(np.vstack([(0, 0), contour.vertices[: count + 1]]), np.array([0, *contour.bulges[:count], 0]))
    return extrude(Outline(wedge), -1, head.to_waist + 1).intersect(_turned(head)).clean()


@lru_cache(maxsize=8)
def _head_faces(head: Head) -> cq.Compound:
    """Make the faces of a head, from its end face at z = 0 to the body.

    One tooth is cut and copied: cutting them all takes ten times as long.
    """
    outer = [
        face
        for face in _one_tooth(head).Faces()
        if all(abs(complex(v.X, v.Y)) > _PLANE_TOLERANCE for v in face.Vertices())
    ]
    arc, teeth = ([face for face in outer if (face.geomType() == "TORUS") == is_arc] for is_arc in (True, False))
    rim = [edge for face in teeth for edge in face.Edges() if all(abs(v.Z) < _PLANE_TOLERANCE for v in edge.Vertices())]
    angles = np.linspace(0, 360, head.profile.teeth, endpoint=False)

    def copies(shapes: Sequence[ShapeT], turns: Array = angles) -> list[ShapeT]:
        """Copy shapes round the axis, once for each of the angles in degrees."""
        return [shape.rotate(_ORIGIN, _Z, turn) for turn in turns.tolist() for shape in shapes]

    sectors = [cq.Shell.makeShell(copies(arc, share)).clean() for share in np.array_split(angles, _SECTORS)]
    holes = [wire(Contour.circle((0, 0), head.body.bore))] if head.body.bore else []
    end = cq.Face.makeFromWires(cq.Wire.assembleEdges(copies(rim)), holes)
    return cq.Compound.makeCompound([end, *copies(teeth), *sectors, *_neck(head)])


def _neck(head: Head) -> list[cq.Face]:
    """Make the face on which the transition's arc rises from a neck to the body, if the head has a neck."""
    if not head.is_necked:
        return []
    distances = np.linspace(0, head.reach - head.to_waist, 3)
    points = [(-radius, 0, head.to_waist + z) for radius, z in zip(head.radius_at(distances), distances, strict=True)]
    return revolve(cq.Edge.makeThreePointArc(*points), _ORIGIN, _Z).Faces()


def _cylinder(diameter: float, start: float, length: float) -> cq.Face:
    """Make a cylindrical face along z."""
    faces = cq.Solid.makeCylinder(diameter / 2, length, (0, 0, start)).Faces()
    return next(face for face in faces if face.geomType() == "CYLINDER")


@lru_cache(maxsize=4)
def shaft_solid(shaft: Shaft, twist: float = 0.0) -> cq.Solid:
    """Make a shaft's solid, along z from its end A.

    Both heads have a groove centred on the +x side, until end B is twisted by ``twist`` radians.
    """
    section, length = shaft.section, shaft.overall_length
    end_b = _head_faces(shaft.end_b).rotate(_ORIGIN, _X, 180).moved(z=length, rz=degrees(twist))
    shapes = [_head_faces(shaft.end_a).copy(), _cylinder(section.diameter, shaft.end_a.reach, shaft.body_length), end_b]
    shapes += [_cylinder(section.bore, 0, length)] if section.bore else []
    shell = cq.Shell.makeShell(face for shape in shapes for face in shape.Faces())
    if not BRep_Tool.IsClosed_s(shell.wrapped):
        raise SetupError(f"OCCT could not close the solid of the {shaft.name}. Change its transition_radius a little.")
    return cq.Solid.makeSolid(shell)


def model(design: BarDesign, load: float) -> Model:
    """Build the model of every station's shafts at ``load``, with their fittings.

    A load turns one head against the other, and moves no other part of a bar.
    """
    spring = design.mechanics.spring

    @cache
    def part(made: ShaftPart, twist: float) -> Part:
        """Make the part of a shaft at a twist, once for all the stations that share it."""
        return Part(
            name=made.name,
            description=made.description,
            role="spring",
            solid=shaft_solid(made.shaft, twist),
            material=design.steel.name,
            density=design.steel.density,
            colour=SPRING_COLOURS[0 if made.shaft is spring.bar else 1],
        )

    instances = []
    for station, free in zip(stations(design, load), stations(design, 0.0), strict=True):
        for shaft, (turn, twist) in zip(spring.shafts, turns(spring, free, station).shafts, strict=True):
            made = shaft_parts(design, shaft)[-1 if station.flip else 0]
            place = location(station.frame(start_of(spring, shaft), turn))
            own_twist = round(-twist if station.flip else twist, 9)
            instances.append(Instance(shaft.name + station.suffix, part(made, own_twist), place))
    return model_of(instances, fittings(design, load))
