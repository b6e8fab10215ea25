"""The techniques that need no search: ∀-reduction, unit propagation and pure literals."""

from collections import defaultdict
from collections.abc import Iterator

from qbf.preprocessing.technique import Technique
from qbf.preprocessing.trace import Drop, Reduce, Resolve, reduced


class UniversalReduction(Technique):
    """Removes a universal literal if no existential of its clause is quantified after it."""

    def run(self) -> Iterator[int]:
        matrix, count = self.matrix, 0
        for number in self.added():
            clause = matrix.clauses[number]
            if not matrix.universal.isdisjoint(clause) and self.may_continue():
                shorter = reduced(matrix.formula, clause)
                if len(shorter) < len(clause):
                    matrix.replace(number, Reduce(number), shorter)
                    count += len(clause) - len(shorter)
        if count:
            yield count


class Units(Technique):
    """Makes an existential literal true if it is a clause by itself."""

    def run(self) -> Iterator[int]:
        matrix, count = self.matrix, 0
        units = [number for number in self.added() if len(matrix.clauses[number]) == 1]
        # A clause is shortened once for all its false literals, or a long one would cost n².
        falsified: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for unit in units:  # the list grows
            if unit not in matrix.clauses or not self.may_continue():
                continue
            (literal,) = matrix.clauses[unit]
            if literal in matrix.universal:
                continue
            count += 1
            matrix.force(literal)
            matrix.remove_all(literal)
            for number in list(matrix.occurrences[-literal]):
                falsified[number][-literal] = unit
                if len(matrix.clauses[number]) - len(falsified[number]) <= 1:
                    units.append(self._shorten(number, falsified.pop(number)))
        for number, reasons in falsified.items():
            if number in matrix.clauses:
                self._shorten(number, reasons)
        if count:
            yield count

    def _shorten(self, number: int, reasons: dict[int, int]) -> int:
        """Resolve a clause with the unit clause of each of its false literals.

        Return the new id.
        """
        clause = self.matrix.clauses[number]
        self.effort -= len(clause)
        step = Resolve((number, *reasons.values()))
        return self.matrix.replace(number, step, clause.difference(reasons))


class PureLiterals(Technique):
    """Makes a literal whose negation does not occur true if existential, and false if universal."""

    _started = False

    def run(self) -> Iterator[int]:
        matrix, occurrences = self.matrix, self.matrix.occurrences
        gone = set().union(*self.removed()) if self._started else occurrences.keys()
        self._started = True
        pure = [-other for other in gone if not occurrences[other] and occurrences[-other]]
        if not pure or not self.may_continue():
            return
        dropped: defaultdict[int, list[int]] = defaultdict(list)
        for literal in pure:
            if literal not in matrix.universal:
                matrix.force(literal)
                matrix.remove_all(literal)
        for literal in matrix.universal.intersection(pure):
            for number in occurrences[literal]:
                dropped[number].append(literal)
        for number, literals in dropped.items():
            clause = matrix.clauses[number]
            self.effort -= len(clause)
            matrix.replace(number, Drop(number, tuple(literals)), clause.difference(literals))
        yield len(pure)
