"""Jobs that take turns on the processor, each in a child process that is paused between turns."""

import os
import select
import signal
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Generic, TypeVar

import attrs

from sat_replay.solvers.runner import WIND_DOWN, Child, first_finished, started, usable_cores

Result = TypeVar("Result")


_GRACE = 0.3  # seconds for that
_TURN = 0.1  # seconds
_ALONE = 1.0  # seconds before a second core is taken: most formulas need less


@attrs.define(eq=False)
class _Runner(Generic[Result]):
    name: str
    job: Callable[[], Result]
    share: float
    used: float
    """The seconds it has had and those it has to wait at first, divided by its share."""
    child: Child[Result] | None = None


class Race(Generic[Result], ExitStack):
    """A context manager. No job outlives the block, and none is started before its first turn."""

    def __init__(self) -> None:
        super().__init__()
        self._runners: list[_Runner[Result]] = []
        self._running: list[_Runner[Result]] = []
        self._start = time.monotonic()

    def __len__(self) -> int:
        return len(self._runners)

    def enter(self, name: str, job: Callable[[], Result], share: float, after: float = 0) -> None:
        """Add a job. Its first turn comes when a job of share 1 has had `after` seconds."""
        self._runners.append(_Runner(name, job, share, after))

    def withdraw(self, name: str) -> None:
        """End the jobs of this name."""
        for runner in self._runners:
            if runner.name == name and runner.child is not None:
                runner.child.stop()
        self._runners = [runner for runner in self._runners if runner.name != name]
        self._running = [runner for runner in self._running if runner.name != name]

    def turn(self) -> Result | None:
        """Give one turn to the jobs that have had least.

        A job that finishes leaves the race, and its value is returned or its error raised.
        """
        began = time.monotonic()
        cores = 1 if began < self._start + _ALONE else min(2, len(usable_cores()))
        chosen = sorted(self._runners, key=lambda runner: runner.used)[:cores]
        for runner in self._running:
            if runner not in chosen:
                _send(runner, signal.SIGSTOP)
        self._running = chosen
        finished = first_finished([self._resume(runner) for runner in chosen], _TURN)
        for runner in chosen:
            runner.used += (time.monotonic() - began) / runner.share
            if runner.child is finished:
                self._runners.remove(runner)
                self._running = [other for other in chosen if other is not runner]
        return None if finished is None else finished.result()

    def _resume(self, runner: _Runner[Result]) -> Child[Result]:
        _send(runner, signal.SIGCONT)
        if runner.child is None:
            runner.child = self.enter_context(started(runner.name, runner.job))
            self.callback(self._wind_down)  # the last one in is the first one out
        return runner.child

    def _wind_down(self) -> None:
        deadline, runners, self._runners = time.monotonic() + _GRACE, self._runners, []
        for runner in runners:
            _send(runner, WIND_DOWN)
            _send(runner, signal.SIGCONT)
        for child in filter(None, (runner.child for runner in runners)):
            poller = select.poll()
            poller.register(child, select.POLLIN)
            poller.poll(1000 * max(0, deadline - time.monotonic()))


def _send(runner: _Runner[Result], number: int) -> None:
    if runner.child is not None:
        with suppress(ProcessLookupError):
            os.kill(runner.child.pid, number)
