"""The records of the search: symbols, and clauses that remember where they came from."""

from typing import Literal as OneOf
from typing import NamedTuple

from kernel import Term, Var
from sat_replay.provers.first_order.terms import Substitution, Tree

Literal = tuple[bool, Tree]
"""A sign and an atom. An equation is an atom whose symbol is the equality of one type."""
HOLE = -2
"""A variable that marks where in an atom an equation is used."""


class Symbol(NamedTuple):
    """A symbol stands for a term of the logic, with its arguments in the place of `parameters`.

    A name's term is the subformula that it names. A Skolem symbol's is the quantified formula for
    which it gives a witness.
    """

    kind: OneOf["plain", "equality", "name", "skolem"]
    parameters: tuple[Var, ...]
    term: Term


class Use(NamedTuple):
    """A quantifier that clausification has dropped, on the way from a fact to a clause."""

    formula: Term
    outer: dict[Var, Tree]
    """What stands for the bound variables around it."""
    value: Tree
    """The variable that stands for its own, or None if a Skolem term does."""


class Premise(NamedTuple):
    """A parent. Its variable x stands for `resolved(x + shift, θ)`, or with no shift for `θ[x]`."""

    clause: "Clause"
    theta: Substitution
    shift: int | None


class Rewriting(NamedTuple):
    """Equations that were used in turn on some atoms, each everywhere or else at a `HOLE`."""

    atoms: list[Tree]
    equations: list[Tree]


class Clause:
    """A disjunction. Its history is in the variables that it had before `renaming`."""

    def __init__(self, literals: list[Literal], *premises: Premise) -> None:
        self.literals = literals
        self.premises = list(premises)
        self.rewritings: list[Rewriting] = []
        self.uses: list[Use] = []
        self.renaming: Substitution = {}
        self.from_goal: bool = any(premise.clause.from_goal for premise in premises)
        self.alive = True
        self.symbols = 0
        """A bit for each of its symbols, and in `signs` for each predicate with its sign."""
        self.signs = 0
