"""Frames of any rotation, against scipy's rotations and cadquery's locations."""

import cadquery as cq
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from springcad.errors import SpringcadError
from springcad.geometry.assembly import assembly
from springcad.geometry.fittings import Mounted, pin
from springcad.geometry.frame import Frame
from springcad.geometry.placement import at_hard_points, in_vehicle, spring_frame
from springcad.geometry.solids import location, model_of
from springcad.spec.common import Placement

seeded = pytest.mark.parametrize("seed", range(10))


def random_pose(random):
    """An origin, and a rotation drawn evenly from all rotations."""
    return random.uniform(-500, 500, 3), Rotation.from_quat(random.normal(size=4))


def frame_of(origin, rotation):
    return Frame(origin, rotation.as_matrix())


def placement_of(origin, rotation):
    return Placement(origin=origin.tolist(), rotation=rotation.as_euler("xyz", degrees=True).tolist())


def location_of(origin, rotation):
    """cadquery's own location, from an axis and an angle."""
    return cq.Location(cq.Vector(*origin), cq.Vector(*rotation.as_rotvec()), np.degrees(rotation.magnitude()))


def matrix_of(place):
    transform = place.wrapped.Transformation()
    return np.array([[transform.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])


@seeded
def test_points_are_placed_and_brought_back(seed):
    random = np.random.default_rng(seed)
    origin, rotation = random_pose(random)
    points = random.uniform(-100, 100, (5, 3))
    moved = rotation.apply(points) + origin
    assert frame_of(origin, rotation).place(points) == pytest.approx(moved)
    assert frame_of(origin, rotation).inverse().place(moved) == pytest.approx(points)


@seeded
def test_frames_compose_and_invert_as_cadquery_locations_do(seed):
    random = np.random.default_rng(seed)
    first, second = random_pose(random), random_pose(random)
    composed = frame_of(*first) @ frame_of(*second).inverse()
    expected = matrix_of(location_of(*first) * location_of(*second).inverse)
    assert composed.matrix == pytest.approx(np.vstack([expected, (0, 0, 0, 1)]))
    assert matrix_of(location(composed)) == pytest.approx(expected)


@seeded
def test_the_constructors_turn_about_fixed_axes(seed):
    angles = np.random.default_rng(seed).uniform(-360, 360, 3)
    expected = Rotation.from_euler("xyz", angles, degrees=True)
    assert Frame.from_angles((0, 0, 0), angles).rotation == pytest.approx(expected.as_matrix())
    for flip, about_x in ((False, 0), (True, 180)):
        frame = Frame.in_plane(1, 2, 3, np.radians(angles[2]), flip)
        expected = Rotation.from_euler("xz", (about_x, angles[2]), degrees=True)
        assert frame.rotation == pytest.approx(expected.as_matrix())
        assert (frame.origin.tolist(), frame.is_flipped, frame.is_tilted) == ([1, 2, 3], flip, False)


@pytest.mark.parametrize(
    "matrix",
    [np.diag([1, 1, -1]), 1.001 * np.eye(3), np.eye(3) + 0.01 * np.eye(3, k=1), np.full((3, 3), np.nan), np.eye(2)],
    ids=["mirror", "scale", "shear", "nan", "plane"],
)
def test_a_matrix_that_is_no_rotation_is_refused(matrix):
    with pytest.raises(ValueError, match="A frame"):
        Frame(np.zeros(3), matrix)


@seeded
def test_a_tilted_frame_reaches_the_result_and_the_assembly_with_its_solid(seed):
    random = np.random.default_rng(seed)
    own, spring = random_pose(random), random_pose(random)
    frame, placement = frame_of(*own), placement_of(*spring)
    expected = location_of(*spring) * location_of(*own)

    listed = in_vehicle(frame, placement)
    columns = np.transpose([listed[name] for name in ("x", "y", "z", "origin")])
    assert columns == pytest.approx(matrix_of(expected), abs=1e-8)

    model = model_of([], [Mounted("pin", pin(10, 60), frame)])
    whole = assembly("tilted", model, {"eye": frame}, placement)
    assert matrix_of(whole.metadata["frames"]["eye"]) == pytest.approx(matrix_of(expected))
    centre = model.parts[0].solid.moved(expected).Center()
    assert whole.toCompound().Center().toTuple() == pytest.approx(centre.toTuple())


@seeded
def test_hard_points_place_a_spring_whose_frames_are_tilted(seed):
    random = np.random.default_rng(seed)
    frames = {name: frame_of(*random_pose(random)) for name in ("first", "second", "third")}
    origin, rotation = random_pose(random)
    points = {name: (rotation.apply(frame.origin) + origin).tolist() for name, frame in frames.items()}
    solved = spring_frame(at_hard_points(Placement(points=points, up=rotation.apply((0, 1, 0)).tolist()), frames))
    assert solved.rotation == pytest.approx(rotation.as_matrix(), abs=1e-7)
    assert solved.origin == pytest.approx(origin, abs=1e-5)


def test_a_tilted_fitting_is_not_flattened_into_prisms():
    tilted = Mounted("pin", pin(10, 60), Frame.from_angles((0, 0, 0), (1, 0, 0)))
    with pytest.raises(SpringcadError, match="pin is tilted"):
        list(tilted.prisms())
