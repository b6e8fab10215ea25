"""The driver for Bloqqer, with the real program and with stand-ins."""

import os
import random
import shutil

import pytest

from minilcf import Block, Formula, InputError, SolverError, decide, verdict
from tests.oracle import is_true, random_formula
from tests.rounds import rounds
from tests.systems import WINDOWS

COPYING = Formula([Block(True, [1]), Block(False, [2])], [[-1, 2], [1, -2]])
ALONE = {"solver": "bloqqer", "preprocess": False}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    if WINDOWS:
        pytest.skip("Windows has no /bin/sh")

    def install(proof, code):
        script = tmp_path / "bloqqer"
        script.write_text(f"#!/bin/sh\nprintf '{proof}' >&2\nexit {code}\n")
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


def test_it_must_be_there_if_it_is_asked_for(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="no bloqqer on PATH"):
        decide(COPYING, **ALONE)


@pytest.mark.skipif(not shutil.which("bloqqer"), reason="there is no bloqqer")
def test_random_formulas():
    rng, answered = random.Random(5), 0
    for _ in rounds(100):
        formula = random_formula(rng)
        try:
            assert verdict(formula, decide(formula, **ALONE)) == is_true(formula)
        except SolverError:
            continue
        answered += 1
    assert answered > 10
