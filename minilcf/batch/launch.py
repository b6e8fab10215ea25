"""Run jobs on this machine, each under a supervisor of its own."""

import glob
import json
import os
import pickle
import secrets
import shutil
import socket
import tempfile
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from queue import Empty, SimpleQueue
from subprocess import PIPE, STDOUT, TimeoutExpired
from typing import IO, Any, TypeVar, cast

from derived.host.processes.job import KILL, python_started
from derived.host.processes.runner import usable_cores
from derived.host.scratch import check_room, temporary_file
from derived.trusted.errors import DiskFullError
from minilcf.batch.jobs import Job
from minilcf.batch.rows import Row, Settings, this_release
from minilcf.batch.worker import Task, decide

Item = TypeVar("Item")
Result = TypeVar("Result")
Unwanted = Callable[[], bool]
"""Polled while a task runs. It returns True once nobody waits for the result."""


def run_here(
    run: Callable[[Item, Unwanted], Result], items: Sequence[Item], at_once: int | None
) -> Generator[Result, None, None]:
    """Call `run` on each item in a pool of threads, and yield the results as they finish.

    Closing the generator stops the work, and waits until it has stopped.
    """
    stop, finished = threading.Event(), SimpleQueue[Future[Result]]()
    shares = _share_cores(min(at_once or len(usable_cores()), len(items)))
    pool = ThreadPoolExecutor(len(shares), initializer=lambda: _bind_to_cores(shares.pop()))
    try:
        for item in items:
            pool.submit(run, item, stop.is_set).add_done_callback(finished.put)
        for _ in items:
            yield _take(finished).result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def _take(queue: SimpleQueue[Item]) -> Item:
    """Take the next item, in short waits, since on Windows Ctrl-C cannot interrupt a wait."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.1)


def _share_cores(rows: int) -> list[list[int]]:
    """Divide the cores among the rows that run at once, so that one cannot slow the others."""
    cores = usable_cores()
    return [cores[row::rows] if rows <= len(cores) else cores for row in range(rows)]


def _bind_to_cores(cores: list[int]) -> None:
    """Bind this thread to the cores, and with it the processes that it starts."""
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            os.sched_setaffinity(0, cores)


def run_job(job: Job, unwanted: Unwanted) -> Row:
    """Run one job and return its row. The job is cut short once `unwanted()` is true."""
    if job.settings.check_only and job.case.certificate is None:
        report = {"reason": "missing", "message": "no certificate was found for this formula"}
    else:
        report = supervised(partial(decide, job), job.settings, unwanted)
    for draft in glob.glob(glob.escape(job.proof) + ".*.part") if job.proof else ():
        os.remove(draft)  # left by a worker that was killed while it saved the proof
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return job.row(**report, release=this_release(), host=socket.gethostname(), finished=finished)


def supervised(task: Task, settings: Settings, unwanted: Unwanted) -> dict[str, Any]:
    """Run a task under the limits, and return the fields that it sent or why it failed."""
    try:
        with temporary_file() as answer:
            report = _ask_supervisor(task, settings, unwanted, answer)
            if report.get("reason") in ("crash", "lost"):
                check_room(answer)  # on a full disk, the row could not even say so
            return report
    except (OSError, DiskFullError) as error:
        return {"reason": "lost", "message": f"the row could not be run: {error}"}


def _ask_supervisor(
    task: Task, settings: Settings, unwanted: Unwanted, answer: IO[bytes]
) -> dict[str, Any]:
    """Start a supervisor, send it the task, and return the report that it writes to `answer`."""
    # Named here and made by the supervisor, so that either removes it if the other is killed.
    scratch = os.path.join(tempfile.gettempdir(), f"minilcf-row-{secrets.token_hex(8)}")
    # A new interpreter and not a fork, since this process or a Dask worker has threads.
    supervisor = python_started(
        "minilcf.batch.supervisor", stdin=PIPE, stdout=answer, stderr=STDOUT, bufsize=0
    )
    with supervisor, suppress(BrokenPipeError):
        cast(IO[bytes], supervisor.stdin).write(pickle.dumps((task, settings, scratch)))
        while supervisor.poll() is None and not unwanted():
            with suppress(TimeoutExpired):
                supervisor.wait(0.02)
    answer.seek(0)
    last_line = answer.read().strip().rpartition(b"\n")[2].decode(errors="replace")
    if supervisor.returncode and hasattr(os, "killpg"):  # it was killed, and may have left solvers
        with suppress(OSError):
            os.killpg(supervisor.pid, KILL)
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        return dict(json.loads(last_line))
    except (ValueError, TypeError):
        cause = last_line[:500] or "it was killed"
        return {
            "reason": "lost",
            "message": f"the row's supervisor stopped with no answer: {cause}",
        }
