"""Whatever a user may pass as a formula, translated to prenex CNF."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from derived.runtime.output import open_output
from derived.runtime.progress import collector_paused
from derived.syntax.builders import block, quantified
from derived.syntax.terms import free_in_order
from kernel import Term, Theorem, Var
from qbf.formulas.formula import Formula
from qbf.formulas.qdimacs_writer import print_qdimacs
from qbf.frontend.objects import Asked, FormulaLike, as_formula
from qbf.frontend.recognition import recognise

if TYPE_CHECKING:
    from qbf.frontend.translation import Translation


@attrs.frozen
class Problem:
    """The prenex CNF that solvers and certificates speak of, and the way back to what was asked."""

    formula: Formula
    lift: Callable[[Theorem], Theorem] = lambda theorem: theorem
    """From the theorem that decides `formula.term` to the one that decides what was asked."""
    translation: "Translation | None" = None
    """The way there, from a term of another shape. It starts at the term's universal closure."""
    free: Sequence[Var] = ()


@collector_paused()
def as_problem(qbf: FormulaLike | Asked | Problem) -> Problem:
    """The problem for a file of any format, a `Formula`, clauses, or a term of any shape or order.

    >>> as_problem(parse("¬∃p. p ∧ ¬p")).formula.term
    ∀p. ¬p ∨ p
    """
    if isinstance(qbf, Problem):
        return qbf
    given = as_formula(qbf)
    if isinstance(given, Formula):
        return Problem(given)
    # The rest is imported only now: prenex CNF needs none of it, and start-up counts.
    if not isinstance(given, Term):
        from sat_replay.pysat_clauses import PysatClauses

        clauses = PysatClauses(given)
        return Problem(Formula((), clauses.cnf.clauses), clauses.LIFT)
    if (formula := recognise(given)) is not None:
        return Problem(formula)
    from qbf.frontend.translation import Translation

    free = free_in_order(given)
    translation = Translation(quantified(block("∀", free), given))
    return Problem(translation.formula, translation.LIFT, translation, free)


def write_qdimacs(qbf: FormulaLike, path: str | os.PathLike[str]) -> None:
    """Write a formula of any shape or order as QDIMACS, for an outside solver.

    `prove_valid` and `prove_invalid` take that solver's certificate together with `qbf` itself.
    Comments give the variables' names.
    """
    formula = as_problem(qbf).formula
    with open_output(path) as stream:
        print_qdimacs(stream, formula)
