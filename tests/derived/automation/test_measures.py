"""Recursion by a measure: what is accepted, what it computes, and how it is rewritten with."""

import math
import random

import pytest

from minilcf import *
from tests.rounds import rounds

GCD = "gcd m n = if n = 0 then m else gcd n (m % n)"


def value(theory, text):
    return str(as_binary("=", EVAL(theory, text).conclusion)[1])


def test_euclid_and_division_compute_what_python_does():
    L, rng = lists(), random.Random(0)
    before = set(L._axioms())
    L.define(GCD, measure="n")
    assert set(L._axioms()) == before
    for _ in rounds(12):
        m, n = rng.randrange(200), rng.randrange(1, 30)
        assert value(L, f"[gcd {m} {n}, {m} / {n}, {m} % {n}]") == str(
            [math.gcd(m, n), *divmod(m, n)]
        )
    assert value(L, "(5 / 0, 5 % 0)") == "(0, 5)"


@pytest.mark.parametrize(
    ("equations", "measure", "call", "result"),
    [
        (["up i j = if j ≤ i then [] else i :: up (S i) j"], "j - i", "up 1 4", "[1, 2, 3]"),
        (["log b n = if b < 2 ∨ n < b then 0 else S (log b (n / b))"], "λb n. n", "log 2 9", "3"),
        (["it f n x = if n = 0 then x else it f (n - 1) (f x)"], "n", "it (λp. ¬p) 3 ⊤", "⊥"),
        (["ev n ⇔ if n < 2 then n = 0 else ev (n - 2)"], "n", "ev 6", "⊤"),
        (["bits n = 1 + (if n < 2 then 0 else bits (n / 2))"], "n", "bits 8", "4"),
        (
            ["q [] = []", "q (x :: s) = q (filter (λy. y < x) s) ++ x :: q (filter (λy. x ≤ y) s)"],
            "length xs",
            "q [2, 3, 1, 2]",
            "[1, 2, 2, 3]",
        ),
    ],
)
def test_what_a_measure_admits(equations, measure, call, result):
    L = lists()
    L.define(equations, measure=measure)
    assert value(L, call) == result


@pytest.mark.parametrize(
    ("equation", "measure", "message"),
    [
        ("f (n : nat) = f n + 1", "n", r"`\?⊢ n < n` is false where n = 0"),
        (GCD, "m", "does not make the measure smaller"),
        ("f = λn. n + 1", "1", "no argument to measure"),
        (GCD, "k + 1", "is no measure"),
        (GCD, "m = n", "is no measure"),
        ("f (S n) = f n", "n", "no equation is for `f 0`"),
        ("f n = if n = 0 then 0 else f (f (n - 1))", "n", r"f' \(n - 1\) < n` is left"),
        ("f n = if f (n - 1) = 0 then 0 else f (n - 1)", "n", "a condition that has a call"),
        ("f n ⇔ ∀k. if k < n then f k else ⊤", "n", "under a λ or a quantifier"),
        ("f (n : nat) = f n", "n", "no value of the type a"),
    ],
)
def test_what_a_measure_refuses(equation, measure, message):
    L = lists(laws=False)
    with pytest.raises(RuleError, match=message):
        L.define(equation, measure=measure)
    assert not {"f", "gcd"} & set(L.symbols)


def test_a_tactic_proves_the_decrease_that_automation_leaves():
    L = lists()
    L.define("odd [] = []", "odd [x] = []", "odd (x :: y :: s) = y :: odd s", measure="length")
    halving = "halve [] = 0", "halve (x :: xs) = S (halve (odd xs))"
    with pytest.raises(RuleError, match=r"length \(odd xs\) < S \(length xs\)` is left"):
        L.define(halving, measure="length")
    by_odd = THEN(INDUCT_TAC(using=L.odd_induction), AUTO_TAC)
    shorter = L.prove("∀xs. length (odd xs) ≤ length xs", by_odd)
    L.define(halving, measure="length", tactic=AUTO_TAC(shorter))
    assert value(L, "halve [1, 2, 3, 4]") == "2"


@pytest.mark.parametrize("tactic", [REWRITE_TAC, SIMP_TAC, AUTO_TAC])
def test_rewriting_unfolds_only_where_it_can_decide_the_guard(tactic):
    L = lists()
    gcd = L.define(GCD, measure="n")
    (left,) = L.proof("gcd m n = gcd m 0").apply(tactic(gcd)).goals
    assert str(left) == "?⊢ gcd m n = m"


def test_the_equations_do_not_rest_on_what_only_their_proof_used(tmp_path):
    with keep_proofs():
        L = lists()
        L.define(GCD, measure="n")
        L.define("m < n ⇔ m ≠ n ∧ m ≤ n")
    save_proof(tmp_path / "a.lcf", L)
    assert repr(EVAL(load_theory(tmp_path / "a.lcf"), "gcd 4 6")) == "Lists ⊢ gcd 4 6 = 2"
