"""What each rule gives, and what it refuses."""

import re
from contextlib import ExitStack

import pytest

from derived import parse
from kernel import *

p, q, r, x, y, z = map(Var, "pqrxyz")
f = Var("f", NOT.type)


def given(text):
    return ASSUME(parse(text))


def sequent(conclusion, *hypotheses):
    """Return a theorem with exactly these hypotheses besides ⊥."""
    theorem = CCONTR(parse(conclusion), ASSUME(FALSE))
    for hypothesis in map(parse, hypotheses):
        theorem = MP(DISCH(hypothesis, theorem), ASSUME(hypothesis))
    return theorem


REFUSED = [
    (ASSUME, [f], "is not a formula: its type is bool → bool"),
    (DISCH, [f, given("p")], "is not a formula"),
    (CCONTR, [f, given("⊥")], "is not a formula"),
    (CCONTR, [p, given("q")], "the theorem must prove ⊥, but it proves q"),
    (INST, [{p: f}, given("p")], "of type bool → bool, cannot stand for p, of type bool"),
    (INST, [[(p, q)], given("p")], "expected a mapping, not a list"),
    (
        MP,
        [given("p ⇒ q"), given("¬p")],
        "the implication needs p, but the second theorem proves ¬p",
    ),
    (MP, [given("p ⇔ q"), given("p")], "p ⇔ q is not of the form … ⇒ …"),
    (MP, [given("p ∧ q"), given("p")], "p ∧ q is not of the form … ⇒ …"),
    (MP, [ASSUME(App(App(Var("⇒", AND.type), p), q)), given("p")], "is not of the form"),
    (MP, [given("(∀x. ∃y. x) ⇒ q"), given("∀x. ∃x. x")], "the implication needs"),
    (EQ_MP, [given("p ⇔ q"), given("q")], "the equation needs p, but the second theorem proves q"),
    (EQ_MP, [given("p ⇒ q"), given("p")], "is not of the form … = …"),
    (MK_COMB, [given("p"), REFL(p)], "is not of the form … = …"),
    (MK_COMB, [REFL(f), given("p")], "is not of the form … = …"),
    (DEFINITION, [FALSE], "⊥ is not a defined connective"),
    (BETA, [parse("f p")], "is not a λ applied to an argument"),
    (GEN, [x, given("x")], "x is free in x"),
    (GEN, [x, sequent("q", "p", "(∀x. x) ∧ x")], "x is free in (∀x. x) ∧ x"),
    (SPEC, [p, given("∃x. x")], "∃x. x is not of the form ∀x. …"),
    (SPEC, [p, given("(∀) (f : bool → bool)")], "is not of the form ∀x. …"),
    (SPEC, [p, ASSUME(App(Var("∀", FunctionType(f.type, BOOL)), Abs(x, x)))], "is not of the form"),
    (SPEC, [f, given("∀x. x")], "cannot stand for x"),
    (EXISTS, [parse("∀x. x"), p, given("p")], "is not of the form ∃x. …"),
    (EXISTS, [parse("∃x. x"), p, given("q")], "the witness needs p, but the theorem proves q"),
    (EXISTS, [parse("∃x. p"), f, given("p")], "cannot stand for x"),
    (EXISTS, [parse("∃x. ∀y. x ⇔ y"), y, GEN(y, REFL(y))], "the witness needs ∀y'. y ⇔ y'"),
    (CHOOSE, [y, given("∀x. x"), given("q")], "is not of the form ∃x. …"),
    (CHOOSE, [y, given("∃x. x"), given("y")], "y is free in y"),
    (CHOOSE, [y, given("∃x. x"), sequent("q", "y", "¬y")], "y is free in ¬y"),
    (CHOOSE, [y, given("∃x. x ⇔ ¬y"), sequent("q", "y ⇔ ¬y")], "y is free in ∃x. x ⇔ ¬y"),
    (CHOOSE, [y, given("∃x. ∃y. x ⇔ ¬y"), sequent("y", "∃y. y ⇔ ¬y")], "y is free in y"),
    (CHOOSE, [f, given("∃x. x"), given("q")], "cannot stand for x"),
    (EXT, [given("f x ⇔ g x")], "x is free in"),
    (EXT, [sequent("(λy. x) x ⇔ (λy. y) x")], "x is free in λy. x"),
    (EXT, [sequent("(λy. y) x ⇔ (λy. x) x")], "x is free in λy. x"),
    (EXT, [sequent("f x ⇔ g y")], "is not of the form f x = g x, for a variable x"),
    (EXT, [sequent("f ⊤ ⇔ g ⊤")], "is not of the form f x = g x"),
    (EXT, [given("p")], "is not of the form … = …"),
]


@pytest.mark.parametrize(("rule", "arguments", "message"), REFUSED)
def test_a_rule_refuses_under_its_own_name(rule, arguments, message):
    with pytest.raises(RuleError, match=f"^{rule.__name__}: .*{re.escape(message)}"):
        rule(*arguments)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: GEN(TRUE, REFL(p)),
        lambda: INST({TRUE: FALSE}, given("⊤")),
        lambda: INST({neg(p): q}, given("¬p")),
        lambda: CHOOSE(FALSE, given("∃x. x"), sequent("q")),
        lambda: Abs(TRUE, p),
    ],
)
def test_only_a_variable_is_bound_or_replaced(attempt):
    with pytest.raises(RuleError, match=r"expected a variable, not [⊤⊥¬]"):
        attempt()


GIVEN = [
    (INST, [{p: q, q: p}, given("p ⇒ q")], "q ⇒ p ⊢ q ⇒ p"),
    (INST, [{p: y}, given("∀y. p ∧ y")], "∀y'. y ∧ y' ⊢ ∀y'. y ∧ y'"),
    (INST, [{p: y}, sequent("∀y. p ∧ y ∧ y'")], "⊥ ⊢ ∀y''. y ∧ y'' ∧ y'"),
    (INST, [{p: parse("y ∧ y'")}, sequent("∀y. p ∧ y")], "⊥ ⊢ ∀y''. (y ∧ y') ∧ y''"),
    (INST, [{p: y}, sequent("∀y y'. p ∧ y")], "⊥ ⊢ ∀y' y''. y ∧ y'"),
    (INST, [{p: y}, sequent("p ∧ ∀y. y")], "⊥ ⊢ y ∧ ∀y. y"),
    (INST, [{p: parse("∃y. y")}, sequent("∀y. p ∧ y")], "⊥ ⊢ ∀y. (∃y. y) ∧ y"),
    (INST, [{x: p, q: r}, sequent("x ∧ (∀x. x ∧ q) ∧ x")], "⊥ ⊢ p ∧ (∀x. x ∧ r) ∧ p"),
    (SPEC, [y, sequent("∀x. ∃y. x ⇔ ¬y")], "⊥ ⊢ ∃y'. y ⇔ ¬y'"),
    (SPEC, [p, sequent("∀x. ∃x. x")], "⊥ ⊢ ∃x. x"),
    (BETA, [parse("(λx y. x) y")], "⊢ (λx y. x) y = λy'. y"),
    (GEN, [x, given("∀x. x")], "∀x. x ⊢ ∀x x. x"),
    (GEN, [Var("p", f.type), given("p")], "p ⊢ ∀p : bool → bool. (p : bool)"),
    (DISCH, [parse("∀x. x"), sequent("q", "∀y. y", "∀z. z", "∀z. p")], "∀z. p, ⊥ ⊢ (∀x. x) ⇒ q"),
    (DISCH, [q, given("p")], "p ⊢ q ⇒ p"),
    (MP, [given("(∀x. x) ⇒ q"), given("∀y. y")], "(∀x. x) ⇒ q, ∀y. y ⊢ q"),
    (EQ_MP, [REFL(parse("∀x. x")), given("∀y. y")], "∀y. y ⊢ ∀x. x"),
    (CCONTR, [p, sequent("⊥", "¬p", "p", "¬¬p")], "p, ¬¬p, ⊥ ⊢ p"),
    (CUT, [[sequent("p", "q"), sequent("q", "p")], given("p")], "p, ⊥ ⊢ p"),
    (CUT, [[sequent("q", "r"), sequent("p", "q")], given("p")], "q, ⊥ ⊢ p"),
    (CUT, [[sequent("∀x. x", "r")], sequent("q", "p", "∀y. y")], "p, r, ⊥ ⊢ q"),
    (CUT, [[sequent("∀x. x", "r")], given("∃y. y")], "∃y. y ⊢ ∃y. y"),
    (CHOOSE, [y, given("∃x. ¬x"), sequent("q", "¬y", "r")], "r, ∃x. ¬x, ⊥ ⊢ q"),
    (CHOOSE, [y, sequent("∃x. x", "y"), sequent("q", "y")], "y, ⊥ ⊢ q"),
    (EXISTS, [parse("∃x. x ∧ p"), p, given("p ∧ p")], "p ∧ p ⊢ ∃x. x ∧ p"),
    (DEDUCT_ANTISYM, [sequent("p", "q", "x"), sequent("q", "p", "y")], "x, y, ⊥ ⊢ p ⇔ q"),
    (MK_COMB, [given("(¬) = λx. x"), given("p ⇔ q")], "(¬) = λx. x, p ⇔ q ⊢ ¬p ⇔ (λx. x) q"),
    (EXT, [sequent("¬x ⇔ (λx. x) x", "p")], "p, ⊥ ⊢ (¬) = λx. x"),
    (DEFINITION, [TRUE], "⊢ ⊤ ⇔ ⊥ ⇒ ⊥"),
    (DEFINITION, [AND], "⊢ p ∧ q ⇔ ¬(p ⇒ ¬q)"),
    (DEFINITION, [IF], "⊢ (if p then q else r) ⇔ (p ⇒ q) ∧ (¬p ⇒ r)"),
    (REFL, [NOT], "⊢ (¬) = (¬)"),
    (ASSUME, [p], "p ⊢ p"),
]


@pytest.mark.parametrize(("rule", "arguments", "expected"), GIVEN)
def test_a_rule_gives_its_sequent_and_tells_observers(rule, arguments, expected):
    seen = []
    with observing(lambda *inference: seen.append(inference)):
        theorem = rule(*arguments)
    assert repr(theorem).replace("(p : bool) ⊢", "p ⊢") == expected
    assert type(theorem.hypotheses) is frozenset
    [(told, told_arguments, told_theorem)] = seen
    assert (told, told_theorem) == (rule, theorem)
    assert repr(told(*told_arguments)) == repr(theorem)
    assert len(seen) == 1


def test_type_instantiation_renames_only_a_binder_that_could_capture():
    a = BaseType("a")
    x, x_a, y_a = Var("x"), Var("x", a), Var("y", a)
    P = Var("P", FunctionType(a, BOOL))
    P2, x1, x2 = Var("P", NOT.type), Var("x'"), Var("x''")
    for before, after in [
        (forall(x_a, P(x_a) & x), forall(x1, P2(x1) & x)),
        (forall(x_a, P(x_a) & x & x1), forall(x2, P2(x2) & x & x1)),
        (forall(x_a, P(x_a) & forall(x, x)), forall(x, P2(x) & forall(x, x))),
        (forall(y_a, x & Var("z")), forall(Var("y"), x & Var("z"))),
        (forall(x_a, P(x_a) & Var("z")), forall(x, P2(x) & Var("z"))),
        (forall(x_a, P(y_a)), forall(x, P2(Var("y")))),
    ]:
        assert INST_TYPE({a: BOOL}, ASSUME(before)).conclusion is after


def test_types_are_instantiated_all_at_once():
    a, b = BaseType("a"), BaseType("b")
    swapped = INST_TYPE({a: b, b: a}, REFL(Var("f", FunctionType(a, b))))
    assert swapped.conclusion is REFL(Var("f", FunctionType(b, a))).conclusion


@pytest.mark.parametrize(
    ("substitution", "message"),
    [
        ({BOOL: BaseType("a")}, "bool is not a type variable"),
        ({NOT.type: BOOL}, "is not a type variable"),
        ({"a": BOOL}, "expected a type"),
        ({BaseType("a"): "bool"}, "expected a type"),
        ([], "INST_TYPE: expected a mapping"),
    ],
)
def test_only_type_variables_are_instantiated(substitution, message):
    with pytest.raises(RuleError, match=message):
        INST_TYPE(substitution, ASSUME(TRUE))


def test_operators_build_terms():
    p, q = Var("p"), Var("q")
    assert [~p, p & q, p | q, p >> q] == [neg(p), conj(p, q), disj(p, q), implies(p, q)]
    assert (p ^ q) is neg(equals(p, q))
    assert (AND(p, q), p()) == (conj(p, q), p)
    with pytest.raises(RuleError, match="expected a term"):
        p & True


def test_an_observer_that_leaves_or_joins_hides_no_inference_and_adds_none():
    def hand_over(*_):
        first.close()
        later.enter_context(observing(lambda *_: seen.append("joined")))

    seen = []
    with ExitStack() as first, ExitStack() as later:
        first.enter_context(observing(hand_over))
        with observing(lambda *_: seen.append("stayed")):
            REFL(TRUE)
    assert seen == ["stayed"]
