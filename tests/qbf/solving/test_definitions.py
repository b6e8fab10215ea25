"""Which gates are recognised. That no winner changes is tested with the solver."""

from itertools import product

import pytest

from qbf import Block, Formula
from qbf.solving.definitions.recovery import find_definitions

MULTIPLEXER = [
    [a * 1, b * 2, s * data, -s * 7]
    for data, (a, b) in enumerate(product([1, -1], repeat=2), 3)
    for s in (1, -1)
]
GATES = {
    "copy": [[-7, 1], [7, -1]],
    "and": [[-7, 1], [-7, -2], [7, -1, 2]],
    "or": [[7, -1], [7, -2], [7, -3], [-7, 1, 2, 3]],
    "xor": [[-7, 1, 2], [-7, -1, -2], [7, -1, 2], [7, 1, -2]],
    "ite": [[-7, -1, 2], [-7, 1, 3], [7, -1, -2], [7, 1, -3]],
    "majority": [[s * 7, -s * a, -s * b] for a, b in [(1, 2), (1, 3), (2, 3)] for s in (1, -1)],
    "multiplexer": MULTIPLEXER,
}


def found(clauses, inner, **options):
    prefix = [Block(True, range(1, 7)), Block(False, inner)]
    matrix = find_definitions(Formula(prefix, clauses), **options)
    return set(map(abs, matrix.definitions)), set(matrix.constraints)


@pytest.mark.parametrize("name", GATES)
def test_a_gate_leaves_no_clause(name):
    assert found(GATES[name], [7], plaisted_greenbaum=False) == ({7}, set())


def test_gates_may_be_numbered_against_their_order():
    clauses = [[-9, 1], [-9, 2], [9, -1, -2], [-8, 9], [-8, 3], [8, -9, -3], [8, 4]]
    assert found(clauses, [8, 9], plaisted_greenbaum=False) == ({8, 9}, {frozenset({8, 4})})


def test_one_sided_gates():
    clauses = [[8, 3], [-8, 7, 4], [-7, 1], [-7, 2]]
    assert found(clauses, [7, 8])[0] == {7, 8}
    assert found(clauses, [7, 8], plaisted_greenbaum=False)[0] == set()


def test_repeated_guards_do_not_hide_gates():
    clauses = [[9, 3], [-9, 7, 8], [-9, -7, 1], [-9, -7, 2], [-9, -8, 4], [-9, -8, 5]]
    assert found(clauses, [7, 8, 9]) == ({7, 8, 9}, {frozenset({9, 3})})


def test_a_variable_is_not_defined_by_inner_ones():
    formula = Formula([Block(False, [7]), Block(True, [1, 2])], GATES["xor"])
    assert not find_definitions(formula).definitions


def test_a_universal_is_never_defined():
    formula = Formula([Block(True, [1, 2, 3, 7])], [*GATES["and"], [3]])
    assert not find_definitions(formula).definitions
