"""Subsumption and self-subsumption. Each new clause is tried against those that it could shrink."""

from abc import abstractmethod
from collections.abc import Iterator

from qbf.preprocessing.technique import Technique
from qbf.preprocessing.trace import Resolve
from sat_replay.proof.record import ClauseSet


class _Backward(Technique):
    """A technique that uses each new clause to simplify the others."""

    def run(self) -> Iterator[int]:
        clauses = self.matrix.clauses
        for number in self.added():
            if not self.may_continue():
                return
            if number in clauses and (count := self.use(number, clauses[number])):
                yield count

    @abstractmethod
    def use(self, number: int, clause: ClauseSet) -> int:
        """Simplify other clauses with this one, and return how many."""


class Subsumption(_Backward):
    """Removes a clause that contains another."""

    def use(self, number: int, clause: ClauseSet) -> int:
        rarest, *others = sorted(map(self.matrix.occurrences.__getitem__, clause), key=len)
        self.effort -= len(clause) + len(rarest) // 8
        subsumed = rarest.intersection(*others)
        subsumed.remove(number)
        for other in subsumed:
            self.matrix.remove(other)
        return len(subsumed)


class SelfSubsumption(_Backward):
    """Shortens `C ∨ D ∨ ¬l` to `C ∨ D` if there is a clause `C ∨ l`. `l` may be universal."""

    def use(self, number: int, clause: ClauseSet) -> int:
        matrix, targets = self.matrix, self._targets(clause)
        for other in targets:
            target = matrix.clauses[other]
            self.effort -= len(target)
            (pivot,) = (-literal for literal in clause - target)
            matrix.replace(other, Resolve((other, number)), target - {pivot})
        return len(targets)

    def _targets(self, clause: ClauseSet) -> list[int]:
        """Return the clauses that contain this one, but with exactly one literal negated."""
        occurrences = self.matrix.occurrences
        rarest, *others = sorted(clause, key=lambda k: len(occurrences[k]) + len(occurrences[-k]))
        same, flipped = occurrences[rarest], occurrences[-rarest]  # in the literals so far
        self.effort -= len(clause) + (len(same) + len(flipped)) // 8
        for literal in others:
            flipped = (flipped & occurrences[literal]) | (same & occurrences[-literal])
            same = same & occurrences[literal]
            if not flipped and len(same) == 1:
                break
            self.effort -= (len(same) + len(flipped)) // 8
        return list(flipped)
