"""The worker: the process that proves one row's theorem, reports the verdict, and exits."""

import os
import time
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

from derived.host.limits import lift_time_limit, limits, time_limit
from derived.host.phases import Phase
from derived.host.progress import Listener, Progress, listening, phase
from derived.host.scratch import is_disk_full
from derived.host.timing import Statistics, measuring
from derived.trusted.errors import (
    CertificateError,
    InputError,
    InputWarning,
    InternalError,
    InternalWarning,
    LimitError,
    SolverError,
)
from kernel import MinilcfError
from minilcf.batch.jobs import Job, sha256
from minilcf.batch.rows import Settings
from minilcf.saving import proof_saved
from qbf.prover import Prover
from qbf.trusted.reading import as_formula
from sat_replay.trusted.question import Question

Send = Callable[[dict[str, Any]], object]
Task = Callable[[Send], NoReturn]
"""What a worker runs. It must end by calling `finish` or by raising, and must be picklable."""
_LONGEST_MESSAGE = 2000
_MOST_WARNINGS = 10


class _InputChanged(Exception):
    """The files here are not the ones whose hashes the row would carry."""


class _Reporter(Listener):
    """Sends phases and warnings as they come, so that a killed row still says where it was."""

    def __init__(self, send: Send, statistics: Statistics) -> None:
        self._send = send
        self._statistics = statistics
        self._open = [Phase.OTHER.value]
        self._warnings: list[str] = []

    def began(self, phase: Progress) -> None:
        self._open.append(phase.name)
        self._send_times()

    def ended(self, phase: Progress) -> None:
        self._open.pop()
        self._send_times()

    def _send_times(self) -> None:
        self._send({"phases": self._statistics.seconds, "phase": self._open[-1]})

    def warn(self, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        if (
            issubclass(category, InputWarning | InternalWarning)
            and len(self._warnings) < _MOST_WARNINGS
        ):
            self._warnings.append(str(message)[:_LONGEST_MESSAGE])
            self._send({"warnings": self._warnings})


def work(task: Task, settings: Settings, send: Send) -> NoReturn:
    """Run a task and send the row's fields, last of all its verdict or reason. Then exit."""
    started = time.monotonic()
    with (
        measuring(inferences=False) as statistics,
        listening(reporter := _Reporter(send, statistics)),
    ):
        warnings.simplefilter("error" if settings.strict else "always", InputWarning)
        warnings.showwarning = reporter.warn
        try:
            with limits(**settings.limits), time_limit(settings.timeout):
                task(send)
        except Exception as error:
            if isinstance(error, MemoryError):
                error.__traceback__ = None  # free the memory that is needed to report it
            late = time.monotonic() - started >= settings.timeout
            finish(send, reason="timeout" if late else _reason(error), message=_message(error))


def finish(send: Send, **fields: object) -> NoReturn:
    """Send the row's last fields, and end the process."""
    lift_time_limit()
    send(fields)
    os._exit(0)  # freeing millions of terms one by one would take seconds


def decide(job: Job, send: Send) -> NoReturn:
    """Check a job's certificate, or solve its formula if it has none, and send the verdict."""
    with phase(Phase.HASH_INPUTS):
        stamps = _stamps(job)
        _check_inputs(job)
    try:
        question = Question(as_formula(job.case.formula.path))
        prover, settings = Prover(question.formula), job.settings
        with proof_saved(question, job.proof) as save:
            if job.case.certificate:
                theorem = prover.replay(prover.read(job.case.certificate.path))
            else:
                theorem = prover.solve(settings.solver, settings.preprocess)
            save(theorem)
    finally:
        if _stamps(job) != stamps:
            raise _InputChanged("an input changed while it was being read")
    finish(send, verdict=question.verdict(theorem))


def _check_inputs(job: Job) -> None:
    """Check that the job's files are ordinary files, and have the hashes that the job states."""
    for path, digest in job.digests.items():
        if (found := sha256(path)) != digest:
            raise _InputChanged(
                f"{path} has changed since the run began"
                if found
                else f"{path} is gone, or this worker does not share the file system"
            )
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{path}: cannot be read: it is not an ordinary file")


def _stamps(job: Job) -> list[tuple[int, int, int]]:
    """Return the inode, size and modification time of each input, to notice a change."""
    found = map(os.stat, filter(os.path.isfile, job.digests))
    return [(status.st_ino, status.st_size, status.st_mtime_ns) for status in found]


def _reason(error: Exception) -> str:
    """Return the key of `REASONS` under which an error is reported."""
    match error:
        case _InputChanged():
            return "lost"
        case _ if is_disk_full(error):
            return "lost"
        case MemoryError():
            return "memory"
        case SolverError() | InternalError():
            return "crash"
        case LimitError():
            return "limit"
        case CertificateError():
            return "rejected"
        case InputError() | InputWarning():
            return "unreadable"
    return "crash"


def _message(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    expected = isinstance(error, MinilcfError | InputWarning | _InputChanged)
    return (str(error) if expected else f"{type(error).__name__}: {error}")[:_LONGEST_MESSAGE]
