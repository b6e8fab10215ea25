import pytest

from derived import LimitError, disjunction
from derived.trusted.syntax.terms import as_negation, operands, right_side, split_prefix
from kernel import (
    FALSE,
    TRUE,
    Var,
    as_binary,
    conj,
    equals,
)
from sat_replay import NAIVE_CNF_CONV, TSEITIN_CONV, Cnf
from tests.sat_replay.random_terms import ATOMS, random_terms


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
