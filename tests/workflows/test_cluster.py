"""A batch on a Dask cluster, started here on the loopback address."""

import os
import secrets
from concurrent.futures import Executor
from pathlib import Path

import pytest

import springcad
from tests.support import spec_path

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
pytestmark = pytest.mark.slow


class Mortal(Executor):
    """A worker dies on the row "once" the first time, and on the row "always" every time."""

    def __init__(self, executor, folder):
        self.executor, self.folder = executor, folder

    def submit(self, function, row, *arguments):
        deaths = self.folder

        def run():
            if row.name == "always" or (row.name == "once" and not any(deaths.glob("once-*"))):
                (deaths / f"{row.name}-{secrets.token_hex(4)}").touch()
                os._exit(1)
            return function(row, *arguments)

        return self.executor.submit(run)


@pytest.fixture
def client(tmp_path):
    settings = {"temporary-directory": str(tmp_path), "distributed.scheduler.allowed-failures": 1}
    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 1}
    # Without a dashboard the scheduler still serves its health over HTTP, by default on a fixed port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set(settings),
        distributed.LocalCluster(**local, scheduler_kwargs=scheduler, memory_limit=None) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_a_cluster_builds_the_rows_and_outlives_its_workers(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # The workers stay where they were.

    def batch(rows, executor):
        Path("table.csv").write_text(f"name,load.max\n{rows}")
        return springcad.batch("table.csv", spec_path("cab_as_built"), "out", executor=executor)

    mortal = Mortal(client.get_executor(), tmp_path)
    (lost,) = batch("always,3000", mortal)
    assert (lost.status, lost.exit_status) == ("error", 3)
    assert "KilledWorker" in lost.message
    assert not Path("out/always").exists()

    assert [row.status for row in batch("once,3500", mortal)] == ["passed"]
    assert len(list(tmp_path.glob("once-*"))) == 1

    rows = batch("always,3000\nonce,3500\nheavy,5000", client.get_executor())
    assert [(row.status, row.skipped) for row in rows] == [("passed", False), ("passed", True), ("failed", False)]
    assert all(Path("out", row.folder, "parts/plate.step").stat().st_size for row in rows)
