"""Find, for each clause of the matrix, a literal of an initial cube that makes it true.

A solver's cubes differ from each other in few literals. So the matrix is cut into segments, and
each remembers its latest covers: most cubes need a new one for only a few segments.
"""

from collections.abc import Iterable, Sequence

from qbf.calculi.qresolution.derivation import Cover
from qbf.calculi.qresolution.faults import Fault
from sat_replay.naming import clause_text
from sat_replay.proof.record import Model, is_tautology
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Cnf, Formula

SEGMENT = 32
"""The number of clauses in a segment."""
REMEMBERED = 8
"""The number of covers that a segment keeps."""


class _Segment:
    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses = clauses
        self._covers: list[tuple[frozenset[int], Cover]] = []  # the latest first

    def cover(self, cube: set[int]) -> tuple[frozenset[int], Cover] | None:
        """The literals used, and the cover, if the cube satisfies these clauses."""
        covers = self._covers
        for place, known in enumerate(covers):
            if known[0] <= cube:
                covers.insert(0, covers.pop(place))
                return known
        cover = list(covers[0][1] if covers else self._first_guess())
        for place, literal in enumerate(cover):
            if literal not in cube and literal:
                for literal in self._clauses[place]:
                    if literal in cube:
                        cover[place] = literal
                        break
                else:
                    return None
        covers.insert(0, (frozenset(filter(None, cover)), tuple(cover)))
        del covers[REMEMBERED:]
        return covers[0]

    def _first_guess(self) -> Iterable[int]:
        return (0 if is_tautology(clause) else clause[0] for clause in self._clauses)


class Coverer:
    """Covers the initial cubes of one proof, in their order."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        clauses = formula.clauses
        self._segments = [
            _Segment(clauses[k : k + SEGMENT]) for k in range(0, len(clauses), SEGMENT)
        ]
        self._used = [frozenset([0])] * len(self._segments)  # by each present cover: none yet
        self._completion: set[int] = set()
        if () in clauses:
            raise Fault(self._unsatisfied(clauses.index(())))

    def cover(self, cube: set[int]) -> list[tuple[int, Cover]]:
        """The covers that differ from those of the cube before. It may add to `cube`."""
        changes = []
        for number in [k for k, used in enumerate(self._used) if not used <= cube]:
            while (found := self._segments[number].cover(cube)) is None:
                self._complete(cube)
            self._used[number] = found[0]
            changes.append((number, found[1]))
        return changes

    def _complete(self, cube: set[int]) -> None:
        """Satisfy the other clauses with existentials that come after the cube's universals.

        Reduction takes those out again at once, so a solver may leave them out.
        """
        formula = self._formula
        level, universals = formula.level, formula.universals
        top = max((level[abs(a)] for a in cube if abs(a) in universals), default=-1)
        rest: dict[int, list[int]] = {}
        for position, clause in enumerate(formula.clauses):
            if cube.isdisjoint(clause) and not is_tautology(clause):
                rest[position] = [
                    a
                    for a in clause
                    if -a not in cube and level[abs(a)] > top and abs(a) not in universals
                ]
                if not rest[position]:
                    raise Fault(self._unsatisfied(position))
        if any(self._completion.isdisjoint(clause) for clause in rest.values()):
            if (model := _model(list(rest.values()))) is None:
                raise Fault(
                    f"{self._unsatisfied(next(iter(rest)))}, and the innermost existentials "
                    f"cannot satisfy all {len(rest):,} clauses that it leaves"
                )
            self._completion = model
        cube.update(a for clause in rest.values() for a in clause if a in self._completion)

    def _unsatisfied(self, position: int) -> str:
        clause = clause_text(self._formula.clauses[position])
        return f"is a bad initial cube: it leaves clause {position + 1} {clause} unsatisfied"


def _model(clauses: list[list[int]]) -> set[int] | None:
    """Literals that satisfy the clauses. A greedy try comes first: the solver is slow to start."""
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
