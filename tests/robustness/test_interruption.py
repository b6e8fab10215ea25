"""Ctrl-C ends each subcommand, and leaves no process, no temporary file and no half an output.

`minilcf batch` has tests of its own for this.
"""

import os
import random
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from qbf import Block, Formula
from tests.minilcf.batch.workspace import alive, eventually
from tests.robustness.certificates import qdimacs
from tests.robustness.command import COMMAND, as_on_a_terminal
from tests.sat_replay.solvers import pigeonhole
from tests.systems import needs_unix

pytestmark = [pytest.mark.slow, needs_unix]


def hard_cnf():
    """Random, and so with no symmetry or structure for a solver to use."""
    rng = random.Random(0)
    clauses = [[v * rng.choice([1, -1]) for v in rng.sample(range(1, 301), 5)] for _ in range(7500)]
    return Formula([], clauses)


@pytest.fixture
def folder(tmp_path):
    cnf = hard_cnf()
    (tmp_path / "cnf").write_bytes(qdimacs(cnf))
    (tmp_path / "qbf").write_bytes(qdimacs(Formula([Block(True, [1])], cnf.clauses)))
    (tmp_path / "exists").write_bytes(qdimacs(Formula([Block(False, [1])], cnf.clauses)))
    (tmp_path / "holes").write_bytes(qdimacs(Formula([], pigeonhole(5))))
    (tmp_path / "aag").write_text("aag 0 0 0 0 0\n")  # to check it is to refute the matrix
    (tmp_path / "out.aag").write_text("from an earlier run")
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextmanager
def interrupted(folder, words, number=signal.SIGINT):
    """Start the command, and when the block ends, signal its process group as a terminal does."""
    before = contents(folder)
    with subprocess.Popen(
        [*COMMAND, *words.split()],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder)},
        start_new_session=True,
        preexec_fn=as_on_a_terminal,
        **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
    ) as process:
        try:
            yield process
            family = psutil.Process(process.pid).children(recursive=True)
            os.killpg(process.pid, number)
            out, err = process.communicate(timeout=60)
            assert (process.returncode, b"s VERIFIED" in out, err) == (128 + number, False, b"")
            eventually(lambda: not any(alive(member.pid) for member in family))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert contents(folder) == before


@pytest.mark.parametrize(
    "words",
    [
        "prove - --certificate out.aag",
        "extract holes - -o out.aag",
        "preprocess - -o out.aag --trace trace",
        "explain holes - -o out.aag",
        "batch -",
    ],
)
def test_while_reading(folder, words):
    with interrupted(folder, words) as process:
        process.stdin.write(b"c\n" * 200_000)  # returns only once the command is reading
        process.stdin.flush()


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ("check exists aag", signal.SIGINT),
        ("prove cnf --core out.aag", signal.SIGINT),
        ("prove qbf --certificate out.aag", signal.SIGINT),
        ("prove qbf --certificate out.aag", signal.SIGTERM),
        ("extract exists aag -o out.aag", signal.SIGINT),
        ("explain qbf -o out.aag", signal.SIGINT),
    ],
)
def test_while_a_solver_runs(folder, words, number):
    with interrupted(folder, words, number) as process:
        eventually(psutil.Process(process.pid).children)
        time.sleep(0.3)  # into the solver's native code


def test_while_writing(folder):
    os.mkfifo(folder / "pipe")  # the second output waits for a reader, with the first unfinished
    with interrupted(folder, "preprocess holes -o out.aag --trace pipe"):
        eventually(lambda: list(folder.glob("*.part")))
