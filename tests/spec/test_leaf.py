"""Bad input gets one message that names its key."""

import pytest

from springcad import InfeasibleError, SpecError
from tests.support import design_of

MAIN = {"front": 600, "rear": 700, "thickness": 8}
GIVEN = {"geometry.thickness": 9, "geometry.leaves": 6, "method": "classic"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"geometry.span": None}, "geometry.span"),
        ({"load.static": 15_000}, "load.static"),
        ({"load.empty": 8000}, "load.empty"),
        ({"load.frequency": [2, 1]}, "load.frequency"),
        ({"geometry.leaves": 61}, "geometry.leaves"),
        ({"geometry.leaves": 3, "geometry.full_length_leaves": 3}, "geometry.full_length_leaves"),
        ({"geometry.clamp_length": 1290}, "geometry.clamp_length"),
        ({"geometry.front_length": 1400}, "geometry.front_length"),
        ({"geometry.leaf_lengths": [1200, 900]}, "geometry.span"),
        ({"geometry.leaf_lengths": [1300, 700, 900]}, "geometry.leaf_lengths"),
        ({"geometry.leaf_lengths": [1300, 700, 80]}, "geometry.leaf_lengths"),
        ({"geometry.camber": 600}, "geometry.camber"),
        ({"geometry.hole_diameter": 50}, "geometry.hole_diameter"),
        ({"geometry.eye_bore": 700}, "geometry.eye_bore"),
        ({"geometry.end_thickness": 5}, "geometry.end_thickness"),
        (GIVEN | {"geometry.profile": "parabolic", "geometry.end_thickness": 12}, "geometry.end_thickness"),
        ({"geometry.profile": "parabolic", "geometry.nipped": True}, "geometry.nipped"),
        ({"geometry.layout": "cantilever", "geometry.shackle.length": 90}, "geometry.shackle"),
        ({"geometry.layout": "quarter_elliptic", "geometry.rear_end": "slipper"}, "geometry.rear_end"),
        ({"geometry.rear_end": "slipper", "geometry.shackle.length": 90}, "geometry.shackle"),
        ({"geometry.shackle.angle": 5}, "geometry.shackle.angle"),
        ({"geometry.shackle.length": 20}, "geometry.shackle.length"),
        (GIVEN | {"geometry.slipper.radius": 9000}, "geometry.slipper.radius"),
        ({"geometry.helper.leaves": 2}, "geometry.helper.gap"),
        ({"geometry.helper.gap": 60, "geometry.helper.span": 1300}, "geometry.helper.span"),
        ({"geometry.stop.gap": 60}, "geometry.stop.rate"),
        ({"method": "classic", "geometry.helper.gap": 60}, "geometry.helper.thickness"),
        (GIVEN | {"geometry.stages": [{"gap": 400, "thickness": 12, "leaves": 1}]}, "geometry.stages[1].gap"),
    ],
)
def test_a_sized_spring(changes, key):
    with pytest.raises(SpecError) as error:
        design_of("leaf_pickup", changes)
    assert error.value.field == key


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"geometry.span": 1200}, "geometry.span"),
        ({"geometry.leaves": 4}, "geometry.leaves"),
        ({"geometry.thickness": 8}, "geometry.thickness"),
        ({"geometry.pack": [MAIN, MAIN | {"front": 650}]}, "geometry.pack[2]"),
        ({"geometry.pack": [MAIN, MAIN | {"front": 40}]}, "geometry.pack[2]"),
        ({"geometry.pack": [MAIN, MAIN], "geometry.front_end": "berlin"}, "geometry.pack[2]"),
        ({"geometry.pack": [{"front": 600, "thickness": 8}]}, "geometry.pack[1].rear"),
        ({"geometry.pack": [MAIN | {"free_camber": 50}]}, "geometry.camber"),
        ({"geometry.layout": "quarter_elliptic"}, "geometry.pack[1].rear"),
    ],
)
def test_a_listed_pack(changes, key):
    with pytest.raises(SpecError) as error:
        design_of("leaf_measured", changes)
    assert error.value.field == key


def test_a_shackle_that_swings_over_is_reported():
    with pytest.raises(InfeasibleError, match="shackle"):
        design_of("leaf_measured", {"load.max": 20_000, "geometry.shackle.length": 60})
