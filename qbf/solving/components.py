"""Split a matrix into parts that share no existential, and solve each part by itself.

The formula is true if each part is, and Herbrand functions that falsify one part falsify the whole.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain

from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula


def components(formula: Formula) -> list[list[Clause]]:
    """Return the clauses of each part, with the smallest part first.

    >>> components(Formula([Block(True, [1])], [[1, 2], [2, 4], [-1, 3]]))
    [[(-1, 3)], [(1, 2), (2, 4)]]
    """
    leaders = {v: v for v in (0, *formula.level)}

    def leader(v: int) -> int:
        while leaders[v] != v:
            leaders[v] = leaders[leaders[v]]
            v = leaders[v]
        return v

    firsts = []
    for clause in formula.clauses:
        first, *others = [v for v in map(abs, clause) if v not in formula.universals] or [0]
        firsts.append(first)
        for v in others:
            leaders[leader(v)] = leader(first)
    parts = defaultdict(list)
    for first, clause in zip(firsts, formula.clauses, strict=True):
        parts[leader(first)].append(clause)
    return sorted(parts.values(), key=len)


def solve_apart(solve: Callable[[Formula], Strategy], formula: Formula) -> Strategy | None:
    """Solve each part and join the strategies, or return None if there is only one part."""
    parts = components(formula)
    if len(parts) < 2:
        return None
    circuit = StrategyBuilder.for_formula(formula)
    witnesses: dict[int, int] = {}
    for clauses in parts:
        part = _restricted(formula, clauses)
        strategy = solve(part).normalised(part)
        if not strategy.verdict:
            return circuit.strategy(False, circuit.copy_witnesses(strategy))
        witnesses |= circuit.copy_witnesses(strategy)
    return circuit.strategy(True, witnesses)


def _restricted(formula: Formula, clauses: list[Clause]) -> Formula:
    """Return these clauses under the part of the prefix that they use, in time linear in them."""
    by_level = defaultdict(list)
    for v in sorted(set(map(abs, chain.from_iterable(clauses)))):
        by_level[formula.level[v]].append(v)
    prefix = [Block(formula.blocks[k].universal, by_level[k]) for k in sorted(by_level)]
    return Formula(prefix, clauses)
