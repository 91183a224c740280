"""The views of one leaf: from the side as it is made, laid flat, and its eyes and tapers enlarged."""

import cmath
from collections.abc import Sequence
from math import asin, degrees, tan

import numpy as np

from springcad.calc.leaf.shape.leaf import FRONT, REAR, SIDE_NAMES, SIGNS, Leaf
from springcad.calc.leaf.shape.pack import Pack
from springcad.calc.leaf.tolerances.corners import HOLE_TOLERANCE, arm_tolerance, form_tolerance
from springcad.calc.numerics import xy
from springcad.calc.outline import Contour, Outline
from springcad.calc.stock import Stock
from springcad.exports.drawing.annotations import Wording
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View
from springcad.geometry.leaf.outline import FlatLeaf, LeafOutline, PlacedEye

_DETAIL_SIZE = 100.0
"""The size of an eye's enlarged view, in mm of paper."""


def _height(view: View, start: complex, ends: Sequence[complex], side: int, wording: Wording) -> None:
    """Dimension the height from ``start`` to the line through two ends, or to the level of one.

    The dimension stands on that ``side`` of the bolt.
    """
    along = (ends[1] - ends[0]) / abs(ends[1] - ends[0]) if len(ends) == 2 else 1
    height = ((ends[0] - start) / along).imag
    if abs(height) > 0.05:
        foot = start + 1j * along * height
        view.line(xy([ends[0], ends[1] if len(ends) == 2 else foot]), "thin")
        first, second = (start, foot) if side * height < 0 else (foot, start)
        view.aligned(xy(first), xy(second), **wording)


def draw_camber(view: View, leaf: Leaf, ends: Sequence[complex], datum: Sequence[complex], *, is_gauged: bool) -> None:
    """The camber of a centre line through the origin and, from a ``datum``, the arch, which a shop can measure.

    ``ends`` are the centre line's two bearing points. Only the bolted pack's arch ``is_gauged``: each leaf is fitted.
    """
    _height(
        view,
        0j,
        ends[:1] if leaf.rear.end == "tail" else ends,
        -1,
        {"name": "camber", "decimals": 1, "reference": True},
    )
    limits: Wording = {"tolerance": form_tolerance(leaf), "suffix": " free arch"} if is_gauged else {"reference": True}
    if datum:
        _height(view, 0.5j * leaf.thickness, datum, 1, {"name": "opening", "decimals": 1, **limits})


def _draw_radius(view: View, outline: LeafOutline) -> None:
    """Dimension the free radius, on the mid-line of the front arm, which every layout has."""
    leaf = outline.leaf
    if leaf.free_radius is None:
        return
    centre = complex(-leaf.seat_length / 2, leaf.free_radius)
    root = leaf.seat_length / 2
    points = leaf.free_centre_line(-root - (leaf.front.length - root) * np.array([0.7, 0.35]))[0]
    start, end = np.angle(points - centre, deg=True)[:: int(np.sign(leaf.curvature))]
    view.arc(xy(centre), abs(leaf.free_radius), start, end, "centre")
    view.radius(xy(centre), abs(leaf.free_radius), start, end, reference=True, decimals=0, name="free radius")


def side_view(outline: LeafOutline, contour: Contour, hole_diameter: float) -> View:
    """The loose leaf, with the points of its mid-line that the pack bears on."""
    leaf, view = outline.leaf, View()
    half = leaf.thickness / 2
    view.outline(contour)
    view.centre_line((0, -2 * half), (0, 2 * half))
    for x in (-hole_diameter / 2, hole_diameter / 2):
        view.line(xy(x + 1j * (np.array([-half, half]) + outline.at(x).point.imag)), "hidden")
    ends = leaf.free_centre_line(leaf.bearing_stations)[0].tolist()
    eyes = [eye.centre for eye, arm in zip(outline.eyes, leaf.arms, strict=True) if eye and arm.end != "wrap"]
    draw_camber(view, leaf, ends, eyes if len(eyes) == 2 - (leaf.rear.end == "tail") else [], is_gauged=False)
    _draw_radius(view, outline)
    for side, eye in enumerate(outline.eyes):
        if eye:
            view.centre_mark(xy(eye.centre), 2 * eye.radius)
        point = eye.centre if eye else ends[side]
        view.horizontal((0, -half), xy(point), name=SIDE_NAMES[side], decimals=1, reference=True)
    if len(eyes) == 2:
        view.horizontal(xy(eyes[0]), xy(eyes[1]), "above", name="eye centres", decimals=1, reference=True)
    if leaf.seat_length and (leaf.curvature or leaf.end_thickness):
        rear = leaf.rear.length if leaf.rear.end == "tail" else leaf.seat_length / 2
        view.horizontal((-leaf.seat_length / 2, -half), (rear, -half), near=True, suffix=" flat", name="seat")
    return view


def section_contour(leaf: Leaf, low: float, high: float, inner: float | None = None) -> Contour:
    """The cross-section of a leaf between two heights: all of it, or from ``inner`` out to the nearer edge."""
    flat, ratio = leaf.width / 2 - leaf.edge.depth(leaf.thickness), leaf.edge.radius_ratio
    bulge, side = tan(asin(0.5 / ratio) / 2) if ratio else 0.0, -1 if inner and inner < 0 else 1
    start = -flat if inner is None else inner
    corners = [(start, low), (side * flat, low), (side * flat, high), (start, high)]
    return Contour(np.array(corners), side * np.array([0, bulge, 0, bulge * (inner is None)]))


def section_view(outline: LeafOutline, hole_diameter: float, stock: Stock, title: str) -> View:
    """The section across the leaf at the centre bolt."""
    leaf, view = outline.leaf, View(title, size=80)
    width, half, depth = leaf.width / 2, leaf.thickness / 2, leaf.edge.depth(leaf.thickness)
    edges = np.array([-hole_diameter, hole_diameter]) / 2
    for edge in edges:
        view.outline(section_contour(leaf, -half, half, edge), hatch=45)
    if ratio := leaf.edge.radius_ratio:
        radius, turn = ratio * leaf.thickness, degrees(asin(0.5 / ratio))
        view.radius((radius - width, 0), radius, 180 - turn, 180 + turn, reference=True, decimals=1, name="edge radius")
    view.centre_line((0, -half), (0, half))
    for height in (-half, half):
        view.line(xy(edges + 1j * height))
    view.horizontal((edges[0], half), (edges[1], half), "above", prefix="Ø", tolerance=(HOLE_TOLERANCE, 0), name="hole")
    crest = 0.0 if depth else -half
    view.horizontal((-width, crest), (width, crest), tolerance=stock.widths.deviations(leaf.width), name="width")
    tolerance = stock.thicknesses.deviations(leaf.thickness)
    view.vertical((width - depth, -half), (width - depth, half), "right", tolerance=tolerance, name="thickness")
    return view


def developed_view(pack: Pack, index: int) -> View:
    """The leaf laid flat after its tapers are rolled, seen from above."""
    leaf, flat, view = pack.leaves[index], FlatLeaf(pack, index), View("Developed")
    ends, half = flat.developed_ends, leaf.width / 2
    view.outline(Outline(flat.developed_contour, flat.outline.holes))
    view.centre_line((ends[FRONT], 0), (ends[REAR], 0))
    view.centre_line((0, -half), (0, half))
    corners = [(end, -float(leaf.width_at(end)) / 2) for end in ends]
    view.horizontal(corners[FRONT], (0, -half), name="to hole", decimals=1, tolerance=arm_tolerance(leaf))
    view.horizontal((0, -half), corners[REAR], name="from hole", decimals=1, tolerance=arm_tolerance(leaf))
    view.horizontal(corners[FRONT], corners[REAR], name="developed length", decimals=1, reference=True)
    for side, arm in enumerate(leaf.arms):
        tip, eye = (corners[side][0], -corners[side][1]), pack.eye(side, index)
        if not eye and not (arm.run and arm.end in ("trimmed", "tapered", "slipper")):
            continue
        start = SIGNS[side] * (arm.length - (eye.setback if eye else arm.run))
        if arm.end == "trimmed":
            view.vertical(corners[side], tip, "right" if side == REAR else "left", name=f"{SIDE_NAMES[side]} tip width")
        else:
            view.line([(start, -half), (start, half)], "thin")
        what = {"trimmed": " trim", "tapered": " taper", "slipper": " past bearing"}.get(arm.end, " rolled")
        view.horizontal(tip, (start, half), "above", suffix=what, decimals=1, name=f"{SIDE_NAMES[side]} run")
    return view


def _eye_detail(
    front: View, contour: Contour, eye: PlacedEye, letter: str, count: int, units: Units, is_wrap: bool
) -> View:
    """An eye or a wrap enlarged, and its circle on the front view. ``count`` eyes are alike."""
    reach = max(1.5 * eye.radius, eye.made.setback + eye.thickness)
    middle = eye.centre - 0.2 * eye.radius * eye.outwards
    front.detail_mark(xy(middle), reach, letter)
    view = View(letter, size=_DETAIL_SIZE, crop=(xy(middle), reach))
    view.outline(contour)
    view.centre_mark(xy(eye.centre), 2 * eye.radius)
    limits: Wording = {"suffix": " min, loose on the eye"} if is_wrap else {"fit": "H9"}
    wording: Wording = {"prefix": f"{count}× " if count > 1 else "", "name": f"bore {letter}", **limits}
    view.diameter(xy(eye.centre), eye.bore, **wording)
    outwards = degrees(cmath.phase(eye.outwards))
    view.radius(xy(eye.centre), eye.radius, outwards - 60, outwards + 60, reference=True, name=f"eye radius {letter}")
    *neck, (_, wrap) = eye.bends
    inner, outer = eye.faces([1] * len(eye.bends))
    view.leader(xy((inner[-1] + outer[-1]) / 2), f"Roll through {degrees(abs(wrap)):.0f}°;\nleave the tip free")
    for length, angle in neck:
        radius = length / -angle - eye.thickness / 2
        view.leader(xy(eye.faces([2, 1])[1][0]), f"Neck R{units.length(radius, 0)} inside")
    return view


def eye_details(front: View, outline: LeafOutline, contour: Contour, units: Units) -> list[View]:
    """An enlarged view of each kind of eye that the leaf has."""
    eyes = [(eye, arm.end == "wrap") for eye, arm in zip(outline.eyes, outline.leaf.arms, strict=True) if eye]
    count = 2 if len(eyes) == 2 and eyes[0][0].made == eyes[1][0].made else 1
    details = zip(eyes[: 3 - count], "AB", strict=False)
    return [_eye_detail(front, contour, eye, letter, count, units, is_wrap) for (eye, is_wrap), letter in details]


def taper_detail(front: View, outline: LeafOutline, contour: Contour, side: int, letter: str) -> View:
    """A tapered tip enlarged, to show which face is rolled."""
    leaf = outline.leaf
    tip = np.array([SIGNS[side] * leaf.arms[side].length])
    upper, lower = (complex(face[0]) for face in leaf.faces_along(tip))
    reach = 2.5 * leaf.thickness
    middle = xy(outline.at(tip[0] - SIGNS[side] * 0.5 * reach).point)
    front.detail_mark(middle, reach, letter)
    view = View(letter, size=0.6 * _DETAIL_SIZE, crop=(middle, reach))
    view.outline(contour)
    start, end = (upper, lower)[:: SIGNS[side]]
    view.aligned(xy(start), xy(end), name="tip thickness")
    on_face = np.interp(tip[0] - SIGNS[side] * 0.6 * reach, outline.sampling.stations, outline.faces[1])
    view.leader(xy(on_face), "Taper on this face")
    return view
