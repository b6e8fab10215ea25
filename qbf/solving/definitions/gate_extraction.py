"""Gate extraction: find the existentials whose value the clauses fix, as in Tseitin's encoding.

AND gates are found by their pattern. Any other is an unsatisfiable core of a variable's clauses, as
in Biere, Järvisalo and Kiesl, "Preprocessing in SAT Solving" (Handbook of Satisfiability, 2021).
"""

import heapq
from collections import defaultdict

from pysat.solvers import Minisat22

from qbf.solving.definitions.clauses import by_literal
from sat_replay.proof.record import ClauseSet
from sat_replay.trusted.formula import Formula

_MOST_CLAUSES = 600  # in a definition that takes a SAT call to recognise
_MOST_CONFLICTS = 300  # in that call


class GateExtraction:
    """Finds `definitions` from the inputs up: clauses over settled variables force a new one."""

    def __init__(self, formula: Formula, clauses: list[ClauseSet]) -> None:
        self.definitions: dict[int, list[ClauseSet]] = {}
        self.explained: set[ClauseSet] = set()
        """The clauses that hold by the definitions."""
        self._occurrences = by_literal(clauses)
        self._unsettled = {clause: len(clause) for clause in clauses}
        self._settled: set[int] = set()
        self._ready: defaultdict[int, list[ClauseSet]] = defaultdict(list)
        self._queue: list[int] = []
        self._waiting: set[int] = set()
        for block in formula.blocks:
            if block.universal:
                for variable in block.variables:
                    self._settle(variable)
            else:
                self._search(sorted(block.variables))

    def _search(self, block: list[int]) -> None:
        """Settle each variable of an existential block, as a gate or else as an input."""
        candidates = {v for v in block if _gate(v, self._clauses_of(v))}
        for variable in block:
            if variable not in candidates:
                self._settle(variable)
        self._waiting = candidates.copy()
        self._queue = sorted(candidates)
        tried: dict[int, int] = {}
        for stuck in sorted(candidates):
            while self._queue:
                variable = heapq.heappop(self._queue)
                ready = self._ready[variable]
                if variable in self._waiting and len(ready) > tried.get(variable, 1):
                    # A long list is tried again only when it has grown by a share, or is whole.
                    whole = len(self._occurrences[variable]) + len(self._occurrences[-variable])
                    tried[variable] = max(len(ready), min(len(ready) * 17 // 16, whole - 1))
                    self._try(variable, ready)
            if stuck in self._waiting:
                self._try(stuck, self._ready[stuck])
            if stuck in self._waiting:  # no gate was found, so it is an input
                self._settle(stuck)

    def _clauses_of(self, variable: int) -> list[ClauseSet]:
        return self._occurrences[variable] + self._occurrences[-variable]

    def _settle(self, variable: int) -> None:
        """Let definitions read the variable, and queue those for which a clause becomes ready."""
        self._settled.update((variable, -variable))
        self._waiting.discard(variable)
        for clause in self._clauses_of(variable):
            self._unsettled[clause] -= 1
            if self._unsettled[clause] == 1:
                (last,) = map(abs, clause - self._settled)
                self._ready[last].append(clause)
                if last in self._waiting:
                    heapq.heappush(self._queue, last)

    def _try(self, variable: int, ready: list[ClauseSet]) -> None:
        """Define and settle the variable, if some of the `ready` clauses force it."""
        if not (gate := _gate(variable, ready)):
            return
        sides = {a: [clause for clause in gate if -a in clause] for a in (variable, -variable)}
        literal = min(sides, key=lambda a: (max(map(len, sides[a]), default=0), -len(sides[a])))
        body = self.definitions[literal] = [clause - {-literal} for clause in sides[literal]]
        self.explained.update(sides[literal])
        for clause in sides[-literal]:
            opposite = {-a for a in clause}
            if not any(map(opposite.isdisjoint, body)):
                self.explained.add(clause)
        self._settle(variable)


def _gate(variable: int, clauses: list[ClauseSet]) -> list[ClauseSet]:
    """Return some of the clauses that together always force the variable, or else none."""
    return _and_gate(variable, clauses) or _any_gate(variable, clauses)


def _and_gate(variable: int, clauses: list[ClauseSet]) -> list[ClauseSet]:
    """Return clauses that make the variable or its negation a conjunction, or else none."""
    binary = [clause for clause in clauses if len(clause) == 2]
    best: list[ClauseSet] = []
    for output in variable, -variable:
        allowed = {-a for clause in binary if -output in clause for a in clause}
        for clause in filter(allowed.issuperset, clauses):
            if len(clause) > max(1, len(best)) and output in clause:
                best = [clause, *(frozenset((-output, -a)) for a in clause if a != output)]
    return best


def _any_gate(variable: int, clauses: list[ClauseSet]) -> list[ClauseSet]:
    """Return clauses that are unsatisfiable without the variable, and so force it, or none."""
    if len(clauses) > _MOST_CLAUSES:
        return []
    own = {variable, -variable}
    while True:  # a clause with a pure literal is in no minimal unsatisfiable set
        present = frozenset().union(*clauses)
        pure = {a for a in present if -a not in present}
        if not pure:
            break
        clauses = list(filter(pure.isdisjoint, clauses))
    if sum(0.5 ** (len(clause) - 1) for clause in clauses) < 1:
        return []  # too few to rule out every assignment
    numbers = {a: n for n, a in enumerate((a for a in present if a > 0), len(clauses) + 1)}
    numbers |= {-a: -n for a, n in numbers.items()}
    with Minisat22() as solver:
        for selector, clause in enumerate(clauses, 1):
            solver.add_clause([-selector, *(numbers[a] for a in clause - own)])
        solver.conf_budget(_MOST_CONFLICTS)
        if solver.solve_limited(list(range(1, len(clauses) + 1))) is not False:
            return []
        return [clauses[selector - 1] for selector in solver.get_core()]
