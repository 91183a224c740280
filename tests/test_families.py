"""The contract of ``Family``: what every layer may count on, whichever family it is handed."""

import json
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from springcad.calc.verdict import Findings
from springcad.calc.warnings import Notice, WarningCode
from springcad.families import FAMILIES
from springcad.spec.reading.files import SPECS
from springcad.verify.calculix import Solver
from tests.support import ROOT, design_of, spec_of, spec_path
from tests.verify.support import needs_solver

SAMPLES = {"staple": "cab_straight", "torsion_bar": "car_bar", "leaf": "leaf_monoleaf"}
every_family = pytest.mark.parametrize("kind", FAMILIES)


@cache
def sample(kind):
    return design_of(SAMPLES[kind])


def test_every_kind_of_spec_has_a_family_and_a_sample():
    assert list(SPECS) == list(FAMILIES) == list(SAMPLES)


@every_family
def test_size_returns_reviewed_designs_lightest_first(kind):
    mark = Notice(WarningCode.FATIGUE_IS_ESTIMATE, "The review saw this design.")
    designs = FAMILIES[kind].size(
        spec_of(SAMPLES[kind]), 2, lambda design: design.with_findings(fatigue=Findings(warnings=(mark,)))
    )
    assert 1 <= len(designs) <= 2
    assert all(design.kind == kind and design.passed and mark in design.warnings for design in designs)
    assert designs[0].performance.mass <= designs[-1].performance.mass


@every_family
def test_a_design_that_skips_the_review_does_not_pass(kind):
    spec = spec_of(SAMPLES[kind], {"envelope.box": [9000, 9000, 9000], "method": "classic"})
    (design,) = FAMILIES[kind].size(spec, 1, lambda unreviewed: unreviewed)
    assert (design.checks[-1].name, design.checks[-1].status, design.passed) == ("clearance", "not checked", False)


@every_family
def test_the_result_is_json_and_agrees_with_the_mechanics(kind):
    design = sample(kind)
    result = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    mechanics = design.mechanics
    assert result["performance"]["curve"][0] == [0, 0]
    assert result["performance"]["curve"][-1] == [mechanics.deflection(mechanics.max_load), mechanics.max_load]
    for at_rest, loaded in zip(mechanics.stresses(0.0), mechanics.stresses(mechanics.max_load), strict=True):
        assert (at_rest.part, at_rest.face, at_rest.kind) == (loaded.part, loaded.face, loaded.kind)
        np.testing.assert_array_equal(at_rest.position, loaded.position)


@every_family
def test_prisms_and_frames_keep_their_identity_as_they_move(kind):
    family, design = FAMILIES[kind], sample(kind)
    loads = (0.0, design.mechanics.max_load)
    free, loaded = (family.bounding_prisms(design, load) for load in loads)
    assert [(one.part, one.points.shape) for one in free] == [(one.part, one.points.shape) for one in loaded]
    assert any(not np.allclose(one.points, other.points) for one, other in zip(free, loaded, strict=True))
    assert list(family.frames(design, loads[0])) == list(family.frames(design, loads[1])) != []


@every_family
def test_geometry_follows_the_mechanics_that_it_is_handed(kind):
    """The sweep of another case or corner counts on this."""
    family, design = FAMILIES[kind], sample(kind)
    worst = design_of(SAMPLES[kind], {"limits.basis": "worst_case"})
    swapped = replace(design, mechanics=worst.assessment.swept["softest"])
    load = design.mechanics.static_load
    origins = [[frame.origin for frame in family.frames(one, load / 2).values()] for one in (design, swapped)]
    assert not np.allclose(*origins, atol=1e-3)


@every_family
def test_sizing_prisms_and_frames_load_no_cad_library(kind):
    code = f"""
import sys, springcad
from springcad.families import FAMILIES
design = springcad.design(springcad.load_spec({str(spec_path(SAMPLES[kind]))!r}))
FAMILIES[design.kind].bounding_prisms(design, 0.0), FAMILIES[design.kind].frames(design, 0.0)
print([name for name in ("cadquery", "OCP", "ezdxf") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "[]\n"


@every_family
def test_each_of_the_springs_own_parts_has_a_solid_and_a_sheet(kind):
    family, design = FAMILIES[kind], sample(kind)
    model = family.model(design, 0.0)
    own = [part for part in model.parts if part.role == "spring"]
    steel = sum(model.quantity(part) * part.solid.Volume() for part in own) * design.steel.density
    assert steel == pytest.approx(design.performance.mass, rel=0.01)
    sheets = list(family.sheets(design, model))
    assert {sheet.name for sheet in sheets if sheet.item} == {part.name for part in own}
    assert sum(not sheet.item for sheet in sheets) == 1


@pytest.mark.slow
@needs_solver
@every_family
def test_the_solver_compares_the_stress_and_judges_it_by_the_designs_own_limits(kind, tmp_path):
    design = sample(kind)
    solution = FAMILIES[kind].solve(design, Solver(tmp_path, design.name, fineness=0.6))
    rows = {row.name: row for row in solution.rows}
    assert rows["max_stress"].predicted == design.performance.max_stress
    limits = {(check.name, check.key, check.case, check.limit) for check in design.checks}
    assert solution.checks
    assert {(check.name, check.key, check.case, check.limit) for check in solution.checks} <= limits
