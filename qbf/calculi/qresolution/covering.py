"""Find, for each clause, a literal of a cube that satisfies it. This module is also compiled.

A solver's initial cubes differ from each other in few literals. So each clause watches one true
literal, and is looked at again only when the next cube lacks that literal.
"""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

from qbf.calculi.qresolution.tables import Tables

END = 0  # of a list of watching clauses, whose positions count from 1 there


class Coverer:
    """Covers the same clauses by one cube after another. A clause prefers its earlier literals."""

    def __init__(self, clauses: Sequence[Sequence[int]], tables: Tables) -> None:
        self._offset = tables.offset
        self._literals = tables.numbers(chain.from_iterable(clauses))
        self._starts = tables.numbers(accumulate(map(len, clauses), initial=0))
        self._cover = self.cover = tables.numbers([0]) * len(clauses)
        """The literal that each clause watches."""
        self.unsatisfied = list(range(len(clauses)))
        """The positions of the clauses that the last cube left unsatisfied."""
        self._first = tables.by_literal()  # the first clause that watches a literal
        self._next = tables.numbers([END]) * len(clauses)  # the next one with the same literal
        self._last_in = tables.by_literal()  # the number of the last cube that had a literal
        self._number = 0
        self._cube = tables.numbers([])

    def advance(self, cube: Any) -> list[int]:
        """Cover the clauses by the next cube. Return the positions of those that had to change."""
        self._number += 1
        for k in range(len(cube)):
            self._last_in[self._offset + cube[k]] = self._number
        lost = self.unsatisfied
        for k in range(len(self._cube)):
            entry = self._offset + self._cube[k]
            if self._last_in[entry] != self._number:
                watcher, self._first[entry] = self._first[entry], END
                while watcher != END:
                    lost.append(watcher - 1)
                    watcher = self._next[watcher - 1]
        self._cube = cube
        self.unsatisfied = [position for position in lost if not self._watch(position)]
        return lost

    def _watch(self, position: int) -> bool:
        """Let a clause watch its first true literal. Return whether it has one."""
        for k in range(self._starts[position], self._starts[position + 1]):
            entry = self._offset + self._literals[k]
            if self._last_in[entry] == self._number:
                self._cover[position] = self._literals[k]
                self._next[position], self._first[entry] = self._first[entry], position + 1
                return True
        return False

    def watched(self, literals: Any) -> list[int]:
        """Return those of the literals that some clause watches."""
        return [
            literals[k] for k in range(len(literals)) if self._first[self._offset + literals[k]]
        ]


def segments_of(positions: list[int], length: int) -> set[int]:
    """Return the numbers of the segments that hold these positions, if each has this length."""
    return {position // length for position in positions}


def occurrences(cubes: Sequence[Any], tables: Tables) -> dict[int, int]:
    """Return for each literal that occurs the cubes that hold it, as the bits of a number."""
    literals, rows = [], []
    row_of, offset = tables.by_literal(), tables.offset  # from 1, or 0 for a literal not yet met
    for number in range(len(cubes)):
        cube = tables.numbers(cubes[number])
        for k in range(len(cube)):
            entry = offset + cube[k]
            if not row_of[entry]:
                literals.append(cube[k])
                rows.append(bytearray(len(cubes) // 8 + 1))
                row_of[entry] = len(rows)
            row = rows[row_of[entry] - 1]
            row[number // 8] |= 1 << number % 8
    return {literals[k]: int.from_bytes(rows[k], "little") for k in range(len(rows))}
