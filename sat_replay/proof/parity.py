"""Reasoning on XORs as clausal steps, in a number that is linear in the width of each sum.

A new variable stands for the parity of each prefix of an XOR's variables, in ascending order, and
is defined by RAT. The XOR is then a unit clause. Two are added by going through their variables
together, and keeping the invariant that three such parities cancel. This follows [PR16].
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from sat_replay.proof.record import is_tautology
from sat_replay.trusted.clauses import Clause


class Xor(NamedTuple):
    """An odd or an even number of these variables is true."""

    variables: frozenset[int]
    odd: bool

    @classmethod
    def of(cls, literals: Iterable[int]) -> "Xor":
        """An odd number of these literals is true."""
        variables, odd = set[int](), True
        for literal in literals:
            variables ^= {abs(literal)}
            odd ^= literal < 0
        return cls(frozenset(variables), odd)

    def plus(self, other: "Xor") -> "Xor":
        return Xor(self.variables ^ other.variables, self.odd ^ other.odd)


class Parities:
    """Each method yields lemmas that are RUP or RAT. New variables count from `first`."""

    def __init__(self, first: int) -> None:
        self._nothing = first  # the parity of no variables
        self._numbers = count(first + 1)
        self._extended: dict[tuple[int, int], int] = {}

    def start(self) -> Iterator[Clause]:
        yield (-self._nothing,)

    def implied(self, xor: Xor) -> Iterator[Clause]:
        """An XOR for which each assignment that breaks it propagates to a conflict."""
        variables, parity = sorted(xor.variables), self._nothing
        for x in variables:
            yield from self._define(parity, x)
            parity = self._extended[parity, x]
        for length in reversed(range(len(variables) + 1)):
            for case in product(*((x, -x) for x in variables[:length])):
                yield parity if xor.odd else -parity, *case

    def added(self, left: Xor, right: Xor) -> Iterator[Clause]:
        """The sum of two XORs that have been derived."""
        total = left.plus(right)
        parities = [self._nothing] * 3
        for x in sorted(left.variables | right.variables):
            for k, xor in enumerate((left, right, total)):
                if x in xor.variables:
                    yield from self._define(parities[k], x)
                    parities[k] = self._extended[parities[k], x]
            for clause in _even(parities):
                yield from [tuple(dict.fromkeys((x, *clause))), clause]
        yield (parities[-1] if total.odd else -parities[-1],)

    def _define(self, parity: int, x: int) -> Iterator[Clause]:
        if (parity, x) not in self._extended:
            new = self._extended[parity, x] = next(self._numbers)
            yield from _even([new, parity, x])


def _even(variables: Sequence[int]) -> Iterator[Clause]:
    """The clauses which say that an even number of these is true."""
    for clause in product(*((x, -x) for x in variables)):
        if sum(literal < 0 for literal in clause) % 2 and not is_tautology(clause):
            yield tuple(dict.fromkeys(clause))
