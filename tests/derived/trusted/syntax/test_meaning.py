"""A statement means what it shows, or the user is told."""

import warnings

import pytest

from minilcf import *


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("∀S. S 0 = 0 ⇒ S 5 = 0", "∀f. f 0 = 0 ⇒ f 5 = 0"),
        ("(λS : nat → nat. 2) f = 2", "(λg : nat → nat. 2) f = 2"),
        ('∀"0" : nat. "0" = 0', "∀n. n = 0"),
        (
            '∀"if" : bool → nat → nat → nat. "if" p 0 1 = (if p then 0 else 1)',
            "∀f. f p 0 1 = (if p then 0 else 1)",
        ),
    ],
)
def test_no_binder_captures_notation(text, meant):
    assert alpha_equal(parse(text), parse(meant))


@pytest.mark.parametrize("body", ["S 0 = 2", "(if p then 0 else 1) = 1"])
def test_what_a_binder_has_taken_is_not_printed_as_notation(body):
    for x in free_variables(parse(body)):
        term = conj(forall(x, parse(body)), parse(body))
        assert parse(show(term)) is term
    assert show(parse("(∀S. S 0 = 0) ∧ 1 = 1")) == "(∀S : nat → nat. S 0 = 0) ∧ 1 = 1"


def test_an_operator_at_another_type_is_warned_of_and_shows_its_type():
    sets = Theory("Sets", {"∪": "s → s → s", "f": "s → t"})
    with pytest.warns(InputWarning, match="this ∪ is a new variable"):
        proof = sets.proof("f (A ∪ B) = f A ∪ f B")
    assert '("∪" : t → t → t) (f A) (f B)' in repr(proof)


@pytest.mark.parametrize("text", ["p ∨ T", "F ⇒ p", "p = T"])
def test_hols_truth_values_are_warned_of(text):
    with pytest.warns(InputWarning, match="is a variable here: for the truth value write"):
        parse(text)


@pytest.mark.parametrize("text", ["(T : bool) ∨ T", "∀F. F ⇒ F", "F(x, y)"])
def test_a_variable_may_be_called_t_or_f(text):
    with warnings.catch_warnings(action="error"):
        assert parse(text).type is BOOL


def test_a_type_without_its_parentheses_gets_advice():
    with pytest.raises(InputError, match="a stated type ends at its"):
        parse("(q:bool <=> q)")


@pytest.mark.parametrize("rule", ["od n ⇒ ev (S n)", "ev n ⇒ ev (n ^ 2)", "ready ⇒ ev 1"])
def test_a_rule_cannot_quantify_an_undefined_symbol(rule):
    with pytest.raises(RuleError, match="is not defined: define it first"):
        naturals().inductive("ev 0", rule)


@pytest.mark.parametrize("axiom", ["∀x y : a. x = y", "∀x y : box. x = y", "¬two"])
def test_quickcheck_does_not_guess_at_a_constrained_element_type(axiom):
    boxes = Theory("Boxes")
    boxes.datatype("box = put a")
    boxes.define("two ⇔ ∃x y : a. x ≠ y")
    with pytest.raises(InputError, match="a is no datatype"):
        quickcheck(boxes.extended("One", axioms={"one": axiom}), "∀x y : box. x = y")


@pytest.mark.parametrize("rules", [("ev zero", "ev n ⇒ ev (S n)"), ("le zero n", "le n (S n)")])
def test_a_misspelt_constructor_that_makes_a_rule_say_everything_is_pointed_out(rules):
    with pytest.warns(InputWarning, match=r"each argument is a variable .*zero.*, so the"):
        naturals().inductive(*rules)


def test_rules_with_no_premise_are_formulas():
    N = naturals()
    assert N.inductive("small 0", "small 1").conclusion is N.parse("small 0 ∧ small 1")
