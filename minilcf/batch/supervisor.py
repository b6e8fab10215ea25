"""The supervisor: a process that holds one row's worker and its solvers to the limits.

It watches from outside, where no hang can stop it, and it cleans up. Its standard input is a pipe
from the run, which the system closes however the run ends. So even after SIGKILL it kills the
solvers and removes their files.
"""

import gc
import json
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import IO, Any, NoReturn, cast

import psutil

from derived.host.phases import Phase
from derived.host.processes.job import Child, ending
from derived.host.processes.runner import IN_PROCESS, SPAWN, first_finished, started, way_to_run
from minilcf.batch import descendants
from minilcf.batch.rows import Settings
from minilcf.batch.worker import Task, work

_TICK = 0.05
_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


def main() -> NoReturn:
    """Read a task from standard input, and write the fields of its row on standard output."""
    gc.disable()
    task, settings, scratch = pickle.load(sys.stdin.buffer)
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, no exit status would be kept
    stops: list[object] = []
    for number in _STOPS:
        signal.signal(number, lambda number, frame: stops.append(number))
    descendants.adopt_orphans()
    os.mkdir(scratch, 0o700)
    way = SPAWN if way_to_run() == IN_PROCESS else None  # a row always has a process of its own
    try:
        with (
            open(os.path.join(scratch, "report"), "a+b", buffering=0) as report,
            started("the process", partial(_run_worker, task, settings, scratch), way) as child,
        ):
            threading.Thread(target=lambda: stops.append(os.read(0, 1)), daemon=True).start()
            watch = _Watch(settings, cast(Child[NoReturn], child), report)
            watch.run(stops)
    finally:
        descendants.kill_all()
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        print("\n" + json.dumps(watch.report()), flush=True)
    os._exit(0)


def _run_worker(task: Task, settings: Settings, scratch: str) -> NoReturn:
    """Be the worker: run the task under resource limits, and append what it sends to `report`."""
    gc.disable()
    for number in _STOPS:
        signal.signal(number, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nothing, stream)
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    with suppress(ImportError):
        _limit_resources(settings)
    if sys.platform == "linux":
        with suppress(OSError), open("/proc/self/oom_score_adj", "wb") as score:
            score.write(
                b"1000"
            )  # if the machine runs out of memory, it kills a row and not the run
    with open(os.path.join(scratch, "report"), "ab", buffering=0) as report:
        work(task, settings, lambda fields: report.write(json.dumps(fields).encode() + b"\n"))


def _limit_resources(settings: Settings) -> None:
    """Forbid core dumps, and have the system cap this process's memory."""
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # A backstop between two measurements. It is loose, as it counts room that is only reserved.
    room = 2 * settings.memory + (2 << 30)
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or room < soft:
        with suppress(ValueError, OverflowError):
            resource.setrlimit(resource.RLIMIT_DATA, (room, hard))


class _Watch:
    """Follows a worker until its row has a verdict, or a reason why there is none."""

    def __init__(self, settings: Settings, child: Child[NoReturn], report: IO[bytes]) -> None:
        self._settings, self._child, self._report = settings, child, report
        self._fields: dict[str, Any] = {"phases": {}, "phase": Phase.OTHER.value}
        self._unfinished_line = b""
        self._started = self._next_measurement = time.monotonic()
        self._seconds = self._cpu_seconds = 0.0
        self._peak = 0

    def run(self, stops: Sequence[object]) -> None:
        """Wait for the row's outcome. An item in `stops` means a signal, or the end of the run."""
        while not self._has_outcome():
            wait = min(_TICK, max(0, self._settings.timeout - self._seconds))
            ended = first_finished([self._child], wait)
            self._seconds = time.monotonic() - self._started
            self._receive()  # after the wait, or the worker's last lines could be missed
            if stops:
                self._give_up("lost", "the row was stopped from outside")
            if ended or self._is_dead():
                self._child.stop()
                self._receive()
                code = self._child.exit_code or 0
                reason = "lost" if -code in _STOPS else "crash"
                self._give_up(reason, f"the process stopped with no answer ({ending(code)})")
            self._check_limits()

    def _is_dead(self) -> bool:
        """Return whether the worker has ended, even if its solvers still hold its pipe open."""
        try:
            return psutil.Process(self._child.pid).status() == psutil.STATUS_ZOMBIE
        except psutil.Error:
            return True

    def report(self) -> dict[str, Any]:
        """Return the fields of the row. Call this once all descendants have been reaped."""
        fields, (cpu_seconds, largest) = dict(self._fields), descendants.reaped_usage()
        phases, last = fields["phases"], fields.pop("phase")
        phases[last] = phases.get(last, 0) + max(0, self._seconds - sum(phases.values()))
        return fields | {
            "phases": {name: round(seconds, 4) for name, seconds in phases.items()},
            "seconds": round(self._seconds, 4),
            "cpu_seconds": round(cpu_seconds or self._cpu_seconds, 4),
            "peak_bytes": max(self._peak, largest),
        }

    def _has_outcome(self) -> bool:
        return "verdict" in self._fields or "reason" in self._fields

    def _give_up(self, reason: str, cause: str) -> None:
        """Record why the row has no verdict, unless it has its outcome already."""
        if not self._has_outcome():
            phase = self._fields["phase"]
            where = "" if phase == Phase.OTHER else f", in the phase `{phase}`"
            self._fields.update(reason=reason, message=cause + where)

    def _receive(self) -> None:
        """Take in the complete lines that the worker has added to its report."""
        *lines, self._unfinished_line = (self._unfinished_line + self._report.read()).split(b"\n")
        for line in lines:
            if not self._has_outcome():
                self._fields.update(json.loads(line))

    def _check_limits(self) -> None:
        """Give the row up if it is over its time, or over its memory when that is next measured."""
        timeout, memory = self._settings.timeout, self._settings.memory
        if self._seconds >= timeout:
            self._give_up("timeout", f"the time limit of {timeout:g} s was reached")
        elif time.monotonic() >= self._next_measurement:
            before = time.process_time()
            self._peak = max(self._peak, descendants.resident_bytes())
            self._cpu_seconds = max(self._cpu_seconds, descendants.cpu_seconds())
            # Measuring is slower for large processes and on busy machines: keep it a small share.
            pause = min(1, max(_TICK, 30 * (time.process_time() - before)))
            self._next_measurement = time.monotonic() + pause
            if self._peak > memory:
                self._give_up("memory", f"the memory limit of {memory / 2**20:g} MiB was reached")
