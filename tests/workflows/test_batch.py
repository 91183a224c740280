import csv
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import springcad
from springcad.workflows.batch import _LocalPool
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
    with _LocalPool(1) as pool:
        assert pool.submit(os._exit, 1).exception() is not None
        assert pool.submit(abs, -2).result() == 2


def test_a_users_summary_is_kept(tmp_path):
    (tmp_path / "summary.csv").write_text("name\na\n")
    with pytest.raises(springcad.SetupError, match="not written by springcad"):
        springcad.batch(tmp_path / "summary.csv", BASE, tmp_path)
