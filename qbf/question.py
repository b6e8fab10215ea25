"""The front door for any formula and any certificate. This is trusted.

The user's objects become records here, once. The translation, the solvers and the replay that it
calls are not trusted: what they give goes through `Question.answer`.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import cast

from derived.runtime.blame import blaming_the_solver
from derived.runtime.progress import collector_paused
from derived.syntax.builders import block, quantified
from derived.syntax.terms import free_in_order
from derived.verdict import Question
from kernel import Term, Theorem
from qbf.certificates.aiger import Aiger
from qbf.certificates.expansion import REPLAY_ONLY
from qbf.certificates.strategy import Countermodel
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.frontend.dependency_form import dependency_form
from qbf.frontend.objects import Asked, FormulaLike, as_formula
from qbf.frontend.problem import Problem, problem_of
from qbf.replay import as_dependency_model, prove_from, prove_from_circuit, prove_from_saved
from sat_replay.counterexample import CounterexampleError
from sat_replay.proof.record import Model


class QbfQuestion(Question[Asked]):
    """
    >>> question = QbfQuestion([[1, 2], [-1]])
    >>> question.check(question.read([-1, 2]))
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """

    def __init__(self, formula: FormulaLike) -> None:
        super().__init__(as_formula(formula))

    @cached_property
    def problem(self) -> Problem:
        """The prenex CNF that solvers and certificates speak of. A saved proof needs none."""
        return problem_of(self.formula)

    def read(self, certificate: CertificateLike, expected: bool | None = None) -> Certificate:
        record = as_certificate(certificate, expected)
        if isinstance(record, SavedProof) or as_dependency_model(self.formula, record):
            return record
        return self.for_clauses(record)

    def for_clauses(self, record: Certificate) -> Certificate:
        """The record as one for `problem`, which a model of a dependency QBF is not."""
        record = interpreted_for(self.problem, record)
        if isinstance(record, Model | Countermodel) and self.problem.formula.universals:
            from qbf.completion import completed

            return completed(self.problem, record)
        return record

    @collector_paused()
    def check(self, certificate: Certificate, expected: bool | None = None) -> Theorem:
        """Whichever of `⊢ ψ` and `⊢ ¬ψ` the record proves, unless the other is `expected`."""
        if isinstance(certificate, SavedProof):
            return self.answer(prove_from_saved(self.term, certificate, expected), expected)
        if isinstance(certificate, Aiger):
            theorem = prove_from_circuit(self.formula, lambda: self.problem, certificate, expected)
            return self.answer(theorem, expected)
        try:
            return self.answer(prove_from(self.problem, certificate, expected), expected)
        except CounterexampleError as error:
            closure = quantified(block("∀", free_in_order(self.term)), self.term)
            Question(closure).answer(cast(Theorem, error.theorem), False)
            raise

    def decide(self, solver: str | None = None, preprocess: bool | Iterable[str] = True) -> Theorem:
        """The same from a certificate that the solvers find."""
        from qbf.decision import solved  # only now, since start-up counts

        with blaming_the_solver():
            is_term = isinstance(self.formula, Term)
            if is_term and solver in (None, "builtin") and (form := dependency_form(self.term)):
                from qbf.dependency_decision import decided_by_entries

                if theorem := decided_by_entries(form):
                    return self.answer(theorem)
            format = None if self.problem.free else REPLAY_ONLY  # a counterexample is a strategy's
            return self.check(solved(self.problem.formula, solver, preprocess, format))
