"""Whatever a user may pass as a formula, reduced to prenex CNF."""

import os
from collections.abc import Callable, Iterable

import attrs

from derived.errors import InputError
from derived.progress import collector_paused
from derived.verdict import verdict
from kernel import Term, Theorem
from qbf.formula import Formula
from qbf.prenex_cnf import recognise
from qbf.reading import read_formula
from sat_replay.cnf import Cnf
from sat_replay.files import InputFile, Source

FormulaLike = Formula | Cnf | Term | Source | Iterable[Iterable[int]]


@attrs.frozen
class Problem:
    """What was asked, and the prenex CNF that solvers and certificates speak of."""

    term: Term
    formula: Formula
    lift: Callable[[Theorem], Theorem] = lambda theorem: theorem
    """From the theorem that decides `formula.term` to the one that decides `term`."""

    def conclude(self, theorem: Theorem) -> Theorem:
        """Lift the theorem, and compare it with what was asked."""
        theorem = self.lift(theorem)
        verdict(self.term, theorem)
        return theorem


@collector_paused()
def as_problem(qbf: FormulaLike | Problem) -> Problem:
    if isinstance(qbf, str | os.PathLike | InputFile):
        qbf = read_formula(qbf)
    if isinstance(qbf, Problem):
        return qbf
    if isinstance(qbf, Term):
        if (formula := recognise(qbf)) is None:
            raise InputError(f"{qbf} is not a closed formula in prenex CNF")
        return Problem(qbf, formula)
    if not isinstance(qbf, Formula):
        qbf = Formula((), qbf.clauses if isinstance(qbf, Cnf) else qbf)
    return Problem(qbf.term, qbf)
