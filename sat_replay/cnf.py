"""A formula in conjunctive normal form, and the term that it stands for."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Protocol

import attrs

from derived.syntax.builders import Literals, kept
from kernel import Term, exists
from sat_replay.matrix import Clause, checked_clauses, matrix_term, variable_named


@attrs.frozen(repr=False)
class Cnf:
    """Clauses over the variables x1, x2, …

    >>> Cnf([[1, -3], [3]]).term
    ∃x1 x3. (x1 ∨ ¬x3) ∧ x3
    """

    clauses: tuple[Clause, ...] = attrs.field(converter=checked_clauses)

    @cached_property
    def variables(self) -> list[int]:
        return sorted(set(map(abs, chain.from_iterable(self.clauses))))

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
        return kept(term)

    def __repr__(self) -> str:
        return f"<Cnf: {len(self.variables):,} variables, {len(self.clauses):,} clauses>"


class Matrix(Protocol):
    """Clauses with their terms, as a `Cnf` and a QBF have them."""

    @property
    def clauses(self) -> Sequence[Clause]: ...
    @property
    def variables(self) -> Sequence[int]: ...
    @property
    def literals(self) -> Literals: ...
    @property
    def matrix(self) -> Term: ...
    @property
    def term(self) -> Term: ...
