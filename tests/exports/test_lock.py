"""Two runs that write into one folder."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from springcad import InputWarning
from springcad.exports.output import Manifest, holding, publish, staging
from tests.support import ROOT

HOLD = """
import sys, pathlib
from springcad.exports.output import holding
with holding(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""
RACE = """
import sys, pathlib
from tests.exports.test_lock import put_often
put_often(pathlib.Path(sys.argv[1]), sys.argv[2])
"""


def put(folder, text):
    with staging() as stage:
        for name in (*"abcdefgh", f"only-{text}"):
            (stage / name).write_text(text)
        publish(stage, folder)


def put_often(folder, text):
    for _ in range(30):
        put(folder, text)
        with holding(folder):
            assert len({path.read_text() for path in folder.glob("[!.]*")}) == 1
            assert Manifest.read(folder).is_whole(folder)


@pytest.mark.filterwarnings("ignore::springcad.InputWarning")
def test_processes_and_threads_do_not_mix_their_files(tmp_path):
    out = tmp_path / "new" / "out"
    others = [subprocess.Popen([sys.executable, "-c", RACE, out, text], cwd=ROOT) for text in "123"]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(put_often, [out] * 2, "45"))
    assert [other.wait() for other in others] == [0, 0, 0]
    assert [path.name for path in out.glob(".*")] == [".springcad.json"]


def test_a_run_waits_with_a_note_and_goes_on_once_the_holder_is_killed(tmp_path):
    command, pipes = [sys.executable, "-c", HOLD, tmp_path], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ThreadPoolExecutor(1) as threads, subprocess.Popen(command, cwd=ROOT, **pipes) as holder:
        holder.stdout.readline()
        with pytest.warns(InputWarning, match="another springcad run") as notes:
            waiting = threads.submit(put, tmp_path, "1")
            while not notes:
                with pytest.raises(TimeoutError):
                    waiting.result(0.1)
        assert not (tmp_path / "a").exists()
        holder.kill()
        waiting.result()
    assert [path.name for path in tmp_path.glob(".*")] == [".springcad.json"]
