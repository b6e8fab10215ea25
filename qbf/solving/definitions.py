"""Recover a circuit from CNF: find the existentials whose value is never really a choice.

Every definition has one shape. If `l` is to be true whenever it may be, it equals the conjunction
of the clauses that contain `¬l`, without `¬l`. That loses nothing in two cases:

- the clauses leave `l` no other value, as in Tseitin's encoding;
- the rest of the formula only gains by `l`, as in Plaisted and Greenbaum's.
"""

import heapq
from collections import defaultdict, deque
from collections.abc import Collection, Iterable

import attrs
from pysat.solvers import Minisat22

from qbf.formula import Formula

Clause = frozenset[int]

_MOST_CLAUSES = 600  # in a definition that takes a SAT call to recognise
_MOST_CONFLICTS = 300  # in that call


@attrs.frozen
class DefinedMatrix:
    """A matrix as definitions and constraints. Each player wins it if they win the formula."""

    definitions: dict[int, list[Clause]]
    """For a literal, the clauses whose conjunction it is. They read only earlier definitions."""
    constraints: list[Clause]


def find_definitions(formula: Formula, *, one_sided: bool = True) -> DefinedMatrix:
    """Split the matrix into definitions of existentials and constraints.

    >>> from qbf.formula import Block
    >>> prefix = [Block(True, [1, 2]), Block(False, [3])]
    >>> found = find_definitions(Formula(prefix, [[-3, 1], [-3, 2], [3, -1, -2], [1, 2, 3]]))
    >>> found.definitions, found.constraints
    ({3: [frozenset({1}), frozenset({2})]}, [frozenset({1, 2, 3})])
    """
    units, clauses = _propagate_units(formula)
    search = _TwoSidedSearch(formula, clauses)
    definitions: dict[int, list[Clause]] = {unit: [] for unit in units}
    definitions |= search.definitions
    constraints = [clause for clause in clauses if clause not in search.explained]
    if one_sided:
        fixed = {abs(a) for gate in definitions.values() for clause in gate for a in clause}
        fixed.update(map(abs, definitions), formula.universals)
        if formula.blocks and not formula.blocks[-1].universal:
            constraints = _without_guards(constraints, set(formula.blocks[-1].variables) - fixed)
        more, constraints = _OneSidedSearch(formula, constraints, fixed).run()
        definitions |= more
    return DefinedMatrix(definitions, constraints)


def _occurrences(clauses: Iterable[Clause]) -> defaultdict[int, list[Clause]]:
    occurrences = defaultdict(list)
    for clause in clauses:
        for literal in clause:
            occurrences[literal].append(clause)
    return occurrences


def _distinct(clauses: Iterable[Iterable[int]]) -> list[Clause]:
    return list(dict.fromkeys(map(frozenset, clauses)))


def _propagate_units(formula: Formula) -> tuple[set[int], list[Clause]]:
    """The existential literals that are forced, and what is left of the clauses under them."""
    clauses = [c for c in _distinct(formula.clauses) if len(set(map(abs, c))) == len(c)]
    occurrences = _occurrences(clauses)
    open_literals = {clause: len(clause) for clause in clauses}
    pending = [clause for clause in clauses if len(clause) == 1]
    true: set[int] = set()
    false: set[int] = set()
    while pending:
        for literal in pending.pop() - false - true:
            if abs(literal) not in formula.universals:
                true.add(literal)
                false.add(-literal)
                for clause in occurrences[-literal]:
                    open_literals[clause] -= 1
                    if open_literals[clause] == 1:
                        pending.append(clause)
    return true, _distinct(clause - false for clause in clauses if true.isdisjoint(clause))


class _TwoSidedSearch:
    """Works from the inputs up: a variable is defined once clauses over settled ones force it."""

    def __init__(self, formula: Formula, clauses: list[Clause]) -> None:
        self.definitions: dict[int, list[Clause]] = {}
        self.explained: set[Clause] = set()
        """The clauses that hold by the definitions."""
        self._occurrences = _occurrences(clauses)
        self._unsettled = {clause: len(clause) for clause in clauses}
        self._settled: set[int] = set()
        self._ready: defaultdict[int, list[Clause]] = defaultdict(list)
        self._queue: list[int] = []
        self._waiting: set[int] = set()
        for block in formula.blocks:
            if block.universal:
                for variable in block.variables:
                    self._settle(variable)
            else:
                self._search(sorted(block.variables))

    def _search(self, block: list[int]) -> None:
        candidates = {v for v in block if self._gate(v, self._clauses_of(v), quick=True)}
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
                self._settle(stuck)

    def _clauses_of(self, variable: int) -> list[Clause]:
        return self._occurrences[variable] + self._occurrences[-variable]

    def _settle(self, variable: int) -> None:
        self._settled.update((variable, -variable))
        self._waiting.discard(variable)
        for clause in self._clauses_of(variable):
            self._unsettled[clause] -= 1
            if self._unsettled[clause] == 1:
                (last,) = map(abs, clause - self._settled)
                self._ready[last].append(clause)
                if last in self._waiting:
                    heapq.heappush(self._queue, last)

    def _try(self, variable: int, ready: list[Clause]) -> None:
        if not (gate := self._gate(variable, ready)):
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

    @staticmethod
    def _gate(variable: int, clauses: list[Clause], quick: bool = False) -> list[Clause]:
        return _and_gate(variable, clauses) or _any_gate(variable, clauses)


def _and_gate(variable: int, clauses: list[Clause]) -> list[Clause]:
    """Those of the clauses that make the variable, or its negation, a conjunction of literals."""
    binary = [clause for clause in clauses if len(clause) == 2]
    best: list[Clause] = []
    for output in variable, -variable:
        allowed = {-a for clause in binary if -output in clause for a in clause}
        for clause in filter(allowed.issuperset, clauses):
            if len(clause) > max(1, len(best)) and output in clause:
                best = [clause, *(frozenset((-output, -a)) for a in clause if a != output)]
    return best


def _any_gate(variable: int, clauses: list[Clause]) -> list[Clause]:
    """Some of the clauses that together always force the variable, if there are such."""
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


def _without_guards(clauses: list[Clause], innermost: Iterable[int]) -> list[Clause]:
    """Some encoders repeat the context in which a subformula is used in each clause that defines it.

    If `g ∨ l` is the only clause with `l`, then `l` may as well be false where `g` holds. So the
    clauses with `¬l` do not need the literals of `g`.
    """
    occurrences = _occurrences(clauses)
    uses = {a: occurrences[a][0] for v in innermost for a in (v, -v) if len(occurrences[a]) == 1}
    shorter = {clause: clause for clause in clauses}
    for literal in sorted(uses, key=lambda a: -len(uses[a])):  # the most deeply nested first
        if literal in (guard := shorter[uses[literal]]):
            for clause in occurrences[-literal]:
                if -literal in shorter[clause] and not guard.isdisjoint(clause):
                    shorter[clause] -= guard
    return _distinct(shorter.values())


class _OneSidedSearch:
    """Works from the output down: a literal is defined once only its negation is still open.

    A clause is closed when it has become a constraint or part of a definition. A literal can be
    defined if its negation is in no closed clause, and that closes all the clauses of its variable.
    So no definition reads an earlier one, and there is no cycle.
    """

    def __init__(self, formula: Formula, clauses: list[Clause], fixed: Collection[int]) -> None:
        self._level = formula.level
        self._clauses = clauses
        self._occurrences = _occurrences(clauses)
        self._open = {literal: len(found) for literal, found in self._occurrences.items()}
        self._closed: set[Clause] = set()
        self._free = {abs(a) for a in self._occurrences}.difference(fixed)
        self._queue = deque(-a for a in self._occurrences if -a not in self._occurrences)
        self._bodies: dict[int, list[Clause]] = {}

    def run(self) -> tuple[dict[int, list[Clause]], list[Clause]]:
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
