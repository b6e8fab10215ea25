"""From the values that a solver printed for the outermost block, to a whole strategy."""

from collections.abc import Collection, Iterator

from derived.trusted.errors import CertificateError
from qbf.calculi.table import strategy_of
from qbf.certificates.strategy import Countermodel, Strategy
from qbf.solving.decision import solve_formula
from qbf.translation.problem import Problem
from sat_replay.circuits.gate import And
from sat_replay.naming import clause_text, naming
from sat_replay.proof.record import Model
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.trusted.formula import Formula


def complete_strategy(
    problem: Problem, values: Model | Countermodel
) -> Strategy | Model | Countermodel:
    """Fix the values, and solve the rest. Values that are of no such use are left as they are."""
    formula = problem.formula
    winner = [block for block in formula.blocks if block.universal != values.verdict]
    if not values.literals or winner[:1] != list(formula.blocks[:1]):
        return values
    if len(winner) == 1 and not problem.translation:
        return values
    readings = [
        literals
        for literals in dict.fromkeys(_readings(problem, values.literals))
        if literals and set(map(abs, literals)) <= set(winner[0].variables)
    ]
    for literals in readings:
        if strategy := _strategy(formula, literals, values.verdict):
            return strategy
    if not readings:
        return values
    with naming(formula.names):
        given = clause_text(sorted(readings[0], key=abs))
    rest = "false" if values.verdict else "true"
    raise CertificateError(f"the values {given} are wrong: with them the formula is {rest}")


def _readings(problem: Problem, literals: frozenset[int]) -> Iterator[frozenset[int]]:
    """A solver that read a QCIR file has its numbers, and one that read our clauses has ours."""
    formula = problem.formula
    if problem.translation:
        numbers = {formula.variable(v).name: v for v in formula.level}
        known = [a for a in literals if f"x{abs(a)}" in numbers]  # the others do not matter
        yield frozenset(numbers[f"x{a}"] if a > 0 else -numbers[f"x{-a}"] for a in known)
    yield literals


def _strategy(formula: Formula, literals: Collection[int], verdict: bool) -> Strategy | None:
    open_clauses = filter(frozenset(literals).isdisjoint, formula.clauses)
    clauses = [[a for a in clause if -a not in literals] for clause in open_clauses]
    rest = Formula(formula.blocks, clauses)
    with blaming_the_solver():
        found = strategy_of(rest, solve_formula(rest, None, True, "aag")).normalised(rest)
    if found.verdict != verdict:
        return None
    true = max((*formula.level, *found.gates)) + 1
    fixed = {abs(a): true if a > 0 else -true for a in literals}
    return Strategy(verdict, {**found.gates, true: And(())}, {**found.witnesses, **fixed})
