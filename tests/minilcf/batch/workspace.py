"""A folder of formulas, and the command run on it as a user would."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from minilcf.batch import read_results

TRUE = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"
FALSE = "p cnf 2 2\ne 2 0\na 1 0\n1 -2 0\n-1 2 0\n"
MODEL = "QBCertificate\nE 3 A 1 0\nCONCLUDE VALID 2 3\n"
WRONG_MODEL = "QBCertificate\nE 3 A -1 0\nCONCLUDE VALID 2 3\n"

# Windows delivers Ctrl-C in a thread of its own, and only to a console. So does this, with none.
_INTERRUPTIBLE = """
import os, signal, threading, time, minilcf.cli
def press():
    while not os.path.exists("../Ctrl-C " + os.path.basename(os.getcwd())):
        time.sleep(0.02)
    signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press, daemon=True).start()
minilcf.cli.main()
"""


def eventually(condition):
    end = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value


def alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


class Workspace:
    def __init__(self, root):
        self.root, self.set, self.temporary = root, root / "set", root / "temporary"
        self.results = root / "set.results.jsonl"
        self.set.mkdir()
        self.temporary.mkdir()
        path = [str(Path(__file__).parent / "faults"), *sys.path]
        self.environment = os.environ | {
            "TMPDIR": str(self.temporary),
            "PYTHONPATH": os.pathsep.join(path),
            # Many interpreters start, so let them share bytecode, outside the source tree.
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": str(root.parent / "bytecode"),
        }
        self._started = []

    def add(self, *stems, formula=TRUE, certificate=MODEL):
        for stem in stems:
            (self.set / f"{stem}.qdimacs").write_text(formula, newline="\n")
            if certificate:
                (self.set / f"{stem}.qbc").write_text(certificate, newline="\n")

    def spawn(self, *arguments, **options):
        process = subprocess.Popen(
            [sys.executable, *(arguments if arguments[0] == "-c" else ["-m", *arguments])],
            cwd=self.root,
            env=self.environment,
            start_new_session=True,
            text=True,
            **options,
        )
        self._started.append(process)
        return process

    def start(self, *options, source="set"):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return self.spawn("minilcf", "batch", source, *options, **pipes)

    def start_interruptible(self, *words):
        return self.spawn(
            "-c", _INTERRUPTIBLE, *words, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )

    def press_ctrl_c(self):
        self.root.with_name(f"Ctrl-C {self.root.name}").touch()

    def run(self, *options, source="set", stdin=""):
        return self.finish(self.start(*options, source=source), stdin)

    def finish(self, process, stdin=""):
        out, err = process.communicate(stdin, timeout=600)
        assert "Traceback" not in err, err
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def rows(self):
        return read_results(self.results) if self.results.exists() else []

    def outcomes(self):
        """Of every stored row, so that a repeated one shows."""
        return sorted((row.formula.removesuffix(".qdimacs"), row.outcome) for row in self.rows())

    def pids(self, stem):
        """The supervisor, worker and solvers of a faulty row, once it has started them."""
        path = self.set / f"{stem}.qdimacs.pids"
        eventually(path.exists)
        pids = list(map(int, path.read_text("utf-8").split()))
        path.unlink()
        return pids

    def is_announced(self, stem):
        return (self.set / f"{stem}.qdimacs.pids").exists()

    def release(self, *stems):
        for stem in stems:
            (self.set / f"{stem}.qdimacs.go").touch()

    def processes(self):
        """All that work in this folder, as those of a run do."""
        return [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(self.root)]

    def is_clear(self, pids):
        return not any(map(alive, pids)) and not any(self.temporary.iterdir())

    def close(self):
        for process in self._started:
            with process:
                process.kill()
