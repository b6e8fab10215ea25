"""The parser and the printer."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derived import InputError, LimitError, conjunction, limits, parse, parse_type, show
from kernel import *
from tests.kernel.random_terms import THING, TYPES, random_term
from tests.rounds import rounds

p, q, r = map(Var, "pqr")


def test_what_is_printed_parses_back():
    rng = random.Random(0)
    names = ["x", "x", "y", "if", "true'", "a b", "λ", "φ", "x₁", '"', "р", "∧"]
    for _ in rounds(400):
        term = random_term(
            rng, rng.choice(TYPES), 4, rng.choice([names, ["x", "y"], list("abcdef")])
        )
        assert parse(show(term)) is term
        assert parse(text := show(term, ascii=True)) is term
        assert text.isascii()


def test_no_pair_of_parentheses_can_be_left_out():
    rng, parsed = random.Random(1), 0
    for _ in rounds(150):
        term = random_term(rng, BOOL, 3, [f"v{i}" for i in range(1000)])
        text, opened = show(term), []
        for end, character in enumerate(text):
            if character == "(":
                opened.append(end)
            elif character == ")":
                start = opened.pop()
                if re.match(r"\(\S+ : ", text[start:]):
                    continue  # these belong to the notation for a stated type
                try:
                    assert parse(text[:start] + text[start + 1 : end] + text[end + 1 :]) is not term
                except InputError:
                    continue
                parsed += 1
    assert parsed >= 5


@given(st.text(min_size=1))
def test_any_name_survives(name):
    term = equals(Var(name, BaseType(name)), Const(name, BaseType(name)))
    assert parse(show(term)) is parse(show(term, ascii=True)) is term
    assert show(term).isprintable()


def test_different_variables_never_print_alike():
    atoms = [p, Var("p", THING), Const("p"), Var("$p"), Var("р"), Var("p\u200b"), Var("ｐ")]
    atoms += Var("⊤"), TRUE, Var("true"), Var('"p"'), Var("p", BaseType("bool "))
    assert len({show(atom) for atom in atoms}) == len(atoms)
    clash = conj(p, App(Var("p", NOT.type), p))
    assert show(clash) == "(p : bool) ∧ (p : bool → bool) (p : bool)"
    assert show(Var("р")) == '"\\u{440}"'


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("p ∧ q ∨ r", disj(conj(p, q), r)),
        ("p => q -> r", implies(p, implies(q, r))),
        ("~p & q <-> r | false", equals(conj(neg(p), q), disj(r, FALSE))),
        ("p = q", equals(p, q)),
        ("forall p. exists q. p /\\ q", forall(p, exists(q, conj(p, q)))),
        ("p ∧ ∀q. q ∨ r", conj(p, forall(q, disj(q, r)))),
        ("¬∃p. p ⇒ q", neg(exists(p, implies(p, q)))),
        ("if p then q else r ∧ p", ite(p, q, conj(r, p))),
        ("iffy ∧ forall_x ∧ true1", conjunction([Var("iffy"), Var("forall_x"), Var("true1")])),
        ("λp (a : thing). p", Abs(p, Abs(Var("a", THING), p))),
        ("(∧) p", App(AND, p)),
    ],
)
def test_notation(text, term):
    assert parse(text) is term


def test_types_are_inferred():
    assert parse("λf x. f (f x)").type is parse_type("(bool -> bool) -> bool -> bool")
    assert parse("a", context=[Var("a", THING)]).type is THING
    assert show(parse("∀x : thing. P x")) == "∀x : thing. (P : thing → bool) x"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p ∧\n  ∧ q", "line 2, column 3: unexpected '∧'"),
        ("p # q", "line 1, column 3: unexpected character '#'"),
        ("", "the text ends too early"),
        ("p ∧ (a : thing)", "column 6: this has the type thing, but ∧ takes bool"),
        ("f f", "column 1: the type of this would have to contain itself"),
        ("⊤ p", "⊤ takes no argument"),
        ("(p ∧ q : thing)", "this has the type bool, not thing"),
        (3, "expected text for `text`, not a whole number"),
    ],
)
def test_errors_say_where(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_depth():
    term = p
    for index in range(1500):
        term = conj(neg(term), forall(Var(f"x{index}"), q))
    assert parse(show(term)) is term
    with limits(nesting=100), pytest.raises(LimitError, match="nesting"):
        parse("(" * 101)


def test_repr_abbreviates():
    variables = [Var(f"x{i}") for i in range(2000)]
    term = conjunction(variables)
    for x in reversed(variables):
        term = exists(x, term)
    assert repr(term) == "∃x0 x1 x2 x3 x4 x5 … x1999. x0 ∧ x1 ∧ x2 ∧ x3 ∧ x4 ∧ x5 ∧ … ∧ x1999"
    assert "…" not in show(term)
    many = CUT([], ASSUME(p))
    for x in variables[:900]:
        many = MP(DISCH(x, many), ASSUME(x))
    assert repr(many).endswith(", … ⊢ p")
