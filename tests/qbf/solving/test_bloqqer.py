"""The driver for Bloqqer, with the real program and with stand-ins."""

import os
import random
import shutil

import pytest

from minilcf import Block, Formula, InputError, SolverError, decide, find_certificate, verdict
from qbf.solving.bloqqer import run_bloqqer
from tests.oracle import is_true, random_formula
from tests.rounds import rounds
from tests.systems import WINDOWS

COPYING = Formula([Block(True, [1]), Block(False, [2])], [[-1, 2], [1, -2]])
ALONE = {"solver": "bloqqer", "preprocess": False}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    if WINDOWS:
        pytest.skip("Windows has no /bin/sh")

    def install(proof, code, left=""):
        script = tmp_path / "bloqqer"
        script.write_text(f"#!/bin/sh\nprintf '{proof}' >&2\nprintf '{left}'\nexit {code}\n")
        script.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


def test_its_proof_is_replayed(stand_in):
    stand_in(r"d 2 -1 0 blocked\nd -2 1 0 blocked\n", 10)
    assert verdict(COPYING, decide(COPYING, **ALONE))


@pytest.mark.parametrize(
    ("proof", "code", "message"), [("", 0, "no `p cnf` line"), ("0", 20, "gave no proof")]
)
def test_it_drops_out_and_the_others_go_on(stand_in, proof, code, message):
    stand_in(proof, code)
    with pytest.raises(SolverError, match=message):
        decide(COPYING, **ALONE)
    assert verdict(COPYING, decide(COPYING))


def test_what_it_leaves_is_solved_in_the_formulas_own_numbers(stand_in):
    prefix = [Block(True, [10]), Block(False, [20, 30])]
    formula = Formula(prefix, [[-10, 20], [10, -20], [30, 20]])
    stand_in(r"d 3 2 0 pure\n", 0, r"p cnf 2 2\na 1 0\ne 2 0\n-1 2 0\n1 -2 0\n")
    assert verdict(formula, decide(formula, **ALONE))
    with pytest.raises(SolverError, match="its proof gives no strategy"):
        find_certificate(formula, **ALONE)


def test_what_it_leaves_is_not_trusted(stand_in):
    stand_in("", 0, r"p cnf 2 2\ne 2 0\na 1 0\n-1 2 0\n1 -2 0\n")
    with pytest.raises(SolverError, match="does not lead to the simplified formula"):
        decide(COPYING, **ALONE)


def test_its_output_is_bounded(stand_in):
    stand_in(r"d 2 -1 0 blocked\nd -2 1 0 blocked\n", 10)
    with pytest.raises(SolverError, match="its trace is too large"):
        run_bloqqer(COPYING, trace_bytes=20, needs_strategy=False)


def test_it_must_be_there_if_it_is_asked_for(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="no bloqqer on PATH"):
        decide(COPYING, **ALONE)


@pytest.mark.skipif(not shutil.which("bloqqer"), reason="there is no bloqqer")
def test_random_formulas():
    rng = random.Random(5)
    for _ in rounds(100):
        formula = random_formula(rng)
        assert verdict(formula, decide(formula, **ALONE)) == is_true(formula)
