"""The views of a shaft's ends: from the side, on the end face, and one groove."""

from math import cos, degrees, hypot, pi, radians, sin
from typing import Literal

import numpy as np

from springcad.calc.numerics import xy
from springcad.calc.outline import Contour, Outline
from springcad.calc.torsion_bar.shape.head import Head
from springcad.calc.torsion_bar.shape.profiles.base import HeadProfile
from springcad.calc.torsion_bar.shape.profiles.flats import Flats
from springcad.calc.torsion_bar.shape.profiles.serrations import Serration
from springcad.calc.torsion_bar.shape.shaft import Shaft
from springcad.exports.drawing.view import View, ViewCircle
from springcad.exports.sheets.torsion_bar.views import arc_angle, side_contour

_RUN_OUT_POINTS = 16
"""The points along the edge where a flat runs out: enough for a smooth curve."""


def _along(shaft: Shaft, head: Head, distance: float) -> float:
    """The x of a point that far from the head's end face."""
    return distance if head is shaft.end_a else shaft.overall_length - distance


def _draw_flats(view: View, shaft: Shaft, head: Head) -> None:
    """The edges of the flats that face the reader, with a corner uppermost."""
    flat, tip, count = head.profile.root_diameter / 2, head.tip_diameter / 2, head.profile.teeth
    widths = np.linspace(head.profile.groove.side[0].imag, 0, _RUN_OUT_POINTS)
    distances = [0.0, head.chamfer, *(head.to_waist - head.distance_to(np.hypot(flat, widths)))]
    widths = np.array([((tip - head.chamfer) ** 2 - flat**2) ** 0.5, widths[0], *widths])
    along = [_along(shaft, head, float(distance)) for distance in distances]
    for normal in pi / 2 - pi / count * np.arange(1, count, 2):
        for sign in (1, -1):
            view.line(np.column_stack([along, flat * sin(normal) + sign * widths * cos(normal)]))


def draw_side(view: View, shaft: Shaft) -> None:
    """Draw a shaft from outside, with the roots of the teeth as thin lines (ISO 6413) and the bore hidden."""
    length, bore = shaft.overall_length, shaft.section.bore / 2
    view.outline(side_contour(shaft))
    view.centre_line((0, 0), (length, 0))
    for head in shaft.heads:
        edges = [(head.reach, head.body.diameter / 2)] if head.is_necked else []
        if isinstance(head.profile, Flats):
            _draw_flats(view, shaft, head)
        else:
            edges += [(head.chamfer, head.tip_diameter / 2), (head.length, head.tip_diameter / 2)]
            end, run_out = (_along(shaft, head, x) for x in (0, head.to_waist - head.grooves_start))
            for root in (head.profile.root_diameter / 2, -head.profile.root_diameter / 2):
                view.line([(end, root), (run_out, root)], "thin")
        for distance, radius in edges:
            view.line([(_along(shaft, head, distance), y) for y in (-radius, radius)])
    for wall in (bore, -bore) if bore else ():
        view.line([(0, wall), (length, wall)], "hidden")


def detail_circle(shaft: Shaft, head: Head) -> ViewCircle:
    """The circle round a head and its transition."""
    across = max(head.tip_diameter, head.body.diameter)
    return ViewCircle((_along(shaft, head, head.reach / 2), 0.0), 0.55 * hypot(head.reach, across))


def end_detail(shaft: Shaft, head: Head, tolerance: float) -> View:
    """A head enlarged, as it is turned before the teeth are cut. ``tolerance`` is that of a ground diameter."""
    is_first = head is shaft.end_a
    size = min(max(130.0, *(2.02 * detail_circle(shaft, each).radius for each in shaft.heads)), 190.0)
    view, name = (
        View("A" if is_first else "B", size=size, crop=detail_circle(shaft, head)),
        "small" if is_first else "large",
    )
    draw_side(view, shaft)
    distances = (0, head.chamfer, head.length, head.to_waist, head.reach)
    end, chamfer, shoulder, waist, body = (_along(shaft, head, x) for x in distances)
    tip, neck, lip = head.tip_diameter / 2, head.waist.diameter / 2, head.tip_diameter / 2 - head.chamfer
    side: Literal["left", "right"] = "left" if is_first else "right"
    fit = head.profile.tip_fit
    view.vertical((chamfer, -tip), (chamfer, tip), side, prefix="Ø", fit=fit, decimals=3, name=f"{name}_tip_diameter")
    view.horizontal((end, lip), (chamfer, tip), "above", suffix=" × 45°", name=f"{name}_chamfer")
    view.horizontal((end, -lip), (shoulder, -tip), name=f"{name}_head_length")
    view.horizontal((end, -lip), (body, -head.body.diameter / 2), decimals=1, reference=True, name=f"{name}_reach")
    if head.is_necked:
        view.vertical((waist, -neck), (waist, neck), side, prefix="Ø", tolerance=tolerance, name=f"{name}_neck")
    sweep = degrees(arc_angle(head, head.to_waist - head.length))
    arc = (270 - 0.6 * sweep, 270 - 0.2 * sweep) if is_first else (270 + 0.2 * sweep, 270 + 0.6 * sweep)
    view.radius((waist, neck + head.transition_radius), head.transition_radius, *arc, name=f"{name}_transition")
    return view


def _draw_sense(view: View, radius: float, hand: str, text: str) -> None:
    """A curved arrow above the view for the left hand, below it for the right."""
    start, end = (60.0, 120.0) if hand == "left" else (240.0, 300.0)
    view.arc((0, 0), radius, start, end)
    angle, sense = (radians(end), 1j) if hand == "left" else (radians(start), -1j)
    tip = radius * complex(cos(angle), sin(angle))
    barbs = [tip - 0.15 * tip * sense * np.exp(1j * spread) for spread in (0.3, -0.3)]
    view.line(xy([barbs[0], tip, barbs[1]]))
    view.leader((0, radius if hand == "left" else -radius), text)


def end_face(head: Head, letter: str, arrows: dict[str, str]) -> View:
    """The view on a head's end face. ``arrows`` has the words for each hand that the end is turned in."""
    view, profile = View(f"End face {letter}", size=60), head.profile
    contour = profile.contour().moved(turn=pi / 2 - pi / profile.teeth if isinstance(profile, Flats) else 0.0)
    view.outline(Outline(contour, (Contour.circle((0, 0), head.body.bore),) if head.body.bore else ()))
    view.centre_mark((0, 0), head.tip_diameter)
    if isinstance(profile, Flats):
        view.aligned(contour.vertices[1 - profile.teeth], contour.vertices[0], fit="h11", name=f"flats_{letter}")
    for hand, text in arrows.items():
        _draw_sense(view, 0.68 * head.tip_diameter, hand, text)
    return view


def tooth_detail(profile: HeadProfile, letter: str) -> View:
    """A groove, turned to open upward. Its sizes are in the table."""
    root, top = profile.root_diameter / 2, profile.groove.side[-1]
    view = View(f"Teeth, end {letter}", size=80, crop=((0, root + profile.depth / 3), 1.1 * profile.pitch))
    view.outline(profile.contour().moved(turn=pi / 2))
    if isinstance(profile, Serration):
        view.angle((0, profile.apex), (top.imag, top.real), (-top.imag, top.real), tolerance=1, name="groove_angle")
    return view
