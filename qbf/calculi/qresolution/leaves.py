"""Check the steps that have no parents: clauses of the formula, and initial cubes."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from qbf.calculi.qresolution.covering import Coverer
from qbf.calculi.qresolution.derivation import Initial, Input
from qbf.calculi.qresolution.faults import Fault, inconsistency, shown_literals
from qbf.calculi.qresolution.resolver import Resolver
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import PackedSteps
from sat_replay.naming import clause_text
from sat_replay.proof.record import Model, is_tautology
from sat_replay.trusted.formula import Cnf, Formula


def _reduced_clause(formula: Formula, literals: Iterable[int]) -> frozenset[int]:
    """Return a clause less the universals that come after all of its existentials."""
    level, universals, clause = formula.level, formula.universals, set(literals)
    top = max((level[abs(a)] for a in clause if abs(a) not in universals), default=-1)
    return frozenset([a for a in clause if level[abs(a)] <= top])


class InputClauses:
    """Checks the leaves of a refutation."""

    def __init__(self, formula: Formula, steps: PackedSteps, tables: Tables) -> None:
        self._formula = formula
        self._steps = steps
        self._tables = tables

    def check(self, place: int, resolver: Resolver) -> Input:
        """Find the step's clause in the formula, and make it the resolver's current line."""
        position = self._position(self._steps.ids[place], self._steps.literals_at(place), resolver)
        self._start(self._formula.clauses[position], resolver)
        return Input(position)

    def _start(self, literals: Sequence[int], resolver: Resolver) -> None:
        if not resolver.start(self._tables.numbers(literals)):
            raise inconsistency(self._formula, literals, "a tautological clause")

    def _position(self, id: int, stated: Sequence[int] | None, resolver: Resolver) -> int:
        """Return where the formula has this clause. A solver may have reduced and renumbered it."""
        clauses = self._formula.clauses
        numbered = 0 < id <= len(clauses)
        if stated is None:
            if not numbered:
                raise Fault("is needed, but is neither in the proof nor a clause of the formula")
            return id - 1
        if numbered and set(stated) == set(clauses[id - 1]):
            return id - 1
        self._start(stated, resolver)
        position = self._positions.get(_reduced_clause(self._formula, stated))
        if position is None:
            raise Fault(f"has no parents, but {shown_literals(stated)} is no clause of the formula")
        return position

    @cached_property
    def _positions(self) -> dict[frozenset[int], int]:
        return {
            _reduced_clause(self._formula, clause): position
            for position, clause in enumerate(self._formula.clauses)
            if not is_tautology(clause)
        }


class InitialCubes:
    """Checks the leaves of a proof by cubes."""

    def __init__(self, formula: Formula, steps: PackedSteps, tables: Tables) -> None:
        self._formula = formula
        self._steps = steps
        self._tables = tables
        # Slices of a view share the steps' memory, most of which these cubes take up.
        literals = steps.literals
        self._literals = literals if isinstance(literals, list) else memoryview(literals)
        self._positions = [k for k, c in enumerate(formula.clauses) if not is_tautology(c)]
        clauses = [formula.clauses[position] for position in self._positions]
        self._coverer = tables.version(Coverer)(clauses, tables)
        self._completion: set[int] = set()  # the last one, which often serves again

    def check(self, place: int, resolver: Resolver) -> Initial:
        """Check that the step's cube satisfies the matrix, and make it the current line."""
        if not self._steps.stated[place]:
            raise Fault("is needed, but the proof does not state it")
        starts = self._steps.literal_starts
        cube = self._literals[starts[place] : starts[place + 1]]
        if not resolver.start(cube):
            raise inconsistency(self._formula, cube, "a contradictory cube")
        self._coverer.advance(cube)
        if self._coverer.unsatisfied:
            unsatisfied = sorted(self._positions[k] for k in self._coverer.unsatisfied)
            cube = self._tables.numbers(self._completed(set(cube), unsatisfied))
            resolver.start(cube)
        return Initial(cube)

    def _completed(self, cube: set[int], unsatisfied: list[int]) -> set[int]:
        """Return the cube with more existentials, which satisfy the clauses that it leaves.

        They must come after the cube's universals. Reduction then takes them out again at once,
        which is why a solver may leave them out.
        """
        formula = self._formula
        level, universals = formula.level, formula.universals
        top = max((level[abs(a)] for a in cube if abs(a) in universals), default=-1)

        def is_open(a: int) -> bool:
            return -a not in cube and level[abs(a)] > top and abs(a) not in universals

        rest = [list(filter(is_open, formula.clauses[position])) for position in unsatisfied]
        if [] in rest:
            raise Fault(self._leaving(unsatisfied[rest.index([])]))
        if any(self._completion.isdisjoint(clause) for clause in rest):
            if (model := _model(rest)) is None:
                raise Fault(
                    f"{self._leaving(unsatisfied[0])}, and the innermost existentials "
                    f"cannot satisfy all {len(rest):,} clauses that it leaves"
                )
            self._completion = model
        return cube.union(a for clause in rest for a in clause if a in self._completion)

    def _leaving(self, position: int) -> str:
        clause = clause_text(self._formula.clauses[position])
        return f"is a bad initial cube: it leaves clause {position + 1} {clause} unsatisfied"


def _model(clauses: list[list[int]]) -> set[int] | None:
    """Return literals that satisfy the clauses, or None.

    A greedy try comes first, since the SAT solver is slow to start.
    """
    chosen: set[int] = set()
    for clause in sorted(clauses, key=len):
        if chosen.isdisjoint(clause):
            if not (free := [literal for literal in clause if -literal not in chosen]):
                break
            chosen.add(free[0])
    else:
        return chosen
    from sat_replay.solvers.search import find_answer

    answer = find_answer(Cnf(clauses), {})
    return set(answer.literals) if isinstance(answer, Model) else None
