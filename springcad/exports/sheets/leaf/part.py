"""The sheet of one leaf."""

from collections.abc import Sequence

import numpy as np

from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.shape.leaf import FRONT, REAR, SIGNS, End, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.outline import Contour
from springcad.calc.stock import Stock, resolve_stock
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View
from springcad.exports.sheets.common import part_sheet, spring_notes, units_of
from springcad.exports.sheets.leaf.testing import bench_diagram
from springcad.exports.sheets.leaf.views import developed_view, eye_details, section_view, side_view, taper_detail
from springcad.geometry.leaf.outline import FlatLeaf, LeafOutline
from springcad.geometry.model import Model

_PARABOLA_STEPS = 8
"""The steps in which a parabolic taper's thickness is tabled. Our own choice."""
END_NAMES: dict[End, str] = {
    "square": "Square",
    "trimmed": "Trimmed",
    "tapered": "Tapered",
    "upturned": "Upturned eye",
    "downturned": "Downturned eye",
    "wrap": "Military wrap",
    "berlin": "Berlin eye",
    "slipper": "Slipper",
    "tail": "Square",
}


def edge_name(leaf: Leaf) -> str:
    """Describe a leaf's edges."""
    return f"Round, radius {ratio:g} of the thickness" if (ratio := leaf.edge.radius_ratio) else "Square"


def _data(pack: Pack, index: int, units: Units) -> Table:
    """The table of a leaf's blank, edges and ends."""
    leaf, flat = pack.leaves[index], FlatLeaf(pack, index)
    bar = np.ptp(flat.on_bar(flat.developed_ends))
    rows = [
        (f"Blank, {units.name}", " × ".join([units.length(bar, 1), *map(units.length, (leaf.width, leaf.thickness))])),
        ("Edges", edge_name(leaf)),
        ("Front end", END_NAMES[leaf.front.end]),
        ("Rear end", END_NAMES[leaf.rear.end]),
    ]
    for end, allowance in zip(("Front", "Rear"), pack.allowances(index), strict=True):
        if allowance:
            rows.append((f"{end} allowance for rolling, {units.name}", units.length(allowance, 1)))
    if leaf.free_radius is None:
        rows.append(("Free radius and camber", "Flat"))
    return Table("Leaf data", (), rows)


def _gauge_points(leaf: Leaf, side: int) -> list[float]:
    """Distances from the centre bolt at which one arm's thickness is given; none if it is even."""
    arm, sign = leaf.arms[side], SIGNS[side]
    breaks = sorted(abs(station) for station in leaf.breaks if sign * station >= 0)
    thickness = leaf.thickness_at(sign * np.array(breaks))
    points: set[float] = set()
    for number in np.flatnonzero(np.diff(thickness) < -1e-9):
        steps = _PARABOLA_STEPS if leaf.end_thickness else 2
        points |= set(np.linspace(breaks[number], breaks[number + 1], steps + 1).tolist())
    return sorted(points | {arm.length}) if points else []


def _thickness_tables(leaf: Leaf, stock: Stock, units: Units) -> list[Table]:
    """The tables of the thickness along each tapered arm, or one table if both are alike."""
    rows = {}
    for title, side in (("front arm", FRONT), ("rear arm", REAR)):
        points = np.array(_gauge_points(leaf, side))
        pairs = zip(points, leaf.thickness_at(SIGNS[side] * points), strict=True)
        rows[title] = [(units.fixed(distance, 1), units.fixed(thickness)) for distance, thickness in pairs]
    if rows["front arm"] == rows["rear arm"]:
        rows = {"both arms": rows["front arm"]}
    share = stock.thicknesses.tolerance(leaf.thickness) / leaf.thickness
    header = (f"From hole,\ndeveloped, {units.name}", f"Thickness,\n{units.name}, ±{100 * share:.1f} %")
    return [Table(f"Thickness, {title}", header, own) for title, own in rows.items() if own]


def _details(front: View, outline: LeafOutline, contour: Contour, units: Units) -> list[View]:
    """The enlarged views of a leaf: one for each kind of eye, and one for a tapered tip."""
    views = eye_details(front, outline, contour, units)
    tapered = [side for side, arm in enumerate(outline.leaf.arms) if arm.end == "tapered" and arm.run]
    return views + [taper_detail(front, outline, contour, side, "ABC"[len(views)]) for side in tapered[:1]]


def is_drawn_up(design: LeafDesign, index: int) -> bool:
    """Whether bolting the pack together moves a leaf by more than 0.1 mm from the curve that it is made to."""
    pack, line = design.mechanics.pack, design.mechanics.shape(0.0).centre_lines[index]
    loose = pack.leaves[index].free_centre_line(line.stations)[0] + 1j * pack.levels[index]
    return bool(abs(line.points - loose).max() > 0.1)


FITTING_NOTE = "Free radii and cambers are for setting the leaves. Fit them to give the bolted pack's arch and load."


def steel_notes(design: LeafDesign, extra: Sequence[str]) -> list[str]:
    """The notes on the treatment of the leaves, and then the ``extra`` notes."""
    preset = "Load the assembled pack three times to the test load; dimensions apply afterwards."
    return spring_notes(
        design,
        extra=extra,
        peening="Shot peen the upper face, which is in tension, and both edges after heat treatment.",
        marking="Drawing number, revision and batch, in paint, on the lower face at the front end. Do not stamp.",
        **({"presetting": preset} if design.steel.preset else {}),
    )


def _notes(design: LeafDesign, outline: LeafOutline, index: int) -> list[str]:
    """The notes of one leaf's sheet."""
    leaf = outline.leaf
    extra = [
        "Shown loose, front end on the left. Radius, camber and developed lengths are on the mid-line.",
        FITTING_NOTE,
    ]
    if is_drawn_up(design, index):
        extra.append("The centre bolt draws this leaf to another curve. Make it to this sheet, not to the assembly.")
    if leaf.end_thickness is not None:
        extra.append("Roll the parabolic taper equally into both faces.")
    if np.ptp(leaf.thickness_at(leaf.breaks)):
        extra.append("The blank has the finished leaf's volume. Add for scale, spread and cropping.")
    if index == 0:
        extra.append("Ream each eye after heat treatment, square to the leaf's length.")
    return steel_notes(design, extra)


def leaf_sheet(design: LeafDesign, model: Model, index: int) -> Sheet:
    """The part drawing of one leaf."""
    pack, units, part = design.mechanics.pack, units_of(design), model.parts[index]
    outline, stock = LeafOutline.as_made(pack, index), resolve_stock(design.spec.stock)
    contour = outline.contour()
    front = side_view(outline, contour, pack.hole_diameter)
    section = section_view(outline, pack.hole_diameter, stock, "Section at centre bolt")
    return part_sheet(
        design,
        model,
        part,
        views=[front, developed_view(pack, index), section, *_details(front, outline, contour, units)],
        tables=[_data(pack, index, units), *_thickness_tables(outline.leaf, stock, units)],
        diagram=bench_diagram(design),
        notes=_notes(design, outline, index),
        finest=outline.leaf.thickness,
    )
