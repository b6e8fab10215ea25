"""Both solvers against brute force, with their certificates replayed."""

import random
from functools import partial

from derived.verdict import decided
from qbf import check
from qbf.solving.builtin.solver import Style, solve
from qbf.solving.components import components, solve_apart
from qbf.solving.expansion import refute_by_expansion
from tests.oracle import is_true, random_formula
from tests.rounds import rounds


def formulas():
    rng = random.Random(0)
    return [random_formula(rng) for _ in rounds(600)]


def test_expansion_refutes_just_the_false_formulas():
    for formula in formulas():
        proof = refute_by_expansion(formula)
        assert (proof is None) == is_true(formula)
        assert proof is None or not decided(formula.term, check(formula, proof))


def test_strategies_for_the_parts_make_one_for_the_whole():
    split = [formula for formula in formulas() if len(components(formula)) > 1]
    for formula in split:
        strategy = solve_apart(partial(solve, style=Style()), formula)
        assert decided(formula.term, check(formula, strategy)) == is_true(formula)
    assert len(split) > 10
