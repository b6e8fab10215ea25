"""The main job: a formula and a certificate go in, and a theorem comes out."""

from derived.elimination import Definitions
from derived.errors import CertificateError
from derived.progress import collector_paused
from kernel import Theorem
from qbf.aiger.graph import Aiger
from qbf.certificate import Certificate, as_certificate
from qbf.formula import Formula
from qbf.problem import FormulaLike, Problem, as_problem
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Strategy
from sat_replay.files import Source
from sat_replay.traces import Trace


def prove_valid(qbf: FormulaLike, cert: Certificate | Source) -> Theorem:
    """`⊢ ψ`, from Skolem functions (QBC, AIGER) or a proof by cubes (QRP).

    Raises `CertificateError` if the certificate does not prove that, and says why.
    """
    return prove_from(qbf, cert, True)


def prove_invalid(qbf: FormulaLike, cert: Certificate | Source) -> Theorem:
    """`⊢ ¬ψ`, from a refutation (QBC, QRP, a SAT trace) or Herbrand functions (AIGER).

    Raises `CertificateError` if the certificate does not prove that, and says why.
    """
    return prove_from(qbf, cert, False)


@collector_paused()
def prove_from(
    qbf: FormulaLike | Problem, cert: Certificate | Source, expected: bool | None = None
) -> Theorem:
    """Whichever of `⊢ ψ` and `⊢ ¬ψ` the certificate proves, unless the other is `expected`."""
    problem = as_problem(qbf)
    cert = as_certificate(cert)
    if isinstance(cert, Aiger):
        cert = cert.strategy(problem.formula)
    if expected is not None and cert.verdict != expected:
        claim, function = ("true", "prove_valid") if cert.verdict else ("false", "prove_invalid")
        raise CertificateError(f"the certificate says that the formula is {claim}: call {function}")
    return problem.conclude(replay(problem.formula, cert), cert)


@collector_paused()
def replay(formula: Formula, cert: Certificate) -> Theorem:
    """`⊢ formula.term` or its negation.

    Each replay is imported when it is needed: start-up is much of the time on a small proof.
    """
    cert = as_certificate(cert)
    if isinstance(cert, ResolutionProof):
        from qbf.qresolution.replay import replay_resolution

        return replay_resolution(formula, cert)
    if isinstance(cert, Trace):
        from sat_replay.proving import CONTRADICTION

        return Definitions(formula.term, {}).REFUTE(CONTRADICTION(formula, cert))
    from qbf.extraction import extract_strategy
    from qbf.strategy_replay import replay_strategy

    strategy = cert if isinstance(cert, Strategy) else extract_strategy(formula, cert)
    return replay_strategy(formula, strategy)
