"""Proofs step by step: hypotheses by name, displays, and errors that say what to write."""

import pytest

from minilcf import *


def goals(state):
    return [str(goal) for goal in state.goals]


@pytest.mark.parametrize("transitive", ["x < y ∧ y < z ⇒ x < z", "x < y ⇒ y < z ⇒ x < z"])
def test_transitivity_leaves_a_choice(transitive):
    state = Proof(f"(∀x y z. {transitive}) ∧ y < w ∧ w < x ⇒ y < x").apply(STRIP_TAC, APPLY_TAC(1))
    assert state.goals[0].conclusion is parse("∃y'. y < y' ∧ y' < x")
    assert state.apply(EXISTS_TAC("w"), THEN(CONJ_TAC, ASSUMPTION_TAC)).qed()


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("¬∃x : i. P x ∧ ¬P x", [STRIP_TAC(), CONTRADICTION_TAC]),
        ("(∀x : i. P x ⇒ Q x) ∧ P a ⇒ Q a", [STRIP_TAC, SPECIALISE_TAC(1, "a", 2), ACCEPT_TAC(-1)]),
        ("(∀x : i. P x ⇒ Q x) ∧ P a ⇒ Q a", [STRIP_TAC, SPECIALISE_TAC(1, "h2"), ASSUMPTION_TAC]),
        ("(a : i) = b ∧ P a ⇒ P b", [STRIP_TAC, RW_TAC("h1", backward=True), ACCEPT_TAC("h2")]),
        ("(a : i) = b ∧ P a ⇒ P b", [STRIP_TAC, RW_TAC("h1", at="h2"), ACCEPT_TAC("h2")]),
        ("(a : i) = b ∧ P a ⇒ P b", [STRIP_TAC, MP_TAC(2), REWRITE_TAC([1])]),
        ("(∀x : i. (f x : i) = g x) ⇒ f = g", [DISCH_TAC, EXT_TAC, APPLY_TAC(1)]),
        ("∃f : i → i. ∀x. f x = x", [EXISTS_TAC("λy. y"), REWRITE_TAC]),
        ("p ∨ q ⇒ q ∨ p", [DISCH_TAC, THEN([STRIP_ASSUME_TAC(1), ASM_REWRITE_TAC])]),
        ("∃x : i. x = x", [EXISTS_TAC("new"), REFL_TAC]),
    ],
)
def test_tactics(text, steps):
    assert Proof(text).apply(steps).qed().conclusion is parse(text)


@pytest.mark.parametrize(
    ("tactic", "message"),
    [
        (lambda: EXISTS_TAC, r"write EXISTS_TAC\(witness\)"),
        (lambda: TRY(APPLY_TAC), r"write APPLY_TAC\(theorem\)"),
        (lambda: CONJ_TAC("x"), "write just CONJ_TAC"),
        (lambda: GEN_TAC("x", "y"), "or one name in quotes"),
        (lambda: APPLY_TAC("h2"), "the goal has just h1"),
        (lambda: RW_TAC(1), "nothing in q has the form p"),
        (lambda: INDUCT_TAC, "starts with no ∀"),
        (lambda: ACCEPT_TAC(ASSUME("q")), "it assumes q"),
    ],
)
def test_errors_say_what_to_write(tactic, message):
    with pytest.raises(MinilcfError, match=message):
        Proof("p ⇒ q").apply(DISCH_TAC, tactic())


def test_a_goal_states_each_type_once():
    state = Proof("∀x y : i. R x y ⇒ p ⇒ R y x").apply(REPEAT(STRIP_TAC))
    lines = ["R : i → i → bool", "x y : i", "p : bool", "h1 : R x y", "h2 : p", "?⊢ R y x"]
    assert repr(state.goals[0]).splitlines() == lines


def test_undo():
    start = Proof("p ⇒ p ∧ q")
    later = start.apply(DISCH_TAC, CONJ_TAC, ASSUMPTION_TAC)
    assert goals(later.undo()) == ["p ?⊢ p", "p ?⊢ q"]
    assert later.undo(3) == start
    with pytest.raises(RuleError, match="3 steps"):
        later.undo(4)


def test_a_recording_leaves_out_the_trials():
    with record() as recording:
        theorem = (
            Proof("p ⇒ p ∧ p").apply(DISCH_TAC, CONJ_TAC, ASSUMPTION_TAC, ASSUMPTION_TAC).qed()
        )
    needed = set(recording.origin(theorem).ancestry())
    assert all(step in needed or step.within("lemma") for step in recording.inferences)
    assert recording.replay().conclusion is theorem.conclusion
    assert all(step.kind != "given" for step in recording.steps)
