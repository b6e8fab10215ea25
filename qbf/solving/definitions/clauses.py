"""Occurrence lists and unit propagation, on clauses that are sets of literals."""

from collections import defaultdict
from collections.abc import Iterable

from sat_replay.proof.record import ClauseSet
from sat_replay.trusted.formula import Formula


def by_literal(clauses: Iterable[ClauseSet]) -> defaultdict[int, list[ClauseSet]]:
    """Return the clauses in which each literal occurs."""
    occurrences = defaultdict(list)
    for clause in clauses:
        for literal in clause:
            occurrences[literal].append(clause)
    return occurrences


def distinct(clauses: Iterable[Iterable[int]]) -> list[ClauseSet]:
    """Return the clauses as sets, each once, in their order."""
    return list(dict.fromkeys(map(frozenset, clauses)))


def propagate_units(formula: Formula) -> tuple[set[int], list[ClauseSet]]:
    """Return the existential literals that are forced, and the clauses simplified by them."""
    clauses = [c for c in distinct(formula.clauses) if len(set(map(abs, c))) == len(c)]
    occurrences = by_literal(clauses)
    open_literals = {clause: len(clause) for clause in clauses}
    pending = [clause for clause in clauses if len(clause) == 1]
    true: set[int] = set()
    false: set[int] = set()
    while pending:
        for literal in pending.pop() - false - true:
            if abs(literal) not in formula.universals:
                true.add(literal)
                false.add(-literal)
                for clause in occurrences[-literal]:
                    open_literals[clause] -= 1
                    if open_literals[clause] == 1:
                        pending.append(clause)
    return true, distinct(clause - false for clause in clauses if true.isdisjoint(clause))
