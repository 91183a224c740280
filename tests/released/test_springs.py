"""An as-built spec that a release wrote gives the same spring today."""

import json

import pytest

import springcad
from tests.invariants import numbers_in
from tests.released.springs import BUILT

SPECS = sorted(BUILT.glob("*/*.toml"))
READS_A_CHASSIS = {"pickup_chassis": [pytest.mark.slow]}

CORRECTED_VERDICTS = {
    # Each states its grade's listed tensile strength, and works in shear above 0.67 of that.
    "7308d65/car_bar": ["ultimate_strength"],  # 1019 MPa, in steel of 1400 MPa that breaks at 938
    "7308d65/tracked_vehicle": ["ultimate_strength"],  # 1350 MPa, in steel of 1420 MPa that breaks at 951
    "7308d65/two_shaft": ["ultimate_strength"],  # the same
}
"""The springs that a release passed wrongly, with the checks that they fail."""


def test_the_release_is_on_record():
    assert len(list(BUILT.glob("7308d65/*.toml"))) == 21


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=f"{path.parent.name}-{path.stem}", marks=READS_A_CHASSIS.get(path.stem, []))
        for path in SPECS
    ],
)
def test_a_released_as_built_spec_gives_its_released_figures(path):
    released = numbers_in(json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))
    design = springcad.design(springcad.load_spec(path))
    today = numbers_in(design.to_dict())
    assert [check.name for check in design.failures] == CORRECTED_VERDICTS.get(f"{path.parent.name}/{path.stem}", [])
    for key, value in released.items():
        assert today[key] == (pytest.approx(value, rel=1e-4, abs=1e-6) if isinstance(value, float) else value), key
