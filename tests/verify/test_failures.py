"""Missing tools, failed runs and the kept decks. Short shell scripts stand in for CalculiX."""

import json
import runpy
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from springcad.api import verify
from springcad.calc.limits import Limit, Relation
from springcad.calc.materials import resolve_steel
from springcad.calc.verdict import check
from springcad.errors import SetupError
from springcad.spec.common import Material
from springcad.verify import tools
from springcad.verify.calculix import SIGNATURE, Solver, SolverError
from springcad.verify.deck import Deck
from springcad.verify.mesh import TETRAHEDRON, Mesh
from springcad.verify.results import read_results
from springcad.verify.tools import require_tools
from springcad.verify.verdict import Verification, compare
from tests.support import design_of


@pytest.fixture
def deck():
    mesh = Mesh(np.zeros((10, 3)), {TETRAHEDRON: np.arange(10)[None]})
    deck = Deck("Test", mesh, resolve_steel(Material(grade="55Cr3")))
    deck.static()
    return deck


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("the stand-in for ccx is a shell script")

    def install(commands):
        script = tmp_path / "ccx"
        script.write_text(f"#!/bin/sh\n{commands}\n")
        script.chmod(0o755)
        monkeypatch.setenv(tools.CCX_VARIABLE, str(script))

    return install


def refuse_import(monkeypatch, error):
    def import_module(name):
        raise error

    monkeypatch.setattr(tools, "import_module", import_module)


def test_both_missing_tools_are_named_at_once_and_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv(tools.CCX_VARIABLE, raising=False)
    refuse_import(monkeypatch, ModuleNotFoundError("gmsh"))
    with pytest.raises(SetupError, match=r"apt install calculix-ccx.*pip install gmsh") as caught:
        verify(design_of("cab_as_built"), tmp_path / "decks")
    assert caught.value.exit_status == 3
    assert not list(tmp_path.iterdir())


def test_a_missing_system_library_becomes_advice(monkeypatch):
    refuse_import(monkeypatch, OSError("libGLU.so.1: cannot open shared object file"))
    with pytest.raises(SetupError, match=r"libGLU\.so\.1.*apt install libglu1-mesa"):
        require_tools()


@pytest.mark.parametrize("loading", ["lib = object()", "raise TypeError('a name is needed')"], ids=["posix", "windows"])
def test_gmsh_without_its_shared_library_becomes_advice(tmp_path, monkeypatch, capsys, loading):
    (tmp_path / "gmsh.py").write_text(f"print('Warning: could not find Gmsh shared library')\n{loading}")
    monkeypatch.setattr(tools, "import_module", lambda _: SimpleNamespace(**runpy.run_path(tmp_path / "gmsh.py")))
    with pytest.raises(SetupError, match=r"without its shared library.*force-reinstall"):
        tools.load_gmsh()
    assert not capsys.readouterr().out


def test_a_wrong_solver_path_is_not_replaced_by_another_solver(tmp_path, monkeypatch):
    monkeypatch.setenv(tools.CCX_VARIABLE, str(tmp_path / "absent"))
    with pytest.raises(SetupError, match="SPRINGCAD_CCX is"):
        tools.find_ccx()


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        ("echo ' *ERROR: too many cutbacks'; echo ' Job finished'", "too many cutbacks"),
        ("exit 139", "status 139"),
        ("true", "stopped early"),
        ("echo ' Job finished'", "results of a step are missing"),
        ("exec sleep 60", "time limit of 2 s"),
    ],
)
def test_a_run_that_does_not_finish_is_never_a_result(commands, words, stand_in, deck, tmp_path, capfd):
    stand_in(commands)
    with pytest.raises(SolverError, match=f"{words}.*not verified"):
        Solver(tmp_path / "decks", "spring", time_limit=2).run("static", deck)
    assert (tmp_path / "decks" / "spring-static.inp").read_text().endswith("*END STEP\n")
    assert capfd.readouterr() == ("", "")


def test_a_buckling_factor_that_is_no_number_is_refused():
    dat = "B U C K L I N G   F A C T O R   O U T P U T\n\n MODE NO       BUCKLING\n     FACTOR\n\n      1   {}\n"
    assert read_results("", dat.format("0.25E+01"), 1).buckling_factors == (2.5,)
    with pytest.raises(ValueError, match="not a number"):
        read_results("", dat.format("NaN"), 1)


def keep(deck, folder, name="spring"):
    solver = Solver(folder, name)
    with pytest.raises(SolverError):
        solver.run("static", deck)
    return solver.decks[0]


def test_an_earlier_deck_is_replaced_and_a_users_file_is_not(stand_in, deck, tmp_path):
    stand_in("true")
    folder = tmp_path / "decks"
    first = keep(deck, folder)
    assert keep(deck, folder) == first
    edited = first.read_text().removeprefix(SIGNATURE)
    first.write_text(edited)
    assert keep(deck, folder).name == "spring-static-2.inp"
    assert first.read_text() == edited
    assert len(list(folder.iterdir())) == 2


def test_a_name_cannot_lead_the_deck_out_of_its_folder(stand_in, deck, tmp_path):
    stand_in("true")
    assert keep(deck, tmp_path / "decks", "../рессора").parent == tmp_path / "decks"


def test_a_folder_that_cannot_be_made_is_a_setup_error(deck, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(SetupError, match="cannot be written"):
        Solver(tmp_path / "file" / "decks", "spring").run("static", deck)


@pytest.mark.parametrize(("predicted", "limit", "passed"), [(1040, 1100, True), (1060, 1100, False), (990, 995, False)])
def test_passing_takes_agreement_and_the_solvers_numbers_within_limits(predicted, limit, passed, tmp_path):
    rows = (compare("max_stress", predicted, 1000, "MPa", 0.05),)
    checks = (check(Limit("stress", Relation.AT_MOST, limit, "MPa", key="material.allowable_stress"), 1000),)
    verification = Verification(kind="leaf", name="a", rows=rows, checks=checks, decks=(tmp_path / "a.inp",))
    assert json.loads(json.dumps(verification.to_dict()))["passed"] is verification.passed is passed
