"""The types of generic symbols while a term is read: each use gets unknowns of its own.

An unknown that is left at the end becomes a type variable, which keeps the term general.
"""

from collections.abc import Iterable, Iterator, Set
from itertools import count

from derived.trusted.syntax.formers import shape_of
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.terms import type_variables
from derived.trusted.syntax.type_inference import Compound, Guess, Unknown, leaves, opened, unify
from kernel import BaseType, Type, Var


class Uses:
    """The uses of generic symbols in one text."""

    def __init__(self, reserving: Signature) -> None:
        self._reserved = reserving.reserved
        self._unknowns: list[Guess] = []
        self._as_declared: list[tuple[Guess, Type]] = []

    def new(self, symbol: Var, signature: Signature) -> Guess:
        """Return the type for one more use of a symbol."""
        if symbol not in signature.generic:
            return symbol.type
        unknowns = {variable: Unknown() for variable in signature.generic[symbol]}
        guess = opened(symbol.type, unknowns)
        self._unknowns += (leaf for leaf in leaves([guess]) if isinstance(leaf, Unknown))
        if not any(map(shape_of, type_variables(symbol))):
            self._as_declared.append((guess, symbol.type))
        return guess

    def settle(self, first: Iterable[Guess], every: Iterable[Guess]) -> None:
        """Make type variables of the uses' unknowns, starting with those in `first`.

        If the symbols with no type former can all have their declared types, they get those. So a
        predicate that was declared on `person` tells that its argument is one.
        """
        if self._as_declared:
            unify(*(Compound("all", *side) for side in zip(*self._as_declared, strict=True)))
        left = leaves(self._unknowns)
        self.generalise([*(leaf for leaf in leaves(first) if leaf in left), *left], every)

    def generalise(self, guesses: Iterable[Guess], every: Iterable[Guess]) -> None:
        """Give each unknown in the guesses a type variable that is not yet in `every` guess."""
        if unknowns := [leaf for leaf in leaves(guesses) if isinstance(leaf, Unknown)]:
            taken = {*leaves([*every, *self._unknowns]), *self._reserved()}
            for unknown, variable in zip(unknowns, _new_variables(taken), strict=False):
                unify(unknown, variable)


def _new_variables(taken: Set[Guess]) -> Iterator[Type]:
    names = (f"{letter}{turn or ''}" for turn in count() for letter in "abcde")
    return (BaseType(name) for name in names if BaseType(name) not in taken)
