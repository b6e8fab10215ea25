"""The public functions that take a formula of any shape. Each answers through a `Question`."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, cast

from derived.host.limits import checking_all_steps, time_limit
from derived.host.progress import collector_paused
from derived.trusted.builders import block, quantified
from derived.trusted.errors import InputError, InternalError
from derived.trusted.files import Source
from derived.trusted.syntax.terms import free_in_order
from kernel import Theorem, implies
from qbf.formats.table import CertificateLike
from qbf.prover import Prover
from qbf.trusted.reading import FormulaLike, as_formula
from sat_replay.counterexample import CounterexampleError
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.question import Question

if TYPE_CHECKING:
    from qbf.prover import PreprocessingLike


@collector_paused()
def check(
    formula: FormulaLike,
    certificate: CertificateLike | Iterable[CertificateLike | None] | None = None,
    *,
    cubes: Source | Iterable[Iterable[int]] | None = None,
    preprocessing: "PreprocessingLike | None" = None,
    simplified: FormulaLike | None = None,
    timeout: float | None = None,
) -> Theorem:
    """Return `⊢ ψ` or `⊢ ¬ψ`, whichever the certificate proves of the formula ψ.

    Each argument may be any file that `minilcf check` takes, an open file or a record. With no
    certificate, the formula is solved. Raises `CertificateError` if the certificate proves neither,
    and `LimitError` after `timeout` seconds. `verdict` tells which of the two the theorem is.

    With `cubes`, a file or lists of literals, ψ is a CNF, and the certificate is a folder or a list
    with a proof for each cube: a refutation of ψ followed by the cube's literals as unit clauses.

    With `preprocessing`, the certificate is for the simplified formula. That is either a trace from
    `preprocess`, or Bloqqer's QRAT proof together with the formula that it wrote as `simplified`.

    >>> check([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    >>> check(parse("∃y. ∀x. x ⇔ y"))
    ⊢ ¬∃y. ∀x. x ⇔ y
    """
    if preprocessing is not None and cubes is None:
        given = cast("CertificateLike | None", certificate)

        def joined(prover: Prover) -> Theorem:
            return prover.replay(prover.read_preprocessed(given, preprocessing, simplified))

        with time_limit(timeout):
            return _answered(formula, joined, None)
    if preprocessing is not None or simplified is not None:
        raise InputError("check: `simplified` needs `preprocessing`, and neither goes with `cubes`")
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


@collector_paused()
def prove_preprocessing(
    formula: FormulaLike,
    proof: "PreprocessingLike",
    simplified: FormulaLike,
    *,
    converse: bool = False,
) -> Theorem:
    """Return `⊢ F ⇒ G`, from a QRAT proof that takes the formula F to the simplified formula G.

    With `converse`, return `⊢ G ⇒ F`. The one needs the proof's additions and reductions to be
    right, and the other its deletions. Both formulas are in prenex CNF.

    >>> from io import StringIO
    >>> F = Formula([Block(True, [1]), Block(False, [2, 3])], [[1, 2], [-1, 3]])
    >>> G = Formula([Block(True, [1]), Block(False, [2])], [[1, 2]])
    >>> prove_preprocessing(F, StringIO("d 3 -1 0"), G, converse=True)
    ⊢ (∀x1. ∃x2. x1 ∨ x2) ⇒ ∀x1. ∃x2 x3. (x1 ∨ x2) ∧ (¬x1 ∨ x3)
    """
    original, left = as_formula(formula), as_formula(simplified)
    if not (isinstance(original, Formula) and isinstance(left, Formula)):
        raise InputError("prove_preprocessing: each formula must be a prefix and clauses")
    terms = (left.term, original.term) if converse else (original.term, left.term)
    question, prover = Question(implies(*terms)), Prover(original, checking_all_steps())
    return question.answer(prover.replay_preprocessing(proof, left, bool(converse)), True)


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
