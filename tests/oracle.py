"""Random formulas and their truth by brute force, with no use of the code under test."""

from pathlib import Path

import pytest

from qbf import Block, Formula

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="there is no ../shared")


def random_formula(rng, variables=7, clauses=12):
    """True about as often as false. Free and unused variables, repeats and tautologies occur."""
    numbers = rng.sample(range(1, 2 * variables), rng.randint(1, variables))
    bound = numbers[rng.random() < 0.2 :]
    prefix = [Block(rng.random() < 0.35, [number]) for number in bound]
    widths = rng.choices([0, 1, 2, 3, 4, 7], [0.1, 2, 15, 40, 20, 2], k=rng.randint(0, clauses))
    matrix = [[rng.choice(numbers) * rng.choice([1, -1]) for _ in range(k)] for k in widths]
    return Formula(prefix, matrix)


def quantifiers(formula):
    """Each variable with whether it is universal, outermost first."""
    bound = [(v, block.universal) for block in formula.prefix for v in block.variables]
    free = {abs(literal) for clause in formula.clauses for literal in clause} - dict(bound).keys()
    return [(v, False) for v in sorted(free)] + bound


def is_true(formula, moves=()):
    """The formula's value, once its outermost variables have been set to the literals `moves`."""
    order = quantifiers(formula)

    def value(depth, clauses):
        if not clauses or not all(clauses):
            return not clauses
        variable, universal = order[depth]
        branches = (
            value(depth + 1, [c - {-literal} for c in clauses if literal not in c])
            for literal in (moves[depth : depth + 1] or (variable, -variable))
        )
        return all(branches) if universal else any(branches)

    return value(0, [frozenset(clause) for clause in formula.clauses])
