"""A solver's crash or hang ends as an error, and its process does not outlive the call."""

import os
import subprocess
import sys
import threading
import time
from functools import partial

import psutil
import pytest

from derived import InputError, InternalError, LimitError, SolverError, limits, parse, time_limit
from derived.host.limits import current_limits
from derived.host.processes.runner import (
    FORK,
    IN_PROCESS,
    SPAWN,
    WAYS,
    first_finished,
    isolated,
    result_of,
    started,
    way_to_run,
)
from sat_replay import decide_cnf
from sat_replay.solvers import cadical
from tests.minilcf.batch.workspace import alive, eventually
from tests.minilcf.proofs import pigeonhole


def ways(*names):
    return pytest.mark.parametrize("way", [w for w in names if w != FORK or hasattr(os, "fork")])


@ways(*WAYS)
def test_values_and_errors_come_back(way):
    assert isolated("job", partial(list, range(100_000)), way) == list(range(100_000))
    with pytest.raises(InputError, match="ends too early"):
        isolated("job", partial(parse, "p ∧"), way)
    with pytest.raises(InternalError, match="job failed: ZeroDivisionError"):
        isolated("job", partial(divmod, 1, 0), way)
    with limits(steps=7):
        assert isolated("job", current_limits, way).steps == 7


@ways(FORK, SPAWN)
def test_a_crash_is_an_error(way):
    with pytest.raises(SolverError, match=r"job stopped with no answer \(exit code 7"):
        isolated("job", partial(os._exit, 7), way)


@ways(FORK, SPAWN)
def test_a_hang_is_a_time_out(way):
    with started("job", partial(time.sleep, 1000), way) as job:
        assert first_finished([job], 0.01) is None
        job.pause()
        with pytest.raises(LimitError), time_limit(0.05):
            result_of(job)
    assert not psutil.pid_exists(job.pid)


def test_a_worker_that_was_quick_is_used_again(monkeypatch):
    monkeypatch.setattr("derived.host.processes.spawned._QUICK", 1000)
    assert isolated("job", os.getpid, SPAWN) == isolated("job", os.getpid, SPAWN) != os.getpid()


def test_a_process_with_threads_does_not_fork(monkeypatch):
    monkeypatch.delenv("MINILCF_RUNNER", raising=False)
    found = []
    thread = threading.Thread(target=lambda: found.append(way_to_run()))
    thread.start()
    thread.join()
    assert found == [SPAWN]
    monkeypatch.setattr(sys, "platform", "emscripten")
    assert way_to_run() == IN_PROCESS
    monkeypatch.setenv("MINILCF_RUNNER", "fork")
    with pytest.raises(InputError, match="here it can be in-process"):
        way_to_run()


@ways(*WAYS)
def test_the_sat_solver_runs_in_each_way(way, monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", way)
    for clauses, true in (pigeonhole(4), False), (pigeonhole(4)[1:], True), ([], True):
        assert repr(decide_cnf(clauses)).startswith("⊢ ¬") != true


def test_the_proof_can_come_as_text(monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", IN_PROCESS)
    monkeypatch.setattr(cadical, "_BINARY", False)
    assert repr(decide_cnf(pigeonhole(6))).startswith("⊢ ¬")


@pytest.mark.skipif(sys.platform != "linux" or not hasattr(os, "fork"), reason="needs Linux")
def test_a_thread_that_threading_does_not_know_rules_out_a_fork(monkeypatch):
    monkeypatch.delenv("MINILCF_RUNNER", raising=False)
    script = (
        "import _thread, time; from derived.host.processes.runner import way_to_run as way\n"
        "print(way()); _thread.start_new_thread(time.sleep, (60,)); print(way())"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"fork", b"spawn"]


def test_a_process_makes_more_sat_calls_than_windows_has_streams(monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", IN_PROCESS)
    assert all(cadical.solve([[1], [-1]]).core == [0, 1] for _ in range(600))


def test_the_process_that_is_paused_is_the_one_that_works():
    with started("job", os.getpid, SPAWN) as job:
        assert result_of(job) == job.pid


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS ends no child with its parent")
def test_a_job_ends_with_a_process_that_is_killed():
    script = (
        "import functools, time; from derived.host.processes.runner import *\n"
        "isolated('job', int, SPAWN)\n"
        "with started('job', functools.partial(time.sleep, 1000), SPAWN) as job:\n"
        "    first_finished([job], 1); print(os.getpid(), job.pid, flush=True); result_of(job)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        parent, child = map(int, process.stdout.readline().split())
        psutil.Process(parent).kill()
    eventually(lambda: not alive(child))
