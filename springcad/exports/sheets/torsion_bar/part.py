"""The sheet of a bar or of a tube."""

from springcad.calc.numerics import round_up
from springcad.calc.torsion_bar.results.presetting import Presetting
from springcad.calc.torsion_bar.results.records import BarDesign, BarPerformance
from springcad.calc.torsion_bar.shape.profiles.flats import Flats
from springcad.calc.torsion_bar.shape.shaft import Shaft, Spring
from springcad.calc.torsion_bar.tolerances import ground_tolerance
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.units import Units
from springcad.exports.drawing.view import View
from springcad.exports.sheets.common import part_sheet, spring_notes, units_of
from springcad.exports.sheets.data_tables import data_notes, data_tables
from springcad.exports.sheets.torsion_bar.ends import detail_circle, draw_side, end_detail, end_face, tooth_detail
from springcad.exports.sheets.torsion_bar.views import body_break, torque_diagram
from springcad.geometry.fittings import DataTable, ring
from springcad.geometry.model import Model
from springcad.geometry.torsion_bar.hands import ShaftPart

_SENSES = {"left": ("L", "anticlockwise"), "right": ("R", "clockwise")}


def _front(shaft: Shaft) -> View:
    """The whole shaft from the side, with its lengths and its straightness."""
    view, (end_a, end_b) = View(breaks=body_break(shaft, 3.5)), shaft.heads
    draw_side(view, shaft)
    length, radius = shaft.overall_length, shaft.section.diameter / 2
    start, end = end_a.reach, length - end_b.reach
    view.horizontal((start, -radius), (end, -radius), reference=True, decimals=1, name="body_length")
    ends = (0, end_a.chamfer - end_a.tip_diameter / 2), (length, end_b.chamfer - end_b.tip_diameter / 2)
    view.horizontal(*ends, decimals=1, tolerance=shaft.length_tolerance, name="overall_length")
    inset = min(1.8 * shaft.section.diameter, shaft.body_length / 2)
    view.section_line((start + inset, -1.2 * radius), (start + inset, 1.2 * radius), "C")
    for head, letter in zip(shaft.heads, "AB", strict=True):
        view.detail_mark(*detail_circle(shaft, head), letter)
    straightness = max(0.2, round(length / 1000, 1))
    view.tolerance_frame([(end - inset, radius), (end - inset, -radius)], "straightness", straightness)
    return view


def _body_section(shaft: Shaft, tolerance: float) -> View:
    """The section across the body, with its diameters."""
    view, section = View("C-C", size=32), shaft.section
    view.outline(ring(section.diameter, section.bore), hatch=45)
    view.centre_mark((0, 0), section.diameter)
    view.diameter((0, 0), section.diameter, tolerance=tolerance, decimals=3, name="diameter")
    view.diameter((0, 0), section.bore, tolerance=tolerance, decimals=3, name="bore")
    return view


def _head_views(part: ShaftPart, action: str) -> list[View]:
    """End B's face and teeth, and end A's too where they tell something more."""
    end_a, end_b = part.shaft.heads
    views = [end_face(end_b, "B", {hand: f"{_SENSES[hand][0]}: {action}" for hand in part.hands})]
    if isinstance(end_a.profile, Flats):
        views += [end_face(end_a, "A", {})] if end_a.profile != end_b.profile else []
    elif end_a.profile.form != end_b.profile.form:
        views.append(tooth_detail(end_a.profile, "A"))
    return views if isinstance(end_b.profile, Flats) else [*views, tooth_detail(end_b.profile, "B")]


def _head_data(shaft: Shaft) -> list[DataTable]:
    """The data of the heads' teeth: once if both are alike."""
    first, second = (head.profile.rows() for head in shaft.heads)
    return [("Both ends", first)] if first == second else [("End A", first), ("End B", second)]


def _presetting_table(setting: Presetting, hand: str, torque: tuple[str, float], units: Units) -> Table:
    """The table of the presetting twist, its torque and the set that it leaves.

    Strain hardening raises the torque above the ideally plastic one and lowers the set, so both are bounds.
    """
    rows = [
        (f"Mark {_SENSES[hand][0]}", _SENSES[hand][1]),
        ("Twist", units.quantity(setting.twist, "deg", 3)),
        (torque[0], units.quantity(torque[1], "N·mm")),
        ("Permanent set, up to about", units.quantity(setting.permanent_set, "deg", 2)),
    ]
    return Table("Presetting, seen on end B", (), rows)


def _notes(design: BarDesign, part: ShaftPart) -> list[str]:
    """The notes of a shaft's sheet."""
    shaft, mark = part.shaft, _SENSES[part.hands[0]][0]
    has_teeth = not all(isinstance(head.profile, Flats) for head in shaft.heads)
    peened = "body, transitions and tooth roots" if has_teeth else "body and transitions"
    defaults = {"peening": f"Shot peen {peened} to full coverage, before any presetting."}
    extra = [
        "Grind body and transitions to Ra 0.8 µm, with no step where they meet. No scratches, stamps or welds.",
        f"The {'grooves' if has_teeth else 'flats'} run out in the transitions. The two ends need not line up.",
        *data_notes(_head_data(shaft)),
    ]
    if shaft.section.bore:
        extra.append("Hone the bore and protect it from corrosion.")
    if design.steel.preset:
        defaults["presetting"] = "Hold end A. Twist end B as tabled, and repeat until it takes no further set."
        defaults["marking"] = f"Stamp {mark}, its arrow and the drawing number on end face B only."
        side = f", for the vehicle's {part.side} side only" if part.side else ""
        extra.append(f"Hand {mark}{side}. Never load a preset {shaft.name} against its arrow.")
    return spring_notes(design, extra=extra, **defaults)


def shaft_sheet(design: BarDesign, model: Model, part: ShaftPart) -> Sheet:
    """The part drawing of a bar or a tube, in one hand if it is preset."""
    shaft, units, performance = part.shaft, units_of(design), design.performance
    assert isinstance(performance, BarPerformance)
    setting = performance.presetting if shaft.name == "bar" else performance.tube_presetting
    tolerance = ground_tolerance(design.spec, design.dimensions.diameter)
    alone = Spring(shaft, None, design.steel)
    spread = max(abs(alone.stiffness / stiffness - 1) for stiffness in alone.stiffness_range(tolerance))
    tables = data_tables("Heads", _head_data(shaft), units)
    if setting:
        is_given = shaft.name == "bar" and design.spec.given("presetting.torque")
        torque = ("Torque", setting.torque) if is_given else ("Torque reached, min", design.mechanics.max_torque)
        tables.append(_presetting_table(setting, part.hands[0], torque, units))
    return part_sheet(
        design,
        model,
        next(made for made in model.parts if made.name == part.name),
        views=[
            _front(shaft),
            *(end_detail(shaft, head, tolerance) for head in shaft.heads),
            _body_section(shaft, tolerance),
            *_head_views(part, f"preset {units.quantity(setting.twist, 'deg', 3)}" if setting else "load"),
        ],
        tables=tables,
        diagram=torque_diagram(design, shaft, max(design.spec.limits.rate_tolerance, round_up(spread, 0.01))),
        notes=_notes(design, part),
    )
