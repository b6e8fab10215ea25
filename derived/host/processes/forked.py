"""Run a job in a fork of this process. That takes a millisecond, and nothing is sent to it."""

import os
import pickle
import select
import signal
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import NoReturn, Self

from derived.host.processes.job import KILL, Child, Outcome, Result, die_with_parent, outcome_of
from derived.host.progress import stop_listening


class Forked(Child[Result]):
    """A job in a forked child, which sends its outcome back through a pipe."""

    def __init__(self, name: str, function: Callable[[], Result], undo: ExitStack) -> None:
        super().__init__(name)
        self._answered = False
        parent = os.getpid()
        self._pipe, writer = os.pipe()
        undo.callback(os.close, self._pipe)
        # No signal may come between the fork and the means to undo it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})
        try:
            self.pid = os.fork()
            if self.pid == 0:
                _serve(name, function, writer, parent)
            undo.callback(self.stop)
        finally:
            os.close(writer)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    @classmethod
    def first(cls, jobs: Sequence[Self], seconds: float) -> Self | None:
        poller = select.poll()
        for job in jobs:
            poller.register(job._pipe, select.POLLIN)
        ready = dict(poller.poll(1000 * seconds))
        return next((job for job in jobs if job._pipe in ready), None)

    def outcome(self) -> Outcome[Result]:
        with open(self._pipe, "rb", closefd=False) as pipe:
            message = pipe.read()
        self._answered = True
        self.stop()
        return self._unpickled(message)

    def stop(self) -> None:
        if self.exit_code is None:
            try:
                if not self._answered:
                    self._end_programs()
            finally:
                self.exit_code = 0
                with suppress(ProcessLookupError, ChildProcessError):
                    os.kill(self.pid, KILL)
                    self.exit_code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def _serve(name: str, function: Callable[[], object], writer: int, parent: int) -> NoReturn:
    """In the child: run the function, write its pickled outcome to the pipe, and exit."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGALRM})
        stop_listening()
        die_with_parent()
        if os.getppid() == parent:
            outcome = outcome_of(name, function)
            with open(writer, "wb") as pipe:
                pickle.dump(outcome, pipe, pickle.HIGHEST_PROTOCOL)
            os._exit(0)
    finally:
        os._exit(1)
