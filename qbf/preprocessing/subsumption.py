"""Subsumption and self-subsumption. Each new clause is tried against those that it could shrink."""

from abc import abstractmethod
from collections.abc import Iterator

from qbf.preprocessing.technique import Technique
from qbf.preprocessing.trace import Literals, Resolve


class _Backward(Technique):
    def run(self) -> Iterator[int]:
        clauses = self.matrix.clauses
        for number in self.added():
            if not self.working():
                return
            if number in clauses and (count := self.use(number, clauses[number])):
                yield count

    @abstractmethod
    def use(self, number: int, clause: Literals) -> int:
        """Simplify other clauses with this one, and say how many."""


class Subsumption(_Backward):
    """A clause that contains another is removed."""

    def use(self, number: int, clause: Literals) -> int:
        rarest, *others = sorted(map(self.matrix.occurrences.__getitem__, clause), key=len)
        self.effort -= len(clause) + len(rarest) // 8
        subsumed = rarest.intersection(*others)
        subsumed.remove(number)
        for other in subsumed:
            self.matrix.remove(other)
        return len(subsumed)


class SelfSubsumption(_Backward):
    """With `C ∨ l` at hand, `C ∨ D ∨ ¬l` becomes their resolvent `C ∨ D`. `l` may be universal."""

    def use(self, number: int, clause: Literals) -> int:
        matrix, count = self.matrix, 0
        for other in self._candidates(clause):
            target = matrix.clauses[other]
            if len(target) >= len(clause):
                self.effort -= len(clause)
                missing = clause - target
                if len(missing) == 1 and (pivot := -min(missing)) in target:
                    self.effort -= len(target)
                    matrix.replace(other, Resolve((other, number)), target - {pivot})
                    count += 1
        return count

    def _candidates(self, clause: Literals) -> set[int]:
        """Clauses with the two rarest variables of this one, at most one of them negated."""
        occurrences = self.matrix.occurrences
        if len(clause) == 1:
            return occurrences[-min(clause)].copy()
        (size, a), (_, b), *rest = sorted(
            [(len(occurrences[k]) + len(occurrences[-k]), k) for k in clause]
        )
        found = (occurrences[-a] & occurrences[b]) | (occurrences[a] & occurrences[-b])
        if rest:
            found |= occurrences[a] & occurrences[b]
            c = rest[0][1]
            found = (found & occurrences[c]) | (found & occurrences[-c])
        self.effort -= len(clause) + size // 8 + len(found)
        return found
