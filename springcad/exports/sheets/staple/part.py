"""The sheet of a staple's plate. Points of the left half are x + iy from its eye's centre, as in the mechanics."""

from dataclasses import replace
from math import pi
from typing import NamedTuple

import numpy as np

from springcad.calc.numerics import Array, round_up, xy
from springcad.calc.outline import Contour
from springcad.calc.staple.results import StapleDesign
from springcad.calc.staple.shape import Plate
from springcad.calc.staple.tolerances import Tolerances, tolerances_of
from springcad.exports.drawing.diagram import Diagram
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View, ViewCircle
from springcad.exports.sheets.common import load_diagram, part_sheet, spring_notes, units_of
from springcad.geometry.model import Model

_TABLED_ANGLES = np.radians([2, 4, 6, 8, *range(10, 91, 5)])
"""The angles φ round a curved shelf at which its height is tabled, in radians."""
_CORNER_ANGLES = np.radians([30, 60, 90])
"""The angles round a straight shelf's corner at which its inner edge is tabled, in radians."""
_SHOWN_ANGLE = pi / 4
"""The φ at which the view shows what the table's columns mean, in radians."""


def left(plate: Plate, point: complex) -> Array:
    """Take a point of the left half into the spring's frame."""
    return xy(point - plate.shape.span / 2)


def right(plate: Plate, point: complex) -> Array:
    """The mirror image of a point of the left half, in the spring's frame."""
    return left(plate, point) * (-1, 1)


def _eye_circle(plate: Plate) -> ViewCircle:
    """The circle round the left eye and its fillets."""
    eye = plate.shape.eye_diameter / 2
    reach = 1.15 * max(eye, *(abs(fillet.end) for fillet in plate.fillets))
    return ViewCircle(left(plate, 0.5j * (reach - eye)), 0.6 * (reach + eye))


def _dimension_curved_shelf(view: View, plate: Plate, on_arm: float) -> None:
    """Dimension a curved shelf, and show what φ and hφ mean. ``on_arm`` is the arm's tolerance."""
    shape, centre = plate.shape, plate.shape.bend_centre
    assert plate.profile
    view.radius(right(plate, centre), shape.outer_radius, 25, 70, prefix="2× ", tolerance=on_arm, name="outer_radius")
    ray = -np.exp(-1j * _SHOWN_ANGLE)
    outer = centre + shape.outer_radius * ray
    inner = outer - ray * float(plate.profile.height(_SHOWN_ANGLE))
    view.line([left(plate, centre), left(plate, outer)], "thin")
    sides = (left(plate, centre + 0.3 * shape.outer_radius * way) for way in (ray, -1))
    view.angle(left(plate, centre), *sides, prefix="φ = ", reference=True)
    view.aligned(left(plate, outer), left(plate, inner), prefix="hφ = ", reference=True, name="shown height")


def _dimension_straight_shelf(view: View, plate: Plate, on_arm: float) -> None:
    """Dimension a straight shelf and its corner. ``on_arm`` is the arm's tolerance."""
    shape, centre = plate.shape, plate.shape.bend_centre
    inside = shape.outer_radius - shape.height
    view.radius(right(plate, centre), shape.outer_radius, 15, 75, prefix="2× ", reference=True, name="outer_radius")
    view.radius(right(plate, centre), inside, 15, 75, prefix="2× ", tolerance=on_arm, name="corner_radius")
    view.vertical(left(plate, 0j), left(plate, centre - shape.outer_radius), reference=True, name="shelf_length")
    web = right(plate, centre + 1j * shape.bend_radius)
    view.centre_line(web * (-1, 1), web)
    view.vertical(right(plate, 0j), web, "right", tolerance=on_arm, name="arm")


def front_view(plate: Plate, tolerances: Tolerances) -> View:
    """The plate's outline, with its main dimensions."""
    shape, centre, view = plate.shape, plate.shape.bend_centre, View()
    view.outline(plate.outline)
    least_x, _, greatest_x, top = plate.outline.outer.bounds
    eyes, centres = ([side(plate, point) for side in (left, right)] for point in (0j, centre))
    view.centre_line(left(plate, -shape.eye_diameter / 2), right(plate, -shape.eye_diameter / 2))
    for eye, bend in zip(eyes, centres, strict=True):
        view.centre_line((eye[0], -shape.eye_diameter / 2), (eye[0], shape.eye_diameter / 2))
        view.centre_mark(bend, 0.2 * shape.bend_radius)
    view.section_line((0, top - shape.mid_height), (0, top), "A")
    view.detail_mark(*_eye_circle(plate), "B")
    view.horizontal(eyes[0], eyes[1], tolerance=tolerances.span, name="span")
    view.horizontal(centres[0], centres[1], "below" if shape.is_curved else "above", reference=True, name="web_length")
    widest = 0.0 if -least_x <= (shape.span + shape.eye_diameter) / 2 + 1e-6 else centre.imag
    view.horizontal((least_x, widest), (greatest_x, widest), reference=True, name="blank_length")
    if shape.mid_height != shape.height:
        ends = (centres[1][0], top), (centres[1][0], top - shape.height)
        view.vertical(*ends, near=True, tolerance=tolerances.height, suffix=" at ends", name="height")
    (_dimension_curved_shelf if shape.is_curved else _dimension_straight_shelf)(view, plate, tolerances.arm)
    return view


def side_view(plate: Plate, flatness: float) -> View:
    """The plate seen edge on, with its flatness."""
    view, half, bore = View(seen_from="left"), plate.shape.thickness / 2, plate.shape.eye_bore / 2
    _, bottom, _, top = plate.outline.outer.bounds
    view.outline(Contour.rectangle(-half, bottom, half, top))
    view.centre_line((-half, 0), (half, 0))
    for y in (-bore, bore):
        view.line([(-half, y), (half, y)], "hidden")
    view.vertical((half, bottom), (half, top), "right", reference=True, name="blank_width")
    view.tolerance_frame([(-half, share * top) for share in (0.6, 0.3, 0.9)], "flatness", flatness)
    return view


def web_section(plate: Plate, tolerances: Tolerances) -> View:
    """The section across the middle of the web."""
    shape, view = plate.shape, View("A-A", size=45)
    view.outline(Contour.rectangle(0, 0, shape.thickness, shape.mid_height), hatch=45)
    view.horizontal((0, 0), (shape.thickness, 0), tolerance=tolerances.thickness, name="thickness")
    name = "height" if shape.mid_height == shape.height else "mid_height"
    view.vertical((0, 0), (0, shape.mid_height), tolerance=tolerances.height, name=name)
    return view


def eye_detail(plate: Plate, tolerance: float) -> View:
    """The left eye, enlarged.

    Thin lines carry the shelf's edges on to the load line, where the tip's height is measured.
    """
    shape, eye = plate.shape, left(plate, 0j)
    view = View("B", size=72, crop=_eye_circle(plate))
    view.outline(plate.outline)
    view.centre_mark(eye, shape.eye_diameter)
    view.diameter(eye, shape.eye_bore, prefix="2× ", fit="H8", name="eye_bore")
    rim = shape.eye_diameter / 2
    view.horizontal(left(plate, -rim), left(plate, rim), prefix="2× Ø", tolerance=tolerance, name="eye_diameter")
    fillet = plate.fillets[0]
    angles = np.angle(np.array([fillet.start, fillet.end]) - fillet.centre, deg=True)
    count = f"{2 * len(plate.fillets)}× "
    view.radius(left(plate, fillet.centre), plate.fillet_radius, *angles, prefix=count, name="fillet_radius")
    inner_tip = shape.tip_height / 2 if shape.is_curved else rim
    tips = left(plate, inner_tip - shape.tip_height), left(plate, inner_tip)
    for tip, blend in zip(tips, plate.fillets, strict=False):
        view.line([tip, left(plate, blend.end)], "thin")
    view.horizontal(*tips, tolerance=tolerance, name="tip_height")
    return view


class _ShelfHeights(NamedTuple):
    """A shelf's height at some stations along it."""

    stations: Array
    heights: Array


def _stations(plate: Plate) -> _ShelfHeights:
    """The places at which the shelf's height is tabled, from the end of the fillets to the web."""
    shape, first = plate.shape, max(fillet.station for fillet in plate.fillets)
    if plate.profile:
        start = np.radians(round_up(np.degrees(first / shape.arm), 0.1))
        angles = np.append(start, _TABLED_ANGLES[start + np.radians(1) < _TABLED_ANGLES])
        return _ShelfHeights(shape.arm * angles, plate.profile.height(angles))
    stations = np.append(
        np.linspace(first, shape.shelf_length, 4), shape.shelf_end + shape.bend_radius * _CORNER_ANGLES
    )
    return _ShelfHeights(stations, np.interp(stations, (0, shape.shelf_length), (shape.tip_height, shape.height)))


def profile_table(plate: Plate, units: Units) -> Table:
    """The table of the inner edge: the angle φ round the bend, the height there, and the edge's point."""
    shape = plate.shape
    stations, heights = _stations(plate)
    angles = np.degrees(np.maximum(stations - shape.shelf_length, 0) / shape.bend_radius)
    points = shape.point(stations, shape.outer_radius - (heights if shape.is_curved else shape.height))
    names = [*(f"{angle:.1f}" if angle > 1e-6 else "Shelf" for angle in angles), "Mid-span"]
    heights, points = np.append(heights, shape.mid_height), np.append(points, plate.inner.vertices[-1])
    columns = (map(units.fixed, column) for column in (heights, points.real, points.imag))
    cells = list(zip(names, *columns, strict=True))
    return Table(f"Inner edge, {units.name}", ("φ, °", "hφ", "x", "y"), cells)


def _blank_table(design: StapleDesign, units: Units) -> Table:
    """The table of the blank's size and the number of plates."""
    (least_x, bottom, greatest_x, top), sizes = design.mechanics.plate.outline.outer.bounds, design.dimensions
    blank = " × ".join(units.length(size) for size in (greatest_x - least_x, top - bottom, sizes.thickness))
    return Table("Blank", (), [(f"Net size, {units.name}", blank), ("Plates per spring", str(sizes.plates))])


def _plate_diagram(design: StapleDesign) -> Diagram:
    """The test diagram of one plate."""
    whole, plates = load_diagram(design), design.dimensions.plates
    return replace(
        whole,
        title=whole.title if plates == 1 else f"{whole.title}, one plate",
        curve=[(deflection, load / plates) for deflection, load in whole.curve],
        points=[(name, deflection, load / plates) for name, deflection, load in whole.points],
    )


def loading_note(design: StapleDesign, plates: int) -> str:
    """How to test so many plates together, and the stiffness that the duty asks of them."""
    load, units = design.spec.load, units_of(design)
    within, asked = f"±{100 * design.spec.limits.rate_tolerance:g} %", ""
    if load.rate:
        rate = units.quantity(load.rate * plates / design.dimensions.plates, "N/mm")
        asked = f" Rate at {'static' if load.static else 'no'} load {rate} {within}."
    elif load.static_deflection:
        asked = f" The static deflection shall also be {units.quantity(load.static_deflection, 'mm')} {within}."
    held = "on free, parallel pins" if design.spec.geometry.ends == "clamped" else "on ball joints"
    return f"Test in {design.spec.load.direction} {held}.{asked}"


def _facts(design: StapleDesign, units: Units, tolerance: float) -> list[str]:
    """The notes that are particular to a staple's plate."""
    shape = design.mechanics.shape
    edge = "a smooth curve through the table's points" if shape.is_curved else "square to the web, tangent to the eye"
    web = "" if shape.mid_height == shape.height else " The web's is one arc."
    return [
        "Symmetric about A-A. The table's x and y, for reference, run from the left eye's centre; "
        f"hφ holds to ±{units.length(tolerance)}. The shelf's inner edge is {edge}.{web} "
        "Detail B gives the tip's height where the shelf's edges, carried on, meet the line through the eyes.",
        "Cut with the rolling direction along the web. Grind the edges to size lengthwise, free of notches and of the "
        "heat-affected layer. Finish the bores after heat treatment.",
        loading_note(design, 1),
    ]


def plate_sheet(design: StapleDesign, model: Model) -> Sheet:
    """The part drawing of a staple's plate."""
    plate, units, tolerances = design.mechanics.plate, units_of(design), tolerances_of(design.mechanics)
    return part_sheet(
        design,
        model,
        model.parts[0],
        views=[
            front_view(plate, tolerances),
            side_view(plate, tolerances.span),
            web_section(plate, tolerances),
            eye_detail(plate, tolerances.height),
        ],
        tables=[profile_table(plate, units), _blank_table(design, units)],
        diagram=_plate_diagram(design),
        notes=spring_notes(design, extra=_facts(design, units, tolerances.height)),
        finest=plate.shape.height / 3,
    )
