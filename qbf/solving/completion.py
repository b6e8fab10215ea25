"""Turn the values that a solver printed for the outermost block into a whole strategy."""

import warnings
from collections.abc import Collection

from derived.trusted.errors import CertificateError, InputWarning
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
    """Return the strategy that opens with the values, by solving the rest of the formula.

    Values that leave nothing to solve, or are not the winner's opening, are returned as they are.
    """
    formula = problem.formula
    winner = [block for block in formula.blocks if block.universal != values.verdict]
    if not winner or winner[0] != formula.blocks[0]:
        return values
    if len(winner) == 1 and not problem.translation:
        return values
    readings = _readings(problem, values.literals)
    if not readings or (readings[0] == values.literals and _is_model(formula, values)):
        return values
    likeliest, *others = readings
    if strategy := _strategy_opening_with(formula, likeliest, values.verdict):
        return strategy
    with naming(formula.names):
        given = clause_text(sorted(likeliest, key=abs))
    rest = "false" if values.verdict else "true"
    rejection = f"the values {given} are wrong: with them the formula is {rest}"
    if others and (strategy := _strategy_opening_with(formula, others[0], values.verdict)):
        doubt = "the numbers fit both the formula's file and the clauses from write_qdimacs"
        cause = f"{doubt}, and the less likely is taken because otherwise {rejection}"
        warnings.warn(f"{values.source}: {cause}", InputWarning, stacklevel=2)
        return strategy
    raise CertificateError(rejection)


def _readings(problem: Problem, literals: frozenset[int]) -> list[frozenset[int]]:
    """Return the literals of the outermost block that the values may mean, the likeliest first.

    A solver that read a QCIR file has its numbers, and one that read the prenex CNF has those.
    """
    formula, readings = problem.formula, [literals]
    outermost = set(formula.blocks[0].variables)
    if problem.translation:
        numbers = {formula.variable(v).name: v for v in formula.level}
        known = [a for a in literals if f"x{abs(a)}" in numbers]  # the others are the file's gates
        readings.append(frozenset(numbers[f"x{a}"] if a > 0 else -numbers[f"x{-a}"] for a in known))
        if set(map(abs, literals)) != outermost:
            readings.reverse()
    return [r for r in dict.fromkeys(readings) if r and outermost.issuperset(map(abs, r))]


def _is_model(formula: Formula, values: Model | Countermodel) -> bool:
    """Return whether the values satisfy a formula that has no universals."""
    if formula.universals or not values.verdict:
        return False
    return not any(map(values.literals.isdisjoint, formula.clauses))


def _strategy_opening_with(
    formula: Formula, literals: Collection[int], verdict: bool
) -> Strategy | None:
    """Return a strategy for the verdict that makes the literals true, or None if there is none."""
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
