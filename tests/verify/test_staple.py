"""One quick run of CalculiX. ``python -m validation staple`` runs the whole list."""

import pytest

from springcad.api import verify
from tests.support import design_of
from tests.verify.support import needs_solver


@pytest.mark.slow
@needs_solver
def test_cab_spring_agrees_with_calculix_and_passes_on_its_numbers(tmp_path):
    verification = verify(design_of("cab_curved"), tmp_path, fineness=0.7)
    assert [row.name for row in verification.rows] == ["deflection", "max_stress", "buckling_load"]
    assert verification.passed
    assert len(verification.decks) == 2
