"""Find Plaisted–Greenbaum gates: literals that can be made true whenever their clauses allow.

An encoder in the style of Plaisted and Greenbaum, "A Structure-Preserving Clause Form Translation"
(1986), writes only the half of a definition that the formula needs. The other half can be added.
"""

from collections import deque
from collections.abc import Collection, Iterable

from qbf.solving.definitions.clauses import by_literal, distinct
from sat_replay.proof.record import ClauseSet
from sat_replay.trusted.formula import Formula


def without_guards(clauses: list[ClauseSet], innermost: Iterable[int]) -> list[ClauseSet]:
    """Remove a subformula's context from its defining clauses, where an encoder has repeated it.

    If `g ∨ l` is the only clause with `l`, then `l` may as well be false where `g` holds. So the
    clauses with `¬l` do not need the literals of `g`.
    """
    occurrences = by_literal(clauses)
    uses = {a: occurrences[a][0] for v in innermost for a in (v, -v) if len(occurrences[a]) == 1}
    shorter = {clause: clause for clause in clauses}
    for literal in sorted(uses, key=lambda a: -len(uses[a])):  # the most deeply nested first
        if literal in (guard := shorter[uses[literal]]):
            for clause in occurrences[-literal]:
                if -literal in shorter[clause] and not guard.isdisjoint(clause):
                    shorter[clause] -= guard
    return distinct(shorter.values())


class PlaistedGreenbaumSearch:
    """Finds definitions from the output down: each literal's after those of all that read it.

    A clause is closed when it has become a constraint or part of a definition. A literal can be
    defined if its negation is in no closed clause, and that closes all the clauses of its variable.
    So no definition reads an earlier one, and there is no cycle.
    """

    def __init__(self, formula: Formula, clauses: list[ClauseSet], fixed: Collection[int]) -> None:
        self._level = formula.level
        self._clauses = clauses
        self._occurrences = by_literal(clauses)
        self._open = {literal: len(found) for literal, found in self._occurrences.items()}
        self._closed: set[ClauseSet] = set()
        self._free = {abs(a) for a in self._occurrences}.difference(fixed)
        self._queue = deque(-a for a in self._occurrences if -a not in self._occurrences)
        self._bodies: dict[int, list[ClauseSet]] = {}

    def run(self) -> tuple[dict[int, list[ClauseSet]], list[ClauseSet]]:
        """Return the definitions, each after those that it reads, and the remaining clauses."""
        occurrences = self._occurrences
        for variable in sorted(self._free, key=lambda v: (self._level[v], v), reverse=True):
            while self._queue:
                self._try(self._queue.popleft())
            for literal in sorted((variable, -variable), key=lambda a: len(occurrences[a])):
                self._try(literal)
        used = {clause for body in self._bodies.values() for clause in body}
        definitions = {
            literal: [clause - {-literal} for clause in body]
            for literal, body in reversed(self._bodies.items())
        }
        return definitions, [clause for clause in self._clauses if clause not in used]

    def _try(self, literal: int) -> None:
        """Define the literal, if the clauses with its negation are open and read nothing inner."""
        body, level = self._occurrences[-literal], self._level
        if abs(literal) not in self._free or self._open.get(-literal, 0) < len(body):
            return
        if any(level[abs(a)] > level[abs(literal)] for clause in body for a in clause):
            return
        self._free.remove(abs(literal))
        self._bodies[literal] = body
        for clause in body + self._occurrences[literal]:
            if clause not in self._closed:
                self._closed.add(clause)
                for a in clause:
                    self._open[a] -= 1
                    if not self._open[a]:
                        self._queue.append(a)
