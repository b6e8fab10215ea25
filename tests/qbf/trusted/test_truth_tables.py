import random

import pytest

from derived import free_variables, parse
from derived.rules.equality import substituted
from derived.trusted.builders import applied, block, quantified
from derived.trusted.syntax.terms import split_prefix
from kernel import App, Var, equals, forall, neg
from qbf import Block, Formula
from qbf.trusted.truth_tables import skolem_functions
from tests.qbf.random_terms import closed, random_boolean, random_higher_order
from tests.qbf.translation.higher_order.programs import evaluate
from tests.qbf.translation.higher_order.translation import translate


def solved(formula):
    return skolem_functions(formula, solver="builtin", preprocess=False)


def test_example_1_of_the_slides():
    found = solved(parse("∀x. ∃y. ∀z. (x ∨ y ∨ z) ∧ (¬x ∨ ¬y ∨ ¬z)"))
    assert found.verdict
    assert found.functions == {Var("y"): parse("λx. ¬x")}
    assert found.theorem.conclusion is parse("∀x z. (x ∨ (λx. ¬x) x ∨ z) ∧ (¬x ∨ ¬(λx. ¬x) x ∨ ¬z)")
    assert str(found) == "y := λx. ¬x\n  x | y\n  ⊥ | ⊤\n  ⊤ | ⊥"


def test_example_2_of_the_slides():
    found = solved(term := parse("∀f : bool → bool. ∃g z. f (g z) ⇔ z"))
    f, g, z = (x for _, x in split_prefix(term)[0])
    at_g, at_z = (App(found.functions[x], f) for x in (g, z))
    assert not found.theorem.hypotheses
    assert found.theorem.conclusion is forall(f, equals(App(f, App(at_g, at_z)), at_z))
    assert evaluate(translate(found.theorem.conclusion))
    assert len(str(found).splitlines()) == (2 + 8) + (2 + 4)


def test_a_false_formula_has_functions_for_its_universals():
    found = solved(parse("∀f : bool → bool. ∃x. f x ⇔ x"))
    assert not found.verdict
    assert list(found.functions.values()) == [parse("λx. ¬x")]
    assert found.theorem.conclusion is parse("∀x. ¬((λx. ¬x) x ⇔ x)")


def test_a_function_of_many_variables_is_a_circuit_with_no_table():
    clauses = [[-10, *range(1, 10)], *([10, -v] for v in range(1, 10))]
    found = solved(Formula([Block(True, range(1, 10)), Block(False, [10])], clauses))
    wanted = parse("λa b c d e f g h i. a ∨ b ∨ c ∨ d ∨ e ∨ f ∨ g ∨ h ∨ i")
    assert evaluate(translate(equals(found.functions[Var("x10")], wanted)))
    assert len(str(found).splitlines()) == 1


def test_free_variables_are_the_first_arguments():
    assert solved(parse("∃y. y ⇔ ¬p")).functions == {Var("y"): parse("λp. ¬p")}


@pytest.mark.parametrize("seed", range(2))
def test_random_formulas(seed):
    rng = random.Random(seed)
    terms = [random_higher_order(rng, 4, budget=32) for _ in range(8)]
    for term in terms + [closed(rng, random_boolean(rng, 8)) for _ in range(8)]:
        found = solved(term)
        assert found.verdict == evaluate(translate(term))
        assert not found.theorem.hypotheses
        assert not any(map(free_variables, found.functions.values()))
        prefix, body = split_prefix(term)
        if len({x for _, x in prefix}) == len(prefix):
            known, moves = [], {}
            for quantifier, x in prefix:
                if (quantifier == "∃") == found.verdict:
                    moves[x] = applied(found.functions[x], known)
                else:
                    known.append(x)
            played = substituted(moves, body if found.verdict else neg(body))
            assert found.theorem.conclusion is quantified(block("∀", known), played)
