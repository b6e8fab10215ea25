"""Work out where the new variables of a QRAT proof are quantified, which the file does not say."""

from collections.abc import Iterable, Sequence
from itertools import chain, groupby

from qbf.certificates.qrat import Qrat, QratStep
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula


class Levels(dict[int, int]):
    """The level of each variable: even for an existential, and odd for a universal.

    A new variable is existential. Bloqqer makes them by splitting a clause and by expanding a
    universal, and treats them as innermost. But when the proof is read `backwards`, each original
    of an expansion is defined from its copy. The copies then belong in the outermost block of the
    originals. Any other new variable is, as in qrat-trim, as deep as the deepest of its clauses up
    to the first that has it in the other sign.
    """

    def __init__(self, formula: Formula, proof: Qrat, backwards: bool) -> None:
        shift = 1 if formula.blocks and formula.blocks[0].universal else 0
        super().__init__({v: level + shift for v, level in formula.level.items()})
        self.last = len(formula.blocks) + shift
        """The level after the formula's innermost block."""
        self._place_new_variables(proof.steps, backwards)
        self.blocks: dict[int, list[int]] = {}
        """The variables at each level, with the new ones."""
        for variable, level in self.items():
            self.blocks.setdefault(level, []).append(variable)

    def is_universal(self, literal: int) -> bool:
        return bool(self[abs(literal)] % 2)

    def is_inner(self, literal: int, universal: int) -> bool:
        """Return whether the literal is existential, and is quantified after the universal."""
        return self[abs(literal)] > self[abs(universal)] and not self.is_universal(literal)

    def formula(self, clauses: Sequence[Clause]) -> Formula:
        """Return the clauses with their variables quantified at these levels."""
        variables = sorted(sorted(variables_of(clauses)), key=self.__getitem__)
        blocks = groupby(variables, self.is_universal)
        return Formula([Block(universal, [*run]) for universal, run in blocks], clauses)

    def _place_new_variables(self, steps: Sequence[QratStep], backwards: bool) -> None:
        innermost = self.last - self.last % 2
        bloqqers: set[int] = set()  # the variables from splitting and from expansion
        seen: dict[int, int] = {}  # the level so far for each literal of another new variable
        for k, step in enumerate(steps):
            if all(map(self.__contains__, map(abs, step.literals))):
                continue
            if originals := self._expansion(steps, k):
                level = min(self[x] for x in originals.values()) if backwards else innermost
                self.update(dict.fromkeys(originals, level))
                bloqqers.update(originals)
            elif self._is_split(steps[k : k + 3]):  # it stays with any copies in its clause
                beside = bloqqers.intersection(map(abs, steps[k + 2].literals))
                self[-step.literals[0]] = max((self[v] for v in beside), default=innermost)
                bloqqers.add(-step.literals[0])
            else:
                self._place_by_clause(step.literals, seen)
        for literal in seen:
            self.setdefault(abs(literal), self.last + self.last % 2)

    def _place_by_clause(self, clause: Clause, seen: dict[int, int]) -> None:
        deepest = max((self.get(abs(a), 0) for a in clause), default=0)
        for literal in clause:
            if abs(literal) not in self:
                if -literal in seen:
                    self[abs(literal)] = seen[-literal]
                else:
                    seen[literal] = max(seen.get(literal, 0), deepest + deepest % 2)

    def _expansion(self, steps: Sequence[QratStep], start: int) -> dict[int, int]:
        """Return the original x of each copy x′ that steps `¬x′ u x` and `x′ u ¬x` define here."""
        originals = {}
        for k in range(start, len(steps) - 1, 2):
            first, second = steps[k], steps[k + 1]
            if first.kind != "a" or second.kind != "a" or len(first.literals) != 3:
                break
            denied, u, x = first.literals
            is_new = denied < 0 and -denied not in self
            is_known = u in self and x in self and self.is_universal(u) and self.is_inner(x, u)
            if not (is_new and is_known and second.literals == (-denied, u, -x)):
                break
            originals[-denied] = x
        return originals

    def _is_split(self, steps: Sequence[QratStep]) -> bool:
        """Return whether the steps replace a clause C ∨ D by ¬s ∨ C and s ∨ D, for a new s."""
        if [step.kind for step in steps] != ["a", "a", "d"]:
            return False
        (denied, *head), tail, whole = (step.literals for step in steps)
        return (
            denied < 0
            and -denied not in self
            and tail[:1] == (-denied,)
            and {*head, *tail[1:]} == set(whole)
            and all(abs(a) in self for a in whole)
        )


def variables_of(clauses: Iterable[Iterable[int]]) -> set[int]:
    return set(map(abs, chain.from_iterable(clauses)))
