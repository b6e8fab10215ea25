"""Run a solver so that its crash or hang cannot take this process along, wherever that can be done.

Solvers are C++ that neither Ctrl-C nor a timer can interrupt, and that may overflow its stack. So
they get a process: a fork where that is safe, and a new interpreter where it is not. Where there
are no processes, as in a browser, they run in this one.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, TYPE_CHECKING

from derived.host.limits import check_time
from derived.host.processes.job import KILL, InProcess, Job, Result, die_with_parent
from derived.trusted.errors import InputError
from kernel import MinilcfError

if TYPE_CHECKING:
    import subprocess

WAYS = FORK, SPAWN, IN_PROCESS = "fork", "spawn", "in-process"


def way_to_run() -> str:
    """Return how to run jobs: as MINILCF_RUNNER says, or else in the best way that is safe.

    A fork copies only one thread, and so may copy a lock that another holds. The system libraries
    of macOS have threads of their own.
    """
    possible = [IN_PROCESS]
    if sys.platform not in ("emscripten", "wasi") and sys.executable and not hasattr(sys, "frozen"):
        possible.insert(0, SPAWN)
    if hasattr(os, "fork") and sys.platform != "emscripten":
        safe = sys.platform != "darwin" and _threads() == 1
        possible.insert(0 if safe else -1, FORK)
    way = os.environ.get("MINILCF_RUNNER") or possible[0]
    if way not in possible:
        raise InputError(f"MINILCF_RUNNER is {way!r}, but here it can be {' or '.join(possible)}")
    return way


def _threads() -> int:
    """Return the number of threads. On Linux that includes native ones, such as NumPy's."""
    try:
        return len(os.listdir("/proc/self/task"))
    except OSError:
        return threading.active_count()


@contextmanager
def started(
    name: str, function: Callable[[], Result], way: str | None = None
) -> Iterator[Job[Result]]:
    """Start a job that lives no longer than the block. Its function must be picklable."""
    way = way or way_to_run()
    with ExitStack() as undo:
        if way == FORK:
            from derived.host.processes.forked import Forked

            yield Forked(name, function, undo)
        elif way == SPAWN:
            from derived.host.processes.spawned import Spawned

            yield Spawned(name, function, undo)
        else:
            yield InProcess(name, function)


def first_finished(jobs: Sequence[Job[Result]], seconds: float = math.inf) -> Job[Result] | None:
    """Return the first job to finish, or None after `seconds`. The time limit still holds."""
    end = time.monotonic() + seconds
    while not (job := type(jobs[0]).first(jobs, min(0.1, max(0, end - time.monotonic())))):
        check_time()
        if time.monotonic() >= end:
            return None
    return job


def result_of(job: Job[Result]) -> Result:
    """Wait for the job's value, or raise its error."""
    first_finished([job])
    if isinstance(outcome := job.outcome(), MinilcfError | MemoryError):
        raise outcome
    return outcome


def isolated(name: str, function: Callable[[], Result], way: str | None = None) -> Result:
    """Run `function()` as a job, and return its value."""
    with started(name, function, way) as job:
        return result_of(job)


def usable_cores() -> list[int]:
    """Return the cores on which this process and its children may run."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


@contextmanager
def program_started(
    command: list[str], given: IO[bytes] | int, output: IO[bytes] | int, errors: IO[bytes] | int
) -> "Iterator[subprocess.Popen[bytes]]":
    """Run an outside program from within a job. It ends when the job does."""
    import subprocess

    prepare = die_with_parent if sys.platform == "linux" else None
    with subprocess.Popen(
        command, stdin=given, stdout=output, stderr=errors, preexec_fn=prepare
    ) as process:
        try:
            yield process
        finally:
            process.send_signal(KILL)
            process.wait()
