"""The assembly sheet of a staple spring."""

from springcad.calc.outline import Contour, Outline
from springcad.calc.staple.results import StapleDesign
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.view import View
from springcad.exports.sheets.assembly import assembly_sheet, assembly_view
from springcad.exports.sheets.common import item_number, load_diagram
from springcad.exports.sheets.staple.part import loading_note
from springcad.geometry.fittings import Prism, ring
from springcad.geometry.model import Instance, Model
from springcad.geometry.staple.deformed import outline_at
from springcad.geometry.staple.envelope import bounding_prisms


def _front_view(design: StapleDesign, model: Model) -> View:
    """The free assembly, with the plate at the greatest load in phantom lines."""
    mechanics, view = design.mechanics, assembly_view(bounding_prisms(design, 0.0), model, balloons=False)
    half, eye = mechanics.shape.span / 2, mechanics.shape.eye_diameter
    loaded = outline_at(mechanics, mechanics.max_load)
    moved = mechanics.span(mechanics.max_load) - half
    view.outline(loaded.outer, "phantom")
    for x in (-half, half, moved):
        view.centre_mark((x, 0), eye)
    view.section_line((-half + eye / 2, 0), (-half - eye / 2, 0), "A")
    view.horizontal((-half, 0), (half, 0), reference=True, name="span")
    view.horizontal((-half, 0), (moved, 0), reference=True, decimals=1, suffix=" at test load")
    free_top, loaded_top = (outline.outer.bounds[3] for outline in (mechanics.plate.outline, loaded))
    view.vertical((-half, 0), (0, free_top), reference=True, decimals=1)
    view.vertical((moved, 0), ((moved - half) / 2, loaded_top), "right", reference=True, decimals=1)
    return view


def _prisms(design: StapleDesign, instance: Instance) -> tuple[Prism, ...]:
    """What the section cuts of an instance: a plate's eye, or a whole fitting."""
    shape = design.mechanics.shape
    eye = Prism(ring(shape.eye_diameter, shape.eye_bore), -shape.thickness / 2, shape.thickness / 2)
    return instance.part.prisms or (eye,)


def _radii(outline: Outline) -> tuple[float, float]:
    """The inner and the outer radius of a ring. A disc's inner one is 0."""
    return max((hole.bounds[2] for hole in outline.holes), default=0.0), outline.outer.bounds[2]


def _eye_section(design: StapleDesign, model: Model) -> View:
    """The section along the load line through the fixed eye, from above. By custom the pin is not hatched."""
    shape = design.mechanics.shape
    view = View("A-A", size=min(60 + 15 * design.dimensions.plates, 160))
    spots: dict[int, list[tuple[float, float]]] = {}
    levels = []
    for instance in model.instances:
        x, _, z = instance.origin
        item = item_number(model, instance.part)
        for prism in _prisms(design, instance) if x <= 0 else ():
            (bore, rim), low, high = _radii(prism.outline), -z - prism.end, -z - prism.start
            for start, end in [(-rim, -bore), (bore, rim)] if bore else [(-rim, rim)]:
                hatch = (45 if instance.part.role == "spring" else 135) if bore else None
                view.outline(Contour.rectangle(start, low, end, high), hatch=hatch)
                spots.setdefault(item, []).append((0.6 * start + 0.4 * end, (low + high) / 2))
            levels += [(low, high, instance.part.role)]
    plates = [level for *ends, role in levels if role == "spring" for level in ends]
    view.centre_line((0, min(level[0] for level in levels)), (0, max(level[1] for level in levels)))
    rim = shape.eye_diameter / 2
    view.vertical((rim, min(plates)), (rim, max(plates)), "right", reference=True, name="stack")
    bore = shape.eye_bore / 2
    view.horizontal((-bore, max(plates)), (bore, max(plates)), "above", prefix="Ø", fit="H8/h7", name="eye_bore")
    for item, points in spots.items():
        view.balloon(points, item)
    return view


def stack_sheet(design: StapleDesign, model: Model) -> Sheet:
    """The assembly sheet of a staple spring."""
    notes = [
        "Phantom lines show the plate at the test load. Keep the room that it sweeps free.",
        "Both eyes are alike. Bond the bushes in: the eyes are not checked for a press fit.",
        loading_note(design, design.dimensions.plates),
    ]
    views = [_front_view(design, model), _eye_section(design, model)]
    return assembly_sheet(design, model, views=views, diagram=load_diagram(design), notes=notes)
