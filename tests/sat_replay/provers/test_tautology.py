import pickle
from functools import reduce
from itertools import product

import pytest

from derived import InputError, conjunction, disjunction, parse
from kernel import (
    NOT,
    TRUE,
    App,
    Var,
    as_binary,
    conj,
    disj,
    implies,
    neg,
)
from sat_replay import NAIVE_CNF_CONV, TSEITIN_CONV, Cnf, CounterexampleError, prove_tautology
from sat_replay.circuits.skeleton import Skeleton
from sat_replay.clausify.implicit import ImplicitCnf
from tests.sat_replay.random_terms import ATOMS, TABLES, random_terms
from tests.sat_replay.solvers import pigeonhole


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
