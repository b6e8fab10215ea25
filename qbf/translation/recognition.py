"""Recognise a term that is in prenex CNF already."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from derived.trusted.syntax.terms import as_negation, operands, split_prefix
from kernel import BOOL, FALSE, TRUE, Term, Var
from sat_replay.trusted.formula import Block, Formula


def numbering(variables: Sequence[Var]) -> dict[Var, int]:
    """Give each of these distinct variables a number.

    If every variable is called xn, as those of a file are, it gets the number n. Otherwise they
    are numbered from 1 in their order.
    """
    if all(re.fullmatch(r"x[1-9][0-9]{0,8}", x.name) for x in variables):
        return {x: int(x.name[1:]) for x in variables}
    return {x: number for number, x in enumerate(variables, 1)}


def recognise(term: Term) -> Formula | None:
    """Return the `Formula` whose term is exactly `term`, or None if there is none.

    >>> recognise(parse("∀a. ∃b. (a ∨ ¬b) ∧ b")).clauses
    ((1, -2), (2,))
    """
    prefix, matrix = split_prefix(term)
    variables = [variable for _, variable in prefix]
    if len(set(variables)) < len(variables) or any(x.type is not BOOL for x in variables):
        return None
    numbers = numbering(variables)
    clauses = []
    for conjunct in [] if matrix is TRUE else operands("∧", matrix):
        clause = []
        for literal in [] if conjunct is FALSE else operands("∨", conjunct):
            atom = as_negation(literal) or literal
            if type(atom) is not Var or atom not in numbers:
                return None
            clause.append(numbers[atom] if atom is literal else -numbers[atom])
        clauses.append(clause)
    return named_formula(prefix, numbers, clauses)


def named_formula(
    prefix: Iterable[tuple[str, Var]], numbers: Mapping[Var, int], clauses: Iterable[Iterable[int]]
) -> Formula:
    """Return the `Formula` with this prefix and these clauses, keeping the variables' names."""
    blocks = [
        Block(quantifier == "∀", [numbers[x] for _, x in run])
        for quantifier, run in groupby(prefix, itemgetter(0))
    ]
    names = {number: x.name for x, number in numbers.items() if x.name != f"x{number}"}
    return Formula(blocks, clauses, names)
