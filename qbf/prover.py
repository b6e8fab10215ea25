"""Make the theorem that decides a formula, from a certificate or with the solvers' help.

Nothing here is trusted: a caller gives the theorem to its `Question` before anyone else sees it.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, cast

from derived.host.progress import announce_replay, collector_paused
from derived.rules.equality import ALPHA
from derived.trusted.comparison import decided
from derived.trusted.errors import CertificateError, LimitError
from derived.trusted.syntax.printer import abbreviate
from kernel import SPEC, Abs, App, MinilcfError, Term, Theorem, alpha_equal, conjunction, neg
from qbf.calculi.table import replay, strategy_of
from qbf.certificates.aiger import Aiger
from qbf.certificates.expansion import REPLAY_ONLY
from qbf.certificates.strategy import Countermodel, answers
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.translation.dependency_form import DependencyForm, dependency_form
from qbf.translation.problem import Problem, problem_of
from sat_replay.counterexample import CounterexampleError
from sat_replay.proof.record import Model
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.trusted.objects import Asked

if TYPE_CHECKING:
    from qbf.translation.pipeline import Translation


class Prover:
    """The way from any certificate to the theorem about one formula.

    >>> from sat_replay import Cnf
    >>> prover = Prover(Cnf([[1, 2], [-1]]))
    >>> prover.replay(prover.read([-1, 2]))
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """

    def __init__(self, formula: Asked, all_steps: bool = False) -> None:
        self._formula = formula
        self.all_steps = all_steps
        """Whether to check the steps of a given certificate that the result does not need."""

    @cached_property
    def problem(self) -> Problem:
        """The prenex CNF that solvers and certificates speak of. A saved proof needs none."""
        return problem_of(self._formula)

    def read(self, certificate: CertificateLike, expected: bool | None = None) -> Certificate:
        """Return the record in a file or an object, with what only the formula can tell settled."""
        record = as_certificate(certificate, expected, self.all_steps)
        if isinstance(record, SavedProof) or as_dependency_model(self._formula, record):
            return record
        return interpreted_for(self.problem, record)

    def complete(self, record: Certificate) -> Certificate:
        """Turn values for the outermost block into a whole strategy, by solving the rest.

        Any other record is returned as it is.
        """
        if isinstance(record, Model | Countermodel) and self.problem.formula.universals:
            from qbf.solving.completion import complete_strategy

            return complete_strategy(self.problem, record)
        return record

    def for_clauses(self, record: Certificate) -> Certificate:
        """Return a whole certificate for `problem`, which a model of a dependency QBF is not."""
        return self.complete(interpreted_for(self.problem, record))

    @collector_paused()
    def replay(self, record: Certificate, expected: bool | None = None) -> Theorem:
        """Return `⊢ ψ` or `⊢ ¬ψ`, as the record proves. It fails if the other is `expected`."""
        if isinstance(record, SavedProof):
            term = self._formula if isinstance(self._formula, Term) else self._formula.term
            return prove_from_saved(term, record, expected)
        if isinstance(record, Aiger):
            return prove_from_circuit(
                self._formula, lambda: self.problem, record, expected, self.all_steps
            )
        return prove_from(self.problem, self.complete(record), expected, self.all_steps)

    def solve(self, solver: str | None = None, preprocess: bool | Iterable[str] = True) -> Theorem:
        """Return `⊢ ψ` or `⊢ ¬ψ`, from a certificate that the solvers find."""
        from qbf.solving.decision import solve_formula  # only now, since start-up counts

        with blaming_the_solver():
            if isinstance(self._formula, Term) and solver in (None, "builtin"):
                from qbf.solving.dependency_decision import decided_by_entries

                form = dependency_form(self._formula)
                if form and (theorem := decided_by_entries(form)):
                    return theorem
            format = None if self.problem.free else REPLAY_ONLY  # a counterexample is a strategy's
            found = solve_formula(self.problem.formula, solver, preprocess, format)
            return prove_from(self.problem, found, None)


def prove_from(
    problem: Problem, cert: Certificate, expected: bool | None, all_steps: bool = False
) -> Theorem:
    """Replay the certificate on the prenex CNF, and carry the verdict back."""
    _check_side(cert.verdict, expected)
    theorem = replay(problem.formula, cert, all_steps)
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
    asked: Asked,
    problem: Callable[[], Problem],
    circuit: Aiger,
    expected: bool | None,
    all_steps: bool,
) -> Theorem:
    """A circuit that we wrote is about the tables, and by chance may have a model's symbols."""
    from qbf.calculi.dependency_models import replay_dependency_model

    formula = cast(DependencyForm, as_dependency_model(asked, circuit))
    try:
        theorem = replay_dependency_model(formula, circuit)
    except CertificateError:
        with suppress(CertificateError, LimitError):
            return prove_from(problem(), interpreted_for(problem(), circuit), expected, all_steps)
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
