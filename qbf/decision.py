"""Decide a formula with no certificate given: find one, and replay it."""

from collections.abc import Iterable

from derived.bounds import time_limit
from derived.errors import InputError
from derived.progress import collector_paused, phase
from kernel import Theorem
from qbf.preprocessing.schedule import ALL, known_techniques
from qbf.problem import FormulaLike, Problem, as_problem
from qbf.proving import replay
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Strategy

SOLVERS = ("builtin", "depqbf")


@collector_paused()
def decide(
    qbf: FormulaLike | Problem,
    *,
    solver: str | None = None,
    preprocess: bool | Iterable[str] = True,
    timeout: float | None = None,
) -> Theorem:
    """`⊢ ψ` or `⊢ ¬ψ`, whichever holds. `solver` and `preprocess` are as for `find_certificate`.

    Raises `LimitError` if solving and replay together take more than `timeout` seconds.

    >>> decide(parse("∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)
    >>> decide(parse("∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ¬∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)
    """
    with time_limit(timeout):
        problem = as_problem(qbf)
        found = find_certificate(problem.formula, solver=solver, preprocess=preprocess)
        return problem.conclude(replay(problem.formula, found), found)


def find_certificate(
    formula: FormulaLike, *, solver: str | None = None, preprocess: bool | Iterable[str] = True
) -> Strategy | ResolutionProof:
    """A certificate that the formula is true, or one that it is false. It is not checked yet.

    `solver` is "builtin", "depqbf", or None for those that are at hand. `preprocess` says whether
    to try the preprocessed formula as well, or names the techniques to use for that.
    """
    from qbf.solving.portfolio import search

    if solver is not None and solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}: the solvers are {', '.join(SOLVERS)}")
    with phase("find certificate"):
        return search(as_problem(formula).formula, solver, _techniques(preprocess))


def _techniques(preprocess: bool | Iterable[str]) -> set[str]:
    """Checked now, for the preprocessor may never get a turn."""
    if not isinstance(preprocess, Iterable):
        preprocess = ALL if preprocess else ()
    return known_techniques(preprocess)
