"""Check every step of a trace, in which clauses and cubes are mixed.

Qute marks each step as a clause or a cube, but QRP does not. There, a step that the root needs is
of the root's kind. Any other is right if it is right as either kind, along with all that it is
derived from: the same literals can be both a clause of the formula and an initial cube.

The likely kind is tried first, and is the one that a rejection speaks of. For a derived step it is
that of its parents. Leaves are clauses until there have been as many as the formula has, since a
solver lists those first. DepQBF reduces each before it lists the next.
"""

from array import array
from collections.abc import Sequence

from derived.ordering import in_postorder
from qbf.calculi.qresolution.chains import Checker
from qbf.calculi.qresolution.faults import Fault
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import CLAUSE, CUBE, UNMARKED, PackedSteps
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula

_OTHER = {CLAUSE: CUBE, CUBE: CLAUSE}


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
        self._steps, self._needed = steps, needed
        self._kind_of_root = CUBE if verdict else CLAUSE
        uses = array("q", [0]) * len(steps.ids)
        for parent in steps.parents:
            uses[parent] += 1
        checker = tables.version(Checker)
        self._checkers = {
            CLAUSE: checker(formula, steps, False, uses, tables),
            CUBE: checker(formula, steps, True, uses, tables),
        }
        self._passed = {kind: bytearray(len(steps.ids)) for kind in (CLAUSE, CUBE)}  # by place
        tautologies = list(filter(is_tautology, formula.clauses))
        self._tautologies = set(map(frozenset, tautologies))
        self._unlisted = len(formula.clauses) - len(tautologies)

    def check(self, place: int) -> None:
        """Check the step at a place, after its parents."""
        parents = self._steps.parents_at(place)
        if not parents and self._is_listed_tautology(place):
            return
        kind = self._kind_of(parents) if parents else self._kind_of_leaf(place)
        try:
            if kind == UNMARKED:
                raise Fault("resolves a cube with a clause, or with a tautology")
            self._check_as(kind, place)
        except Fault:
            if not any(self._passes_as(other, place) for other in (CLAUSE, CUBE) if other != kind):
                raise

    def _is_listed_tautology(self, place: int) -> bool:
        """Return whether a leaf is a tautology of the formula, which no step may use."""
        if not self._tautologies or self._is_needed(place):
            return False
        return frozenset(self._steps.literals_at(place) or ()) in self._tautologies

    def _kind_of(self, parents: Sequence[int]) -> int:
        """Return a kind as which all these steps have passed, or UNMARKED."""
        for kind, passed in self._passed.items():
            if all(map(passed.__getitem__, parents)):
                return kind
        return UNMARKED

    def _kind_of_leaf(self, place: int) -> int:
        self._unlisted -= 1
        likely = CLAUSE if self._unlisted >= 0 or not self._steps.stated[place] else CUBE
        return self._known_kind(place) or likely

    def _known_kind(self, place: int) -> int:
        """Return the kind that a step must have, or UNMARKED if it may have either."""
        marked = self._steps.kinds[place]
        return self._kind_of_root if marked == UNMARKED and self._is_needed(place) else marked

    def _is_needed(self, place: int) -> bool:
        return self._needed is not None and self._needed[place] > 0

    def _check_as(self, kind: int, place: int) -> None:
        if self._steps.kinds[place] == _OTHER[kind]:
            marked, derived = ("clause", "cubes") if kind == CUBE else ("cube", "clauses")
            raise Fault(f"is marked as a {marked}, but is derived from {derived}")
        self._checkers[kind].check(place)
        self._passed[kind][place] = True

    def _passes_as(self, kind: int, place: int) -> bool:
        """Return whether a step and all its ancestors are right as this kind."""
        passed = self._passed[kind]

        def unchecked_parents(place: int) -> list[int]:
            return [parent for parent in self._steps.parents_at(place) if not passed[parent]]

        places = in_postorder([place], unchecked_parents)
        if _OTHER[kind] in map(self._known_kind, places):
            return False
        try:
            for ancestor in places:
                self._check_as(kind, ancestor)
        except Fault:
            return False
        return True
