"""Check every step of a trace, in which clauses and cubes are mixed.

A derived step is of the kind of its parents, so only the leaves are in doubt, and only in QRP,
which marks none. There, a trace first lists each clause of the formula once, and any other leaf is
an initial cube. The listing need not be contiguous: DepQBF reduces a clause before it lists the
next.
"""

from array import array
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from qbf.calculi.qresolution.chains import Checker
from qbf.calculi.qresolution.faults import Fault
from qbf.calculi.qresolution.leaves import reduced_clause
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import CLAUSE, CUBE, UNMARKED, PackedSteps
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula


class MixedChecker:
    """Gives each step to the checker of its kind.

    `needed` flags the steps that the empty line depends on, which are of the verdict's kind. It is
    None for a proof that never reaches its end.
    """

    def __init__(
        self,
        formula: Formula,
        steps: PackedSteps,
        verdict: bool,
        needed: Sequence[int] | None,
        tables: Tables,
    ) -> None:
        self._formula, self._steps, self._needed = formula, steps, needed
        self._kind_of_root = CUBE if verdict else CLAUSE
        uses = array("q", [0]) * len(steps.ids)
        for parent in steps.parents:
            uses[parent] += 1
        checker = tables.version(Checker)
        self._checkers = {
            CLAUSE: checker(formula, steps, False, uses, tables),
            CUBE: checker(formula, steps, True, uses, tables),
        }
        self._kinds = bytearray(len(steps.ids))  # as found. A listed tautology stays UNMARKED
        clauses = [clause for clause in formula.clauses if not is_tautology(clause)]
        self._unlisted = Counter(reduced_clause(formula, clause) for clause in clauses)
        self._count_unlisted = len(clauses)

    def check(self, place: int) -> None:
        """Check the step at a place, after its parents."""
        parents = self._steps.parents_at(place)
        if not parents:
            self._check_leaf(place)
            return
        kind = self._kinds[parents[0]]
        for parent in parents:
            if self._kinds[parent] != kind or kind == UNMARKED:
                raise Fault("resolves a cube with a clause, or with a tautology")
        if self._steps.kinds[place] not in (kind, UNMARKED):
            marked, derived = ("clause", "cubes") if kind == CUBE else ("cube", "clauses")
            raise Fault(f"is marked as a {marked}, but is derived from {derived}")
        self._check_as(kind, place)

    def _check_as(self, kind: int, place: int) -> None:
        self._checkers[kind].check(place)
        self._kinds[place] = kind

    def _check_leaf(self, place: int) -> None:
        literals, kind = self._steps.literals_at(place), self._steps.kinds[place]
        is_needed = self._needed is not None and self._needed[place] > 0
        if kind == UNMARKED and is_needed:
            kind = self._kind_of_root
        if literals is None:
            self._check_as(kind or CLAUSE, place)
        elif kind == CUBE:
            self._check_as(CUBE, place)
        elif not is_needed and self._tautologies and frozenset(literals) in self._tautologies:
            pass  # a solver may list it, but no step may use it
        elif self._strike_off(literals) or kind == CLAUSE:
            self._check_as(CLAUSE, place)
        else:
            try:
                self._check_as(CUBE, place)
            except Fault:
                # It may be a clause that is listed again, or a wrong one in the listing.
                if not self._count_unlisted and self._as_clause(literals) not in self._unlisted:
                    raise
                self._check_as(CLAUSE, place)

    def _strike_off(self, literals: Sequence[int]) -> bool:
        """Return whether these are a clause of the formula that was not yet listed, and note it."""
        if not self._count_unlisted or not self._unlisted[clause := self._as_clause(literals)]:
            return False
        self._unlisted[clause] -= 1
        self._count_unlisted -= 1
        return True

    def _as_clause(self, literals: Sequence[int]) -> frozenset[int]:
        if self._formula.level.keys() >= set(map(abs, literals)):
            return reduced_clause(self._formula, literals)
        return frozenset(literals)

    @cached_property
    def _tautologies(self) -> set[frozenset[int]]:
        return set(map(frozenset, filter(is_tautology, self._formula.clauses)))
