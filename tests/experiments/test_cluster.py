"""Against a real `dask scheduler` and real `dask worker` processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import pytest

from scheduler import InputError, batch
from scheduler.experiments import runner

distributed = pytest.importorskip("distributed")
from scheduler.experiments import cluster  # noqa: E402

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
GRID = f"grid.demand.scale = {list(range(1, 13))}"


class Dask:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        folder.mkdir()
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not hasattr(self, "address"):
            assert self.scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
            with suppress(OSError, ValueError):
                self.address = json.loads(file.read_text())["address"]

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        process = self.stack.enter_context(subprocess.Popen(command, cwd=self.folder, env=environment))
        self.stack.callback(process.kill)
        return process

    def start_workers(self, count):
        workers = [self.start("worker", self.address, "--nthreads", "1", "--no-nanny") for _ in range(count)]
        with distributed.Client(self.address) as client:
            client.wait_for_workers(count, timeout=120)
        return workers


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        yield Dask(tmp_path / "dask", stack)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["kill", "terminate"])
def test_results_are_unchanged_when_a_worker_is_killed_midway(how, dask, write_suite, tmp_path):
    suite = write_suite(GRID, ["erlang", "repair", "loop-empty"])
    expected = batch(suite).table()
    workers, held = dask.start_workers(2), []

    with distributed.Client(dask.address) as observer:
        address_of = {pid: address for address, pid in observer.run(os.getpid).items()}

        def kill_a_busy_worker(progress):
            if progress.ended >= 3 and not held:
                processing = observer.processing()
                victim = max(workers, key=lambda worker: len(processing[address_of[worker.pid]]))
                held.extend(processing[address_of[victim.pid]])
                getattr(victim, how)()
                (tmp_path / "shop" / "calls.csv").unlink(missing_ok=True)  # workers need none of the client's files

        result = batch(suite, cluster=dask.address, on_progress=kill_a_busy_worker)
        assert held
        left_behind = observer.run(lambda dask_worker: [name for name in dask_worker.plugins if "batch" in name])
        assert list(left_behind.values()) == [[]]

    assert not result.failures
    untimed = [column for column in expected if not column.endswith("seconds")]
    assert result.table()[untimed].equals(expected[untimed])


@pytest.mark.slow
def test_a_cluster_without_workers_is_reported(dask, write_suite, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_WAIT", 0.2)
    with pytest.raises(InputError, match="it has no workers"):
        batch(write_suite(), cluster=dask.address)


def test_an_address_where_no_scheduler_listens_is_reported(write_suite, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "SCHEDULER_WAIT", 0.2)
    with socket.socket() as reserved, pytest.raises(InputError, match="no Dask scheduler answers"):
        reserved.bind(("127.0.0.1", 0))
        batch(write_suite(), cluster=f"tcp://127.0.0.1:{reserved.getsockname()[1]}", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_without_dask_the_install_command_is_given(write_suite, monkeypatch):
    monkeypatch.setattr(runner, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install .dask\[distributed\]"):
        batch(write_suite(), cluster="never dialled")
