"""`minilcf prove` on formulas with a prefix."""

import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
from click.testing import CliRunner

from minilcf.cli import command
from minilcf.commands import prove
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.solving import decision
from tests.qbf.solving.formulas import hopeless

FORMULAS = {
    "TRUE": "p cnf 3 3\na 1 0\ne 2 3 0\n1 2 0\n-1 -2 -3 0\n3 0\n",
    "FALSE": "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n-1 -2 3 0\n-3 0\n",
}
SOLVERS = ["builtin", *(["depqbf"] if shutil.which("depqbf") else [])]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FORMULAS.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def run(*words):
    return CliRunner().invoke(command, words, catch_exceptions=False)


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("out", ["certificate", "certificate.aig.gz"])
def test_what_is_saved_can_be_checked(name, solver, out):
    proved = run("prove", name, "--solver", solver, "--certificate", out)
    assert (proved.exit_code, proved.stdout) == (0, f"s VERIFIED {name}\n")
    assert run("check", name, out).stdout == proved.stdout


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--no-preprocess"], set()),
        (["--only", "units", "--only", "pure"], {"units", "pure"}),
        (["--without", "blocked"], set(prove.ALL) - {"blocked"}),
    ],
)
def test_techniques_can_be_switched_off(flags, expected, monkeypatch):
    asked, solve = [], decision.solve_formula
    monkeypatch.setattr(
        decision,
        "solve_formula",
        lambda f, *options: asked.append(options[:2]) or solve(f, *options),
    )
    assert run("prove", "TRUE", *flags).stdout == "s VERIFIED TRUE\n"
    assert asked == [(None, expected)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--core", "core"], "--core needs a CNF"),
        (["--solver", "caqe"], "builtin"),
        (["--no-preprocess", "--only", "units"], "cannot be used with"),
        (["--certificate", "TRUE"], "is an input"),
        (["--certificate", "missing/out"], "cannot be written"),
    ],
)
def test_wrong_usage(flags, message, folder):
    result = run("prove", "TRUE", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {path.name: path.read_text("utf-8") for path in folder.iterdir()} == FORMULAS


def test_plain_cnf_gets_a_model_or_a_core(folder):
    (folder / "sat").write_text("p cnf 2 2\n1 0\n-1 -2 0\n")
    assert run("prove", "sat").stdout == "s VERIFIED TRUE\nv 1 -2 0\n"
    (folder / "unsat").write_text("p cnf 2 3\n1 0\n2 0\n-1 0\n")
    assert run("prove", "unsat", "--core", "core").stdout.endswith("s VERIFIED FALSE\n")
    assert (folder / "core").read_text("utf-8").endswith("1 0\n-1 0\n")


def test_skolem_functions_are_comments():
    *comments, last = run("prove", "TRUE", "--skolem").stdout.splitlines()
    assert last == "s VERIFIED TRUE"
    assert "c x2 := λx1. ¬x1" in comments


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a child with its parent")
@pytest.mark.parametrize("ending", ["timeout", "SIGINT", "SIGTERM", "SIGKILL"])
def test_nothing_is_left_behind(ending, folder):
    with open("hard", "wb") as stream:
        print_qdimacs(stream, hopeless())
    (temporary := folder / "temporary").mkdir()
    words = [sys.executable, "-m", "minilcf", "prove", "hard", "--certificate", "temporary/out"]
    words += ["--timeout", "1.5" if ending == "timeout" else "120"]
    environment = {**os.environ, "TMPDIR": str(temporary)}
    family = set()

    def ready():
        family.update(psutil.Process(process.pid).children(recursive=True))
        return not alive(parent) if ending == "timeout" else len(family) > len(SOLVERS) + 1

    with subprocess.Popen(words, env=environment, stdout=subprocess.PIPE, text=True) as process:
        parent = psutil.Process(process.pid)
        eventually(ready)
        if ending != "timeout":
            process.send_signal(getattr(signal, ending))
        output = process.communicate()[0]
    codes = {"timeout": 3, "SIGINT": 130, "SIGTERM": 143, "SIGKILL": -9}
    assert process.returncode == codes[ending]
    assert output == ("s UNKNOWN\n" if ending == "timeout" else "")
    eventually(lambda: not any(map(alive, family)))
    assert not list(temporary.iterdir())
