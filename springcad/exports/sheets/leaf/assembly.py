"""The sheet that a leaf maker works from: the bolted pack drawn large, its leaves, their treatment and the test."""

from dataclasses import replace

import numpy as np

from springcad.calc.leaf.results.records import LeafDesign
from springcad.calc.leaf.shape.leaf import FRONT, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.leaf.tolerances.corners import arm_tolerance
from springcad.calc.numerics import xy
from springcad.calc.outline import Contour
from springcad.calc.stock import Sizes, Stock, resolve_stock
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View
from springcad.exports.sheets.assembly import assembly_sheet, assembly_view
from springcad.exports.sheets.common import units_of
from springcad.exports.sheets.leaf.part import END_NAMES, FITTING_NOTE, edge_name, is_drawn_up, steel_notes
from springcad.exports.sheets.leaf.testing import bench_diagram, bench_notes, bench_table
from springcad.exports.sheets.leaf.views import draw_camber, eye_details, section_contour, section_view
from springcad.geometry.leaf.assembly import assembly_of
from springcad.geometry.leaf.envelope import bounding_prisms
from springcad.geometry.leaf.mounts import eye_centres
from springcad.geometry.leaf.outline import FlatLeaf
from springcad.geometry.leaf.pose import PackPose, extent
from springcad.geometry.model import Model

_FINEST_SHARE = 1 / 250
"""This share of the spring's length must stay visible, which makes it about 300 mm long on paper, or more."""


def _toleranced(size: float, sizes: Sizes, units: Units) -> str:
    """Write a stock size with its tolerance."""
    below, above = sizes.deviations(size)
    return units.length(size) + (f" ±{units.length(above)}" if below else f" +{units.length(above)}/0" * bool(above))


def _end(pack: Pack, index: int, side: int, units: Units) -> str:
    """Describe one end of a leaf, for the table of leaves."""
    leaf = pack.leaves[index]
    arm, tip = leaf.arms[side], (2 * side - 1) * leaf.arms[side].length
    words, run = END_NAMES[arm.end], units.length(arm.run, 1)
    if eye := pack.eye(side, index):
        words += f" Ø{units.length(eye.bore)}" + (" min" if arm.end == "wrap" else " H9")
    elif arm.end in ("tapered", "trimmed"):
        left = leaf.thickness_at(tip) if arm.end == "tapered" else leaf.width_at(tip)
        words += f" to {units.length(float(left), 1)} over {run}"
    elif arm.run:
        words += f", {run} past bearing"
    if leaf.end_thickness and arm.end != "tail":
        words += f";\nparabola {units.length(leaf.parabola(arm), 1)} long, to {units.length(leaf.end_thickness)}"
    return words


def _role(leaf: Leaf) -> str:
    """The words after a leaf's number that mark a helper or a stage."""
    return ", helper" if leaf.helper else f", stage {leaf.stage + 1}" * bool(leaf.stage)


def _leaf_table(pack: Pack, stock: Stock, units: Units) -> Table:
    """The table of every leaf as it is made."""
    header = "Item", "Width", "Thickness", "Front\narm", "Rear\narm", "Arms,\n±", "Bar\nlength", "Free\nradius"
    rows = []
    for index, leaf in enumerate(pack.leaves):
        flat, radius = FlatLeaf(pack, index), units.fixed(leaf.free_radius, 0) if leaf.free_radius else "Flat"
        section = _toleranced(leaf.width, stock.widths, units), _toleranced(leaf.thickness, stock.thicknesses, units)
        arms = *(units.fixed(arm.length, 1) for arm in leaf.arms), units.fixed(arm_tolerance(leaf))
        curve = units.fixed(np.ptp(flat.on_bar(flat.developed_ends)), 1), radius, units.fixed(leaf.free_camber, 1)
        rows.append(
            (f"{index + 1}{_role(leaf)}", *section, *arms, *curve, *(_end(pack, index, side, units) for side in (0, 1)))
        )
    title = f"Leaves as made, {units.name}. Edges: {edge_name(pack.main).lower()}"
    return Table(title, (*header, "Free\ncamber", "Front end", "Rear end"), rows)


def _side_view(design: LeafDesign, model: Model, pose: PackPose) -> View:
    """The free assembly from the side, with its arch and its main lengths."""
    pack, line, centres = pose.pack, pose.shape.centre_lines[0], eye_centres(pose)
    view = assembly_view(bounding_prisms(design, 0.0), model)
    ends = np.interp(pack.main.bearing_stations, line.stations, line.points)
    datum = design.mechanics.mounting.ends
    draw_camber(view, pack.main, ends.tolist(), datum, is_gauged=True)
    bottom, top = extent(pose.outlines, 0.0)
    view.centre_line((0, bottom), (0, top))
    for centre in centres.values():
        view.centre_mark(xy(centre), pack.eye_bore)
    front, half = xy(centres["front"]), pack.clamp_length / 2
    view.horizontal(front, (0, bottom), name="front", decimals=1, reference=True)
    if len(datum) == 2:
        view.horizontal(
            front, xy(datum[1]), name="eye centres" if "rear" in centres else "bearing", decimals=1, reference=True
        )
    if pack.u_bolt_spacing:
        offset = assembly_of(design.mechanics).clamp.offset
        view.horizontal((-offset, bottom), (offset, bottom), name="U-bolts", suffix=" U-bolts")
    else:
        view.horizontal((-half, bottom), (half, bottom), name="clamp", suffix=" clamped")
    return view


def _clamp_section(design: LeafDesign, model: Model, pose: PackPose) -> View:
    """The leaves cut across at the front U-bolt."""
    held = {"clamp-plate", "u-bolt-front", "u-bolt-nut-front-1", "u-bolt-nut-front-2"}
    view = assembly_view(
        bounding_prisms(design, 0.0), model, plane="zy", balloons=False, only=held, title="Section at U-bolt", size=130
    )
    clamp, half = assembly_of(design.mechanics).clamp, pose.pack.main.width / 2
    at = complex(-clamp.offset)
    if clamp.spacer:
        block, top = clamp.spacer
        view.outline(Contour.rectangle(-half, top + block.prisms[0].start, half, top), hatch=135)
    for index, outline in enumerate(pose.outlines):
        low, high = extent([outline], 0.0, at)
        if low < high:
            view.outline(section_contour(outline.leaf, low, high), hatch=(45, 135)[index % 2])
    low, high = extent(pose.outlines, 0.0, at)
    view.vertical((half, low), (half, high), "right", name="pack", decimals=1, reference=True)
    view.horizontal((-half, high), (half, high), "above", name="width", reference=True)
    return view


def _mounting_table(pose: PackPose, units: Units) -> Table:
    """The table of where the chassis meets the spring, from the front eye's centre."""
    pack, centres = pose.pack, eye_centres(pose)
    places = {"Centre bolt, on the main leaf's mid-line": 0j}
    if "rear" in centres:
        places["Rear eye"] = centres["rear"]
    if pack.shackle:
        places["Shackle's chassis pin"] = pack.shackle.hanger
    for cam, bearing in zip(pack.cams, pose.shape.bearings, strict=True):
        name = "Slipper" if cam is pack.slipper else f"{'Front' if cam.side == FRONT else 'Rear'} helper pad"
        places[f"{name}, {'level face at the tip' if cam.flat_run else 'nearest the leaf'}"] = bearing
        places[f"{name}, centre of R{units.length(cam.radius, 1)}"] = cam.centre
    rows = [
        (name, *(units.fixed(value, 1) for value in xy(place - centres["front"]))) for name, place in places.items()
    ]
    return Table(f"Mounting, from the front eye, {units.name}", ("Point", "Rearwards", "Upwards"), rows)


def _notes(design: LeafDesign, units: Units) -> list[str]:
    """The notes of the assembly sheet."""
    pack = design.mechanics.pack
    notes = [
        "Front end on the left. Arms (bolt to tip or eye's centre), radii and cambers are on the mid-line.",
        "Arch is from the line through the ends to the main leaf's upper face at the bolt. The camber is in brackets.",
        FITTING_NOTE,
        *bench_notes(design),
    ]
    if pack.main.seat_length:
        notes.append(f"Every leaf is flat over {units.quantity(pack.main.seat_length, 'mm')}, centred on the bolt.")
    if len(pack.leaves) > 1:
        notes.append("Grease between the leaves. Nothing but the clamp shall stop them sliding.")
    if any(leaf.end_thickness for leaf in pack.leaves):
        notes.append("A parabolic leaf thins equally on both faces, as the root of the distance from where it bears.")
    if any(is_drawn_up(design, index) for index in range(len(pack.leaves))):
        notes.append("The leaves are made to different curves. Press them together before tightening the centre bolt.")
    if staged := [str(index + 1) for index, leaf in enumerate(pack.leaves) if leaf.stage]:
        notes.append(f"Leaves that stand clear when free and engage under load: {', '.join(staged)}.")
    if pack.stop:
        gap, rate = units.quantity(pack.stop.gap, "mm"), units.quantity(pack.stop.rate, "N/mm")
        notes.append(f"The U-bolts meet a rubber stop of {rate} after {gap} of travel. The bench test is without it.")
    return steel_notes(design, notes)


def pack_sheet(design: LeafDesign, model: Model) -> Sheet:
    """The assembly sheet of a leaf spring."""
    units, pose = units_of(design), assembly_of(design.mechanics).pose(0.0)
    pack, stock, side = pose.pack, resolve_stock(design.spec.stock), _side_view(design, model, pose)
    main = assembly_of(design.mechanics).fine_pose(0.0).outlines[0]
    section = section_view(main, pack.hole_diameter, stock, "Main leaf at centre bolt")
    sheet = assembly_sheet(
        design,
        model,
        views=[side, _clamp_section(design, model, pose), section, *eye_details(side, main, main.contour(), units)],
        tables=[_leaf_table(pack, stock, units), bench_table(design, units), _mounting_table(pose, units)],
        diagram=bench_diagram(design),
        notes=_notes(design, units),
        finest=min(_FINEST_SHARE * pack.main.length, *(leaf.thickness for leaf in pack.leaves)),
    )
    return replace(sheet, material=f"Leaves: {design.steel.name}")
