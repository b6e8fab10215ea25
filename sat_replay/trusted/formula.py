"""The record for a prefix and clauses, and the term that it stands for."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain, groupby
from typing import cast

import attrs

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.builders import Literals, keep_alive, quantified
from derived.trusted.errors import InputError
from kernel import Term, Var
from sat_replay.trusted.clauses import (
    Clause,
    checked_clauses,
    checked_integers,
    checked_names,
    doubt_if_spent,
    matrix_term,
    named_literals,
    variable_named,
)


def _universal(kind: bool) -> bool:
    if kind not in (True, False):
        raise InputError(f"a block's `universal` is True for ∀ or False for ∃, not {kind!r}")
    return bool(kind)


def _variables(variables: Iterable[int]) -> tuple[int, ...]:
    return checked_integers(variables, "the variables of a block")


@attrs.frozen
class Block:
    """A block of a prefix: variables under one kind of quantifier."""

    universal: bool = attrs.field(converter=_universal)
    variables: tuple[int, ...] = attrs.field(converter=_variables)


def _prefix(given: Iterable[Block]) -> tuple[Block, ...]:
    ordered = isinstance(given, Iterable) and not isinstance(given, set | frozenset | Mapping)
    blocks = tuple(given) if ordered else ()
    if not ordered or not all(isinstance(block, Block) for block in blocks):
        raise InputError("a prefix is a list of `Block`s, with the outermost first")
    doubt_if_spent(given, blocks, "the prefix")
    return blocks


@attrs.frozen(repr=False)
class Formula:
    """A prefix and clauses, as in QDIMACS. Free variables are existential and outermost.

    >>> Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2, 3]]).term
    ∃x3. ∀x1. ∃x2. (x1 ∨ ¬x2) ∧ (¬x1 ∨ x2 ∨ x3)
    """

    prefix: tuple[Block, ...] = attrs.field(converter=_prefix)
    clauses: tuple[Clause, ...] = attrs.field(converter=checked_clauses)
    names: Mapping[int, str] = attrs.field(factory=dict, converter=checked_names, hash=False)
    """Distinct names for the term's variables. Variable n is otherwise called xn."""

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The prefix with the free variables added, and with alternating, non-empty blocks."""
        bound = [variable for block in self.prefix for variable in block.variables]
        used = set(chain.from_iterable(self.clauses))
        if min(bound, default=1) < 1:
            raise InputError("a variable is a positive integer, and a literal one or its negative")
        if len(set(bound)) < len(bound):
            raise InputError("a variable is quantified twice")
        free = Block(False, sorted(set(map(abs, used)).difference(bound)))
        written = (block for block in (free, *self.prefix) if block.variables)
        return tuple(
            Block(universal, [variable for block in run for variable in block.variables])
            for universal, run in groupby(written, lambda block: block.universal)
        )

    @cached_property
    def level(self) -> dict[int, int]:
        """Each variable's index in `blocks`. The keys are in the order of the prefix."""
        return {v: index for index, block in enumerate(self.blocks) for v in block.variables}

    @cached_property
    def variables(self) -> list[int]:
        """The variables in the order of the prefix. Free ones come first, in ascending order."""
        return [variable for block in self.blocks for variable in block.variables]

    @cached_property
    def universals(self) -> frozenset[int]:
        """The variables that are quantified by ∀."""
        return frozenset(v for block in self.blocks if block.universal for v in block.variables)

    def variable(self, number: int) -> Var:
        """Return the term's variable for this number."""
        return Var(self.names[number]) if number in self.names else variable_named(number)

    def fresh(self, name: str) -> Var:
        """Return a variable of this name, primed until the formula lacks it. Do not pass xn."""
        while Var(name).name in self._names_taken:
            name += "'"
        return Var(name)

    @cached_property
    def _names_taken(self) -> frozenset[str]:
        return frozenset(self.names.values())

    @cached_property
    def literals(self) -> Literals:
        """The term for each literal."""
        return named_literals(self.names)

    @cached_property
    def matrix(self) -> Term:
        """The conjunction of the clauses, as a term."""
        return matrix_term(self.clauses, self.literals)

    @cached_property
    def term(self) -> Term:
        """The closed formula: the same prefix, clauses and literals, in the same order."""
        matrix, term_of = self.matrix, self.literals.__getitem__
        with phase(Phase.BUILD_FORMULA):
            variables = cast(list[Var], list(map(term_of, self.variables)))
            if len(set(variables)) < len(variables):
                raise InputError("two variables of the formula have the same name")
            quantifiers = ("∀" if b.universal else "∃" for b in self.blocks for _ in b.variables)
            return keep_alive(quantified(list(zip(quantifiers, variables, strict=True)), matrix))

    def __repr__(self) -> str:
        return (
            f"<Formula: {len(self.level):,} variables ({len(self.universals):,} universal) "
            f"in {len(self.blocks):,} blocks, {len(self.clauses):,} clauses>"
        )


@attrs.frozen(repr=False)
class Cnf(Formula):
    """A `Formula` with no prefix: clauses over the variables x1, x2, …, or those with `names`.

    >>> Cnf([[1, -3], [3]]).term
    ∃x1 x3. (x1 ∨ ¬x3) ∧ x3
    """

    prefix: tuple[Block, ...] = attrs.field(default=(), init=False)

    def __repr__(self) -> str:
        return f"<Cnf: {len(self.variables):,} variables, {len(self.clauses):,} clauses>"
