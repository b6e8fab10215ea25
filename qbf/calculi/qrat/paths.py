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
        reached: set[int] = set()
        pending = [(0, clause) for clause in starts]
        while pending:
            entry, clause = pending.pop()
            for a in clause:
                if a != entry and a not in reached and self._levels.is_inner(a, self._universal):
                    reached.add(a)
                    pending += [(-a, other) for other in self._clauses_with(-a)]
        return reached

    def leading_to(self, literal: int) -> set[int]:
        """Return the literals by which a path can set out, and reach a clause with `literal`."""
        return {-a for a in self.reached(self._clauses_with(literal))}  # paths can be reversed


def illegal_reduction(proof: Qrat, step: QratStep, leading: Set[int]) -> CertificateError:
    """Return the error for a `u` step whose clause has a literal `leading` to the complement."""
    pivot, start = step.literals[0], next(a for a in step.literals if a in leading)
    path = f"a resolution path leads from it to a clause with {named(-pivot)}"
    cause = f"the existential {named(abs(start))} comes later, and {path}"
    return proof.error(step, f"cannot lose {named(pivot)}: {cause}")
