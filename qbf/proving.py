"""The front door: a formula goes in, with or without a certificate, and a theorem comes out.

The API trusts this module. `_answered` keeps the term that was asked and compares the theorem with
it, so nothing that runs in between can change the question.
"""

from collections.abc import Callable, Iterable
from typing import cast

from derived.runtime.errors import InputError, InternalError
from derived.runtime.limits import time_limit
from derived.runtime.progress import collector_paused
from derived.syntax.builders import block, quantified
from derived.syntax.terms import free_in_order
from derived.verdict import decided
from kernel import Theorem
from qbf.calculi.table import extract_strategy
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.decision import solve_and_prove, solved
from qbf.formats.table import CertificateLike
from qbf.frontend.objects import Asked, FormulaLike, as_formula, term_of
from qbf.frontend.problem import as_problem
from qbf.replay import prove_from
from sat_replay.counterexample import CounterexampleError


def prove_valid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """`⊢ ψ`, from a certificate that the formula ψ is true.

    That may be Skolem functions (QBC, AIGER), a proof by cubes (QRP, Qute), QRAT, a SAT solver's
    model or a saved proof. Either argument may be a path, an open file or a record. Raises
    `CertificateError` if the certificate does not prove ψ, and says why.

    >>> formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
    >>> prove_valid(formula, Strategy(True, gates={}, witnesses={2: -1}))
    ⊢ ∀x1. ∃x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    return _answered(qbf, lambda asked: prove_from(asked, cert, True), True)


def prove_invalid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """`⊢ ¬ψ`, from a certificate that the formula ψ is false.

    That may be a refutation (QBC, QRP, Qute, QRAT, FERAT, FERP, a SAT solver's trace), Herbrand
    functions (AIGER) or a saved proof. The arguments and errors are as for `prove_valid`.

    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> prove_invalid(formula, Strategy(False, gates={}, witnesses={2: 1}))
    ⊢ ¬∃x1. ∀x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    return _answered(qbf, lambda asked: prove_from(asked, cert, False), False)


def decide(
    qbf: FormulaLike,
    *,
    solver: str | None = None,
    preprocess: bool | Iterable[str] = True,
    timeout: float | None = None,
) -> Theorem:
    """`⊢ ψ` or `⊢ ¬ψ`, whichever holds. `solver` and `preprocess` are as for `find_certificate`.

    Raises `LimitError` if solving and replay together take more than `timeout` seconds. `verdict`
    tells which of the two the theorem is.

    >>> decide(parse("∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)
    >>> decide(parse("∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ¬∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)
    """
    with time_limit(timeout):
        return _answered(qbf, lambda asked: solve_and_prove(asked, solver, preprocess), None)


def verdict(qbf: FormulaLike, theorem: Theorem) -> bool:
    """True if the theorem is `⊢ ψ`, and False if it is `⊢ ¬ψ`. Any other is an `InputError`.

    >>> formula = parse("∃y. ∀x. x ⇔ y")
    >>> verdict(formula, decide(formula))
    False
    """
    term = term_of(as_formula(qbf))
    try:
        return decided(term, theorem)
    except InternalError:
        raise InputError(f"{theorem!r} is not a theorem that decides {term}") from None


def find_certificate(
    formula: FormulaLike, *, solver: str | None = None, preprocess: bool | Iterable[str] = True
) -> Strategy | ResolutionProof:
    """A certificate that the formula is true, or one that it is false. It is not checked yet.

    `solver` is "builtin", "depqbf", "qute", or None for those that are at hand. `preprocess` says
    whether to try the preprocessed formula as well, or names the techniques to use for that.

    >>> formula = parse("∀x. ∃y. x ⇔ ¬y")
    >>> prove_valid(formula, find_certificate(formula))
    ⊢ ∀x. ∃y. x ⇔ ¬y
    """
    prenex = as_problem(formula).formula
    found = solved(
        prenex, solver, preprocess, "qrp" if solver == "depqbf" and not prenex.prefix else None
    )
    return found if isinstance(found, ResolutionProof) else extract_strategy(prenex, found)


@collector_paused()
def _answered(
    qbf: FormulaLike, prove: Callable[[Asked], Theorem], expected: bool | None
) -> Theorem:
    question = as_formula(qbf)
    term = term_of(question)
    try:
        theorem = prove(question)
    except CounterexampleError as error:
        closure = quantified(block("∀", free_in_order(term)), term)
        decided(closure, cast(Theorem, error.theorem), False)
        raise
    decided(term, theorem, expected)
    return theorem
