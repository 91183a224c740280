"""The solids and the assembly."""

from itertools import product
from math import cos, pi, radians, sin, tan

import cadquery as cq
import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import springcad
from springcad.geometry.torsion_bar.frames import frames
from springcad.geometry.torsion_bar.solids import model, shaft_solid
from springcad.spec.reading.files import parse_spec
from tests.calc.torsion_bar.duties import random_spec
from tests.support import design_of


def origin(frame):
    return tuple(frame.origin)


def section_at(solid, z):
    """The solid's outline at that height, from its own edges."""
    cut = solid.intersect(cq.Face.makePlane(1e3, 1e3, (0, 0, z)))
    lines = [[point.toTuple()[:2] for point in edge.positions(np.linspace(0, 1, 17))] for edge in cut.Edges()]
    return shapely.MultiLineString(lines)


def over_pins(outline, pin, angle, start, end):
    """Across two opposite pins, each moved along that ray until it touches."""
    ray = np.array([cos(angle), sin(angle)])
    return 2 * brentq(lambda radius: outline.distance(shapely.Point(radius * ray)) - pin / 2, start, end)


def test_the_solids_meet_the_printed_example_of_din_5480(tmp_path):
    """DIN 5480-1:2006, figure 6: the shaft W120×3×38×8f and the hub N120×3×38×9H."""
    changes = {"geometry.head": "W120x3x38x8f", "geometry.diameter": 80, "load.torque": 5e7, "load.twist": 10}
    design = design_of("bar_alone", changes)
    parts = {part.name: part.solid for part in model(design, 0).parts}
    parts["bar"].exportStep(str(tmp_path / "bar.step"))
    (solid,) = cq.importers.importStep(str(tmp_path / "bar.step")).solids().vals()
    assert solid.isValid()
    assert solid.Volume() * 7.85e-6 == pytest.approx(design.performance.mass, rel=2e-4)
    assert {face.geomType() for face in solid.Faces()} == {"PLANE", "CYLINDER", "CONE", "TORUS"}
    shaft, hub = section_at(solid, 20), section_at(parts["anchor"], 20)
    radii = np.hypot(*shapely.get_coordinates(shaft).T)
    assert (2 * radii.min(), 2 * radii.max()) == pytest.approx((113.4, 119.4))
    assert 125.956 < over_pins(shaft, 6, 0, 59, 62) + 6 < 126.017
    assert 109.169 < over_pins(hub, 5.25, pi / 38, 55, 57.4) - 5.25 < 109.266
    x, y = shapely.get_coordinates(shaft)[(radii > 113.91 / 2) & (radii < 59.69)].T
    pressure = np.arccos(57 * cos(pi / 6) / np.hypot(x, y))
    half_groove = np.abs((np.arctan2(y, x) + pi / 38) % (2 * pi / 38) - pi / 38)
    half_tooth = pi / 38 - half_groove + np.tan(pressure) - pressure - (tan(pi / 6) - pi / 6)
    assert 114 * half_tooth == pytest.approx(6.2, abs=0.003), "an involute whose thickness is 6.180 to 6.220"
    at_the_face = max(np.hypot(corner.X, corner.Y) for corner in solid.Vertices() if corner.Z < 1e-6)
    assert at_the_face == pytest.approx(119.4 / 2 - 1.5), "chamfered by half the depth"


@pytest.mark.parametrize(
    "geometry",
    [
        {"head": ["square 22", "ANSI B92.1 12/24 12T"], "diameter": 26, "bore": 8},
        {"head": ["W60x3x18", "hexagon 40"], "diameter": 20, "head_length": 3, "transition_radius": 40},
        {"head": "16/32 24T", "diameter": 18.87868248275223},
    ],
    ids=["necks", "steep transitions", "a run-out that OCCT splits"],
)
def test_odd_ends_give_valid_solids_of_the_reported_mass(geometry):
    design = design_of("bar_alone", {"geometry": geometry})
    solid = shaft_solid(design.mechanics.spring.bar, 0.3)
    assert solid.isValid()
    assert solid.Volume() * 7.85e-6 == pytest.approx(design.performance.mass, rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_duty_gives_valid_solids_of_the_reported_mass(seed):
    design = springcad.design(parse_spec(random_spec(seed, given=False)))
    parts = model(design, 0).parts
    assert all(part.solid.isValid() for part in parts)
    assert sum(part.mass for part in parts if part.role == "spring") == pytest.approx(design.performance.mass, rel=5e-4)


@pytest.mark.parametrize(("name", "side"), [("car_bar", 1), ("car_tube", -1)])
def test_the_wheel_rises_as_the_mechanics_say(name, side):
    design = design_of(name, {"geometry.head": "square"})
    free, loaded = (frames(design, load) for load in (0, design.mechanics.max_load))
    angle = radians(design.dimensions.free_arm_angle)
    assert origin(free["wheel_centre"])[:2] == pytest.approx((side * 400 * cos(angle), -400 * sin(angle)))
    assert origin(loaded["wheel_centre"])[1] - origin(free["wheel_centre"])[1] == pytest.approx(
        design.performance.deflection
    )
    assert origin(loaded["anchor_end"]) == (0, 0, 0)
    assert origin(loaded["arm_end"]) == pytest.approx((0, 0, design.dimensions.overall_length))


def test_a_vehicle_stands_level_on_instances_of_one_station():
    design = design_of("tracked_vehicle", {"geometry.head": "hexagon"})
    free, assembly = (model(design, load) for load in (0, design.mechanics.static_load))
    quantities = {part.name: free.quantity(part) for part in free.parts}
    assert quantities == {"bar": 5, "bar-R": 5, "anchor": 10, "arm": 10, "wheel": 10}
    solids = {one.name: one.part.solid.moved(one.location) for one in assembly.instances}
    for station, hub in product(("left-1", "right-4"), ("anchor", "arm")):
        assert not solids[f"bar-{station}"].intersect(solids[f"{hub}-{station}"]).Solids()
    wheels = np.array(
        [
            origin(frame)
            for name, frame in frames(design, design.mechanics.static_load).items()
            if name.startswith("wheel_centre")
        ]
    )
    assert wheels[:, 1] == pytest.approx(300 - 420 - 50)
    assert np.diff(wheels[:5, 0]) == pytest.approx([780, 740, 720, 680])
    assert wheels[0, 2] - wheels[5, 2] > 1900
