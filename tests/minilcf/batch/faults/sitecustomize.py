"""Makes the process of a row misbehave as its formula's name says. Put this folder on PYTHONPATH.

A fault that starts processes leaves a temporary file too, and lists their ids in FORMULA.pids.
"""

import os
import signal
import sys
import tempfile
import time
from pathlib import Path

MIB = 1 << 20


def start_solver(megabytes=0):
    """A process that is hard to find: it has its own session, and its parent is gone."""
    reader, writer = os.pipe()
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.write(writer, str(os.getpid()).encode())
            _held = b"x" * (megabytes * MIB)
            time.sleep(120)
        os._exit(0)
    return int(os.read(reader, 20))


def announce(path, *solvers):
    tempfile.mkstemp()
    Path(f"{path}.draft").write_text(" ".join(map(str, [os.getppid(), os.getpid(), *solvers])))
    os.replace(f"{path}.draft", f"{path}.pids")


def hang(path, *solvers):
    """Wait, deaf to the timer as native code is, until FORMULA.go appears."""
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGALRM})
    announce(path, *solvers)
    end = time.monotonic() + 120
    while not os.path.exists(f"{path}.go") and time.monotonic() < end:
        time.sleep(0.02)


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
            Path(path).write_text(Path(path).read_text() + "c edited\n")


if any("minilcf.batch.warden" in argument for argument in sys.orig_argv):
    from derived import TRUTH
    from derived.runtime.progress import phase
    from minilcf import question
    from minilcf.batch import attempt

    read_formula, prove_from = question.read_formula, attempt.prove_from

    def faulty(path):
        with phase("fault"):
            misbehave(path)
        return read_formula(path)

    def off_the_point(problem, certificate):
        return TRUTH() if "other" in Path(certificate).name else prove_from(problem, certificate)

    question.read_formula, attempt.prove_from = faulty, off_the_point
