"""The process that stands between a run and the attempt at one row.

It holds the attempt and all its solvers to the limits, from outside, where no hang can stop it.
It also clears up. Its standard input is a pipe from the run, which the system closes however the
run ends, so even after SIGKILL someone is left to end the solvers and remove their files.
"""

import gc
import json
import os
import pickle
import resource
import select
import shutil
import signal
import sys
import tempfile
import time
from contextlib import suppress
from typing import Any, NoReturn

from minilcf.batch import family
from minilcf.batch.attempt import attempt
from minilcf.batch.jobs import Job
from minilcf.batch.rows import Settings
from sat_replay.solvers.runner import die_with_parent

_TICK = 0.05
_LIFELINE = 0
_STOPS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> NoReturn:
    """Read a job from standard input, and write the fields of its row on standard output."""
    gc.disable()
    job, scratch = pickle.load(sys.stdin.buffer)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if ignored, no exit status would be kept
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)  # `_Watch` looks for them
    family.adopt_orphans()
    os.mkdir(scratch, 0o700)
    try:
        watch = _Watch(job.settings, *_start(job, scratch))
        watch.run()
    finally:
        family.end_all()
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(BrokenPipeError):
        print("\n" + json.dumps(watch.report()), flush=True)
    os._exit(0)


def _start(job: Job, scratch: str) -> tuple[int, int]:
    """Fork the attempt. Returns its process, and the pipe on which it reports."""
    reader, writer = os.pipe()
    if pid := os.fork():
        os.close(writer)
        return pid, reader
    try:
        os.close(reader)
        _confine(job.settings, scratch)
        with open(writer, "w", buffering=1) as pipe:
            attempt(job, lambda fields: print(json.dumps(fields), file=pipe))
    finally:
        os._exit(1)


def _confine(settings: Settings, scratch: str) -> None:
    die_with_parent()
    for number in _STOPS:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nothing, stream)
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # A backstop between two measurements. It is loose, as it counts room that is only reserved.
    room = 2 * settings.memory + (2 << 30)
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or room < soft:
        with suppress(ValueError, OverflowError):
            resource.setrlimit(resource.RLIMIT_DATA, (room, hard))
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("1000")  # if the machine runs out of memory, Linux takes a row and not the run


class _Watch:
    """Follows an attempt until its row has a verdict or a reason."""

    def __init__(self, settings: Settings, pid: int, pipe: int) -> None:
        self._settings, self._pid, self._pipe = settings, pid, pipe
        self._fields: dict[str, Any] = {"phases": {}, "phase": "other"}
        self._unfinished_line = b""
        self._started = self._next_measurement = time.monotonic()
        self._seconds = 0.0
        self._peak = 0

    def run(self) -> None:
        while not self._settled():
            wait = min(_TICK, max(0, self._settings.timeout - self._seconds))
            ready = select.select([_LIFELINE, self._pipe], [], [], wait)[0]
            self._seconds = time.monotonic() - self._started
            if _LIFELINE in ready or signal.sigpending().intersection(_STOPS):
                self._give_up("lost", "the row was stopped from outside")
            self._check_alive()
            self._check_limits()

    def report(self) -> dict[str, Any]:
        """The fields of the row, once the family has ended."""
        fields, (cpu_seconds, largest) = dict(self._fields), family.spent()
        phases, last = fields["phases"], fields.pop("phase")
        phases[last] = phases.get(last, 0) + max(0, self._seconds - sum(phases.values()))
        return fields | {
            "phases": {name: round(seconds, 4) for name, seconds in phases.items()},
            "seconds": round(self._seconds, 4),
            "cpu_seconds": round(cpu_seconds, 4),
            "peak_bytes": max(self._peak, largest),
        }

    def _settled(self) -> bool:
        return "verdict" in self._fields or "reason" in self._fields

    def _give_up(self, reason: str, cause: str) -> None:
        if not self._settled():
            phase = self._fields["phase"]
            where = "" if phase == "other" else f", in the phase `{phase}`"
            self._fields.update(reason=reason, message=cause + where)

    def _check_alive(self) -> None:
        ended, status = os.waitpid(self._pid, os.WNOHANG)
        self._receive()  # only now, or what it sent just before it ended could be missed
        if ended:
            code = os.waitstatus_to_exitcode(status)
            cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            reason = "lost" if -code in _STOPS else "crash"
            self._give_up(reason, f"the process stopped with no answer ({cause})")

    def _receive(self) -> None:
        if select.select([self._pipe], [], [], 0)[0]:
            received = self._unfinished_line + os.read(self._pipe, 1 << 20)  # all that a pipe holds
            *lines, self._unfinished_line = received.split(b"\n")
            for line in lines:
                if not self._settled():
                    self._fields.update(json.loads(line))

    def _check_limits(self) -> None:
        timeout, memory = self._settings.timeout, self._settings.memory
        if self._seconds >= timeout:
            self._give_up("timeout", f"the time limit of {timeout:g} s was reached")
        elif time.monotonic() >= self._next_measurement:
            before = time.process_time()
            self._peak = max(self._peak, family.resident_bytes())
            # Measuring is slower for large processes and on busy machines: keep it a small share.
            pause = min(1, max(_TICK, 30 * (time.process_time() - before)))
            self._next_measurement = time.monotonic() + pause
            if self._peak > memory:
                self._give_up("memory", f"the memory limit of {memory / 2**20:g} MiB was reached")
