"""Clauses of a matrix that follow from one definition, and so never reach the SAT solver."""

import random
from collections import Counter

import pytest

from derived import CertificateError
from kernel import observing
from qbf import And, Block, Formula, Ite, Strategy, prove_valid
from qbf.calculi.skolem import replay
from sat_replay.circuits.gate_clauses import gate_clauses

INPUTS = 20


def encoded_circuit(seed, size, widths=(2, 3)):
    """Return Tseitin's clauses for random gates, some of them negated, and the gates as a model."""
    rng, clauses, gates, witnesses = random.Random(seed), [], {}, {}
    for x in range(INPUTS + 1, INPUTS + 1 + size):
        operands = [v * rng.choice([1, -1]) for v in rng.sample(range(1, x), rng.choice(widths))]
        gate = Ite(*operands) if len(operands) == 3 else And(tuple(operands))
        sign = rng.choice([1, -1])
        gates[x + size], witnesses[x] = gate, sign * (x + size)
        clauses += gate_clauses(sign * x, gate)
    prefix = [Block(True, range(1, INPUTS + 1)), Block(False, list(witnesses))]
    return Formula(prefix, clauses), Strategy(True, gates, witnesses)


@pytest.fixture
def posed(monkeypatch):
    """The clauses that the SAT solver gets."""
    seen, solve = [], replay.solve
    monkeypatch.setattr(replay, "solve", lambda c, options: seen.extend(c) or solve(c, options))
    return seen


def test_the_solver_gets_no_clause_of_an_encoded_circuit(posed):
    formula, model = encoded_circuit(0, 300)
    assert prove_valid(formula, model).conclusion is formula.term
    assert len(posed) <= len(formula.clauses) // 64 + 1  # the links, and no more


def test_a_gate_takes_few_inferences():
    formula, model = encoded_circuit(1, 1000, widths=[2])
    rules = Counter()
    with observing(lambda rule, arguments, theorem: rules.update([rule])):
        prove_valid(formula, model)
    assert rules.total() < 25 * len(model.gates)


@pytest.mark.parametrize("seed", range(8))
def test_direct_clauses_mix_with_those_for_the_solver(seed):
    formula, model = encoded_circuit(seed, 40, widths=[0, 1, 2, 3, 4, 9])
    rng, clauses = random.Random(seed), list(formula.clauses)
    clauses += [(*clause, rng.randint(1, 60), clause[0]) for clause in rng.sample(clauses, 20)]
    clauses += [(1, -1), *rng.sample(clauses, 5)]
    rng.shuffle(clauses)
    weakened = Formula(formula.prefix, [rng.sample(clause, len(clause)) for clause in clauses])
    theorem = prove_valid(weakened, model)
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), weakened.term)


def test_a_false_clause_among_direct_ones_is_named():
    formula, model = encoded_circuit(2, 100)
    wrong = Formula(formula.prefix, [*formula.clauses[:70], (1, -2), *formula.clauses[70:]])
    with pytest.raises(CertificateError, match=r"clause 71 \(1 -2 0\) is false where .* -1 2 "):
        prove_valid(wrong, model)


def test_a_small_model_goes_to_the_solver_whole_as_in_the_paper(posed):
    formula, model = encoded_circuit(3, 4)
    prove_valid(formula, model)
    assert len(posed) > sum(map(len, formula.clauses))
