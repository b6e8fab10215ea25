"""FOL_TAC: the search, and the replay of what it finds."""

import random

import pytest

from minilcf import *
from tests.kernel.random_terms import random_term
from tests.rounds import rounds

GROUP = "(∀x y z : G. x * y * z = x * (y * z)) ∧ (∀x : G. e * x = x) ∧ (∀x : G. inv x * x = e)"


@pytest.mark.parametrize(
    "text",
    [
        "¬∃x : i. ∀y. shaves x y ⇔ ¬shaves y y",
        "(∃y : a. ∀x : b. R x y) ⇒ ∀x. ∃y. R x y",
        "((∃x : i. ∀y. P x ⇔ P y) ⇔ ((∃x : i. Q x) ⇔ ∀y. Q y))"
        " ⇔ ((∃x. ∀y. Q x ⇔ Q y) ⇔ ((∃x. P x) ⇔ ∀y. P y))",
        "((a : i) = b ∨ c = d) ∧ (a = c ∨ b = d) ⇒ a = d ∨ b = c",
        "f (f (f (f (f (c : i))))) = c ∧ f (f (f c)) = c ⇒ f c = c",
        "(∃!x : i. x = f (g x : i)) ⇔ ∃!y. y = g (f y)",
        "(∀x : i. ∃!y : i. R x y) ∧ a = b ∧ R a c ∧ R b d ⇒ c = d",
        "(∀x : i. x = a ∨ x = b) ∧ P a ∧ P b ⇒ ∀x. P x",
        "(∀x y : a. x = y) ∧ (∃u v : b. u ≠ v) ∧ R (c : a) (d : b) ⇒ ∀x. ∃y. R x y",
        f"{GROUP} ∧ (∀x : G. x * x = e) ⇒ ∀x y : G. x * y = y * x",
        "∀(P : i → bool) (f : i → i). (∀x. P x ⇒ P (f x)) ∧ P a ⇒ P (f (f a))",
        "(∀x : i. F (λy : i. R x y ∧ p) x) ∧ a = b ⇒ ∃x. F (λy. R x y ∧ p) b",
        "∀p. ∃q. p ⇔ ¬q",
        "(∀x y : i. R x y) ⇒ ∀y x. (λz. R z x) y",
    ],
)
def test_theorems(text):
    theorem = prove(text, FOL_TAC(seconds=60))
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), parse(text))


@pytest.mark.parametrize(
    "text", ["p", "(∃x : i. P x) ⇒ ∀x. P x", "(∀x y : a. x = y) ⇒ ∀u v : b. u = v"]
)
def test_what_does_not_follow(text):
    with pytest.raises(RuleError, match=r"FOL_TAC gives up: .* does not seem to follow"):
        prove(text, FOL_TAC)


def test_an_endless_search_gives_up():
    endless = "(∀x : i. ∃y. R x y) ∧ (∀x y z. R x y ∧ R y z ⇒ R x z) ⇒ ∃x. R x x"
    with pytest.raises(RuleError, match=r"gives up: it has found no proof in 0.1 s"):
        prove(endless, FOL_TAC(seconds=0.1))


def test_theorems_are_used_at_the_goals_types():
    N = naturals()
    assert N.prove("∀a b c. a ≤ b ∧ b ≤ c ∧ c ≤ a ⇒ a = b", FOL_TAC(N.le_trans, N.le_antisymm))
    extensionality = prove(
        "(∀x : a. (f x : b) = g x) ⇒ f = g", THEN(DISCH_TAC, EXT_TAC, APPLY_TAC(1))
    )
    assert prove("(∀n. u n = n + 1) ∧ (∀n. v n = n + 1) ⇒ u = v", FOL_TAC([extensionality]))
    fixed_point = ASSUME("∀f : i → i. ∃x. f x = x")
    assert prove(Goal((fixed_point.conclusion,), parse("∃y : i. g y = y")), FOL_TAC)


def test_a_theory_lends_its_axioms_and_definitions():
    N = naturals()
    N.define("divides m n ⇔ ∃k. n = m * k")
    assert N.prove("∀n. divides n 0 ∧ S n ≠ 0", FOL_TAC).hypotheses <= N.hypotheses


def test_whatever_the_search_finds_is_replayed():
    rng, proved = random.Random(0), 0
    for _ in rounds(150):
        claim = implies(random_term(rng, BOOL, 3), random_term(rng, BOOL, 3))
        subgoals, justification = TRY(FOL_TAC(seconds=0.2))(Goal((), claim))
        if not subgoals:
            proved += 1
            assert (justification().hypotheses, justification().conclusion) == (frozenset(), claim)
    assert proved
