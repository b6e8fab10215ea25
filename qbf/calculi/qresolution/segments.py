"""Prove the same clauses from one cube after another, with work only where the cubes differ.

The clauses are cut into *segments*, each of which is proved as one conjunction. A segment is proved
again only when a cube lacks one of the literals by which the cube before it satisfied the segment.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import getitem
from typing import Any

from derived.rules.conjunctions import FROM_CONJUNCTS
from kernel import CUT, Theorem
from qbf.calculi.qresolution.clause_lemmas import ClauseLemmas
from qbf.calculi.qresolution.covering import Coverer, segments_of
from qbf.calculi.qresolution.tables import Tables

REMEMBERED = 256  # theorems for each segment
SAMPLE = 16  # changes for each clause, on average, by which to sort the clauses


class Segments:
    """Clauses in segments of `length`, to be proved from these cubes in their order.

    `frequency` says how many of the cubes have a literal.
    """

    def __init__(
        self,
        clauses: list[ClauseLemmas],
        length: int,
        cubes: Sequence[Sequence[int]],
        frequency: Callable[[int], int],
        tables: Tables,
    ) -> None:
        self._length = length
        self._tables = tables
        self._segments_of = tables.version(segments_of)
        # A clause prefers the literals that are true most often.
        frequency = cache(frequency)
        preferences = [
            sorted(filter(frequency, c.clause), key=frequency, reverse=True) for c in clauses
        ]
        order = _by_changes(preferences, cubes, tables)
        self.coverer = tables.version(Coverer)([preferences[k] for k in order], tables)
        starts = range(0, len(order), length)
        self.clauses = [[clauses[k] for k in order[start : start + length]] for start in starts]
        """The clauses of each segment."""
        self._joined = [FROM_CONJUNCTS([c.term for c in segment]) for segment in self.clauses]
        self.terms = [theorem.conclusion for theorem in self._joined]
        """The conjunction of each segment."""
        self._theorems = self._joined.copy()
        self._remembered: list[dict[object, Theorem]] = [{} for _ in starts]  # by their literals

    def theorems(self, cube: Sequence[int]) -> list[Theorem]:
        """Return `l1, …, lk ⊢ segment` for each segment, where the li are in the next cube."""
        changed = self.coverer.advance(self._tables.numbers(cube))
        cover, length = self.coverer.cover, self._length
        key_of: Callable[[Any], object] = tuple if isinstance(cover, list) else bytes
        for number in self._segments_of(changed, length):
            literals = cover[number * length : (number + 1) * length]
            key, remembered = key_of(literals), self._remembered[number]
            if (theorem := remembered.get(key)) is None:
                if len(remembered) == REMEMBERED:
                    remembered.clear()
                reasons = map(getitem, self.clauses[number], literals)
                theorem = remembered[key] = CUT(reasons, self._joined[number])
            self._theorems[number] = theorem
        return self._theorems


def _by_changes(
    clauses: list[list[int]], cubes: Sequence[Sequence[int]], tables: Tables
) -> list[int]:
    """Return the clauses' positions, with those together that change literals at the same cubes."""
    coverer = tables.version(Coverer)(clauses, tables)
    changes: list[list[int]] = [[] for _ in clauses]
    budget = SAMPLE * len(clauses)
    for number, cube in enumerate(cubes):
        changed = coverer.advance(tables.numbers(cube))
        for position in changed:
            changes[position].append(number)
        if (budget := budget - len(changed)) < 0:
            break
    return sorted(range(len(clauses)), key=changes.__getitem__)
