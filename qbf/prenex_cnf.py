"""Recognise a term that is in prenex CNF already."""

import re

from derived.syntax import as_negation, operands, split_prefix
from kernel import BOOL, FALSE, TRUE, Term, Var
from qbf.formula import Block, Formula


def recognise(term: Term) -> Formula | None:
    """The formula whose term is exactly `term`, if there is one.

    If every variable is called xn, as those of a file are, it gets the number n. Otherwise they
    are numbered from 1 in the order of the prefix.

    >>> recognise(parse("∀a. ∃b. (a ∨ ¬b) ∧ b")).clauses
    ((1, -2), (2,))
    """
    prefix, matrix = split_prefix(term)
    variables: list[Var] = [variable for _, variable in prefix]
    if len(set(variables)) < len(variables) or any(x.type is not BOOL for x in variables):
        return None
    names = {number: x.name for number, x in enumerate(variables, 1)}
    if all(re.fullmatch(r"x[1-9][0-9]{0,9}", x.name) for x in variables):
        numbers: dict[Term, int] = {x: int(x.name[1:]) for x in variables}
        names = {}
    else:
        numbers = {x: number for number, x in enumerate(variables, 1)}
    clauses = []
    for conjunct in [] if matrix is TRUE else operands("∧", matrix):
        clause = []
        for literal in [] if conjunct is FALSE else operands("∨", conjunct):
            atom = as_negation(literal) or literal
            if atom not in numbers:
                return None
            clause.append(numbers[atom] if atom is literal else -numbers[atom])
        clauses.append(clause)
    blocks = [Block(quantifier == "∀", [numbers[x]]) for quantifier, x in prefix]
    return Formula(blocks, clauses, names)
