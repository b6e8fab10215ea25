"""Pair a formula of any shape or order with the prenex CNF that solvers get for it."""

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
    """The prenex CNF that solvers and certificates refer to, and its link to the user's formula."""

    formula: Formula
    lift: Callable[[Theorem], Theorem] = lambda theorem: theorem
    """Turns the theorem that decides `formula.term` into one that decides the user's formula."""
    translation: "Translation | None" = None
    """For a term that is not in prenex CNF, the translation of its universal closure."""
    free: Sequence[Var] = ()


@collector_paused()
def problem_of(given: Asked) -> Problem:
    """Return the problem for a formula that has been read, translating it if need be.

    >>> problem_of(parse("¬∃p. p ∧ ¬p")).formula.term
    ∀p. ¬p ∨ p
    """
    if isinstance(given, Formula):
        return Problem(given)
    # The imports below are late because prenex CNF needs none of them, and they slow start-up.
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
    """Read a formula in any form that the public functions take, and return its problem."""
    return problem_of(as_formula(given))
