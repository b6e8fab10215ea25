"""Bounded variable elimination: replace an existential's clauses by their resolvents."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from qbf.preprocessing.blocked import blocked_on
from qbf.preprocessing.technique import Queue, Technique
from qbf.preprocessing.trace import Resolve
from sat_replay.proof.record import ClauseSet

_PAIRS = 2500  # a variable with more pairs of clauses than this is not tried
_WIDTH = 24  # no resolvent may be longer than both this and its parents
_GROWTH = 6  # how many more clauses one elimination may make than it removes


class _Definition(NamedTuple):
    """A function for a literal: true just where the outer part of one of `clauses` is false."""

    literal: int
    clauses: set[int]
    converse: set[int]
    """If `clauses` are half of a gate, the other half."""


class Elimination(Technique):
    """Replaces the clauses of an existential by their resolvents, if those are few and short.

    The side condition is on the clauses of one of its two literals: each that has a literal from
    an inner block is blocked. The function for the variable is read off that same side.

    The output of an AND gate with outer inputs needs no side condition, since the gate is its
    function. Only the resolvents of the gate with the other clauses are then needed.
    """

    def run(self) -> Iterator[int]:
        matrix, occurrences = self.matrix, self.matrix.occurrences
        queue = Queue(lambda v: len(occurrences[v]) * len(occurrences[-v]))
        self._refill(queue)
        while queue and self.may_continue():
            variable = queue.pop()
            definition = self._definition(variable)
            if definition is None or (resolvents := self._resolvents(definition)) is None:
                continue
            literal, clauses, _ = definition
            matrix.define(literal, [matrix.outer(matrix.clauses[n], literal) for n in clauses])
            matrix.remove_all(variable)
            matrix.remove_all(-variable)
            for clause, parents in resolvents.items():
                matrix.insert(matrix.derive(Resolve(parents)), clause)
            yield 1
            self._refill(queue)

    def _refill(self, queue: Queue) -> None:
        """Queue the existentials whose clauses have changed."""
        matrix = self.matrix
        changed = chain(self.removed(), map(matrix.clauses.__getitem__, self.added()))
        variables = set(map(abs, chain.from_iterable(changed))) - matrix.universal
        self.effort -= len(variables)
        queue.update(variables)

    def _definition(self, variable: int) -> _Definition | None:
        """Return a function for the variable, or None if it cannot be eliminated."""
        occurrences = self.matrix.occurrences
        sizes = len(occurrences[variable]), len(occurrences[-variable])
        if not any(sizes) or sizes[0] * sizes[1] > _PAIRS:
            return None
        self.effort -= sum(sizes)
        sides = (variable, -variable) if sizes[0] <= sizes[1] else (-variable, variable)
        for literal in sides:
            if gate := self._gate(literal):
                return gate
        for literal in sides:
            if self._side_condition(literal):
                return _Definition(literal, occurrences[literal], set())
        return None

    def _gate(self, output: int) -> _Definition | None:
        """Find `output ∨ ¬a ∨ ¬b ∨ …` with `¬output ∨ a`, `¬output ∨ b`, …, for outer a, b, …"""
        matrix, binaries = self.matrix, {}
        for number in matrix.occurrences[-output]:
            if len(clause := matrix.clauses[number]) == 2:
                binaries.update({-k: number for k in matrix.outer(clause, -output)})
        allowed = {output, *binaries}
        for number in matrix.occurrences[output]:
            if (clause := matrix.clauses[number]) <= allowed:
                return _Definition(output, {number}, {binaries[k] for k in clause - {output}})
        return None

    def _side_condition(self, literal: int) -> bool:
        """Return whether each clause with the literal and an inner variable is blocked on it."""
        matrix, level = self.matrix, self.matrix.level.__getitem__
        clauses, limit = matrix.occurrences[literal], level(literal)
        self.effort -= sum(len(matrix.clauses[n]) for n in clauses)
        inner = {n for n in clauses if max(map(level, matrix.clauses[n])) > limit}
        return blocked_on(self, literal, inner) == inner

    def _resolvents(self, definition: _Definition) -> dict[ClauseSet, tuple[int, int]] | None:
        """Return each resolvent with its parents, or None if they are too many or too long."""
        literal, defining, converse = definition
        clauses, occurrences = self.matrix.clauses, self.matrix.occurrences
        positive, negative = occurrences[literal], occurrences[-literal]
        resolvents: dict[ClauseSet, tuple[int, int]] = {}
        count, pivot = len(positive) + len(negative) + _GROWTH, {literal, -literal}
        room = _WIDTH * count + sum(len(clauses[number]) for number in positive | negative)
        for lefts, rights in (defining, negative - converse), (positive - defining, converse):
            for left in lefts:
                rest = clauses[left] - pivot
                negated = {-k for k in rest}
                self.effort -= len(rest) + len(rights)
                for right in rights:
                    if negated.isdisjoint(other := clauses[right]):
                        resolvent = rest | (other - pivot)
                        resolvents[resolvent] = left, right
                        self.effort -= (width := len(resolvent))
                        room -= width
                        too_long = width > _WIDTH and width > max(len(rest), len(other))
                        if too_long or room < 0 or len(resolvents) > count:
                            return None
        return resolvents
