"""Resolution paths, which decide whether extended universal reduction is legal.

A path leaves a clause by an existential l that is quantified after the universal u, enters a clause
with ¬l, and leaves that by another such literal. A clause may lose u if no path leads from it to a
clause with ¬u.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from typing import Self

from derived.trusted.errors import CertificateError
from qbf.calculi.qrat.levels import Levels
from qbf.certificates.qrat import Qrat, QratStep
from sat_replay.naming import named
from sat_replay.trusted.clauses import Clause


class Paths:
    """The paths for one universal, among the clauses that `clauses_with` finds by a literal."""

    def __init__(
        self, levels: Levels, universal: int, clauses_with: Callable[[int], Iterable[Sequence[int]]]
    ) -> None:
        self._levels = levels
        self._universal = universal
        self._clauses_with = clauses_with

    @classmethod
    def among(cls, levels: Levels, universal: int, clauses: Iterable[Clause]) -> Self:
        occurrences = defaultdict(list)
        for clause in clauses:
            for literal in clause:
                occurrences[literal].append(clause)
        return cls(levels, universal, occurrences.__getitem__)

    def reached(self, starts: Iterable[Sequence[int]]) -> set[int]:
        """Return the literals by which the paths from these clauses leave a clause."""
        entries: set[int] = set()
        self._follow([(0, clause) for clause in starts], entries)
        return {-a for a in entries}

    def leading_to(self, literal: int) -> set[int]:
        """Return the literals by which a path can set out, and reach a clause with `literal`."""
        leading: set[int] = set()
        self.extend(leading, literal, self._clauses_with(literal))
        return leading

    def extend(self, leading: set[int], literal: int, clauses: Iterable[Sequence[int]]) -> None:
        """Add to the result of `leading_to` what these further clauses contribute."""
        # A path can be reversed, so one search from the other end serves all its beginnings.
        starts = [(a, c) for c in clauses for a in c if a == literal or a in leading]
        self._follow(starts, leading)

    def _follow(self, pending: list[tuple[int, Sequence[int]]], entries: set[int]) -> None:
        """Go on from clauses that were entered by a literal, and collect the further entries."""
        while pending:
            entry, clause = pending.pop()
            for a in clause:
                if a != entry and -a not in entries and self._levels.is_inner(a, self._universal):
                    entries.add(-a)
                    pending += [(-a, other) for other in self._clauses_with(-a)]


def illegal_reduction(proof: Qrat, step: QratStep, leading: Set[int]) -> CertificateError:
    """Return the error for a `u` step whose clause has a literal `leading` to the complement."""
    pivot, start = step.literals[0], next(a for a in step.literals if a in leading)
    path = f"a resolution path leads from it to a clause with {named(-pivot)}"
    cause = f"the existential {named(abs(start))} comes later, and {path}"
    return proof.error(step, f"cannot lose {named(pivot)}: {cause}")
