"""The records of the first-order search: symbols, and clauses with their derivations."""

from typing import Literal as OneOf
from typing import NamedTuple

from kernel import Term, Var
from sat_replay.provers.first_order.terms import Substitution, Tree

Literal = tuple[bool, Tree]
"""A sign and an atom. An equation is an atom whose symbol is the equality of one type."""
HOLE = -2
"""A variable that marks where in an atom an equation is used."""


class Symbol(NamedTuple):
    """A function or predicate symbol: a term of the logic with `parameters` for its arguments.

    A name's term is the subformula that it names. A Skolem symbol's is the quantified formula for
    which it gives a witness.
    """

    kind: OneOf["plain", "equality", "name", "skolem"]
    parameters: tuple[Var, ...]
    term: Term


class DroppedQuantifier(NamedTuple):
    """A quantifier that clausification has removed, on the way from a fact to a clause."""

    formula: Term
    outer: dict[Var, Tree]
    """The search's term for each variable that is bound further out."""
    value: Tree
    """The search's variable for the bound one, or None if a Skolem term replaces that."""


class Premise(NamedTuple):
    """A parent of an inference, and the substitution under which it was used.

    Its variable x stands for `dereferenced(x + shift, θ)`, or with no shift for `θ[x]`.
    """

    clause: "Clause"
    theta: Substitution
    shift: int | None


class Rewriting(NamedTuple):
    """Equations that rewrote some atoms in turn: at a `HOLE` if there is one, else everywhere."""

    atoms: list[Tree]
    equations: list[Tree]


class Clause:
    """A disjunction and its derivation, which has the variables as they were before `renaming`."""

    def __init__(self, literals: list[Literal], *premises: Premise) -> None:
        self.literals = literals
        self.premises = list(premises)
        self.rewritings: list[Rewriting] = []
        self.quantifiers: list[DroppedQuantifier] = []
        self.renaming: Substitution = {}
        self.from_goal: bool = any(premise.clause.from_goal for premise in premises)
        self.alive = True
        self.symbols = 0
        """A bit for each of the clause's symbols."""
        self.signs = 0
        """A bit for each of its predicates, together with the literal's sign."""
