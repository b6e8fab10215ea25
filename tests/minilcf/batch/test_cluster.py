"""A real scheduler and two workers. Every address is given, since Dask's defaults are not local."""

import json
import signal
import socket
import subprocess
import sys

import psutil
import pytest

from derived.trusted.errors import InputError
from tests.minilcf.batch.workspace import WRONG_MODEL, eventually

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, space, workers):
        space.environment["DASK_TEMPORARY_DIRECTORY"] = str(space.root / "dask")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        file = space.root / "scheduler.json"
        options = [*LOOPBACK, f"--scheduler-file={file}"]
        self.scheduler = space.spawn(
            "distributed.cli.dask_scheduler", *options, "--port=0", **quiet
        )
        eventually(lambda: file.exists() and file.read_text("utf-8").endswith("}"))
        self.address = json.loads(file.read_text("utf-8"))["address"]
        options = [self.address, *LOOPBACK, "--nthreads=1", "--no-nanny"]
        self.workers = [
            space.spawn("distributed.cli.dask_worker", *options, **quiet) for _ in range(workers)
        ]
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=90)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_worker_killed_midway_loses_and_repeats_no_row(space, number):
    cluster = Cluster(space, workers=2)
    space.add("a", "hang", "segfault", "z")
    space.add("wrong", certificate=WRONG_MODEL)
    run = space.start("--scheduler", cluster.address)
    pids = space.pids("hang")
    owner = psutil.Process(pids[0]).ppid()
    [victim] = [worker for worker in cluster.workers if worker.pid == owner]
    victim.send_signal(number)
    pids += space.pids("hang")  # the other worker has taken it over
    space.release("hang")
    assert space.finish(run).returncode == 1
    assert space.outcomes() == [
        ("a", "true"),
        ("hang", "true"),
        ("segfault", "crash"),
        ("wrong", "rejected"),
        ("z", "true"),
    ]
    eventually(lambda: space.is_clear(pids))
    assert "5 done, 0 to run" in space.run().stdout


def test_workers_stop_their_rows_when_the_run_or_the_scheduler_is_gone(space):
    cluster = Cluster(space, workers=1)
    space.add("hang")
    for number in signal.SIGINT, signal.SIGKILL, None:
        run = space.start("--scheduler", cluster.address, "--timeout=1000", "-j1")
        pids = space.pids("hang")
        if number:
            run.send_signal(number)
        else:
            cluster.scheduler.kill()
        done = space.finish(run)
        eventually(lambda pids=pids: space.is_clear(pids))
    assert done.returncode == 3
    assert "the same command goes on" in done.stderr
    assert space.rows() == []


def test_an_address_with_no_scheduler_is_an_error(monkeypatch):
    from minilcf.batch import cluster

    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler can be reached"):
            next(cluster.run_on_cluster([], None, address))


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "minilcf.batch.cluster", raising=False)
    with pytest.raises(InputError, match=r"minilcf\[cluster\]"):
        import minilcf.batch.cluster  # noqa: F401
