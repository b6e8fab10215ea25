"""The terms of the first-order search, as tuples: unification, matching and two term orders."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import cache
from typing import Any

Tree = Any
"""A variable is a number. Anything else is a tuple of a symbol's number and the arguments."""
SYMBOL, ARGUMENTS = 0, slice(1, None)
LEFT, RIGHT = 1, 2
"""The places of the sides of an equation."""
Substitution = dict[int, Tree]


def instance(term: Tree, theta: Substitution) -> Tree:
    """Apply a substitution once, as is right for one from `match`."""
    if type(term) is int:
        return theta.get(term, term)
    return (term[0], *[instance(a, theta) for a in term[1:]]) if len(term) > 1 else term


def dereferenced(term: Tree, theta: Substitution) -> Tree:
    """Apply a substitution until none of its variables is left, as one from `unify` needs."""
    if type(term) is int:
        return dereferenced(theta[term], theta) if term in theta else term
    return (term[0], *[dereferenced(a, theta) for a in term[1:]]) if len(term) > 1 else term


def variables(term: Tree) -> Iterator[int]:
    """Yield the term's variables from left to right, with repeats."""
    if type(term) is int:
        yield term
    else:
        for argument in term[1:]:
            yield from variables(argument)


def replaced(term: Tree, old: Tree, new: Tree, opaque: Container[int]) -> Tree:
    """Put `new` for each `old` that is not beneath one of the `opaque` symbols."""
    if term == old:
        return new
    if type(term) is int or term[0] in opaque:
        return term
    return (term[0], *[replaced(a, old, new, opaque) for a in term[1:]])


def unify(first: Tree, second: Tree) -> Substitution | None:
    """Return a most general unifier, by Robinson's algorithm, or None if there is none.

    >>> unify((7, 0, 1), (7, 1, (8,))), unify(0, (7, 0))
    ({1: (8,), 0: (8,)}, None)
    """
    theta: Substitution = {}
    stack = [(first, second)]
    while stack:
        s, t = stack.pop()
        while type(s) is int and s in theta:
            s = theta[s]
        while type(t) is int and t in theta:
            t = theta[t]
        if type(s) is not int:
            if type(t) is not int:
                if s[0] != t[0]:
                    return None
                stack += zip(s[1:], t[1:], strict=True)
                continue
            s, t = t, s
        if s != t:
            if type(t) is not int and _occurs(s, t, theta):
                return None
            theta[s] = t
    return theta


def _occurs(x: int, term: Tree, theta: Substitution) -> bool:
    if type(term) is int:
        return term == x or (term in theta and _occurs(x, theta[term], theta))
    return any(_occurs(x, argument, theta) for argument in term[1:])


def match(pattern: Tree, term: Tree, theta: Substitution) -> bool:
    """Extend θ so that it turns the pattern into the term. If that fails, θ must be discarded."""
    if type(pattern) is int:
        return theta.setdefault(pattern, term) == term  # type: ignore[no-any-return]
    if type(term) is int or pattern[0] != term[0]:
        return False
    for k in range(1, len(pattern)):  # noqa: SIM110 (this loop is most of the search)
        if not match(pattern[k], term[k], theta):
            return False
    return True


class KnuthBendix:
    """The Knuth–Bendix order: by size, if no instance could change that, and then by `ranks`."""

    def __init__(self, ranks: Sequence[int]) -> None:
        self._ranks = ranks
        self._sizes: dict[Tree, tuple[int, dict[int, int]]] = {}

    def _size(self, term: Tree) -> tuple[int, dict[int, int]]:
        if (found := self._sizes.get(term)) is None:
            found = self._sizes[term] = size(term), Counter(variables(term))
        return found

    def greater(self, s: Tree, t: Tree) -> bool:
        if type(s) is int or s == t:
            return False
        (larger, many), (smaller, few) = self._size(s), self._size(t)
        if larger < smaller or any(many.get(x, 0) < count for x, count in few.items()):
            return False
        if larger > smaller:
            return True
        if s[0] != t[0]:
            return bool(self._ranks[s[0]] > self._ranks[t[0]])
        return self.greater(*next(pair for pair in zip(s, t, strict=True) if pair[0] != pair[1]))


class LexicographicPath:
    """The lexicographic path order, by the symbols' `ranks`. It unfolds recursive definitions."""

    def __init__(self, ranks: Sequence[int]) -> None:
        self._ranks = ranks
        self.greater = cache(self._greater)

    def _greater(self, s: Tree, t: Tree) -> bool:
        if type(s) is int or s == t:
            return False
        if any(a == t or self.greater(a, t) for a in s[1:]):
            return True
        if type(t) is int or self._ranks[s[0]] < self._ranks[t[0]]:
            return False
        first = next(pair for pair in zip(s, t, strict=False) if pair[0] != pair[1])
        ahead: bool = s[0] != t[0] or self.greater(*first)
        return ahead and all(self.greater(s, b) for b in t[1:])


def size(term: Tree) -> int:
    return 1 if type(term) is int else 1 + sum(map(size, term[1:]))
