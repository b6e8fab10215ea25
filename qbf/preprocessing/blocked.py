"""Blocked clause elimination."""

from collections.abc import Iterator

from qbf.preprocessing.matrix import Matrix
from qbf.preprocessing.technique import Queue, Technique


class BlockedClauses(Technique):
    """A clause goes if all its resolvents on some existential are tautologies by outer literals.

    A model is repaired by making that literal true where those outer literals are all false: the
    clauses with its negation are true there without it.
    """

    def run(self) -> Iterator[int]:
        matrix, occurrences = self.matrix, self.matrix.occurrences
        queue = Queue(lambda literal: len(occurrences[-literal]))
        self._refill(queue)
        while queue and self.working():
            literal = queue.pop()
            blocked, cost = blocked_on(matrix, literal, occurrences[literal])
            self.effort -= cost
            for number in blocked:
                outer = matrix.outer(matrix.clauses[number], literal)
                clashing = (
                    k for k in outer if not occurrences[-k].isdisjoint(occurrences[-literal])
                )
                matrix.force(literal, clashing)
                matrix.remove(number)
            if blocked:
                yield len(blocked)
                self._refill(queue)

    def _refill(self, queue: Queue) -> None:
        matrix = self.matrix
        literals = {-literal for literal in set().union(*self.removed())}
        literals.update(*map(matrix.clauses.__getitem__, self.added()))
        queue.update(filter(matrix.occurrences.__getitem__, literals - matrix.universal))


def blocked_on(matrix: Matrix, literal: int, candidates: set[int]) -> tuple[set[int], int]:
    """Those of the clauses that are blocked on `literal`, and the effort that it took to tell."""
    occurrences, blocked, cost = matrix.occurrences, set(candidates), 1 + len(candidates) // 8
    for number in occurrences[-literal]:
        if not blocked:
            break
        partner, resolvable = matrix.clauses[number], blocked
        cost += len(partner)
        for other in matrix.outer(partner, -literal):
            cost += len(resolvable) // 8
            resolvable = resolvable - occurrences[-other]
        blocked = blocked - resolvable
    return blocked, cost
