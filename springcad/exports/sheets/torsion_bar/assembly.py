"""The assembly's sheet: one station in section and from the side, and a vehicle's stations in plan."""

from itertools import product
from math import cos, degrees, sin

import numpy as np

from springcad.calc.outline import Contour
from springcad.calc.torsion_bar.mechanics import WheelLoading
from springcad.calc.torsion_bar.results.records import BarDesign
from springcad.calc.torsion_bar.shape.shaft import hub_diameter
from springcad.exports.drawing.sheet import Sheet
from springcad.exports.drawing.tables import Table
from springcad.exports.drawing.view import View
from springcad.exports.sheets.assembly import assembly_sheet, assembly_view
from springcad.exports.sheets.common import item_number, load_diagram, units_of
from springcad.exports.sheets.torsion_bar.views import body_break, side_contour, wall_contours
from springcad.geometry.model import Model
from springcad.geometry.torsion_bar.envelope import bounding_prisms
from springcad.geometry.torsion_bar.stations import Station, fittings, start_of, stations


def _first_station(design: BarDesign, model: Model) -> dict[str, int]:
    """The item number of each instance of the first station, by its name."""
    suffix = stations(design, 0.0)[0].suffix
    return {one.name: item_number(model, one.part) for one in model.instances if one.name.endswith(suffix)}


def _axial_section(design: BarDesign, model: Model) -> View:
    """The section along the shafts and what holds their heads. A solid bar is not sectioned."""
    spring, items, suffix = design.mechanics.spring, _first_station(design, model), stations(design, 0.0)[0].suffix
    outer, length, half = spring.shafts[-1], spring.bar.overall_length, hub_diameter(spring) / 2
    view = View("Along the bar", size=200, breaks=body_break(outer, 1.5, start_of(spring, outer)))
    for shaft, hatch in zip(spring.shafts, (135, 45), strict=False):
        start, radius = start_of(spring, shaft), (shaft.section.diameter + shaft.section.bore) / 4
        for contour in wall_contours(shaft) if shaft.section.bore else (side_contour(shaft),):
            view.outline(contour.moved((start, 0)), hatch=hatch if shaft.section.bore else None)
        ends = (start + shaft.end_a.reach, start + shaft.end_a.reach + shaft.body_length)
        view.balloon([(x, y) for x in ends for y in (radius, -radius)], items[shaft.name + suffix])
    for item in fittings(design, 0.0):
        if item.name not in items or item.fitting.name == "wheel":
            continue
        for prism in item.fitting.prisms:
            for bore in (np.hypot(*hole.vertices.T).max() for hole in prism.outline.holes):
                for low, high in ((bore, half), (-half, -bore)):
                    hatch = 45 if item.fitting.name in ("arm", "hub") or not spring.tube else 135
                    view.outline(Contour.rectangle(prism.start, low, prism.end, high), hatch=hatch)
        middle = (item.fitting.prisms[0].start + item.fitting.prisms[0].end) / 2
        view.balloon([(middle, 0.9 * half), (middle, -0.9 * half)], items[item.name])
    view.centre_line((0, 0), (length, 0))
    view.horizontal((0, -half), (length, -half), decimals=1, reference=True, name="overall_length")
    return view


def _arm_view(design: BarDesign, model: Model, loading: WheelLoading) -> View:
    """The free arm, and where its axle goes."""
    items, arm = _first_station(design, model), loading.arm
    view = assembly_view(
        bounding_prisms(design, 0.0), model, only=items, balloons=False, title="Arm, from outboard", size=130
    )
    outward = -1 if design.spec.geometry.hand == "right" else 1

    def axle(angle: float) -> tuple[float, float]:
        """Where the axle lies when the arm is that far below level, in radians."""
        return outward * arm * cos(angle), -arm * sin(angle)

    free, level = loading.arm_angles(0.0)[0], axle(0.0)
    view.centre_line((0, 0), axle(free))
    view.line([(0, 0), level], "thin")
    view.aligned(*((axle(free), (0, 0)) if outward > 0 else ((0, 0), axle(free))), name="arm_length")
    view.angle(
        (0, 0), *((axle(free), level) if outward * free > 0 else (level, axle(free))), decimals=1, name="free_arm_angle"
    )
    for name, angle in (("Static", loading.arm_angle), ("Full bump", loading.free_angle - loading.max_twist)):
        view.line([(0, 0), axle(angle)], "phantom")
        view.leader(axle(angle), name)
    wheel = next(item for item in fittings(design, 0.0) if item.fitting.name == "wheel")
    tyre = wheel.fitting.prisms[0].outline.moved(axle(free))
    view.outline(tyre.holes[0])
    view.balloon(tyre.outer.divided(np.array([4, 4])), items[wheel.name])
    return view


def _plan(design: BarDesign, model: Model) -> View:
    """A vehicle's stations, seen from below."""
    view = assembly_view(
        bounding_prisms(design, 0.0), model, plane="xz", balloons=False, title="From below, front to the left"
    )
    bar, places = design.mechanics.spring.bar, stations(design, 0.0)
    left, right = places[: len(places) // 2], places[len(places) // 2 :]

    def arm_face(station: Station) -> tuple[float, float]:
        """Where the inner face of a station's arm lies in the plan."""
        return station.x, station.level(bar.overall_length - bar.end_b.length)

    view.vertical(arm_face(left[0]), arm_face(right[0]), "left", decimals=1, name="hull_width")
    view.horizontal(arm_face(left[0]), arm_face(left[-1]), "above", decimals=1, name="first_to_last")
    view.horizontal((left[0].x, left[0].z), arm_face(right[0]), "below", decimals=1, name="stagger")
    items = {one.name: item_number(model, one.part) for one in model.instances}
    shafts = design.mechanics.spring.shafts
    for shaft, station in product(shafts, (left[-1], right[-1])) if design.steel.preset else ():
        along = bar.overall_length / 2 if shaft is shafts[-1] else 0.0  # Of a bar in a tube, only the end face shows.
        view.balloon((station.x, station.level(along)), items[shaft.name + station.suffix])
    return view


def _travel_table(design: BarDesign, loading: WheelLoading) -> Table:
    """The table of the arm's angle, the travel and the load: free, static and at full bump."""
    units = units_of(design)
    twists = {"Free": 0.0, "Static": loading.static_twist, "Full bump": loading.max_twist}
    header = ("Position", "Arm below\nlevel", f"Travel,\n{units.name}", f"Load,\n{units.symbol('N')}")
    rows = [
        (name, f"{degrees(loading.free_angle - twist):z.1f}°", units.fixed(travel, 1), units.number(load, "N"))
        for name, twist in twists.items()
        for travel, load in [loading.point(twist)]
    ]
    return Table("Heaviest wheel" if loading.vehicle else "Wheel", header, rows)


def _station_table(design: BarDesign, loading: WheelLoading, positions: tuple[float, ...]) -> Table:
    """The table of each station's place, static load and free arm angle."""
    units = units_of(design)
    header = (
        "Station",
        f"Ahead of centre\nof mass, {units.name}",
        f"Static\nload, {units.symbol('N')}",
        "Free arm\nangle",
    )
    columns = zip(positions, loading.static_loads, loading.arm_angles(0.0), strict=True)
    rows = [
        (str(number), units.fixed(position, 0), units.number(load, "N"), f"{degrees(angle):z.1f}°")
        for number, (position, load, angle) in enumerate(columns, 1)
    ]
    return Table("Setting, each side", header, rows)


def installation_sheet(design: BarDesign, model: Model) -> Sheet:
    """The assembly sheet of a torsion bar, with how to fit and set it."""
    loading, vehicle, units = design.mechanics.loading, design.spec.vehicle, units_of(design)
    views, tables = [_axial_section(design, model)], []
    step = units.quantity(design.dimensions.vernier_step, "deg", 2)
    bar = design.mechanics.spring.bar
    passes = bar.passage < bar.end_b.profile.hub_minor
    entry = "Pass end A in first, through end B's hub." if passes else "Fit each hub from its own end."
    notes = [
        "Retain the bar along its axis. The hubs' bores are tabled on their own sheets.",
        f"{entry} Indexing the bar's heads sets the arm in steps of {step}; turn the anchor for what is left.",
    ]
    if design.steel.preset:
        notes.append("Fit each preset part so that the load twists it the way its arrow points. Hands do not mix.")
    if isinstance(loading, WheelLoading):
        views.insert(0, _arm_view(design, model, loading))
        tables.append(_travel_table(design, loading))
        notes.append("Carry the arm in its own bearings, so that the bar takes no bending. Stop it at full bump.")
        if vehicle:
            views.insert(0, _plan(design, model))
            tables.append(_station_table(design, loading, vehicle.positions))
            notes.append(f"Layout: {design.dimensions.layout}.".replace("_", "-"))
    return assembly_sheet(design, model, views=views, tables=tables, diagram=load_diagram(design), notes=notes)
