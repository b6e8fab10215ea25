"""The public functions that take a formula of any shape. Each answers through a `Question`."""

from collections.abc import Callable, Iterable
from typing import cast

from derived.host.limits import checking_all_steps, time_limit
from derived.host.progress import collector_paused
from derived.trusted.builders import block, quantified
from derived.trusted.errors import InputError, InternalError
from derived.trusted.files import Source
from derived.trusted.syntax.terms import free_in_order
from kernel import Theorem
from qbf.formats.table import CertificateLike
from qbf.prover import Prover
from qbf.trusted.reading import FormulaLike, as_formula
from sat_replay.counterexample import CounterexampleError
from sat_replay.trusted.question import Question


@collector_paused()
def check(
    formula: FormulaLike,
    certificate: CertificateLike | Iterable[CertificateLike | None] | None = None,
    *,
    cubes: Source | Iterable[Iterable[int]] | None = None,
    timeout: float | None = None,
) -> Theorem:
    """Return `⊢ ψ` or `⊢ ¬ψ`, whichever the certificate proves of the formula ψ.

    Each argument may be any file that `minilcf check` takes, an open file or a record. With no
    certificate, the formula is solved. Raises `CertificateError` if the certificate proves neither,
    and `LimitError` after `timeout` seconds. `verdict` tells which of the two the theorem is.

    With `cubes`, a file or lists of literals, ψ is a CNF, and the certificate is a folder or a list
    with a proof for each cube: a refutation of ψ followed by the cube's literals as unit clauses.

    >>> check([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    >>> check(parse("∃y. ∀x. x ⇔ y"))
    ⊢ ¬∃y. ∀x. x ⇔ y
    """
    if cubes is not None:
        with time_limit(timeout):
            return _answered(formula, lambda prover: prover.replay_cubes(certificate, cubes), None)
    if certificate is None:
        return decide(formula, timeout=timeout)
    with time_limit(timeout):
        return _checked(formula, cast(CertificateLike, certificate), None)


@collector_paused()
def prove_valid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """Return `⊢ ψ`, from a certificate that the formula ψ is true.

    That may be Skolem functions (QBC, AIGER), a proof by cubes (QRP, Qute), QRAT, a SAT solver's
    model or a saved proof. Either argument may be a path, an open file or a record. Raises
    `CertificateError` if the certificate does not prove ψ, and says why.

    >>> formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
    >>> prove_valid(formula, Strategy(True, gates={}, witnesses={2: -1}))
    ⊢ ∀x1. ∃x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    return _checked(qbf, cert, True)


@collector_paused()
def prove_invalid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """Return `⊢ ¬ψ`, from a certificate that the formula ψ is false.

    That may be a refutation (QBC, QRP, Qute, QRAT, FERAT, FERP, a SAT solver's trace), Herbrand
    functions (AIGER) or a saved proof. The arguments and errors are as for `prove_valid`.

    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> prove_invalid(formula, Strategy(False, gates={}, witnesses={2: 1}))
    ⊢ ¬∃x1. ∀x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    return _checked(qbf, cert, False)


@collector_paused()
def decide(
    qbf: FormulaLike,
    *,
    solver: str | None = None,
    preprocess: bool | Iterable[str] = True,
    timeout: float | None = None,
) -> Theorem:
    """Solve the formula ψ, and return `⊢ ψ` or `⊢ ¬ψ`, whichever holds.

    `solver` and `preprocess` are as for `find_certificate`. Raises `LimitError` if solving and
    replay together take more than `timeout` seconds. `verdict` tells which of the two the
    theorem is.

    >>> decide(parse("∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ∀x. ∃y. (x ∨ y) ∧ (¬x ∨ ¬y)
    >>> decide(parse("∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)"))
    ⊢ ¬∃y. ∀x. (x ∨ y) ∧ (¬x ∨ ¬y)
    """
    with time_limit(timeout):
        return _answered(qbf, lambda prover: prover.solve(solver, preprocess), None)


def verdict(qbf: FormulaLike, theorem: Theorem) -> bool:
    """Return True if the theorem is `⊢ ψ` and False if it is `⊢ ¬ψ`. Else raise `InputError`.

    >>> formula = parse("∃y. ∀x. x ⇔ y")
    >>> verdict(formula, decide(formula))
    False
    """
    question = Question(as_formula(qbf))
    try:
        return question.verdict(theorem)
    except InternalError:
        raise InputError(f"{theorem!r} is not a theorem that decides {question.term}") from None


def _checked(qbf: FormulaLike, cert: CertificateLike, expected: bool | None) -> Theorem:
    def replayed(prover: Prover) -> Theorem:
        return prover.replay(prover.read(cert, expected), expected)

    return _answered(qbf, replayed, expected)


def _answered(
    qbf: FormulaLike, prove: Callable[[Prover], Theorem], expected: bool | None
) -> Theorem:
    """Return what the untrusted `prove` gives, if that decides the formula.

    A term with free variables may be neither true nor false. The `CounterexampleError` that says so
    is passed on only if its theorem refutes the term's universal closure.
    """
    question = Question(as_formula(qbf))
    try:
        return question.answer(prove(Prover(question.formula, checking_all_steps())), expected)
    except CounterexampleError as error:
        closure = quantified(block("∀", free_in_order(question.term)), question.term)
        Question(closure).answer(cast(Theorem, error.theorem), False)
        raise
