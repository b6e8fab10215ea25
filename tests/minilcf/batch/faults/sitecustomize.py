"""Makes the process of a row misbehave as its formula's name says. Put this folder on PYTHONPATH.

A fault that starts processes leaves a temporary file too, and lists their ids in FORMULA.pids.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

MIB = 1 << 20


def start_solver(megabytes=0):
    """A process that is hard to find: it has its own session, and its parent is gone."""
    if not hasattr(os, "fork"):
        code = f"import time; held = b'x' * {megabytes * MIB}; time.sleep(600)"
        return subprocess.Popen([sys._base_executable, "-S", "-c", code]).pid
    reader, writer = os.pipe()
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.write(writer, str(os.getpid()).encode())
            _held = b"x" * (megabytes * MIB)
            time.sleep(600)
        os._exit(0)
    return int(os.read(reader, 20))


def announce(path, *solvers):
    tempfile.mkstemp()
    Path(f"{path}.draft").write_text(" ".join(map(str, [os.getppid(), os.getpid(), *solvers])))
    os.replace(f"{path}.draft", f"{path}.pids")


def hang(path, *solvers):
    """Wait, deaf to the timer as native code is, until FORMULA.go appears."""
    with suppress(AttributeError):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGALRM})
    announce(path, *solvers)
    end = time.monotonic() + 600
    while not os.path.exists(f"{path}.go") and time.monotonic() < end:
        with suppress(Exception):
            time.sleep(0.2)


def misbehave(path):
    match Path(path).stem.rstrip("0123456789"):
        case "hang":
            hang(path, start_solver())
        case "wait":
            hang(path)
        case "hog":
            hang(path, start_solver(60), start_solver(60))
        case "share":
            _held = b"x" * (70 * MIB)
            announce(path, start_solver(), start_solver())
            time.sleep(1)
        case "greedy":
            bytearray(1 << 40)
        case "segfault":
            announce(path, start_solver())
            os.kill(os.getpid(), signal.SIGSEGV)
        case "bug":
            raise KeyError("oops")
        case "edited":
            Path(path).write_text(Path(path).read_text("utf-8") + "c edited\n")


if any("batch.supervisor" in word or "processes.spawned" in word for word in sys.orig_argv):
    from derived import TRUTH
    from derived.host.progress import phase_named
    from minilcf.batch import worker
    from qbf.prover import Prover
    from qbf.trusted.reading import as_formula

    def read_after_a_fault(path):
        with phase_named("fault"):
            misbehave(path)
        return as_formula(path)

    class Faulty(Prover):
        def read(self, path):
            self.off_the_point = "other" in Path(path).name
            return super().read(path)

        def replay(self, record):
            return TRUTH() if vars(self).get("off_the_point") else super().replay(record)

    worker.as_formula, worker.Prover = read_after_a_fault, Faulty
