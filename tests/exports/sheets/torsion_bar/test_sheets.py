"""The drawings, read back from their DXF files."""

import numpy as np
import pytest

from springcad.exports.sheets.fitting import fitting_sheet
from springcad.exports.sheets.torsion_bar.sheet_set import sheets
from springcad.geometry.torsion_bar.solids import model
from tests.exports.drawing.checker import check_sheet
from tests.support import design_of

SMALL = {"load.torque": "40 N*m", "load.static_torque": None}
INCH = {"drawing.units": "inch", "drawing.projection": "third"}


def measured(solid):
    """What the solid's own corners and faces give for the sheet's dimensions."""
    corners = np.array([(np.hypot(corner.X, corner.Y), corner.Z) for corner in solid.Vertices()])
    on_cones = {corner for face in solid.Faces() if face.geomType() == "CONE" for corner in face.Vertices()}
    is_on_a_cone = np.array([corner in on_cones for corner in solid.Vertices()])
    length = corners[:, 1].max()
    sizes = {"overall_length": length}
    for name, distances in (("small", corners[:, 1]), ("large", length - corners[:, 1])):
        on_chamfer = is_on_a_cone & (distances < length / 2)
        tip, chamfer = corners[on_chamfer, 0].max(), distances[on_chamfer].max()
        sizes[f"{name}_chamfer"] = chamfer
        sizes[f"{name}_tip_diameter"] = 2 * tip
        sizes[f"{name}_head_length"] = distances[np.isclose(corners[:, 0], tip) & (distances < length / 2)].max()
    bodies = [face for face in solid.Faces() if face.geomType() == "CYLINDER" and len(face.Vertices()) > 1]
    body = max(
        (face for face in bodies if min(corner.Z for corner in face.Vertices()) > 0), key=lambda face: face.Area()
    )
    sizes["body_length"] = np.ptp([corner.Z for corner in body.Vertices()])
    sizes["diameter"] = body.Area() / sizes["body_length"] / np.pi
    return sizes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("car_bar", {}),
        ("car_tube", INCH | {"stock": "sae"}),
        ("bar_alone", SMALL),
        ("tracked_first_pass", INCH | {"geometry.diameter": 55, "geometry.head": ["hexagon", "square"]}),
        ("two_shaft", {"geometry.teeth": 12, "geometry.tube_head": "ANSI B92.1 5/10 24T"}),
        ("bar_alone", {"geometry.diameter": 25, "geometry.head": ["21x24", "W25x2x11"]}),
    ],
)
def test_sheets_are_clean_and_read_true(name, changes, tmp_path):
    design = design_of(name, changes)
    assembly = model(design, 0)
    found = {sheet.name: check_sheet(sheet, tmp_path) for sheet in sheets(design, assembly)}
    springs = [part for part in assembly.parts if part.role == "spring"]
    assert found.keys() == {*(part.name for part in springs), "assembly"}
    for part in springs:
        sizes = measured(part.solid)
        assert {key: found[part.name].dimensions[key] for key in sizes} == pytest.approx(sizes, abs=0.13)
    if width := design.spec.hull_width:
        assert found["assembly"].dimensions["hull_width"] == width


@pytest.mark.parametrize(("hand", "mark", "sense"), [("left", "L", "anticlockwise"), ("right", "R", "clockwise")])
def test_the_hand_and_angle_of_presetting_are_shown(hand, mark, sense, tmp_path):
    design = design_of("car_bar", {"geometry.hand": hand})
    texts = check_sheet(next(sheets(design, model(design, 0))), tmp_path).texts
    assert f"{mark}: preset {design.performance.presetting.twist:.1f}°" in texts
    assert sense in texts


def test_each_hand_of_a_vehicle_has_its_own_sheet_and_number(tmp_path):
    design = design_of("tracked_vehicle", {"geometry.head": "hexagon"})
    left, right, _ = sheets(design, model(design, 0))
    assert (left.name, right.name) == ("bar", "bar-R")
    assert left.number != right.number
    for sheet, own, other in ((left, "L", "R"), (right, "R", "L")):
        text = check_sheet(sheet, tmp_path).text
        assert f"{own}: preset" in text and f"Stamp {own}" in text and f"{other}: preset" not in text


def test_the_tables_print_the_example_of_din_5480(tmp_path):
    changes = {"geometry.head": "W120x3x38x8f", "geometry.diameter": 80, "load.torque": 5e7, "load.twist": 10}
    design = design_of("bar_alone", changes)
    assembly = model(design, 0)
    shaft = check_sheet(next(sheets(design, assembly)), tmp_path).texts
    hub = check_sheet(fitting_sheet(design, assembly, assembly.parts[1]), tmp_path).texts
    assert {"119.4 h11", "113.91 max", "6.243 max", "(6.22 max)", "6.18 min", "(126.017)", "125.956"} <= set(shaft)
    assert {"114 H11", "119.49 min", "120 +0.76", "6.271 min", "(6.305 min)", "6.361 max", "(109.169)"} <= set(hub)
