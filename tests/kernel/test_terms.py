"""Typing, interning, freeing, and terms that are very deep or heavily shared."""

import gc
import subprocess
import sys
import weakref

import pytest

from derived import conjunction, parse
from kernel import *
from kernel import AND, FALSE, TRUE, Const, as_binary, as_quantified, equals
from kernel.store import NATIVE

p, q = Var("p"), Var("q")
THING = BaseType("thing")
a = Var("a", THING)
DEEP = 10_000


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: App(p, q), "^p, of type bool, cannot be applied to q, of type bool$"),
        (lambda: App(NOT, a), "cannot be applied to"),
        (lambda: conj(p, a), "cannot be applied to"),
        (lambda: equals(p, a), "cannot be applied to"),
        (lambda: forall(p, a), "^the constant ∀ cannot have the type"),
        (lambda: Const("∧"), "^the constant ∧ cannot have the type bool$"),
        (lambda: Const("="), "cannot have the type"),
        (lambda: Const("∃", NOT.type), "cannot have the type"),
        (lambda: Const("=", FunctionType(THING, NOT.type)), "cannot have the type"),
        *((lambda n=n: Const(n, THING), "cannot have") for n in ["if", *"⊤⊥¬∧∨⇒=∀∃"]),
        (lambda: Var(""), "^a name must be a plain, non-empty str, not ''$"),
        (lambda: BaseType(3), "a name must be"),
        (lambda: Var("p", "bool"), "^expected a type, not a str$"),
        (lambda: Const("c", "bool"), "expected a type"),
        (lambda: FunctionType(BOOL, p), "expected a type, not a Var"),
        (lambda: FunctionType(p, BOOL), "expected a type, not a Var"),
        (lambda: neg("p"), "^expected a term, not a str$"),
    ],
)
def test_no_ill_typed_term(attempt, message):
    with pytest.raises(RuleError, match=message):
        attempt()


def test_equal_terms_are_one_object():
    assert forall(p, conj(p, q)) is forall(Var("p"), App(App(AND, p), q))
    assert Const("c", THING) is Const("c", BaseType("thing"))
    assert len({Var("p"), Var("p", THING), Const("p"), Const("p", THING)}) == 4
    assert Const("0", THING).type is THING
    assert forall(p, p) != forall(q, q)
    assert variant(Var("a", THING), equals(a, a)) is Var("a'", THING)


def test_terms_know_their_type_and_binders():
    assert (Abs(a, p).type, App(Abs(a, p), a).type) == (FunctionType(THING, BOOL), BOOL)
    terms = p, TRUE, neg(p), Abs(p, p), App(Abs(p, p), q), neg(exists(p, p))
    assert [term.has_binder for term in terms] == [False] * 3 + [True] * 3


def test_dropped_terms_are_freed_at_once_and_leave_no_entries():
    def live_references():
        return sum(type(thing) is weakref.ref for thing in gc.get_objects())

    gc.collect()
    before = live_references()
    kind = BaseType("dropped")
    x = Var("x", kind)
    term = forall(x, conjunction([equals(x, Const(f"c{i}", kind)) for i in range(DEEP)]))
    assert occurring(term) == occurring(x) == {x}
    probe = weakref.ref(kind)
    del kind, x, term
    assert probe() is None
    assert live_references() < before + 10


def test_a_prefix_shares_one_set_of_variables():
    matrix = conj(p, q)
    inner = exists(q, matrix)
    assert occurring(forall(p, inner)) is occurring(inner) is occurring(matrix)


def test_inst_does_not_walk_a_term_that_it_has_found_untouched():
    theorem, calls = ASSUME(conjunction([Var(f"x{i}") for i in range(500)])), []
    INST({p: q}, theorem)
    sys.setprofile(lambda *event: calls.append(event))
    try:
        INST({q: p}, theorem)
    finally:
        sys.setprofile(None)
    assert len(calls) < 100


@pytest.mark.skipif(NATIVE, reason="no Python code runs between its search and its entry")
def test_a_term_that_is_built_twice_at_once_is_still_one_object():
    """As another thread could, build the same term just before the first is entered."""
    c = Const("raced")
    first_use = conj(p, c)
    for build in (lambda: Var("raced")), (lambda: neg(c)):
        rivals = []

        def interrupt(frame, event, function, build=build, rivals=rivals):
            if event == "c_call" and function.__name__ == "setdefault" and not rivals:
                rivals.append(build())

        sys.setprofile(interrupt)
        try:
            term = build()
        finally:
            sys.setprofile(None)
        assert rivals == [term]
    assert conj(p, c) is first_use


@pytest.mark.slow
def test_nothing_recurses_on_depth():
    def deep(stem):
        variables = [Var(f"{stem}{i}") for i in range(DEEP)]
        term = conjunction([*variables, p])
        for x in reversed(variables):
            term = forall(x, term)
        return term

    term = deep("x")
    instance = INST({p: q}, ASSUME(term)).conclusion
    assert alpha_equal(term, deep("y"))
    assert not alpha_equal(term, instance)
    assert (is_free(q, instance), is_free(p, instance)) == (True, False)
    assert len(repr(ASSUME(term))) < 300


def test_shared_subterms_are_walked_once():
    def tower(leaf):
        for _ in range(200):
            leaf = conj(leaf, neg(leaf))
        return leaf

    assert INST({p: q}, ASSUME(tower(p))).conclusion is tower(q)
    assert alpha_equal(forall(p, tower(p)), forall(q, tower(q)))
    assert alpha_equal(tower(forall(p, p)), tower(forall(q, q)))
    assert not is_free(p, conj(tower(q), tower(forall(p, p))))
    assert repr(tower(p)).endswith("…")


def test_a_subterm_shared_between_binders_is_instantiated_once():
    def tower(leaf):
        for _ in range(200):
            leaf = conj(forall(a, leaf), exists(Var("b"), leaf))
        return leaf

    assert INST({p: q}, ASSUME(tower(p))).conclusion is tower(q)


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("∀x y. x ⇒ y", "∀y x. y ⇒ x", True),
        ("∀x y. x ⇒ y", "∀y x. x ⇒ y", False),
        ("∀x y. x", "∀x x. x", False),
        ("∀x y. y", "∀x x. x", True),
        ("∀x. y", "∀y. y", False),
        ("∀x. ∀z. z ∧ x", "∀y. ∀z. z ∧ y", True),
        ("∀x z. x", "∀z z. z", False),
        ("x ∧ (∀x. x) ∧ x", "x ∧ (∀y. y) ∧ x", True),
        ("x ∧ ∀x. x", "y ∧ ∀y. y", False),
        ("∀x. x ∧ (∀x. x) ∧ x", "∀y. y ∧ (∀z. z) ∧ y", True),
        ("λx : thing. p", "λx. p", False),
        ("∀x. x", "p", False),
    ],
)
def test_alpha_equivalence(left, right, same):
    assert alpha_equal(parse(left), parse(right)) is alpha_equal(parse(right), parse(left)) is same


def test_the_kernel_stands_alone():
    script = """
import sys, kernel
term = kernel.Var("p")
print(kernel.ASSUME(term).conclusion, "derived" in sys.modules)
for _ in range(6):
    term = kernel.Abs(kernel.Var("p"), term)
print(repr(term).count("Abs("), repr(term)[-11:])
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "Var('p', BaseType('bool')) False\n6 Abs(…))))))\n"


@pytest.mark.parametrize("name", ["⇔", "and", "+", "", None])
def test_an_unknown_operator_is_an_error(name):
    term = equals(Var("p"), Var("q"))
    for take_apart in as_binary, as_quantified:
        with pytest.raises(RuleError, match=r"is no (operator|quantifier)"):
            take_apart(name, term)


def test_an_uninterpreted_constant_is_an_operator():
    nand = Const("nand", AND.type)
    assert as_binary("nand", nand(TRUE, FALSE)) == (TRUE, FALSE)
    assert as_binary("nand", TRUE) is None
