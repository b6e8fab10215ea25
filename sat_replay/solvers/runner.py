"""Run a function in a child process, so that its crash or hang cannot take this one along.

Solvers are C++ that neither Ctrl-C nor a timer can interrupt, and that may overflow its stack.
Only plain records come back: a theorem cannot leave the process that proved it.
"""

import math
import os
import pickle
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, TYPE_CHECKING, Generic, NoReturn, TypeVar

from derived.runtime.errors import SolverError
from derived.runtime.limits import check_time
from derived.runtime.progress import stop_listening
from kernel import MinilcfError

if TYPE_CHECKING:
    import subprocess

Result = TypeVar("Result")


class Child(Generic[Result]):
    """A running job, from `started`."""

    def __init__(self, name: str, pid: int, pipe: int) -> None:
        self.name = name
        self.pid = pid
        self._pipe = pipe
        self._status: int | None = None

    def fileno(self) -> int:
        return self._pipe

    def result(self) -> Result:
        """Wait for the job's value, or raise its error."""
        first_finished([self])
        with open(self._pipe, "rb", closefd=False) as pipe:
            message = pipe.read()
        self.stop()
        try:
            outcome: Result | MinilcfError | MemoryError = pickle.loads(message)
        except (EOFError, pickle.UnpicklingError):
            code = os.waitstatus_to_exitcode(self._status or 0)
            raise SolverError(f"{self.name} stopped with no answer ({ending(code)})") from None
        if isinstance(outcome, MinilcfError | MemoryError):
            raise outcome
        return outcome

    def stop(self) -> None:
        """End the job, if it has not ended."""
        if self._status is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
            self._status = 0
            with suppress(ChildProcessError):
                self._status = os.waitpid(self.pid, 0)[1]


def first_finished(
    children: Sequence[Child[Result]], seconds: float | None = None
) -> Child[Result] | None:
    """Wait until one of the jobs has its result, or for `seconds`. The time limit holds."""
    poller = select.poll()
    for child in children:
        poller.register(child, select.POLLIN)
    end = time.monotonic() + (math.inf if seconds is None else seconds)
    while not (ready := poller.poll(1000 * min(0.1, max(0, end - time.monotonic())))):
        check_time()
        if time.monotonic() >= end:
            return None
    return next(child for child in children if child.fileno() == ready[0][0])


@contextmanager
def started(name: str, job: Callable[[], Result]) -> Iterator[Child[Result]]:
    """Run `job` in a forked child, which lives no longer than the block."""
    if not hasattr(os, "fork"):
        raise SolverError(f"{name} runs in a forked process: on Windows, use WSL")
    parent = os.getpid()
    reader, writer = os.pipe()
    with ExitStack() as stack:
        stack.callback(os.close, reader)
        # No signal may come between the fork and the means to undo it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                pid = os.fork()  # the child uses none of the parent's threads
            if pid == 0:
                _serve(name, job, writer, parent)
            child = Child[Result](name, pid, reader)
            stack.callback(child.stop)
        finally:
            os.close(writer)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield child


def isolated(name: str, job: Callable[[], Result]) -> Result:
    """The value of `job()`, computed in a child process."""
    with started(name, job) as child:
        return child.result()


def usable_cores() -> list[int]:
    """The cores on which this process and its children may run."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def die_with_parent() -> None:
    """Have Linux kill this process when its parent ends, however that happens. It survives exec."""
    if sys.platform == "linux":
        import ctypes

        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)


def _serve(name: str, job: Callable[[], object], writer: int, parent: int) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGALRM})
        stop_listening()
        die_with_parent()
        if os.getppid() != parent:
            os._exit(1)
        try:
            outcome = job()
        except (MinilcfError, MemoryError) as error:
            outcome = error
        except Exception as error:
            outcome = SolverError(f"{name} failed: {type(error).__name__}: {error}")
        with open(writer, "wb") as pipe:
            pickle.dump(outcome, pipe, pickle.HIGHEST_PROTOCOL)
        os._exit(0)
    finally:
        os._exit(1)


WIND_DOWN = signal.SIGUSR1
"""Comes before a job is killed. A job that runs a program catches it, and leaves no zombie."""


@contextmanager
def program_started(
    command: list[str], given: IO[bytes] | int, output: IO[bytes] | int, errors: IO[bytes] | int
) -> "Iterator[subprocess.Popen[bytes]]":
    """Run an outside program from within a job. It ends when the job does."""
    import subprocess

    with subprocess.Popen(
        command, stdin=given, stdout=output, stderr=errors, preexec_fn=die_with_parent
    ) as process:
        handler = signal.signal(WIND_DOWN, lambda number, frame: process.kill())
        try:
            yield process
        finally:
            process.kill()
            process.wait()
            signal.signal(WIND_DOWN, handler)


def ending(code: int) -> str:
    """How a process with this exit code ended, for a message."""
    return str(signal.strsignal(-code)) if code < 0 else f"exit code {code}"
