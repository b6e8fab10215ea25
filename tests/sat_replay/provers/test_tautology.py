import pickle
import random
from functools import reduce
from itertools import product

import pytest

from derived import InputError, LimitError, conjunction, disjunction, parse
from derived.trusted.syntax.terms import as_negation, operands, right_side, split_prefix
from kernel import (
    AND,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    App,
    Var,
    as_binary,
    conj,
    disj,
    equals,
    implies,
    neg,
)
from sat_replay import NAIVE_CNF_CONV, TSEITIN_CONV, Cnf, CounterexampleError, prove_tautology
from sat_replay.clausify.implicit import ImplicitCnf
from sat_replay.clausify.skeleton import Skeleton
from tests.sat_replay.solvers import pigeonhole

# The names are those of the lemmas' variables and of the conversions' fresh ones.
ATOMS = [Var("p"), Var("p1"), Var("v1"), parse("f a1"), parse("∀p. p ∨ q")]
TABLES = {
    TRUE: lambda: True,
    FALSE: lambda: False,
    NOT: lambda a: not a,
    AND: lambda a, b: a and b,
    OR: lambda a, b: a or b,
    IMPLIES: lambda a, b: not a or b,
    IFF: lambda a, b: a == b,
    IF: lambda a, b, c: b if a else c,
}


def random_terms(number, size, seed):
    rng = random.Random(seed)
    for _ in range(number):
        pool = rng.sample(ATOMS, rng.randint(1, 4))
        for connective in rng.choices(
            list(TABLES), [1, 1, 7, 3, 4, 4, 2, 1], k=rng.randint(0, size)
        ):
            parts = rng.choices(pool[-5:], k=TABLES[connective].__code__.co_argcount)
            pool.append(reduce(App, parts, connective))
        yield pool[-1]


def value(term, values):
    head, parts = term, []
    while isinstance(head, App):
        head, parts = head.function, [head.argument, *parts]
    return (
        TABLES[head](*(value(part, values) for part in parts)) if head in TABLES else values[term]
    )


def assignments():
    return (dict(zip(ATOMS, row, strict=True)) for row in product([False, True], repeat=len(ATOMS)))


def counterexample(term):
    with pytest.raises(CounterexampleError) as caught:
        prove_tautology(term)
    return caught.value


@pytest.mark.slow
def test_agrees_with_truth_tables():
    proved = 0
    for term in random_terms(200, size=8, seed=0):
        if all(value(term, values) for values in assignments()):
            theorem, proved = prove_tautology(term), proved + 1
            assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), term)
        else:
            error = counterexample(term)
            assert not value(term, error.counterexample)
            literals = [atom if true else neg(atom) for atom, true in error.counterexample.items()]
            assert error.theorem.conclusion is implies(conjunction(literals), neg(term))
            assert not error.theorem.hypotheses
    assert proved > 30


def test_atoms_that_differ_in_bound_names_are_one():
    term = parse("(∀x. f x) ∧ p ⇒ p ∧ ∀y. f y")
    assert prove_tautology(term).conclusion is term
    assert as_binary("=", NAIVE_CNF_CONV(term).conclusion) == (term, TRUE)
    assert as_binary("=", TSEITIN_CONV(term).conclusion)[0] is term
    assert len(counterexample(parse("(∀x. f x) ⇒ ¬∀y. f y")).counterexample) == 1


def test_an_equation_of_functions_is_an_atom():
    term = parse("(f : bool → bool) = f")
    assert counterexample(term).counterexample == {term: False}


def test_a_cnf_reaches_the_solver_as_it_is():
    cnf = Cnf(pigeonhole(7))
    assert len(ImplicitCnf(Skeleton(neg(neg(cnf.matrix)))).clauses) == len(cnf.clauses)
    assert prove_tautology(neg(cnf.matrix)).conclusion is neg(cnf.matrix)


def test_deep_and_shared_terms():
    variables = [Var(f"y{k}") for k in range(1500)]
    shared = reduce(lambda term, y: conj(disj(term, y), disj(y, term)), variables[:200])
    for term in conjunction(variables), reduce(implies, variables), shared:
        assert prove_tautology(implies(term, term)).conclusion is implies(term, term)
    assert prove_tautology(implies(variables[0], shared)).conclusion
    assert counterexample(disjunction(variables)).theorem


def test_the_error_survives_pickling():
    error = counterexample(parse("p ⇒ q"))
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
    assert str(error) == "p ⇒ q is not a tautology: it is false where p ∧ ¬q"


@pytest.mark.parametrize("function", [prove_tautology, NAIVE_CNF_CONV, TSEITIN_CONV])
def test_what_is_not_a_formula(function):
    for bad in 3, NOT:
        with pytest.raises(InputError):
            function(bad)


def clauses_of(term):
    return [] if term is TRUE else [operands("∨", clause) for clause in operands("∧", term)]


@pytest.mark.parametrize("conversion", [NAIVE_CNF_CONV, TSEITIN_CONV])
def test_a_conversion_gives_an_equal_cnf(conversion):
    for term in random_terms(150, size=5, seed=1):
        theorem = conversion(term)
        assert not theorem.hypotheses
        assert as_binary("=", theorem.conclusion)[0] is term
        new, matrix = [], right_side(theorem)
        if matrix not in ATOMS:
            new, matrix = split_prefix(matrix)
        assert conversion is TSEITIN_CONV or not new
        allowed = {*ATOMS, *(v for _, v in new)}
        for clause in clauses_of(matrix):
            assert clause == [FALSE] or {as_negation(a) or a for a in clause} <= allowed


def test_only_the_naive_conversion_blows_up():
    def pairs(number):
        return disjunction([conj(Var(f"a{k}"), Var(f"b{k}")) for k in range(number)])

    assert len(clauses_of(right_side(NAIVE_CNF_CONV(pairs(6))))) == 2**6
    with pytest.raises(LimitError, match="expansion"):
        NAIVE_CNF_CONV(pairs(40))
    assert len(clauses_of(split_prefix(right_side(TSEITIN_CONV(pairs(600))))[1])) == 1 + 3 * 1199


def test_the_naive_conversion_leaves_a_long_cnf_alone():
    matrix = Cnf([[v, -v - 1] for v in range(1, 1200)]).matrix
    assert NAIVE_CNF_CONV(matrix).conclusion is equals(matrix, matrix)
