"""From a certificate's record to the theorem about what was asked."""

from typing import TYPE_CHECKING, cast

from derived.rules.equality import ALPHA
from derived.runtime.errors import CertificateError
from derived.runtime.progress import collector_paused
from derived.syntax.builders import conjunction
from derived.syntax.printer import abbreviate
from derived.verdict import decided
from kernel import SPEC, Abs, App, MinilcfError, Term, Theorem, alpha_equal, neg
from qbf.calculi.table import extract_strategy, replay
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, CertificateLike, as_certificate
from qbf.frontend.objects import Asked, FormulaLike, as_formula, term_of
from qbf.frontend.problem import Problem, as_problem
from sat_replay.counterexample import CounterexampleError

if TYPE_CHECKING:
    from qbf.frontend.translation import Translation


@collector_paused()
def prove_from(
    qbf: FormulaLike | Asked | Problem, cert: CertificateLike, expected: bool | None = None
) -> Theorem:
    """Whichever of `⊢ ψ` and `⊢ ¬ψ` the certificate proves, unless the other is `expected`."""
    cert = as_certificate(cert, None, expected)
    if isinstance(cert, SavedProof):
        return _from_saved(qbf.formula if isinstance(qbf, Problem) else qbf, cert, expected)
    problem = as_problem(qbf)
    cert = as_certificate(cert, problem, expected)
    _check_side(cert.verdict, expected)
    theorem = replay(problem.formula, cert)
    _check_side(decided(problem.formula.term, theorem), expected)
    theorem = problem.lift(theorem)
    if problem.translation and problem.free and not decided(problem.translation.term, theorem):
        raise _counterexample(problem, cert, theorem)
    for x in problem.free:
        theorem = SPEC(x, theorem)
    return theorem


def _from_saved(qbf: FormulaLike | Asked, proof: SavedProof, expected: bool | None) -> Theorem:
    """It proves the formula as it was asked, so nothing is translated."""
    from derived.saved.storage import load_proof

    term = term_of(as_formula(qbf))
    theorem = load_proof(proof.file)
    for verdict, claim in (True, term), (False, neg(term)):
        if alpha_equal(theorem.conclusion, claim) and not theorem.hypotheses:
            _check_side(verdict, expected)
            return ALPHA(claim, theorem)
    proved = abbreviate(theorem, 120)
    raise CertificateError(f"{proof.file.name} does not decide this formula: it proves {proved}")


def _check_side(verdict: bool | None, expected: bool | None) -> None:
    if None not in (verdict, expected) and verdict != expected:
        claim, function = ("true", "prove_valid") if verdict else ("false", "prove_invalid")
        raise CertificateError(f"the certificate says that the formula is {claim}: call {function}")


def _counterexample(problem: Problem, cert: Certificate, theorem: Theorem) -> MinilcfError:
    """For a term whose universal closure is false, so that neither `⊢ t` nor `⊢ ¬t` is due."""
    moves = extract_strategy(problem.formula, cert).evaluate(problem.formula, {})
    translation = cast("Translation", problem.translation)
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
