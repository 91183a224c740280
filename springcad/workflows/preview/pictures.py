"""The previews that need the CAD kernel: the drawings, and the solids of the envelope's files."""

import io
from collections.abc import Iterator
from typing import NamedTuple

import cadquery as cq
import ezdxf
import numpy as np
from ezdxf.addons.drawing import Frontend, RenderContext, config, layout, svg

from springcad.calc.numerics import Array
from springcad.calc.results import Design
from springcad.exports.cad.mesh import triangles_of
from springcad.exports.drawing.dxf import dxf_text
from springcad.exports.drawing.layout import lay_out
from springcad.families import FAMILIES
from springcad.fit.distance import box_gaps
from springcad.fit.obstacles.bodies import Body
from springcad.fit.obstacles.exact import Exact
from springcad.fit.obstacles.facets import carried
from springcad.fit.obstacles.files import screened_files
from springcad.fit.obstacles.names import Roles
from springcad.fit.obstacles.reading import read_bodies
from springcad.spec.common import Envelope
from springcad.workflows.preview.motion import PartMesh

_CHORD_ERROR = 0.5
"""How far an obstacle's triangles may lie from its surface, in mm: about a pixel."""
_MOST_TRIANGLES = 300_000
"""The most triangles of obstacles that are shown: some 15 MB on their way to the browser."""


class SheetPreview(NamedTuple):
    """One sheet, drawn for the browser."""

    name: str
    svg: str


def drawings(design: Design) -> Iterator[SheetPreview]:
    """The name of each sheet of the assembly and the spring's own parts, and its DXF drawn as SVG."""
    family, style = FAMILIES[design.kind], config.Configuration(background_policy=config.BackgroundPolicy.WHITE)
    for sheet in sorted(family.sheets(design, family.model(design, 0.0)), key=lambda sheet: sheet.item or 0):
        page, backend = lay_out(sheet), svg.SVGBackend()
        document = ezdxf.read(io.StringIO(dxf_text(page)))
        Frontend(RenderContext(document), backend, config=style).draw_layout(document.modelspace())
        paper = layout.Page(page.paper.width, page.paper.height)
        yield SheetPreview(sheet.name, backend.get_string(paper))


def _triangles(body: Body) -> Array:
    """The corners of a body's triangles, where it lies."""
    if not isinstance(body.form, Exact):
        return np.concatenate([body.facets(face).triangles for face in range(len(body.face_boxes))])
    return carried(triangles_of(cq.Shape.cast(body.form.shape), _CHORD_ERROR).reshape(-1, 3), body.matrix)


class ObstacleMeshes(NamedTuple):
    """The envelope's solids, meshed for the browser."""

    meshes: list[PartMesh]
    left_out: int
    """How many more there was no room for."""


def obstacles(envelope: Envelope, near: Array) -> ObstacleMeshes:
    """Mesh the envelope's solids, those nearest to the box ``near`` first, for as long as there is room.

    A user's file can crash or hang the kernel, so call this only in a process that can be killed.
    """
    bodies = [body for file in screened_files(envelope) for body in read_bodies(file).bodies]
    carriers = Roles(envelope, bodies).carriers
    meshes, room = [], _MOST_TRIANGLES
    for body in sorted(bodies, key=lambda body: float(np.linalg.norm(box_gaps(body.box, near)))):
        points = _triangles(body).reshape(1, -1, 3)
        if (room := room - points.shape[1] // 3) < 0:
            break
        triangles = np.arange(points.shape[1]).reshape(-1, 3)
        meshes.append(PartMesh(body.name, "obstacle", points, triangles, carrier=carriers.get(body)))
    return ObstacleMeshes(meshes, len(bodies) - len(meshes))
