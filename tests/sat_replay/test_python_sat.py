"""If python-sat's private functions are missing or misbehave, its public interface is used."""

import ctypes
import os
import random
import warnings

import pysolvers
import pytest

from derived.host.processes.runner import FORK, IN_PROCESS
from derived.trusted.errors import InternalWarning
from sat_replay import CounterexampleError, decide_cnf, prove_tautology, unsatisfiable_core
from sat_replay.solvers import cadical
from tests.minilcf.proofs import pigeonhole

SET = pysolvers.cadical300_set
ADD = pysolvers.cadical300_add_cl


def ignoring_lrat(solver, name, value):
    SET(solver, name, 0 if name == "lrat" else value)


def adding_twice(solver, clause):
    """The proof is then well formed, but its ids are those of other clauses."""
    ADD(solver, clause)
    ADD(solver, clause)


@pytest.fixture(autouse=True)
def first_use(monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", IN_PROCESS)
    cadical._private_functions_work.cache_clear()
    yield
    cadical._private_functions_work.cache_clear()


def is_refuted(clauses):
    return repr(decide_cnf(clauses)).startswith("⊢ ¬")


def test_the_installed_functions_pass_the_trial():
    assert cadical._private_functions_work()


@pytest.mark.parametrize(
    ("name", "replacement"),
    [
        ("new", lambda argument: None),
        ("model", lambda solver: [-1, -2]),
        ("solve", lambda *arguments: False),
        ("set", ignoring_lrat),
        ("add_cl", adding_twice),
    ],
)
def test_a_function_that_misbehaves_gives_one_warning(monkeypatch, name, replacement):
    monkeypatch.setattr(pysolvers, f"cadical300_{name}", replacement)
    with pytest.warns(InternalWarning, match="slower DRAT interface") as caught:
        assert is_refuted(pigeonhole(5))
    assert len(caught) == 1
    with warnings.catch_warnings(action="error"):
        assert not is_refuted(pigeonhole(5)[1:])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_crash_in_the_trial_is_survived(monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", FORK)
    monkeypatch.setattr(pysolvers, "cadical300_solve", lambda *arguments: os._exit(7))
    with pytest.warns(InternalWarning, match="exit code 7"):
        assert is_refuted(pigeonhole(4))


def test_with_a_function_missing_the_verdicts_are_the_same(monkeypatch):
    rng, literals = random.Random(0), [a for a in range(-5, 6) if a]
    formulas = [[], [[1], [-1]], [[1, -1]], [[1, 1], [-1, 2], [-2, -2]]]
    for size in range(60):
        formulas.append([rng.choices(literals, k=rng.choice([1, 2, 3, 3])) for _ in range(size)])
    expected = list(map(is_refuted, formulas))
    cadical._private_functions_work.cache_clear()
    monkeypatch.delattr(pysolvers, "cadical300_tracepr")
    with pytest.warns(InternalWarning, match="cadical300_tracepr"):
        assert list(map(is_refuted, formulas)) == expected
    assert repr(prove_tautology("(p ⇔ q) ⇔ (q ⇔ p)")).startswith("⊢")
    with pytest.raises(CounterexampleError):
        prove_tautology("p ⇒ q")
    assert "x3" not in repr(unsatisfiable_core([[1], [2, 3], [-1]]))


@pytest.mark.skipif(os.name == "nt" or not hasattr(pysolvers, "flushpr"), reason="all are flushed")
def test_a_stream_that_another_solver_left_behind_is_not_flushed(tmp_path):
    libc = ctypes.CDLL(None)
    libc.fopen.restype = ctypes.c_void_p
    stream = ctypes.c_void_p(libc.fopen(os.fsencode(tmp_path / "other"), b"w"))
    libc.fputs(b"the end of a proof", stream)
    assert is_refuted(pigeonhole(4))
    written = (tmp_path / "other").read_bytes()
    libc.fclose(stream)
    assert not written
