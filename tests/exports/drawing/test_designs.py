"""Sheets of generated designs of every family, read back and held against the solids."""

from math import hypot

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface

from springcad.families import FAMILIES
from springcad.workflows.documents import all_sheets
from tests.exports.drawing.checker import check_sheet
from tests.support import design_of

LONG_NAME = "Задняя-рессора-кабины-" + "W" * 36
FULL_TITLE_BLOCK = {
    "drawing.number": "КБ.5320-5001.010",
    "drawing.title": "Подвеска кабины грузового автомобиля повышенной проходимости, задняя опора, левая сторона",
    "drawing.owner": "Конструкторское бюро «Рессора», 100%% \\P",
    "drawing.revision": 12,
    "drawing.notes": ["Контроль магнитопорошковым методом. " * 8],
}


def _staples(random):
    for index, span in enumerate(np.geomspace(200, 1400, 8).round().tolist()):
        load = round(4000 * (span / 450) ** 2 * random.uniform(0.6, 1.4))
        duty = {"load.max": load, "load.static": 0.3 * load, "load.rate": load / (span * random.uniform(0.07, 0.1))}
        shape = {"geometry.span": span, "geometry.eye_bore": round(span / 32), "method": "classic"}
        yield ("cab_curved", "cab_straight")[index % 2], duty | shape
    yield "cab_curved", {"name": LONG_NAME, **FULL_TITLE_BLOCK}
    yield from ((name, {}) for name in ("truck_shelf", "staple_equal_web", "staple_plates", "staple_tension"))


def _bars(random):
    for torque in np.geomspace(2e5, 2e7, 3).tolist():
        yield "bar_alone", {"load.torque": torque, "load.static_torque": None, "load.twist": random.uniform(20, 50)}
    yield "tracked_2m", {"geometry.active_length": 2500, "geometry.diameter": 46, "vehicle.hull_width": 2800}
    yield "car_bar", {"name": LONG_NAME, **FULL_TITLE_BLOCK}
    yield from ((name, {}) for name in ("car_tube", "two_shaft"))


def _packs(random):
    for span in np.geomspace(500, 1800, 3).round().tolist():
        pack = {"geometry.span": span, "geometry.leaves": int(random.integers(2, 5)), "geometry.width": span // 20}
        yield "leaf_rhombus", pack | {"geometry.thickness": span // 100, "load.max": 4 * span}
    names = ("textbook", "measured", "parabolic", "monoleaf", "slipper", "cantilever")
    yield from ((f"leaf_{name}", {}) for name in names)
    yield "cab_quarter_elliptic", {"name": LONG_NAME, **FULL_TITLE_BLOCK}


def _cases():
    random = np.random.default_rng(4)
    for index, (name, changes) in enumerate(case for draw in (_staples, _bars, _packs) for case in draw(random)):
        units, projection = ("mm", "inch", "mm")[index % 3], ("first", "third")[index % 2]
        changes = changes | {"drawing.units": units, "drawing.projection": projection}
        yield pytest.param(name, changes, index in (0, 11, 16, 19, 24, 27), id=f"{index}-{name}-{units}-{projection}")


def _cylinders(solid):
    """The radius, and a point of the axis, of each cylindrical face."""
    surfaces = [BRepAdaptor_Surface(face.wrapped).Cylinder() for face in solid.Faces() if face.geomType() == "CYLINDER"]
    return [(surface.Radius(), surface.Location().Coord()) for surface in surfaces]


def _nearest_diameter(solid, printed):
    return min((2 * radius for radius, _ in _cylinders(solid)), key=lambda diameter: abs(diameter - printed))


def _between_bores(solid, bore):
    return np.ptp([centre[0] for radius, centre in _cylinders(solid) if abs(2 * radius - bore) < 0.03])


def _pierced(solid, start, end):
    """The length of steel that a line runs through."""
    return sum(edge.Length() for edge in solid.intersect(cq.Edge.makeLine(start, end)).Edges())


def _plate(solid, printed):
    box = solid.BoundingBox()
    sizes = {"thickness": box.zlen, "blank_length": box.xlen, "blank_width": box.ylen}
    sizes["span"] = _between_bores(solid, printed["eye_bore"])
    sizes["mid_height" if "mid_height" in printed else "height"] = _pierced(solid, (0, 0, 0), (0, 2 * box.ymax, 0))
    sizes |= {name: _nearest_diameter(solid, printed[name]) for name in ("eye_bore", "eye_diameter")}
    radii = printed.keys() & {"outer_radius", "fillet_radius", "corner_radius"}
    return sizes | {name: _nearest_diameter(solid, 2 * printed[name]) / 2 for name in radii}


def _bar(solid, printed):
    sizes = {name: _nearest_diameter(solid, printed[name]) for name in printed.keys() & {"diameter", "bore"}}
    tips = [name for name in printed if name.endswith("tip_diameter")]
    box, corners = solid.BoundingBox(), [vertex.toTuple() for vertex in solid.Vertices()]
    ends = [max(2 * hypot(x, y) for x, y, z in corners if abs(z - end) < box.zlen / 2) for end in (box.zmin, box.zmax)]
    assert len(tips) == 2
    return sizes | {"overall_length": box.zlen} | dict(zip(sorted(tips, key=printed.get), sorted(ends), strict=True))


def _leaf(solid, printed):
    sizes = {"width": solid.BoundingBox().zlen}
    bores = [name for name in printed if name.startswith("bore") or name == "hole"]
    sizes |= {name: _nearest_diameter(solid, printed[name]) for name in bores}
    if "eye centres" in printed:
        sizes["eye centres"] = _between_bores(solid, printed["bore A"])
    aside = 0.3 * sizes["width"]  # between the hole and a round edge
    return sizes | {"thickness": _pierced(solid, (1e-3, -1e3, aside), (1e-3, 1e3, aside))}


MEASURES = {"staple": _plate, "torsion_bar": _bar, "leaf": _leaf}


def _last_place(text, inch):
    """Half a unit of the last place, in mm. Millimetres are given to a tenth at the least."""
    decimals = max(1, len(text.split("×")[-1].split()[0].strip("()").partition(".")[2]))
    return 0.501 * 10**-decimals * (25.4 if inch else 1)


def _overall_sizes_are_printed(found, solid):
    box = solid.BoundingBox()
    dimensions = found.document.modelspace().query("DIMENSION")
    drawn = np.array([one.get_measurement() * (2 if one.dimtype == 4 else 1) for one in dimensions])
    return all(np.abs(drawn - size).min() < 0.005 for size in (box.xlen, box.ylen, box.zlen))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "changes", "with_fittings"), list(_cases()))
def test_sheets_are_clean_and_agree_with_the_solids(name, changes, with_fittings, tmp_path):
    design = design_of(name, changes)
    model = FAMILIES[design.kind].model(design, 0.0)
    parts, sheets = {part.name: part for part in model.parts}, list(all_sheets(design, model))
    assert sorted(sheet.name for sheet in sheets) == sorted([*parts, "assembly"])
    assert len({sheet.number for sheet in sheets}) == len(sheets)
    for sheet in sheets:
        part = parts.get(sheet.name)
        if part and part.role != "spring" and not with_fittings:
            continue
        found = check_sheet(sheet, tmp_path)
        assert ("FAILS CHECKS" in found.texts) == (not design.passed)
        assert all(check.title in found.text for check in design.checks if not check.passed)
        if part is None:
            balloons = {text.dxf.text for text in found.document.modelspace().query("TEXT[layer=='CALLOUTS']")}
            assert {str(item + 1) for item in range(len(parts))} <= balloons and set(parts) <= set(found.texts)
        elif part.role == "spring":
            for key, size in MEASURES[design.kind](part.made, found.dimensions).items():
                within = _last_place(found.printed[key], sheet.units.inch)
                assert found.dimensions[key] == pytest.approx(size, abs=within), f"{key} of {part.name}"
        else:
            assert "NOT checked" in found.text and _overall_sizes_are_printed(found, part.solid), part.name
