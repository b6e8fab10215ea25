"""Truth tables of any order, as terms.

A function of type `A1 → … → Ak → bool` has one *entry* for each row of values for its arguments.
`table` makes a function from entries: it looks up the entries of its arguments, and selects by
those. The values of a type are its tables of constants. A Boolean is its own one entry.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import TypeVar

from derived.trusted.builders import abstracted, applied
from kernel import FALSE, TRUE, FunctionType, Term, Type, Var, ite

Leaf = TypeVar("Leaf")


def argument_types(function_type: Type) -> list[Type]:
    """Return A1, …, Ak for `A1 → … → Ak → bool`."""
    types = []
    while isinstance(function_type, FunctionType):
        types.append(function_type.domain)
        function_type = function_type.codomain
    return types


def parameters(function_type: Type) -> list[Var]:
    """Return variables a1, …, ak for the arguments of a function of this type."""
    return [Var(f"a{index}", t) for index, t in enumerate(argument_types(function_type), 1)]


# The next functions recurse on the order of a type, which is at most 5 if its table fits in memory.


def rows(function_type: Type) -> Iterator[tuple[Term, ...]]:
    """Yield every tuple of arguments for a function of this type, in the order of its entries."""
    return product(*map(values, argument_types(function_type)))


def values(value_type: Type) -> list[Term]:
    """Return a closed term for each value of a type.

    >>> values(parse_type("bool → bool"))[1]
    λa1. if a1 then ⊤ else ⊥
    """
    count = sum(1 for _ in rows(value_type))
    return [table(value_type, bits) for bits in product((FALSE, TRUE), repeat=count)]


def entries(function: Term) -> list[Term]:
    """Return the function applied to each of its `rows`."""
    return [applied(function, row) for row in rows(function.type)]


def table(function_type: Type, leaves: Sequence[Term]) -> Term:
    """Return the function with the `leaves` as entries. No a1, a2, … may be free in them.

    >>> table(parse_type("bool → bool"), [p, q])
    λa1. if a1 then q else p
    """
    variables = parameters(function_type)
    return abstracted(variables, select(selectors_of(variables), leaves, ite))


def selectors_of(variables: Sequence[Var]) -> list[Term]:
    """Return the entries of all the variables, on which a table over them branches."""
    return [entry for x in variables for entry in entries(x)]


def select(
    selectors: Sequence[Term], leaves: Sequence[Leaf], branch: Callable[[Term, Leaf, Leaf], Leaf]
) -> Leaf:
    """Return a decision tree that picks leaf n, where the selectors spell n in binary."""
    for selector in reversed(selectors):
        pairs = zip(leaves[::2], leaves[1::2], strict=True)
        leaves = [branch(selector, high, low) for low, high in pairs]
    return leaves[0]
