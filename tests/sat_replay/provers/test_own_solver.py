"""`write_dimacs` of a term, and `prove_tautology` from a solver's answer for that file."""

import shutil
import subprocess

import pytest
from pysat.solvers import Solver

from derived import CertificateError, InputError, parse
from kernel import NOT, neg
from sat_replay import Cnf, CounterexampleError, prove_tautology, read_dimacs, write_dimacs
from tests.sat_replay.random_terms import random_terms
from tests.sat_replay.solvers import WRITERS, pigeonhole

ASSOCIATIVE = parse("((p ⇔ q) ⇔ r) ⇔ (p ⇔ (q ⇔ r))")


def clauses_for(term, folder):
    write_dimacs(term, folder / "f.cnf")
    return read_dimacs(folder / "f.cnf").clauses


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("⊤", "p cnf 0 0"),
        ("⊥", "p cnf 0 1, 0"),
        ("¬(q ⇒ p ∧ r)", "c 1 q, c 2 p, c 3 r, p cnf 3 2, 1 0, -2 -3 0"),
        ("¬¬(p ∨ ⊥) ∧ (q ⇒ p)", "c 1 p, c 2 q, p cnf 2 2, 1 0, -2 1 0"),
        (
            "p ∧ q ∨ (r ⇔ ¬p)",
            "c 1 p, c 2 q, c 3 r, p cnf 5 8, 4 5 0, -5 -3 -1 0, -5 3 1 0, 5 3 -1 0, 5 -3 1 0, "
            "-4 1 0, -4 2 0, 4 -1 -2 0",
        ),
        (
            "(p ⇒ q) ∧ (if p ⇒ q then p ∨ q else q)",
            "c 1 p, c 2 q, p cnf 5 12, -1 2 0, 5 0, -5 -3 4 0, -5 3 2 0, 5 -3 -4 0, 5 3 -2 0, "
            "-4 1 2 0, 4 -1 0, 4 -2 0, -3 -1 2 0, 3 1 0, 3 -2 0",
        ),
    ],
)
def test_the_numbering_is_that_of_stored_proofs(tmp_path, text, lines):
    write_dimacs(parse(text), tmp_path / "f.cnf")
    assert ", ".join((tmp_path / "f.cnf").read_text().splitlines()) == lines


def test_a_solver_agrees_with_the_builtin_one(tmp_path):
    proved = 0
    for term in random_terms(80, size=8, seed=1):
        if not term.has_binder or len(str(term)) > 16:
            clauses = clauses_for(neg(term), tmp_path)
            with Solver("glucose4", clauses, with_proof=True) as solver:
                if solver.solve():
                    with pytest.raises(CounterexampleError) as caught:
                        prove_tautology(term, solver.get_model())
                    assert not caught.value.theorem.hypotheses
                else:
                    assert prove_tautology(term, [*solver.get_proof(), "0"]).conclusion is term
                    proved += 1
    assert proved > 8


@pytest.mark.parametrize("format", WRITERS)
def test_any_format(tmp_path, format):
    (tmp_path / "proof").write_bytes(WRITERS[format](clauses_for(neg(ASSOCIATIVE), tmp_path)))
    assert prove_tautology(ASSOCIATIVE, tmp_path / "proof").conclusion is ASSOCIATIVE
    with pytest.raises(CertificateError):
        prove_tautology("((p ⇔ q) ⇔ r) ⇔ (p ⇔ (q ⇔ ¬r))", tmp_path / "proof")


def test_a_proof_may_define_variables(tmp_path):
    term = parse("¬((new3 ∨ q) ∧ (new3 ∨ ¬q) ∧ (¬new3 ∨ q) ∧ (¬new3 ∨ ¬q))")
    assert prove_tautology(term, ["3 -1 0", "-3 1 0", "3 0", "0"]).conclusion is term


@pytest.mark.skipif(not shutil.which("cadical"), reason="needs cadical")
def test_a_proof_from_cadical(tmp_path):
    term = neg(Cnf(pigeonhole(4)).matrix)
    write_dimacs(neg(term), tmp_path / "f.cnf")
    subprocess.run(["cadical", "-q", "f.cnf", "proof"], cwd=tmp_path, capture_output=True)
    assert prove_tautology(term, tmp_path / "proof").conclusion is term


def test_a_model_gives_a_counterexample_only_if_it_is_one():
    with pytest.raises(CounterexampleError, match="false where p ∧ ¬q"):
        prove_tautology("p ⇒ q", [1, -2])
    with pytest.raises(CertificateError, match=r"makes clause 2 \(-q\) false"):
        prove_tautology("p ⇒ q", [1, 2])


def test_what_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="use write_qdimacs"):
        write_dimacs(parse("∃x. x ∧ ¬x"), tmp_path / "f.cnf")
    with pytest.raises(InputError, match="not a formula"):
        write_dimacs(NOT, tmp_path / "f.cnf")
    assert not list(tmp_path.iterdir())
