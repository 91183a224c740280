import csv
import json
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import springcad
from springcad.workflows import sizing
from springcad.workflows.pool import LocalPool
from tests.support import ROOT, spec_path

BASE = spec_path("cab_as_built")
TABLE = """Cab springs;
name;load.max [kN]
light;3,5

heavy;5
bad;heavy
../LIGHT;3
"""


def test_batch_goes_past_bad_rows_and_a_rerun_skips_what_is_built(run, tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    done, out = run("batch", "table.csv", "--base", BASE, "-o", "out"), tmp_path / "out"
    assert done.status == 2
    assert "Row 6 (bad): load.max" in done.out
    assert "[4/4]" in done.err
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        summary = list(csv.DictReader(file))
    assert [row["status"] for row in summary] == ["passed", "failed", "error", "error"]
    assert json.loads((out / "light/result.json").read_text())["performance"]["curve"][-1][1] == 3500
    assert sorted(path.name for path in out.glob("[!.]*")) == ["heavy", "light", "summary.csv"]

    def rerun():
        with ThreadPoolExecutor(2) as threads:
            rows = springcad.batch(tmp_path / "table.csv", BASE, out, executor=threads)
        return [(row.status, row.skipped) for row in rows[:2]]

    assert rerun() == [("passed", True), ("failed", True)]
    (out / "light/cut/plate.dxf").unlink()
    (tmp_path / "table.csv").write_text(TABLE.replace("heavy;5", "heavy;4"))
    assert rerun() == [("passed", False), ("passed", False)]
    assert (out / "light/cut/plate.dxf").exists()


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "table.csv").write_text("name\nonly\n")
    script = f"import springcad\nprint(springcad.batch('table.csv', {str(BASE)!r}, 'out')[0].status)"
    (tmp_path / "script.py").write_text(script)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout == "passed\n", done.stderr


@pytest.mark.slow
def test_the_pool_starts_again_after_a_worker_dies():
    with LocalPool(1) as pool:
        assert pool.submit(os._exit, 1).exception() is not None
        assert pool.submit(abs, -2).result() == 2


class Mortal(LocalPool):
    """Our own pool, in which the row "fatal" kills its worker."""

    def submit(self, function, row, *arguments):
        return super().submit(os._exit, 1) if row.name == "fatal" else super().submit(function, row, *arguments)


@pytest.mark.slow
def test_only_the_row_that_kills_its_worker_is_an_error(tmp_path, monkeypatch):
    (table := tmp_path / "table.csv").write_text("name,load.max\na,3500\nfatal,3500\nb,3600\nc,3700\n")
    monkeypatch.setattr("springcad.workflows.batch.LocalPool", Mortal)
    rows = springcad.batch(table, BASE, tmp_path / "out", jobs=2)
    assert [row.status for row in rows] == ["passed", "error", "passed", "passed"]
    assert (rows[1].exit_status, "worker died" in rows[1].message) == (3, True)


@pytest.mark.slow
def test_rows_outlive_a_callers_pool_that_breaks_for_good(tmp_path):
    (table := tmp_path / "table.csv").write_text("name,load.max\na,3500\nb,3600\nc,3700\n")
    dying = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=os._exit, initargs=(1,))
    with dying, pytest.warns(springcad.InputWarning, match="executor has broken"):
        rows = springcad.batch(table, BASE, tmp_path / "out", executor=dying, jobs=1)
    assert [row.status for row in rows] == ["passed"] * 3


class Inline(Executor):
    """Builds each row at once in this process, or loses it if it ``is_dead``."""

    def __init__(self, is_dead=False):
        self.is_dead = is_dead

    def submit(self, function, *arguments):
        future = Future()
        future.set_exception(BrokenExecutor()) if self.is_dead else future.set_result(function(*arguments))
        return future


def batch_of(tmp_path, rows, **options):
    (tmp_path / "table.csv").write_text(f"name,load.max\n{rows}\n")
    return springcad.batch(tmp_path / "table.csv", BASE, tmp_path / "out", executor=Inline(**options))


@pytest.mark.parametrize("fault", ["cell", "infeasible", "worker"])
def test_a_row_that_builds_nothing_loses_its_earlier_build(tmp_path, monkeypatch, fault):
    def infeasible(spec):
        raise springcad.InfeasibleError("No spring.")

    assert batch_of(tmp_path, "a,4000")[0].status == "passed"
    if fault == "infeasible":
        monkeypatch.setattr(sizing, "design", infeasible)
    (row,) = batch_of(tmp_path, 'a,"8,000"' if fault == "cell" else "a,8000", is_dead=fault == "worker")
    assert row.status != "passed"
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [".springcad.json", "summary.csv"]


def test_a_bad_row_removes_neither_the_users_files_nor_another_rows(tmp_path):
    folder = tmp_path / "out" / "spring"  # which is also where an empty name would lead
    batch_of(tmp_path, "spring,4000")
    batch_of(tmp_path, ",3000\nspring,4000\nspring,heavy")
    assert batch_of(tmp_path, ",3000\nspring,4000")[1].skipped
    for name in ("mine.txt", "cut/plate.dxf"):
        (folder / name).write_text("mine")
    with pytest.warns(springcad.InputWarning, match="plate.dxf is of an earlier design"):
        batch_of(tmp_path, "spring,heavy")
    assert sorted(path.name for path in folder.rglob("[!.]*")) == ["cut", "mine.txt", "plate.dxf"]
    with pytest.warns(springcad.InputWarning, match="plate.edited.dxf"):
        assert batch_of(tmp_path, "spring,4000")[0].status == "passed"


def test_a_users_summary_is_kept(tmp_path):
    (tmp_path / "summary.csv").write_text("name\na\n")
    with pytest.raises(springcad.SetupError, match="not written by springcad"):
        springcad.batch(tmp_path / "summary.csv", BASE, tmp_path)
