"""Look for a win that ignores all but the first universal block.

A game that is encoded for many rounds can often be won in few. The full search may still pick an
opening that wins late, and then has to try every reply in every round.
"""

from qbf.certificates.strategy import Strategy
from qbf.solving.builtin.solver import Style, solve
from sat_replay.trusted.formula import Block, Formula


def has_later_rounds(formula: Formula) -> bool:
    """Return whether the formula has more than one universal block, as `win_early` needs."""
    return sum(block.universal for block in formula.blocks) > 1


def win_early(formula: Formula) -> Strategy | None:
    """Return Skolem functions that read only the first universal block, or None."""
    first = next(block for block in formula.blocks if block.universal)
    later = formula.universals.difference(first.variables)
    prefix = [block for block in formula.blocks if block is first or not block.universal]
    prefix.append(Block(True, sorted(later)))  # so that no gate takes one of their numbers
    clauses = [[a for a in clause if abs(a) not in later] for clause in formula.clauses]
    strategy = solve(
        Formula(prefix, clauses), Style(plaisted_greenbaum=False, expand=True, cadical=True)
    )
    return strategy if strategy.verdict else None
