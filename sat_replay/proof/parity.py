"""Reasoning on XORs as LRAT lemmas, in a number that is linear in the width of each sum.

A new variable stands for the parity of each prefix of an XOR's variables, in ascending order, and
is defined by RAT. The XOR is then a unit clause. Two are added by going through their variables
together, and keeping the invariant that three such parities cancel. This follows [PR16].
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count, product
from typing import NamedTuple

from sat_replay.proof.record import ClauseSet, Ids, Lemma
from sat_replay.trusted.clauses import Clause

_NO_VARIABLE = 0  # stands for the parity of an empty prefix


class Xor(NamedTuple):
    """The claim that an odd, or an even, number of these variables is true."""

    variables: frozenset[int]
    odd: bool

    @classmethod
    def of(cls, literals: Iterable[int]) -> "Xor":
        """Return the claim that an odd number of these literals is true."""
        variables, odd = set[int](), True
        for literal in literals:
            variables ^= {abs(literal)}
            if literal < 0:
                odd = not odd
        return cls(frozenset(variables), odd)

    @classmethod
    def sum(cls, xors: Iterable["Xor"]) -> "Xor":
        variables, odd = set[int](), False
        for xor in xors:
            variables ^= xor.variables
            odd ^= xor.odd
        return cls(frozenset(variables), odd)

    def clauses(self) -> Iterator[Clause]:
        """Yield the direct encoding, with the largest variable first in each clause."""
        for clause in product(*((x, -x) for x in sorted(self.variables, reverse=True))):
            if self.fails_where_false(clause):
                yield clause

    def fails_where_false(self, literals: Iterable[int]) -> bool:
        """Tell whether the XOR is false where these literals, one for each variable, are false."""
        true_variables = [x for x in literals if x < 0]
        return (len(true_variables) % 2 == 1) != self.odd


class _Encoded(NamedTuple):
    """An XOR of at most three variables, with the id of each clause of its direct encoding."""

    variables: frozenset[int]
    ids: Mapping[ClauseSet, int]


class DerivedXor(NamedTuple):
    """An XOR, with the unit clause that gives the parity of its variables."""

    xor: Xor
    unit: _Encoded


class Parities:
    """Derives XORs, and appends the steps to `lemmas`. New ids and variables count upwards."""

    def __init__(self, first_id: int, first_variable: int) -> None:
        self.lemmas: list[Lemma] = []
        self._ids = count(first_id)
        self._variables = count(first_variable)
        self._extended: dict[tuple[int, int], tuple[int, _Encoded]] = {}

    def implied(self, xor: Xor, hints: Mapping[ClauseSet, Ids]) -> DerivedXor:
        """Derive an XOR, given the hints that show each clause of its direct encoding."""
        parity, definitions = self._parity(xor)

        def refute(false: Clause) -> Ids:
            case = frozenset(a for a in false if abs(a) in xor.variables)
            return hints.get(case) or _propagated(definitions, false)

        unit = self._derive(_xor_of([parity], xor.odd), sorted(xor.variables), refute)
        return DerivedXor(xor, unit)

    def sum(self, summands: Sequence[DerivedXor]) -> DerivedXor:
        """Derive a sum. It is added up as a balanced tree, since partial sums may grow wide."""
        if len(summands) < 2:
            return summands[0] if summands else self.implied(Xor.sum([]), {})
        half = len(summands) // 2
        return self._added(self.sum(summands[:half]), self.sum(summands[half:]))

    def hints_for(self, clause: Clause, premise: DerivedXor) -> Ids:
        """Return the hints for a clause that the XOR implies, and that has all its variables."""
        _, definitions = self._parity(premise.xor)
        return _propagated([*definitions, premise.unit], clause)

    def _added(self, left: DerivedXor, right: DerivedXor) -> DerivedXor:
        total = Xor.sum([left.xor, right.xor])
        parities = [_NO_VARIABLE] * 3
        invariant = _Encoded(frozenset(), {})
        for x in sorted(left.xor.variables | right.xor.variables):
            definitions = []
            for k, xor in enumerate((left.xor, right.xor, total)):
                if x in xor.variables:
                    parities[k], definition = self._extend(parities[k], x)
                    definitions.append(definition)
            refute = partial(_propagated, [*definitions, invariant])
            invariant = self._derive(_xor_of(parities, odd=False), [x], refute)
        refute = partial(_propagated, [left.unit, right.unit, invariant])
        return DerivedXor(total, self._derive(_xor_of(parities[-1:], total.odd), [], refute))

    def _parity(self, xor: Xor) -> tuple[int, list[_Encoded]]:
        """Return the variable for the parity of all the XOR's, and the definitions on the way."""
        parity, definitions = _NO_VARIABLE, []
        for x in sorted(xor.variables):
            parity, definition = self._extend(parity, x)
            definitions.append(definition)
        return parity, definitions

    def _extend(self, parity: int, x: int) -> tuple[int, _Encoded]:
        """Return the variable for `parity ⊕ x` and its definition, which is made on first use."""
        if parity == _NO_VARIABLE:
            return x, _Encoded(frozenset(), {})
        if (parity, x) not in self._extended:
            new = next(self._variables)
            definition = self._derive(_xor_of([new, parity, x], odd=False), [], lambda _: ())
            self._extended[parity, x] = new, definition
        return self._extended[parity, x]

    def _derive(self, xor: Xor, split: list[int], refute: Callable[[Clause], Ids]) -> _Encoded:
        """Add the clauses of an XOR, by cases on `split`. `refute` gives the hints for a case."""

        def by_cases(false: Clause, variables: list[int]) -> Ids:
            if not variables:
                return refute(false)
            x, *rest = variables
            return add((*false, x), rest), *by_cases((*false, -x), rest)

        def add(clause: Clause, variables: list[int]) -> int:
            hints = by_cases(clause, variables)
            self.lemmas.append(Lemma(id := next(self._ids), clause, hints))
            return id

        split = [x for x in split if x not in xor.variables]
        return _Encoded(xor.variables, {frozenset(c): add(c, split) for c in xor.clauses()})


def _xor_of(parities: Iterable[int], odd: bool) -> Xor:
    return Xor(Xor.of(parities).variables - {_NO_VARIABLE}, odd)


def _propagated(xors: Iterable[_Encoded], literals: Clause) -> Ids:
    """Return the hints from these false literals, through each XOR in turn, to a conflict.

    At its turn, an XOR has at most one variable that has no value yet.
    """
    false, hints = {abs(literal): literal for literal in literals}, list[int]()
    for variables, ids in xors:
        assigned = frozenset([false[x] for x in variables if x in false])
        if assigned in ids:
            return *hints, ids[assigned]
        for x in variables - false.keys():
            unit = x if assigned | {x} in ids else -x
            hints.append(ids[assigned | {unit}])
            false[x] = -unit
    return tuple(hints)
