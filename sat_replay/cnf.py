"""A formula in conjunctive normal form, and the term that it stands for."""

from functools import cached_property

import attrs

from derived.progress import phase
from derived.resolution import Literals
from derived.syntax import conjunction
from kernel import Term, Var, exists
from sat_replay.dimacs import Clause


def variable_named(number: int) -> Var:
    """The variable that a file calls by this number."""
    return Var(f"x{number}")


def matrix_term(clauses: tuple[Clause, ...], literals: Literals) -> Term:
    """The conjunction of the clauses, with clauses and literals in their order."""
    with phase("build formula") as progress:
        return conjunction([literals.disjunction(clause) for clause in progress.over(clauses)])


@attrs.frozen
class Cnf:
    """Clauses over the variables x1, x2, …"""

    clauses: tuple[Clause, ...]

    @cached_property
    def variables(self) -> list[int]:
        return sorted({abs(literal) for clause in self.clauses for literal in clause})

    @cached_property
    def literals(self) -> Literals:
        return Literals(variable_named)

    @cached_property
    def matrix(self) -> Term:
        return matrix_term(self.clauses, self.literals)

    @cached_property
    def term(self) -> Term:
        """`∃x…. φ`, over the variables that occur, in ascending order."""
        term = self.matrix
        for variable in reversed(self.variables):
            term = exists(variable_named(variable), term)
        return term
