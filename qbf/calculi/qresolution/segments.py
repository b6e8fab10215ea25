"""Prove the same clauses from one cube after another, with work only where the cubes differ.

The clauses are cut into *segments*, each of which is proved as one conjunction. A segment is proved
again only when a cube lacks one of the literals by which the cube before it satisfied the segment.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from operator import getitem

from derived.rules.conjunctions import FROM_CONJUNCTS
from kernel import CUT, Theorem
from qbf.calculi.qresolution.clause_lemmas import ClauseLemmas
from qbf.calculi.qresolution.covering import Coverer, segments_of
from qbf.calculi.qresolution.tables import Tables

REMEMBERED = 20_000  # theorems of segments


class Segments:
    """Clauses in segments of `length`. `frequency` says how many of the cubes have a literal."""

    def __init__(
        self,
        clauses: list[ClauseLemmas],
        length: int,
        frequency: Callable[[int], int],
        tables: Tables,
    ) -> None:
        self._length = length
        self._tables = tables
        self._segments_of = tables.version(segments_of)
        # A clause prefers the literals that are true most often. Clauses that prefer the same ones
        # change at the same cubes, so they go together.
        frequency = cache(frequency)
        preferences = [
            sorted(filter(frequency, c.clause), key=frequency, reverse=True) for c in clauses
        ]
        order = sorted(range(len(clauses)), key=preferences.__getitem__)
        self.coverer = tables.version(Coverer)([preferences[k] for k in order], tables)
        starts = range(0, len(order), length)
        segments = self.clauses = [[clauses[k] for k in order[s : s + length]] for s in starts]
        """The clauses of each segment."""
        joined = [FROM_CONJUNCTS([clause.term for clause in segment]) for segment in segments]
        self.terms = [theorem.conclusion for theorem in joined]
        """The conjunction of each segment."""
        self._theorems = joined.copy()

        @lru_cache(maxsize=REMEMBERED)
        def SEGMENT(number: int, *literals: int) -> Theorem:
            """Prove a segment from one literal of each of its clauses."""
            return CUT(map(getitem, segments[number], literals), joined[number])

        self._SEGMENT = SEGMENT

    def theorems(self, cube: Sequence[int]) -> list[Theorem]:
        """Return `l1, …, lk ⊢ segment` for each segment, where the li are in the next cube."""
        changed, length = self.coverer.advance(self._tables.numbers(cube)), self._length
        for number in self._segments_of(changed, length):
            literals = self.coverer.cover[number * length : (number + 1) * length]
            self._theorems[number] = self._SEGMENT(number, *literals)
        return self._theorems
