"""Blocked clause elimination."""

from collections.abc import Iterator

from qbf.preprocessing.technique import Queue, Technique


class BlockedClauses(Technique):
    """Removes a clause whose resolvents on some existential all clash on an outer literal.

    A model is repaired by making that existential literal true where those outer literals are all
    false: the clauses with its negation are true there without it.
    """

    def run(self) -> Iterator[int]:
        matrix, occurrences = self.matrix, self.matrix.occurrences
        queue = Queue(lambda literal: len(occurrences[-literal]))
        self._refill(queue)
        while queue and self.may_continue():
            literal = queue.pop()
            blocked = blocked_on(self, literal, occurrences[literal])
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
        """Queue the existential literals on which a clause may have become blocked."""
        matrix = self.matrix
        literals = {-literal for literal in set().union(*self.removed())}
        literals.update(*map(matrix.clauses.__getitem__, self.added()))
        queue.update(filter(matrix.occurrences.__getitem__, literals - matrix.universal))


def blocked_on(technique: Technique, literal: int, candidates: set[int]) -> set[int]:
    """Return the candidates that are blocked on `literal`, or none if the technique must stop."""
    matrix, occurrences = technique.matrix, technique.matrix.occurrences
    blocked = set(candidates)
    technique.effort -= 1 + len(blocked) // 8
    for number in occurrences[-literal]:
        if not (blocked and technique.may_continue()):
            return set()
        outer, resolvable = matrix.outer(matrix.clauses[number], -literal), blocked
        technique.effort -= len(matrix.clauses[number])
        for other in outer:
            technique.effort -= len(resolvable) // 8
            resolvable = resolvable - occurrences[-other]
        blocked = blocked - resolvable
    return blocked
