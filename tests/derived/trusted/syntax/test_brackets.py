"""The notation for lists and pairs, and the texts whose meaning it must not change."""

import random

import pytest

from minilcf import *
from tests.rounds import rounds


@pytest.mark.parametrize(
    "text",
    ["f(x, y)", "f (x, y) ∧ f (y, x)", "∀x [P(x) → ∃y R(x, y)]", "[p ∧ q] ⇒ [p]", "g(f(x, y), z)"],
)
def test_old_notation_keeps_its_meaning_beside_lists(text):
    assert lists(laws=False).parse(text) is parse(text)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("[x] = [y]", "x :: [] = y :: []"),
        ("length [p ∧ q]", "length ((p ∧ q) :: [])"),
        ("xs ++ x :: y :: ys ++ zs", "xs ++ (x :: (y :: (ys ++ zs)))"),
        ("n + 1 :: ns", "(n + 1) :: ns"),
        ("fst(1, 2, 3)", "fst ((1, (2, 3)))"),
        ("some (1, 2)", "some ((1, 2))"),
        ("map(S, [1])", "map S [1]"),
        ("(x : a × b list → c)", "(x : (a, (b list)) pair → c)"),
    ],
)
def test_how_brackets_are_read(text, meant):
    assert lists(laws=False).parse(text) is lists(laws=False).parse(meant)


def test_what_is_shown_is_read_back():
    rng, L, read = random.Random(0), lists(laws=False), 0
    forms = ["[{}]", "[{}, {}]", "({}, {})", "({} :: {})", "({} ++ {})", "(fst {})", "(some {})"]
    forms += ["(rev {})", "({} = {})", "(λx. {})", "(f {})", "(if p then {} else {})"]

    def text(depth):
        if depth == 0:
            return rng.choice(["[]", "x", "p", "1", "⊤", "xs"])
        return rng.choice(forms).format(text(rng.randrange(depth)), text(rng.randrange(depth)))

    for _ in rounds(400):
        try:
            term = L.parse(text(3))
        except InputError:
            continue
        read += 1
        assert parse(show(term)) is parse(show(term, ascii=True)) is term, show(term)
    assert read > 30


def test_a_type_that_grows_too_large_is_refused():
    L = lists(laws=False)
    L.define("twin x = (x, x)")
    with pytest.raises(LimitError, match="too large"):
        L.parse("twin (" * 40 + "0" + ")" * 40)
