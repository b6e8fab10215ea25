"""Run a job in a new interpreter, for systems with no fork and for processes with threads.

The function and its outcome travel as pickles, through the worker's standard input and output.
Starting takes a fifth of a second, so a worker that has answered quickly is kept for the next job.
It ends when its standard input does, which is at the latest when this process does.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import IO, NoReturn, Self, cast

import attrs

from derived.host.limits import current_limits, limits
from derived.host.processes.job import (
    KILL,
    Child,
    Outcome,
    Result,
    die_with_parent,
    outcome_of,
    python_started,
)
from derived.host.scratch import room_needed
from derived.trusted.errors import SolverError

_QUICK = 1.0  # seconds. A worker that took longer may hold on to much memory
_arrived = threading.Condition()
_spare = threading.local()  # Linux ends a worker with the thread that started it


class _Worker:
    """An interpreter that runs `main`. It is killed by `end`, or when this object is freed."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = python_started(
            __name__,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=tempfile.gettempdir(),  # Windows would not let the user's folder be removed
        )
        undo = ExitStack()
        undo.callback(_end, self.process, self.owner)
        self.end = weakref.finalize(self, undo.close)
        if sys.platform == "win32":
            from derived.host.processes.windows import tied

            undo.enter_context(tied(self.process.pid))  # it starts nothing before its first request


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    """Kill a worker and close its pipes, unless this process is only a fork of its owner."""
    if os.getpid() == owner:
        process.send_signal(KILL)
        process.wait()
        for pipe in process.stdin, process.stdout:
            with suppress(OSError):
                cast(IO[bytes], pipe).close()


class Spawned(Child[Result]):
    """A job that is sent to a worker."""

    def __init__(self, name: str, function: Callable[[], Result], undo: ExitStack) -> None:
        super().__init__(name)
        settings = attrs.asdict(current_limits()), dict(os.environ)
        request = pickle.dumps((name, function, *settings), pickle.HIGHEST_PROTOCOL)
        worker: _Worker | None = vars(_spare).pop("worker", None)
        try:
            if not (worker and worker.owner == os.getpid() and worker.process.poll() is None):
                with room_needed():
                    worker = _Worker()
        except OSError as error:
            raise SolverError(f"{name} cannot be started: {error}") from None
        self._worker, self.pid, self._began = worker, worker.process.pid, time.monotonic()
        self._answer: bytes | None = None
        self._messenger = threading.Thread(target=self._exchange, args=[request], daemon=True)
        undo.callback(self.stop)
        self._messenger.start()

    def _exchange(self, request: bytes) -> None:
        """Send the request and wait for the answer.

        A thread runs this: Windows cannot poll pipes.
        """
        process, answer = self._worker.process, b""
        with suppress(OSError, ValueError):
            _send(cast(IO[bytes], process.stdin), request)
            answer = _receive(cast(IO[bytes], process.stdout))
        with _arrived:
            self._answer = answer
            _arrived.notify_all()

    @classmethod
    def first(cls, jobs: Sequence[Self], seconds: float) -> Self | None:
        with _arrived:
            return _arrived.wait_for(
                lambda: next((j for j in jobs if j._answer is not None), None), seconds
            )

    def outcome(self) -> Outcome[Result]:
        self._messenger.join()
        if not self._answer:
            with suppress(subprocess.TimeoutExpired):
                self._worker.process.wait(1)  # for the exit code that it has chosen itself
        elif time.monotonic() < self._began + _QUICK and self.exit_code is None:
            _spare.worker, self.exit_code = self._worker, 0
        self.stop()
        return self._unpickled(self._answer or b"")

    def stop(self) -> None:
        if self.exit_code is None:
            try:
                self._end_programs()
            finally:
                self._worker.end()
                self.exit_code = self._worker.process.returncode
                with suppress(RuntimeError):  # it may not have been started
                    self._messenger.join(1)


def _send(stream: IO[bytes], message: bytes) -> None:
    stream.writelines([len(message).to_bytes(8), message])
    stream.flush()


def _receive(stream: IO[bytes]) -> bytes:
    return stream.read(int.from_bytes(stream.read(8)))


def main() -> NoReturn:
    """In the worker: answer requests until the input ends. What solvers print is discarded."""
    die_with_parent()
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in 0, 1:
        os.dup2(nothing, stream)
    while request := _receive(requests):
        name, function, sizes, environment = pickle.loads(request)
        os.environ.update(environment)
        with limits(**sizes):
            _send(answers, pickle.dumps(outcome_of(name, function), pickle.HIGHEST_PROTOCOL))
    os._exit(0)
