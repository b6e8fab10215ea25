import random

import pytest

from derived import LimitError, limits, measuring, parse, parse_type
from kernel import Var
from qbf import verdict
from qbf.translation.higher_order.size import TableSizes
from qbf.translation.higher_order.tables import OWN_TABLE
from qbf.translation.problem import as_problem
from qbf.trusted.proving import decide
from qbf.trusted.table_terms import entries, table
from tests.qbf.random_terms import random_higher_order
from tests.qbf.translation.higher_order.programs import evaluate
from tests.qbf.translation.higher_order.translation import translate


def decided(term):
    return verdict(term, decide(term, solver="builtin", preprocess=False))


@pytest.mark.parametrize("seed", range(6))
def test_random_formulas_agree_with_their_programs(seed):
    rng = random.Random(seed)
    terms = [random_higher_order(rng) for _ in range(12)]
    expected = [evaluate(translate(term)) for term in terms]
    assert [decided(term) for term in terms] == expected
    assert set(expected) == {True, False}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("∀f : bool → bool. ∀x. f (f (f x)) ⇔ f x", True),
        ("∀f : bool → bool. ∃x. f x ⇔ x", False),
        ("∀k : (bool → bool) → bool. k (¬) ⇔ k (λx. x ⇒ ⊥)", True),
        ("∀k : (bool → bool) → bool. k ((∧) ⊤) ⇔ k ((∨) ⊤)", False),
        ("∀k : ((bool → bool) → bool) → bool. k (∃) ⇔ k (λf. f ⊤ ∨ f ⊥)", True),
        ("∀f : bool → bool. (∀) f ⇒ (∃) f", True),
        ("∀f : bool → bool. ∀g. f = g ⇔ (f ⊤ ⇔ g ⊤) ∧ (f ⊥ ⇔ g ⊥)", True),
        ("∃f : bool → bool. ∀f : bool → bool. f ⊤", False),
        ("∀a1 : bool → bool. ∀k. k a1 ⇒ k (λx. a1 x)", True),
        ("(λx x y. x ∧ y) ⊥ ⊤ ⊤", True),
        ("(λtwice. ∀x. twice (¬) x ⇔ x) (λf y. f (f y))", True),
        # Cantor: no function maps a type onto its predicates.
        ("∃e : bool → bool → bool. ∀p. ∃x. e x = p", False),
        ("∀k : (bool → bool → bool) → bool. ∃f. k f ⇒ ∀g. k g", True),
    ],
)
def test_the_theorem_states_the_formula_itself(text, expected):
    assert decided(parse(text)) is expected


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("bool", 1),
        ("bool → bool → bool → bool", 8),
        ("bool → (bool → bool) → bool", 8),
        ("(bool → bool) → (bool → bool) → bool", 16),
        ("((bool → bool) → bool) → bool → bool", 32),
    ],
)
def test_a_function_is_its_table(text, size):
    f = Var("a1", parse_type(text))  # the name that tables give their first parameter
    theorem = OWN_TABLE(f)
    assert not theorem.hypotheses
    assert theorem.conclusion.function.argument is f
    assert theorem.conclusion.argument is table(f.type, entries(f))
    assert len(set(entries(f))) == TableSizes()[f.type] == size


def tower(order):
    return "(" * (order - 2) + "bool → bool" + ") → bool" * (order - 2)


@pytest.mark.parametrize(("order", "size"), [(6, "2\\^65,536"), (7, "more"), (2000, "more")])
def test_a_tower_is_refused_before_anything_is_built(order, size):
    term = parse(f"∀small. ∃big : {tower(order)}. ∀k. small ⊤ ∨ big k")
    with measuring() as statistics, pytest.raises(LimitError, match=f"variable big, .* of {size}"):
        as_problem(term)
    assert statistics.inferences.total() < 10


def test_the_limit_is_adjustable():
    term = parse("∀f. ∃x. f x x x ⇒ f ⊤ ⊤ ⊤")
    with limits(expansion=23), pytest.raises(LimitError, match=r"24 table entries.*`expansion`"):
        as_problem(term)
    with limits(expansion=24):
        assert decided(term)


def test_a_function_that_is_not_used_needs_no_table():
    assert decided(parse(f"∀big : {tower(9)}. ∃x. x"))


def test_a_huge_normal_form_stops_at_the_limit():
    term = parse("∀f x. " + "(λf x. f (f x)) " * 5 + "f x")
    with limits(expansion=300), pytest.raises(LimitError, match="normal form is too large"):
        as_problem(term)
