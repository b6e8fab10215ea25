"""Operators, numerals and binders as they are typed, and the warnings of the parser."""

import warnings

import pytest

from minilcf import *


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


@pytest.mark.parametrize("function", [parse, parse_type, show, free_variables])
def test_no_wrapper_stands_before_a_trusted_function(function):
    assert ".trusted." in function.__globals__["__name__"]


def test_the_context_may_be_an_iterator():
    x = parse("(x : i)")
    assert parse("x", context=iter([x])) is x
    with pytest.raises(InputError, match="each is a variable"):
        parse("x", context=iter(["x"]))
