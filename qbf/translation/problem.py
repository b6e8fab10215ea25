"""A formula of any shape or order, translated to prenex CNF."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from derived.host.progress import collector_paused
from derived.trusted.builders import block, quantified
from derived.trusted.syntax.terms import free_in_order
from kernel import Term, Theorem, Var
from qbf.translation.recognition import recognise
from qbf.trusted.reading import FormulaLike, as_formula
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.objects import Asked

if TYPE_CHECKING:
    from qbf.translation.pipeline import Translation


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
def problem_of(given: Asked) -> Problem:
    """
    >>> problem_of(parse("¬∃p. p ∧ ¬p")).formula.term
    ∀p. ¬p ∨ p
    """
    if isinstance(given, Formula):
        return Problem(given)
    # The rest is imported only now: prenex CNF needs none of it, and start-up counts.
    if not isinstance(given, Term):
        from sat_replay.provers.pysat_clauses import PysatClauses

        clauses = PysatClauses(given)
        return Problem(clauses.cnf, clauses.LIFT)
    if (formula := recognise(given)) is not None:
        return Problem(formula)
    from qbf.translation.pipeline import Translation

    free = free_in_order(given)
    translation = Translation(quantified(block("∀", free), given))
    return Problem(translation.formula, translation.LIFT, translation, free)


def as_problem(given: FormulaLike) -> Problem:
    """For the public functions that make no theorem, and so need no `Question`."""
    return problem_of(as_formula(given))
