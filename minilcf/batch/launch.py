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


def run_here(
    run: Callable[[Item, Unwanted], Result], items: Sequence[Item], at_once: int | None
) -> Generator[Result, None, None]:
    """The results, as they finish. Closing the generator stops the work and waits for that."""
    stop, finished = threading.Event(), SimpleQueue[Future[Result]]()
    shares = _share_cores(min(at_once or len(usable_cores()), len(items)))
    pool = ThreadPoolExecutor(len(shares), initializer=lambda: _keep_to(shares.pop()))
    try:
        for item in items:
            pool.submit(run, item, stop.is_set).add_done_callback(finished.put)
        for _ in items:
            yield _next(finished).result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def _next(queue: SimpleQueue[Item]) -> Item:
    """In short waits, for on Windows Ctrl-C interrupts none."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.1)


def _share_cores(rows: int) -> list[list[int]]:
    """Cores for each of the rows that run at once, or one row's solvers would slow the others."""
    cores = usable_cores()
    return [cores[row::rows] if rows <= len(cores) else cores for row in range(rows)]


def _keep_to(cores: list[int]) -> None:
    """Bind this thread, and so the processes that it starts."""
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            os.sched_setaffinity(0, cores)


def run_job(job: Job, unwanted: Unwanted) -> Row:
    """The row of one job, which is cut short once it is `unwanted()`."""
    if job.settings.check_only and job.case.certificate is None:
        report = {"reason": "missing", "message": "no certificate was found for this formula"}
    else:
        report = supervised(partial(decide, job), job.settings, unwanted)
    for draft in glob.glob(glob.escape(job.proof) + ".*.part") if job.proof else ():
        os.remove(draft)  # of a row that was killed as it wrote
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return job.row(**report, release=this_release(), host=socket.gethostname(), finished=finished)


def supervised(task: Task, settings: Settings, unwanted: Unwanted) -> dict[str, Any]:
    """The fields that the task sent, or a reason why it did not finish."""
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
