"""What a first proof needs: text, hypotheses by name, displays, and errors that say what to do."""

import warnings

import pytest

import kernel
from minilcf import *

LAWS = quantifier_laws()


def goals(state):
    return [str(goal) for goal in state.goals]


@pytest.mark.parametrize(
    "text",
    [
        "∀x y : i. x ≠ y",
        "∃!n : nat. n + n = 4",
        "∀k m n : nat. k + m + n = k + (m + n) ∧ k * (m + n) ≤ k ^ m ^ n",
        "∀x A B : i. x ∈ A ∪ B ∩ A ⇒ ¬(A ⊆ B)",
        '∀"+" : a → a → a. ∀x : a. x + x = x',
        '∀x : a. ("+" : a → bool → a) x p = x',
        "∀n : nat. (S : nat → nat) n ≠ 0",
    ],
)
def test_notation_prints_as_it_is_written(text):
    term = parse(text)
    assert show(term) == text
    assert parse(show(term, ascii=True)) is term


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("?!x : i. x != y", "∃x' : i. ∀x. ¬(x = y) ⇔ x = x'"),
        ("¬m + 1 = n", "¬(m + 1 = n)"),
        ("¬m <= n", "¬(m ≤ n)"),
        ("∀x y : i. ¬x = y", "∀x : i. ∀y : i. x ≠ y"),
        ("¬p = q", "(¬p) ⇔ q"),
        ("2", "(S : nat → nat) (S 0)"),
        ("∀(x y : a) p. p", "∀x : a. ∀y : a. ∀p : bool. p"),
        ("∀(+) (x : a). x + x = x", '∀"+" : a → a → a. ∀x : a. x + x = x'),
    ],
)
def test_notation_stands_for_plain_terms(text, same):
    assert parse(text) is parse(same)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p ∧ True", "write true"),
        ("∀False. False", "write false"),
        ("∀x. P x", "`x : i`"),
        ("∃x y. x = y", "`x y : i`"),
        ("∀x. x ∨ f x", None),
        ("∀x : bool. P x", None),
        ("∀x. p", None),
        ("∀n. n + 0 = n", None),
    ],
)
def test_warnings(text, message):
    with warnings.catch_warnings(record=True, action="always") as caught:
        parse(text)
    assert [message in str(w.message) and w.filename for w in caught] == [__file__] * bool(message)


def test_rules_take_text():
    general = GEN("x", DISCH("P (x : i)", ASSUME("P (x : i)")))
    assert SPEC("a", general).conclusion is parse("P (a : i) ⇒ P a")
    assert INST({"P": "λy. y = b"}, general).conclusion.has_binder
    assert INST_TYPE({"i": "nat"}, general).conclusion is parse("∀x : nat. P x ⇒ P x")
    assert EXISTS("∃n. n = 0", "0", REFL("0")).conclusion is parse("∃n. n = 0")
    assert TAUT("q", ["p", "p ⇒ q"]).hypotheses == {parse("p"), parse("p ⇒ q")}
    assert prove_tautology("p ∨ ¬p").conclusion is parse("p ∨ ¬p")
    assert DEPTH_CONV(BETA)("(λx. ¬x) p").conclusion is parse("(λx. ¬x) p ⇔ ¬p")


def test_observers_and_recordings_name_the_public_rule():
    seen = []
    with record() as recording, observing(lambda rule, *_: seen.append(rule)):
        kernel.ASSUME(TRUE)
    assert seen == [recording.inferences[0].rule] == [ASSUME]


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


def test_permuting_rules_bring_a_term_into_order():
    N = naturals()
    goal = "d + (b + a) + c = a + (c + d + b)"
    assert N.prove(goal, REWRITE_TAC(N.add_comm, N.add_assoc, N.add_left_comm))
    assert prove("q ∧ p ⇔ p ∧ q", REWRITE_TAC(TAUT("a ∧ b ⇔ b ∧ a")))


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
        (lambda: GEN_TAC("x"), "write just GEN_TAC"),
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
