"""Conversions, rewriting, tactics and tacticals."""

import random

import pytest

from derived import *
from derived.rewriting.matching import Match
from derived.trusted.syntax.terms import right_side
from kernel import *
from qbf import QBF_TAC, SAT_TAC
from tests.kernel.random_terms import random_term, subterms
from tests.rounds import rounds

p, q, r = map(Var, "pqr")
OBVIOUS = REPEAT(ORELSE(ASSUMPTION_TAC, CONTRADICTION_TAC, STRIP_TAC, EQ_TAC))


def test_beta_normal_form():
    rng = random.Random(0)
    for _ in rounds(150):
        term = random_term(rng, BOOL, 4)
        equation = DEPTH_CONV(BETA)(term)
        assert as_binary("=", equation.conclusion)[0] is term
        parts = subterms(right_side(equation))
        assert not any(isinstance(t, App) and isinstance(t.function, Abs) for t in parts)


@pytest.mark.parametrize(
    ("facts", "before", "after"),
    [
        ([], "(⊤ ∧ p ⇒ ⊥) ∨ ¬¬⊥", "¬p"),
        ([], "∀x. ∃y. (λz. z) p ∧ (x ⇔ x)", "p"),
        (["p ∧ ¬q"], "if q then r else p", "⊤"),
        (["∀x. f x ⇔ ¬x"], "∀y. f (f y) ∧ y", "∀y. y"),
        (["p"], "∀p. p ∨ q", "∀p. p ∨ q"),
        (["x ⇔ ⊥", "q ⇔ x"], "∀x. x ∨ q", "∀x'. x'"),
    ],
)
def test_rewriting(facts, before, after):
    equation = REWRITE_CONV([ASSUME(parse(fact)) for fact in facts])(parse(before))
    assert equation.conclusion is equals(parse(before), parse(after))


def test_a_loop_is_stopped():
    commute = TAUT(parse("p ∧ q ⇔ q ∧ p"))
    assert right_side(REWRITE_CONV([commute], once=True)(parse("¬(a ∧ b)"))) is parse("¬(b ∧ a)")
    with limits(steps=50):
        for loop in REWRITE_CONV([TAUT("p ∧ q ⇔ q ∧ ¬¬p")]), REPEATC(REWR_CONV(commute)):
            with pytest.raises(LimitError, match="may never end"):
                loop(conj(p, q))
        with pytest.raises(LimitError, match="REPEAT may never end"):
            REPEAT(lambda goal: ([goal.proving(neg(goal.conclusion))], SYM))(Goal((), p))


def match(pattern, term, variables):
    found = Match(variables)
    return found.terms if found.extend(pattern, term) else None


def test_matching_respects_binders():
    assert match(parse("∀x. x ∨ p"), parse("∀y. y ∨ ¬q"), {p}) == {p: neg(q)}
    assert match(parse("∀x. x ∨ p"), parse("∀y. y ∨ ¬y"), {p}) is None
    assert match(parse("∀x y. x"), parse("∀x y. y"), set()) is None
    assert match(conj(p, p), conj(q, r), {p}) is None


def test_conversions_that_go_to_one_place():
    term = parse("(λx. (λy. y) x) p")
    assert right_side(RATOR_CONV(ABS_CONV(BETA))(term)) is parse("(λx. x) p")
    assert right_side(ONCE_DEPTH_CONV(BETA)(neg(term))) is parse("¬(λy. y) p")
    for conversion in RATOR_CONV, RAND_CONV, ABS_CONV, ORELSEC:
        with pytest.raises(RuleError, match=conversion.__name__):
            conversion(BETA)(p)


def test_the_drinker_paradox():
    everyone = "∀y : person. drinks y"
    goal = parse(f"∃x. drinks x ⇒ {everyone}")
    someone_does_not = THEN(GEN_TAC, CCONTR_TAC, APPLY_TAC(ASSUME(neg(goal))), EXISTS_TAC("y"))
    proof = Proof.of(goal).apply(
        CCONTR_TAC, FIRST_ASSUM(APPLY_TAC), EXISTS_TAC("anyone"), DISCH_TAC
    )
    theorem = proof.apply(someone_does_not, DISCH_TAC, CONTRADICTION_TAC).qed()
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), goal)


@pytest.mark.parametrize(
    ("text", "tactic"),
    [
        ("p ∧ q ⇔ q ∧ p", OBVIOUS),
        ("p ∨ q ⇒ q ∨ p", THEN(THENL(STRIP_TAC, [DISJ2_TAC, DISJ1_TAC]), OBVIOUS)),
        ("(∃x. f x) ⇒ ∃y. f y", THEN(OBVIOUS, EXISTS_TAC("x"), OBVIOUS)),
        ("x ⇒ (∃x. f x) ⇒ ∃y. f y", THEN(OBVIOUS, EXISTS_TAC("x'"), OBVIOUS)),
        ("x ⇒ ∀x. x ∨ ¬x", THEN(OBVIOUS, CASES_TAC("x'"), ASM_REWRITE_TAC())),
        (
            "(p ⇒ q) ⇒ p ⇒ q ∧ q",
            THEN(DISCH_TAC, DISCH_TAC, SUBGOAL_TAC("q"), OBVIOUS, FIRST_ASSUM(APPLY_TAC), OBVIOUS),
        ),
        ("(∀x. f x) ⇒ f p", THEN(DISCH_TAC, FIRST_ASSUM(APPLY_TAC))),
        ("(p ⇒ q) ⇒ ¬q ⇒ ¬p", THEN(DISCH_TAC, ORELSE(CONJ_TAC, SAT_TAC))),
        ("p ⇒ ∀x. ∃y. p ∧ (x ⇔ ¬y)", THEN(DISCH_TAC, ORELSE(SAT_TAC, QBF_TAC))),
        ("∀f. f (f (f p)) ⇔ f p", QBF_TAC),
    ],
)
def test_proofs(text, tactic):
    for theorem in prove(text, VALID(tactic)), Proof.of(text).apply(tactic).qed():
        assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), parse(text))


@pytest.mark.parametrize("text", ["p ⇒ q", "∃y. ∀x. x ⇔ y", "∀x : thing. f x"])
def test_a_solver_tactic_fails_like_any_other(text):
    goal = Goal((), parse(text))
    assert TRY(ORELSE(SAT_TAC, QBF_TAC))(goal)[0] == [goal]


@pytest.mark.parametrize(
    ("tactic", "message"),
    [
        (lambda goal: ([], TRUTH), "the goal is p ∧ q, but it proves ⊤"),
        (lambda goal: ([], lambda: ASSUME(goal.conclusion)), "it assumes p ∧ q"),
        (lambda goal: ([], lambda: CONTR(goal.conclusion, ASSUME(FALSE))), "it assumes ⊥"),
        (lambda goal: ([goal.assuming(r)], lambda theorem: theorem), "it assumes r"),
        (lambda goal: ([goal.proving(p)], CONJUNCT1), "its justification fails: CONJUNCT1"),
        (lambda goal: ([], lambda: goal), "not a theorem"),
    ],
)
def test_an_invalid_tactic_is_caught(tactic, message):
    with pytest.raises(TacticError, match=message):
        Proof.of("p ∧ q").apply(tactic)
    with pytest.raises(TacticError):
        prove("p ∧ q", THEN(tactic, lambda goal: ([], lambda: ASSUME(goal.conclusion))))


def test_an_unfinished_proof_gives_no_theorem():
    with pytest.raises(RuleError, match=r"the tactic leaves p \?⊢ q"):
        prove("p ⇒ q", DISCH_TAC)
    with pytest.raises(RuleError, match="not finished"):
        Proof.of("p").qed()


def test_repeat_does_not_recurse():
    goal = conjunction([TRUE] * 1500)
    assert prove(goal, REPEAT(ORELSE(CONJ_TAC, ACCEPT_TAC(TRUTH())))).conclusion is goal


def test_valid_refuses_a_justification_that_assumes_falsehood():
    def cheat(goal):
        return [goal], lambda _: CONTR(goal.conclusion, ASSUME(FALSE))

    with pytest.raises(TacticError, match="it assumes ⊥"):
        VALID(cheat)(Goal((), parse("p")))
    assert len(VALID(cheat)(Goal((FALSE,), parse("p")))[0]) == 1


def test_prove_takes_tactics_as_a_theory_does():
    goal, steps = "p ∧ q ⇒ q", [STRIP_TAC, ASSUMPTION_TAC]
    for theorem in prove(goal, steps), prove(goal, *steps), Theory("T").prove(goal, steps):
        assert theorem.conclusion is parse(goal)
    with pytest.raises(RuleError, match="not finished"):
        prove(goal, [])
