"""The main job: a formula and a certificate go in, and a theorem comes out."""

import os

from derived.errors import CertificateError
from derived.progress import collector_paused
from kernel import Theorem
from qbf.certificate import Certificate, read_certificate
from qbf.formula import Formula
from qbf.problem import FormulaLike, Problem, as_problem
from qbf.strategy import Strategy
from qbf.strategy_replay import replay_strategy
from sat_replay.files import InputFile, Source


def prove_valid(qbf: FormulaLike, cert: Certificate | Source) -> Theorem:
    """`⊢ ψ`, from a certificate that the formula ψ is true.

    Raises `CertificateError` if the certificate does not prove that, and says why.
    """
    return prove_from(qbf, cert, True)


def prove_invalid(qbf: FormulaLike, cert: Certificate | Source) -> Theorem:
    """`⊢ ¬ψ`, from a certificate that the formula ψ is false.

    Raises `CertificateError` if the certificate does not prove that, and says why.
    """
    return prove_from(qbf, cert, False)


@collector_paused()
def prove_from(
    qbf: FormulaLike | Problem, cert: Certificate | Source, expected: bool | None = None
) -> Theorem:
    """Whichever of `⊢ ψ` and `⊢ ¬ψ` the certificate proves, unless the other is `expected`."""
    problem = as_problem(qbf)
    if isinstance(cert, str | os.PathLike | InputFile):
        cert = read_certificate(cert)
    if expected is not None and cert.verdict != expected:
        claim, function = ("true", "prove_valid") if cert.verdict else ("false", "prove_invalid")
        raise CertificateError(f"the certificate says that the formula is {claim}: call {function}")
    return problem.conclude(replay(problem.formula, cert))


def replay(formula: Formula, cert: Certificate) -> Theorem:
    """`⊢ formula.term` or its negation."""
    if isinstance(cert, Strategy):
        return replay_strategy(formula, cert)
    raise CertificateError("resolution proofs are not replayed")
