"""`minilcf check` as a user runs it: lines, exit codes and signals."""

import gzip
import os
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

import minilcf
from derived.host.compiled import compiled_version
from kernel.store import NATIVE
from sat_replay.proof.blocks import survey
from tests.robustness.command import COMMAND, as_on_a_terminal, run
from tests.systems import needs_unix, needs_windows

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
FORMULA, MODEL = EXAMPLES / "xor.qdimacs", EXAMPLES / "xor.qbc"


def test_verified():
    assert run("check", FORMULA, MODEL) == (0, "s VERIFIED TRUE\n", "")
    packed = gzip.compress(MODEL.read_bytes())
    assert run("check", FORMULA, "-", stdin=packed) == (0, "s VERIFIED TRUE\n", "")


def test_not_verified():
    code, out, err = run("check", FORMULA, "-", stdin=b"QBCertificate\nCONCLUDE VALID")
    assert (code, out) == (1, "s NOT VERIFIED\n")
    assert "clause 4 (-1 -2 -3 0) is false where the universals are 1" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([MODEL, FORMULA], "the arguments seem to be swapped"),
        ([FORMULA, FORMULA], "this is a formula, not a certificate"),
        ([FORMULA, "none\x1b[2J"], r"none\x1b[2J: cannot be read"),
        (["-", "-"], "only one file can be standard input"),
        ([FORMULA], "use `minilcf prove`"),
        ([FORMULA, MODEL, "--limit", "depth=1"], "there is no limit `depth`"),
        ([FORMULA, MODEL, "--timeout", "nan"], "Invalid value for '--timeout'"),
    ],
)
def test_wrong_usage_has_no_s_line(words, message):
    code, out, err = run("check", *words)
    assert (code, out) == (2, "")
    assert message in err


def test_unknown():
    assert run("check", FORMULA, MODEL, "--timeout", "0.000001")[:2] == (3, "s UNKNOWN\n")
    assert run("check", FORMULA, MODEL, "--limit", "variable=2")[:2] == (3, "s UNKNOWN\n")


def test_statistics_and_warnings():
    miscounted = FORMULA.read_bytes().replace(b"cnf 3 5", b"cnf 3 4")
    code, out, err = run("check", "-", MODEL, "--stats", stdin=miscounted)
    assert [line for line in out.splitlines() if line[:2] != "c "] == ["s VERIFIED TRUE"]
    assert re.search(r"c eliminate hypotheses +[\d.]+ s\n", out)
    assert re.search(r"c GEN +1\n", out)
    assert (code, err.count("minilcf: warning: standard input, line 3: the header")) == (0, 1)


def test_version_and_help():
    version, store, loops = run("--version")[1].splitlines()
    assert version == f"minilcf {minilcf.__version__}"
    assert store == f"store: {'native' if NATIVE else 'plain'}"
    assert (
        loops
        == f"hot loops: {'plain Python' if compiled_version(survey) is survey else 'compiled'}"
    )
    assert {"check", "prove", "extract", "preprocess", "explain", "batch"} < {*run("-h")[1].split()}


@needs_unix
def test_progress_shows_on_a_terminal():
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    with subprocess.Popen([*COMMAND, "check", FORMULA, MODEL], stderr=theirs, stdout=theirs):
        os.close(theirs)
        screen = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    assert b"eliminate hypotheses" in screen
    assert screen.endswith(b"\rs VERIFIED TRUE\r\n")


@needs_unix
def test_ctrl_c_ends_it_quietly():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)

    words = [*COMMAND, "check", "-", MODEL]
    with subprocess.Popen(words, preexec_fn=as_on_a_terminal, **pipes) as process:
        process.stdin.write(b"c\n" * 200_000)  # returns only once the command is reading
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"", b"")
    assert process.returncode == 130


def test_every_public_name_is_there():
    assert all(getattr(minilcf, name) is not None for name in minilcf.__all__)
    assert {"ASSUME", "parse", "prove_valid", "prove_tautology", "record"} < set(minilcf.__all__)


def test_a_name_means_that_file(tmp_path):
    (tmp_path / "run1.cnf").write_text("p cnf 1 1\n1 0\n")
    (tmp_path / "run[1].cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    (tmp_path / "out1").write_text("keep")
    code, out, _ = run("prove", "run[1].cnf", "--certificate", "out[1]", cwd=tmp_path)
    assert (code, out, (tmp_path / "out1").read_text("utf-8")) == (0, "s VERIFIED FALSE\n", "keep")
    assert run("prove", "run?.cnf", cwd=tmp_path)[0] == 2


def test_a_closed_pipe_ends_it_quietly():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "check", "-", MODEL], **pipes) as process:
        process.stdout.close()
        process.stdin.write(FORMULA.read_bytes())
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_an_output_that_cannot_be_made_is_found_before_the_work(tmp_path):
    code, _, err = run("prove", "missing.cnf", "--certificate", tmp_path / ("x" * 300))
    assert (code, "cannot be written" in err) == (2, True)


@needs_windows
def test_and_so_is_one_that_another_program_has_open(tmp_path):
    with open(tmp_path / "out", "w"):
        code, _, err = run("prove", "missing.cnf", "--certificate", tmp_path / "out")
    assert (code, "another program has it open" in err) == (2, True)
    assert "is an input" in run("prove", tmp_path / "new", "--core", tmp_path / "NEW")[2]
