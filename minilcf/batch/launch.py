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
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from datetime import UTC, datetime
from subprocess import PIPE, STDOUT, TimeoutExpired
from typing import IO, Any, cast

from derived.processes.job import KILL, python_started
from derived.processes.runner import usable_cores
from minilcf.batch.jobs import Job
from minilcf.batch.rows import Row, this_release


def run_here(jobs: Sequence[Job], at_once: int | None) -> Generator[Row, None, None]:
    """The rows, as they finish. Closing the generator stops the jobs and waits for that."""
    stop = threading.Event()
    shares = _share_cores(min(at_once or len(usable_cores()), len(jobs)))
    pool = ThreadPoolExecutor(len(shares), initializer=lambda: _keep_to(shares.pop()))
    try:
        for future in as_completed([pool.submit(run_job, job, stop.is_set) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()


def _share_cores(rows: int) -> list[list[int]]:
    """Cores for each of the rows that run at once, or one row's solvers would slow the others."""
    cores = usable_cores()
    return [cores[row::rows] if rows <= len(cores) else cores for row in range(rows)]


def _keep_to(cores: list[int]) -> None:
    """Bind this thread, and so the processes that it starts."""
    if hasattr(os, "sched_setaffinity"):
        with suppress(OSError):
            os.sched_setaffinity(0, cores)


def run_job(job: Job, unwanted: Callable[[], bool]) -> Row:
    """The row of one job, which is cut short once it is `unwanted()`."""
    try:
        report = _ask_supervisor(job, unwanted)
    except OSError as error:
        report = {"reason": "lost", "message": f"the row could not be run: {error}"}
    for draft in glob.glob(glob.escape(job.proof) + ".*.part") if job.proof else ():
        os.remove(draft)  # of a row that was killed as it wrote
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return job.row(**report, release=this_release(), host=socket.gethostname(), finished=finished)


def _ask_supervisor(job: Job, unwanted: Callable[[], bool]) -> dict[str, Any]:
    # Named here and made by the supervisor, so that either removes it if the other is killed.
    scratch = os.path.join(tempfile.gettempdir(), f"minilcf-row-{secrets.token_hex(8)}")
    with tempfile.TemporaryFile() as answer:
        # A new interpreter and not a fork, since this process or a Dask worker has threads.
        supervisor = python_started(
            "minilcf.batch.supervisor", stdin=PIPE, stdout=answer, stderr=STDOUT, bufsize=0
        )
        with supervisor, suppress(BrokenPipeError):
            cast(IO[bytes], supervisor.stdin).write(pickle.dumps((job, scratch)))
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
