"""Clauses as sets of literals, as the search for definitions wants them."""

from collections import defaultdict
from collections.abc import Iterable

from sat_replay.proof.record import ClauseSet
from sat_replay.trusted.formula import Formula


def by_literal(clauses: Iterable[ClauseSet]) -> defaultdict[int, list[ClauseSet]]:
    """The clauses in which each literal occurs."""
    occurrences = defaultdict(list)
    for clause in clauses:
        for literal in clause:
            occurrences[literal].append(clause)
    return occurrences


def distinct(clauses: Iterable[Iterable[int]]) -> list[ClauseSet]:
    """The clauses as sets, each once, in their order."""
    return list(dict.fromkeys(map(frozenset, clauses)))


def propagate_units(formula: Formula) -> tuple[set[int], list[ClauseSet]]:
    """The existential literals that are forced, and what is left of the clauses under them."""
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
