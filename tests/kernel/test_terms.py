"""Typing, freeing, and terms that are very deep or heavily shared."""

import functools
import gc
import itertools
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
        return sum(issubclass(type(thing), weakref.ref) for thing in gc.get_objects())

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


def binder_tower(leaf, *variables):
    """Return 60 levels of `(∀x. t) ∧ (∀y. t) ∧ …`, which is huge as a tree."""
    for _ in range(60):
        leaf = conjunction([forall(x, leaf) for x in variables])
    return leaf


def test_a_subterm_shared_between_renamed_binders_is_compared_once_for_each_renaming():
    x, y, z, u, v, w = map(Var, "xyzuvw")
    tower = binder_tower(x & y & z & p, x, y, z)
    assert alpha_equal(
        exists(x, exists(y, exists(z, tower))),
        exists(u, exists(v, exists(w, binder_tower(u & v & w & p, u, v, w)))),
    )
    assert not alpha_equal(tower, binder_tower(u & v & w & p, u, v, w))
    assert alpha_equal(binder_tower(p, x, y, z), binder_tower(p, x, x, y))


def test_a_subterm_shared_between_capturing_binders_is_instantiated_once_for_each_renaming():
    x, y, u, v = map(Var, "xyuv")
    instance = INST({p: x & y}, ASSUME(binder_tower(p, x, y))).conclusion
    assert alpha_equal(instance, binder_tower(x & y, u, v))


@pytest.mark.parametrize("times", range(1, 5))
def test_a_result_under_one_renaming_is_not_used_under_another(times):
    x, y, z, u, v = map(Var, "xyzuv")
    left, right = forall(z, z & x), forall(v, v & u)
    for last, same in (forall(u, right), True), (forall(y, right), False):
        for order in list, reversed:
            s = conjunction(
                order([exists(Var(f"s{i}"), forall(x, left)) for i in range(times + 1)])
            )
            bodies = [*[forall(u, right)] * times, last]
            t = conjunction(order([exists(Var(f"s{i}"), body) for i, body in enumerate(bodies)]))
            assert alpha_equal(s, t) is same

    shared = forall(z, z & x & y)
    for binders in itertools.product([x, y, u], repeat=times):
        parts = [exists(Var(f"s{i}"), forall(b, shared)) for i, b in enumerate(binders)]
        theta = {x: p, y: q, z: p}
        apart = [INST(theta, ASSUME(part)).conclusion for part in parts]
        assert INST(theta, ASSUME(conjunction(parts))).conclusion is conjunction(apart)


@pytest.mark.skipif(NATIVE, reason="counts the lines of Python that run")
def test_inst_type_is_linear_in_the_length_of_a_prefix():
    def lines_run(length):
        def trace(*_):
            next(lines)
            return trace

        variables = [Var(f"x{i}", THING) for i in range(length)]
        matrix = conjunction([equals(x, x) for x in variables])
        theorem = ASSUME(functools.reduce(lambda body, x: forall(x, body), variables, matrix))
        lines, before = itertools.count(), sys.gettrace()
        sys.settrace(trace)
        try:
            INST_TYPE({THING: BOOL}, theorem)
        finally:
            sys.settrace(before)
        return next(lines)

    assert lines_run(400) < 4.5 * lines_run(100)


def test_inst_type_does_not_let_a_renamed_variable_be_captured():
    x, inner = Var("x", THING), Var("x'")
    term = forall(x, Var("x") & forall(inner, equals(x, x)))
    instance = INST_TYPE({THING: BOOL}, ASSUME(term)).conclusion
    assert alpha_equal(instance, forall(p, Var("x") & forall(q, equals(p, p))))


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


@pytest.mark.parametrize("name", ["", None, AND])
def test_what_cannot_be_the_name_of_a_constant_is_an_error(name):
    for take_apart in as_binary, as_quantified:
        with pytest.raises(RuleError, match=r"is no (operator|quantifier)"):
            take_apart(name, equals(p, q))


def test_an_equivalence_is_not_taken_apart_by_its_printed_symbol():
    with pytest.raises(RuleError, match="= also for ⇔"):
        as_binary("⇔", equals(p, q))


def test_any_name_is_an_operator_whether_or_not_a_constant_has_it():
    assert as_binary("nand", p) is as_quantified("nand", p) is None
    nand = Const("nand", AND.type)
    assert as_binary("nand", nand(TRUE, FALSE)) == (TRUE, FALSE)
    assert as_binary("nand", p) is as_quantified("nand", p) is None
