"""Run jobs on a Dask cluster. A worker runs each as this machine would, and sends back its row.

Files do not travel: workers read them at the same paths, and compare their hashes.
"""

import logging
import warnings
from collections.abc import Generator, Iterable
from contextlib import suppress
from importlib import import_module
from itertools import islice
from typing import Any

from derived.trusted.errors import InputError, InputWarning, LimitError
from minilcf.batch.jobs import Job
from minilcf.batch.launch import run_job
from minilcf.batch.rows import Row

try:
    distributed: Any = import_module("distributed")  # an optional dependency, mostly untyped
except ImportError:
    raise InputError("--scheduler needs Dask: pip install 'minilcf[cluster]'") from None

_CONNECT_SECONDS = 10


def run_on_cluster(
    jobs: Iterable[Job], at_once: int | None, address: str
) -> Generator[Row, None, None]:
    """Yield each job's row as it finishes. The scheduler gives a dead worker's jobs to another."""
    waiting, running = iter(jobs), dict[Any, Job]()
    client = _connect(address)
    try:
        finished = distributed.as_completed(loop=client.loop)

        def submit(count: int | None) -> None:
            for job in islice(waiting, count):
                future = client.submit(_run_on_worker, job, pure=False)
                running[future] = job
                finished.add(future)

        submit(at_once)
        for future in finished:
            yield _row(future, running.pop(future), address)
            submit(1)
    finally:
        with suppress(OSError, AssertionError):  # Dask raises either if the scheduler is gone
            client.close(timeout=2)


def _connect(address: str) -> Any:
    for name in "distributed", "distributed.client":
        logging.getLogger(name).setLevel(logging.CRITICAL)  # failures become rows or errors
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{address}: no Dask scheduler can be reached there: {error}") from None
    if not client.nthreads():
        warnings.warn(f"{address} has no workers yet: waiting for one", InputWarning, stacklevel=2)
    return client


def _row(future: Any, job: Job, address: str) -> Row:
    """Return a finished task's row, which is `lost` if the cluster could not run it."""
    try:
        row: Row = future.result()
    except Exception as error:
        if future.cancelled() or future.client.status != "running":
            raise LimitError(
                f"{address}: the scheduler is gone or has dropped the work: "
                "the same command goes on from here"
            ) from None
        cause = f"{type(error).__name__}: {error}"[:500]
        return job.row(reason="lost", message=f"the cluster could not run the row: {cause}")
    return row


def _run_on_worker(job: Job) -> Row:
    """Run a job, and poll for its cancellation, since Dask cannot interrupt a task."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def closing() -> bool:
        return worker.status.name in ("closing", "closed", "failed")

    row = run_job(job, lambda: task.state == "cancelled" or closing())
    if row.reason == "lost" and closing():
        raise distributed.Reschedule
    return row
