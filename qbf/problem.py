"""Whatever a user may pass as a formula, reduced to prenex CNF."""

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import attrs

from derived.errors import InputError
from derived.progress import collector_paused
from derived.verdict import verdict
from kernel import BOOL, Term, Theorem
from qbf.formula import Formula
from qbf.prenex_cnf import recognise
from qbf.qdimacs import print_qdimacs
from qbf.reading import read_formula
from sat_replay.cnf import Cnf
from sat_replay.files import InputFile, Source, open_output

if TYPE_CHECKING:
    from qbf.certificate import Certificate

FormulaLike = Formula | Cnf | Term | Source | Iterable[Iterable[int]]


@attrs.frozen
class Problem:
    """What was asked, and the prenex CNF that solvers and certificates speak of."""

    term: Term
    formula: Formula
    lift: Callable[[Theorem], Theorem] = lambda theorem: theorem
    """From the theorem that decides `formula.term` to the one that decides `term`."""

    def conclude(self, theorem: Theorem, certificate: "Certificate | None" = None) -> Theorem:
        """Lift the theorem, and compare it with what was asked.

        The `certificate` that gave the theorem is for a term with free variables: if that is false,
        it tells where.
        """
        theorem = self.lift(theorem)
        verdict(self.term, theorem)
        return theorem


@collector_paused()
def as_problem(qbf: FormulaLike | Problem) -> Problem:
    """The problem for a file of any format, a `Formula`, clauses, or a term of any shape or order.

    >>> as_problem(parse("¬∃p. p ∧ ¬p")).formula.term
    ∀p. ¬p ∨ p
    """
    if isinstance(qbf, Problem):
        return qbf
    given = _formula_or_term(qbf)
    if isinstance(given, Formula):
        return Problem(given.term, given)
    if (formula := recognise(given)) is not None:
        return Problem(given, formula)
    from qbf.reduction import reduced_problem  # prenex CNF needs none of it, and start-up counts

    return reduced_problem(given)


def as_term(qbf: FormulaLike) -> Term:
    """What `as_problem` takes to be asked, without the work of reducing it."""
    given = _formula_or_term(qbf)
    return given.term if isinstance(given, Formula) else given


def _formula_or_term(qbf: FormulaLike) -> Formula | Term:
    if isinstance(qbf, str | os.PathLike | InputFile):
        return read_formula(qbf)
    if isinstance(qbf, Term) and qbf.type is not BOOL:
        raise InputError(f"{qbf} is not a formula: its type is {qbf.type}")
    if isinstance(qbf, Formula | Term):
        return qbf
    try:
        return Formula((), qbf.clauses if isinstance(qbf, Cnf) else qbf)
    except TypeError:
        kind = type(qbf).__name__
        raise InputError(
            f"expected a formula, a term, a path or clauses, not this {kind}"
        ) from None


def write_qdimacs(qbf: FormulaLike, path: str | os.PathLike[str]) -> None:
    """Write a formula of any shape or order as QDIMACS, for an outside solver.

    `prove_valid` and `prove_invalid` take that solver's certificate together with `qbf` itself.
    Comments give the variables' names.
    """
    formula = as_problem(qbf).formula
    with open_output(path) as stream:
        print_qdimacs(stream, formula)
