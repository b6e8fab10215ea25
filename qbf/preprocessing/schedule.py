"""Run the preprocessing techniques: which of them, in which order, and for how long."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Mapping

import attrs

from derived.host.phases import Phase
from derived.host.progress import Progress, phase
from derived.trusted.errors import InputError
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.preprocessing.blocked import BlockedClauses
from qbf.preprocessing.elimination import Elimination
from qbf.preprocessing.equivalence import Equivalences
from qbf.preprocessing.matrix import Matrix
from qbf.preprocessing.propagation import PureLiterals, Units, UniversalReduction
from qbf.preprocessing.reconstruction import trivial_certificate
from qbf.preprocessing.subsumption import SelfSubsumption, Subsumption
from qbf.preprocessing.technique import Technique
from qbf.preprocessing.trace import PreprocessingTrace, digest, with_clauses
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.trusted.formula import Formula

_EAGER: dict[str, type[Technique]] = {  # these run after every change that another makes
    "reduction": UniversalReduction,
    "units": Units,
    "pure": PureLiterals,
    "subsumption": Subsumption,
    "self-subsumption": SelfSubsumption,
}
_IN_TURN: dict[str, type[Technique]] = {
    "equivalences": Equivalences,
    "elimination": Elimination,
    "blocked": BlockedClauses,
}
ALL = (*_EAGER, *_IN_TURN)
"""The names of the techniques."""

_EFFORT = 1_000_000  # how many literals and clauses each technique may look at
_EFFORT_PER_LITERAL = 15  # and how many more for each literal of the matrix
_ROUNDS = 20


@attrs.frozen
class Preprocessed:
    """A simplified formula with the truth value of the original, and the trace that led to it."""

    formula: Formula
    trace: PreprocessingTrace
    uses: Mapping[str, int] = attrs.field(hash=False)
    """How often each technique applied."""

    @property
    def certificate(self) -> Strategy | ResolutionProof | None:
        """A certificate of the simplified formula, if that has no clause or the empty one."""
        return trivial_certificate(self.formula)


def known_techniques(names: Iterable[str]) -> set[str]:
    """Return the name or names as a set. Raise `InputError` for one that is not in `ALL`."""
    chosen = {names} if isinstance(names, str) else set(names)
    if unknown := chosen.difference(ALL):
        name = unknown.pop()
        raise InputError(f"there is no technique {name!r}: the techniques are {', '.join(ALL)}")
    return chosen


def preprocess(
    formula: FormulaLike, *, techniques: Iterable[str] = ALL, seconds: float | None = None
) -> Preprocessed:
    """Simplify a formula with the chosen techniques of `ALL`. Tautologies are always removed.

    The effort is linear in the size of the formula, and the result is the same on every run. If
    `seconds` pass first, the result is what has been reached by then.

    >>> from sat_replay.trusted.formula import Block
    >>> formula = Formula([Block(True, [1]), Block(False, [2, 3])], [[1, 2, 3], [-3], [-1, -2]])
    >>> preprocess(formula, techniques=["units"]).formula.term
    ∀x1. ∃x2. (¬x1 ∨ ¬x2) ∧ (x1 ∨ x2)
    >>> preprocess(formula).formula.term
    ⊤
    """
    deadline = math.inf if seconds is None else time.monotonic() + seconds
    chosen = known_techniques(techniques)
    formula = as_problem(formula).formula
    with phase(Phase.PREPROCESS) as progress:
        matrix = Matrix(formula)
        schedule = _Schedule(matrix, chosen, deadline, progress)
        schedule.run()
        kept = tuple(matrix.clauses) if matrix.empty is None else (matrix.empty,)
        simplified = with_clauses(formula, map(matrix.clauses.__getitem__, kept))
        trace = PreprocessingTrace(
            digest(formula), len(formula.clauses), tuple(matrix.steps), kept, digest(simplified)
        )
    return Preprocessed(simplified, trace, {n: schedule.uses[n] for n in ALL if n in chosen})


class _Schedule:
    """Runs the techniques in rounds, until a round changes nothing."""

    def __init__(
        self, matrix: Matrix, chosen: set[str], deadline: float, progress: Progress
    ) -> None:
        effort = _EFFORT + _EFFORT_PER_LITERAL * sum(map(len, matrix.clauses.values()))
        self.matrix = matrix
        self.progress = progress
        self.uses: Counter[str] = Counter()
        self.eager, self.in_turn = (
            {name: kind(matrix, effort, deadline) for name, kind in kinds.items() if name in chosen}
            for kinds in (_EAGER, _IN_TURN)
        )

    def run(self) -> None:
        matrix = self.matrix
        for _ in range(_ROUNDS):
            self.clean_up()
            if matrix.merge_blocks():
                for technique in self.in_turn.values():
                    technique.look_again(matrix.clauses)
            changes, old = self.progress.done, len(matrix.added)
            for name, technique in self.in_turn.items():
                for count in technique.run():
                    self.count(name, count)
                    self.clean_up()
            if self.progress.done == changes:
                return
            older = matrix.over_variables_of(matrix.added[old:])  # these may subsume a new clause
            for technique in self.eager.values():
                technique.look_again(older)

    def clean_up(self) -> None:
        """Run the eager techniques until none applies."""
        before = None
        while before != self.progress.done:
            before = self.progress.done
            for name, technique in self.eager.items():
                for count in technique.run():
                    self.count(name, count)

    def count(self, name: str, count: int) -> None:
        self.uses[name] += count
        self.progress.advance(count)
