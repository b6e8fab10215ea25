"""Jobs that take turns on the processor, each in a child process that is paused between turns.

With no processes a job cannot be paused. It is then given up at the end of its turn, and starts
again at the next one, which is longer.
"""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Generic, TypeVar

import attrs

from derived.host.limits import check_time, time_limit
from derived.host.processes.job import Job
from derived.host.processes.runner import (
    IN_PROCESS,
    first_finished,
    isolated,
    result_of,
    started,
    usable_cores,
    way_to_run,
)
from derived.trusted.errors import LimitError

Result = TypeVar("Result")


_TURN = 0.1  # seconds
_ALONE = 1.0  # seconds before a second core is taken: most formulas need less


@attrs.define(eq=False)
class _Runner(Generic[Result]):
    """A job in a race, with its share of the processor and the time that it has had."""

    name: str
    job: Callable[[], Result]
    share: float
    used: float
    """Its initial delay, plus the seconds that it has run divided by its share."""
    child: Job[Result] | None = None
    patience: float = _ALONE
    """The length in seconds of its next turn, if it runs in this process."""


class Race(Generic[Result], ExitStack):
    """Jobs that share the processor, as a context manager.

    No job is started before its first turn, and none outlives the block.
    """

    def __init__(self) -> None:
        super().__init__()
        self._runners: list[_Runner[Result]] = []
        self._running: list[_Runner[Result]] = []
        self._way = way_to_run()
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
        """Run the jobs that have had the least time for one turn.

        A job that finishes leaves the race, and its value is returned or its error raised.
        """
        if self._way == IN_PROCESS:
            return self._turn_in_process()
        began = time.monotonic()
        cores = 1 if began < self._start + _ALONE else min(2, len(usable_cores()))
        chosen = sorted(self._runners, key=lambda runner: runner.used)[:cores]
        for runner in self._running:
            if runner not in chosen and runner.child is not None:
                runner.child.pause()
        self._running = chosen
        finished = first_finished([self._resume(runner) for runner in chosen], _TURN)
        for runner in chosen:
            runner.used += (time.monotonic() - began) / runner.share
            if runner.child is finished:
                self._runners.remove(runner)
                self._running = [other for other in chosen if other is not runner]
        return None if finished is None else result_of(finished)

    def _resume(self, runner: _Runner[Result]) -> Job[Result]:
        if runner.child is None:
            runner.child = self.enter_context(started(runner.name, runner.job, self._way))
        runner.child.resume()
        return runner.child

    def _turn_in_process(self) -> Result | None:
        """Run one job from its start.

        If its turn ends first, its next will be three times as long.
        """
        runner = min(self._runners, key=lambda runner: runner.used)
        self._runners.remove(runner)
        end = time.monotonic() + runner.patience
        try:
            with time_limit(runner.patience):
                return isolated(runner.name, runner.job, IN_PROCESS)
        except LimitError:
            check_time()
            if time.monotonic() < end:
                raise
        runner.used += runner.patience / runner.share
        runner.patience *= 3
        self._runners.append(runner)
        return None
