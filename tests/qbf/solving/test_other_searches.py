"""Expansion, components and the search for entries, with their certificates replayed."""

import io
import random
from functools import partial
from unittest import mock

from derived.trusted.comparison import decided
from qbf import Block, Formula, check, read_formula
from qbf.calculi.expansion import replay as expansion_replay
from qbf.prover import Prover
from qbf.solving.builtin.solver import Style, solve
from qbf.solving.components import components, solve_apart
from qbf.solving.decision import solve_formula
from qbf.solving.dependency_decision import decided_by_entries
from qbf.solving.entries import find_opening
from qbf.solving.expansion import refute_by_expansion
from qbf.translation.dependency_form import dependency_form
from tests.oracle import is_true, random_formula
from tests.rounds import rounds
from tests.sat_replay import solvers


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


def test_an_opening_is_found_for_just_the_true_formulas():
    rng, prefix, found = (
        random.Random(0),
        [Block(k == 1, [2 * k + 1, 2 * k + 2]) for k in range(3)],
        0,
    )
    for _ in rounds(200):
        formula = Formula(prefix, random_clauses(rng, 6, rng.randint(3, 12)))
        strategy = find_opening(formula)
        assert (strategy is not None) == is_true(formula)
        if strategy:
            found += decided(formula.term, check(formula, strategy))
    assert found > 5


def random_clauses(rng, variables, count):
    numbers = range(1, variables + 1)
    return [[v * rng.choice([1, -1]) for v in rng.sample(numbers, 3)] for _ in range(count)]


def test_the_search_for_entries_agrees_with_whole_tables(monkeypatch):
    monkeypatch.setattr("qbf.solving.dependency_decision._NARROW", 0)
    rng, verdicts = random.Random(0), set()
    for _ in rounds(60):
        clauses = [[4, 5, 7], *random_clauses(rng, 8, rng.randint(4, 14))]
        prefix = f"p cnf 8 {len(clauses)}\na 1 2 3 0\nd 4 1 0\nd 5 2 3 0\nd 6 1 2 3 0\ne 7 0\n"
        term = read_formula(io.StringIO(prefix + solvers.text([*c, 0] for c in clauses).decode()))
        verdict = decided(term, decided_by_entries(dependency_form(term)))
        prover = Prover(term)
        tables = prover.replay(solve_formula(prover.problem.formula, "builtin", False))
        assert verdict == decided(term, tables)
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_nested_dependencies_are_not_held_up_by_the_search_for_entries(monkeypatch):
    monkeypatch.setattr("qbf.solving.dependency_decision._NARROW", 0)

    def by_entries(second):
        text = f"p cnf 5 1\na 1 2 3 0\nd 4 1 0\nd 5 {second} 0\n1 4 5 0\n"
        return decided_by_entries(dependency_form(read_formula(io.StringIO(text))))

    assert by_entries("2 1") is None
    assert by_entries("2 3") is not None


def test_a_block_of_universals_gets_its_values_in_one_step():
    """Each substitution walks the whole formula."""
    formula = Formula([Block(True, range(1, 31))], [range(1, 31)])
    proof = refute_by_expansion(formula)
    with mock.patch.object(expansion_replay, "INST", wraps=expansion_replay.INST) as INST:
        assert not decided(formula.term, check(formula, proof))
    assert [len(call.args[0]) for call in INST.call_args_list] == [30]
