"""Make the theorem that decides a formula, from a certificate or with the solvers' help.

Nothing here is trusted: a caller gives the theorem to its `Question` before anyone else sees it.
A certificate takes one of three ways:

    a saved proof     is loaded as it is
    a DQBF's model    is replayed on the formula as it was asked
    any other         is replayed on the formula's prenex CNF, by `prove_from`
"""

import warnings
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from derived.host.progress import announce_replay, announcing_rejection, collector_paused
from derived.rules.equality import ALPHA
from derived.trusted.comparison import decided
from derived.trusted.errors import CertificateError, InputWarning, LimitError
from derived.trusted.syntax.printer import abbreviate
from kernel import SPEC, Abs, App, Term, Theorem, alpha_equal, conjunction, neg
from qbf.calculi.table import about_simplified, replay, strategy_of
from qbf.certificates.aiger import Aiger
from qbf.certificates.expansion import REPLAY_ONLY
from qbf.certificates.qrat import Chain
from qbf.certificates.strategy import Countermodel, answers
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.strategies.from_aiger import has_own_layout, modelled_dqbf, strategy_from_aiger
from qbf.translation.dependency_form import DependencyForm, dependency_form
from qbf.translation.problem import Problem, problem_of
from qbf.trusted.reading import FormulaLike
from sat_replay.counterexample import CounterexampleError
from sat_replay.naming import naming
from sat_replay.proof.record import Model
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.objects import Asked

if TYPE_CHECKING:
    from qbf.preprocessing.sources import PreprocessingLike as PreprocessingLike
    from qbf.translation.pipeline import Translation
    from sat_replay.formats.cubes import CubesLike


class Prover:
    """Reads and replays certificates for one formula, or solves it.

    Where a method takes `expected`, that is the verdict which the caller asked for, if any.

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
        """The formula's prenex CNF. It is made only if needed, since it may be too large."""
        return problem_of(self._formula)

    def read(self, certificate: CertificateLike, expected: bool | None = None) -> Certificate:
        """Return the record in a file or an object. Only a DQBF's model stays an `Aiger`."""
        with announcing_rejection(None):
            record = as_certificate(certificate, expected, self.all_steps)
            is_model = isinstance(record, Aiger) and modelled_dqbf(record, self._formula)
            if is_model or isinstance(record, SavedProof):
                return record
            return interpreted_for(self.problem, record)

    def read_preprocessed(
        self,
        certificate: CertificateLike | None,
        preprocessing: "PreprocessingLike",
        simplified: FormulaLike | None,
    ) -> Certificate:
        """Return a record for this formula, from a certificate for what a preprocessor has left.

        A QRAT proof comes with the `simplified` formula, and a trace of ours with none.
        """
        from qbf.preprocessing import sources  # only now, since start-up counts
        from qbf.preprocessing.reconstruction import reconstruct, required_certificate

        if simplified is None:
            return reconstruct(self.problem.formula, sources.as_trace(preprocessing), certificate)
        proof, left = sources.as_qrat_proof(preprocessing), sources.as_simplified(simplified)
        prover = Prover(left, self.all_steps)
        given = required_certificate(left) if certificate is None else certificate
        with about_simplified():
            record = prover.complete(prover.read(given))
            is_saved = isinstance(record, SavedProof)
            return Chain(proof, left, prover.replay(record) if is_saved else record)

    def complete(self, record: Certificate) -> Certificate:
        """Turn values for the outermost block into a whole strategy, by solving the rest.

        Any other record is returned as it is.
        """
        if not isinstance(record, Model | Countermodel):
            return record
        if not (self.problem.formula.universals or self.problem.translation):
            return record
        from qbf.solving.completion import complete_strategy

        with announcing_rejection(self.problem, record):
            return complete_strategy(self.problem, record)

    def for_clauses(self, record: Certificate) -> Certificate:
        """Return the record as a whole certificate for `problem`. A DQBF's model is refused."""
        return self.complete(interpreted_for(self.problem, record))

    @collector_paused()
    def replay(self, record: Certificate, expected: bool | None = None) -> Theorem:
        """Return `⊢ ψ` or `⊢ ¬ψ`, whichever a record from `read` proves."""
        with announcing_rejection(None):
            if isinstance(record, SavedProof):
                return self._load(record, expected)
            if isinstance(record, Aiger) and (dqbf := modelled_dqbf(record, self._formula)):
                return self._replay_model(dqbf, record, expected)
        return prove_from(self.problem, self.complete(record), expected, self.all_steps)

    def replay_preprocessing(
        self, proof: "PreprocessingLike", simplified: Formula, converse: bool
    ) -> Theorem:
        """Return `⊢ F ⇒ G` or its converse, from a QRAT proof that takes this formula F to G."""
        from qbf.calculi.qrat.replay import replay_preprocessing  # only now, since start-up counts
        from qbf.preprocessing.sources import as_qrat_proof

        formula, steps = self.problem.formula, as_qrat_proof(proof)
        with naming(formula.names):
            return replay_preprocessing(formula, steps, simplified, converse, self.all_steps)

    def replay_cubes(self, proofs: Any, cubes: "CubesLike") -> Theorem:
        """Return `⊢ ψ` or `⊢ ¬ψ` for a CNF, from a folder or list with a proof for each cube."""
        from sat_replay.provers.cubes import answer_by_cubes  # only now, since start-up counts

        answer = answer_by_cubes(self._formula, proofs, cubes, self.all_steps)
        return self.replay(answer) if isinstance(answer, Model) else answer

    def solve(self, solver: str | None = None, preprocess: bool | Iterable[str] = True) -> Theorem:
        """Return `⊢ ψ` or `⊢ ¬ψ`, from a certificate that the solvers find."""
        from qbf.solving.decision import solve_formula  # only now, since start-up counts

        with blaming_the_solver():
            if isinstance(self._formula, Term) and solver in (None, "builtin"):
                from qbf.solving.dependency_decision import decided_by_entries

                dqbf = dependency_form(self._formula)
                if dqbf and (theorem := decided_by_entries(dqbf)):
                    return theorem
            # A counterexample for free variables is read off a strategy, so one is needed then.
            format = None if self.problem.free else REPLAY_ONLY
            found = solve_formula(self.problem.formula, solver, preprocess, format)
            return prove_from(self.problem, found, None)

    def _load(self, proof: SavedProof, expected: bool | None) -> Theorem:
        from derived.saved.storage import load_proof

        term = self._formula if isinstance(self._formula, Term) else self._formula.term
        theorem = load_proof(proof.file)
        for verdict, claim in (True, term), (False, neg(term)):
            if alpha_equal(theorem.conclusion, claim) and not theorem.hypotheses:
                _check_expected(verdict, expected)
                return ALPHA(claim, theorem)
        cause = f"does not decide this formula: it proves {abbreviate(theorem, 120)}"
        raise CertificateError(f"{proof.file.name} {cause}")

    def _replay_model(self, dqbf: DependencyForm, circuit: Aiger, expected: bool | None) -> Theorem:
        from qbf.calculi.dependency_models import flat_prefix, replay_dependency_model

        try:
            theorem = replay_dependency_model(dqbf, strategy_from_aiger(circuit, flat_prefix(dqbf)))
        except CertificateError as rejection:
            if (stored := self._replay_unmarked(circuit)) is None:
                raise
            cause = f"holds only as a certificate that minilcf wrote, not as a model ({rejection})"
            warnings.warn(f"{circuit.source} {cause}", InputWarning, stacklevel=2)
            theorem = stored
        _check_expected(decided(dqbf.term, theorem), expected)
        return theorem

    def _replay_unmarked(self, circuit: Aiger) -> Theorem | None:
        """Return the theorem if the circuit is a right certificate from a release with no mark.

        Such a certificate is about the prenex CNF, but by chance may have the ports of a model.
        """
        try:
            if not has_own_layout(circuit, self.problem.formula):
                return None
            gates = self.problem.translation.gates if self.problem.translation else None
            strategy = strategy_from_aiger(circuit, self.problem.formula, gates)
            return prove_from(self.problem, strategy, None, self.all_steps)
        except (CertificateError, LimitError):
            return None


def prove_from(
    problem: Problem, record: Certificate, expected: bool | None, all_steps: bool = False
) -> Theorem:
    """Replay the record on the prenex CNF, and return the theorem about the formula as asked."""
    with announcing_rejection(problem, record):
        _check_expected(record.verdict, expected)
        theorem = _replay_in_own_terms(problem, record, all_steps)
        verdict = decided(problem.formula.term, theorem)
        _check_expected(verdict, expected)
    theorem = problem.lift(theorem)
    if problem.free and not verdict:
        raise _counterexample(problem, record, theorem)
    for x in problem.free:
        theorem = SPEC(x, theorem)
    announce_replay(problem, record)
    return theorem


def _replay_in_own_terms(problem: Problem, record: Certificate, all_steps: bool) -> Theorem:
    """Replay the record on the prenex CNF, and word a rejection for the formula as asked."""
    try:
        return replay(problem.formula, record, all_steps)
    except CertificateError as error:
        if problem.translation:
            from qbf.translation.own_terms import OwnTerms

            OwnTerms(problem).reword(error, record.verdict)
        raise


def _check_expected(verdict: bool | None, expected: bool | None) -> None:
    if None not in (verdict, expected) and verdict != expected:
        claim, function = ("true", "prove_valid") if verdict else ("false", "prove_invalid")
        raise CertificateError(f"the certificate says that the formula is {claim}: call {function}")


def _counterexample(problem: Problem, record: Certificate, theorem: Theorem) -> CounterexampleError:
    """Return the error that gives values of the free variables for which the term is false.

    They are the opening moves of the strategy that refutes the term's universal closure.
    """
    moves = answers(strategy_of(problem.formula, record).normalised(problem.formula), {})
    translation = cast("Translation", problem.translation)
    values, term = dict[Term, bool](), translation.term
    for x in problem.free:
        for entry, number in translation.entries(x).items():
            values[entry] = number is not None and moves.get(number, False)
        term = cast(Abs, cast(App, term).argument).body
    where = conjunction([entry if value else neg(entry) for entry, value in values.items()])
    where_text = f"where {where}" if values else "everywhere"
    error = CounterexampleError(
        f"{term} does not hold for all values of its free variables: it is false {where_text}"
    )
    error.counterexample, error.theorem = values, theorem
    return error
