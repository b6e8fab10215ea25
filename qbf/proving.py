"""The public functions that take a formula of any shape. Each is a call of the front door."""

from collections.abc import Iterable

from derived.runtime.errors import InputError, InternalError
from derived.runtime.limits import time_limit
from derived.runtime.progress import collector_paused
from kernel import Theorem
from qbf.calculi.table import strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.decision import solved
from qbf.formats.table import CertificateLike
from qbf.frontend.objects import FormulaLike
from qbf.question import QbfQuestion


@collector_paused()
def check(formula: FormulaLike, certificate: CertificateLike | None = None) -> Theorem:
    """`⊢ ψ` or `⊢ ¬ψ`, whichever the certificate proves of the formula ψ. With none, one is found.

    This is `minilcf check`, and takes every file that it takes. Either argument may also be an open
    file or a record. Raises `CertificateError` if the certificate proves neither, and says why.
    `verdict` tells which of the two the theorem is.

    >>> check([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    >>> check(parse("∃y. ∀x. x ⇔ y"))
    ⊢ ¬∃y. ∀x. x ⇔ y
    """
    question = QbfQuestion(formula)
    return question.decide() if certificate is None else question.check(question.read(certificate))


@collector_paused()
def prove_valid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """`⊢ ψ`, from a certificate that the formula ψ is true.

    That may be Skolem functions (QBC, AIGER), a proof by cubes (QRP, Qute), QRAT, a SAT solver's
    model or a saved proof. Either argument may be a path, an open file or a record. Raises
    `CertificateError` if the certificate does not prove ψ, and says why.

    >>> formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
    >>> prove_valid(formula, Strategy(True, gates={}, witnesses={2: -1}))
    ⊢ ∀x1. ∃x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    question = QbfQuestion(qbf)
    return question.check(question.read(cert, True), True)


@collector_paused()
def prove_invalid(qbf: FormulaLike, cert: CertificateLike) -> Theorem:
    """`⊢ ¬ψ`, from a certificate that the formula ψ is false.

    That may be a refutation (QBC, QRP, Qute, QRAT, FERAT, FERP, a SAT solver's trace), Herbrand
    functions (AIGER) or a saved proof. The arguments and errors are as for `prove_valid`.

    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> prove_invalid(formula, Strategy(False, gates={}, witnesses={2: 1}))
    ⊢ ¬∃x1. ∀x2. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)
    """
    question = QbfQuestion(qbf)
    return question.check(question.read(cert, False), False)


@collector_paused()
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
        return QbfQuestion(qbf).decide(solver, preprocess)


def verdict(qbf: FormulaLike, theorem: Theorem) -> bool:
    """True if the theorem is `⊢ ψ`, and False if it is `⊢ ¬ψ`. Any other is an `InputError`.

    >>> formula = parse("∃y. ∀x. x ⇔ y")
    >>> verdict(formula, decide(formula))
    False
    """
    question = QbfQuestion(qbf)
    try:
        return question.verdict(theorem)
    except InternalError:
        raise InputError(f"{theorem!r} is not a theorem that decides {question.term}") from None


def find_certificate(
    formula: FormulaLike, *, solver: str | None = None, preprocess: bool | Iterable[str] = True
) -> Strategy | ResolutionProof:
    """A certificate that the formula is true, or one that it is false. It is not checked yet.

    `solver` is "builtin", "depqbf", "qute", "bloqqer", or None for those that are at hand.
    `preprocess` says whether to try the preprocessed formula as well, or names the techniques.

    >>> formula = parse("∀x. ∃y. x ⇔ ¬y")
    >>> prove_valid(formula, find_certificate(formula))
    ⊢ ∀x. ∃y. x ⇔ ¬y
    """
    prenex = QbfQuestion(formula).problem.formula
    format = "qrp" if solver == "depqbf" and not prenex.prefix else None
    found = solved(prenex, solver, preprocess, format)
    return found if isinstance(found, ResolutionProof) else strategy_of(prenex, found)


@collector_paused()
def extract_strategy(qbf: FormulaLike, cert: CertificateLike) -> Strategy:
    """The winner's functions, from a certificate of any kind, as a small circuit.

    A proof's steps are checked, but not by the kernel: pass the result to `prove_valid` or
    `prove_invalid` for a theorem.

    >>> from qbf.certificates.resolution_proof import ResolutionStep
    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> proof = ResolutionProof(False, {3: ResolutionStep((), (1, 2))}, 3)
    >>> strategy = extract_strategy(formula, proof)
    >>> strategy.evaluate(formula, {1: True}), strategy.evaluate(formula, {1: False})
    ({2: True}, {2: False})
    """
    question = QbfQuestion(qbf)
    formula, record = question.problem.formula, question.for_clauses(question.read(cert))
    from qbf.certificates.simplification import simplified  # only now, since start-up counts

    return simplified(formula, strategy_of(formula, record))
