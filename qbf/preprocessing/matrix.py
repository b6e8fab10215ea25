"""The clauses during preprocessing, and the trace of the steps that made them."""

from collections.abc import Iterable

from qbf.preprocessing.trace import Force, TraceStep
from sat_replay.proof.record import ClauseSet, is_tautology
from sat_replay.trusted.formula import Formula


class Matrix:
    """The present clauses by id, with occurrence lists.

    A clause never changes: a technique derives a new one and removes the old.

    No clause here is a tautology, which would make ∀-reduction unsound.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.universal = formula.universals | {-v for v in formula.universals}
        """The universal literals."""
        self.level = {sign * v: level for v, level in formula.level.items() for sign in (1, -1)}
        """Each literal's block. Within a block the order is free, so "outer" includes "equal"."""
        self.clauses: dict[int, ClauseSet] = {}
        self.occurrences: dict[int, set[int]] = {literal: set() for literal in self.level}
        self.steps: list[TraceStep] = []
        self.added: list[int] = []
        self.removed: list[ClauseSet] = []
        """`added` and `removed` only grow, so that each technique can read what is new to it."""
        self.empty: int | None = None
        """The id of the empty clause, once there is one."""
        self._last = len(formula.clauses)
        for number, clause in enumerate(map(frozenset, formula.clauses), 1):
            if not is_tautology(tuple(clause)):
                self.insert(number, clause)

    def derive(self, step: TraceStep) -> int:
        """Log a step, and return the id of its clause, which does not join the matrix."""
        self.steps.append(step)
        self._last += 1
        return self._last

    def insert(self, number: int, clause: ClauseSet) -> None:
        self.clauses[number] = clause
        self.added.append(number)
        for literal in clause:
            self.occurrences[literal].add(number)
        if not clause:
            self.empty = number

    def remove(self, number: int) -> None:
        clause = self.clauses.pop(number)
        self.removed.append(clause)
        for literal in clause:
            self.occurrences[literal].remove(number)

    def replace(self, number: int, step: TraceStep, clause: ClauseSet) -> int:
        """Put the clause that `step` derives in the place of another, and return its id."""
        self.remove(number)
        self.insert(new := self.derive(step), clause)
        return new

    def remove_all(self, literal: int) -> None:
        for number in list(self.occurrences[literal]):
            self.remove(number)

    def force(self, literal: int, guard: Iterable[int] = ()) -> None:
        """Log that a model is to make `literal` true wherever all of `guard` is false."""
        self.steps.append(Force(literal, tuple(guard)))

    def define(self, literal: int, guards: Iterable[Iterable[int]]) -> None:
        """Log that a model is to make `literal` true just where one of the guards is all false."""
        for guard in guards:
            self.force(literal, guard)
        self.force(-literal)  # repairs are made from last to first

    def outer(self, clause: ClauseSet, literal: int) -> list[int]:
        """Return the other literals of the clause that a function for `literal` may read."""
        level, limit = self.level, self.level[literal]
        return [other for other in clause if level[other] <= limit and other != literal]

    def over_variables_of(self, numbers: Iterable[int]) -> list[int]:
        """Return the clauses that have no variable besides those of the given clauses."""
        literals = set().union(*(self.clauses.get(number, ()) for number in numbers))
        literals |= {-literal for literal in literals}
        return [number for number, clause in self.clauses.items() if clause <= literals]

    def merge_blocks(self) -> bool:
        """Join blocks that only unused variables separate. Return whether there were any."""
        merged, level, previous = False, -1, 0
        levels = {}
        for v in self.formula.level:
            if self.occurrences[v] or self.occurrences[-v]:
                if not previous or (v in self.universal) != (previous in self.universal):
                    level += 1
                else:
                    merged |= self.level[v] != self.level[previous]
                levels[v] = levels[-v] = level
                previous = v
        self.level.update(levels)
        return merged
