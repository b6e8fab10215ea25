"""Type inference on texts whose types are far larger than they are, circular, or in conflict."""

import pytest

from derived import InputError, parse
from derived.trusted.syntax.terms import free_variables
from kernel import BOOL


def doubling(x, n):
    """Each variable takes the one before twice, so its type is twice as long."""
    return " ∧ ".join(f"{x}{k + 1} {x}{k} {x}{k}" for k in range(n))


def test_types_of_exponential_length_are_unified():
    term = parse(f"{doubling('a', 200)} ∧ {doubling('b', 200)} ∧ a200 = b200")
    types = {x.name: x.type for x in free_variables(term)}
    assert types["a200"] is types["b200"]
    assert types["a200"].domain is types["b199"]


@pytest.mark.parametrize(
    "text", ["f f", "f = g ∧ f g", "λx. x x", "f f ∧ g g ∧ f = g", "¬(λx. x x)"]
)
def test_a_circular_type_is_an_error(text):
    with pytest.raises(InputError, match=r"line 1, column \d+: .* contain itself"):
        parse(text)


def test_a_binder_that_is_passed_over_keeps_its_type():
    term = parse("λf. (f (x : a) = y) ∧ (f : b → c) u = v")
    assert term.variable.type.codomain is BOOL


@pytest.mark.parametrize("text", ['$"¬"', 'p ∧ ($"=" : t) = x'])
def test_a_logical_constant_at_another_type_is_an_error_of_the_text(text):
    with pytest.raises(InputError, match=r"column \d+: the constant . cannot have the type"):
        parse(text)
