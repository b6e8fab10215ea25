"""Theories are hypotheses, and definitions can be eliminated."""

import random
import subprocess
import sys

import pytest

from minilcf import *


def test_the_laws_rest_on_the_theory_alone():
    for theory in naturals(), groups(), quantifier_laws():
        assert all(theorem.hypotheses <= theory.hypotheses for theorem in theory.theorems.values())
    N = naturals()
    assert N.gauss.conclusion is N.parse("∀n. 2 * sum_to n = n * (n + 1)")
    assert repr(N.le_total) == "Peano ⊢ ∀m n : nat. m ≤ n ∨ n ≤ m"
    assert "Peano" not in show(N.le_total)


def test_nothing_is_proved_at_import():
    script = "import kernel\nwith kernel.observing(print):\n    from minilcf import *"
    assert subprocess.check_output([sys.executable, "-c", script]) == b""


def test_each_theory_is_a_copy():
    naturals().define("one = 1")
    assert "one" not in naturals().symbols
    assert not hasattr(naturals(laws=False), "add_comm")


@pytest.mark.parametrize(
    ("equations", "claim"),
    [
        (["fact 0 = 1", "fact (S n) = S n * fact n"], "fact 3 = 6"),
        (["m ^ S n = m ^ n * m", "k ^ 0 = 1"], "2 ^ 3 = 8"),
        (["even 0 ⇔ ⊤", "even (S n) ⇔ ¬even n"], "even 4 ∧ ¬even 3"),
        (["pred 0 = 0", "pred (S n) = n"], "pred 3 = 2"),
        (
            ["iterate 0 f (x : nat) = x", "iterate (S n) f x = f (iterate n f x)"],
            "iterate 2 S 1 = 3",
        ),
        (["∀r. twice r = r + r"], "twice 2 = 4"),
    ],
)
def test_a_definition_computes_and_can_be_eliminated(equations, claim):
    N = naturals()
    before, definition = N.hypotheses, N.define(*equations)
    theorem = N.prove(
        claim, REWRITE_TAC(definition, N.add_zero, N.add_succ, N.mul_zero, N.mul_succ)
    )
    assert not theorem.hypotheses <= before
    assert N.eliminate(theorem).hypotheses <= {N.rec.conclusion, N.rec_bool.conclusion}


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (["liar ⇔ ¬liar"], "the call `liar` does not decrease"),
        (["c = n + 1"], "n is neither an argument nor a symbol"),
        (["f 0 = 0", "f (S n) = S (f (S n))"], "does not decrease"),
        (["f 0 = S (f 0)", "f (S n) = 0"], "does not decrease"),
        (["f (S m) n = f m (S n)", "f 0 (S n) = f 1 n", "f 0 0 = 0"], "may increase"),
        (["f 0 = 0", "f (S n) = f (f n)"], "does not decrease"),
        (["f 0 ⇔ ⊤", "f (S n) ⇔ ∀n. f n"], "does not decrease"),
        (["f 0 y = 0", "f x 0 = 1", "f (S x) (S y) = 2"], "clashes with `f 0 y = 0` at `f 0 0`"),
        (["f n = 0", "f 0 = 1"], "in `f 0 = 1`, nothing is left"),
        (["f (n + 1) = 0"], "is no pattern"),
        (["f 0 = 0"], r"no equation is for `f \(S _\)`"),
        (["f 0 = 0", "g (S n) = 0"], "one at a time"),
        (["f n n = n + 0"], "a variable of its own"),
        (["m + n = m"], "is stated with it"),
        (["S n = n"], "it is a symbol of Peano"),
        (["0 ≤ 1"], "is not an equation"),
        (["f 0 = (a : i)", "f (S n) = f n"], "a is neither"),
    ],
)
def test_what_is_no_definition(equations, message):
    N = naturals()
    before = N.hypotheses
    with pytest.raises(RuleError, match=message):
        N.define(*equations)
    assert N.hypotheses == before


def test_a_definition_that_is_replaced_takes_its_theorems_along():
    N = naturals()
    old = N.define("c = 1")
    N.prove("c ≠ 0", REWRITE_TAC(old, N.succ_ne_zero), name="positive")
    N.define("c = 1")
    assert N.positive
    N.define("c = 0")
    assert not hasattr(N, "positive")
    with pytest.raises(TacticError):
        N.prove("c = 1", ACCEPT_TAC(old))


def test_a_theorem_of_a_theory_needs_a_goal_of_that_theory():
    with pytest.raises(TacticError, match=r"rests on a theory \S+ that is not the goal's"):
        prove("1 + 0 = 1", REWRITE_TAC(naturals().add_zero))


def test_induction_takes_the_hypotheses_along():
    state = naturals().proof("∀m n. m ≤ n ⇒ ∀k. m ≤ n + k").apply(GEN_TAC, GEN_TAC, DISCH_TAC)
    base, step = state.apply(INDUCT_TAC("n")).goals
    assert str(base) == "?⊢ m ≤ 0 ⇒ ∀k : nat. m ≤ 0 + k"
    assert len(step.hypotheses) == 1


def test_a_theory_of_your_own_with_induction():
    lists = Theory(
        "Sequences",  # the library has a theory Lists
        {"nil": "list", "cons": "a → list → list", "++": "list → list → list"},
        {
            "append": "(∀ys. nil ++ ys = ys) ∧ ∀x xs ys. cons x xs ++ ys = cons x (xs ++ ys)",
            "induction": "∀P. P nil ∧ (∀x xs. P xs ⇒ P (cons x xs)) ⇒ ∀xs. P xs",
        },
    )
    theorem = lists.prove("∀zs. zs ++ nil = zs", THEN(INDUCT_TAC, ASM_REWRITE_TAC(lists.append)))
    assert repr(theorem) == "Sequences ⊢ ∀zs : list. zs ++ nil = zs"


def test_an_operator_has_the_type_that_its_theory_declares():
    powers = groups().extended("Powers", {"^": "G → nat → G"}, {"zero": "∀x. x ^ 0 = e"})
    assert repr(powers.zero) == "Powers ⊢ ∀x : G. x ^ 0 = e"
    assert powers.prove("∀e. e ^ 0 * e = e", REWRITE_TAC(powers.zero, powers.one_mul))


def test_an_axiom_must_be_closed():
    with pytest.raises(RuleError, match="the axiom unit has the free variable x"):
        Theory("Monoids", {"*": "M → M → M", "e": "M"}, {"unit": "e * x = x"})


def test_merge_sort_gives_the_sum_that_ordered_rewriting_does(monkeypatch):
    N, rng = naturals(), random.Random(0)
    rules = [N.add_assoc, N.add_comm, N.add_left_comm, N.add_zero, N.zero_add, N.mul_one]
    for size in 20, 33:
        terms = [
            N.parse(f"(x{k % 25} : nat){rng.choice(['', ' * 1', ' * y', ' + 0'])}")
            for k in range(size)
        ]
        rng.shuffle(terms)
        while len(terms) > 1:
            k = rng.randrange(len(terms) - 1)
            terms[k : k + 2] = [N.symbols["+"](*terms[k : k + 2])]
        with measuring() as merging:
            equation = REWRITE_CONV(rules)(terms[0])
        with monkeypatch.context() as patch, measuring() as exchanging:
            patch.setattr("derived.rewriting.sorting._LONG", 1000)
            assert REWRITE_CONV(rules)(terms[0]).conclusion is equation.conclusion
        assert merging.inferences["INST"] < exchanging.inferences["INST"] / 2
