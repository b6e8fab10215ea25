"""Unit propagation with two watched literals, outside the kernel."""

from collections import defaultdict
from collections.abc import Iterable

NO_REASON = 0


class Propagator:
    """A changing set of clauses, and the literals that they make false.

    Clauses have positive ids. Those in `core` are known to be needed, and are tried first, so that
    few others come to be needed (Heule, Hunt and Wetzler's core-first propagation).
    """

    def __init__(self) -> None:
        self.clauses: dict[int, list[int]] = {}
        """The first two literals of a clause are watched. A reason's true literal is its first."""
        self.core: set[int] = set()
        self.false: dict[int, int] = {}
        """For each false literal, the id of the clause that made it so."""
        self.trail: list[int] = []
        """The false literals, in order."""
        self._watchers: tuple[dict[int, list[int]], ...] = defaultdict(list), defaultdict(list)

    def add(self, id: int, literals: Iterable[int]) -> int | None:
        """Add a clause and propagate. The result is the id of a false clause, if there is one."""
        false = self.false
        clause = self.clauses[id] = sorted(dict.fromkeys(literals), key=false.__contains__)
        self.watch(id)
        if not clause or clause[0] in false:
            return id
        if (len(clause) == 1 or clause[1] in false) and -clause[0] not in false:
            return self.assume([-clause[0]], id)
        return None

    def watch(self, id: int) -> None:
        if len(clause := self.clauses[id]) > 1:
            watchers = self._watchers[id in self.core]
            watchers[clause[0]].append(id)
            watchers[clause[1]].append(id)

    def unwatch(self, id: int) -> None:
        if len(clause := self.clauses[id]) > 1:
            watchers = self._watchers[id in self.core]
            watchers[clause[0]].remove(id)
            watchers[clause[1]].remove(id)

    def promote(self, id: int) -> None:
        """Move a watched clause into the core."""
        self.unwatch(id)
        self.core.add(id)
        self.watch(id)

    def is_reason(self, id: int) -> bool:
        clause = self.clauses[id]
        return bool(clause) and self.false.get(-clause[0]) == id

    def backtrack(self, length: int) -> None:
        """Keep only so many literals of the trail."""
        for literal in self.trail[length:]:
            del self.false[literal]
        del self.trail[length:]

    def assume(self, literals: Iterable[int], reason: int = NO_REASON) -> int | None:
        """Make literals false, none of which is true, and propagate up to a conflict."""
        trail, (others, core) = self.trail, self._watchers
        next_for_core = next_for_others = len(trail)
        for literal in literals:
            if literal not in self.false:
                self.false[literal] = reason
                trail.append(literal)
        while next_for_others < len(trail):
            if next_for_core < len(trail):
                watchers, literal = core, trail[next_for_core]
                next_for_core += 1
            else:
                watchers, literal = others, trail[next_for_others]
                next_for_others += 1
            if watchers[literal] and (conflict := self._visit(literal, watchers)):
                return conflict
        return None

    def _visit(self, literal: int, watchers: dict[int, list[int]]) -> int | None:
        """Give each clause that watches this false literal another, or else act on the clause."""
        clauses, false = self.clauses, self.false
        waiting = iter(watchers[literal])
        staying = watchers[literal] = []
        for id in waiting:
            clause = clauses[id]
            other = clause[0]
            if other == literal:
                other = clause[0] = clause[1]
                clause[1] = literal
            if -other not in false:
                for candidate in clause:
                    if candidate not in false and candidate != other:
                        clause.remove(candidate)
                        clause.append(literal)  # last, so that a long clause is not scanned in vain
                        clause[1] = candidate
                        watchers[candidate].append(id)
                        break
                else:
                    staying.append(id)
                    if other in false:
                        staying += waiting
                        return id
                    false[-other] = id
                    self.trail.append(-other)
            else:
                staying.append(id)
        return None
