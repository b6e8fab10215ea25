"""Enumerate the values of a type as Python objects, the smallest first.

A number is an `int`, and a formula a `bool`. A value of another datatype is a tuple of its
constructor and its fields. A type of which nothing is known has three elements.
"""

from collections.abc import Iterator, Sequence, Set
from itertools import product
from typing import Any, NamedTuple, cast

from derived.theories.patterns import Datatypes
from derived.trusted.builders import applied
from derived.trusted.errors import InputError
from derived.trusted.syntax.notation import NAT, conditional, numeral
from derived.trusted.theories.datatypes import argument_types
from kernel import BOOL, FALSE, TRUE, Abs, FunctionType, Term, Type, Var, equals

Value = Any
_ELEMENTS = 3


class Table(NamedTuple):
    """A function as a default result, and the arguments at which it has another."""

    default: Value
    exceptions: tuple[tuple[Value, Value], ...] = ()

    def __call__(self, argument: Value) -> Value:
        return next((value for key, value in self.exceptions if key == argument), self.default)


class Values:
    """Enumerates values over some datatypes, and turns them back into terms."""

    def __init__(self, datatypes: Datatypes, constrained: Set[Type]) -> None:
        self._datatypes, self._constrained = datatypes, constrained

    def _elements(self, kind: Type) -> range:
        """Return the values of a type variable. Raise `InputError` if an axiom constrains it."""
        if kind in self._constrained:
            raise InputError(f"quickcheck: {kind} is no datatype, so its values are not known")
        return range(_ELEMENTS)

    def of_size(self, kind: Type, size: int) -> Iterator[Value]:
        """Yield the values of one size.

        A number's is itself, and a constructor adds 1 to its fields'.
        """
        if kind is NAT:
            yield size
        elif kind is BOOL:
            yield from () if size else (False, True)
        elif isinstance(kind, FunctionType):
            yield from self._functions(kind, size)
        elif kind in self._datatypes:
            for c in self._datatypes[kind].constructors:
                kinds = argument_types(c.type)
                left = size - 1 if kinds else size
                yield from ((c, *fields) for fields in self.tuples(kinds, left))
        elif size in self._elements(kind):
            yield size

    def tuples(self, kinds: Sequence[Type], size: int) -> Iterator[tuple[Value, ...]]:
        """Yield the tuples of values of these types whose sizes add up to `size`."""
        if not kinds or size < 0:
            yield from () if size else [()]
            return
        for own in range(size + 1) if kinds[1:] else [size]:
            for first in self.of_size(kinds[0], own):
                yield from ((first, *rest) for rest in self.tuples(kinds[1:], size - own))

    def _functions(self, kind: FunctionType, size: int) -> Iterator[Table]:
        yield from map(Table, self.of_size(kind.codomain, size))
        if size and not isinstance(kind.domain, FunctionType):
            for key, value, rest in self.tuples([kind.domain, kind.codomain, kind], size - 1):
                if value != rest.default and rest(key) == rest.default:
                    yield Table(rest.default, ((key, value), *rest.exceptions))

    def every(self, kind: Type) -> list[Value] | None:
        """Return all the values of a finite type, or None for an infinite or a function type."""
        if kind is BOOL:
            return [False, True]
        if kind is NAT or isinstance(kind, FunctionType):
            return None
        if kind not in self._datatypes:
            return list(self._elements(kind))
        found = []
        for c in self._datatypes[kind].constructors:
            fields = [None if k is kind else self.every(k) for k in argument_types(c.type)]
            if None in fields:
                return None
            found += [(c, *values) for values in product(*cast(list[list[Value]], fields))]
        return found

    def term(self, kind: Type, value: Value) -> Term:
        """Return the term for a value."""
        if kind is NAT:
            return numeral(value)
        if kind is BOOL:
            return TRUE if value else FALSE
        if isinstance(kind, FunctionType):
            x, body = (
                Var("x" + "'" * (len(argument_types(kind)) - 1), kind.domain),
                self.term(kind.codomain, value.default),
            )
            for key, result in reversed(value.exceptions):
                condition = equals(x, self.term(kind.domain, key))
                body = conditional(kind.codomain)(condition, self.term(kind.codomain, result), body)
            return Abs(x, body)
        if kind not in self._datatypes:
            return Var(f"{kind}{'₁₂₃'[value]}", kind)
        constructor, *fields = value
        return applied(constructor, map(self.term, argument_types(constructor.type), fields))
