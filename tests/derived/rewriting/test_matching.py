"""Rewriting with laws that are polymorphic, higher-order or permutative."""

import pytest

from minilcf import *

LAWS = quantifier_laws()


def test_permuting_rules_bring_a_term_into_order():
    N = naturals()
    goal = "d + (b + a) + c = a + (c + d + b)"
    assert N.prove(goal, REWRITE_TAC(N.add_comm, N.add_assoc, N.add_left_comm))
    assert prove("q ∧ p ⇔ p ∧ q", REWRITE_TAC(TAUT("a ∧ b ⇔ b ∧ a")))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("¬∀n. n ≤ 3", "∃n. ¬n ≤ 3"),
        ("¬∀x : a. ∃y : b. R x y", "∃x : a. ∀y : b. ¬R x y"),
        ("¬∀f : i → i. ∀x. f x = x", "∃f : i → i. ∃x. f x ≠ x"),
        ("¬∀p. p ∧ x", "∃p. ¬(p ∧ x)"),
        ("∀x : i. ¬∃y : i. R y x ∧ P y", "∀x y : i. ¬(R y x ∧ P y)"),
    ],
)
def test_a_law_applies_at_every_type_and_to_every_body(before, after):
    equation = REWRITE_CONV([LAWS.not_forall, LAWS.not_exists])(before)
    assert equation.conclusion is equals(parse(before), parse(after))


def test_a_pattern_does_not_let_a_bound_variable_escape():
    with pytest.raises(RuleError, match="not an instance"):
        REWR_CONV(LAWS.forall_or_left)("∀x : i. Q x ∨ P x")


def test_a_type_that_a_hypothesis_mentions_stays():
    with pytest.raises(RuleError, match="not an instance"):
        REWR_CONV(ASSUME("∀x y : a. x = y ⇔ ⊤"))("0 = 1")
