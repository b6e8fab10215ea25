"""From a certificate's record to the theorem about what was asked."""

from typing import TYPE_CHECKING, cast

from derived.builders import conjunction
from derived.errors import CertificateError
from derived.progress import collector_paused
from derived.verdict import decided
from kernel import SPEC, Abs, App, MinilcfError, Term, Theorem, neg
from qbf.certificate import Certificate, CertificateLike, as_certificate
from qbf.extraction import extract_strategy
from qbf.formula import Formula
from qbf.objects import FormulaLike
from qbf.problem import Problem, as_problem
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Countermodel
from sat_replay.counterexample import CounterexampleError
from sat_replay.refutation import Refutation
from sat_replay.traces.record import Model, Trace

if TYPE_CHECKING:
    from qbf.reduction import Reduction


@collector_paused()
def prove_from(
    qbf: FormulaLike | Problem, cert: CertificateLike, expected: bool | None = None
) -> Theorem:
    """Whichever of `⊢ ψ` and `⊢ ¬ψ` the certificate proves, unless the other is `expected`."""
    problem = as_problem(qbf)
    cert = as_certificate(cert, problem, expected)
    if expected is not None and cert.verdict != expected:
        claim, function = ("true", "prove_valid") if cert.verdict else ("false", "prove_invalid")
        raise CertificateError(f"the certificate says that the formula is {claim}: call {function}")
    theorem = problem.lift(replay(problem.formula, cert))
    if problem.translation and problem.free and not decided(problem.translation.term, theorem):
        raise _counterexample(problem, cert, theorem)
    for x in problem.free:
        theorem = SPEC(x, theorem)
    return theorem


def replay(formula: Formula, cert: Certificate) -> Theorem:
    """`⊢ formula.term` or its negation.

    Each replay is imported when it is needed: start-up is much of the time on a small proof.
    """
    if isinstance(cert, ResolutionProof):
        from qbf.qresolution.replay import replay_resolution

        return replay_resolution(formula, cert)
    if isinstance(cert, Trace | Refutation) or (isinstance(cert, Model) and not formula.universals):
        from sat_replay.answers import ANSWER

        return ANSWER(formula, cert)
    from qbf.strategy_replay import replay_strategy

    try:
        return replay_strategy(formula, extract_strategy(formula, cert))
    except CertificateError:
        player = [block for block in formula.blocks if block.universal != cert.verdict]
        if isinstance(cert, Model | Countermodel) and (
            not cert.literals or player != list(formula.blocks[:1])
        ):
            cause = "the solver gave an answer but no certificate: this formula needs functions"
            raise CertificateError(f"{cause} or a proof, as from DepQBF's --trace") from None
        raise


def _counterexample(problem: Problem, cert: Certificate, theorem: Theorem) -> MinilcfError:
    """For a term whose universal closure is false, so that neither `⊢ t` nor `⊢ ¬t` is due."""
    moves = extract_strategy(problem.formula, cert).evaluate(problem.formula, {})
    translation = cast("Reduction", problem.translation)
    values, term = dict[Term, bool](), translation.term
    for x in problem.free:
        values |= {e: moves.get(n or 0, False) for e, n in translation.entries(x).items()}
        term = cast(Abs, cast(App, term).argument).body
    where = conjunction([entry if value else neg(entry) for entry, value in values.items()])
    where_text = f"where {where}" if values else "everywhere"
    error = CounterexampleError(
        f"{term} does not hold for all values of its free variables: it is false {where_text}"
    )
    error.counterexample, error.theorem = values, theorem
    return error
