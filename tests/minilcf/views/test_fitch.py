"""Proofs with boxes, each read by a checker of natural deduction of the tests' own."""

import random

import pytest

from derived.trusted.syntax.terms import as_negation
from minilcf import *
from minilcf.views.deduction.lines import Span
from tests.minilcf.proofs import MARKUP_NAMES
from tests.rounds import rounds


def instance_of(quantified, formula, terms):
    body = quantified.argument
    return any(
        alpha_equal(as_binary("=", BETA(body(t)).conclusion)[1], formula)
        for t in terms
        if t.type is body.variable.type
    )


def follows(line):
    p = line.formula
    cited = [
        (c.first.formula, c.last.formula) if isinstance(c, Span) else c.formula for c in line.cited
    ]
    terms = [
        *free_variables(conjunction([p, *(c for c in cited if isinstance(c, Term))])),
        parse("(z : i)"),
    ]
    rules = {
        "copy": lambda a: alpha_equal(a, p),
        "∧i": lambda a, b: alpha_equal(conj(a, b), p),
        "∧e₁": lambda a: alpha_equal(as_binary("∧", a)[0], p),
        "∧e₂": lambda a: alpha_equal(as_binary("∧", a)[1], p),
        "∨i₁": lambda a: alpha_equal(as_binary("∨", p)[0], a),
        "∨i₂": lambda a: alpha_equal(as_binary("∨", p)[1], a),
        "∨e": lambda a, b, c: alpha_equal(a, disj(b[0], c[0])) and b[1] is c[1] is p,
        "→i": lambda a: alpha_equal(implies(*a), p),
        "→e": lambda a, b: alpha_equal(a, implies(b, p)),
        "↔i": lambda a, b: (
            a is implies(*as_binary("=", p)) and b is implies(*as_binary("=", p)[::-1])
        ),
        "¬i": lambda a: a == (as_negation(p), FALSE),
        "¬e": lambda a, b: alpha_equal(a, neg(b)) and p is FALSE,
        "⊥e": lambda a: a is FALSE,
        "PBC": lambda a: a == (neg(p), FALSE),
        "LEM": lambda: p is disj(q := as_binary("∨", p)[0], neg(q)),
        "∀e": lambda a: instance_of(a, p, terms),
        "∃i": lambda a: instance_of(p, a, terms),
        "∀i": lambda a: instance_of(p, a[1], [line.cited[0].first.variable]),
        "∃e": lambda a, b: instance_of(a, b[0], [line.cited[1].first.variable]) and b[1] is p,
    }
    return rules[line.rule](*cited)


def check_lines(shown, goal):
    lines = [row.line for row in shown._rows]
    assert (lines[-1].boxes, lines[-1].formula) == ((), goal.conclusion)
    assert [line.formula for line in lines if line.rule == "premise"] == list(goal.hypotheses)
    for place, line in enumerate(lines):
        for cited in line.cited:
            end = cited.last if isinstance(cited, Span) else cited
            boxes = end.boxes[:-1] if isinstance(cited, Span) else end.boxes
            assert lines.index(end) < place
            assert line.boxes[: len(boxes)] == boxes
            if isinstance(cited, Span):
                assert cited.first.boxes == end.boxes
                assert not [
                    x
                    for x in lines[lines.index(end) + 1 :]
                    if x.boxes[: len(end.boxes)] == end.boxes
                ]
                assert not (cited.first.variable and is_free(cited.first.variable, line.formula))
        assert line.rule in ("premise", "assumption", "arbitrary") or follows(line), shown


GOALS = [
    "p ∨ q, p → r, q → r ⊢ r ∨ s",
    "p ∧ (q ∨ r) ↔ p ∧ q ∨ p ∧ r",
    "p → q, ¬q ⊢ ¬p",
    "¬¬p ⊢ q → p ∧ p",
    "∀x (P(x) → Q(x)), ∃x P(x) ⊢ ∃x Q(x)",
    "∃x ∀y R(x, y) ⊢ ∀y ∃x R(x, y)",
    "∀x (P(x) ∧ Q(x)), Q(c) ⊢ ∀x Q(x) ∧ P(c)",
    "¬∃x P(x) ⊢ ∀x ¬P(x)",
]


def test_random_proofs_by_hand_are_valid_natural_deduction():
    rng, finished = random.Random(0), 0
    plain = [
        STRIP_TAC,
        STRIP_TAC,
        EQ_TAC,
        DISJ1_TAC,
        DISJ2_TAC,
        CCONTR_TAC,
        EXISTS_TAC("x"),
        CASES_TAC("p"),
    ]
    for _ in rounds(400):
        proof = Proof(rng.choice(GOALS))
        goal = proof.goals[0]
        for _ in range(60):
            uses = [
                use(rng.randint(1, 4)) for use in (APPLY_TAC, APPLY_TAC, STRIP_ASSUME_TAC, MP_TAC)
            ]
            tactic = ORELSE(
                ASSUMPTION_TAC, CONTRADICTION_TAC, rng.choice(plain + uses + uses), ALL_TAC
            )
            if not (proof := proof.apply(tactic)).goals:
                check_lines(fitch(proof), goal)
                finished += 1
                break
    assert finished > len(rounds(25))


def test_an_automatic_step_is_one_line_that_opens():
    N = naturals(laws=False)
    shown = fitch(
        N.proof("∀n. 0 + n = n").apply(INDUCT_TAC, RW_TAC(N.add_zero), RW_TAC(N.add_succ, "h1"))
    )
    reasons = [line.rsplit("  ", 1)[1] for line in repr(shown).splitlines()]
    assert reasons == [
        "rewriting add_zero",
        "arbitrary",
        "assumption",
        "rewriting 3, add_succ",
        "→i 3–4",
        "∀i 2–5",
        "induction 1, 6",
    ]
    assert shown.html().count("<details>") == 2
    assert repr(fitch(Proof("a ∨ b, ¬a ⊢ b").apply(SAT_TAC))).endswith("b      SAT_TAC 1, 2")


def test_a_recording_of_rules_and_names_that_stay_text():
    p, q, r = map(Var, MARKUP_NAMES.values())
    with record() as recording:
        DISCH(p, DISJ1(CONJ(ASSUME(p), ASSUME(q)), r))
    shown = fitch(recording)
    assert [row.line.rule for row in shown._rows] == ["premise", "assumption", "∧i", "∨i₁", "→i"]
    assert "<img" not in shown.html()
    assert r"\input" not in shown.latex()
    assert shown.latex().isascii()


def test_a_recordings_premises_are_in_order_and_falsity_is_not_derived_twice():
    with record() as recording:
        (proof := Proof("q, ¬p, p ⊢ ⊥").apply(CONTRADICTION_TAC)).qed()
    for shown in fitch(proof), fitch(recording):
        assert [str(row.line.formula) for row in shown._rows] == ["q", "¬p", "p", "⊥"]
    with record() as recording:
        MP(ASSUME("q ⇒ a"), MP(ASSUME("p ⇒ q"), ASSUME("p")))
    assert [str(row.line.formula) for row in fitch(recording)._rows[:3]] == ["q ⇒ a", "p ⇒ q", "p"]


def test_an_unfinished_proof_is_refused():
    with pytest.raises(RuleError, match="not finished"):
        fitch(Proof("p ⇒ p").apply(DISCH_TAC))


def test_steps_that_change_or_discharge_a_hypothesis():
    def INTRO_TAC(goal):
        p, q = as_binary("⇒", goal.conclusion)
        return [goal.assuming(p).proving(q)], lambda theorem: DISCH(p, theorem)

    proof = Proof("p ∧ ⊤ ⇒ p ∨ q").apply(INTRO_TAC, REWRITE_TAC(at="h1"), DISJ1_TAC, ASSUMPTION_TAC)
    assert [row.line.rule for row in fitch(proof)._rows] == ["assumption", "rewriting", "∨i₁", "→i"]
    N = naturals()
    N.define("pred 0 = 0", "pred (S n) = n")
    for tactic in AUTO_TAC, THEN(CASES_TAC("n"), AUTO_TAC):
        assert "→i" in repr(fitch(N.proof("∀n. 0 < n ⇒ S (pred n) = n").apply(tactic)))


def LIST_CONJ(theorem):
    """A user's rule with the name of one of ours."""
    return CONJ(theorem, theorem)


def test_a_rule_is_known_by_itself_and_not_by_its_name():
    with record() as proof:
        LIST_CONJ(ASSUME("p"))
    assert repr(fitch(proof)).endswith("p ∧ p  LIST_CONJ 1")


def test_the_inner_rules_of_rule_induction_are_not_shown():
    theory = naturals()
    theory.inductive("ev 0", "ev n ⇒ ev (S (S n))")
    proof = theory.proof("∀n. ev n ⇒ n = 0 ∨ 2 ≤ n").apply(THEN(RULE_INDUCT_TAC, ARITH_TAC))
    rules = {row.line.rule for row in fitch(proof)._rows}
    assert rules == {"arbitrary", "assumption", "ARITH_TAC", "induction", "→i", "→e", "∀i", "∀e"}
