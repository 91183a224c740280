"""A first build's second process: it changes no file, and it ends whenever the build does."""

import json
import os
import pickle
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import springcad
from springcad.child import Interpreter
from springcad.families import FAMILIES
from springcad.workflows import kernel
from tests.fit.test_process import on_linux, parent_of
from tests.support import ROOT, design_of, spec_path

CAB = spec_path("cab_as_built")
SOLIDS = (
    "import sys, types; from springcad.workflows.kernel import main; sys.modules['cadquery'] = None; "
    "sys.modules['springcad.workflows.solids'] = types.SimpleNamespace(write_solids=lambda *_: {}); main()"
)
"""A second process with no kernel, which works out an expression in place of the solids."""


def start(folder, *arguments, **options):
    (folder / "temporary").mkdir()
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(folder / "temporary")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, *map(str, arguments)], cwd=folder, env=environment, **pipes, **options)


def second_process(monkeypatch, code):
    monkeypatch.setattr(kernel, "_second_process", lambda: Interpreter((sys.executable, "-c", code)))


@pytest.mark.slow
def test_a_script_without_a_main_guard_gets_the_same_files_and_loads_no_kernel(tmp_path):
    script = f"import sys, springcad\nspringcad.build(springcad.design(springcad.load_spec({str(CAB)!r})), 'aside')\n"
    (tmp_path / "script.py").write_text(script + "print({'OCP', 'cadquery'} & set(sys.modules))")
    assert start(tmp_path, "script.py").communicate() == ("set()\n", "")
    kernel.load_kernel()
    files = springcad.build(design_of("cab_as_built"), tmp_path / "here").files
    assert json.loads((tmp_path / "aside/result.json").read_text())["files"] == list(files)
    for name in files:
        if not name.endswith((".step", ".dxf")):  # which hold the time
            assert (tmp_path / "aside" / name).read_bytes() == (tmp_path / "here" / name).read_bytes(), name


@pytest.mark.parametrize("name", ["car_tube", "leaf_measured"])
def test_a_design_crosses_over_and_its_model_comes_back_without_the_kernel(name):
    design = design_of(name)
    model = FAMILIES[design.kind].model(pickle.loads(pickle.dumps(design)), 0.0)
    sent = pickle.dumps(model)
    assert b"cadquery" not in sent and b"OCP" not in sent
    assert [part.mass for part in pickle.loads(sent).parts] == [one.made.Volume() * one.density for one in model.parts]


@pytest.mark.parametrize(
    ("expression", "status", "message"),
    [
        ("__import__('os')._exit(139)", 3, "The CAD kernel stopped with status 139"),
        ("open('/no/such/folder/a.step', 'w')", 3, "cannot be written"),
        ("1 / 0", 70, "ZeroDivisionError"),
    ],
)
def test_a_failure_there_is_one_message_here(run, tmp_path, monkeypatch, expression, status, message):
    second_process(monkeypatch, SOLIDS.format(expression))
    done = run("build", CAB, "-o", "out")
    assert (done.status, message in done.err, "Traceback" in done.err) == (status, True, False), done.err
    assert not any(tmp_path.iterdir())


def test_a_build_goes_on_alone_if_no_second_process_starts(tmp_path, monkeypatch):
    second_process(monkeypatch, "raise SystemExit(1)")
    assert "parts/plate.step" in springcad.build(design_of("cab_as_built"), tmp_path).files


@on_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_build_that_is_stopped_leaves_no_process_and_no_output(tmp_path, name):
    """The second process is stuck in C with the interpreter's lock held, as it is inside OCCT."""
    stuck = SOLIDS.format("(open('stuck', 'w').close(), __import__('ctypes').PyDLL(None).sleep(600))")
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"from springcad.workflows import kernel; kernel._COMMAND = (sys.executable, '-c', {stuck!r})\n"
        "from springcad.cli import main; main()"
    )
    with start(tmp_path, "-c", script, "build", CAB, "-o", "out") as parent:
        while not (tmp_path / "stuck").exists():
            assert parent.poll() is None, parent.stderr.read()
            time.sleep(0.02)
        children = [entry.name for entry in Path("/proc").glob("[0-9]*") if parent_of(entry.name) == parent.pid]
        os.kill(parent.pid, getattr(signal, name))
        assert parent.wait(timeout=60) != 0
        assert "Traceback" not in parent.stderr.read()
    deadline = time.monotonic() + 60
    while any(map(parent_of, children)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert children and not any(map(parent_of, children))
    assert not (tmp_path / "out").exists()
    assert name == "SIGKILL" or not any((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_stop_that_lands_in_a_finaliser_still_ends_the_build(tmp_path, name):
    script = (
        "import signal, weakref; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from springcad.workflows import kernel; own = kernel._from\n"
        f"kernel._from = lambda *job: (weakref.finalize(set(), signal.raise_signal, signal.{name}), own(*job))[1]\n"
        "from springcad.cli import main; main()"
    )
    with start(tmp_path, "-c", script, "build", CAB, "-o", "out") as parent:
        parent.communicate()
    assert parent.returncode == 130
    assert not (tmp_path / "out").exists()


def test_expat_is_loaded_before_anything_can_load_the_kernel(tmp_path):
    code = "import sys, springcad; print('pyexpat' in sys.modules, 'OCP' in sys.modules)"
    assert start(tmp_path, "-c", code).communicate() == ("True False\n", "")
