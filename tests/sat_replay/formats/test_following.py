"""`check --all-steps` follows LRAT on a pipe while it is written."""

import gzip
import os
import random
import tempfile
import threading
import tracemalloc

import pytest
from click.testing import CliRunner

from minilcf.cli import command
from tests.sat_replay import solvers
from tests.sat_replay.solvers import binary, text

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
AGAIN = [[id, 2, 0, 1, 2, 0] for id in range(5, 30)]
needs_fifo = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")


@pytest.fixture
def run(tmp_path):
    def check(clauses, content, certificate="-"):
        variables = max(abs(literal) for clause in clauses for literal in clause)
        rows = [["p cnf", variables, len(clauses)], *([*clause, 0] for clause in clauses)]
        (formula := tmp_path / "f.cnf").write_bytes(text(rows))
        words = ["check", "--all-steps", "--timeout", "120", str(formula), str(certificate)]
        return CliRunner().invoke(command, words, content)

    return check


@pytest.mark.parametrize("encode", [text, binary])
def test_a_proof_among_a_solvers_lines_needs_no_disk(run, encode, monkeypatch):
    monkeypatch.delattr(tempfile, "TemporaryFile")
    monkeypatch.setattr("sat_replay.formats.following._PIECE", 7)
    clauses = solvers.pigeonhole(3)
    steps = [encode([row]) for row in solvers.lrat_rows(clauses)]
    content = b"c banner\nc\n" + b"c progress\n".join(steps) + b"s UNSATISFIABLE\n"
    assert run(clauses, content).output == "s VERIFIED FALSE\n"


@pytest.mark.parametrize("encode", [text, binary])
def test_the_solver_may_find_a_model_after_all(run, encode):
    content = encode([[4, 2, 0, 1, 2, 0]]) + b"c\ns SATISFIABLE\nv 1\nv 2 0\nc done\n"
    assert run(SQUARE[:3], content).output == "s VERIFIED TRUE\nv 1 2 0\n"


@pytest.mark.parametrize(
    "content",
    [
        b"2 0\n0\n",
        gzip.compress(b"5 2 0 1 2 0\n6 0 5 3 4 0\n"),
        b"5 2 0 1 2 0\n6 0 5 3 4 0",
        text([*AGAIN, [30, "+2", 0, 1, 2, 0], [31, 0, 5, 3, 4, 0]]),
        text([*AGAIN, ["i x", 1, 2, 0, 5, 0], ["i cx", 30, 2, 0, 1, 0], [31, 0, 30, 3, 4, 0]]),
        text(solvers.tracecheck_rows(SQUARE, random.Random(0))),
    ],
    ids=["DRAT", "gzip", "no line end", "plus", "XLRUP", "TraceCheck"],
)
def test_what_the_decoder_does_not_take_is_read_as_ever(run, content):
    assert run(SQUARE, content).output == "s VERIFIED FALSE\n"


@pytest.mark.parametrize(
    ("content", "code", "message"),
    [
        (text(AGAIN), 1, "every step is right, but step 29 is the last"),
        (binary(AGAIN)[:-2], 1, "every step is right, but step 28 is the last"),
        (text([*AGAIN, [29, "d", 7, 0], [30, 0, 7, 0]]), 1, "clause 7, which has been deleted"),
        (text([*AGAIN, [30, 0, 5, 3, 4, 77, 0]]), 1, "clause 77, which is not there"),
        (text([*AGAIN, [30, "y", 0]]), 2, "standard input, line 26: expected a number"),
        (binary(AGAIN) + b"?\0", 2, "standard input, byte 175: a step must open"),
    ],
    ids=range(6),
)
def test_faults(run, content, code, message):
    result = run(SQUARE, content)
    assert result.exit_code == code
    assert message in result.output


@needs_fifo
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text([*AGAIN, [30, 0, 1, 0]]), "line 26: step 30: hint 1 is not unit"),
        (binary([[5, 1, 0, 1, 2, 0]]), "step 5: "),
        (text([*AGAIN, [30, "y", 0]]), "line 26: expected a number"),
    ],
    ids=range(3),
)
def test_a_bad_step_is_named_while_the_pipe_is_open(run, tmp_path, content, message):
    os.mkfifo(pipe := tmp_path / "pipe")
    answered = threading.Event()

    def solver():
        with pipe.open("wb", buffering=0) as stream:
            stream.write(content)
            answered.wait()

    threading.Thread(target=solver, daemon=True).start()
    output = run(SQUARE, None, pipe).output
    answered.set()
    assert message in output


def test_memory_follows_the_live_clauses(run, tmp_path, monkeypatch):
    monkeypatch.setattr("sat_replay.formats.following._PIECE", 1 << 10)
    monkeypatch.setattr("sat_replay.formats.pipes._CHUNK", 1 << 14)
    monkeypatch.setattr("sat_replay.formats.pipes._BACKLOG", 1)
    peaks = []
    for last in 10, 10_000, 30_000:  # the first run only imports
        pairs = (([id, 2, 0, 1, 2, 0], [id, "d", id, 0]) for id in range(6, last))
        rows = [AGAIN[0], *(row for pair in pairs for row in pair), [last, 0, 5, 3, 4, 0]]
        (proof := tmp_path / "proof").write_bytes(binary(rows))
        tracemalloc.start()
        assert run(SQUARE, None, proof).exit_code == 0
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 300_000
