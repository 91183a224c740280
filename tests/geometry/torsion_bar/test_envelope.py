"""The prisms that cover the assembly."""

from itertools import combinations

import numpy as np
import pytest
import shapely

from springcad.geometry.prisms import PRISM_TOLERANCE
from springcad.geometry.torsion_bar.envelope import bounding_prisms
from springcad.geometry.torsion_bar.solids import model
from tests.support import design_of


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("tracked_vehicle", {}),
        ("tracked_vehicle", {"vehicle.hull_width": 2700}),
        ("tracked_vehicle", {"vehicle.wheel_radius": 400}),
        ("two_shaft", {}),
    ],
    ids=["staggered", "coaxial", "two rows of wheels", "two shafts"],
)
def test_stations_keep_clear_of_each_other(name, changes):
    design = design_of(name, changes)
    assert design.passed
    for load in np.linspace(0, design.mechanics.max_load, 5):
        pieces = bounding_prisms(design, load)
        faces = [shapely.Polygon(piece.points) for piece in pieces]
        station = np.array([piece.part.partition("-")[2] for piece in pieces])
        low, high = np.array([(piece.z_min, piece.z_max) for piece in pieces]).T
        a, b = shapely.STRtree(faces).query(faces, "intersects")
        assert not np.any((station[a] != station[b]) & (low[a] < high[b]) & (low[b] < high[a]))


@pytest.mark.slow
@pytest.mark.parametrize("heads", [{"teeth": 12}, {"head": ["square 20", "hexagon 21"], "tube_head": "hexagon"}])
def test_no_part_of_a_station_enters_another_and_prisms_cover_each(heads):
    changes = {f"geometry.{key}": value for key, value in (heads | {"layout": "two_shaft", "diameter": 24}).items()}
    design = design_of("car_bar", changes)
    load = design.mechanics.static_load
    pieces, solids = bounding_prisms(design, load), {}
    for instance in model(design, load).instances:
        solids[instance.name] = solid = instance.part.solid.moved(instance.location)
        points = np.array([vertex.toTuple() for vertex in solid.copy().tessellate(0.05, 0.5)[0]])
        covered = np.zeros(len(points), dtype=bool)
        for piece in (piece for piece in pieces if piece.part == instance.name):
            face = shapely.Polygon(piece.points).buffer(1.05 * PRISM_TOLERANCE)
            within = (points[:, 2] >= piece.z_min - 1e-6) & (points[:, 2] <= piece.z_max + 1e-6)
            covered |= within & shapely.contains_xy(face, *points[:, :2].T)
        assert covered.all(), instance.name
    assert list(solids) == ["bar", "tube", "anchor", "arm", "coupling", "wheel"]
    for first, second in combinations(solids, 2):
        assert not solids[first].intersect(solids[second]).Solids(), (first, second)
