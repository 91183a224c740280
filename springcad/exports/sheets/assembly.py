"""The assembly's sheet: a view of all its parts, their balloons and the parts list."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import shapely

from springcad.calc.numerics import Array
from springcad.calc.results import Design
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.view import View
from springcad.exports.sheets.common import design_sheet, item_number, units_of
from springcad.exports.sheets.silhouettes import Plane, outline_of, pieces, silhouettes
from springcad.geometry.model import Model
from springcad.geometry.prisms import BoundingPrism

_SPOTS = 4
"""The points round a part's largest piece that a balloon's leader may start from. Our own choice."""


def _spots(polygons: Sequence[shapely.Polygon], inset: float) -> Array:
    """Points for a balloon's leader: round the largest piece, and at the far ends of them all."""
    cores = [piece.buffer(-inset * piece.area / piece.length, quad_segs=1) for piece in polygons]
    rim = max(shapely.get_parts(cores), key=lambda core: core.area).exterior
    around = shapely.get_coordinates(rim.interpolate((np.arange(_SPOTS) + 0.5) / _SPOTS, normalized=True))
    corners = shapely.get_coordinates(cores)
    return np.vstack([around, corners[[*corners.argmin(axis=0), *corners.argmax(axis=0)]]])


def assembly_view(
    free: Sequence[BoundingPrism],
    model: Model,
    *,
    plane: Plane = "xy",
    balloons: bool = True,
    only: Collection[str] | None = None,
    **options: Any,
) -> View:
    """The free assembly, or ``only`` those instances. A part that is wholly hidden is dashed if it needs a balloon."""
    prisms = [prism for prism in free if only is None or prism.part in only]
    shapes = silhouettes([prism for prism in prisms if _role(model, prism.part) != "envelope"], plane)
    for name in dict.fromkeys(prism.part for prism in prisms if prism.part not in shapes):
        shapes |= silhouettes([prism for prism in prisms if prism.part == name], plane)
    view = View(**options)
    for part in model.parts:
        own = [
            shapes[instance.name] for instance in model.instances if instance.part is part and instance.name in shapes
        ]
        seen = [piece for _, visible in own for piece in pieces(visible)]
        hidden = [] if seen or not balloons else [piece for whole, _ in own for piece in pieces(whole)]
        for piece in seen:
            view.outline(outline_of(piece), "phantom" if part.role == "envelope" else "visible")
        for piece in hidden:
            view.outline(outline_of(piece), "hidden")
        if balloons and (seen or hidden):
            inset = 0.8 if seen and part.role != "envelope" else 0.0
            view.balloon(_spots(seen or hidden, inset), item_number(model, part))
    return view


def _role(model: Model, name: str) -> str:
    """The role of the part that an instance is of."""
    return next(instance.part.role for instance in model.instances if instance.name == name)


def parts_list(design: Design, model: Model) -> Table:
    """The table of the assembly's parts, with their item numbers."""
    units = units_of(design)
    header = ("Item", "Qty", "Part", "Description", "Material", f"Each, {units.symbol('kg')}")
    rows = []
    for item, part in enumerate(model.parts, 1):
        made_of = (part.material, units.number(mass, "kg", 3)) if (mass := part.mass) else ("-", "-")
        rows.append((str(item), str(model.quantity(part)), part.name, part.description, *made_of))
    return Table("Parts list", header, rows)


def assembly_sheet(
    design: Design, model: Model, *, tables: Sequence[Table] = (), notes: Sequence[str] = (), **contents: Any
) -> Sheet:
    """The assembly's sheet, with the parts list added to its tables and the user's notes to its own."""
    general = "Shown free. A part's drawing number is this one followed by its item number."
    own = filter(str.strip, design.spec.drawing.notes)
    return design_sheet(
        design,
        None,
        name="assembly",
        title=f"{design.spec.title} assembly",
        document_type="Assembly drawing",
        material="See parts list",
        mass=sum(part.mass * model.quantity(part) for part in model.parts),
        tables=[*tables, parts_list(design, model)],
        notes=list(dict.fromkeys([general, *notes, *own])),
        **contents,
    )
