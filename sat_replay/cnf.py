"""A formula in conjunctive normal form, and the term that it stands for. This is trusted."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import Protocol

import attrs

from derived.syntax.builders import Literals
from kernel import Term
from sat_replay.matrix import (
    Clause,
    checked_clauses,
    checked_names,
    closed_term,
    matrix_term,
    named_literals,
)


@attrs.frozen(repr=False)
class Cnf:
    """Clauses over the variables x1, x2, …, or those with `names`.

    >>> Cnf([[1, -3], [3]]).term
    ∃x1 x3. (x1 ∨ ¬x3) ∧ x3
    """

    clauses: tuple[Clause, ...] = attrs.field(converter=checked_clauses)
    names: Mapping[int, str] = attrs.field(factory=dict, converter=checked_names, hash=False)

    @cached_property
    def variables(self) -> list[int]:
        return sorted(set(map(abs, chain.from_iterable(self.clauses))))

    @cached_property
    def literals(self) -> Literals:
        return named_literals(self.names)

    @cached_property
    def matrix(self) -> Term:
        return matrix_term(self.clauses, self.literals)

    @cached_property
    def term(self) -> Term:
        """`∃x…. φ`, over the variables that occur, in ascending order."""
        return closed_term(repeat("∃"), self.variables, self.literals, self.matrix)

    def __repr__(self) -> str:
        return f"<Cnf: {len(self.variables):,} variables, {len(self.clauses):,} clauses>"


class Matrix(Protocol):
    """Clauses with their terms, as a `Cnf` and a QBF have them."""

    @property
    def clauses(self) -> Sequence[Clause]: ...
    @property
    def names(self) -> Mapping[int, str]: ...
    @property
    def variables(self) -> Sequence[int]: ...
    @property
    def literals(self) -> Literals: ...
    @property
    def matrix(self) -> Term: ...
    @property
    def term(self) -> Term: ...
