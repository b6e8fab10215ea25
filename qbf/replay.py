"""From a certificate's record to the theorem about what was asked."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from derived.rules.equality import ALPHA
from derived.runtime.errors import CertificateError, LimitError
from derived.runtime.progress import announce_replay
from derived.syntax.printer import abbreviate
from derived.verdict import decided
from kernel import SPEC, Abs, App, MinilcfError, Term, Theorem, alpha_equal, conjunction, neg
from qbf.calculi.table import replay, strategy_of
from qbf.certificates.aiger import Aiger
from qbf.certificates.strategy import answers
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, interpreted_for
from qbf.frontend.dependency_form import DependencyForm, dependency_form
from qbf.frontend.objects import Asked
from qbf.frontend.problem import Problem
from sat_replay.counterexample import CounterexampleError

if TYPE_CHECKING:
    from qbf.frontend.translation import Translation


def prove_from(problem: Problem, cert: Certificate, expected: bool | None) -> Theorem:
    """Replay the certificate on the prenex CNF, and carry the verdict back."""
    _check_side(cert.verdict, expected)
    theorem = replay(problem.formula, cert)
    _check_side(decided(problem.formula.term, theorem), expected)
    theorem = problem.lift(theorem)
    if problem.translation and problem.free and not decided(problem.translation.term, theorem):
        raise _counterexample(problem, cert, theorem)
    for x in problem.free:
        theorem = SPEC(x, theorem)
    announce_replay(problem, cert)
    return theorem


def as_dependency_model(asked: Asked, record: Certificate) -> DependencyForm | None:
    """The dependency QBF, if the record is a circuit whose symbols are its own variables."""
    if isinstance(record, Aiger) and isinstance(asked, Term) and record.outputs:
        inputs, outputs = ([name for _, name in ports] for ports in (record.inputs, record.outputs))
        if (formula := dependency_form(asked)) and formula.has_symbols(inputs, outputs):
            return formula
    return None


def prove_from_circuit(
    asked: Asked, problem: Callable[[], Problem], circuit: Aiger, expected: bool | None
) -> Theorem:
    """A circuit that we wrote is about the tables, and by chance may have a model's symbols."""
    from qbf.calculi.dependency_models import replay_dependency_model

    formula = cast(DependencyForm, as_dependency_model(asked, circuit))
    try:
        theorem = replay_dependency_model(formula, circuit)
    except CertificateError:
        with suppress(CertificateError, LimitError):
            return prove_from(problem(), interpreted_for(problem(), circuit), expected)
        raise
    _check_side(True, expected)
    return theorem


def prove_from_saved(term: Term, proof: SavedProof, expected: bool | None) -> Theorem:
    """It proves the formula as it was asked, so nothing is translated."""
    from derived.saved.storage import load_proof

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
    moves = answers(strategy_of(problem.formula, cert).normalised(problem.formula), {})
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
