"""Tactics that students write, and the names that they give."""

import pytest

from minilcf import *


def by_hand(goal):
    return [Goal(goal.hypotheses, goal.conclusion)], lambda theorem: theorem


@pytest.mark.parametrize(
    "tactic",
    [
        THEN(by_hand, ARITH_TAC("low")),
        THENL(by_hand, [ARITH_TAC("low")]),
        THEN(REPEAT(by_hand), FIRST([CONJ_TAC, by_hand]), ARITH_TAC("low")),
    ],
)
def test_a_goal_made_by_hand_keeps_the_theory_and_the_names(tactic):
    N = naturals()
    assert N.prove("n < 1 ⇒ n = 0", DISCH_TAC("low"), tactic).hypotheses <= N.hypotheses


def test_a_name_follows_its_hypothesis():
    N = naturals()
    steps = GEN_TAC("k"), DISCH_TAC("first"), DISCH_TAC(name="second")
    proof = N.proof("∀n. n + 0 < 3 ⇒ (∀m. m < 3 ⇒ P m) ⇒ P n").apply(steps)
    proof = proof.apply(RW_TAC(N.add_zero, at="first"), CASES_TAC("k"))
    assert "first : 0 < 3" in repr(proof.goals[0])
    assert 'by DISCH_TAC("first")' in repr(proof)
    close = SPECIALISE_TAC("second", "0", "first"), ASSUMPTION_TAC, APPLY_TAC("second")
    assert proof.apply(close, ACCEPT_TAC("first")).qed(name="done") is N.done


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([GEN_TAC("m")], "has a m already"),
        ([GEN_TAC("S")], "has a S already"),
        ([GEN_TAC("a b")], "by one word"),
        ([GEN_TAC, DISCH_TAC("h2")], "by a word like"),
        ([GEN_TAC, DISCH_TAC("a"), DISCH_TAC("a")], "a hypothesis a already"),
        ([GEN_TAC, DISCH_TAC("a"), DISCH_TAC, ACCEPT_TAC("b")], "the goal has a, h2"),
    ],
)
def test_a_name_that_would_mislead_is_refused(steps, message):
    with pytest.raises(RuleError, match=message):
        naturals().proof("∀n. m < n ⇒ n < 3 ⇒ m < 3").apply(steps)


def test_only_a_theorem_is_kept_and_only_under_a_free_name():
    N = naturals()
    for name, value in ("induction", TRUTH()), ("prove", TRUTH()), ("a", N.proof("⊤")):
        with pytest.raises(RuleError):
            setattr(N, name, value)
    with pytest.raises(RuleError, match="no theory is there"):
        Proof("⊤").apply(REWRITE_TAC).qed(name="a")
