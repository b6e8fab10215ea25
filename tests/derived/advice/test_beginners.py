"""A textbook's notation, and what a beginner is told after a mistake."""

import pytest

from minilcf import *


@pytest.mark.parametrize(
    ("textbook", "dotted"),
    [
        ("∀x (P(x) → Q(x))", "∀x : i. P x ⇒ Q x"),
        ("∃x∀y R(x, y)", "∃x : i. ∀y : i. R x y"),
        ("∀x P(x) → ∃x Q(f(x))", "(∀x : i. P x) ⇒ ∃x : i. Q (f x : i)"),
        ("¬∀x [P(x) ∧ q] ∨ r", "¬(∀x : i. P x ∧ q) ∨ r"),
        ("∀x ∃y x ≠ y ∧ q", "(∀x : i. ∃y : i. x ≠ y) ∧ q"),
        ("∀x ¬x = c", "∀x : i. x ≠ c"),
        ("∀n ∃m m > n", "∀n. ∃m. m > n"),
        ("∀p (p ∨ ¬p)", "∀p. p ∨ ¬p"),
        ("∀x. ∃y R(x, y) ∧ q", "∀x : i. (∃y : i. R x y) ∧ q"),
        ("forall x exists y R(x, y)", "∀x : i. ∃y : i. R x y"),
        ("∃!x:person P(x)", "∃!x : person. P x"),
        ('∀x P(x) ∧ "a.b"', '(∀x : i. P x) ∧ "a.b"'),
    ],
)
def test_textbook_notation(textbook, dotted):
    assert parse(textbook) is parse(dotted)


@pytest.mark.parametrize("text", ["∀x y R(x, y)", "∀xP(x)", "∀x, P x", "g f(x, y)"])
def test_an_ambiguous_text_is_refused_with_both_readings(text):
    with pytest.raises(InputError, match=r"two readings: write `.+`,? or `.+`"):
        parse(text)


def test_a_variable_that_escapes_its_quantifier_is_warned_of():
    with pytest.warns(InputWarning, match="x is also free"):
        assert parse("∀x P(x) → Q(x)") is parse("(∀x : i. P x) ⇒ Q (x : i)")


def test_a_sequent_is_a_goal():
    assert repr(prove("a ∨ b, ¬a ⊢ b", SAT_TAC)) == "a ∨ b, ¬a ⊢ b"
    assert not prove("|- p -> p", SAT_TAC).hypotheses
    assert (
        len(naturals().prove("x < y, y < z ⊢ x < z", ARITH_TAC).hypotheses - naturals().hypotheses)
        == 2
    )


@pytest.mark.parametrize("text", ["if p then 1 else x", "f (if p then (g : i → i) else h) = 0"])
def test_if_at_other_types_reads_back(text):
    assert parse(show(parse(text))) is parse(text)


def step(goal, *tactics):
    return lambda: naturals().proof(goal).apply(*tactics)


MISTAKES = [
    (lambda: prove("∀a. ∃b. a ⇔ b", SAT_TAC), "use QBF_TAC"),
    (lambda: prove("∀x P(x) → ∃x P(x)", SAT_TAC), "use FOL_TAC"),
    (lambda: prove("∀x P(x) → ∃x P(x)", QBF_TAC), "use FOL_TAC"),
    (lambda: Proof("∀n. n + 0 = n").apply(CASES_TAC("n")), r"naturals\(\).proof"),
    (lambda: prove("1 + 1 = 2", FOL_TAC), "nothing is known of `\\+` and numerals"),
    (lambda: groups().prove("e < e", FOL_TAC(seconds=0.05)), "Groups says nothing of `<`"),
    (lambda: prove("x + y = y + x", ARITH_TAC), r"naturals\(\).prove"),
    (lambda: Theory("T", {"c": 3}), "^Theory: .* not one from text to a whole number"),
    (lambda: prove("p ⇒ p", "DISCH_TAC"), "no quotes"),
    (lambda: prove("p ⇒ p", DISCH), "DISCH is a rule"),
    (lambda: prove("⊤", TRUTH()), "give it to APPLY_TAC"),
    (lambda: prove("p ⇒ p", DISCH_TAC), "Give more tactics"),
    (lambda: Proof("p ⇒ p").qed(), r"proof = proof.apply"),
    (step("n + 0 = n", RW_TAC("add_zero")), "write theory.add_zero"),
    (step("p ∧ q ⊢ p", CONJ_TAC), r'STRIP_ASSUME_TAC\("h1"\)'),
    (step("p ∨ q", STRIP_TAC), "try DISJ1_TAC"),
    (step("p ⇒ p", ACCEPT_TAC("h1")), "DISCH_TAC and STRIP_TAC make some"),
    (step("p, p ⇒ q ⊢ q", APPLY_TAC("p ⇒ q")), "by its name"),
    (step("p, p ⇒ q ⊢ r", APPLY_TAC("h2")), "SPECIALISE_TAC"),
    (step("p ⊢ q", CONTRADICTION_TAC), "use CCONTR_TAC"),
    (step("2 + 2 = 4", REFL_TAC), "EVAL_TAC"),
    (step("a + b = c ⊢ c ≤ 3", RW_TAC("h1")), "backward=True"),
    (lambda: EXISTS_TAC(2), 'write "2", in quotes'),
    (step("S S 0 = 2"), "parentheses around each"),
    (step("0 < x < 3"), "do not chain"),
    (step("(p ⇒ q"), r"a \( is not closed"),
    (step("a == b"), "one ="),
    (lambda: parse("a ⊢ b"), "a sequent is a goal"),
]


@pytest.mark.parametrize(("mistake", "advice"), MISTAKES, ids=[advice for _, advice in MISTAKES])
def test_a_mistake_is_answered_with_what_to_do(mistake, advice):
    with pytest.raises(MinilcfError, match=advice):
        mistake()
